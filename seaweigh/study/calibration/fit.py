"""How well weights explain each voyage."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from seaweigh.geo.geodesy import along_nmi, distance_nmi, points_along, unit_vectors
from seaweigh.network.route import Route
from seaweigh.study.calibration.observed import Observation
from seaweigh.tracks.track import Track


@dataclass(frozen=True, eq=False)
class VoyageFit:
    """An expert's route beside ``route``, the one that the weights would have sailed.

    ``gap`` is the expert's extra cost over their cost, and negative if a track beats its network.
    ``gap_in`` states the same extra cost in each priced criterion's unit, as hours or as tonnes.
    ``excess`` is the expert's total less the route's. At sea, the expert's track lies ``mean_nmi``
    from the route on average and ``farthest_nmi`` at most; of a path's arcs, ``overlap`` is the
    share that the route has too. ``outlier`` says why the voyage was set aside, if it was.
    """

    name: str
    observed: Route | Track
    totals: dict[str, float]
    route: Route
    gap: float
    gap_in: dict[str, float]
    excess: dict[str, float]
    mean_nmi: float | None
    farthest_nmi: float | None
    overlap: float | None
    outlier: str | None


def voyage_fit(observation: Observation, route: Route, outlier: bool) -> VoyageFit:
    """Compare an observed route with the best one at ``route.prices``."""
    totals, observed, prices = observation.totals, observation.route, route.prices
    cost = sum(price * totals[name] for name, price in prices.items())
    extra = cost - route.cost
    track = observed if isinstance(observed, Track) else observed.track
    apart = _apart(track, route.track) if track and route.track else (None, None)
    return VoyageFit(
        observation.name,
        observed,
        totals,
        route,
        gap=extra / abs(cost) if cost else 0.0,
        gap_in={name: extra / price for name, price in prices.items() if price},
        excess={name: totals[name] - route.totals[name] for name in prices},
        mean_nmi=apart[0],
        farthest_nmi=apart[1],
        overlap=sum(map(set(route.arcs).__contains__, observed.arcs)) / len(observed.arcs)
        if isinstance(observed, Route) and observed.arcs
        else None,
        outlier="it does not fit the others' weights" if outlier else None,
    )


def _apart(track: Track, other: Track) -> tuple[float, float]:
    """From evenly spaced points of one track to the nearest of the other, whatever the time."""
    ours, theirs = (
        points_along(each.points, np.linspace(0, along_nmi(each.points)[-1], count))
        for each, count in ((track, 101), (other, 3001))
    )
    nearest = KDTree(unit_vectors(theirs)).query(unit_vectors(ours))[1]
    nmi = distance_nmi(ours, theirs[nearest])
    return float(nmi.mean()), float(nmi.max())
