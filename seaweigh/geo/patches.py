"""Patches: sets of the land mask's cells, to add to it, take from it, or test lines against."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.geo.geodesy import densify, unit_vectors
from seaweigh.geo.land import cell_of, stays_at_sea, to_degrees
from seaweigh.geo.land_mask import CELLS_PER_DEGREE, COLUMNS, ROWS, TILE, LandMask
from seaweigh.geo.sphere_kernels import may_come_near

_BLOCKS_ACROSS = COLUMNS // TILE
# Lines are first held against squares of this many blocks, of about a degree.
_COARSE = 4
_COARSE_RAD = np.radians(_COARSE * TILE / CELLS_PER_DEGREE)


@dataclass(frozen=True, eq=False)
class Patch:
    """Cells by their numbers, each its row times ``COLUMNS`` plus its column, in order."""

    cells: Ints

    @classmethod
    def along(cls, path: Floats, reach_cells: float) -> Patch:
        """The cells whose middles are within so many cells of a path."""
        points = densify(path, 0.05)
        y, x = (90 - points[:, :1]) * CELLS_PER_DEGREE, (points[:, 1:] + 180) * CELLS_PER_DEGREE
        reach = int(np.ceil(reach_cells))
        down, across = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
        row, column = y.astype(np.int64) + down, x.astype(np.int64) + across
        near = np.hypot(row + 0.5 - y, column + 0.5 - x) <= reach_cells
        return cls(np.unique(row[near] * COLUMNS + column[near] % COLUMNS))

    @classmethod
    def inside(cls, outline: Floats) -> Patch:
        """The cells whose middles are in a polygon, which does not cross 180°."""
        import shapely

        row, column = cell_of(outline[:, 0], outline[:, 1])
        grid = np.mgrid[row.min() : row.max() + 1, column.min() : column.max() + 1]
        row, column = grid.reshape(2, -1)
        within = shapely.contains_xy(shapely.Polygon(outline), to_degrees(row + 0.5, column + 0.5))
        return cls(row[within] * COLUMNS + column[within])

    @classmethod
    def union(cls, patches: Sequence[Patch]) -> Patch:
        """The cells that are in any of some patches."""
        cells = np.concatenate([np.empty(0, dtype=np.int64), *(each.cells for each in patches)])
        cells.sort(kind="stable")  # the quickest for runs that are in order already
        return cls(cells[np.diff(cells, prepend=-1) > 0])

    @property
    def middles(self) -> Floats:
        """Rows of (latitude, longitude)."""
        row, column = np.divmod(self.cells, COLUMNS)
        return to_degrees(row + 0.5, column + 0.5)

    def holds(self, lat: Floats, lon: Floats) -> Bools:
        """Whether each point is in one of the cells."""
        if not len(self.cells):
            return np.zeros(len(lat), dtype=bool)
        row, column = cell_of(lat, lon)
        number = row * COLUMNS + column % COLUMNS
        found: Bools = self.cells.take(np.searchsorted(self.cells, number), mode="clip") == number
        return found

    def touched_by(self, start: Floats, end: Floats, margin_cells: float = 0.0) -> Bools:
        """Whether each great circle comes within a margin, of a few cells at most, of the patch."""
        touched = self.may_touch(start, end)
        if touched.any():
            clear = stays_at_sea(start[touched], end[touched], margin_cells, mask=self._alone)
            touched[touched] = ~clear
        return touched

    def laid_on(self, mask: LandMask, land: bool) -> LandMask:
        """A copy of a mask, in which these cells are land, or else water."""
        blocks, words = self._words
        tile_of = mask.tile_of.copy()
        before = mask.tiles[tile_of.flat[blocks]]
        tile_of.flat[blocks] = len(mask.tiles) + np.arange(len(blocks))
        after = before | words if land else before & ~words
        return LandMask(tile_of, np.concatenate([mask.tiles, after]))

    def may_touch(self, start: Floats, end: Floats, within_nmi: float = 0.0) -> Bools:
        """False for most of the great circles that keep some miles off, and at little cost."""
        start, end = (np.ascontiguousarray(each, dtype=float) for each in (start, end))
        return may_come_near(start, end, self._squares, _COARSE_RAD + math.radians(within_nmi / 60))

    @cached_property
    def _words(self) -> tuple[Ints, Ints]:
        """The numbers of the blocks that have cells, and a tile for each."""
        row, column = np.divmod(self.cells, COLUMNS)
        number = row // TILE * _BLOCKS_ACROSS + column // TILE
        blocks = np.unique(number[np.diff(number, prepend=-1) != 0])
        word = np.searchsorted(blocks, number) * TILE + row % TILE
        sums = np.bincount(word, 1 << (column % TILE), minlength=len(blocks) * TILE)
        return blocks, sums.astype(np.uint32).reshape(-1, TILE)

    @cached_property
    def _squares(self) -> Floats:
        blocks = np.array(np.divmod(self._words[0], _BLOCKS_ACROSS))
        row, column = np.unique(blocks // _COARSE, axis=1)
        side = _COARSE * TILE
        return unit_vectors(to_degrees((row + 0.5) * side, (column + 0.5) * side))

    @cached_property
    def _alone(self) -> LandMask:
        """A world with no other land."""
        tile_of = np.zeros((ROWS // TILE, _BLOCKS_ACROSS), dtype=np.int32)
        return self.laid_on(LandMask(tile_of, np.zeros((1, TILE), dtype=np.uint32)), land=True)
