"""The logit likelihood: an expert takes each route with a probability ∝ exp(−its cost)."""

from __future__ import annotations

import numpy as np
from scipy.special import expit

from seaweigh.arrays import Floats
from seaweigh.errors import InputError
from seaweigh.inverse import cuts
from seaweigh.inverse.estimate import Estimate, as_shares, bootstrap
from seaweigh.inverse.prior import nearest_allowed
from seaweigh.inverse.voyages import Voyages

_MOST_STEPS = 60
_SETTLED = 1e-4
# With exact experts the likelihood rises for ever as the weights grow. A normal prior this wide,
# in units of a voyage's cost, stops it.
_SHARPEST = 1e6


def logit(voyages: Voyages) -> Estimate:
    """Maximum likelihood, by Newton's method. A resample takes one more step from the optimum."""
    if not voyages.searcher.acyclic(voyages.index):
        raise InputError(
            "the logit sums over all routes, and a network with a cycle has no end of them; choose "
            "the estimator 'relative' or 'robust'"
        )
    gap, pilot = cuts.least_gap(voyages)
    # An expert's errors grow with the cost of the voyage, which is 1 on average at the pilot.
    size = np.maximum(voyages.observed @ pilot, 1e-3)[:, None]
    ridge = 1 / (_SHARPEST * np.linalg.norm(pilot)) ** 2
    weights = pilot / max(gap, 1e-4)
    terms = _terms(voyages, weights, size, ridge)
    for _ in range(_MOST_STEPS):
        loss, gradient, hessian = (each.sum(axis=0) for each in terms)
        step = _newton(weights, gradient, hessian, voyages.rules) - weights
        if -gradient @ step < _SETTLED:
            break
        for _ in range(30):
            trial = _terms(voyages, weights + step, size, ridge)
            if trial[0].sum() <= loss + 0.1 * gradient @ step:
                break
            step /= 2
        else:
            break
        weights, terms = weights + step, trial
    if weights.sum() < 1e-6 * pilot.sum():
        raise InputError(
            "the routes are no cheaper than routes drawn at random, so the logit finds no weights; "
            "check the criteria, or choose the estimator 'relative'"
        )

    def refit(counts: Floats) -> Floats:
        moved = _newton(
            weights, counts @ terms[1], np.tensordot(counts, terms[2], 1), voyages.rules
        )
        return moved if moved.any() else weights

    details = {"log_likelihood": -float(terms[0].sum())}
    return Estimate(as_shares(weights), bootstrap(refit, len(voyages)), details=details)


def _terms(
    voyages: Voyages, weights: Floats, size: Floats, ridge: float
) -> tuple[Floats, Floats, Floats]:
    """Each voyage's −log likelihood, with its gradient and Hessian."""
    factors = voyages.factors / size
    log_sum, mean, covariance = voyages.searcher.soft(voyages.index, weights * factors)
    loss = (voyages.totals * factors) @ weights + log_sum
    gradient = (voyages.totals - mean) * factors
    hessian = covariance * factors[:, :, None] * factors[:, None, :]
    # A track is one more route beside the network's, so that beating them all earns at most 1.
    other = np.where(voyages.tracked, expit(loss), 1.0)[:, None]
    outer = gradient[:, :, None] * gradient[:, None, :]
    hessian = other[..., None] * (hessian + (1 - other[..., None]) * outer)
    loss = np.where(voyages.tracked, np.logaddexp(0, loss), loss)
    return (
        loss + ridge * weights @ weights / 2,
        other * gradient + ridge * weights,
        hessian + ridge * np.eye(len(weights)),
    )


def _newton(weights: Floats, gradient: Floats, hessian: Floats, rules: Floats) -> Floats:
    """The least of the quadratic model among the weights that keep the rules."""
    values, vectors = np.linalg.eigh(hessian)
    root = vectors / np.sqrt(np.maximum(values, 1e-9 * values[-1]))
    return nearest_allowed(weights - root @ (root.T @ gradient), rules, root)
