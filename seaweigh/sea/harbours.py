"""The harbours that a given track calls at, whose docks and entrances the land mask has as land.

No table could list them all, so they are found from the track itself: a harbour is the
neighbourhood of a place on the coast where she begins, ends or lies still.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import InputError
from seaweigh.geo.channels import tree_of
from seaweigh.geo.geodesy import EARTH_NMI, distance_nmi, unit_vectors
from seaweigh.geo.land import cell_of, nearest_water, stays_at_sea
from seaweigh.geo.positions import Position
from seaweigh.geo.times import HOUR
from seaweigh.sea.waterways import Waterways
from seaweigh.tracks.track import Track
from seaweigh.vessel.state import STATIONARY_KN

# A berth is within this of the mask's land, which is about a mile.
_QUAYSIDE_CELLS = 2.0
# The reach of a harbour from a berth in open water, and from one that the mask has inland.
_QUAY_NMI, _DOCK_NMI = 3.0, 8.0


@dataclass(frozen=True, eq=False)
class Harbours:
    """A track's berths. ``quays`` are in the mask's open water, and ``docks`` a little inland."""

    quays: Floats
    docks: Floats

    @classmethod
    def of(cls, track: Track, waterways: Waterways) -> Harbours:
        """From where a track begins, ends or lies still."""
        points = track.points
        knots = distance_nmi(points[:-1], points[1:]) / np.diff(track.seconds) * HOUR
        stops = points[np.append(knots < STATIONARY_KN, True) | (np.arange(len(points)) == 0)]
        stops = stops[~stays_at_sea(stops, stops, _QUAYSIDE_CELLS)]
        # A ship at a berth is logged thousands of times in one cell.
        stops = stops[np.unique(cell_of(*stops.T), axis=1, return_index=True)[1]]
        inland = np.array([_inland_nmi(stop, waterways) for stop in stops])
        return cls(stops[inland == 0], stops[(inland > 0) & (inland <= _DOCK_NMI)])

    def hold(self, points: Floats) -> Bools:
        """Whether each point is in one of the harbours."""
        found = np.zeros(len(points), dtype=bool)
        for berths, reach_nmi in ((self.quays, _QUAY_NMI), (self.docks, _DOCK_NMI)):
            if len(berths) and len(points):
                places = unit_vectors(points) * EARTH_NMI
                nmi = tree_of(berths).query(places, distance_upper_bound=reach_nmi)[0]
                found |= np.isfinite(nmi)
        return found


def _inland_nmi(point: Floats, waterways: Waterways) -> float:
    """How far a point is from open water or a channel."""
    try:
        water = nearest_water(Position(*point.tolist()), waterways.mask)
    except InputError:
        return np.inf
    return float(distance_nmi(point, np.array(water))[0])
