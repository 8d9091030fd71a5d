"""Legs under sail, along which a vessel's speed varies with the wind.

She sails each leg at a steady share of her polar speed, which is the leg's load. A leg's two times
fix that share, and so where she is at every moment between them. ``sailing_kernels`` integrates
the motion in steps, and within a step her speed counts as steady.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Floats, Ints, distinct, expand, group_starts
from seaweigh.costing import sailing_kernels
from seaweigh.costing.headway_kernels import Table
from seaweigh.costing.legs import Legs
from seaweigh.costing.varying_legs import VaryingLegs
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.geo.sphere_kernels import points_on
from seaweigh.geo.times import HOUR
from seaweigh.sea.lines import Lines
from seaweigh.vessel.base import Vessel
from seaweigh.vessel.polar import WINDS_KN
from seaweigh.vessel.sailing_boat import SailingBoat, made_good_kn
from seaweigh.weather import flow_kernels
from seaweigh.weather.field import Field
from seaweigh.weather.weather import CURRENT, WIND, Conditions, Sampler

# She waits no longer than this for wind on one leg.
LONGEST_LULL_S = 72 * HOUR

# Steps also end at each time of the weather, and shorten where the wind changes.
_LONGEST_STEP_S = 4.0 * HOUR
# Positions are interpolated between points this far apart, which errs by 0.02 nmi at 50°.
_CHORD_NMI = 20.0
# Where a vessel of the user's is asked for her speed.
_PROBED_WINDS_KN, _PROBED_ANGLES = np.arange(0.0, 81), np.radians(np.arange(0.0, 181, 3))
_HALVINGS = 20
# The steps that are remembered for a leg, on average.
_STEPS_KEPT = 48
# On WGS84, a degree of the equator is longer by this share than one of latitude there.
_SECOND_ECCENTRICITY_SQUARED = 0.006739497


class Trials(NamedTuple):
    """Legs sailed at her full speed, with the rows and steps of ``sailing_kernels.arrivals``."""

    lines: Lines
    line: Ints
    depart: Floats
    rows: Floats
    steps: Floats

    def of(self, legs: Legs) -> sailing_kernels.Known:
        """The trial that has each leg's line and departure."""
        # The keys only order the search: a match is checked.
        keys, wanted = (each.line * 2.0**32 + each.depart for each in (self, legs))
        order = np.argsort(keys)
        which = order[np.searchsorted(keys[order], wanted).clip(max=len(order) - 1)]
        same = (self.line[which] == legs.line) & (self.depart[which] == legs.depart)
        return np.where(same, which, -1), self.rows, self.steps


@dataclass(frozen=True, eq=False)
class Sailing:
    """A vessel's polar in some wind and current.

    Unless it is ``exact``, the polar only says how her speed varies along a leg, and her own
    ``load`` says how fast she can go. ``parts`` gives the fewest steps along each of some lines.

    An arc's leg is sailed to find its first slot, and again to cost it. With a ``memory``, the
    first legs that are tried at full speed are kept there, which spares ``follow`` that work.
    """

    table: Table
    air: sailing_kernels.Air
    exact: bool
    parts: Callable[[Lines], Floats]
    memory: list[Trials] | None = None

    @classmethod
    def of(cls, vessel: Vessel, weather: Sampler, parts: Callable[[Lines], Floats]) -> Sailing:
        """For weather that has wind."""
        wind = weather.fields[WIND]
        current = weather.fields.get(CURRENT, wind)
        kind = type(vessel)
        exact = kind.load is SailingBoat.load and kind.state_type is SailingBoat.state_type
        if exact and isinstance(vessel, SailingBoat):
            speeds, row_kn = made_good_kn(vessel), WINDS_KN[1]
        else:
            speeds, row_kn = _probed_speeds(vessel, wind), _PROBED_WINDS_KN[1]
        table = speeds, speeds.max(axis=1), float(1 / row_kn), (speeds.shape[1] - 1) / np.pi
        times = np.union1d(wind.times, current.times)
        air = wind.grid, current.grid, current is not wind, times, _LONGEST_STEP_S
        return cls(table, air, exact, parts)

    def waits_until(self, depart: Floats) -> Floats:
        """The last time that she waits for wind on each leg: none comes after the forecast."""
        return np.asarray(np.minimum(depart + LONGEST_LULL_S, self.air[3][-1]))

    def arrivals(
        self, lines: Lines, line: Ints, depart: Floats, share: Floats, most_s: Floats
    ) -> tuple[Floats, Floats]:
        """When she ends each leg at a share of her polar speed, and her seconds becalmed on it.

        The time is infinite if a breeze heads her, if the line leaves the weather, or if she
        needs more than ``most_s`` seconds besides those becalmed.
        """
        limits = most_s, self.waits_until(depart)
        keeps = self.memory == [] and len(line) > 0 and bool(np.all(share == 1))
        steps = np.empty((_STEPS_KEPT * len(line) if keeps else 0, 2))
        rows = sailing_kernels.arrivals(
            self.table, self.air, *self._charted(lines, line), share, depart, *limits, steps
        )
        if keeps and self.memory is not None:
            self.memory.append(Trials(lines, line, depart, rows, steps))
        return rows[0], rows[1]

    def chain_arrivals(
        self, lines: Lines, line: Ints, first: Ints, depart: Floats, share: Floats, most_s: Floats
    ) -> tuple[Floats, Floats]:
        """As ``arrivals``, for runs of lines that begin at ``first`` and are sailed in turn.

        Returns the whole second at which she ends each line, and each run's seconds becalmed.
        """
        counts = np.diff(first, append=len(line))
        reached, now, becalmed = np.empty(len(line)), depart.copy(), np.zeros(len(first))
        for place in range(counts.max(initial=0)):
            runs = np.flatnonzero(counts > place)
            piece = line[first[runs] + place]
            set_s = np.zeros(len(piece)) if lines.set_s is None else lines.set_s[piece]
            sails = (set_s == 0) & (lines.nmi[piece] > 0) & np.isfinite(now[runs])
            on = runs[sails]
            arrive, calm_s = self.arrivals(lines, piece[sails], now[on], share[on], most_s[on])
            now[runs] += np.maximum(set_s, 1)
            now[on] = np.maximum(now[on], np.ceil(arrive))
            becalmed[on] += calm_s
            reached[first[runs] + place] = now[runs]
        return reached, becalmed

    def round_corners(self, legs: Legs, first: Ints) -> Legs:
        """Runs of legs, timed afresh within each run on which she is becalmed.

        A run's time comes shared out by distance, which leaves no leg enough for a lull. There she
        passes each corner as soon as she can, and spends what is left on the last open water.
        """
        counts = np.diff(first, append=len(legs))
        bent = counts > 1
        run, place = expand(counts[bent])
        pieces, starts = first[bent][run] + place, group_starts(counts[bent])
        ends = starts + counts[bent] - 1
        depart, due = legs.depart[pieces[starts]], legs.arrive[pieces[ends]]
        reached, becalmed = self.chain_arrivals(
            legs.lines, legs.line[pieces], starts, depart, np.ones(len(due)), due - depart
        )
        spare = due - reached[ends]
        delayed = ((becalmed > 0) & (spare >= 0))[run]
        if not delayed.any():
            return legs
        open_ = place if legs.confined is None else np.where(legs.confined[pieces], 0, place)
        last_open = np.maximum.reduceat(open_, starts)
        reached += np.where(delayed & (place >= last_open[run]), spare[run], 0)
        arrive = legs.arrive.copy()
        arrive[pieces[delayed]] = reached[delayed]
        left = np.roll(arrive, 1)
        left[first] = legs.depart[first]
        return replace(legs, depart=left, arrive=arrive)

    def follow(self, legs: Legs, counts: Ints) -> VaryingLegs:
        """Her motion along legs. Any that is sailed at one speed has ``counts`` equal steps."""
        steady = legs.lines.nmi[legs.line] == 0
        if legs.sheltered is not None:
            steady |= legs.sheltered
        charted = self._charted(legs.lines, legs.line)
        known: sailing_kernels.Known = np.full(len(legs), -1), np.empty((6, 0)), np.empty((0, 2))
        if self.memory and self.memory[0].lines is legs.lines:
            known = self.memory[0].of(legs)
        share, counts, steps = sailing_kernels.passages(
            self.table, self.air, *charted, legs.depart, legs.arrive, counts, 1 * steady, known
        )
        timed = legs.lines, legs.line, legs.depart, legs.arrive, legs.in_port
        return VaryingLegs(*timed, share=share, counts=counts, steps=steps)

    def flows(self, time: Floats, lat: Floats, lon: Floats) -> dict[str, Floats]:
        """The wind and any current at points that follow one another, for ``Sampler.sample``."""
        wind, current, has_current, _, _ = self.air
        grids = {WIND: wind, CURRENT: current} if has_current else {WIND: wind}
        return {name: flow_kernels.flows(grid, time, lat, lon) for name, grid in grids.items()}

    def _charted(self, lines: Lines, line: Ints) -> tuple[Floats, Floats, Ints]:
        """The points and the columns of the lines in use, and each leg's number among those."""
        used = distinct(line)
        nmi = lines.nmi[used]
        sizes = (nmi // _CHORD_NMI).astype(np.int64) + 2
        points = points_on(lines.start[used], lines.end[used], sizes, True)
        # Miles are the ellipsoid's. With the sphere's courses, a tack would gain more than it can.
        points[2] *= 1 + _SECOND_ECCENTRICITY_SQUARED * np.cos(np.radians(points[0])) ** 2
        columns = np.array([group_starts(sizes), sizes, nmi, nmi / self.parts(lines)[used]])
        return points, columns, np.searchsorted(used, line)


def _probed_speeds(vessel: Vessel, wind: Field) -> Floats:
    """The speed at which a vessel's load is 1, by wind and angle, on a flat sea with no current."""
    wind_kn, angle = (
        grid.ravel() for grid in np.meshgrid(_PROBED_WINDS_KN, _PROBED_ANGLES, indexing="ij")
    )
    count = len(angle)
    blows = -wind_kn * KNOT_MS * np.array([np.sin(angle), np.cos(angle)])
    sea = Conditions({WIND: np.vstack([blows, np.ones(count)])}, count)
    # She heads north, in the middle of the weather and at its first time.
    lat, lon = wind.lats[len(wind.lats) // 2], wind.lons[len(wind.lons) // 2]
    place = np.array([[lat], [(lon + 180) % 360 - 180], [0.0], [1.0]])
    where = place, np.zeros(count, dtype=np.int64), np.full(count, wind.times[0])
    low, high = np.zeros(count), np.full(count, float(vessel.drive.top_kn))
    for _ in range(_HALVINGS):
        speed = (low + high) / 2
        state = vessel.state_type(vessel, sea, *where, speed, None)
        state.hove_to[:] = False
        with np.errstate(divide="ignore", invalid="ignore"):
            able = vessel.load(state) <= 1
        low, high = np.where(able, speed, low), np.where(able, high, speed)
    return low.reshape(len(_PROBED_WINDS_KN), len(_PROBED_ANGLES))
