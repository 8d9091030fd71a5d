"""Laying a lattice out along a base route: its rows of waypoints, and the legs between them.

The middle lane follows the base route round every corner, so a way through the narrowest strait
exists however long the stages are.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, expand
from seaweigh.costing.costing import Costing
from seaweigh.geo.geodesy import (
    along_nmi,
    between,
    course_deg,
    distance_nmi,
    points_along,
    travel,
)
from seaweigh.geo.land import DECIMALS, LEAST_MARGIN, stays_at_sea
from seaweigh.geo.land_mask import LandMask
from seaweigh.lattice.size import Size
from seaweigh.lattice.stage import Stage, Way
from seaweigh.sea.base_route import BaseRoute
from seaweigh.sea.lines import open_nmi

# A point this near a via point is that via point.
_SAME_PLACE_NMI = 1e-3


def lay_out(base_route: BaseRoute, lattice: Size, costing: Costing) -> Way:
    """The lattice along a base route."""
    corners, corner_nmi = base_route.corners, along_nmi(base_route.corners)
    cuts = _cuts(base_route, lattice.stages, _open_water(corners, costing))
    centres = points_along(corners, cuts).round(DECIMALS)
    on_corner = np.isin(cuts, corner_nmi)
    centres[on_corner] = corners[np.searchsorted(corner_nmi, cuts[on_corner])]
    chains = []
    for i, (near, far) in enumerate(pairwise(cuts)):
        bends = corners[(corner_nmi > near) & (corner_nmi < far)]
        chains.append(_chart_safe(np.vstack([centres[i], bends, centres[i + 1]]), base_route.mask))
    # Rows lie across the base route's general direction, which a small corner must not swing.
    across = across_deg(corners, cuts, centres, 1.5 * base_route.nmi / lattice.stages)
    vias = corners[base_route.stops[1:-1]]
    return Way(lay_rows(chains, across, vias, lattice, costing), vias)


def base_route_along(points: Floats, vias: Floats, mask: LandMask) -> BaseRoute:
    """A chain of points that passes the via points in order, as a base route."""
    corners = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    nmi, stops = along_nmi(corners), [0]
    for via in vias:
        stops.append(stops[-1] + 1 + int(np.argmax(_is_via(corners[stops[-1] + 1 :], via[None]))))
    return BaseRoute(corners, nmi[stops[1:]], float(nmi[-1]), mask, fair=True)


def across_deg(path: Floats, nmi: Floats, centres: Floats, reach_nmi: float) -> Floats:
    """The direction to starboard at points ``nmi`` along a path, judged ``reach_nmi`` each way."""
    length = along_nmi(path)[-1]
    behind, ahead = (
        points_along(path, np.clip(nmi + shift, 0, length)) for shift in (-reach_nmi, reach_nmi)
    )
    onward = np.exp(1j * np.radians(course_deg(centres, ahead)))
    onward -= np.exp(1j * np.radians(course_deg(centres, behind)))
    across: Floats = np.angle(onward, deg=True) + 90
    return across


def lay_rows(
    chains: Sequence[Floats], across: Floats, vias: Floats, lattice: Size, costing: Costing
) -> list[Stage]:
    """A stage for each of some chains of points, with a row of lanes where two chains meet."""
    centres = np.array([chains[0][0], *(chain[-1] for chain in chains)])
    middle = lattice.lanes // 2
    offsets = (np.arange(lattice.lanes) - middle) * lattice.width_nmi / max(lattice.lanes - 1, 1)
    rows = travel(
        np.repeat(centres, lattice.lanes, axis=0),
        np.repeat(across, lattice.lanes),
        np.tile(offsets, len(centres)),
    )
    rows = rows.round(DECIMALS).reshape(len(centres), lattice.lanes, 2)
    rows[:, middle] = centres

    # A lane is of use only if the ship can reach it from one pinned row and leave it for the next.
    pinned = np.flatnonzero(_is_via(centres, vias))
    pins = np.array([0, *pinned, len(chains)])
    steps_to_pin = np.abs(np.arange(len(centres))[:, None] - pins).min(axis=1)
    half_width = np.minimum(steps_to_pin * lattice.fan, middle)
    stages = []
    for i, chain in enumerate(chains):
        lanes = [np.arange(middle - half, middle + half + 1) for half in half_width[i : i + 2]]
        if _is_via(chain[1:-1], vias).any():
            lanes = [np.array([middle])] * 2  # only the main leg passes a via point between rows
        tail, head = (grid.ravel() for grid in np.meshgrid(*lanes, indexing="ij"))
        fanned = np.abs(tail - head) <= lattice.fan
        stages.append(_stage(rows[i], rows[i + 1], tail[fanned], head[fanned], chain, costing))
    return stages


def _is_via(points: Floats, vias: Floats) -> Bools:
    found = np.zeros(len(points), dtype=bool)
    for via in vias if len(points) else ():
        found |= distance_nmi(via, points) < _SAME_PLACE_NMI
    return found


def open_water_nmi(base_route: BaseRoute, costing: Costing) -> float:
    """The length of a base route outside canals and rivers; all of it, if it never leaves them."""
    return float(_open_water(base_route.corners, costing)[-1]) or base_route.nmi


def _open_water(corners: Floats, costing: Costing) -> Floats:
    """The miles of open water behind each point of a chain."""
    return np.append(0.0, np.cumsum(open_nmi(costing.lines(corners[:-1], corners[1:]))))


def _cuts(base_route: BaseRoute, stages: int, open_behind: Floats) -> Floats:
    """How far along the base route each row lies.

    Stages have equal shares of the open water, so that each has as many speeds to choose from.
    """
    corner_nmi, total = along_nmi(base_route.corners), open_behind[-1]
    spacing = total / stages
    # A via point gets a row of its own unless that would make a stage too short for the slots.
    pins = {0.0: 0.0}
    for via in base_route.via_nmi:
        behind = float(np.interp(via, corner_nmi, open_behind))
        if min(behind - max(pins), total - behind) >= spacing / 2 > 0:
            pins[behind] = via
    cuts = [0.0]
    for (first, _), (last, pin) in pairwise([*pins.items(), (total, base_route.nmi)]):
        count = max(round((last - first) / spacing), 1) if total else 1
        inner = np.linspace(first, last, count + 1)[1:-1]
        cuts += [*np.interp(inner, open_behind, corner_nmi), pin]
    nearest = corner_nmi[np.abs(np.array(cuts)[:, None] - corner_nmi).argmin(axis=1)]
    snaps = np.abs(nearest - cuts) <= min(1.0, spacing / 10)
    return np.where(snaps, nearest, cuts)


def _chart_safe(path: Floats, mask: LandMask) -> Floats:
    """Halve the legs that are safe as great circles but would touch land if steered as rhumbs."""
    while True:
        start, end = path[:-1], path[1:]
        unsafe = ~stays_at_sea(start, end, LEAST_MARGIN, any_line=True, mask=mask)
        split = np.flatnonzero(unsafe & (distance_nmi(start, end) > 4))
        if not len(split):
            return path
        path = np.insert(path, split + 1, between(start[split], end[split], 0.5).round(DECIMALS), 0)


def _stage(
    near: Floats, far: Floats, tail: Ints, head: Ints, chain: Floats, costing: Costing
) -> Stage:
    chain = costing.waterways.with_waits(chain)
    main = int(np.argmax((tail == len(near) // 2) & (head == len(near) // 2)))
    pieces = np.where(np.arange(len(tail)) == main, len(chain) - 1, 1)
    leg, _ = expand(pieces)
    start, end = near[tail][leg], far[head][leg]
    start[leg == main], end[leg == main] = chain[:-1], chain[1:]
    done = np.ones(len(leg))
    if len(chain) > 2:
        behind = _open_water(chain, costing)
        done[np.flatnonzero(leg == main)[:-1]] = behind[1:-1] / (behind[-1] or 1)
    lines = costing.lines(start, end)
    at_sea = stays_at_sea(near[tail], far[head], LEAST_MARGIN, any_line=True)
    if lines.set_s is not None:  # only the base route is known to keep to a waterway's channel
        at_sea[leg[lines.set_s > 0]] = False
    at_sea[at_sea] = costing.waterways.have_room(near[tail[at_sea]], far[head[at_sea]], chain)
    at_sea[main] = True
    return Stage(near, far, tail, head, main, at_sea, pieces, lines, done)
