"""Compiled great-circle geometry; ``geodesy.between`` is its twin on arrays."""

from __future__ import annotations

import math

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, compiled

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
def points_on(start: Floats, end: Floats, counts: Ints, with_ends: bool) -> Floats:
    """Rows of ``point_on``: ``counts`` evenly along each line, from end to end or at midpoints."""
    out = np.empty((4, counts.sum()))
    at = 0
    for line in range(len(counts)):
        circle = great_circle(start[line, 0], start[line, 1], end[line, 0], end[line, 1])
        for part in range(counts[line]):
            fraction = part / (counts[line] - 1) if with_ends else (part + 0.5) / counts[line]
            out[0, at], out[1, at], out[2, at], out[3, at] = point_on(circle, fraction)
            at += 1
    return out


@compiled
def _chord_squared(a: Vector, b: Vector) -> float:
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2


@compiled
def _chord(a: Vector, b: Vector) -> float:
    return math.sqrt(_chord_squared(a, b))


@compiled
def may_come_near(start: Floats, end: Floats, places: Floats, margin: float) -> Bools:
    """True for each great circle that comes within a chord of a place, and for some that do not.

    Places are unit vectors. A line is held to be the ball round its middle that reaches its ends.
    All lengths are chords, for which the triangle inequality holds.
    """
    middles, reaches, spread = [], np.empty(len(start)), 0.0
    for line in range(len(start)):
        a, b = _unit(start[line, 0], start[line, 1]), _unit(end[line, 0], end[line, 1])
        size = max(_chord(a, (-b[0], -b[1], -b[2])), 1e-12)
        middles.append(((a[0] + b[0]) / size, (a[1] + b[1]) / size, (a[2] + b[2]) / size))
        reaches[line] = _chord(middles[line], a) + margin
        spread = max(spread, _chord(middles[line], middles[0]) + reaches[line])
    near = np.zeros(len(start), dtype=np.bool_)
    for at in range(len(places) if len(start) else 0):
        place = places[at, 0], places[at, 1], places[at, 2]
        if _chord(place, middles[0]) <= spread:
            for line in range(len(start)):
                near[line] |= _chord_squared(place, middles[line]) <= reaches[line] ** 2
    return near
