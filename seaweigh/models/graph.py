"""The part of a network that routes can use, and lists of paths through it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, expand, group_starts
from seaweigh.lazy import lazy
from seaweigh.models import graph_kernels
from seaweigh.models.paths import no_path, on_a_path
from seaweigh.network.network import Network
from seaweigh.network.order import order_arcs
from seaweigh.vessel.criteria import TIME, Criterion

# Totals this close, relative to their size, are equal: adding in another order moves them less.
TIE = 1e-12


@dataclass(frozen=True, eq=False)
class Graph:
    """Arcs sorted by tail; ``rows`` are their numbers in the network.

    If ``acyclic``, every arc leads to a higher node, and costs may be negative.
    """

    tail: Ints
    head: Ints
    rows: Ints
    n_nodes: int
    source: int
    sink: int
    acyclic: bool

    @classmethod
    def of(cls, network: Network) -> Graph:
        """The arcs that lie between the source and the sink."""
        if network._voyage and network._ordered.rows is None:  # in order, with no dead ends
            tail, head = (np.array(each, dtype=np.int32) for each in (network.tail, network.head))
            return cls(tail, head, np.arange(len(tail)), network.n_nodes, *network._ends, True)
        graph = cls.between(network.tail, network.head, network.n_nodes, *network._ends)
        if not len(graph):
            raise no_path(network)
        return graph

    @classmethod
    def between(cls, tail: Ints, head: Ints, n_nodes: int, source: int, sink: int) -> Graph:
        """The same for any arcs. The nodes are numbered afresh, with the sink last."""
        rows = on_a_path(tail, head, n_nodes, source, sink)
        order = order_arcs(tail[rows], head[rows], np.empty((len(rows), 0)), n_nodes)
        nodes = np.append(order.tail[np.diff(order.tail, prepend=-1) != 0], sink)
        number = np.zeros(n_nodes, dtype=np.int32)
        number[nodes] = np.arange(len(nodes))
        rows = rows if order.rows is None else rows[order.rows]
        ends = int(number[source]), len(nodes) - 1
        return cls(number[order.tail], number[order.head], rows, len(nodes), *ends, order.acyclic)

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, arcs: Ints | Bools) -> Graph:
        """Some of the arcs, among the same nodes."""
        return replace(self, tail=self.tail[arcs], head=self.head[arcs], rows=self.rows[arcs])

    def as_network(self) -> Network:
        """These arcs alone, at no cost, for the models that are written on a network."""
        return Network(
            tail=self.tail.copy(),
            head=self.head.copy(),
            costs=np.zeros((len(self), 1)),
            criteria=(Criterion("cost"),),
            nodes=range(self.n_nodes),
            source=self.source,
            sink=self.sink,
        )

    def column(self, network: Network, name: str) -> Floats:
        """A criterion's cost on each of these arcs."""
        return np.asarray(network.costs[self.rows, network.names.index(name)])

    @lazy
    def leaving(self) -> tuple[Ints, Ints]:
        """The arcs, grouped by tail."""
        return graph_kernels.group(self.tail, self.n_nodes)

    @lazy
    def entering(self) -> tuple[Ints, Ints]:
        """The arcs, grouped by head."""
        return graph_kernels.group(self.head, self.n_nodes)

    def from_source(self, cost: Floats, peak: bool = False) -> Floats:
        """Each node's least sum, or least peak, on the way from the source."""
        return self._search(cost, peak, backwards=False)[0]

    def to_sink(self, cost: Floats, peak: bool = False) -> Floats:
        """Each node's least sum, or least peak, on the way to the sink."""
        return self._search(cost, peak, backwards=True)[0]

    def through(self, cost: Floats) -> Floats:
        """For each arc, the least sum on a way that uses it; infinite if there is none."""
        return self.from_source(cost)[self.tail] + cost + self.to_sink(cost)[self.head]

    def cheapest(self, cost: Floats, peak: bool = False) -> Ints:
        """The arcs of a best path; none if the sink is out of reach."""
        onward = self._search(cost, peak, backwards=True)[1]
        path, node = [], self.source
        while onward[node] >= 0:
            path.append(onward[node])
            node = self.head[path[-1]]
        return np.array(path, dtype=np.int64)

    def fixed_by_node(self, cost: Floats) -> Floats | None:
        """Each node's sum from the source if, the sink apart, it is the same by every way."""
        if not self.acyclic:
            return None
        least, most = self.from_source(cost), -self.from_source(-cost)
        slack = TIE * max(abs(least[self.sink]), abs(most[self.sink]))
        return least if np.all((most - least)[: self.sink] <= slack) else None

    def _search(self, cost: Floats, peak: bool, backwards: bool) -> tuple[Floats, Ints]:
        near, far = (self.head, self.tail) if backwards else (self.tail, self.head)
        origin = self.sink if backwards else self.source
        cost, distance = np.require(cost, float, ["C", "W"]), np.full(self.n_nodes, np.inf)
        distance[origin] = -np.inf if peak else 0.0
        if self.acyclic:
            return distance, graph_kernels.in_order(near, far, cost, peak, distance, backwards)
        groups = self.entering if backwards else self.leaving
        return distance, graph_kernels.nearest_first(*groups, far, cost, peak, distance, origin)


@dataclass(frozen=True, eq=False)
class Paths:
    """Many paths, end to end in one array."""

    arcs: Ints
    lengths: Ints

    @classmethod
    def of(cls, paths: Sequence[Ints]) -> Paths:
        """From an array for each."""
        arcs = np.concatenate([np.empty(0, dtype=np.int64), *paths])
        return cls(arcs, np.array([len(path) for path in paths], dtype=np.int64))

    def __len__(self) -> int:
        return len(self.lengths)

    def __getitem__(self, path: int) -> Ints:
        return self.arcs[self._starts[path] : self._starts[path] + self.lengths[path]]

    def __add__(self, other: Paths) -> Paths:
        return Paths(np.append(self.arcs, other.arcs), np.append(self.lengths, other.lengths))

    def take(self, paths: Ints) -> Paths:
        """Some of the paths."""
        path, step = expand(self.lengths[paths])
        return Paths(self.arcs[self._starts[paths][path] + step], self.lengths[paths])

    def reduce(self, cost: Floats, how: np.ufunc = np.add) -> Floats:
        """Each path's sum, or other total, of a cost on the arcs."""
        return how.reduceat(cost[self.arcs], self._starts)

    def totals(self, network: Network, names: Sequence[str]) -> Floats:
        """A row for each path through a network, and a column for each criterion."""
        totals = np.zeros((len(self), len(names)))
        for at, column in enumerate(network._columns(names)):
            cost, aggregation = network.costs[:, column], network.criteria[column].aggregation
            if aggregation == "mean":
                hours = network.costs[:, network.names.index(TIME)]
                time = self.reduce(hours)
                np.divide(self.reduce(cost * hours), time, out=totals[:, at], where=time > 0)
            else:
                how: dict[str, np.ufunc] = {"sum": np.add, "max": np.maximum, "min": np.minimum}
                totals[:, at] = self.reduce(cost, how[aggregation])
        return totals

    @lazy
    def _starts(self) -> Ints:
        return group_starts(self.lengths)
