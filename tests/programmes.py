"""Small Pyomo models whose every solution can be listed."""

from itertools import permutations, product

import numpy as np
import pyomo.environ as pyo

import seaweigh as sw

NAMES = ["a", "b", "c", "d", "e"]


def knapsack(rng, items=9, criteria=3, whole=True):
    """The programme, whose criteria are negated profits, and the totals of every packing."""
    profits = rng.integers(1, 30, (criteria, items)) if whole else rng.random((criteria, items))
    sizes = rng.integers(1, 20, items)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(items), domain=pyo.Binary)
    model.room = pyo.Constraint(expr=dot(sizes, model.x) <= sizes.sum() // 2)
    every = np.array(list(product([0, 1], repeat=items)))
    goals = {name: -dot(row, model.x) for name, row in zip(NAMES, profits, strict=False)}
    return sw.Programme(model, goals), -1.0 * every[every @ sizes <= sizes.sum() // 2] @ profits.T


def assignment(rng, size=5, criteria=3, whole=True, domain=pyo.Binary):
    """The programme, and the totals of every permutation."""
    shape = criteria, size, size
    costs = rng.integers(1, 30, shape) if whole else rng.random(shape)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(size), range(size), domain=domain)
    model.worker = pyo.Constraint(range(size), rule=lambda m, i: sum(m.x[i, :]) == 1)
    model.job = pyo.Constraint(range(size), rule=lambda m, j: sum(m.x[:, j]) == 1)
    goals = {name: dot(row.ravel(), model.x) for name, row in zip(NAMES, costs, strict=False)}
    every = [costs[:, range(size), each].sum(axis=1) for each in permutations(range(size))]
    return sw.Programme(model, goals), np.array(every, dtype=float)


def dot(coefficients, variables):
    return sum(float(c) * x for c, x in zip(coefficients, variables.values(), strict=True))


def best_of(totals, prices):
    """By name, the row of least cost."""
    return dict(zip(NAMES, totals[(totals @ prices).argmin()].tolist(), strict=False))


def regret(totals, chosen, prices):
    """The true cost of some totals above the least, as a share of that."""
    least = (totals @ prices).min()
    return (np.array([*chosen.values()]) @ prices - least) / abs(least)
