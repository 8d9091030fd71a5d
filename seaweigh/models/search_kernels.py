"""Compiled shortest paths, which price each arc as they meet it.

Each search returns every node's distance and the arc by which it is reached.
"""

from __future__ import annotations

import heapq

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled


@compiled
def _price(costs: Floats, arc: int, prices: Floats) -> float:
    total = 0.0
    for column in range(len(prices)):
        total += costs[arc, column] * prices[column]
    return total


@compiled
def sweep(
    tail: Ints, head: Ints, costs: Floats, prices: Floats, n_nodes: int, source: int
) -> tuple[Floats, Ints]:
    """One pass over arcs in topological order."""
    distance, reached_by = np.full(n_nodes, np.inf), np.full(n_nodes, -1)
    distance[source] = 0.0
    for arc in range(len(tail)):
        way = distance[tail[arc]] + _price(costs, arc, prices)
        if way < distance[head[arc]]:
            distance[head[arc]] = way
            reached_by[head[arc]] = arc
    return distance, reached_by


@compiled
def dijkstra(
    first: Ints, head: Ints, costs: Floats, prices: Floats, source: int
) -> tuple[Floats, Ints]:
    """For arcs sorted by tail, node n's starting at ``first[n]``."""
    distance, reached_by = np.full(len(first) - 1, np.inf), np.full(len(first) - 1, -1)
    distance[source] = 0.0
    queue = [(0.0, np.int64(source))]
    while queue:
        so_far, node = heapq.heappop(queue)
        if so_far > distance[node]:
            continue
        for arc in range(first[node], first[node + 1]):
            way = so_far + _price(costs, arc, prices)
            if way < distance[head[arc]]:
                distance[head[arc]] = way
                reached_by[head[arc]] = arc
                heapq.heappush(queue, (way, np.int64(head[arc])))
    return distance, reached_by


@compiled
def tight_arcs(
    tail: Ints, head: Ints, costs: Floats, prices: Floats, distance: Floats, sink: int, slack: float
) -> Ints:
    """Of arcs in topological order, those on a cheapest path, give or take ``slack``."""
    leads_on = np.zeros(len(distance), dtype=np.bool_)
    leads_on[sink] = True
    found = []
    for arc in range(len(tail) - 1, -1, -1):
        if (
            leads_on[head[arc]]
            and distance[tail[arc]] + _price(costs, arc, prices) <= distance[head[arc]] + slack
        ):
            leads_on[tail[arc]] = True
            found.append(arc)
    return np.array(found[::-1])
