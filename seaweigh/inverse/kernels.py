"""Compiled sweeps over all the routes of a network, for arcs in topological order."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled

# A way whose share of a node's flow is under e to the minus this is left out.
_NEGLIGIBLE = 30.0


@compiled
def soft_sweep(
    tail: Ints,
    head: Ints,
    costs: Floats,
    columns: Ints,
    prices: Floats,
    n_nodes: int,
    source: int,
    sink: int,
) -> tuple[float, Floats, Floats]:
    """log Σ exp(−cost) over every route, and the mean and covariance of totals so weighted.

    The shortest-path sweep with log-sum-exp in place of min. ``prices`` go with ``columns``.
    """
    size = len(columns)
    least = np.full(n_nodes, np.inf)
    least[source] = 0.0
    way = np.empty(len(tail))
    for arc in range(len(tail)):
        cost = least[tail[arc]]
        for k in range(size):
            cost += costs[arc, columns[k]] * prices[k]
        way[arc] = cost
        least[head[arc]] = min(least[head[arc]], cost)

    # Each node's routes, weighted against its cheapest: their mass, mean and scatter, by Welford.
    mass, mean = np.zeros(n_nodes), np.zeros((n_nodes, size))
    scatter, step = np.zeros((n_nodes, size, size)), np.empty(size)
    mass[source] = 1.0
    a, reach = -1, 0.0
    for arc in range(len(tail)):
        if tail[arc] != a:
            a = tail[arc]
            reach = _NEGLIGIBLE + np.log(mass[a])
        b = head[arc]
        excess = way[arc] - least[b]
        if not excess < reach:
            continue
        share = np.exp(-excess)
        added = mass[a] * share
        before = mass[b]
        mass[b] += added
        for k in range(size):
            step[k] = mean[a, k] + costs[arc, columns[k]] - mean[b, k]
            mean[b, k] += step[k] * added / mass[b]
        between = before * added / mass[b]
        for k in range(size):
            for j in range(k + 1):
                scatter[b, k, j] += share * scatter[a, k, j] + between * step[k] * step[j]
    covariance = scatter[sink] + np.tril(scatter[sink], -1).T
    return np.log(mass[sink]) - least[sink], mean[sink].copy(), covariance / mass[sink]
