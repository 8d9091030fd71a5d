"""Sailing between any waypoints, with the network's own leg function and tests."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats, Ints, group_starts
from seaweigh.costing.compliance import load_rounding
from seaweigh.costing.costing import Costing
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.costing.settings import network_criteria, point_risks
from seaweigh.costing.turns import turning_radii, turns_deg
from seaweigh.costing.voyage import Voyage, Windows
from seaweigh.criteria import TIME, Criterion
from seaweigh.errors import InputError
from seaweigh.geo.times import HOUR, to_datetime
from seaweigh.lattice.alternatives import has_other_ways
from seaweigh.lattice.arcs import try_arcs
from seaweigh.lattice.schedule import Schedule
from seaweigh.lattice.stage import Stage
from seaweigh.lattice.ways import Planner
from seaweigh.planning.scenario import Scenario, bound, with_criteria
from seaweigh.tracks.track import Track
from seaweigh.vessel.base import COURSE_CHANGE

# A leg's time is found when its load is this little under the one wanted.
LOAD_TOLERANCE = 1e-4
_SECANT_STEPS = 6

ONE_WAY = (
    "A heuristic searches only along the shortest way, and this voyage has others. To compare it "
    "with an exact front on equal terms, set ways = 1 under [lattice]."
)


def measuring(scenario: object, criteria: Sequence[str] | None) -> tuple[Scenario, list[str]]:
    """The scenario with some criteria among its own; by default the vessel's first two."""
    if not isinstance(scenario, Scenario):
        raise InputError(f"this is a {type(scenario).__name__}; give load_scenario(file)")
    names = list(scenario.vessel.required_criteria[:2] if criteria is None else criteria)
    names = [criteria] if isinstance(criteria, str) else names
    if not names or len(set(names)) < len(names):
        raise InputError(f"a front needs one criterion or more, each once, and not {names}")
    measured = [each.name for each in network_criteria(bound(scenario), scenario.vessel)]
    return with_criteria(scenario, [name for name in names if name not in measured]), names


class Passages(NamedTuple):
    """Routes as sailed: a row of ``totals`` and of ``times`` at the waypoints for each.

    ``faults`` counts the legs that break a limit, and up to 1 more for an arrival that misses its
    window. Where it is not 0, the totals mean nothing.
    """

    totals: Floats
    times: Floats
    faults: Floats


@dataclass(frozen=True, eq=False)
class OpenSea:
    """A voyage with its lattice laid out, but not expanded in time.

    ``ports`` holds the start, the via points and the end, each afloat.
    """

    voyage: Voyage
    windows: Windows
    costing: Costing
    schedule: Schedule
    stages: list[Stage]
    ports: Floats
    warnings: list[str]

    @classmethod
    def of(cls, scenario: Scenario, names: Sequence[str]) -> OpenSea:
        """Of the criteria, only those named and those that others depend on are worked out."""
        planner = Planner.of(bound(scenario))
        voyage, windows = planner.voyage, planner.voyage.windows
        layout = planner.shortest()
        notes = [*planner.warnings, *layout.base_route.notes]
        if voyage.lattice.ways > 1 and has_other_ways(planner):
            notes.append(ONE_WAY)
        base_route, stages, schedule = layout.base_route, layout.way.stages, layout.schedule
        needed = {*names, *voyage.vessel.required_criteria, *(zone.name for zone in voyage.zones)}
        needed |= {risk.name for risk in point_risks(voyage)}
        criteria = [each for each in schedule.costing.criteria if each.name in needed]
        costing = replace(schedule.costing, criteria=criteria)
        opens, closes = windows.arrival
        last = voyage.last_arrival(costing.weather, windows.depart)
        windows = replace(windows, arrival=(opens, min(closes, last)))
        if voyage.heave_to_h:
            notes.append("Off the network she never heaves to, although heave_to_h allows it.")
        ports = base_route.corners[base_route.stops]
        return cls(voyage, windows, costing, schedule, stages, ports, notes)

    @property
    def names(self) -> list[str]:
        """The columns of costs and totals."""
        return [each.name for each in self.costing.criteria]

    @cached_property
    def base_route(self) -> Floats:
        """Its corners."""
        chains = [each.lines.end[base_route_chain(each)] for each in self.stages]
        return np.vstack([self.ports[0], *chains])

    def criteria(self, names: Sequence[str]) -> list[Criterion]:
        """The criteria of some names."""
        return [self.costing.criteria[self.names.index(name)] for name in names]

    def priced(self, costs: Floats, prices: Mapping[str, float]) -> Floats:
        """The price of each row of costs."""
        return np.asarray(costs @ [prices.get(name, 0.0) for name in self.names])

    def legs(
        self, start: Floats, end: Floats, pieces: Ints | None = None, done: Floats | None = None
    ) -> Stage:
        """Any great circles, or chains of them, in the form of a stage's legs."""
        pieces = np.ones(len(start), dtype=np.int64) if pieces is None else pieces
        done = np.ones(len(start)) if done is None else done
        each, lines = np.arange(len(pieces)), self.costing.lines(start, end)
        at_sea = np.ones(len(each), dtype=bool)
        return Stage(start, end, each, each, int(pieces.argmax()), at_sea, pieces, lines, done)

    def loads(self, stage: Stage, leg: Ints, depart: Floats, arrive: Floats) -> Floats:
        """The share of her best that each leg asks of her; NaN where there is no weather."""
        legs, first = stage.timed(leg, depart, arrive)
        sailed = Sailed(self.costing, legs)
        load = np.where(
            sailed.anywhere(~sailed.sea.known), np.nan, sailed.load - load_rounding(legs, first)
        )
        return load if len(first) == len(legs) else np.maximum.reduceat(load, first)

    def arrivals(self, stage: Stage, leg: Ints, depart: Floats, load: Floats | float) -> Floats:
        """The whole second at which each leg ends at some load; infinite if it cannot be sailed.

        As in ``Schedule.first_slot``, the search is by secants in the pace, and then by halving.
        """
        drive, nmi = self.voyage.vessel.drive, stage.open_nmi[leg]
        wanted = np.broadcast_to(np.clip(load, drive.least + LOAD_TOLERANCE, 1), len(leg))
        bad = stage.seconds(self.schedule.fastest_kn)[leg] - 1
        foreseen = self.schedule.foresee(stage, leg, depart, wanted)
        never = stage.seconds(self.schedule.crawl_kn)[leg] + 1 + np.ceil(foreseen.lull_s)
        set_s = np.zeros(len(leg))
        if stage.lines.set_s is not None:
            set_s = np.add.reduceat(stage.lines.set_s, stage.first_piece)[leg]
        good, aim = never.copy(), set_s + nmi / (drive.top_kn * wanted) * HOUR
        aim = np.where(foreseen.seconds < np.inf, foreseen.seconds, aim)
        last_pace, last_load = np.zeros((2, len(leg)))
        at, rounds = np.flatnonzero((good - bad > 1) & ~foreseen.exact), 0
        while len(at):
            low, high, goal = bad[at], good[at], wanted[at]
            trial = np.minimum(np.maximum(np.ceil(aim[at]), low + 1), high - 1)
            rounds += 1
            if rounds > _SECANT_STEPS:
                trial = np.floor((low + high) / 2)
            met = self.loads(stage, leg[at], depart[at], depart[at] + trial)
            able = met <= goal
            good[at], bad[at] = np.where(able, trial, high), np.where(able, low, trial)
            open_s = np.maximum(trial - set_s[at], 0.5)
            slope = (met - last_load[at]) / (1 / open_s - last_pace[at])
            slope = np.where(slope > 0, slope, np.maximum(met, 1e-9) * open_s)
            pace = np.maximum(1 / open_s + (goal - LOAD_TOLERANCE / 2 - met) / slope, 1e-12)
            aim[at], last_pace[at], last_load[at] = set_s[at] + 1 / pace, 1 / open_s, met
            found = np.isnan(met) | (able & (met >= goal - LOAD_TOLERANCE))
            at = at[~found & (good[at] - bad[at] > np.maximum(LOAD_TOLERANCE * open_s, 1))]
        good[good == never] = np.inf
        return depart + np.where(foreseen.exact, foreseen.seconds, good)

    def costs(self, stage: Stage, leg: Ints, depart: Floats, arrive: Floats) -> Floats:
        """A row for each leg, which is NaN if a network would not have that arc."""
        costs = np.full((len(leg), len(self.names)), np.nan)
        able = np.flatnonzero(np.isfinite(arrive))
        if len(able):
            tried = try_arcs(self.costing, *stage.timed(leg[able], depart[able], arrive[able]))
            costs[able[tried.kept]] = tried.costs
        return costs

    def sail(self, stage: Stage, counts: Ints, load: Floats, wait_s: Floats) -> Passages:
        """Routes that take so many of a stage's legs each, in order, at a load for each leg."""
        first, steps = group_starts(counts), int(counts.max())
        times = np.full((len(counts), steps + 1), np.inf)
        times[:, 0] = self.windows.depart + wait_s
        # A leg that she cannot sail is passed at top speed, so that it is her only fault.
        in_calm = stage.seconds(self.voyage.vessel.drive.top_kn)
        for step in range(steps):
            on = np.flatnonzero(counts > step)
            leg, depart = first[on] + step, times[on, step]
            arrive = self.arrivals(stage, leg, depart, load[leg])
            times[on, step + 1] = np.where(np.isfinite(arrive), arrive, depart + in_calm[leg])
        missed_s = self._repair_arrivals(stage, first + counts - 1, times, counts)

        used = np.arange(steps) < counts[:, None]
        costs = np.full((len(counts), steps + 1, len(self.names)), np.nan)
        passed = times[:, :-1][used], times[:, 1:][used]
        costs[:, 1:][used] = self.costs(stage, np.arange(len(load)), *passed)
        faults = (used & np.isnan(costs[:, 1:, 0])).sum(axis=1) + missed_s / (missed_s + HOUR)
        waits = np.flatnonzero(wait_s)
        if len(waits):
            port, each = self.costing.lines(self.ports[:1], self.ports[:1]), np.arange(len(waits))
            since = np.full(len(waits), self.windows.depart)
            in_port = np.ones(len(waits), dtype=bool)
            held = Legs(port, np.zeros_like(each), since, times[waits, 0], in_port=in_port)
            tried = try_arcs(self.costing, held, each, waiting=True)
            costs[waits[tried.kept], 0] = tried.costs
            faults[waits] += ~tried.kept
        moving, begins = stage.lines.nmi > 0, stage.first_piece[first]
        if radius := self.costing.turning_radius_nmi:
            tight = turning_radii(stage.lines, moving, begins)[0] < radius
            faults += np.add.reduceat(1.0 * tight, begins)
        totals = self._totals(costs)
        if COURSE_CHANGE in self.names:
            # Each leg has the turns within it already.
            turns = turns_deg(stage.lines, np.arange(len(moving)), moving, begins)
            onto = np.add.reduceat(turns[stage.first_piece], first)
            totals[:, self.names.index(COURSE_CHANGE)] += onto
        return Passages(totals, times, faults)

    def track(self, stage: Stage, leg: Ints, times: Floats) -> Track:
        """The track of consecutive legs, from the time at each of their ends."""
        legs = self.costing.round_corners(*stage.timed(leg, times[:-1], times[1:]))
        leaves = sorted({self.windows.depart, times[0]})
        points = np.vstack([self.ports[[0] * len(leaves)], legs.lines.end[legs.line]])
        return Track(map(to_datetime, [*leaves, *legs.arrive]), *points.T)

    def _repair_arrivals(self, stage: Stage, last: Ints, times: Floats, counts: Ints) -> Floats:
        """Repair each route's arrival, and return the seconds by which it still misses the window.

        No search would hit a fixed arrival by chance, so the last leg is sailed faster or slower to
        meet it. That leg's load is then tested like any other's.
        """
        on = np.arange(len(counts))
        depart, arrive = times[on, counts - 1], times[on, counts]
        if not self.voyage.vessel.drive.fixed:
            speeds = self.schedule.fastest_kn, self.schedule.crawl_kn
            least, most = (depart + stage.seconds(kn)[last] for kn in speeds)
            due = np.floor(np.clip(arrive, *self.windows.arrival))
            arrive = times[on, counts] = np.where(due == arrive, arrive, due.clip(least, most))
        return np.abs(np.clip(arrive, *self.windows.arrival) - arrive)

    def _totals(self, costs: Floats) -> Floats:
        """From costs by route, leg and criterion, with NaN for no leg."""
        hours = np.nan_to_num(costs[:, :, self.names.index(TIME)])
        totals = []
        for each, cost in zip(self.costing.criteria, np.moveaxis(costs, 2, 0), strict=True):
            if each.aggregation == "mean":
                totals.append(np.nansum(cost * hours, axis=1) / np.maximum(hours.sum(axis=1), 1e-9))
            elif each.aggregation == "sum":
                totals.append(np.nansum(cost, axis=1))
            elif each.aggregation == "max":
                totals.append(np.fmax.reduce(cost, axis=1))
            else:
                totals.append(np.fmin.reduce(cost, axis=1))
        return np.column_stack(totals)


def base_route_chain(stage: Stage) -> Ints:
    """Which of a stage's lines make up its leg along the base route."""
    return np.arange(stage.pieces[stage.main]) + int(stage.first_piece[stage.main])
