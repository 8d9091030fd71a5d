"""The one test of limits.

``broken_limits`` holds legs against all that depends on when she sails them: the engine's range,
forbidden zones, and the weather and her motions, in a single forecast or an ensemble. A
``Standard`` says how closely: an arc is ``Planned``, and a track or a dense log is ``Logged``.
What is the same at all times is in ``in_open_water`` and ``shape_limits``.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, group_starts
from seaweigh.costing.costing import FIELDS, ROUNDING, Costing, Worst
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.costing.turns import (
    CHORDS,
    angle_deg,
    courses_deg,
    cuts_inside,
    turn_chords,
    turning_radii,
)
from seaweigh.criteria import Constraint
from seaweigh.geo.land import LEAST_MARGIN, stays_at_sea
from seaweigh.geo.times import HOUR
from seaweigh.sea.causes import ENGINE_MIN, LIMIT_PROBABILITY, NO_WEATHER, TURNING_RADIUS
from seaweigh.sea.frozen import Frozen
from seaweigh.sea.hazards import StandOff
from seaweigh.sea.lines import confined
from seaweigh.sea.obstacles import Barred, Shoals, entered

# Rounded times and positions make a track's speed wrong by about this fraction.
LOAD_TOLERANCE = 0.01
_SHORT_PIECE_S = 600
# The first leg of the only run.
ONE_RUN: Ints = np.zeros(1, dtype=np.int64)

Flags = Iterator[tuple[str, Bools]]
# Is shown some runs as one member of an ensemble has them: their numbers, and where each begins.
InMember = Callable[[Sailed, Ints, Ints], None]


@dataclass(frozen=True)
class Standard(ABC):
    """How some ``limits`` are tested. Unless it is ``thorough``, a run fails for one cause only."""

    limits: Sequence[Constraint]
    thorough: ClassVar[bool] = False

    @abstractmethod
    def beyond_drive(self, sailed: Sailed, first: Ints) -> Flags:
        """By cause, the legs that she cannot sail in their time."""

    @abstractmethod
    def beyond_limits(self, sailed: Sailed, first: Ints, open_: Callable[[], Bools]) -> Flags:
        """By limit, the legs that break it in one weather. Only the ``open_`` ones matter."""


@dataclass(frozen=True)
class Planned(Standard):
    """For arcs: nothing is forgiven, and a limit on the weather is proved at every point.

    An arc that is ``waiting`` may go under the engine's minimum. With ``any_speed``, the engine's
    range does not apply at all.
    """

    waiting: bool = False
    any_speed: bool = False

    def beyond_drive(self, sailed: Sailed, first: Ints) -> Flags:
        """See ``Standard``."""
        drive, rounding = sailed.costing.vessel.drive, load_rounding(sailed.given, first)
        yield NO_WEATHER, sailed.anywhere(~sailed.sea.known)
        if not self.any_speed:
            yield drive.too_fast, sailed.load - rounding > 1
        if not (self.waiting or self.any_speed):
            yield ENGINE_MIN, sailed.load + rounding < drive.least

    def beyond_limits(self, sailed: Sailed, first: Ints, open_: Callable[[], Bools]) -> Flags:
        """See ``Standard``."""
        if len(first) == len(sailed.legs) and not sailed.costing.custom:
            sailed.flatten_sea(~open_())
        for limit in self.limits:
            slack = ROUNDING * limit.bound if limit.name in FIELDS else 0
            yield limit.name, sailed.anywhere(sailed.excess(limit) > slack)
        for limit in (limit for limit in self.limits if limit.name in FIELDS):
            unsure = open_()
            legs = sailed.legs.take(np.flatnonzero(unsure))
            unsure[unsure] = sailed.costing.may_break(legs, limit)
            yield limit.name, unsure


@dataclass(frozen=True)
class Logged(Standard):
    """For tracks, whose times are rounded. Each limit is judged by the worst value that is found.

    Her best applies to the legs that are ``not_too_fast``, and her least to ``not_too_slow``.
    """

    not_too_fast: Bools | bool = False
    not_too_slow: Bools | bool = False
    thorough: ClassVar[bool] = True

    def beyond_drive(self, sailed: Sailed, first: Ints) -> Flags:
        """See ``Standard``."""
        drive, tolerance = sailed.costing.vessel.drive, LOAD_TOLERANCE + 2 / (sailed.hours * HOUR)
        if np.any(self.not_too_fast):
            yield drive.too_fast, (sailed.load - 1 > tolerance) & self.not_too_fast
        if np.any(self.not_too_slow):
            yield ENGINE_MIN, (drive.least - sailed.load > tolerance) & self.not_too_slow

    def beyond_limits(self, sailed: Sailed, first: Ints, open_: Callable[[], Bools]) -> Flags:
        """See ``Standard``."""
        for limit in self.limits:
            yield limit.name, limit.excess(sailed.worst(limit).value) > 0


class Outcome:
    """Runs of legs that begin at ``first``: those ``broken`` by each cause, and those ``kept``.

    In an ensemble, ``share`` has the share of the members in which each breaks any limit.
    """

    def __init__(self, first: Ints, legs: int, thorough: bool) -> None:
        self.first, self._legs, self._thorough = first, legs, thorough
        self.broken: dict[str, Bools] = {}
        self.kept = np.ones(len(first), dtype=bool)
        self.share: Floats | None = None

    def open_legs(self) -> Bools:
        """The legs that are still worth testing."""
        if self._thorough:
            return np.ones(self._legs, dtype=bool)
        if len(self.first) == self._legs:
            return self.kept.copy()
        return np.repeat(self.kept, np.diff(self.first, append=self._legs))

    def add(self, flags: Iterable[tuple[str, Bools]]) -> None:
        """Take in the legs that fail for some causes."""
        for cause, legs in flags:
            single = len(self.first) == self._legs
            self.fail(cause, legs if single else np.logical_or.reduceat(legs, self.first))

    def fail(self, cause: str, runs: Bools) -> None:
        """Take in the runs that fail for one cause."""
        runs = runs if self._thorough else runs & self.kept
        self.broken[cause] = self.broken.get(cause, False) | runs
        self.kept &= ~runs


def broken_limits(
    sailed: Sailed, standard: Standard, first: Ints | None = None, in_member: InMember | None = None
) -> Outcome:
    """Test runs of legs that begin at ``first``; by default, each leg alone."""
    first = np.arange(len(sailed.legs)) if first is None else first
    tested = Outcome(first, len(sailed.legs), standard.thorough)
    tested.add(standard.beyond_drive(sailed, first))
    forbidden = (zone for zone in sailed.legs.lines.spans if not zone.charge)
    tested.add((zone.name, sailed.legs.share_inside(zone) > 0) for zone in forbidden)
    if not sailed.costing.members:
        tested.add(standard.beyond_limits(sailed, first, tested.open_legs))
    elif standard.thorough or tested.kept.any():
        _in_members(sailed, standard, tested, in_member)
    return tested


def _in_members(
    sailed: Sailed, standard: Standard, tested: Outcome, in_member: InMember | None
) -> None:
    """A run fails if it breaks some limit in more members than are tolerated.

    If it may have one cause only, that is the limit which it breaks in the most.
    """
    costing, sizes = sailed.costing, np.diff(tested.first, append=len(sailed.legs))
    runs = np.flatnonzero(tested.kept | standard.thorough)
    legs, first = sailed.given.take(np.flatnonzero(tested.open_legs())), group_starts(sizes[runs])
    names = [limit.name for limit in standard.limits]
    counts, by_limit = np.zeros(len(sizes), int), np.zeros((len(names), len(sizes)), int)
    # A track's legs are few, and their worst values are wanted too. Of arcs, one member's are held.
    members = sailed.members if standard.thorough else (Sailed(m, legs) for m in costing.members)
    for member in members if names or in_member else ():
        own = Outcome(first, len(legs), thorough=False)
        every = Outcome(first, len(legs), thorough=True)
        for flags in standard.beyond_limits(member, first, own.open_legs):
            own.add([flags])
            every.add([flags])
        counts[runs] += ~own.kept
        for name, count in zip(names, by_limit, strict=True):
            count[runs] += every.broken[name]
        if in_member:
            in_member(member, runs, first)
    tested.share, too_many = counts / len(costing.members), counts > costing.tolerated
    for at, name in enumerate(names):
        if standard.thorough:
            tested.fail(name, by_limit[at] > costing.tolerated)
        else:
            tested.fail(name, too_many & (by_limit.argmax(axis=0) == at))
    tested.fail(LIMIT_PROBABILITY, too_many)


def in_open_water(costing: Costing, start: Floats, end: Floats, guide: Floats) -> Bools:
    """The great circles that a plan may take: clear of land, confined water and every obstacle.

    They have sea room, or as much as a chain of points, the ``guide``, has beside them.
    """
    open_ = stays_at_sea(start, end, LEAST_MARGIN, any_line=True)
    open_ &= ~costing.waterways.confines(start, end)
    open_[open_] = costing.waterways.have_room(start[open_], end[open_], guide)
    if open_.any():
        open_[open_] = ~in_obstacles(costing, start[open_], end[open_])
    return open_


def in_obstacles(costing: Costing, start: Floats, end: Floats) -> Bools:
    """The great circles that enter any obstacle."""
    none = np.zeros(len(start), dtype=bool)
    return np.asarray(np.any([none, *entered(costing.obstacles, start, end).values()], axis=0))


class Clearances(NamedTuple):
    """On each leg, the ``least`` of something that must not fall under a ``bound``."""

    cause: str
    bound: float
    least: Worst

    @property
    def broken(self) -> Bools:
        """The legs on which it does."""
        return self.least.value < self.bound


def shape_limits(sailed: Sailed) -> Iterator[Clearances]:
    """A track's clearances from obstacles that have a size, and the radius of its turns."""
    legs, lines = sailed.legs, sailed.legs.lines
    turns, chords = _turns(sailed)
    for obstacle in sailed.costing.obstacles:
        if not isinstance(obstacle, Barred | Frozen):
            values, ways = obstacle.worst(lines.start, lines.end)
            fractions = np.array([legs.time_share(*each) for each in enumerate(ways)])
            if isinstance(obstacle, StandOff | Shoals) and len(turns):
                cut = obstacle.worst(*chords)[0].reshape(-1, CHORDS).min(axis=1)
                fractions[turns] = np.where(cut < values[turns], 0, fractions[turns])
                values[turns] = np.minimum(values[turns], cut)
            # A fairway is dredged and leads inshore, but a mine in it is still a mine.
            if legs.confined is not None and not isinstance(obstacle, StandOff):
                values = np.where(legs.confined, np.inf, values)
            yield Clearances(obstacle.key, obstacle.least, Worst(values, fractions))
    if radius := sailed.costing.turning_radius_nmi:
        radii = turning_radii(lines, sailed.under_way, ONE_RUN)
        yield Clearances(TURNING_RADIUS, radius, Worst(*radii))


def _turns(sailed: Sailed) -> tuple[Ints, tuple[Floats, Floats]]:
    """The legs that she turns onto in open water at her turning radius, and the turns' chords."""
    lines, radius = sailed.legs.lines, sailed.costing.turning_radius_nmi
    moving = np.flatnonzero(sailed.under_way)
    if not radius:
        return moving[:0], (lines.start[:0], lines.end[:0])
    out, into = courses_deg(lines)
    before, after, tight = moving[:-1], moving[1:], confined(lines)
    some = cuts_inside(angle_deg(into[before], out[after]), radius) & ~tight[before] & ~tight[after]
    before, after = before[some], after[some]
    return after, turn_chords(lines.start[after], into[before], out[after], radius)


def turns_in_obstacles(
    costing: Costing, corners: Floats, into_deg: Floats, out_deg: Floats
) -> Bools:
    """The turns that, at her turning radius, cut into a stand-off or a shoal."""
    radius, found = costing.turning_radius_nmi or 0.0, np.zeros(len(corners), dtype=bool)
    obstacles = [each for each in costing.obstacles if isinstance(each, StandOff | Shoals)]
    some = cuts_inside(angle_deg(into_deg, out_deg), radius)
    if obstacles and some.any():
        chords = turn_chords(corners[some], into_deg[some], out_deg[some], radius)
        inside = np.any([*entered(obstacles, *chords).values()], axis=0)
        found[some] = inside.reshape(-1, CHORDS).any(axis=1)
    return found


def load_rounding(legs: Legs, first: Ints) -> Floats | float:
    """The error in the load, from rounding to whole seconds, on a bent leg's short pieces."""
    if len(first) == len(legs):
        return 0.0
    seconds, pieces = legs.arrive - legs.depart, np.diff(first, append=len(legs))
    return np.where((np.repeat(pieces, pieces) > 1) & (seconds < _SHORT_PIECE_S), 2 / seconds, 0)
