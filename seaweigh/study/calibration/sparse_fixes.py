"""The correction for sparse fixes, whose straight lines cut corners and hide changes of speed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.costing.logs import Logs
from seaweigh.inverse.estimate import as_shares
from seaweigh.inverse.voyages import Voyages
from seaweigh.study.calibration.logbooks import Logbook, from_weather
from seaweigh.study.calibration.replay import Replay

# So many generated masters sail a sparse track's voyage, and the nearest of them stand for it.
_MASTERS, _NEAREST = 64, 8
# Their prices scatter by these logarithms, and they misjudge each arc a little.
_SCATTER, _RISK_SCATTER, _MISJUDGED = 0.1, 0.5, 0.01


def with_hidden_totals(
    voyages: Voyages,
    logbooks: Sequence[Logbook | None],
    steady: Bools,
    prices: Floats,
    rng: np.random.Generator,
) -> tuple[Voyages, Bools]:
    """With the totals of sparse tracks estimated from like routes; and which tracks those are."""
    sparse, totals = np.zeros(len(voyages), dtype=bool), voyages.totals.copy()
    books = {v: book for v, book in enumerate(logbooks) if book and book.sparse}
    if not books:
        return voyages, sparse
    scatter = np.where(from_weather(list(books.values())), _RISK_SCATTER, _SCATTER)
    ranges = voyages.in_ranges().scales
    # A criterion with no price yet is given a little, or no master would show what it hides.
    near = (as_shares(prices * ranges) + 0.01) * voyages.live / ranges
    for v, book in books.items():
        if replay := book.held if steady[v] else book.free:
            varied = near[v] * rng.lognormal(0, scatter, (_MASTERS, len(scatter)))
            totals[v] *= _sailed_over_logged(book, replay, varied)
            sparse[v] = True
    return voyages.with_totals(totals), sparse


def _sailed_over_logged(book: Logbook, replay: Replay, prices: Floats) -> Floats:
    """What the fixes hide: the true totals of like routes, over their totals from such fixes."""
    sailed, logs = replay.masters(prices, _MISJUDGED, book.fractions)
    nearest, size = np.argsort(book.apart_nmi(logs), kind="stable")[:_NEAREST], prices.shape[1]
    logged = Logs(logs.points[nearest], logs.seconds[nearest]).costs(book.costing)
    true, seen = sailed[nearest, :size].sum(axis=0), logged[..., :size].sum(axis=(0, 1))
    return np.asarray(np.divide(true, seen, out=np.ones(size), where=(true > 0) & (seen > 0)))
