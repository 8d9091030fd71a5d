"""Voyages that nobody has sailed yet: a study's own, on other dates that its weather covers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.positions import parse_position
from seaweigh.geo.times import HOUR, parse_time, to_datetime, to_seconds
from seaweigh.planning.scenario import TIMES, Scenario, windows_of, with_criteria
from seaweigh.study.study import Study
from seaweigh.weather.weather import Weather

# A voyage with no track is taken to make good this share of her top speed along a straight line.
_PACE = 0.6


@dataclass(frozen=True, eq=False)
class Trade:
    """A voyage to repeat, the seconds that it takes, and the spans in which it may leave."""

    scenario: Scenario
    seconds: float
    departures: Floats

    @classmethod
    def of(cls, scenario: Scenario, seconds: float | None = None) -> Trade:
        """It leaves only when the weather outlasts it; if that is never, when it does now."""
        if seconds is None:
            places = [scenario.start, *scenario.via, scenario.end]
            nmi = along_nmi(np.array([parse_position(place) for place in places]))[-1]
            seconds = float(nmi / (_PACE * scenario.vessel.drive.top_kn or 1) * HOUR)
        spans = [(a, b - seconds) for a, b in _covered(scenario.weather) if b - seconds > a]
        depart = windows_of(scenario).depart
        return cls(scenario, seconds, np.array(spans or [(depart, depart)]))

    def leaving(self, fraction: float) -> Scenario:
        """The voyage at a fraction of the way through its departures. Its windows move with it."""
        lengths = np.diff(self.departures).ravel()
        ends, along = np.cumsum(lengths), fraction * lengths.sum()
        span = np.searchsorted(ends, along)
        depart = np.ceil(self.departures[span, 1] - (ends[span] - along))
        shift = depart - windows_of(self.scenario).depart
        times: dict[str, Any] = {
            key: to_datetime(round(to_seconds(parse_time(time))) + shift)
            for key in TIMES
            if (time := getattr(self.scenario, key)) is not None
        }
        # A master who is slower than was allowed for is still costed.
        return replace(self.scenario, past_forecast="hold", **times)


def trades_of(source: Study | Scenario, criteria: Sequence[str]) -> tuple[list[Trade], list[str]]:
    """A scenario's voyage or each track's, with some criteria; and why any track is left out."""
    if isinstance(source, Scenario):
        return [Trade.of(with_criteria(source, criteria))], []
    trades, errors = [], []
    for track in source.tracks:
        try:
            scenario = source.scenario(track)
        except InputError as error:
            errors.append(error)
            continue
        trades.append(Trade.of(with_criteria(scenario, criteria), float(np.ptp(track.seconds))))
    if not trades:
        raise errors[0]
    return trades, [f"A track is left out. {error}" for error in errors]


def draw_voyages(trades: Sequence[Trade], count: int, rng: np.random.Generator) -> list[Scenario]:
    """In random order, with the trades equally often and one in each equal part of the dates."""
    fractions = (rng.permutation(count) + rng.uniform(size=count)) / count
    picked = np.resize(rng.permutation(len(trades)), count).tolist()
    return [trades[at].leaving(fraction) for at, fraction in zip(picked, fractions, strict=True)]


def separate_voyages(trades: Sequence[Trade]) -> int:
    """About how many voyages fit end to end in the weather, and so meet none of it twice."""
    return max(1 + int(np.diff(each.departures).sum() / max(each.seconds, 1)) for each in trades)


def _covered(weather: Weather) -> list[tuple[float, float]]:
    """The spans of time in which every field has data; none in a calm."""
    spans = [(-np.inf, np.inf)] if weather.fields else []
    for field in weather.fields.values():
        runs = [(float(run.times[0]), float(run.times[-1])) for run in field.runs()]
        spans = [(max(a, c), min(b, d)) for a, b in spans for c, d in runs if a < d and c < b]
    return spans
