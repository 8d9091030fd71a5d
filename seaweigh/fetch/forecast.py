"""Requests for ECMWF's open forecast, which needs no account and comes for the whole globe."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time
from typing import Any, ClassVar

from seaweigh.fetch.era5 import LAG
from seaweigh.geo.times import HOUR, to_datetime, to_seconds

# Each variable, and the stream that has it.
VARIABLES = {"10u": "oper", "10v": "oper", "swh": "wave", "pp1d": "wave", "mwd": "wave"}
# Of the runs at 00 and 12 UTC, in hours.
_LAST_STEP = 360
STEPS = (*range(0, 144, 3), *range(144, _LAST_STEP + 1, 6))
_BETWEEN_RUNS_S, _STEP_S = 12 * HOUR, 3 * HOUR
# A run is published 7 to 9 hours after its start.
_DELAY_S = 9 * HOUR


@dataclass(frozen=True, order=True)
class ForecastRequest:
    """One ``step`` of the run that starts at ``run``, in seconds; ``latest`` if none is newer."""

    run: float
    step: int
    latest: bool

    fields: ClassVar = len(VARIABLES)
    # A guess: a million points in each field, packed into less than a byte each.
    size: ClassVar = 4_000_000

    @property
    def prefix(self) -> str:
        """What the names of a run's files start with."""
        return f"forecast_{to_datetime(self.run):%Y%m%d%H}_"

    @property
    def file(self) -> str:
        """Its file's name."""
        return f"{self.prefix}{self.step:03}h.grib"

    @property
    def valid(self) -> float:
        """The time that it is for."""
        return self.run + self.step * HOUR

    def body(self) -> dict[str, Any]:
        """What ECMWF's client is given."""
        run = to_datetime(self.run)
        return {
            "date": f"{run:%Y-%m-%d}",
            "time": run.hour,
            "stream": "oper/wave",
            "type": "fc",
            "step": self.step,
            "param": list(VARIABLES),
        }


def latest_run(now: float) -> float:
    """The start of the last run that is surely published."""
    return (now - _DELAY_S) // _BETWEEN_RUNS_S * _BETWEEN_RUNS_S


def forecast_end(now: float) -> float:
    """The last time that any published run is for."""
    return latest_run(now) + _LAST_STEP * HOUR


def forecast_requests(spans: Iterable[tuple[float, float]], now: float) -> list[ForecastRequest]:
    """For the times that ERA5 does not yet have, each from the last run that starts before it."""
    latest = latest_run(now)
    after_era5 = to_seconds(datetime.combine(to_datetime(now).date() - LAG, time())) + 24 * HOUR
    requests = set()
    for start, end in spans:
        # Out to whole multiples of the longer step, so that a field lies on each side.
        first = max(math.floor(start / (2 * _STEP_S)) * 2 * _STEP_S, after_era5)
        last = min(math.ceil(end / (2 * _STEP_S)) * 2 * _STEP_S, forecast_end(now))
        for valid in range(int(first), int(last) + 1, int(_STEP_S)):
            run = min(valid // _BETWEEN_RUNS_S * _BETWEEN_RUNS_S, latest)
            step = round((valid - run) / HOUR)
            if step in STEPS:
                requests.add(ForecastRequest(run, step, run == latest))
    return sorted(requests)
