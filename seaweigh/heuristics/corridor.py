"""The water that a lattice spans, in which a waypoint may lie anywhere along its row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.geo.geodesy import between, course_deg, distance_nmi, travel, unit_vectors
from seaweigh.geo.land import DECIMALS
from seaweigh.lattice.stage import Stage

_CURVE_POINTS = 2001


@dataclass(frozen=True, eq=False)
class Corridor:
    """For each row: its point on the base route, its direction, and its bounds.

    Offsets count lanes of ``lane_nmi`` to starboard of the base route, and need not be whole. The
    bounds are the outermost lanes that lie on some way by sea through the lattice.
    """

    centres: Floats
    across_deg: Floats
    lane_nmi: float
    low: Floats
    high: Floats

    @classmethod
    def of(cls, stages: Sequence[Stage]) -> Corridor:
        """The corridor round a lattice's stages."""
        rows = np.array([stages[0].near, *(stage.far for stage in stages)])
        middle = rows.shape[1] // 2
        reached, leads_on = np.zeros((2, *rows.shape[:2]), dtype=bool)
        reached[0, middle] = leads_on[-1, middle] = True
        for row, stage in enumerate(stages):
            reached[row + 1, stage.to_lane[stage.at_sea & reached[row, stage.from_lane]]] = True
        for row, stage in reversed(list(enumerate(stages))):
            leads_on[row, stage.from_lane[stage.at_sea & leads_on[row + 1, stage.to_lane]]] = True
        offsets = np.where(reached & leads_on, np.arange(rows.shape[1], dtype=float) - middle, 0.0)
        centres, edges = rows[:, middle], rows[:, -1]
        lane_nmi = float(distance_nmi(centres[0], edges[0])[0]) / max(middle, 1)
        return cls(centres, course_deg(centres, edges), lane_nmi, offsets.min(1), offsets.max(1))

    @property
    def free(self) -> Ints:
        """The rows that leave a choice."""
        return np.flatnonzero(self.high > self.low)

    def offsets(self, genes: Floats) -> Floats:
        """The offset of every row, from genes for the free ones that run from 0 to 1."""
        offsets, free = np.zeros((len(genes), len(self.low))), self.free
        offsets[:, free] = self.low[free] + genes * (self.high - self.low)[free]
        return offsets.round(9)

    def genes(self, offsets: Floats) -> Floats:
        """The inverse of ``offsets``; what is out of bounds is clipped."""
        free = self.free
        return np.clip((offsets[:, free] - self.low[free]) / (self.high - self.low)[free], 0, 1)

    def points(self, row: Ints, offset: Floats) -> Floats:
        """Latitudes and longitudes."""
        moved = travel(self.centres[row], self.across_deg[row], offset * self.lane_nmi)
        return np.where(offset[:, None] == 0, self.centres[row], moved.round(DECIMALS))

    def usual_routes(self) -> Floats:
        """Offsets of the base route, great circle, rhumb line, and the circle mirrored in that.

        The last three run from each row that leaves no choice to the next such row.
        """
        circle, rhumb = np.zeros((2, len(self.low)))
        share = np.linspace(0, 1, _CURVE_POINTS)
        for first, last in pairwise(np.flatnonzero(self.high == self.low)):
            start, end = self.centres[[first]], self.centres[[last]]
            rows = np.arange(first + 1, last)
            if len(rows):
                circle[rows] = self._crossings(rows, between(start, end, share))
                rhumb[rows] = self._crossings(rows, _rhumb_line(start[0], end[0], share))
        return np.array([np.zeros_like(circle), circle, rhumb, 2 * rhumb - circle])

    def _crossings(self, rows: Ints, curve: Floats) -> Floats:
        """The offsets at which a curve crosses some rows."""
        centre, points = unit_vectors(self.centres[rows]), unit_vectors(curve)
        lane = unit_vectors(self.points(rows, np.ones(len(rows))))
        ahead = np.cross(centre, lane)
        lane_angle = np.arcsin(np.linalg.norm(ahead, axis=1))
        ahead /= np.linalg.norm(ahead, axis=1, keepdims=True)
        off_row = np.where(centre @ points.T > 0, np.abs(ahead @ points.T), np.inf)
        met = points[off_row.argmin(axis=1)]
        angle = np.arctan2((met * np.cross(ahead, centre)).sum(1), (met * centre).sum(1))
        return np.asarray(angle / lane_angle)


def _rhumb_line(start: Floats, end: Floats, share: Floats) -> Floats:
    """A straight line on Mercator's chart."""
    north = np.arctanh(np.sin(np.radians([start[0], end[0]])))
    lat = np.degrees(np.arcsin(np.tanh(north[0] + share * (north[1] - north[0]))))
    return np.column_stack([lat, start[1] + share * ((end[1] - start[1] + 180) % 360 - 180)])
