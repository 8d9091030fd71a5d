"""The best route whose totals keep to bounds, and the LP relaxation of that problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from seaweigh.errors import InputError, NoRouteError, SolverError, checked_number, unknown_name
from seaweigh.models.budget import Budget, OverBudgetError
from seaweigh.models.constrained.bounded_path import Engine, cheapest_bounded_path
from seaweigh.models.constrained.bounds import Bound, BoundedProblem, best_total
from seaweigh.models.constrained.column_generation import solve_relaxation
from seaweigh.models.constrained.ties import best_on_sums, break_ties_lexicographically
from seaweigh.models.detours import graph_for
from seaweigh.models.paths import priced_costs
from seaweigh.models.pricing import prices_for, within_limits
from seaweigh.network.graph import TIE, Graph
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.weighting.weights import Weights


@dataclass(frozen=True, eq=False, kw_only=True)
class Relaxation:
    """The optimum of the LP relaxation of a constrained route: a lower bound, and not a route.

    ``relaxed_bound`` and ``relaxed_front`` make these. Each parameter is also an attribute.

    Parameters
    ----------
    bound : float
        No route within ``at_most`` and ``at_least`` costs less than this at ``prices``.
    mixture : list of (float, Route)
        The convex combination by which the LP reaches the bound, as shares and routes, the largest
        share first. It keeps to the bounds on average, though its routes may each break one.
    prices : dict of str to float
        Cost per unit of each criterion.
    at_most, at_least : dict of str to float
        The upper and lower bounds on totals, each in its criterion's unit.
    """

    bound: float
    mixture: list[tuple[float, Route]]
    prices: dict[str, float]
    at_most: dict[str, float]
    at_least: dict[str, float]


def constrained_route(
    network: Network,
    prices: Mapping[str, float] | None = None,
    *,
    weights: Weights | Mapping[str, float] | None = None,
    at_most: Mapping[str, float] | None = None,
    at_least: Mapping[str, float] | None = None,
    solver: Engine = "search",
    time_limit_s: float | None = None,
) -> Route:
    """Find the cheapest route whose totals keep to bounds: a constrained shortest path.

    The bounds may be on any kind of criterion: a sum, a maximum, a minimum or a mean.

    Parameters
    ----------
    network : Network
        The network to route on.
    prices : mapping of str to float, optional
        Cost per unit of each criterion, as for ``best_route``.
    weights : Weights or mapping of str to float, optional
        Instead of ``prices``, as for ``best_route``.
    at_most, at_least : mapping of str to float, optional
        Upper and lower bounds on totals, by criterion and in its unit. A total may equal its
        bound. By default there are none.
    solver : {"search", "highs"}, default "search"
        ``"search"`` is label setting. ``"highs"`` solves the ε-constraint method's integer
        programme instead: the same cost, more slowly.
    time_limit_s : float, optional
        Seconds allowed for the search. By default there is no limit.

    Returns
    -------
    Route
        A proven optimum. No other route within the bounds dominates it.

    Raises
    ------
    InputError
        If the prices, weights, bounds, solver or time limit cannot be used, or a detour can help
        to meet a bound and the network has too many cycles to unroll.
    NoRouteError
        If there is no path, or none keeps to the bounds. The message then gives the best value
        that each bounded criterion at fault can reach.
    SolverError
        If time or memory runs out before a route is proven best, or HiGHS gives no answer that
        can be trusted.

    See Also
    --------
    relaxed_bound : The LP relaxation of this problem.

    Notes
    -----
    ``docs/formulations.md`` has the programme, and the Lagrangian bounds that leave arcs out.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "fuel": [4, 8, 9], "risk": [3, 2, 0]})
    >>> constrained_route(Network.from_arcs(arcs, 0, 1), {"fuel": 1}, at_most={"risk": 2}).totals
    {'fuel': 8.0, 'risk': 2.0}
    """
    if solver not in ("search", "highs"):
        raise InputError(unknown_name("solver", solver, ["search", "highs"]))
    again = partial(
        constrained_route,
        at_most=at_most,
        at_least=at_least,
        solver=solver,
        time_limit_s=time_limit_s,
    )
    if kept := within_limits(network, weights or prices, again):
        return kept
    bounds, graph = _checked_bounds(network, at_most, at_least)
    prices, warnings = prices_for(network, prices, weights)
    budget = Budget(time_limit_s)
    try:
        found = cheapest_bounded_path(_problem(network, graph, prices, bounds), solver, budget)
        if found is None:
            raise _infeasible(network, graph, bounds)
        path, tied = best_on_sums(network, *found, solver, budget)
        path = break_ties_lexicographically(network, path, tied, bounds, budget)
    except OverBudgetError as stop:
        raise SolverError(
            f"{stop} before a route was proven best; raise it, or use fewer bounds or arcs"
        ) from None
    route = network.route(arcs=path, prices=prices)
    return replace(route, notes=[*route.notes, *warnings])


def relaxed_bound(
    network: Network,
    prices: Mapping[str, float] | None = None,
    *,
    weights: Weights | Mapping[str, float] | None = None,
    at_most: Mapping[str, float] | None = None,
    at_least: Mapping[str, float] | None = None,
) -> Relaxation:
    """Solve the LP relaxation of ``constrained_route``, by column generation.

    In the relaxation, the flow may split between routes.

    Parameters
    ----------
    network : Network
        The network to route on.
    prices : mapping of str to float, optional
        Cost per unit of each criterion, as for ``best_route``.
    weights : Weights or mapping of str to float, optional
        Instead of ``prices``, as for ``best_route``.
    at_most, at_least : mapping of str to float, optional
        Upper and lower bounds on totals, by criterion and in its unit. A total may equal its
        bound. By default there are none.

    Returns
    -------
    Relaxation
        A lower bound on the cost, and the convex combination of routes that reaches it.

    Raises
    ------
    InputError
        If the prices, weights or bounds cannot be used, or a detour can help to meet a bound and
        the network has too many cycles to unroll.
    NoRouteError
        If there is no path, or not even a split flow keeps to the bounds.
    SolverError
        If HiGHS gives no answer that can be trusted.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "fuel": [4, 8, 9], "risk": [3, 2, 0]})
    >>> lp = relaxed_bound(Network.from_arcs(arcs, 0, 1), {"fuel": 1}, at_most={"risk": 2})
    >>> round(lp.bound, 3), [(round(share, 3), route.arcs) for share, route in lp.mixture]
    (5.667, [(0.667, [0]), (0.333, [2])])
    """
    bounds, graph = _checked_bounds(network, at_most, at_least)
    prices, _ = prices_for(network, prices, weights)
    relaxation = relax(network, graph, prices, bounds, Budget())
    if relaxation is None:
        raise _infeasible(network, graph, bounds)
    return relaxation


def relax(
    network: Network,
    graph: Graph,
    prices: dict[str, float],
    bounds: Sequence[Bound],
    budget: Budget,
) -> Relaxation | None:
    """The LP relaxation; None if no convex combination of routes keeps to the bounds."""
    problem = _problem(network, graph, prices, bounds)
    found = solve_relaxation(problem, budget)
    if found is None:
        return None
    if not found.converged:
        raise SolverError(
            "the costs differ too much in size for HiGHS to solve the relaxation; leave out the "
            "dearest arcs, or use constrained_route"
        )
    mixture = [
        (float(share), network.route(arcs=problem.graph.rows[path], prices=prices))
        for share, path in zip(found.shares, found.paths, strict=True)
        if share > 0
    ]
    return Relaxation(
        bound=found.bound,
        mixture=sorted(mixture, key=lambda part: -part[0]),
        prices=prices,
        at_most={bound.criterion.name: bound.value for bound in bounds if bound.sign > 0},
        at_least={bound.criterion.name: bound.value for bound in bounds if bound.sign < 0},
    )


def _problem(
    network: Network, graph: Graph, prices: Mapping[str, float], bounds: Sequence[Bound]
) -> BoundedProblem:
    cost = priced_costs(network, network.price_vector(prices))[graph.rows]
    return BoundedProblem.of(network, graph, cost, bounds)


def _checked_bounds(
    network: Network, at_most: Mapping[str, float] | None, at_least: Mapping[str, float] | None
) -> tuple[list[Bound], Graph]:
    bounds = []
    for sign, given in ((1, at_most or {}), (-1, at_least or {})):
        for name, column in zip(given, network.columns(given), strict=True):
            value = checked_number(f"the bound on {name}", given[name], -np.inf)
            bounds.append(Bound(network.criteria[column], sign, value))
    return bounds, graph_for(network, ((bound.criterion, bound.sign) for bound in bounds))


def _infeasible(network: Network, graph: Graph, bounds: Sequence[Bound]) -> NoRouteError:
    """The error for bounds that no route keeps. It names those that fail even alone, if any do."""
    bests = [(bound, best_total(network, graph, bound.criterion, bound.sign)) for bound in bounds]
    failing_alone = [
        (bound, best)
        for bound, best in bests
        if bound.sign * (best - bound.value) > TIE * abs(best)
    ]
    named = failing_alone or bests
    wanted = " and ".join(str(bound) for bound, _ in named)
    attainable = ", and ".join(
        f"the {'least' if bound.sign > 0 else 'greatest'} {bound.criterion.name} is {best:.10g}"
        for bound, best in named
    )
    together = "" if failing_alone else " together; each alone can be met"
    return NoRouteError(f"no route has {wanted}{together}: {attainable}; loosen a bound")
