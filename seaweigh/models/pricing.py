"""From shares to prices, by the range that each criterion spans on a network."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError
from seaweigh.models.programme import Programme, payoffs_of
from seaweigh.models.search import cheapest_and_tied, cheapest_path
from seaweigh.network.caps import within
from seaweigh.network.network import Network, overflow, weighable_columns
from seaweigh.network.route import Route
from seaweigh.weighting.weights import Weights, checked_amounts


def default_scales(
    networks: Network | Sequence[Network], criteria: Sequence[str] | None = None
) -> dict[str, float]:
    """Measure each criterion's range from the ideal point to the nadir, averaged over networks.

    The nadir comes from the payoff table. It is a criterion's worst among the routes that are best
    on one of ``criteria``, where routes that tie count for their least: exact for two criteria, an
    estimate for more.

    Parameters
    ----------
    networks : Network or sequence of Network
        One network or more, each with all of ``criteria``.
    criteria : sequence of str, optional
        Names of sums to minimise. By default, all such criteria of the first network.

    Returns
    -------
    dict of str to float
        A scale for each criterion, in its unit. Where there is no range the ideal value serves, or
        1 if that is 0.

    Raises
    ------
    InputError
        If a criterion is unknown, or is not a sum to minimise.
    NoRouteError
        If a network has no path from its source to its sink.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [10, 12], "fuel": [9, 4]})
    >>> default_scales(Network.from_arcs(arcs, 0, 1))
    {'time': 2.0, 'fuel': 5.0}
    """
    networks = [networks] if isinstance(networks, Network) else list(networks)
    names = list(criteria or [each.name for each in networks[0].criteria if each.weighable])
    return scales_from(names, *ideal_and_range(networks, names))


def ideal_and_range(networks: Sequence[Network], names: Sequence[str]) -> tuple[Floats, Floats]:
    """From each network's payoff table, averaged."""
    return ideal_and_range_of(np.array([payoff_table(network, names) for network in networks]))


def ideal_and_range_of(tables: Floats) -> tuple[Floats, Floats]:
    """The same from the tables themselves: by network, best route and criterion."""
    ideal, spread = tables.min(axis=1).mean(axis=0), np.ptp(tables, axis=1).mean(axis=0)
    return ideal, np.where(spread > 1e-9 * np.abs(ideal), spread, 0)


def scales_from(names: Sequence[str], ideal: Floats, spread: Floats) -> dict[str, float]:
    """The scales of ``default_scales``."""
    return {name: float(spread[i] or abs(ideal[i]) or 1) for i, name in enumerate(names)}


def _negligible_criteria(network: Network, names: Sequence[str], spread: Floats) -> list[str]:
    """The criteria whose range is too small to matter."""
    least = [network.criteria[column].negligible for column in network.columns(names)]
    return [name for name, low, size in zip(names, least, spread, strict=True) if size <= low]


def within_limits(
    network: Network, given: object, solve: Callable[[Network, dict[str, float]], Route]
) -> Route | None:
    """If weights with limits are given, the route that is found at their prices within those."""
    if not (isinstance(given, Weights) and given.limits):
        return None
    inner, arcs = within(network, given.limits)
    found = solve(inner, given.prices)
    return replace(network.route(arcs=arcs[found.arcs], prices=found.prices), notes=found.notes)


def prices_for(
    network: Network,
    prices: Mapping[str, float] | None,
    weights: Weights | Mapping[str, float] | None,
) -> tuple[dict[str, float], list[str]]:
    """The prices that the arguments of ``best_route`` stand for, and warnings about them."""
    if (prices is None) == (weights is None):
        raise InputError("give either prices, such as {'time': 2, 'fuel': 1}, or weights")
    given = weights if prices is None else prices
    if isinstance(given, Weights):
        if given.limits:
            raise InputError(
                f"this cannot keep the weights' limit {min(given.limits)}; to go without it, give "
                "their prices"
            )
        prices = given.prices
    if prices is not None:
        checked = checked_amounts(prices, "price")
        weighable_columns(network, checked)
        return checked, []
    shares = checked_amounts(given, "share")  # type: ignore[arg-type]
    names = list(shares)
    ideal, spread = ideal_and_range([network], names)
    warnings = [
        f"{name} ranges over only {spread[names.index(name)]:.2g} here, yet its share is spent on "
        "that range; give it a price or a scale instead."
        for name in _negligible_criteria(network, names, spread)
        if shares[name] and spread[names.index(name)]
    ]
    return Weights(shares, scales_from(names, ideal, spread)).prices, warnings


def payoff_table(network: Network, names: Sequence[str]) -> Floats:
    """A row of totals for the routes that are best on each criterion.

    Where several tie, each total is the least among them, so no order of the criteria decides it.
    """
    columns = weighable_columns(network, names)
    if isinstance(network, Programme):
        return payoffs_of(network, columns)
    unit, rows = np.eye(len(network.criteria)), []
    for column in columns:
        path, tied = cheapest_and_tied(network, unit[column], ties=[])
        paths = [path]
        if len(tied) > len(path):
            paths += [cheapest_path(network, unit[column], [k]) for k in columns if k != column]
        with np.errstate(over="ignore"):
            rows.append(np.min([network.costs[each].sum(axis=0) for each in paths], axis=0))
    table = np.array(rows)[:, columns]
    if np.isinf(table).any():
        raise overflow(names[int(np.argmax(table.max(axis=0)))])
    return table
