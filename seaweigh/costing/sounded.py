"""A track as points half a mile apart, with the sea room at each."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, expand
from seaweigh.costing.legs import Legs
from seaweigh.geo.sphere_kernels import points_on
from seaweigh.sea.sea_room import Soundings
from seaweigh.sea.waterways import Waterways

_STEP_NMI = 0.5


@dataclass(frozen=True, eq=False)
class Sounded:
    """Each point stands for ``nmi`` of its ``leg``, a ``fraction`` of the way along it.

    The track ``begins`` and ``ends`` at two times.
    """

    leg: Ints
    fraction: Floats
    nmi: Floats
    lat: Floats
    lon: Floats
    time: Floats
    room: Soundings
    begins: float
    ends: float

    @classmethod
    def of(cls, legs: Legs, waterways: Waterways) -> Sounded:
        """From a track's legs, each of which has a line of its own."""
        lines, room = legs.lines, waterways.room
        assert room is not None
        counts = (lines.nmi // _STEP_NMI).astype(np.int64) + 1
        lat, lon, east, north = points_on(np.array(lines.start), np.array(lines.end), counts, False)
        leg, place = expand(counts)
        fraction = (place + 0.5) / counts[leg]
        time = legs.depart[leg] + fraction * (legs.arrive - legs.depart)[leg]
        nmi = (lines.nmi / counts)[leg]
        found = room.at(lat, lon, (east, north))
        return cls(leg, fraction, nmi, lat, lon, time, found, legs.depart[0], legs.arrive[-1])

    @property
    def behind_nmi(self) -> Floats:
        """How far along the track each point is."""
        return np.cumsum(self.nmi)

    @property
    def on_shelf(self) -> Bools:
        """Which points are within about 30 nmi of land or of shallow water."""
        return np.isfinite(self.room.depth_m)

    def runs(self, flagged: Bools) -> list[Ints]:
        """The unbroken runs of some points."""
        some = np.flatnonzero(flagged)
        return [run for run in np.split(some, np.flatnonzero(np.diff(some) > 1) + 1) if len(run)]
