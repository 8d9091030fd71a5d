"""The forecast that each master had when he sailed, and his track as he planned it in that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime

from seaweigh.costing.logs import Logs, with_load
from seaweigh.errors import InputError, located
from seaweigh.geo.times import HOUR, parse_time, to_datetime, to_seconds
from seaweigh.planning.scenario import StudyScenario, bound
from seaweigh.tracks.track import Track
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


def issue_for(runs: Mapping[float, Weather], track: Track) -> float | None:
    """The time of the latest run that was out when she sailed."""
    depart = track.seconds[0]
    return max((time for time in runs if 0 <= depart - time <= OLDEST_H * HOUR), default=None)


def as_foreseen(scenario: StudyScenario, track: Track, forecast: Weather) -> StudyScenario:
    """A voyage in the weather that came, put in a forecast with the plan behind its track.

    She is taken to have kept her planned waypoints and settings, so the plan has the times that
    those would have given in the forecast. If her arrival was fixed, she kept her times instead.
    """
    came = scenario.weather.fields
    slow = {k: came[k] for k in (CURRENT, *ICE) if k in came and k not in forecast.fields}
    if slow:
        forecast = in_each_member(forecast, lambda run: Weather({**run.fields, **slow}, run.notes))
    foreseen = replace(scenario, weather=forecast, foreseen=True)
    if scenario.arrive_by is not None or scenario.steady_kn:
        return foreseen
    real, told = (with_load(bound(each).costing_of(track), []) for each in (scenario, foreseen))
    log = Logs.of(track)
    seconds = log.at_loads(told, log.costs(real)[..., -1].clip(1e-3)).seconds[0]
    planned = Track(map(to_datetime, seconds), *track.points.T, name=track.name)
    planned.warnings.extend(track.warnings)
    return replace(foreseen, planned=(track, planned))
