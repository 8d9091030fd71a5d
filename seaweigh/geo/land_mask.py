"""The 30-arc-second GLOBE land mask, in tiles of 32 × 32 cells.

Only the tiles with a coast in them need storing. ``tables/land.py`` makes the file.
"""

from __future__ import annotations

import functools
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Bools, Ints

CELLS_PER_DEGREE = 120
ROWS, COLUMNS = 180 * CELLS_PER_DEGREE, 360 * CELLS_PER_DEGREE
TILE = 32
ALL_WATER, ALL_LAND = 0, 1

TABLE = Path(__file__).with_name("data") / "land.npz"


class LandMask(NamedTuple):
    """``tile_of`` names the tile of each block; a tile is a word a row, a bit set for land.

    Row 0 is at the North Pole and column 0 at 180°W.
    """

    tile_of: Ints
    tiles: Ints

    def cells(self, row: Ints, column: Ints) -> Bools:
        """Whether each cell is land."""
        row, column = np.clip(row, 0, ROWS - 1), column % COLUMNS
        word = self.tiles[self.tile_of[row // TILE, column // TILE], row % TILE]
        land: Bools = (word >> (column % TILE)) & 1 == 1
        return land

    def with_land(self, blocks: Ints, land: Bools) -> LandMask:
        """A copy in which more cells count as land: a tile of them for each (row, column) block."""
        words = np.packbits(land.reshape(-1, TILE), axis=1, bitorder="little").view("<u4")
        where = blocks[:, 0], blocks[:, 1]
        tiles = self.tiles[self.tile_of[where]] | words.reshape(-1, TILE)
        changed = (tiles != self.tiles[self.tile_of[where]]).any(axis=1)
        tile_of = self.tile_of.copy()
        tile_of[where[0][changed], where[1][changed]] = len(self.tiles) + np.arange(changed.sum())
        return LandMask(tile_of, np.concatenate([self.tiles, tiles[changed]]))


@functools.cache
def land_mask() -> LandMask:
    """The mask of the whole Earth."""
    with np.load(TABLE) as stored:
        return LandMask(**stored)
