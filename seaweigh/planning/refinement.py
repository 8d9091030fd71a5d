"""Refining a route: solving ever finer corridors round it, in space and time, until it settles.

Each corridor is a small network that keeps every limit, and is solved exactly. It is laid along
the route itself, so the route can leave the lattice, and turn to any heading. The last route is
mended where it breaks a limit on its dense log, paced where it leaves the engine's range, and
straightened.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from propcache import cached_property

from seaweigh.costing.dense_log import DenseLog, varies
from seaweigh.costing.evaluation import evaluate, samples_of
from seaweigh.costing.legs import Legs
from seaweigh.errors import NoRouteError, alerts_first
from seaweigh.geo.geodesy import along_nmi
from seaweigh.lattice.build import Builder
from seaweigh.lattice.chart import chart_of
from seaweigh.lattice.guide import Guide
from seaweigh.lattice.size import Size
from seaweigh.models.best import best_route
from seaweigh.models.constrained.route import constrained_route
from seaweigh.network.graph import TIE
from seaweigh.network.network import Network
from seaweigh.network.route import Refinement, Route
from seaweigh.planning.pacing import paced
from seaweigh.planning.starts import RIVAL, other_streams, other_tacks, other_valleys, other_ways
from seaweigh.planning.straightening import straightened
from seaweigh.planning.vetting import Solve, Vetting
from seaweigh.progress import counted, reached, until
from seaweigh.tracks.track import Track

_LANES, _FAN = 9, 2
# The first and the last step: between lanes over a stage's length, and between slots over its time.
_FIRST_STEP, _LAST_STEP = 0.1, 0.0125
_SLOT_PER_STEP = 0.5
# Gains under these shares of the cost are no reason to keep a step, or to double the waypoints.
_SETTLED, _WORTH_HALVING = 3e-4, 1e-3
_MOST_CORRIDORS, _MOST_STAGES, _SHORTEST_STAGE_NMI = 60, 160, 0.5
# Under power no stage is cut shorter than her run in this time, unless it is this share of the way.
_BETWEEN_TURNS_H, _LEAST_SHARE = 0.5, 1 / 16
# Gains fall from corridor to corridor, so a search is given up if it trails by so many of its last.
_CATCHING_UP = 2
_MOST_MENDINGS = 3
# A mended route that costs this share more is worth looking for in a wider corridor.
_WORTH_WIDENING = 2e-3


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RefinedRoute(Route):
    """A route that has left the lattice. It has its own waypoints, and no nodes or arcs."""

    timed: Track

    @cached_property
    def track(self) -> Track:
        """The places and times."""
        return self.timed

    @cached_property
    def warnings(self) -> list[str]:
        """What was estimated, held or moved."""
        start = self.refinement.lattice_route if self.refinement else None
        assert start is not None
        nodes = np.array(start.nodes)
        return alerts_first([*self.notes, *chart_of(self).warnings(self.track, nodes)])


def refine(
    route: Route, network: Network, at_most: Mapping[str, float], at_least: Mapping[str, float]
) -> Route:
    """The best route on a network within some bounds, refined and mended unless that is off.

    What cannot be mended is left to the warnings.
    """
    chart = chart_of(network)
    if chart.voyage is None or not chart.voyage.lattice.refine or chart.steady_kn:
        return route
    solve: Solve = partial(best_route, prices=route.prices)
    if at_most or at_least:
        solve = partial(constrained_route, prices=route.prices, at_most=at_most, at_least=at_least)
    builder = Builder.of(chart.voyage, chart.base_route)
    costing = builder.schedule.costing
    searches = _settled_starts(builder, route, network, solve, bounded=bool(at_most or at_least))
    vetting = Vetting(costing)
    reached(0.5)
    search, settled = _leader(searches, network, vetting)
    reached(0.9)
    track, totals, unpaced = _paced(search.best, builder, at_most, at_least)
    for _ in range(_MOST_MENDINGS):
        vetting = Vetting(costing, [*vetting.unpaced, *unpaced])
        if not (unpaced and search.mend(vetting)):
            break
        track, totals, unpaced = _paced(search.best, builder, at_most, at_least)
    if not costing.vessel.drive.under_sail and (
        trial := straightened(track, chart.voyage, route.prices)
    ):
        found = _within(trial.totals, totals, at_most, at_least)
        ceiling = max(route.cost, _cost(totals, route.prices)) * (1 + TIE)
        if found and _cost(found, route.prices) <= ceiling:
            track, totals = trial.track, found
    track.turning_radius_nmi = costing.turning_radius_nmi
    refined = RefinedRoute([], [], totals, route.prices, route.notes, chart, timed=track)
    corridors = sum(each.corridors for each in searches)
    refinement = Refinement(route.cost, _gain(route, refined), corridors, settled, route)
    return replace(refined, refinement=refinement)


def _settled_starts(
    builder: Builder, route: Route, network: Network, solve: Solve, bounded: bool
) -> list[_Search]:
    """A search from the lattice's best route, and one from each other start."""
    under_sail = builder.schedule.costing.vessel.drive.under_sail
    starts = [route, *other_ways(route, network, solve)]
    starts += (other_tacks if under_sail else other_streams)(builder, route, solve)
    searches = [_Search.of(builder, solve, each) for each in starts]
    with until(0.3):
        for each in counted(searches):
            each.settle(_FIRST_STEP)
    # The valleys of the cost alone say nothing of the best route within a bound.
    if not (under_sail or bounded):
        for start in other_valleys(route, network, solve):
            searches.append(_Search.of(builder, solve, start))
            searches[-1].settle(_FIRST_STEP, others=searches[:-1])
    return searches


def _leader(searches: list[_Search], network: Network, vetting: Vetting) -> tuple[_Search, bool]:
    """The search that is cheapest once mended, and whether it settled. This may add a search."""
    ranked = [each for each in searches if not any(map(each.follows, searches))]
    ranked.sort(key=lambda each: each.best.cost)
    search = ranked[0]
    search.halve_stages()
    unmended, settled = search.best.cost, search.corridors < _MOST_CORRIDORS
    ceiling = search.cost_once_mended(vetting)
    # Mending may have put the leader behind.
    for each in ranked[1:]:
        if each.best.cost * (1 + _WORTH_HALVING) < ceiling:
            each.halve_stages()
            in_time = each.corridors < _MOST_CORRIDORS
            if (cost := each.cost_once_mended(vetting)) < ceiling:
                search, ceiling, settled = each, cost, in_time
    # If that is dear, the search was drawn to a gap between samples. The best route that holds
    # may lie elsewhere, so it starts again from the lattice, with every corridor vetted.
    dear = ceiling > unmended * (1 + _WORTH_WIDENING)
    if dear and (other := vetting.best(network, search.solve, RIVAL * ceiling)):
        again = _Search.of(search.builder, search.solve, other)
        again.settle(_FIRST_STEP, vetting)
        again.halve_stages(vetting)
        searches.append(again)
        search = again if again.best.cost < ceiling else search
    return search, settled


def _paced(
    route: Route, builder: Builder, at_most: Mapping[str, float], at_least: Mapping[str, float]
) -> tuple[Track, dict[str, float], list[tuple[float, float]]]:
    """A route's track and totals once paced, and the times of the legs that cannot be."""
    costing, track = builder.schedule.costing, route.track
    assert track is not None
    if costing.vessel.drive.under_sail or not varies(costing):
        return track, route.totals, []
    # The costing marks confined water, and until she first moves she is in port.
    lines = costing.lines(track.points[:-1], track.points[1:])
    times = track.seconds[:-1], track.seconds[1:]
    legs = Legs(lines, np.arange(len(lines.nmi)), *times, np.cumsum(lines.nmi) == 0)
    wanted = np.flatnonzero(DenseLog.of(costing, legs).out_of_range())
    chosen, best, totals = wanted, track, route.totals
    while len(chosen):
        trial = evaluate(paced(track, costing, legs, chosen), builder.voyage)
        log = DenseLog.of(samples_of(trial).costing, samples_of(trial).legs)
        failing = trial.track.seconds[:-1][log.may_break() | log.out_of_range()]
        failing = np.append(failing, [each.time.timestamp() for each in trial.breaches])
        failed = np.isin(chosen, np.searchsorted(track.seconds, failing, "right") - 1)
        if failed.any():
            chosen = chosen[~failed]
            continue
        if found := _within(trial.totals, route.totals, at_most, at_least):
            best, totals = trial.track, found
        else:
            chosen = chosen[:0]
        break
    left = np.setdiff1d(wanted, chosen)
    return best, totals, list(zip(legs.depart[left], legs.arrive[left], strict=True))


def _within(
    totals: Mapping[str, float],
    before: Mapping[str, float],
    at_most: Mapping[str, float],
    at_least: Mapping[str, float],
) -> dict[str, float] | None:
    """New totals, if they keep the bounds. One that is the same must not pass any by rounding."""
    found = {
        name: total if math.isclose(total, totals[name], rel_tol=TIE) else totals[name]
        for name, total in before.items()
    }
    kept = all(found[name] <= most for name, most in at_most.items())
    return found if kept and all(found[name] >= low for name, low in at_least.items()) else None


def _cost(totals: Mapping[str, float], prices: Mapping[str, float]) -> float:
    return sum(price * totals[name] for name, price in prices.items())


@dataclass(eq=False)
class _Search:
    """The best route so far from one start, and the guide of the next corridor."""

    builder: Builder
    solve: Solve
    best: Route
    guide: Guide
    corridors: int = 0

    @classmethod
    def of(cls, builder: Builder, solve: Solve, start: Route) -> _Search:
        return cls(builder, solve, start, _guide(start).straightened(builder.schedule.costing))

    def settle(
        self, step: float, vetting: Vetting | None = None, others: Sequence[_Search] = ()
    ) -> None:
        """Solve corridors round the guide, halving their steps whenever one gains little.

        It stops early if it follows one of ``others``, or is unlikely to catch up with their best.
        """
        lead = min((each.best.cost for each in others), default=np.inf)
        while step >= _LAST_STEP and self.corridors < _MOST_CORRIDORS:
            before = self.best
            self._move(step, vetting, before.cost * (1 - 1e-9))
            hoped = self.best.cost - _CATCHING_UP * (before.cost - self.best.cost)
            if hoped > lead or any(map(self.follows, others)):
                return
            if _gain(before, self.best) < max(_SETTLED, step**2):
                step /= 2

    def follows(self, other: _Search) -> bool:
        """Whether it has merged with a cheaper search, so that going on would repeat that one."""
        if self.best.cost <= other.best.cost:
            return False
        return self.guide.furthest_from(other.guide) < _FAN * _FIRST_STEP * other.guide.stage_nmi

    def halve_stages(self, vetting: Vetting | None = None) -> None:
        """Settle on ever shorter stages, for as long as that pays."""
        costing = self.builder.schedule.costing
        drive, nmi = costing.vessel.drive, along_nmi(self.builder.shortest)[-1]
        shortest = min(_BETWEEN_TURNS_H * drive.top_kn, _LEAST_SHARE * nmi) * (not drive.under_sail)
        while self.corridors < _MOST_CORRIDORS:
            coarser, stages = self.best, len(self.guide.rows) - 1
            self.guide = self.guide.halved(costing, max(shortest, _SHORTEST_STAGE_NMI))
            if not stages < len(self.guide.rows) - 1 <= _MOST_STAGES:
                break
            self.settle(_LAST_STEP, vetting)
            if _gain(coarser, self.best) < _WORTH_HALVING:
                self.best = coarser
                break

    def cost_once_mended(self, vetting: Vetting) -> float:
        """Mend the route if it needs that. The cost is infinite if it cannot be."""
        return self.best.cost if vetting.passes(self.best) or self.mend(vetting) else np.inf

    def mend(self, vetting: Vetting) -> bool:
        """Move to a route whose arcs pass, if one is near. Corridors widen while that is dear."""
        failing, ceiling, step = self.best, np.inf, _LAST_STEP
        self.guide = _guide(failing).straightened(vetting.costing)
        while step <= _FIRST_STEP and ceiling > failing.cost * (1 + _WORTH_WIDENING):
            if self._move(step, vetting, ceiling):
                ceiling = self.best.cost
            step *= 2
        if failing.cost * (1 + _WORTH_HALVING) < ceiling < np.inf:
            # The widest corridor is coarse, and a long leg must be slow for its worst moment.
            self.settle(2 * _LAST_STEP, vetting)
            self.halve_stages(vetting)
        return self.best is not failing

    def _move(self, step: float, vetting: Vetting | None, ceiling: float) -> bool:
        """Take a corridor's best route, if it costs less than a ceiling."""
        self.corridors += 1
        try:
            network = self._corridor(step)
            found = vetting.best(network, self.solve, ceiling) if vetting else self.solve(network)
        except NoRouteError:
            return False
        if found is None or found.cost >= ceiling:
            return False
        self.best, self.guide = found, _guide(found)
        return True

    def _corridor(self, step: float) -> Network:
        guide, stages = self.guide, len(self.guide.rows) - 1
        size = Size(stages, _LANES, step * guide.stage_nmi * (_LANES - 1), _FAN, slots=1)
        seconds = np.median(guide.arrive[guide.rows[1:]] - guide.leave[guide.rows[:-1]])
        slot = max(int(_SLOT_PER_STEP * step * seconds), 1)
        way = guide.corridor(size, self.builder.schedule.costing)
        return self.builder.network([self.builder.corridor(guide, way, slot, self.best.prices)])


def _gain(before: Route, after: Route) -> float:
    return 1 - after.cost / before.cost if before.cost else 0.0


def _guide(route: Route) -> Guide:
    return chart_of(route).guide(np.array(route.nodes))
