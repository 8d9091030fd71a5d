"""The voyages to fit, as the estimators see them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.inverse.searcher import Searcher
from seaweigh.models.pricing import ideal_and_range_of

# A relative gap below this is the solver's tolerance, and not the expert's doing.
NO_GAP = 1e-8
# A track beats its network if it is this much cheaper; less is the rounding of its times.
BEATS = 1e-4
_TIE_BREAK = 1e-7


@dataclass(frozen=True)
class Voyages:
    """Some of a searcher's networks, and a row of the expert's totals on each, in raw units.

    Weights here are per scale, so that no estimator depends on the units. Totals in scales are
    measured from each voyage's ``ideal`` point, so that none depends on a cost that every route
    must pay. ``live`` says which criteria count on each voyage, and ``rules`` are rows R with
    R w ≤ 0. ``tracked`` marks the routes that are not paths of their network, and ``outside`` those
    that break one of its limits. ``experts`` numbers who sailed each, and ``covariates`` has a row
    for each, in standard deviations from the mean.
    """

    searcher: Searcher
    index: Ints
    totals: Floats
    ideal: Floats
    scales: Floats
    live: Bools
    rules: Floats
    tracked: Bools
    outside: Bools
    experts: Ints
    covariates: Floats

    @classmethod
    def of(
        cls, searcher: Searcher, totals: Floats, live: Bools, tracked: Bools, outside: Bools
    ) -> Voyages:
        """Of all the searcher's networks, in raw units, with an expert each and no rules."""
        (count, size), index = totals.shape, np.arange(len(totals))
        scales, rules, covariates = np.ones(size), np.empty((0, size)), np.empty((count, 0))
        return cls(
            searcher,
            index,
            totals,
            totals,
            scales,
            live,
            rules,
            tracked,
            outside,
            index,
            covariates,
        ).with_totals(totals)

    def __len__(self) -> int:
        return len(self.index)

    @property
    def names(self) -> list[str]:
        """The criteria."""
        return self.searcher.names

    @property
    def factors(self) -> Floats:
        """From raw totals to scales, and from weights to prices, on each voyage."""
        return self.live / self.scales

    @property
    def observed(self) -> Floats:
        """The experts' totals, in scales."""
        return (self.totals - self.ideal) * self.factors

    @cached_property
    def attainable(self) -> Floats:
        """The experts' raw totals, but none under the least of its network.

        A track must earn nothing by that, or a price on one criterion alone would make it certain.
        """
        return np.asarray(np.maximum(self.totals, self.searcher.payoffs(self.index).min(axis=1)))

    @property
    def free(self) -> Bools:
        """The criteria that count on some voyage."""
        return np.asarray(self.live.any(axis=0))

    @property
    def n_experts(self) -> int:
        """How many experts sailed them."""
        return int(self.experts.max()) + 1

    @property
    def negligible(self) -> Floats:
        """For each criterion, a difference in its total that is too small to matter."""
        first = self.searcher.networks[0]
        return np.array([first.criteria[k].negligible for k in first.columns(self.names)])

    def spans(self) -> tuple[Floats, Floats]:
        """Each criterion's ideal and its range to the nadir, averaged, in raw units."""
        return ideal_and_range_of(self.searcher.payoffs(self.index))

    def ranges(self) -> Floats:
        """How much each criterion differs between routes, in raw units; infinite if it does not.

        This is its mean range over the payoff table and the expert's route. It depends on no
        weights, and on no scale that a user gives.
        """
        every = np.concatenate([self.searcher.payoffs(self.index), self.totals[:, None]], axis=1)
        spread = np.ptp(every, axis=1).mean(axis=0)
        differs = spread > 1e-9 * np.abs(every).mean(axis=(0, 1))
        return np.where(differs, np.maximum(spread, self.negligible), np.inf)

    def in_ranges(self) -> Voyages:
        """On the scales of ``ranges``, which put every criterion on one footing."""
        ranges = self.ranges()
        scales = np.where(np.isfinite(ranges), ranges, self.scales)
        rules = self.rules * self.scales / scales
        rules = (rules / np.abs(rules).max(axis=1, keepdims=True)).round(11)
        return replace(self, scales=scales, rules=rules, covariates=self.covariates.round(7))

    def take(self, some: Sequence[int] | Ints | Bools) -> Voyages:
        """Some of the voyages. Their experts are numbered afresh, in the same order."""
        keys = ("index", "totals", "ideal", "live", "tracked", "outside", "covariates")
        experts = np.unique(self.experts[some], return_inverse=True)[1]
        return replace(self, experts=experts, **{key: getattr(self, key)[some] for key in keys})

    def in_order(self) -> Voyages:
        """Sorted by expert, in an order that their decisions alone set.

        Folds and draws go by place, so this keeps a fit from depending on how voyages were listed.
        """
        every = np.concatenate([self.totals[:, None], self.searcher.payoffs(self.index)], axis=1)
        shapes = ((every - self.ideal[:, None]) / self.ranges()).reshape(len(self), -1)
        # Rounded, or a change of unit could part two keys that are equal.
        rows = np.column_stack([shapes, self.covariates, self.live]).round(7)
        keys = np.unique(rows, axis=0, return_inverse=True)[1].ravel().tolist()
        by_expert: dict[int, list[int]] = {}
        for v in sorted(range(len(self)), key=keys.__getitem__):
            by_expert.setdefault(int(self.experts[v]), []).append(v)
        lists = sorted(by_expert.values(), key=lambda own: [keys[v] for v in own])
        experts = np.repeat(np.arange(len(lists)), list(map(len, lists)))
        return replace(self.take(np.concatenate(lists)), experts=experts)

    def with_totals(self, totals: Floats) -> Voyages:
        """With other totals for the experts. The ideal is the least on any route, or on theirs."""
        least = self.searcher.payoffs(self.index).min(axis=1)
        # Totals this close differ only by the order of adding them up.
        return replace(
            self,
            totals=totals,
            ideal=np.where(totals > least + 1e-12 * np.abs(least), least, totals),
        )

    def predicted(self, prices: Floats) -> Floats:
        """The raw totals of the best routes at raw prices, which may be rows.

        Ties go to the route that is best under equal shares, whatever the order of the criteria.
        """
        ranges = self.ranges()
        size = (prices * np.where(np.isfinite(ranges), ranges, 0)).sum(axis=-1, keepdims=True)
        nudged = prices + _TIE_BREAK * np.where(size > 0, size, 1) / ranges
        return self.searcher.best(self.index, np.broadcast_to(nudged, self.totals.shape))

    def best(self, weights: Floats) -> Floats:
        """The totals, in scales, of a cheapest route on each network; ``weights`` may be rows."""
        prices = weights * self.factors
        priced, totals = prices.any(axis=1), self.totals.copy()
        totals[priced] = self.searcher.best(self.index[priced], prices[priced])
        return (totals - self.ideal) * self.factors

    def gap_profile(self, shares: Floats, k: int, logs: Floats) -> Floats:
        """By voyage, its gap over its whole cost as the logarithm of one weight moves by ``logs``.

        ``shares`` has a row for each voyage. A few of the moves are searched at, and the routes
        found so far serve between them.
        """
        moves = np.exp(np.outer(logs, np.arange(shares.shape[1]) == k))
        for move in moves[2::4]:
            self.best(shares * move)
        costs = (self.totals * self.factors * shares) @ moves.T
        pairs = zip(self.differences(), shares, strict=True)
        gaps = np.array([(each * own @ moves.T).max(axis=0) for each, own in pairs])
        return np.asarray(gaps / costs.clip(1e-12))

    def differences(self) -> Sequence[Floats] | Floats:
        """For each voyage, the expert's totals less those of each route found so far, in scales."""
        if (offered := self.searcher.offered) is not None:
            every = self.totals[:, None] - offered[self.index]
            apart = np.abs(every) > 1e-12 * np.abs(self.totals[:, None])
            return np.where(apart, every * self.factors[:, None], 0)
        differences = []
        for v, totals, factors in zip(self.index, self.totals, self.factors, strict=True):
            excess = totals - self.searcher.found[v]
            # Totals this close differ only by the order of adding them up.
            differences.append(
                np.where(np.abs(excess) > 1e-12 * np.abs(totals), excess * factors, 0)
            )
        return differences

    def gaps(self, weights: Floats) -> tuple[Floats, float]:
        """Each voyage's duality gap over its cost, and the gaps' sum over the costs' sum.

        A track that beats its network has a negative gap, which counts as none in the sum.
        ``weights`` may be rows.
        """
        cost = (self.observed * weights).sum(axis=1)
        gap = cost - (self.best(weights) * weights).sum(axis=1)
        each = np.divide(gap, cost, out=np.zeros_like(gap), where=cost > 0)
        return each, float(gap.clip(0).sum() / cost.sum()) if cost.any() else 0.0
