"""Obstacles, which are closed to a ship at all times.

They are shoals, inshore water, forbidden zones, passages that are shut or too shallow, frozen seas
and the Southern Ocean. The base route goes round each as if it were land. All but zones also give
the worst value along a leg, for the builder and for an evaluation.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from seaweigh.arrays import Bools, Floats, group_starts
from seaweigh.geo.channels import barrier, tree_of
from seaweigh.geo.depth import Depth, cell_nmi, least_on_steps
from seaweigh.geo.geodesy import EARTH_NMI, distance_nmi, unit_vectors, walk
from seaweigh.geo.land import blocks_near, cell_of, cells_of, coast_distance_nmi, to_degrees
from seaweigh.geo.land_mask import CELLS_PER_DEGREE, LandMask
from seaweigh.geo.patches import Patch
from seaweigh.geo.positions import Position
from seaweigh.geo.zones import Zone
from seaweigh.sea.causes import COAST_DISTANCE, FAR_SOUTH, UNDER_KEEL
from seaweigh.sea.frozen import Frozen
from seaweigh.sea.hazards import StandOff

_HALF_CELL_DEG = 0.5 / CELLS_PER_DEGREE
_IN_A_LANE_NMI = 2.0


class Obstacle(Protocol):
    """What the base route has to go round."""

    @property
    def key(self) -> str:
        """The cause that it removes arcs under."""

    def blocks(self, lat: Floats, lon: Floats) -> Bools:
        """Whether it reaches into the cell of the land mask that is centred on each point."""


@dataclass(frozen=True)
class Shoals:
    """Water with less than ``least`` metres under the keel; if ``strict``, unsounded water too.

    No grid resolves a dredged channel, so the cells that are ``dredged`` count as deep enough.
    """

    depth: Depth
    draught_m: float
    least: float
    strict: bool
    dredged: Patch
    key: str = UNDER_KEEL
    unit: str = "m"

    def worst(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The least clearance on each great circle, and at what fraction; infinite if unknown."""
        poleward = float(np.abs([start[:, 0], end[:, 0]]).max()) + 5
        lat, lon, counts = walk(start, end, 0.9 * cell_nmi(self.depth, min(poleward, 89)))
        clearance = np.append(least_on_steps(self.depth, lat, lon), np.nan) - self.draught_m
        if self.strict:
            clearance[np.isnan(self.depth.depth_m(lat, lon))] = -self.draught_m
        inside = self.dredged.holds(lat, lon)
        clearance[inside | np.roll(inside, -1)] = np.nan
        clearance[np.cumsum(counts) - 1] = np.nan  # the steps from one line to the next
        return _least_of_each(np.nan_to_num(clearance, nan=np.inf), counts)

    def blocks(self, lat: Floats, lon: Floats) -> Bools:
        """See ``Obstacle``."""
        across = int(np.ceil(0.5 / cell_nmi(self.depth, 0))) + 1
        shifts = np.linspace(-0.98, 0.98, min(across, 9)) * _HALF_CELL_DEG
        depths = [
            self.depth.depth_m(lat + north, lon + east) for north in shifts for east in shifts
        ]
        shoal: Bools = np.fmin.reduce(depths) < self.draught_m + self.least
        if self.strict:
            shoal |= np.isnan(depths).any(axis=0)
        return shoal & ~self.dredged.holds(lat, lon)

    def unsounded_nmi(self, start: Floats, end: Floats) -> float:
        """How much of some great circles is off the grid, or over its empty cells."""
        lat, lon, counts = walk(start, end, 1.0)
        missing = np.add.reduceat(np.isnan(self.depth.depth_m(lat, lon)), group_starts(counts))
        return float((missing / counts * distance_nmi(start, end)).sum())


@dataclass(frozen=True, eq=False)
class Inshore:
    """Water less than ``least`` miles off the coast, but for the approaches to some ports.

    ``fairways`` are points along canals and rivers, which have approaches as ports do. ``lanes``
    are points along the traffic lanes that she keeps to, in which she has no choice of distance.
    """

    least: float
    ports: Floats
    approach_nmi: float
    fairways: Floats
    lanes: Floats
    key: str = COAST_DISTANCE
    unit: str = "nmi"

    def worst(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The least distance on each great circle, and at what fraction; infinite if ample."""
        lat, lon, counts = walk(start, end, min(max(self.least / 10, 0.2), 1.0))
        return _least_of_each(self._distance(lat, lon, 0.0), counts)

    def blocks(self, lat: Floats, lon: Floats) -> Bools:
        """See ``Obstacle``."""
        return self._distance(lat, lon, 0.4) < self.least

    def _distance(self, lat: Floats, lon: Floats, slack_nmi: float) -> Floats:
        away = coast_distance_nmi(lat, lon, self.least + slack_nmi) - slack_nmi
        near = np.flatnonzero(away < self.least)
        if not len(near):
            return away
        for port in self.ports:
            to_port = distance_nmi(port, np.column_stack([lat[near], lon[near]]))
            away[near[to_port < self.approach_nmi - slack_nmi]] = np.inf
        places = unit_vectors(np.column_stack([lat[near], lon[near]])) * EARTH_NMI
        for points, nmi in ((self.fairways, self.approach_nmi), (self.lanes, _IN_A_LANE_NMI)):
            found = tree_of(points).query(places, distance_upper_bound=max(nmi - slack_nmi, 0))[0]
            away[near[np.isfinite(found)]] = np.inf
        return away


@dataclass(frozen=True)
class Barred:
    """Passages that are closed to her, by their keys. A line that enters one has the value −1."""

    passages: tuple[str, ...]
    key: str
    least: float = 0.0
    unit: str = ""

    def worst(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The value of each great circle, infinite if it is clear; and its middle as a fraction."""
        enters = barrier(self.passages).touched_by(start, end)
        return np.where(enters, -1.0, np.inf), np.full(len(start), 0.5)

    def blocks(self, lat: Floats, lon: Floats) -> Bools:
        """See ``Obstacle``."""
        return barrier(self.passages).holds(lat, lon)


@dataclass(frozen=True)
class SouthernOcean:
    """The sea south of the latitude ``least``, whose ice the land mask does not know."""

    least: float = -60.0
    key: str = FAR_SOUTH
    unit: str = "°"

    def worst(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The least latitude on each great circle, and its middle as a fraction."""
        south = np.minimum(start[:, 0], end[:, 0])
        if south.min(initial=0) < 0:
            a, b = unit_vectors(start), unit_vectors(end)
            pole = np.cross(a, b)
            # The vertex lies between the ends if she sets out southwards and arrives northwards.
            dips = (np.cross(pole, a)[:, 2] < 0) & (np.cross(pole, b)[:, 2] > 0)
            vertex = np.arctan2(np.hypot(pole[:, 0], pole[:, 1]), np.abs(pole[:, 2]))
            south = np.where(dips, -np.degrees(vertex), south)
        return south, np.full(len(start), 0.5)

    def blocks(self, lat: Floats, lon: Floats) -> Bools:
        """See ``Obstacle``."""
        return lat < self.least


@dataclass(frozen=True)
class Closed:
    """A forbidden zone that is in force throughout the voyage."""

    zone: Zone

    @property
    def key(self) -> str:
        """See ``Obstacle``."""
        return self.zone.name

    def blocks(self, lat: Floats, lon: Floats) -> Bools:
        """See ``Obstacle``."""
        shifts: Sequence[tuple[int, int]] = ((0, 0), (-1, -1), (-1, 1), (1, -1), (1, 1))
        inside = [
            self.zone.contains(lat + north * _HALF_CELL_DEG, lon + east * _HALF_CELL_DEG)
            for north, east in shifts
        ]
        blocked: Bools = np.logical_or.reduce(inside)
        return blocked


# The obstacles that every leg is measured against.
Measured = Shoals | Inshore | Barred | Frozen | SouthernOcean | StandOff


def entered(obstacles: Iterable[Measured], start: Floats, end: Floats) -> dict[str, Bools]:
    """By each obstacle's cause, the great circles that enter it."""
    return {each.key: each.worst(start, end)[0] < each.least for each in obstacles}


def _least_of_each(values: Floats, counts: np.ndarray) -> tuple[Floats, Floats]:
    """The least of each run of ``counts`` values, and the fraction of the run where it lies."""
    first = group_starts(counts)
    least = np.minimum.reduceat(values, first)
    minima = np.flatnonzero(values == np.repeat(least, counts))
    return least, (minima[np.searchsorted(minima, first)] - first) / (counts - 1)


def cell_centres(points: Floats) -> tuple[Floats, Floats]:
    """The middle of the cell of the land mask that each point is in."""
    row, column = cell_of(points[:, 0], points[:, 1])
    lat, lon = to_degrees(row + 0.5, column + 0.5).T
    return lat, lon


def marked(
    mask: LandMask, obstacles: Sequence[Obstacle], near: Sequence[Position] | Floats, nmi: float
) -> LandMask:
    """The mask with obstacles marked as land, in the blocks within ``nmi`` of some points."""
    blocks = blocks_near(np.array(near)[:, 0], np.array(near)[:, 1], nmi, mask)
    closed = []
    for some in np.array_split(blocks, len(blocks) // 500 + 1):
        row, column = cells_of(some)
        closed.append(mask.cells(row, column))
        for obstacle in obstacles:
            water = np.flatnonzero(~closed[-1])
            if len(water):
                centres = to_degrees(row[water] + 0.5, column[water] + 0.5)
                closed[-1][water] = obstacle.blocks(centres[:, 0], centres[:, 1])
    return mask.with_land(blocks, np.concatenate(closed))
