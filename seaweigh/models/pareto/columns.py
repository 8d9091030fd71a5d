"""Criteria of any kind as columns of costs to minimise, each a sum or a maximum."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats
from seaweigh.criteria import TIME, Criterion
from seaweigh.models.detours import graph_for, rewards_detours
from seaweigh.models.pareto.front import sign
from seaweigh.models.paths import Paths, costs_on
from seaweigh.network.graph import Graph
from seaweigh.network.network import Network


@dataclass(frozen=True, eq=False)
class Columns:
    """A path that is no worse on every column is no worse on every criterion.

    ``costs`` has a row for each arc of ``graph``. ``owners`` has each column's place in
    ``criteria``, or None for the time by which a mean's column is to be divided.
    """

    network: Network
    criteria: Sequence[Criterion]
    graph: Graph
    costs: Floats
    peak: Bools
    owners: list[int | None]

    @classmethod
    def of(cls, network: Network, criteria: Sequence[Criterion]) -> Columns:
        """The columns of some of a network's criteria."""
        graph = graph_for(network, ((each, sign(each)) for each in criteria))
        counted: dict[str, Bools] = {}
        for each in criteria:
            if rewards_detours(each, sign(each)) and each.aggregation in ("max", "min"):
                graph, counted = _counting_one_arc(graph, counted, each.name)

        columns: list[tuple[Floats, bool, int | None]] = []
        for at, each in enumerate(criteria):
            signed = sign(each) * costs_on(graph, network, each.name)
            if each.name in counted:
                columns.append((np.where(counted[each.name], signed, 0.0), False, at))
            elif each.aggregation == "mean":
                columns.append((signed * costs_on(graph, network, TIME), False, at))
            else:
                columns.append((signed, each.aggregation != "sum", at))
        # A mean is helped by less time if it is to be high, and by more if it is to be low.
        for direction in sorted({-sign(each) for each in criteria if each.aggregation == "mean"}):
            columns.append((direction * costs_on(graph, network, TIME), False, None))
        # The first column orders the search, which a sum does with fewer ties.
        costs, peak, owners = zip(*sorted(columns, key=lambda column: column[1]), strict=True)
        return cls(network, criteria, graph, np.column_stack(costs), np.array(peak), list(owners))

    @cached_property
    def hours(self) -> Floats:
        """The least by which each column is divided to give its criterion: 1, but for a mean."""
        means = [at is not None and self.criteria[at].aggregation == "mean" for at in self.owners]
        if not any(means):
            return np.ones(len(means))
        least = self.graph.from_source(costs_on(self.graph, self.network, TIME))[self.graph.sink]
        return np.where(means, least, 1.0)

    def totals(self, paths: Paths) -> Floats:
        """A row of the columns' totals for each path."""
        pairs = zip(self.costs.T, self.peak, strict=True)
        return np.column_stack(
            [paths.reduce(c, np.maximum if peak else np.add) for c, peak in pairs]
        )

    def as_criteria(self, totals: Floats) -> Floats:
        """From rows of the columns' totals to the criteria's, signed so that less is better."""
        values = totals[:, [self.owners.index(at) for at in range(len(self.criteria))]]
        for at, each in enumerate(self.criteria):
            if each.aggregation == "mean":
                hours = np.abs(totals[:, self.owners.index(None)])
                values[:, at] /= np.where(hours > 0, hours, np.inf)
        return np.ascontiguousarray(values)

    def allowances(self, errors: Floats) -> Floats:
        """The error on each column that keeps within an error on each criterion."""
        return self._by_column(errors) * self.hours

    def weights(self, weights: Floats) -> Floats:
        """About the weight on each column that a weight on each criterion comes to."""
        return self._by_column(weights) / np.where(self.hours > 0, self.hours, 1.0)

    def _by_column(self, values: Floats) -> Floats:
        return np.array([0.0 if at is None else values[at] for at in self.owners])


def _counting_one_arc(
    graph: Graph, counted: dict[str, Bools], name: str
) -> tuple[Graph, dict[str, Bools]]:
    """Two copies of the graph, with a crossing beside each arc: every path makes one crossing.

    A route's best arc is then a sum, over the crossings alone.
    """
    arc = np.tile(np.arange(len(graph)), 3)
    tail = 2 * graph.tail[arc] + np.repeat(np.array([0, 0, 1], dtype=np.int32), len(graph))
    head = 2 * graph.head[arc] + np.repeat(np.array([0, 1, 1], dtype=np.int32), len(graph))
    both = Graph(tail, head, graph.rows[arc], 2 * graph.n_nodes, 0, 2 * graph.sink + 1, True)
    order = np.argsort(tail, kind="stable")
    order = order[np.isfinite(both.take(order).through(np.zeros(len(order))))]
    marks = {key: mark[arc] for key, mark in counted.items()} | {name: tail % 2 != head % 2}
    return both.take(order), {key: mark[order] for key, mark in marks.items()}
