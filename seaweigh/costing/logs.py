"""Many logs of one voyage at once: where their fixes lie, and what sailing between those costs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.costing.costing import Costing
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.criteria import Criterion
from seaweigh.geo.geodesy import between
from seaweigh.geo.times import HOUR
from seaweigh.tracks.track import Track

LOAD = "mean load"
_SAILING_ROUNDS = 4


class Logs(NamedTuple):
    """``points`` and ``seconds``, by log and fix."""

    points: Floats
    seconds: Floats

    @classmethod
    def of(cls, track: Track) -> Logs:
        """One log, with every fix of a track."""
        return cls(track.points[None], track.seconds[None])

    def hourly(self) -> Logs:
        """One log with its legs cut to an hour or less, so that speed can follow the weather."""
        points, seconds = self.points[0], self.seconds[0]
        counts = np.ceil(np.diff(seconds) / HOUR).astype(int)
        parts = (leg + np.arange(1, n + 1) / n for leg, n in enumerate(counts))
        cuts, marks = np.concatenate([[0], *parts]), np.arange(len(seconds), dtype=float)
        return Logs(positions_at(marks, points, cuts)[None], np.interp(cuts, marks, seconds)[None])

    def costs(self, costing: Costing, turns: bool = False) -> Floats:
        """By log, leg and criterion. The ``turns`` between fixes say little of the real ones."""
        start, end = self.points[:, :-1].reshape(-1, 2), self.points[:, 1:].reshape(-1, 2)
        times = self.seconds[:, :-1].ravel(), self.seconds[:, 1:].ravel()
        sailed = Sailed(costing, Legs(costing.lines(start, end), np.arange(len(end)), *times))
        first = np.arange(0, len(end), self.points.shape[1] - 1) if turns else None
        return sailed.costs(first).T.reshape(len(self.points), -1, len(costing.criteria))

    def at_loads(self, costing: Costing, loads: Floats) -> Logs:
        """The same fixes, reached at some load on each leg. ``costing`` is from ``with_load``.

        A leg on which she lies still, or is in confined water, keeps its duration.
        """
        seconds = np.diff(self.seconds)
        start, end = self.points[:, :-1].reshape(-1, 2), self.points[:, 1:].reshape(-1, 2)
        lines = costing.lines(start, end)
        free = lines.nmi / seconds.ravel() * HOUR > 1
        if lines.set_s is not None:
            free &= lines.set_s == 0
        logs = self
        for _ in range(_SAILING_ROUNDS):
            slower = (logs.costs(costing)[..., -1] / loads).clip(0.5, 2)
            seconds = np.where(free.reshape(seconds.shape), seconds * slower, seconds)
            logs = Logs(self.points, np.cumsum(np.hstack([self.seconds[:, :1], seconds]), axis=1))
        return logs

    def sailed(self, costing: Costing, loads: Floats) -> Logs:
        """``at_loads``, from times that may be far out."""
        loads = loads.clip(1e-9)  # a leg on which she lies still has no load
        # Twice, because each leg's delay moves all the later ones.
        return self.at_loads(costing, loads).at_loads(costing, loads)


def with_load(costing: Costing, names: Sequence[str]) -> Costing:
    """Costing some criteria in order, then those that they may depend on, and last her load."""
    by_name = {each.name: each for each in costing.criteria}
    needed = [
        *names,
        *costing.vessel.required_criteria,
        *(z.name for z in costing.zones if z.charge),
    ]
    load = Criterion(LOAD, costing.vessel.load, aggregation="mean")
    return replace(costing, criteria=[*(by_name[name] for name in dict.fromkeys(needed)), load])


def positions_at(clock: Floats, points: Floats, wanted: Floats) -> Floats:
    """On the great circles between points, which are passed at some readings of a clock."""
    after = np.searchsorted(clock, wanted).clip(1, len(clock) - 1)
    share = (wanted - clock[after - 1]) / np.maximum(np.diff(clock)[after - 1], 1e-12)
    on_the_way = between(points[after - 1], points[after], share)
    return np.where(share[:, None] < 1, on_the_way, points[after])
