"""A roadmap: points scattered over the sea round a passage, each joined to its neighbours.

Unlike a lattice it has no direction, so a path on it may take any heading and any side of the
land. The points of shipping lanes lead it through straits narrower than its spacing.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.geo.geodesy import EARTH_NMI, between, distance_nmi, travel, unit_vectors
from seaweigh.geo.land import DECIMALS, LEAST_MARGIN, is_land, stays_at_sea
from seaweigh.geo.lanes import shipping_lanes
from seaweigh.sea.obstacles import entered
from seaweigh.sea.waterways import Waterways

_POINTS, _NEIGHBOURS = 2000, 16
_GOLDEN_ANGLE_DEG = 137.50776


@dataclass(frozen=True, eq=False)
class Roadmap:
    """Lines from ``tail`` to ``head``, sorted by tail. Point 0 is the start, and point 1 the end.

    The last ``scattered`` points lie anywhere at sea; the others are on lanes or known routes.
    The lines that are ``known`` follow those routes.
    """

    points: Floats
    tail: Ints
    head: Ints
    known: Bools
    scattered: int

    @classmethod
    def round(
        cls,
        chains: Sequence[Floats],
        longest_nmi: float,
        usable: Callable[[Floats], Bools],
        waterways: Waterways,
        canals: Sequence[Floats] = (),
        fineness: int = 1,
    ) -> Roadmap:
        """The roadmap that holds some routes between two ends, and others up to a length.

        ``usable`` says which points at sea it may have. A line joins the two ends of each of
        ``canals``. The points and each one's headings are both multiplied by ``fineness``.
        """
        from scipy.spatial import KDTree

        ends = chains[0][[0, -1]]

        def wanted(points: Floats) -> Bools:
            kept: Bools = _via_nmi(ends, points) <= longest_nmi
            kept &= ~is_land(points[:, 0], points[:, 1])
            kept[kept] = usable(points[kept])
            return kept

        centre = between(ends[0], ends[1], 0.5)
        share = max(wanted(_spiral(centre, longest_nmi / 2, _POINTS)).mean(), 0.02)
        scattered = _spiral(centre, longest_nmi / 2, round(fineness * _POINTS / share))
        scattered = scattered[wanted(scattered)]
        lane_points, lanes = shipping_lanes()
        on_lanes = wanted(lane_points)
        lanes = (np.cumsum(on_lanes) - 1)[lanes[on_lanes[lanes].all(axis=1)]]

        known, count = [], 2
        for chain in chains:
            numbers = np.concatenate([[0], count + np.arange(len(chain) - 2), [1]])
            known.append(np.column_stack([numbers[:-1], numbers[1:]]))
            count += len(chain) - 2
        inner = [chain[1:-1] for chain in chains]
        for number in range(len(canals)):
            known.append(count + 2 * number + np.array([[0, 1], [1, 0]]))
        count += 2 * len(canals)
        points = np.vstack([ends, *inner, *canals, lane_points[on_lanes], scattered])
        first, vectors = len(points) - len(scattered), unit_vectors(points)
        # Every point is joined to the nearest scattered ones, and a known one to its like as well.
        pairs = [lanes + count]
        for sources, offset, targets in (
            (vectors, first, vectors[first:]),
            (vectors[:count], 0, vectors[:first]),
        ):
            if len(targets):
                ranks = list(range(1, min(fineness * _NEIGHBOURS + 1, len(targets)) + 1))
                near = KDTree(targets).query(sources, ranks)[1] + offset
                pairs.append(np.column_stack([np.indices(near.shape)[0].ravel(), near.ravel()]))
        edges = np.unique(np.sort(np.vstack(pairs), axis=1), axis=0)
        start, end = points[edges[:, 0]], points[edges[:, 1]]
        clear = (start != end).any(axis=1) & stays_at_sea(start, end, LEAST_MARGIN, any_line=True)
        for shut in entered(waterways.obstacles(planning=True), start, end).values():
            clear &= ~shut
        # A canal is entered only along its known route, so that its wait is never passed by.
        followed = np.vstack(known)
        waits = followed[(points[followed[:, 0]] == points[followed[:, 1]]).all(axis=1), 1]
        edges = edges[clear & ~np.isin(edges, waits).any(axis=1)]
        edges, source = np.unique(
            np.vstack([followed, edges, edges[:, ::-1]]), axis=0, return_index=True
        )
        return cls(points, edges[:, 0], edges[:, 1], source < len(followed), len(scattered))

    @cached_property
    def nmi(self) -> Floats:
        """The length of each line."""
        return distance_nmi(self.points[self.tail], self.points[self.head])

    def tree(self, to_end: bool, lengths: Floats | None = None) -> tuple[Floats, Ints]:
        """Each point's miles from the start, or to the end; and its next point on that way.

        The lines may be given other ``lengths`` than their miles.
        """
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        ends = (self.head, self.tail) if to_end else (self.tail, self.head)
        matrix = csr_array(
            ((self.nmi if lengths is None else lengths) + 1e-9, ends), shape=(len(self.points),) * 2
        )
        nmi, towards = dijkstra(matrix, indices=[int(to_end)], return_predecessors=True)
        return nmi[0], towards[0]


def _via_nmi(ends: Floats, points: Floats) -> Floats:
    """From one end to the other by way of each point, on a sphere."""
    cosines = (unit_vectors(points) @ unit_vectors(ends).T).clip(-1, 1)
    nmi: Floats = np.arccos(cosines).sum(axis=1) * EARTH_NMI
    return nmi


def _spiral(centre: Floats, radius_nmi: float, count: int) -> Floats:
    """Points spread evenly over a cap of the globe, as the seeds of a sunflower are."""
    half_angle = min(radius_nmi / EARTH_NMI, math.pi) / 2
    number = np.arange(count) + 0.5
    nmi = 2 * np.arcsin(np.sqrt(number / count) * math.sin(half_angle)) * EARTH_NMI
    return travel(centre, number * _GOLDEN_ANGLE_DEG, nmi).round(DECIMALS)


def way_to_root(towards: Ints, node: int) -> list[int]:
    """The points from one to the root of a ``tree``."""
    nodes = [node]
    while towards[nodes[-1]] >= 0:
        nodes.append(int(towards[nodes[-1]]))
    return nodes
