"""What routing bought: tracks beside the shortest way by sea, sailed at one engine setting."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seaweigh.errors import InputError
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.positions import Position
from seaweigh.geo.times import HOUR
from seaweigh.tracks.track import Track
from seaweigh.voyage.breach_finders import LIMIT_PROBABILITY
from seaweigh.voyage.builder.removals import ENGINE_MIN
from seaweigh.voyage.evaluation import evaluate
from seaweigh.voyage.geography import Voyage
from seaweigh.voyage.logbook import Logs, with_load
from seaweigh.voyage.steady_passage import mean_load, shortest_at_load, steady_track

_COUNTS = ("green_seas", "slams")
# The shortest way is timed by iteration. Further than this from its load, that has not settled.
_LOAD_TOLERANCE = 0.02


@dataclass(frozen=True)
class Detour:
    """The totals of the ``shortest`` way and of some ``tracks``, and the limits that it breaks."""

    shortest: dict[str, float]
    tracks: list[dict[str, float]]
    units: dict[str, str]
    limits_broken: list[str]


def detour(voyage: Voyage, tracks: Sequence[Track]) -> Detour | None:
    """Set tracks beside the shortest way, at the first one's mean engine setting.

    A boat sails it as fast as she can, and where only shapes count it is sailed at the first
    track's mean speed. A ship's totals gain her green seas and slams. There is no answer without
    the voyage's weather, or if that does not cover the shortest way, or stops her on it.
    """
    spec = voyage.spec
    if spec is None:
        return None
    listed = spec.vessel.default_criteria if spec.criteria is None else spec.criteria
    if not voyage.steady_kn:
        counts = [name for name in _COUNTS if name in spec.vessel.measures]
        spec = replace(spec, criteria=[*listed, *(name for name in counts if name not in listed)])
    try:
        way = _shortest_track(voyage, tracks[0])
        if way is None:
            return None
        shortest, *others = (evaluate(each, spec) for each in (way, *tracks))
    except InputError:
        return None
    # It is sailed within the engine's range, but for the error of that iteration.
    broken = {each.cause for each in shortest.breaches} - {spec.vessel.drive.too_fast, ENGINE_MIN}
    broken = broken - {LIMIT_PROBABILITY} or broken  # it is named only if no one limit is
    return Detour(shortest.totals, [each.totals for each in others], shortest.units, sorted(broken))


def _shortest_track(voyage: Voyage, track: Track) -> Track | None:
    assert voyage.spec is not None
    if voyage.steady_kn:
        return steady_track(voyage, along_nmi(track.points)[-1] / np.ptp(track.seconds) * HOUR)
    ends = [Position(*voyage.base_route[at]) for at in (0, -1)]
    costing = with_load(voyage.spec.costing(voyage.windows.depart, ends), [])
    drive = costing.vessel.drive
    load = 1.0
    if not drive.fixed:
        load = float(np.clip(mean_load(Logs.of(track), costing), drive.least, 1))
    logs = shortest_at_load(voyage, costing, load)
    if abs(mean_load(logs, costing) / load - 1) > _LOAD_TOLERANCE:
        return None
    seconds, kept = np.unique(logs.seconds[0].round(), return_index=True)
    return Track.from_arrays(seconds, logs.points[0, kept], "the shortest way")
