"""Compiled loops of the logit: over all the routes of a network, and over a sample of them."""

from __future__ import annotations

import math

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled, inlined

# A way whose share of a node's flow is under e to the minus this is left out.
_NEGLIGIBLE = 30.0
# A floor on chances, whose square is still a normal float: subnormal ones are very slow.
_TINY, _LOG_TINY = 1e-100, -230.0
# The logit scales among which a robust model mixes.
N_LEVELS = 7
# Sets of prices that are worked on together, several to an instruction.
AT_ONCE = 16
# Adding this rounds to a whole number, and leaves that with a float's bias in the lowest bits.
_ROUNDER = 1.5 * 2**52 + 1023
_LN2 = math.log(2)


@inlined
def quick_exp(x: float) -> float:
    """For x ≤ 0, to 12 figures and down to ``_TINY``. Unlike the library's, it is vectorised."""
    x = max(x, _LOG_TINY)
    rounded = x * (1 / _LN2) + _ROUNDER
    r = x - (rounded - _ROUNDER) * _LN2
    total = 1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * (1 / 362880 + r * (1 / 3628800))))
    total = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * total)))))
    return total * np.int64(np.float64(rounded).view(np.int64) << 52).view(np.float64)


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
    ``AT_ONCE`` sets side by side, as the values have.
    """
    value, widest = np.full((n_nodes, AT_ONCE), -np.inf), 0
    value[sink].fill(0.0)
    for run in range(len(runs) - 1):
        widest = max(widest, runs[run + 1] - runs[run])
    ways, most, mass = np.empty((widest, AT_ONCE)), np.empty(AT_ONCE), np.empty(AT_ONCE)
    for run in range(len(runs) - 2, -1, -1):
        begin, count = runs[run], runs[run + 1] - runs[run]
        most.fill(-np.inf)
        for at in range(count):
            onward = head[begin + at]
            for r in range(len(most)):
                ways[at, r] = value[onward, r]
            for k in range(len(columns)):
                cost = costs[begin + at, columns[k]]
                for r in range(len(most)):
                    ways[at, r] -= cost * prices[k, r]
            for r in range(len(most)):
                most[r] = max(most[r], ways[at, r])
        if tail[begin] != sink and most[0] > -np.inf:
            mass.fill(0.0)
            for at in range(count):
                for r in range(len(most)):
                    mass[r] += quick_exp(ways[at, r] - most[r])
            for r in range(AT_ONCE):
                value[tail[begin], r] = most[r] + np.log(mass[r])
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
    each level's exponentials are then the squares of the last's. There is one level, or
    ``N_LEVELS``.

    Returns the log chance of the expert's route by voyage and draw; its slope in the weights; and
    by voyage, level and draw, the chance of that level given the route.
    """
    voyages, size, draws = weights.shape
    levels, most = len(chances), 0
    for v in range(voyages):
        most = max(most, starts[v + 1] - starts[v])
    logs, slopes = np.empty((voyages, draws)), np.zeros((voyages, size, draws))
    given, bases = np.empty((voyages, levels, draws)), np.empty((most, draws))
    mass, least, pull = np.empty((levels, draws)), np.empty(draws), np.empty(draws)
    # Each innermost loop is over the draws, and so is done several at a time.
    for v in range(voyages):
        begin, count = starts[v], starts[v + 1] - starts[v]
        least.fill(0.0)
        mass.fill(0.0)
        for row in range(count):
            for r in range(draws):
                bases[row, r] = 0.0
            for k in range(size):
                amount = lowest * extra[begin + row, k]
                for r in range(draws):
                    bases[row, r] += amount * weights[v, k, r]
            for r in range(draws):
                least[r] = min(least[r], bases[row, r])
        for row in range(count):
            many = counts[begin + row]
            for r in range(draws):
                bases[row, r] = pull[r] = quick_exp(least[r] - bases[row, r])
            for j in range(levels):
                for r in range(draws):
                    mass[j, r] += many * pull[r]
                    pull[r] = max(pull[r] * pull[r], _TINY)

        # Each level's chance of the route is taken over the lowest's, so that none underflows.
        for r in range(draws):
            ratio, total = 1.0, 0.0
            for j in range(levels):
                given[v, j, r] = chances[j] * ratio / mass[j, r]
                total += given[v, j, r]
                ratio = max(ratio * ratio * bases[0, r], _TINY)
            logs[v, r] = least[r] + np.log(total)
            scale = lowest
            for j in range(levels):
                given[v, j, r] /= total
                mass[j, r] = scale * given[v, j, r] / mass[j, r]
                scale *= 2
        for row in range(1, count):
            if levels == N_LEVELS:
                for r in range(draws):
                    power, total = bases[row, r], 0.0
                    for j in range(N_LEVELS):
                        total += mass[j, r] * power
                        power = max(power * power, _TINY)
                    pull[r] = total
            else:
                for r in range(draws):
                    pull[r] = mass[0, r] * bases[row, r]
            for k in range(size):
                amount = counts[begin + row] * extra[begin + row, k]
                for r in range(draws):
                    slopes[v, k, r] += amount * pull[r]
    return logs, slopes, given
