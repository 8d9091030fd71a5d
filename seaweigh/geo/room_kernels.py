"""Compiled soundings of sea room: the distance off land, the banks, and traffic schemes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, compiled, in_place
from seaweigh.geo.banks import DEEP_M, NODES_PER_DEGREE, OCEAN, OCEAN_NMI
from seaweigh.geo.land_mask import ALL_WATER, CELLS_PER_DEGREE, COLUMNS, ROWS, TILE
from seaweigh.geo.schemes import (
    EAST,
    HALF_LENGTH,
    HALF_WIDTH,
    INSHORE,
    KIND,
    LANE,
    LAT,
    LON,
    NORTH,
)
from seaweigh.geo.sphere_kernels import great_circle, point_on, turn

_CELL_NMI, _RADIAN_NMI = 60 / CELLS_PER_DEGREE, 60 * 180 / math.pi
# What a ship is doing in a scheme, the worse the greater.
CLEAR, IN_INSHORE_ZONE, CLOSE_BY, CONTRARY = range(4)
# She may cross the other lane up to 20° against its traffic, and a separation zone up to 30° off
# the right angle. A plan keeps this far from where she may not be.
_AGAINST, _ALONG, BERTH_NMI = -math.sin(math.radians(20)), math.sin(math.radians(30)), 0.3
# What a mile counts as: just inside the offing, on the edge of a bank, and in each of the cases
# above.
_INSIDE_OFFING, _ON_A_BANK, _IN_SCHEME = 2.0, 1.5, (1.0, 6.0, 4.0, 40.0)
# Round a point of land a path's length grows as its distance off. A weight that falls faster than
# the inverse of that distance therefore holds her off it, and in mid-channel.
_MID_CHANNEL = 1.5
# Water is deep for her from this many draughts, and she has no clearance at the second.
DEEP_DRAUGHTS, AGROUND_DRAUGHTS = 4.0, 1.2
# Where her guide has less room than she wants, she may too. She must gain this much with each
# mile away from there: in miles off the land, and in metres of depth.
_GAIN_NMI, _GAIN_M = 0.5, 0.25
# Soundings near land are between these distances apart.
_LOOK_NMI, _FINEST_NMI = 3.0, 0.25
# A rectangle is listed in each square that it comes so near to that no sounding could skip it.
SQUARES_PER_DEGREE, LISTED_NMI = 20, _LOOK_NMI / 2
SQUARES_ACROSS = 360 * SQUARES_PER_DEGREE


class Waters(NamedTuple):
    """The land mask, the banks and the schemes; and the room that one vessel wants.

    ``squares`` are in order, and beside each is ``listed`` one of the ``rectangles`` that is near
    it. ``floor_nmi`` is a distance off the coast that is a limit.
    """

    tile_of: Ints
    tiles: Ints
    banks: Ints
    rectangles: Floats
    squares: Ints
    listed: Ints
    offing_nmi: float
    floor_nmi: float
    draught_m: float


@in_place
def _shore_nmi(tile_of: Ints, tiles: Ints, lat: float, lon: float, reach_nmi: float) -> float:
    """The distance to the nearest cell of land, up to a reach."""
    y, x = (90 - lat) * CELLS_PER_DEGREE, (lon + 180) * CELLS_PER_DEGREE
    wide_nmi = _CELL_NMI * max(math.cos(math.radians(lat)), 0.05)
    best, column = reach_nmi, math.floor(x)
    top, bottom = max(int(y - best / _CELL_NMI), 0), min(int(y + best / _CELL_NMI), ROWS - 1)
    left, right = math.floor(x - best / wide_nmi), math.floor(x + best / wide_nmi)
    for band in range(top // TILE, bottom // TILE + 1):
        for block in range(left // TILE, right // TILE + 1):
            tile = tile_of[band, block % (COLUMNS // TILE)]
            if tile == ALL_WATER:
                continue
            split = min(max(column - block * TILE, 0), TILE)
            for row in range(max(top, band * TILE), min(bottom + 1, (band + 1) * TILE)):
                word, north = np.int64(tiles[tile, row % TILE]), abs(y - row - 0.5) - 0.5
                north = max(north, 0.0) * _CELL_NMI
                if not word or north >= best:
                    continue
                before = word & ((1 << split) - 1)
                after, cells = word - before, math.inf
                if before:
                    cells = x - block * TILE - math.floor(math.log2(before)) - 1
                if after:
                    cells = min(cells, block * TILE + math.log2(after & -after) - x)
                east = max(cells, 0.0) * wide_nmi
                best = min(best, math.sqrt(north * north + east * east))
    return best


@in_place
def _depth_m(banks: Ints, lat: float, lon: float) -> float:
    """Interpolated; infinite in the open ocean."""
    y, x = (90 - lat) * NODES_PER_DEGREE, (lon + 180) * NODES_PER_DEGREE
    row, column, across = min(int(y), len(banks) - 2), math.floor(x), banks.shape[1]
    if banks[row, column % across] == OCEAN:
        return math.inf
    depth = 0.0
    for down in range(2):
        for east in range(2):
            share = (1 - abs(y - row - down)) * (1 - abs(x - column - east))
            depth += share * min(banks[row + down, (column + east) % across], DEEP_M)
    return depth


@in_place
def _conduct(
    waters: Waters, lat: float, lon: float, east: float, north: float
) -> tuple[int, float]:
    """What she is doing in the schemes on a heading, and how far she may go before that changes."""
    row, column = int((90 - lat) * SQUARES_PER_DEGREE), int((lon + 180) * SQUARES_PER_DEGREE)
    square = row * SQUARES_ACROSS + column % SQUARES_ACROSS
    at, high = 0, len(waters.squares)
    while at < high:
        middle = (at + high) // 2
        at, high = (middle + 1, high) if waters.squares[middle] < square else (at, middle)
    if at == len(waters.squares) or waters.squares[at] != square:
        return CLEAR, math.inf
    worst, squeeze, in_own_lane, free = CLEAR, math.cos(math.radians(lat)), False, LISTED_NMI
    while at < len(waters.squares) and waters.squares[at] == square:
        area, at = waters.rectangles[waters.listed[at]], at + 1
        up, right = 60 * (lat - area[LAT]), 60 * turn(lon - area[LON]) * squeeze
        outside = max(
            abs(right * area[EAST] + up * area[NORTH]) - area[HALF_LENGTH],
            abs(right * area[NORTH] - up * area[EAST]) - area[HALF_WIDTH],
        )
        along, found = east * area[EAST] + north * area[NORTH], IN_INSHORE_ZONE
        if area[KIND] != INSHORE:
            if along >= _AGAINST if area[KIND] == LANE else abs(along) <= _ALONG:
                in_own_lane |= area[KIND] == LANE and outside < 0
                continue
            found = CONTRARY if outside < 0 else CLOSE_BY
        free = min(free, outside)
        if outside <= BERTH_NMI:
            worst = max(worst, found)
    return CLEAR if in_own_lane and worst == IN_INSHORE_ZONE else worst, max(free, 2 * BERTH_NMI)


@in_place
def _sound(
    waters: Waters, lat: float, lon: float, east: float, north: float
) -> tuple[float, float, int, float]:
    """The distance off land, the depth and her conduct; and how far she may go unsounded."""
    depth = _depth_m(waters.banks, lat, lon)
    conduct, free = _conduct(waters, lat, lon, east, north)
    shore, step = math.inf, OCEAN_NMI - 60 / NODES_PER_DEGREE - waters.offing_nmi
    if depth < math.inf or step < _LOOK_NMI:
        shore = _shore_nmi(waters.tile_of, waters.tiles, lat, lon, waters.offing_nmi + _LOOK_NMI)
        step = shore - waters.offing_nmi if shore > waters.offing_nmi else min(shore / 4, 1.0)
    return shore, depth, conduct, max(min(step, free), _FINEST_NMI)


@in_place
def _weight(waters: Waters, shore: float, depth: float, conduct: int) -> float:
    """What a mile counts as."""
    weight, trust = _IN_SCHEME[conduct], 1.0
    if shore < waters.offing_nmi:
        share = max(shore, 0.1) / waters.offing_nmi
        weight *= _INSIDE_OFFING / share**_MID_CHANNEL * (10 if shore < waters.floor_nmi else 1)
        trust = share * share  # the banks' grid cannot tell a channel from its shores
    if depth < DEEP_DRAUGHTS * waters.draught_m:
        lack = (DEEP_DRAUGHTS - depth / waters.draught_m) / (DEEP_DRAUGHTS - AGROUND_DRAUGHTS)
        weight *= (_ON_A_BANK + 2 * lack**4) ** trust
    return weight


@compiled
def soundings(waters: Waters, lat: Floats, lon: Floats, east: Floats, north: Floats) -> Floats:
    """Rows of the distance off land, the depth, her conduct and the weight, on some headings."""
    found = np.empty((4, len(lat)))
    for at in range(len(lat)):
        shore, depth, conduct, _ = _sound(waters, lat[at], lon[at], east[at], north[at])
        found[0, at], found[1, at], found[2, at] = shore, depth, conduct
        found[3, at] = _weight(waters, shore, depth, conduct)
    return found


@compiled
def weighted_nmi(waters: Waters, start: Floats, end: Floats, ceiling: Floats) -> Floats:
    """The miles that each great circle counts as; infinite if that is above its ceiling."""
    total = np.empty(len(start))
    for line in range(len(start)):
        circle = great_circle(start[line, 0], start[line, 1], end[line, 0], end[line, 1])
        nmi, done, before, step = circle[2] * _RADIAN_NMI, 0.0, 0.0, 0.0
        total[line] = nmi
        while nmi > 0:
            lat, lon, east, north = point_on(circle, done / nmi)
            shore, depth, conduct, ahead = _sound(waters, lat, lon, east, north)
            extra = _weight(waters, shore, depth, conduct) - 1
            total[line] += step * (before + extra) / 2
            if total[line] > ceiling[line]:
                total[line] = math.inf
            if done >= nmi or total[line] == math.inf:
                break
            before, step = extra, min(ahead, nmi - done)
            done = min(done + ahead, nmi)
    return total


@compiled
def _tight_places(waters: Waters, guide: Floats) -> Floats:
    """Rows of latitude, longitude, distance off land and depth, where a chain lacks room."""
    found = [(0.0, 0.0, math.inf, math.inf)]
    for line in range(len(guide) - 1):
        circle = great_circle(
            guide[line, 0], guide[line, 1], guide[line + 1, 0], guide[line + 1, 1]
        )
        nmi, done = max(circle[2] * _RADIAN_NMI, 1e-9), 0.0
        while True:
            lat, lon, east, north = point_on(circle, min(done / nmi, 1.0))
            shore, depth, _, ahead = _sound(waters, lat, lon, east, north)
            if shore < waters.offing_nmi + 1:
                found.append((lat, lon, shore, depth if shore > waters.offing_nmi else math.inf))
            elif depth < DEEP_DRAUGHTS * waters.draught_m:
                found.append((lat, lon, math.inf, depth))
            if done >= nmi:
                break
            done += ahead
    return np.array(found)


@compiled
def have_room(waters: Waters, start: Floats, end: Floats, guide: Floats) -> Bools:
    """Whether each great circle keeps the schemes, and has the room that she wants.

    Near a place where a chain of points, the ``guide``, has less, it need have only as much.
    """
    kept = np.ones(len(start), dtype=np.bool_)
    tight: Floats = np.empty((0, 4))
    for line in range(len(start)):
        circle = great_circle(start[line, 0], start[line, 1], end[line, 0], end[line, 1])
        nmi, done = max(circle[2] * _RADIAN_NMI, 1e-9), 0.0
        while kept[line]:
            lat, lon, east, north = point_on(circle, min(done / nmi, 1.0))
            shore, depth, conduct, ahead = _sound(waters, lat, lon, east, north)
            inshore = shore < waters.offing_nmi
            kept[line] = conduct == CLEAR
            if kept[line] and (inshore or depth < DEEP_DRAUGHTS * waters.draught_m):
                tight = tight if len(tight) else _tight_places(waters, guide)
                kept[line], squeeze = False, math.cos(math.radians(lat))
                for at in range(len(tight)):
                    spare_nmi = (depth - tight[at, 3]) / _GAIN_M
                    if inshore:
                        spare_nmi = (shore - tight[at, 2]) / _GAIN_NMI
                    away = (lat - tight[at, 0]) ** 2 + (turn(lon - tight[at, 1]) * squeeze) ** 2
                    if spare_nmi >= 0 and 3600 * away <= spare_nmi**2 + 1e-6:
                        kept[line] = True
                        break
            if done >= nmi:
                break
            done += ahead
    return kept
