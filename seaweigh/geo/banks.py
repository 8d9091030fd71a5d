"""The world's shelves and banks, after ETOPO1 at a tenth of a degree. ``tables/banks.py`` makes it.

So coarse a grid shows banks and not shoals. It can keep a ship in deep water where deep water is
near, and can never prove her clearance.
"""

from __future__ import annotations

from functools import cache
from pathlib import Path

import numpy as np

from seaweigh.arrays import Floats, Ints

TABLE = Path(__file__).with_name("data") / "banks.npz"
NODES_PER_DEGREE = 10
# A node has its depth in metres, up to the first of these. It has the second if it is
# ``OCEAN_NMI`` from all land and from all water that is shallower than ``SHELF_M``.
DEEP_M, OCEAN = 100, 255
OCEAN_NMI, SHELF_M = 30.0, 500.0


@cache
def banks() -> Ints:
    """Row 0 is at the North Pole and column 0 at 180°W."""
    with np.load(TABLE) as stored:
        depths: Ints = stored["depths"]
    return depths


def deep_water_near(point: Floats, depth_m: float, within_deg: float = 3.0) -> Floats:
    """Rows of (latitude, longitude) of the nodes round a point that are so deep."""
    reach = round(within_deg * NODES_PER_DEGREE)
    row, column = round((90 - point[0]) * NODES_PER_DEGREE), round(point[1] * NODES_PER_DEGREE)
    rows, columns = np.mgrid[row - reach : row + reach + 1, column - reach : column + reach + 1]
    rows, across = rows.clip(0, len(banks()) - 1), banks().shape[1]
    columns = (columns + across // 2) % across
    deep = banks()[rows, columns] >= depth_m
    nodes = np.column_stack([90 * NODES_PER_DEGREE - rows[deep], columns[deep] - across // 2])
    return np.asarray(nodes / NODES_PER_DEGREE)
