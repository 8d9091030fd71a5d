"""The cost and safety of a given track."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import located
from seaweigh.network.legs import MEASURES, Legs, Limits, Sailed, Sailing
from seaweigh.network.track import Track
from seaweigh.sea.geodesy import between, course_deg, distance_nmi
from seaweigh.sea.land import stays_at_sea
from seaweigh.sea.positions import Position
from seaweigh.sea.times import HOUR, short_time, to_datetime
from seaweigh.sea.weather import Sampler, Weather
from seaweigh.vessel.criteria import SHIP_CRITERION_NAMES
from seaweigh.vessel.motor_ship import MotorShip

LAND, ENGINE_MAX, ENGINE_MIN = "land", "engine_max", "engine_min"

# Rounded times and positions blur a track's speed by about this much.
_ENGINE_TOLERANCE = 0.01
_ICE_NORTH_DEG, _ICE_SOUTH_DEG = 66.0, -60.0


@dataclass(frozen=True)
class Breach:
    """An unbroken stretch of legs that break one limit, at its worst point.

    ``cause`` is a key of ``[limits]``, or ``land``, ``engine_max`` or ``engine_min``.
    """

    cause: str
    time: datetime
    lat: float
    lon: float
    value: float | None = None
    limit: float | None = None

    def __str__(self) -> str:
        where = f"{Position(self.lat, self.lon)}, {short_time(self.time.timestamp())}"
        if self.cause == LAND:
            return f"crosses land at {where}"
        if self.cause in MEASURES:
            return f"meets {self.cause} = {self.value:.2f} (limit {self.limit:g}) at {where}"
        end = "top" if self.cause == ENGINE_MAX else "minimum"
        return f"needs the engine set for {self.value:.1f} kn ({end} {self.limit:g}) near {where}"


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A track's totals by criterion, the limits that it breaks, and what was estimated.

    ``legs`` holds columns with a value for each leg: ``course_deg``, ``speed_kn`` over the ground,
    the highest ``engine_kn``, ``wave_height_m`` and ``wind_speed_kn``, and each criterion. A column
    that the weather cannot give is NaN.
    """

    track: Track
    totals: dict[str, float]
    legs: dict[str, Floats]
    breaches: list[Breach]
    warnings: list[str]

    def __repr__(self) -> str:
        totals = ", ".join(f"{name}={total:.6g}" for name, total in self.totals.items())
        return f"Evaluation({totals}, {len(self.breaches)} breaches)"


def evaluate(track: Track, ship: MotorShip, weather: Weather, limits: Limits) -> Evaluation:
    """Sail a track at its own times."""
    with located(track.name):
        sampler = Sampler.of(weather, track.seconds[0])
        sampler.require_cover(np.full(len(track), track.seconds[0]), *track.points.T.copy())
    sailing = Sailing(ship, sampler, limits)
    start, end = track.points[:-1], track.points[1:]
    legs = Legs(start, end, distance_nmi(start, end), track.seconds[:-1], track.seconds[1:])
    sailed = sailing.sail(legs)
    with located(track.name):
        sampler.require_cover(*sailed.gaps)

    costs = dict(zip(SHIP_CRITERION_NAMES, sailed.costs.T, strict=True))
    columns = {
        "course_deg": course_deg(start, end),
        "speed_kn": legs.nmi / costs["time"],
        "engine_kn": sailed.most_setting_kn,
    }
    breaches = [*_groundings(legs), *_engine_breaches(legs, sailed, sailing)]
    for key, measure in MEASURES.items():
        peaks = sailing.peaks(legs, key)
        lacking = bool(sailing.weather.fields) and measure.field not in sailing.weather.fields
        columns[key] = np.full(len(start), np.nan) if lacking else peaks.found
        if (limit := getattr(sailing.limits, key)) is not None:
            for leg in _worst_of_each_run(peaks.found > limit, peaks.found):
                breaches.append(
                    _breach(key, legs, leg, peaks.fraction[leg], peaks.found[leg], limit)
                )
    return Evaluation(
        track=track,
        totals={name: float(column.sum()) for name, column in costs.items()},
        legs=columns | costs,
        breaches=sorted(breaches, key=lambda breach: breach.time),
        warnings=_warnings(track, sailing, sailed, breaches),
    )


def mismatches(track: Track, ends: Floats, depart: float) -> list[str]:
    """Warnings for a track that does not share a voyage's two ends and its departure."""
    away = distance_nmi(track.points[[0, -1]], ends)
    near = max(0.01 * distance_nmi(ends[0], ends[1])[0], 1.0)
    notes = [
        f"The track {verb} {nmi:,.0f} nmi from where the voyage does."
        for verb, nmi in zip(("starts", "ends"), away, strict=True)
        if nmi > near
    ]
    if abs(track.seconds[0] - depart) > HOUR:
        notes.append(
            f"The track leaves at {short_time(track.seconds[0])}, and the voyage at "
            f"{short_time(depart)}; it is costed at its own times."
        )
    return notes


def _warnings(track: Track, sailing: Sailing, sailed: Sailed, breaches: list[Breach]) -> list[str]:
    voyage_hours = sailed.costs[:, SHIP_CRITERION_NAMES.index("time")].sum()
    warnings = [*track.warnings, *sailing.weather.warnings]
    for words, hours in sailed.estimated_hours.items():
        whole = hours > 0.999 * voyage_hours
        warnings.append(f"{words}." if whole else f"{words} ({hours:.1f} h of the voyage).")
    warnings += sailing.weather.overruns(track.seconds[-1])
    if any(breach.cause in (ENGINE_MAX, ENGINE_MIN) for breach in breaches):
        warnings.append("Outside the engine's range, fuel is extrapolated by the cube law.")
    if track.points[:, 0].max() > _ICE_NORTH_DEG or track.points[:, 0].min() < _ICE_SOUTH_DEG:
        warnings.append("The route enters polar waters, and sea ice is not modelled.")
    return warnings


def _groundings(legs: Legs) -> Iterator[Breach]:
    aground = ~stays_at_sea(legs.start, legs.end)
    for leg in _worst_of_each_run(aground, np.zeros(len(aground))):
        fractions = np.linspace(0, 1, int(legs.nmi[leg] * 20) + 2)
        points = between(legs.start[leg], legs.end[leg], fractions)
        touches = ~stays_at_sea(points[:-1], points[1:])
        yield _breach(LAND, legs, leg, fractions[np.argmax(touches)])


def _engine_breaches(legs: Legs, sailed: Sailed, sailing: Sailing) -> Iterator[Breach]:
    tolerance = _ENGINE_TOLERANCE + 2 / (legs.arrive - legs.depart)
    for cause, sign, setting, limit in (
        (ENGINE_MAX, 1, sailed.most_setting_kn, sailing.ship.top_speed_kn),
        (ENGINE_MIN, -1, sailed.least_setting_kn, sailing.ship.min_speed_kn),
    ):
        excess = sign * (setting - limit)
        for leg in _worst_of_each_run(excess > tolerance * sailing.ship.top_speed_kn, excess):
            yield _breach(cause, legs, leg, 0.5, setting[leg], limit)


def _worst_of_each_run(broken: Bools, badness: Floats) -> list[int]:
    legs = np.flatnonzero(broken)
    runs = np.split(legs, np.flatnonzero(np.diff(legs) > 1) + 1)
    return [int(run[np.argmax(badness[run])]) for run in runs if len(run)]


def _breach(
    cause: str,
    legs: Legs,
    leg: int,
    fraction: float,
    value: float | None = None,
    limit: float | None = None,
) -> Breach:
    lat, lon = between(legs.start[leg], legs.end[leg], fraction)[0].tolist()
    time = round(legs.depart[leg] + fraction * (legs.arrive[leg] - legs.depart[leg]))
    return Breach(
        cause, to_datetime(time), lat, lon, None if value is None else float(value), limit
    )
