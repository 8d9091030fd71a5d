"""A user's linear Pyomo model as a matrix, which is solved without touching the model."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from scipy import sparse

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import InputError, SolverError
from seaweigh.highs.options import OPTIONS, SCALE, InfeasibleError, OutOfTimeError
from seaweigh.highs.scaling import Sum, require_algebraic

_STATUS = highspy.HighsModelStatus


class UnboundedError(SolverError):
    """The objective has no least value."""


@dataclass(frozen=True, eq=False)
class Matrix:
    """``least`` ≤ ``rows`` x ≤ ``most``, whose last rows are the variables' own bounds.

    The criteria are ``costs`` x + ``constants``. ``labels`` names the rows, and ``variables`` x.
    The model's other variables are ``constant``: fixed, or in no row.
    """

    rows: sparse.csr_array
    least: Floats
    most: Floats
    labels: list[str]
    variables: list[str]
    integer: Bools
    costs: Floats
    constants: Floats
    constant: frozenset[str]

    @classmethod
    def of(cls, model: Any, criteria: Mapping[str, Any]) -> Matrix:
        """Of the active rows. A variable that is fixed counts as a constant."""
        require_algebraic(model)
        given = list(model.component_data_objects(pyo.Constraint, active=True))
        bodies = [Sum.of(row.body, f"row {row.name}") for row in given]
        goals = [Sum.of(each, f"the criterion {name}") for name, each in criteria.items()]
        found = {id(x): x for body in (*goals, *bodies) for x in body.variables}
        own = {id(x): x for x in model.component_data_objects(pyo.Var)}
        for key in found.keys() - own.keys():
            raise InputError(f"{found[key].name} is a variable of another model; use this one's")
        if not found:
            raise InputError("the model has no variable that is free; unfix one")
        column, variables = {key: at for at, key in enumerate(found)}, list(found.values())

        def stacked(sums: list[Sum]) -> sparse.csr_array:
            starts = np.cumsum([0, *(len(each.variables) for each in sums)])
            columns = np.array([column[id(x)] for each in sums for x in each.variables], dtype=int)
            values = np.concatenate([[], *(each.coefficients for each in sums)])
            return sparse.csr_array((values, columns, starts), shape=(len(sums), len(found)))

        def ends(side: str, none: float) -> Floats:
            bounds = [getattr(each, side) for each in (*given, *variables)]
            shifts = [*(body.constant for body in bodies), *[0.0] * len(variables)]
            return np.asarray(
                np.subtract([none if each is None else each for each in bounds], shifts)
            )

        return cls(
            sparse.csr_array(sparse.vstack([stacked(bodies), sparse.eye_array(len(found))])),
            ends("lb", -math.inf),
            ends("ub", math.inf),
            [
                *(f"row {row.name}" for row in given),
                *(f"the bounds of {x.name}" for x in variables),
            ],
            [x.name for x in variables],
            np.array([x.is_integer() for x in variables]),
            stacked(goals).toarray(),
            np.array([each.constant for each in goals]),
            frozenset(x.name for key, x in own.items() if key not in found),
        )

    def sides(self) -> tuple[sparse.csr_array, Floats]:
        """The same rows as G x ≥ h: first for the finite lower bounds, and then the upper."""
        low, high = (np.flatnonzero(np.isfinite(each)) for each in (self.least, self.most))
        rows = sparse.csr_array(sparse.vstack([self.rows[low], -self.rows[high]]))
        return rows, np.append(self.least[low], -self.most[high])

    def minimise(
        self,
        weights: Floats,
        at_most: Floats | None = None,
        fixed: Floats | None = None,
        seconds: float = math.inf,
    ) -> Floats:
        """An x of least weighted criteria, with ``at_most`` of each, and ``fixed`` unless NaN."""
        found = np.array(self._run(weights, at_most, fixed, seconds)[0].getSolution().col_value)
        return np.where(self.integer, found.round(), found) + 0.0

    def duals(self, weights: Floats) -> Floats:
        """Of an LP: the multiplier of each of its ``sides``."""
        highs, factors = self._run(weights, None, None, math.inf)
        solution = highs.getSolution()
        signed = np.append(solution.row_dual, solution.col_dual) * factors
        return np.append(signed[np.isfinite(self.least)], -signed[np.isfinite(self.most)]).clip(0)

    def _run(
        self, weights: Floats, at_most: Floats | None, fixed: Floats | None, seconds: float
    ) -> tuple[highspy.Highs, Floats]:
        """Solved, with the factors that undo its scaling. HiGHS's tolerances are absolute."""
        size, count = len(self.variables), len(self.labels) - len(self.variables)
        rows, least, most = self.rows[:count], self.least[:count], self.most[:count]
        if at_most is not None:
            some = np.isfinite(at_most)
            rows = sparse.csr_array(sparse.vstack([rows, sparse.csr_array(self.costs[some])]))
            least = np.append(least, np.full(some.sum(), -math.inf))
            most = np.append(most, (at_most - self.constants)[some])
        low, high = self.least[count:], self.most[count:]
        if fixed is not None:
            low, high = (np.where(np.isnan(fixed), each, fixed) for each in (low, high))
        largest = abs(rows).max(axis=1).toarray().ravel() if len(least) else least
        by_row, goal = 1 / np.where(largest > 0, largest, 1), weights @ self.costs
        by_goal = SCALE / (np.abs(goal).max() or 1.0)
        values = rows.data * by_row.repeat(np.diff(rows.indptr))

        highs = highspy.Highs()
        for option, value in (OPTIONS | {"time_limit": max(seconds, 1e-3)}).items():
            highs.setOptionValue(option, value)
        every = np.arange(size, dtype=np.int32)
        highs.addVars(size, low, high)
        highs.changeColsCost(size, every, goal * by_goal)
        highs.changeColsIntegrality(size, every, self.integer.astype(np.uint8))
        starts, columns = rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32)
        highs.addRows(
            len(least), least * by_row, most * by_row, len(values), starts, columns, values
        )
        highs.run()
        status = highs.getModelStatus()
        if status == _STATUS.kUnboundedOrInfeasible and goal.any():
            self._run(0 * weights, at_most, fixed, seconds)  # which raises if it is infeasible
            status = _STATUS.kUnbounded
        if status == _STATUS.kUnbounded:
            raise UnboundedError("the objective has no least value")
        if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
            raise InfeasibleError("HiGHS found that the model has no solution")
        if status == _STATUS.kTimeLimit:
            raise OutOfTimeError("HiGHS reached its time limit")
        if status != _STATUS.kOptimal:
            raise SolverError(f"HiGHS stopped without an optimum ({status.name}); check the scales")
        return highs, np.append(by_row, np.ones(size)) / by_goal
