"""Time expansion: from a lattice of legs to a network whose nodes are waypoints at times.

There is one loop, which crosses the stages in turn. A ``Timing`` says which times to try: every
slot (``slots``), those near a route (``corridor``), or one for each waypoint (``steady``).
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, distinct, expand, usual_threads
from seaweigh.costing.voyage import Windows
from seaweigh.errors import NoRouteError
from seaweigh.geo.positions import Position
from seaweigh.geo.times import short_time
from seaweigh.lattice.arcs import try_arcs
from seaweigh.lattice.assembly import Arcs, Expansion, Row, assemble
from seaweigh.lattice.removals import closed_way, tally
from seaweigh.lattice.schedule import Schedule
from seaweigh.lattice.stage import Stage
from seaweigh.lattice.waiting import Waiting, add_waits
from seaweigh.sea.causes import ARRIVAL, DEAD_END, LAND, NO_WEATHER
from seaweigh.sea.obstacles import entered

Progress = Callable[[int, int], object]

_ARCS_TO_EXPLAIN = 2_000
# A node's key is its lane times this, plus its seconds since the departure.
LANE = 2**40

_THREADS: ContextVar[int | None] = ContextVar("threads", default=None)


class TooEarly(NoRouteError):
    """There are routes, but all arrive before the window opens. No other way would help."""


@contextmanager
def threads(count: int | None) -> Iterator[None]:
    """Build with so many threads, as when other processes have the other cores."""
    token = _THREADS.set(count)
    try:
        yield
    finally:
        _THREADS.reset(token)


class Candidates(NamedTuple):
    """The tail, leg and arrival of some arcs to try, sorted by tail."""

    tail: Ints
    leg: Ints
    arrive: Floats


class Timing(ABC):
    """The times to try on some stages. It is asked row by row, and serves one expansion."""

    any_speed = False

    def __init__(self, stages: Sequence[Stage], schedule: Schedule, windows: Windows) -> None:
        self.stages, self.schedule, self.windows = stages, schedule, windows

    @abstractmethod
    def waiting(self, number: int, latest: Floats) -> Waiting:
        """The waits to try at a row, whose lanes are of no use after their ``latest`` times."""

    @abstractmethod
    def prepare(self, number: int, row: Row, open_: Bools, into: Arcs, waits: Arcs) -> list[Ints]:
        """Get ready to cross a stage by its ``open_`` legs; returns the row's nodes in batches.

        The row was reached by the arcs ``into`` it, and by ``waits`` within it.
        """

    @abstractmethod
    def candidates(self, schedule: Schedule, nodes: Ints) -> Candidates:
        """The arcs to try from one batch, with an infinite arrival where she cannot sail a leg."""

    def arcs_a_leg(self, stage: Stage) -> Ints | int:
        """As how many removed arcs a closed leg counts, from each node."""
        return 1

    def heads(self, keys: Ints) -> Ints:
        """The key of the node that each arc joins, from that of its own arrival."""
        return keys

    def window_ends(self, number: int) -> list[float]:
        """Times to try beside the slots, at the last row."""
        last = number == len(self.stages)
        return list(filter(math.isfinite, self.windows.arrival)) if last else []


def expand_in_time(timing: Timing, progress: Progress | None = None) -> Expansion:
    """Build the nodes that can be reached from the departure, and keep those that reach the end."""
    stages, schedule, windows = timing.stages, timing.schedule, timing.windows
    costing, lanes, removed = schedule.costing, len(stages[0].near), Counter[str]()
    barred, latest = _look_back(stages, schedule, windows)
    row, into = Row(np.array([lanes // 2]), np.array([windows.depart])), Arcs.none(costing.criteria)
    waiting = timing.waiting(0, np.full(lanes, np.inf))
    row, waits, _ = add_waits(costing, removed, row, stages[0].near, waiting, in_port=True)
    rows, within, across = [row], [waits], list[Arcs]()
    with ThreadPoolExecutor(_THREADS.get() or usual_threads()) as pool:
        for number, stage in enumerate(stages):
            batches = timing.prepare(number, row, barred[number] == "", into, waits)
            crossing = _Crossing(timing, stage, row, latest[number])
            found = list((pool.map if len(batches) > 1 else map)(crossing.cross, batches))
            here = sum((counts for _, counts in found), crossing.count_barred(barred[number]))
            removed.update(here)
            arcs = Arcs.join([each for each, _ in found])
            if not len(arcs.tail):
                raise crossing.no_route(f"{number + 1} of {len(stages)}", here, removed)
            heads = timing.heads(arcs.head)
            keys = distinct(heads)
            row = Row(keys // LANE, windows.depart + keys % LANE)
            waiting = timing.waiting(number + 1, latest[number])
            row, waits, moved = add_waits(costing, removed, row, stage.far, waiting)
            into = Arcs(arcs.tail, moved[np.searchsorted(keys, heads)], arcs.costs)
            rows.append(row)
            within.append(waits)
            across.append(into)
            if progress:
                progress(number + 1, len(stages))
    in_time: Bools = (row.time >= windows.arrival[0]) & (row.time <= windows.arrival[1])
    removed[ARRIVAL] += int((~in_time).sum())
    if not in_time.any():
        raise TooEarly(
            f"no route: at her slowest she arrives at {short_time(row.time.max())}, before "
            "the arrival window; open it sooner, or allow waiting with depart_by or heave_to_h",
            tally(costing, removed),
        )
    built, dead_ends = assemble(rows, within, across, in_time, costing.criteria)
    removed[DEAD_END] += dead_ends
    built.removed.update(tally(costing, removed))
    return built


def onward(row: Row, nodes: Ints, stage: Stage, usable: Ints) -> tuple[Ints, Ints]:
    """Each pair of one of some nodes and a usable leg that leaves its lane."""
    lanes = stage.from_lane[usable]
    first, last = (np.searchsorted(lanes, row.lane[nodes], side) for side in ("left", "right"))
    owner, place = expand(last - first)
    return nodes[owner], usable[first[owner] + place]


@dataclass(frozen=True, eq=False)
class _Crossing:
    """One stage, from a ``row``. ``latest`` is the last useful time in each lane beyond."""

    timing: Timing
    stage: Stage
    row: Row
    latest: Floats

    def cross(self, nodes: Ints) -> tuple[Arcs, Counter[str]]:
        """The arcs kept from some nodes, with the keys of their heads; and the removals."""
        schedule, stage = self.timing.schedule.for_batch(), self.stage
        (tail, leg, arrive), removed = self._useful(schedule, nodes)
        legs = stage.timed(leg, self.row.time[tail], arrive)
        tried = try_arcs(schedule.costing, *legs, any_speed=self.timing.any_speed)
        key = stage.to_lane[leg] * LANE + (arrive - self.timing.windows.depart).astype(np.int64)
        arcs = Arcs(tail[tried.kept].astype(np.int32), key[tried.kept], tried.costs)
        return arcs, removed + tried.removed

    def count_barred(self, barred: np.ndarray) -> Counter[str]:
        """A barred leg counts as the arcs that would have been tried on it."""
        nodes = np.bincount(self.row.lane, minlength=len(self.stage.near))
        arcs = nodes[self.stage.from_lane] * self.timing.arcs_a_leg(self.stage)
        causes = np.unique(barred[barred != ""]).tolist()
        return Counter({cause: int(arcs[barred == cause].sum()) for cause in causes})

    def no_route(self, which: str, here: Counter[str], overall: Counter[str]) -> NoRouteError:
        """The error for a stage that no arc crosses, explained from a sample of its arcs."""
        stage, times, schedule = self.stage, self.row.time, self.timing.schedule
        nodes = np.arange(0, len(times), len(times) // 200 + 1)
        tail, leg, arrive = self._useful(schedule, nodes)[0]
        some = slice(None, None, len(leg) // _ARCS_TO_EXPLAIN + 1)
        tried = stage.timed(leg[some], times[tail[some]], arrive[some])
        start, end = (Position(*row[len(row) // 2]) for row in (stage.near, stage.far))
        where = f"on stage {which} ({start} to {end})"
        return closed_way(schedule.costing, where, tried, here, overall)

    def _useful(self, schedule: Schedule, nodes: Ints) -> tuple[Candidates, Counter[str]]:
        """The candidates that she can sail and that are not too late; and the others by cause."""
        tail, leg, arrive = found = self.timing.candidates(schedule, nodes)
        able = np.isfinite(arrive)
        useful = able & (arrive <= self.latest[self.stage.to_lane[leg]])
        if useful.all():
            return found, Counter()
        unable, late = np.count_nonzero(~able), np.count_nonzero(able & ~useful)
        removed = Counter({schedule.costing.vessel.drive.too_fast: unable, ARRIVAL: late})
        return Candidates(tail[useful], leg[useful], arrive[useful]), removed


def _look_back(
    stages: Sequence[Stage], schedule: Schedule, windows: Windows
) -> tuple[list[np.ndarray], list[Floats]]:
    """By stage: the cause, if any, that closes each leg for good; each far lane's latest time."""
    costing, lanes = schedule.costing, len(stages[0].near)
    barred, latests = [], []
    leads_on, latest = np.ones(lanes, dtype=bool), np.full(lanes, windows.arrival[1])
    for stage in reversed(stages):
        closed = {LAND: ~stage.at_sea}
        for cause, lines in entered(costing.obstacles, stage.lines.start, stage.lines.end).items():
            closed[cause] = np.logical_or.reduceat(lines, stage.first_piece)
        lat, lon = stage.far[stage.to_lane].T.copy()
        inland = costing.waterways.confines(stage.far, stage.far)[stage.to_lane]
        sea = costing.weather.sample(np.full(len(lat), windows.depart), lat, lon, None, inland)
        closed[NO_WEATHER] = ~sea.known
        closed[DEAD_END] = ~leads_on[stage.to_lane]
        barred.append(np.select(list(closed.values()), list(closed), ""))
        latests.append(latest)
        # A stage with no open leg is left for the way forward to find, and to explain.
        open_ = barred[-1] == "" if np.any(barred[-1] == "") else np.ones(len(lat), dtype=bool)
        leads_on = np.isin(np.arange(lanes), stage.from_lane[open_])
        leave = latest[stage.to_lane] - stage.seconds(schedule.fastest_kn)
        latest = np.full(lanes, -np.inf)
        np.maximum.at(latest, stage.from_lane[open_], leave[open_])
    return barred[::-1], latests[::-1]
