"""The estimators by name, and the choice among them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from seaweigh.errors import InputError, unknown_name
from seaweigh.files.retired import refuse_retired
from seaweigh.inverse import cuts, gap
from seaweigh.inverse.estimate import Estimate
from seaweigh.inverse.logit import NoLikelihoodError, fit_logit, polished
from seaweigh.inverse.population import Population
from seaweigh.inverse.voyages import BEATS, NO_GAP, Voyages

NAMES = ("auto", "kkt", "logit", "mixed_logit", "textbook")


class Choice(NamedTuple):
    """An estimate, the name of its estimator, why that one was used, and any logit behind it."""

    estimator: str
    reason: str
    estimate: Estimate
    population: Population | None = None


def check_name(name: str) -> None:
    """Refuse any but ``NAMES``."""
    refuse_retired("estimator", name)
    if name not in NAMES:
        raise InputError(f"estimator has an {unknown_name('value', name, NAMES)}")


def choose(name: str, voyages: Voyages, alike: bool, rng: np.random.Generator) -> Choice:
    """Fit one set of weights. Unless the voyages may be ``alike``, that takes a likelihood."""
    why = "it was asked for"
    if name == "kkt":
        return Choice(name, why, gap.screened(voyages, rng))
    if name == "textbook":
        return Choice(name, why, gap.textbook(voyages))
    if name != "auto":
        return _by_likelihood(name, why, voyages, rng)
    if not alike:
        return _by_likelihood("mixed_logit", "covariates or groups need a likelihood", voyages, rng)
    return _default(voyages, rng)


def _by_likelihood(name: str, why: str, voyages: Voyages, rng: np.random.Generator) -> Choice:
    fit = polished(fit_logit(voyages.in_ranges(), name == "mixed_logit", rng))
    population = Population(fit, voyages.scales)
    return Choice(name, why, population.estimate(), population)


def _default(voyages: Voyages, rng: np.random.Generator) -> Choice:
    """The mixed logit. Exact experts leave it no maximum, and the KKT programme is its limit."""
    if _exact(voyages):
        why = "some weights make every route optimal, so a centre of them is taken"
        return Choice("kkt", why, gap.centred(voyages, np.ones(len(voyages), dtype=bool)))
    if voyages.searcher.programmes:
        return Choice(
            "kkt", "a programme's decisions have no likelihood", gap.screened(voyages, rng)
        )
    why = "the experts are not exact, so errors and varying weights are allowed for"
    try:
        return _by_likelihood("mixed_logit", why, voyages, rng)
    except NoLikelihoodError:
        why = "a cycle costs nothing, so the routes have no likelihood"
        return Choice("kkt", why, gap.screened(voyages, rng))


def exact_but_for_outliers(voyages: Voyages, estimate: Estimate) -> Choice | None:
    """The KKT programme's centre, if only outliers keep it from being exact.

    The mixed logit misses the mildest of them, so up to as many again are tried as outliers.
    """
    found = int(estimate.outliers.sum())
    if not 0 < found < len(voyages) / 2:
        return None
    gaps = voyages.gaps(estimate.shares)[0]
    worst = np.argsort(np.where(estimate.outliers, -np.inf, -gaps.round(9)), kind="stable")
    core = ~np.isin(range(len(gaps)), worst[: max(found, min(2 * found, len(gaps) // 4))])
    if not _exact(voyages.take(core)):
        return None
    kept = gap.still_exact(voyages, core, gaps)
    if not _exact(voyages.take(kept)):
        return None
    why = f"some weights make {kept.sum()} of the {len(kept)} routes optimal, but not the rest"
    return Choice("kkt", why, gap.centred(voyages, kept))


def _exact(voyages: Voyages) -> bool:
    """A track that beats its network within the limits has no gap, but is no optimum of it."""
    least, weights = cuts.least_gap(voyages)
    return least <= NO_GAP and bool(np.all((voyages.gaps(weights)[0] > -BEATS) | voyages.outside))
