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
from seaweigh.costing.resolution import Lattice
from seaweigh.errors import NoRouteError
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.lattice.build import Builder
from seaweigh.lattice.chart import chart_of
from seaweigh.lattice.guide import Guide
from seaweigh.lattice.layout import base_route_along, lay_out
from seaweigh.lattice.size import size_for
from seaweigh.models.search import cheapest_through
from seaweigh.network.graph import TIE
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.planning.vetting import Solve, with_arcs

# Another way is refined too if the lattice puts it within this of the best.
RIVAL = 1.03
# Where a route must thread between limits, the lattice can overstate its cost by nearly this much.
_DEAREST_VALLEY = 1.1
# A lower ridge, as a share of the cost, is the rounding of times to slots.
_LEAST_RIDGE = 0.005
_MOST_VALLEYS = 3
_TACKING_FINER = 3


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
    """The best route on a much finer lattice that keeps one time at each waypoint.

    A corridor can trim a boat's tacks, but cannot add one or move it far.
    """
    chart, costing = chart_of(route), builder.schedule.costing
    nodes = np.array(route.nodes)
    own = chart.way_of(nodes)
    base_route = base_route_along(np.vstack(own.chains), own.vias, costing.waterways.mask)
    usual = size_for(Lattice(), base_route.nmi, costing.vessel.drive)
    size = usual._replace(
        stages=_TACKING_FINER * usual.stages,
        lanes=_TACKING_FINER * (usual.lanes - 1) + 1,
        width_nmi=max(usual.width_nmi, distance_nmi(*own.stages[0].far[[0, -1]])[0]),
        fan=2 * usual.fan,
    )
    way = replace(lay_out(base_route, size, costing), corridor=True)
    guide = Guide.of_middle_lane(way, chart.guide(nodes).leave[0], builder.schedule.slowest_kn)
    try:
        return [solve(builder.network([builder.corridor(guide, way, 1, route.prices)]))]
    except NoRouteError:
        return []
