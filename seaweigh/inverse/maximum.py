"""The maximum of the likelihood times the prior, and the covariance of the parameters there."""

from __future__ import annotations

import warnings
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from seaweigh.arrays import Bools, Floats
from seaweigh.inverse.likelihood import Likelihood, Terms
from seaweigh.inverse.model import Model, Parameters, least_precision, log_prior
from seaweigh.inverse.walks import Divergent

# Draws that suit one scatter serve for another within about this logarithm of it.
_SCATTER_REACH = 0.7
# The 95% point of an exponential distribution over that of a normal one, both of unit scale.
_EXPONENTIAL_TAIL = 3.0 / 1.645


def maximum(
    likelihood: Likelihood,
    model: Model,
    start: Parameters,
    tolerance: float,
    kept: Bools | None = None,
    first: Terms | None = None,
) -> tuple[Parameters, Terms]:
    """The best parameters near a start, to a ``tolerance`` in log likelihood, and their terms.

    Only the experts that are ``kept`` count, but the terms are of them all. ``first`` are those at
    the start, if they are known.
    """
    origin, first = start.vector(), first or likelihood(start)
    some = slice(None) if kept is None else kept
    steps = _unit_steps(model.directions(start), start, first.scores[some])
    least, most = model.bounds(start)
    reach = start.filled(*[np.inf] * 4, _SCATTER_REACH, np.inf, np.inf)
    least, most = np.maximum(least, origin - reach), np.minimum(most, origin + reach)
    rules, unit = model.rule_rows(start), np.eye(len(origin))
    rows = np.vstack([rules, unit, -unit]) @ steps
    room = np.concatenate([-rules @ origin, most - origin, origin - least]).clip(0)
    sizes = np.linalg.norm(rows, axis=1)
    binding = np.isfinite(room) & (sizes > 1e-12)
    rows, room = rows[binding] / sizes[binding, None], room[binding] / sizes[binding]
    best = -np.inf, start, first

    def objective(moves: Floats) -> tuple[float, Floats]:
        nonlocal best
        at = start.at((origin + steps @ moves).clip(least, most)) if moves.any() else start
        try:
            terms = likelihood(at) if moves.any() else first
        except Divergent:
            return 1e10, np.zeros_like(moves)
        prior, slope = log_prior(at)
        height = float(terms.logs[some].sum()) + prior
        if height > best[0] and np.all(rows @ moves <= room + 1e-7):
            best = height, at, terms
        return -height, -(terms.scores[some].sum(axis=0) + slope) @ steps

    within = {
        "type": "ineq",
        "fun": lambda moves: room + 1e-12 - rows @ moves,
        "jac": lambda _: -rows,
    }
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        minimize(  # type: ignore[call-overload]
            objective,
            np.zeros(steps.shape[1]),
            jac=True,
            method="SLSQP",
            constraints=[within],
            options={"maxiter": 100, "ftol": tolerance},
        )
    return best[1:]


def height(at: Parameters, terms: Terms) -> float:
    """What ``maximum`` maximises."""
    return float(terms.logs.sum()) + log_prior(at)[0]


def covariance_root(likelihood: Likelihood, model: Model, at: Parameters) -> Floats:
    """A root of the vector's covariance at a maximum: in each direction, the larger of two.

    One is the inverse of the curvature, which is right if the model is. The other is the sandwich,
    clustered by expert, which is right with many experts even if the model is not.

    The sizes of the errors are taken apart from the weights, as a variance is from a mean. Their
    simulated curvature is too rough to mix in, so they have that of their scores.
    """
    if model.mixed:
        likelihood = replace(likelihood, draws=likelihood.draws.more(4))
    directions = model.directions(at)
    errors = at.filled(0, model.robust, 0, 0, 1, 1, 1) @ np.abs(directions) > 0
    scores, origin = likelihood(at).scores, at.vector()
    steps = _unit_steps(directions[:, ~errors], at, scores)

    def slope(vector: Floats) -> Floats:
        there = at.at(vector)
        return np.asarray(likelihood(there).scores.sum(axis=0) + log_prior(there)[1])

    # A whole standard error smooths over the simulation's noise.
    level, size = slope(origin), 1.0 if model.mixed else 0.25
    falls = [slope(origin - size * step) - slope(origin + size * step) for step in steps.T]
    curvature = np.array(falls) @ steps / (2 * size)
    # Against a bound the likelihood falls off by its slope, and its curvature alone is too flat.
    pressed = (_multipliers(model, at, level) / _EXPONENTIAL_TAIL) ** 2
    curvature = (curvature + curvature.T) / 2 + steps.T * pressed @ steps
    # No parameter is less sure than it was before any route was seen.
    before = np.linalg.inv(np.linalg.cholesky(steps.T * least_precision(at) @ steps)).T
    values, vectors = np.linalg.eigh(before.T @ curvature @ before)
    root = steps @ before @ vectors / np.sqrt(np.abs(values).clip(1))
    whitened, count = (scores - scores.mean(axis=0)) @ root, len(scores)
    excess, axes = np.linalg.eigh(whitened.T @ whitened * count / max(count - 1, 1))
    root = root @ (axes * np.sqrt(excess.clip(1))) @ axes.T
    return np.hstack([root, _unit_steps(directions[:, errors], at, scores)])


def _unit_steps(directions: Floats, at: Parameters, scores: Floats) -> Floats:
    """A column for each free parameter, about a standard error long by the scores' scatter."""
    centred = (scores - scores.mean(axis=0)) @ directions
    known = directions.T * least_precision(at).clip(1) @ directions
    return np.asarray(directions @ np.linalg.inv(np.linalg.cholesky(centred.T @ centred + known)).T)


def _multipliers(model: Model, at: Parameters, slope: Floats) -> Floats:
    """How hard a maximum presses on the bound of each entry of the vector."""
    vector, (least, most), slopes = at.vector(), model.bounds(at), at.at(slope)
    beyond_others = slopes.shares - (slopes.shares * at.shares).sum(axis=1, keepdims=True)
    slope = slopes._replace(shares=beyond_others).vector()
    return np.where(
        vector < least + 1e-6, slope.clip(max=0), slope.clip(0) * (vector > most - 1e-6)
    )
