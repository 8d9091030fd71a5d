"""What stands in for missing weather: a sea from the wind, and an outlook after a forecast."""

from __future__ import annotations

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.geo.times import HOUR
from seaweigh.weather.field import Field
from seaweigh.weather.field_kernels import interpolate
from seaweigh.weather.time_axis import DAY

# The wind at the middle of each Beaufort force, and the WMO's probable wave height in the open sea.
FORCE_MS = 0.836 * np.arange(13) ** 1.5
PROBABLE_M = (0, 0.1, 0.2, 0.6, 1, 2, 3, 4, 5.5, 7, 9, 11.5, 14)
# In this time a depression moves by about its own radius, so the last field says little after it.
FADING_S = 12 * HOUR
_LONGEST_VOYAGE_S = 150 * DAY

# Every voyage in one weather asks for the same fields, which are kept for as long as it is.
_seas: WeakKeyDictionary[Field, Field] = WeakKeyDictionary()
_outlooks: WeakKeyDictionary[Field, dict[float, Field]] = WeakKeyDictionary()


def wind_sea(wind: Field, name: str) -> Field:
    """The height of the waves that a wind raises in the open sea. It knows no swell and no lee."""
    if wind not in _seas:
        trust = wind.cube[..., -1]
        speed = np.hypot(wind.cube[..., 0], wind.cube[..., 1]) / np.where(trust > 0, trust, 1)
        cube = np.stack([np.interp(speed, FORCE_MS, PROBABLE_M) * trust, trust], axis=-1)
        usual = wind.usual and wind_sea(wind.usual, name)
        _seas[wind] = replace(wind, name=name, cube=cube.astype(np.float32), usual=usual)
    return _seas[wind]


def with_outlook(field: Field, run: Field, persists: bool) -> Field:
    """One of a field's runs, which then fades to the climatology, or else to its own mean.

    That mean is taken at each node if the field ``persists``, as currents do. Otherwise it is taken
    over the whole grid, so that no storm stays behind to be dodged.
    """
    known, end = _outlooks.setdefault(field, {}), float(run.times[-1])
    if end not in known:
        times, layers = np.array([end + FADING_S]), _mean(run.cube, persists)[None]
        if field.usual:
            usual = field.usual.dated(times)
            later = (usual.times > times[0]) & (usual.times < end + _LONGEST_VOYAGE_S)
            times = np.append(times, usual.times[later])
            layers = np.array([_on_grid(usual, run, time, layers[0]) for time in times])
        cube = np.concatenate([run.cube, layers], dtype=np.float32)
        known[end] = replace(run, times=np.append(run.times, times), cube=cube)
    return known[end]


def _mean(cube: Floats, at_each_node: bool) -> Floats:
    """A layer. A node's values are kept multiplied by the trust in them, which comes last."""
    if at_each_node:
        return np.asarray(cube.mean(axis=0))
    *sums, trust = cube.sum(axis=(0, 1, 2), dtype=float)
    mean = np.array(sums) / (trust or 1)
    if len(mean) == 2:  # winds from all round would cancel to a calm
        size = np.hypot(cube[..., 0], cube[..., 1]).sum(dtype=float) / (trust or 1)
        mean = size * (mean / np.hypot(*mean) if mean.any() else np.array([1.0, 0.0]))
    return np.asarray(cube[-1, ..., -1:] * np.append(mean, 1))


def _on_grid(usual: Field, run: Field, time: float, otherwise: Floats) -> Floats:
    lat, lon = (grid.ravel() for grid in np.meshgrid(run.lats, run.lons, indexing="ij"))
    *values, trust = interpolate(usual.grid, np.full(len(lat), time), lat, lon, np.arange(len(lat)))
    layer = np.column_stack([*values[: run.cube.shape[3] - 1], np.ones(len(lat))])
    return np.where(trust[:, None] > 0, layer, otherwise.reshape(layer.shape)).reshape(
        otherwise.shape
    )
