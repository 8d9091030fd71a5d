"""How sure the exchange rates are. They do not follow from the shares' intervals, which covary."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.inverse import cuts
from seaweigh.inverse.solution import AS_WELL, Solution
from seaweigh.inverse.uncertainty import interval

_NO_SHARE = 1e-9


class Rates(NamedTuple):
    """What a unit of each criterion is worth in units of ``base``: the estimate, least and most.

    ``resampled`` says that the ends are an interval's, and not those of the weights that fit.
    """

    base: str
    of: dict[str, tuple[float, float, float]]
    resampled: bool = False

    def as_table(self) -> dict[str, dict[str, float]]:
        """For a weights file. A rate with no upper bound has no ``high``."""
        return {
            name: {
                key: value
                for key, value in zip(("rate", "low", "high"), values, strict=True)
                if math.isfinite(value)
            }
            for name, values in self.of.items()
        }


def rates_of(solution: Solution, preferred: Sequence[str], confidence: float | None) -> Rates:
    """In the first ``preferred`` criterion that has a price; by the draws if ``confidence``."""
    names, shares, draws = solution.voyages.names, solution.shares, solution.draws
    priced = [name for name in preferred if shares[names.index(name)] > 1e-6]
    base = min(priced, key=lambda name: name in solution.idle)
    if confidence and draws is not None and solution.estimate.corners is None:
        return rates_from(solution, base, shares[None], draws[:, None], confidence)[0]
    at, ends = names.index(base), np.ones((2, 1, len(names)))
    for k, name in enumerate(names):
        if k != at and (shares[k] or name not in solution.idle):
            ends[:, 0, k] = _extremes(solution, k, at)
    return _rates(solution, base, shares[None], ends[0], ends[1], resampled=False)[0]


def rates_from(
    solution: Solution, base: str, shares: Floats, draws: Floats, confidence: float
) -> list[Rates]:
    """For each row of shares, with intervals from ``draws``, which are by draw and row."""
    ratios = _ratios(draws, solution.voyages.names.index(base))
    return _rates(solution, base, shares, *interval(ratios, confidence), resampled=True)


def _rates(
    solution: Solution, base: str, shares: Floats, low: Floats, high: Floats, resampled: bool
) -> list[Rates]:
    """From the least and most ratios of shares. A criterion that is idle may have any rate."""
    names, scales = solution.voyages.names, solution.voyages.scales
    ratios = _ratios(shares, names.index(base))
    unknown = np.isin(names, list(solution.idle)) & (shares == 0)
    low = np.where(unknown, 0, np.minimum(low, ratios))
    high = np.where(unknown, math.inf, np.maximum(high, ratios))
    rates = np.stack([ratios, low, high], axis=2) * (scales[names.index(base)] / scales)[:, None]
    return [
        Rates(base, {n: tuple(r) for n, r in zip(names, row, strict=True) if n != base}, resampled)
        for row in rates.tolist()
    ]


def _ratios(shares: Floats, base: int) -> Floats:
    endless, under = np.where(shares > _NO_SHARE, math.inf, 0.0), shares[..., base, None]
    return np.divide(shares, under, out=endless, where=under > _NO_SHARE)


def _extremes(solution: Solution, k: int, base: int) -> list[float]:
    """The least and most ratio among shares that fit, by Dinkelbach's method."""
    kept, start = solution.kept, solution.estimate.shares
    master, ends = cuts.within_gap(kept, AS_WELL * kept.gaps(start)[1]), []
    for top, bottom in ((k, base), (base, k)):
        best = start
        for _ in range(20):
            goal = np.zeros(len(start))
            goal[[top, bottom]] = best[bottom], -best[top]
            gain, shares = master.minimise(master.row(goal))
            if gain > -1e-9 * best[top] * best[bottom] - 1e-14:
                break
            best = shares
        ends.append(float(_ratios(best, base)[k]))
    return sorted(ends)
