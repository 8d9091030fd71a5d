"""A ship's particulars: those given, checked, and an estimate for each of the rest."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from seaweigh.errors import InputError, checked_choice, checked_number, unknown_name
from seaweigh.vessel import stability
from seaweigh.vessel.added_resistance import entrance_and_run
from seaweigh.vessel.calm_water import SEA_WATER_T_M3
from seaweigh.vessel.windage import SHIP_TYPES, Windage, kitamura

# The share of the engine's rating that top speed takes, unless it is known.
TOP_LOAD = 0.85
_REQUIRED = ("length_m", "breadth_m", "draught_m", "displacement_t", "gm_m", "service_speed_kn")
_MAY_BE_ZERO = (
    "bilge_keel_area_m2",
    "superstructure_area_m2",
    "forecast_error_m",
    "co2_t_per_t",
    "fuel_usd_t",
    "hire_usd_day",
    "draught_exponent",
    "thrust_loading",
    "wind_factor",
    "wave_factor",
    "fuel_uncertainty",
)
# The least and the most that a ship could have, for keys whose units are easily mistaken.
_PLAUSIBLE = {
    "pitch_gyradius": (0.15, 0.4, "a share of the length"),
    "propulsive_efficiency": (0.2, 0.9, "a fraction"),
    "sfoc_g_kwh": (100, 500, "grams for a kWh"),
    "fuel_uncertainty": (0, 1, "a fraction"),
    "draught_exponent": (0, 2, "a power of the draught"),
}


@dataclass(frozen=True)
class Particulars:
    """Every value that the models use. The speeds are engine settings, as speeds in a calm."""

    ship_type: str
    ballast: bool
    length_m: float
    length_overall_m: float
    breadth_m: float
    depth_m: float
    draught_m: float
    trim_m: float
    displacement_t: float
    entrance_m: float
    run_m: float
    pitch_gyradius: float
    bow_freeboard_m: float
    gm_m: float
    kg_m: float
    roll_period_s: float
    roll_damping: float
    bilge_keel_area_m2: float
    flooding_angle_deg: float
    lateral_area_m2: float
    lateral_centre_forward_m: float
    lateral_centre_height_m: float
    superstructure_area_m2: float
    frontal_area_m2: float
    bridge_height_m: float
    min_speed_kn: float
    service_speed_kn: float
    top_speed_kn: float
    engine_kw: float
    top_fuel_t_h: float
    fuel_exponent: float
    sfoc_g_kwh: float
    propulsive_efficiency: float
    thrust_loading: float
    draught_exponent: float
    wind_factor: float
    wave_factor: float
    fuel_uncertainty: float
    co2_t_per_t: float
    fuel_usd_t: float
    hire_usd_day: float
    forecast_error_m: float

    @property
    def volume_m3(self) -> float:
        """The volume of displacement, in sea water."""
        return self.displacement_t / SEA_WATER_T_M3

    @property
    def block_coefficient(self) -> float:
        """CB: the displaced volume over length × breadth × draught."""
        return self.volume_m3 / (self.length_m * self.breadth_m * self.draught_m)

    @property
    def deepest_draught_m(self) -> float:
        """The draught at the end by which she is trimmed."""
        return self.draught_m + abs(self.trim_m) / 2

    @property
    def windage(self) -> Windage:
        """The six values that describe her above water."""
        return Windage(*(getattr(self, key) for key in Windage._fields))


USUAL_FUEL_USD_T = 871.0
KEYS = tuple(field.name for field in fields(Particulars))


def complete(given: Mapping[str, Any], other_keys: list[str]) -> tuple[Particulars, dict[str, str]]:
    """All the particulars, and for each that was not given, how it is estimated."""
    v = {key: _checked(key, value, other_keys) for key, value in given.items()}
    lacking = [key for key in _REQUIRED if key not in v]
    if lacking:
        raise InputError(f'the vessel lacks {", ".join(lacking)}; add them, or preset = "s175"')
    how: dict[str, str] = {}

    def estimate(key: str, value: Any, basis: str = "a usual value") -> Any:
        if key not in v:
            v[key], how[key] = value, basis
        return v[key]

    length, breadth, draught, tonnes, gm, service = (v[key] for key in _REQUIRED)
    block = tonnes / SEA_WATER_T_M3 / (length * breadth * draught)
    if not 0.2 <= block <= 1:
        raise InputError(
            f"displacement_t and these dimensions give a block coefficient of {block:.2f}, "
            "outside 0.2 to 1; check that they are in tonnes and metres"
        )
    kind, ballast = estimate("ship_type", "other", "not given"), estimate("ballast", False, "laden")
    overall = estimate("length_overall_m", 1.04 * length, "1.04 × length")
    depth = estimate("depth_m", max(1.45 * draught, breadth / 2), "1.45 × draught, or breadth ÷ 2")
    freeboard = depth - draught
    if freeboard <= 0:
        raise InputError(f"depth_m is {depth:g}, no more than the draught; give keel to main deck")
    estimate("bow_freeboard_m", freeboard + min(3.0, length / 50), "freeboard and a forecastle")
    km = stability.km_estimate_m(breadth, draught, block)
    if estimate("kg_m", km - gm, "KM from the hull's form, less GM") <= 0:
        raise InputError(f"gm_m is {gm:g}, above the metacentre's {km:.1f} m; check it")
    period = stability.roll_period_s(length, breadth, draught, gm)
    estimate("roll_period_s", period, "the IS Code's formula")
    estimate("roll_damping", 0.063, "Wu et al.'s ship")
    estimate("bilge_keel_area_m2", 0.008 * length * breadth, "0.8% of length × breadth")
    estimate("flooding_angle_deg", 40.0)
    if abs(estimate("trim_m", 0.0, "even keel")) > draught:
        raise InputError(f"trim_m is {v['trim_m']:g}, more than the draught; give it in metres")
    for key, share in zip(("entrance_m", "run_m"), entrance_and_run(kind, block), strict=True):
        estimate(key, share * length, "Kim et al.'s regression")
    estimate("pitch_gyradius", 0.25)

    # The regression goes astray for small ships, so the bare hull sets a floor.
    hull = Windage(overall * freeboard, -math.inf, freeboard / 2, 0, breadth * freeboard, freeboard)
    regression = kitamura(kind, ballast, overall, breadth)
    for key, value, floor in zip(Windage._fields, regression, hull, strict=True):
        estimate(key, max(value, floor), "Kitamura's regression" if value > floor else "bare hull")

    top = estimate("top_speed_kn", 1.1 * service, "1.1 × service speed")
    low = estimate("min_speed_kn", min(0.5 * top, service), "half the top speed")
    if not (low <= service <= top and low < top):
        raise InputError(
            f"min_speed_kn, service_speed_kn and top_speed_kn are {low:g}, {service:g} and {top:g};"
            " give them in rising order. To hold one setting, give fixed_speed_kn"
        )
    t_h_per_kw = TOP_LOAD * (estimate("sfoc_g_kwh", 182.0) / 1e6)
    if "top_fuel_t_h" in v:
        estimate("engine_kw", v["top_fuel_t_h"] / t_h_per_kw, "from the fuel and sfoc_g_kwh")
    power = estimate("engine_kw", tonnes ** (2 / 3) * top**3 / 500, "Admiralty coefficient 500")
    estimate("top_fuel_t_h", power * t_h_per_kw, "from 85% of the power and sfoc_g_kwh")
    estimate("fuel_exponent", 3.0, "the propeller law")
    # A full hull has a strong wake, and a small propeller for her resistance.
    loading = float(np.interp(block, (0.55, 0.85), (0.8, 2.5)))
    loading = estimate("thrust_loading", loading, "usual for her block coefficient")
    estimate(
        "propulsive_efficiency", _efficiency(block, loading), "from her thrust loading and wake"
    )
    estimate("draught_exponent", 2 / 3, "the Admiralty formula")
    estimate("wind_factor", 1.0, "Fujiwara's coefficients as they are")
    estimate("wave_factor", 1.0, "the SNNM method as it is")
    estimate("fuel_uncertainty", 0.15, "not checked against a log")
    estimate("co2_t_per_t", 3.114, "heavy fuel oil")
    estimate("fuel_usd_t", USUAL_FUEL_USD_T, "Wu et al., 2013")
    estimate("hire_usd_day", 0.0, "the worth of a day that makes her service speed pay")
    estimate("forecast_error_m", 0.48, "Wu et al., 2013")
    return Particulars(**v), how


def _efficiency(block: float, thrust_loading: float) -> float:
    """An actuator disc's, times a real propeller's share of that, the hull's and the shaft's."""
    disc = 2 / (1 + math.sqrt(1 + thrust_loading))
    wake = 0.5 * min(block, 0.87) - 0.05  # Taylor's rule; the thrust deduction is 0.6 of it
    return disc * max(0.81 - 0.014 * thrust_loading, 0.65) * (1 - 0.6 * wake) / (1 - wake) * 0.98


def _checked(key: str, value: Any, other_keys: list[str]) -> Any:
    if key not in KEYS:
        raise InputError(f"{key} is an {unknown_name('key', key, [*KEYS, *other_keys])}")
    if key == "ship_type":
        return checked_choice(key, value, SHIP_TYPES)
    if key == "ballast":
        if not isinstance(value, bool):
            raise InputError(f"ballast is {value!r}; give true or false")
        return value
    if key in ("lateral_centre_forward_m", "trim_m"):
        return checked_number(key, value, -math.inf)
    number = checked_number(key, value, above=key not in _MAY_BE_ZERO)
    low, high, meaning = _PLAUSIBLE.get(key, (0, math.inf, ""))
    if not low <= number <= high:
        raise InputError(f"{key} is {value!r}; give {meaning}, from {low:g} to {high:g}")
    return number
