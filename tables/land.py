"""The land mask, cut into tiles. Whole, it would take 933 MB, so it is read as a stream."""

from __future__ import annotations

import zipfile

import numpy as np

from seaweigh.geo.land_mask import ALL_LAND, ALL_WATER, COLUMNS, ROWS, TILE, LandMask
from tables.sources import packaged_file


def land_table() -> LandMask:
    """Tile 0 is all water, tile 1 all land, and each other a stretch of coast."""
    source = packaged_file("global_land_mask", "globe_combined_mask_compressed.npz")
    full = np.iinfo(np.uint32).max
    tiles = [np.array([[0] * TILE, [full] * TILE], dtype=np.uint32)]
    tile_of = np.empty((ROWS // TILE, COLUMNS // TILE), dtype=np.int32)
    count = 2
    with zipfile.ZipFile(source) as archive, archive.open("mask.npy") as stream:
        np.lib.format.read_magic(stream)
        np.lib.format.read_array_header_1_0(stream)
        for band in tile_of:
            water = np.frombuffer(stream.read(TILE * COLUMNS), dtype=np.bool_)
            words = ~np.packbits(water, bitorder="little").view("<u4").reshape(TILE, -1).T
            band[:] = np.where(words.any(axis=1), ALL_LAND, ALL_WATER)
            coast = words.any(axis=1) & (words != full).any(axis=1)
            tiles.append(words[coast])
            band[coast] = count + np.arange(len(tiles[-1]))
            count += len(tiles[-1])
    return LandMask(tile_of, np.ascontiguousarray(np.concatenate(tiles)))
