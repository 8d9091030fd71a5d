"""A short path by sea between two positions: the base route that a lattice is laid along."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats, expand
from seaweigh.errors import NoRouteError
from seaweigh.geo.geodesy import along_nmi, densify, distance_nmi
from seaweigh.geo.land import DECIMALS, LEAST_MARGIN, cell_of, stays_at_sea, to_degrees
from seaweigh.geo.land_mask import CELLS_PER_DEGREE, COLUMNS, LandMask
from seaweigh.geo.positions import Position
from seaweigh.geo.sea_path_kernel import search

# The mask knows no ice, so Europe to Japan would be shortest north of Siberia. This latitude
# leaves the North Cape open and shuts both Arctic passages, unless an end lies further north.
FURTHEST_NORTH_DEG = 71.3
# A port north of the Arctic Circle and outside these longitudes is reached through ice anyway. For
# it the Arctic coasts are open, as far north as clears Cape Chelyuskin.
_ARCTIC_CIRCLE_DEG, _ICE_FREE_LON, _ARCTIC_COAST_DEG = 66.5, (-65.0, 44.0), 78.5
_OFFING_CELLS = 1.0
_STEP_NMI = 2.0
# Where there is no room for the offing, a leg may pass closer to land, but only this far.
_INSHORE_LEG_NMI = 6.0
_NODES_IN_A_BASIN = 60_000


def sea_path(start: Position, end: Position, mask: LandMask, iced: bool = False) -> Floats:
    """Corners, as rows of (latitude, longitude), of great circles that stay off land.

    A mask that is ``iced`` has the ice as land, so that no latitude need stand in for it.
    """
    ends = np.array([start, end])
    first, last = ends
    direct = stays_at_sea(first, last, _OFFING_CELLS, mask=mask)[0]
    if direct and distance_nmi(first, last)[0] < 10_000:
        return ends
    cells = np.column_stack(cell_of(ends[:, 0], ends[:, 1])) % COLUMNS
    for north in (90,) if iced else (max(furthest_north(start), furthest_north(end)), 90):
        top_row = max(int((90 - north) * CELLS_PER_DEGREE), 0)
        rules = (top_row, 1.5 * _OFFING_CELLS)
        # If the end is shut in, looking from there finds it out without searching every ocean.
        shut_in = not len(search(*mask, cells[::-1].copy(), *rules, _NODES_IN_A_BASIN))
        if shut_in:
            continue
        found = search(*mask, cells, *rules, 2**62)
        if len(found):
            break
    else:
        raise NoRouteError(f"no route: land closes every way from {start} to {end}")
    on_cells = np.array([[90 - lat, lon + 180] for lat, lon in ends]) * CELLS_PER_DEGREE
    path = _follow(np.vstack([on_cells[0], found[::-1], on_cells[1]]))
    path[[0, -1]] = ends
    # Each pass cuts the corners that the last one, from the other end, left standing.
    for _ in range(4):
        path = _pull_taut(densify(path, _STEP_NMI), mask)[::-1]
    path = _pull_taut(path, mask)
    path[1:-1] = path[1:-1].round(DECIMALS)
    return path


def furthest_north(port: Position) -> float:
    """The latitude that a voyage from a port stays south of, if nothing is known of the ice."""
    north = FURTHEST_NORTH_DEG if port.lat < FURTHEST_NORTH_DEG else port.lat + 3
    west, east = _ICE_FREE_LON
    if port.lat > _ARCTIC_CIRCLE_DEG and not west < port.lon < east:
        return max(north, _ARCTIC_COAST_DEG)
    return north


def _follow(corners: Floats) -> Floats:
    """Points so close along lines on the grid that great circles between them are those lines."""
    steps = np.diff(corners, axis=0)
    steps[:, 1] = (steps[:, 1] + COLUMNS / 2) % COLUMNS - COLUMNS / 2
    counts = np.ceil(np.abs(steps).max(axis=1) / 4).astype(int)
    line, place = expand(counts)
    points = np.vstack([corners[line] + steps[line] * (place / counts[line])[:, None], corners[-1]])
    return to_degrees(points[:, 0], points[:, 1])


def _pull_taut(path: Floats, mask: LandMask) -> Floats:
    sailed = along_nmi(path)
    kept = [0]
    while kept[-1] < len(path) - 1:
        here = kept[-1]
        inshore = int(np.searchsorted(sailed, sailed[here] + _INSHORE_LEG_NMI)) - 1
        kept.append(
            max(
                _last_in_sight(path, here, len(path) - 1, _OFFING_CELLS, mask),
                _last_in_sight(path, here, inshore, 3 * LEAST_MARGIN, mask),
            )
        )
    return path[kept]


def _last_in_sight(path: Floats, here: int, last: int, margin: float, mask: LandMask) -> int:
    seen, stride = here + 1, 1
    while stride and seen < last:
        trial = min(seen + stride, last)
        if stays_at_sea(path[here], path[trial], margin, mask=mask)[0]:
            seen, stride = trial, stride * 2
        else:
            stride //= 2
    return seen
