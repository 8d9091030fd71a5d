"""The compiled search of generated masters who plan a voyage again."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled


@compiled
def misjudged_paths(tail: Ints, head: Ints, costs: Floats, prices: Floats, errors: Floats) -> Ints:
    """For each row of prices, the arcs of a cheapest path from node 0 to the last.

    Every path has as many arcs, and those are sorted by tail in topological order. Each cost is
    multiplied by 1 + the next of ``errors``, which are used round and round.
    """
    sink = head.max()
    to_go, onward = np.empty(sink + 1), np.zeros(sink + 1, dtype=np.int64)
    node, length = sink, 0
    for arc in range(len(tail) - 1, -1, -1):
        if head[arc] == node:
            node, length = tail[arc], length + 1
    paths, at = np.empty((len(prices), length), dtype=np.int64), 0
    for master in range(len(prices)):
        to_go[:], to_go[sink] = np.inf, 0.0
        for arc in range(len(tail) - 1, -1, -1):
            cost = to_go[head[arc]]
            for k in range(prices.shape[1]):
                at = at + 1 if at + 1 < len(errors) else 0
                cost += prices[master, k] * costs[arc, k] * (1 + errors[at])
            if cost < to_go[tail[arc]]:
                to_go[tail[arc]], onward[tail[arc]] = cost, arc
        node = 0
        for step in range(length):
            paths[master, step] = onward[node]
            node = head[onward[node]]
    return paths
