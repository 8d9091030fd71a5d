"""From the shortest path by sea to one that has sea room: the least in weighted miles.

The search is on points scattered near the shortest path, so she makes only a modest detour. Its
result is then straightened, and each corner moved about until none gains.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seaweigh.arrays import Floats, Ints, distinct
from seaweigh.geo.channels import tree_of
from seaweigh.geo.gates import crossings
from seaweigh.geo.geodesy import EARTH_NMI, along_nmi, densify, distance_nmi, unit_vectors
from seaweigh.geo.land import DECIMALS, LEAST_MARGIN, blocks_near, stays_at_sea, to_degrees
from seaweigh.geo.land_mask import CELLS_PER_DEGREE, TILE, LandMask
from seaweigh.sea.sea_room import SeaRoom

# How far she goes out of her way; and how far at a named strait, so that she still takes it.
_DETOUR_NMI, _IN_A_STRAIT_NMI = 60.0, 20.0
_NEIGHBOURS = 8
# Points are this many times as far from the shortest path as from each other, at the most.
_COARSENING = 5
# Points are this close together among traffic lanes, at the least.
_AMONG_LANES_NMI = 2.0
# A waypoint must save this many miles.
_CORNER_NMI = 0.4
# When a path is straightened, its points are joined to those so many further on: the further,
# the fewer of them.
_SKIPS = np.array([1, *(np.array([2, 3]) * 2 ** np.arange(11)[:, None]).ravel()])
# A corner is moved by these shares of its distance off land, or of the offing.
_MOVES = (0.6, 0.4, 0.2, 0.08)
_ROUND = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)])
_DIAGONAL = _ROUND @ np.array([[1, 1], [-1, 1]]) / np.sqrt(2)


def fair_path(path: Floats, mask: LandMask, room: SeaRoom, gates: Sequence[str]) -> Floats:
    """A path between the same ends, off the mask's land, and by the same ``gates`` of straits."""
    dense = densify(path, 2.0)
    start, end = dense[:-1], dense[1:]
    lacking = room.weighted_nmi(start, end) > 1.02 * distance_nmi(start, end)
    if not lacking.any():
        return path
    # The path's own points make sure of a way, however narrow its channels.
    sailed, reach_nmi = along_nmi(dense), np.full(len(dense), _DETOUR_NMI)
    for line, _ in crossings(gates, start, end):
        reach_nmi[np.abs(sailed - sailed[line]) < _IN_A_STRAIT_NMI] = _IN_A_STRAIT_NMI
    points = np.vstack([dense, _scattered(dense, start[lacking], mask, room, reach_nmi)])
    found = _through(points, len(dense), mask, room)
    for step_nmi in (np.inf, 4.0, np.inf):
        found = _straightened(densify(found, step_nmi), mask, room)
    for number, share in enumerate(_MOVES):
        found = _moved(found, share * (_DIAGONAL if number % 2 else _ROUND), mask, room)
    found[1:-1] = found[1:-1].round(DECIMALS)
    return found


def _scattered(
    path: Floats, lacking: Floats, mask: LandMask, room: SeaRoom, reach_nmi: Floats
) -> Floats:
    """The middles of squares of water round the points that lack room, smaller where tight."""
    corners = TILE * blocks_near(lacking[:, 0], lacking[:, 1], _DETOUR_NMI, mask)
    tree, found, side = tree_of(path), [], TILE
    while side > 1:
        side //= 2
        corners = (corners[:, None] + side * np.indices((2, 2)).reshape(2, -1).T).reshape(-1, 2)
        middles = to_degrees(*(corners + side / 2).T)
        away, abreast = tree.query(unit_vectors(middles) * EARTH_NMI)
        here, nmi = room.at(*middles.T), side * 60 / CELLS_PER_DEGREE
        wanted = np.where(here.shore_nmi <= room.offing_nmi + 2, here.shore_nmi / 2, np.inf)
        wanted = np.where(here.weight > 1, np.minimum(wanted, 4), wanted)
        wanted = np.maximum(wanted, away / _COARSENING)
        wanted = np.where(room.near_schemes(*middles.T), wanted.clip(max=_AMONG_LANES_NMI), wanted)
        fine = (nmi <= wanted) | (side == 1)
        within = away <= reach_nmi[abreast]
        found.append(middles[fine & within & ~mask.cells(*(corners + side // 2).T)])
        corners = corners[~fine & within]
    return np.vstack(found)


def _through(points: Floats, known: int, mask: LandMask, room: SeaRoom) -> Floats:
    """The best path from point to neighbouring point. The first so many are ``known`` to be one."""
    places = unit_vectors(points) * EARTH_NMI
    near = tree_of(points).query(places, min(_NEIGHBOURS + 1, len(points)))[1]
    pairs = np.sort([np.indices(near.shape)[0].ravel(), near.ravel()], axis=0)
    tail, head = _open_lines(
        points, known, *np.divmod(distinct(pairs[0] * len(points) + pairs[1]), len(points)), mask
    )
    tail, head = np.append(tail, head), np.append(head, tail)
    # Neighbours are so close that the weights at a line's ends will do, unless its heading matters.
    weight, in_scheme = room.at(*points.T).weight, room.near_schemes(*points.T)
    nmi = np.linalg.norm(places[tail] - places[head], axis=1) * (weight[tail] + weight[head]) / 2
    some = in_scheme[tail] | in_scheme[head]
    nmi[some] = room.weighted_nmi(points[tail[some]], points[head[some]])
    return _least(points, known, tail, head, nmi)


def _straightened(path: Floats, mask: LandMask, room: SeaRoom) -> Floats:
    behind = np.append(0, np.cumsum(room.weighted_nmi(path[:-1], path[1:]) * 1.01 + _CORNER_NMI))
    tail: Ints = np.tile(np.arange(len(path) - 1), len(_SKIPS))
    skip = np.repeat(_SKIPS, len(path) - 1)
    tried = tail % np.maximum(skip // 4, 1) == 0
    tail, head = tail[tried], (tail + skip)[tried].clip(max=len(path) - 1)
    tail, head = _open_lines(
        path, len(path), *np.divmod(distinct(tail * len(path) + head), len(path)), mask
    )
    ceiling = np.where(head == tail + 1, np.inf, behind[head] - behind[tail])
    nmi = room.weighted_nmi(path[tail], path[head], ceiling)
    return _least(path, len(path), tail, head, nmi + _CORNER_NMI * room.at(*path.T).weight[head])


def _moved(path: Floats, moves: Floats, mask: LandMask, room: SeaRoom) -> Floats:
    """The best path by way of each corner or a point beside it, which may skip a corner."""
    count, nmi = len(path), room.at(*path.T).shore_nmi.clip(0.5, max(room.offing_nmi, 3))
    steps = np.column_stack([nmi, nmi / np.cos(np.radians(path[:, 0]))]) / 60
    steps[[0, -1]] = 0
    points = (path + moves[:, None] * steps).reshape(-1, 2)
    points[:, 1] = np.where(
        np.abs(points[:, 1]) > 180, (points[:, 1] + 180) % 360 - 180, points[:, 1]
    )
    points[:, 0] = points[:, 0].clip(-90, 90)
    first, second, corner, skip = np.indices((len(moves), len(moves), count, 2)).reshape(4, -1)
    onward = corner + skip + 1
    tried = (onward < count) & (skip * first * second == 0)
    lines = (first * count + corner)[tried], (second * count + onward)[tried]
    tail, head = _open_lines(points, count, *lines, mask)
    nmi = room.weighted_nmi(points[tail], points[head])
    return _least(points, count, tail, head, nmi + _CORNER_NMI * room.at(*points.T).weight[head])


def _open_lines(
    points: Floats, known: int, tail: Ints, head: Ints, mask: LandMask
) -> tuple[Ints, Ints]:
    """The lines of the path through the first so many points, and those of some that are afloat."""
    new = ((head != tail + 1) | (head >= known)) & (head != tail)
    new[new] = stays_at_sea(points[tail[new]], points[head[new]], 3 * LEAST_MARGIN, mask=mask)
    own = np.arange(known - 1)
    return np.append(own, tail[new]), np.append(own + 1, head[new])


def _least(points: Floats, known: int, tail: Ints, head: Ints, nmi: Floats) -> Floats:
    """By some lines, from the first point to the last of the ``known`` ones."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    lines = csr_array((nmi + 1e-9, (tail, head)), shape=(len(points),) * 2)
    before = dijkstra(lines, indices=[0], return_predecessors=True)[1][0]
    nodes = [known - 1]
    while nodes[-1]:
        nodes.append(int(before[nodes[-1]]))
    return points[nodes[::-1]]
