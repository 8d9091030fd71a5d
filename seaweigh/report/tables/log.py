"""A track's legs, gathered from waypoint to waypoint and by day."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.costing.evaluation import Evaluation, samples_of
from seaweigh.criteria import FUEL
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.geo.times import HOUR, iso_time
from seaweigh.report.tables.content import Result
from seaweigh.weather.time_axis import DAY


def points_result(evaluation: Evaluation, kept: Sequence[int] | None = None) -> list[Result]:
    """Some points, or all. Each one's ``leg`` is the way to the next, and is null on the last."""
    track, sailed = evaluation.track, samples_of(evaluation)
    numbers = np.arange(len(track)) if kept is None else np.array(kept)
    first = numbers[:-1]
    how: dict[str, str] = {each.name: each.aggregation for each in sailed.costing.criteria}
    how |= {"speed_kn": "mean", "engine_kn": "mean", "course_deg": "first"}
    columns = {
        key: values if kept is None else _gathered(values, first, sailed.hours, how.get(key, "max"))
        for key, values in evaluation.legs.items()
    }
    legs = [
        {key: None if math.isnan(value) else value for key, value in zip(columns, row, strict=True)}
        for row in zip(*(column.tolist() for column in columns.values()), strict=True)
    ]
    return [
        {"lat": lat, "lon": lon, "time": iso_time(seconds), "leg": leg}
        for (lat, lon), seconds, leg in zip(
            track.points[numbers].tolist(), track.seconds[numbers], [*legs, None], strict=True
        )
    ]


def _gathered(values: Floats, first: np.ndarray, hours: Floats, how: str) -> Floats:
    if how == "first":
        return np.asarray(values[first])
    if how == "mean":
        return np.add.reduceat(values * hours, first) / np.add.reduceat(hours, first)
    reducers: dict[str, np.ufunc] = {"sum": np.add, "max": np.maximum, "min": np.minimum}
    return np.asarray(reducers[how].reduceat(values, first))


def days_result(evaluation: Evaluation) -> list[Result]:
    """By day in UTC. A leg's miles and fuel are shared between days by its hours in each."""
    sailed, seconds, legs = samples_of(evaluation), evaluation.track.seconds, evaluation.legs
    midnights = DAY * np.arange(seconds[0] // DAY, math.ceil(seconds[-1] / DAY) + 1)
    sampled = {
        "wave_height_m": sailed.state.wave_height_m,
        "wind_speed_kn": sailed.state.wind_speed_ms / KNOT_MS,
    }
    days = []
    for begins, ends in pairwise(midnights):
        hours = np.diff(seconds.clip(begins, ends)) / HOUR
        share, today = (
            hours / sailed.hours,
            (begins <= sailed.state.time) & (sailed.state.time < ends),
        )
        day = {"hours": hours.sum(), "distance_nmi": share @ sailed.nmi}
        day["speed_kn"] = day["distance_nmi"] / hours.sum()
        if "engine_kn" in legs:
            day["engine_kn"] = hours @ legs["engine_kn"] / hours.sum()
        if FUEL in legs:
            day["fuel_t"] = share @ legs[FUEL]
        for key, values in sampled.items():
            peaks, fractions = sailed.peaks[key]
            when = seconds[:-1] + fractions * np.diff(seconds)
            met = np.append(values[today], peaks[(begins <= when) & (when <= ends)])
            # A few minutes at either end of a voyage may hold no sample.
            day[key] = (
                np.nan
                if np.isnan(legs[key][0])
                else met.max()
                if len(met)
                else peaks[hours > 0].max()
            )
        rounded = {k: None if np.isnan(v) else round(float(v), 2) for k, v in day.items()}
        days.append({"date": iso_time(begins)[:10], **rounded})
    return days
