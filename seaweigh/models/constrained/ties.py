"""Among routes that cost the same, one that no other dominates: the lexicographic minimum."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Ints
from seaweigh.criteria import TIME, Criterion
from seaweigh.errors import InputError
from seaweigh.models.budget import Budget
from seaweigh.models.constrained.bounded_path import Engine, cheapest_bounded_path
from seaweigh.models.constrained.bounds import Bound, BoundedProblem
from seaweigh.models.detours import graph_for
from seaweigh.models.paths import Paths, costs_on
from seaweigh.network.graph import TIE, Graph
from seaweigh.network.network import Network, weighable_columns


def best_on_sums(
    network: Network, path: Ints, tied: BoundedProblem, engine: Engine, budget: Budget
) -> tuple[Ints, Ints]:
    """Minimise each sum in turn over the paths of a problem that cost as much as its best one.

    Returns a path, and the arcs of all that still tie with it. All are rows of the network.
    """
    for column in weighable_columns(network):
        if len(tied.graph) == len(path):
            break
        cost = dict(zip(tied.graph.rows.tolist(), tied.cost.tolist(), strict=True))
        most = sum(cost[arc] for arc in path.tolist()) * (1 + TIE)
        problem = BoundedProblem(
            tied.graph,
            network.costs[tied.graph.rows, column],
            np.vstack([tied.uses, tied.cost]),
            np.append(tied.allowed, most),
        )
        found = cheapest_bounded_path(problem, engine, budget)
        if found is None:  # only rounding can shut out the path itself
            break
        path, tied = found
    return path, np.unique(tied.graph.rows)


def break_ties_lexicographically(
    network: Network, path: Ints, tied: Ints, bounds: Sequence[Bound], budget: Budget
) -> Ints:
    """Among routes that tie on the sums, take the best on each unpriced criterion in turn.

    ``tied`` has the arcs of every route that is within ``bounds`` and equals ``path`` on the sums.
    """
    rest = [each for each in network.criteria if not each.weighable]
    if not rest or len(tied) == len(path):
        return path
    tied = np.union1d(tied, path)
    part = replace(
        network,
        tail=network.tail[tied],
        head=network.head[tied],
        costs=network.costs[tied],
        geography=None,
    )
    path = np.searchsorted(tied, path)
    kept = [*bounds, *(_no_worse(part, path, each) for each in part.criteria if each.weighable)]
    # Means come last, when the time that they divide by is settled.
    for criterion in sorted(rest, key=lambda each: each.aggregation == "mean"):
        bound = _no_worse(part, path, criterion)
        try:
            graph = graph_for(part, [(each.criterion, each.sign) for each in (*kept, bound)])
        except InputError:  # too many cycles that cost nothing, and a detour could help
            continue
        improve = _best_peak if criterion.aggregation in ("max", "min") else _best_sum
        path = improve(part, graph, path, kept, bound, budget)
        kept.append(_no_worse(part, path, criterion))
    return tied[path]


def _no_worse(network: Network, path: Ints, criterion: Criterion) -> Bound:
    total = float(Paths.of([path]).totals(network, [criterion.name])[0, 0])
    return Bound(criterion, -1 if criterion.maximise else 1, total)


def _best_sum(
    network: Network, graph: Graph, path: Ints, kept: list[Bound], now: Bound, budget: Budget
) -> Ints:
    cost = now.sign * costs_on(graph, network, now.criterion.name)
    if now.criterion.aggregation == "mean":
        cost = cost * costs_on(graph, network, TIME)
    found = cheapest_bounded_path(BoundedProblem.of(network, graph, cost, kept), "search", budget)
    return path if found is None else found[0]


def _best_peak(
    network: Network, graph: Graph, path: Ints, kept: list[Bound], now: Bound, budget: Budget
) -> Ints:
    """A maximum or a minimum is the value of some arc, so bisect on those."""
    values = np.unique(now.sign * costs_on(graph, network, now.criterion.name))
    low, high = 0, int(np.searchsorted(values, now.sign * now.value))
    trial = high - 1  # most often nothing is better, and this shows it at once
    while low < high:
        bounds = [*kept, replace(now, value=now.sign * float(values[trial]))]
        problem = BoundedProblem.of(network, graph, np.zeros(len(graph)), bounds)
        if found := cheapest_bounded_path(problem, "search", budget):
            path, high = found[0], trial
        else:
            low = trial + 1
        trial = (low + high) // 2
    return path
