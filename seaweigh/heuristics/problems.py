"""A voyage as a pymoo problem: on the open sea, or held to a network."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem

from seaweigh.arrays import Bools, Floats, expand
from seaweigh.costing.compliance import in_obstacles, in_open_water
from seaweigh.costing.evaluation import evaluate
from seaweigh.criteria import Criterion
from seaweigh.errors import InputError, NoRouteError, alerts_first, prefixed
from seaweigh.heuristics import walk_kernels
from seaweigh.heuristics.corridor import Corridor
from seaweigh.heuristics.open_sea import (
    ONE_WAY,
    OpenSea,
    Passages,
    base_route_chain,
    measuring,
)
from seaweigh.lattice.chart import chart_of
from seaweigh.lattice.stage import Stage
from seaweigh.models.pareto.dominance import undominated
from seaweigh.models.pareto.front import APPROXIMATE, Front, front_of_paths, signs
from seaweigh.models.pareto.objectives import chosen_criteria
from seaweigh.models.paths import Paths, costs_on, pruned_graph
from seaweigh.network.graph import first_arcs
from seaweigh.network.network import Network
from seaweigh.planning.scenario import Scenario

# What is left of a waypoint's offset after each time that one of its legs is found blocked.
_REPAIR_FACTORS = np.array([1, 0.85, 0.6, 0.3, 0])


class RouteProblem(Problem):  # type: ignore[misc]
    """Variables run from 0 to 1: offsets, then engine settings, then waits.

    The objectives are the totals of ``criteria``, negated where more is better. A wait is none up
    to 0.5, and grows from there to the longest allowed.
    """

    def __init__(
        self,
        criteria: Sequence[Criterion],
        corridor: Corridor | None,
        settings: int,
        waits: int,
        constraints: int,
    ) -> None:
        self.criteria, self._corridor = tuple(criteria), corridor
        self.n_offsets = len(corridor.free) if corridor else 0
        self.n_settings, self.n_waits = settings, waits
        size = self.n_offsets + settings + waits
        if not size:
            raise InputError(
                "there is no waypoint or engine setting to choose; "
                "in [lattice], raise lanes or stages"
            )
        super().__init__(n_var=size, n_obj=len(criteria), n_ieq_constr=constraints, xl=0.0, xu=1.0)

    def front(self, x: ArrayLike | None, method: str = "given") -> Front:
        """Make the front of the non-dominated routes among the feasible rows of variables.

        Parameters
        ----------
        x : array_like of shape (n_routes, n_var)
            A row of variables from 0 to 1 for each route, such as pymoo's ``result.X``. Values out
            of that range are clipped.
        method : str, default "given"
            The name that the front records as its method.

        Returns
        -------
        Front
            Marked approximate, with each point's route.

        Raises
        ------
        InputError
            If ``x`` is not rows of ``n_var`` finite numbers.
        NoRouteError
            If no row is feasible, or ``x`` is None, as pymoo gives when nothing is feasible.
        """
        raise NotImplementedError

    def usual_routes(self) -> Floats:
        """Give the variables of four conventional routes, from which a search may start.

        Returns
        -------
        ndarray of shape (4, n_var)
            The base route (the shortest way by sea), the great circle, the rhumb line and the
            mirror image of the circle in that line, all at full power and with no wait. On a
            network that is no voyage's, the four rows are the same.
        """
        routes = np.zeros((4, self.n_var))
        if self._corridor:
            routes[:, : self.n_offsets] = self._corridor.genes(self._corridor.usual_routes())
        routes[:, self.n_offsets : self.n_offsets + self.n_settings] = 1
        return routes

    def __deepcopy__(self, memo: dict[int, Any]) -> RouteProblem:
        # pymoo copies its problem into each entry of a history, and this one never changes.
        return self

    def _parts(self, x: ArrayLike | None) -> tuple[Floats, Floats, Floats]:
        """Genes of the offsets, the settings, and each wait's share of its longest."""
        if x is None:  # what pymoo returns when nothing is feasible
            raise nothing_feasible()
        try:
            rows = np.array(x, dtype=float, ndmin=2)
        except (TypeError, ValueError):
            rows = np.empty(0)
        if rows.shape[1:] != (self.n_var,) or not len(rows) or not np.isfinite(rows).all():
            raise InputError(f"give each route as a row of {self.n_var} numbers from 0 to 1")
        cuts = np.cumsum([self.n_offsets, self.n_settings])
        offsets, settings, waits = np.split(rows.clip(0, 1), cuts, axis=1)
        return offsets, settings, np.maximum(2 * waits - 1, 0)


class VoyageProblem(RouteProblem):
    """A scenario as a pymoo problem, searched on the open sea and not on a network.

    Waypoints lie anywhere along the lattice's rows, and legs take any engine setting. A waypoint
    whose leg would cross land or a closed place is drawn in towards the base route until it does
    not. The one constraint counts the legs that break any other limit, and up to 1 more for an
    arrival that misses its window; where it is above 0, the objectives are infinite.

    Parameters
    ----------
    scenario : Scenario
        The voyage.
    criteria : sequence of str, optional
        The names of the objectives. By default the vessel's first two.

    Attributes
    ----------
    criteria : tuple of Criterion
        The objectives are their totals, negated where more is better.
    n_offsets : int
        Variables that place a waypoint along its row, one for each row that leaves a choice.
    n_settings : int
        Variables that set each leg's engine, from least to full; none for a fixed drive.
    n_waits : int
        1 if ``depart_by`` allows a wait in port, or else 0. A wait is none up to 0.5, and grows
        from there to the longest allowed.
    n_var : int
        All the variables, in that order. Each runs from 0 to 1.

    Raises
    ------
    InputError
        If ``scenario`` is not one, a criterion is unknown or repeated, or the lattice leaves
        nothing to choose.
    NoRouteError
        If there is no way by sea.

    Examples
    --------
    >>> import seaweigh as sw
    >>> scenario = sw.Scenario(
    ...     start=(0, -28),
    ...     end=(0, -22),
    ...     depart="2024-01-01T00:00Z",
    ...     vessel=sw.MotorShip.preset("s175"),
    ...     lattice=sw.Lattice(stages=4, lanes=5),
    ... )
    >>> problem = VoyageProblem(scenario, ["time", "fuel"])
    >>> problem.n_offsets, problem.n_settings, problem.n_waits
    (3, 4, 0)
    >>> problem.front(problem.usual_routes()).exact
    False
    """

    def __init__(self, scenario: Scenario, criteria: Sequence[str] | None = None) -> None:
        scenario, names = measuring(scenario, criteria)
        sea = self._sea = OpenSea.of(scenario, names)
        self._columns = [sea.names.index(name) for name in names]
        # The great circles of the base route, stage after stage.
        chains = [(each, base_route_chain(each)) for each in sea.stages]
        self._chain_start = np.vstack([each.lines.start[chain] for each, chain in chains])
        self._chain_end = np.vstack([each.lines.end[chain] for each, chain in chains])
        self._chain_done = np.concatenate([each.done[chain] for each, chain in chains])
        self._chain_size = np.array([len(chain) for _, chain in chains])
        self._chain_first = np.cumsum(self._chain_size) - self._chain_size
        shut = in_obstacles(sea.costing, self._chain_start, self._chain_end)
        self._chain_shut = np.logical_or.reduceat(shut, self._chain_first)
        settings = 0 if sea.voyage.vessel.drive.fixed else len(sea.stages)
        waits = 1 if sea.windows.depart_by > sea.windows.depart else 0
        super().__init__(
            sea.criteria(names), Corridor.of(sea.stages), settings, waits, constraints=1
        )

    def front(self, x: ArrayLike | None, method: str = "given") -> Front:
        """Make the front of the non-dominated routes among the feasible rows of variables.

        Parameters
        ----------
        x : array_like of shape (n_routes, n_var)
            A row of variables from 0 to 1 for each route, such as pymoo's ``result.X``. Values out
            of that range are clipped.
        method : str, default "given"
            The name that the front records as its method.

        Returns
        -------
        Front
            Marked approximate. Its routes are tracks, from ``track(i)``.

        Raises
        ------
        InputError
            If ``x`` is not rows of ``n_var`` finite numbers.
        NoRouteError
            If no row is feasible, or ``x`` is None, as pymoo gives when nothing is feasible.
        """
        sea, steps = self._sea, len(self._sea.stages)
        stage, (totals, times, faults) = self._sail(x)
        good = np.flatnonzero(faults == 0)
        if not len(good):
            raise nothing_feasible()
        totals = totals[:, self._columns]
        good = good[undominated(totals[good] * signs(self.criteria))]
        tracks = [sea.track(stage, at * steps + np.arange(steps), times[at]) for at in good]
        slowest = evaluate(tracks[int(times[good, -1].argmax())], sea.voyage.at_any_time())
        along = (prefixed("For the slowest route: ", note) for note in slowest.warnings)
        notes = alerts_first([*sea.warnings, *along])
        return Front.approximate(self.criteria, totals[good], tracks, method=method, warnings=notes)

    def _evaluate(self, x: Floats, out: dict[str, Floats], *args: Any, **kwargs: Any) -> None:
        _, (totals, _, faults) = self._sail(x)
        values = totals[:, self._columns] * signs(self.criteria)
        out["F"], out["G"] = np.where(faults[:, None] > 0, np.inf, values), faults[:, None]

    def _sail(self, x: ArrayLike | None) -> tuple[Stage, Passages]:
        sea, steps = self._sea, len(self._sea.stages)
        genes, settings, waits = self._parts(x)
        points, on_base_route = self._waypoints(genes)
        pieces = np.where(on_base_route, self._chain_size, 1).ravel()
        leg, place = expand(pieces)
        start, end = (ends.reshape(-1, 2)[leg] for ends in (points[:, :-1], points[:, 1:]))
        done, chained = np.ones(len(leg)), on_base_route.ravel()[leg]
        link = (self._chain_first[leg % steps] + place)[chained]
        start[chained], end[chained] = self._chain_start[link], self._chain_end[link]
        done[chained] = self._chain_done[link]
        stage = sea.legs(start, end, pieces, done)

        least = sea.voyage.vessel.drive.least
        load = least + (1 - least) * settings.ravel() if self.n_settings else np.ones(len(pieces))
        wait_s = np.round(waits.sum(axis=1) * max(sea.windows.depart_by - sea.windows.depart, 0))
        sailed = sea.sail(stage, np.full(len(genes), steps), load, wait_s)
        shut = (on_base_route & self._chain_shut).sum(axis=1)
        return stage, sailed._replace(faults=sailed.faults + shut)

    def _waypoints(self, genes: Floats) -> tuple[Floats, Bools]:
        """Points that clear land, by route and row; and which legs follow the base route."""
        assert self._corridor is not None
        wanted = self._corridor.offsets(genes)
        offsets, points = wanted.copy(), np.empty((*wanted.shape, 2))
        repairs, moved = np.zeros(wanted.shape, dtype=np.int64), np.ones(wanted.shape, dtype=bool)
        while True:
            offsets[moved] = wanted[moved] * _REPAIR_FACTORS[repairs[moved]]
            points[moved] = self._corridor.points(np.nonzero(moved)[1], offsets[moved])
            on_base_route = (offsets[:, :-1] == 0) & (offsets[:, 1:] == 0)
            shut = (moved[:, :-1] | moved[:, 1:]) & ~on_base_route
            shut[shut] = ~in_open_water(
                self._sea.costing, points[:, :-1][shut], points[:, 1:][shut], self._sea.base_route
            )
            if not shut.any():
                return points, on_base_route
            moved = np.zeros_like(moved)
            moved[:, :-1] = shut
            moved[:, 1:] |= shut
            moved &= offsets != 0
            repairs += moved


class NetworkProblem(RouteProblem):
    """The routes of a network without cycles, as a pymoo problem.

    All are feasible, so there is no constraint, and none beats the network's exact front.

    On a voyage's network the variables mean what they do on the open sea: each step takes the open
    lane nearest to the offset, and the setting picks among the arcs to it. Of several distinct
    ways, only the shortest is searched. On any other network, a setting for each step picks among
    the arcs onward, with 1 for the best on the first criterion.

    Parameters
    ----------
    network : Network
        A voyage's, or any table of arcs without cycles.
    criteria : sequence of str, optional
        The names of the objectives. By default the first two of a voyage's network, and all of
        any other.

    Attributes
    ----------
    criteria : tuple of Criterion
        The objectives are their totals, negated where more is better.
    n_offsets : int
        Variables that choose a lane; none unless the network is a voyage's.
    n_settings : int
        Variables that choose among arcs, one for each step that has such a choice.
    n_waits : int
        One variable for each row that allows a wait. A wait is none up to 0.5, and grows
        from there to the longest allowed.
    n_var : int
        All the variables, in that order. Each runs from 0 to 1.

    Raises
    ------
    InputError
        If ``network`` is not one or has a cycle, a criterion is unknown or repeated, or there is
        nothing to choose.
    NoRouteError
        If no route leads from the source to the sink.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5, 8], "fuel": [9, 6, 3]})
    >>> network = Network.from_arcs(arcs, 0, 1)
    >>> problem = NetworkProblem(network)
    >>> problem.front([[1.0], [0.0]]).values.tolist()
    [[4.0, 9.0], [8.0, 3.0]]
    """

    def __init__(self, network: Network, criteria: Sequence[str] | None = None) -> None:
        if not isinstance(network, Network):
            raise InputError(f"this is a {type(network).__name__}; give scenario.build_network()")
        chart = chart_of(network) if network.geography else None
        if chart and not criteria:
            criteria = network.names[:2]
        chosen = chosen_criteria(network, criteria)
        graph = pruned_graph(network)
        if chart and len(chart.ways) > 1:
            graph = graph.take(np.flatnonzero(chart.ways_of_arcs(network)[graph.rows] == 0))
        if not graph.acyclic:
            raise InputError("the heuristics need a network without cycles; use the method labels")
        self._network, self._first = network, first_arcs(graph.tail, graph.n_nodes)
        self._row, self._lane = np.zeros((2, graph.n_nodes), dtype=np.int64)
        self._notes = [ONE_WAY] if chart and len(chart.ways) > 1 else []
        if chart:
            self._row[graph.tail] = chart.row[network.tail[graph.rows]]
            self._lane[graph.tail] = chart.lane[network.tail[graph.rows]] - chart.lane[0]
            self._row[graph.sink] = len(chart.stages) + 1
        else:
            cost = costs_on(graph, network, chosen[0].name) * signs(chosen)[0]
            graph = graph.take(np.lexsort((cost, graph.tail)))
            # A node's row is the most arcs by which it can be reached.
            self._row = np.round(-graph.from_source(-np.ones(len(graph)))).astype(np.int64)
        self._graph = graph
        tail_row, head_row = self._row[graph.tail], self._row[graph.head]
        self._wait_rows = np.unique(tail_row[tail_row == head_row])
        # Arcs that leave one node for one lane differ only in their speed.
        self._twin = np.append(False, np.diff(graph.tail) == 0)
        if chart:
            self._twin[1:] &= (np.diff(head_row) == 0) & (np.diff(self._lane[graph.head]) == 0)
        self._setting_rows = np.unique(tail_row[self._twin])
        corridor = Corridor.of(chart.stages) if chart else None
        super().__init__(
            chosen, corridor, len(self._setting_rows), len(self._wait_rows), constraints=0
        )

    def front(self, x: ArrayLike | None, method: str = "given") -> Front:
        """Make the front of the non-dominated routes among some rows of variables.

        Parameters
        ----------
        x : array_like of shape (n_routes, n_var)
            A row of variables from 0 to 1 for each route, such as pymoo's ``result.X``. Values out
            of that range are clipped.
        method : str, default "given"
            The name that the front records as its method.

        Returns
        -------
        Front
            Marked approximate. Each point has its ``route(i)`` through the network.

        Raises
        ------
        InputError
            If ``x`` is not rows of ``n_var`` finite numbers.
        NoRouteError
            If ``x`` is None, as pymoo gives when nothing is feasible.
        """
        return self._front(self._walk(x), method)

    def _front(self, paths: Paths, method: str) -> Front:
        facts = {"method": method, "complete": False, "exact": False, "reason": APPROXIMATE}
        front = front_of_paths(self._network, self.criteria, self._in_network(paths), **facts)
        front.warnings.extend(self._notes)
        return front

    def _evaluate(self, x: Floats, out: dict[str, Floats], *args: Any, **kwargs: Any) -> None:
        out["F"] = self._objectives(self._walk(x))

    def _objectives(self, paths: Paths) -> Floats:
        names = [each.name for each in self.criteria]
        return self._in_network(paths).totals(self._network, names) * signs(self.criteria)

    def _in_network(self, paths: Paths) -> Paths:
        return replace(paths, arcs=self._graph.rows[paths.arcs])

    def _walk(self, x: ArrayLike | None) -> Paths:
        """Over the graph's own arcs."""
        genes, given_settings, given_waits = self._parts(x)
        graph = self._graph
        lanes, settings, waits = np.zeros((3, len(genes), self._row[graph.sink]))
        if self._corridor:
            lanes[:, :-1] = self._corridor.offsets(genes)[:, 1:]
        settings[:, self._setting_rows], waits[:, self._wait_rows] = given_settings, given_waits
        nodes = self._first, graph.head, self._row, self._lane, graph.source, graph.sink
        return Paths(*walk_kernels.steered(*nodes, lanes, settings, waits))


def nothing_feasible() -> NoRouteError:
    """A heuristic's failure proves nothing."""
    return NoRouteError(
        "no route found: none that was tried keeps every limit, though one may exist; "
        "allow more evaluations, search on the network, or use an exact method"
    )
