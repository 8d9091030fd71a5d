"""A front by label setting: exact or within a tolerance, and what a limit leaves."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from seaweigh.criteria import Criterion
from seaweigh.models.budget import Budget
from seaweigh.models.pareto.columns import Columns
from seaweigh.models.pareto.front import Front, front_of_paths
from seaweigh.models.pareto.label_search import efficient_paths
from seaweigh.models.paths import Paths
from seaweigh.network.network import Network

# The exact search may use this share of a time limit. The rest is kept for a guarantee.
_EXACT_SHARE = 0.75
# If memory runs out, and time has no limit, a guarantee is sought for as long again, or for this.
_LEAST_SECONDS = 10.0


def labels_front(network: Network, criteria: Sequence[Criterion], budget: Budget) -> Front:
    """The whole front, or as close a guarantee as the budget allows."""
    began, columns = time.monotonic(), Columns.of(network, criteria)
    exact_budget = budget.cut_to(_EXACT_SHARE * budget.seconds_left())
    paths, reason = efficient_paths(columns.graph, columns.costs, columns.peak, exact_budget)
    if reason:
        if budget.seconds_left() == math.inf:
            budget = budget.cut_to(max(time.monotonic() - began, _LEAST_SECONDS))
        return _covering_front(columns, 0.0, budget, paths, reason)
    bound = dict.fromkeys((criterion.name for criterion in criteria), 0.0)
    return _front(columns, paths, complete=True, exact=True, error_bound=bound)


def tolerance_front(
    network: Network, criteria: Sequence[Criterion], tolerance: float, budget: Budget
) -> Front:
    """A few routes that are within a share of each range of every Pareto-optimal point."""
    return _covering_front(Columns.of(network, criteria), tolerance, budget, Paths.of([]), None)


def _covering_front(
    columns: Columns, target: float, budget: Budget, known: Paths, first_stop: str | None
) -> Front:
    from seaweigh.models.pareto.tolerance import covering_paths

    cover, stop = covering_paths(columns, target, budget)
    names = [each.name for each in columns.criteria]
    errors = dict(zip(names, cover.errors.tolist(), strict=True))
    # A search that ends by itself keeps its target, but for the rounding of one division.
    reached = cover.tolerance if stop else min(cover.tolerance, target)
    return _front(
        columns,
        known + cover.paths,
        complete=stop is None,
        exact=not cover.errors.any(),
        reason=stop and (first_stop or stop),
        error_bound=errors if np.isfinite(cover.errors).all() else None,
        tolerance=reached if reached < math.inf else None,
    )


def _front(columns: Columns, paths: Paths, **facts: Any) -> Front:
    in_network = Paths(columns.graph.rows_of(paths.arcs), paths.lengths)
    return front_of_paths(columns.network, columns.criteria, in_network, method="labels", **facts)
