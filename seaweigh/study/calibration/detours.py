"""The risks' prices as masters' detours show them, where the risk that they met misleads.

A master who holds one setting, or is caught out by a forecast, suffers risk that he did not choose.
But the miles that he goes out of his way are his own choice. So the risks' prices are multiplied by
the factor at which generated masters, logged as the tracks were, sail as far.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from seaweigh.arrays import Bools, Floats
from seaweigh.geo.geodesy import along_nmi
from seaweigh.inverse.estimate import as_shares
from seaweigh.inverse.prior import allowed
from seaweigh.inverse.solution import Solution
from seaweigh.study.calibration.logbooks import Logbook

# The logarithms of the factors that are tried, and the deviation of their prior.
_LOGS, _PRIOR = np.linspace(0, np.log(8), 43), 0.8
# A risk with less than this share is raised as if it had it.
_LEAST_SHARE = 0.02
_MOST_REPLAYED = 100


@dataclass(frozen=True)
class RiskFactor:
    """An ``Adjustment``, from the log ``likelihood`` of each factor that is tried.

    It applies at all only with the chance ``part``, and keeps the prior's ``rules``.
    """

    risks: Bools
    rules: Floats
    likelihood: Floats
    part: float = 1.0

    @property
    def typical(self) -> float:
        """The mean factor, in so far as it applies."""
        return float((self._chances @ np.exp(_LOGS)) ** self.part)

    def __call__(self, rows: Floats, rng: np.random.Generator | None) -> Floats:
        """Rows of shares moved by the typical factor, or each by a draw of it."""
        logs = np.log([self.typical])
        if rng:
            applies = rng.random(len(rows)) < self.part
            logs = applies * rng.choice(_LOGS, len(rows), p=self._chances)
        return _raised(rows, self.risks, logs, self.rules)

    @property
    def _chances(self) -> Floats:
        return np.asarray(softmax(self.likelihood - (_LOGS / _PRIOR) ** 2 / 2))


def further(
    solution: Solution, logbooks: Sequence[Logbook | None], some: Bools, steady: Bools, risks: Bools
) -> Floats:
    """By voyage and factor, the share by which a track is longer than a generated master's.

    He holds the track's own setting on the voyages that are ``steady``.
    """
    voyages, own, rows = solution.voyages, solution.adjusted(solution.by_voyage()), []
    for v in np.flatnonzero(some).tolist()[:: math.ceil(some.sum() / _MOST_REPLAYED)]:
        book = logbooks[v]
        if book and (replay := book.held if steady[v] else book.free):
            tried = _raised(own[None, v], risks, _LOGS, voyages.rules) * voyages.factors[v]
            logs = replay.masters(tried, 0, book.fractions)[1]
            nmi = np.array([along_nmi(each)[-1] for each in (*book.log.points, *logs.points)])
            rows.append(nmi[0] / nmi[1:] - 1)
    return np.reshape(rows, (-1, len(_LOGS)))


def _raised(shares: Floats, risks: Bools, logs: Floats, rules: Floats) -> Floats:
    more = np.expm1(logs)[:, None] * np.maximum(shares, _LEAST_SHARE) * risks
    return allowed(as_shares(shares + more), rules)
