"""The passage that takes no account of the weather: the shortest way by sea, sailed steadily."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.costing.costing import Costing
from seaweigh.costing.logs import Logs
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.times import HOUR
from seaweigh.lattice.chart import Chart
from seaweigh.tracks.track import Track, unchecked_track


def steady_totals(chart: Chart, speed_kn: float) -> dict[str, float]:
    """The totals of ``steady_track``."""
    return chart.evaluate(steady_track(chart, speed_kn)).totals


def steady_track(chart: Chart, speed_kn: float) -> Track:
    """The shortest way by sea, at the speed nearest this that arrives in time."""
    points, depart = chart.base_route, chart.windows.depart
    nmi = np.diff(along_nmi(points))
    set_s: Floats = np.zeros(len(nmi))
    if chart.voyage is not None:
        costing = chart.voyage.costing
        points = costing.waterways.with_waits(points)
        lines = costing.lines(points[:-1], points[1:])
        nmi, set_s = lines.nmi, np.zeros(len(lines.nmi)) if lines.set_s is None else lines.set_s
    # Canals and rivers take their set time, and the open water has the rest.
    open_nmi, set_so_far = (np.append(0.0, np.cumsum(each)) for each in (nmi * (set_s == 0), set_s))
    arrive = np.clip(depart + nmi.sum() / speed_kn * HOUR, *chart.windows.arrival)
    open_s = max(arrive - depart - set_so_far[-1], 0) / (open_nmi[-1] or 1)
    seconds, kept = np.unique((depart + set_so_far + open_s * open_nmi).round(), return_index=True)
    return unchecked_track(seconds, points[kept], "the shortest way")


def mean_load(logs: Logs, costing: Costing) -> float:
    """One log's mean load, under way in open water. ``costing`` is from ``with_load``."""
    lines = costing.lines(logs.points[0, :-1], logs.points[0, 1:])
    hours = np.diff(logs.seconds[0]) * (lines.nmi > 0)
    if lines.set_s is not None and hours[lines.set_s == 0].any():
        hours[lines.set_s > 0] = 0
    return float(np.average(logs.costs(costing)[0, :, -1], weights=hours))


def shortest_at_load(chart: Chart, costing: Costing, load: float) -> Logs:
    """The shortest way by sea at one setting, whatever the weather and its limits."""
    corners = costing.waterways.with_waits(chart.base_route)
    lines = costing.lines(corners[:-1], corners[1:])
    seconds = lines.nmi / (load * costing.vessel.drive.top_kn) * HOUR
    if lines.set_s is not None:
        seconds = np.where(lines.set_s > 0, lines.set_s, seconds)
    times = chart.windows.depart + np.append(0, np.cumsum(seconds))
    return Logs(corners[None], times[None]).hourly().sailed(costing, np.array(load))
