"""Where and when each weather file has data, from its axes alone."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.errors import InputError
from seaweigh.geo.times import HOUR
from seaweigh.weather.field import Field
from seaweigh.weather.io.crop import Crop, Extent
from seaweigh.weather.io.findings import nothing_found
from seaweigh.weather.io.layers import eastward
from seaweigh.weather.io.quantities import Quantity
from seaweigh.weather.io.reading import layers_in, named_variables
from seaweigh.weather.io.stores import Source

# The most that a crop takes beyond its times.
_NEAR_S = 72 * HOUR
# On each side. Two tell a long even step, as of monthly files, from a gap.
_NEIGHBOURS = 2


@dataclass(frozen=True, eq=False)
class _Grid:
    """The axes of one quantity in one source, which has so many ``copies`` of each time."""

    source: Source
    quantity: Quantity
    times: Floats
    lats: Floats
    lons: Floats
    yearly: bool
    copies: float = 1.0

    def pick(self, extent: Extent) -> tuple[Ints, Ints, Ints] | None:
        return Crop(extent).pick(self.quantity, self.times, self.lats, self.lons, self.yearly)

    def meets(self, extent: Extent) -> bool:
        """Whether it has data in the box, at any time."""
        return replace(self, times=self.times[:1]).pick(Extent(extent.box)) is not None


@dataclass
class _Noting(Crop):
    """Takes nothing, and notes the times on each grid."""

    noted: dict[object, tuple[Quantity, list[Floats], Floats, Floats, bool]] = field(
        default_factory=dict
    )

    def pick(
        self, quantity: Quantity, times: Floats, lats: Floats, lons: Floats, yearly: bool = False
    ) -> None:
        key = quantity, yearly, lats.tobytes(), lons.tobytes()
        self.noted.setdefault(key, (quantity, [], lats, lons, yearly))[1].append(times)


@dataclass(frozen=True, eq=False)
class Survey:
    """The grids in some sources, so that a voyage need open only those that concern it."""

    grids: Sequence[_Grid]

    @classmethod
    def of(cls, sources: Sequence[Source], variables: Mapping[str, str]) -> Survey:
        """Go once through every source, and read no value."""
        grids, crop = [], _Noting(variables=named_variables(variables))
        for source in sources:
            crop.noted.clear()
            layers_in(source, crop, [])
            # Another process may have another working folder.
            fixed = source.absolute() if isinstance(source, Path) else source
            for quantity, parts, lats, lons, yearly in crop.noted.values():
                times = np.unique(np.concatenate(parts))
                copies = sum(map(len, parts)) / len(times)  # members, or runs that overlap
                grids.append(_Grid(fixed, quantity, times, lats, lons, yearly, copies))
        if not grids:
            raise nothing_found(crop.findings)
        return cls(grids)

    def size(self, extent: Extent) -> float:
        """The bytes of an extent's values, once each quantity's grids are joined into one.

        For boxes in different seas and months, that is far more than the files hold.
        """
        axes: dict[Quantity, list[list[Floats]]] = {}
        copies = max(grid.copies for grid in self.grids)
        for grid in self.grids:
            try:
                picked = grid.pick(extent)
            except InputError:  # it is beyond the limit on loaded weather
                return np.inf
            if picked:
                own = (grid.times, grid.lats, grid.lons % 360)
                taken = [axis[at] for axis, at in zip(own, picked, strict=True)]
                axes.setdefault(grid.quantity, []).append(taken)
        return copies * sum(
            4 * math.prod(len(np.unique(np.concatenate(axis))) for axis in zip(*each, strict=True))
            for each in axes.values()
        )

    def sources_for(self, extent: Extent) -> list[Source]:
        """Those with data in an extent, and for each quantity the nearest before and after it.

        So a quantity that misses the extent is refused by the reader, and never passes for calm.
        """
        first, last = np.min(extent.spans), np.max(extent.spans)
        wanted: set[Source] = set()
        for quantity in {grid.quantity for grid in self.grids}:
            every = [grid for grid in self.grids if grid.quantity is quantity]
            # Sorting by time first leaves few grids to hold against the box.
            before = sorted((g for g in every if g.times[-1] < first), key=lambda g: -g.times[-1])
            after = sorted((g for g in every if g.times[0] > last), key=lambda g: g.times[0])
            during = [g for g in every if g.times[0] <= last + _NEAR_S]
            during = [g for g in during if g.times[-1] >= first - _NEAR_S]
            during += [g for g in every if g.yearly]
            found = [grid for grid in during if grid.meets(extent)]
            for side in (before, after):
                found += islice((grid for grid in side if grid.meets(extent)), _NEIGHBOURS)
            wanted.update(grid.source for grid in found or every[:1])
        return [each for each in self.sources if each in wanted]

    @property
    def sources(self) -> list[Source]:
        """In the order given."""
        return list(dict.fromkeys(grid.source for grid in self.grids))

    def describe(self) -> list[dict[str, Any]]:
        """As ``Weather.describe``, with the extent of each quantity over all the sources."""
        described = []
        for quantity in dict.fromkeys(grid.quantity for grid in self.grids):
            grids = [grid for grid in self.grids if grid.quantity is quantity]
            times, lats, lons = (
                np.unique(np.concatenate([getattr(grid, axis) for grid in grids]))
                for axis in ("times", "lats", "lons")
            )
            more = len({grid.source for grid in grids}) - 1
            origin = grids[0].source.name + (f" and {more} more" if more else "")
            axes = times, lats, eastward(lons)[0]
            described.append(Field(quantity.words, origin, *axes, np.empty(0)).describe())
        return described
