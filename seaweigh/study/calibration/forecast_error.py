"""Allowing for forecasts that are not known, when only the weather that came is.

A forecast is as stormy as the weather, on average. So though each master's detour may be in the
wrong place, their mean is what the true weights call for; see ``detours``.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.criteria import TIME
from seaweigh.inverse.estimate import FEWEST
from seaweigh.inverse.solution import Solution
from seaweigh.inverse.voyages import Voyages
from seaweigh.study.calibration.detours import RiskFactor, further
from seaweigh.study.calibration.logbooks import Logbook

# A lattice's own error leaves gaps of about this share of a voyage's cost, and moves the mean
# detour by about that share of its length.
_LATTICE_GAP, _LATTICE_DETOUR = 0.003, 0.002
_NEGLIGIBLE = 0.1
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
    unknown = [bool(each and not each.voyage.foreseen) for each in logbooks]
    some = np.array(unknown) & ~solution.estimate.outliers
    if some.sum() < FEWEST:
        return solution, None
    usual, surprise = _gaps(voyages.take(some), own[some], steady[some], risks)
    # The chance that forecasts are at work, and not sloppiness or the lattice.
    part = surprise**2 / (surprise**2 + (usual + _LATTICE_GAP) ** 2)
    if part < _NEGLIGIBLE:
        return solution, None

    excess = further(solution, logbooks, some, steady, risks)
    if len(excess) < FEWEST:
        return solution, None
    # Of what every master wastes, surprised or not, half is taken to be in miles.
    mean, deviation = np.mean(excess, axis=0) - usual / 2, np.std(excess, axis=0, ddof=1)
    error = np.hypot(deviation.mean() / np.sqrt(len(excess)), _LATTICE_DETOUR)
    factor = RiskFactor(risks, voyages.rules, -((mean / error) ** 2) / 2, part)
    return solution.with_adjustment(factor, rng), Surprise(part, factor.typical)


def _gaps(voyages: Voyages, shares: Floats, steady: Bools, risks: Bools) -> tuple[float, float]:
    """What masters waste even where nothing surprises them, and the mean waste beyond that.

    Both are shares of a voyage's whole cost. Sloppiness costs about the same on every voyage, while
    a forecast is good enough on at least a quarter of them. A master's own taste in speed is
    neither, so each is judged at the price of time that suits him. A wrong forecast costs about as
    much in risk suffered as in detours wasted, so waste with no such risk is no surprise.
    """
    plain = voyages.free & ~risks
    pace = np.argmax(plain * (1 + np.equal(voyages.names, TIME)))
    profile = voyages.gap_profile(shares, int(pace), _TASTES)
    gaps = np.where(steady, profile[:, len(_TASTES) // 2], profile.min(axis=1))
    usual = max(float(np.quantile(gaps, 0.25)), 0.0)
    excess = ((voyages.observed - voyages.best(shares)) * shares) @ risks
    suffered = float(np.mean(excess / (voyages.totals * voyages.factors * shares).sum(axis=1)))
    # One voyage that went badly wrong may have had any cause.
    mean = float(gaps.clip(max=np.sort(gaps)[-2]).mean())
    return usual, max(min(mean - usual, 2 * suffered), 0.0)
