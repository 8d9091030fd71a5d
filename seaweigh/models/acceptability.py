"""Whether the doubt in some weights matters for a voyage."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from seaweigh.errors import InputError, checked_number
from seaweigh.models.best import best_route
from seaweigh.models.pareto.front import Front
from seaweigh.models.programme import Programme
from seaweigh.models.search import cheapest_path
from seaweigh.network.caps import within
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.weighting.acceptability import base_of, chances_and_regrets, drawn_prices
from seaweigh.weighting.weights import Weights


@dataclass(frozen=True, eq=False)
class Acceptability:
    """The routes that may be best, the likeliest first: what ``acceptability`` returns.

    Parameters
    ----------
    totals : list of dict of str to float
        Each route's.
    routes : list of Route, or list of int
        The routes of a network, or the numbers of a front's points.
    chances, regrets : list of float
        Each one's chance of being best; and what it is expected to cost beyond the best.
    base : str
        The criterion in whose unit the regrets are.
    planned : int
        The place of the route that is best at the weights themselves.
    cost : float
        That route's cost, in the same unit.
    likely : int
        How many of the first routes are needed to include the best at the level that was asked.
    coverage : float
        The chance that those do. It is under that level if the draws are too few to reach it.
    """

    totals: list[dict[str, float]]
    routes: list[Route] | list[int]
    chances: list[float]
    regrets: list[float]
    base: str
    planned: int
    cost: float
    likely: int
    coverage: float


def acceptability(among: Network | Front, weights: Weights, level: float = 0.9) -> Acceptability:
    """Find each route's chance of being best, and its expected regret, under uncertain weights.

    This is stochastic multicriteria acceptability analysis, over the weights' ``draws``.

    Parameters
    ----------
    among : Network or Front
        A network is searched at each draw, within the weights' limits.
    weights : Weights
        From a calibration or from answers.
    level : float, default 0.9
        The chance with which the ``likely`` routes should include the best.

    Returns
    -------
    Acceptability
        Of the routes that are best at some draw, or at the weights themselves.

    Raises
    ------
    InputError
        If the weights have no draws, or weigh a criterion that is not there or takes no price; or
        if they have limits, and a front is given.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5], "fuel": [9, 6]})
    >>> draws = {"time": [1, 2, 2, 4], "fuel": [1, 1, 1, 1]}
    >>> weights = Weights({"time": 2, "fuel": 1}, {"time": 1, "fuel": 1}, draws=draws)
    >>> found = acceptability(Network.from_arcs(arcs, 0, 1), weights)
    >>> [route.arcs for route in found.routes], found.chances
    ([[1], [0]], [0.75, 0.25])
    """
    if checked_number("level", level) >= 1:
        raise InputError(f"level is {level}; give a fraction, such as 0.9")
    names = [
        name for name, share in weights.shares.items() if share or any(weights.draws.get(name, ()))
    ]
    prices, base = drawn_prices(weights, names), base_of(weights)
    own = np.array([weights.prices[name] for name in names]) / weights.prices[base]
    routes: list[Route] | list[int]
    if isinstance(among, Front):
        if weights.limits:
            raise InputError(
                f"a front cannot keep the weights' limit {min(weights.limits)}; give its network"
            )
        for name in set(names) - set(among.names):
            raise InputError(
                f"the weights have {name}, and the front does not; add it to its criteria"
            )
        columns = list(map(among.names.index, names))
        for column in columns:
            among.criteria[column].require_weighable()
        totals = among.values[:, columns]
    else:
        found = _best_at(
            among, weights, [dict(zip(names, row, strict=True)) for row in [own, *prices]]
        )
        totals = np.array([[route.totals[name] for name in names] for route in found])
    chances, regrets = chances_and_regrets(totals, prices)
    planned = int((totals @ own).argmin())
    kept = [at for at in np.lexsort((regrets, -chances)).tolist() if chances[at] or at == planned]
    routes = kept if isinstance(among, Front) else [found[at] for at in kept]
    # A route that one draw alone chose says as much of those that none did (Good 1953).
    covered = np.cumsum(chances[kept] * (chances[kept] * len(prices) > 1.5))
    likely = int(np.argmax(covered >= min(level, covered[-1]) - 1e-12)) + 1
    return Acceptability(
        [dict(zip(names, row, strict=True)) for row in totals[kept].tolist()],
        routes,
        chances[kept].tolist(),
        regrets[kept].tolist(),
        base,
        kept.index(planned),
        float(totals[planned] @ own),
        likely,
        float(covered[likely - 1]),
    )


def _best_at(network: Network, weights: Weights, prices: list[dict[str, float]]) -> list[Route]:
    """The distinct ones."""
    if isinstance(network, Programme):
        return list(
            {
                tuple(r.totals.values()): r for r in (best_route(network, each) for each in prices)
            }.values()
        )
    inner, arcs = within(network, weights.limits)
    paths = dict.fromkeys(
        tuple(cheapest_path(inner, inner.price_vector(each), ties=[])) for each in prices
    )
    return [network.route(arcs=arcs[list(path)], prices=weights.prices) for path in paths]
