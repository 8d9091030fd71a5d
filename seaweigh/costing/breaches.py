"""Where a track breaks each kind of limit, and in what words that is told."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.costing.compliance import Logged, broken_limits, shape_limits
from seaweigh.costing.costing import Worst
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.costing.sounded import Sounded
from seaweigh.costing.voyage import Windows
from seaweigh.geo.channels import barrier
from seaweigh.geo.geodesy import walk
from seaweigh.geo.positions import Position
from seaweigh.geo.room_kernels import CONTRARY
from seaweigh.geo.times import HOUR, short_time, to_datetime
from seaweigh.sea.causes import (
    ARRIVAL,
    DEPARTURE,
    ENGINE_MIN,
    LAND,
    LIMIT_PROBABILITY,
    TRAFFIC,
)
from seaweigh.sea.frozen import Frozen
from seaweigh.sea.hazards import StandOff
from seaweigh.sea.obstacles import Barred
from seaweigh.sea.pilotage import Pilotage

_CONTRARY_NMI = 2.0

# For each limit in force, its bound under "limit" and the worst value met under "worst".
Record = dict[str, dict[str, float | None]]


@dataclass(frozen=True)
class Breach:
    """An unbroken stretch of legs that break one limit, at its worst point or where it begins.

    Parameters
    ----------
    cause : str
        One of the causes that remove arcs: a key of ``[limits]``, the name of a zone or of your
        own constraint or hazards, ``limit_probability``,
        ``land``, ``traffic_separation``, ``seasonal_ice``, ``shallow_passage``, ``shut_passage``,
        ``engine_max`` (``polar`` under sail), ``engine_min``, ``arrival_window`` or
        ``departure_window``.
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
    lasts : (datetime, datetime), optional
        From the start of the first leg that breaks the limit to the end of the last.
    """

    cause: str
    time: datetime
    lat: float
    lon: float
    value: float | None
    limit: float | None
    words: str
    lasts: tuple[datetime, datetime] | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return (
            f"{self.words} at {Position(self.lat, self.lon)}, {short_time(self.time.timestamp())}"
        )


def groundings(legs: Legs, pilotage: Pilotage) -> Iterator[Breach]:
    for leg, run in _worst_of_each_run(~np.isnan(pilotage.grounding)):
        yield _breach(
            LAND, "crosses land", legs, leg, run, legs.time_share(leg, pilotage.grounding[leg])
        )


def passage_breaches(sailed: Sailed) -> Iterator[Breach]:
    start, end = sailed.legs.lines.start, sailed.legs.lines.end
    for barred in (each for each in sailed.costing.obstacles if isinstance(each, Barred)):
        if not barrier(barred.passages).touched_by(start, end).any():
            continue
        for key in barred.passages:
            cells, words = barrier((key,)), f"enters {sailed.costing.waterways.why_closed(key)},"
            for leg, run in _worst_of_each_run(cells.touched_by(start, end)):
                points = np.column_stack(walk(start[[leg]], end[[leg]], 0.05)[:2])
                touches = cells.touched_by(points[:-1], points[1:])
                fraction = sailed.legs.time_share(leg, int(np.argmax(touches)) / len(touches))
                yield _breach(barred.key, words, sailed.legs, leg, run, fraction)


def ice_breaches(sailed: Sailed) -> Iterator[Breach]:
    """Where she enters waters that freeze, in their season."""
    legs = sailed.legs
    for frozen in (each for each in sailed.costing.obstacles if isinstance(each, Frozen)):
        values, ways = frozen.worst(legs.lines.start, legs.lines.end)
        for leg, run in _worst_of_each_run(values < frozen.least):
            fraction = legs.time_share(leg, ways[leg])
            words = f"enters {frozen.nearest(legs.point(leg, fraction)[0])},"
            yield _breach(frozen.key, words, legs, leg, run, fraction)


def traffic_breaches(legs: Legs, sounded: Sounded) -> Iterator[Breach]:
    """Where she runs against a lane or along a separation zone, beyond joining one."""
    for run in sounded.runs(sounded.room.conduct == CONTRARY):
        if (nmi := sounded.nmi[run].sum()) >= _CONTRARY_NMI:
            leg, words = (
                int(sounded.leg[run[0]]),
                "against a traffic lane or along a separation zone",
            )
            fraction = legs.time_share(leg, sounded.fraction[run[0]])
            breach = _breach(
                TRAFFIC, f"runs {nmi:.0f} nmi {words}", legs, leg, sounded.leg[run], fraction
            )
            first, last = (to_datetime(round(sounded.time[at])) for at in run[[0, -1]])
            yield replace(breach, lasts=(first, last))


def limit_breaches(sailed: Sailed, standard: Logged, record: Record) -> Iterator[Breach]:
    """Those that ``broken_limits`` finds. Each limit's bound and worst value go in ``record``."""
    tested, legs = broken_limits(sailed, standard), sailed.legs
    for cause in (sailed.costing.vessel.drive.too_fast, ENGINE_MIN):
        if cause in tested.broken:
            yield from _of_drive(sailed, cause, tested.broken[cause])
    for limit in standard.limits:
        sign, broken = 1 if limit.at_least is None else -1, tested.broken[limit.name]
        yield from _of_limit(
            limit.name, limit.bound, sign, sailed.worst(limit), broken, legs, record
        )
    if tested.share is not None:
        most, broken = sailed.costing.limit_probability, tested.broken[LIMIT_PROBABILITY]
        worst = Worst(tested.share.round(9), np.full(len(legs), 0.5))
        yield from _of_limit(LIMIT_PROBABILITY, most, 1, worst, broken, legs, record)
    for zone in (zone for zone in legs.lines.spans if not zone.charge):
        spans = legs.inside(zone)
        for leg, run in _worst_of_each_run(tested.broken[zone.name]):
            fraction = spans[leg, np.argmax(spans[leg, :, 1] > spans[leg, :, 0]), 0]
            yield _breach(zone.name, f"enters the zone {zone.name}", legs, leg, run, fraction)


def shape_breaches(sailed: Sailed, record: Record) -> Iterator[Breach]:
    """As ``limit_breaches``, for those of ``shape_limits``."""
    hazards = {each.key for each in sailed.costing.obstacles if isinstance(each, StandOff)}
    for met in shape_limits(sailed):
        for each in _of_limit(met.cause, met.bound, -1, met.least, met.broken, sailed.legs, record):
            words = f"passes {each.value:.2f} nmi from {each.cause} (stand-off {each.limit:g})"
            yield replace(each, words=words) if each.cause in hazards else each


def _of_drive(sailed: Sailed, cause: str, broken: Bools) -> Iterator[Breach]:
    drive, load, slow = sailed.costing.vessel.drive, sailed.load, cause == ENGINE_MIN
    for leg, run in _worst_of_each_run(broken, -load if slow else load):
        value, limit = load[leg] * drive.top_kn, (drive.least if slow else 1.0) * drive.top_kn
        end = "her lowest is" if slow else "limit"
        words = f"needs the engine set for {value:.1f} kn ({end} {limit:g})"
        if drive.under_sail:
            value, limit = load[leg], 1.0
            words = f"sails {value:.3g} times as fast as the polar allows"
        yield _breach(cause, words, sailed.legs, leg, run, 0.5, value, limit)


def _of_limit(
    key: str, bound: float, sign: int, worst: Worst, broken: Bools, legs: Legs, record: Record
) -> Iterator[Breach]:
    """``sign`` is 1 if the bound is an upper one, and else −1."""
    values, fractions = worst
    met = float(values[np.argmax(sign * values)])
    record[key] = {"limit": bound, "worst": met if np.isfinite(met) else None}
    for leg, run in _worst_of_each_run(broken, sign * values):
        words = f"meets {key} = {values[leg]:.3g} (limit {bound:.3g})"
        if key == LIMIT_PROBABILITY:
            words = f"breaks a limit in {values[leg]:.0%} of the members (limit {bound:.0%})"
        elif bound == 0 and sign == 1:
            words = f"breaks the limit {key}"
        yield _breach(key, words, legs, leg, run, fractions[leg], values[leg], bound)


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
            yield _breach(cause, words, legs, leg, np.array([leg]), fraction, hours, 0.0)


def _worst_of_each_run(broken: Bools, badness: Floats | None = None) -> list[tuple[int, Ints]]:
    """Each run of broken legs, after its worst one; without ``badness``, its first."""
    legs = np.flatnonzero(broken)
    runs = [run for run in np.split(legs, np.flatnonzero(np.diff(legs) > 1) + 1) if len(run)]
    return [(int(run[0 if badness is None else np.argmax(badness[run])]), run) for run in runs]


def _breach(
    cause: str,
    words: str,
    legs: Legs,
    leg: int,
    run: Ints,
    fraction: float,
    value: float | None = None,
    limit: float | None = None,
) -> Breach:
    (lat, lon), time = legs.point(leg, fraction)
    lasts = to_datetime(legs.depart[run[0]]), to_datetime(legs.arrive[run[-1]])
    size = None if value is None else float(value)
    return Breach(cause, to_datetime(round(time)), lat, lon, size, limit, words, lasts)
