"""Questions about land: is this point or leg on it, and where is the nearest open water?"""

from __future__ import annotations

import math

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.errors import InputError
from seaweigh.sea.geodesy import distance_nmi
from seaweigh.sea.land_kernels import legs_are_water
from seaweigh.sea.land_mask import CELLS_PER_DEGREE, land_mask
from seaweigh.sea.positions import Position

FURTHEST_INLAND_NMI = 25.0
# Positions that seaweigh makes are rounded to this (0.1 m), so that a file holds them exactly.
DECIMALS = 6
# Cells between a planned leg and land: enough that rounding a waypoint cannot ground it.
LEAST_MARGIN = 0.05


def cell_of(lat: Floats, lon: Floats) -> tuple[Ints, Ints]:
    """Row and column in the mask."""
    row, column = (90 - lat) * CELLS_PER_DEGREE, (lon + 180) * CELLS_PER_DEGREE
    return np.floor(row).astype(np.int64), np.floor(column).astype(np.int64)


def to_degrees(y: Floats, x: Floats) -> Floats:
    """Rows of (latitude, longitude) for coordinates that count cells."""
    return np.column_stack([90 - y / CELLS_PER_DEGREE, (x / CELLS_PER_DEGREE) % 360 - 180])


def is_land(lat: Floats, lon: Floats) -> Bools:
    """Whether each point is on land. Lakes and canals count as land."""
    return land_mask().cells(*cell_of(lat, lon))


def stays_at_sea(
    start: Floats, end: Floats, margin_cells: float = 0.0, any_line: bool = False
) -> Bools:
    """Whether each leg's great circle, and with ``any_line`` its rhumb line too, is off land."""
    start, end = (np.array(points, dtype=float, ndmin=2, order="C") for points in (start, end))
    return legs_are_water(*land_mask(), start, end, float(margin_cells), any_line)


def nearest_water(position: Position) -> Position:
    """The position itself if it is in open water, else the nearest cell that is.

    Water is open if it leads out of the neighbourhood: the mask cuts many docks off as ponds.
    """
    from scipy import ndimage

    here = np.array([position])
    (row,), (column,) = cell_of(here[:, 0], here[:, 1])
    tall = math.ceil(2 * FURTHEST_INLAND_NMI / 60 * CELLS_PER_DEGREE)
    wide = math.ceil(tall / max(math.cos(math.radians(position.lat)), 0.1))
    rows, columns = np.mgrid[row - tall : row + tall + 1, column - wide : column + wide + 1]
    bodies, _ = ndimage.label(~land_mask().cells(rows, columns))
    rim = np.concatenate([bodies[0], bodies[-1], bodies[:, 0], bodies[:, -1]])
    is_open = np.isin(bodies, rim[rim > 0])
    if is_open[tall, wide] and stays_at_sea(here, here, 2 * LEAST_MARGIN)[0]:
        return position
    centres = to_degrees(rows[is_open] + 0.5, columns[is_open] + 0.5).round(DECIMALS)
    away = distance_nmi(here, centres)
    if not np.any(away <= FURTHEST_INLAND_NMI):
        raise InputError(
            f"{position} is inland, more than {FURTHEST_INLAND_NMI:g} nmi from the sea; "
            "check the signs, and that latitude comes first"
        )
    return Position(*centres[np.argmin(away)].tolist())
