"""Where and when a voyage can possibly be, so that no other weather need be loaded."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.network.expansion import _BELOW_BEST
from seaweigh.network.lattice import lay_out
from seaweigh.network.places import Closed, Obstacle, Shoals
from seaweigh.network.schedule import Schedule, Windows
from seaweigh.network.setup import Setup
from seaweigh.network.spine import afloat, find_spine
from seaweigh.network.track import Track
from seaweigh.sea.crop import Extent
from seaweigh.sea.geodesy import along_nmi, densify, walk
from seaweigh.sea.positions import Position, parse_position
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
    sailing = setup._sailing(depart, [start, end], planning=True)
    vias = {f"via {n}": parse_position(place) for n, place in enumerate(setup.via, 1)}
    shoals = next((place for place in sailing.places if isinstance(place, Shoals)), None)
    places, _ = afloat({"from": start, **vias, "to": end}, shoals)
    sailing = setup._sailing(depart, [places[0], places[-1]], planning=True)
    arrive = depart + 2 * along_nmi(np.array(places))[-1] / setup.vessel._drive.top_kn * HOUR
    closed = (z for z in setup.zones if not z.charge and z._from <= depart < arrive < z._until)
    obstacles: list[Obstacle] = [*sailing.places, *map(Closed, closed)]
    spine = find_spine(places, obstacles)
    size = setup.lattice._size(spine.nmi, setup.vessel._drive)
    schedule = Schedule.of(sailing, spine.nmi, size, setup.lattice.slowest_kn)
    stages = lay_out(spine, size, sailing.lines)
    legs = [np.column_stack(walk(s.lines.start, s.lines.end, _STEP_NMI)[:2]) for s in stages]
    nmi = sum(float(stage.nmi.max()) for stage in stages)
    return np.vstack(legs), nmi / (schedule.crawl_kn * _BELOW_BEST) + len(
        stages
    ) * schedule.slot / HOUR
