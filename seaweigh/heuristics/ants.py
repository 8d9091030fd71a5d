"""Ant colony search on a network, with the ants ranked by TOPSIS."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from seaweigh.arrays import Floats, Ints, distinct, expand
from seaweigh.errors import checked_number
from seaweigh.heuristics import walk_kernels
from seaweigh.heuristics.methods import checked_count, checked_share
from seaweigh.heuristics.problems import NetworkProblem
from seaweigh.heuristics.selection import scaled, shares_of
from seaweigh.models.pareto.dominance import undominated
from seaweigh.models.paths import Paths, costs_on
from seaweigh.weighting.ranking import topsis_closeness

# As in the MAX–MIN ant system, no trail fades so far that it is never tried again.
_LEAST_PHEROMONE = 0.01
# So many of the best routes lay pheromone.
_ELITE_ANTS = 5


class AntColony:
    """After Yang et al. (2022), as Sharif et al.'s review describes it; that gives no settings.

    An ant takes an arc in proportion to pheromone ** ``alpha`` × visibility ** ``beta``, where
    visibility is the inverse of the arc's weighted cost. The routes that TOPSIS ranks best lay
    pheromone by their closeness to the ideal. ``weights`` are equal by default.
    """

    def __init__(
        self,
        population: int = 100,
        weights: Mapping[str, float] | None = None,
        alpha: float = 1.0,
        beta: float = 2.0,
        evaporation: float = 0.2,
    ) -> None:
        self.pop_size = self.n_offsprings = checked_count("population", population)
        self._weights = weights
        self._alpha = checked_number("alpha", alpha, above=False)
        self._beta = checked_number("beta", beta, above=False)
        self._evaporation = checked_share("evaporation", evaporation)

    def search(
        self, problem: NetworkProblem, generations: int, rng: np.random.Generator
    ) -> tuple[Paths, list[tuple[int, Floats]]]:
        """Every undominated route that an ant took, and their objectives after each generation."""
        graph, names = problem._graph, [each.name for each in problem.criteria]
        shares = shares_of(self._weights or dict.fromkeys(names, 1), names)
        visibility, trail = _visibility(problem, shares) ** self._beta, _trails(problem)
        pheromone = np.ones(int(trail.max()) + 1)
        best, values = Paths.of([]), np.empty((0, len(names)))
        history: list[tuple[int, Floats]] = []
        ways = problem._first, graph.head, graph.source, graph.sink, visibility, trail
        for generation in range(1, generations + 1):
            ants = Paths(*walk_kernels.drawn(*ways, pheromone**self._alpha, self.pop_size, rng))
            best, values = best + ants, np.vstack([values, problem._objectives(ants)])
            closeness = topsis_closeness((1 - scaled(values)) * shares)
            leading = np.argsort(-closeness, kind="stable")[:_ELITE_ANTS]
            laid = best.take(leading)
            pheromone *= 1 - self._evaporation
            np.add.at(pheromone, trail[laid.arcs], np.repeat(closeness[leading], laid.lengths))
            np.maximum(pheromone, _LEAST_PHEROMONE, out=pheromone)
            kept = undominated(values)
            best, values = best.take(kept), values[kept]
            history.append((generation * self.pop_size, values))
        return best, history


def _visibility(problem: NetworkProblem, shares: Floats) -> Floats:
    """Each criterion counts by its size on the mean arc."""
    cost = np.zeros(len(problem._graph))
    for share, criterion in zip(shares, problem.criteria, strict=True):
        column = costs_on(problem._graph, problem._network, criterion.name)
        column = column.max() - column if criterion.maximise else column
        cost += share * column / (column.mean() or 1)
    return 1 / (cost + 0.1)


def _trails(problem: NetworkProblem) -> Ints:
    """On a voyage, a leg has one trail for each of its speeds, whenever it is sailed."""
    graph = problem._graph
    if not problem._network.geography:
        return np.arange(len(graph))
    _, speed = expand(np.diff(np.flatnonzero(~problem._twin), append=len(graph)))
    row, lane = problem._row, problem._lane - problem._lane.min()
    parts = row[graph.tail] + row[graph.head], lane[graph.tail], lane[graph.head], speed
    key = np.ravel_multi_index(parts, [int(part.max()) + 1 for part in parts])
    return np.searchsorted(distinct(key), key)
