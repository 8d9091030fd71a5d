"""Where refinement starts, besides the best route on the lattice.

A corridor only moves a route a little at a time. It cannot take it to the other side of an island
or a storm, and the lattice's error can hide that the other side is better.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.costing.costing import Costing
from seaweigh.costing.resolution import Lattice
from seaweigh.criteria import DISTANCE, TIME
from seaweigh.errors import InputError, NoRouteError
from seaweigh.geo.geodesy import KNOT_MS, distance_nmi
from seaweigh.lattice.build import Builder
from seaweigh.lattice.chart import chart_of
from seaweigh.lattice.guide import Guide
from seaweigh.lattice.layout import base_route_along, lay_out
from seaweigh.lattice.size import Size, size_for
from seaweigh.models.best import best_route
from seaweigh.models.search import cheapest_through
from seaweigh.network.caps import with_arcs
from seaweigh.network.graph import TIE
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.planning.streams import by_streams
from seaweigh.planning.vetting import Solve
from seaweigh.sea.base_route import BaseRoute
from seaweigh.weather.weather import CURRENT

# Another way is refined too if the lattice puts it within this of the best.
RIVAL = 1.03
# Where a route must thread between limits, the lattice can overstate its cost by nearly this much.
_DEAREST_VALLEY = 1.1
# A lower ridge, as a share of the cost, is the rounding of times to slots.
_LEAST_RIDGE = 0.005
_MOST_VALLEYS = 3
_TACKING_FINER = 3
# From this share of her speed, a current can be worth a detour beyond the lattice.
_STRONG_CURRENT = 0.1
_ALONG_A_STREAM = Size(stages=20, lanes=31, width_nmi=0, fan=4, slots=1)
_SLOTS_A_STAGE = 40


def other_ways(route: Route, network: Network, solve: Solve) -> list[Route]:
    """The best route of each other way that the lattice's error could be hiding."""
    chart, found = chart_of(route), []
    way = chart.ways_of_arcs(network)
    for other in set(range(len(chart.ways))) - {chart.way[np.array(route.nodes)[1]]}:
        with suppress(NoRouteError):
            found.append(solve(with_arcs(network, way == other)))
    return [each for each in found if each.cost <= RIVAL * route.cost]


def other_valleys(route: Route, network: Network, solve: Solve) -> Iterator[Route]:
    """Local optima on the best route's own way, cheapest first. ``solve`` must keep no bounds.

    Each waypoint has the cost of the cheapest route through it. It lies in another valley if, along
    its row, dearer or closed waypoints part it from every route found so far.
    """
    chart = chart_of(route)
    way = chart.way[np.array(route.nodes)[1]]
    through = cheapest_through(network, network.costs @ network.price_vector(route.prices))
    arcs = np.flatnonzero(
        (through < _DEAREST_VALLEY * route.cost) & (chart.ways_of_arcs(network) == way)
    )
    through, head = through[arcs], network.head[arcs]
    # The sink is no waypoint, so it joins the departure in row 0, which is left out.
    rows, lanes = np.where(np.isfinite(chart.time[head]), chart.row[head], 0), chart.lane[head]
    costs = np.full((len(chart.ways[way].stages) + 1, chart.lane.max() + 1), np.inf)
    np.minimum.at(costs, (rows, lanes), through)
    costs[0] = np.inf
    ridges, found = np.full_like(costs, np.inf), route
    for _ in range(_MOST_VALLEYS):
        ridges = np.minimum(ridges, _ridges(costs, found))
        apart = np.where(ridges > costs + _LEAST_RIDGE * route.cost, costs, np.inf)
        if np.isinf(apart.min()):
            return
        row, lane = np.unravel_index(apart.argmin(), apart.shape)
        needed = (through <= apart.min() * (1 + TIE)) & ((rows != row) | (lanes == lane))
        found = solve(with_arcs(network, arcs[needed]))
        yield found


def _ridges(costs: Floats, route: Route) -> Floats:
    """For each waypoint, the greatest of the costs along its row from a route to it."""
    chart, nodes = chart_of(route), np.array(route.nodes)[:-1]
    ridges = np.zeros_like(costs)
    for row, lane in zip(chart.row[nodes], chart.lane[nodes], strict=True):
        ridges[row, lane:] = np.maximum.accumulate(costs[row, lane:])
        ridges[row, lane::-1] = np.maximum.accumulate(costs[row, lane::-1])
    return ridges


def other_tacks(builder: Builder, route: Route, solve: Solve) -> list[Route]:
    """The best route on a much finer lattice.

    A corridor can trim a boat's tacks, but cannot add one or move it far.
    """
    costing, row = (
        builder.schedule.costing,
        chart_of(route).way_of(np.array(route.nodes)).stages[0].far,
    )
    own, depart = _own_way(route, costing)
    usual = size_for(Lattice(), own.nmi, costing.vessel.drive)
    size = usual._replace(
        stages=_TACKING_FINER * usual.stages,
        lanes=_TACKING_FINER * (usual.lanes - 1) + 1,
        width_nmi=max(usual.width_nmi, distance_nmi(row[0], row[-1])[0]),
        fan=2 * usual.fan,
    )
    try:
        return [solve(_at_one_setting(builder, own, depart, size, route))]
    except NoRouteError:
        return []


def other_streams(builder: Builder, route: Route, solve: Solve) -> list[Route]:
    """The best route near the quickest way through the currents, if those are strong.

    A fair stream may lie far aside, and a corridor cannot cross the eddy between.
    """
    costing, voyage, totals = builder.schedule.costing, builder.voyage, route.totals
    current, knots = costing.weather.fields.get(CURRENT), totals[DISTANCE] / totals[TIME]
    strength = current.largest() / KNOT_MS / knots if current else 0.0
    if strength < _STRONG_CURRENT or voyage.lattice.width_nmi:
        return []
    own, depart = _own_way(route, costing)
    stream = by_streams(own, costing, depart, knots, 1 + min(2 * strength, 1.5))
    size = _ALONG_A_STREAM._replace(
        width_nmi=size_for(Lattice(), own.nmi, costing.vessel.drive).width_nmi / 2
    )
    held = voyage.vessel.at_setting(knots)
    try:
        if held is None:
            found = solve(_at_one_setting(builder, stream, depart, size, route))
        else:
            steady = Builder.of(replace(voyage.at_any_time(), vessel=held), builder.shortest)
            found = best_route(_at_one_setting(steady, stream, depart, size, route), route.prices)
            guide = chart_of(found).guide(np.array(found.nodes))
            slot = max(int(np.ptp(guide.arrive) / size.stages / _SLOTS_A_STAGE), 1)
            way = guide.corridor(Size(size.stages, 1, 0, 1, 1), costing)
            found = solve(builder.network([builder.corridor(guide, way, slot, route.prices)]))
    except (InputError, NoRouteError):  # too many arcs, or no route
        return []
    return [found] if found.cost <= RIVAL * route.cost else []


def _own_way(route: Route, costing: Costing) -> tuple[BaseRoute, float]:
    """The base route of a route's lattice, and the time at which she leaves."""
    chart, nodes = chart_of(route), np.array(route.nodes)
    own = chart.way_of(nodes)
    base_route = base_route_along(np.vstack(own.chains), own.vias, costing.waterways.mask)
    return base_route, chart.guide(nodes).leave[0]


def _at_one_setting(
    builder: Builder, along: BaseRoute, depart: float, size: Size, rival: Route
) -> Network:
    """A lattice that keeps the one cheapest time at each waypoint, and so can be fine."""
    way = replace(lay_out(along, size, builder.schedule.costing), corridor=True)
    # Its times are first guesses. In a fair stream a slow one would have her going astern.
    under_sail = builder.voyage.vessel.drive.under_sail
    knots = builder.schedule.slowest_kn if under_sail else builder.schedule.fastest_kn
    guide = Guide.of_middle_lane(way, depart, knots)
    return builder.network([builder.corridor(guide, way, 1, rival.prices)])
