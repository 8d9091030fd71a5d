"""Questions about land: is this point or leg on it, and where is the nearest open water?"""

from __future__ import annotations

import math

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.errors import InputError
from seaweigh.geo.geodesy import distance_nmi, unit_vectors
from seaweigh.geo.land_kernels import legs_are_water
from seaweigh.geo.land_mask import (
    ALL_LAND,
    ALL_WATER,
    CELLS_PER_DEGREE,
    COLUMNS,
    ROWS,
    TILE,
    LandMask,
    land_mask,
)
from seaweigh.geo.positions import Position

FURTHEST_INLAND_NMI = 25.0
# Positions that seaweigh makes are rounded to this (0.1 m), so that a file holds them exactly.
DECIMALS = 6
# Cells between a planned leg and land: enough that rounding a waypoint cannot ground it.
LEAST_MARGIN = 0.05
_HALF_CELL_NMI = 0.25
# A little under the Earth's polar radius, so that a distance off the coast errs short.
_CAUTIOUS_RADIUS_NMI = 3430.0


def cell_of(lat: Floats, lon: Floats) -> tuple[Ints, Ints]:
    """Row and column in the mask."""
    row, column = (90 - lat) * CELLS_PER_DEGREE, (lon + 180) * CELLS_PER_DEGREE
    return np.floor(row).astype(np.int64), np.floor(column).astype(np.int64)


def to_degrees(y: Floats, x: Floats) -> Floats:
    """Rows of (latitude, longitude) for coordinates that count cells."""
    return np.column_stack([90 - y / CELLS_PER_DEGREE, (x / CELLS_PER_DEGREE) % 360 - 180])


def is_land(lat: Floats, lon: Floats) -> Bools:
    """Whether each point is on land. The plain mask has lakes and canals as land."""
    return land_mask().cells(*cell_of(lat, lon))


def blocks_near(lat: Floats, lon: Floats, nmi: float, mask: LandMask | None = None) -> Ints:
    """Rows of (row, column) of the mask's blocks within a distance of any point, and a few more."""
    from scipy.ndimage import maximum_filter

    near = np.zeros((ROWS // TILE, COLUMNS // TILE), dtype=bool)
    if len(lat):
        row, column = cell_of(lat, lon)
        near[row.clip(0, ROWS - 1) // TILE, column % COLUMNS // TILE] = True
        tall = math.ceil(nmi / 59 * CELLS_PER_DEGREE / TILE)
        poleward = min(float(np.abs(lat).max()) + nmi / 59, 85)
        wide = math.ceil(tall / math.cos(math.radians(poleward)))
        band = near[max(row.min() // TILE - tall, 0) : row.max() // TILE + tall + 1]
        band[:] = maximum_filter(band, (2 * tall + 1, 2 * wide + 1), mode=("constant", "wrap"))
    return np.argwhere(near & ((mask or land_mask()).tile_of != ALL_LAND))


def cells_of(blocks: Ints) -> tuple[Ints, Ints]:
    """The row and column of every cell of some blocks, block by block and row by row."""
    down, across = np.divmod(np.arange(TILE * TILE), TILE)
    return (blocks[:, :1] * TILE + down).ravel(), (blocks[:, 1:] * TILE + across).ravel()


def coast_distance_nmi(lat: Floats, lon: Floats, reach_nmi: float) -> Floats:
    """From each point to the nearest land, erring short; infinite beyond the reach."""
    from scipy.spatial import KDTree

    mask = land_mask()
    blocks = blocks_near(lat, lon, reach_nmi + 1)
    # Open sea has no shore, unless the next block has land.
    shifts = ((0, 0), (0, 1), (0, -1), (1, 0), (-1, 0))
    beside = [(blocks + shift) % mask.tile_of.shape for shift in shifts]
    near_land = np.any([mask.tile_of[*each.T] != ALL_WATER for each in beside], axis=0)
    row, column = cells_of(blocks[near_land])
    water = ~mask.cells(row, column)
    row, column = row[water], column[water]
    # The shore is stood in for by the ends of the edges between water and land.
    edges = []
    for down, across in ((0, 1), (0, -1), (1, 0), (-1, 0)):
        shore = mask.cells(row + down, column + across)
        y, x = row[shore] + (1 + down + across) / 2, column[shore] + (1 + across - down) / 2
        edges.append(to_degrees(y, x))
    tree = KDTree(unit_vectors(np.vstack(edges)) * _CAUTIOUS_RADIUS_NMI)
    points = unit_vectors(np.column_stack([lat, lon])) * _CAUTIOUS_RADIUS_NMI
    away = tree.query(points, distance_upper_bound=reach_nmi + 1)[0]
    return np.where(is_land(lat, lon), 0.0, np.sqrt(np.maximum(away**2 - _HALF_CELL_NMI**2, 0)))


def stays_at_sea(
    start: Floats,
    end: Floats,
    margin_cells: float = 0.0,
    any_line: bool = False,
    mask: LandMask | None = None,
) -> Bools:
    """Whether each leg's great circle, and with ``any_line`` its rhumb line too, is off land."""
    start, end = (np.array(points, dtype=float, ndmin=2, order="C") for points in (start, end))
    return legs_are_water(*(mask or land_mask()), start, end, float(margin_cells), any_line)


def nearest_water(position: Position, mask: LandMask | None = None) -> Position:
    """The position itself if it is in open water, else the nearest cell that is.

    Water is open if it leads out of the neighbourhood: the mask cuts many docks off as ponds.
    """
    here, mask = np.array([position]), mask or land_mask()
    (row,), (column,) = cell_of(here[:, 0], here[:, 1])
    tall = math.ceil(2 * FURTHEST_INLAND_NMI / 60 * CELLS_PER_DEGREE)
    wide = math.ceil(tall / max(math.cos(math.radians(position.lat)), 0.1))
    if stays_at_sea(here, here, wide, mask=mask)[0]:
        return position
    from scipy import ndimage

    rows, columns = np.mgrid[row - tall : row + tall + 1, column - wide : column + wide + 1]
    bodies, _ = ndimage.label(~mask.cells(rows, columns))
    rim = np.concatenate([bodies[0], bodies[-1], bodies[:, 0], bodies[:, -1]])
    is_open = np.isin(bodies, rim[rim > 0])
    if is_open[tall, wide] and stays_at_sea(here, here, 2 * LEAST_MARGIN, mask=mask)[0]:
        return position
    centres = to_degrees(rows[is_open] + 0.5, columns[is_open] + 0.5).round(DECIMALS)
    away = distance_nmi(here, centres)
    if not np.any(away <= FURTHEST_INLAND_NMI):
        raise InputError(
            f"{position} is inland, more than {FURTHEST_INLAND_NMI:g} nmi from the sea; "
            "check the signs, and that latitude comes first"
        )
    return Position(*centres[np.argmin(away)].tolist())
