"""Compiled sums over many points of how near a great circle, or a place, comes to each.

Points are unit vectors, and lengths are angles in radians.
"""

from __future__ import annotations

import math

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled
from seaweigh.geo.land_mask import CELLS_PER_DEGREE, COLUMNS, ROWS, TILE

# Beyond so many standard deviations a Gaussian counts as nothing.
_REACH = 6.0
_POINT = 1e-12


@compiled
def _frame(start: Floats, end: Floats) -> tuple[Floats, Floats, float]:
    """A great circle's pole, its direction at the start, and its length."""
    pole = np.cross(start, end)
    sine = math.sqrt(np.sum(pole * pole))
    pole = pole / max(sine, _POINT)
    return pole, np.cross(pole, start), math.atan2(sine, np.sum(start * end))


@compiled
def _dot(a: Floats, b: Floats) -> float:
    return float(a[0] * b[0] + a[1] * b[1] + a[2] * b[2])


@compiled
def passes(start: Floats, end: Floats, points: Floats, weights: Floats, spread: float) -> Floats:
    """For each great circle, Σ weight × exp(−abeam² / 2 spread²) × the share of the pass made.

    That is the integral of a Gaussian round each point, scaled so that a whole pass straight over
    a point counts 1. It adds up exactly when a line is cut in two.
    """
    totals, reach = np.zeros(len(start)), min(_REACH * spread, 1.0)
    for line in range(len(start)):
        pole, ahead, length = _frame(start[line], end[line])
        for at in range(len(points) if length > _POINT else 0):
            across = _dot(points[at], pole)
            if abs(across) < reach:
                along = math.atan2(_dot(points[at], ahead), _dot(points[at], start[line]))
                along = (along - length / 2 + math.pi) % (2 * math.pi) - math.pi + length / 2
                if -reach < along < length + reach:
                    scale = spread * math.sqrt(2)
                    made = (math.erf((length - along) / scale) + math.erf(along / scale)) / 2
                    totals[line] += (
                        weights[at] * made * math.exp(-((math.asin(across) / scale) ** 2))
                    )
    return totals


@compiled
def nearest(start: Floats, end: Floats, points: Floats) -> Floats:
    """Rows of each great circle's least distance from any point, and the fraction where it is."""
    found = np.zeros((2, len(start)))
    for line in range(len(start)):
        pole, ahead, length = _frame(start[line], end[line])
        least, where = math.inf, 0.0
        for at in range(len(points)):
            if length > _POINT and abs(_dot(points[at], pole)) >= least:
                continue
            along = math.atan2(_dot(points[at], ahead), _dot(points[at], start[line]))
            along = (along - length / 2 + math.pi) % (2 * math.pi) - math.pi + length / 2
            along = min(max(along, 0.0), length)
            squared = 0.0
            for axis in range(3):
                foot = start[line, axis] * math.cos(along) + ahead[axis] * math.sin(along)
                squared += (foot - points[at, axis]) ** 2
            away = 2 * math.asin(min(math.sqrt(squared) / 2, 1.0))
            if away < least:
                least, where = away, along / max(length, _POINT)
        found[0, line], found[1, line] = least, where
    return found


@compiled
def densities(places: Floats, points: Floats, weights: Floats, spread: float) -> Floats:
    """At each place, Σ weight × exp(−distance² / 2 spread²). ``points`` run from south to north."""
    totals, reach, heights = np.zeros(len(places)), _REACH * spread, points[:, 2].copy()
    for place in range(len(places)):
        first, last = np.searchsorted(heights, places[place, 2] + np.array([-reach, reach]))
        for at in range(first, last):
            squared = 2 - 2 * _dot(places[place], points[at])
            if squared < reach * reach:
                totals[place] += weights[at] * math.exp(-squared / (2 * spread * spread))
    return totals


@compiled
def water_shares(tile_of: Ints, tiles: Ints, places: Floats, offsets_deg: Floats) -> Floats:
    """The share of some offsets, north and east from each (latitude, longitude), that is water."""
    shares = np.zeros(len(places))
    for place in range(len(places)):
        lat, lon = places[place]
        stretch = 1 / max(math.cos(math.radians(lat)), 0.05)
        for north, east in offsets_deg:
            row = min(max(int((90 - lat - north) * CELLS_PER_DEGREE), 0), ROWS - 1)
            column = math.floor((lon + 180 + east * stretch) * CELLS_PER_DEGREE) % COLUMNS
            word = tiles[tile_of[row // TILE, column // TILE], row % TILE]
            shares[place] += 1 - ((np.int64(word) >> (column % TILE)) & 1)
    return shares / len(offsets_deg)
