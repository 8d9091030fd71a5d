"""The base route of a voyage: a short way by sea through its via points, round its obstacles.

It takes no account of the weather. The lattice is laid out along it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, NoRouteError, located
from seaweigh.geo.channels import barrier
from seaweigh.geo.geodesy import along_nmi, densify, distance_nmi
from seaweigh.geo.land import (
    LEAST_MARGIN,
    blocks_near,
    cell_of,
    cells_of,
    nearest_water,
    stays_at_sea,
    to_degrees,
)
from seaweigh.geo.land_mask import LandMask
from seaweigh.geo.passages import SHALLOWS
from seaweigh.geo.positions import Position
from seaweigh.geo.sea_path import sea_path
from seaweigh.sea.hazards import StandOff
from seaweigh.sea.ice import IceFields
from seaweigh.sea.obstacles import Barred, Obstacle, SouthernOcean
from seaweigh.sea.waterways import Waterways

_SHORTEST_VOYAGE_NMI = 0.1
# How far round each obstacle met is marked on the mask, at each try.
_MARKED_NMI = (30, 60, 120, 240, *[400] * 12)


@dataclass(frozen=True, eq=False)
class BaseRoute:
    """Corners of the way, how far along it each via point lies, and the mask that it keeps to.

    ``notes`` name the canals that would shorten it, if the vessel were not too large for them.
    """

    corners: Floats
    via_nmi: Floats
    nmi: float
    mask: LandMask
    notes: tuple[str, ...] = ()


def afloat(
    points: Mapping[str, Position], shoals: Obstacle | None, waterways: Waterways
) -> tuple[list[Position], list[str]]:
    """Each point, or else the nearest open water that is deep enough; and a note on each move."""
    found, notes, mask = [], [], waterways.mask
    for name, point in points.items():
        with located(name):
            found.append(_nearest_berth(point, waterways))
        fault = "is not in open water on the land mask"
        if shoals and shoals.blocks(*_cell_centres(np.array(found[-1:])))[0]:
            fault = "is in water too shallow for the ship"
            try:
                found[-1] = nearest_water(point, _marked(mask, [shoals], [point], 60))
            except InputError:
                raise NoRouteError(
                    f"no route: the point '{name}' ({point}) {fault}, and so is all water near it; "
                    f"move it, or lower {shoals.key}"
                ) from None
        if found[-1] != point:
            moved = distance_nmi(np.array(point), np.array(found[-1]))[0]
            where = "" if str(found[-1]) == str(point) else f", to {found[-1]}"
            notes.append(
                f"The point '{name}' ({point}) {fault}; it is moved {moved:.1f} nmi{where}."
            )
    return found, notes


def _nearest_berth(point: Position, waterways: Waterways) -> Position:
    """The nearest open water, even behind a canal that is closed to her.

    Such a port is not moved across the gate, so that the error for it can name the canal.
    """
    closed = (*waterways.shut, *waterways.unfit)
    shallow = tuple(key for key in closed if waterways.terms[key].kind == SHALLOWS)
    found = nearest_water(point, replace(waterways, shut=(), unfit=shallow).mask)
    here = np.array([found])
    if stays_at_sea(here, here, 2 * LEAST_MARGIN, mask=waterways.mask)[0]:
        return found
    return nearest_water(point, waterways.mask)


def find_base_route(
    points: Sequence[Position], obstacles: Sequence[Obstacle], waterways: Waterways
) -> BaseRoute:
    """The short way by sea through some points, in order.

    It has a corner wherever it enters or leaves confined water. The mask shows ice and stand-offs
    only coarsely. If they leave no way it ignores them, and the lattice's legs decide.
    """
    firm = [each for each in obstacles if not isinstance(each, IceFields | StandOff)]
    if len(firm) < len(obstacles):
        with suppress(NoRouteError):
            return _find(points, obstacles, waterways)
    return _find(points, firm, waterways)


def _find(
    points: Sequence[Position], obstacles: Sequence[Obstacle], waterways: Waterways
) -> BaseRoute:
    for start, end in pairwise(points):
        if distance_nmi(np.array(start), np.array(end))[0] < _SHORTEST_VOYAGE_NMI:
            raise InputError(
                f"{start} follows itself, so there is nothing to sail; move one of the two points, "
                "or for a round trip add a via point"
            )
    for obstacle in obstacles:
        inside = obstacle.blocks(*_cell_centres(np.array(points)))
        if inside.any():
            point = Position(*np.array(points)[inside][0])
            raise NoRouteError(f"no route: {point} is closed by {obstacle.key}; move it")
    # These are in the waterways' mask already.
    obstacles = [each for each in obstacles if not isinstance(each, Barred | SouthernOcean)]
    # The canals that she is too large for are tried first, to learn whether they matter.
    too_small = tuple(key for key in waterways.unfit if waterways.terms[key].kind != SHALLOWS)
    shallow = tuple(key for key in waterways.unfit if key not in too_small)
    missed: list[str] = []
    try:
        found = _round_obstacles(points, obstacles, replace(waterways, unfit=shallow))
        missed = _entered(too_small, found.corners)
        if not missed:
            return replace(found, mask=barrier(too_small).laid_on(found.mask, land=True))
        found = _round_obstacles(points, obstacles, waterways)
    except NoRouteError as error:
        raise _explained(error, points, obstacles, waterways) from None
    notes = (f"The vessel is too large for {waterways.why_closed(key)}." for key in missed)
    return replace(found, notes=tuple(notes))


def _entered(keys: Sequence[str], corners: Floats) -> list[str]:
    """The passages whose barriers a chain comes up against."""
    return [key for key in keys if barrier((key,)).touched_by(corners[:-1], corners[1:], 0.5).any()]


def _explained(
    error: NoRouteError,
    points: Sequence[Position],
    obstacles: Sequence[Obstacle],
    waterways: Waterways,
) -> NoRouteError:
    """The error for a voyage with no way, naming the passages that would give it one."""
    closed = (*waterways.shut, *waterways.unfit)
    if not closed:
        return error
    try:
        way = _round_obstacles(points, obstacles, replace(waterways, shut=(), unfit=()))
    except NoRouteError:
        return error
    causes = "; and ".join(map(waterways.why_closed, _entered(closed, way.corners)))
    return NoRouteError(
        f"no route: the way from {points[0]} to {points[-1]} leads through {causes}. Change that "
        "under [canals], or choose another vessel or port"
    )


def _round_obstacles(
    points: Sequence[Position], obstacles: Sequence[Obstacle], waterways: Waterways
) -> BaseRoute:
    """Obstacles are marked as land only round where the way meets them, and it is found again."""
    mask, met = waterways.mask, dict[str, Obstacle]()
    ice = next((each for each in obstacles if isinstance(each, IceFields)), None)
    if ice:
        mask, obstacles = ice.laid_on(mask), [each for each in obstacles if each is not ice]
    for radius_nmi in _MARKED_NMI:
        try:
            paths = [sea_path(start, end, mask, bool(ice)) for start, end in pairwise(points)]
        except NoRouteError:
            if not met:
                raise
            raise NoRouteError(
                f"no route: every way from {points[0]} to {points[-1]} is closed by land or by "
                f"{' or '.join(met)}; ease that, or for a distance off the coast raise approach_nmi"
            ) from None
        paths = [waterways.with_edges(path) for path in paths]
        corners = np.vstack([paths[0][0], *(path[1:] for path in paths)])
        if not obstacles:
            break
        way = densify(corners, 0.2)
        blocked = [obstacle.blocks(*_cell_centres(way)) for obstacle in obstacles]
        if not np.any(blocked):
            break
        met |= {o.key: o for o, where in zip(obstacles, blocked, strict=True) if where.any()}
        mask = _marked(mask, list(met.values()), way[np.any(blocked, axis=0)], radius_nmi)
    ends = np.cumsum([along_nmi(path)[-1] for path in paths])
    return BaseRoute(corners, ends[:-1], float(ends[-1]), mask)


def _cell_centres(points: Floats) -> tuple[Floats, Floats]:
    row, column = cell_of(points[:, 0], points[:, 1])
    lat, lon = to_degrees(row + 0.5, column + 0.5).T
    return lat, lon


def _marked(
    mask: LandMask, obstacles: Sequence[Obstacle], near: Sequence[Position] | Floats, nmi: float
) -> LandMask:
    """The mask with obstacles marked as land, in the blocks within ``nmi`` of some points."""
    blocks = blocks_near(np.array(near)[:, 0], np.array(near)[:, 1], nmi, mask)
    closed = []
    for some in np.array_split(blocks, len(blocks) // 500 + 1):
        row, column = cells_of(some)
        closed.append(mask.cells(row, column))
        for obstacle in obstacles:
            water = np.flatnonzero(~closed[-1])
            if len(water):
                centres = to_degrees(row[water] + 0.5, column[water] + 0.5)
                closed[-1][water] = obstacle.blocks(centres[:, 0], centres[:, 1])
    return mask.with_land(blocks, np.concatenate(closed))
