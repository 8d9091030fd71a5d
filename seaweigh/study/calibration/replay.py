"""A voyage planned again by generated masters, sailed, and logged as its track was."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seaweigh.arrays import Floats, Ints, expand
from seaweigh.costing.logs import LOAD, Logs, positions_at, with_load
from seaweigh.costing.voyage import Voyage, Windows
from seaweigh.criteria import DISTANCE, Criterion
from seaweigh.errors import NoRouteError
from seaweigh.geo.geodesy import along_nmi, distance_nmi, points_along
from seaweigh.geo.times import HOUR
from seaweigh.lattice.assembly import Expansion
from seaweigh.lattice.expansion import expand_in_time, threads
from seaweigh.lattice.layout import base_route_along, lay_out, open_water_nmi
from seaweigh.lattice.schedule import Schedule
from seaweigh.lattice.size import Size
from seaweigh.lattice.slots import Slots
from seaweigh.lattice.stage import Way
from seaweigh.lattice.turning import with_turns
from seaweigh.network.network import Network
from seaweigh.study.calibration.kernels import misjudged_paths
from seaweigh.tracks.track import Track
from seaweigh.vessel.base import COURSE_CHANGE, Vessel

# Stages, lanes, fan and slots. With no speed to choose, the arcs go on waypoints and on time.
_FREE, _STEADY, _SAILING = (8, 15, 2, 7), (9, 23, 3, 40), (9, 31, 9, 20)
# Speeds are tried down to this share of the track's mean.
_SLOWEST = 0.7
_MOST_ARCS = 10**8


@dataclass(frozen=True, eq=False)
class Replay:
    """A small network along the way that a track took. Its last column of costs is the load."""

    criteria: Sequence[Criterion]
    way: Way
    arcs: Expansion

    @classmethod
    def of(
        cls,
        voyage: Voyage,
        ways: Sequence[Way],
        track: Track,
        names: Sequence[str],
        vessel: Vessel | None = None,
    ) -> Replay | None:
        """With the criteria in ``names`` first; None if it has no route.

        ``vessel`` is the voyage's own, held at one setting.
        """
        costing, depart = with_load(voyage.costing, names), voyage.windows.depart
        windows = Windows(depart, arrival=voyage.windows.arrival)
        if vessel:
            costing, windows = with_load(replace(costing, vessel=vessel), names), Windows(depart)
        drive = costing.vessel.drive
        stages, lanes, fan, slots = (
            _SAILING if drive.under_sail else _STEADY if drive.fixed else _FREE
        )

        own = min(ways, key=lambda way: _apart_nmi(np.vstack(way.chains), track.points))
        base_route = base_route_along(np.vstack(own.chains), own.vias, costing.waterways.mask)
        row = own.stages[0].far
        size = Size(stages, lanes, float(distance_nmi(row[0], row[-1])[0]), fan, slots)
        way = lay_out(base_route, size, costing)
        slowest_kn = _SLOWEST * along_nmi(track.points)[-1] / np.ptp(track.seconds) * HOUR
        schedule = Schedule.of(costing, open_water_nmi(base_route, costing), size, slowest_kn)
        try:
            with threads(1):
                arcs = expand_in_time(Slots(way.stages, schedule, windows, 0, _MOST_ARCS))
        except NoRouteError:
            return None
        if drive.fixed:
            _without_slack(arcs.costs, costing.criteria)
        if COURSE_CHANGE in names:
            any_radius = replace(costing, turning_radius_nmi=None)
            arcs = with_turns(arcs, way.stages, any_radius, _MOST_ARCS)
        return cls(costing.criteria, way, arcs)

    def network(self, size: int) -> Network:
        """As a plain graph, with its first so many criteria."""
        arcs, sink = self.arcs, int(self.arcs.head.max())
        return Network(
            tail=arcs.tail,
            head=arcs.head,
            costs=arcs.costs[:, :size].copy(),
            criteria=tuple(self.criteria[:size]),
            nodes=range(sink + 1),
            source=0,
            sink=sink,
        )

    def masters(self, prices: Floats, noise: float, fractions: Floats) -> tuple[Floats, Logs]:
        """The best route for each row of prices, when each arc's costs are misjudged by ``noise``.

        Returns their totals, and their logs with fixes at some fractions of their durations.
        """
        arcs, count = self.arcs, len(prices)
        errors = noise * np.random.default_rng(0).normal(size=8191)
        paths = misjudged_paths(arcs.tail, arcs.head, arcs.costs, prices, errors)
        tail, head = arcs.tail[paths], arcs.head[paths]
        first, depart = self.way.stages[0].near[self.way.middle], arcs.time[0]
        owners: list[Ints] = [np.arange(count)]
        points, times = [np.tile(first, (count, 1))], [np.full(count, depart)]
        for row, stage in enumerate(self.way.stages):
            near, far, lanes = tail[:, row], head[:, row], len(stage.far)
            leg = np.searchsorted(
                stage.from_lane * lanes + stage.to_lane, arcs.lane[near] * lanes + arcs.lane[far]
            )
            legs, _ = stage.timed(leg, arcs.time[near], arcs.time[far])
            owners.append(expand(stage.pieces[leg])[0])
            points.append(legs.lines.end[legs.line])
            times.append(legs.arrive)
        owner, duration = np.concatenate(owners), arcs.time[tail[:, -1]] - depart
        clock = 2 * owner + (np.concatenate(times) - depart) / duration[owner]
        order = np.argsort(clock, kind="stable")
        wanted = (2 * np.arange(count)[:, None] + fractions).ravel()
        fixes = positions_at(clock[order], np.vstack(points)[order], wanted).reshape(count, -1, 2)
        return arcs.costs[paths].sum(axis=1), Logs(fixes, depart + duration[:, None] * fractions)


def _without_slack(costs: Floats, criteria: Sequence[Criterion]) -> None:
    """Take off the part of each arc's costs that comes of rounding its time up to a slot."""
    timed = [k for k, each in enumerate(criteria) if each.name not in (DISTANCE, LOAD)]
    costs[:, timed] *= costs[:, -1:].clip(0.9, 1)


def _apart_nmi(one: Floats, other: Floats) -> float:
    """The mean distance between two paths, at equal shares of their lengths."""
    share = np.linspace(0, 1, 20)
    ours, theirs = (points_along(each, share * along_nmi(each)[-1]) for each in (one, other))
    return float(distance_nmi(ours, theirs).mean())
