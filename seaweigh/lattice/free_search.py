"""The search for any route at all, free to take any heading and any side of the land.

It spreads over a roadmap from the departure. A *label* is a point reached at an exact time, and
each point keeps its earliest in each of a few spans of time, since a limit may shut the way to an
early vessel and let a later one through.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, expand
from seaweigh.costing.compliance import in_obstacles
from seaweigh.costing.legs import Legs
from seaweigh.costing.voyage import Windows
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.times import HOUR
from seaweigh.lattice.alternatives import usable_points
from seaweigh.lattice.arcs import try_arcs
from seaweigh.lattice.guide import Guide
from seaweigh.lattice.schedule import Schedule
from seaweigh.lattice.stage import Stage
from seaweigh.lattice.ways import Layout, Planner
from seaweigh.sea.lines import open_nmi
from seaweigh.sea.roadmap import Roadmap

# The longest route that is looked for, over the shortest way: on a fine roadmap, then a wide one.
STRETCHES = (1.6, 4.0)
# The spans of time that pass while she sails the shortest way at top speed.
_SPANS = 6
_DEPARTURES = 8


@dataclass(frozen=True, eq=False)
class _Labels:
    """Points reached: where, when, from which earlier label, and after how long hove to."""

    node: Ints
    time: Floats
    parent: Ints
    hove_to: Floats

    def take(self, some: Ints | Bools) -> _Labels:
        return _Labels(self.node[some], self.time[some], self.parent[some], self.hove_to[some])

    @classmethod
    def join(cls, parts: Sequence[_Labels]) -> _Labels:
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


def search_freely(planner: Planner, layouts: Sequence[Layout], windows: Windows) -> Guide | None:
    """A route that keeps every limit and the latest arrival, if the search finds one."""
    for stretch in STRETCHES:
        if guide := _search(planner, layouts, windows, stretch):
            return guide
    return None


def _search(
    planner: Planner, layouts: Sequence[Layout], windows: Windows, stretch: float
) -> Guide | None:
    """From each of the voyage's points to the next, setting out at every time that reached it."""
    last = max(windows.depart, windows.depart_by)
    times: Floats = np.unique(np.linspace(windows.depart, last, _DEPARTURES).round())
    count = len(times)
    found = _Labels(np.zeros(count, dtype=int), times, np.full(count, -1), np.zeros(count))
    places, leaving = np.tile(planner.points[0], (count, 1)), np.arange(count)
    for part in range(len(planner.points) - 1):
        search = _Search.of(planner, layouts, windows, part, stretch)
        first = len(found.time)
        found = search.spread(found, leaving, stop=part == len(planner.points) - 2)
        places = np.vstack([places, search.roadmap.points[found.node[first:]]])
        leaving = first + np.flatnonzero(found.node[first:] == 1)
        if not len(leaving):
            return None
    path = [int(leaving[np.argmin(found.time[leaving])])]
    while found.parent[path[-1]] >= 0:
        path.append(int(found.parent[path[-1]]))
    path.reverse()
    # A wait is one point, with a time to reach it and a later time to leave.
    moves = np.append(True, np.diff(found.hove_to[path]) == 0)
    points, times = places[path][moves], found.time[path]
    arrive, leave = times[moves], times[np.append(moves[1:], True)]
    arrive[0] = windows.depart
    in_open = open_nmi(planner.costing.lines(points[:-1], points[1:])) > 0
    rows = np.flatnonzero(np.append(True, in_open[:-1] | in_open[1:]))
    return Guide(points, arrive, leave, np.append(rows, len(points) - 1), layouts[0].way.vias)


@dataclass(frozen=True, eq=False)
class _Search:
    """A roadmap between two of a voyage's points, as one stage whose lanes are all its points.

    ``seconds`` is the least time from each point to the end, and a passage may take ``allowed_s``.
    From ``settled`` on, neither the weather nor any zone changes.
    """

    roadmap: Roadmap
    stage: Stage
    schedule: Schedule
    seconds: Floats
    allowed_s: float
    arrive_by: float
    span: float
    settled: float
    heave_to_s: float

    @classmethod
    def of(
        cls,
        planner: Planner,
        layouts: Sequence[Layout],
        windows: Windows,
        part: int,
        stretch: float,
    ) -> _Search:
        costing, schedule = planner.costing, layouts[0].schedule
        chains = []
        for layout in layouts:
            first, last = list(pairwise(layout.base_route.stops))[part]
            chains.append(costing.waterways.with_waits(layout.base_route.corners[first : last + 1]))
        nmi = float(along_nmi(chains[0])[-1])
        allowed = usable_points(planner, chains)

        def usable(points: Floats) -> Bools:
            sea = costing.weather.sample(np.full(len(points), windows.depart), *points.T.copy())
            return allowed(points) & sea.known

        roadmap = Roadmap.round(chains, stretch * nmi, usable, costing.waterways)
        lines = costing.lines(roadmap.points[roadmap.tail], roadmap.points[roadmap.head])
        open_ = roadmap.known | (open_nmi(lines) > 0)  # no other line keeps to a channel
        open_ &= ~in_obstacles(costing, lines.start, lines.end)
        points, ones = roadmap.points, np.ones(len(open_), dtype=np.int64)
        stage = Stage(points, points, roadmap.tail, roadmap.head, 0, open_, ones, lines, 1.0 * ones)
        fields = {**costing.weather.fields, **costing.weather.ice}
        changes = [field.times[-1] for field in fields.values()]
        changes += [
            t for zone in costing.zones for t in (zone.opens, zone.closes) if np.isfinite(t)
        ]
        heave_to_s = planner.voyage.heave_to_h * HOUR
        set_s = sum(float(each.least_s[each.main]) for each in layouts[0].way.stages)
        arrive_by = windows.arrival[1]
        if planner.voyage.past_forecast == "relax":
            # A storm fades after the forecast only for want of news, so she may not loiter for
            # that.
            slow_s = layouts[0].base_route.nmi / schedule.slowest_kn * HOUR + heave_to_s + set_s
            slow = max(windows.depart, windows.depart_by) + slow_s
            arrive_by = min(arrive_by, max(costing.weather.storms_end(), slow))
        return cls(
            roadmap,
            stage,
            schedule,
            seconds=roadmap.tree(to_end=True)[0] / schedule.fastest_kn * HOUR,
            allowed_s=stretch * nmi / schedule.slowest_kn * HOUR + heave_to_s + set_s,
            arrive_by=arrive_by,
            span=nmi / costing.vessel.drive.top_kn * HOUR / _SPANS,
            settled=np.inf if costing.custom else max(changes, default=-np.inf),
            heave_to_s=heave_to_s,
        )

    def spread(self, found: _Labels, leaving: Ints, stop: bool) -> _Labels:
        """``found``, and the labels that follow from some; with ``stop``, until one arrives."""
        begin = found.time[leaving].min()
        until = min(self.arrive_by, found.time[leaving].max() + self.allowed_s)
        if until < begin:
            return found

        def span_of(time: Floats) -> Ints:
            since = np.minimum(time, self.settled).clip(begin) - begin
            return np.asarray(since // self.span, dtype=np.int64)

        spans = int(span_of(np.array([until]))[0]) + 1
        reached = np.zeros((len(self.roadmap.points), spans), dtype=bool)
        parts, count = [found], len(found.time)
        front, numbers = found.take(leaving), leaving
        front = _Labels(np.zeros_like(front.node), front.time, front.parent, front.hove_to)
        while len(numbers):
            new = _Labels.join([self._sail(front, numbers), self._wait(front, numbers)])
            new = new.take(new.time + self.seconds[new.node] <= until)
            new = new.take(~reached[new.node, span_of(new.time)])
            new = new.take(np.argsort(new.time, kind="stable"))
            _, earliest = np.unique(new.node * spans + span_of(new.time), return_index=True)
            new = new.take(earliest)
            reached[new.node, span_of(new.time)] = True
            parts.append(new)
            arrived = new.node == 1
            if stop and arrived.any():
                break
            front, numbers = new.take(~arrived), count + np.flatnonzero(~arrived)
            count += len(new.time)
        return _Labels.join(parts)

    def _sail(self, front: _Labels, numbers: Ints) -> _Labels:
        """Along each line from some labels: at her best, and at two slower speeds if she can."""
        stage, costing = self.stage, self.schedule.costing
        first, last = (np.searchsorted(stage.from_lane, front.node, s) for s in ("left", "right"))
        owner, place = expand(last - first)
        leg = first[owner] + place
        owner, leg = owner[stage.at_sea[leg]], leg[stage.at_sea[leg]]
        seconds, drive = self.schedule.quickest(stage, leg, front.time[owner]), costing.vessel.drive
        able = np.isfinite(seconds)
        owner, leg, seconds = owner[able], leg[able], seconds[able]
        if not drive.fixed:
            slower = np.where(
                stage.open_nmi[leg, None] > 0, drive.least ** -np.array([0, 0.5, 0.95]), 1
            )
            owner, leg = np.repeat(owner, 3), np.repeat(leg, 3)
            seconds = np.ceil(seconds[:, None] * slower).ravel()
        leave = front.time[owner]
        labels = _Labels(stage.to_lane[leg], leave + seconds, numbers[owner], front.hove_to[owner])
        return labels.take(try_arcs(costing, *stage.timed(leg, leave, labels.time)).kept)

    def _wait(self, front: _Labels, numbers: Ints) -> _Labels:
        """Hove to for a span of time, or for as much of it as is left to her."""
        costing = self.schedule.costing
        seconds = np.minimum(self.span, self.heave_to_s - front.hove_to) // 1
        later = _Labels(front.node, front.time + seconds, numbers, front.hove_to + seconds)
        may = np.flatnonzero(
            (seconds > 0) & (front.node >= len(self.roadmap.points) - self.roadmap.scattered)
        )
        if not len(may):
            return later.take(may)
        points, each = self.roadmap.points[front.node[may]], np.arange(len(may))
        legs = Legs(costing.lines(points, points), each, front.time[may], later.time[may])
        return later.take(may[try_arcs(costing, legs, each, waiting=True).kept])
