"""A sample of each voyage's routes, weighted to stand for all of them.

A logit whose prices differ by voyage needs the sum over all routes at many thousands of prices. So
routes are drawn by the logit itself at a few prices, for which that sum is exact. Each distinct
route then counts as 1 / (its chance of being drawn at all): the Horvitz–Thompson estimate. Likely
routes count exactly once, so the sum is exact where few routes matter.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats, Ints
from seaweigh.inverse.voyages import Voyages

_ROUTES_A_PRICE = 8


class ChoiceSets(NamedTuple):
    """Voyage v's alternatives are the rows from ``starts[v]`` to ``starts[v + 1]``.

    ``extra`` holds their totals less the expert's, in scales, and each row stands for ``counts``
    routes. The first row is the expert's route, which makes a track off the lattice one more
    alternative.
    """

    starts: Ints
    extra: Floats
    counts: Floats

    def margin(self, shares: Floats) -> float:
        """By how much the best route beats the next, on the median voyage; NaN if all tie."""
        costs, sizes = self.extra @ shares, np.diff(self.starts)
        above = costs - np.minimum.reduceat(costs, self.starts[:-1]).repeat(sizes)
        margins = np.minimum.reduceat(np.where(above > 1e-9, above, np.inf), self.starts[:-1])
        finite = margins[np.isfinite(margins)]
        return float(np.median(finite)) if len(finite) else np.nan


class _Drawn(NamedTuple):
    """One voyage's distinct routes so far, and the prices and sums that they were drawn with."""

    routes: Floats
    prices: Floats
    log_sums: Floats


@dataclass(frozen=True)
class RouteSample:
    """The routes drawn so far on each voyage. Where a few routes were offered, it has them all."""

    voyages: Voyages
    drawn: tuple[_Drawn, ...] = ()

    @property
    def whole(self) -> bool:
        """Whether it holds every route."""
        return self.voyages.searcher.offered is not None

    def grown(self, weights: Floats, rng: np.random.Generator) -> RouteSample:
        """With more routes, drawn at ``weights``: by voyage, row and criterion."""
        if self.whole:
            return self
        voyages, seed, size = self.voyages, int(rng.integers(2**31)), weights.shape[2]
        tables = weights * voyages.factors[:, None]
        answers = voyages.searcher.draw(voyages.index, tables, _ROUTES_A_PRICE, seed)
        none = _Drawn(np.empty((0, size + 1)), np.empty((0, size)), np.empty(0))
        drawn = []
        for old, table, (sums, new) in zip(
            self.drawn or [none] * len(voyages), tables, answers, strict=True
        ):
            finite, routes = np.isfinite(sums), np.vstack([old.routes, new])
            routes = routes[np.sort(np.unique(routes[:, -1], return_index=True)[1])]
            prices = np.vstack([old.prices, table[finite]])
            drawn.append(_Drawn(routes, prices, np.append(old.log_sums, sums[finite])))
        return replace(self, drawn=tuple(drawn))

    @cached_property
    def sets(self) -> ChoiceSets:
        """The sample as it stands."""
        voyages, every = self.voyages, np.arange(len(self.voyages))
        totals, counts = zip(*map(self._counted, every.tolist()), strict=True)
        owner = every.repeat(list(map(len, counts)))
        observed = voyages.attainable[owner]
        extra = np.concatenate(totals) - observed
        # The expert's route counts once, whether or not it was drawn.
        same = np.flatnonzero((np.abs(extra) <= 1e-12 * observed).all(axis=1))
        others = np.delete(np.arange(len(owner)), same[np.diff(owner[same], prepend=-1) > 0])
        firsts = np.searchsorted(owner[others], every)
        extra = np.insert((extra * voyages.factors[owner])[others], firsts, 0, axis=0)
        many = np.insert(np.concatenate(counts)[others], firsts, 1)
        starts = np.append(firsts + every, len(many))
        # A search for a maximum magnifies the last digits, which a unit or an order can change.
        return ChoiceSets(starts, extra.round(7), np.exp(np.log(many).round(2)))

    def _counted(self, v: int) -> tuple[Floats, Floats]:
        if self.whole:
            totals = self.voyages.searcher.found[self.voyages.index[v]]
            return totals, np.ones(len(totals))
        routes, prices, log_sums = self.drawn[v]
        chances = np.exp(-routes[:, :-1] @ prices.T - log_sums).clip(1e-60, 1 - 1e-12)
        return routes[:, :-1], -1 / np.expm1(_ROUTES_A_PRICE * np.log1p(-chances).sum(axis=1))
