"""The KKT programme with its potentials projected out, solved by cutting planes.

A voyage's gap is at least the expert's cost less that of any other route. So a small programme over
the weights alone will do, and the search supplies the few routes that bind.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pyomo.environ as pyo

from seaweigh.arrays import Floats
from seaweigh.inverse.voyages import Voyages
from seaweigh.models.highs import TOLERANCE, Solver, linear

# Totals this close, relative to their size, differ only by the order of adding them up.
_SAME = 1e-12


class _Master:
    """Weights, gaps, and a cut for each rival route found so far.

    ``room`` is the radius of a ball of shares that every cut leaves round the weights.
    """

    def __init__(self, voyages: Voyages) -> None:
        self.voyages = voyages
        model = self.model = pyo.ConcreteModel("inverse weights, by cuts")
        model.weight = pyo.Var(voyages.names, domain=pyo.NonNegativeReals)
        model.gap = pyo.Var(range(len(voyages.networks)), domain=pyo.NonNegativeReals)
        model.room = pyo.Var(bounds=(0, 1))
        model.cuts = pyo.ConstraintList()
        model.goal = pyo.Objective(expr=model.room)
        self.weights = list(model.weight.values())
        self.mean_gap = pyo.quicksum(model.gap.values()) / len(voyages.networks)
        self.mean_cost = linear(voyages.observed.mean(axis=0), self.weights)
        self._solver = Solver(model)
        self._seen: set[tuple[int, bytes]] = set()

    def minimise(self, goal: Any) -> tuple[float, Floats]:
        """Solve and cut until no route beats an expert by more than the gap allowed for."""
        self.model.goal.set_value(goal)
        while True:
            optimum = self._solver.solve()
            weights = np.array([max(weight.value or 0.0, 0.0) for weight in self.weights])
            if not self._cut(weights):
                return optimum, weights

    def _cut(self, weights: Floats) -> bool:
        model, observed, before = self.model, self.voyages.observed, len(self._seen)
        excess = observed - self.voyages.best(weights)
        excess[np.abs(excess) <= _SAME * observed] = 0
        for v, row in enumerate(excess):
            # A cut that is old, or is broken only within the solver's tolerance, would be added
            # for ever.
            key = (v, row.tobytes())
            if row @ weights > (model.gap[v].value or 0.0) + TOLERANCE and key not in self._seen:
                self._seen.add(key)
                tilt = float(np.linalg.norm(row - row.mean()))
                model.cuts.add(linear([*row, tilt], [*self.weights, model.room]) <= model.gap[v])
        return len(self._seen) > before


def least_gap(voyages: Voyages) -> tuple[float, Floats]:
    """The optimum of the KKT programme, and weights that reach it."""
    master = _Master(voyages)
    master.model.unit_cost = pyo.Constraint(expr=master.mean_cost == 1)
    return master.minimise(master.mean_gap)


def centre(voyages: Voyages, gap: float) -> tuple[Floats, Floats]:
    """A centre of the shares whose relative gap is at most ``gap``, and each one's least and most.

    A corner of that set, which is what a solver returns, ties the expert with a rival route. The
    mean of the extremes can lie on a face, and the largest ball can slide along a thin set; the
    point halfway between them does neither.
    """
    master = _Master(voyages)
    model = master.model
    model.simplex = pyo.Constraint(expr=pyo.quicksum(master.weights) == 1)
    model.fits = pyo.Constraint(expr=master.mean_gap <= gap * master.mean_cost)
    model.inside = pyo.Constraint(voyages.names, rule=lambda _, k: model.weight[k] >= model.room)
    extremes = np.array(
        [master.minimise(sign * weight)[1] for weight in master.weights for sign in (1, -1)]
    )
    _, ball = master.minimise(-model.room)
    ranges = np.column_stack([extremes.min(axis=0), extremes.max(axis=0)]).clip(0, 1)
    return (extremes.mean(axis=0) + ball) / 2, ranges
