"""Fitting a logit, plain or mixed, by maximum simulated likelihood.

It goes in rounds. Each draws more routes, at the weights that the last fit thinks each expert may
have held, so the choice sets fill out where they matter; and adapts the draws of their tastes.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from propcache import cached_property
from scipy.special import softmax

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.errors import InputError
from seaweigh.inverse import cuts
from seaweigh.inverse.choice_sets import RouteSample
from seaweigh.inverse.draws import Draws
from seaweigh.inverse.estimate import as_shares
from seaweigh.inverse.likelihood import Likelihood, Terms
from seaweigh.inverse.maximum import height, maximum
from seaweigh.inverse.model import Model, Parameters, log_prior
from seaweigh.inverse.prior import allowed
from seaweigh.inverse.voyages import Voyages
from seaweigh.inverse.walks import Divergent

_PRICES_A_ROUND = 16
_MOST_ROUNDS = 10
# About the error that the sample of routes leaves in one voyage's log likelihood.
_SAMPLING_ERROR = 0.2
# In log likelihood: the gain of a round that ends them, and the tolerances of a maximum.
_SETTLED, ROUGH, FINE = 0.5, 0.01, 1e-5
# The mixed logit's scale is bounded where, on the median voyage, the best route has these log odds
# against the next. Beyond that the likelihood is a step, which no draws can follow.
_MOST_LOG_ODDS = 5.0
_MOST_PLAIN_SCALE = 1e5
# An outlier's log weights scatter round equal shares so widely that they may be any.
_OUTLIER_SCATTER = 1.2
_MANY_OUTLIERS = 0.1
# Beyond this standard deviation of log weights, a third of the experts are over 2.5 times off the
# median's exchange rate.
WIDE_SCATTER = 0.65
_MOST_DOUBLINGS = 20
# One choice among so few routes tells neither its own scale nor whether it is an outlier's.
_FEW_ROUTES = 10


class NoLikelihoodError(InputError):
    """There is no sum over all routes: a cycle costs nothing, or they are a programme's."""


@dataclass(frozen=True)
class Fit:
    """A model at its maximum, and the routes and draws behind it.

    ``outliers`` is the fit of the same voyages as outliers, which a robust model has.
    """

    model: Model
    sample: RouteSample
    likelihood: Likelihood
    at: Parameters
    terms: Terms
    outliers: Fit | None = None

    @property
    def voyages(self) -> Voyages:
        """Those that were fitted, on the scales of their ranges."""
        return self.likelihood.voyages

    @property
    def scatter(self) -> float:
        """The standard deviation of a log weight within a group, as a root mean square."""
        scatters = np.exp(self.at.log_scatters)[self.at.shares.max(axis=0) > 1e-3]
        return float(np.sqrt(np.mean(scatters**2))) if self.model.mixed else 0.0

    @cached_property
    def log_likelihood(self) -> float:
        """Of all the routes. If it is simulated, that is afresh and with more draws."""
        if not self.model.mixed:
            return float(self.terms.logs.sum())
        return float(
            replace(self.likelihood, draws=self.likelihood.draws.more(4))(self.at).logs.sum()
        )

    @property
    def height(self) -> float:
        """The log likelihood and the log prior, by which fits are compared."""
        return self.log_likelihood + log_prior(self.at)[0]


def own_weights(at: Parameters, terms: Terms, experts: Ints, rng: np.random.Generator) -> Floats:
    """Weights that each of some experts may hold, given their routes, at the mean covariates."""
    chances = np.exp(terms.posterior[:, experts]).swapaxes(0, 1).reshape(len(experts), -1)
    picks = (chances.cumsum(axis=1)[:, :-1] < rng.random((len(experts), 1))).sum(axis=1)
    group, draw = np.divmod(picks, terms.posterior.shape[2])
    return np.asarray(
        at.weights[group] * np.exp(np.exp(at.log_scatters) * terms.z[group, experts, :, draw])
    )


def fit_logit(voyages: Voyages, mixed: bool, rng: np.random.Generator) -> Fit:
    """With one group. The voyages must be sorted by expert, and on the scales of their ranges."""
    free = voyages.free
    near = 0.8 * as_shares(cuts.least_gap(voyages)[1] * free + 1e-12) + 0.2 * free / free.sum()
    start = start_at(voyages, allowed(near.round(2)[None], voyages.rules)[0])
    sample = more_widely(RouteSample(voyages), start, rng)
    return best_fit(model_for(sample, start, mixed), sample, start, rng)


def best_fit(model: Model, sample: RouteSample, start: Parameters, rng: np.random.Generator) -> Fit:
    """Routes that differ may be read as outliers or as a wide scatter; each is a local maximum."""
    fit = settled(first_fit(model, sample, start), rng)
    if fit.terms.belonging.mean() > 1 - _MANY_OUTLIERS:
        return fit
    wide = start._replace(log_scatters=0 * start.log_scatters, log_scales=fit.at.log_scales)
    other = settled(restarted(fit, wide), rng)
    return max(readapted(fit, other.sample), other, key=lambda each: each.height)


def model_for(sample: RouteSample, start: Parameters, mixed: bool) -> Model:
    """The logit that suits the choices in a sample of routes."""
    most = _MOST_LOG_ODDS / sample.sets.margin(start.shares[0]) if mixed else np.inf
    routes = np.median(np.add.reduceat(sample.sets.counts, sample.sets.starts[:-1]))
    robust, bound = mixed and bool(routes > _FEW_ROUTES), np.log(np.fmin(most, _MOST_PLAIN_SCALE))
    return Model(mixed, robust, sample.voyages.rules, round(float(bound), 2))


def log_likelihoods(
    voyages: Voyages,
    model: Model,
    at: Parameters,
    outliers: Parameters | None,
    rng: np.random.Generator,
) -> Floats:
    """By expert, at parameters that were fitted to other voyages."""
    fit = first_fit(model, more_widely(RouteSample(voyages), at, rng), at, outliers)
    if not (model.mixed or fit.sample.whole):
        with suppress(Divergent):
            return replace(fit.likelihood, sets=None)(at).logs
    for _ in range(2):
        fit = _with_more_routes(fit, rng)
    return fit.terms.logs


def start_at(voyages: Voyages, shares: Floats) -> Parameters:
    """With the scale that the gaps at some shares suggest."""
    if voyages.searcher.programmes:
        raise NoLikelihoodError(
            "a logit, and so groups and covariates, cannot be had for a Programme, whose decisions "
            "cannot be summed over; choose the estimator 'kkt'"
        )
    gap = np.mean(np.abs((voyages.observed - voyages.best(shares)) @ shares))
    scale = float(np.clip(voyages.free.sum() / max(gap, 1e-9), 1, 1000))
    scale = 2 * finite_scale(voyages, shares, scale / 2)
    return Parameters.start(shares, round(np.log(scale), 1), voyages.covariates.shape[1])


def finite_scale(voyages: Voyages, shares: Floats, scale: float) -> float:
    """A scale, doubled until the sum over routes is finite."""
    for _ in range(_MOST_DOUBLINGS):
        if voyages.searcher.finite(voyages.index, scale * shares * voyages.factors):
            return scale
        scale *= 2
    raise NoLikelihoodError(
        "the logit sums over all routes, and a cycle that costs nothing makes that sum infinite; "
        "weigh a criterion that every cycle costs, or choose the estimator 'kkt'"
    )


def first_fit(
    model: Model, sample: RouteSample, start: Parameters, outliers: Parameters | None = None
) -> Fit:
    """A start, with draws that suit it. No parameter has moved, but to keep the scale's bound."""
    start = start._replace(log_scales=start.log_scales.clip(max=model.most_log_scale))
    voyages, unusual = sample.voyages, None
    if not len(start.effects):
        voyages = replace(voyages, covariates=voyages.covariates[:, :0])
    if model.robust and not model.compared:
        weighed = voyages.free if model.given else model.weighed(start)
        if outliers is None:
            outliers = Parameters.start(
                as_shares(1.0 * weighed), start.log_scales.mean(), 0
            )._replace(
                log_scatters=np.full(len(weighed), np.log(_OUTLIER_SCATTER)),
                log_scale_scatter=np.zeros(1),
            )
        alone = replace(
            voyages, experts=np.arange(len(voyages)), covariates=voyages.covariates[:, :0]
        )
        unusual = _unmoved(replace(model, given=True), sample, alone, outliers, None)
    return _unmoved(model, sample, voyages, start, unusual)


def restarted(fit: Fit, start: Parameters) -> Fit:
    """The same routes and outliers, from another start."""
    return _unmoved(fit.model, fit.sample, fit.voyages, start, fit.outliers)


def settled(fit: Fit, rng: np.random.Generator) -> Fit:
    """At the maximum, on a sample of routes that serves there.

    A sample flatters weights that are far from those it was drawn at, for it lacks their best
    routes. So it grows until that no longer lowers the likelihood by more than chance would.
    """
    noise, flattered = _SAMPLING_ERROR * np.sqrt(len(fit.voyages)), True
    for _ in range(_MOST_ROUNDS):
        at, terms = maximum(fit.likelihood, fit.model, fit.at, ROUGH, first=fit.terms)
        gain, fit = height(at, terms) - height(fit.at, fit.terms), replace(fit, at=at, terms=terms)
        if gain < _SETTLED and not flattered:
            break
        more = flattered or gain > len(fit.voyages) / 4
        fit = _with_more_routes(fit, rng) if more else readapted(fit, fit.sample)
        flattered = more and terms.logs.sum() - fit.terms.logs.sum() > noise
    return fit


def polished(fit: Fit) -> Fit:
    """To the last digits that matter. The plain logit is summed over every route, exactly."""
    at, terms = maximum(fit.likelihood, fit.model, fit.at, FINE, first=fit.terms)
    if not (fit.model.mixed or fit.sample.whole):
        voyages = fit.voyages
        factors = np.exp(voyages.covariates @ at.effects) * voyages.factors
        while not all(
            voyages.searcher.finite(voyages.index, each * factors) for each in at.weights
        ):
            at = at._replace(
                shares=as_shares(at.shares + 0.01 * voyages.free), log_scales=at.log_scales + 0.2
            )
        at, terms = maximum(replace(fit.likelihood, sets=None), fit.model, at, ROUGH / 10)
    return replace(fit, at=at, terms=terms)


def _unmoved(
    model: Model, sample: RouteSample, voyages: Voyages, at: Parameters, outliers: Fit | None
) -> Fit:
    varied: Bools = model.weighed(at)
    # The simulation's error grows with the number of weights that vary.
    count = min(8 << int(varied.sum()), 64) if model.mixed else 1
    draws = Draws.plain(at, voyages.n_experts, varied, count)
    background = outliers.terms.logs if outliers else None
    likelihood = Likelihood(voyages, sample.sets, model.robust, draws, background).adapted(at)
    return Fit(model, sample, likelihood, at, likelihood(at), outliers)


def readapted(fit: Fit, sample: RouteSample) -> Fit:
    """The same parameters on a sample of routes, with draws that suit them."""
    outliers = fit.outliers
    if outliers and sample is not fit.sample:
        outliers = readapted(outliers, sample)
    background = outliers.terms.logs if outliers else None
    likelihood = replace(fit.likelihood, sets=sample.sets, background=background).adapted(fit.at)
    return Fit(fit.model, sample, likelihood, fit.at, likelihood(fit.at), outliers)


def more_widely(sample: RouteSample, at: Parameters, rng: np.random.Generator) -> RouteSample:
    """Grown at weights that are spread widely round a start, in their ratios and their scale."""
    voyages = sample.voyages
    centre = softmax(at.log_sizes) @ at.weights
    centre += 0.01 * centre.sum() * voyages.free
    table = centre * rng.lognormal(0, 0.7, (_PRICES_A_ROUND, len(centre)))
    table *= rng.lognormal(0, 1, (_PRICES_A_ROUND, 1))
    table[:3] = centre * np.array([[1], [4], [16]])
    return sample.grown(np.tile(table, (len(voyages), 1, 1)), rng)


def _with_more_routes(fit: Fit, rng: np.random.Generator) -> Fit:
    """Drawn at weights that each voyage's expert may have held, as an outlier or not.

    Trips on one graph share their weights, so that each row takes one factorisation.
    """
    voyages, rows = fit.voyages, _PRICES_A_ROUND
    if fit.sample.whole:
        return readapted(fit, fit.sample)
    graphs = voyages.searcher.graphs(voyages.index)
    who = np.concatenate(
        [rng.choice(np.flatnonzero(graphs == g), rows) for g in range(graphs.max() + 1)]
    )
    weights = own_weights(fit.at, fit.terms, voyages.experts[who], rng)
    weights *= np.exp(voyages.covariates[who] @ fit.at.effects + fit.terms.level[who, None])
    if outliers := fit.outliers:
        unusual = rng.random(len(who)) < (1 - fit.terms.belonging[who]).clip(0.2, 0.7)
        theirs = own_weights(outliers.at, outliers.terms, who, rng) * np.exp(
            outliers.terms.level[who, None]
        )
        weights[unusual] = theirs[unusual]
    # Most rows are blunter, to find routes further off.
    weights = weights.clip(0) * rng.lognormal(-0.2, 0.4, (len(who), 1))
    table = weights.reshape(-1, rows, weights.shape[1])[graphs]
    return readapted(fit, fit.sample.grown(table, rng))
