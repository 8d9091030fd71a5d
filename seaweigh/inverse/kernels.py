"""Compiled loops of the logit: over all the routes of a network, and over a sample of them."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled
from seaweigh.inverse.lanes import (
    WIDTH,
    divided,
    exp_less,
    filled,
    larger,
    load,
    rough_exp_less,
    smaller,
    store,
)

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
    runs: Ints,
    tail: Ints,
    head: Ints,
    costs: Floats,
    columns: Ints,
    prices: Floats,
    n_nodes: int,
    sink: int,
) -> Floats:
    """For each node, log Σ exp(−cost) over its routes to the sink: the logit's value function.

    ``runs`` says where each tail's arcs begin. ``prices`` has a row for each of ``columns``, and
    ``WIDTH`` sets side by side, as the values have.
    """
    value, widest = np.full((n_nodes, WIDTH), -np.inf), 0
    store(value, sink, filled(0.0))
    for run in range(len(runs) - 1):
        widest = max(widest, runs[run + 1] - runs[run])
    ways, ends = np.empty((widest, WIDTH)), np.empty((2, WIDTH))
    for run in range(len(runs) - 2, -1, -1):
        begin, count = runs[run], runs[run + 1] - runs[run]
        most, mass = filled(-np.inf), filled(0.0)
        for at in range(count):
            arc = np.uint64(begin + at)
            way = load(value, head[arc])
            for k in range(len(columns)):
                way = way - load(prices, k) * costs[arc, np.uint64(columns[k])]
            store(ways, at, way)
            most = larger(way, most)
        for at in range(count):
            mass = mass + rough_exp_less(load(ways, at), most)
        store(ends, 0, most)
        store(ends, 1, mass)
        if tail[begin] != sink:
            for r in range(WIDTH):
                value[tail[begin], r] = ends[0, r] + np.log(np.float32(ends[1, r]))
    return value


@compiled
def substitute(starts: Ints, rows: Ints, entries: Floats, sums: Floats, forwards: bool) -> None:
    """Solve a triangular system in place, for each column of ``sums``. It is stored by columns."""
    count, width = sums.shape
    pivot = np.empty(width)
    for step in range(count):
        node, diagonal, used = step if forwards else count - 1 - step, 1.0, False
        for at in range(starts[node], starts[node + 1]):
            if rows[at] == node:
                diagonal = entries[at]
        for c in range(width):
            sums[node, c] = pivot[c] = sums[node, c] / diagonal
            used |= pivot[c] != 0
        for at in range(starts[node], starts[node + 1] if used else 0):
            row, entry = rows[at], entries[at]
            if row != node:
                for c in range(width):
                    sums[row, c] -= entry * pivot[c]


@compiled
def draw_routes(
    spans: Ints,
    head: Ints,
    costs: Floats,
    prices: Floats,
    values: Floats,
    potential: Floats,
    trips: Ints,
    rng: np.random.Generator,
) -> Floats:
    """A route for each of ``trips`` by the logit, as a row: its totals, then a fingerprint.

    Node n's arcs run from ``spans[n, 0]`` to ``spans[n, 1]``. A trip is a source, a sink, a column
    of ``values`` and a row of ``prices``. The values are as ``soft_to_go`` gives them; or if there
    is a ``potential``, they are sums whose logarithms are that much more. Two rows have one
    fingerprint only if they have the same arcs.
    """
    size = costs.shape[1]
    rows = np.zeros((len(trips), size + 1))
    for row in range(len(trips)):
        node, sink, column, priced = trips[row, 0], trips[row, 1], trips[row, 2], trips[row, 3]
        while node != sink:
            begin, end = spans[node, 0], spans[node, 1]
            left, taken = rng.random() if end - begin > 1 else 0.0, begin
            for arc in range(begin, end):
                if len(potential):
                    way = np.log(max(values[head[arc], column] / values[node, column], 0.0))
                    way += potential[node] - potential[head[arc]]
                else:
                    way = values[head[arc], column] - values[node, column]
                for k in range(size):
                    way -= costs[arc, k] * prices[priced, k]
                if way > -_NEGLIGIBLE:
                    taken = arc
                    left -= np.exp(way)
                    if left < 0:
                        break
            for k in range(size):
                rows[row, k] += costs[taken, k]
            rows[row, size] += np.sin(float(taken + 1) ** 2)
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
    levels, most = len(chances), 0
    for v in range(voyages):
        most = max(most, starts[v + 1] - starts[v])
    logs, slopes = np.empty((voyages, draws)), np.empty((voyages, size, draws))
    given, bases = np.empty((voyages, levels, draws)), np.empty((most, WIDTH))
    own, pulls, ends = np.zeros((size, WIDTH)), np.empty((size, WIDTH)), np.empty((2, WIDTH))
    mass, shares = np.empty((levels, WIDTH)), np.empty((levels, WIDTH))
    for v in range(voyages):
        begin, count = starts[v], starts[v + 1] - starts[v]
        for first in range(0, draws, WIDTH):
            some = range(np.uint64(min(WIDTH, draws - first)))
            for k in range(size):
                store(pulls, k, filled(0.0))
                for r in some:
                    own[k, r] = lowest * weights[v, k, np.uint64(first) + r]
            least = filled(0.0)
            for row in range(count):
                cost = filled(0.0)
                for k in range(size):
                    cost = cost + load(own, k) * extra[np.uint64(begin + row), k]
                store(bases, row, cost)
                least = smaller(least, cost)
            for row in range(count):
                store(bases, row, exp_less(least, load(bases, row)))
            for j in range(levels):
                store(mass, j, filled(0.0))
            for row in range(count):
                power, many = load(bases, row), counts[np.uint64(begin + row)]
                for j in range(levels):
                    store(mass, j, load(mass, j) + power * many)
                    power = larger(power * power, _TINY)

            # Each level's chance of the route is taken over the lowest's, so that none underflows.
            ratio, total, scale = filled(1.0), filled(0.0), lowest
            for j in range(levels):
                store(shares, j, divided(ratio * chances[j], load(mass, j)))
                total = total + load(shares, j)
                ratio = larger(ratio * ratio * load(bases, 0), _TINY)
            for j in range(levels):
                store(shares, j, divided(load(shares, j), total))
                store(mass, j, divided(load(shares, j) * scale, load(mass, j)))
                scale *= 2
            for row in range(1, count):
                power, pull, at = load(bases, row), filled(0.0), np.uint64(begin + row)
                for j in range(levels):
                    pull = pull + load(mass, j) * power
                    power = larger(power * power, _TINY)
                for k in range(size):
                    store(pulls, k, load(pulls, k) + pull * (counts[at] * extra[at, k]))
            store(ends, 0, least)
            store(ends, 1, total)
            for r in some:
                draw = np.uint64(first) + r
                logs[v, draw] = ends[0, r] + np.log(ends[1, r])
                for k in range(size):
                    slopes[v, k, draw] = pulls[k, r]
                for j in range(levels):
                    given[v, j, draw] = shares[j, r]
    return logs, slopes, given
