"""Sailing a route that is given: at some engine settings, or at the speeds that cost least."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from seaweigh.arrays import Floats, expand
from seaweigh.costing.costing import Costing
from seaweigh.costing.limits import Limits
from seaweigh.costing.logs import Logs, positions_at, with_load
from seaweigh.costing.voyage import Voyage
from seaweigh.errors import InputError, NoRouteError, checked_number
from seaweigh.geo.geodesy import along_nmi, distance_nmi
from seaweigh.geo.positions import Position
from seaweigh.geo.times import HOUR
from seaweigh.lattice.build import Builder
from seaweigh.lattice.chart import chart_of
from seaweigh.lattice.guide import Guide
from seaweigh.lattice.layout import base_route_along
from seaweigh.lattice.schedule import Schedule
from seaweigh.lattice.size import Size
from seaweigh.lattice.ways import Layout
from seaweigh.models.best import best_route
from seaweigh.models.constrained.route import constrained_route
from seaweigh.network.route import Route
from seaweigh.planning.vetting import Solve
from seaweigh.sea.causes import DEEP_WATER, OFFING, SEASONAL_ICE, TRAFFIC
from seaweigh.tracks.track import Track, unchecked_track

# A setting is met when no leg's load is further off than this share.
_MET, _MOST_ROUNDS = 1e-3, 20
# She may change speed at each waypoint and this often between, but no more than so many times.
_LONGEST_STAGE_NMI, _MOST_STAGES = 120.0, 24
# The first search has so many slots to a stage's time; the last, this many.
_FIRST_SLOTS, _LAST_SLOTS = 24, 600
_SETTLED = 1e-5


def along(voyage: Voyage, points: Floats) -> Voyage:
    """The same voyage, between the ends of a route that need not be its own."""
    start, end = (Position(*points[at].tolist()) for at in (0, -1))
    return replace(voyage, start=start, end=end, via=(), steady_kn=None)


def at_settings(track: Track, voyage: Voyage, settings: float | Sequence[float]) -> Track:
    """A track's way from the voyage's departure, at one setting or at one for each of its legs."""
    given = [checked_number("engine_kn", each) for each in np.ravel(settings).tolist()]
    if len(given) not in (1, len(track) - 1):
        raise InputError(f"give one engine_kn, or one for each of its {len(track) - 1} legs")
    engine_kn = np.broadcast_to(given, len(track) - 1)
    drive, points = voyage.vessel.drive, track.points
    least, loads = drive.least * drive.top_kn, engine_kn / drive.top_kn
    if not ((engine_kn >= least * (1 - _MET)) & (loads <= 1 + _MET)).all():
        raise InputError(
            f"engine_kn is {engine_kn[np.argmax((engine_kn < least) | (loads > 1))]:g}; give from "
            f"{least:.3g} to {drive.top_kn:.3g}, which is this vessel's range"
        )
    costing = with_load(along(voyage, points).costing, [])
    way = _way_of(points, costing)
    middles = (along_nmi(way)[:-1] + along_nmi(way)[1:]) / 2
    knots = engine_kn[np.searchsorted(along_nmi(points), middles).clip(1, len(points) - 1) - 1]
    lines = costing.lines(way[:-1], way[1:])
    seconds = lines.nmi / knots * HOUR
    if lines.set_s is not None:
        seconds = np.where(lines.set_s > 0, lines.set_s, seconds)
    times = voyage.windows.depart + np.append(0, np.cumsum(seconds))
    log = Logs(way[None], times[None]).hourly()
    leg = np.searchsorted(times, log.seconds[0, 1:] - 1e-3).clip(1, len(knots)) - 1
    return timed(at_loads(log, costing, knots[leg] / drive.top_kn), track.name)


def at_loads(log: Logs, costing: Costing, loads: Floats) -> Logs:
    """``Logs.at_loads``, until its times settle. Each leg's delay moves all the later ones."""
    for _ in range(_MOST_ROUNDS):
        before, log = np.diff(log.seconds), log.at_loads(costing, loads.clip(1e-9))
        if np.abs(np.diff(log.seconds) / before - 1).max() < _MET:
            break
    return log


def timed(log: Logs, name: str) -> Track:
    """One log as a track, on whole seconds."""
    seconds, first = np.unique(log.seconds[0].round(), return_index=True)
    return unchecked_track(seconds, log.points[0, first], name)


def best_speeds(
    track: Track,
    voyage: Voyage,
    prices: Mapping[str, float],
    at_most: Mapping[str, float] | None = None,
) -> Track:
    """A track's way at the cheapest times. They keep the limits, unless no times on it can."""
    voyage = along(voyage, track.points)
    try:
        route = _cheapest(track, voyage, prices, at_most or {})
    except NoRouteError:
        if at_most is not None:
            raise
        route = _cheapest(track, without_limits(voyage), prices, {})
    assert route.track is not None
    return unchecked_track(route.track.seconds, route.track.points, track.name)


def without_limits(voyage: Voyage) -> Voyage:
    """The same voyage, in which only land and her engine bind."""
    lifted = dict.fromkeys((OFFING, DEEP_WATER, TRAFFIC, SEASONAL_ICE), False)
    return replace(
        voyage,
        limits=Limits(defaults=False, custom=(), **lifted),
        zones=[zone for zone in voyage.zones if zone.charge],
        hazards=[each for each in voyage.hazards if not each.stand_off_nmi],
        depth=None,
    )


def _way_of(points: Floats, costing: Costing) -> Floats:
    """Without the track's own stops, but with the canals' waits."""
    moved = np.append(True, distance_nmi(points[:-1], points[1:]) > 0)
    if moved.sum() < 2:
        raise InputError("the track goes nowhere; give one with two places or more")
    return costing.waterways.with_waits(costing.waterways.with_edges(points[moved]))


def _cheapest(
    track: Track, voyage: Voyage, prices: Mapping[str, float], at_most: Mapping[str, float]
) -> Route:
    """Over every slot of a lattice with one lane, and then in ever finer corridors of time."""
    guide, costing = _guide(track), voyage.costing
    stages, nmi = len(guide.rows) - 1, float(along_nmi(guide.points)[-1])
    size = Size(stages, lanes=1, width_nmi=0, fan=1, slots=_FIRST_SLOTS)
    schedule = Schedule.of(costing, nmi, size, voyage.lattice.slowest_kn)
    builder, way = Builder(voyage, guide.points, schedule), guide.corridor(size, costing)
    layout = Layout(
        base_route_along(guide.points, guide.vias, costing.waterways.mask), size, way, schedule
    )
    solve: Solve = partial(best_route, prices=prices)
    if at_most:
        solve = partial(constrained_route, prices=prices, at_most=at_most)
    best = solve(builder.network([builder.lattice(layout, 0, None)]))
    slot = schedule.slot // 2
    while slot >= max(schedule.slot * _FIRST_SLOTS // _LAST_SLOTS, 1):
        before = best
        with suppress(NoRouteError):
            near = chart_of(best).guide(np.array(best.nodes))
            found = solve(builder.network([builder.corridor(near, way, slot, prices)]))
            best = min(best, found, key=lambda each: each.cost)
        if best.cost >= before.cost * (1 - _SETTLED):
            slot //= 2
    return best


def _guide(track: Track) -> Guide:
    """Its points, with a row wherever she may change speed. The times mean nothing."""
    points = track.points[np.append(True, np.diff(along_nmi(track.points)) > 0)]
    marks = along_nmi(points)
    counts = np.ceil(np.diff(marks) / _LONGEST_STAGE_NMI).astype(np.int64)
    leg, part = expand(counts)
    cuts = np.append(marks[leg] + np.diff(marks)[leg] * part / counts[leg], marks[-1])
    rows, least = [0], marks[-1] / _MOST_STAGES
    for at, cut in enumerate(cuts):
        if cut - cuts[rows[-1]] >= least and marks[-1] - cut >= least / 2:
            rows.append(at)
    points = positions_at(marks, points, cuts)
    return Guide(points, cuts, cuts, np.array([*rows, len(cuts) - 1]), np.empty((0, 2)))
