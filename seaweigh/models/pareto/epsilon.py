"""The augmented ε-constraint method: minimise one criterion under bounds on the others.

Every total here is signed, so that less is better.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from numbers import Integral

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.criteria import Criterion
from seaweigh.errors import InputError, SolverError
from seaweigh.models.budget import Budget, OverBudgetError
from seaweigh.models.constrained.bounded_path import cheapest_bounded_path
from seaweigh.models.constrained.bounds import Bound, BoundedProblem, best_total
from seaweigh.models.constrained.route import Relaxation, relax
from seaweigh.models.detours import graph_for
from seaweigh.models.pareto.front import Front, front_of_paths, sign, signs
from seaweigh.models.pareto.objectives import chosen_criteria
from seaweigh.models.paths import Paths, costs_on
from seaweigh.network.graph import TIE
from seaweigh.network.network import Network

# A solver cannot tell "less than" from "at most" more finely than this share of a total.
_STRICTLY = 1e-8
# On a grid, a whole range of another criterion is worth this share of the objective's range.
_AUGMENTATION = 1e-6


def epsilon_front(
    network: Network, criteria: Sequence[Criterion], grid: int | None, budget: Budget
) -> Front:
    """The whole front, or the points under ``grid`` even bounds on each bounded criterion."""
    method = _EpsilonConstraint(network, criteria, budget)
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
    return front_of_paths(
        network,
        criteria,
        Paths.of(method.paths or [method.any_path()]),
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
    method = _EpsilonConstraint(network, chosen, budget)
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


class _EpsilonConstraint:
    """``lead`` is the criterion minimised, if any is a sum; ``paths`` gathers the routes found."""

    def __init__(self, network: Network, criteria: Sequence[Criterion], budget: Budget) -> None:
        self._network, self._criteria, self._budget = network, criteria, budget
        self.graph = graph = graph_for(network, ((each, sign(each)) for each in criteria))
        self.paths: list[Ints] = []
        self._ideal = signs(criteria) * [best_total(network, graph, c, sign(c)) for c in criteria]
        self._costs = np.array([sign(c) * costs_on(graph, network, c.name) for c in criteria])
        self._granularities = np.array([_granularity(cost) for cost in self._costs])
        self._least_costs = np.array(
            [np.abs(c[c != 0]).min() if c.any() else 1.0 for c in self._costs]
        )
        self._summed = np.array([each.aggregation == "sum" for each in criteria])
        self._granularities[[each.aggregation == "mean" for each in criteria]] = 0
        # A bound on what the node fixes, such as a voyage's time, only drops arcs.
        sums = np.flatnonzero(self._summed).tolist()
        free = [k for k in sums if graph.fixed_by_node(self._costs[k]) is None]
        candidates = free or sums
        self.lead: int | None = candidates[0] if candidates else None
        self._bounded = np.arange(len(criteria)) != self.lead

    def search_boxes(self) -> None:
        """Split the space where new points can lie into boxes, until each is proven empty."""
        width = len(self._criteria)
        weights = np.zeros(width)
        if self.lead is not None:
            # So small that no gain on the others can pay for one step of the objective.
            worst = np.abs(self._costs).max(axis=1) * min(self.graph.n_nodes, len(self.graph))
            step = self._steps(self._ideal)[self.lead]
            small = step / (4 * width * np.where(worst > 0, worst, np.inf))
            weights = np.where(self._summed, small, 0.0)
            weights[self.lead] = 1.0
        boxes = np.full((1, width), np.inf)
        for point in self._payoff_table():
            boxes = self._split(boxes, point)
        proven_empty = np.empty((0, width))
        while len(boxes):
            # The widest bounds go first, since their answer may settle narrower ones.
            at = np.lexsort(boxes[:, np.argsort(self._bounded, kind="stable")].T)[-1]
            box = boxes[at]
            if not np.any(np.all(box - self._steps(box) / 2 <= proven_empty, axis=1)):
                found = self._solve(weights, np.where(self._bounded, self._below(box), np.inf))
                empty = np.where(self._bounded, box, np.inf if found is None else found)
                if found is None or self.lead is not None:
                    proven_empty = np.vstack([proven_empty, empty])
                if found is not None and self._inside(found, box):
                    boxes = self._split(boxes, found)
                    continue
            boxes = np.delete(boxes, at, axis=0)

    def search_grid(self, count: int) -> None:
        """Solve at each bound, unless a looser one had no route, or a route that meets this too."""
        table, grid = self.grid(count)
        spread = np.ptp(table, axis=0)
        spread = np.where(spread > _STRICTLY * np.abs(self._ideal), spread, np.abs(self._ideal))
        spread = np.maximum(spread, self._least_costs * _STRICTLY)
        weights = np.where(self._summed, 1 / spread, 0.0)
        weights[self._bounded] *= _AUGMENTATION
        # For each solve, its bounds and its point. The point of an infeasible one meets any bound.
        solved = np.empty((0, 2, len(weights)))
        for bounds in grid:
            if not np.any(np.all((solved[:, 0] >= bounds) & (solved[:, 1] <= bounds), axis=1)):
                found = self._solve(weights, bounds)
                point = np.full(len(bounds), -np.inf) if found is None else self._tighten(found)
                solved = np.concatenate([solved, [[bounds, point]]])

    def grid(self, count: int) -> tuple[Floats, Iterator[Floats]]:
        """The payoff table, and even bounds from its worst values to its best."""
        if not isinstance(count, Integral) or count < 2:
            raise InputError(f"grid is {count!r}; give a whole number of bounds, 2 or more")
        table = self._payoff_table()
        axes = [
            np.unique(np.linspace(column.min(), column.max(), count))[::-1] if bounded else [np.inf]
            for column, bounded in zip(table.T, self._bounded, strict=True)
        ]
        return table, map(np.array, product(*axes))

    def finite_bounds(self, bounds: Floats) -> list[Bound]:
        """The finite ones among some signed bounds."""
        pairs = zip(self._criteria, bounds.tolist(), strict=True)
        return [
            Bound(each, sign(each), sign(each) * bound) for each, bound in pairs if bound < np.inf
        ]

    def any_path(self) -> Ints:
        """A route to show when a limit comes before the first solve ends."""
        first = self.lead or 0
        path = self.graph.cheapest(self._costs[first], peak=not self._summed[first])
        return self.graph.rows[path]

    def _payoff_table(self) -> Floats:
        """A row for each criterion: the best on it, then on each sum in turn, then on the rest."""
        rows, unit = [], np.eye(len(self._criteria))
        for first in range(len(unit)):
            bounds = np.where(unit[first], self._ideal, np.inf)
            order = [k for k in np.flatnonzero(self._summed).tolist() if k != first] or [first]
            for k in order:
                point = self._solve(np.where(self._summed, unit[k], 0.0), bounds)
                if point is None:
                    raise SolverError("HiGHS lost a route that it had found; use the method labels")
                bounds[k] = point[k]
            assert point is not None
            rows.append(self._tighten(point))
        return np.array(rows)

    def _tighten(self, point: Floats) -> Floats:
        """Improve what no linear objective can hold, at no loss on any other criterion."""
        lead_only = np.where(self._bounded, 0.0, 1.0)
        for k in np.flatnonzero(~self._summed):
            while True:
                # Minimising the lead is far quicker than proving that a bound on it cannot be met.
                bounds = np.where(self._bounded, point, np.inf)
                bounds[k] = self._below(point)[k]
                other = self._solve(lead_only, bounds)
                if other is None:
                    break
                if np.any((other > point + TIE * np.abs(point)) & ~self._bounded):
                    self.paths.pop()
                    break
                point = other
        return point

    def _solve(self, weights: Floats, bounds: Floats) -> Floats | None:
        """The point of least weighted total within some bounds, if any. Its path is kept."""
        if np.any(bounds < self._ideal - TIE * np.abs(self._ideal)):
            return None
        cost = weights @ self._costs
        problem = BoundedProblem.of(self._network, self.graph, cost, self.finite_bounds(bounds))
        found = cheapest_bounded_path(problem, "highs", self._budget)
        if found is None:
            return None
        self.paths.append(found[0])
        totals = Paths.of([found[0]]).totals(self._network, [c.name for c in self._criteria])
        return np.asarray(totals[0] * signs(self._criteria))

    def _steps(self, totals: Floats) -> Floats:
        """The least improvement on some totals that counts."""
        size = np.maximum(np.abs(np.nan_to_num(totals, posinf=0)), self._least_costs)
        return np.asarray(np.maximum(self._granularities, _STRICTLY * size))

    def _below(self, totals: Floats) -> Floats:
        return totals - 0.9 * self._steps(totals)

    def _inside(self, point: Floats, boxes: Floats) -> Bools:
        return np.asarray(np.all(point < boxes - self._steps(boxes) / 2, axis=-1))

    def _split(self, boxes: Floats, point: Floats) -> Floats:
        """Replace each box that holds a point by its parts that the point does not dominate."""
        holds = self._inside(point, boxes)
        parts = np.where(np.eye(len(point), dtype=bool), point, boxes[holds][:, None])
        parts = np.unique(parts.reshape(-1, len(point)), axis=0)
        parts = parts[self._inside(self._ideal, parts)]
        others = np.vstack([boxes[~holds], parts])
        within = np.all(parts[:, None] <= others, axis=2).sum(axis=1) > 1
        return np.vstack([boxes[~holds], parts[~within]])


def _granularity(cost: Floats) -> float:
    """The largest of 1, 0.1 and so on of which every cost is a multiple, or else 0."""
    for step in 10.0 ** -np.arange(7):
        if np.allclose(cost, np.round(cost / step) * step, rtol=1e-14, atol=0):
            return float(step)
    return 0.0
