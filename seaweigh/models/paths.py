"""Paths through a network: the arcs that they can use, their ties, and many in one array."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats, Ints, expand, group_starts
from seaweigh.criteria import TIME
from seaweigh.errors import NoRouteError
from seaweigh.network.graph import Graph
from seaweigh.network.network import Network, graph_of, overflow, weighable_columns


def pruned_graph(network: Network) -> Graph:
    """The arcs that lie between a network's source and its sink; see ``Graph.pruned``."""
    if not network.geography:
        _require_finite_sums(network)
    if network.geography and graph_of(network).order is None:  # in order, with no dead ends
        tail, head = (np.array(each, dtype=np.int32) for each in (network.tail, network.head))
        return replace(graph_of(network), tail=tail, head=head)
    graph = Graph.pruned(network.tail, network.head, network.n_nodes, *network.ends)
    if not len(graph):
        raise no_path(network)
    return graph


def _require_finite_sums(network: Network) -> None:
    for each, cost in zip(network.criteria, network.costs.T, strict=True):
        with np.errstate(over="ignore"):
            if each.aggregation == "mean":
                cost = cost * network.costs[:, network.names.index(TIME)]
            if each.aggregation in ("sum", "mean") and np.isinf(cost.sum()):
                raise overflow(each.name)


def priced_costs(network: Network, prices: Floats) -> Floats:
    """Each arc's cost at a price for each column, for a method that may add up any of them."""
    with np.errstate(over="ignore"):
        cost: Floats = network.costs @ prices
        if np.isinf(cost.sum()):
            raise overflow()
    return cost


def costs_on(graph: Graph, network: Network, name: str) -> Floats:
    """A criterion's cost on each arc of a graph that was made from the network."""
    return np.asarray(network.costs[graph.rows, network.names.index(name)])


def objectives(network: Network, prices: Floats, ties: Sequence[int] | None = None) -> list[Floats]:
    """What to minimise, in turn, over the paths still tied: the priced cost, then each sum.

    A vessel's own prices come between, so that she does not race where speed is free.
    A lexicographic minimum over all the sums cannot be dominated, whatever their units.
    """
    unit = np.eye(len(prices))
    columns = weighable_columns(network) if ties is None else list(ties)
    usual = network.geography.usual_prices if network.geography and ties is None else {}
    own = np.array([usual.get(name, 0.0) for name in network.names])
    return [prices, *[own] * bool(own.any()), *unit[columns]]


def no_path(network: Network) -> NoRouteError:
    """The error for a sink that cannot be reached."""
    return NoRouteError(
        f"no route: no chain of arcs leads from {network.source!r} to {network.sink!r}; "
        "check that arcs point from tail to head"
    )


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
        for at, column in enumerate(network.columns(names)):
            cost, aggregation = network.costs[:, column], network.criteria[column].aggregation
            if aggregation == "mean":
                hours = network.costs[:, network.names.index(TIME)]
                time = self.reduce(hours)
                np.divide(self.reduce(cost * hours), time, out=totals[:, at], where=time > 0)
            else:
                how: dict[str, np.ufunc] = {"sum": np.add, "max": np.maximum, "min": np.minimum}
                totals[:, at] = self.reduce(cost, how[aggregation])
        return totals

    @cached_property
    def _starts(self) -> Ints:
        return group_starts(self.lengths)
