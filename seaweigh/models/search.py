"""The cheapest path at some prices, by compiled search."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from seaweigh.arrays import Floats, Ints, side_by_side
from seaweigh.models.paths import no_path, objectives
from seaweigh.network import graph_kernels
from seaweigh.network.graph import TIE, Graph
from seaweigh.network.network import Network, graph_costs, graph_of, overflow


def cheapest_path(network: Network, prices: Floats, ties: Sequence[int] | None = None) -> Ints:
    """The arcs of a cheapest path, given a price for each column of the costs.

    Ties are broken on the columns in ``ties``, which by default are all that can take a price.
    """
    return cheapest_and_tied(network, prices, ties)[0]


def cheapest_and_tied(
    network: Network, prices: Floats, ties: Sequence[int] | None = None
) -> tuple[Ints, Ints]:
    """The arcs of ``cheapest_path``, and those of every path that still ties with it."""
    graph, costs = graph_of(network), graph_costs(network)
    search = _without_cycles if graph.acyclic else _with_cycles
    for objective in objectives(network, prices, ties):
        found = search(graph, costs, objective)
        if found is None:
            _fail(network)
        tied, path = found
        rows = graph.rows_of(path), graph.rows_of(tied)
        if len(tied) == len(path) or (ties is not None and not ties):
            break
        graph, costs = graph.take(tied), costs[tied]
        costs.flags.writeable = False  # as the network's are, to spare a compilation
    return rows


def cheapest_paths(
    trips: Sequence[Network], prices: Floats, ties: Sequence[int] | None = None
) -> list[Ints]:
    """``cheapest_path`` for trips on one graph, with one search for all that share a sink."""
    graph = graph_of(trips[0])
    with np.errstate(over="ignore"):
        costs = np.array(objectives(trips[0], prices, ties)) @ graph_costs(trips[0]).T
    entering, groups = graph.entering, by_sink(trips)
    sources = [trip.ends[0] for trip in trips]

    def paths_to(sink: int) -> list[Ints]:
        starts = np.array([sources[at] for at in groups[sink]])
        onward = graph_kernels.tree_to(*entering, graph.tail, costs, sink, starts, TIE)
        return [graph_kernels.follow(onward, graph.head, start, sink) for start in starts]

    paths: dict[int, Ints] = {}
    for some, found in zip(groups.values(), side_by_side(paths_to, list(groups)), strict=True):
        for at, arcs in zip(some, found, strict=True):
            if not len(arcs):
                _fail(trips[at])
            paths[at] = graph.rows_of(arcs)
    return [paths[at] for at in range(len(trips))]


def by_sink(trips: Sequence[Network]) -> dict[int, list[int]]:
    """The positions in a list of the trips that end at each node."""
    groups: dict[int, list[int]] = {}
    for at, trip in enumerate(trips):
        groups.setdefault(trip.ends[1], []).append(at)
    return groups


def _without_cycles(graph: Graph, costs: Floats, prices: Floats) -> tuple[Ints, Ints] | None:
    """The arcs of every cheapest path, and those of one in order; None if there is no path."""
    arcs = graph.runs, graph.tail, graph.head, costs
    priced = tuple((k, price) for k, price in enumerate(prices.tolist()) if price)
    if not priced:  # numba cannot loop over an empty tuple
        priced = ((0, 0.0),)
    to_go = graph_kernels.to_go(*arcs, priced, graph.n_nodes, graph.sink)
    if np.isinf(to_go[graph.source]):
        return None
    return graph_kernels.tight_arcs(*arcs, prices, to_go, graph.ends, TIE * to_go[graph.source])


def _with_cycles(graph: Graph, costs: Floats, prices: Floats) -> tuple[Ints, Ints] | None:
    with np.errstate(over="ignore"):
        cost = costs @ prices
    distance, reached_by = graph.search(cost, peak=False, backwards=False)
    if np.isinf(distance[graph.sink]):
        return None
    path = graph_kernels.follow(reached_by, graph.tail, graph.sink, graph.source)[::-1]
    slack = TIE * distance[graph.sink]
    with np.errstate(over="ignore"):
        tight = np.flatnonzero(distance[graph.tail] + cost <= distance[graph.head] + slack)
    return tight[graph.take(tight).reachable()], path


def _fail(network: Network) -> NoReturn:
    if len(graph_of(network).reachable()):
        raise overflow()
    raise no_path(network)


def cheapest_through(network: Network, cost: Floats) -> Floats:
    """The cost of the cheapest route by each arc, given each arc's own; infinite if none has it."""
    graph, least = graph_of(network), np.full(network.n_arcs, np.inf)
    least[graph.rows] = graph.through(cost[graph.rows])
    return least
