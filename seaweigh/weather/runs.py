"""Successive runs of a forecast: which one a master has, and all that he had in turn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from seaweigh.errors import InputError, located
from seaweigh.geo.times import HOUR, parse_time, to_seconds
from seaweigh.weather.weather import CURRENT, ICE, Weather, in_each_member

Forecasts = Mapping[datetime | str, Weather]

# A run that is older than this at her departure is not what the master planned on.
OLDEST_H = 72


def by_issue(forecasts: object) -> dict[float, Weather]:
    """Each run by the time of its issue, in seconds."""
    with located("forecasts"):
        if not isinstance(forecasts, Mapping) or not all(
            isinstance(each, Weather) for each in forecasts.values()
        ):
            raise InputError("give each run's weather under the time of its issue")
        return {to_seconds(parse_time(time)): each for time, each in forecasts.items()}


def issue_at(runs: Mapping[float, Weather], time: float) -> float | None:
    """The time of the latest run that is out."""
    return max((each for each in runs if 0 <= time - each <= OLDEST_H * HOUR), default=None)


def with_slow_fields(forecast: Weather, came: Weather) -> Weather:
    """Currents and ice change slowly, so a run that has none takes those that came."""
    known = came.fields
    slow = {
        key: known[key] for key in (CURRENT, *ICE) if key in known and key not in forecast.fields
    }
    if not slow:
        return forecast
    return in_each_member(forecast, lambda run: Weather({**run.fields, **slow}, run.notes))


def in_turn(issues: Sequence[float], runs: Sequence[Weather]) -> Weather:
    """One weather that has, at each time, the latest of some runs that was then out."""
    if len(runs) == 1:
        return runs[0]
    fields = {}
    for name, first in runs[0].fields.items():
        own = [
            (time, run.fields[name])
            for time, run in zip(issues, runs, strict=True)
            if name in run.fields
        ]
        for _, field in own:
            if not (
                np.array_equal(field.lats, first.lats) and np.array_equal(field.lons, first.lons)
            ):
                raise InputError(
                    f"the forecasts have their {name} on different grids; give runs of one model "
                    "and one area, or set plan_again = false"
                )
        starts = [-np.inf, *(max(time, field.times[0]) for time, field in own[1:]), np.inf]
        spans = [
            (field.times >= starts[at]) & (field.times < starts[at + 1])
            for at, (_, field) in enumerate(own)
        ]
        times, cube = (
            np.concatenate(
                [getattr(field, key)[span] for (_, field), span in zip(own, spans, strict=True)]
            )
            for key in ("times", "cube")
        )
        fields[name] = (
            first
            if first.yearly
            else replace(first, times=times, cube=cube, unbroken=((times[0], times[-1]),))
        )
    members = [run.members for run in runs]
    alike = len(set(map(len, members))) == 1
    each = (in_turn(issues, own_runs) for own_runs in zip(*members, strict=True)) if alike else ()
    return Weather(fields, runs[0].notes, tuple(each))
