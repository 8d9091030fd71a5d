"""Latent classes: groups of experts, each with its own weights, and how many there are."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from seaweigh.inverse.draws import Draws
from seaweigh.inverse.logit import ROUGH, WIDE_SCATTER, Fit, readapted, restarted, settled
from seaweigh.inverse.maximum import height, maximum
from seaweigh.inverse.model import Parameters
from seaweigh.inverse.prior import allowed
from seaweigh.progress import counted

# A group of fewer experts cannot be told from a few outliers.
FEWEST_MEMBERS = 3
# The most that the evidence is asked about.
_MOST_GROUPS = 4
# The likelihood has many local maxima. If one start in eight finds the best, as on real choices
# between two routes, this many all miss it once in 200 fits. The mixed logit's starts are informed.
_STARTS, _MIXED_STARTS = 40, 10
# The scatter within groups starts at no more than this, or it would blur them into one again.
_WITHIN = 0.15


def with_groups(one: Fit, count: int | None, rng: np.random.Generator) -> tuple[Fit, float]:
    """With so many groups, or as many as give the least BIC.

    Also returns that evidence: the fall in BIC from the best model with fewer, which is 0 if a
    group is too small.
    """
    best = last = one, 0.0
    most = count or min(_MOST_GROUPS, one.voyages.n_experts // (2 * FEWEST_MEMBERS))
    for _ in counted(range(1, most)):
        more = _with_one_more(last[0], rng)
        members = more.terms.memberships.sum(axis=1)
        # On one sample of routes, so that its errors cancel.
        fall = bic(readapted(best[0], more.sample)) - bic(more)
        last = more, fall if members.min() >= FEWEST_MEMBERS - 0.5 else 0.0
        if last[1] > 0:
            best = last
        # A wide scatter can stand in for two groups and not for three.
        elif not count and (len(members) > 2 or one.scatter < WIDE_SCATTER):
            break
    return last if count else best


def bic(fit: Fit) -> float:
    """The Bayesian information criterion, in which each expert is one observation."""
    free = fit.model.directions(fit.at).shape[1]
    return float(free * np.log(fit.voyages.n_experts) - 2 * fit.height)


def _with_one_more(fit: Fit, rng: np.random.Generator) -> Fit:
    """The best of many starts: a group split in two, or a new one that minds one criterion."""
    starts = range(_MIXED_STARTS if fit.model.mixed else _STARTS)
    split = _best_of(fit, [_split(fit, number % len(fit.at.shares), rng) for number in starts])
    corner = _best_of(fit, [_cornered(fit, k) for k in np.flatnonzero(fit.voyages.free).tolist()])
    more = settled(restarted(fit, split[1]), rng)
    # The sample lacks the routes that are best in a corner, and so flatters it until it has grown.
    if corner[0] < split[0] + 1:
        return more
    other = settled(restarted(readapted(fit, more.sample), corner[1]), rng)
    return max(readapted(more, other.sample), other, key=lambda each: each.height)


def _best_of(fit: Fit, starts: list[Parameters]) -> tuple[float, Parameters]:
    """Its height and parameters. They are tried with no scatter within groups, which is quick."""
    medians = Draws.plain(starts[0], fit.voyages.n_experts, fit.model.weighed(fit.at), 1)
    likelihood = replace(fit.likelihood, draws=medians)
    tried = [maximum(likelihood, fit.model, start, ROUGH) for start in starts]
    best, terms = max(tried, key=lambda each: height(*each))
    within = np.minimum(fit.at.log_scatters - np.log(2), np.log(_WITHIN))
    start = best._replace(log_scatters=within, log_scale_scatter=fit.at.log_scale_scatter)
    return height(best, terms), start if fit.model.mixed else best


def _cornered(fit: Fit, k: int) -> Parameters:
    """With a small new group that gives one criterion nine tenths of its weight."""
    at = fit.at
    new = 0.1 * at.shares.mean(axis=0) + 0.9 * (np.arange(at.shares.shape[1]) == k)
    sizes = np.append(at.log_sizes, at.log_sizes.max() - np.log(4))
    return at._replace(
        shares=allowed(np.vstack([at.shares, new]), fit.model.rules),
        log_scales=np.append(at.log_scales, at.log_scales[0]),
        log_sizes=sizes - sizes.mean(),
    )


def _split(fit: Fit, group: int, rng: np.random.Generator) -> Parameters:
    """One group as two, which lie either side of it in a random direction."""
    at = fit.at
    spread = np.exp(at.log_scatters).clip(0.1, 1.5) if fit.model.mixed else 0.7
    apart = np.exp(spread * rng.normal(size=at.shares.shape[1]))
    weights = np.vstack([at.weights, at.weights[group]])
    weights += 0.01 * weights.sum(axis=1, keepdims=True) * fit.model.weighed(at)
    weights[group] *= apart
    weights[-1] /= apart
    scales = np.log(weights.sum(axis=1)).clip(max=fit.model.most_log_scale)
    sizes = np.append(at.log_sizes, at.log_sizes[group])
    sizes[[group, -1]] -= np.log(2)
    return at._replace(
        shares=allowed(weights, fit.model.rules),
        log_scales=np.full(len(weights), at.log_scales[0]) if fit.model.mixed else scales,
        log_sizes=sizes - sizes.mean(),
    )
