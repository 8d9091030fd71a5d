"""The isochrone method for the least time, pruned by sub-channels as Hagiwara's is by sectors."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.costing.compliance import in_obstacles, in_open_water
from seaweigh.errors import InputError, NoRouteError, checked_number
from seaweigh.geo.geodesy import (
    along_nmi,
    course_deg,
    densify,
    distance_nmi,
    travel,
    unit_vectors,
)
from seaweigh.geo.land import DECIMALS
from seaweigh.geo.times import HOUR
from seaweigh.heuristics.baselines import lone_front, steady_load, timed_track
from seaweigh.heuristics.methods import checked_count
from seaweigh.heuristics.open_sea import OpenSea, base_route_chain
from seaweigh.lattice.size import size_for
from seaweigh.models.pareto.front import Front
from seaweigh.planning.scenario import Scenario

_SPEED_ITERATIONS = 3
# A point of the base route is steered for from within so many steps at top speed.
_STEERING_STEPS = 2.5


def isochrone(
    scenario: Scenario,
    criteria: Sequence[str],
    step_h: float | None = None,
    headings: int = 25,
    sector_deg: float = 60.0,
    channels: int = 61,
    engine_kn: float | None = None,
) -> Front:
    """From each point of an isochrone, sail for ``step_h`` on each of some ``headings``.

    They lie within ``sector_deg`` of the base route's direction. Of the points reached, the
    furthest ahead in each of the ``channels`` across the lattice's width makes the next isochrone.
    By default a step is the time of one stage at top speed.
    """
    sea = OpenSea.of(scenario, criteria)
    base_route = np.vstack([sea.ports[:1], *(s.lines.end[base_route_chain(s)] for s in sea.stages)])
    nmi, drive = along_nmi(base_route)[-1], sea.voyage.vessel.drive
    step_h = nmi / len(sea.stages) / drive.top_kn if step_h is None else step_h
    count = checked_count("headings", headings, 2)
    if checked_number("sector_deg", sector_deg) > 180:
        raise InputError(f"sector_deg is {sector_deg}; give a number up to 180")
    search = _Search(
        sea,
        steady_load(sea, engine_kn),
        checked_number("step_h", step_h, 1 / 60, above=False) * HOUR,
        np.linspace(-sector_deg, sector_deg, count),
        checked_count("channels", channels),
        size_for(sea.voyage.lattice, nmi, drive).width_nmi,
    )
    # Each via point begins the isochrones afresh.
    stops, node = [0], 0
    for port in sea.ports[1:-1]:
        ahead = distance_nmi(base_route[stops[-1] + 1 :], port)
        stops.append(stops[-1] + 1 + int(np.argmax(ahead < ahead.min() + 1e-3)))
    for first, last in pairwise([*stops, len(base_route) - 1]):
        node = search.cross(node, base_route[first : last + 1])
    way = [node]
    while way[-1]:
        way.append(search.parent[way[-1]])
    track = timed_track(search.point[way[::-1]], search.time[way[::-1]])
    return lone_front(sea, track, criteria, "isochrone")


class _Search:
    """A tree of the points reached, each with its time and the point before."""

    def __init__(
        self, sea: OpenSea, load: float, step_s: float, fan: Floats, channels: int, width: float
    ) -> None:
        self.sea, self.load, self.step_s, self.fan = sea, load, step_s, fan
        self.channels, self.width_nmi = channels, width
        self.knots = sea.voyage.vessel.drive.top_kn * load
        self.point: Floats = sea.ports[:1]
        self.time: Floats = np.array([sea.windows.depart])
        self.parent: Ints = np.zeros(1, dtype=np.int64)

    def cross(self, start: int, base_route: Floats) -> int:
        """The earliest node at the end of a stretch of the base route.

        Isochrones die in a strait that is narrower than their steps. So they also steer for the
        base route's own points, follow it from there, and spread out again from those.
        """
        guide, marks = _Guide(base_route), along_nmi(base_route)
        # The earliest node at each point of the base route, or −1 while there is none.
        at_mark = np.array([start, *[-1] * (len(base_route) - 1)])
        followed: Ints = np.empty(0, dtype=at_mark.dtype)
        line: Ints = np.empty(0, dtype=at_mark.dtype)  # the nodes of the present isochrone
        now = self.time[start]
        # Confined water is joined only at its edge, and so before the wait for a canal.
        confined = self.sea.costing.waterways.confines(base_route, base_route)
        joins = ~(confined & np.append(False, confined[:-1]))
        longest_s = self.sea.legs(base_route[:-1], base_route[1:]).seconds(
            self.sea.schedule.crawl_kn
        )
        while True:
            then, now = now, now + self.step_s
            ahead = marks - guide.place(self.point[line])[0][:, None]
            near = (ahead > 0) & (ahead < _STEERING_STEPS * self.knots * self.step_s / HOUR)
            next_mark = (ahead <= 0).sum(axis=1).clip(max=len(base_route) - 1)
            near[np.arange(len(line)), next_mark] = True
            tail, mark = np.nonzero(near & joins)
            clear = in_open_water(
                self.sea.costing, self.point[line[tail]], base_route[mark], base_route
            )
            self._steer_for(at_mark, line[tail[clear]], mark[clear], base_route)
            for k in range(len(base_route) - 1):
                if at_mark[k] >= 0 and self.time[at_mark[k]] < now and at_mark[k] not in followed:
                    followed = np.append(followed, at_mark[k])
                    if not in_obstacles(self.sea.costing, base_route[[k]], base_route[[k + 1]])[0]:
                        self._steer_for(at_mark, at_mark[[k]], np.array([k + 1]), base_route)
            times = np.where(at_mark >= 0, self.time[at_mark], np.inf)
            if times[-1] <= now:
                return int(at_mark[-1])
            fresh = at_mark[(times >= then - 0.1 * self.step_s) & (times < now - 0.1 * self.step_s)]
            line = self._spread(np.append(line, fresh), now, guide)
            overdue = now - self.time[start] > longest_s.sum()
            marks_pending = (times[at_mark >= 0] >= now - 0.1 * self.step_s).any()
            if overdue or not (len(line) or marks_pending):
                if at_mark[-1] >= 0:
                    return int(at_mark[-1])
                hours = (now - self.time[0]) / HOUR
                raise NoRouteError(
                    f"no route found: the isochrones end after {hours:.0f} h; "
                    "try another engine_kn, a shorter step_h, or an exact method"
                )

    def _steer_for(self, at_mark: Ints, tail: Ints, mark: Ints, base_route: Floats) -> None:
        arrive = self._sail(tail, base_route[mark])
        for k in np.unique(mark[np.isfinite(arrive)]):
            best = np.argmin(np.where(mark == k, arrive, np.inf))
            if at_mark[k] < 0 or arrive[best] < self.time[at_mark[k]]:
                at_mark[k] = self._add(tail[[best]], base_route[[k]], arrive[[best]])[0]

    def _spread(self, nodes: Ints, until: float, guide: _Guide) -> Ints:
        """The next isochrone."""
        tail, sea = np.repeat(nodes, len(self.fan)), self.sea
        if not len(tail):
            return tail
        course = (guide.place(self.point[nodes])[2][:, None] + self.fan).ravel()
        start, depart = self.point[tail], self.time[tail]
        hours, each = (until - depart) / HOUR, np.arange(len(tail))
        knots = np.full(len(tail), self.knots)
        for _ in range(_SPEED_ITERATIONS):
            stage = sea.legs(start, travel(start, course, knots * hours))
            loads = sea.loads(stage, each, depart, np.full_like(depart, until))
            met = np.nan_to_num(loads, nan=self.load)
            knots *= self.load / np.maximum(met, 1e-9)
            knots = knots.clip(sea.schedule.crawl_kn, sea.schedule.fastest_kn)
        end = travel(start, course, knots * hours).round(DECIMALS)
        progress, offset, _ = guide.place(end)
        channel = np.floor((offset / self.width_nmi + 0.5) * self.channels)
        inside: Bools = (channel >= 0) & (channel < self.channels) & (progress < guide.nmi)
        inside[inside] = in_open_water(sea.costing, start[inside], end[inside], sea.base_route)
        arrive = np.full(len(tail), np.inf)
        arrive[inside] = self._sail(tail[inside], end[inside])
        # What the fit leaves of a point's lateness counts against it.
        good = np.flatnonzero(np.isfinite(arrive))
        lead = progress[good] - self.knots * (arrive[good] - until) / HOUR
        order = good[np.argsort(-lead, kind="stable")]
        order = order[arrive[order] < until + 0.5 * self.step_s]
        best = order[np.unique(channel[order], return_index=True)[1]]
        return self._add(tail[best], end[best], arrive[best])

    def _sail(self, tail: Ints, end: Floats) -> Floats:
        """Arrivals; infinite where a limit is broken."""
        if not len(tail):
            return np.empty(0)
        stage, each = self.sea.legs(self.point[tail], end), np.arange(len(tail))
        arrive = self.sea.arrivals(stage, each, self.time[tail], self.load)
        broken = np.isnan(self.sea.costs(stage, each, self.time[tail], arrive)[:, 0])
        return np.where(broken, np.inf, arrive)

    def _add(self, parent: Ints, point: Floats, time: Floats) -> Ints:
        new = len(self.time) + np.arange(len(time))
        self.point, self.time = np.vstack([self.point, point]), np.append(self.time, time)
        self.parent = np.append(self.parent, parent)
        return new


class _Guide:
    """Places points by the nearest one on the base route."""

    def __init__(self, base_route: Floats) -> None:
        self.nmi = float(along_nmi(base_route)[-1])
        dense = densify(base_route, self.nmi / 1000)
        self._points, self._along = dense[:-1], along_nmi(dense)
        self._course = course_deg(dense[:-1], dense[1:])
        self._tree = KDTree(unit_vectors(self._points))

    def place(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Miles along the base route, miles to starboard of it, and its course there."""
        at = self._tree.query(unit_vectors(points))[1]
        away = distance_nmi(self._points[at], points)
        angle = np.radians(course_deg(self._points[at], points) - self._course[at])
        # Off a corner, or the end, being further out is no progress.
        along = np.minimum(self._along[at] + away * np.cos(angle), self._along[at + 1])
        return along, np.copysign(away, np.sin(angle)), self._course[at]
