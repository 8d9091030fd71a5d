"""The best route among the arcs that hold on a dense log, with few arcs logged to find it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.costing.costing import Costing
from seaweigh.costing.dense_log import LOG_STEP_S, DenseLog, sampled_limits, varies
from seaweigh.errors import NoRouteError
from seaweigh.lattice.chart import Chart, chart_of, legs_of
from seaweigh.models.search import cheapest_through
from seaweigh.network.caps import with_arcs
from seaweigh.network.network import Network
from seaweigh.network.route import Route

Solve = Callable[[Network], Route]

# Where an arc fails, so many of the most promising at its stage are logged, and then ever more.
_FIRST_ARCS, _WIDENING = 24, 3
_PIECES_AT_ONCE, _MOST_PIECES = 20_000, 2_000_000


@dataclass(frozen=True, eq=False)
class Vetting:
    """Tests arcs on their dense logs.

    An arc that leaves the engine's range can as a rule be paced afterwards. It fails here only if
    it overlaps one of the spans of time in ``unpaced``.
    """

    costing: Costing
    unpaced: Sequence[tuple[float, float]] = ()

    def passes(self, route: Route) -> bool:
        """Whether every arc of a route holds."""
        nodes = np.array(route.nodes)
        return not self._failing(chart_of(route), nodes[:-1], nodes[1:]).any()

    def breaking(self, network: Network, arcs: Ints) -> Bools | None:
        """Which of some arcs break a limit at a point of their logs; None if they are too many."""
        chart, tail, head = chart_of(network), network.tail[arcs], network.head[arcs]
        pieces = _pieces(chart, tail, head)
        if varies(self.costing) and pieces[np.isfinite(pieces)].sum() > _MOST_PIECES:
            return None
        return self._failing(chart, tail, head, DenseLog.breaks)

    def best(self, network: Network, solve: Solve, ceiling: float = np.inf) -> Route | None:
        """The best route of arcs that hold; None if none is found that costs under a ceiling."""
        chart = chart_of(network)

        def failing(arcs: Ints) -> Ints:
            logged[arcs] = True
            return arcs[self._failing(chart, network.tail[arcs], network.head[arcs])]

        logged, kept = np.zeros(network.n_arcs, dtype=bool), np.arange(network.n_arcs)
        part, counts, pieces = network, dict[int, int](), 0.0
        while len(kept):
            try:
                route = solve(part)
            except NoRouteError:
                break
            if route.cost >= ceiling:
                break
            path = kept[route.arcs]
            failed = failing(path[~logged[path]])
            if not len(failed):
                return network.route(arcs=path, prices=route.prices)
            # Its neighbours are likely to fail too, and are logged together to spare solutions.
            cost = part.costs @ part.price_vector(route.prices)
            promise, rows = cheapest_through(part, cost), chart.row[part.tail]
            doubtful = []
            for row in np.unique(chart.row[network.tail[failed]]).tolist():
                counts[row] = _WIDENING * counts[row] if row in counts else _FIRST_ARCS
                there = np.flatnonzero((rows == row) & ~logged[kept] & (promise < ceiling))
                doubtful.append(kept[there[np.argsort(promise[there])[: counts[row]]]])
            more = np.concatenate(doubtful)
            pieces += _pieces(chart, network.tail[more], network.head[more]).sum()
            if pieces > _MOST_PIECES:
                break
            failed = np.append(failed, failing(more))
            cost[np.searchsorted(kept, failed)] = np.inf
            kept = kept[cheapest_through(part, cost) < ceiling]
            part = with_arcs(network, kept)
        return None

    def _failing(
        self,
        chart: Chart,
        tail: Ints,
        head: Ints,
        test: Callable[[DenseLog], Bools] = DenseLog.may_break,
    ) -> Bools:
        failing = np.zeros(len(tail), dtype=bool)
        if not (varies(self.costing) and (self.unpaced or sampled_limits(self.costing))):
            return failing
        # No limit applies in port, and the arcs into the sink are no legs.
        at_sea = np.flatnonzero((chart.row[head] > 0) & np.isfinite(chart.time[head]))
        batch = np.cumsum(_pieces(chart, tail[at_sea], head[at_sea])) // _PIECES_AT_ONCE
        for some in (at_sea[batch == number] for number in np.unique(batch)):
            legs, owner = legs_of(chart, self.costing, tail[some], head[some])
            log = DenseLog.of(self.costing, legs)
            broken = test(log)
            if self.unpaced:
                begin, end = np.array(self.unpaced).T[:, :, None]
                overlaps = ((legs.depart < end) & (legs.arrive > begin)).any(axis=0)
                broken |= log.out_of_range() & overlaps
            failing[some[owner[broken]]] = True
        return failing


def _pieces(chart: Chart, tail: Ints, head: Ints) -> Floats:
    return np.asarray((chart.time[head] - chart.time[tail]) / LOG_STEP_S)
