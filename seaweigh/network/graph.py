"""The one graph type: arcs in the order that a search wants, with distances and cheapest paths."""

from __future__ import annotations

import copy
from dataclasses import dataclass, replace

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.network import graph_kernels

# Totals this close, relative to their size, are equal: adding in another order moves them less.
TIE = 1e-12


@dataclass(frozen=True, eq=False)
class Graph:
    """Arcs without their costs, grouped by tail. If ``acyclic``, they are in topological order.

    ``order`` has each arc's row in its network, and is None where the order is the network's own.
    A search takes a cost for each arc, in the graph's order. If ``acyclic``, it may be negative.
    """

    tail: Ints
    head: Ints
    order: Ints | None
    n_nodes: int
    source: int
    sink: int
    acyclic: bool

    @classmethod
    def of(cls, tail: Ints, head: Ints, n_nodes: int, source: int, sink: int) -> Graph:
        """From arcs in any order. Nothing is copied if they are in order, as a voyage's are."""
        given = cls(tail, head, None, n_nodes, source, sink, acyclic=True)
        if np.all(tail < head) and np.all(tail[:-1] <= tail[1:]):
            return given
        first, by_tail = graph_kernels.group(tail, n_nodes)
        rank = graph_kernels.topological_rank(first, head[by_tail])
        if rank.min() < 0:
            return replace(given.take(by_tail), acyclic=False)
        return given.take(np.argsort(rank[tail], kind="stable"))

    @classmethod
    def pruned(cls, tail: Ints, head: Ints, n_nodes: int, source: int, sink: int) -> Graph:
        """Only the arcs between the source and the sink.

        The nodes are numbered afresh with the sink last, and if there is no cycle, so that every
        arc leads to a higher one.
        """
        useful = on_a_path(tail, head, n_nodes, source, sink)
        part = cls.of(tail[useful], head[useful], n_nodes, source, sink)
        nodes = np.append(part.tail[part.runs[:-1]], sink)
        number = np.zeros(n_nodes, dtype=np.int32)
        number[nodes] = np.arange(len(nodes))
        return cls(
            number[part.tail],
            number[part.head],
            order=useful[part.rows],
            n_nodes=len(nodes),
            source=int(number[source]),
            sink=len(nodes) - 1,
            acyclic=part.acyclic,
        )

    def __len__(self) -> int:
        return len(self.tail)

    def take(self, arcs: Ints | Bools) -> Graph:
        """Some of the arcs, among the same nodes. Positions must rise, to keep the arcs' order."""
        kept: Ints = np.flatnonzero(arcs) if arcs.dtype == bool else np.asarray(arcs, np.int64)
        tail, head = self.tail[kept], self.head[kept]
        # To numba, a writable array is another type, and another compilation.
        tail.flags.writeable = head.flags.writeable = self.tail.flags.writeable
        return replace(self, tail=tail, head=head, order=self.rows_of(kept))

    def with_ends(self, source: int, sink: int) -> Graph:
        """The same arcs with other ends. The arrays and their indexes are shared."""
        other = copy.copy(self)
        shared = {name: getattr(self, name) for name in ("runs", "leaving", "entering")}
        vars(other).update(shared, source=source, sink=sink)
        return other

    def rows_of(self, arcs: Ints) -> Ints:
        """Some arcs' rows in the network."""
        return arcs if self.order is None else self.order[arcs]

    @property
    def ends(self) -> tuple[int, int]:
        """The source and the sink."""
        return self.source, self.sink

    @cached_property
    def rows(self) -> Ints:
        """Every arc's row in the network."""
        return self.rows_of(np.arange(len(self)))

    @cached_property
    def runs(self) -> Ints:
        """Where each run of arcs with one tail begins, and where the last one ends."""
        return np.flatnonzero(np.diff(self.tail, prepend=-1, append=-1))

    @cached_property
    def leaving(self) -> tuple[Ints, Ints]:
        """``first`` and ``arcs``: those out of node n are ``arcs[first[n] : first[n + 1]]``."""
        return graph_kernels.group(self.tail, self.n_nodes)

    @cached_property
    def entering(self) -> tuple[Ints, Ints]:
        """As ``leaving``, for the arcs into each node."""
        return graph_kernels.group(self.head, self.n_nodes)

    def joining(self, tail: int, head: int) -> Ints:
        """The arcs from one node to another."""
        first, arcs = self.leaving
        out = arcs[first[tail] : first[tail + 1]]
        found: Ints = out[self.head[out] == head]
        return found

    def reachable(self) -> Ints:
        """The arcs that the source can reach and that can reach the sink; see ``on_a_path``."""
        return on_a_path(self.tail, self.head, self.n_nodes, *self.ends)

    def from_source(self, cost: Floats, peak: bool = False) -> Floats:
        """Each node's least sum, or least peak, on the way from the source."""
        return self.search(cost, peak, backwards=False)[0]

    def to_sink(self, cost: Floats, peak: bool = False) -> Floats:
        """Each node's least sum, or least peak, on the way to the sink."""
        return self.search(cost, peak, backwards=True)[0]

    def through(self, cost: Floats) -> Floats:
        """For each arc, the least sum on a way that uses it; infinite if there is none."""
        return self.from_source(cost)[self.tail] + cost + self.to_sink(cost)[self.head]

    def cheapest(self, cost: Floats, peak: bool = False) -> Ints:
        """The arcs of a best path; none if the sink is out of reach."""
        onward = self.search(cost, peak, backwards=True)[1]
        path, node = [], self.source
        while onward[node] >= 0:
            path.append(onward[node])
            node = self.head[path[-1]]
        return np.array(path, dtype=np.int64)

    def fixed_by_node(self, cost: Floats) -> Floats | None:
        """Each node's sum from the source if, the sink apart, it is the same by every way.

        The sink must be the last node, as it is in a ``pruned`` graph.
        """
        if not self.acyclic:
            return None
        least, most = self.from_source(cost), -self.from_source(-cost)
        # Each node's own sums set the scale: a dear way elsewhere must not hide a difference here.
        slack = TIE * np.maximum(np.abs(least), np.abs(most))
        return least if np.all((most - least <= slack)[: self.sink]) else None

    def search(self, cost: Floats, peak: bool, backwards: bool) -> tuple[Floats, Ints]:
        """Each node's distance from the source or else to the sink, and the arc that gives it."""
        near, far = (self.head, self.tail) if backwards else (self.tail, self.head)
        origin = self.sink if backwards else self.source
        cost, distance = np.require(cost, float, ["C", "W"]), np.full(self.n_nodes, np.inf)
        distance[origin] = -np.inf if peak else 0.0
        if self.acyclic:
            return distance, graph_kernels.sweep(near, far, cost, peak, distance, backwards)
        index = self.entering if backwards else self.leaving
        no_targets = np.empty(0, dtype=np.int64)
        return distance, graph_kernels.dijkstra(
            *index, far, cost, peak, distance, origin, no_targets, 0.0
        )


def first_arcs(tail: Ints, n_nodes: int) -> Ints:
    """Once the arcs are sorted by tail, node n's run from ``first[n]`` to ``first[n + 1]``."""
    return np.concatenate([[0], np.cumsum(np.bincount(tail, minlength=n_nodes))])


def on_a_path(tail: Ints, head: Ints, n_nodes: int, source: int, sink: int) -> Ints:
    """Positions of the arcs that the source can reach and that can reach the sink.

    Loops, arcs into the source and arcs out of the sink are left out first: no route uses them.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    useful = np.flatnonzero((tail != head) & (tail != sink) & (head != source))
    tail, head = tail[useful], head[useful]
    first, arcs = graph_kernels.group(tail, n_nodes)
    graph: csr_array[np.float64] = csr_array(
        (np.ones(len(arcs)), head[arcs], first), (n_nodes, n_nodes)
    )
    reached, leads_on = np.zeros((2, n_nodes), dtype=bool)
    reached[breadth_first_order(graph, source, return_predecessors=False)] = True
    leads_on[breadth_first_order(graph.T, sink, return_predecessors=False)] = True
    return useful[reached[tail] & leads_on[head]]
