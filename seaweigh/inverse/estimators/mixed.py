"""The mixed recursive logit: weights that vary by voyage, errors on the way, and some outliers.

It is fitted in rounds. Each draws more routes, at the weights that the last fit thinks each expert
may have held, so the choice sets fill out where they matter.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.special import expit

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.inverse import cuts
from seaweigh.inverse.estimate import UNLIKE, Estimate, as_shares
from seaweigh.inverse.estimators.choice_sets import RouteSample
from seaweigh.inverse.estimators.laplace import Population
from seaweigh.inverse.estimators.logit import finite_weights
from seaweigh.inverse.estimators.medians import at_medians, loosely_told
from seaweigh.inverse.estimators.mixed_likelihood import (
    OUTLIERS,
    SCATTER,
    SHARPNESS,
    Likelihood,
    point_of,
    population_at,
)
from seaweigh.inverse.prior import allowed
from seaweigh.inverse.voyages import NO_GAP, Voyages

_PRICES_A_ROUND = 16
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 6
# The rounds end when one moves the shares by less than this in all.
_SETTLED = 0.02
# In log likelihood: on the way, and for the estimate itself.
_ROUGH, _FINE = 1e-2, 1e-6
# Outliers are a minority. A fit that sets more aside has found a group, and not the population.
_MOST_SET_ASIDE = 1 / 3
# Starts for the scatter and the odds of an outlier: experts alike but for a few, and all unlike.
_READINGS = np.log([[0.02, 0.2], [0.5, 0.02]])


def mixed(given: Voyages, rng: np.random.Generator) -> Estimate:
    """The shares of the median expert, by penalised maximum likelihood; see also ``medians``."""
    ranges = given.ranges()
    to_given = np.where(np.isfinite(ranges), given.scales / ranges, 1)
    voyages = replace(given, scales=given.scales / to_given, rules=given.rules * to_given)
    likelihood, maximum, outliers = _fit(voyages, rng)
    covariance = likelihood.covariance(maximum)
    loose = loosely_told(maximum, covariance)
    point = at_medians(likelihood, maximum, loose)
    log_likelihood = -float(likelihood.terms(point)[0].sum())
    # An expert who keeps closer to the best route than most do is unusual, but does fit.
    gaps = voyages.gaps(point[:SHARPNESS].clip(0))[0]
    usual_gap = max(float(np.median(gaps)), NO_GAP)
    aside = np.flatnonzero((likelihood.belonging < 0.5) & (gaps > usual_gap))

    def shares_of(rows: Floats, root: Floats | None = None) -> Floats:
        return as_shares(allowed(rows, voyages.rules, root) * to_given)

    def draw(count: int, rng: np.random.Generator) -> Floats:
        size = len(covariance)
        root = np.linalg.cholesky(
            covariance + (1e-3 * np.trace(covariance) + 1e-12) / size**2 * np.eye(size)
        )
        steps = rng.normal(size=(count // 2 + 1, size)) @ root.T
        return shares_of(point[:SHARPNESS] + np.vstack([steps, -steps])[:count], root)

    def refit(kept: Bools) -> Floats:
        part = likelihood.take(kept)
        found = at_medians(part, part.maximum(maximum, _ROUGH, outliers), loose)
        return np.asarray(shares_of(found[None, :SHARPNESS])[0])

    population = population_at(point)
    return Estimate(
        shares_of(point[None, :SHARPNESS])[0],
        draw,
        outliers=dict.fromkeys(aside.tolist(), UNLIKE),
        details={
            "log_likelihood": log_likelihood,
            "weight_scatter": float(population.scatter),
            "outlier_share": float(expit(point[OUTLIERS])),
        },
        refit=refit,
        coefficients=population.weights / voyages.scales,
    )


def _fit(voyages: Voyages, rng: np.random.Generator) -> tuple[Likelihood, Floats, bool]:
    """The last likelihood, its maximum, and whether that allows for outliers."""
    point, sample = _pilot(voyages), RouteSample(voyages)
    graphs = voyages.searcher.graphs(voyages.index)
    wide = replace(population_at(point), scatter=0.7, care=1.0)
    table = wide.at(rng.normal(size=(_PRICES_A_ROUND, len(voyages.names))))
    table[0] = wide.weights
    weights = np.tile(table, (len(voyages), 1, 1))
    for number in range(1, _MOST_ROUNDS + 1):
        sample.draw(weights, rng)
        likelihood, before = Likelihood(sample.choice_sets(), voyages.free, voyages.rules), point
        point, outliers = _best_maximum(likelihood, point, search=number > 1)
        # Rounding keeps the draws, and so the estimate, from hanging on the inputs' last digits.
        point = np.append(point[:SHARPNESS].round(3), point[SHARPNESS:].round(1))
        likelihood.restart()
        likelihood(point)
        if number >= _FEWEST_ROUNDS and np.abs(point - before)[:SHARPNESS].sum() < _SETTLED:
            break
        weights = _plausible_weights(likelihood, population_at(point), graphs, rng)
    return likelihood, likelihood.maximum(point, _FINE, outliers), outliers


def _pilot(voyages: Voyages) -> Floats:
    """Near the KKT programme's optimum, as sharp as its gaps suggest."""
    free = voyages.free
    near = 0.8 * as_shares(cuts.least_gap(voyages)[1] * free + 1e-12) + 0.2 * free / free.sum()
    shares = allowed(near.round(2)[None], voyages.rules)[0]
    gap = np.median(np.abs((voyages.observed - voyages.best(shares)) @ shares))
    sharpness = np.clip(free.sum() / 2 / max(gap, 1e-9), 10, 1000)
    weights = finite_weights(voyages, shares * sharpness)
    return point_of(shares, weights.sum(), scatter=0.3, outliers=0.02)


def _best_maximum(likelihood: Likelihood, start: Floats, search: bool) -> tuple[Floats, bool]:
    """Routes that differ may be read as wide scatter or as outliers, so both are tried."""
    found: list[tuple[float, Floats]] = []
    for reading in [start[[SCATTER, OUTLIERS]], *(_READINGS if search else [])]:
        if found and abs(found[0][1][SCATTER] - reading[0]) < 1:
            continue
        begin = start.copy()
        begin[[SCATTER, OUTLIERS]] = reading
        likelihood.restart()
        point = likelihood.maximum(begin, _ROUGH)
        loss = likelihood(point)[0]
        found.append(
            (loss if 1 - likelihood.belonging.mean() <= _MOST_SET_ASIDE else np.inf, point)
        )
    loss, point = min(found, key=lambda each: each[0])
    if np.isfinite(loss):
        return point, True
    begin[SCATTER] = 0.0
    return likelihood.maximum(begin, _ROUGH, outliers=False), False


def _plausible_weights(
    likelihood: Likelihood, usual: Population, graphs: Ints, rng: np.random.Generator
) -> Floats:
    """For each voyage, rows of weights that its expert may have held, as an outlier or not.

    Trips on one graph share their rows, so that each row takes one factorisation.
    """
    shape = _PRICES_A_ROUND, len(usual.weights)
    weights = np.empty((len(graphs), *shape))
    for graph in range(graphs.max() + 1):
        who = rng.choice(np.flatnonzero(graphs == graph), _PRICES_A_ROUND)
        outlying = (np.arange(len(who)) + 0.5) / len(who) < (1 - likelihood.belonging[who]).clip(
            0.2, 0.7
        )
        rows = np.where(
            outlying[:, None],
            likelihood.outliers.at(likelihood.outlying.draw(who, rng)),
            usual.at(likelihood.usual.draw(who, rng)),
        )
        # Some rows weigh what the fit does not, and most are blunter, to find routes further off.
        nudges = rng.exponential(0.02, shape) * (rng.random(shape) < 0.3)
        rows += rows.sum(axis=1, keepdims=True) * nudges
        rows *= rng.lognormal(-0.3, 0.3, (len(who), 1))
        rows[-1] = usual.weights
        weights[graphs == graph] = rows
    return weights
