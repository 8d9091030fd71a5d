"""The KKT programme of inverse optimisation, as a Pyomo model that a user can add rows to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from seaweigh.errors import InputError
from seaweigh.highs.options import InfeasibleError
from seaweigh.highs.pyomo_models import Solver
from seaweigh.highs.scaling import Sum, require_algebraic
from seaweigh.inverse import kkt
from seaweigh.inverse.prior import Prior, check_prior
from seaweigh.inverse.solution import scales_of
from seaweigh.network.network import Network, weighable_columns
from seaweigh.study.calibration.observed import Observed, listed, observe, voyages_of
from seaweigh.weighting.weights import Weights


def kkt_model(
    networks: Sequence[Network],
    routes: Sequence[Observed],
    criteria: Sequence[str] | None = None,
    *,
    scales: Mapping[str, float] | None = None,
    prior: Prior | None = None,
) -> pyo.ConcreteModel:
    """Build the inverse problem in Pyomo, from the KKT conditions of every voyage.

    It has a row for every arc, so it suits small networks; ``InverseWeights`` reaches the same
    optimum by cutting planes. docs/formulations.md has the symbols.

    Parameters
    ----------
    networks : list of Network or Programme
        One for each voyage. A programme must be an LP.
    routes : list
        The expert's route or decision on each, as in ``InverseWeights.fit``.
    criteria : list of str, optional
        The names to weigh; by default all that can take a weight.
    scales : dict of str to float, optional
        The raw units of each criterion that its weight stands for; by default its mean range.
    prior : Prior, optional
        Its bounds, order and prices become rows.

    Returns
    -------
    pyomo.environ.ConcreteModel
        With the variables ``weight[name]`` and ``gap[voyage]``, the expressions ``price[name]``
        and the objective ``mean_gap``. A row sets the weights' size, so a row that you add should
        hold their ratios, as ``price["time"] <= 3 * price["fuel"]`` does.

    Raises
    ------
    InputError
        If a programme has integer variables, or as in ``InverseWeights.fit``.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5, 8], "fuel": [9, 6, 3]})
    >>> network = Network.from_arcs(arcs, source=0, sink=1)
    >>> model = kkt_model([network], [network.route(arcs=[1])])
    >>> model.mine = pyo.Constraint(expr=model.price["time"] >= 3 * model.price["fuel"])
    >>> round(solve_kkt_model(model).exchange_rate("time", "fuel"), 6)
    3.0
    """
    networks, prior = listed(networks), prior or Prior()
    names = [networks[0].names[at] for at in weighable_columns(networks[0], criteria)]
    networks[0].columns(scales or {})
    check_prior(prior, names)
    if prior.towards is not None:
        raise InputError("towards is no row of a programme; remove it, or use InverseWeights")
    raw = voyages_of(networks, observe(networks, routes), names)
    return kkt.formulate(raw, scales_of(raw, scales or {}), prior)


def solve_kkt_model(model: Any) -> Weights:
    """Solve a model from ``kkt_model`` with HiGHS, added rows and all.

    Parameters
    ----------
    model : pyomo.environ.ConcreteModel
        Its variables take their values.

    Returns
    -------
    Weights
        One optimum, at a corner of those that fit as well; ``InverseWeights`` gives their centre.
        Its ``details`` have the mean ``gap``.

    Raises
    ------
    InputError
        If an added row is not linear, or no weights keep the rows.
    SolverError
        If HiGHS gives no answer that can be trusted.
    """
    if not hasattr(model, "scale"):
        raise InputError("give a model that kkt_model made")
    require_algebraic(model)
    for part in model.component_objects((pyo.Constraint, pyo.Objective), active=True):
        for each in part.values() if part.local_name != "dual_feasible" else ():
            Sum.of(each.body if part.ctype is pyo.Constraint else each.expr, f"row {each.name}")
    try:
        Solver(model).solve()
    except InfeasibleError:
        raise InputError("no weights keep the rows added to the model; loosen one") from None
    shares = {name: max(each.value or 0.0, 0.0) for name, each in model.weight.items()}
    gap = float(np.mean([each.value for each in model.gap.values()]))
    method = "inverse optimisation (kkt)"
    return Weights(shares, dict(model.scale.items()), method=method, details={"gap": gap})
