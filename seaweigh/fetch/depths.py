"""The request for a fine grid of depths, which GEBCO's own page cuts to a box."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from seaweigh.weather.io.crop import Extent, joined

PAGE = "https://download.gebco.net"
_CELLS_A_DEGREE, _BYTES_A_CELL = 240, 2


def depth_request(extents: Sequence[Extent]) -> dict[str, Any]:
    """One box for all the voyages, since a scenario or a study takes one grid."""
    south, north, west, east = joined(extents).box or (-90, 90, -180, 180)
    west, east = (west + 180) % 360 - 180, (west + 180) % 360 - 180 + east - west
    if east > 180:  # the grid is cut there
        west, east = -180, 180
    cells = (north - south) * (east - west) * _CELLS_A_DEGREE**2
    box = {"south": south, "north": north, "west": west, "east": east}
    return {"page": PAGE, "format": "2D netCDF", **box, "bytes": round(cells * _BYTES_A_CELL)}
