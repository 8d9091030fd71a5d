"""The estimators that minimise duality gaps: the KKT programme's, and the textbook's."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.inverse import cuts
from seaweigh.inverse.estimate import FEWEST, Estimate, as_shares, bootstrap
from seaweigh.inverse.voyages import NO_GAP, Voyages

_TRIMMED = 0.25
_STARTS = 12
# A route does not fit if its gap is this many times the largest among those that fit best.
_FAR = 5.0


def screened(voyages: Voyages, rng: np.random.Generator) -> Estimate:
    """The KKT programme, without the routes that do not fit the majority."""
    everyone = np.ones(len(voyages), dtype=bool)
    return centred(voyages, _majority(voyages, rng) if len(voyages) >= FEWEST else everyone)


def centred(voyages: Voyages, kept: Bools) -> Estimate:
    """Least sum of the kept routes' gaps over that of their costs; of several optima, a centre."""

    def refit(some: Bools) -> Floats:
        part = voyages.take(some & kept if (some & kept).any() else some)
        return cuts.centre(part, cuts.least_gap(part)[0])[0]

    usual = voyages.take(kept)
    gap = cuts.least_gap(usual)[0]
    shares, corners = cuts.centre(usual, gap)
    estimate = Estimate(shares, ~kept, refit=refit)
    if gap <= NO_GAP:
        return replace(estimate, corners=corners)
    draw = bootstrap(lambda times: cuts.least_gap(usual, times)[1], usual.experts)
    return replace(estimate, draw=draw)


def textbook(voyages: Voyages) -> Estimate:
    """Least sum of gaps with shares that sum to 1, uncentred: for comparison only."""

    def refit(times: Floats | Bools) -> Floats:
        return as_shares(cuts.textbook(voyages, 1.0 * times))

    everyone = np.ones(len(voyages), dtype=bool)
    return Estimate(refit(everyone), ~everyone, bootstrap(refit, voyages.experts), refit=refit)


def _majority(voyages: Voyages, rng: np.random.Generator) -> Bools:
    """The routes that fit the three quarters of least gap, as in least trimmed squares.

    If some weights make those three quarters optimal, they must make the others so too.
    """
    size = len(voyages)
    core = size - math.floor(_TRIMMED * size)
    starts = [np.ones(size)] + [
        1.0 * (rng.permutation(size) < len(voyages.names) + 1) for _ in range(_STARTS)
    ]
    cuts.least_gap(voyages)  # the routes that it finds are the first to compare with
    fits = [_concentrate(voyages, start, core, search=False) for start in starts]
    fits.sort(key=lambda fit: round(fit[0], 9))
    refined = [_concentrate(voyages, counts, core, search=True) for _, counts, _ in fits[:3]]
    gap, counts, gaps = min(refined, key=lambda fit: round(fit[0], 9))
    if gap > NO_GAP:
        return np.asarray(gaps <= _FAR * np.quantile(np.abs(gaps), 1 - _TRIMMED))
    return still_exact(voyages, counts > 0, gaps)


def still_exact(voyages: Voyages, exact: Bools, gaps: Floats) -> Bools:
    """Some routes that are ``exact``, and each other that can join them, the least gap first."""
    kept = exact.copy()
    for v in np.argsort(gaps.round(9), kind="stable"):
        if not kept[v]:
            kept[v] = True
            kept[v] = cuts.least_gap(voyages, 1.0 * kept)[0] <= NO_GAP
    return kept


def _concentrate(
    voyages: Voyages, counts: Floats, core: int, search: bool
) -> tuple[float, Floats, Floats]:
    """Fit, keep the routes of least relative gap, and fit again until that is no better."""
    least = math.inf
    while True:
        weights = cuts.least_gap(voyages, counts, search=search)[1]
        if search:
            voyages.best(weights)
        excess = np.array([(each @ weights).max(initial=-np.inf) for each in voyages.differences()])
        cost = np.maximum(voyages.observed @ weights, 1e-12)
        gaps = np.where(np.isfinite(excess), excess, 0) / cost
        counts = np.zeros(len(voyages))
        counts[np.argsort(gaps.round(9), kind="stable")[:core]] = 1
        gap = float(counts @ (gaps.clip(0) * cost) / (counts @ cost))
        if gap <= NO_GAP or gap > least * (1 - 1e-6):
            return gap, counts, gaps
        least = gap
