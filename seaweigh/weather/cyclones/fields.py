"""Storms put on a grid, alone or over other weather.

Limits on wind and waves are proved on gridded fields, so a storm becomes one. The grid is that of
the other weather, with its cells split where and when a storm passes.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from seaweigh.arrays import Floats, side_by_side
from seaweigh.errors import InputError, checked_number
from seaweigh.geo.geodesy import NMI_M
from seaweigh.geo.positions import parse_position
from seaweigh.geo.times import HOUR, parse_time, short_time, to_seconds
from seaweigh.weather.cyclones.storm import Storm, vortex_at
from seaweigh.weather.field import BORROWED_TRUST, Field
from seaweigh.weather.field_kernels import interpolate
from seaweigh.weather.weather import (
    GUESSED_FROM_WIND,
    GUESSED_PERIOD,
    WAVE_DIRECTION,
    WAVE_HEIGHT,
    WAVE_PERIOD,
    WIND,
    Sampler,
    Weather,
    in_each_member,
)

Axes = tuple[Floats, Floats, Floats]
Span = tuple[float, float]

_MOST_NODES = 10_000_000  # of 40 bytes
_CELLS_A_RADIUS, _STEPS_A_RADIUS = 5, 4
_MARGIN_DEG = 15.0
_DEGREE_M = 60 * NMI_M
_DAY = 24 * HOUR
LONGEST_WAIT = 30 * _DAY


def storm_weather(
    storms: Storm | Sequence[Storm],
    over: Weather | None = None,
    *,
    start: datetime | str | None = None,
    end: datetime | str | None = None,
    box: Sequence[object] | None = None,
    step_deg: float | None = None,
) -> Weather:
    """Generate wind and waves from the best tracks of tropical cyclones.

    Where storms and other weather meet, the strongest wind and the highest sea prevail. A storm's
    fields have no swell, and ignore land.

    Parameters
    ----------
    storms : Storm or list of Storm
        From ``read_storm``.
    over : Weather, optional
        Other weather to lay the storms over. By default they are alone in a calm.
    start, end : datetime or str, optional
        The first and last time; UTC unless they have a zone. By default those of ``over`` or,
        without it, of the tracks.
    box : pair of positions, optional
        The south-west and north-east corners, each as latitude and longitude in degrees. By
        default those of ``over`` or, without it, 15° round the tracks.
    step_deg : float, optional
        The finest step of the grid, in degrees. By default a fifth of the least radius of maximum
        wind. A grid too large for memory is made coarser, with a warning.

    Returns
    -------
    Weather
        Wind and waves, with any current of ``over``.

    Raises
    ------
    InputError
        If an argument is of the wrong kind or out of order, a storm lies outside the times, or
        ``over`` misses the box or the times.

    References
    ----------
    Holland (1980) for the wind profile, and Young (1988) for the highest sea.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import seaweigh as sw
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "track.csv")
    ...     _ = path.write_text(
    ...         "name,time,lat,lon,wind_kn\\n"
    ...         "Ada,2025-09-01T00:00Z,20,-50,80\\n"
    ...         "Ada,2025-09-01T06:00Z,21,-51,90\\n"
    ...     )
    ...     storm = sw.read_storm(path)
    >>> weather = sw.storm_weather(storm, box=[(18, -53), (23, -48)])
    >>> weather.at((20.3, -50), "2025-09-01T00:00Z")["wind_speed_ms"] > 30
    True
    """
    listed = [storms] if isinstance(storms, Storm) else storms
    if not isinstance(listed, list | tuple) or {type(each) for each in listed} != {Storm}:
        raise InputError("give a storm from read_storm(file), or a list of them")
    if not isinstance(over, Weather | None):
        raise InputError(f"over is a {type(over).__name__}; give read_weather(files)")
    if step_deg is not None:
        checked_number("step_deg", step_deg)
    if over and over.members:
        grid: dict[str, Any] = {"start": start, "end": end, "box": box, "step_deg": step_deg}
        return in_each_member(over, lambda member: storm_weather(listed, member, **grid))
    fields, notes = (dict(over.fields), list(over.notes)) if over else ({}, [])
    ends = np.array([storm.seconds[[0, -1]] for storm in listed]).ravel()
    fields = {name: each.dated(ends) for name, each in fields.items()}
    bases = {name: fields.get(name) for name in (WIND, WAVE_HEIGHT)}
    names = " and ".join(each.name for each in listed)
    notes.append(
        f"The weather of {names} is generated from a best track, by Holland's and Young's "
        "models: it has no swell, and ignores land."
    )
    notes += [note for each in listed for note in each.warnings]
    notes += _notes_on_gaps(fields, listed)

    made: dict[str, Field] = {}
    either = bases[WIND] or bases[WAVE_HEIGHT]
    layers: list[tuple[Axes, dict[str, list[Floats]]]] = []
    for name, base in bases.items():
        extent = _extent(listed, base or either, start, end, box)
        axes = _axes(listed, extent, base or either, step_deg, notes)
        if not (layers and all(map(np.array_equal, axes, layers[0][0]))):
            layers = [(axes, _layers(listed, axes, fields))]
        parts = [WIND] if name == WIND else [WAVE_HEIGHT, WAVE_PERIOD, WAVE_DIRECTION]
        under = base or either
        runs = under.runs() if under else []
        unbroken = tuple((float(run.times[0]), float(run.times[-1])) for run in runs)
        for part in parts:
            origin = f"the fields of {names}" + (f" over {base.origin}" if base else "")
            built = Field.build(part, origin, axes, layers[0][1].pop(part))
            made[part] = replace(built, unbroken=unbroken)
    return Weather(fields | made, tuple(dict.fromkeys(notes)))


def _notes_on_gaps(fields: Mapping[str, Field], storms: Sequence[Storm]) -> list[str]:
    """What the other weather lacks, which its own warnings no longer show."""
    notes = [
        f"The other weather has no {name}, so there is none but the storm's."
        for name in (WIND, WAVE_HEIGHT)
        if fields and name not in fields
    ]
    for name, words in ((WAVE_PERIOD, GUESSED_PERIOD), (WAVE_DIRECTION, GUESSED_FROM_WIND)):
        if WAVE_HEIGHT in fields and name not in fields:
            notes.append(f"{words}.")
    last = max([each.times[-1] for each in fields.values()] + [s.seconds[-1] for s in storms])
    return notes + [
        f"The track of {each.name} ends at {short_time(each.seconds[-1])}, and so do its fields."
        for each in storms
        if each.seconds[-1] < last
    ]


def _extent(
    storms: Sequence[Storm],
    base: Field | None,
    start: datetime | str | None,
    end: datetime | str | None,
    box: Sequence[object] | None,
) -> tuple[Span, Span, Span]:
    """Of time, latitude and longitude. Longitudes are in the turn of the base's own."""
    first, last = min(s.seconds[0] for s in storms), max(s.seconds[-1] for s in storms)
    if base:
        first, last = base.times[0], base.times[-1]
        (south, north), (west, east) = base.lats[[0, -1]], base.lons[[0, -1]]
    else:
        lats = np.concatenate([each.fixes.lat for each in storms])
        lons = np.unwrap(np.concatenate([each.fixes.lon for each in storms]), period=360)
        south, north = max(lats.min() - _MARGIN_DEG, -90), min(lats.max() + _MARGIN_DEG, 90)
        west, east = lons.min() - _MARGIN_DEG, lons.max() + _MARGIN_DEG
    if box is not None:
        if not isinstance(box, list | tuple) or len(box) != 2:
            raise InputError("box needs two corners, such as [[10, 105], [25, 125]]")
        low, high = map(parse_position, box)
        if high.lat <= low.lat:
            raise InputError("box needs its south-west corner first; swap them")
        width = (high.lon - low.lon) % 360 or 360
        middle = _near(low.lon + width / 2, (west + east) / 2)
        south, north, west, east = low.lat, high.lat, middle - width / 2, middle + width / 2
    if start is not None:
        first = to_seconds(parse_time(start))
    if end is not None:
        last = to_seconds(parse_time(end))
        if last <= first:
            raise InputError(f"end is {short_time(last)}; put it after {short_time(first)}")
    for storm in storms:
        early = not base and start is not None and first < storm.seconds[0] - LONGEST_WAIT
        if early or storm.seconds[-1] <= first or last <= storm.seconds[0]:
            until = f" to {short_time(last)}" if base or end else ""
            raise InputError(
                f"{storm.name} runs from {storm.span}, and weather is wanted from "
                f"{short_time(first)}{until}; check the dates, or choose another storm"
            )
    return (first, last), (south, north), (west, east)


def _near(lon: Floats | float, middle: float) -> Floats:
    return np.asarray((lon - middle + 180) % 360 - 180 + middle)


def _axes(
    storms: Sequence[Storm],
    extent: tuple[Span, Span, Span],
    base: Field | None,
    step_deg: float | None,
    notes: list[str],
) -> Axes:
    times, lats, lons = _whole_cells(extent, base)
    if base:
        times = _daily_in_storms(times, storms, base)
    wanted = []
    for storm in storms:
        hours = np.arange(storm.seconds[0], storm.seconds[-1] + 1, HOUR / 2)
        hours = hours[(hours > times[0] - HOUR) & (hours < times[-1] + HOUR)]
        at = vortex_at(storm, hours)
        lon = _near(at.lon, (lons[0] + lons[-1]) / 2)
        radius = at.max_wind_radius_m / _DEGREE_M
        outside = np.maximum(_beyond(at.lat, lats[0], lats[-1]), _beyond(lon, lons[0], lons[-1]))
        # Far from the eye the field is smooth, and cells may grow with the distance.
        cell = np.maximum(radius / _CELLS_A_RADIUS if step_deg is None else step_deg, outside / 8)
        speed = np.maximum(np.abs(at.motion_ms), 1.0) / _DEGREE_M
        tick = np.minimum(cell * _CELLS_A_RADIUS / _STEPS_A_RADIUS / speed, 3 * HOUR)
        wanted.append([hours, tick, at.lat, lon, cell])
        if len(hours) and outside.min() > _MARGIN_DEG:
            notes.append(f"{storm.name} stays over {_MARGIN_DEG:g}° outside the weather's area.")
    hours, tick, lat, lon, cell = np.concatenate(wanted, axis=1)

    away = [_beyond(x[:, None], axis[:-1], axis[1:]) for x, axis in [(lat, lats), (lon, lons)]]
    wide = cell / np.cos(np.radians(lat))
    during = _beyond(hours[:, None], times[:-1], times[1:]) == 0
    steps = [
        np.where(during & (np.diff(times) <= _DAY), tick[:, None], np.inf),
        np.maximum(cell[:, None], away[0] / 8),
        np.maximum(wide[:, None], away[1] / 8),
    ]
    parts = [
        np.diff(axis) / step.min(axis=0, initial=np.inf)
        for axis, step in zip((times, lats, lons), steps, strict=True)
    ]
    most, coarser = max(_MOST_NODES, 2 * len(times) * len(lats) * len(lons)), 1.0
    while True:
        counts = [np.maximum(np.ceil(part / coarser - 1e-9), 1).astype(int) for part in parts]
        if math.prod(int(count.sum()) + 1 for count in counts) <= most:
            break
        coarser *= 1.1
    if coarser > 1:
        notes.append(
            f"To fit in memory, the storm's grid is {coarser:.1f} times coarser than its eye "
            "needs, which lowers its peak winds; narrow start, end or box."
        )
    return _split(times, counts[0]).round(), _split(lats, counts[1]), _split(lons, counts[2])


def _daily_in_storms(times: Floats, storms: Sequence[Storm], base: Field) -> Floats:
    """Cut long steps, such as a monthly mean's, into days while a storm lasts. Gaps stay."""
    days = np.concatenate(
        [np.arange(s.seconds[0] // _DAY - 1, s.seconds[-1] // _DAY + 2) * _DAY for s in storms]
    )
    days = days[(days > times[0]) & (days < times[-1]) & base.covers(days)]
    long = np.diff(times)[np.searchsorted(times, days) - 1] > _DAY
    return np.union1d(times, days[long])


def _beyond(x: Floats, low: Floats, high: Floats) -> Floats:
    return np.asarray(np.maximum(np.maximum(low - x, x - high), 0))


def _whole_cells(extent: tuple[Span, Span, Span], base: Field | None) -> list[Floats]:
    """The nodes of the other weather that cover the extent, or else nodes 6 h and 1° apart."""
    if base is None:
        return [
            np.linspace(low, high, math.ceil((high - low) / step) + 1)
            for (low, high), step in zip(extent, (6 * HOUR, 1.0, 1.0), strict=True)
        ]
    lons = base.lons
    if lons[-1] - lons[0] > 359.99:
        lons = np.concatenate([lons[:-1] - 360, lons[:-1], lons + 360])
    axes = []
    for axis, (low, high) in zip((base.times, base.lats, lons), extent, strict=True):
        if high <= axis[0] or low >= axis[-1]:
            raise InputError(
                f"{base.origin} covers {base.box}, {base.span}, which misses the place or time "
                "wanted; use weather that covers it"
            )
        first = max(np.searchsorted(axis, low, side="right") - 1, 0)
        axes.append(axis[first : np.searchsorted(axis, high) + 1])
    return axes


def _split(axis: Floats, counts: Floats) -> Floats:
    place = np.concatenate([[0], np.cumsum(counts)])
    return np.interp(np.arange(place[-1] + 1), place, axis)


def _layers(
    storms: Sequence[Storm], axes: Axes, fields: Mapping[str, Field]
) -> dict[str, list[Floats]]:
    times, lats, lons = axes
    lat, lon = (each.ravel() for each in np.meshgrid(lats, _near(lons, 0), indexing="ij"))
    cube = np.empty((6, len(times), len(lats), len(lons)), dtype=np.float32)

    def fill(step: int) -> None:
        time = times[step]
        now = np.full(len(lat), time)
        sea = Sampler(fields).sample(now, lat, lon)
        wind, way = (east + 1j * north for east, north in (sea.wind_ms, sea.wave_way))
        height, period = sea.wave_height_m, sea.peak_period_s
        way = way / np.maximum(np.abs(way), 1)
        for storm in (each for each in storms if each.seconds[0] <= time <= each.seconds[-1]):
            vortex = vortex_at(storm, time)
            storm_wind, storm_height, storm_way = map(np.ravel, vortex.fields(lats[:, None], lons))
            wind = np.where(np.abs(storm_wind) > np.abs(wind), storm_wind, wind)
            higher = storm_height > height
            height, way = np.where(higher, storm_height, height), np.where(higher, storm_way, way)
            period = np.where(higher, 4 * np.sqrt(storm_height), period)
        rows = np.array([wind.real, wind.imag, height, period, way.real, way.imag])
        # Where the other weather is unknown, so is the sum.
        for name, own in ((WIND, rows[:2]), (WAVE_HEIGHT, rows[2:])):
            if name in fields:
                trust = interpolate(fields[name].grid, now, lat, lon, np.arange(len(lat)))[2]
                own[:, trust < 2 * BORROWED_TRUST] = np.nan
        cube[:, step] = rows.reshape(6, len(lats), len(lons))

    side_by_side(fill, range(len(times)))
    parts = (cube[:2], cube[2:3], cube[3:4], cube[4:])
    names = (WIND, WAVE_HEIGHT, WAVE_PERIOD, WAVE_DIRECTION)
    return {name: list(part) for name, part in zip(names, parts, strict=True)}
