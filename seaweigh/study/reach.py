"""Where and when a voyage can possibly be, so that no other weather need be loaded."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.network.expansion import BELOW_BEST
from seaweigh.network.schedule import Windows
from seaweigh.network.setup import Setup
from seaweigh.network.track import Track
from seaweigh.network.voyage import plan_lattice
from seaweigh.sea.crop import Extent
from seaweigh.sea.geodesy import densify, walk
from seaweigh.sea.positions import Position
from seaweigh.sea.times import HOUR

Passage = tuple[Position, Position, Windows]

_STEP_NMI = 10.0


def passage_of(track: Track) -> Passage:
    """The voyage that a track is one answer to."""
    start, end = (Position(*track.points[at]) for at in (0, -1))
    return start, end, Windows(track.seconds[0], arrival=(track.seconds[-1], np.inf))


def extent_of(setup: Setup, passages: Sequence[Passage], tracks: Sequence[Track]) -> Extent:
    """The box round some lattices and tracks, and the times at which each may be sailed."""
    points = [densify(track.points, _STEP_NMI) for track in tracks]
    spans = [(track.seconds[0], track.seconds[-1]) for track in tracks]
    for start, end, windows in passages:
        lattice, hours = _lattice(setup, start, end, windows.depart)
        sails_until = max(windows.depart, windows.depart_by) + (hours + setup.heave_to_h) * HOUR
        opens, closes = windows.arrival
        points.append(lattice)
        spans.append((windows.depart, min(max(sails_until, opens), closes)))
    return Extent.around(np.vstack(points), spans)


def _lattice(setup: Setup, start: Position, end: Position, depart: float) -> tuple[Floats, float]:
    """Points along every leg; and the hours if each stage's longest were sailed at a crawl."""
    _, stages, schedule, _ = plan_lattice(setup, start, end, depart)
    legs = [np.column_stack(walk(s.lines.start, s.lines.end, _STEP_NMI)[:2]) for s in stages]
    nmi = sum(float(stage.nmi.max()) for stage in stages)
    rounding_h = len(stages) * schedule.slot / HOUR
    return np.vstack(legs), nmi / (schedule.crawl_kn * BELOW_BEST) + rounding_h
