"""The augmented ε-constraint method: minimise one criterion under bounds on the others."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.criteria import Criterion
from seaweigh.errors import InputError, SolverError
from seaweigh.highs.options import InfeasibleError, OutOfTimeError
from seaweigh.models.budget import Budget, OverBudgetError
from seaweigh.models.constrained.bounded_path import cheapest_bounded_path
from seaweigh.models.constrained.bounds import Bound, BoundedProblem, best_total
from seaweigh.models.constrained.route import Relaxation, relax
from seaweigh.models.detours import graph_for
from seaweigh.models.pareto.boxes import EpsilonConstraint
from seaweigh.models.pareto.dominance import levelled
from seaweigh.models.pareto.front import Front, front_of_paths, sign, signs
from seaweigh.models.pareto.objectives import chosen_criteria
from seaweigh.models.paths import Paths, costs_on
from seaweigh.models.programme import Programme, decision_at, ideal_of, matrix_of, totals_at
from seaweigh.network.graph import TIE
from seaweigh.network.network import Network


def epsilon_front(
    network: Network, criteria: Sequence[Criterion], grid: int | None, budget: Budget
) -> Front:
    """The whole front, or the points under ``grid`` even bounds on each bounded criterion."""
    method: EpsilonConstraint
    if isinstance(network, Programme):
        method = _OnProgramme(network, criteria, budget, whole=grid is None)
    else:
        method = _OnNetwork(network, criteria, budget)
    reason = None
    try:
        if grid is None:
            method.search_boxes()
        else:
            method.search_grid(grid)
            reason = f"only a grid of {grid} bounds was searched"
    except OverBudgetError as stop:
        reason = str(stop)
    whole = reason is None
    return method.front(
        method="epsilon",
        complete=whole,
        exact=whole,
        reason=reason,
        error_bound=dict.fromkeys((each.name for each in criteria), 0.0) if whole else None,
    )


def relaxed_front(
    network: Network,
    criteria: Sequence[str] | None = None,
    grid: int = 10,
    *,
    time_limit_s: float | None = None,
) -> list[Relaxation]:
    """Solve the LP relaxation of the ε-constraint method at each point of a grid of bounds.

    One criterion is minimised: the first sum, passing over any that the node fixes, such as a
    voyage's time, if there is another. The rest are bounded.

    Parameters
    ----------
    network : Network
        The network to route on.
    criteria : sequence of str, optional
        The criteria's names. By default, all of the network's.
    grid : int, default 10
        How many bounds, 2 or more, are spread evenly over each bounded criterion's range in the
        payoff table. Every combination is solved.
    time_limit_s : float, optional
        Seconds allowed in all. By default there is no limit.

    Returns
    -------
    list of Relaxation
        One for each combination of bounds that a split flow can meet, the loosest first.

    Raises
    ------
    InputError
        If a criterion is unknown or repeated, the one to minimise is not a sum to minimise,
        ``grid`` or the time limit cannot be used, or there are too many cycles to unroll.
    NoRouteError
        If no path leads from the source to the sink.
    SolverError
        If time or memory runs out, or HiGHS gives no answer that can be trusted.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "fuel": [0, 7, 8], "risk": [8, 4, 0]})
    >>> found = relaxed_front(Network.from_arcs(arcs, 0, 1), grid=3)
    >>> [(lp.at_most["risk"], round(lp.bound, 3)) for lp in found]
    [(8.0, 0.0), (4.0, 4.0), (0.0, 8.0)]
    """
    chosen = chosen_criteria(network, criteria)
    budget = Budget(time_limit_s)
    method = _OnNetwork(network, chosen, budget)
    if method.lead is None or not chosen[method.lead].weighable:
        raise InputError("the LP relaxation needs a sum to minimise; put one first in the criteria")
    prices = {chosen[method.lead].name: 1.0}
    try:
        found = [
            relax(network, method.graph, prices, method.finite_bounds(bounds), budget)
            for bounds in method.grid(grid)[1]
        ]
    except OverBudgetError as stop:
        raise SolverError(f"{stop} before every bound was solved; use a smaller grid") from None
    return [each for each in found if each]


class _OnNetwork(EpsilonConstraint):
    def __init__(self, network: Network, criteria: Sequence[Criterion], budget: Budget) -> None:
        self._network, self._criteria, self._budget = network, criteria, budget
        self.graph = graph = graph_for(network, ((each, sign(each)) for each in criteria))
        ideal = signs(criteria) * [best_total(network, graph, c, sign(c)) for c in criteria]
        self._costs = costs = np.array(
            [sign(c) * costs_on(graph, network, c.name) for c in criteria]
        )
        summed = np.array([each.aggregation == "sum" for each in criteria])
        # A bound on what the node fixes, such as a voyage's time, only drops arcs.
        sums = np.flatnonzero(summed).tolist()
        candidates = [k for k in sums if graph.fixed_by_node(costs[k]) is None] or sums
        worst = np.abs(costs).max(axis=1) * min(graph.n_nodes, len(graph))
        super().__init__(ideal, costs, worst, summed, candidates[0] if candidates else None)
        self._granularities[[each.aggregation == "mean" for each in criteria]] = 0

    def finite_bounds(self, bounds: Floats) -> list[Bound]:
        """The finite ones among some signed bounds."""
        pairs = zip(self._criteria, bounds.tolist(), strict=True)
        return [
            Bound(each, sign(each), sign(each) * bound) for each, bound in pairs if bound < np.inf
        ]

    def front(self, **facts: Any) -> Front:
        # There is a route to show even if a limit comes before the first solve ends.
        first = self.lead or 0
        paths = self.found or [
            self.graph.rows[self.graph.cheapest(self._costs[first], peak=not self._summed[first])]
        ]
        return front_of_paths(self._network, self._criteria, Paths.of(paths), **facts)

    def _solve(self, weights: Floats, bounds: Floats) -> Floats | None:
        if np.any(bounds < self._ideal - TIE * np.abs(self._ideal)):
            return None
        cost = weights @ self._costs
        problem = BoundedProblem.of(self._network, self.graph, cost, self.finite_bounds(bounds))
        found = cheapest_bounded_path(problem, "highs", self._budget)
        if found is None:
            return None
        self.found.append(found[0])
        totals = Paths.of([found[0]]).totals(self._network, [c.name for c in self._criteria])
        return np.asarray(totals[0] * signs(self._criteria))


class _OnProgramme(EpsilonConstraint):
    def __init__(
        self, programme: Programme, criteria: Sequence[Criterion], budget: Budget, whole: bool
    ) -> None:
        self._programme, self._criteria, self._budget = programme, criteria, budget
        self._matrix = matrix = matrix_of(programme)
        self._columns = programme.columns(each.name for each in criteria)
        costs, size = matrix.costs[self._columns], len(matrix.variables)
        continuous = costs[:, ~matrix.integer].any(axis=1)
        if whole and continuous.sum() > 1:
            raise InputError(
                "two criteria have continuous variables, so the front may have endless points; "
                "give a grid, such as grid=20"
            )
        reach = np.maximum(np.abs(matrix.least[-size:]), np.abs(matrix.most[-size:]))
        worst = (np.abs(costs) * np.where(costs != 0, reach, 0)).sum(axis=1)
        ideal, summed = ideal_of(programme)[self._columns], np.ones(len(costs), dtype=bool)
        super().__init__(ideal, costs, worst, summed, int(continuous.argmax()))
        self._granularities[continuous] = 0

    def front(self, **facts: Any) -> Front:
        found = self.found or [self._matrix.minimise(self._by_column(1.0, 0))]
        points = levelled(np.array([totals_at(self._programme, x)[self._columns] for x in found]))
        decisions = [decision_at(self._programme, x, {}) for x in found]
        return replace(Front.approximate(self._criteria, points, decisions), **facts)

    def _solve(self, weights: Floats, bounds: Floats) -> Floats | None:
        at_most = self._by_column(bounds + TIE * np.abs(bounds), np.inf)
        self._budget.check()
        try:
            x = self._matrix.minimise(
                self._by_column(weights, 0), at_most, seconds=self._budget.seconds_left()
            )
        except InfeasibleError:
            return None
        except OutOfTimeError:
            raise self._budget.out_of_time() from None
        self.found.append(x)
        return totals_at(self._programme, x)[self._columns]

    def _by_column(self, values: Floats | float, others: float) -> Floats:
        row = np.full(len(self._programme.criteria), float(others))
        row[self._columns] = values
        return row
