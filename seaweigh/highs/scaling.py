"""Solving a linear model whose numbers may be of any size.

HiGHS's tolerances are absolute. So it is given a copy in which each row and the objective are
scaled, and in which a coefficient too large to matter is capped, so that it cannot set the scale.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.repn import generate_standard_repn

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import InputError, SolverError
from seaweigh.highs.options import SCALE, TOLERANCE, InfeasibleError
from seaweigh.highs.pyomo_models import Solver, linear

# A coefficient is capped at this many times the bound or the optimum that it is compared with.
_CAP = 10.0
# Past this many times the optimum, a coefficient that cannot be capped hides a part in 1e6 of it.
_WIDEST = 1e-6 * SCALE / TOLERANCE
_WHOLE = 1e-6
# An inequality gives by this share of its bound, or presolve may cut off a solution on it.
_SLACK = 1e-10


@dataclass(frozen=True, eq=False)
class Sum:
    """A linear expression, without its ``constant``."""

    coefficients: Floats
    variables: list[Any]
    constant: float

    @classmethod
    def of(cls, expression: Any, name: str) -> Sum:
        """Refuse one that is not linear."""
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise InputError(f"{name} is not linear; restate it, as HiGHS is given linear models")
        coefficients = np.array(form.linear_coefs, dtype=float)
        if not (np.isfinite(coefficients).all() and np.isfinite(form.constant)):
            raise InputError(f"{name} has a coefficient that is not finite; correct it")
        return cls(coefficients, list(form.linear_vars), float(form.constant))

    def values(self) -> Floats:
        """Its variables'."""
        return np.array([each.value or 0.0 for each in self.variables])

    def never_negative(self) -> Bools:
        """The terms that can only add."""
        floors = [-np.inf if each.lb is None else each.lb for each in self.variables]
        return (self.coefficients >= 0) & (np.array(floors) >= 0)

    def scaled(self, size: float) -> Any:
        """As an expression, in which a coefficient of ``size`` becomes ``SCALE``."""
        return linear(self.coefficients / size * SCALE, self.variables)


def solve_at_any_scale(model: Any, whole: Iterable[Any]) -> bool:
    """Load an optimum into a model's variables. False if it leaves one of ``whole`` fractional.

    Those are variables that may be continuous, but whose values are of use only as whole numbers.
    """
    require_algebraic(model)
    counted = {id(each) for each in whole}
    goals = list(model.component_data_objects(pyo.Objective, active=True))
    if len(goals) != 1:
        raise InputError(f"the model has {len(goals)} active objectives; leave exactly one active")
    goal = Sum.of(goals[0].expr, f"the objective {goals[0].name}")
    if not goals[0].is_minimizing():
        goal = replace(goal, coefficients=-goal.coefficients)
    rows = [
        (row, Sum.of(row.body, f"row {row.name}"))
        for row in model.component_data_objects(pyo.Constraint, active=True)
    ]
    copy = pyo.ConcreteModel()
    copy.rows, copy.goal = pyo.ConstraintList(), pyo.Objective(expr=0)
    for row, body in rows:
        _add_row(copy.rows, row, body, counted)
    variables = {
        id(each): each for body in (goal, *(body for _, body in rows)) for each in body.variables
    }
    integers = [each for key, each in variables.items() if key in counted or each.is_integer()]
    if not _minimise(copy, goal, integers):
        return False
    for row, body in rows:
        _require_kept(row, body)
    return True


def require_algebraic(model: Any) -> None:
    """Pyomo's interface to HiGHS passes over what it does not know, in silence."""
    for part in model.component_objects(active=True):
        known = part.ctype in (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)
        if known or not isinstance(part, ActiveComponent):
            continue
        if not part.is_indexed() or any(each.active for each in part.values()):
            raise InputError(
                f"{part.name} is a {part.ctype.__name__}, which HiGHS cannot keep; restate it as "
                "linear rows, as Pyomo's transformations 'contrib.logical_to_disjunctive' and "
                "then 'gdp.bigm' do for logical constraints and disjunctions"
            )


def _limits(row: Any, body: Sum) -> tuple[float, float]:
    least = -np.inf if row.lb is None else row.lb - body.constant
    return least, np.inf if row.ub is None else row.ub - body.constant


def _add_row(rows: Any, row: Any, body: Sum, counted: set[int]) -> None:
    least, most = _limits(row, body)
    if not body.variables:
        slack = TOLERANCE * abs(body.constant)
        if least > slack or most < -slack:
            raise InfeasibleError(f"row {row.name} cannot be met")
        return
    bound = max((abs(each) for each in (least, most) if np.isfinite(each)), default=0.0)
    sizes = np.abs(body.coefficients)
    one_sign = np.all(body.coefficients >= 0) or np.all(body.coefficients <= 0)
    if one_sign and replace(body, coefficients=sizes).never_negative().all():
        # One whole unit at a coefficient past the bound settles the row, however far past it is.
        whole = [id(each) in counted or each.is_integer() for each in body.variables]
        cap = _CAP * (bound or sizes[sizes > 0].min(initial=np.inf))
        sizes = np.where(whole, np.minimum(sizes, cap), sizes)
    size = float(sizes.max()) or 1.0
    if least < most:
        least, most = least - _SLACK * abs(least), most + _SLACK * abs(most)
    limits = [each / size * SCALE if np.isfinite(each) else None for each in (least, most)]
    capped = replace(body, coefficients=np.sign(body.coefficients) * sizes)
    if limits != [None, None]:
        rows.add((limits[0], capped.scaled(size), limits[1]))


def _minimise(copy: Any, goal: Sum, integers: list[Any]) -> bool:
    """Solve, and again with dear terms capped for as long as they dwarf the optimum.

    Capping a term that can only add relaxes the model, so an optimum that leaves it at 0 stands.
    """
    sizes, adds = np.abs(goal.coefficients), goal.never_negative()
    size, least_size = float(sizes.max(initial=0)), float(sizes[~adds].max(initial=0))
    while True:
        capped = np.minimum(goal.coefficients, size)
        copy.goal.expr = replace(goal, coefficients=capped).scaled(size or 1.0)
        Solver(copy).solve()
        whole = True
        for each in integers:
            value = each.value or 0.0
            if abs(value - round(value)) > _WHOLE:
                whole = False
            else:
                each.set_value(round(value), skip_validation=True)
        values = np.abs(goal.values())
        with np.errstate(over="ignore"):
            found = float(sizes @ values)
        smaller = max(_CAP * found, least_size)
        if not 0 < smaller < size / _CAP:
            break
        size = smaller
    if whole and (np.any(values[sizes > size] > 0) or 0 < found < size / _WIDEST):
        raise SolverError(
            "the objective's coefficients differ too much in size for HiGHS to find its optimum; "
            "leave out the largest terms, or bring them nearer to the rest"
        )
    return whole


def _require_kept(row: Any, body: Sum) -> None:
    """Judged against the terms of this solution, and not against the row's largest coefficient."""
    terms, (least, most) = body.coefficients * body.values(), _limits(row, body)
    miss = max(least - terms.sum(), terms.sum() - most)
    if miss > TOLERANCE * (np.abs(terms).sum() + abs(body.constant)):
        raise SolverError(
            f"the solution from HiGHS misses row {row.name} by {miss:.3g}; its coefficients differ "
            "too much in size, so bring the largest nearer to the rest"
        )
