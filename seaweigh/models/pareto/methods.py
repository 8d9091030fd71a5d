"""The Pareto front of a network, by any of three methods."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from seaweigh.errors import InputError, checked_choice, checked_number
from seaweigh.models.budget import Budget
from seaweigh.models.pareto.front import Front
from seaweigh.models.pareto.labels import labels_front, tolerance_front
from seaweigh.models.pareto.objectives import chosen_criteria
from seaweigh.models.programme import Programme
from seaweigh.network.network import Network

__all__ = ["Method", "chosen_criteria", "pareto_front"]

Method = Literal["labels", "epsilon", "supported"]


def pareto_front(
    network: Network,
    criteria: Sequence[str] | None = None,
    method: Method = "labels",
    *,
    tolerance: float | None = None,
    grid: int | None = None,
    time_limit_s: float | None = None,
    memory_limit_gb: float | None = None,
) -> Front:
    """Find the Pareto front of a network: the non-dominated totals, each with a route.

    Parameters
    ----------
    network : Network
        The network to route on.
    criteria : sequence of str, optional
        The names of the objectives. By default every criterion of the network counts.
    method : {"labels", "epsilon", "supported"}, default "labels"
        ``"labels"`` finds the whole front by multi-objective label setting. ``"epsilon"`` is the
        augmented ε-constraint method, which solves integer programmes with HiGHS. ``"supported"``
        gives the extreme points that weighted sums select, by the dual form of Benson's algorithm,
        and takes only sums to minimise.
    tolerance : float, optional
        For ``"labels"``: a share of each criterion's range on the exact front, from 0 to below 1.
        The result is a small set of routes, such that every Pareto-optimal point has one that is
        worse by no more than that on any criterion. By default, or with 0, the front is exact.
    grid : int, optional
        For ``"epsilon"``: search only so many bounds, 2 or more, on each bounded criterion. By
        default the whole front is found.
    time_limit_s : float, optional
        Seconds allowed for the search. By default there is no limit.
    memory_limit_gb : float, optional
        Gigabytes allowed for the labels or, by an estimate, for an integer programme. By default,
        half of the machine's memory.

    Returns
    -------
    Front
        The points, best on the first criterion first. A limit raises no error: it ends the search
        with ``complete=False`` and a ``reason``, and the routes found need not all be optimal.
        With ``"labels"`` they span the whole front, and its ``tolerance`` is the guarantee reached.

    Raises
    ------
    InputError
        If a criterion is unknown or repeated, the method is unknown, an option or a criterion does
        not suit the method, a number is out of range, or a detour can improve an objective and the
        network has too many cycles to unroll.
    NoRouteError
        If no path leads from the source to the sink.
    SolverError
        If, with ``"epsilon"``, HiGHS gives no answer that can be trusted.

    See Also
    --------
    score_front : Measure another set of points against this front.

    Notes
    -----
    ``docs/fronts.md`` describes each method.

    References
    ----------
    Zhang, H., Salzman, O., Kumar, T. K. S., Felner, A., Hernández Ulloa, C. and Koenig, S. (2022).
    A*pex: efficient approximate multi-objective search on graphs. ICAPS 32.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame(
    ...     [("a", "z", 10, 9), ("a", "z", 13, 5), ("a", "m", 6, 2), ("m", "z", 6, 2)],
    ...     columns=["tail", "head", "time", "fuel"],
    ... )
    >>> front = pareto_front(Network.from_arcs(arcs, "a", "z"))
    >>> front, front.values.tolist(), front.route(1).nodes
    (Front(2 points, exact; time, fuel), [[10.0, 9.0], [12.0, 4.0]], ['a', 'm', 'z'])
    """
    chosen = chosen_criteria(network, criteria)
    name = checked_choice("method", method, ("labels", "epsilon", "supported"))
    if isinstance(network, Programme) and name == "labels" and not tolerance:
        name = "epsilon"
    share = _checked_tolerance(tolerance)
    for key, given, owner in (
        ("tolerance", share or None, "labels"),
        ("grid", grid, "epsilon"),
    ):
        if given is not None and name != owner:
            raise InputError(f"a {key} is for the method {owner}; leave it out, or use that method")
    budget = Budget(time_limit_s, memory_limit_gb)
    if share:
        return tolerance_front(network, chosen, share, budget)
    if name == "labels":
        return labels_front(network, chosen, budget)
    if name == "epsilon":
        from seaweigh.models.pareto.epsilon import epsilon_front

        return epsilon_front(network, chosen, grid, budget)
    from seaweigh.models.pareto.supported import supported_front

    return supported_front(network, chosen, budget)


def _checked_tolerance(given: float | None) -> float:
    if given is None or given == 0:
        return 0.0
    share = checked_number("the tolerance", given)
    if share >= 1:
        raise InputError(f"the tolerance is {share:g}; give a share below 1, such as 0.02 for 2%")
    return share
