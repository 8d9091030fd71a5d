"""Time expansion of a corridor: only the times near those of the route that guides it.

This is discrete differential dynamic programming (Heidari et al. 1971). Where the route runs at
an end of her range, a time rounded to a slot would lose more than a narrow corridor can gain. There
each lane's slots are set by the exact passage at that load from the cheapest node behind.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, distinct, expand
from seaweigh.errors import NoRouteError
from seaweigh.geo.times import HOUR
from seaweigh.voyage.builder.arcs import try_arcs
from seaweigh.voyage.builder.assembly import Arcs, Expansion, Row, assemble
from seaweigh.voyage.builder.expansion import look_back
from seaweigh.voyage.builder.guide import Guide
from seaweigh.voyage.builder.schedule import Schedule, Windows
from seaweigh.voyage.builder.stage import Stage
from seaweigh.voyage.builder.waiting import add_waits

# Slots each side of the guide's time at a row, and of its time on a leg.
SLOTS, _SPEEDS = 8, 2
_FIXED_SLOTS = 3


@dataclass(frozen=True, eq=False)
class _Step:
    """One stage of a corridor, with the cheapest cost of reaching each node of the ``row`` behind.

    The guide takes ``seconds`` over it, and arrives at ``time``. ``top_load`` is the end of her
    range that it runs at, if any.
    """

    stage: Stage
    usable: Ints
    row: Row
    cost: Floats
    seconds: float
    time: float
    top_load: float | None


def expand_corridor(
    guide: Guide,
    stages: list[Stage],
    schedule: Schedule,
    windows: Windows,
    heave_to_h: float,
    prices: Floats,
) -> Expansion:
    """The nodes near a guide that lie on some route. ``prices`` has one for each criterion."""
    costing, reach = schedule.costing, SLOTS * schedule.slot
    arrive, leave = guide.arrive[guide.rows], guide.leave[guide.rows]
    barred, latest = look_back(stages, schedule, windows)
    top_loads = _ends_of_range(guide, schedule, arrive[1:] - leave[:-1])
    ends = list(filter(math.isfinite, windows.arrival))
    lanes, horizon = len(stages[0].near), max(windows.depart_by, windows.depart)
    row = Row(np.array([lanes // 2]), np.array([windows.depart]))
    cost: Floats = np.zeros(1)
    rows, within, across = [], [], list[Arcs]()
    for number in range(len(stages) + 1):
        may_wait = number == 0 or leave[number] > arrive[number]
        until = min(horizon, leave[number] + reach) if may_wait else -np.inf
        waypoints = stages[number - 1].far if number else stages[0].near
        first, exactly = np.full(lanes, leave[number] - reach), [horizon, *ends]
        row, waits, moved = add_waits(
            schedule, Counter(), row, waypoints, first, until, exactly, in_port=number == 0
        )
        cost = _after_waiting(cost, moved, waits, prices, len(row.time))
        if across:
            across[-1] = Arcs(across[-1].tail, moved[across[-1].head], across[-1].costs)
        rows.append(row)
        within.append(waits)
        if number == len(stages):
            break
        stage = stages[number]
        usable = np.flatnonzero((barred[number] == "") & np.isin(stage.from_lane, row.lane))
        seconds, time = arrive[number + 1] - leave[number], arrive[number + 1]
        # Of the nodes that wait, only those near the guide's departure go on.
        leaving = np.where(row.time >= leave[number] - reach, cost, np.inf) if may_wait else cost
        step = _Step(stage, usable, row, leaving, seconds, time, top_loads[number])
        exactly = ends if stage is stages[-1] else []
        arcs, row = _cross(step, schedule, prices, latest[number], exactly)
        reached = np.full(len(row.time), np.inf)
        np.minimum.at(reached, arcs.head, cost[arcs.tail] + arcs.costs @ prices)
        across.append(arcs)
        cost = reached
        horizon += (
            stage.seconds(schedule.slowest_kn)[stage.main] + (number == 0) * heave_to_h * HOUR
        )
    in_time: Bools = (row.time >= windows.arrival[0]) & (row.time <= windows.arrival[1])
    if not in_time.any():
        raise NoRouteError("no route: nothing in the corridor arrives in time")
    return assemble(rows, within, across, in_time, costing.criteria)[0]


def _ends_of_range(guide: Guide, schedule: Schedule, seconds: Floats) -> list[float | None]:
    """For each stage, the top or the least load, if the speeds tried there would reach it."""
    drive = schedule.costing.vessel.drive
    if drive.fixed:
        return [1.0] * len(seconds)
    least, most = guide.loads(schedule.costing)
    share = schedule.slot / seconds
    above, below = 1 / most - 1, 1 - drive.least / np.maximum(least, 1e-9)
    return [
        None if min(up, down) > near else 1.0 if up < down else drive.least
        for up, down, near in zip(above, below, share, strict=True)
    ]


def _after_waiting(cost: Floats, moved: Ints, waits: Arcs, prices: Floats, size: int) -> Floats:
    after = np.full(size, np.inf)
    after[moved] = cost
    for tail, head, more in zip(waits.tail, waits.head, waits.costs @ prices, strict=True):
        after[head] = min(after[head], after[tail] + more)
    return after


def _anchors(step: _Step, schedule: Schedule, prices: Floats) -> tuple[Floats, Floats]:
    """A time in each lane beyond, through which its slots pass; and the seconds for each leg."""
    stage, row, leg = step.stage, step.row, step.usable
    seconds = step.seconds * stage.nmi / stage.nmi[stage.main]
    anchor = np.full(len(stage.far), step.time)
    if step.top_load is None:
        return anchor, seconds
    order = np.lexsort((step.cost, row.lane))
    tail = order[np.searchsorted(row.lane[order], stage.from_lane[leg])]
    leave = row.time[tail]
    arrive = schedule.first_slot(stage, leg, leave, leave, 1, seconds[leg], step.top_load)
    if step.top_load < 1:  # a second sooner, she is just above her least
        arrive = np.maximum(arrive - 1, leave + stage.least_s[leg])
    if not schedule.costing.vessel.drive.fixed:
        # A storm that catches her at that load can make the passage too long for the corridor.
        arrive[arrive - leave > step.seconds + 2 * SLOTS * schedule.slot] = np.inf
    able = np.flatnonzero(np.isfinite(arrive))
    if not len(able):
        return anchor, seconds
    seconds[leg[able]] = (arrive - leave)[able]
    tried = try_arcs(schedule.costing, *stage.timed(leg[able], leave[able], arrive[able]))
    total = np.full(len(able), np.inf)
    total[tried.kept] = step.cost[tail[able[tried.kept]]] + tried.costs @ prices
    order = able[np.lexsort((arrive[able], total))]
    lane, cheapest = np.unique(stage.to_lane[leg[order]], return_index=True)
    anchor[lane] = arrive[order[cheapest]]
    return anchor, seconds


def _cross(
    step: _Step, schedule: Schedule, prices: Floats, latest: Floats, exactly: list[float]
) -> tuple[Arcs, Row]:
    """The arcs of one stage that keep the limits, and the row that they reach."""
    stage, row, slot = step.stage, step.row, schedule.slot
    if not len(step.usable):
        raise NoRouteError("no route: the corridor is closed")
    anchor, seconds = _anchors(step, schedule, prices)
    lanes, nodes = stage.from_lane[step.usable], np.flatnonzero(np.isfinite(step.cost))
    first, last = (np.searchsorted(lanes, row.lane[nodes], side) for side in ("left", "right"))
    owner, place = expand(last - first)
    tail, leg = nodes[owner], step.usable[first[owner] + place]
    leave, origin = row.time[tail], anchor[stage.to_lane[leg]]
    if schedule.costing.vessel.drive.fixed:
        near = np.abs(leave + seconds[leg] - origin) <= (_FIXED_SLOTS + 1) * slot
        tail, leg, leave, origin = tail[near], leg[near], leave[near], origin[near]
        origin = origin - _FIXED_SLOTS * slot
        arrive = schedule.first_slot(stage, leg, leave, origin, slot, seconds[leg])
        wanted = arrive <= origin + 2 * _FIXED_SLOTS * slot
    else:
        usual = origin + np.round((leave + seconds[leg] - origin) / slot) * slot
        slots = usual[:, None] + slot * np.arange(-_SPEEDS, _SPEEDS + 1)
        # The guide's own time is tried too, so that the corridor holds the route itself.
        more = np.tile(np.unique([step.time, *exactly]), (len(leg), 1))
        near = np.abs(more - usual[:, None]) < (_SPEEDS + 1) * slot
        fits = near & ((more - origin[:, None]) % slot > 0)
        fits &= np.isin(more, exactly) | (stage.to_lane[leg] == len(anchor) // 2)[:, None]
        fits |= ~near & (more == step.time) & (leg == stage.main)[:, None]
        times = np.hstack([slots, np.where(fits, more, np.inf)])
        tail, leg, leave = (np.repeat(each, times.shape[1]) for each in (tail, leg, leave))
        arrive = times.ravel()
        slowest = np.maximum(stage.seconds(schedule.slowest_kn), seconds + slot)
        wanted = np.abs(arrive - step.time) <= SLOTS * slot
        wanted &= arrive >= leave + stage.seconds(schedule.fastest_kn)[leg]
        wanted &= arrive <= leave + slowest[leg]
    wanted &= arrive <= latest[stage.to_lane[leg]]
    tail, leg, arrive = tail[wanted], leg[wanted], arrive[wanted]
    tried = try_arcs(schedule.costing, *stage.timed(leg, row.time[tail], arrive))
    if not tried.kept.any():
        raise NoRouteError("no route: the corridor is closed")
    tail, leg, arrive = tail[tried.kept], leg[tried.kept], arrive[tried.kept]
    soonest, span = arrive.min(), int(np.ptp(arrive)) + 1
    key = stage.to_lane[leg] * span + (arrive - soonest).astype(np.int64)
    keys = distinct(key)
    arcs = Arcs(tail.astype(np.int32), np.searchsorted(keys, key), tried.costs)
    return arcs, Row(keys // span, soonest + keys % span)
