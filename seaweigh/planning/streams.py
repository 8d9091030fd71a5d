"""The quickest way through currents on any heading, at a steady speed through the water."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.costing.costing import Costing
from seaweigh.geo.geodesy import KNOT_MS, along_nmi, densify
from seaweigh.geo.sphere_kernels import points_on
from seaweigh.geo.times import HOUR
from seaweigh.lattice.layout import base_route_along
from seaweigh.sea.base_route import BaseRoute, with_room
from seaweigh.sea.roadmap import Roadmap, way_to_root

_SAMPLES = 3  # on a line of the usual length
# Few headings lengthen a winding way by some per cent, and the straight one, being known, not at
# all.
_FINENESS = 3


def by_streams(
    way: BaseRoute, costing: Costing, depart: float, knots: float, stretch: float
) -> BaseRoute:
    """A way through the same via points, and up to ``stretch`` times as long. It keeps no limit."""

    def usable(points: Floats) -> Bools:
        return costing.weather.sample(np.full(len(points), depart), *points.T.copy()).known

    parts = [way.corners[:1]]
    for first, last in pairwise(way.stops):
        chain = way.corners[first : last + 1]
        nmi, behind = float(along_nmi(chain)[-1]), along_nmi(way.corners)[first]
        roadmap = Roadmap.round(
            [densify(chain, nmi / 50)], stretch * nmi, usable, costing.waterways, (), _FINENESS
        )
        # Each line is sailed at about the time when she could be there in still water.
        reached = behind + np.nan_to_num(roadmap.tree(to_end=False)[0], posinf=0)[roadmap.tail]
        hours = _hours(roadmap, costing, depart + reached / knots * HOUR, knots)
        path = roadmap.points[way_to_root(roadmap.tree(to_end=True, lengths=hours)[1], 0)]
        parts.append(costing.waterways.with_edges(path if len(path) > 1 else chain)[1:])
    found = base_route_along(np.vstack(parts), way.corners[way.stops[1:-1]], way.mask)
    return with_room(replace(found, fair=False), costing.obstacles, costing.waterways)


def _hours(roadmap: Roadmap, costing: Costing, time: Floats, knots: float) -> Floats:
    """On each line, heading up into the current; infinite where that is too strong."""
    ends = roadmap.points[roadmap.tail], roadmap.points[roadmap.head]
    counts = np.ceil(_SAMPLES * roadmap.nmi / np.median(roadmap.nmi)).astype(np.int64).clip(1)
    lat, lon, east, north = points_on(*ends, counts, False)
    sets_east, sets_north = costing.weather.sample(time.repeat(counts), lat, lon).current_ms
    along = (sets_east * east + sets_north * north) / KNOT_MS
    across = (sets_east * north - sets_north * east) / KNOT_MS
    made_good = along + np.sqrt((knots**2 - across**2).clip(0))
    able = (made_good > 0) & (np.abs(across) < knots)
    pace = np.where(able, 1 / np.where(able, made_good, 1), np.inf)
    return np.asarray(roadmap.nmi * np.add.reduceat(pace, np.cumsum(counts) - counts) / counts)
