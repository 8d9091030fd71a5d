"""What a user is told of a motor ship: where each value came from, and what to doubt."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools
from seaweigh.vessel.engine import PowerTable, hull_power_kw
from seaweigh.vessel.fuel import FuelCurve
from seaweigh.vessel.particulars import Particulars
from seaweigh.vessel.powering import RESISTANCE
from seaweigh.vessel.ship_physics import ShipPhysics
from seaweigh.vessel.speed_loss import MODELS
from seaweigh.vessel.state import State

_ESTIMATED = (
    "The ship is an estimate from her AIS dimensions and type. Her fuel may be a third out, and "
    "her GM is a guess; give a vessel file for her."
)

_OF_RESISTANCE = (
    *("entrance_m", "run_m", "pitch_gyradius"),
    *("propulsive_efficiency", "thrust_loading", "wind_factor", "wave_factor"),
)
# A change of draught by this share is a day's bunkers or a coarse reading, and not another cargo.
_SAME_LOADING = 0.1


class DescribedShip(ShipPhysics):
    """A ship that knows how she was given. ``MotorShip`` sets these attributes."""

    estimates: dict[str, str]
    _keys: dict[str, Any]
    # For keys that came from a preset or from AIS, a word on that.
    _origins: dict[str, str]
    # Her particulars before any sailing draught.
    _as_given: Particulars
    _fuel_table: FuelCurve | None
    _power_table: PowerTable | None
    _fitted_kn: tuple[float, float] | None

    def describe(self) -> dict[str, Any]:
        """Her particulars, where each came from, and the checks of her loading.

        Returns
        -------
        dict
            The keys of ``Vessel.describe``; ``calm``, with ``speed_kn``, ``power_kw``, ``load`` and
            ``fuel_t_h`` across the engine's range; ``intact_criteria``, the IS Code's six checks,
            each with ``name``, ``value``, ``least``, ``unit`` and ``passes``; and
            ``weather_criterion``, with a/b in a ``calm`` and in the ``design_wind`` of 26 m/s, and
            whether it ``passes``.
        """
        ship = self.particulars
        values = asdict(ship)
        if self._fuel_table:
            del values["fuel_exponent"]
        if RESISTANCE not in self.speed_loss:
            values = {key: value for key, value in values.items() if key not in _OF_RESISTANCE}
        origins = {key: self._origin(key) for key in values}
        speeds = np.linspace(ship.min_speed_kn, ship.top_speed_kn, 6)
        curves = (speeds, self.engine.power_kw(speeds), self.engine.fuel_t_h(speeds))
        calm, design = self._area_ratio(np.array([0.0, 26.0])).tolist()
        return {
            "name": self.name,
            "particulars": values,
            "origins": origins,
            "estimates": [key for key in values if origins[key].startswith("estimated")],
            "models": {
                "speed_loss": ", ".join(self.speed_loss) or "none",
                "engine": f"fixed at {self.drive.top_kn:g} kn" if self.drive.fixed else "free",
                **self._curves_in_words(),
                "gz": "given" if self._gz_table else "estimated: a box section with this GM",
                "responses": "given" if self._responses else "estimated: Jensen et al.'s formulas",
                "seakeeping": self.seakeeping,
                **({"ice_class": self.ice_class} if self.ice_class else {}),
            },
            "calm": [
                {"speed_kn": kn, "power_kw": kw, "load": kw / ship.engine_kw, "fuel_t_h": t_h}
                for kn, kw, t_h in np.column_stack(curves).tolist()
            ],
            "intact_criteria": [
                check._asdict() | {"passes": check.value >= check.least} for check in self._intact
            ],
            "weather_criterion": {"calm": calm, "design_wind": design, "passes": design <= 1},
            "warnings": self._warnings(),
        }

    def caveats(self, state: State[Any]) -> dict[str, Bools]:
        """The points at which a model of her speed or fuel is outside its range."""
        found = {
            f"The {name} speed loss holds for {MODELS[name].range}, and is used beyond that": (
                MODELS[name].outside(self.particulars, state)
            )
            for name in self.speed_loss
            if name in MODELS
        }
        if RESISTANCE in self.speed_loss:
            found |= self._powering.beyond_range(state)
        if self._fitted_kn:
            low, high = self._fitted_kn
            outside = (state.speed_kn < 0.95 * low) | (state.speed_kn > 1.05 * high)
            words = (
                f"The ship is fitted to a log of {low:g} to {high:g} kn, and is used beyond that"
            )
            found[words] = outside & ~state.hove_to & ~state.in_port
        return found

    def notes(self) -> list[str]:
        """Warnings of estimates, failed intact criteria and a poor fuel curve."""
        return list(self._notes)

    @cached_property
    def _notes(self) -> list[str]:
        """Every evaluation asks for these."""
        if any(origin.startswith("estimated") for origin in self._origins.values()):
            return [_ESTIMATED, *self._warnings()]
        if self._origins or not self.estimates:
            return self._warnings()
        some = f"{len(self.describe()['estimates'])} of the ship's particulars are estimates"
        return [f"{some}; 'seaweigh vessel' lists them.", *self._warnings()]

    def _warnings(self) -> list[str]:
        curve = "" if self._gz_table else " on the estimated GZ curve"
        warnings = [
            f"The loading fails an intact criterion{curve}: {c.name} is {c.value:.3g} {c.unit}, "
            f"under {c.least:g}."
            for c in self._intact
            if c.value < c.least
        ]
        if RESISTANCE in self.speed_loss:
            warnings += self._powering.notes()
        reloaded = abs(self.particulars.draught_m / self._as_given.draught_m - 1) > _SAME_LOADING
        if reloaded and not self._origin("gm_m").startswith("estimated"):
            warnings.append(
                "The ship keeps the GM of another draught, so her roll and stability are rough."
            )
        warnings += self._responses.passed_over if self._responses else ()
        return warnings + self._curve_warnings()

    def _curve_warnings(self) -> list[str]:
        ship, fuel, power, warnings = self._as_given, self._fuel_table, self._power_table, []
        spans = {"Fuel": fuel.span_kn} if fuel else {}
        if power:
            spans["Power"] = (power.speed_kn[0], power.speed_kn[-1])
        for what, (low, high) in spans.items():
            if ship.min_speed_kn < low or ship.top_speed_kn > high:
                warnings.append(
                    f"{what} is extrapolated outside the table's {low:g} to {high:g} kn."
                )
        if fuel and fuel.miss > 0.1:
            warnings.append(f"The fuel curve misses its table by up to {fuel.miss:.0%}.")
        if RESISTANCE not in self.speed_loss:
            return warnings
        top_kw = float(self.engine.power_kw(self.particulars.top_speed_kn))
        for key in ("service_speed_kn", "top_speed_kn"):
            if key in self._keys and getattr(ship, key) < self._keys[key]:
                warnings.append(
                    f"Her engine cannot make the {key} of {self._keys[key]:g}, which is lowered to "
                    f"{getattr(ship, key):.1f}. If she does make it, give her [power] or [fuel]."
                )
        if top_kw > 1.001 * ship.engine_kw:
            warnings.append(
                f"Top speed takes {top_kw:,.0f} kW, which is more than engine_kw; lower "
                "top_speed_kn, or check the two."
            )
        times = top_kw / float(hull_power_kw(ship, ship.top_speed_kn))
        if not 0.5 <= times <= 2:
            warnings.append(
                f"At top speed she is given {times:.2g} times the power that her hull should need; "
                "check the units of her engine and her fuel, which is in tonnes an hour."
            )
        return warnings

    def _origin(self, key: str) -> str:
        if getattr(self.particulars, key) != getattr(self._as_given, key):
            return "given" if key == "draught_m" else "estimated: for the sailing draught"
        if key == "top_fuel_t_h" and self._fuel_table:
            return f"fitted to the table, within {self._fuel_table.miss:.1%}"
        if key in self.estimates:
            return f"estimated: {self.estimates[key]}"
        return self._origins.get(key, "given")

    def _curves_in_words(self) -> dict[str, str]:
        """Where her power and her fuel in a calm come from."""
        formula, table = self.engine.formula, self._fuel_table
        if self._power_table:
            power = "fitted to her log" if self._fitted_kn else "given"
        elif RESISTANCE not in self.speed_loss:
            power = "estimated: the propeller law"
        elif table or "fuel_exponent" in self._keys:
            power = "estimated from the fuel"
        else:
            power = "estimated: Holtrop and Mennen's resistance"
        if formula and table:
            fuel = f"{formula}, {self._origin('top_fuel_t_h')}"
        elif formula:
            fuel = f"{formula}, estimated from the top speed"
        else:
            fuel = "from the power, and an estimated specific consumption by load"
        return {"power": power, "fuel": fuel}
