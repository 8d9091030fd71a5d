"""Inverse optimisation as one linear programme, from the KKT conditions of every voyage."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyomo.environ as pyo

from seaweigh.arrays import Floats
from seaweigh.highs.pyomo_models import Solver, linear
from seaweigh.inverse.voyages import Voyages


def kkt_model(voyages: Voyages) -> Any:
    """Least mean duality gap, with the experts' mean cost above the ideal fixed to 1.

    See docs/formulations.md.
    """
    networks, observed = [voyages.searcher.networks[v] for v in voyages.index], voyages.observed
    costs = [
        network.costs[:, network.columns(voyages.names)] * factors
        for network, factors in zip(networks, voyages.factors, strict=True)
    ]
    totals = voyages.totals * voyages.factors
    model = pyo.ConcreteModel("inverse weights")
    model.criteria = pyo.Set(initialize=voyages.names)
    model.voyages = pyo.RangeSet(0, len(networks) - 1)
    model.nodes = pyo.Set(
        initialize=[(v, node) for v, n in enumerate(networks) for node in range(n.n_nodes)]
    )
    model.arcs = pyo.Set(
        initialize=[
            (v, arc)
            for v, n in enumerate(networks)
            for arc in np.flatnonzero(n.tail != n.head).tolist()
        ]
    )
    model.weight = pyo.Var(model.criteria, domain=pyo.NonNegativeReals)
    model.potential = pyo.Var(model.nodes, domain=pyo.Reals)
    model.gap = pyo.Var(model.voyages, domain=pyo.NonNegativeReals)
    weights = list(model.weight.values())

    def reduced_cost(v: int, cost: Floats, tail: int, head: int) -> Any:
        potentials = [model.potential[v, int(tail)], model.potential[v, int(head)]]
        return linear([*cost, 1, -1], weights + potentials)

    def dual_feasible(_: Any, v: int, arc: int) -> Any:
        return reduced_cost(v, costs[v][arc], networks[v].tail[arc], networks[v].head[arc]) >= 0

    def slackness(_: Any, v: int) -> Any:
        return reduced_cost(v, totals[v], *networks[v].ends) <= model.gap[v]

    model.dual_feasible = pyo.Constraint(model.arcs, rule=dual_feasible)
    model.slackness = pyo.Constraint(model.voyages, rule=slackness)
    model.unit_cost = pyo.Constraint(expr=linear(observed.mean(axis=0), weights) == 1)
    model.prior = pyo.Constraint(
        range(len(voyages.rules)), rule=lambda _, i: linear(voyages.rules[i], weights) <= 0
    )
    model.mean_gap = pyo.Objective(expr=pyo.quicksum(model.gap.values()) / len(networks))
    return model


def least_gap(voyages: Voyages) -> tuple[float, Floats]:
    """The optimum of the whole programme, and weights that reach it."""
    model = kkt_model(voyages)
    optimum = Solver(model).solve()
    return optimum, np.array([max(weight.value or 0.0, 0.0) for weight in model.weight.values()])
