"""A correction that is a factor on some weights, known only by its chances over a grid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.inverse.estimate import as_shares
from seaweigh.inverse.prior import allowed

# A criterion with less than this share is raised as if it had it.
_LEAST_SHARE = 0.02


@dataclass(frozen=True)
class Factor:
    """An ``Adjustment`` of the ``moved`` criteria, by e to one of ``logs`` with ``chances``.

    It applies at all only with the chance ``part``, and keeps the prior's ``rules``.
    """

    moved: Bools
    rules: Floats
    logs: Floats
    chances: Floats
    part: float = 1.0

    @property
    def typical(self) -> float:
        """The mean of the factor's logarithm."""
        return float(self.part * (self.chances @ self.logs))

    def __call__(self, rows: Floats, rng: np.random.Generator | None) -> Floats:
        """Rows of shares moved by the typical factor, or each by a draw of it."""
        logs = np.array([self.typical])
        if rng:
            logs = (rng.random(len(rows)) < self.part) * rng.choice(
                self.logs, len(rows), p=self.chances
            )
        return raised(rows, self.moved, logs, self.rules)


def raised(shares: Floats, moved: Bools, logs: Floats, rules: Floats) -> Floats:
    """Rows of shares, with the ``moved`` criteria multiplied by e to each row's logarithm."""
    more = np.expm1(logs)[:, None] * np.maximum(shares, _LEAST_SHARE * (logs[:, None] > 0)) * moved
    return allowed(as_shares(shares + more), rules)
