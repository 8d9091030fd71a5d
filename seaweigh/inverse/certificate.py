"""Proof that a route is optimal at some prices, or of how far it is from that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError
from seaweigh.models.search import _distances
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.network.track import Track


@dataclass(frozen=True, eq=False)
class Certificate:
    """A route, prices, and a potential for each node: the dual solution of the routing LP."""

    route: Route | Track
    prices: dict[str, float]
    potentials: Floats

    def reduced_costs(self, network: Network) -> Floats:
        """For each arc, its cost plus its tail's potential less its head's."""
        if len(self.potentials) != network.n_nodes:
            raise InputError("the certificate is from another network; check the lists' order")
        cost = network.costs @ network._per_column(self.prices)
        reduced: Floats = cost + self.potentials[network.tail] - self.potentials[network.head]
        return reduced


@dataclass(frozen=True)
class Verdict:
    """How far the KKT conditions fail, in units of cost. It is true if they hold.

    ``violation`` is the most by which a reduced cost is below 0. If it is 0, no route costs less
    than ``bound``. ``gap`` is the route's ``cost`` less that bound: for a path of the network, the
    sum of its reduced costs. A track that beats the network has a negative gap.
    """

    holds: bool
    cost: float
    bound: float
    gap: float
    violation: float

    def __bool__(self) -> bool:
        return self.holds


def certify(network: Network, route: Route | Track, prices: Mapping[str, float]) -> Certificate:
    """The potentials are each node's least cost from the source."""
    per_column = network._per_column(prices)
    least, _ = _distances(network._ordered, per_column, network.n_nodes, network._ends[0])
    reached = np.isfinite(least)
    return Certificate(route, dict(prices), np.where(reached, least, least[reached].max()))


def check_certificate(
    network: Network, certificate: Certificate, tolerance: float = 1e-8
) -> Verdict:
    """Check the KKT conditions by arithmetic on the arcs, with no search and no solver.

    The route is costed afresh. ``tolerance`` is a share of its cost.

    >>> import pandas as pd
    >>> network = Network.from_arcs(pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5]}), 0, 1)
    >>> check_certificate(network, certify(network, network.route(arcs=[1]), {"time": 2}))
    Verdict(holds=False, cost=10.0, bound=8.0, gap=2.0, violation=0.0)
    """
    route = certificate.route
    lowest = float(certificate.reduced_costs(network).min())
    violation = 0.0 if lowest >= 0 else -lowest  # NaN stays NaN, and fails
    sailed = network.evaluate(route) if isinstance(route, Track) else network.route(arcs=route.arcs)
    cost = sum(price * sailed.totals[name] for name, price in certificate.prices.items())
    source, sink = network._ends
    bound = float(certificate.potentials[sink] - certificate.potentials[source])
    holds = violation <= tolerance * cost and cost - bound <= tolerance * cost
    return Verdict(holds, cost, bound, cost - bound, violation)
