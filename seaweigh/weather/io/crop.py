"""Choosing the part of a weather file to load, before any value is read."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.files.sizes import require_size
from seaweigh.geo.positions import Position
from seaweigh.geo.times import HOUR, short_time
from seaweigh.weather.io.findings import Finding, UnusableError
from seaweigh.weather.io.layers import eastward
from seaweigh.weather.io.quantities import Quantity
from seaweigh.weather.time_axis import supports
from seaweigh.weather.weather import ICE, ICE_HELD_S

# Beyond the box, so that its edge interpolates, and borrows along coasts, as in the whole file.
_MARGIN_DEG, _MARGIN_CELLS = 0.5, 3


@dataclass(frozen=True)
class Extent:
    """South, north, west and east (which may pass 180), and spans of time in seconds."""

    box: tuple[float, float, float, float] | None = None
    spans: Sequence[tuple[float, float]] = ()

    @classmethod
    def around(cls, points: Floats, spans: Sequence[tuple[float, float]]) -> Extent:
        """The narrowest box of whole degrees that holds some points."""
        lons = np.unique(np.floor(points[:, 1]) % 360)
        gaps = np.diff(lons, prepend=lons[-1] - 360)
        west, width = float(lons[np.argmax(gaps)]), 361 - float(gaps.max())
        south, north = np.floor(points[:, 0].min()), np.ceil(points[:, 0].max())
        return cls((float(south), float(north), west, west + width), spans)

    def __str__(self) -> str:
        words = []
        if self.box:
            south, north, west, east = self.box
            west, east = (west + 180) % 360 - 180, 180 - (180 - east) % 360
            words.append(f"{Position(south, west)} to {Position(north, east)}")
        if self.spans and np.isfinite(self.spans).all():
            words.append(f"{short_time(np.min(self.spans))} to {short_time(np.max(self.spans))}")
        return ", ".join(words) or "the times asked for"


class OverBudgetError(Exception):
    """The files hold more than is worth loading whole."""


@dataclass
class Crop:
    """What to read, and a running account of what has been taken and passed over.

    ``also`` holds times to load though they lie far from the extent. ``geometry`` keeps the grids
    that files share, which can be slow to work out. With ``only``, other fields are left alone.
    """

    extent: Extent = field(default_factory=Extent)
    variables: Mapping[Quantity, str] = field(default_factory=dict)
    budget: float = np.inf
    also: dict[Quantity, set[float]] = field(default_factory=dict)
    geometry: dict[object, Any] = field(default_factory=dict)
    only: Collection[str] = ()
    taken: float = 0
    findings: list[Finding] = field(default_factory=list)
    passed_over: dict[Quantity, tuple[set[float], Floats, Floats]] = field(default_factory=dict)
    _loaded: dict[tuple[Quantity, int, int], dict[float, bool]] = field(default_factory=dict)

    def pick(
        self, quantity: Quantity, times: Floats, lats: Floats, lons: Floats, yearly: bool = False
    ) -> tuple[Ints, Ints, Ints] | None:
        """Rising indices along each axis; None if the grid lies outside the extent."""
        if self.only and quantity.field not in self.only:
            return None
        axes = (times, lats, lons)
        if not all(np.isfinite(axis).all() and len(axis) for axis in axes):
            raise UnusableError(f"the axes of the {quantity.words} have holes; export it again")
        when, rows, columns = (np.arange(len(axis)) for axis in axes)
        if self.extent.spans:
            wanted = self._wanted(quantity, times, yearly)
            when = when[wanted]
            if not yearly:
                loaded = self._loaded.setdefault((quantity, len(lats), len(lons)), {})
                for time, taken in zip(times.tolist(), wanted.tolist(), strict=True):
                    loaded[time] = taken or loaded.get(time, False)
        if self.extent.box:
            south, north, west, east = self.extent.box
            step = max(_step(lats), _step(eastward(lons)[0]))
            pad = _MARGIN_DEG + _MARGIN_CELLS * step
            rows = rows[(lats >= south - pad) & (lats <= north + pad)]
            along = (lons - west + pad) % 360
            inside = along <= east - west + 2 * pad
            if _step(along[inside]) < 1.5 * step:  # or else the box holds both ends of the grid
                columns = columns[inside]
        if not len(when) or (self.extent.box and min(len(rows), len(columns)) < 2):
            self.passed_over.setdefault(quantity, (set(), lats, lons))[0].update(times.tolist())
            return None
        self.taken += 4 * len(when) * len(rows) * len(columns)
        if self.taken > self.budget:
            raise OverBudgetError
        remedy = "use coarser weather, or fewer dates or a smaller box"
        require_size("WEATHER", self.taken, "the weather to load", remedy)
        return when, rows, columns

    def widened(self) -> Crop | None:
        """A crop to read with again, if fields lie so far apart that this one missed some.

        A GRIB message or a file of one time does not tell how far away its neighbours are.
        """
        also: dict[Quantity, set[float]] = {}
        for (quantity, _, _), loaded in self._loaded.items():
            if all(loaded.values()):
                continue
            times, moments = np.array(sorted(loaded)), np.ravel(self.extent.spans)
            needed = supports(times, moments)
            away = np.abs(times - moments[0])
            if quantity.field in ICE and not any(loaded.values()) and away.min() <= ICE_HELD_S:
                needed = np.append(needed, times[np.argmin(away)])
            missed = {time for time in needed.tolist() if not loaded[time]}
            if missed:
                also.setdefault(quantity, set()).update(missed)
        if not also:
            return None
        return Crop(self.extent, self.variables, self.budget, also, self.geometry, self.only)

    def _wanted(self, quantity: Quantity, times: Floats, yearly: bool) -> Bools:
        starts, ends = np.array(self.extent.spans).T
        if yearly:
            return np.full(len(times), starts.min() < np.inf)
        # The neighbouring time may be in another file or message.
        pad = np.clip(_step(times) or 24 * HOUR, 6 * HOUR, 72 * HOUR)
        wanted = ((times[:, None] >= starts - pad) & (times[:, None] <= ends + pad)).any(1)
        if quantity in self.also:
            wanted |= np.isin(times, list(self.also[quantity]))
        return np.asarray(wanted)


def _step(axis: Floats) -> float:
    return float(np.diff(np.sort(axis)).max(initial=0))


def joined(extents: Sequence[Extent]) -> Extent:
    """The narrowest extent that holds some others, whose boxes are of whole degrees."""
    points = [
        (lat, lon)
        for south, north, west, east in (each.box for each in extents if each.box)
        for lat in (south, north)
        for lon in np.arange(west + 0.5, east)
    ]
    return Extent.around(np.array(points), [span for each in extents for span in each.spans])
