"""What comes before the time expansion: a voyage's points afloat, its base route and lattice."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from propcache import cached_property

from seaweigh.costing.costing import Costing
from seaweigh.costing.voyage import Voyage
from seaweigh.errors import NoRouteError
from seaweigh.geo.geodesy import along_nmi, densify
from seaweigh.geo.positions import Position, parse_position
from seaweigh.geo.sea_path import furthest_north
from seaweigh.geo.times import HOUR
from seaweigh.lattice.layout import lay_out, open_water_nmi
from seaweigh.lattice.schedule import Schedule
from seaweigh.lattice.size import Size, size_for, steady_size
from seaweigh.lattice.slots import require_within_max_arcs
from seaweigh.lattice.stage import Way
from seaweigh.sea.base_route import LEAST_SAVING, BaseRoute, shortest_way, with_room
from seaweigh.sea.berths import afloat
from seaweigh.sea.causes import ICE_DISTANCE
from seaweigh.sea.frozen import Frozen
from seaweigh.sea.hazards import StandOff
from seaweigh.sea.ice import IceFields, IceLimits
from seaweigh.sea.obstacles import Closed, Obstacle, Shoals, SouthernOcean
from seaweigh.sea.waterways import Waterways
from seaweigh.vessel.base import COURSE_CHANGE


@dataclass(frozen=True, eq=False)
class Layout:
    """A lattice along one base route, with the times to try on it."""

    base_route: BaseRoute
    size: Size
    way: Way
    schedule: Schedule


@dataclass(frozen=True, eq=False)
class Planner:
    """What every way of a voyage shares: its ``points`` afloat, its costing and its obstacles."""

    voyage: Voyage
    points: list[Position]
    costing: Costing
    obstacles: list[Obstacle]
    warnings: list[str]

    @classmethod
    def of(cls, given: Voyage) -> Planner:
        """Moves the ends and the via points to open water, and notes each move."""
        vias = {f"via {number}": parse_position(place) for number, place in enumerate(given.via, 1)}
        costing, depart = given.costing, given.windows.depart
        shoals = next((each for each in costing.obstacles if isinstance(each, Shoals)), None)
        places = {"from": given.start, **vias, "to": given.end}
        points, warnings = afloat(places, shoals, costing.waterways)
        voyage = replace(given, start=points[0], end=points[-1])
        costing = voyage.costing
        # A base route goes round a forbidden zone only if that outlasts a slow passage.
        arrive = depart + 2 * along_nmi(np.array(points))[-1] / voyage.vessel.drive.top_kn * HOUR
        closed = (z for z in voyage.zones if not z.charge and z.opens <= depart < arrive < z.closes)
        obstacles: list[Obstacle] = [*costing.obstacles, *map(Closed, closed)]
        named = dict(zip(["from", *vias, "to"], points, strict=True))
        for obstacle in (each for each in obstacles if isinstance(each, StandOff | Frozen)):
            obstacle.require_clear(named)
        if ice := IceLimits.of(costing.weather, voyage.vessel.ice_class, costing.constraints):
            # She may be kept waiting, so a point is refused only if it never opens.
            at_sea = ~costing.waterways.confines(np.array(points), np.array(points))
            exposed = dict(compress(named.items(), at_sea))
            ice.require_open(exposed, (depart, max(depart, ice.concentration.times[-1])))
            offing = max(
                (c.bound for c in costing.constraints if c.name == ICE_DISTANCE), default=0
            )
            south = min(SouthernOcean.least, min(each.lat for each in points) - 3)
            south = south if ice.reaches_south_of(SouthernOcean.least) else -90
            latitudes = south, max(map(furthest_north, points))
            obstacles.append(
                IceFields.of(ice, offing, (depart, arrive), np.array(points), latitudes)
            )
        return cls(voyage, points, costing, obstacles, warnings)

    def shortest(self) -> Layout:
        """The lattice along the shortest way by sea that has sea room."""
        return self.lay(self.with_room(self.direct))

    @property
    def direct(self) -> BaseRoute:
        """The shortest way by sea, before it is given sea room. The weather must cover it."""
        self.require_weather(self._shortest[0])
        return self._shortest[0]

    @property
    def waterways(self) -> Waterways:
        """Those that base routes may take: all that are open to her, and worth entering."""
        return self._shortest[1]

    @cached_property
    def _shortest(self) -> tuple[BaseRoute, Waterways]:
        waterways = self.costing.waterways
        shortest = best = shortest_way(self.points, self.obstacles, waterways)
        # Lesser narrows that save little are passed by, or the way outside would need a lattice
        # too.
        for key in waterways.narrows_on(shortest.corners):
            with suppress(NoRouteError):
                outside = shortest_way(self.points, self.obstacles, waterways.without([key]))
                if outside.nmi <= (1 + LEAST_SAVING) * shortest.nmi:
                    best, waterways = outside, waterways.without([key])
        return best, waterways

    def with_room(self, way: BaseRoute) -> BaseRoute:
        """A way, once it has sea room."""
        return with_room(way, self.obstacles, self.costing.waterways)

    def require_weather(self, base_route: BaseRoute) -> None:
        """Refuse a base route that leaves the weather."""
        way = densify(base_route.corners, 2.0)
        way = way[~self.costing.waterways.confines(way, way)]
        self.costing.weather.require_cover(
            np.full(len(way), self.voyage.windows.depart), *way.T.copy()
        )

    def lay(self, base_route: BaseRoute, size: Size | None = None) -> Layout:
        """The lattice along a base route; by default, of the size that the voyage asks for."""
        lattice, costing = self.voyage.lattice, self.costing
        if not base_route.fair:
            costing = replace(costing, waterways=replace(costing.waterways, room=None))
        if size is None and self.voyage.steady_kn:
            turns = any(criterion.name == COURSE_CHANGE for criterion in costing.criteria)
            size = steady_size(lattice, base_route.nmi, turns)
        size = size or size_for(lattice, base_route.nmi, costing.vessel.drive)
        open_nmi = open_water_nmi(base_route, costing)
        schedule = Schedule.of(costing, open_nmi, size, lattice.slowest_kn)
        require_within_max_arcs(schedule, open_nmi, size, self.voyage)
        return Layout(base_route, size, lay_out(base_route, size, costing), schedule)
