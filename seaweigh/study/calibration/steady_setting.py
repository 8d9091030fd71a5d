"""The correction for masters who hold one engine setting for a whole voyage.

Against routes that slow down for each storm, such a master seems to mind risk less than he does. So
the prices of the risks are moved until the best routes at his own setting are most like his.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import softmax

from seaweigh.arrays import Bools, Floats
from seaweigh.inverse.estimate import FEWEST
from seaweigh.inverse.searcher import Searcher
from seaweigh.inverse.solution import Solution
from seaweigh.inverse.voyages import Voyages
from seaweigh.study.calibration.factors import Factor, raised
from seaweigh.study.calibration.logbooks import Logbook

# A track holds one setting if that varies by under a quarter of what the best routes' do; or by
# under half, and by no more than this, which logging alone can cause.
_LOGGING_SCATTER = 0.01
_MOST_RIVALS = 30
# The logarithms of the factors on the risks that are tried.
_ON_RISKS = np.linspace(np.log(1 / 2), np.log(8), 57)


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
    networks = list(voyages.searcher.networks)
    for v, book, held in zip(voyages.index, logbooks, steady, strict=True):
        if held and book and book.held:
            networks[v] = book.held.network(len(voyages.names))
    return replace(voyages, searcher=Searcher(networks, voyages.names)).with_totals(voyages.totals)


def allowing_for_settings(
    solution: Solution, held: Voyages, steady: Bools, risks: Bools, rng: np.random.Generator
) -> Solution:
    """``held`` has the voyages ``at_own_settings``."""
    if not risks.any() or risks[held.free].all():
        return solution
    chances = _likeness(held.take(steady), solution.by_voyage()[steady], risks)
    return solution.with_adjustment(Factor(risks, held.rules, _ON_RISKS, chances), rng)


def _likeness(held: Voyages, shares: Floats, risks: Bools) -> Floats:
    """The chance of each of ``_ON_RISKS``, if tracks' totals lie round the best routes' by Laplace.

    That is a median, so a few voyages that met bad luck do not move it.
    """
    prices = shares * held.factors
    apart = np.array(
        [
            np.abs(held.best(raised(shares, risks, np.array([log]), held.rules)) - held.observed)
            for log in _ON_RISKS
        ]
    )
    sums = ((apart * shares).sum(axis=2) / (held.totals * prices).sum(axis=1)).sum(axis=1)
    return np.asarray(softmax(-len(held) * np.log(sums.clip(1e-12))))
