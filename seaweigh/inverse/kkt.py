"""Inverse optimisation as one linear programme, from the KKT conditions of every voyage."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from seaweigh.arrays import Floats
from seaweigh.highs.pyomo_models import linear
from seaweigh.inverse.prior import Prior
from seaweigh.inverse.voyages import Voyages
from seaweigh.models.programme import Programme, matrix_of, require_linear
from seaweigh.network.network import Network


def formulate(raw: Voyages, scales: dict[str, float], prior: Prior) -> Any:
    """Least mean duality gap, with the experts' mean cost above the ideal fixed to 1.

    Each voyage has a block with its dual variables, the rows that keep them feasible, and the
    ``bound`` that they give on the cost of any route. See docs/formulations.md.
    """
    names, sizes = raw.names, np.array(list(scales.values()))
    voyages = replace(raw, scales=sizes, rules=prior._rules(names, sizes))
    factors = voyages.factors
    model = pyo.ConcreteModel("inverse weights")
    model.criteria = pyo.Set(initialize=names)
    model.voyages = pyo.RangeSet(0, len(voyages) - 1)
    model.scale = pyo.Param(names, initialize=scales)
    model.weight = pyo.Var(model.criteria, domain=pyo.NonNegativeReals)
    model.price = pyo.Expression(model.criteria, rule=lambda m, k: m.weight[k] / m.scale[k])
    model.gap = pyo.Var(model.voyages, domain=pyo.NonNegativeReals)
    weights = list(model.weight.values())

    def dual(block: Any, v: int) -> None:
        network = voyages.searcher.networks[voyages.index[v]]
        if isinstance(network, Programme):
            _dual_of_programme(block, network, names, factors[v], weights)
        else:
            _dual_of_network(block, network, names, factors[v], weights)

    def slackness(_: Any, v: int) -> Any:
        return linear(voyages.totals[v] * factors[v], weights) - model.dual[v].bound <= model.gap[v]

    # Experts who reached the ideal on every criterion fit any weights.
    cost = voyages.observed.mean(axis=0) if voyages.observed.any() else np.ones(len(names))
    model.dual = pyo.Block(model.voyages, rule=dual)
    model.slackness = pyo.Constraint(model.voyages, rule=slackness)
    model.unit_cost = pyo.Constraint(expr=linear(cost, weights) == 1)
    model.prior = pyo.Constraint(
        range(len(voyages.rules)), rule=lambda _, i: linear(voyages.rules[i], weights) <= 0
    )
    model.mean_gap = pyo.Objective(expr=pyo.quicksum(model.gap.values()) / len(voyages))
    return model


def _dual_of_network(
    block: Any, network: Network, names: list[str], factors: Floats, weights: list[Any]
) -> None:
    costs, (source, sink) = network.costs[:, network.columns(names)] * factors, network.ends
    block.potential = pyo.Var(range(network.n_nodes), domain=pyo.Reals)

    def reduced_cost(_: Any, arc: int) -> Any:
        ends = [block.potential[int(each[arc])] for each in (network.tail, network.head)]
        return linear([*costs[arc], 1, -1], weights + ends) >= 0

    arcs = np.flatnonzero(network.tail != network.head).tolist()
    block.dual_feasible = pyo.Constraint(arcs, rule=reduced_cost)
    block.bound = pyo.Expression(expr=block.potential[sink] - block.potential[source])


def _dual_of_programme(
    block: Any, programme: Programme, names: list[str], factors: Floats, weights: list[Any]
) -> None:
    require_linear(programme)
    matrix, columns = matrix_of(programme), programme.columns(names)
    costs, constants = matrix.costs[columns].T * factors, matrix.constants[columns] * factors
    # Each finite side of a row, as a row that is at least its bound.
    sides, bounds = matrix.sides()
    block.multiplier = pyo.Var(range(len(bounds)), domain=pyo.NonNegativeReals)
    multipliers, by_variable = list(block.multiplier.values()), sides.tocsc()

    def stationary(_: Any, j: int) -> Any:
        own = slice(*by_variable.indptr[j : j + 2])
        pulling = [multipliers[i] for i in by_variable.indices[own]]
        return linear([*costs[j], *-by_variable.data[own]], weights + pulling) == 0

    block.dual_feasible = pyo.Constraint(range(len(costs)), rule=stationary)
    block.bound = pyo.Expression(expr=linear([*constants, *bounds], weights + multipliers))
