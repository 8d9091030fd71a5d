"""The world's shipping lanes, after Eurostat's MARNET. ``tables/lanes.py`` makes the file."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.geo.geodesy import distance_nmi

TABLE = Path(__file__).with_name("data") / "lanes.npz"


@cache
def shipping_lanes() -> tuple[Floats, Ints]:
    """Rows of (latitude, longitude), and rows of the two points that each lane joins.

    The lanes are schematic: they show where water connects, and may cut across a shore.
    """
    with np.load(TABLE) as stored:
        return stored["points"], stored["edges"]


def along_lanes(start: Floats, end: Floats) -> Floats:
    """The points of the shortest way by the lanes that lie between two positions beside them."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    points, edges = shipping_lanes()
    first, last = (int(distance_nmi(each, points).argmin()) for each in (start, end))
    lengths = distance_nmi(points[edges[:, 0]], points[edges[:, 1]])
    graph = csr_array((lengths, (edges[:, 0], edges[:, 1])), shape=(len(points), len(points)))
    onward = dijkstra(graph, directed=False, indices=[last], return_predecessors=True)[1][0]
    way = [first]
    while way[-1] != last:
        way.append(int(onward[way[-1]]))
    # The lanes' own first and last points may lie beyond the two positions.
    return points[way[1:-1]]
