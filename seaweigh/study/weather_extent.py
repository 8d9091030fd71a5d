"""Where and when a voyage can possibly be, so that no other weather need be loaded."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.costing.sailing import LONGEST_LULL_S
from seaweigh.costing.voyage import Voyage
from seaweigh.errors import InputError, NoRouteError
from seaweigh.geo.geodesy import course_deg, densify, distance_nmi, travel, walk
from seaweigh.geo.times import HOUR
from seaweigh.lattice.alternatives import distinct_ways
from seaweigh.lattice.slots import BELOW_BEST
from seaweigh.lattice.ways import Planner
from seaweigh.tracks.track import Track
from seaweigh.weather.io.crop import Extent, joined

_STEP_NMI = 10.0
# A slow passage: its speed as a share of the top speed, its miles over the base route's, and its
# hours over those of a track.
_SLOW, _SLOW_UNDER_SAIL, _DETOUR, _LATER = 0.4, 0.2, 1.15, 1.5


def extent_of(voyages: Sequence[Voyage], tracks: Sequence[Track], crawling: bool = True) -> Extent:
    """The box round some lattices and tracks, and the times at which each may be sailed.

    Without ``crawling`` the times end with a slow passage, and not with one that heavy weather
    holds to the least speed all the way, which takes over three times as long again.
    """
    points = [densify(track.points, _STEP_NMI) for track in tracks]
    spans = [(track.seconds[0], track.seconds[-1]) for track in tracks]
    for voyage in voyages:
        (lattice, hours), windows = _lattice(voyage, crawling), voyage.windows
        sails_until = max(windows.depart, windows.depart_by) + (hours + voyage.heave_to_h) * HOUR
        opens, closes = windows.arrival
        points.append(lattice)
        spans.append((windows.depart, min(max(sails_until, opens), closes)))
    return Extent.around(np.vstack(points), spans)


def reach_of(voyage: Voyage, track: Track) -> Extent:
    """The weather that one voyage of a study needs: for its track, and for a slow passage."""
    extent = extent_of([voyage], [track], crawling=False)
    depart, arrive = track.seconds[[0, -1]]
    until = max(np.max(extent.spans), depart + _LATER * (arrive - depart))
    return Extent(extent.box, [(float(depart), float(until))])


def box_round(sailed: Sequence[tuple[Voyage, Track]]) -> Extent:
    """One extent for all the voyages of a study. One with no way by sea will fail alone, later."""
    extents = [extent_of([], [track for _, track in sailed])]
    for voyage, _ in sailed:
        with suppress(InputError, NoRouteError):
            extents.append(extent_of([voyage], []))
    return joined(extents)


def _lattice(voyage: Voyage, crawling: bool) -> tuple[Floats, float]:
    """Points along every leg of every way; and the hours if the longest took the least speed.

    There is room for each lattice to widen once.
    """
    planner, points, hours = Planner.of(voyage), [], 0.0
    for layout in distinct_ways(planner)[0]:
        stages, schedule = layout.way.stages, layout.schedule
        points += [np.column_stack(walk(s.lines.start, s.lines.end, _STEP_NMI)[:2]) for s in stages]
        if not voyage.lattice.width_nmi:
            points += [_widened(stage.far) for stage in stages]
        if crawling:
            slowest = sum(float(s.seconds(schedule.crawl_kn * BELOW_BEST).max()) for s in stages)
        else:
            drive = voyage.vessel.drive
            slow_kn = drive.top_kn * (_SLOW_UNDER_SAIL if drive.under_sail else _SLOW)
            slowest = _DETOUR * layout.base_route.nmi / min(slow_kn, schedule.slowest_kn) * HOUR
        hours = max(hours, (slowest + len(stages) * schedule.slot) / HOUR)
    lull_h = LONGEST_LULL_S / HOUR if voyage.vessel.drive.under_sail else 0
    return np.vstack(points), hours + lull_h


def _widened(row: Floats) -> Floats:
    """A row's points at twice their distance from its middle."""
    middle = row[len(row) // 2]
    return travel(middle[None], course_deg(middle, row), 2 * distance_nmi(middle, row))
