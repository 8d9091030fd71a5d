"""The other ways that a voyage could take: round a canal or a zone, or the other side of the land.

A way is distinct if no lattice so far can follow it. Those round the land are *plateaus* of a
roadmap: stretches that lie both on the shortest ways from the start and on those to the end
(Abraham, Delling, Goldberg and Werneck 2013).
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import InputError, NoRouteError
from seaweigh.geo.geodesy import along_nmi, densify, distance_nmi, unit_vectors
from seaweigh.geo.land import stays_at_sea
from seaweigh.geo.positions import Position
from seaweigh.geo.sea_path import FURTHEST_NORTH_DEG
from seaweigh.geo.zones import Zone
from seaweigh.lattice.stage import Stage
from seaweigh.lattice.ways import Layout, Planner
from seaweigh.sea.base_route import BaseRoute, shortest_way
from seaweigh.sea.hazards import StandOff
from seaweigh.sea.ice import IceFields
from seaweigh.sea.obstacles import Closed
from seaweigh.sea.roadmap import Roadmap, way_to_root

# The longest ways that are taken in, over the shortest: one that may only meet better weather, and
# one that saves a toll, a wait or a charge.
_WEATHER_STRETCH, _CHARGE_STRETCH = 1.3, 3.0
# Shares of the shortest way: the least plateau, and the least distance between distinct ways.
_PLATEAU, _APART = 0.04, 0.02
# A lattice follows a way if it is no longer than this on it.
_FOLLOWED = 1.05


class _Plateau(NamedTuple):
    """A way on the roadmap: its ``path``, and the ``hint``, a point that leads a search to it."""

    extra_nmi: float
    part: int
    hint: Floats
    path: Floats


def distinct_ways(planner: Planner) -> tuple[list[Layout], list[str]]:
    """The lattice of the shortest way and of each other that could win; and what is left out."""
    most, notes = planner.voyage.lattice.ways, list[str]()
    if most == 1:
        return [planner.shortest()], notes
    # Ways are told apart before they are given sea room, which is slow.
    direct, layouts = [planner.lay(planner.direct)], [planner.shortest()]
    for base_route in _candidates(planner, direct):
        name = _named(base_route, layouts[0].base_route)
        if len(layouts) == most:
            notes.append(f"{name} is not searched; raise [lattice] ways to take in more.")
            break
        try:
            planner.require_weather(base_route)
        except InputError:
            notes.append(f"{name} is not searched, because the weather does not cover it.")
            continue
        direct.append(planner.lay(base_route))
        way = planner.with_room(base_route)
        if base_route.hint is None or _is_another(planner, way, layouts):
            layouts.append(planner.lay(way))
    return layouts, notes


def has_other_ways(planner: Planner) -> bool:
    """Whether any way is distinct from the shortest."""
    return next(_candidates(planner, [planner.lay(planner.direct)]), None) is not None


def _is_another(planner: Planner, way: BaseRoute, layouts: Sequence[Layout]) -> bool:
    """Whether a way round the land is still distinct, and no short cut that lacks sea room."""
    room, first = planner.costing.waterways.room, layouts[0].base_route
    assert room is not None
    own, others = (room.weighted_nmi(w.corners[:-1], w.corners[1:]).sum() for w in (way, first))
    if way.nmi < first.nmi and own > _FOLLOWED * others:
        return False
    dense, *laid = (
        densify(w.corners, way.nmi / 400) for w in (way, *(e.base_route for e in layouts))
    )
    return all(_land_between(each, dense) for each in laid)


def usable_points(planner: Planner, chains: Sequence[Floats]) -> Callable[[Floats], Bools]:
    """A test of points: outside closed zones, and out of the ice or south of what stands for it."""
    north = max(FURTHEST_NORTH_DEG, np.vstack(chains)[:, 0].max() + 1)
    zones = [each.zone for each in planner.obstacles if isinstance(each, Closed)]

    ice = next((each for each in planner.obstacles if isinstance(each, IceFields)), None)

    def usable(points: Floats) -> Bools:
        lat, lon = points.T
        kept: Bools = ~ice.blocks(lat, lon) if ice else lat < north
        for zone in zones:
            kept &= ~zone.contains(lat, lon)
        return kept

    return usable


def _candidates(planner: Planner, layouts: list[Layout]) -> Iterator[BaseRoute]:
    """Base routes that are distinct from ``layouts``, which the caller extends meanwhile."""
    shortest = layouts[0].base_route
    yield from _round_canals(planner, shortest)
    found = (_round_zone(planner, layouts, zone) for zone in planner.voyage.zones)
    yield from (each for each in found if each and each.nmi <= _CHARGE_STRETCH * shortest.nmi)
    yield from _through_hazards(planner, shortest)
    yield from _round_land(planner, layouts)


def _through_hazards(planner: Planner, shortest: BaseRoute) -> Iterator[BaseRoute]:
    """The way that ignores stand-offs, since its lattice may find gaps too narrow for the mask."""
    firm = [each for each in planner.obstacles if not isinstance(each, StandOff)]
    if len(firm) < len(planner.obstacles):
        way = shortest_way(planner.points, firm, planner.waterways)
        if _FOLLOWED * way.nmi < shortest.nmi:
            yield way


def _round_canals(planner: Planner, shortest: BaseRoute) -> Iterator[BaseRoute]:
    """The shortest way without each of its canals, then without each of that one's too."""
    waterways = planner.waterways
    used = frozenset(waterways.canals_on(shortest.corners))
    seen, tried = {used}, set[frozenset[str]]()
    queue = deque(frozenset([key]) for key in sorted(used))
    while queue:
        shut = queue.popleft()
        if shut in tried:
            continue
        tried.add(shut)
        try:
            way = shortest_way(planner.points, planner.obstacles, waterways.without(shut))
        except NoRouteError:
            continue
        used = frozenset(waterways.canals_on(way.corners))
        priced = shut & waterways.canals.terms.keys()  # a user's toll may outweigh any detour
        if used not in seen and (priced or way.nmi <= _CHARGE_STRETCH * shortest.nmi):
            seen.add(used)
            queue.extend(shut | {key} for key in sorted(used))
            yield way


def _round_land(planner: Planner, layouts: list[Layout]) -> Iterator[BaseRoute]:
    """The ways by the plateaus: first those that go furthest from the rest for the fewest miles.

    Another side of a small island is shorter than another sea, but meets the same weather.
    """
    from scipy.spatial import KDTree

    nmi = layouts[0].base_route.nmi
    parts = range(len(planner.points) - 1)
    plateaus = [each for part in parts for each in _plateaus(planner, layouts, part)]
    while plateaus:
        laid = np.vstack([densify(each.base_route.corners, nmi / 200) for each in layouts])
        tree = KDTree(unit_vectors(laid))
        merits = [
            np.max(tree.query(unit_vectors(each.path))[0]) / (each.extra_nmi + _APART * nmi)
            for each in plateaus
        ]
        _, part, hint, path = plateaus.pop(int(np.argmax(merits)))
        if any(_follows(layout, path, hint) for layout in layouts):
            continue
        points = [*planner.points[: part + 1], Position(*hint), *planner.points[part + 1 :]]
        try:
            way = shortest_way(points, planner.obstacles, planner.waterways)
        except (NoRouteError, InputError):  # the roadmap knows nothing of shoals
            continue
        distinct = not any(_follows(layout, way.corners, hint) for layout in layouts)
        if distinct and way.nmi <= _WEATHER_STRETCH * nmi:
            room = planner.costing.waterways.room
            held = room is None or room.at(*hint[:, None]).shore_nmi[0] > room.offing_nmi
            via_nmi = np.delete(way.via_nmi, part)
            yield replace(way, via_nmi=via_nmi, hint=int(way.stops[part + 1]) if held else 0)


def _round_zone(planner: Planner, layouts: list[Layout], zone: Zone) -> BaseRoute | None:
    """The way round a zone that is charged for or shut for a time, if no lattice has one."""

    def outside(stage: Stage) -> Bools:
        inside = np.diff(stage.lines.spans[zone]).sum(axis=(1, 2))
        return np.asarray(np.add.reduceat(inside, stage.first_piece) == 0)

    if any(np.isfinite(_shortest_nmi(layout, outside)) for layout in layouts):
        return None
    try:
        return shortest_way(planner.points, [*planner.obstacles, Closed(zone)], planner.waterways)
    except NoRouteError:
        return None


def _plateaus(planner: Planner, layouts: list[Layout], part: int) -> Iterator[_Plateau]:
    """Those between one of the voyage's points and the next."""
    before, chain, after = _cut_out(layouts[0].base_route, part)
    if len(chain) == 2:  # with no land in the way, the lattice has both sides of any near it
        return
    nmi = float(along_nmi(chain)[-1])
    chains = [densify(chain, nmi / 50)]
    usable, waterways = usable_points(planner, chains), planner.waterways
    roadmap = Roadmap.round(
        chains, _WEATHER_STRETCH * nmi, usable, waterways, waterways.short_cuts()
    )
    (behind, back), (ahead, onward) = roadmap.tree(to_end=False), roadmap.tree(to_end=True)
    node = np.flatnonzero((behind + ahead <= _WEATHER_STRETCH * nmi) & (onward >= 0))
    node = node[back[onward[node]] == node]
    # The points of a plateau are those with one length of way.
    lengths, plateau = np.unique((behind + ahead)[node].round(5), return_inverse=True)
    for number in np.flatnonzero(
        np.bincount(plateau, behind[onward[node]] - behind[node]) >= _PLATEAU * nmi
    ):
        on = node[plateau == number]
        on = on[np.argsort(behind[on])]
        hint = int(on[np.argmin(np.abs(behind[on] - behind[on[[0, -1]]].mean()))])
        path = roadmap.points[[*way_to_root(back, hint)[::-1], *way_to_root(onward, hint)[1:]]]
        extra_nmi = max(lengths[number] - behind[1], 0.0)
        yield _Plateau(extra_nmi, part, roadmap.points[hint], np.vstack([before, path, after]))


def _cut_out(base_route: BaseRoute, part: int) -> tuple[Floats, Floats, Floats]:
    """The corners before, along and after the part of a base route between two of its points."""
    corners = base_route.corners
    first, last = list(pairwise(base_route.stops))[part]
    return corners[:first], corners[first : last + 1], corners[last + 1 :]


def _follows(layout: Layout, path: Floats, hint: Floats) -> bool:
    """Whether a lattice can follow a path, or has open water between it and the path's hint."""
    from scipy.spatial import KDTree

    base_route, size = layout.base_route, layout.size
    near_nmi = max(
        _APART * base_route.nmi, size.width_nmi / max(size.lanes - 1, 1) * (size.lanes > 1)
    )
    dense = densify(path, near_nmi / 4)
    tree = KDTree(unit_vectors(dense))

    def near_path(stage: Stage) -> Bools:
        nearest = dense[tree.query(unit_vectors(stage.far))[1]]
        return np.asarray(distance_nmi(stage.far, nearest)[stage.to_lane] <= near_nmi)

    if _shortest_nmi(layout, near_path) <= _FOLLOWED * along_nmi(path)[-1]:
        return True
    own = densify(base_route.corners, near_nmi / 4)
    abeam = own[np.argmin(distance_nmi(hint, own))]
    in_reach = distance_nmi(hint, abeam)[0] <= size.width_nmi / 2
    return bool(in_reach and stays_at_sea(hint, abeam)[0] and not _land_between(own, dense))


def _land_between(first: Floats, second: Floats) -> bool:
    """Whether land lies between some point of the second path and the nearest of the first."""
    from scipy.spatial import KDTree

    nearest = first[KDTree(unit_vectors(first)).query(unit_vectors(second))[1]]
    return not stays_at_sea(second, nearest).all()


def _shortest_nmi(layout: Layout, allowed: Callable[[Stage], Bools]) -> float:
    """The length of the shortest way through a lattice by some of its legs; infinite if none."""
    nmi = np.where(np.arange(layout.size.lanes) == layout.way.middle, 0.0, np.inf)
    for stage in layout.way.stages:
        leg = np.flatnonzero(stage.at_sea & allowed(stage))
        behind, nmi = nmi, np.full(len(nmi), np.inf)
        np.minimum.at(nmi, stage.to_lane[leg], behind[stage.from_lane[leg]] + stage.nmi[leg])
    return float(nmi[layout.way.middle])


def _named(base_route: BaseRoute, shortest: BaseRoute) -> str:
    """A way, by its length and its furthest point from the shortest."""
    from scipy.spatial import KDTree

    tree = KDTree(unit_vectors(densify(shortest.corners, shortest.nmi / 200)))
    furthest = base_route.corners[np.argmax(tree.query(unit_vectors(base_route.corners))[0])]
    return f"The way of {base_route.nmi:,.0f} nmi by {Position(*furthest)}"
