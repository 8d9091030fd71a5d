"""The water that ice shuts to a vessel: where it lies, and how far a point is from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.criteria import Constraint
from seaweigh.errors import NoRouteError
from seaweigh.geo.geodesy import EARTH_NMI, unit_vectors, walk
from seaweigh.geo.land import cell_of, to_degrees
from seaweigh.geo.land_mask import ALL_LAND, COLUMNS, ROWS, TILE, LandMask
from seaweigh.geo.positions import Position
from seaweigh.sea.causes import CONCENTRATION, NUMERAL, THICKNESS
from seaweigh.vessel.base import ICE_REACH_NMI
from seaweigh.vessel.ice import ice_numeral
from seaweigh.weather.field import Field
from seaweigh.weather.weather import ICE_CONCENTRATION, ICE_THICKNESS, Conditions, Sampler

_EDGE_STEP_NMI = 0.25


@dataclass(frozen=True)
class IceLimits:
    """Some ice, and a vessel's limits in it. A limit that is not set is infinite."""

    concentration: Field
    thickness: Field | None
    ice_class: str | None
    most_concentration: float
    most_thickness_m: float
    least_numeral: float

    @classmethod
    def of(
        cls, weather: Sampler, ice_class: str | None, limits: Sequence[Constraint]
    ) -> IceLimits | None:
        """None if there is no ice, or nothing keeps her out of it."""
        bounds = {limit.name: limit.bound for limit in limits}
        shuts = bounds.keys() & {CONCENTRATION, THICKNESS, NUMERAL}
        if ICE_CONCENTRATION not in weather.ice or not shuts:
            return None
        return cls(
            weather.ice[ICE_CONCENTRATION],
            weather.ice.get(ICE_THICKNESS),
            ice_class,
            bounds.get(CONCENTRATION, np.inf),
            bounds.get(THICKNESS, np.inf),
            bounds.get(NUMERAL, -np.inf),
        )

    def conditions(self, time: Floats, lat: Floats, lon: Floats) -> Conditions:
        """The ice alone at some points."""
        fields = {each.name: each for each in (self.concentration, self.thickness) if each}
        return Sampler({}, ice=fields).sample(time, lat, lon)

    def excess(self, ice: Conditions) -> Floats:
        """Above 0 where the ice is shut to her. Each limit is on about the scale of a fraction."""
        numeral = ice_numeral(self.ice_class, ice.ice_concentration, ice.ice_thickness_m)
        beyond = (
            ice.ice_concentration - self.most_concentration,
            ice.ice_thickness_m - self.most_thickness_m,
            (self.least_numeral - numeral) / 30,
        )
        excess: Floats = np.max(beyond, axis=0)
        return excess

    def distance_nmi(self, time: Floats, lat: Floats, lon: Floats, point: Ints) -> Floats:
        """To shut water, from the place that ``point`` picks at each time; 0 within it.

        It is measured to the edge at the field's own times, and interpolated between them.
        """
        times = self.concentration.times
        position = np.interp(time, times, np.arange(len(times)))
        places, away = unit_vectors(np.column_stack([lat, lon])) * EARTH_NMI, np.zeros(len(time))
        for layer in np.union1d(np.floor(position), np.ceil(position)).tolist():
            to_edge = _edge(self, int(layer)).query(places, distance_upper_bound=ICE_REACH_NMI)[0]
            shut = self.excess(self.conditions(np.full(len(lat), times[int(layer)]), lat, lon)) > 0
            signed = np.where(shut, -1, 1) * np.minimum(to_edge, ICE_REACH_NMI)
            away += (1 - np.abs(position - layer)).clip(0) * signed[point]
        return away.clip(0)

    def require_open(self, points: Mapping[str, Position], times: tuple[float, float]) -> None:
        """Refuse a voyage with an end or a via point that is shut from one time to another."""
        layers = self.concentration.times
        moments = np.union1d(times, layers[(layers > times[0]) & (layers < times[1])])
        for name, point in points.items():
            ice = self.conditions(moments, *np.tile(point, (len(moments), 1)).T.copy())
            if self.excess(ice).min() > 0:
                raise NoRouteError(
                    f"no route: the point '{name}' ({point}) lies in ice that is shut to her, of "
                    f"{ice.ice_concentration.min():.0%} or more. Move it, choose another date, "
                    "give her ice_class, or ease the limit on ice"
                )

    def reaches_south_of(self, lat: float) -> bool:
        """Whether the field has data beyond a latitude."""
        return bool(self.concentration.cube[0, self.concentration.lats < lat, :, -1].any())


def with_distances(
    weather: Sampler, ice_class: str | None, limits: Sequence[Constraint]
) -> Sampler:
    """The weather and each of its members, able to tell the distance to shut water."""
    if not weather.ice:
        return weather
    ice = IceLimits.of(weather, ice_class, limits)
    members = tuple(with_distances(each, ice_class, limits) for each in weather.members)
    return replace(weather, members=members, to_ice=ice.distance_nmi if ice else None)


@lru_cache(maxsize=64)
def _edge(ice: IceLimits, layer: int) -> Any:
    """A tree of points along the edge of the shut water, at one of the field's times."""
    from contourpy import contour_generator
    from scipy.spatial import KDTree

    field = ice.concentration
    lat, lon = np.meshgrid(field.lats, field.lons, indexing="ij")
    there = ice.conditions(np.full(lat.size, field.times[layer]), lat.ravel(), lon.ravel())
    excess = np.ma.masked_array(ice.excess(there), ~there.ice_known).reshape(lat.shape)
    lines: Any = contour_generator(field.lons, field.lats, excess).lines(0.0)
    steps = np.vstack([np.empty((0, 4)), *(np.hstack([line[:-1], line[1:]]) for line in lines)])
    points = np.column_stack(walk(steps[:, [1, 0]], steps[:, [3, 2]], _EDGE_STEP_NMI)[:2])
    return KDTree(unit_vectors(points) * EARTH_NMI)


@dataclass(frozen=True, eq=False)
class IceFields:
    """The blocks of the land mask that a base route goes round; see ``Obstacle``.

    A block is ``shut`` by its ice, or by lying in polar waters where no field tells of the ice.
    """

    shut: Bools
    key: str = "ice"

    @classmethod
    def of(
        cls,
        ice: IceLimits,
        offing_nmi: float,
        times: tuple[float, float],
        points: Floats,
        latitudes: tuple[float, float],
    ) -> IceFields:
        """Ice that lasts from one time to another, but not round a voyage's own ``points``.

        Beyond ``latitudes``, south and north, only water that is known to be open is.
        """
        shape = ROWS // TILE + 1, COLUMNS // TILE + 1
        lat, lon = to_degrees(*(TILE * np.indices(shape).reshape(2, -1))).T.copy()
        on_grid = (lat >= ice.concentration.lats[0]) & (lat <= ice.concentration.lats[-1])
        known, icy = np.zeros(len(lat), dtype=bool), np.flatnonzero(on_grid)
        for time in times:
            place = np.full(len(icy), time), lat[icy], lon[icy]
            there = ice.conditions(*place)
            known[icy] |= there.ice_known
            shut = ice.excess(there) > 0
            if offing_nmi:
                shut |= ice.distance_nmi(*place, np.arange(len(icy))) < offing_nmi
            icy = icy[shut]
        blind = (~known & ((lat < latitudes[0]) | (lat > latitudes[1]))).reshape(shape)
        iced = np.isin(np.arange(len(lat)), icy).reshape(shape)
        # A field has no data over land, so one corner with data shows a coastal block to be open.
        blocks = np.asarray(_corners(iced).any(axis=0) | _corners(blind).all(axis=0))
        row, column = cell_of(points[:, 0], points[:, 1])
        blocks[row.clip(0, ROWS - 1) // TILE, column % COLUMNS // TILE] = False
        return cls(blocks)

    def blocks(self, lat: Floats, lon: Floats) -> Bools:
        """See ``Obstacle``."""
        row, column = cell_of(lat, lon)
        return np.asarray(self.shut[row.clip(0, ROWS - 1) // TILE, column % COLUMNS // TILE])

    def laid_on(self, mask: LandMask) -> LandMask:
        """The mask with these blocks as land."""
        tile_of = mask.tile_of.copy()
        tile_of[self.shut] = ALL_LAND
        return LandMask(tile_of, mask.tiles)


def _corners(nodes: Bools) -> Bools:
    return np.array([nodes[:-1, :-1], nodes[1:, :-1], nodes[:-1, 1:], nodes[1:, 1:]])
