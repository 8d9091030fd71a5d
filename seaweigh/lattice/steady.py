"""A lattice sailed at one steady speed, for criteria that depend only on a route's shape.

There is one node for each waypoint, timed by the shortest way to it. Weather and limits are met at
those times, so they hold only roughly for a longer way. The engine's range does not apply.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.costing.voyage import Windows
from seaweigh.lattice.assembly import Arcs, Row
from seaweigh.lattice.expansion import LANE, Candidates, Timing, onward
from seaweigh.lattice.schedule import Schedule
from seaweigh.lattice.stage import Stage
from seaweigh.lattice.waiting import Waiting


class Steady(Timing):
    """Every leg is sailed at ``speed_kn``, and she never waits."""

    any_speed = True

    def __init__(
        self, stages: Sequence[Stage], schedule: Schedule, depart: float, speed_kn: float
    ) -> None:
        super().__init__(stages, schedule, Windows(depart))
        self._speed_kn = speed_kn

    def waiting(self, number: int, latest: Floats) -> Waiting:
        """See ``Timing``."""
        return Waiting(latest, self.schedule.slot, -np.inf, [])

    def prepare(self, number: int, row: Row, open_: Bools, into: Arcs, waits: Arcs) -> list[Ints]:
        """See ``Timing``."""
        self._stage, self._row, self._usable = self.stages[number], row, np.flatnonzero(open_)
        return [np.arange(len(row.lane))]

    def candidates(self, schedule: Schedule, nodes: Ints) -> Candidates:
        """See ``Timing``."""
        tail, leg = onward(self._row, nodes, self._stage, self._usable)
        seconds = self._stage.seconds(self._speed_kn)[leg]
        return Candidates(tail, leg, self._row.time[tail] + seconds)

    def heads(self, keys: Ints) -> Ints:
        """All the arcs to a waypoint join its earliest time."""
        earliest = np.full(len(self._stage.far), keys.max())
        np.minimum.at(earliest, keys // LANE, keys)
        return np.asarray(earliest[keys // LANE])
