"""Legs along which the speed varies, as runs of steps that each have a steady one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints, expand, group_starts
from seaweigh.costing import leg_kernels, sailing_kernels
from seaweigh.costing.legs import Legs
from seaweigh.geo.geodesy import between
from seaweigh.geo.positions import Position
from seaweigh.geo.times import HOUR
from seaweigh.geo.zones import Zone
from seaweigh.sea.lines import Lines


@dataclass(frozen=True, eq=False, kw_only=True)
class VaryingLegs(Legs):
    """Legs that are each a run of ``counts`` steps, with a speed for each step.

    ``share`` and the rows of ``steps`` are as ``sailing_kernels.passages`` gives them. A fraction
    of a leg is one of its time, and a *way* is a share of its distance.
    """

    share: Floats
    counts: Ints
    steps: Floats

    @cached_property
    def followed(self) -> Bools:
        """The legs on which her speed follows the wind. The others are sailed at one speed."""
        return self.share < sailing_kernels.NEVER

    @cached_property
    def step_s(self) -> Floats:
        """The seconds of each step."""
        return np.asarray(self.steps[2] - self.steps[0])

    def samples(self) -> tuple[Floats, Ints, Floats, Floats]:
        """The middles of the steps: their points, and each one's point, time and speed."""
        nmi = np.repeat(self.lines.nmi[self.line], self.counts) * self._step_way
        time = self.steps[0] + self.step_s / 2
        return (
            np.ascontiguousarray(self.steps[4:]),
            np.arange(len(time)),
            time,
            nmi / self.step_s * HOUR,
        )

    def mean(self, values: Floats) -> Floats:
        """The mean of a value for each step, over each leg's time."""
        return self._sum(values * self.step_s) / (self.arrive - self.depart)

    def mean_by_distance(self, values: Floats) -> Floats:
        """The mean of a value for each step, over each leg's distance."""
        return self._sum(values * self._step_way)

    def take(self, some: Ints) -> VaryingLegs:
        """The legs with some indices."""
        legs, counts = super().take(some), self.counts[some]
        owner, place = expand(counts)
        steps = self.steps[:, self._first[some][owner] + place]
        timed = legs.lines, legs.line, legs.depart, legs.arrive, legs.in_port
        return VaryingLegs(*timed, share=self.share[some], counts=counts, steps=steps)

    def in_steps(self) -> Legs:
        """Every step as a leg of its own."""
        line = np.repeat(self.line, self.counts)
        start, end = (
            between(self.lines.start[line], self.lines.end[line], self.steps[row]) for row in (1, 3)
        )
        set_s = None if self.lines.set_s is None else self.lines.set_s[line]
        lines = Lines(start, end, self.lines.nmi[line] * self._step_way, {}, set_s)
        in_port = None if self.in_port is None else np.repeat(self.in_port, self.counts)
        return Legs(
            lines, np.arange(len(line)), self.steps[0].copy(), self.steps[2].copy(), in_port
        )

    def highest(self, peaks: Floats) -> Floats:
        """From rows of a peak, its fraction and an upper bound on each step, those of each leg."""
        found, bound = (leg_kernels.maxima(peaks[row], self.counts) for row in (0, 2))
        at_peak = np.flatnonzero(peaks[0] == np.repeat(found, self.counts))
        step = at_peak[np.searchsorted(at_peak, self._first)]
        time = self.steps[0, step] + peaks[1, step] * self.step_s[step]
        return np.array([found, (time - self.depart) / (self.arrive - self.depart), bound])

    def point(self, leg: int, fraction: float) -> tuple[Position, float]:
        """The position and time, a fraction of the way through one leg's time."""
        time = self.depart[leg] + fraction * (self.arrive[leg] - self.depart[leg])
        way = float(np.interp(time, *self._course(leg)))
        return super().point(leg, way)[0], time

    def time_share(self, leg: int, way: float) -> float:
        """The share of one leg's time that has passed when she is a share of the way along it."""
        times, ways = self._course(leg)
        return float((np.interp(way, ways, times) - times[0]) / (times[-1] - times[0]))

    def inside(self, zone: Zone) -> Floats:
        """By leg and span, the fractions between which it is in a zone while that is in force."""
        spans = self.lines.spans[zone][self.line]
        enters, leaves = self._times_in(spans)
        seconds = (self.arrive - self.depart)[:, None]
        times = np.stack(
            [np.minimum.reduceat(enters, self._first), np.maximum.reduceat(leaves, self._first)], 2
        )
        fractions = (times - self.depart[:, None, None]) / seconds[..., None]
        fractions[times[..., 0] >= times[..., 1]] = 0
        in_force = [(end - self.depart[:, None]) / seconds for end in (zone.opens, zone.closes)]
        return np.clip(fractions, *(each[..., None] for each in in_force))

    def steps_inside(self, zone: Zone) -> Floats:
        """The share of each step that is in a zone in force."""
        enters, leaves = self._times_in(self.lines.spans[zone][self.line])
        seconds = np.minimum(leaves, zone.closes) - np.maximum(enters, zone.opens)
        return np.asarray(seconds.clip(0).sum(axis=1) / self.step_s)

    def _times_in(self, spans: Floats) -> tuple[Floats, Floats]:
        """By step and span of its leg, when she enters and leaves; ∞ and −∞ if she does not."""
        begin, way, _, last_way = self.steps[:4, :, None]
        low, high = np.repeat(spans, self.counts, axis=0).transpose(2, 0, 1)
        moves, seconds = last_way > way, self.step_s[:, None]
        length = np.where(moves, last_way - way, 1)
        enters = np.where(moves, (low - way) / length, 0).clip(0, 1)
        leaves = np.where(moves, (high - way) / length, 1).clip(0, 1)
        within = np.where(moves, enters < leaves, (low <= way) & (way <= high) & (low < high))
        return (
            np.where(within, begin + enters * seconds, np.inf),
            np.where(within, begin + leaves * seconds, -np.inf),
        )

    def _course(self, leg: int) -> tuple[Floats, Floats]:
        """The times and the ways at the ends of one leg's steps."""
        steps = self.steps[:, self._first[leg] : self._first[leg] + self.counts[leg]]
        return np.append(self.depart[leg], steps[2]), np.append(0.0, steps[3])

    def _sum(self, values: Floats) -> Floats:
        return np.asarray(leg_kernels.means(values, self.counts) * self.counts)

    @cached_property
    def _first(self) -> Ints:
        return group_starts(self.counts)

    @cached_property
    def _step_way(self) -> Floats:
        return np.asarray(self.steps[3] - self.steps[1])
