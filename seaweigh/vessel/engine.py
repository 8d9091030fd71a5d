"""Power and fuel in a calm, against speed: from a user's tables, or else from the hull.

Whatever is given comes first. A power table sets the power, and a fuel table or ``fuel_exponent``
sets the fuel; each gives the other through the specific consumption. Failing both, the hull's
resistance gives the curve, and ``top_fuel_t_h`` may set its level. The engine's rating never does:
it only limits her speed.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats, Values
from seaweigh.errors import InputError
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.vessel.calm_water import Hull, calm_resistance_n
from seaweigh.vessel.fuel import FuelCurve
from seaweigh.vessel.particulars import TOP_LOAD, Particulars
from seaweigh.vessel.powering_kernel import by_fourth_root, interpolated
from seaweigh.vessel.windage import AIR_KG_M3, fujiwara_cx

Curve = Callable[[Floats], Floats]

# A track through a storm can ask for several times the top setting, and still gets a cost.
_NODES, _TOP_SPEEDS_COVERED = 6001, 6


def consumption_t_h(kw: Values, rating_kw: float, sfoc_g_kwh: float) -> Values:
    """Fuel by load, from eq. 10 of the Fourth IMO GHG Study (2020); ``sfoc`` is at 85% load."""

    def relative(load: Values) -> Values:
        return (0.455 * load - 0.71) * load + 1.28

    return kw * sfoc_g_kwh * 1e-6 * relative(np.minimum(kw / rating_kw, 1)) / relative(TOP_LOAD)


def hull_power_kw(ship: Particulars, speed_kn: Values) -> Values:
    """The engine's power in a calm, from the resistance of her hull and of still air."""
    speed_ms = speed_kn * KNOT_MS
    hull = Hull.usual(ship.length_m, ship.breadth_m, ship.draught_m, ship.block_coefficient)
    cx = np.clip(fujiwara_cx(ship.windage, ship.length_overall_m, ship.breadth_m, 0.0), 0, 2)
    air_n = AIR_KG_M3 / 2 * ship.frontal_area_m2 * cx * speed_ms**2
    return (calm_resistance_n(hull, speed_ms) + air_n) * speed_ms / ship.propulsive_efficiency / 1e3


@dataclass(frozen=True, eq=False)
class PowerTable:
    """Measured power in a calm. Both columns rise."""

    speed_kn: Floats
    kw: Floats

    def curve(self, ship: Particulars) -> Curve:
        """Smooth through the points, on logarithmic axes; beyond them, shaped like the hull's."""
        from scipy.interpolate import PchipInterpolator

        smooth = PchipInterpolator(np.log(self.speed_kn), np.log(self.kw))

        def kw(speed_kn: Floats) -> Floats:
            within = np.clip(speed_kn, self.speed_kn[0], self.speed_kn[-1])
            beyond = hull_power_kw(ship, speed_kn) / hull_power_kw(ship, within)
            return np.asarray(np.exp(smooth(np.log(within))) * beyond)

        return kw


@dataclass(frozen=True, eq=False)
class Engine:
    """Power and fuel at equal steps of the setting, which is the speed made in a calm.

    With a ``formula``, fuel comes from that and not from the table of its values.
    """

    speed_kn: Floats
    kw: Floats
    t_h: Floats
    formula: FuelCurve | None = None

    @property
    def per_kn(self) -> float:
        """The tables' steps in a knot."""
        return float(1 / self.speed_kn[1])

    def power_kw(self, setting_kn: Values) -> Values:
        """The power at each setting."""
        return np.interp(setting_kn, self.speed_kn, self.kw)

    def fuel_t_h(self, setting_kn: Floats) -> Values:
        """Tonnes an hour at each setting."""
        if self.formula:
            return self.formula(setting_kn)
        return interpolated(self.t_h, self.per_kn, setting_kn)

    def setting_kn(self, kw: Floats) -> Floats:
        """The setting that draws each power."""
        return by_fourth_root(*self._by_root, kw)

    def price_of_time(self, speed_kn: float) -> float:
        """The tonnes that an hour is worth, if this speed is the cheapest per mile in a calm."""
        if self.formula:
            return self.formula.price_of_time(speed_kn)
        low, rate, high = self.fuel_t_h(speed_kn * np.array([0.99, 1, 1.01]))
        return max(float((high - low) / 0.02 - rate), 0.0)

    def exponent(self, low_kn: float, high_kn: float) -> float:
        """The power of the speed with which fuel grows from one setting to another."""
        low, high = self.fuel_t_h(np.array([low_kn, high_kn]))
        return float(np.log(high / low) / np.log(high_kn / low_kn))

    def scaled(self, factor: float) -> Engine:
        """The same engine, in a hull that needs ``factor`` times the power at every speed."""
        kw = factor * self.kw
        return Engine(self.speed_kn, kw, np.interp(kw, self.kw, self.t_h))

    @cached_property
    def _by_root(self) -> tuple[Floats, float]:
        """Speed is nearly linear in the fourth root of power, which is quicker than the third."""
        roots = self.kw**0.25
        even = np.linspace(0, roots[-1], 2 * _NODES)
        return np.interp(even, roots, self.speed_kn), float(1 / even[1])


def propeller_law(ship: Particulars, fuel: FuelCurve | None) -> Engine:
    """The engine that goes with the papers' formulas: a power of the speed, up to her top."""
    speeds = _speeds(ship)
    fuel = fuel or _power_law(ship, ship.top_fuel_t_h)
    kw = TOP_LOAD * ship.engine_kw * (speeds / ship.top_speed_kn) ** 3
    return Engine(speeds, kw, fuel(speeds), fuel)


def rated(
    ship: Particulars, estimated: Collection[str], power: PowerTable | None, fuel: FuelCurve | None
) -> tuple[Engine, Particulars, dict[str, str]]:
    """Her engine; her particulars, made to agree with it; and how those that changed were found.

    ``estimated`` names the particulars that were not given.
    """
    known_fuel = fuel is not None or "top_fuel_t_h" not in estimated
    known_engine = "engine_kw" not in estimated
    shape: Curve = power.curve(ship) if power else lambda kn: hull_power_kw(ship, kn)
    how = {}
    if known_engine and (not known_fuel or (power and fuel)):
        top_kn, basis = _top_speed_kn(ship, shape, "top_speed_kn" in estimated)
        if top_kn != ship.top_speed_kn:
            how["top_speed_kn"] = basis
            if top_kn < ship.service_speed_kn:
                how["service_speed_kn"] = "no more than the engine can make"
            low_kn = top_kn / 2 if "min_speed_kn" in estimated else ship.min_speed_kn
            ship = replace(
                ship,
                top_speed_kn=top_kn,
                service_speed_kn=min(ship.service_speed_kn, top_kn),
                min_speed_kn=min(low_kn, ship.service_speed_kn, 0.9 * top_kn),
                top_fuel_t_h=float(fuel(top_kn)) if fuel else ship.top_fuel_t_h,
            )

    top = np.array([ship.top_speed_kn])
    top_kw = unscaled_kw = float(shape(top)[0])
    if not power and known_fuel:
        top_kw = ship.top_fuel_t_h / ship.sfoc_g_kwh * 1e6
        if known_engine:
            top_kw = float(_power_burning(ship.top_fuel_t_h, ship.engine_kw, ship.sfoc_g_kwh))
    if not known_engine:
        ship = replace(ship, engine_kw=top_kw / TOP_LOAD)
        how["engine_kw"] = f"so that top speed takes {TOP_LOAD:.0%} of it"
    top_t_h = float(consumption_t_h(top_kw, ship.engine_kw, ship.sfoc_g_kwh))
    if not known_fuel:
        ship = replace(ship, top_fuel_t_h=top_t_h)
        how["top_fuel_t_h"] = "from the power and sfoc_g_kwh"
    elif power:
        ship = replace(ship, sfoc_g_kwh=ship.sfoc_g_kwh * ship.top_fuel_t_h / top_t_h)
        how["sfoc_g_kwh"] = "from the fuel and the power at top speed"
    if not fuel and "fuel_exponent" not in estimated:
        fuel = _power_law(ship, ship.top_fuel_t_h)

    speeds = _speeds(ship)
    # Well outside the engine's range nothing is known, and the propeller law takes over.
    within = np.clip(speeds, 0.5 * ship.min_speed_kn, 1.25 * ship.top_speed_kn)
    if fuel and not power:
        kw = _power_burning(fuel(within), ship.engine_kw, ship.sfoc_g_kwh)
    else:
        kw = shape(within) * top_kw / unscaled_kw
    kw = kw * (speeds / within) ** 3
    t_h = fuel(speeds) if fuel else consumption_t_h(kw, ship.engine_kw, ship.sfoc_g_kwh)
    engine = Engine(speeds, kw, t_h, fuel)
    if "fuel_exponent" in estimated:
        ship = replace(ship, fuel_exponent=engine.exponent(ship.min_speed_kn, ship.top_speed_kn))
        how["fuel_exponent"] = "the mean over the engine's range"
    return engine, ship, how


def _top_speed_kn(ship: Particulars, calm_kw: Curve, is_free: bool) -> tuple[float, str]:
    """The top speed that her engine allows, and why. A given one stands if she can make it."""
    trials = np.linspace(0.3, 1.5, 241) * ship.service_speed_kn
    usual, most = np.interp(np.array([TOP_LOAD, 1]) * ship.engine_kw, calm_kw(trials), trials)
    if ship.engine_kw < calm_kw(trials[:1])[0]:
        raise InputError(
            f"engine_kw is {ship.engine_kw:g}, too little to move this ship at {trials[0]:.1f} kn; "
            "give kilowatts"
        )
    if is_free and usual >= ship.service_speed_kn:
        return float(usual), f"where the engine reaches {TOP_LOAD:.0%} load"
    wanted = ship.service_speed_kn if is_free else ship.top_speed_kn
    if wanted <= most or most == trials[-1]:
        return wanted, f"her service speed, which takes over {TOP_LOAD:.0%} of the engine"
    return float(most), "where the engine reaches its rating"


def _speeds(ship: Particulars) -> Floats:
    return np.linspace(0, _TOP_SPEEDS_COVERED * ship.top_speed_kn, _NODES)


def _power_law(ship: Particulars, top_t_h: float) -> FuelCurve:
    return FuelCurve("power", top_t_h / ship.top_speed_kn**ship.fuel_exponent, ship.fuel_exponent)


def _power_burning(t_h: Values, rating_kw: float, sfoc_g_kwh: float) -> Values:
    """The inverse of ``consumption_t_h``. Specific consumption varies little, so this settles."""
    kw = t_h / sfoc_g_kwh * 1e6
    for _ in range(20):
        kw = kw * t_h / consumption_t_h(kw, rating_kw, sfoc_g_kwh)
    return kw
