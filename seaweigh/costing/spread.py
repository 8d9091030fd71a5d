"""How a track fares in each member of an ensemble, sailed at its planned settings."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.costing.compliance import ONE_RUN, Logged, broken_limits
from seaweigh.costing.costing import Costing
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.criteria import FUEL

# The standard normal's 95% point.
_Z = 1.645
_MOST_ROUNDS, _SETTLED_S = 20, 5.0
# Under this speed a leg keeps its duration: she waits there, and does not sail at a setting.
_UNDER_WAY_KN = 1.0


@dataclass(frozen=True, eq=False)
class Spread:
    """A track's outcome in each member of an ensemble: ``Evaluation.spread``.

    She keeps her waypoints, and on each leg the setting that the mean weather calls for. A boat
    keeps her share of the polar speed. So in worse weather she is late. Each parameter is also an
    attribute.

    Parameters
    ----------
    totals : dict of str to ndarray
        Each criterion's total in each member.
    arrivals : ndarray
        The time of arrival in each member, in seconds since 1970.
    broken : dict of str to ndarray of bool
        For each limit on the weather or the vessel, and each forbidden zone, the members in which
        it is broken anywhere on the voyage. Land, depth and stand-offs are the same in every
        member, and are left to ``Evaluation.breaches``.
    late : ndarray of bool, optional
        The members in which she arrives after the window closes; None if it does not.
    """

    totals: dict[str, Floats]
    arrivals: Floats
    broken: dict[str, Bools]
    late: Bools | None = None

    @property
    def breach_share(self) -> float:
        """The share of the members in which the whole voyage breaks any limit."""
        return float(np.any([np.zeros(len(self.arrivals)), *self.broken.values()], axis=0).mean())

    @property
    def breach_interval(self) -> tuple[float, float]:
        """Wilson's 90% interval for the chance of that, given how few the members are."""
        share, count = self.breach_share, len(self.arrivals)
        middle = share + _Z**2 / (2 * count)
        half = _Z * np.sqrt(share * (1 - share) / count + (_Z / (2 * count)) ** 2)
        low, high = np.clip(np.array([middle - half, middle + half]) / (1 + _Z**2 / count), 0, 1)
        return float(low) if share else 0.0, float(high)

    def __repr__(self) -> str:
        fuel = self.totals.get(FUEL)
        burnt = "" if fuel is None else f"fuel {fuel.min():.4g} to {fuel.max():.4g}, "
        return f"Spread({len(self.arrivals)} members, {burnt}{self.breach_share:.0%} break a limit)"


def spread_of(sailed: Sailed, arrive_by: float) -> Spread:
    """Of a track's legs, in a costing that has members."""
    criteria, totals, arrivals, broken = sailed.costing.criteria, [], [], []
    for member in sailed.costing.members:
        own = _at_settings(member, sailed)
        rows = zip(criteria, own.costs(ONE_RUN), strict=True)
        totals.append([criterion.total(row, own.hours) for criterion, row in rows])
        arrivals.append(own.legs.arrive[-1])
        broken.append(broken_limits(own, Logged(member.constraints), ONE_RUN).broken)
    return Spread(
        dict(zip((each.name for each in criteria), np.array(totals).T, strict=True)),
        np.array(arrivals),
        {cause: np.concatenate([each[cause] for each in broken]) for cause in broken[0]},
        np.array(arrivals) > arrive_by if np.isfinite(arrive_by) else None,
    )


def _at_settings(member: Costing, planned: Sailed) -> Sailed:
    """The legs in one member, each timed so that it asks the load that was planned."""
    legs: Legs = planned.given
    seconds = legs.arrive - legs.depart
    free = (planned.nmi > _UNDER_WAY_KN * planned.hours) & (planned.load > 0)
    if legs.confined is not None:
        free &= ~legs.confined
    # Each leg's delay moves all the later ones into other weather, so this is repeated.
    for _ in range(_MOST_ROUNDS):
        sailed = Sailed(member, legs)
        slower = np.divide(sailed.load, planned.load, out=np.ones(len(legs)), where=free)
        change = seconds * (np.nan_to_num(slower, nan=2.0).clip(0.5, 2) - 1)
        if np.abs(change).sum() < _SETTLED_S:
            break
        seconds = seconds + change
        arrive = legs.depart[0] + np.cumsum(seconds)
        legs = replace(legs, depart=arrive - seconds, arrive=arrive)
    return sailed
