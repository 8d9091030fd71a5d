"""Joining the rows and stages of a time expansion into one table of arcs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, group_starts
from seaweigh.criteria import Criterion


@dataclass(frozen=True, eq=False)
class Row:
    """The nodes of one row of waypoints, sorted by lane and then time."""

    lane: Ints
    time: Floats


@dataclass(frozen=True, eq=False)
class Arcs:
    """Arcs sorted by tail. Tails and heads count within their own rows."""

    tail: Ints
    head: Ints
    costs: Floats

    @classmethod
    def none(cls, criteria: Sequence[Criterion]) -> Arcs:
        """No arcs."""
        ends = np.zeros(0, dtype=np.int32)
        return cls(ends, ends, np.zeros((0, len(criteria))))

    @classmethod
    def join(cls, parts: Sequence[Arcs]) -> Arcs:
        """The arcs of several parts, one after another."""
        return cls(
            *(np.concatenate([getattr(p, k) for p in parts]) for k in ("tail", "head", "costs"))
        )


@dataclass(frozen=True, eq=False)
class Expansion:
    """Arcs sorted by tail; each node's row, lane and time; and the removals by cause.

    Node 0 is the departure. The last node is the sink, which every arrival joins at no cost.
    """

    tail: Ints
    head: Ints
    costs: Floats
    row: Ints
    lane: Ints
    time: Floats
    removed: dict[str, int] = field(default_factory=dict)


def assemble(
    rows: list[Row],
    within: list[Arcs],
    across: list[Arcs],
    arrivals: Bools,
    criteria: Sequence[Criterion],
) -> tuple[Expansion, int]:
    """Keep what leads to an arrival, and count the arcs that do not. ``across`` is emptied."""
    last = np.flatnonzero(arrivals)
    # On the arcs into the sink, a criterion that keeps its least value must find none lower.
    free = [
        max(each.costs[:, k].max() for each in across) if criterion.aggregation == "min" else 0.0
        for k, criterion in enumerate(criteria)
    ]
    across.append(Arcs(last, np.zeros_like(last), np.tile(free, (len(last), 1))))
    rows = [*rows, Row(np.array([-1]), np.array([np.nan]))]

    alive = [np.zeros(len(row.time), dtype=bool) for row in rows]
    alive[-1][:] = True
    keep: list[Bools] = []
    for i in reversed(range(len(across))):
        keep.insert(0, alive[i + 1][across[i].head])
        alive[i][across[i].tail[keep[0]]] = True
        for tail, head in zip(within[i].tail[::-1], within[i].head[::-1], strict=True):
            alive[i][tail] |= alive[i][head]
    everywhere, sizes = np.concatenate(alive), [len(each) for each in alive]
    number = np.split(np.cumsum(everywhere, dtype=np.int32) - 1, np.cumsum(sizes)[:-1])

    stay = [alive[i][waits.head] for i, waits in enumerate(within)]
    size = sum(int(np.count_nonzero(each)) for each in (*keep, *stay))
    dead_ends = sum(map(len, (*keep, *stay))) - size
    tails, heads = np.empty((2, size), dtype=np.int32)
    costs = np.empty((size, len(criteria)))
    at = 0
    for i, waits in enumerate(within):
        # A stage is freed as it is copied, so that the costs are never held twice.
        arcs = _renumbered(across.pop(0), keep[i], number[i], number[i + 1])
        if stay[i].any():
            arcs = Arcs.join([arcs, _renumbered(waits, stay[i], number[i], number[i])])
            order = np.argsort(arcs.tail, kind="stable")
            arcs = Arcs(arcs.tail[order], arcs.head[order], arcs.costs[order])
        part = slice(at, at + len(arcs.tail))
        at = part.stop
        tails[part], heads[part], costs[part] = arcs.tail, arcs.head, arcs.costs
    row = np.repeat(np.arange(len(rows), dtype=np.int32), sizes)[everywhere]
    lane = np.concatenate([each.lane for each in rows])[everywhere]
    time = np.concatenate([each.time for each in rows])[everywhere]
    return Expansion(tails, heads, costs, row, lane, time), dead_ends


def side_by_side(parts: Sequence[Expansion]) -> tuple[Expansion, Ints]:
    """Expansions of one voyage, joined at the departure and the sink; and each node's part."""
    if len(parts) == 1:
        return parts[0], np.zeros(len(parts[0].time), dtype=np.int8)
    inner = np.array([len(part.time) - 2 for part in parts])
    sink, leaving, others = inner.sum() + 1, list[Arcs](), list[Arcs]()
    for part, first, count in zip(parts, group_starts(inner), inner, strict=True):
        number = np.concatenate([[0], first + 1 + np.arange(count), [sink]]).astype(np.int32)
        split = np.searchsorted(part.tail, 1)
        for group, some in ((leaving, slice(split)), (others, slice(split, None))):
            group.append(Arcs(number[part.tail[some]], number[part.head[some]], part.costs[some]))
    arcs = Arcs.join([*leaving, *others])
    row, lane, time = (
        np.concatenate([values[0][:1], *(each[1:-1] for each in values), values[0][-1:]])
        for values in zip(*((part.row, part.lane, part.time) for part in parts), strict=True)
    )
    removed = sum((Counter(part.removed) for part in parts), Counter[str]())
    owner = np.concatenate([[0], np.repeat(np.arange(len(parts)), inner), [0]]).astype(np.int8)
    return Expansion(arcs.tail, arcs.head, arcs.costs, row, lane, time, dict(removed)), owner


def _renumbered(arcs: Arcs, keep: Bools, tails: Ints, heads: Ints) -> Arcs:
    if not keep.all():
        arcs = Arcs(arcs.tail[keep], arcs.head[keep], np.compress(keep, arcs.costs, axis=0))
    return Arcs(tails[arcs.tail], heads[arcs.head], arcs.costs)
