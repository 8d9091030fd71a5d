"""Any linear programme, mixed-integer or not, as a problem to weigh."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.criteria import Criterion
from seaweigh.errors import InputError, checked_number, unknown_name
from seaweigh.highs.options import InfeasibleError
from seaweigh.network.network import Network
from seaweigh.network.route import Route

if TYPE_CHECKING:
    from seaweigh.highs.matrix import Matrix

# A decision that is given may miss a row by this share of its terms, as rounding does.
_ROUNDED = 1e-6
# A total that has been reached once is asked for again with this much to spare.
_SPARE = 1e-9


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Decision(Route):
    """A solution of a ``Programme``: a ``Route`` with ``totals`` and a ``cost``, but no arcs.

    Parameters
    ----------
    nodes, arcs, totals, prices : object
        As in ``Route``.
    notes, geography, refinement : object, optional
        Likewise.
    values : dict of str to float
        Each variable's, by its name in Pyomo. Empty if only the totals were given.
    """

    values: dict[str, float]

    def __repr__(self) -> str:
        totals = ", ".join(f"{name}={total:.6g}" for name, total in self.totals.items())
        return f"Decision(cost={self.cost:.6g}; {totals})"


class Programme(Network):
    """A Pyomo LP or MILP with several criteria, which can stand in for a network.

    ``best_route``, ``pareto_front``, ``default_scales``, ``InverseWeights`` and ``compare_weights``
    take one, and so do ``kkt_model`` and ``certify`` if it is an LP. See docs/programmes.md.

    Parameters
    ----------
    model : pyomo.environ.ConcreteModel
        Its active rows are read once, and its objective is not. It is never changed.
    criteria : dict of str to expression
        Each is linear in the model's variables, and less is better; negate a benefit.

    Attributes
    ----------
    integer : bool
        Whether some variable must be a whole number.

    Raises
    ------
    InputError
        If a row or a criterion is not linear, no decision keeps the rows, or a criterion has no
        least value.

    Examples
    --------
    >>> import pyomo.environ as pyo
    >>> import seaweigh as sw
    >>> model = pyo.ConcreteModel()
    >>> model.sea, model.air = pyo.Var(bounds=(0, 6)), pyo.Var(bounds=(0, None))
    >>> model.demand = pyo.Constraint(expr=model.sea + model.air == 10)
    >>> freight = Programme(model, {"usd": model.sea + 5 * model.air, "days": 9 * model.sea})
    >>> sw.best_route(freight, {"usd": 3, "days": 1}).values
    {'sea': 6.0, 'air': 4.0}
    """

    _matrix: Matrix
    _ideal: Floats
    _payoffs: dict[tuple[int, ...], Floats]

    def __init__(self, model: Any, criteria: Mapping[str, Any]) -> None:
        from seaweigh.highs.matrix import Matrix, UnboundedError

        if not hasattr(model, "component_data_objects") or not model.is_constructed():
            raise InputError("give a Pyomo ConcreteModel, or an instance of an abstract one")
        if not hasattr(criteria, "items") or not len(criteria):
            raise InputError("give the criteria by name, as in {'time': model.hours, ...}")
        matrix, ideal = Matrix.of(model, criteria), []
        for name, unit in zip(criteria, np.eye(len(criteria)), strict=True):
            try:
                ideal.append(unit @ (matrix.costs @ matrix.minimise(unit) + matrix.constants))
            except InfeasibleError:
                raise InputError(
                    "the model is infeasible: no decision keeps all of its rows; loosen one"
                ) from None
            except UnboundedError:
                raise InputError(
                    f"the criterion {name} is unbounded; bound its variables, or negate it if more "
                    "is better"
                ) from None
        vars(self).update(criteria=tuple(map(Criterion, criteria)), warnings=[], removed={})
        vars(self).update(_matrix=matrix, _ideal=np.array(ideal), _payoffs={})

    @property
    def integer(self) -> bool:
        """Whether some variable must be a whole number."""
        return bool(self._matrix.integer.any())

    @property
    def n_arcs(self) -> int:
        """None, for it is no graph."""
        return 0

    def decision(self, given: Mapping[Any, Any] | Decision) -> Decision:
        """Check a decision against the rows, and total it.

        Parameters
        ----------
        given : dict
            Every criterion's total by its name; or the variables' values, as in ``{"x[1]": 0}`` or
            ``{"x": {1: 0, 2: 1}}``. A variable that is in no criterion may be left out.

        Returns
        -------
        Decision
            With no prices.

        Raises
        ------
        InputError
            If it breaks a row, which is named; or if no decision has totals so low.
        """
        if isinstance(given, Decision):
            given = given.values or given.totals
        if not isinstance(given, Mapping):
            raise InputError("give a decision as a dict of its totals, or of its variables' values")
        if set(given) != set(self.names):
            return decision_at(self, _checked_values(self._matrix, given, self.names), {})
        totals = np.array([checked_number(name, given[name], -math.inf) for name in self.names])
        try:
            spare = _ROUNDED * np.maximum(np.abs(totals), np.abs(self._matrix.costs).max(axis=1))
            self._matrix.minimise(0 * totals, totals + spare)
        except InfeasibleError:
            raise InputError(
                "no decision that keeps the model's rows has totals so low; check them"
            ) from None
        return Decision([], [], dict(zip(self.names, totals.tolist(), strict=True)), {}, values={})

    def __getattr__(self, name: str) -> NoReturn:
        if name not in ("tail", "head", "costs", "nodes", "source", "sink"):
            raise AttributeError(name)
        raise _NoGraphError(
            "this needs a graph, and a Programme has none; add rows to its model instead, or see "
            "docs/programmes.md for what takes one"
        )

    def __repr__(self) -> str:
        kind = "MILP" if self.integer else "LP"
        size = len(self._matrix.variables)
        return f"Programme({kind} of {size:,} variables; {', '.join(self.names)})"


class _NoGraphError(InputError, AttributeError):
    """An attribute's absence, as tools that inspect objects expect."""


def matrix_of(programme: Programme) -> Matrix:
    """Its rows and criteria."""
    return programme._matrix


def require_linear(programme: Programme) -> None:
    """Refuse a MILP, where a dual is needed."""
    if programme.integer:
        raise InputError(
            "a programme with integer variables has no KKT conditions or certificates; use "
            "InverseWeights, which needs only to solve it"
        )


def ideal_of(programme: Programme) -> Floats:
    """The least of each criterion."""
    return programme._ideal


def totals_at(programme: Programme, x: Floats) -> Floats:
    """Of every criterion."""
    return np.asarray(programme._matrix.costs @ x + programme._matrix.constants)


def decision_at(programme: Programme, x: Floats, prices: Mapping[str, float]) -> Decision:
    """From the variables' values."""
    totals = dict(zip(programme.names, totals_at(programme, x).tolist(), strict=True))
    values = dict(zip(programme._matrix.variables, x.tolist(), strict=True))
    return Decision([], [], totals, dict(prices), values=values)


def cheapest(programme: Programme, prices: Floats, ties: Floats) -> Floats:
    """The variables at least cost. What has no price is then lowered, at the prices ``ties``."""
    matrix = programme._matrix
    x = matrix.minimise(prices)
    if not ties.any():
        return x
    spare = _SPARE * (np.abs(matrix.costs) @ np.abs(x)) * matrix.integer.any()
    try:
        return matrix.minimise(ties, np.where(prices > 0, totals_at(programme, x) + spare, np.inf))
    except InfeasibleError:  # by rounding
        return x


def best_decision(programme: Programme, prices: Mapping[str, float]) -> Decision:
    """A cheapest one, which no other dominates."""
    vector = programme.price_vector(prices)
    return decision_at(
        programme, cheapest(programme, vector, _evenly(programme) * (vector == 0)), prices
    )


def payoffs_of(programme: Programme, columns: Sequence[int]) -> Floats:
    """As ``payoff_table``. Ties go to the least sum of the others, each over its own size."""
    if (key := tuple(columns)) not in programme._payoffs:
        unit = np.eye(len(programme.criteria))
        weighed = _evenly(programme) * unit[list(columns)].sum(axis=0)
        best = [cheapest(programme, unit[k], weighed * (1 - unit[k])) for k in columns]
        programme._payoffs[key] = np.array([totals_at(programme, x)[list(columns)] for x in best])
    return programme._payoffs[key]


def _evenly(programme: Programme) -> Floats:
    sizes = np.abs(programme._matrix.costs).sum(axis=1)
    return np.asarray((sizes > 0) / np.where(sizes > 0, sizes, 1))


def _checked_values(matrix: Matrix, given: Mapping[Any, Any], criteria: list[str]) -> Floats:
    from pyomo.core.base.component_namer import index_repr

    places, x = (
        {name: at for at, name in enumerate(matrix.variables)},
        np.full(len(matrix.variables), np.nan),
    )
    for key, value in given.items():
        name = getattr(key, "name", key)
        each = (
            {f"{name}{index_repr(at)}": own for at, own in value.items()}
            if hasattr(value, "items")
            else {name: value}
        )
        for label, amount in each.items():
            if label in places:
                x[places[label]] = checked_number(label, amount, -math.inf)
            elif label in criteria:
                raise InputError(
                    f"give the total of each of {', '.join(criteria)}, and nothing else"
                )
            elif label not in matrix.constant:
                raise InputError(
                    f"the decision has an {unknown_name('variable', label, matrix.variables[:20])}"
                )
    for at in np.flatnonzero(np.isnan(x) & matrix.costs.any(axis=0))[:1]:
        raise InputError(f"the decision has no value for {matrix.variables[at]}; give one, even 0")
    for at in np.flatnonzero(matrix.integer & (np.abs(x - x.round()) > _ROUNDED))[:1]:
        raise InputError(
            f"{matrix.variables[at]} is {x[at]:g}, and must be a whole number; correct it"
        )
    x = np.where(matrix.integer, x.round(), x)
    value, size = (
        matrix.rows @ x,
        abs(matrix.rows) @ np.maximum(np.abs(x), np.nanmax(np.abs(x), initial=0) * _ROUNDED),
    )
    miss = np.maximum(matrix.least - value, value - matrix.most)
    for at in np.flatnonzero(miss > _ROUNDED * size)[:1]:
        raise InputError(
            f"the decision breaks {matrix.labels[at]} by {miss[at]:.3g}; correct it, or loosen that"
        )
    try:
        return matrix.minimise(np.zeros(len(criteria)), fixed=x) if np.isnan(x).any() else x
    except InfeasibleError:
        raise InputError(
            "no values of the variables that are left out keep the rows; give them all, to learn "
            "which row is broken"
        ) from None
