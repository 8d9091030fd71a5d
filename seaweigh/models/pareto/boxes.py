"""The search of the augmented ε-constraint method, whatever solves each bounded problem.

Every total here is signed, so that less is better.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import product
from numbers import Integral
from typing import Any

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import InputError, SolverError
from seaweigh.models.pareto.front import Front
from seaweigh.network.graph import TIE

# A solver cannot tell "less than" from "at most" more finely than this share of a total.
_STRICTLY = 1e-8
# On a grid, a whole range of another criterion is worth this share of the objective's range.
_AUGMENTATION = 1e-6


class EpsilonConstraint(ABC):
    """``lead`` is the criterion minimised, if any is a sum; ``found`` gathers the solutions.

    ``costs`` has each criterion's coefficients, and ``worst`` a bound on the size of its total.
    """

    def __init__(
        self, ideal: Floats, costs: Floats, worst: Floats, summed: Bools, lead: int | None
    ) -> None:
        self.found: list[Any] = []
        self.lead, self._bounded = lead, np.arange(len(ideal)) != lead
        self._ideal, self._worst, self._summed = ideal, worst, summed
        self._granularities = np.array([_granularity(cost) for cost in costs])
        self._least_costs = np.array([np.abs(c[c != 0]).min() if c.any() else 1.0 for c in costs])

    def search_boxes(self) -> None:
        """Split the space where new points can lie into boxes, until each is proven empty."""
        width = len(self._ideal)
        weights = np.zeros(width)
        if self.lead is not None:
            # So small that no gain on the others can pay for one step of the objective.
            step = self._steps(self._ideal)[self.lead]
            small = step / (4 * width * np.where(self._worst > 0, self._worst, np.inf))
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

    def _payoff_table(self) -> Floats:
        """A row for each criterion: the best on it, then on each sum in turn, then on the rest."""
        rows, unit = [], np.eye(len(self._ideal))
        for first in range(len(unit)):
            bounds = np.where(unit[first], self._ideal, np.inf)
            order = [k for k in np.flatnonzero(self._summed).tolist() if k != first] or [first]
            for k in order:
                point = self._solve(np.where(self._summed, unit[k], 0.0), bounds)
                if point is None:
                    raise SolverError(
                        "HiGHS lost a solution that it had found; rescale the criteria"
                    )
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
                    self.found.pop()
                    break
                point = other
        return point

    @abstractmethod
    def front(self, **facts: Any) -> Front:
        """The undominated ones among the points found."""

    @abstractmethod
    def _solve(self, weights: Floats, bounds: Floats) -> Floats | None:
        """The point of least weighted total within some bounds, if any; ``found`` gains it."""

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
