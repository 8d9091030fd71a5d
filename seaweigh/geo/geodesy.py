"""Lengths on the WGS84 ellipsoid, and points along great circles."""

from __future__ import annotations

from itertools import pairwise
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
    angle = np.maximum(_angles(a, b), 1e-12)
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


def corners_of(path: Floats, within_nmi: float, within_share: float = 0.0) -> Ints:
    """The points to keep, for the rest to lie near the great circles between them.

    Near is within some miles, and a share of such a line's length (Douglas and Peucker 1973). Both
    ends of a wait are kept.
    """
    waits = np.flatnonzero((path[:-1] == path[1:]).all(axis=1))
    kept = {0, len(path) - 1, *waits.tolist(), *(waits + 1).tolist()}
    sailed, spans = along_nmi(path), list(pairwise(sorted(kept)))
    while spans:
        first, last = spans.pop()
        away = off_chord_nmi(path[first : last + 1])
        if away.max() > within_nmi + within_share * (sailed[last] - sailed[first]):
            kept.add(furthest := first + int(away.argmax()))
            spans += [(first, furthest), (furthest, last)]
    return np.array(sorted(kept))


def on_chord(path: Floats) -> Floats:
    """Each point of a path, as far along the great circle between its ends as it is along it."""
    sailed = np.append(0, np.cumsum(_angles(unit_vectors(path[:-1]), unit_vectors(path[1:]))))
    points = between(path[0], path[-1], sailed / (sailed[-1] or 1))
    points[[0, -1]] = path[[0, -1]]
    return points


def off_chord_nmi(path: Floats) -> Floats:
    """How far each point of a path is from its place by ``on_chord``."""
    return _angles(unit_vectors(path), unit_vectors(on_chord(path))) * EARTH_NMI


def _angles(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), np.sum(a * b, axis=-1)))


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
