"""Proof that a route is optimal at some prices, or of how far it is from that."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import repeat

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, checked_number
from seaweigh.lattice.chart import chart_of
from seaweigh.models.programme import Programme, matrix_of, require_linear
from seaweigh.network.caps import arcs_within, with_arcs
from seaweigh.network.hosted import map_networks
from seaweigh.network.network import Network, graph_of, overflow
from seaweigh.network.route import Route
from seaweigh.tracks.track import Track
from seaweigh.weighting.weights import Weights, checked_amounts

_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class Certificate:
    """A route, prices, and a potential for each node: the dual solution of the routing LP.

    For a ``Programme``, the ``potentials`` are the multipliers of its rows and bounds.
    With ``limits``, it is about the routes that keep those, if the network has any.
    """

    route: Route | Track
    prices: dict[str, float]
    potentials: Floats
    limits: dict[str, float] = field(default_factory=dict)

    def reduced_costs(self, network: Network) -> Floats:
        """For each arc, its cost plus its tail's potential less its head's."""
        return _reduced_costs(network, self.prices, self.potentials)


@dataclass(frozen=True)
class Verdict:
    """How far the KKT conditions fail, in units of cost. It is true if they hold.

    ``violation`` is the most by which a reduced cost is below 0. If it is 0, no route costs less
    than ``bound``. ``gap`` is the route's ``cost`` less that bound: for a path of the network, the
    sum of its reduced costs. A track that beats the network has a negative gap.
    A track is ``feasible`` if it makes the network's voyage and breaks no limit.
    """

    holds: bool
    cost: float
    bound: float
    gap: float
    violation: float
    feasible: bool = True

    def __bool__(self) -> bool:
        return self.holds


def certify(
    network: Network,
    route: Route | Track,
    prices: Mapping[str, float],
    limits: Mapping[str, float] | None = None,
) -> Certificate:
    """Make the dual certificate of a route at some prices.

    Parameters
    ----------
    network : Network
        The route's network.
    route : Route or Track
        The route to judge.
    prices : dict of str to float
        The cost per raw unit of each criterion.
    limits : dict of str to float, optional
        Caps, as in ``Weights``. The arcs above them do not count.

    Returns
    -------
    Certificate
        Its ``potentials`` are each node's least cost from the source.

    Raises
    ------
    InputError
        If a price is negative or not finite, or is on no criterion that can take one.
    """
    caps = dict(limits or {})
    return Certificate(route, dict(prices), _potentials(_kept(network, caps), prices), caps)


def check_certificate(
    network: Network, certificate: Certificate, tolerance: float = _TOLERANCE
) -> Verdict:
    """Check the KKT conditions by arithmetic on the arcs, with no search and no solver.

    Parameters
    ----------
    network : Network
        The certificate's network. The route is costed afresh on it.
    certificate : Certificate
        From ``certify`` or ``InverseWeights.certificates``.
    tolerance : float, default 1e-8
        As a share of the route's cost.

    Returns
    -------
    Verdict
        True if the conditions hold. It has the route's ``cost``, a lower ``bound`` on any route's,
        the ``gap`` between them, the ``violation`` of dual feasibility, and whether the route is
        ``feasible``: a track is not if it breaks a limit, crosses land or makes another voyage.

    Raises
    ------
    InputError
        If the certificate is from another network, or a price or the tolerance is negative.

    Examples
    --------
    >>> import pandas as pd
    >>> network = Network.from_arcs(pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5]}), 0, 1)
    >>> check_certificate(network, certify(network, network.route(arcs=[1]), {"time": 2}))
    Verdict(holds=False, cost=10.0, bound=8.0, gap=2.0, violation=0.0, feasible=True)
    """
    checked_number("tolerance", tolerance, above=False)
    evidence = _evidence(network, certificate.prices, certificate.limits, certificate.potentials)
    return _verdict(network, certificate.route, certificate.prices, evidence, tolerance)


def verdicts(
    networks: Sequence[Network], routes: Sequence[Route | Track], weights: Weights
) -> list[Verdict]:
    """Certify and check each route. The potentials stay wherever the network is."""
    prices = weights.prices
    evidence = map_networks(_evidence, networks, repeat(prices), repeat(weights.limits))
    found = zip(networks, routes, evidence, strict=True)
    return [_verdict(network, route, prices, each, _TOLERANCE) for network, route, each in found]


def _kept(network: Network, caps: Mapping[str, float]) -> Network:
    arcs = arcs_within(network, caps) if caps else None
    return network if arcs is None else with_arcs(network, arcs)


def _arc_costs(network: Network, prices: Mapping[str, float]) -> Floats:
    """One sum serves to make potentials and to check them, so rounding is never a violation."""
    vector = network.price_vector(checked_amounts(prices, "price"))
    cost: Floats = np.einsum("ak,k->a", network.costs, vector)
    return cost


def _potentials(network: Network, prices: Mapping[str, float]) -> Floats:
    if isinstance(network, Programme):
        require_linear(network)
        return matrix_of(network).duals(network.price_vector(checked_amounts(prices, "price")))
    graph, cost = graph_of(network), _arc_costs(network, prices)
    least = graph.from_source(cost if graph.order is None else cost[graph.order])
    reached = np.isfinite(least)
    return np.where(reached, least, least[reached].max())


def _reduced_costs(network: Network, prices: Mapping[str, float], potentials: Floats) -> Floats:
    if len(potentials) != network.n_nodes:
        raise InputError("the certificate is from another network; check the lists' order")
    # Measured from the source's, or a large constant in all of them would round violations away.
    with np.errstate(over="ignore", invalid="ignore"):
        rise = potentials - potentials[network.ends[0]]
        reduced: Floats = _arc_costs(network, prices) + rise[network.tail] - rise[network.head]
    return reduced


def _evidence(
    network: Network,
    prices: Mapping[str, float],
    caps: Mapping[str, float],
    potentials: Floats | None = None,
) -> tuple[float, float]:
    """The lowest reduced cost, and the bound that the potentials give."""
    network = _kept(network, caps)
    potentials = _potentials(network, prices) if potentials is None else potentials
    if isinstance(network, Programme):
        return _dual_evidence(network, network.price_vector(prices), potentials)
    source, sink = network.ends
    lowest = float(_reduced_costs(network, prices, potentials).min())
    return lowest, float(potentials[sink] - potentials[source])


def _dual_evidence(
    programme: Programme, prices: Floats, multipliers: Floats
) -> tuple[float, float]:
    """The same for an LP, whose multipliers must not be negative, and must add up to its costs."""
    matrix = matrix_of(programme)
    sides, bounds = matrix.sides()
    if len(multipliers) != len(bounds):
        raise InputError("the certificate is from another programme; check the lists' order")
    residual = np.abs(prices @ matrix.costs - multipliers @ sides).max()
    bound = multipliers @ bounds + prices @ matrix.constants
    return float(min(multipliers.min(initial=0), -residual)), float(bound)


def _verdict(
    network: Network,
    route: Route | Track,
    prices: Mapping[str, float],
    evidence: tuple[float, float],
    tolerance: float,
) -> Verdict:
    lowest, bound = evidence
    violation = 0.0 if lowest >= 0 else -lowest  # NaN stays NaN, and fails
    if isinstance(route, Track):
        sailed = network.evaluate(route)
        totals, feasible = sailed.totals, not sailed.breaches and _is_voyage(network, route)
    elif isinstance(network, Programme):
        totals, feasible = network.decision(route).totals, True  # type: ignore[arg-type]
    else:
        totals, feasible = network.route(arcs=route.arcs).totals, True
    cost = sum(price * totals[name] for name, price in prices.items())
    if np.isinf(cost):
        raise overflow()
    holds = (
        feasible and violation <= tolerance * abs(cost) and cost - bound <= tolerance * abs(cost)
    )
    return Verdict(bool(holds), cost, bound, cost - bound, violation, feasible)


def _is_voyage(network: Network, track: Track) -> bool:
    if not network.geography:
        return False
    chart = chart_of(network)
    return not chart.mismatches(track) and chart.passes_vias(track)
