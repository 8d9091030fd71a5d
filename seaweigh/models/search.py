"""The cheapest path by compiled search."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.errors import InputError
from seaweigh.models import search_kernels
from seaweigh.models.paths import no_path, objectives, on_a_path
from seaweigh.network.network import Network
from seaweigh.network.order import OrderedArcs, first_arcs

# Costs this close, relative to the route's, are tied: the order of adding them up decides no more.
_TIE = 1e-12


def cheapest_path(network: Network, prices: Floats, ties: Sequence[int] | None = None) -> Ints:
    """The arcs of a cheapest path, given a price for each column of the costs.

    Ties are broken on the columns in ``ties``, which by default are all that can take a price.
    """
    arcs = network._ordered
    source, sink = network._ends
    for objective in objectives(network, prices, ties):
        distance, reached_by = _distances(arcs, objective, network.n_nodes, source)
        if np.isinf(distance[sink]):
            if len(on_a_path(arcs.tail, arcs.head, network.n_nodes, source, sink)):
                raise InputError("the route's cost overflows; scale the prices or costs down")
            raise no_path(network)
        backwards = [reached_by[sink]]
        while arcs.tail[backwards[-1]] != source:
            backwards.append(reached_by[arcs.tail[backwards[-1]]])
        path = np.array(backwards[::-1]) if arcs.rows is None else arcs.rows[backwards[::-1]]
        if ties is not None and not ties:
            break
        tied = _tied_arcs(arcs, objective, distance, source, sink)
        if len(tied) == len(path):
            break
        arcs = arcs.take(tied)
    return path


def _distances(arcs: OrderedArcs, prices: Floats, n_nodes: int, source: int) -> tuple[Floats, Ints]:
    if arcs.acyclic:
        return search_kernels.sweep(arcs.tail, arcs.head, arcs.costs, prices, n_nodes, source)
    first = first_arcs(arcs.tail, n_nodes)
    return search_kernels.dijkstra(first, arcs.head, arcs.costs, prices, source)


def _tied_arcs(arcs: OrderedArcs, prices: Floats, distance: Floats, source: int, sink: int) -> Ints:
    tail, head, costs = arcs[:3]
    slack = _TIE * distance[sink]
    if arcs.acyclic:
        return search_kernels.tight_arcs(tail, head, costs, prices, distance, sink, slack)
    tight = np.flatnonzero(distance[tail] + costs @ prices <= distance[head] + slack)
    return tight[on_a_path(tail[tight], head[tight], len(distance), source, sink)]
