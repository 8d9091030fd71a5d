"""A route's cost against the number of hazards cleared for it: the MILP, in Pyomo on HiGHS."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from seaweigh.arrays import Floats, Ints
from seaweigh.highs.options import SCALE, InfeasibleError
from seaweigh.highs.pyomo_models import Solver, linear
from seaweigh.models.flow import formulate, path_among
from seaweigh.models.paths import no_path
from seaweigh.models.search import cheapest_through
from seaweigh.network.graph import TIE
from seaweigh.network.network import Network

# For each hazard, the arcs that it shuts, in groups of which no route takes more than one arc.
Shut = Mapping[int, Sequence[Ints]]


def clearing_model(network: Network, arcs: Ints, cost: Floats, shut: Shut) -> Any:
    """Minimise Σ c[a] x[a] over unit flows, with Σ x[a] ≤ y[h] on each group and Σ y[h] ≤ k.

    Only y is binary: once it is whole, what is left is a shortest-path problem.
    """
    model = formulate(network, arcs, cost)
    groups = {
        (hazard, number): usable.tolist()
        for hazard, own in shut.items()
        for number, group in enumerate(own)
        if len(usable := np.intersect1d(group, arcs))
    }
    model.hazards = pyo.Set(initialize=sorted({hazard for hazard, _ in groups}))
    model.groups = pyo.Set(initialize=list(groups), dimen=2)
    model.cleared = pyo.Var(model.hazards, domain=pyo.Binary)
    model.most = pyo.Param(initialize=len(shut), mutable=True)
    model.stand_off = pyo.Constraint(
        model.groups,
        rule=lambda m, h, n: (
            linear(
                [*np.ones(len(groups[h, n])), -1],
                [*(m.flow[a] for a in groups[h, n]), m.cleared[h]],
            )
            <= 0
        ),
    )
    model.budget = pyo.Constraint(expr=sum(model.cleared.values()) <= model.most)
    return model


def clearing_paths(network: Network, cost: Floats, shut: Shut) -> list[tuple[Ints, list[int]]]:
    """Each Pareto-optimal path's arcs and the hazards that it needs cleared, fewest first."""
    front: list[tuple[Ints, list[int]]] = []
    for path in _ever_fewer(network, cost, shut):
        if front and cost[path].sum() <= cost[front[-1][0]].sum() * (1 + TIE):
            front.pop()
        front.append((path, _met(path, shut)))
    return front[::-1]


def _ever_fewer(network: Network, cost: Floats, shut: Shut) -> Iterator[Ints]:
    """The cheapest path, and then each time the cheapest that meets fewer hazards than the last."""
    through = cheapest_through(network, cost)
    if not np.isfinite(through).any():
        raise no_path(network)
    path = path_among(network, np.flatnonzero(through <= through.min() * (1 + 1e-12)))
    yield path
    if not _met(path, shut):
        return
    # No point of the front is dearer than the best route that clears nothing.
    clear = cost.copy()
    clear[np.concatenate([group for groups in shut.values() for group in groups])] = np.inf
    arcs = np.flatnonzero(through <= cheapest_through(network, clear).min() * (1 + TIE))
    model = clearing_model(network, arcs, cost[arcs] / cost[arcs].max() * SCALE, shut)
    solver = Solver(model)
    while count := len(_met(path, shut)):
        model.most = count - 1
        try:
            solver.solve()
        except InfeasibleError:
            return
        open_ = cost.copy()
        for hazard, cleared in model.cleared.items():
            if cleared.value < 0.5:
                open_[np.concatenate(shut[hazard])] = np.inf
        through = cheapest_through(network, open_)
        path = path_among(network, np.flatnonzero(through <= through.min() * (1 + 1e-12)))
        yield path


def _met(path: Ints, shut: Shut) -> list[int]:
    return [h for h, groups in shut.items() if any(np.isin(path, each).any() for each in groups)]
