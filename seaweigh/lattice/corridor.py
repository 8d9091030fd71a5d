"""The times of a corridor: only those near the times of the route that guides it.

This is discrete differential dynamic programming (Heidari et al. 1971). Where the route runs at
an end of her range, a time rounded to a slot would lose more than a narrow corridor can gain. There
each lane's slots are set by the exact passage at that load from the cheapest node behind.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.costing.voyage import Windows
from seaweigh.errors import NoRouteError
from seaweigh.geo.times import HOUR
from seaweigh.lattice.arcs import try_arcs
from seaweigh.lattice.assembly import Arcs, Row
from seaweigh.lattice.expansion import Candidates, Timing, onward
from seaweigh.lattice.guide import Guide
from seaweigh.lattice.schedule import Schedule
from seaweigh.lattice.stage import Stage
from seaweigh.lattice.waiting import Waiting

# Slots each side of the guide's time at a row, and of its time on a leg.
SLOTS, _SPEEDS = 8, 2
_FIXED_SLOTS = 3


class Corridor(Timing):
    """The times near a ``guide``'s. ``prices``, one for each criterion, tell the cheapest nodes."""

    def __init__(
        self,
        guide: Guide,
        stages: Sequence[Stage],
        schedule: Schedule,
        windows: Windows,
        heave_to_h: float,
        prices: Floats,
    ) -> None:
        super().__init__(stages, schedule, windows)
        self._heave_to_h, self._prices, self._reach = heave_to_h, prices, SLOTS * schedule.slot
        self._arrive, self._leave = guide.arrive[guide.rows], guide.leave[guide.rows]
        self._may_wait = np.append(True, (self._leave > self._arrive)[1:])
        self._top_loads = _ends_of_range(guide, schedule, self._arrive[1:] - self._leave[:-1])
        # The end of any wait at the next row, and the cheapest cost of each node of the last.
        self._horizon = max(windows.depart_by, windows.depart)
        self._cost: Floats = np.zeros(1)

    def waiting(self, number: int, latest: Floats) -> Waiting:
        """See ``Timing``. She may wait in port, and where the guide does."""
        leave, reach = self._leave[number], self._reach
        until = min(self._horizon, leave + reach) if self._may_wait[number] else -np.inf
        exactly = [self._horizon, *self.window_ends(len(self.stages))]
        return Waiting(np.full(len(latest), leave - reach), self.schedule.slot, until, exactly)

    def prepare(self, number: int, row: Row, open_: Bools, into: Arcs, waits: Arcs) -> list[Ints]:
        """See ``Timing``."""
        stage = self._stage = self.stages[number]
        self._row, self._usable = row, np.flatnonzero(open_ & np.isin(stage.from_lane, row.lane))
        if not len(self._usable):
            raise NoRouteError("no route: the corridor is closed")
        cost = np.full(len(row.time), np.inf)
        cost[0] = np.inf if number else 0
        np.minimum.at(cost, into.head, self._cost[into.tail] + into.costs @ self._prices)
        for tail, head, more in zip(
            waits.tail, waits.head, waits.costs @ self._prices, strict=True
        ):
            cost[head] = min(cost[head], cost[tail] + more)
        self._cost = cost
        # Of the nodes that wait, only those near the guide's departure go on.
        if self._may_wait[number]:
            cost = np.where(row.time >= self._leave[number] - self._reach, cost, np.inf)
        self._time, self._exactly = self._arrive[number + 1], self.window_ends(number + 1)
        guide_s = self._time - self._leave[number]
        self._anchor, self._seconds = self._anchors(cost, guide_s, self._top_loads[number])
        self._horizon += (
            stage.seconds(self.schedule.slowest_kn)[stage.main]
            + (number == 0) * self._heave_to_h * HOUR
        )
        return [np.flatnonzero(np.isfinite(cost))]

    def candidates(self, schedule: Schedule, nodes: Ints) -> Candidates:
        """See ``Timing``."""
        stage, seconds, slot, time = self._stage, self._seconds, schedule.slot, self._time
        tail, leg = onward(self._row, nodes, stage, self._usable)
        leave, origin = self._row.time[tail], self._anchor[stage.to_lane[leg]]
        if schedule.costing.vessel.drive.fixed:
            near = np.abs(leave + seconds[leg] - origin) <= (_FIXED_SLOTS + 1) * slot
            tail, leg, leave, origin = tail[near], leg[near], leave[near], origin[near]
            origin = origin - _FIXED_SLOTS * slot
            arrive = schedule.first_slot(stage, leg, leave, origin, slot, seconds[leg])
            wanted = arrive <= origin + 2 * _FIXED_SLOTS * slot
        else:
            usual = origin + np.round((leave + seconds[leg] - origin) / slot) * slot
            slots = usual[:, None] + slot * np.arange(-_SPEEDS, _SPEEDS + 1)
            # The guide's own time is tried too, so that the corridor holds the route itself.
            more = np.tile(np.unique([time, *self._exactly]), (len(leg), 1))
            near = np.abs(more - usual[:, None]) < (_SPEEDS + 1) * slot
            fits = near & ((more - origin[:, None]) % slot > 0)
            in_middle = stage.to_lane[leg] == len(stage.far) // 2
            fits &= np.isin(more, self._exactly) | in_middle[:, None]
            fits |= ~near & (more == time) & (leg == stage.main)[:, None]
            times = np.hstack([slots, np.where(fits, more, np.inf)])
            tail, leg = tail.repeat(times.shape[1]), leg.repeat(times.shape[1])
            leave, arrive = leave.repeat(times.shape[1]), times.ravel()
            slowest = np.maximum(stage.seconds(schedule.slowest_kn), seconds + slot)
            wanted = np.abs(arrive - time) <= self._reach
            wanted &= arrive >= leave + stage.seconds(schedule.fastest_kn)[leg]
            wanted &= arrive <= leave + slowest[leg]
        return Candidates(tail[wanted], leg[wanted], arrive[wanted])

    def _anchors(
        self, cost: Floats, guide_s: float, top_load: float | None
    ) -> tuple[Floats, Floats]:
        """A time in each lane beyond, through which its slots pass; and the seconds for each leg.

        The guide takes ``guide_s`` over the stage, at an end of her range if it has a ``top_load``.
        """
        stage, row, leg, schedule = self._stage, self._row, self._usable, self.schedule
        seconds = guide_s * stage.nmi / stage.nmi[stage.main]
        anchor = np.full(len(stage.far), self._time)
        if top_load is None:
            return anchor, seconds
        order = np.lexsort((cost, row.lane))
        tail = order[np.searchsorted(row.lane[order], stage.from_lane[leg])]
        leave = row.time[tail]
        arrive = schedule.first_slot(stage, leg, leave, leave, 1, seconds[leg], top_load)
        if top_load < 1:  # a second sooner, she is just above her least
            arrive = np.maximum(arrive - 1, leave + stage.least_s[leg])
        if not schedule.costing.vessel.drive.fixed:
            # A storm that catches her at that load can make the passage too long for the corridor.
            arrive[arrive - leave > guide_s + 2 * SLOTS * schedule.slot] = np.inf
        able = np.flatnonzero(np.isfinite(arrive))
        if not len(able):
            return anchor, seconds
        seconds[leg[able]] = (arrive - leave)[able]
        tried = try_arcs(schedule.costing, *stage.timed(leg[able], leave[able], arrive[able]))
        total = np.full(len(able), np.inf)
        total[tried.kept] = cost[tail[able[tried.kept]]] + tried.costs @ self._prices
        order = able[np.lexsort((arrive[able], total))]
        lane, cheapest = np.unique(stage.to_lane[leg[order]], return_index=True)
        anchor[lane] = arrive[order[cheapest]]
        return anchor, seconds


def _ends_of_range(guide: Guide, schedule: Schedule, seconds: Floats) -> list[float | None]:
    """For each stage, the top or the least load, if the speeds tried there would reach it."""
    drive = schedule.costing.vessel.drive
    if drive.fixed:
        return [1.0] * len(seconds)
    least, most = guide.loads(schedule.costing)
    share = schedule.slot / seconds
    above, below = 1 / most - 1, 1 - drive.least / np.maximum(least, 1e-9)
    return [
        None if min(up, down) > near else 1.0 if up < down else drive.least
        for up, down, near in zip(above, below, share, strict=True)
    ]
