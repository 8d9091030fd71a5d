"""What routing bought: tracks beside the shortest way by sea, sailed at one engine setting."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seaweigh.costing.evaluation import evaluate
from seaweigh.costing.logs import Logs, with_load
from seaweigh.costing.voyage import Voyage
from seaweigh.errors import InputError
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.times import HOUR
from seaweigh.lattice.chart import Chart
from seaweigh.planning.steady_passage import mean_load, shortest_at_load, steady_track
from seaweigh.sea.causes import ENGINE_MIN, LIMIT_PROBABILITY
from seaweigh.tracks.track import Track, unchecked_track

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


def detour(chart: Chart, tracks: Sequence[Track]) -> Detour | None:
    """Set tracks beside the shortest way, at the first one's mean engine setting.

    A boat sails it as fast as she can, and where only shapes count it is sailed at the first
    track's mean speed. A ship's totals gain her green seas and slams. There is no answer without
    the voyage's weather, or if that does not cover the shortest way, or stops her on it.
    """
    if chart.voyage is None:
        return None
    vessel = chart.voyage.vessel
    counts = [name for name in _COUNTS if name in vessel.measures and not chart.steady_kn]
    try:
        way = _shortest_track(chart, chart.voyage, tracks[0])
        if way is None:
            return None
        voyage = chart.voyage.measuring(counts).at_any_time()
        shortest, *others = (evaluate(each, voyage) for each in (way, *tracks))
    except InputError:
        return None
    # It is sailed within the engine's range, but for the error of that iteration.
    broken = {each.cause for each in shortest.breaches} - {vessel.drive.too_fast, ENGINE_MIN}
    broken = broken - {LIMIT_PROBABILITY} or broken  # it is named only if no one limit is
    return Detour(shortest.totals, [each.totals for each in others], shortest.units, sorted(broken))


def _shortest_track(chart: Chart, voyage: Voyage, track: Track) -> Track | None:
    if voyage.steady_kn:
        return steady_track(chart, along_nmi(track.points)[-1] / np.ptp(track.seconds) * HOUR)
    costing = with_load(voyage.costing, [])
    drive = costing.vessel.drive
    load = 1.0
    if not drive.fixed:
        load = float(np.clip(mean_load(Logs.of(track), costing), drive.least, 1))
    logs = shortest_at_load(chart, costing, load)
    if abs(mean_load(logs, costing) / load - 1) > _LOAD_TOLERANCE:
        return None
    seconds, kept = np.unique(logs.seconds[0].round(), return_index=True)
    return unchecked_track(seconds, logs.points[0, kept], "the shortest way")
