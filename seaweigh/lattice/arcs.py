"""Trying arcs: their costs, and the first cause that removes each."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.costing.compliance import Planned, broken_limits
from seaweigh.costing.costing import Costing
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs


@dataclass(frozen=True, eq=False)
class Tried:
    """Which arcs are kept, a row of costs for each of those, and the others by cause."""

    kept: Bools
    costs: Floats
    removed: Counter[str]


def try_arcs(
    costing: Costing, legs: Legs, first: Ints, waiting: bool = False, any_speed: bool = False
) -> Tried:
    """Cost some arcs, and remove those that break a limit.

    Each arc is a run of legs, and ``first`` says where each run begins. In an ensemble its costs
    are the members' mean. ``waiting`` and ``any_speed`` are as in ``Planned``.
    """
    sailed = Sailed(costing, costing.round_corners(legs, first))
    standard = Planned(costing.constraints, waiting, any_speed)
    if costing.members:
        costs: Floats = np.zeros((len(costing.criteria), len(first)))

        def add(member: Sailed, runs: Ints, starts: Ints) -> None:
            costs[:, runs] += _costs(member, starts)

        tested = broken_limits(sailed, standard, first, add)
        costs /= len(costing.members)
    else:
        tested = broken_limits(sailed, standard, first)
        costs = _costs(sailed, first)
    removed = Counter({cause: np.count_nonzero(arcs) for cause, arcs in tested.broken.items()})
    return Tried(tested.kept, np.compress(tested.kept, costs.T, axis=0), +removed)


def _costs(sailed: Sailed, first: Ints) -> Floats:
    """A row for each criterion, with a value for each run of legs."""
    if len(first) == len(sailed.legs):
        return sailed.costs()
    costs, hours = sailed.costs(first), np.add.reduceat(sailed.hours, first)
    return np.array(
        [
            np.add.reduceat(row * sailed.hours, first) / hours
            if criterion.aggregation == "mean"
            else _REDUCERS[criterion.aggregation].reduceat(row, first)
            for criterion, row in zip(sailed.costing.criteria, costs, strict=True)
        ]
    )


_REDUCERS: dict[str, np.ufunc] = {"sum": np.add, "max": np.maximum, "min": np.minimum}
