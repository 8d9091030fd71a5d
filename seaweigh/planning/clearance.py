"""The front of a route's length against the number of hazards that must be cleared for it."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from seaweigh.arrays import Bools, Ints
from seaweigh.criteria import DISTANCE, Criterion
from seaweigh.errors import InputError, NoRouteError, located, unknown_name
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.lattice.build import Builder, Part
from seaweigh.lattice.chart import chart_of
from seaweigh.lattice.ways import Planner
from seaweigh.models.clearing import clearing_paths
from seaweigh.models.pareto.front import Front
from seaweigh.network.network import Network
from seaweigh.planning.scenario import Scenario, bound
from seaweigh.sea.hazards import Hazards, StandOff

CLEARED = "cleared"

_LANES = 61
# A ship's usual speed, as a share of her best.
_CRUISING = 0.8


@dataclass(frozen=True)
class Clearance:
    """What clearing hazards would save: the result of ``clearance_front``.

    Parameters
    ----------
    front : Front
        On ``cleared`` and ``distance``, with the fewest cleared first. Each point has its route.
    cleared : list of lists of str
        For each point, the ``Hazards.labels`` of those that must be cleared.
    network : Network
        The lattice on which the front is exact.
    """

    front: Front
    cleared: list[list[str]]
    network: Network


def clearance_front(scenario: Scenario, hazards: str | None = None) -> Clearance:
    """Find the exact front of route length against the number of hazards that must be cleared.

    A route needs a hazard cleared if it comes within its stand-off. Each point is the optimum of a
    mixed-integer programme on HiGHS. Only a route's shape counts, so the lattice has one time at
    each waypoint, at 80% of the top speed; windows of time play no part, and limits on weather
    hold only roughly.

    Parameters
    ----------
    scenario : Scenario
        With ``hazards`` that have a stand-off. By default its lattice has 12 stages and 61 lanes.
    hazards : str, optional
        The name of those that may be cleared, if it has several tables. The others stay.

    Returns
    -------
    Clearance
        The front, which is exact on its lattice, and the hazards to clear for each point.

    Raises
    ------
    InputError
        If no such hazards have a stand-off, the name is needed or unknown, or the vessel sails.
    NoRouteError
        If there is no route even with all of them cleared.

    References
    ----------
    Bekker and Schmid (2006), "Planning the safe transit of a ship through a mapped minefield",
    pose the problem, and search it with a genetic algorithm.

    Examples
    --------
    >>> import seaweigh as sw
    >>> scenario = sw.Scenario(
    ...     start=(0, -25.1), end=(0, -24.9), depart="2025-01-06T00:00Z",
    ...     vessel=sw.MotorShip.preset("s175"), hazards=[sw.Hazards([(0, -25)], stand_off_nmi=1)],
    ... )
    >>> clearance_front(scenario).cleared
    [[], ['1']]
    """
    with located(scenario.name):
        field = _chosen(scenario, hazards)
        network = _network(scenario, field)
    shut = _shut(network, field)
    column = network.costs[:, network.names.index(DISTANCE)]
    found = clearing_paths(network, column, shut)
    routes = [network.route(arcs=path) for path, _ in found]
    values = [
        (len(met), each.totals[DISTANCE]) for (_, met), each in zip(found, routes, strict=True)
    ]
    front = Front(
        criteria=(Criterion(CLEARED, unit=field.name), Criterion(DISTANCE, unit="nmi")),
        values=np.array(values, dtype=float),
        method="clearance",
        complete=True,
        exact=True,
        warnings=[*network.warnings, *_coarseness(network, field)],
        ways=routes,
    )
    return Clearance(front, [[field.labels[at] for at in met] for _, met in found], network)


def _chosen(scenario: Scenario, name: str | None) -> Hazards:
    if scenario.vessel.drive.under_sail:
        raise InputError(
            "a clearance front is of shapes alone, which a boat under sail cannot hold"
        )
    known = {each.name: each for each in scenario.hazards if each.stand_off_nmi}
    if not known:
        raise InputError("there is nothing to clear; give [[hazards]] with a stand_off_nmi")
    if name is None and len(known) > 1:
        raise InputError(f"say which hazards may be cleared: {' or '.join(known)}")
    if name is not None and name not in known:
        raise InputError(unknown_name("hazards", name, known))
    return known[name or next(iter(known))]


def _network(scenario: Scenario, field: Hazards) -> Network:
    """A lattice through the hazards, beside one along the shortest way that is clear of them."""
    cleared = copy(field)
    cleared.stand_off_nmi = 0.0
    standing = replace(
        bound(scenario).at_any_time(),
        lattice=replace(scenario.lattice, lanes=scenario.lattice.lanes or _LANES),
        steady_kn=_CRUISING * scenario.vessel.drive.top_kn,
    )
    swept = replace(standing, hazards=[cleared if h is field else h for h in scenario.hazards])
    planner = Planner.of(swept)
    through = planner.shortest()
    builder = Builder(planner.voyage, through.base_route.corners, through.schedule)
    parts: list[Part] = [builder.lattice(through, 0, None)]
    try:
        around = Planner.of(standing).shortest().base_route
        if not np.array_equal(around.corners, through.base_route.corners):
            line = through.size._replace(lanes=1, width_nmi=0, fan=1)
            parts.append(builder.lattice(planner.lay(around, line), 0, None))
    except NoRouteError:  # the front then begins with the fewest that open a way
        pass
    return builder.network(parts, [*planner.warnings, *through.base_route.notes])


def _shut(network: Network, field: Hazards) -> dict[int, list[Ints]]:
    """For each hazard, the arcs within its stand-off. A route takes one arc of each row."""
    chart = chart_of(network)
    shut: dict[int, list[Ints]] = {}
    way_of, row_of = chart.ways_of_arcs(network), chart.row[network.tail]
    for number, way in enumerate(chart.ways):
        for row, stage in enumerate(way.stages):
            arcs = np.flatnonzero((way_of == number) & (row_of == row))
            left = chart.lane[network.tail[arcs]] if row else way.middle
            leg = stage.legs_between(left, chart.lane[network.head[arcs]])
            for at, point in enumerate(field.points):
                stand_off = StandOff(point[None], field.stand_off_nmi, field.name)
                away, _ = stand_off.worst(stage.lines.start, stage.lines.end)
                near: Bools = np.minimum.reduceat(away, stage.first_piece)[leg] < stand_off.least
                if near.any():
                    shut.setdefault(at, []).append(arcs[near])
    return dict(sorted(shut.items()))


def _coarseness(network: Network, field: Hazards) -> list[str]:
    row = chart_of(network).stages[0].far
    apart = float(distance_nmi(row[0], row[1])[0]) if len(row) > 1 else np.inf
    if apart <= field.stand_off_nmi:
        return []
    return [
        f"The lanes are further apart than the stand-off of {field.stand_off_nmi:g} nmi, so the "
        "lattice may miss a gap between hazards. Put the voyage's ends near them, or give "
        "[lattice] more lanes or a smaller width_nmi."
    ]
