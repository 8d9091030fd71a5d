"""Allowing for forecasts that are not known, when only the weather that came is.

A master who is caught out suffers risk that he did not choose, and a fit reads it as risk that he
accepted. But a forecast is as stormy as the weather, on average, so the miles that he goes out of
his way are what his true weights call for. The weights on risk are raised until generated masters,
logged as the tracks were, make as long a detour.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.criteria import TIME
from seaweigh.geo.geodesy import along_nmi
from seaweigh.inverse.estimate import FEWEST, as_shares
from seaweigh.inverse.solution import Solution
from seaweigh.inverse.voyages import Voyages
from seaweigh.study.calibration.factors import Factor, raised
from seaweigh.study.calibration.logbooks import Logbook

# The logarithms of the factors on the risks that are tried, and the deviation of their prior.
_RAISED, _PRIOR = np.linspace(0, np.log(8), 22), 0.8
# A lattice's own error leaves gaps of about this share of a voyage's cost, and moves the mean
# detour by about that share of its length.
_LATTICE_GAP, _LATTICE_DETOUR = 0.003, 0.002
_NEGLIGIBLE, _MOST_REPLAYED = 0.1, 100
_TASTES = np.linspace(-0.6, 0.6, 13)


class Surprise(NamedTuple):
    """The chance that forecasts cause the gaps, and the factor by which the risks are raised."""

    surprise: float
    risk_factor: float


def allowing_for_forecasts(
    solution: Solution,
    voyages: Voyages,
    logbooks: Sequence[Logbook | None],
    steady: Bools,
    risks: Bools,
    rng: np.random.Generator,
) -> tuple[Solution, Surprise | None]:
    """With the ``risks`` raised, in so far as the gaps look like surprises.

    The ``voyages`` that are ``steady`` have their networks at their own settings.
    """
    own = solution.adjusted(solution.by_voyage())
    some = [v for v, book in enumerate(logbooks) if book and not solution.estimate.outliers[v]]
    if len(some) < FEWEST or not risks.any() or risks[voyages.free].all():
        return solution, None
    usual, surprise = _gaps(voyages.take(some), own[some], risks)
    # The chance that forecasts are at work, and not sloppiness or the lattice.
    part = surprise**2 / (surprise**2 + (usual + _LATTICE_GAP) ** 2)
    if part < _NEGLIGIBLE:
        return solution, None

    excess = []
    for v in some[:: math.ceil(len(some) / _MOST_REPLAYED)]:
        book = logbooks[v]
        if book and (replay := book.held if steady[v] else book.free):
            tried = raised(own[None, v], risks, _RAISED, voyages.rules) * voyages.factors[v]
            logs = replay.masters(tried, 0, book.fractions)[1]
            nmi = np.array([along_nmi(each)[-1] for each in (*book.log.points, *logs.points)])
            excess.append(nmi[0] / nmi[1:] - 1)
    if len(excess) < FEWEST:
        return solution, None
    # Of what every master wastes, surprised or not, half is taken to be in miles.
    mean, deviation = np.mean(excess, axis=0) - usual / 2, np.std(excess, axis=0, ddof=1)
    error = np.hypot(deviation.mean() / np.sqrt(len(excess)), _LATTICE_DETOUR)
    odds = -((mean / error) ** 2 + (_RAISED / _PRIOR) ** 2) / 2
    factor = Factor(risks, voyages.rules, _RAISED, as_shares(np.exp(odds - odds.max())), part)
    return solution.with_adjustment(factor, rng), Surprise(part, math.exp(factor.typical))


def _gaps(voyages: Voyages, shares: Floats, risks: Bools) -> tuple[float, float]:
    """What masters waste even where nothing surprises them, and the mean waste beyond that.

    Both are shares of a voyage's whole cost. Sloppiness costs about the same on every voyage, while
    a forecast is good enough on at least a quarter of them. A master's own taste in speed is
    neither, so each is judged at the price of time that suits him. A wrong forecast costs about as
    much in risk suffered as in detours wasted, so waste with no such risk is no surprise.
    """
    plain = voyages.free & ~risks
    pace = np.argmax(plain * (1 + np.equal(voyages.names, TIME)))
    gaps = voyages.gap_profile(shares, int(pace), _TASTES).min(axis=1)
    usual = max(float(np.quantile(gaps, 0.25)), 0.0)
    excess = ((voyages.observed - voyages.best(shares)) * shares) @ risks
    suffered = float(np.mean(excess / (voyages.totals * voyages.factors * shares).sum(axis=1)))
    # One voyage that went badly wrong may have had any cause.
    mean = float(gaps.clip(max=np.sort(gaps)[-2]).mean())
    return usual, max(min(mean - usual, 2 * suffered), 0.0)
