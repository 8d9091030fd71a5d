"""The base route of a voyage: a short way by sea through its via points, round its obstacles.

It takes no account of the weather. The lattice is laid out along it.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress, pairwise

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.errors import Alert, InputError, NoRouteError
from seaweigh.geo.channels import barrier
from seaweigh.geo.gates import gate_near
from seaweigh.geo.geodesy import along_nmi, between, densify, distance_nmi
from seaweigh.geo.land import stays_at_sea
from seaweigh.geo.land_mask import LandMask
from seaweigh.geo.passages import SHALLOWS
from seaweigh.geo.positions import Position
from seaweigh.geo.sea_path import sea_path
from seaweigh.sea.fair_path import fair_path
from seaweigh.sea.frozen import REMEDY, Frozen
from seaweigh.sea.hazards import StandOff
from seaweigh.sea.ice import IceFields
from seaweigh.sea.obstacles import Barred, Inshore, Obstacle, SouthernOcean, cell_centres, marked
from seaweigh.sea.waterways import Waterways

# What saves or costs less than this share of a voyage is within a lattice's error.
LEAST_SAVING = 0.01
_SHORTEST_VOYAGE_NMI = 0.1
# How far round each obstacle met is marked on the mask, at each try.
_MARKED_NMI = (30, 60, 120, 240, *[400] * 12)


@dataclass(frozen=True, eq=False)
class BaseRoute:
    """Corners of the way, how far along it each via point lies, and the mask that it keeps to.

    ``notes`` name the canals and straits that would shorten it, if they were open to her. It is
    ``fair`` once it has sea room, for which it does not leave the corner numbered ``hint``.
    """

    corners: Floats
    via_nmi: Floats
    nmi: float
    mask: LandMask
    notes: tuple[str, ...] = ()
    fair: bool = False
    hint: int | None = None

    @property
    def stops(self) -> Ints:
        """Which of its corners are its start, each via point and its end."""
        corner_nmi = along_nmi(self.corners)
        vias = np.abs(corner_nmi - self.via_nmi[:, None]).argmin(axis=1)
        return np.array([0, *vias, len(corner_nmi) - 1])


def find_base_route(
    points: Sequence[Position], obstacles: Sequence[Obstacle], waterways: Waterways
) -> BaseRoute:
    """The short way by sea through some points, in order, with sea room."""
    return with_room(shortest_way(points, obstacles, waterways), obstacles, waterways)


def shortest_way(
    points: Sequence[Position], obstacles: Sequence[Obstacle], waterways: Waterways
) -> BaseRoute:
    """The same, quickly, and not yet with sea room unless a distance off the coast needs it.

    A way that has room keeps such a distance wherever any can, and shows where none can.
    """
    inshore = next((each for each in obstacles if isinstance(each, Inshore)), None)
    if inshore is None:
        return _past_soft(points, obstacles, waterways)
    free = find_base_route(points, [each for each in obstacles if each is not inshore], waterways)
    nmi, fractions = inshore.worst(free.corners[:-1], free.corners[1:])
    if nmi[line := int(nmi.argmin())] >= inshore.least:
        return free
    place = between(free.corners[line], free.corners[line + 1], fractions[line])[0]
    where = f"{gate.title} " if (gate := gate_near(place)) else "the way "
    where += f"at {Position(*place)}, where she can keep only {nmi[line]:.1f} nmi off"
    shuts = f"{inshore.key} = {inshore.least:g} shuts {where}"
    try:
        found = _past_soft(points, obstacles, waterways)
    except NoRouteError:
        raise NoRouteError(
            f"no route: {shuts}, and there is no other way from {points[0]} to {points[-1]}; "
            "ease that, or near a port raise approach_nmi"
        ) from None
    if found.nmi < (1 + 5 * LEAST_SAVING) * free.nmi:
        return found
    note = Alert(f"The limit {shuts}. The way round is {found.nmi - free.nmi:,.0f} nmi longer.")
    return replace(found, notes=(note, *found.notes))


def with_room(way: BaseRoute, obstacles: Sequence[Obstacle], waterways: Waterways) -> BaseRoute:
    """The way by the same straits, but off the land and the banks, and with the traffic."""
    if way.fair or waterways.room is None:
        return way
    stops = np.union1d(way.stops, [way.hint or 0])
    parts = [way.corners[first : last + 1] for first, last in pairwise(stops)]
    avoided = [each for each in _unmarked(obstacles) if not len(_met([each], way.corners)[1])]
    mask = way.mask
    for radius_nmi in _MARKED_NMI:
        found = _joined([_fair_between_channels(each, mask, waterways) for each in parts], mask)
        met, places = _met(avoided, found.corners)
        if not met:
            via_nmi = found.via_nmi[np.isin(stops[1:-1], way.stops)]
            return replace(found, via_nmi=via_nmi, notes=way.notes, fair=True)
        mask = marked(mask, met, places, radius_nmi)
    return replace(way, fair=True)


def _fair_between_channels(path: Floats, mask: LandMask, waterways: Waterways) -> Floats:
    """A path's canals and rivers are kept as they are."""
    assert waterways.room is not None
    confined = waterways.confines(path[:-1], path[1:])
    cuts, parts = [0, *np.flatnonzero(np.diff(confined)) + 1, len(confined)], [path[:1]]
    first = 0
    for begin, end in pairwise(cuts):
        # She need not keep to a fairway that she only crosses, out at sea.
        if (
            confined[begin]
            and not stays_at_sea(path[begin:end], path[begin + 1 : end + 1], 1).all()
        ):
            if first < begin:
                parts.append(_fair(path[first : begin + 1], mask, waterways)[1:])
            parts.append(path[begin + 1 : end + 1])
            first = end
    if first < len(confined):
        parts.append(_fair(path[first:], mask, waterways)[1:])
    return np.vstack(parts)


def _fair(path: Floats, mask: LandMask, waterways: Waterways) -> Floats:
    assert waterways.room is not None
    gates = [key for key, each in waterways.terms.items() if each.gate]
    found = fair_path(path, mask, waterways.room, gates)
    return path if found is path else waterways.with_edges(found)


def _past_soft(
    points: Sequence[Position], obstacles: Sequence[Obstacle], waterways: Waterways
) -> BaseRoute:
    """It has a corner wherever it enters or leaves confined water.

    The mask shows ice and stand-offs only coarsely. If they leave no way it ignores them, and the
    lattice's legs decide.
    """
    firm = [each for each in obstacles if not isinstance(each, IceFields | StandOff)]
    if len(firm) < len(obstacles):
        with suppress(NoRouteError):
            return _find(points, obstacles, waterways)
    return _find(points, firm, waterways)


def _find(
    points: Sequence[Position], obstacles: Sequence[Obstacle], waterways: Waterways
) -> BaseRoute:
    for start, end in pairwise(points):
        if distance_nmi(np.array(start), np.array(end))[0] < _SHORTEST_VOYAGE_NMI:
            raise InputError(
                f"{start} follows itself, so there is nothing to sail; move one of the two points, "
                "or for a round trip add a via point"
            )
    for obstacle in obstacles:
        inside = obstacle.blocks(*cell_centres(np.array(points)))
        if inside.any():
            point = Position(*np.array(points)[inside][0])
            raise NoRouteError(f"no route: {point} is closed by {obstacle.key}; move it")
    # The canals that she is too large for are tried first, to learn whether they matter.
    too_small = tuple(key for key in waterways.unfit if waterways.terms[key].kind != SHALLOWS)
    shallow = tuple(key for key in waterways.unfit if key not in too_small)
    missed: list[str] = []
    try:
        found = _round_obstacles(points, obstacles, replace(waterways, unfit=shallow))
        missed, least_nmi = _entered(too_small, found.corners), found.nmi
        if not missed:
            return replace(found, mask=barrier(too_small).laid_on(found.mask, land=True))
        found = _round_obstacles(points, obstacles, waterways)
    except NoRouteError as error:
        raise _explained(error, points, obstacles, waterways) from None
    missed = missed if found.nmi > (1 + LEAST_SAVING) * least_nmi else []
    notes = (f"The vessel is too large for {waterways.why_closed(key)}." for key in missed)
    return replace(found, notes=tuple(notes))


def _entered(keys: Sequence[str], corners: Floats) -> list[str]:
    """The passages whose barriers a chain comes up against."""
    return [key for key in keys if barrier((key,)).touched_by(corners[:-1], corners[1:], 0.5).any()]


def _explained(
    error: NoRouteError,
    points: Sequence[Position],
    obstacles: Sequence[Obstacle],
    waterways: Waterways,
) -> NoRouteError:
    """The error for a voyage with no way, naming the passages that would give it one."""
    closed = (*waterways.shut, *waterways.unfit)
    if not closed:
        return error
    try:
        way = _round_obstacles(points, obstacles, replace(waterways, shut=(), unfit=()))
    except NoRouteError:
        return error
    causes = "; and ".join(map(waterways.why_closed, _entered(closed, way.corners)))
    return NoRouteError(
        f"no route: the way from {points[0]} to {points[-1]} leads through {causes}. Change that "
        "under [canals], or choose another vessel or port"
    )


def _round_obstacles(
    points: Sequence[Position], obstacles: Sequence[Obstacle], waterways: Waterways
) -> BaseRoute:
    """Obstacles are marked as land only round where the way meets them, and it is found again."""
    mask, met, first = waterways.mask, dict[str, Obstacle](), points[0]
    ice = next((each for each in obstacles if isinstance(each, IceFields)), None)
    mask = ice.laid_on(mask) if ice else mask
    for radius_nmi in _MARKED_NMI:
        try:
            paths = [sea_path(start, end, mask, bool(ice)) for start, end in pairwise(points)]
        except NoRouteError:
            if not met:
                raise
            frozen = any(isinstance(each, Frozen) for each in met.values())
            raise NoRouteError(
                f"no route: every way from {points[0]} to {points[-1]} is closed by land or by "
                f"{' or '.join(met)}, as at {first}. {REMEDY if frozen else 'Ease that'}"
            ) from None
        found = _joined([waterways.with_edges(path) for path in paths], mask)
        more, places = _met(_unmarked(obstacles), found.corners)
        if not more:
            break
        first = first if met else Position(*places[0])
        met |= {each.key: each for each in more}
        mask = marked(mask, list(met.values()), places, radius_nmi)
    return found


def _unmarked(obstacles: Sequence[Obstacle]) -> list[Obstacle]:
    """Those that are not on the mask from the first."""
    return [each for each in obstacles if not isinstance(each, Barred | SouthernOcean | IceFields)]


def _met(obstacles: Sequence[Obstacle], corners: Floats) -> tuple[list[Obstacle], Floats]:
    """The obstacles that a chain runs into, and the points at which it is in any."""
    if not obstacles:
        return [], corners[:0]
    way = densify(corners, 0.2)
    blocked = [obstacle.blocks(*cell_centres(way)) for obstacle in obstacles]
    return list(compress(obstacles, map(np.any, blocked))), way[np.any(blocked, axis=0)]


def _joined(paths: Sequence[Floats], mask: LandMask) -> BaseRoute:
    corners = np.vstack([paths[0][0], *(path[1:] for path in paths)])
    ends = np.cumsum([along_nmi(path)[-1] for path in paths])
    return BaseRoute(corners, ends[:-1], float(ends[-1]), mask)
