"""How far one share can move, the others keeping their proportions, before the winner changes.

The limits are roots of linear or quadratic equations, not points of a search.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from seaweigh.arrays import Floats

_NOISE = 1e-13


@dataclass(frozen=True)
class Leeway:
    """The winner holds from ``low`` to ``high``. ``below`` and ``above`` win past those, if any."""

    low: float
    high: float
    below: Any
    above: Any


def linear_leeway(
    gains: Floats, shares: Floats, winner: int, column: int, labels: list[Any]
) -> Leeway:
    """For a score of ``gains @ shares``, of which more is better."""
    lead = _cleaned(gains[winner] - gains, np.abs(gains).max(axis=0))
    at_zero = _cleaned(lead @ _rest(shares, column), np.abs(lead) @ _rest(shares, column))
    # With u = share ÷ (1 − share), the lead is proportional to at_zero + u·lead.
    return _leeway(np.zeros(len(lead)), lead[:, column], at_zero, shares[column], 1, labels)


def topsis_leeway(
    merits: Floats, shares: Floats, winner: int, column: int, labels: list[Any]
) -> Leeway:
    """For TOPSIS, where the winner leads while its d⁻·d⁺(rival) is at least d⁺·d⁻(rival)."""
    rest = _rest(shares, column) ** 2
    short, clear = (merits.max(axis=0) - merits) ** 2, (merits - merits.min(axis=0)) ** 2
    # With u = (share ÷ (1 − share))², each squared distance is proportional to a·u + b.
    to_best, to_worst = (short[:, column], short @ rest), (clear[:, column], clear @ rest)

    def product(own: tuple[Floats, Floats], rival: tuple[Floats, Floats]) -> Floats:
        a, b, (c, d) = own[0][winner], own[1][winner], rival
        return np.array([a * c, a * d + b * c, b * d])

    ahead, behind = product(to_worst, to_best), product(to_best, to_worst)
    a, b, c = _cleaned(ahead - behind, ahead + behind)
    return _leeway(a, b, c, shares[column], 2, labels)


def _rest(shares: Floats, column: int) -> Floats:
    others = np.arange(len(shares)) != column
    rest = shares * others if shares[others].any() else 1.0 * others
    return np.array(rest / (rest.sum() or 1))


def _cleaned(differences: Floats, sizes: Floats) -> Floats:
    return np.where(np.abs(differences) > _NOISE * sizes, differences, 0.0)


def _leeway(a: Floats, b: Floats, c: Floats, share: float, power: int, labels: list[Any]) -> Leeway:
    """Where each lead a·u² + b·u + c first turns negative, on either side of the present share."""
    with np.errstate(divide="ignore", invalid="ignore"):
        root = np.sqrt(b**2 - 4 * a * c)
        # At one root the lead is rising and at the other falling; each form avoids cancellation.
        rising = np.where(b > 0, 2 * c / (-b - root), (-b + root) / (2 * a))
        falling = np.where(b < 0, 2 * c / (-b + root), (-b - root) / (2 * a))
        falling[(b == 0) & (c == 0) & (a < 0)], rising[root == 0] = 0, np.nan
        falling[(root == 0) & ~((b == 0) & (c == 0) & (a < 0))] = np.nan
        odds = np.where([rising > 0, falling >= 0], [rising, falling], np.nan) ** (1 / power)
        lows, highs = odds / (1 + odds)
    lows = np.where(lows <= share + 1e-9, lows, -np.inf)
    highs = np.where(highs >= share - 1e-9, highs, np.inf)

    def rival(limits: Floats, limit: float) -> Any:
        """Of those that draw level together, the one that gains fastest."""
        level = np.flatnonzero(np.abs(limits - limit) <= 1e-12)
        return labels[min(level, key=lambda row: (-root[row], str(labels[row])))]

    low, high = float(lows.max()), float(highs.min())
    return Leeway(
        min(max(low, 0.0), float(share)),
        max(min(high, 1.0), float(share)),
        rival(lows, low) if np.isfinite(low) else None,
        rival(highs, high) if np.isfinite(high) else None,
    )
