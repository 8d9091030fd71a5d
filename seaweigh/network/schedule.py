"""The times at which a ship may be at each waypoint.

A waypoint's slots start at the earliest time that the engine can get there in the weather, so the
fastest passage is in the network and is not rounded to a slot. They do not depend on the limits:
a limit removes arcs and changes nothing else.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, expand
from seaweigh.network.lattice import Stage
from seaweigh.network.legs import Legs, Sailed, Sailing
from seaweigh.sea.geodesy import KNOT_MS
from seaweigh.sea.times import HOUR
from seaweigh.sea.weather import CURRENT

_SHORT_PIECE_S = 600


@dataclass(frozen=True)
class Schedule:
    """The length of a slot in whole seconds, and the speeds over the ground that are tried."""

    slot: int
    slowest_kn: float
    fastest_kn: float

    @classmethod
    def of(cls, sailing: Sailing, stage_nmi: float, slots: int) -> Schedule:
        """Slots are stretched a little so that, in a calm, one falls on the engine's minimum."""
        low, top = sailing.ship.min_speed_kn, sailing.ship.top_speed_kn
        fast = stage_nmi / top * HOUR
        spread = math.floor(stage_nmi / low * HOUR) - math.ceil(fast) - 1
        steps = round(spread / (fast / slots))
        slot = spread / steps if steps else fast / slots
        current = sailing.weather.fields.get(CURRENT)
        return cls(
            slot=max(int(slot), 1),
            # Below the engine's minimum, because a head sea slows the ship further.
            slowest_kn=min(0.8 * low, 0.4 * top),
            fastest_kn=top + (current.largest() / KNOT_MS if current else 0),
        )

    def durations(self, stage: Stage) -> tuple[Floats, Floats]:
        """The least and the most whole seconds that each leg is tried in."""
        least = np.maximum(np.ceil(stage.nmi / self.fastest_kn * HOUR), stage.pieces)
        return least, np.maximum(np.floor(stage.nmi / self.slowest_kn * HOUR), least)

    def earliest(self, sailing: Sailing, stage: Stage, leg: Ints, departures: Floats) -> Floats:
        """The first slot in each lane of the next row, by bisection; infinite if out of reach."""
        depart = departures[stage.from_lane[leg]]
        least, most = self.durations(stage)
        too_short, enough = least[leg] - 1, most[leg]
        while np.any(enough - too_short > 1):
            trial = np.ceil((too_short + enough) / 2)
            legs, first = stage.timed(leg, depart, depart + trial)
            sailed = sailing.sail(legs)
            too_fast, _ = outside_engine_range(sailing, legs, first, sailed)
            fails = np.logical_or.reduceat(too_fast | ~sailed.known, first) & (trial < enough)
            too_short, enough = np.where(fails, trial, too_short), np.where(fails, enough, trial)
        arrivals = np.full(len(departures), np.inf)
        np.minimum.at(arrivals, stage.to_lane[leg], depart + enough)
        return arrivals

    def shifts(self, stage: Stage, leg: Ints, near: Floats, far: Floats) -> tuple[Ints, Ints]:
        """Each pair of a leg and a number of slots by which the ship can fall behind on it."""
        least, most = self.durations(stage)
        base = far[stage.to_lane[leg]] - near[stage.from_lane[leg]]
        first = np.ceil((least[leg] - base) / self.slot).astype(np.int64)
        last = np.floor((most[leg] - base) / self.slot).astype(np.int64)
        owner, place = expand(last - first + 1)
        return leg[owner], first[owner] + place


def outside_engine_range(
    sailing: Sailing, legs: Legs, first: Ints, sailed: Sailed
) -> tuple[Bools, Bools]:
    """Which great circles need more than the engine's top setting, and which too little."""
    seconds = legs.arrive - legs.depart
    # Whole seconds blur the speed on the short pieces of a leg that bends.
    bent = np.repeat(*[np.diff(first, append=len(seconds))] * 2) > 1
    blur = np.where(bent & (seconds < _SHORT_PIECE_S), 2 / seconds, 0) * sailing.ship.top_speed_kn
    return (
        sailed.most_setting_kn > sailing.ship.top_speed_kn + blur,
        sailed.least_setting_kn < sailing.ship.min_speed_kn - blur,
    )
