"""Wu's dynamic programme: one label a waypoint, stage by stage, and then fewer waypoints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from seaweigh.costing.compliance import in_obstacles, in_open_water
from seaweigh.costing.evaluation import evaluate
from seaweigh.errors import NoRouteError
from seaweigh.heuristics.baselines import lone_front, steady_load, timed_track
from seaweigh.heuristics.open_sea import OpenSea, measuring
from seaweigh.models.pareto.front import Front
from seaweigh.planning.scenario import Scenario
from seaweigh.tracks.track import Track
from seaweigh.weighting.weights import checked_amounts


def stagewise(
    scenario: Scenario,
    criteria: Sequence[str],
    prices: Mapping[str, float] | None = None,
    engine_kn: float | None = None,
    straighten: bool = True,
) -> Front:
    """Wu et al. (2013), section 3.2, on the scenario's lattice and by default at its prices.

    The engine stays at one setting, by default the service speed. Only the cheapest arrival at a
    waypoint goes on, although a dearer one might meet better weather: that is why it is not exact.
    """
    prices = checked_amounts(scenario.resolve_prices() if prices is None else prices, "price")
    sea = OpenSea.of(*measuring(scenario, list(dict.fromkeys([*criteria, *prices]))))
    for criterion in sea.criteria(list(prices)):
        criterion.require_weighable()
    particulars = getattr(sea.voyage.vessel, "particulars", None)
    if engine_kn is None and particulars and not sea.voyage.vessel.drive.fixed:
        engine_kn = particulars.service_speed_kn
    load = steady_load(sea, engine_kn)
    track = _cheapest(sea, prices, load)
    if straighten:
        track = _straightened(sea, track, prices, load)
    return lone_front(sea, track, criteria, "wu")


def _cheapest(sea: OpenSea, prices: Mapping[str, float], load: float) -> Track:
    lanes = len(sea.stages[0].near)
    cost, time = np.full((2, lanes), np.inf)
    cost[lanes // 2], time[lanes // 2] = 0, sea.windows.depart
    taken = []
    for number, stage in enumerate(sea.stages, 1):
        shut = in_obstacles(sea.costing, stage.lines.start, stage.lines.end)
        open_ = stage.at_sea & ~np.logical_or.reduceat(shut, stage.first_piece)
        leg = np.flatnonzero(open_ & np.isfinite(cost[stage.from_lane]))
        depart = time[stage.from_lane[leg]]
        arrive = sea.arrivals(stage, leg, depart, load)
        leg_costs = sea.costs(stage, leg, depart, arrive)
        total = cost[stage.from_lane[leg]] + sea.priced(leg_costs, prices)
        opens, closes = sea.windows.arrival
        kept = np.isfinite(total) & (arrive <= closes)
        if stage is sea.stages[-1]:
            kept &= arrive >= opens
        if not kept.any():
            raise NoRouteError(
                f"no route found: at one engine setting, the dynamic programme is stopped on stage "
                f"{number} of {len(sea.stages)}; try another engine_kn, or an exact method"
            )
        order = np.flatnonzero(kept)[np.argsort(total[kept], kind="stable")]
        reached, first = np.unique(stage.to_lane[leg[order]], return_index=True)
        best = order[first]
        cost, time, by = np.full(lanes, np.inf), np.full(lanes, np.inf), np.zeros(lanes, dtype=int)
        cost[reached], time[reached], by[reached] = total[best], arrive[best], leg[best]
        taken.append((stage, by, time))

    lane, way = lanes // 2, []
    for stage, by, time in reversed(taken):
        way.append((stage, by[[lane]], time[[lane]]))
        lane = stage.from_lane[by[lane]]
    points, seconds = [sea.ports[:1]], [np.array([sea.windows.depart])]
    for stage, leg, arrive in reversed(way):
        legs, _ = stage.timed(leg, seconds[-1][-1:], arrive)
        points.append(legs.lines.end[legs.line])
        seconds.append(legs.arrive)
    return timed_track(np.vstack(points), np.concatenate(seconds))


def _straightened(sea: OpenSea, track: Track, prices: Mapping[str, float], load: float) -> Track:
    """From each waypoint in turn, go straight to the furthest that costs no more.

    A short cut changes every later time, so the whole route is sailed again to judge it.
    """
    cost = sum(
        price * evaluate(track, sea.voyage.at_any_time()).totals[name]
        for name, price in prices.items()
    )
    at = 0
    while at < len(track) - 2:
        points = track.points
        is_port = (np.abs(points[:, None] - sea.ports).max(axis=2) < 1e-5).any(axis=1)
        waits = (points[1:] == points[:-1]).all(axis=1)
        pinned = is_port | np.append(waits, False) | np.append(False, waits)
        ends = np.arange(at + 2, at + 2 + np.argmax(pinned[at + 1 :]))
        ends = ends[
            in_open_water(sea.costing, points[np.full_like(ends, at)], points[ends], points)
        ]
        ways = [np.vstack([points[: at + 1], points[end:]]) for end in ends]
        if ways:
            leg_starts = np.vstack([way[:-1] for way in ways])
            leg_ends = np.vstack([way[1:] for way in ways])
            stage = sea.legs(leg_starts, leg_ends)
            counts = np.array([len(way) - 1 for way in ways])
            sailed = sea.sail(stage, counts, np.full(counts.sum(), load), np.zeros(len(ways)))
            costs = sea.priced(sailed.totals, prices)
            no_dearer = np.flatnonzero((sailed.faults == 0) & (costs <= cost))
            if len(no_dearer):
                best = no_dearer[-1]
                track = timed_track(ways[best], sailed.times[best, : counts[best] + 1])
                cost = costs[best]
        at += 1
    return track
