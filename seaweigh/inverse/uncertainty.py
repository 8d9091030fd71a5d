"""How sure the shares are, and how well they fit."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.inverse.solution import Solution
from seaweigh.inverse.voyages import NO_GAP, Voyages

Spans = dict[str, tuple[float, float]]


def ranges_and_intervals(
    solution: Solution, confidence: float | None
) -> tuple[Spans, Spans | None]:
    """Each share's range over the weights that fit as well, and its interval if it has one."""
    corners = solution.corners()
    ranges = spans_of(solution, solution.shares, corners.min(axis=0), corners.max(axis=0))
    if solution.estimate.corners is not None:
        return ranges, ranges
    if solution.draws is None or not confidence:
        return ranges, None
    return ranges, spans_of(solution, solution.shares, *interval(solution.draws, confidence))


def interval(draws: Floats, confidence: float) -> tuple[Floats, Floats]:
    """The two ends of the middle part of some draws, which lie along the first axis."""
    tail = (1 - confidence) / 2
    low, high = np.quantile(draws, [tail, 1 - tail], axis=0, method="nearest")
    return low, high


def goodness_of_fit(voyages: Voyages, shares: Floats, probed: Floats) -> float | None:
    """One less the experts' gap over that of routes planned with arbitrary shares."""
    least = voyages.best(shares) @ shares
    arbitrary = float((probed @ shares - least).mean(axis=0).sum())
    if arbitrary <= NO_GAP * least.sum():
        return None
    return 1 - float((voyages.observed @ shares - least).clip(0).sum()) / arbitrary


def spans_of(solution: Solution, shares: Floats, low: Floats, high: Floats) -> Spans:
    """Widened to hold the shares. An idle criterion may have any share that the prior allows."""
    unbounded = high == 0
    low, high = np.minimum(low, shares), np.maximum(high, shares)
    return {
        name: (0.0, 1.0)
        if name in solution.idle and unbounded[k]
        else (float(low[k]), float(high[k]))
        for k, name in enumerate(solution.scales)
    }
