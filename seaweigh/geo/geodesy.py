"""Lengths on the WGS84 ellipsoid, and points along great circles."""

from __future__ import annotations

from typing import Any

import numpy as np
from pyproj import Geod

from seaweigh.arrays import Floats, Ints

NMI_M = 1852.0
# The mean radius. Distances on this sphere are within 0.6% of those on the ellipsoid.
EARTH_NMI = 6_371_000 / NMI_M
KNOT_MS = NMI_M / 3600
FOOT_M = 0.3048
# The knots in one of each unit of speed.
KNOTS = {"kn": 1.0, "m/s": 1 / KNOT_MS, "km/h": 1000 / NMI_M, "mph": 1609.344 / NMI_M}

_WGS84: Any = Geod(ellps="WGS84")


def distance_nmi(start: Floats, end: Floats) -> Floats:
    """Geodesic distance between rows of (latitude, longitude)."""
    return _inverse(start, end)[1] / NMI_M


def course_deg(start: Floats, end: Floats) -> Floats:
    """Initial course from each start to its end, in degrees true."""
    return _inverse(start, end)[0] % 360


def travel(start: Floats, course: Floats, nmi: Floats) -> Floats:
    """Where the geodesic from each start leads, on a course and for a distance."""
    lon, lat, _ = _WGS84.fwd(*np.broadcast_arrays(start[:, 1], start[:, 0], course, nmi * NMI_M))
    return np.column_stack([lat, lon])


def along_nmi(path: Floats) -> Floats:
    """Distance sailed at each point of a path."""
    return np.concatenate([[0.0], np.cumsum(distance_nmi(path[:-1], path[1:]))])


def between(start: Floats, end: Floats, fraction: Floats | float) -> Floats:
    """The point a fraction of the way along the great circle from each start to its end."""
    a, b = unit_vectors(start), unit_vectors(end)
    angle = np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), np.sum(a * b, axis=-1))
    angle = np.maximum(angle, 1e-12)
    x, y, z = np.sin((1 - fraction) * angle) * a.T + np.sin(fraction * angle) * b.T
    lat, lon = np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)
    return np.column_stack([np.degrees(lat), np.degrees(lon)])


def points_along(path: Floats, nmi: Floats) -> Floats:
    """The points at the given distances along a path of great circles."""
    sailed = along_nmi(path)
    leg = np.clip(np.searchsorted(sailed, nmi, side="right") - 1, 0, len(path) - 2)
    fraction = (nmi - sailed[leg]) / np.maximum(np.diff(sailed)[leg], 1e-12)
    return between(path[leg], path[leg + 1], np.clip(fraction, 0, 1))


def densify(path: Floats, step_nmi: float) -> Floats:
    """The same path, with points added so that none is further than a step from the next."""
    sailed = along_nmi(path)
    counts = np.maximum(np.ceil(np.diff(sailed) / step_nmi), 1).astype(int)
    fraction = np.concatenate([np.arange(count) / count for count in counts])
    leg = np.repeat(np.arange(len(counts)), counts)
    points = between(path[leg], path[leg + 1], fraction)
    points[fraction == 0] = path[:-1]
    return np.vstack([points, path[-1]])


def walk(start: Floats, end: Floats, step_nmi: float) -> tuple[Floats, Floats, Ints]:
    """Latitudes and longitudes from end to end of each great circle, and how many each has."""
    from seaweigh.geo.sphere_kernels import points_on

    counts = (distance_nmi(start, end) // step_nmi).astype(np.int64) + 2
    lat, lon, _, _ = points_on(np.array(start), np.array(end), counts, True)
    return lat, lon, counts


def _inverse(start: Floats, end: Floats) -> tuple[Floats, Floats]:
    start, end = np.broadcast_arrays(np.atleast_2d(start), np.atleast_2d(end))
    columns = [start[:, 1], start[:, 0], end[:, 1], end[:, 0]]
    # pyproj would take an array of one element for a scalar, and warn.
    course, _, metres = _WGS84.inv(*(c.tolist() if len(c) == 1 else c for c in columns))
    return np.asarray(course), np.asarray(metres)


def unit_vectors(points: Floats) -> Floats:
    """Rows of (x, y, z) on the unit sphere."""
    lat, lon = np.radians(np.atleast_2d(points)).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
