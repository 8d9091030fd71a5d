"""Compiled distances under one cost, which is either added up or, with ``peak``, maximised."""

from __future__ import annotations

import heapq

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled


@compiled
def group(ends: Ints, n_nodes: int) -> tuple[Ints, Ints]:
    """A counting sort: the arcs that end at node n are ``arcs[first[n]:first[n + 1]]``."""
    first = np.zeros(n_nodes + 1, dtype=np.int64)
    for node in ends:
        first[node + 1] += 1
    first = np.cumsum(first)
    place, arcs = first.copy(), np.empty(len(ends), dtype=np.int32)
    for arc, node in enumerate(ends):
        arcs[place[node]] = arc
        place[node] += 1
    return first, arcs


@compiled
def in_order(
    near: Ints, far: Ints, cost: Floats, peak: bool, distance: Floats, backwards: bool
) -> Ints:
    """Fill in ``distance`` by one pass over ordered arcs; return the arc that reaches each node."""
    reached_by = np.full(len(distance), -1)
    for step in range(len(near)):
        arc = len(near) - 1 - step if backwards else step
        way = max(distance[near[arc]], cost[arc]) if peak else distance[near[arc]] + cost[arc]
        if way < distance[far[arc]]:
            distance[far[arc]], reached_by[far[arc]] = way, arc
    return reached_by


@compiled
def nearest_first(
    first: Ints, arcs: Ints, far: Ints, cost: Floats, peak: bool, distance: Floats, origin: int
) -> Ints:
    """The same by Dijkstra's algorithm, for arcs grouped by their near end."""
    reached_by = np.full(len(distance), -1)
    queue = [(distance[origin], np.int64(origin))]
    while queue:
        here, node = heapq.heappop(queue)
        if here == distance[node]:
            for arc in arcs[first[node] : first[node + 1]]:
                way = max(here, cost[arc]) if peak else here + cost[arc]
                if way < distance[far[arc]]:
                    distance[far[arc]], reached_by[far[arc]] = way, arc
                    heapq.heappush(queue, (way, np.int64(far[arc])))
    return reached_by
