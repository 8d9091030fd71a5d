"""A route as the guide of a corridor: its stages' points, and its times at each row."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Floats, Ints, group_starts
from seaweigh.costing.costing import Costing
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.costing.logs import positions_at
from seaweigh.geo.geodesy import along_nmi, between, distance_nmi
from seaweigh.geo.land import DECIMALS, LEAST_MARGIN, stays_at_sea
from seaweigh.lattice.layout import across_deg, lay_rows
from seaweigh.lattice.size import Size
from seaweigh.lattice.stage import Way
from seaweigh.sea.lines import open_nmi

# A straight line is a stage of its own from this share of the mean stage's length.
_LONG_LINE = 0.15


@dataclass(frozen=True, eq=False)
class Guide:
    """A timed chain of points, some of which are ``rows``. The first and the last are.

    She reaches each point at ``arrive`` and leaves it at ``leave``. A wait for a canal is a line of
    no length inside a stage, and any other wait is at a row.
    """

    points: Floats
    arrive: Floats
    leave: Floats
    rows: Ints
    vias: Floats

    @classmethod
    def of_middle_lane(cls, way: Way, leave: float, speed_kn: float) -> Guide:
        """A way's middle lane, sailed at one speed from a time of departure."""
        points, times, rows = [way.chains[0][:1]], [np.array([leave])], [0]
        for stage in way.stages:
            depart, main = times[-1][-1:], np.array([stage.main])
            legs, _ = stage.timed(main, depart, depart + stage.seconds(speed_kn)[main])
            points.append(legs.lines.end[legs.line])
            times.append(legs.arrive)
            rows.append(rows[-1] + len(legs))
        time = np.concatenate(times)
        return cls(np.vstack(points), time, time, np.array(rows), way.vias)

    @property
    def stage_nmi(self) -> float:
        """The mean length of a stage."""
        return float(along_nmi(self.points)[-1]) / (len(self.rows) - 1)

    def furthest_from(self, other: Guide) -> float:
        """The most miles between one of its points and where another route is at that time."""
        clock = np.column_stack([other.arrive, other.leave]).ravel()
        there = positions_at(clock, other.points.repeat(2, axis=0), self.arrive.clip(clock[0]))
        return float(distance_nmi(self.points, there).max())

    def corridor(self, size: Size, costing: Costing) -> Way:
        """A lattice whose middle lane is this route."""
        chains = [self.points[first : last + 1] for first, last in pairwise(self.rows)]
        nmi = along_nmi(self.points)[self.rows]
        across = across_deg(self.points, nmi, self.points[self.rows], self.stage_nmi)
        return Way(lay_rows(chains, across, self.vias, size, costing), self.vias, corridor=True)

    def loads(self, costing: Costing) -> tuple[Floats, Floats]:
        """The least and the greatest load on any line of each stage."""
        lines = costing.lines(self.points[:-1], self.points[1:])
        legs = Legs(lines, np.arange(len(lines.nmi)), self.leave[:-1], self.arrive[1:])
        load, first = Sailed(costing, legs).load, self.rows[:-1]
        return np.minimum.reduceat(load, first), np.maximum.reduceat(load, first)

    def straightened(self, costing: Costing) -> Guide:
        """With a row at each end of every long line, which a bent stage would hold in place."""
        long = np.flatnonzero(self._open_nmi(costing) > _LONG_LINE * self.stage_nmi)
        rows = np.unique(np.concatenate([self.rows, long, long + 1]))
        return Guide(self.points, self.arrive, self.leave, rows, self.vias)

    def halved(self, costing: Costing, shortest_nmi: float) -> Guide:
        """With each straight stage cut in two, unless it is short beside the rest or in itself."""
        nmi = self._open_nmi(costing)
        line = self.rows[:-1][np.diff(self.rows) == 1]
        line = line[nmi[line] > max(self.stage_nmi / 2, 2 * shortest_nmi)]
        start, end = self.points[line], self.points[line + 1]
        middle = between(start, end, 0.5).round(DECIMALS)
        clear = np.logical_and(
            *(stays_at_sea(each, middle, LEAST_MARGIN, any_line=True) for each in (start, end))
        )
        line, middle = line[clear], middle[clear]
        time = np.round((self.leave[line] + self.arrive[line + 1]) / 2)
        moved = group_starts(1 + np.isin(np.arange(len(self.points)), line))
        return Guide(
            np.insert(self.points, line + 1, middle, axis=0),
            np.insert(self.arrive, line + 1, time),
            np.insert(self.leave, line + 1, time),
            np.union1d(moved[self.rows], moved[line] + 1),
            self.vias,
        )

    def _open_nmi(self, costing: Costing) -> Floats:
        return open_nmi(costing.lines(self.points[:-1], self.points[1:]))
