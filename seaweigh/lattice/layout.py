"""Laying a lattice out along a base route: its rows of waypoints, and the legs between them.

The middle lane follows the base route round every corner, so a way through the narrowest strait
exists however long the stages are.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, group_starts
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
# Legs may fan out from a corner of a port's approach, or from these shares of its stage.
_APPROACH_SHARES, _MOST_LEGS = np.array([0.05, 0.1, 0.2, 0.35, 0.5]), 0.8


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
    return Way(lay_rows(chains, across, vias, lattice, costing, fans=True), vias)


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
    chains: Sequence[Floats],
    across: Floats,
    vias: Floats,
    lattice: Size,
    costing: Costing,
    fans: bool = False,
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
        stages.append(
            _stage(rows[i], rows[i + 1], tail[fanned], head[fanned], chain, costing, fans)
        )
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
    near: Floats, far: Floats, tail: Ints, head: Ints, chain: Floats, costing: Costing, fans: bool
) -> Stage:
    """With ``fans``, legs from or to a single point may share the ``chain``'s approach to it."""
    chain = costing.waterways.with_waits(chain)
    main = int(np.argmax((tail == len(near) // 2) & (head == len(near) // 2)))
    start, end, lead, trail = near[tail], far[head], chain[:0], chain[:0]
    at_sea = _are_open(start, end, chain, costing)
    if fans and len(tail) > 1 and not at_sea.all():
        if np.ptp(tail) == 0:
            lead = _approach(
                chain, lambda at: _are_open(np.tile(at, (len(end), 1)), end, chain, costing)
            )
            start, lead = np.tile(lead[-1], (len(end), 1)), lead[:-1]
        elif np.ptp(head) == 0:
            trail = _approach(
                chain[::-1], lambda at: _are_open(start, np.tile(at, (len(end), 1)), chain, costing)
            )[::-1]
            end, trail = np.tile(trail[0], (len(end), 1)), trail[1:]
        at_sea = _are_open(start, end, chain, costing)
    at_sea[main] = True
    shared = (np.broadcast_to(each, (len(tail), *each.shape)) for each in (lead, trail))
    legs = np.hstack([next(shared), start[:, None], end[:, None], next(shared)])
    pieces = np.where(np.arange(len(tail)) == main, len(chain) - 1, legs.shape[1] - 1)
    lines = costing.lines(
        *(
            np.vstack(
                [
                    legs[:main, part].reshape(-1, 2),
                    chain[part],
                    legs[main + 1 :, part].reshape(-1, 2),
                ]
            )
            for part in (slice(-1), slice(1, None))
        )
    )
    first, nmi = group_starts(pieces), open_nmi(lines)
    behind = np.cumsum(nmi) - np.repeat((np.cumsum(nmi) - nmi)[first], pieces)
    whole = np.repeat(behind[first + pieces - 1], pieces)
    done = behind / np.where(whole > 0, whole, 1)
    done[first + pieces - 1] = 1
    return Stage(near, far, tail, head, main, at_sea, pieces, lines, done)


def _are_open(start: Floats, end: Floats, chain: Floats, costing: Costing) -> Bools:
    """Off land, with sea room, and out of the waterways, whose channels only a base route keeps."""
    open_ = stays_at_sea(start, end, LEAST_MARGIN, any_line=True)
    open_ &= ~costing.waterways.confines(start, end)
    open_[open_] = costing.waterways.have_room(start[open_], end[open_], chain)
    return open_


def _approach(chain: Floats, open_from: Callable[[Floats], Bools]) -> Floats:
    """A chain's first points, until about as many legs are open as anywhere in its first half.

    Without this, a port up a river or behind a bank would leave her no choice for a whole stage.
    """
    sailed = along_nmi(chain)
    marks = np.union1d(sailed[sailed < sailed[-1] / 2], sailed[-1] * _APPROACH_SHARES)
    places = points_along(chain, marks).round(DECIMALS)
    on_corner = np.isin(marks, sailed)
    places[on_corner] = chain[np.searchsorted(sailed, marks[on_corner])]
    counts = np.array([open_from(each).sum() for each in places])
    at = int(np.argmax(counts >= _MOST_LEGS * counts.max()))
    return np.vstack([chain[sailed < marks[at]], places[at]])
