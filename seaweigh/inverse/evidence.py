"""Held-out log likelihoods: of a fit, of given weights, and of models with fewer criteria."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.inverse import logit
from seaweigh.inverse.choice_sets import RouteSample
from seaweigh.inverse.draws import Draws
from seaweigh.inverse.estimate import as_shares
from seaweigh.inverse.logit import Fit, NoLikelihoodError
from seaweigh.inverse.maximum import height, maximum
from seaweigh.inverse.model import LEAST_LOG_SCALE, Model, Parameters
from seaweigh.inverse.prior import allowed, nearest_allowed
from seaweigh.inverse.voyages import Voyages
from seaweigh.progress import counted

# Weights that are compared have no outliers, so one unusual expert could sink even the true ones.
# This share of experts is therefore expected to hold the same weights with far larger errors.
_CARELESS, _BLUNTER = 0.03, np.log([16, 256])


class HeldOut(NamedTuple):
    """Each expert's log likelihood, at the ``parameters`` that were fitted without his fold."""

    logs: Floats
    parameters: list[Parameters]


@dataclass(frozen=True)
class Scorer:
    """What of a fit is needed to score other voyages. It holds no network."""

    model: Model
    at: Parameters
    outliers: Parameters | None
    scales: Floats
    free: Bools

    @classmethod
    def of(cls, fit: Fit) -> Scorer:
        """From a fit."""
        outliers = fit.outliers.at if fit.outliers else None
        return cls(fit.model, fit.at, outliers, fit.voyages.scales, fit.voyages.free)

    def __call__(self, raw: Voyages, rng: np.random.Generator) -> float:
        """The mean log likelihood of voyages that are sorted by expert."""
        voyages = replace(raw, scales=self.scales, live=raw.live & self.free)
        logs = logit.log_likelihoods(voyages, self.model, self.at, self.outliers, rng)
        return float(logs.sum() / len(raw))


def folds_of(voyages: Voyages, folds: int, seed: int | None) -> Ints:
    """Each expert's fold."""
    return np.random.default_rng(seed).permutation(voyages.n_experts) % folds


def held_out(fit: Fit, folds: Ints, prices: Sequence[Floats] | None = None) -> HeldOut:
    """Refit without each fold, on the same sample of routes.

    A fit ``at_prices`` may have other raw ``prices`` for each fold.
    """
    logs, parameters = np.empty(len(folds)), []
    first = fit.likelihood(fit.at) if prices is None else None
    for fold in range(folds.max() + 1):
        likelihood, start, held = fit.likelihood, fit.at, folds == fold
        if prices is not None:
            start = start._replace(shares=_direction(fit.voyages, prices[fold])[None])
            likelihood = likelihood.adapted(start)
        at, terms = maximum(likelihood, fit.model, start, logit.ROUGH, ~held, first)
        logs[held] = terms.logs[held]
        if fit.model.compared:
            medians = replace(likelihood, draws=Draws.plain(at, len(folds), fit.voyages.free, 1))
            each = [medians(at._replace(log_scales=at.log_scales - by)).logs for by in _BLUNTER]
            blunt = np.logaddexp.reduce(each)[held] - np.log(len(each))
            logs[held] = np.logaddexp(np.log1p(-_CARELESS) + logs[held], np.log(_CARELESS) + blunt)
        parameters.append(at)
    return HeldOut(logs, parameters)


def at_prices(voyages: Voyages, prices: Floats, rng: np.random.Generator) -> Fit:
    """The mixed logit whose median expert has some raw prices; only its errors are fitted."""
    voyages = voyages.in_ranges()
    start = logit.start_at(voyages, _direction(voyages, prices))
    sample = logit.more_widely(RouteSample(voyages), start, rng)
    model = _given(logit.model_for(sample, start, True), voyages, prices)
    return logit.best_fit(model, sample, start, rng)


def beside(fit: Fit, prices: Floats, rng: np.random.Generator) -> Fit:
    """As ``at_prices``, to be compared with a fit, whose routes, bounds and scatter it takes."""
    start = logit.start_at(fit.voyages, _direction(fit.voyages, prices))
    sample = logit.more_widely(fit.sample, start, rng)
    model = replace(_given(fit.model, fit.voyages, prices), compared=True)
    return logit.best_fit(model, sample, start._replace(log_scatters=fit.at.log_scatters), rng)


def with_one_criterion(fit: Fit, rng: np.random.Generator) -> dict[int, Fit]:
    """The same model on each criterion alone, but for those on which a cycle is free.

    A rival that stopped at a local maximum would pass for evidence. So the weightiest criterion is
    also fitted from the fit's own parameters, which lie beside its maximum if it alone matters.
    """
    voyages, at = fit.voyages, fit.at
    fits, unit, weights = {}, np.eye(len(voyages.names)), softmax(at.log_sizes) @ at.weights
    for k in counted(np.flatnonzero(voyages.free).tolist()):
        with suppress(NoLikelihoodError):
            start = logit.start_at(voyages, unit[k])
            model = replace(fit.model, rules=np.delete(unit, k, axis=0), given=False)
            sample = logit.more_widely(fit.sample, start, rng)
            fits[k] = logit.settled(logit.first_fit(model, sample, start), rng)
            if k == weights.argmax():
                near = start._replace(
                    log_scales=np.log([logit.finite_scale(voyages, unit[k], weights[k])]),
                    effects=at.effects * unit[k],
                    log_scale_scatter=at.log_scale_scatter,
                )
                other = logit.restarted(fits[k], near)
                if height(near, other.terms) > height(fits[k].at, fits[k].terms):
                    fits[k] = logit.settled(other, rng)
    return fits


def without_criterion(fit: Fit, k: int, rng: np.random.Generator) -> Fit | None:
    """The same model with no price on one criterion; None if the prior or a cycle needs it."""
    voyages, at = fit.voyages, fit.at
    rules = np.vstack([voyages.rules, np.eye(len(voyages.names))[k]])
    if not (nearest_allowed(1.0 * voyages.free, rules) * voyages.free).sum() > 1e-6:
        return None
    shares = allowed(at.shares + 0.01 * voyages.free, rules)
    try:
        scales = list(map(partial(logit.finite_scale, voyages), shares, np.exp(at.log_scales)))
    except NoLikelihoodError:
        return None
    logs = np.log([max(scales)] * len(scales) if fit.model.mixed else scales)
    model = replace(fit.model, rules=rules, given=False)
    start = at._replace(shares=shares, log_scales=logs)
    return logit.settled(logit.first_fit(model, fit.sample, start), rng)


def _given(model: Model, voyages: Voyages, prices: Floats) -> Model:
    """Prices that tell no route from another are held at the least scale."""
    idle = not (prices * voyages.free).any()
    most = LEAST_LOG_SCALE + 1e-3 if idle else model.most_log_scale
    return replace(model, given=True, most_log_scale=most)


def _direction(voyages: Voyages, prices: Floats) -> Floats:
    weights = prices * voyages.scales * voyages.free
    return as_shares(as_shares(weights if weights.any() else 1.0 * voyages.free).round(5))
