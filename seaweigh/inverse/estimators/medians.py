"""From the likelihood's maximum to the posterior median, for shares that the routes tell poorly.

Where experts nearly always escape a risk, their routes show that its price is high and hardly how
high. The likelihood then has a long flat side, on which its maximum may lie anywhere. The median
under a uniform prior on the shares is steadier, and has the least expected absolute error.
"""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.inverse.estimators.mixed_likelihood import SHARPNESS, Likelihood

# A share with a smaller standard deviation has its median at the maximum, or as good as.
_WELL_TOLD = 0.015
# The deviations below and above the maximum that are integrated over, and the points taken.
_BELOW, _ABOVE, _POINTS = 4, 3, 15
_LARGEST_SHARE = 0.95


def loosely_told(point: Floats, covariance: Floats) -> dict[int, float]:
    """The standard deviation of each such share, given the ratios of the others.

    A share that is at 0 stays there: the routes give no reason to weigh its criterion at all.
    """
    shares, precision = point[:SHARPNESS], np.linalg.pinv(covariance, hermitian=True)
    deviations = {}
    for k in np.flatnonzero((shares > 1e-6) & (shares < _LARGEST_SHARE)).tolist():
        line = (np.eye(len(shares))[k] - shares) / (1 - shares[k])
        deviations[k] = float(max(line @ precision @ line, 1.0) ** -0.5)
    return {k: deviation for k, deviation in deviations.items() if deviation > _WELL_TOLD}


def at_medians(likelihood: Likelihood, point: Floats, deviations: dict[int, float]) -> Floats:
    """A maximum with each of some weights at its median, found with the others held."""
    weights = point[:SHARPNESS].clip(0) * np.exp(point[SHARPNESS])
    moved = weights.copy()
    for k, deviation in deviations.items():
        moved[k] = _median(likelihood, point, weights, k, deviation)
    return _with_weights(point, moved)


def _median(
    likelihood: Likelihood, point: Floats, weights: Floats, k: int, deviation: float
) -> float:
    others, free = weights.sum() - weights[k], np.count_nonzero(likelihood.outliers.weights)
    low, high = np.clip(point[k] + deviation * np.array([-_BELOW, _ABOVE]), 0, _LARGEST_SHARE)
    shares, logs = np.linspace(low, high, _POINTS), np.full(_POINTS, -np.inf)
    for at, share in enumerate(shares):
        tried = weights.copy()
        tried[k] = others * share / (1 - share)
        if np.all(likelihood.rules @ tried <= 1e-9 * others):
            # The simplex narrows towards each corner, so a uniform prior favours smaller shares.
            logs[at] = (free - 2) * np.log1p(-share) - likelihood(_with_weights(point, tried))[0]
    allowed = np.isfinite(logs)
    if allowed.sum() < 3:
        return float(weights[k])
    fine = np.linspace(shares[allowed].min(), shares[allowed].max(), 400)
    mass = np.cumsum(np.exp(np.interp(fine, shares[allowed], logs[allowed]) - logs.max()))
    median = np.interp(0.5 * mass[-1], mass, fine)
    return float(others * median / (1 - median))


def _with_weights(point: Floats, weights: Floats) -> Floats:
    total = weights.sum()
    return np.concatenate([weights / total, [np.log(total)], point[SHARPNESS + 1 :]])
