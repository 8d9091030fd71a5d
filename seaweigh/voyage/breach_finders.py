"""Finding where a track breaks each kind of limit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.criteria import Constraint
from seaweigh.geo.channels import barrier
from seaweigh.geo.geodesy import walk
from seaweigh.geo.positions import Position
from seaweigh.geo.times import HOUR, short_time, to_datetime
from seaweigh.voyage.builder.removals import ARRIVAL, DEPARTURE, ENGINE_MIN, LAND
from seaweigh.voyage.builder.schedule import Windows
from seaweigh.voyage.builder.turning import turning_radii
from seaweigh.voyage.dense_log import LOAD_TOLERANCE
from seaweigh.voyage.hazards import StandOff
from seaweigh.voyage.leg_costs import Sailed
from seaweigh.voyage.legs import Legs
from seaweigh.voyage.limits import TURNING_RADIUS
from seaweigh.voyage.obstacles import Barred
from seaweigh.voyage.pilotage import Pilotage

LIMIT_PROBABILITY = "limit_probability"

# A limit's key, its bound, 1 if that is an upper one and else -1, and by leg the worst and where.
_Met = tuple[str, float, int, Floats, Floats]


@dataclass(frozen=True)
class Breach:
    """An unbroken stretch of legs that break one limit, at its worst point or where it begins.

    Parameters
    ----------
    cause : str
        One of the causes that remove arcs: a key of ``[limits]``, the name of a zone or of your
        own constraint or hazards, ``limit_probability``,
        ``land``, ``shallow_passage``, ``shut_passage``, ``engine_max`` (``polar``
        under sail), ``engine_min``, ``arrival_window`` or ``departure_window``.
    time : datetime
        When the vessel is at that point, in UTC, to the second.
    lat, lon : float
        The point, in degrees north and east.
    value : float or None
        The worst value, in the limit's unit. For the engine it is the setting needed, in knots;
        for ``polar``, the speed over the polar's; for a window, the hours early or late. None for
        land, passages and zones.
    limit : float or None
        The bound that ``value`` passes, in the same unit. None for land, passages and zones.
    words : str
        What the track does, such as "crosses land". ``str`` adds the position and the time.
    """

    cause: str
    time: datetime
    lat: float
    lon: float
    value: float | None
    limit: float | None
    words: str

    def __str__(self) -> str:
        return (
            f"{self.words} at {Position(self.lat, self.lon)}, {short_time(self.time.timestamp())}"
        )


def groundings(legs: Legs, pilotage: Pilotage) -> Iterator[Breach]:
    for leg in _worst_of_each_run(~np.isnan(pilotage.grounding)):
        yield _breach(
            LAND, "crosses land", legs, leg, legs.time_share(leg, pilotage.grounding[leg])
        )


def passage_breaches(sailed: Sailed) -> Iterator[Breach]:
    start, end = sailed.legs.lines.start, sailed.legs.lines.end
    for barred in (each for each in sailed.costing.obstacles if isinstance(each, Barred)):
        if not barrier(barred.passages).touched_by(start, end).any():
            continue
        for key in barred.passages:
            cells, words = barrier((key,)), f"enters {sailed.costing.waterways.why_closed(key)},"
            for leg in _worst_of_each_run(cells.touched_by(start, end)):
                points = np.column_stack(walk(start[[leg]], end[[leg]], 0.05)[:2])
                touches = cells.touched_by(points[:-1], points[1:])
                fraction = sailed.legs.time_share(leg, int(np.argmax(touches)) / len(touches))
                yield _breach(barred.key, words, sailed.legs, leg, fraction)


def drive_breaches(sailed: Sailed, under_way: Bools, in_roads: Bools) -> Iterator[Breach]:
    drive, load = sailed.costing.vessel.drive, sailed.load
    tolerance = LOAD_TOLERANCE + 2 / (sailed.hours * HOUR)
    # A boat that drifts through a calm does not outsail her polar.
    driven = under_way if drive.under_sail else 1
    for cause, excess, bound in (
        (drive.too_fast, (load - 1) * driven, 1.0),
        (ENGINE_MIN, (drive.least - load) * (under_way & ~in_roads), drive.least),
    ):
        for leg in _worst_of_each_run(excess > tolerance, excess):
            value, limit = load[leg] * drive.top_kn, bound * drive.top_kn
            end = "her lowest is" if cause == ENGINE_MIN else "limit"
            words = f"needs the engine set for {value:.1f} kn ({end} {limit:g})"
            if drive.under_sail:
                value, limit = load[leg], 1.0
                words = f"sails {value:.3g} times as fast as the polar allows"
            yield _breach(cause, words, sailed.legs, leg, 0.5, value, limit)


def limit_breaches(sailed: Sailed, record: dict[str, dict[str, float | None]]) -> Iterator[Breach]:
    """Breaches of constraints and obstacles. Each one's bound and worst value go in ``record``."""
    lines = sailed.legs.lines
    found = worst_values(sailed, sailed.costing.constraints)
    for obstacle in sailed.costing.obstacles:
        if not isinstance(obstacle, Barred):
            values, ways = obstacle.worst(lines.start, lines.end)
            fractions = np.array([sailed.legs.time_share(*each) for each in enumerate(ways)])
            # A fairway is dredged and leads inshore, but a mine in it is still a mine.
            if sailed.legs.confined is not None and not isinstance(obstacle, StandOff):
                values = np.where(sailed.legs.confined, np.inf, values)
            found.append((obstacle.key, obstacle.least, -1, values, fractions))
    if radius := sailed.costing.turning_radius_nmi:
        moving = sailed.costing.under_way(sailed.nmi, sailed.nmi / sailed.hours)
        found.append((TURNING_RADIUS, radius, -1, *turning_radii(lines, moving)))
    if sailed.costing.members:
        none = np.zeros(len(lines.nmi))
        broken = [np.any([none, *each.broken().values()], axis=0) for each in sailed.members]
        most = sailed.costing.limit_probability
        found.append((LIMIT_PROBABILITY, most, 1, np.mean(broken, axis=0).round(9), none + 0.5))
    hazards = {each.key for each in sailed.costing.obstacles if isinstance(each, StandOff)}
    for breach in breaches_of(found, sailed.legs, record):
        yield _as_stand_off(breach) if breach.cause in hazards else breach


def _as_stand_off(breach: Breach) -> Breach:
    words = f"passes {breach.value:.2f} nmi from {breach.cause} (stand-off {breach.limit:g})"
    return replace(breach, words=words)


def worst_values(sailed: Sailed, limits: Sequence[Constraint]) -> list[_Met]:
    return [
        (each.name, each.bound, 1 if each.at_least is None else -1, *sailed.worst(each))
        for each in limits
    ]


def breaches_of(
    found: list[_Met], legs: Legs, record: dict[str, dict[str, float | None]]
) -> Iterator[Breach]:
    for key, bound, sign, values, fractions in found:
        excess = sign * (values - bound)
        worst = float(values[np.argmax(excess)])
        record[key] = {"limit": bound, "worst": worst if np.isfinite(worst) else None}
        for leg in _worst_of_each_run(excess > 0, excess):
            words = f"meets {key} = {values[leg]:.3g} (limit {bound:.3g})"
            if key == LIMIT_PROBABILITY:
                words = f"breaks a limit in {values[leg]:.0%} of the members (limit {bound:.0%})"
            elif bound == 0 and sign == 1:
                words = f"breaks the limit {key}"
            yield _breach(key, words, legs, leg, fractions[leg], values[leg], bound)


def zone_breaches(sailed: Sailed) -> Iterator[Breach]:
    for zone in (zone for zone in sailed.costing.zones if not zone.charge):
        spans = sailed.legs.inside(zone)
        entered = spans[..., 1] > spans[..., 0]
        for leg in _worst_of_each_run(entered.sum(axis=1) > 0):
            fraction = spans[leg, np.argmax(entered[leg]), 0]
            yield _breach(zone.name, f"enters the zone {zone.name}", sailed.legs, leg, fraction)


def window_breaches(legs: Legs, windows: Windows) -> Iterator[Breach]:
    assert legs.in_port is not None
    first, last = int(np.argmin(legs.in_port)), len(legs) - 1
    checks = [(ARRIVAL, "arrives", legs.arrive[last], windows.arrival, last, 1.0)]
    if windows.depart_by > windows.depart:
        window = (windows.depart, windows.depart_by)
        checks.append((DEPARTURE, "leaves", legs.depart[first], window, first, 0.0))
    for cause, verb, time, (opens, closes), leg, fraction in checks:
        hours = max(opens - time, time - closes) / HOUR
        if hours > 0:
            words = f"{verb} {hours:.1f} h {'early' if time < opens else 'late'}"
            yield _breach(cause, words, legs, leg, fraction, hours, 0.0)


def _worst_of_each_run(broken: Bools, badness: Floats | None = None) -> list[int]:
    """The worst leg in each run of broken ones; without ``badness``, the first."""
    legs = np.flatnonzero(broken)
    runs = [run for run in np.split(legs, np.flatnonzero(np.diff(legs) > 1) + 1) if len(run)]
    return [int(run[0 if badness is None else np.argmax(badness[run])]) for run in runs]


def _breach(
    cause: str,
    words: str,
    legs: Legs,
    leg: int,
    fraction: float,
    value: float | None = None,
    limit: float | None = None,
) -> Breach:
    (lat, lon), time = legs.point(leg, fraction)
    size = None if value is None else float(value)
    return Breach(cause, to_datetime(round(time)), lat, lon, size, limit, words)
