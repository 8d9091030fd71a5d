"""The cost of a leg, and the limits that it breaks.

Building a network and evaluating a track both come here, so they cannot disagree.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, expand, group_starts
from seaweigh.errors import InputError
from seaweigh.sea import field_kernels
from seaweigh.sea.geodesy import KNOT_MS
from seaweigh.sea.sphere_kernels import midpoints
from seaweigh.sea.times import HOUR
from seaweigh.sea.weather import WAVE_HEIGHT, WIND, Sampler
from seaweigh.vessel.criteria import SHIP_CRITERIA
from seaweigh.vessel.motor_ship import MotorShip, perform

_SAMPLES_PER_CELL = 1.5
_FEWEST_SAMPLES = 3
# Weather is stored in single precision: a field that equals a limit does not break it.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Measure:
    """Something in the weather that can be limited: its field, its unit, and that unit in SI."""

    field: str
    unit: str
    in_si: float


MEASURES = {
    "wave_height_m": Measure(WAVE_HEIGHT, "m", 1.0),
    "wind_speed_kn": Measure(WIND, "kn", KNOT_MS),
}


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Hard limits, which hold at every point of a route. None means no limit."""

    wave_height_m: float | None = None
    wind_speed_kn: float | None = None

    def __post_init__(self) -> None:
        for key, limit in self.items():
            if isinstance(limit, bool | str) or not 0 < limit < math.inf:
                raise InputError(f"{key} is {limit!r}; give a number above 0, or leave it out")

    def items(self) -> Iterator[tuple[str, float]]:
        """The limits that are set, by key."""
        return ((key, getattr(self, key)) for key in MEASURES if getattr(self, key) is not None)


@dataclass(frozen=True)
class Legs:
    """Great circles, each sailed at a steady speed over the ground. Times are in seconds."""

    start: Floats
    end: Floats
    nmi: Floats
    depart: Floats
    arrive: Floats


@dataclass(frozen=True)
class Sailed:
    """For each leg: a row of costs, the engine's range of settings, and what was known or guessed.

    ``gaps`` has the (time, lat, lon) of samples with no weather, on legs that are not ``known``.
    """

    costs: Floats
    least_setting_kn: Floats
    most_setting_kn: Floats
    known: Bools
    gaps: tuple[Floats, Floats, Floats]
    estimated_hours: dict[str, float]


@dataclass(frozen=True)
class Peaks:
    """For each leg: the most that was found, at what fraction of it, and a bound on the truth."""

    found: Floats
    fraction: Floats
    bound: Floats


@dataclass(frozen=True)
class Sailing:
    """A ship in some weather, under limits."""

    ship: MotorShip
    weather: Sampler
    limits: Limits

    def __post_init__(self) -> None:
        for key, _ in self.limits.items():
            if self.weather.fields and MEASURES[key].field not in self.weather.fields:
                raise InputError(
                    f"the limit {key} cannot be kept, because the weather has no "
                    f"{MEASURES[key].field}; add a file that has it, or remove the limit"
                )

    def sail(self, legs: Legs) -> Sailed:
        """Cost each leg by the midpoint rule, in the weather at the time the ship is there."""
        counts = self.sample_counts(legs)
        leg, part = expand(counts)
        first = group_starts(counts)
        seconds = legs.arrive - legs.depart
        hours = seconds / HOUR
        time = legs.depart[leg] + (part + 0.5) * (seconds / counts)[leg]
        lat, lon, east, north = midpoints(legs.start, legs.end, counts)
        sea = self.weather.sample(time, lat, lon)
        performance = perform(self.ship, sea, (east, north), (legs.nmi / hours)[leg])

        sample_hours = hours / counts
        totals = {"time": hours, "distance": legs.nmi} | {
            name: np.add.reduceat(rate, first) * sample_hours
            for name, rate in performance.rates.items()
        }
        return Sailed(
            costs=np.column_stack([totals[criterion.name] for criterion in SHIP_CRITERIA]),
            least_setting_kn=np.minimum.reduceat(performance.setting_kn, first),
            most_setting_kn=np.maximum.reduceat(performance.setting_kn, first),
            known=np.logical_and.reduceat(sea.known, first),
            gaps=(time[~sea.known], lat[~sea.known], lon[~sea.known]),
            estimated_hours={
                words: float(sample_hours[leg[used]].sum())
                for words, used in sea.estimates.items()
                if used.any()
            },
        )

    def sample_counts(self, legs: Legs) -> Ints:
        """How many points of each leg are sampled: finer than the weather in space and in time."""
        fewest = _FEWEST_SAMPLES if self.weather.fields else 1
        return np.maximum(self._cells_crossed(legs, _SAMPLES_PER_CELL), fewest)

    def may_break(self, legs: Legs, key: str, limit: float) -> Bools:
        """Which legs cannot be shown to keep a limit at every point, between samples too."""
        limit *= 1 + _ROUNDING
        return self._search(legs, key, floor=limit, enough=limit, tolerance=0).bound > limit

    def peaks(self, legs: Legs, key: str) -> Peaks:
        """The worst of a measure on each leg, to about a thousandth of its unit."""
        peaks = self._search(legs, key, floor=0, enough=math.inf, tolerance=1e-3)
        return Peaks(peaks.found / (1 + _ROUNDING), peaks.fraction, peaks.bound)

    def _search(self, legs: Legs, key: str, floor: float, enough: float, tolerance: float) -> Peaks:
        measure = MEASURES[key]
        if measure.field not in self.weather.fields:
            return Peaks(*np.zeros((3, len(legs.nmi))))
        found, fraction, bound = field_kernels.peaks(
            self.weather.fields[measure.field].grid,
            legs.start,
            legs.end,
            legs.depart,
            legs.arrive,
            self._cells_crossed(legs, 0.5),
            floor * measure.in_si,
            enough * measure.in_si,
            tolerance * measure.in_si,
        )
        return Peaks(found / measure.in_si, fraction, bound / measure.in_si)

    def _cells_crossed(self, legs: Legs, times: float) -> Ints:
        """A multiple of the grid steps that each leg spans, along whichever axis it spans most."""
        time_step, lat_step, lon_step = self.weather.spacing
        east = np.abs(legs.end[:, 1] - legs.start[:, 1])
        cells = np.maximum(legs.nmi / 60 / lat_step, np.minimum(east, 360 - east) / lon_step)
        cells = np.maximum(cells, (legs.arrive - legs.depart) / time_step)
        counts: Ints = np.maximum(np.ceil(times * cells), 1).astype(np.int64)
        return counts
