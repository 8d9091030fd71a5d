"""Which points no other point beats. Every column here is to be minimised."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.models.graph import TIE


def undominated(points: Floats) -> Ints:
    """The rows that nothing dominates, one of each set of equals, in lexicographic order.

    Values within rounding error of each other are equal, so 0.1 + 0.2 ties with 0.3.

    >>> undominated(np.array([[0.3, 5], [0.1 + 0.2, 4], [0.2, 9], [0.2, 9]])).tolist()
    [2, 1]
    """
    import moocore

    if not len(points):
        return np.empty(0, dtype=np.int64)
    # A first pass on the raw values is cheaper than ranking them all.
    rows: Ints = np.flatnonzero(moocore.is_nondominated(two_wide(points)))
    ranks = np.column_stack([_ranks(column) for column in points[rows].T])
    kept = moocore.is_nondominated(two_wide(ranks))
    return np.take(rows[kept], np.lexsort(ranks[kept].T[::-1]))


def two_wide(points: Floats) -> Floats:
    """A lone column twice over, since moocore needs two."""
    return points if points.shape[1] > 1 else np.hstack([points, points])


def _ranks(values: Floats) -> Floats:
    order = np.argsort(values)
    rising = values[order]
    ranks = np.zeros(len(values))
    ranks[order[1:]] = np.cumsum(np.diff(rising) > TIE * np.abs(rising[1:]))
    return ranks
