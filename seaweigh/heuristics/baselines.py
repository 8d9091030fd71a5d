"""What the two baselines share: one engine setting, and one route as their result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from seaweigh.arrays import Floats
from seaweigh.costing.evaluation import evaluate
from seaweigh.errors import InputError, NoRouteError, checked_number
from seaweigh.geo.times import to_datetime
from seaweigh.heuristics.open_sea import OpenSea
from seaweigh.models.pareto.front import Front
from seaweigh.tracks.track import Track


def steady_load(sea: OpenSea, engine_kn: float | None) -> float:
    """The load at an engine setting; by default full."""
    drive = sea.voyage.vessel.drive
    if engine_kn is None:
        return 1.0
    if drive.fixed:
        raise InputError("this vessel has no choice of engine setting; leave out engine_kn")
    load = checked_number("engine_kn", engine_kn) / drive.top_kn
    if not drive.least <= load <= 1:
        low, top = drive.least * drive.top_kn, drive.top_kn
        raise InputError(f"engine_kn is {engine_kn:g}; give a setting from {low:g} to {top:g} kn")
    return load


def timed_track(points: Floats, seconds: Floats) -> Track:
    """From rows of (latitude, longitude)."""
    return Track(map(to_datetime, seconds), *points.T)


def lone_front(sea: OpenSea, track: Track, names: Sequence[str], method: str) -> Front:
    """A front of one point, if its route keeps every limit."""
    sailed = evaluate(track, replace(sea.voyage, windows=sea.windows))
    if sailed.breaches:
        raise NoRouteError(
            f"no route found: that of the method {method} {sailed.breaches[0]}; "
            "try another engine_kn, or an exact method"
        )
    notes = [*sea.warnings, *sailed.warnings]
    if sea.windows.depart_by > sea.windows.depart:
        notes.append(f"The method {method} leaves at once, although depart_by allows a wait.")
    totals = [[sailed.totals[name] for name in names]]
    return Front.approximate(sea.criteria(names), totals, [track], method=method, warnings=notes)
