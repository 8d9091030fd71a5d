"""The route of least weighted cost."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Literal

from seaweigh.errors import InputError, unknown_name
from seaweigh.models import search
from seaweigh.models.budget import Budget, OverBudgetError
from seaweigh.models.pricing import prices_for, within_limits
from seaweigh.models.programme import Programme, best_decision
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.weighting.weights import Weights


def best_route(
    network: Network,
    prices: Mapping[str, float] | None = None,
    *,
    weights: Weights | Mapping[str, float] | None = None,
    solver: Literal["search", "highs"] = "search",
) -> Route:
    """Find the route of least weighted cost, by a shortest-path search.

    The route is non-dominated: no other is as good on every criterion and better on one.
    Criteria left out of the prices or weights cost nothing, and only break ties.

    Parameters
    ----------
    network : Network
        The network to route on.
    prices : mapping of str to float, optional
        Cost per raw unit of each criterion: none negative, and one or more above 0. Only sums to
        minimise take a price. Give either this or ``weights``.
    weights : Weights or mapping of str to float, optional
        A ``Weights`` with scales, or bare shares, which are then spread over the network's
        ``default_scales``.
    solver : {"search", "highs"}, default "search"
        ``"highs"`` solves the flow LP instead of searching: the same answer, far slower.

    Returns
    -------
    Route
        The cheapest route, with its total on every criterion and the prices used.

    Raises
    ------
    InputError
        If both or neither of ``prices`` and ``weights`` are given, they break the rules above or
        name an unknown criterion, the solver is unknown, or the route's cost overflows.
    NoRouteError
        If no path leads from the source to the sink.
    SolverError
        If HiGHS gives no answer that can be trusted.

    See Also
    --------
    constrained_route : The same under bounds on totals.
    pareto_front : Every non-dominated route, without weights.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame(
    ...     [("a", "z", 10, 9), ("a", "m", 6, 2), ("m", "z", 6, 2)],
    ...     columns=["tail", "head", "time", "fuel"],
    ... )
    >>> route = best_route(Network.from_arcs(arcs, "a", "z"), prices={"time": 2, "fuel": 1})
    >>> route.nodes, route.cost, route.totals
    (['a', 'm', 'z'], 28.0, {'time': 12.0, 'fuel': 4.0})
    """
    if solver not in ("search", "highs"):
        raise InputError(unknown_name("solver", solver, ["search", "highs"]))
    if kept := within_limits(network, weights or prices, partial(best_route, solver=solver)):
        return kept
    prices, warnings = prices_for(network, prices, weights)
    if isinstance(network, Programme):
        return replace(best_decision(network, prices), notes=warnings)
    if solver == "search":
        arcs, tied = search.cheapest_and_tied(network, network.price_vector(prices))
    else:
        from seaweigh.models import flow

        arcs, tied = flow.cheapest_and_tied(network, network.price_vector(prices))
    if len(tied) > len(arcs) and not all(each.weighable for each in network.criteria):
        from seaweigh.models.constrained.ties import break_ties_lexicographically

        try:
            arcs = break_ties_lexicographically(network, arcs, tied, (), Budget())
        except OverBudgetError as stop:
            warnings.append(f"Ties are broken on the sums alone, because {stop}.")
    route = network.route(arcs=arcs, prices=prices)
    return replace(route, notes=[*route.notes, *warnings])
