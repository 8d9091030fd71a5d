"""Compiled loops of the logit: over all the routes of a network, and over a sample of them."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled

# A way whose share of a node's flow is under e to the minus this is left out.
_NEGLIGIBLE = 30.0
# A floor on chances, whose square is still a normal float: subnormal ones are very slow.
_TINY = 1e-100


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
) -> tuple[float, Floats]:
    """log Σ exp(−cost) over every route, and the mean of the totals so weighted.

    The shortest-path sweep with log-sum-exp in place of min, for arcs in topological order.
    ``prices`` go with ``columns``.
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

    # Each node's routes, weighted against its cheapest: their mass and their mean.
    mass, mean = np.zeros(n_nodes), np.zeros((n_nodes, size))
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
        added = mass[a] * np.exp(-excess)
        mass[b] += added
        for k in range(size):
            mean[b, k] += (mean[a, k] + costs[arc, columns[k]] - mean[b, k]) * added / mass[b]
    return np.log(mass[sink]) - least[sink], mean[sink].copy()


@compiled
def soft_to_go(
    runs: Ints, tail: Ints, head: Ints, costs: Floats, prices: Floats, n_nodes: int, sink: int
) -> Floats:
    """For each node, log Σ exp(−cost) over its routes to the sink: the logit's value function.

    ``runs`` says where each tail's arcs begin, and ``prices`` has an entry for every column.
    """
    value = np.full(n_nodes, -np.inf)
    value[sink] = 0.0
    ways = np.empty(np.diff(runs).max())
    for run in range(len(runs) - 2, -1, -1):
        begin, count, most = runs[run], runs[run + 1] - runs[run], -np.inf
        for at in range(count):
            way = value[head[begin + at]]
            for k in range(len(prices)):
                way -= costs[begin + at, k] * prices[k]
            ways[at] = way
            most = max(most, way)
        if tail[begin] != sink and most > -np.inf:
            mass = 0.0
            for at in range(count):
                if ways[at] > most - _NEGLIGIBLE:
                    mass += np.exp(ways[at] - most)
            value[tail[begin]] = most + np.log(mass)
    return value


@compiled
def draw_routes(
    spans: Ints,
    head: Ints,
    costs: Floats,
    prices: Floats,
    value: Floats,
    sources: Ints,
    sink: int,
    rng: np.random.Generator,
) -> Floats:
    """A route from each of ``sources`` by the logit, as a row: its totals, then a fingerprint.

    Node n's arcs run from ``spans[n, 0]`` to ``spans[n, 1]``, and ``value`` is as ``soft_to_go``
    gives it, but the graph may have cycles. Two rows have one fingerprint only if they have the
    same arcs.
    """
    rows = np.zeros((len(sources), len(prices) + 1))
    for row, node in enumerate(sources):
        while node != sink:
            begin, end = spans[node]
            left, taken = rng.random() if end - begin > 1 else 0.0, begin
            for arc in range(begin, end):
                way = value[head[arc]] - value[node]
                for k in range(len(prices)):
                    way -= costs[arc, k] * prices[k]
                if way > -_NEGLIGIBLE:
                    taken = arc
                    left -= np.exp(way)
                    if left < 0:
                        break
            rows[row, :-1] += costs[taken]
            rows[row, -1] += np.sin(float(taken + 1) ** 2)
            node = head[taken]
    return rows


@compiled
def choice_terms(
    starts: Ints, extra: Floats, counts: Floats, weights: Floats, lowest: float, chances: Floats
) -> tuple[Floats, Floats, Floats]:
    """The logit of each voyage over its choice set, at many draws of its weights.

    Voyage v's routes are the rows of ``extra`` from ``starts[v]`` to ``starts[v + 1]``: their
    totals less the expert's. Each stands for ``counts`` routes. ``weights`` is by voyage, criterion
    and draw. The logit scale multiplies them by ``lowest`` times 2 to the j, with ``chances[j]``;
    each level's exponentials are then the squares of the last's.

    Returns the log chance of the expert's route by voyage and draw; its slope in the weights; and
    by voyage, level and draw, the chance of that level given the route.
    """
    voyages, size, draws = weights.shape
    levels = len(chances)
    logs, slopes = np.empty((voyages, draws)), np.zeros((voyages, size, draws))
    given = np.empty((voyages, levels, draws))
    base, mass = np.empty((np.diff(starts).max(), draws)), np.empty((levels, draws))
    least, power, pull = np.empty(draws), np.empty(draws), np.empty(draws)
    for v in range(voyages):
        begin, count = starts[v], starts[v + 1] - starts[v]
        least[:], mass[:] = 0.0, 0.0
        for row in range(count):
            base[row] = 0.0
            for k in range(size):
                amount = lowest * extra[begin + row, k]
                for r in range(draws):
                    base[row, r] += amount * weights[v, k, r]
            for r in range(draws):
                least[r] = min(least[r], base[row, r])
        for row in range(count):
            many = counts[begin + row]
            for r in range(draws):
                base[row, r] = power[r] = max(np.exp(least[r] - base[row, r]), _TINY)
            for j in range(levels):
                for r in range(draws):
                    mass[j, r] += many * power[r]
                    power[r] = max(power[r] * power[r], _TINY)

        # Each level's chance of the route is taken over the lowest's, so that none underflows.
        for r in range(draws):
            ratio, total = 1.0, 0.0
            for j in range(levels):
                given[v, j, r] = chances[j] * ratio / mass[j, r]
                total += given[v, j, r]
                ratio = max(ratio * ratio * base[0, r], _TINY)
            logs[v, r] = least[r] + np.log(total)
            scale = lowest
            for j in range(levels):
                given[v, j, r] /= total
                mass[j, r] = scale * given[v, j, r] / mass[j, r]
                scale *= 2
        for row in range(1, count):
            for r in range(draws):
                power[r], pull[r] = base[row, r], 0.0
            for j in range(levels):
                for r in range(draws):
                    pull[r] += mass[j, r] * power[r]
                    power[r] = max(power[r] * power[r], _TINY)
            for k in range(size):
                amount = counts[begin + row] * extra[begin + row, k]
                for r in range(draws):
                    slopes[v, k, r] += amount * pull[r]
    return logs, slopes, given
