"""The corrections for how tracks were sailed and logged: which there are, and in what order.

Sparse fixes, a steady setting and a wrong forecast each leave a track with more risk than its
master chose. Read as they stand, all three lower the weight on risk, which is the unsafe side.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.inverse.estimate import as_shares
from seaweigh.inverse.prior import allowed
from seaweigh.inverse.solution import Solution, Specification, completed, solve
from seaweigh.inverse.voyages import Voyages
from seaweigh.progress import reached, until
from seaweigh.study.calibration.decisions import Decisions
from seaweigh.study.calibration.forecast_error import Surprise, allowing_for_forecasts
from seaweigh.study.calibration.logbooks import from_weather
from seaweigh.study.calibration.sparse_fixes import with_hidden_totals
from seaweigh.study.calibration.steady_setting import (
    allowing_for_settings,
    at_own_settings,
    steady_voyages,
)

SPARSE, STEADY, FORECAST = CORRECTIONS = ("sparse_fixes", "steady_setting", "forecast_error")

# A lattice lacks the experts' own routes, and errs alike on every voyage. These are the standard
# deviations that this leaves in the logarithm of a weight; see docs/calibration.md.
_SHARED_ERROR, _SHARED_RISK_ERROR = 0.03, 0.12


@dataclass(frozen=True)
class Corrected:
    """A ``solution``, and the voyages on its scales as they were ``logged``.

    ``sparse`` and ``steady`` mark the voyages that were corrected for each.
    """

    solution: Solution
    logged: Voyages
    sparse: Bools
    steady: Bools
    surprise: Surprise | None = None

    @property
    def details(self) -> dict[str, float]:
        """For a weights file."""
        counts = {
            "sparse_voyages": int(self.sparse.sum()),
            "steady_voyages": int(self.steady.sum()),
        }
        found: dict[str, float] = {key: count for key, count in counts.items() if count}
        return found | (self.surprise._asdict() if self.surprise else {})


def solve_corrected(
    decisions: Decisions,
    settings: Specification,
    corrections: Collection[str],
    rng: np.random.Generator,
) -> Corrected:
    """Fit the tracks as they stand, correct them at those weights, and fit again."""
    solution, books = solve(decisions.voyages, settings, rng), decisions.logbooks
    logged, none = solution.voyages, np.zeros(len(books), dtype=bool)
    reached(0.3)
    if not (solution.population and any(books)):
        return Corrected(completed(solution, settings, rng), logged, none, none)
    prices = solution.by_voyage() / logged.scales
    voyages, sparse, steady = as_sailed(decisions, prices, corrections, rng)
    if voyages is not decisions.voyages:
        solution = solve(voyages, replace(settings, scales=solution.scales), rng)
    with until(0.7):
        solution, surprise = completed(solution, settings, rng), None
    if solution.population:
        risks = from_weather([each for each in books if each]) & logged.free
        traded = risks.any() and not risks[logged.free].all()
        if traded and steady.any():
            solution = allowing_for_settings(solution, books, steady, risks, rng)
        if traded and FORECAST in corrections:
            rivals = at_own_settings(solution.voyages, books, steady)
            solution, surprise = allowing_for_forecasts(solution, rivals, books, steady, risks, rng)
        errors = np.where(risks, _SHARED_RISK_ERROR, _SHARED_ERROR) * np.mean(
            list(map(bool, books))
        )

        def with_shared_error(rows: Floats, rng: np.random.Generator | None) -> Floats:
            if rng is None:
                return rows
            return allowed(as_shares(rows * rng.lognormal(0, errors, rows.shape)), logged.rules)

        solution = solution.with_adjustment(with_shared_error, rng)
    return Corrected(solution, logged, sparse, steady, surprise)


def as_sailed(
    decisions: Decisions, prices: Floats, corrections: Collection[str], rng: np.random.Generator
) -> tuple[Voyages, Bools, Bools]:
    """With what sparse fixes hide, for masters with about these raw prices on each voyage.

    Also returns the voyages that have sparse fixes, and those that hold a steady setting.
    """
    voyages, books = decisions.voyages, decisions.logbooks
    sparse = steady = np.zeros(len(voyages), dtype=bool)
    if STEADY in corrections:
        steady = steady_voyages(voyages, books, prices.mean(axis=0))
    if SPARSE in corrections:
        voyages, sparse = with_hidden_totals(voyages, books, steady, prices, rng)
    return voyages, sparse, steady
