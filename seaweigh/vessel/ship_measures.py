"""Everything that is measured on a motor ship: each is a criterion, and most are limits too."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Values
from seaweigh.criteria import FUEL, Function
from seaweigh.vessel import imo, risk, seakeeping
from seaweigh.vessel.base import Measure, by_name
from seaweigh.vessel.ship_physics import ShipPhysics, ShipState
from seaweigh.vessel.stability import GRAVITY

# One wave in 100,000 for 100 hours: a thousandth of NORDFORSK's strictest limit on slamming.
_RARE = 1e-3


def _fuel(s: ShipState) -> Values:
    ship = s.vessel
    setting = s["engine"] if ship.fixed_speed_kn is None else np.full(len(s), ship.fixed_speed_kn)
    other = s.hove_to | s.confined | s.off_setting
    if other.any():
        setting = np.where(other, s["engine"], setting)
    return np.where(s.in_port, 0.0, ship.engine.fuel_t_h(setting))


def _money(s: ShipState) -> Values:
    return s[FUEL] * s.vessel.particulars.fuel_usd_t + s.vessel.particulars.hire_usd_day / 24


def _bow_moments(s: ShipState) -> tuple[Values, Values]:
    if s.vessel.seakeeping == "wave_only":
        return seakeeping.wave_moments(s.wave_height_m, s.wave_period_s)
    return s.moments.bow_motion, s.moments.bow_velocity


def _slamming(s: ShipState) -> Values:
    ship = s.vessel.particulars
    length_m = ship.length_overall_m if s.vessel.seakeeping == "wave_only" else ship.length_m
    forward_m = ship.draught_m - ship.trim_m / 2
    return seakeeping.slamming_probability(length_m, forward_m, *_bow_moments(s))


def _green_water(s: ShipState) -> Values:
    ship, simple = s.vessel.particulars, s.vessel.seakeeping == "wave_only"
    freeboard_m = ship.depth_m - ship.draught_m if simple else ship.bow_freeboard_m
    return seakeeping.green_water_probability(freeboard_m, _bow_moments(s)[0])


def _count(name: str, probability: str) -> Measure:
    """How many times something happens, from its probability in each wave that she meets."""
    return Measure(
        name,
        "per h",
        lambda s: s[probability] * seakeeping.encounters_per_hour(*_bow_moments(s)),
        total=name.replace("_", " "),
        negligible=0.1,
        key=f"{name}_per_h",
    )


def _slamming_limit(ship: ShipPhysics) -> float:
    if ship.seakeeping == "wave_only":  # Sharif et al., eq. 4
        return 0.03 if ship.particulars.length_overall_m <= 100 else 0.01
    return seakeeping.slamming_limit(ship.particulars.length_m)


def _green_water_limit(ship: ShipPhysics) -> float:
    return 0.07 if ship.seakeeping == "wave_only" else seakeeping.GREEN_WATER_LIMIT


def _acceleration_limit(ship: ShipPhysics) -> float:
    return seakeeping.bow_acceleration_limit_g(ship.particulars.length_m)


def _motion_sickness(s: ShipState) -> Values:
    m2, m4 = s.moments.heave_velocity, s.moments.heave_acceleration
    return seakeeping.motion_sickness_percent(0.798 * np.sqrt(m4), np.sqrt(m4 / (m2 + 1e-300)))


def _zhaos_index(s: ShipState) -> Values:
    return seakeeping.performance_index(
        (s["pitch"], seakeeping.PITCH_LIMIT_DEG),
        (s["slamming"], _slamming_limit(s.vessel)),
        (s["green_water"], _green_water_limit(s.vessel)),
    )


def _seakeeping_index(s: ShipState) -> Values:
    return (1 - s["seakeeping_risk"]) * seakeeping.performance_index(
        (s["bow_acceleration"], _acceleration_limit(s.vessel)), (s["motion_sickness"], 20.0)
    )


def _surf_riding(s: ShipState) -> Values:
    zone = imo.surf_riding(s.vessel.particulars.length_m, s.speed_kn, s._wave_cosine)
    # The circular sets no height, but a ship cannot ride a flat sea.
    rough = s.wave_height_m > 0.01 * s.vessel.particulars.length_m
    return (zone & rough).astype(float)


def _high_waves(s: ShipState) -> Values:
    length_m = s.vessel.particulars.length_m
    high = s.wave_height_m > imo.HIGH_HS_OVER_LENGTH * length_m
    if high.any():
        high &= imo.high_wave_groups(length_m, s.speed_kn, s._wave_cosine, s.mean_period_s)
    return high.astype(float)


def _resonance(s: ShipState, of_period: float) -> Values:
    ship = s.vessel.particulars
    zone = imo.resonance(
        ship.roll_period_s * of_period, s.speed_kn, s._wave_cosine, s.mean_period_s
    )
    rough = s.wave_height_m > imo.RESONANT_HS_OVER_LENGTH * ship.length_m
    return (zone & rough).astype(float)


def _safety_deficit(s: ShipState) -> Values:
    weight = imo.height_weight(s.vessel.particulars.length_m, s.wave_height_m)
    return weight * s.vessel._dangerous_share(s.mean_period_s)


def _wave_risk(s: ShipState) -> Values:
    ship, wavelength_m = s.vessel.particulars, 1.56 * s.mean_period_s**2
    tuning = risk.resonance_risk(ship.roll_period_s, wavelength_m, s.speed_kn, s._wave_cosine)
    return tuning * imo.height_weight(ship.length_m, s.wave_height_m)


def _over_ceiling(s: ShipState) -> Values:
    over = np.zeros(len(s))
    # The ceiling is lowest in head seas, and most waves leave even that above her fastest.
    heights = np.arange(0, 12, 0.1)
    harmless = heights[risk.speed_ceiling_kn(heights, 0) > s.speed_kn.max(initial=0)]
    rough = np.flatnonzero(s.wave_height_m > harmless.max(initial=-1))
    ceiling = risk.speed_ceiling_kn(s.wave_height_m[rough], s.wave_off_bow_deg[rough])
    over[rough] = np.maximum(s.speed_kn[rough] - ceiling, 0)
    return over


def _capsizing(s: ShipState) -> Values:
    ship, barrier = s.vessel.particulars, s.vessel._barrier_rad
    errors, chances = risk.forecast_errors(ship.forecast_error_m)
    per_m2 = s.moments.roll / np.maximum(s.wave_height_m, 1e-9) ** 2
    highest = per_m2 * (s.wave_height_m + errors[-1]) ** 2
    possible = np.flatnonzero(barrier**2 < 2 * seakeeping.LARGEST_EXPONENT * highest)
    heights = np.maximum(s.wave_height_m[possible] + errors[:, None], 0)
    each = risk.capsizing_per_hour(ship.roll_period_s, barrier, per_m2[possible] * heights**2)
    probability = np.zeros(len(s))
    probability[possible] = np.minimum((chances[:, None] * each).sum(axis=0), 1 - 1e-12)
    return probability


def _danger_zone(name: str, function: Function, standard: bool = False) -> Measure:
    return Measure(
        name, "", function, negligible=_RARE, key=name, usual=0.0, standard=standard, switch=True
    )


def _index(name: str, function: Function, usual: float | None = None) -> Measure:
    return Measure(name, "", function, negligible=_RARE, key=name, usual=usual)


MEASURES = by_name(
    Measure("engine", "kn", lambda s: s.vessel._setting_kn(s)),
    Measure(FUEL, "t/h", _fuel, total="t"),
    Measure("co2", "t/h", lambda s: s[FUEL] * s.vessel.particulars.co2_t_per_t, total="t"),
    Measure("money", "USD/h", _money, total="USD"),
    Measure(
        "stability",
        "a/b",
        lambda s: s.vessel._area_ratio(s.beam_wind_ms),
        cost=lambda s: np.maximum(s["stability"] - s.vessel._area_ratio.values[0], 0),
        negligible=_RARE,
        key="stability",
        usual=1.0,
        standard=True,
    ),
    Measure(
        "slamming",
        "prob",
        _slamming,
        negligible=_RARE,
        key="slamming",
        usual=_slamming_limit,
        standard=True,
    ),
    Measure(
        "green_water",
        "prob",
        _green_water,
        negligible=_RARE,
        key="green_water",
        usual=_green_water_limit,
        standard=True,
    ),
    _count("slams", "slamming"),
    _count("green_seas", "green_water"),
    Measure(
        "bow_acceleration",
        "g",
        lambda s: np.sqrt(s.moments.bow_acceleration) / GRAVITY,
        key="bow_acceleration_g",
        usual=_acceleration_limit,
        standard=True,
    ),
    Measure(
        "roll",
        "deg",
        lambda s: np.degrees(np.sqrt(s.moments.roll)),
        key="roll_deg",
        usual=6.0,
        standard=True,
    ),
    Measure(
        "pitch",
        "deg",
        lambda s: np.degrees(np.sqrt(s.moments.pitch)),
        key="pitch_deg",
        usual=seakeeping.PITCH_LIMIT_DEG,
    ),
    Measure("motion_sickness", "%", _motion_sickness, key="motion_sickness_pct", usual=20.0),
    Measure("seakeeping_index", "", _seakeeping_index, benefit=True, key="seakeeping_index"),
    _index("seakeeping_deficit", lambda s: 1 - s["seakeeping_index"]),
    _danger_zone("surf_riding", _surf_riding, standard=True),
    _danger_zone("high_waves", _high_waves, standard=True),
    _danger_zone("synchronous_roll", lambda s: _resonance(s, 1.0)),
    _danger_zone("parametric_roll", lambda s: _resonance(s, 0.5)),
    Measure(
        "safety_index", "", lambda s: 1 - s["safety_deficit"], benefit=True, key="safety_index"
    ),
    _index("safety_deficit", _safety_deficit),
    _index("wind_risk", lambda s: np.minimum(s.beam_wind_ms / s.vessel._crosswind_ms, 1), 0.6),
    _index("wave_risk", _wave_risk, 0.7),
    _index("seakeeping_risk", lambda s: 1 - _zhaos_index(s)),
    _index("risk", lambda s: (s["wind_risk"] + s["wave_risk"] + s["seakeeping_risk"]) / 3, 0.6),
    Measure("speed_ceiling", "kn", _over_ceiling, key="speed_ceiling", usual=0.0, switch=True),
    Measure(
        "capsizing",
        "prob/h",
        _capsizing,
        total="−ln prob",
        cost=lambda s: -np.log1p(-s["capsizing"]),
        negligible=1e-9,
        key="capsizing_per_h",
        usual=1e-3,
    ),
)
