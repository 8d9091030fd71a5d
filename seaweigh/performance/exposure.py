"""The wind and waves that each row of a log met, from its own columns or from weather files."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, expand
from seaweigh.errors import InputError
from seaweigh.geo.geodesy import KNOT_MS, between, course_deg
from seaweigh.geo.times import HOUR
from seaweigh.performance.log import Log
from seaweigh.vessel.base import Vessel
from seaweigh.vessel.state import State
from seaweigh.weather.missing import FORCE_MS, PROBABLE_M
from seaweigh.weather.weather import (
    CURRENT,
    WAVE_DIRECTION,
    WAVE_HEIGHT,
    WAVE_PERIOD,
    WIND,
    Conditions,
    Weather,
)

_ALL_ROUND_DEG = np.arange(15.0, 180, 30)
# A row is a mean since the one before, and its weather is sampled this often, for up to a day.
_SAMPLE_H, LONGEST_MEAN_H = 3, 30
_STRONGEST_MS, _HIGHEST_M = 50, 20


@dataclass(frozen=True)
class Samples:
    """Points at which the ship met the weather, one or more for each ``row`` of a log.

    The speed is through the water, and the angles are off the bow. A period of 0 is unknown.
    """

    row: Ints
    speed_kn: Floats
    wind_ms: Floats
    wind_deg: Floats
    wave_m: Floats
    wave_deg: Floats
    period_s: Floats

    def take(self, some: Ints | Bools) -> Samples:
        """Some of the samples."""
        return Samples(*(getattr(self, each.name)[some] for each in fields(self)))

    def of_rows(self, kept: Bools) -> Samples:
        """The samples of some rows, which are numbered anew."""
        part = self.take(kept[self.row])
        return replace(part, row=(np.cumsum(kept) - 1)[part.row])

    def mean(self, values: Floats) -> Floats:
        """For each row, the mean over its samples."""
        return np.asarray(np.bincount(self.row, values) / np.bincount(self.row))

    def unusable(self) -> Bools:
        """The rows whose weather is missing, or is more than any ship has steamed in."""
        wind = (self.wind_ms >= 0) & (self.wind_ms <= _STRONGEST_MS)
        waves = (self.wave_m >= 0) & (self.wave_m <= _HIGHEST_M)
        return self.mean(1.0 * (wind & waves & np.isfinite(self.speed_kn))) < 1

    def state(self, vessel: Vessel) -> State[Any]:
        """The vessel at these points, heading north."""
        one, zero = np.ones(len(self.row)), np.zeros(len(self.row))

        def going(size: Floats, from_deg: Floats) -> Floats:
            angle = np.radians(from_deg)
            return np.array([-size * np.sin(angle), -size * np.cos(angle), one])

        values = {
            WIND: going(self.wind_ms, self.wind_deg),
            WAVE_HEIGHT: np.array([self.wave_m, zero, one]),
            WAVE_PERIOD: np.array([self.period_s, zero, one]),
            WAVE_DIRECTION: going(one, self.wave_deg),
        }
        north = np.array([[0.0], [0.0], [0.0], [1.0]])
        sea = Conditions(values, len(one))
        return vessel.state_type(vessel, sea, north, zero.astype(np.int64), zero, self.speed_kn)


@dataclass(frozen=True)
class Exposure:
    """A log's samples, whether wind and waves are known or only estimated, and warnings."""

    samples: Samples
    has_wind: bool
    has_waves: bool
    notes: list[str]


def exposure_of(log: Log, speed_kn: Floats, weather: Weather | None) -> Exposure:
    """What the weather files have comes from them, and the rest from the log's columns."""
    samples, has_wind, has_waves = _from_columns(log, speed_kn)
    notes: list[str] = []
    files = {} if weather is None else weather.fields
    if weather is not None and files:
        samples, notes = _from_files(log, samples, weather), list(weather.notes)
        has_wind, has_waves = has_wind or WIND in files, has_waves or WAVE_HEIGHT in files
    if "water speed" not in log.values and CURRENT not in files:
        notes.append("The log's speed is taken as through the water, so currents count as error.")
    if has_wind and not has_waves:
        samples = replace(samples, wave_m=np.interp(samples.wind_ms, FORCE_MS, PROBABLE_M))
        notes.append("The log has no waves, so they are estimated from the wind.")
    elif has_waves and not has_wind:
        samples = replace(samples, wind_ms=np.interp(samples.wave_m, PROBABLE_M, FORCE_MS))
        notes.append("The log has no wind, so it is estimated from the waves.")
    elif not has_wind:
        notes.append(
            "The log has no wind or waves, so it is held against a calm. Add their columns, or "
            "positions and weather files."
        )
    wind_deg = np.where(np.isnan(samples.wind_deg), samples.wave_deg, samples.wind_deg)
    wave_deg = np.where(np.isnan(samples.wave_deg), wind_deg, samples.wave_deg)
    samples, unknown = replace(samples, wind_deg=wind_deg, wave_deg=wave_deg), np.isnan(wind_deg)
    if not (has_wind or has_waves):
        ahead = np.zeros(len(unknown))
        return Exposure(replace(samples, wind_deg=ahead, wave_deg=ahead), False, False, notes)
    if unknown.all():
        notes.append(
            "The log does not say where the weather was off the bow, so all directions count "
            "alike. Add 'heading' and 'wind from'."
        )
    which, turn = expand(np.where(unknown, len(_ALL_ROUND_DEG), 1))
    wind_deg = np.where(unknown[which], _ALL_ROUND_DEG[turn], wind_deg[which])
    wave_deg = np.where(unknown[which], _ALL_ROUND_DEG[turn], wave_deg[which])
    samples = replace(samples.take(which), wind_deg=wind_deg, wave_deg=wave_deg)
    return Exposure(samples, has_wind, has_waves, notes)


def _from_columns(log: Log, speed_kn: Floats) -> tuple[Samples, bool, bool]:
    """A sample for each row, and whether there are columns for the wind and for the waves."""
    blank, zero = np.full(len(log), np.nan), np.zeros(len(log))
    heading = log.values.get("heading", blank)
    wind_kn = log.get("wind speed", "wind force")
    wind_deg = log.values.get("wind from", blank) - heading
    apparent_kn, apparent_deg = log.get("apparent wind"), log.get("apparent angle")
    angle = log.get("wind angle")
    if angle is None and apparent_kn is None:
        angle = apparent_deg  # beside a true wind's speed, "relative" only means off the bow
    if angle is not None and np.isnan(wind_deg).all():
        wind_deg = angle
    if apparent_kn is not None and (wind_kn is None or np.isnan(wind_deg).all()):
        if apparent_deg is not None:
            true = apparent_kn * np.exp(1j * np.radians(apparent_deg)) - speed_kn
            wind_kn, wind_deg = np.abs(true), np.angle(true, deg=True)
        elif wind_kn is None:
            raise InputError(
                f"{log.table.path}: {log.heading_of('apparent wind')} needs its angle off the bow; "
                "add 'apparent wind angle', or give the true wind"
            )

    wave_m, swell_m = log.get("wave height", "sea state"), log.get("swell height")
    whole = {"significant", "sig", "total", "swh", "hs"}
    if wave_m is None:
        wave_m = swell_m
    elif swell_m is not None and not any(whole & set(each.words) for each in log.columns.values()):
        wave_m = np.hypot(wave_m, np.nan_to_num(swell_m))
    period_s = log.values.get("wave period", zero)
    _require_usual(log, ("wind speed", "wind force", "apparent wind"), wind_kn, 35, "kn")
    _require_usual(log, ("wave height", "sea state", "swell height"), wave_m, 6, "m")
    samples = Samples(
        np.arange(len(log)),
        speed_kn,
        zero if wind_kn is None else wind_kn * KNOT_MS,
        wind_deg,
        zero if wave_m is None else wave_m,
        log.values.get("wave angle", log.values.get("wave from", blank) - heading),
        np.where((period_s > 1) & (period_s < 30), period_s, 0),
    )
    return samples, wind_kn is not None, wave_m is not None


def _require_usual(
    log: Log, keys: tuple[str, ...], values: Floats | None, most: float, unit: str
) -> None:
    if values is not None and np.isfinite(values).any() and np.nanmedian(values) > most:
        raise InputError(
            f"{log.table.path}: by {log.heading_of(*keys)}, half of the log is at "
            f"{np.nanmedian(values):.3g} {unit} or more, which is not plausible; check its unit"
        )


def _from_files(log: Log, own: Samples, weather: Weather) -> Samples:
    """Sampled along the way from the row before. Where the files have nothing, values are NaN."""
    points, before, since = log.points(), log.previous(), log.hours_since()
    joined = (since <= LONGEST_MEAN_H) & np.isfinite(points + points[before]).all(axis=1)
    counts = np.where(joined, np.ceil(since / _SAMPLE_H), 1).astype(np.int64)
    row, place = expand(counts)
    fraction = np.where(joined[row], (place + 0.5) / counts[row], 1.0)
    ends = np.nan_to_num(points[row])
    starts = np.where(joined[row, None], points[before][row], ends)
    lat, lon = between(starts, ends, fraction).T.copy()
    time = log.seconds[row] - (1 - fraction) * np.nan_to_num(since[row]) * HOUR
    course = np.where(joined[row], course_deg(starts, ends), np.nan)
    course = np.where(np.isnan(course), log.values.get("heading", np.nan * since)[row], course)

    def field(name: str) -> np.ndarray:
        """East + i·north for a vector, and a real part for a scalar."""
        grid = weather.fields[name].dated(time)
        covered = np.isfinite(points[row, 0]) & grid.covers(time)
        first, second = grid.at(np.where(covered, time, grid.times[0]), lat, lon)[:2]
        return np.where(covered, first + 1j * np.nan_to_num(second), np.nan)

    def off_bow(going: np.ndarray) -> Floats:
        return np.asarray(np.degrees(np.arctan2(-going.real, -going.imag)) - course)

    samples, has = own.take(row), weather.fields
    if CURRENT in has and "water speed" not in log.values:
        way = np.sin(np.radians(course)) + 1j * np.cos(np.radians(course))
        samples = replace(
            samples, speed_kn=np.abs(samples.speed_kn * way - field(CURRENT) / KNOT_MS)
        )
    if WIND in has:
        wind = field(WIND)
        samples = replace(samples, wind_ms=np.abs(wind), wind_deg=off_bow(wind))
    if WAVE_HEIGHT in has:
        samples = replace(samples, wave_m=field(WAVE_HEIGHT).real)
    if WAVE_PERIOD in has:
        samples = replace(samples, period_s=np.nan_to_num(field(WAVE_PERIOD).real))
    if WAVE_DIRECTION in has:
        samples = replace(samples, wave_deg=off_bow(field(WAVE_DIRECTION)))
    return samples
