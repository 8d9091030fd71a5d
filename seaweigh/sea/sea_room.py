"""Sea room: the offing, the deep water and the traffic schemes that a plan keeps where it can.

None of these shuts a strait or a port. The base route counts a mile that lacks room as several,
and so keeps to mid-channel where it must go inshore. Any other leg must have all the room that she
wants, or as much as the base route has nearby.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints, expand
from seaweigh.geo import room_kernels, schemes
from seaweigh.geo.banks import banks
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.geo.land_mask import LandMask
from seaweigh.geo.room_kernels import LISTED_NMI, SQUARES_ACROSS, SQUARES_PER_DEGREE, Waters
from seaweigh.geo.schemes import EAST, HALF_LENGTH, HALF_WIDTH, KIND, LAT, LON, NORTH, Schemes

# Lines are sounded a quarter of a mile apart, so legs keep this much more than the offing. The
# base route keeps twice as much, for the legs beside it to be open.
_SLACK_NMI = 0.25
# A ship that is bound to or from a place in an inshore traffic zone may use it (COLREGs, rule 10d).
_OWN_INSHORE_NMI = 15.0


class Soundings(NamedTuple):
    """At some points. ``conduct`` is as in ``room_kernels``, and the ocean's depth is infinite."""

    shore_nmi: Floats
    depth_m: Floats
    conduct: Floats
    weight: Floats


@dataclass(frozen=True, eq=False)
class SeaRoom:
    """What one vessel wants, on a voyage through some ``ports``. A size of 0 is not kept.

    Land is that of the ``mask``. She keeps the built-in schemes and those ``given``, if
    ``traffic``. ``floor_nmi`` is a distance off the coast that is a limit.
    """

    mask: LandMask
    ports: Floats
    offing_nmi: float
    floor_nmi: float
    draught_m: float
    traffic: bool
    given: Schemes | None

    def weighted_nmi(self, start: Floats, end: Floats, ceiling: Floats | None = None) -> Floats:
        """The miles that each great circle counts as; infinite above its ceiling."""
        ceiling = np.full(len(start), np.inf) if ceiling is None else ceiling
        return room_kernels.weighted_nmi(self._for_base_route, *map(_own, (start, end, ceiling)))

    def allows(self, start: Floats, end: Floats, guide: Floats) -> Bools:
        """Whether each great circle has room, beside a chain of points that is known to."""
        return room_kernels.have_room(self._for_legs, *map(_own, (start, end, guide)))

    def at(self, lat: Floats, lon: Floats, way: tuple[Floats, Floats] | None = None) -> Soundings:
        """For a vessel whose course has some east and north parts, or who lies still."""
        east, north = way or np.zeros((2, len(lat)))
        columns = map(_own, (lat, lon, east, north))
        return Soundings(*room_kernels.soundings(self._for_base_route, *columns))

    def near_schemes(self, lat: Floats, lon: Floats) -> Bools:
        """Whether each point is within a few miles of some part of a scheme."""
        row, column = _square_of(lat, lon)
        return np.isin(row * SQUARES_ACROSS + column % SQUARES_ACROSS, self._for_legs.squares)

    @property
    def lanes(self) -> Floats:
        """Points along the middle of each lane that she keeps to."""
        rectangles = self._for_legs.rectangles
        return rectangles[rectangles[:, KIND] == schemes.LANE, :2]

    @cached_property
    def _for_legs(self) -> Waters:
        rectangles, squares, listed = _indexed(self.traffic, self.given)
        inshore = np.flatnonzero(rectangles[:, KIND] == schemes.INSHORE)
        middles, radius = rectangles[inshore, :2], rectangles[inshore, HALF_WIDTH]
        waived = np.full(len(inshore), not self.offing_nmi)
        for port in self.ports:
            near = np.flatnonzero(np.abs(middles[:, 0] - port[0]) < 1)
            waived[near] |= distance_nmi(port, middles[near]) < _OWN_INSHORE_NMI + radius[near]
        if waived.any():
            rectangles = rectangles.copy()
            rectangles[inshore[waived], HALF_WIDTH] = -np.inf
        offing = max(self.offing_nmi, self.floor_nmi)
        sizes = float(offing and offing + _SLACK_NMI), float(self.floor_nmi), float(self.draught_m)
        return Waters(*self.mask, banks(), rectangles, squares, listed, *sizes)

    @cached_property
    def _for_base_route(self) -> Waters:
        offing, floor = self._for_legs.offing_nmi, self.floor_nmi
        return self._for_legs._replace(
            offing_nmi=offing and offing + _SLACK_NMI, floor_nmi=float(floor and floor + 0.05)
        )


def _own(values: Floats) -> Floats:
    """In the one layout that the kernels are compiled for."""
    return np.array(values, dtype=float, order="C")


def _square_of(lat: Floats, lon: Floats) -> Ints:
    return np.floor(np.array([90 - lat, lon + 180]) * SQUARES_PER_DEGREE).astype(np.int64)


@lru_cache(maxsize=4)
def _indexed(traffic: bool, given: Schemes | None) -> tuple[Floats, Ints, Ints]:
    """The rectangles; the squares that they are near, in order; and the one near each."""
    areas = np.vstack([schemes.built_in(), *([given.rectangles] if given else [])])
    areas = areas if traffic else areas[:0]
    length, width = areas[:, [HALF_LENGTH, HALF_WIDTH]].T + LISTED_NMI
    east, north = np.abs(areas[:, [EAST, NORTH]].T)
    tall = (length * north + width * east) / 60
    wide = (length * east + width * north) / 60 / np.cos(np.radians(areas[:, LAT]))
    top, left = _square_of(areas[:, LAT] + tall, areas[:, LON] - wide)
    bottom, right = _square_of(areas[:, LAT] - tall, areas[:, LON] + wide)
    owner, place = expand((bottom - top + 1) * (right - left + 1))
    down, along = np.divmod(place, (right - left + 1)[owner])
    squares = (top[owner] + down) * SQUARES_ACROSS + (left[owner] + along) % SQUARES_ACROSS
    order = np.argsort(squares, kind="stable")
    return areas, squares[order], owner[order]
