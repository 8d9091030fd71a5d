"""The steps from a voyage to its network, in order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.costing.evaluation import past_forecast
from seaweigh.costing.voyage import Voyage, Windows
from seaweigh.errors import InputError, NoRouteError, Remark
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.times import HOUR, short_time
from seaweigh.lattice.alternatives import distinct_ways
from seaweigh.lattice.assembly import Expansion, side_by_side
from seaweigh.lattice.chart import Chart
from seaweigh.lattice.corridor import Corridor
from seaweigh.lattice.expansion import Progress, Timing, TooEarly, expand_in_time
from seaweigh.lattice.free_search import STRETCHES, search_freely
from seaweigh.lattice.guide import Guide
from seaweigh.lattice.layout import base_route_along
from seaweigh.lattice.removals import tally
from seaweigh.lattice.schedule import Schedule
from seaweigh.lattice.size import Size, size_for
from seaweigh.lattice.slots import Slots
from seaweigh.lattice.stage import Way
from seaweigh.lattice.steady import Steady
from seaweigh.lattice.turning import with_turns
from seaweigh.lattice.ways import Layout, Planner
from seaweigh.models.search import cheapest_path
from seaweigh.network.network import Network, weighable_columns
from seaweigh.sea.causes import ARRIVAL, NO_WEATHER

Part = tuple[Way, Expansion]

WIDENINGS = 2


def build_network(voyage: Voyage, progress: Progress | None = None) -> Network:
    """The time-expanded network of one voyage, with every distinct way in it."""
    planner = Planner.of(voyage)
    layouts, notes = distinct_ways(planner)
    builder = Builder(planner.voyage, layouts[0].base_route.corners, layouts[0].schedule)
    warnings, removed = [*planner.warnings, *layouts[0].base_route.notes, *notes], Counter[str]()
    soonest = voyage.windows.depart + layouts[0].base_route.nmi / builder.schedule.fastest_kn * HOUR
    if voyage.last_arrival(planner.costing.weather, voyage.windows.depart) < soonest:
        raise past_forecast(voyage, planner.costing.weather)
    parts, errors = list[Part](), list[NoRouteError]()
    total, done = sum(len(layout.way.stages) for layout in layouts), 0
    for layout in layouts:
        try:
            parts.append(
                _wide_enough(builder, planner, layout, parts, _after(done, total, progress))
            )
        except NoRouteError as error:
            errors.append(error)
            removed.update(error.removed)
        done += len(layout.way.stages)
    if not parts:
        parts, removed = [_last_resort(builder, planner, layouts, errors[0])], Counter()
        warnings.append(
            "No route follows the short ways by sea. The network is laid along one that a search "
            "on any heading found, and a better one may lie elsewhere."
        )
    for _, built in parts:
        removed.update(built.removed)
    if builder.within != voyage.windows and ARRIVAL in removed:
        ends = short_time(builder.within.arrival[1])
        warnings.append(
            Remark(f"Only arrivals by {ends} count, for the forecast allows no later one.")
        )
    if NO_WEATHER in removed:
        warnings.append(Remark("Part of the lattice has no weather, and is not searched."))
    return builder.network(parts, warnings, tally(planner.costing, removed))


@dataclass(frozen=True, eq=False)
class Builder:
    """Makes networks of one voyage, from lattices or from corridors.

    ``shortest`` has the corners of the shortest way by sea, and ``schedule`` is that way's.
    """

    voyage: Voyage
    shortest: Floats
    schedule: Schedule

    @classmethod
    def of(cls, voyage: Voyage, shortest: Floats) -> Builder:
        """With the schedule of the voyage's own lattice."""
        nmi, lattice = float(along_nmi(shortest)[-1]), voyage.lattice
        size = size_for(lattice, nmi, voyage.vessel.drive)
        return cls(voyage, shortest, Schedule.of(voyage.costing, nmi, size, lattice.slowest_kn))

    @property
    def within(self) -> Windows:
        """The windows, with no later arrival than the forecast allows."""
        windows, weather = self.voyage.windows, self.schedule.costing.weather
        last = self.voyage.last_arrival(weather, windows.depart)
        return replace(windows, arrival=(windows.arrival[0], min(windows.arrival[1], last)))

    def lattice(self, layout: Layout, arcs_used: int, progress: Progress | None) -> Part:
        """The expansion of one way's lattice."""
        voyage, stages, schedule = self.voyage, layout.way.stages, layout.schedule
        timing: Timing
        if voyage.steady_kn:
            timing = Steady(stages, schedule, voyage.windows.depart, voyage.steady_kn)
        else:
            most = voyage.lattice.max_arcs - arcs_used
            # One who has chosen the times gets just those.
            adapted = voyage.lattice.slots is None and voyage.lattice.slowest_kn is None
            timing = Slots(stages, schedule, self.within, voyage.heave_to_h, most, adapted)
        return self._with_turns(layout.way, expand_in_time(timing, progress))

    def corridor(self, guide: Guide, way: Way, slot: int, prices: Mapping[str, float]) -> Part:
        """The expansion of a way near a guide's times, with slots of so many seconds."""
        costing = self.schedule.costing
        vector = np.array([prices.get(criterion.name, 0.0) for criterion in costing.criteria])
        schedule = replace(self.schedule, slot=slot)
        timing = Corridor(guide, way.stages, schedule, self.within, self.voyage.heave_to_h, vector)
        return self._with_turns(way, expand_in_time(timing))

    def network(
        self, parts: Sequence[Part], warnings: Sequence[str] = (), removed: Mapping[str, int] = {}
    ) -> Network:
        """The network in which some ways lie side by side."""
        built, owner = side_by_side([built for _, built in parts])
        return Network(
            tail=built.tail,
            head=built.head,
            costs=built.costs,
            criteria=tuple(self.schedule.costing.criteria),
            nodes=range(len(built.time)),
            source=0,
            sink=len(built.time) - 1,
            removed=dict(removed),
            warnings=list(warnings),
            geography=Chart(
                self.voyage,
                self.voyage.windows,
                self.shortest,
                [way for way, _ in parts],
                owner,
                built.row,
                built.lane,
                built.time,
                steady_kn=self.voyage.steady_kn,
                usual_prices=self.voyage.vessel.default_prices()[0],
                turning_radius_nmi=self.schedule.costing.turning_radius_nmi,
            ),
        )

    def _with_turns(self, way: Way, built: Expansion) -> Part:
        return way, with_turns(
            built, way.stages, self.schedule.costing, self.voyage.lattice.max_arcs
        )


def _after(done: int, total: int, progress: Progress | None) -> Progress | None:
    """The progress through one way's stages, as a part of that through all."""
    return progress and (lambda stages, _: progress(done + stages, total))


def _wide_enough(
    builder: Builder,
    planner: Planner,
    layout: Layout,
    others: Sequence[Part],
    progress: Progress | None,
) -> Part:
    """A way's expansion, widened while a best route touches its edge, unless its width is given."""
    arcs_used = sum(len(built.tail) for _, built in others)
    part = builder.lattice(layout, arcs_used, progress)
    for _ in range(0 if planner.voyage.lattice.width_nmi else WIDENINGS):
        if not _touches_edge(builder, part):
            break
        try:
            layout = planner.lay(layout.base_route, layout.size.wider())
            part = builder.lattice(layout, arcs_used, None)
        except (InputError, NoRouteError):  # too many arcs; a route at the edge has its warning
            break
    return part


def _touches_edge(builder: Builder, part: Part) -> bool:
    """Judged by the vessel's own prices and her first two criteria.

    The scenario's prices play no part, so that one network serves whatever the weights.
    """
    (way, built), vessel = part, builder.voyage.vessel
    if not way.at_edge(built.lane[:-1]):
        return False
    network = builder.network([part])
    weighable = [network.names[column] for column in weighable_columns(network)]
    probes = [vessel.default_prices()[0], *({name: 1.0} for name in vessel.required_criteria[:2])]
    return any(
        way.at_edge(
            built.lane[built.tail[cheapest_path(network, network.price_vector(prices), ())]]
        )
        for prices in probes
        if set(prices) <= set(weighable)
    )


def _last_resort(
    builder: Builder, planner: Planner, layouts: Sequence[Layout], error: NoRouteError
) -> Part:
    """A lattice along a route that the free search finds; or else the shortest way's error."""
    free = planner.voyage.lattice.ways > 1 and not isinstance(error, TooEarly)
    guide = search_freely(planner, layouts, builder.within) if free else None
    if guide:
        found = base_route_along(guide.points, guide.vias, layouts[0].base_route.mask)
        with suppress(NoRouteError):
            return _wide_enough(
                builder,
                planner,
                planner.lay(planner.with_room(replace(found, fair=False))),
                [],
                None,
            )
        if not planner.voyage.steady_kn:
            with suppress(NoRouteError):  # its own line holds it, if no coarser lattice does
                line = Size(len(guide.rows) - 1, lanes=1, width_nmi=0, fan=1, slots=1)
                return builder.corridor(
                    guide,
                    guide.corridor(line, planner.costing),
                    max(builder.schedule.slot // 4, 1),
                    {},
                )
    if builder.within != builder.voyage.windows and ARRIVAL in error.removed:
        raise past_forecast(builder.voyage, planner.costing.weather)
    if free and not guide:
        raise NoRouteError(
            f"{error} A search on any heading and any side of the land, up to "
            f"{STRETCHES[-1]:g} times as far, found no route either.",
            error.removed,
        )
    raise error
