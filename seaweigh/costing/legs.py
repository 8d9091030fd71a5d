"""Legs: great circles, each sailed at a steady speed over the ground.

``Legs`` adds times to the geometry of ``Lines``, so that many legs can share one line.
A boat's speed varies along hers, which are ``varying_legs``.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.geo.geodesy import between
from seaweigh.geo.positions import Position
from seaweigh.geo.zones import Zone
from seaweigh.sea.lines import Lines


@dataclass(frozen=True, eq=False)
class Legs:
    """Passages of some lines, which ``line`` picks. Times are in seconds."""

    lines: Lines
    line: Ints
    depart: Floats
    arrive: Floats
    in_port: Bools | None = None

    def __len__(self) -> int:
        return len(self.line)

    @property
    def confined(self) -> Bools | None:
        """Which legs are in confined water; None if none can be."""
        return None if self.lines.set_s is None else self.lines.set_s[self.line] > 0

    @property
    def sheltered(self) -> Bools | None:
        """Which legs meet no weather, in port or in confined water; None if none can be."""
        confined = self.confined
        if confined is None or self.in_port is None:
            return self.in_port if confined is None else confined
        return confined | self.in_port

    def take(self, some: Ints) -> Legs:
        """The legs with some indices."""
        in_port = None if self.in_port is None else self.in_port[some]
        return Legs(self.lines, self.line[some], self.depart[some], self.arrive[some], in_port)

    def point(self, leg: int, fraction: float) -> tuple[Position, float]:
        """The position and time, a fraction of the way along one leg."""
        line = self.line[leg]
        place = between(self.lines.start[line], self.lines.end[line], fraction)[0].tolist()
        return Position(*place), self.depart[leg] + fraction * (self.arrive[leg] - self.depart[leg])

    def time_share(self, leg: int, way: float) -> float:
        """The share of one leg's time that has passed when she is a share of the way along it."""
        return way

    def inside(self, zone: Zone) -> Floats:
        """By leg and span, the fractions between which it is in a zone while that is in force."""
        seconds = self.arrive - self.depart
        in_force = [
            ((end - self.depart) / seconds)[:, None, None] for end in (zone.opens, zone.closes)
        ]
        return np.clip(self.lines.spans[zone][self.line], *in_force)

    def share_inside(self, zone: Zone) -> Floats:
        """The share of each leg's time, and so of its distance, that is in a zone in force."""
        share: Floats = np.diff(self.inside(zone)).sum(axis=(1, 2))
        return share
