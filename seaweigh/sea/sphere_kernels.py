"""Compiled great-circle geometry; ``geodesy.between`` is its twin on arrays."""

from __future__ import annotations

import math

import numpy as np

from seaweigh.arrays import Floats, compiled

Vector = tuple[float, float, float]
Circle = tuple[Vector, Vector, float]


@compiled
def _unit(lat: float, lon: float) -> Vector:
    phi, lam = math.radians(lat), math.radians(lon)
    return math.cos(phi) * math.cos(lam), math.cos(phi) * math.sin(lam), math.sin(phi)


@compiled
def great_circle(lat0: float, lon0: float, lat1: float, lon1: float) -> Circle:
    """The start as a unit vector, the direction of travel there, and the angle to the end."""
    a, b = _unit(lat0, lon0), _unit(lat1, lon1)
    cosine = a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
    x, y, z = b[0] - cosine * a[0], b[1] - cosine * a[1], b[2] - cosine * a[2]
    sine = math.sqrt(x * x + y * y + z * z)
    if sine < 1e-12:  # a ship that lies still is taken to head north
        return a, _unit(lat0 + 90.0, lon0), 0.0
    return a, (x / sine, y / sine, z / sine), math.atan2(sine, cosine)


@compiled
def point_on(circle: Circle, fraction: float) -> tuple[float, float, float, float]:
    """Latitude, longitude, and the course's east and north parts, a fraction of the way."""
    a, d, angle = circle
    c, s = math.cos(fraction * angle), math.sin(fraction * angle)
    x, y, z = c * a[0] + s * d[0], c * a[1] + s * d[1], c * a[2] + s * d[2]
    dx, dy, dz = c * d[0] - s * a[0], c * d[1] - s * a[1], c * d[2] - s * a[2]
    radius = max(math.sqrt(x * x + y * y), 1e-12)
    lat, lon = math.degrees(math.atan2(z, radius)), math.degrees(math.atan2(y, x))
    return lat, lon, (x * dy - y * dx) / radius, dz / radius


@compiled
def turn(degrees: float) -> float:
    """A difference of longitudes, folded into ±180."""
    return degrees - 360.0 * math.floor(degrees / 360.0 + 0.5)


@compiled
def midpoints(start: Floats, end: Floats, counts: np.ndarray) -> Floats:
    """Rows of ``point_on`` at the middles of ``counts`` equal parts of each leg."""
    out = np.empty((4, counts.sum()))
    at = 0
    for leg in range(len(counts)):
        count = counts[leg]
        # The time expansion sails one leg at many times in a row, so the work is seldom new.
        if (
            leg > 0
            and count == counts[leg - 1]
            and start[leg, 0] == start[leg - 1, 0]
            and start[leg, 1] == start[leg - 1, 1]
            and end[leg, 0] == end[leg - 1, 0]
            and end[leg, 1] == end[leg - 1, 1]
        ):
            for i in range(at, at + count):
                for row in range(4):
                    out[row, i] = out[row, i - count]
        else:
            circle = great_circle(start[leg, 0], start[leg, 1], end[leg, 0], end[leg, 1])
            for part in range(count):
                point = point_on(circle, (part + 0.5) / count)
                for row in range(4):
                    out[row, at + part] = point[row]
        at += count
    return out
