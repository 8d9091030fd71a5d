"""Waters that freeze, which are shut in their season where no field tells of the ice."""

from __future__ import annotations

import calendar
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, group_starts
from seaweigh.errors import NoRouteError
from seaweigh.geo import passages
from seaweigh.geo.geodesy import EARTH_NMI, distance_nmi, unit_vectors, walk
from seaweigh.geo.positions import Position
from seaweigh.geo.sphere_kernels import may_come_near
from seaweigh.geo.times import HOUR
from seaweigh.sea.causes import SEASONAL_ICE
from seaweigh.weather.field import Field

TABLE = Path(passages.__file__).with_name("data") / "frozen.toml"
REMEDY = (
    "Give her ice_class, add a weather file with the ice's concentration, or set "
    f"{SEASONAL_ICE} = false under [limits]"
)
_STEP_NMI, _GRID_DEG = 2.0, 2.0
# A base route keeps this far from the edge, so that its legs are outside it.
_EDGE_DEG = 0.03
# A voyage may take this many times as long as its great circle does at top speed.
_SLOWEST = 3.0


@dataclass(frozen=True, eq=False)
class FrozenSea:
    """Its ``area`` is in longitude and latitude, and ``places`` are a coarse grid over it."""

    name: str
    months: tuple[int, int]
    area: Any
    places: Floats

    def __str__(self) -> str:
        first, last = (calendar.month_name[each] for each in self.months)
        season = "all year" if self.months == (1, 12) else f"from {first} to {last}"
        return f"{self.name}, which has ice {season}"

    def freezes(self, seconds: Floats) -> Bools:
        """Whether each time is in its season."""
        month, (first, last) = seconds.astype("M8[s]").astype("M8[M]").astype(int) + 1, self.months
        return np.asarray((month - first) % 12 <= (last - first) % 12)

    def holds(self, lat: Floats, lon: Floats) -> Bools:
        """Whether each point is in it."""
        return _inside(self.area, lat, lon)


@dataclass(frozen=True, eq=False)
class Frozen:
    """The ``seas`` that are frozen when she is there; see ``Obstacle``. Entering one is −1."""

    seas: tuple[FrozenSea, ...]
    key: str = SEASONAL_ICE
    least: float = 0.0
    unit: str = ""

    @classmethod
    def ahead(
        cls, points: Floats, departs: tuple[float, float], top_kn: float, ice: Field | None
    ) -> Frozen:
        """For a plan through some points: those in season at any time when she might be there."""
        found, direct = [], float(distance_nmi(points[0], points[1:]).sum())
        for sea in untold(ice):
            out, on = (_nmi(each, sea.places) for each in points[:2])
            if (out + on).min() > _SLOWEST * direct + 120 * _GRID_DEG:
                continue
            hours = max(out.min() - 60 * _GRID_DEG, 0), _SLOWEST * min(out.max(), direct)
            first, last = np.array(departs) + np.array(hours) / top_kn * HOUR
            if sea.freezes(np.linspace(first, max(first, last), 24)).any():
                found.append(sea)
        return cls(tuple(found))

    @classmethod
    def met(cls, points: Floats, seconds: Floats, ice: Field | None) -> Frozen:
        """For a track: those that it is in during their season."""
        if not _every_sea().may_touch(points[:-1], points[1:]).any():
            return cls(())
        lat, lon, counts = walk(points[:-1], points[1:], _STEP_NMI)
        times = np.concatenate(list(map(np.linspace, seconds[:-1], seconds[1:], counts)))
        return cls(tuple(compress(untold(ice), map(np.any, cls.in_season(lat, lon, times, ice)))))

    @staticmethod
    def in_season(lat: Floats, lon: Floats, seconds: Floats, ice: Field | None) -> Bools:
        """For each sea that no field tells of, the points that are in it while it freezes."""
        rows = [sea.holds(lat, lon) & sea.freezes(seconds) for sea in untold(ice)]
        return np.array(rows, dtype=bool).reshape(len(rows), len(lat))

    def may_touch(self, start: Floats, end: Floats) -> Bools:
        """False for most of the great circles that are far from them all."""
        start, end = (np.ascontiguousarray(each, dtype=float) for each in (start, end))
        return may_come_near(start, end, self._places, np.radians(_GRID_DEG))

    def worst(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The value of each great circle, infinite if it is clear; and where it enters."""
        values, fractions = np.full(len(start), np.inf), np.zeros(len(start))
        if len(near := np.flatnonzero(self.may_touch(start, end))):
            lat, lon, counts = walk(start[near], end[near], _STEP_NMI)
            place = np.where(self.holds(lat, lon), np.arange(len(lat)), np.inf)
            first = np.minimum.reduceat(place, group_starts(counts)) - group_starts(counts)
            values[near[first < np.inf]] = -1
            fractions[near] = np.where(first < np.inf, first / (counts - 1), 0)
        return values, fractions

    def holds(self, lat: Floats, lon: Floats) -> Bools:
        """Whether each point is in one of them."""
        return _inside(self._area, lat, lon)

    def blocks(self, lat: Floats, lon: Floats) -> Bools:
        """See ``Obstacle``."""
        return _inside(self._with_edge, lat, lon)

    def nearest(self, point: Iterable[float]) -> FrozenSea:
        """The one that a point is in or beside."""
        import shapely

        return min(self.seas, key=lambda sea: sea.area.distance(shapely.Point([*point][::-1])))

    def require_clear(self, points: Mapping[str, Position]) -> None:
        """Refuse a voyage with an end or a via point in one of them."""
        for name, point in points.items():
            if self.blocks(*np.array([point]).T)[0]:
                raise NoRouteError(
                    f"no route: the point '{name}' ({point}) lies in {self.nearest(point)}, and "
                    f"is shut to her in that season. {REMEDY}."
                )

    @cached_property
    def _area(self) -> Any:
        import shapely

        return shapely.union_all([each.area for each in self.seas])

    @cached_property
    def _with_edge(self) -> Any:
        return self._area.buffer(_EDGE_DEG, join_style="mitre")

    @cached_property
    def _places(self) -> Floats:
        return unit_vectors(np.vstack([np.empty((0, 2)), *(each.places for each in self.seas)]))


def untold(ice: Field | None) -> list[FrozenSea]:
    """Each of the seas, less any part that a field of ice covers."""
    import shapely

    if ice is None:
        return list(_every_sea().seas)
    south, north, west, east = *ice.lats[[0, -1]], *ice.lons[[0, -1]]
    boxes = [shapely.box(west + turn, south, east + turn, north) for turn in (-360, 0, 360)]
    told = shapely.union_all(boxes).buffer(float(np.diff(ice.lats).max()), join_style="mitre")
    return [
        replace(sea, area=sea.area - told) for sea in _every_sea().seas if not told.covers(sea.area)
    ]


@cache
def _every_sea() -> Frozen:
    import shapely
    from shapely.affinity import translate

    seas, half = [], _GRID_DEG / 2
    lat, lon = np.mgrid[half - 90 : 90 : _GRID_DEG, half - 180 : 180 : _GRID_DEG].reshape(2, -1)
    for row in tomllib.loads(TABLE.read_text(encoding="utf-8")).values():
        area = shapely.Polygon(passages.points_of(row["outline"])[:, ::-1])
        area = shapely.intersection(area | translate(area, -360), shapely.box(-180, -90, 180, 90))
        near = _inside(area.buffer(1.5 * half), lat, lon)
        places = np.column_stack([lat[near], lon[near]])
        seas.append(FrozenSea(row["name"], tuple(row["months"]), area, places))
    return Frozen(tuple(seas))


def _inside(area: Any, lat: Floats, lon: Floats) -> Bools:
    import shapely

    shapely.prepare(area)
    inside: Bools = shapely.intersects_xy(area, lon, lat)
    return inside


def _nmi(point: Floats, places: Floats) -> Floats:
    cosines = unit_vectors(places) @ unit_vectors(point)[0]
    return np.asarray(np.arccos(cosines.clip(-1, 1)) * EARTH_NMI)
