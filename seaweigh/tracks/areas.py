"""The areas that AIS voyages are clipped to or picked by: a zone, a GeoJSON file or a box."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError
from seaweigh.files.text import PathLike
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.geo.zones import Zone, spans_in

Area = Zone | PathLike | Sequence[float]


def zone_of(area: Area | None, key: str) -> Zone | None:
    """A zone from a file, or a box as four numbers or as text. ``key`` names it in an error."""
    if area is None or isinstance(area, Zone):
        return area
    if isinstance(area, os.PathLike) or (
        isinstance(area, str) and (Path(area).suffix[1:].isalpha() or os.path.isfile(area))
    ):
        return Zone(area)
    try:
        south, west, north, east = map(float, area.split(",") if isinstance(area, str) else area)
    except (TypeError, ValueError):
        south = west = north = east = np.nan
    if not (-90 <= south < north <= 90 and -180 <= west <= 360 and -180 <= east <= 360):
        raise InputError(
            f"{key} is {area!r}; give a GeoJSON file, or degrees south, west, north and east, "
            "such as 23,-98,28,-84"
        )
    # A box runs east from its west side, across the antimeridian if need be.
    if west >= 180:
        west -= 360
    edge = np.linspace(west, west + ((east - west) % 360 or 360), 5)
    edge = np.where(edge[-1] > 360, edge - 360, edge).tolist()
    ring = [(lon, south) for lon in edge] + [(lon, north) for lon in edge[::-1]]
    return Zone({"type": "Polygon", "coordinates": [ring]}, name=key)


def crosses(zone: Zone, points: Floats, least_nmi: float) -> bool:
    """Whether a chain of points runs some way inside a zone, and some way outside it."""
    nmi = distance_nmi(points[:-1], points[1:])
    share = np.diff(spans_in(zone, points[:-1], points[1:])).sum(axis=(1, 2))
    return bool(min(nmi @ share, nmi @ (1 - share)) >= max(least_nmi, 1e-6))
