"""How a track fares in each member of an ensemble, sailed at its planned settings."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.criteria import FUEL
from seaweigh.geo.times import iso_time
from seaweigh.voyage.costing import Costing
from seaweigh.voyage.leg_costs import Sailed
from seaweigh.voyage.legs import Legs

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

    @classmethod
    def of(cls, sailed: Sailed, arrive_by: float = np.inf) -> Spread:
        """Internal: of some consecutive legs, in a costing that has members."""
        criteria, totals, arrivals, broken = sailed.costing.criteria, [], [], []
        for member in sailed.costing.members:
            own = _at_settings(member, sailed)
            rows = zip(criteria, own.costs(), strict=True)
            totals.append([criterion.total(row, own.hours) for criterion, row in rows])
            arrivals.append(own.legs.arrive[-1])
            broken.append({cause: bool(legs.any()) for cause, legs in own.broken().items()})
            for zone in (zone for zone in member.zones if not zone.charge):
                broken[-1][zone.name] = bool(own.legs.share_inside(zone).any())
        return cls(
            dict(zip((each.name for each in criteria), np.array(totals).T, strict=True)),
            np.array(arrivals),
            {cause: np.array([each[cause] for each in broken]) for cause in broken[0]},
            np.array(arrivals) > arrive_by if np.isfinite(arrive_by) else None,
        )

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

    def record(self) -> dict[str, Any]:
        """Internal: in plain values."""

        def points(values: Floats) -> dict[str, float]:
            low, median, high = np.quantile(values, [0.05, 0.5, 0.95]).tolist()
            return {"mean": float(values.mean()), "p05": low, "median": median, "p95": high}

        return {
            "members": len(self.arrivals),
            "totals": {name: points(values) for name, values in self.totals.items()},
            "arrival": {key: iso_time(round(at)) for key, at in points(self.arrivals).items()},
            "breach_share": self.breach_share,
            "breach_interval": list(self.breach_interval),
            "breach_shares": {k: float(each.mean()) for k, each in self.broken.items()},
            "late_share": None if self.late is None else float(self.late.mean()),
        }

    def __repr__(self) -> str:
        fuel = self.totals.get(FUEL)
        burnt = "" if fuel is None else f"fuel {fuel.min():.4g} to {fuel.max():.4g}, "
        return f"Spread({len(self.arrivals)} members, {burnt}{self.breach_share:.0%} break a limit)"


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
