"""The logit's sums over the routes of a graph with cycles, which has infinitely many.

With M the matrix of exp(−cost) on the arcs, entry (s, t) of G = (I − M)⁻¹ sums exp(−cost) over all
walks from s to t (Fosgerau, Frejinger and Karlström 2013). A route ends on first reaching its sink,
so the sum over routes is G[s, t] / G[t, t]. One factorisation serves every trip on the graph. The
sum is finite only at prices that make the cycles dear enough.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array, identity
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from seaweigh.arrays import Floats, Ints
from seaweigh.inverse.kernels import substitute
from seaweigh.models.search import by_sink
from seaweigh.network.graph import Graph
from seaweigh.network.network import Network, graph_costs, graph_of

# Sinks are solved for together while their columns stay in the processor's cache.
_SINKS_A_SOLVE = 32
# A smaller sum has lost digits to underflow.
_TINY = 1e-250
# A pivot this near 0 is a cycle that costs nothing, but for rounding.
_LEAST_PIVOT = 1e-9
# An arc that loses this much against the best way is left out, which keeps the factors sparse.
_NEGLIGIBLE = 60.0
_NO_PIVOTS: dict[str, Any] = {"diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}


class Divergent(Exception):
    """At these prices, the sum over some trip's routes is infinite."""


class _Layout(NamedTuple):
    """Nodes' ``places`` in an order that keeps the factors sparse, and I in that order.

    Among its entries I has an explicit 0 for each arc, at the arc's place in ``slots``.
    """

    places: Ints
    unit: Any
    slots: Ints


@lru_cache(maxsize=4)
def _layout(count: int, arcs: bytes) -> _Layout:
    """To find the order takes twice as long as to factorise, and it depends on no price."""
    tail, head = np.frombuffer(arcs, np.int64).reshape(2, -1)
    links = csc_array((np.ones(len(tail)), (tail, head)), (count, count))
    dominant = (2 * len(tail) * identity(count) - links).tocsc()
    places = splu(dominant, "MMD_AT_PLUS_A", **_NO_PIVOTS).perm_c.astype(np.int64)
    keys = np.append(places[head] * count + places[tail], np.arange(count) * (count + 1))
    keys, slots = np.unique(keys, return_inverse=True)
    column, row = np.divmod(keys, count)
    starts = np.searchsorted(column, np.arange(count + 1))
    parts = 1.0 * (row == column), row.astype(np.int32), starts.astype(np.int32)
    return _Layout(places, csc_array(parts, (count, count)), slots[: len(tail)])


class _System:
    """I − M, factorised. Arcs' costs are reduced by ``potential``, so that nothing underflows."""

    def __init__(self, graph: Graph, weight: Floats, potential: Floats) -> None:
        self.graph, self.weight, self.potential = graph, weight, potential
        count = len(potential)
        # A cycle that costs nothing makes the matrix singular, on which SuperLU can crash.
        layout = _layout(count, np.array([graph.tail, graph.head], np.int64).tobytes())
        entries = np.bincount(layout.slots, weight, layout.unit.nnz)
        if (entries >= 1).any():
            free = self.times(1.0) >= 1
            if free.diagonal().any() or connected_components(free, connection="strong")[0] < count:
                raise Divergent
        matrix = layout.unit.copy()
        matrix.data -= entries
        matrix.eliminate_zeros()
        try:
            solver = splu(matrix, "NATURAL", relax=1, panel_size=1, **_NO_PIVOTS)
        except RuntimeError:
            raise Divergent from None
        # The series I + M + M² + … converges exactly when all of the pivots are positive.
        self._factors, self._places = (solver.L, solver.U), solver.perm_c[layout.places]
        exchanged = np.any(solver.perm_r != solver.perm_c)
        if exchanged or not self._factors[1].diagonal().min() > _LEAST_PIVOT:
            raise Divergent

    def times(self, factor: Floats | float) -> Any:
        """M, with each arc's entry multiplied by a factor."""
        shape = (len(self.potential),) * 2
        return csr_array((self.weight * factor, (self.graph.tail, self.graph.head)), shape)

    def to(self, sinks: Sequence[int]) -> Floats:
        """The columns of G."""
        unit = np.zeros((len(self.potential), len(sinks)))
        unit[sinks, range(len(sinks))] = 1
        return self.solved(unit)

    def solved(self, columns: Floats) -> Floats:
        """G times some columns. SuperLU's own solve takes them one by one, and far longer."""
        sums = np.empty_like(columns)
        sums[self._places] = columns
        for factor, forwards in zip(self._factors, (True, False), strict=True):
            substitute(factor.indptr, factor.indices, factor.data, sums, forwards)
        return sums[self._places]


class _Block(NamedTuple):
    """Columns of G, with the sink of each and the places of the trips that end there."""

    system: _System
    sums: Floats
    sinks: list[int]
    trips: list[list[int]]


def means(
    trips: Sequence[Network], prices: Floats, columns: Sequence[int]
) -> tuple[Floats, Floats]:
    """For trips on one graph, log Σ exp(−cost), and the mean of some totals so weighted."""
    costs = graph_costs(trips[0])[:, columns].T
    logs, totals = np.empty(len(trips)), np.empty((len(trips), len(columns)))
    last = None
    for system, sums, sinks, groups in _blocks(trips, prices):
        if system is not last:
            last, matrices = system, [system.times(cost) for cost in costs]
        places = np.concatenate(groups)
        column = np.repeat(range(len(sinks)), list(map(len, groups)))
        # Means add along a walk, so those from the sink back to itself are taken off.
        ends = np.array([trips[at].ends for at in places]).T
        total = sums[ends, column]
        mean = np.array([system.solved(m @ sums)[ends, column] / total for m in matrices])
        logs[places] = np.subtract(*np.log(total)) - system.potential[ends[0]]
        totals[places] = (mean[:, 0] - mean[:, 1]).T
    return logs, totals


def blocks_of(
    trips: Sequence[Network], prices: Floats, shared_only: bool = False
) -> Iterator[tuple[Floats, Floats, Ints, Ints]]:
    """Sums over routes by node and sink, with the potential that they are scaled by.

    Also the places of the trips that those serve, and each one's column.
    """
    for system, sums, sinks, groups in _blocks(trips, prices, shared_only):
        column = np.repeat(range(len(sinks)), list(map(len, groups)))
        yield np.ascontiguousarray(sums), system.potential, np.concatenate(groups), column


def _blocks(
    trips: Sequence[Network], prices: Floats, shared_only: bool = False
) -> Iterator[_Block]:
    """From the shared factorisation; a sink has its own only where that one cannot serve."""
    graph, groups = graph_of(trips[0]), by_sink(trips)
    cost = graph_costs(trips[0]) @ prices
    sources = {sink: [trips[at].ends[0] for at in some] for sink, some in groups.items()}
    try:
        shared = _System(graph, np.exp(-cost), np.zeros(graph.n_nodes))
        alone = []
    except Divergent:  # the cycle that is too cheap may lie on no trip's way
        shared, alone = None, list(groups)
    for begin in range(0, len(groups) if shared else 0, _SINKS_A_SOLVE):
        assert shared is not None
        sinks = list(groups)[begin : begin + _SINKS_A_SOLVE]
        sums = shared.to(sinks)
        sound = [c for c, sink in enumerate(sinks) if sums[sources[sink], c].min() > _TINY]
        alone += [sink for c, sink in enumerate(sinks) if c not in sound]
        if sound:
            served = [sinks[c] for c in sound]
            yield _Block(
                shared, sums[:, sound] if alone else sums, served, [groups[sink] for sink in served]
            )
    for sink in () if shared_only else alone:
        system = _own_system(graph, cost, sources[sink], sink)
        yield _Block(system, system.to([sink]), [sink], [groups[sink]])


def _own_system(graph: Graph, cost: Floats, sources: list[int], sink: int) -> _System:
    """Of the arcs on the way to one sink, with its shortest distances as the potential."""
    cost = np.where(graph.tail == sink, np.inf, cost)
    to_go = graph.with_ends(sources[0], sink).to_sink(cost)
    reached = np.zeros(len(to_go), dtype=bool)
    for source in sources:
        if not reached[source]:
            reached |= np.isfinite(graph.with_ends(source, sink).from_source(cost))
    usable = reached[graph.tail] & np.isfinite(to_go[graph.head])
    to_go[np.isinf(to_go)] = 0
    reduced = np.where(usable, cost + to_go[graph.head] - to_go[graph.tail], np.inf)
    return _System(graph, np.where(reduced < _NEGLIGIBLE, np.exp(-reduced), 0), to_go)
