"""Time expansion: from a lattice of legs to a network whose nodes are (waypoint, slot).

An arc chooses its arrival slot. Its speed follows, and so does the engine setting that holds this
speed in the weather met; rounding the arrival of a chosen speed would let a solver harvest the
rounding.
"""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, expand
from seaweigh.errors import InputError
from seaweigh.network.evaluation import ENGINE_MAX, ENGINE_MIN, LAND
from seaweigh.network.lattice import Stage
from seaweigh.network.legs import Sailing
from seaweigh.network.removals import CAUSES, DEAD_END, NO_WEATHER, closed_way, tally
from seaweigh.network.schedule import Schedule, outside_engine_range
from seaweigh.sea.positions import Position
from seaweigh.vessel.criteria import SHIP_CRITERIA

Progress = Callable[[int, int], object]

_KEPT = -1
# Arcs are costed in batches that stay in the processor's cache, however fine the weather.
_SAMPLES_PER_BATCH = 40_000
_ARCS_TO_EXPLAIN = 2_000


@dataclass(frozen=True, eq=False)
class Row:
    """The nodes of one row of waypoints, sorted by lane and then slot."""

    lane: Ints
    slot: Ints
    time: Floats


@dataclass(frozen=True, eq=False)
class Arcs:
    """The arcs of one stage; tails and heads count within their own rows."""

    tail: Ints
    head: Ints
    costs: Floats


@dataclass(frozen=True, eq=False)
class Expansion:
    """Arcs sorted by tail, each node's lane and time, and the removals by cause.

    Node 0 is the departure. The last node is the sink, which every arrival joins at no cost.
    """

    tail: Ints
    head: Ints
    costs: Floats
    lane: Ints
    time: Floats
    removed: dict[str, int]


def expand_in_time(
    stages: Sequence[Stage],
    lanes: int,
    sailing: Sailing,
    schedule: Schedule,
    depart: float,
    progress: Progress | None,
) -> Expansion:
    """Build the nodes that can be reached from the departure, and keep those that reach the end."""
    earliest = np.where(np.arange(lanes) == lanes // 2, depart, np.inf)
    rows = [Row(np.array([lanes // 2]), np.array([0]), np.array([depart]))]
    arcs: list[Arcs] = []
    removed: Counter[str] = Counter()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        for stage, barred in zip(stages, _bar_legs(stages, lanes, sailing, depart), strict=True):
            row = rows[-1]
            here = _count_barred(stage, barred, row, schedule)
            usable = np.flatnonzero((barred == _KEPT) & np.isfinite(earliest[stage.from_lane]))
            near, earliest = earliest, schedule.earliest(sailing, stage, usable, earliest)
            tail, leg, slot = _candidates(
                stage, row, *schedule.shifts(stage, usable, near, earliest)
            )
            lane = stage.to_lane[leg]
            leave, arrive = row.time[tail], earliest[lane] + slot * schedule.slot

            size = _batch_size(sailing, stage, schedule)
            batches = [slice(at, at + size) for at in range(0, len(leg), size)]
            costs, cause = np.empty((len(leg), len(SHIP_CRITERIA))), np.full(len(leg), _KEPT)
            cost_batch = partial(_cost, sailing, stage, (leg, leave, arrive), costs, cause)
            list(pool.map(cost_batch, batches))

            counts = np.bincount(cause[cause != _KEPT], minlength=len(CAUSES))
            here.update(dict(zip(CAUSES, counts.tolist(), strict=True)))
            removed.update(here)
            kept = np.flatnonzero(cause == _KEPT)
            if not len(kept):
                some = slice(None, None, len(leg) // _ARCS_TO_EXPLAIN + 1)
                tried = stage.timed(leg[some], leave[some], arrive[some])
                where = _where(stage, lanes, len(rows), len(stages))
                raise closed_way(sailing, where, tried, here, removed)

            kept = kept[np.argsort(tail[kept], kind="stable")]
            span = int(slot[kept].max()) + 1
            nodes, head = np.unique(lane[kept] * span + slot[kept], return_inverse=True)
            lane, slot = np.divmod(nodes, span)
            rows.append(Row(lane, slot, earliest[lane] + slot * schedule.slot))
            arcs.append(Arcs(tail[kept].astype(np.int32), head.astype(np.int32), costs[kept]))
            if progress:
                progress(len(arcs), len(stages))
    return _assemble(rows, arcs, removed)


def require_room(stages: int, lanes: int, fan: int, speeds: float, max_arcs: int) -> None:
    """Refuse a lattice that would outgrow ``max_arcs``, before anything is allocated."""
    legs = lanes * min(2 * fan + 1, lanes)
    # Each stage adds a leg's range of durations to the slots in use; the ends taper.
    estimate = 0.6 * legs * speeds * (stages + speeds * stages * (stages - 1) / 2)
    if estimate > max_arcs:
        raise InputError(
            f"this lattice would have about {estimate:.2g} arcs, over max_arcs = {max_arcs:,}; "
            "in [lattice], lower stages, slots, lanes or fan, or raise max_arcs"
        )


def _bar_legs(stages: Sequence[Stage], lanes: int, sailing: Sailing, depart: float) -> list[Ints]:
    """The cause, if any, that closes each leg at all times."""
    barred: list[Ints] = []
    leads_on: Bools = np.ones(lanes, dtype=bool)
    for stage in reversed(stages):
        ends = stage.end[np.cumsum(stage.pieces) - 1]
        covered = sailing.weather.sample(np.full(len(ends), depart), *ends.T.copy()).known
        cause = np.select(
            [~stage.at_sea, ~covered, ~leads_on[stage.to_lane]],
            [CAUSES.index(each) for each in (LAND, NO_WEATHER, DEAD_END)],
            _KEPT,
        )
        leads_on = np.isin(np.arange(lanes), stage.from_lane[cause == _KEPT])
        barred.append(cause)
    return barred[::-1]


def _count_barred(stage: Stage, barred: Ints, row: Row, schedule: Schedule) -> Counter[str]:
    """A barred leg counts as the arcs that would have been tried on it."""
    least, most = schedule.durations(stage)
    departures = np.bincount(row.lane, minlength=stage.from_lane.max() + 1)[stage.from_lane]
    arcs = departures * ((most - least) // schedule.slot + 1)
    return Counter({cause: int(arcs[barred == i].sum()) for i, cause in enumerate(CAUSES)})


def _candidates(stage: Stage, row: Row, leg: Ints, shift: Ints) -> tuple[Ints, Ints, Ints]:
    """Tail, leg and arrival slot of every arc to try."""
    first, last = (
        np.searchsorted(row.lane, stage.from_lane[leg], side) for side in ("left", "right")
    )
    option, place = expand(last - first)
    tail = first[option] + place
    slot = row.slot[tail] + shift[option]
    return tail[slot >= 0], leg[option][slot >= 0], slot[slot >= 0]


def _batch_size(sailing: Sailing, stage: Stage, schedule: Schedule) -> int:
    longest = np.argmax(stage.nmi, keepdims=True)
    legs, _ = stage.timed(longest, np.zeros(1), schedule.durations(stage)[1][longest])
    return max(_SAMPLES_PER_BATCH // int(sailing.sample_counts(legs).sum()), 1)


def _cost(
    sailing: Sailing,
    stage: Stage,
    candidates: tuple[Ints, Floats, Floats],
    costs: Floats,
    cause: Ints,
    batch: slice,
) -> None:
    """Fill in one batch of ``costs`` and ``cause``."""
    leg, leave, arrive = candidates
    legs, first = stage.timed(leg[batch], leave[batch], arrive[batch])
    sailed = sailing.sail(legs)
    too_fast, too_slow = outside_engine_range(sailing, legs, first, sailed)
    broken = {NO_WEATHER: ~sailed.known, ENGINE_MAX: too_fast, ENGINE_MIN: too_slow}
    broken |= {key: sailing.may_break(legs, key, limit) for key, limit in sailing.limits.items()}
    costs[batch] = np.add.reduceat(sailed.costs, first)
    for name in sorted(broken, key=CAUSES.index, reverse=True):
        cause[batch][np.logical_or.reduceat(broken[name], first)] = CAUSES.index(name)


def _where(stage: Stage, lanes: int, number: int, stages: int) -> str:
    main = np.repeat((stage.from_lane == lanes // 2) & (stage.to_lane == lanes // 2), stage.pieces)
    start, end = Position(*stage.start[main][0]), Position(*stage.end[main][-1])
    return f"on stage {number} of {stages} ({start} to {end})"


def _assemble(rows: list[Row], arcs: list[Arcs], removed: Counter[str]) -> Expansion:
    arrivals = len(rows[-1].time)
    none = np.zeros(arrivals, dtype=np.int32)
    free = np.zeros((arrivals, len(SHIP_CRITERIA)))
    arcs.append(Arcs(np.arange(arrivals), none, free))
    rows.append(Row(np.array([-1]), np.array([-1]), np.array([np.nan])))

    alive = [np.zeros(len(row.time), dtype=bool) for row in rows]
    alive[-1][:] = True
    for i in reversed(range(len(arcs))):
        alive[i][arcs[i].tail[alive[i + 1][arcs[i].head]]] = True
    everywhere = np.concatenate(alive)
    number = np.split(np.cumsum(everywhere) - 1, np.cumsum([len(each) for each in alive])[:-1])

    keep = [alive[i + 1][stage.head] for i, stage in enumerate(arcs)]
    size = sum(int(each.sum()) for each in keep)
    removed[DEAD_END] += sum(len(each) for each in keep) - size
    tail, head = np.empty((2, size), dtype=np.int32)
    costs = np.empty((size, len(SHIP_CRITERIA)))
    at = 0
    for i, kept in enumerate(keep):
        stage = arcs.pop(0)  # freed as it is copied, so that the costs are never held twice
        part = slice(at, at := at + int(kept.sum()))
        tail[part], head[part] = number[i][stage.tail[kept]], number[i + 1][stage.head[kept]]
        costs[part] = stage.costs[kept]
    lane = np.concatenate([row.lane for row in rows])[everywhere]
    time = np.concatenate([row.time for row in rows])[everywhere]
    return Expansion(tail, head, costs, lane, time, tally(removed))
