"""Weights from stated choices: their posterior, and what a further question would tell.

A respondent chooses by a logit whose scale is not known, and now and then at random. The posterior
is sampled by sequential Monte Carlo; docs/formulations.md has it in symbols.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import entr, expit, softmax

from seaweigh.arrays import Floats

# The share of answers that are slips, and the lognormal prior of the logit's scale. At its median,
# the better of two routes is taken nine times in ten if they differ by 7% of the criteria's ranges.
LAPSE, _LOG_SCALE, _LOG_SCALE_DEVIATION = 0.1, np.log(30), 1.0
PARTICLES, _SWEEPS, _JUDGED_ON = 2000, 12, 500


@dataclass(frozen=True)
class Belief:
    """Draws of the ``shares`` on some ``scales``, each with a logit scale."""

    shares: Floats
    logit_scales: Floats
    scales: Floats

    @property
    def prices(self) -> Floats:
        """For each draw, per raw unit."""
        return self.shares / self.scales

    @property
    def centre(self) -> Floats:
        """The prices whose logarithms are the draws' medians."""
        return np.asarray(np.median(self.prices, axis=0))

    def information(self, differences: Floats) -> Floats:
        """For pairs of routes that differ so, what an answer would tell of the weights, in bits."""
        tastes = (self.prices * self.logit_scales[:, None])[:_JUDGED_ON]
        first = LAPSE / 2 + (1 - LAPSE) * expit((differences @ tastes.T).astype(np.float32))
        return np.asarray(_entropy(first.mean(axis=1)) - _entropy(first).mean(axis=1))


def _entropy(chances: Floats) -> Floats:
    return np.asarray((entr(chances) + entr(1 - chances)) / np.log(2))


def scales_of(choices: Sequence[Floats]) -> Floats:
    """The most by which the routes of one choice differ in each criterion; 1 if they never do."""
    widest = np.max([np.ptp(each, axis=0) for each in choices], axis=0)
    return np.where(widest > 0, widest, 1.0)


def belief_of(
    choices: Sequence[Floats],
    scales: Floats,
    known: Floats | None,
    rng: np.random.Generator,
    count: int = PARTICLES,
) -> Belief:
    """Each choice has a row of raw totals for each route, with the one that was taken first.

    ``known`` has draws of prices from other evidence, and 0 for a criterion that it says nothing
    of. It enters as a normal likelihood of the shares, under a flat prior.
    """
    size = len(scales)
    logs = np.log(rng.exponential(size=(count, size)))
    told = np.zeros(size, dtype=bool) if known is None else known.any(axis=0)
    points = np.column_stack([logs, rng.normal(_LOG_SCALE, _LOG_SCALE_DEVIATION, count)])
    centre, root = np.zeros(told.sum()), np.zeros((told.sum(), 0))
    if known is not None and told.sum() > 1:
        shares = (known * scales)[:, told]
        shares /= shares.sum(axis=1, keepdims=True)
        centre, covariance = shares.mean(axis=0), np.cov(shares, rowvar=False)
        ridge = 1e-4 * np.diag(covariance) + (1e-3 * centre) ** 2
        root = np.linalg.cholesky(np.linalg.inv(covariance + np.diag(ridge)))
        drawn = rng.choice(shares, count).clip(1e-3 * centre) * rng.gamma(
            told.sum(), size=(count, 1)
        )
        points[:, :-1][:, told] = np.log(drawn)

    def log_prior(at: Floats) -> Floats:
        # Shares are uniform if the weights that they are made from are exponential.
        height = (at[:, :-1] - np.exp(at[:, :-1])).sum(axis=1)
        height -= ((at[:, -1] - _LOG_SCALE) / _LOG_SCALE_DEVIATION) ** 2 / 2
        if root.size:
            height -= (((softmax(at[:, :-1][:, told], axis=1) - centre) @ root) ** 2).sum(
                axis=1
            ) / 2
        return np.asarray(height)

    if choices:
        points = _tempered(points, log_prior, _likelihood(choices, scales), rng)
    return Belief(softmax(points[:, :-1], axis=1), np.exp(points[:, -1]), scales)


def _likelihood(choices: Sequence[Floats], scales: Floats) -> Callable[[Floats], Floats]:
    extra = np.vstack([each[1:] - each[0] for each in choices]) / scales
    routes = np.array(list(map(len, choices)))
    starts = np.cumsum(routes - 1) - (routes - 1)

    def log_likelihood(at: Floats) -> Floats:
        tastes = softmax(at[:, :-1], axis=1) * np.exp(at[:, -1:])
        others = np.add.reduceat(np.exp((-tastes @ extra.T).clip(-50, 50)), starts, axis=1)
        return np.asarray(np.log(LAPSE / routes + (1 - LAPSE) / (1 + others)).sum(axis=1))

    return log_likelihood


def _tempered(
    points: Floats,
    log_prior: Callable[[Floats], Floats],
    log_likelihood: Callable[[Floats], Floats],
    rng: np.random.Generator,
) -> Floats:
    """From draws of the prior to the posterior, in steps that each keep half of the draws useful.

    After each step they move by differential evolution (ter Braak 2006), which needs no tuning.
    """
    count, power, logs = len(points), 0.0, log_likelihood(points)
    while power < 1:
        step = 1 - power
        while (softmax(step * logs) ** 2).sum() > 2 / count:
            step *= 0.8
        power = 1.0 if step == 1 - power else power + step
        kept = rng.choice(count, count, p=softmax(step * logs))
        points, logs = points[kept], logs[kept]
        heights = log_prior(points) + power * logs
        for _ in range(_SWEEPS):
            leaps = points[rng.permutation(count)] - points[rng.permutation(count)]
            tried = points + leaps * rng.uniform(0.1, 0.7, (count, 1))
            new = log_likelihood(tried)
            higher = log_prior(tried) + power * new
            moved = np.log(rng.random(count)) < higher - heights
            points[moved], logs[moved], heights[moved] = tried[moved], new[moved], higher[moved]
    return points
