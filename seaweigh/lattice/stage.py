"""A stage: the legs from one row of waypoints to the next, and the time that each takes.

A *way* is the stages along one base route, from the voyage's start to its end.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints, expand, group_starts
from seaweigh.costing.legs import Legs
from seaweigh.geo.times import HOUR
from seaweigh.sea.lines import Lines, open_nmi


@dataclass(frozen=True, eq=False)
class Stage:
    """The legs from one row of waypoints, ``near``, to the next, sorted by the lane they leave.

    A leg is one great circle, but the ``main`` one, along the base route, may be a chain. So may
    those that share a port's approach with it.
    ``pieces`` counts each leg's ``lines``, and ``done`` is the share of its leg's open water
    behind the end of each line.
    """

    near: Floats
    far: Floats
    from_lane: Ints
    to_lane: Ints
    main: int
    at_sea: Bools
    pieces: Ints
    lines: Lines
    done: Floats

    @cached_property
    def first_piece(self) -> Ints:
        """Where each leg begins among the lines."""
        return group_starts(self.pieces)

    @cached_property
    def nmi(self) -> Floats:
        """The length of each leg."""
        return np.add.reduceat(self.lines.nmi, self.first_piece)

    @cached_property
    def open_nmi(self) -> Floats:
        """The length of each leg that lies in open water, where she chooses her speed."""
        return np.add.reduceat(open_nmi(self.lines), self.first_piece)

    @cached_property
    def least_s(self) -> Floats:
        """The seconds of each leg that no speed saves: those set, and one for each other line."""
        return np.add.reduceat(np.maximum(self._set_s, 1), self.first_piece)

    def legs_between(self, near: Ints | int, far: Ints) -> Ints:
        """The leg that joins each pair of lanes."""
        number = np.full((len(self.near), len(self.far)), -1)
        number[self.from_lane, self.to_lane] = np.arange(len(self.from_lane))
        legs: Ints = number[near, far]
        return legs

    def seconds(self, speed_kn: float) -> Floats:
        """Whole seconds for each leg at a speed in open water; never under ``least_s``."""
        set_s = np.add.reduceat(self._set_s, self.first_piece)
        seconds: Floats = set_s + np.floor(self.open_nmi / speed_kn * HOUR)
        return np.maximum(seconds, self.least_s)

    def timed(self, leg: Ints, depart: Floats, arrive: Floats) -> tuple[Legs, Ints]:
        """The great circles of legs sailed at given times, and where each leg's begin among them.

        Corners are passed on whole seconds, as a track file will hold them.
        """
        if len(self.done) == len(self.pieces):
            return Legs(self.lines, leg, depart, arrive), np.arange(len(leg))
        counts = self.pieces[leg]
        owner, place = expand(counts)
        piece = self.first_piece[leg][owner] + place
        spare = (arrive - depart - self.least_s[leg])[owner]
        reached = depart[owner] + np.round(self.done[piece] * spare) + self._least_so_far[piece]
        left = np.where(place == 0, depart[owner], np.roll(reached, 1))
        return Legs(self.lines, piece, left, reached), group_starts(counts)

    @cached_property
    def _set_s(self) -> Floats:
        return np.zeros(len(self.done)) if self.lines.set_s is None else self.lines.set_s

    @cached_property
    def _least_so_far(self) -> Floats:
        """``least_s`` of each line's leg, up to the end of that line."""
        before = np.cumsum(self.least_s) - self.least_s
        so_far: Floats = np.cumsum(np.maximum(self._set_s, 1))
        return so_far - np.repeat(before, self.pieces)


@dataclass(frozen=True, eq=False)
class Way:
    """The stages along one base route, and the via points that it passes.

    A ``corridor`` is laid closely round a route, so reaching its edge means nothing.
    """

    stages: list[Stage]
    vias: Floats
    corridor: bool = False

    @property
    def middle(self) -> int:
        """The lane that follows the base route."""
        return len(self.stages[0].near) // 2

    @property
    def chains(self) -> list[Floats]:
        """The points of each stage's main leg."""
        lines = [s.first_piece[s.main] + np.arange(s.pieces[s.main]) for s in self.stages]
        return [
            np.vstack([stage.lines.start[some[0]], stage.lines.end[some]])
            for stage, some in zip(self.stages, lines, strict=True)
        ]

    def at_edge(self, lanes: Ints) -> bool:
        """Whether any of some lanes is an outermost one."""
        outermost = np.abs(lanes - self.middle) == self.middle
        return bool(self.middle and not self.corridor and outermost.any())
