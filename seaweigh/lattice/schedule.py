"""The times at which a vessel may be at each waypoint.

A waypoint's slots start at the earliest time that she can get there in the weather, so the fastest
passage is in the network and is not rounded to a slot. They do not depend on the limits on weather
and motion: under power, such a limit removes arcs and changes nothing else.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, expand, group_starts
from seaweigh.costing.compliance import load_rounding
from seaweigh.costing.costing import Costing
from seaweigh.costing.leg_costs import Sailed
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.geo.times import HOUR
from seaweigh.lattice.size import Size
from seaweigh.lattice.stage import Stage
from seaweigh.vessel.state import STATIONARY_KN
from seaweigh.weather.weather import CURRENT

# A leg is given up if her best on it is under this share of her top speed. With a choice of speeds
# every slower one is tried too, which would flood the network. Time becalmed does not count.
_CRAWL, _FIXED_CRAWL = 0.15, 0.05
_SECANT_STEPS = 7


class Foreseen(NamedTuple):
    """By leg: its whole seconds, whether they are ``exact``, and the seconds of a lull on it.

    Seconds that are not exact are a guess, or infinite for none. A search for the true ones must
    go ``lull_s`` beyond its usual bound.
    """

    seconds: Floats
    exact: Bools
    lull_s: Floats


@dataclass(frozen=True)
class Schedule:
    """The length of a slot in whole seconds, and the speeds over the ground that are tried."""

    costing: Costing
    slot: int
    crawl_kn: float
    slowest_kn: float
    fastest_kn: float

    @classmethod
    def of(cls, costing: Costing, nmi: float, size: Size, slowest_kn: float | None) -> Schedule:
        """The schedule for a base route of ``nmi`` nautical miles.

        Slots are stretched a little so that, in a calm, one falls on the engine's minimum.
        """
        drive, stages = costing.vessel.drive, size.stages
        low, top = drive.least * drive.top_kn, drive.top_kn
        fast = nmi / stages / top * HOUR
        slot = fast / size.slots
        if not drive.fixed:
            spread = math.floor(nmi / stages / low * HOUR) - math.ceil(fast) - 1
            steps = round(spread / slot)
            if steps > 0:
                slot = spread / steps
        # Below the engine's minimum, because a head sea slows the ship further.
        slowest = slowest_kn or (0.7 * top if drive.fixed else min(0.8 * low, 0.4 * top))
        crawl = min((_FIXED_CRAWL if drive.fixed else _CRAWL) * top, slowest)
        current = costing.weather.fields.get(CURRENT)
        return cls(
            costing,
            slot=max(int(slot), 1),
            crawl_kn=max(crawl, 1.1 * STATIONARY_KN),
            slowest_kn=max(min(slowest, top), 1.1 * STATIONARY_KN),
            fastest_kn=top + (current.largest() / KNOT_MS if current else 0),
        )

    def for_batch(self) -> Schedule:
        """This schedule for one batch of arcs, on which a boat's legs are sailed only once."""
        return replace(self, costing=self.costing.remembering()) if self.costing.sailing else self

    def quickest(self, stage: Stage, leg: Ints, depart: Floats) -> Floats:
        """The fewest seconds in which she can sail each leg; infinite if she cannot."""
        guess = stage.seconds(self.costing.vessel.drive.top_kn)[leg]
        return self.first_slot(stage, leg, depart, depart, 1, guess) - depart

    def slowest(self, stage: Stage, leg: Ints, depart: Floats, guess: Floats) -> Floats:
        """The seconds that each leg takes at her lowest setting, to a slot, or else at a crawl."""
        least = self.costing.vessel.drive.least
        seconds = self.first_slot(stage, leg, depart, depart, self.slot, guess, least) - depart
        return np.minimum(seconds, stage.seconds(self.crawl_kn)[leg])

    def first_slot(
        self,
        stage: Stage,
        leg: Ints,
        depart: Floats,
        origin: Floats,
        step: int,
        guess: Floats,
        top_load: float = 1.0,
    ) -> Floats:
        """The first time, a whole number of steps from the origin, at which she can end each leg.

        She uses no more than ``top_load``. The search is by secants in the speed, and by halving
        where those are slow.
        """
        lead = origin - depart
        least, most = (stage.seconds(kn)[leg] for kn in (self.fastest_kn, self.crawl_kn))
        foreseen = self.foresee(stage, leg, depart, top_load)
        most = most + foreseen.lull_s
        guess = np.where(foreseen.seconds < np.inf, foreseen.seconds, guess)
        # The answer is bracketed, in steps: she cannot make ``bad``, and can make ``good`` unless
        # it is still ``none``.
        bad = np.maximum(np.ceil((least - lead) / step), 0) - 1
        none = np.maximum(np.floor((most - lead) / step), bad) + 1
        good, aim = none.copy(), guess.copy()
        last_pace, last_load = np.zeros((2, len(leg)))
        rounds = 0
        open_ = np.flatnonzero((good - bad > 1) & ~foreseen.exact)
        while len(open_):
            low, high = bad[open_], good[open_]
            trial = np.ceil((aim[open_] - lead[open_]) / step).clip(low + 1, high - 1)
            rounds += 1
            if rounds > _SECANT_STEPS:
                trial = np.floor((low + high) / 2)
            seconds = lead[open_] + trial * step
            legs, first = stage.timed(leg[open_], depart[open_], depart[open_] + seconds)
            sailed = Sailed(self.costing, legs)
            load = np.where(
                sailed.anywhere(~sailed.sea.known), 2.0, sailed.load - load_rounding(legs, first)
            )
            load = np.maximum.reduceat(load, first) / top_load
            good[open_], bad[open_] = np.where(load <= 1, (trial, low), (high, trial))
            slope = (load - last_load[open_]) / (1 / seconds - last_pace[open_])
            slope = np.where(slope > 0, slope, np.maximum(load, 1e-9) * seconds)
            aim[open_] = 1 / np.maximum(1 / seconds + (1 - load) / slope, 1e-12)
            last_pace[open_], last_load[open_] = 1 / seconds, load
            open_ = open_[good[open_] - bad[open_] > 1]
        good[good == none] = np.inf
        good[foreseen.exact] = np.ceil((foreseen.seconds - lead) / step).clip(0)[foreseen.exact]
        return np.asarray(origin + good * step)

    def foresee(self, stage: Stage, leg: Ints, depart: Floats, load: Floats | float) -> Foreseen:
        """What following the wind at some load tells of each leg; nothing, under power."""
        sailing = self.costing.sailing
        if sailing is None:
            return Foreseen(np.full(len(leg), np.inf), np.zeros(len(leg), bool), np.zeros(len(leg)))
        owner, place = expand(stage.pieces[leg])
        first, most = group_starts(stage.pieces[leg]), stage.seconds(self.crawl_kn)[leg]
        line, share = stage.first_piece[leg][owner] + place, np.broadcast_to(load, len(leg))
        reached, lull_s = sailing.chain_arrivals(stage.lines, line, first, depart, share, most)
        seconds = reached[first + stage.pieces[leg] - 1] - depart
        # Without a lull, the pieces of a bent leg share its time by distance.
        follows = (stage.pieces[leg] == 1) | ((lull_s > 0) & np.isfinite(seconds))
        return Foreseen(seconds, follows & sailing.exact, lull_s)
