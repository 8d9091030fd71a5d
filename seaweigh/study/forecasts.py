"""The forecast that each master had when he sailed, and his track as he planned it in that."""

from __future__ import annotations

from dataclasses import replace

from seaweigh.costing.logs import Logs, with_load
from seaweigh.geo.times import to_datetime
from seaweigh.planning.scenario import StudyScenario, bound
from seaweigh.tracks.track import Track
from seaweigh.weather.runs import with_slow_fields
from seaweigh.weather.weather import Weather


def as_foreseen(scenario: StudyScenario, track: Track, forecast: Weather) -> StudyScenario:
    """A voyage in the weather that came, put in a forecast with the plan behind its track.

    She is taken to have kept her planned waypoints and settings, so the plan has the times that
    those would have given in the forecast. If her arrival was fixed, she kept her times instead.
    """
    foreseen = replace(
        scenario, weather=with_slow_fields(forecast, scenario.weather), foreseen=True
    )
    if scenario.arrive_after is not None or scenario.steady_kn:
        return foreseen
    real, told = (with_load(bound(each).costing_of(track), []) for each in (scenario, foreseen))
    log = Logs.of(track)
    seconds = log.at_loads(told, log.costs(real)[..., -1].clip(1e-3)).seconds[0]
    planned = Track(map(to_datetime, seconds), *track.points.T, name=track.name)
    planned.warnings.extend(track.warnings)
    return replace(foreseen, planned=(track, planned))
