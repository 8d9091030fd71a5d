"""Stochastic multicriteria acceptability analysis (Lahdelma, Hokkanen and Salminen 1998)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.criteria import FUEL
from seaweigh.errors import InputError
from seaweigh.weighting.weights import Weights

_ROWS_AT_ONCE = 20_000


def base_of(weights: Weights) -> str:
    """The criterion that regret is stated in: fuel if that has weight, and else the weightiest."""
    return FUEL if weights.shares.get(FUEL) else max(weights.shares, key=weights.shares.__getitem__)


def drawn_prices(weights: Weights, names: Sequence[str]) -> Floats:
    """By draw and criterion, in units of the base.

    A draw may give the base almost no price, so each is sized by the sum of its shares instead.
    """
    if not weights.draws:
        raise InputError(
            "these weights do not say how sure they are; take them from a calibration with "
            "intervals, or from answers"
        )
    whole = sum(np.multiply(weights.draws[name], scale) for name, scale in weights.scales.items())
    draws = np.array([weights.draws[name] for name in names]) / whole
    return np.asarray(draws.T / weights.prices[base_of(weights)])


def chances_and_regrets(totals: Floats, prices: Floats) -> tuple[Floats, Floats]:
    """For each row, the share of the draws at which it is best, and its mean cost above the best.

    Of rows that tie, the first counts as best.
    """
    least, best = np.full(len(prices), np.inf), np.zeros(len(prices), dtype=int)
    for start in range(0, len(totals), _ROWS_AT_ONCE):
        costs = totals[start : start + _ROWS_AT_ONCE] @ prices.T
        lower = costs.min(axis=0) < least
        best = np.where(lower, start + costs.argmin(axis=0), best)
        least = np.minimum(least, costs.min(axis=0))
    regrets = (totals @ prices.mean(axis=0) - least.mean()).clip(0)
    return np.bincount(best, minlength=len(totals)) / len(prices), regrets
