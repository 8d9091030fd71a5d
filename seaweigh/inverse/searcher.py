"""The only door from the estimators to their networks' arcs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import repeat
from typing import Any

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, group_starts, side_by_side
from seaweigh.inverse import kernels, walks
from seaweigh.inverse.lanes import WIDTH
from seaweigh.models.best import best_route
from seaweigh.models.pricing import payoff_table
from seaweigh.models.programme import Programme, matrix_of, totals_at
from seaweigh.models.search import cheapest_path, cheapest_paths
from seaweigh.network.graph import Graph
from seaweigh.network.hosted import map_networks
from seaweigh.network.network import Network, graph_costs, graph_of
from seaweigh.network.route import Route

# A query takes a network, or trips on one graph; the criteria's names; and a row of prices.
_Query = Callable[..., Any]
_FEWEST_ROWS = 2


class Searcher:
    """Searches networks, by their place in a list. Prices go in and totals come out.

    Prices and totals are in raw units, in the order of ``names``, with a row for each network asked
    about. The totals of every cheapest route are remembered in ``found``. Trips on one graph with
    cycles are answered together. So are choices among a few routes: ``offered`` then has their
    totals, by network and route, with the first repeated where a network has fewer than others.
    """

    def __init__(self, networks: Sequence[Network], names: list[str]) -> None:
        self.networks, self.names = networks, names
        self.found: list[Floats] = [np.empty((0, len(names)))] * len(networks)
        self.offered: Floats | None = None
        self._seen: set[tuple[int, bytes]] = set()
        self.programmes = any(isinstance(each, Programme) for each in networks)
        self._payoffs: dict[int, Floats] = {}
        if all(map(_is_one_choice, networks)):
            self.found = [network.costs.take(network.columns(names), 1) for network in networks]
            places = np.arange(max(map(len, self.found)))
            counts = np.array(list(map(len, self.found)))
            rows = group_starts(counts)[:, None] + places * (places < counts[:, None])
            self.offered = np.concatenate(self.found)[rows]

    def best(self, some: Iterable[int], prices: Floats) -> Floats:
        """The totals of a cheapest route."""
        some = list(some)
        if self.offered is not None:
            cheapest = (self.offered[some] @ prices[:, :, None])[:, :, 0].argmin(axis=1)
            return np.asarray(self.offered[some, cheapest])
        rows = self._totals(some, prices)
        for v, row in zip(some, rows, strict=True):
            if (v, row.tobytes()) not in self._seen:
                self._seen.add((v, row.tobytes()))
                self.found[v] = np.vstack([self.found[v], row])
        return rows

    def routes(self, some: Iterable[int], prices: Floats) -> list[Route]:
        """The best routes themselves, at one row of prices."""
        some, named = list(some), dict(zip(self.names, prices.tolist(), strict=True))

        if self.offered is not None and prices.all():
            cheapest = (self.offered[some] @ prices).argmin(axis=1).tolist()
            return [
                self.networks[v].route(arcs=[at], prices=named)
                for v, at in zip(some, cheapest, strict=True)
            ]

        def together(trips: list[Network], *_: Any) -> list[Route]:
            paths = cheapest_paths(trips, trips[0].price_vector(named))
            return [n.route(arcs=arcs, prices=named) for n, arcs in zip(trips, paths, strict=True)]

        return self._ask(_route, together, some, np.tile(prices, (len(some), 1)))

    def payoffs(self, some: Iterable[int]) -> Floats:
        """Each network's ``payoff_table``."""
        some = list(some)
        if self.offered is not None:
            routes = self.offered[some]
            best = routes == routes.min(axis=1, keepdims=True)
            return np.asarray(np.where(best[..., None], routes[:, :, None], np.inf).min(axis=1))
        if new := sorted(set(some) - set(self._payoffs)):
            tables = self._ask(_payoff, _payoffs_together, new, np.zeros((len(new), 1)))
            self._payoffs.update(zip(new, tables, strict=True))
        return np.array([self._payoffs[v] for v in some])

    def soft(self, some: Iterable[int], prices: Floats) -> tuple[Floats, Floats]:
        """log Σ exp(−cost) over all routes, and the mean of the totals so weighted.

        Raises ``walks.Divergent`` if a sum is infinite.
        """
        answers = self._ask(_soft, _soft_together, list(some), prices)
        logs, means = map(np.array, zip(*answers, strict=True))
        return logs, means

    def finite(self, some: Iterable[int], prices: Floats) -> bool:
        """Whether Σ exp(−cost) over all routes is finite on every network."""
        cyclic = [(v, row) for v, row in zip(some, prices, strict=True) if self._shared(v)]
        try:
            rows = np.array([row for _, row in cyclic]).reshape(-1, len(self.names))
            self._ask(_soft, _values_together, [v for v, _ in cyclic], rows)
        except walks.Divergent:
            return False
        return True

    def draw(
        self, some: Iterable[int], prices: Floats, count: int, seed: int
    ) -> list[tuple[Floats, Floats]]:
        """Routes drawn by the logit, ``count`` at each of a table of prices for each network.

        For each network: log Σ exp(−cost) at each row of its table, and a row for each route, of
        its totals and then a fingerprint. Prices at which the sum is infinite give no routes.
        """
        return self._ask(_draw, _draw_together, list(some), prices, count, seed)

    def graphs(self, some: Iterable[int]) -> Ints:
        """A number for each network, which is the same for those that are answered together."""
        keys = [self._shared(v) or -1 - v for v in some]
        numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        return np.array([numbers[key] for key in keys])

    def acyclic(self, some: Iterable[int]) -> bool:
        """Whether each is a network with no cycle."""
        return not (self.programmes or any(map(self._shared, some)))

    def _shared(self, v: int) -> int | None:
        """What trips on one graph have in common, if that has cycles. A voyage's never has."""
        network = self.networks[v]
        if self.offered is not None or network.geography or isinstance(network, Programme):
            return None
        if graph_of(network).acyclic:
            return None
        return id(graph_costs(network))

    def _totals(
        self,
        some: list[int],
        prices: Floats,
    ) -> Floats:
        rows = self._ask(_cheapest, _cheapest_together, some, prices)
        return np.array(rows).reshape(-1, len(self.names))

    def _ask(
        self, alone: _Query, together: _Query, some: list[int], prices: Floats, *more: Any
    ) -> list[Any]:
        single: list[int] = []
        groups: dict[tuple[object, bytes], list[int]] = {}
        for at, v in enumerate(some):
            if graph := self._shared(v):
                groups.setdefault((graph, prices[at].tobytes()), []).append(at)
            else:
                single.append(at)
        networks = [self.networks[v] for v in some]
        columns = repeat(self.names), prices[single], *map(repeat, more)
        found = map_networks(alone, [networks[at] for at in single], *columns)
        answers = dict(zip(single, found, strict=True))
        for places in groups.values():
            found = together([networks[at] for at in places], self.names, prices[places[0]], *more)
            answers.update(zip(places, found, strict=True))
        return [answers[at] for at in range(len(some))]


def _per_column(network: Network, names: list[str], prices: Floats) -> Floats:
    return network.price_vector(dict(zip(names, prices, strict=True)))


def _route(network: Network, names: list[str], prices: Floats) -> Route:
    return best_route(network, dict(zip(names, prices.tolist(), strict=True)))


def _is_one_choice(network: Network) -> bool:
    """Whether every arc leads from the source straight to the sink."""
    if network.geography or isinstance(network, Programme) or network.n_nodes > 2:
        return False
    source, sink = network.ends
    return set(network.tail.tolist()) == {source} and set(network.head.tolist()) == {sink}


def _cheapest(network: Network, names: list[str], prices: Floats) -> Floats:
    vector = _per_column(network, names, prices)
    if isinstance(network, Programme):
        return totals_at(network, matrix_of(network).minimise(vector))[network.columns(names)]
    path = cheapest_path(network, vector, ties=[])
    totals: Floats = network.costs[path].sum(axis=0)[network.columns(names)]
    return totals


def _cheapest_together(
    trips: list[Network], names: list[str], prices: Floats, ties: Sequence[int] = ()
) -> list[Floats]:
    first = trips[0]
    paths, columns = (
        cheapest_paths(trips, _per_column(first, names, prices), ties),
        first.columns(names),
    )
    return [first.costs[path].sum(axis=0)[columns] for path in paths]


def _payoff(network: Network, names: list[str], _: Floats) -> Floats:
    return payoff_table(network, names)


def _payoffs_together(trips: list[Network], names: list[str], _: Floats) -> Floats:
    columns, rows = trips[0].columns(names), []
    for column, unit in zip(columns, np.eye(len(names)), strict=True):
        ties = [[other] for other in columns if other != column]
        rows.append(np.min([_cheapest_together(trips, names, unit, each) for each in ties], axis=0))
    return np.stack(rows, axis=1)


def _soft(network: Network, names: list[str], prices: Floats) -> Any:
    graph, columns = graph_of(network), np.array(network.columns(names))
    arcs = graph.tail, graph.head, graph_costs(network)
    return kernels.soft_sweep(*arcs, columns, np.array(prices), graph.n_nodes, *graph.ends)


def _soft_together(trips: list[Network], names: list[str], prices: Floats) -> Any:
    per_column = _per_column(trips[0], names, prices)
    return zip(*walks.means(trips, per_column, trips[0].columns(names)), strict=True)


def _values_together(trips: list[Network], names: list[str], prices: Floats) -> list[None]:
    for _ in walks.blocks_of(trips, _per_column(trips[0], names, prices)):
        pass
    return [None] * len(trips)


def _draw(network: Network, names: list[str], table: Floats, count: int, seed: int) -> Any:
    graph, costs, columns = graph_of(network), graph_costs(network), network.columns(names)
    rng, logs, drawn = np.random.default_rng([seed, *table.shape]), [], []
    arcs, spans = (graph.runs, graph.tail, graph.head, costs), _spans(graph)
    for begin in range(0, len(table), WIDTH):
        rows = table[begin : begin + WIDTH]
        priced = rows.any(axis=0)
        filled = np.resize(rows, (WIDTH, len(names))).T[priced].copy()
        own = np.array(columns)[priced]
        values = kernels.soft_to_go(*arcs, own, filled, graph.n_nodes, graph.sink)
        prices = np.array([_per_column(network, names, each) for each in rows])
        trips = np.array([[*graph.ends, row, row] for row in range(len(rows))]).repeat(
            count, axis=0
        )
        drawn.append(
            kernels.draw_routes(spans, graph.head, costs, prices, values, np.empty(0), trips, rng)
        )
        logs.append(values[graph.source, : len(rows)])
    return np.concatenate(logs), np.vstack(drawn)[:, [*columns, -1]]


def _spans(graph: Graph) -> Ints:
    spans, runs = np.zeros((graph.n_nodes, 2), dtype=np.int64), graph.runs
    spans[graph.tail[runs[:-1]]] = np.column_stack([runs[:-1], runs[1:]])
    return spans


def _draw_together(
    trips: list[Network], names: list[str], table: Floats, count: int, seed: int
) -> list[tuple[Floats, Floats]]:
    """One factorisation serves all the trips at a row of prices, unless a sum underflows.

    Prices so sharp give little but the best routes, which blunter ones give too. So a trip has
    factorisations of its own only if hardly a row served it.
    """
    first, ends = trips[0], np.array([trip.ends for trip in trips])
    graph, costs, wanted = graph_of(first), graph_costs(first), [*first.columns(names), -1]
    logs, spans = np.full((len(trips), len(table)), np.inf), _spans(graph)
    drawn = np.empty((len(trips), len(table), count, len(wanted)))

    def draw(row: int, shared_only: bool, short: Bools) -> None:
        prices, rng = (
            _per_column(first, names, table[row]),
            np.random.default_rng([seed, row, shared_only]),
        )
        some = np.flatnonzero(short & np.isinf(logs[:, row]))
        with suppress(walks.Divergent):
            blocks = (
                walks.blocks_of([trips[at] for at in some], prices, shared_only)
                if len(some)
                else ()
            )
            for sums, potential, places, column in blocks:
                own = ends[some[places]]
                rows = np.column_stack([own, column, 0 * column]).repeat(count, axis=0)
                routes = kernels.draw_routes(
                    spans, graph.head, costs, prices[None], sums, potential, rows, rng
                )
                logs[some[places], row] = np.subtract(
                    *(np.log(sums[own.T, column]) - potential[own.T])
                )
                drawn[some[places], row] = routes[:, wanted].reshape(len(own), count, -1)

    for shared_only in (True, False):
        short = np.isfinite(logs).sum(axis=1) < _FEWEST_ROWS
        if short.any():
            side_by_side(partial(draw, shared_only=shared_only, short=short), range(len(table)))
    return [
        (sums, routes[np.isfinite(sums)].reshape(-1, len(wanted)))
        for sums, routes in zip(logs, drawn, strict=True)
    ]
