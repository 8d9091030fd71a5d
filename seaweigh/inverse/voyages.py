"""Observed routes, and how far each is from the best route at given weights."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, located
from seaweigh.models.search import cheapest_path
from seaweigh.network.evaluation import Evaluation
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.network.track import Track

Observed = Route | Track | Sequence[Hashable]


@dataclass(frozen=True)
class Voyages:
    """Networks, and a row of the expert's totals on each, in raw units.

    Weights here are per scale, so that the linear programmes do not depend on the units.
    """

    networks: Sequence[Network]
    names: list[str]
    scales: Floats
    totals: Floats

    @property
    def observed(self) -> Floats:
        """The experts' totals, in scales."""
        return self.totals / self.scales

    def without(self, name: str) -> Voyages:
        """The same voyages, judged on one criterion fewer."""
        kept = [i for i, other in enumerate(self.names) if other != name]
        names = [self.names[i] for i in kept]
        return replace(self, names=names, scales=self.scales[kept], totals=self.totals[:, kept])

    def best(self, weights: Floats) -> Floats:
        """The totals, in scales, of a cheapest route on each network."""
        prices = dict(zip(self.names, weights / self.scales, strict=True))
        rows = []
        for network in self.networks:
            path = cheapest_path(network, network._per_column(prices), ties=())
            rows.append(network.costs[path].sum(axis=0)[network._columns(self.names)])
        return np.array(rows / self.scales)

    def gaps(self, weights: Floats) -> tuple[Floats, float]:
        """Each voyage's duality gap over its cost, and the gaps' sum over the costs' sum.

        A track that beats its network has a negative gap, which counts as none in the sum.
        """
        cost = self.observed @ weights
        gap = cost - self.best(weights) @ weights
        each = np.divide(gap, cost, out=np.zeros_like(gap), where=cost > 0)
        return each, float(gap.clip(0).sum() / cost.sum()) if cost.any() else 0.0


def observe(
    networks: Sequence[Network], routes: Sequence[Observed], names: list[str]
) -> tuple[Floats, list[str]]:
    """Each route's totals on its own network, and warnings about the tracks among them."""
    if len(networks) != len(routes) or not len(routes):
        raise InputError(
            f"there are {len(networks)} networks and {len(routes)} routes; give a route for each"
        )
    rows, warnings = [], []
    for number, (network, route) in enumerate(zip(networks, routes, strict=True), 1):
        name = getattr(route, "name", "") or f"voyage {number}"
        with located(name):
            network._columns(names)
            if isinstance(route, Track):
                evaluation = network.evaluate(route)
                totals = evaluation.totals
                warnings += [f"{name}: {note}" for note in _doubts(network, evaluation)]
            elif isinstance(route, Route):
                again = network.route(arcs=route.arcs)
                if again.nodes != route.nodes:
                    raise InputError("the route is from another network; check the lists' order")
                totals = again.totals
            elif hasattr(route, "columns"):
                raise InputError("make the table a track first: Track(time, lat, lon)")
            else:
                totals = network.route(route).totals
        rows.append([totals[criterion] for criterion in names])
    return np.array(rows), warnings


def _doubts(network: Network, evaluation: Evaluation) -> list[str]:
    assert network._voyage is not None
    notes = network._voyage.mismatches(evaluation.track)
    if breaches := evaluation.breaches:
        notes.append(
            f"The track breaks {len(breaches)} hard limit(s), which no route of its network may; "
            f"first it {breaches[0]}. It is kept, and can bias the weights."
        )
    return notes
