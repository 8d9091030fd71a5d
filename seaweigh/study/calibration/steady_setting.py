"""The correction for masters who hold one engine setting for a whole voyage.

Against routes that slow down for each storm, such a master seems to mind risk less than he does. So
each one's detour is held against those of masters at his own setting; see ``detours``.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.inverse.estimate import FEWEST
from seaweigh.inverse.searcher import Searcher
from seaweigh.inverse.solution import Solution
from seaweigh.inverse.voyages import Voyages
from seaweigh.study.calibration.detours import RiskFactor, further
from seaweigh.study.calibration.logbooks import Logbook

# A track holds one setting if that varies by under a quarter of what the best routes' do; or by
# under half, and by no more than this, which logging alone can cause.
_LOGGING_SCATTER = 0.01
_MOST_RIVALS = 30


def steady_voyages(voyages: Voyages, logbooks: Sequence[Logbook | None], prices: Floats) -> Bools:
    """The voyages on which one setting was held; none unless that is the rule among them.

    In fair weather even a master who is free to change it need not.
    """
    steady = np.zeros(len(voyages), dtype=bool)
    books = {v: book for v, book in enumerate(logbooks) if book and not book.vessel.drive.fixed}
    if len(books) < FEWEST // 2:
        return steady
    some = list(books)[:: math.ceil(len(books) / _MOST_RIVALS)]
    routes = zip(some, voyages.searcher.routes(voyages.index[some], prices), strict=True)
    usual = np.median([books[v].setting_scatter_of(r.track) for v, r in routes if r.track])
    most = max(usual / 4, min(usual / 2, _LOGGING_SCATTER))
    held = [v for v, book in books.items() if book.setting[1] < most]
    if len(held) > len(books) / 2:
        steady[[v for v in held if books[v].held]] = True
    return steady


def at_own_settings(voyages: Voyages, logbooks: Sequence[Logbook | None], steady: Bools) -> Voyages:
    """The same voyages, with each steady one's network at its own setting."""
    if not steady.any():
        return voyages
    networks = list(voyages.searcher.networks)
    for v, book, held in zip(voyages.index, logbooks, steady, strict=True):
        if held and book and book.held:
            networks[v] = book.held.network(len(voyages.names))
    return replace(voyages, searcher=Searcher(networks, voyages.names)).with_totals(voyages.totals)


def allowing_for_settings(
    solution: Solution,
    logbooks: Sequence[Logbook | None],
    steady: Bools,
    risks: Bools,
    rng: np.random.Generator,
) -> Solution:
    """With the ``risks`` raised. The detours are matched by least squares."""
    excess = further(solution, logbooks, steady, steady, risks)
    likelihood = -len(excess) / 2 * np.log((excess**2).sum(axis=0) + 1e-12)
    return solution.with_adjustment(RiskFactor(risks, solution.voyages.rules, likelihood), rng)
