"""All non-dominated paths under columns of costs to minimise: the driver of the label kernels.

A kernel returns every few hundredths of a second, so that limits and Ctrl-C are noticed here.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seaweigh.arrays import Bools, Floats, Ints, expand, usual_threads
from seaweigh.models.budget import Budget, OverBudgetError
from seaweigh.models.pareto import label_kernel as kernel, triple_kernel
from seaweigh.models.pareto.dominance import unbeaten
from seaweigh.models.pareto.pair_kernel import merge_staircases
from seaweigh.models.pareto.sweep import MOST_LABELS, Sweep, traced
from seaweigh.models.paths import Paths
from seaweigh.network.graph import Graph
from seaweigh.progress import reached

_FIRST_ROWS = 1024
_GROWTH = 1.4
_LABEL_WORK = 500_000
_FIRST_CREDIT = 1000
# On a graph with fewer arcs, a shortest-path search takes less time than starting a thread.
_SHARED_ARCS = 20_000
# Reduced costs keep enough digits while no route's total is so many times another's.
_MOST_CANCELLING = 100


def efficient_paths(
    graph: Graph, costs: Floats, peak: Bools, budget: Budget
) -> tuple[Paths, str | None]:
    """A path for each non-dominated total, perhaps a few more, and the reason for an early stop.

    ``costs`` has a row an arc. Its columns are added up, or maximised where ``peak`` is set.
    """
    fixed = fixed_columns(graph, costs, peak)
    if not fixed and not (graph.acyclic and (len(peak) <= 2 or _cancels(graph, costs[:, ~peak]))):
        return paths_within(graph, costs, peak, np.full(len(peak), np.inf), budget)
    try:
        return _node_by_node(graph, costs, peak, fixed, budget), None
    except OverBudgetError as stop:
        return Paths.of([]), str(stop)


def paths_within(
    graph: Graph,
    costs: Floats,
    peak: Bools,
    bounds: Floats,
    budget: Budget,
    first_only: bool = False,
) -> tuple[Paths, str | None]:
    """The general form, guided by each node's least cost to the sink, for totals up to ``bounds``.

    Paths come in order of the first column. With ``first_only`` the search ends soon after one.
    """
    reduced, origin = reduced_costs(graph, costs, peak)
    search: _Triples | _Labels
    if len(peak) <= 3:
        search = _Triples(graph, reduced, peak, origin, bounds)
    else:
        search = _Labels(graph, reduced, peak, origin, bounds, node_by_node=False)
    reason = None
    try:
        search.run(budget, until=graph.sink if first_only else None)
    except OverBudgetError as stop:
        reason = str(stop)
    links = search.links[: search.state[kernel.LABELS]]
    arrived = links[1 + np.flatnonzero((graph.head == graph.sink)[links[1:, kernel.ARC]])]
    return traced([links], arrived[:, kernel.PARENT], arrived[:, kernel.ARC]), reason


def reduced_costs(graph: Graph, costs: Floats, peak: Bools) -> tuple[Floats, Floats]:
    """Costs under which a label includes its node's least cost to the sink; the source's label."""
    reduced, origin = np.empty(costs.shape), np.empty(len(peak))

    def reduce(k: int) -> None:
        cost = np.ascontiguousarray(costs[:, k])
        ahead = graph.to_sink(cost, peak[k])
        origin[k] = ahead[graph.source]
        if peak[k]:
            reduced[:, k] = np.maximum(cost, ahead.take(graph.head))
        else:
            reduced[:, k] = cost + ahead.take(graph.head) - ahead.take(graph.tail)

    if len(graph) < _SHARED_ARCS:
        for k in range(len(peak)):
            reduce(k)
    else:
        # With a thread more than the cores, three columns on two cores leave neither idle.
        with ThreadPoolExecutor(usual_threads() + 1) as pool:
            list(pool.map(reduce, range(len(peak))))
    return reduced, origin


def fixed_columns(graph: Graph, costs: Floats, peak: Bools) -> dict[int, Floats]:
    """The columns whose sum is the same by every way to a node, each with those sums."""
    sums = {k: graph.fixed_by_node(costs[:, k]) for k in np.flatnonzero(~peak).tolist()}
    return {k: each for k, each in sums.items() if each is not None}


def arrival_totals(
    graph: Graph, costs: Floats, peak: Bools, fixed: dict[int, Floats], arcs: Ints, values: Floats
) -> Floats:
    """All the totals of some labels, which hold the columns not ``fixed``, after one more arc."""
    totals = costs.take(arcs, axis=0)
    for k, sums in fixed.items():
        totals[:, k] += sums[graph.tail[arcs]]
    for at, k in enumerate(k for k in range(len(peak)) if k not in fixed):
        extend = np.maximum if peak[k] else np.add
        totals[:, k] = extend(totals[:, k], values[:, at])
    return totals


def widened(array: NDArray[Any], width: int) -> NDArray[Any]:
    """With columns of zeros up to the width that a kernel expects, which decide nothing."""
    if array.shape[-1] >= width:
        return np.ascontiguousarray(array)
    wide = np.zeros((*array.shape[:-1], width), dtype=array.dtype)
    wide[..., : array.shape[-1]] = array
    return wide


def grow(arrays: list[NDArray[Any]], budget: Budget, other_bytes: int) -> None:
    """Enlarge in position, which spares a second copy. No view of the arrays may be alive."""
    rows = int(len(arrays[0]) * _GROWTH)
    budget.check(other_bytes + rows * sum(array.strides[0] for array in arrays))
    if rows > MOST_LABELS:
        raise OverBudgetError(f"the limit of {MOST_LABELS:,} labels was reached")
    try:
        for array in arrays:
            array.resize((rows, *array.shape[1:]), refcheck=False)
    except MemoryError:
        raise OverBudgetError("the machine ran out of memory") from None


def _cancels(graph: Graph, costs: Floats) -> bool:
    """Whether a sum to raise is so large on one route that reduced costs would lose another's."""
    for cost in costs.T[costs.min(axis=0) < 0]:
        largest, least = (graph.from_source(each)[graph.sink] for each in (cost, -cost))
        if -largest > _MOST_CANCELLING * least:
            return True
    return False


def _node_by_node(
    graph: Graph, costs: Floats, peak: Bools, fixed: dict[int, Floats], budget: Budget
) -> Paths:
    """The fast form: what a node fixes, such as the time on a voyage, stays out of the labels."""
    free = [k for k in range(len(peak)) if k not in fixed]
    origin = np.where(peak[free], -np.inf, 0.0)
    first, began = graph.entering[0], budget.seconds_left()

    def keep_pace(node: int) -> None:
        done = first[node] / len(graph)
        budget.check_pace(began, done)
        reached(done**2)  # the labels at a node grow along the way

    # Sorting out the arrivals takes a few copies of their totals.
    row_bytes = 32 * len(peak)
    paths: Callable[[Ints, Ints], Paths]
    if len(free) <= 2:
        pairs, peaks, origin = (widened(each, 2) for each in (costs[:, free], peak[free], origin))
        sizes = [np.abs(column).mean() for column in pairs.T]
        problem = (*graph.entering, graph.tail, pairs, peaks, sizes[0] / (sizes[1] or 1.0))
        sweep = Sweep(graph, partial(merge_staircases, *problem), origin, budget)
        sweep.run(keep_pace)
        arcs, labels, values = sweep.arrivals(row_bytes)
        paths = sweep.paths
    else:
        bounds = np.full(len(free), np.inf)
        search = _Labels(graph, costs[:, free], peak[free], origin, bounds, node_by_node=True)
        search.run(budget, watch=keep_pace)
        arcs, labels, values = search.arrivals(graph, budget, row_bytes)
        paths = partial(traced, [search.links])
    best = unbeaten(arrival_totals(graph, costs, peak, fixed, arcs, values))
    return paths(labels[best], arcs[best])


class _Triples:
    """The arrays of ``set_triples``."""

    def __init__(
        self, graph: Graph, costs: Floats, peak: Bools, origin: Floats, bounds: Floats
    ) -> None:
        costs, peak, self._origin, bounds = (
            widened(each, 3) for each in (costs, peak, origin, bounds)
        )
        self._problem: tuple[Any, ...] = (
            *graph.leaving,
            graph.head,
            costs,
            peak,
            bounds,
            *graph.ends,
        )
        # In the order LABELS, STEPS, USED, FREE, TIED, KEY, CREDIT. The first steps stay NaN,
        # and serve every node that has none.
        self.state = np.array([0, triple_kernel.BLOCK, 1, -1, 1, 0, 0])
        self.links = np.empty((16 * _FIRST_ROWS, 2), dtype=np.int32)
        self._nodes = np.zeros((graph.n_nodes, 4), dtype=np.int64)

    def run(self, budget: Budget, until: int | None = None) -> None:
        """Search to the end, or until a given node has a label."""
        # The first label at a node must be the lexicographic least, if it is to be the only one.
        self.state[triple_kernel.CREDIT] = _FIRST_CREDIT if until is None else 0
        rows = len(self.links)
        stairs, offers = np.full(2 * (rows + triple_kernel.BLOCK), np.nan), np.empty((rows, 3))
        waiting, heap = np.empty((rows, 3), dtype=np.int32), np.empty(rows, dtype=np.int32)
        offers[0], waiting[0], heap[0] = self._origin, -1, 0
        buckets = np.full((triple_kernel.DIGITS, 64), -1, dtype=np.int32)
        filled = np.zeros(triple_kernel.DIGITS, dtype=np.uint64)
        held = (self.state, self._nodes, stairs, offers, waiting, heap, buckets, filled, self.links)
        arguments: tuple[Any, ...] = (*self._problem, *held, _LABEL_WORK)
        growing: dict[int, list[NDArray[Any]]] = {
            triple_kernel.NEEDS_LABELS: [self.links],
            triple_kernel.NEEDS_STEPS: [stairs],
            triple_kernel.NEEDS_CANDIDATES: [offers, waiting, heap],
        }
        while (stop := triple_kernel.set_triples(*arguments)) != triple_kernel.DONE:
            if until is not None and self._nodes[until, triple_kernel.SIZE]:
                return
            budget.check()
            if stop in growing:
                others = (each for key in growing if key != stop for each in growing[key])
                grow(growing[stop], budget, sum(each.nbytes for each in others))


class _Labels:
    """The arrays of ``set_labels``."""

    def __init__(
        self,
        graph: Graph,
        costs: Floats,
        peak: Bools,
        origin: Floats,
        bounds: Floats,
        node_by_node: bool,
    ) -> None:
        costs, peak, origin, bounds = (widened(each, 3) for each in (costs, peak, origin, bounds))
        groups = graph.entering if node_by_node else graph.leaving
        ends = graph.tail, graph.head
        self._problem: tuple[Any, ...] = (
            *groups,
            *ends,
            costs,
            peak,
            bounds,
            graph.sink,
            node_by_node,
        )
        # In the order LABELS, HEAP, FRONT_ROWS, NODE. A negative node marks the first call.
        self.state = np.array([1, 0, 0, -1 - graph.source])
        self.nodes = np.zeros((graph.n_nodes, 5), dtype=np.int64)
        self.nodes[:, kernel.OLDEST] = -1
        self.nodes[graph.source, kernel.OLDEST] = 0
        self.values = np.empty((_FIRST_ROWS, len(peak)))
        self.links = np.empty((_FIRST_ROWS, 3), dtype=np.int32)
        self.values[0], self.links[0] = origin, -1
        self._arcs = (
            np.full(len(graph), -1, dtype=np.int32),
            np.zeros(len(graph), dtype=bool),
            np.empty_like(costs),
            np.empty(len(graph), dtype=np.int32),
            np.empty(len(graph)),
        )

    def run(
        self, budget: Budget, until: int | None = None, watch: Callable[[int], None] | None = None
    ) -> None:
        """Search to the end, or until a given node has a label. ``watch`` is told of the node."""
        fronts = np.empty((_FIRST_ROWS, self.values.shape[1] - 1))
        held = (self.state, self.nodes, *self._arcs, self.values, self.links, fronts)
        arguments: tuple[Any, ...] = (*self._problem, *held, _LABEL_WORK)
        while (stop := kernel.set_labels(*arguments)) != kernel.DONE:
            if until is not None and self.nodes[until, kernel.OLDEST] >= 0:
                return
            budget.check()
            if watch:
                watch(self.state[kernel.NODE])
            if stop == kernel.NEEDS_LABELS:
                grow([self.values, self.links], budget, fronts.nbytes)
            elif stop == kernel.NEEDS_FRONT_ROWS:
                grow([fronts], budget, self.values.nbytes + self.links.nbytes)

    def arrivals(self, graph: Graph, budget: Budget, row_bytes: int) -> tuple[Ints, Ints, Floats]:
        """As ``Sweep.arrivals``, after a search node by node."""
        last = np.flatnonzero(graph.head == graph.sink)
        oldest, newest = self.nodes[graph.tail[last]][:, [kernel.OLDEST, kernel.NEWEST]].T
        counts = np.where(oldest >= 0, newest - oldest + 1, 0)
        budget.check(self.values.nbytes + self.links.nbytes + counts.sum() * row_bytes)
        which, position = expand(counts)
        labels = oldest[which] + position
        return last[which], labels, self.values[labels]
