"""The voyages to fit, and the only door from the estimators to their networks' arcs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.inverse.kernels import soft_sweep
from seaweigh.models.best import best_route
from seaweigh.models.pricing import ideal_and_range
from seaweigh.models.search import cheapest_path
from seaweigh.network.asking import ask
from seaweigh.network.network import Network
from seaweigh.network.route import Route

# A relative gap below this is the solver's tolerance, and not the expert's doing.
NO_GAP = 1e-8
# A track beats its network if it is this much cheaper; less is the rounding of its times.
BEATS = 1e-4


class Searcher:
    """Answers questions about networks, by their place in a list. Prices go in and totals come out.

    Prices and totals are in raw units, in the order of ``names``, with a row for each network asked
    about. The totals of every route found are remembered in ``found``.
    """

    def __init__(self, networks: Sequence[Network], names: list[str]) -> None:
        self.networks, self.names = networks, names
        self.found = [np.empty((0, len(names))) for _ in networks]
        self._spans: dict[int, tuple[Floats, Floats]] = {}

    def best(self, some: Iterable[int], prices: Floats) -> Floats:
        """The totals of a cheapest route."""
        rows = self._ask(_best, some := list(some), prices)
        for v, row in zip(some, rows, strict=True):
            if not (self.found[v] == row).all(axis=1).any():
                self.found[v] = np.vstack([self.found[v], row])
        return np.array(rows).reshape(-1, len(self.names))

    def soft(self, some: Iterable[int], prices: Floats) -> tuple[Floats, Floats, Floats]:
        """log Σ exp(−cost) over all routes, and the mean and covariance of totals so weighted."""
        logs, means, covariances = map(np.array, zip(*self._ask(_soft, some, prices), strict=True))
        return logs, means, covariances

    def routes(self, some: Iterable[int], prices: Floats) -> list[Route]:
        """The best routes themselves, at one row of prices."""
        named = dict(zip(self.names, prices.tolist(), strict=True))
        return ask(best_route, [self.networks[v] for v in some], repeat(named))

    def spans(self, some: Sequence[int]) -> tuple[Floats, Floats]:
        """Each criterion's ideal and its range to the nadir, averaged."""
        new = list(set(some) - set(self._spans))
        self._spans.update(zip(new, self._ask(_span, new), strict=True))
        ideal, spread = np.mean([self._spans[v] for v in some], axis=0)
        return ideal, spread

    def acyclic(self, some: Iterable[int]) -> bool:
        """Whether no network has a cycle. A voyage's never has."""
        return all(self.networks[v]._voyage or self.networks[v]._ordered.acyclic for v in some)

    def _ask(self, question: Callable[..., Any], some: Iterable[int], *rows: Floats) -> list[Any]:
        return ask(question, [self.networks[v] for v in some], repeat(self.names), *rows)


def _best(network: Network, names: list[str], prices: Floats) -> Floats:
    path = cheapest_path(
        network, network._per_column(dict(zip(names, prices, strict=True))), ties=()
    )
    totals: Floats = network.costs[path].sum(axis=0)[network._columns(names)]
    return totals


def _soft(network: Network, names: list[str], prices: Floats) -> Any:
    (tail, head, costs), columns = network._ordered[:3], np.array(network._columns(names))
    return soft_sweep(tail, head, costs, columns, np.array(prices), network.n_nodes, *network._ends)


def _span(network: Network, names: list[str]) -> tuple[Floats, Floats]:
    return ideal_and_range([network], names)


@dataclass(frozen=True)
class Voyages:
    """Some of a searcher's networks, and a row of the expert's totals on each, in raw units.

    Weights here are per scale, so that no estimator depends on the units. ``live`` says which
    criteria count on each voyage, and ``rules`` are rows R with R w ≤ 0. ``tracked`` marks the
    routes that are not paths of their network, and ``outside`` those that break one of its limits.
    """

    searcher: Searcher
    index: Ints
    totals: Floats
    scales: Floats
    live: Bools
    rules: Floats
    tracked: Bools
    outside: Bools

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
        return self.totals * self.factors

    @property
    def free(self) -> Bools:
        """The criteria that count on some voyage."""
        return np.asarray(self.live.any(axis=0))

    def take(self, some: Sequence[int] | Ints | Bools) -> Voyages:
        """Some of the voyages."""
        keys = ("index", "totals", "live", "tracked", "outside")
        return replace(self, **{key: getattr(self, key)[some] for key in keys})

    def best(self, weights: Floats) -> Floats:
        """The totals, in scales, of a cheapest route on each network; ``weights`` may be rows."""
        prices = weights * self.factors
        priced, totals = prices.any(axis=1), self.totals.copy()
        totals[priced] = self.searcher.best(self.index[priced], prices[priced])
        return totals * self.factors

    def rivals(self) -> list[Floats]:
        """For each voyage, the expert's totals less those of each route found so far, in scales."""
        rivals = []
        for v, totals, factors in zip(self.index, self.totals, self.factors, strict=True):
            excess = totals - self.searcher.found[v]
            # Totals this close differ only by the order of adding them up.
            rivals.append(np.where(np.abs(excess) > 1e-12 * totals, excess * factors, 0))
        return rivals

    def gaps(self, weights: Floats) -> tuple[Floats, float]:
        """Each voyage's duality gap over its cost, and the gaps' sum over the costs' sum.

        A track that beats its network has a negative gap, which counts as none in the sum.
        """
        cost = self.observed @ weights
        gap = cost - self.best(weights) @ weights
        each = np.divide(gap, cost, out=np.zeros_like(gap), where=cost > 0)
        return each, float(gap.clip(0).sum() / cost.sum()) if cost.any() else 0.0
