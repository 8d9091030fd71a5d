"""The supported points, which weighted sums select, by the dual form of Benson's algorithm."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.criteria import Criterion
from seaweigh.models.budget import Budget, OverBudgetError
from seaweigh.models.pareto import envelope
from seaweigh.models.pareto.front import Front, front_of_paths, some_points
from seaweigh.models.paths import Paths
from seaweigh.models.pricing import default_scales
from seaweigh.models.search import cheapest_path
from seaweigh.network.network import Network, weighable_columns


def supported_front(network: Network, criteria: Sequence[Criterion], budget: Budget) -> Front:
    """The extreme points of the front's convex hull, each with its region of shares.

    The points so far give an upper bound on the least weighted cost. The bound is exact once a
    search at each of its corners finds nothing cheaper.
    """
    names = [each.name for each in criteria]
    columns = weighable_columns(network, names)
    scales = default_scales(network, names)
    scale = np.array(list(scales.values()))

    def best(shares: Floats, ties: Sequence[int]) -> Ints:
        prices = np.zeros(len(network.criteria))
        prices[columns] = shares / scale
        return cheapest_path(network, prices, ties)

    paths = [best(shares, columns) for shares in np.eye(len(names))]
    ideal = Paths.of(paths).totals(network, names).min(axis=0)

    def scaled(found: Sequence[Ints]) -> Floats:
        return np.asarray((Paths.of(found).totals(network, names) - ideal) / scale)

    searched: set[bytes] = set()
    known, reason = 0, None
    try:
        while known < len(paths):
            known, points = len(paths), scaled(paths)
            added = np.empty((0, len(names)))
            for shares, least in zip(*envelope.corners(points), strict=True):
                key = shares.round(11).tobytes()
                if key in searched or np.any(added @ shares < least - envelope.TIED):
                    continue
                budget.check()
                searched.add(key)
                path = best(shares, [] if shares.all() else columns)
                point = (network.costs[path].sum(axis=0)[columns] - ideal) / scale
                if point @ shares < least - envelope.TIED:
                    paths.append(path)
                    added = np.vstack([added, point])
    except OverBudgetError as stop:
        reason = str(stop)

    facts = {"complete": reason is None, "exact": False, "reason": reason, "scales": scales}
    front = front_of_paths(network, criteria, Paths.of(paths), method="supported", **facts)
    if reason:
        return front
    front = replace(front, regions=list(envelope.regions((front.values - ideal) / scale)))
    # A point that only ever ties has a region of no volume.
    ranks = [np.linalg.matrix_rank(r, tol=1e-12) if len(r) else 0 for r in front.regions or []]
    return some_points(front, np.flatnonzero(np.array(ranks) == len(names)))
