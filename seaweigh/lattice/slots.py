"""The times of a whole lattice: every slot that the vessel could make at each waypoint.

An arc chooses its arrival slot. Its speed follows, and so does the engine setting that holds this
speed in the weather met. If it chose a speed and its arrival were rounded to a slot, a solver would
pick the arcs whose rounding gives time for nothing. Where the setting is fixed, an arc takes the
first slot that the vessel can make.

Under sail, bad tacks and lulls spread the arrivals at a waypoint over days. So the further a boat
is behind the first to get there, the fewer slots she is offered.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, expand
from seaweigh.costing.voyage import Voyage, Windows
from seaweigh.errors import InputError
from seaweigh.geo.times import HOUR
from seaweigh.lattice.assembly import Arcs, Row
from seaweigh.lattice.expansion import Candidates, Timing, onward
from seaweigh.lattice.schedule import Schedule
from seaweigh.lattice.size import Size
from seaweigh.lattice.stage import Stage
from seaweigh.lattice.waiting import Waiting

# Arcs are costed in batches that stay in the processor's cache, however fine the weather.
_SAMPLES_PER_BATCH = 50_000
# Where the weather holds her back, speeds down to this share of her best there are tried.
BELOW_BEST = 0.75
# Slower still, down to her lowest setting, one slot in so many is tried.
_SLOW_STRIDE = 5


class Slots(Timing):
    """She may lie hove to for ``heave_to_h`` in all. More than ``max_arcs`` arcs are refused.

    With ``adapted``, the times follow the weather: a ship's lowest setting is tried however much it
    slows her, and a boat that is far behind has fewer slots.
    """

    def __init__(
        self,
        stages: Sequence[Stage],
        schedule: Schedule,
        windows: Windows,
        heave_to_h: float,
        max_arcs: int,
        adapted: bool = False,
    ) -> None:
        super().__init__(stages, schedule, windows)
        self._adapted = adapted
        self._heave_to_h, self._arcs_left = heave_to_h, max_arcs
        lanes = len(stages[0].near)
        # The first slot in each lane of the row last prepared for, and the end of any wait there.
        self._origin: Floats = np.where(np.arange(lanes) == lanes // 2, windows.depart, np.inf)
        self._horizon = max(windows.depart_by, windows.depart)

    def waiting(self, number: int, latest: Floats) -> Waiting:
        """See ``Timing``."""
        slot, horizon = self.schedule.slot, self._horizon
        if number == 0:
            return Waiting(self._origin, slot, horizon, [horizon])
        until = np.minimum(horizon, latest) if self._heave_to_h else -np.inf
        return Waiting(self._origin, slot, until, self.window_ends(number))

    def arcs_a_leg(self, stage: Stage) -> Ints | int:
        """See ``Timing``."""
        schedule = self.schedule
        if schedule.costing.vessel.drive.fixed:
            return 1
        spread = stage.seconds(schedule.slowest_kn) - stage.seconds(schedule.fastest_kn)
        return (spread // schedule.slot + 1).astype(np.int64)

    def prepare(self, number: int, row: Row, open_: Bools, into: Arcs, waits: Arcs) -> list[Ints]:
        """See ``Timing``. It finds the least, the most and the quickest seconds of each leg."""
        schedule, stage, near = self.schedule, self.stages[number], self._origin
        usable = np.flatnonzero(open_ & np.isfinite(near[stage.from_lane]))
        least, most = (stage.seconds(kn) for kn in (schedule.fastest_kn, schedule.slowest_kn))
        depart, quickest = near[stage.from_lane[usable]], most.copy()
        best = schedule.quickest(stage, usable, depart)
        able = np.isfinite(best)
        quickest[usable[able]] = best[able]
        most[usable[able]] = np.maximum(most[usable[able]], best[able] / BELOW_BEST)
        self._usual = most.copy()
        if self._adapted and not schedule.costing.vessel.drive.fixed:
            # The weather may slow her more at the row's last time than at its first.
            leg, last = usable[able], np.full(len(near), -np.inf)
            np.maximum.at(last, row.lane, row.time)
            for leave in (depart[able], np.maximum(depart[able], last[stage.from_lane[leg]])):
                most[leg] = np.maximum(most[leg], schedule.slowest(stage, leg, leave, most[leg]))
        origin, fallback = np.full(len(near), np.inf), np.full(len(near), np.inf)
        np.minimum.at(origin, stage.to_lane[usable], depart + best)
        np.minimum.at(fallback, stage.to_lane[usable], depart + quickest[usable])
        self._origin = np.where(np.isfinite(origin), origin, fallback)
        self._horizon += (number == 0) * self._heave_to_h * HOUR
        self._horizon += stage.nmi[stage.main] / schedule.slowest_kn * HOUR
        self._stage, self._row, self._usable = stage, row, usable
        self._leader = self._leaders(best)
        self._least, self._most, self._quickest = least, most, quickest
        self._exactly = set(self.window_ends(number + 1))
        self._arcs_left -= len(into.tail)
        return self._batches() if len(usable) else [usable]

    def candidates(self, schedule: Schedule, nodes: Ints) -> Candidates:
        """See ``Timing``."""
        stage, slot = self._stage, schedule.slot
        tail, leg = onward(self._row, nodes, stage, self._usable)
        leave, origin = self._row.time[tail], self._origin[stage.to_lane[leg]]
        if schedule.costing.vessel.drive.fixed:
            arrive = schedule.first_slot(stage, leg, leave, origin, slot, self._quickest[leg])
            return Candidates(tail, leg, self._thinned(stage.to_lane[leg], arrive))
        soonest, slowest = leave + self._least[leg], leave + self._most[leg]
        begin = np.ceil((soonest - origin) / slot).clip(0)
        counts = (np.floor((slowest - origin) / slot) - begin + 1).clip(0).astype(np.int64)
        pair, place = expand(counts)
        arrive = (origin + begin * slot)[pair] + place * slot
        tried = (arrive - leave[pair] <= self._usual[leg[pair]]) | (place == counts[pair] - 1)
        tried |= (begin[pair] + place) % _SLOW_STRIDE == 0
        pair, arrive = pair[tried], arrive[tried]
        for time in self._exactly:
            off_slot = (time - origin) % slot > 0
            more = np.flatnonzero((soonest <= time) & (time <= slowest) & off_slot)
            at = np.searchsorted(pair, more)
            pair, arrive = np.insert(pair, at, more), np.insert(arrive, at, time)
        return Candidates(tail[pair], leg[pair], arrive)

    def _leaders(self, seconds: Floats) -> Floats | None:
        """In each far lane, about when the first boat arrives, plus any time that she may wait.

        ``seconds`` are those of the usable legs. None stands for no thinning, which would gain
        nothing at the last row.
        """
        stage, leg, drive = self._stage, self._usable, self.schedule.costing.vessel.drive
        if not (self._adapted and drive.under_sail) or drive.least or stage is self.stages[-1]:
            return None
        near, far = np.full((2, len(stage.near)), np.inf)
        np.minimum.at(near, self._row.lane, self._row.time)
        np.minimum.at(far, stage.to_lane[leg], near[stage.from_lane[leg]] + seconds)
        wait = max(self.windows.depart_by - self.windows.depart, 0) + self._heave_to_h * HOUR
        return np.asarray(far + wait)

    def _thinned(self, lane: Ints, arrive: Floats) -> Floats:
        """From two stages at top speed behind the leader, slots double as her delay does."""
        if self._leader is None:
            return arrive
        schedule, origin = self.schedule, self._origin[lane]
        nmi = np.mean([each.nmi[each.main] for each in self.stages])
        stage_s = nmi / schedule.costing.vessel.drive.top_kn * HOUR
        behind = (np.where(np.isfinite(arrive), arrive, 0) - self._leader[lane]) / stage_s
        slots = np.rint((arrive - origin) / schedule.slot)
        stride = 2 ** np.floor(np.log2(behind.clip(1)))
        return np.asarray(origin + np.ceil(slots / stride) * stride * schedule.slot)

    def _batches(self) -> list[Ints]:
        """The row's nodes, in groups whose arcs have about as many samples."""
        stage, leg, row, costing = self._stage, self._usable, self._row, self.schedule.costing
        legs, first = stage.timed(leg, np.zeros(len(leg)), self._quickest[leg])
        samples = np.add.reduceat(costing.sample_counts(legs), first)
        spread = self._usual - self._least + (self._most - self._usual) / _SLOW_STRIDE
        speeds = spread[leg] / self.schedule.slot + 1
        if costing.vessel.drive.fixed:
            speeds = np.ones(len(leg))
        arcs, work = (
            np.bincount(stage.from_lane[leg], each, len(stage.near))[row.lane]
            for each in (speeds, speeds * samples)
        )
        if arcs.sum() > 1.5 * self._arcs_left:
            raise _too_large("more than max_arcs")
        cuts = np.flatnonzero(np.diff(np.cumsum(work) // _SAMPLES_PER_BATCH)) + 1
        return np.split(np.arange(len(row.lane)), cuts)


def require_within_max_arcs(schedule: Schedule, nmi: float, size: Size, voyage: Voyage) -> None:
    """Refuse a lattice that would outgrow ``max_arcs``, before anything is allocated."""
    windows, max_arcs = voyage.windows, voyage.lattice.max_arcs
    wait = max(windows.depart_by - windows.depart, 0) + voyage.heave_to_h * HOUR
    wait = min(wait, windows.arrival[1] - windows.depart)
    drive, stages = schedule.costing.vessel.drive, size.stages
    legs = size.lanes * min(2 * size.fan + 1, size.lanes)
    spread = nmi / stages * (1 / schedule.slowest_kn - 1 / drive.top_kn) * HOUR / schedule.slot
    # Each stage adds a leg's range of durations to the slots in use. The ends taper, and the engine
    # cannot make every duration.
    nodes = stages + spread * stages * (stages - 1) / 2
    each = 0.25 * legs * (0.1 if drive.fixed else max(spread, 1))
    estimate = each * (nodes + stages * wait / schedule.slot)
    if estimate > max_arcs:
        remedy = "" if each * nodes > max_arcs else "shorten heave_to_h or depart_by; or "
        raise _too_large(f"about {estimate:.2g} arcs, over max_arcs = {max_arcs:,}", remedy)


def _too_large(size: str, remedy: str = "") -> InputError:
    return InputError(
        f"this lattice would have {size}; {remedy}in [lattice], lower stages, slots, lanes or "
        "fan, or raise max_arcs"
    )
