"""One weather quantity, scalar or vector, on a grid of time, latitude and longitude."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import InputError
from seaweigh.geo.positions import Position
from seaweigh.geo.times import iso_time, short_time
from seaweigh.weather import field_kernels, time_axis

# Sea models leave a margin of empty nodes along the coast. These take the nearest value, with so
# little trust that it counts only in a cell with no data of its own.
BORROWED_TRUST = 1e-6
_BORROW_DEG, _BORROW_CELLS = 0.5, 2


@dataclass(frozen=True, eq=False)
class Field:
    """Axes ascend; longitudes run east from the western edge, past 180 if need be.

    A ``yearly`` field is a climatology, which holds in any year. ``unbroken`` lists spans of time
    that are known to have no gap, where the times alone would not show it. ``usual`` is a
    climatology for the time after a forecast.
    """

    name: str
    origin: str
    times: Floats
    lats: Floats
    lons: Floats
    cube: Floats
    yearly: bool = False
    unbroken: tuple[tuple[float, float], ...] = ()
    usual: Field | None = None

    @classmethod
    def build(
        cls,
        name: str,
        origin: str,
        axes: tuple[Floats, Floats, Floats],
        components: Sequence[Floats],
    ) -> Field:
        """From tidy axes and one or two arrays of (time, lat, lon), NaN where there is no data."""
        times, lats, lons = (np.array(axis, dtype=float) for axis in axes)
        cube = np.stack([*components, np.ones_like(components[0])], axis=-1, dtype=np.float32)
        if lons[-1] - lons[0] + 1.5 * np.diff(lons).max() > 360:
            lons = np.append(lons, lons[0] + 360)
            cube = np.concatenate([cube, cube[:, :, :1]], axis=2)
        step = max(np.diff(lats).max(), np.diff(lons).max())
        _borrow_along_coasts(cube, max(_BORROW_CELLS, _BORROW_DEG / step))
        return cls(name, origin, times, lats, lons, np.ascontiguousarray(cube))

    @property
    def grid(self) -> field_kernels.Grid:
        """The field as the compiled kernels take it."""
        return self.times, self.lats, self.lons, self.cube

    @property
    def span(self) -> str:
        """The first and last time, for messages."""
        if self.yearly:
            return "any year"
        return f"{short_time(self.times[0])} to {short_time(self.times[-1])}"

    @property
    def corners(self) -> tuple[Position, Position]:
        """The south-west and north-east corners."""
        west, east = float(self.lons[0] + 180) % 360 - 180, 180 - float(180 - self.lons[-1]) % 360
        if self.lons[-1] - self.lons[0] > 359.99:
            west, east = -180.0, 180.0
        return Position(float(self.lats[0]), west), Position(float(self.lats[-1]), east)

    @property
    def box(self) -> str:
        """The corners, for messages."""
        return "{} to {}".format(*self.corners)

    def describe(self) -> dict[str, Any]:
        """The field's source and extent, in plain values."""
        (south, west), (north, east) = self.corners
        return {
            "quantity": self.name,
            "source": self.origin,
            "south": round(south, 4),
            "north": round(north, 4),
            "west": round(west, 4),
            "east": round(east, 4),
            "lat_step_deg": round(float(np.median(np.diff(self.lats))), 4),
            "lon_step_deg": round(float(np.median(np.diff(self.lons))), 4),
            "start": iso_time(self.times[0]),
            "end": iso_time(self.times[-1]),
            "times": len(self.times),
            "yearly": self.yearly,
        }

    def at(self, time: Floats, lat: Floats, lon: Floats) -> Floats:
        """Rows of both components, NaN without data. Past the last time, the last field is held."""
        grid = self.dated(time).grid
        values = field_kernels.interpolate(grid, time, lat, lon, np.arange(len(time)))
        return np.where(values[2] > 0, values[:2], np.nan)

    @cached_property
    def nonzero(self) -> bool:
        """Whether any node has a value other than 0."""
        return bool(self.cube[..., :-1].any())

    @cached_property
    def whole(self) -> bool:
        """Whether every node has data."""
        return bool(self.cube[..., -1].all())

    def largest(self) -> float:
        """The largest size at any node."""
        own = self.cube[self.cube[..., -1] == 1][:, :-1]
        return math.sqrt(np.square(own).sum(axis=1).max(initial=0))

    def dated(self, times: Floats) -> Field:
        """A climatology laid out over the years round some times; any other field is itself."""
        if not self.yearly:
            return self
        known = times[np.isfinite(times)]
        if not len(known):
            known = self.times
        return _laid_out(self, time_axis.year_of(known.min()), time_axis.year_of(known.max()))

    def runs(self) -> list[Field]:
        """The unbroken runs of fields. The two sides of a gap are never blended."""
        return [
            replace(self, times=self.times[part], cube=self.cube[part])
            for part in time_axis.stretches(self.times, self.unbroken)
        ]

    def covers(self, times: Floats) -> Bools:
        """Which of some times lie in a run of fields."""
        inside = [(r.times[0] <= times) & (times <= r.times[-1]) for r in self.dated(times).runs()]
        return np.asarray(np.any(inside, axis=0))

    def since(self, time: float) -> Field:
        """The run that a voyage leaving at this time sails in; a gap is like a forecast's end."""
        if self.usual and time > self.times[-1]:
            return self.usual.since(time)
        runs = self.dated(np.array([time])).runs()
        for run in runs:
            if run.times[0] <= time <= run.times[-1]:
                return run
        after = sum(run.times[0] < time for run in runs)
        nearest = runs if len(runs) < 3 else runs[max(after - 1, 0) : after + 1]
        spans = " and ".join(run.span for run in nearest)
        if len(nearest) < len(runs):
            spans += f", the nearest of {len(runs)} spans with gaps between them"
        raise InputError(
            f"{short_time(time)} is outside the {self.name} in {self.origin}, which covers "
            f"{spans}; change the time, or add weather for it"
        )


@lru_cache(maxsize=7)  # one for each field of a weather, since every voyage asks again
def _laid_out(field: Field, first_year: int, last_year: int) -> Field:
    """From the last field before one year until a year after another, when any voyage is over."""
    years = range(first_year - 1, last_year + 3)
    times = np.concatenate([time_axis.in_year(field.times, year) for year in years])
    count = len(field.times)
    kept = np.arange(count - 1, len(times) - count + 1)
    return replace(field, times=times[kept], cube=field.cube[kept % count], yearly=False)


def _borrow_along_coasts(cube: Floats, within_cells: float) -> None:
    if not np.isnan(cube[..., :2].sum()):
        return
    from scipy import ndimage

    mask = None
    for layer in cube:
        missing = np.isnan(layer).any(axis=-1)
        if not missing.any():
            continue
        if mask is None or not np.array_equal(mask, missing):
            mask = missing
            away, nearest = ndimage.distance_transform_edt(missing, return_indices=True)
            near = missing & (away <= within_cells)
        layer[missing] = 0
        layer[near] = layer[nearest[0][near], nearest[1][near]] * BORROWED_TRUST
