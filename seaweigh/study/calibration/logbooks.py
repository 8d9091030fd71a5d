"""How each track was sailed and logged, so that rival routes can be seen in the same way."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats
from seaweigh.costing.costing import Costing
from seaweigh.costing.limits import capped
from seaweigh.costing.logs import Logs, positions_at, with_load
from seaweigh.costing.settings import own_criteria
from seaweigh.costing.voyage import Voyage
from seaweigh.errors import InputError
from seaweigh.geo.geodesy import along_nmi, distance_nmi
from seaweigh.geo.times import HOUR
from seaweigh.lattice.chart import Chart
from seaweigh.planning.steady_passage import steady_totals
from seaweigh.study.calibration.observed import Observation
from seaweigh.study.calibration.replay import Replay
from seaweigh.tracks.track import Track
from seaweigh.vessel.base import Vessel
from seaweigh.weather.weather import Sampler

# A log is sparse if gaps of over so many hours make up this share of it.
_GAP_H, _SPARSE_SHARE = 4.0, 0.25
# A denser log is thinned to this many legs, over which the noise of its fixes averages out.
_MOST_LEGS = 24
# A planned route's legs differ in length by less than this ratio.
_EVEN_LEGS = 1.6


class Measured(NamedTuple):
    """A track's ``setting``; and its totals as ``sailed``, and had there been a ``calm``.

    ``circle`` has those of the shortest way by sea in the same time, if there is any weather.
    """

    setting: tuple[float, float]
    sailed: Floats
    calm: Floats
    circle: Floats | None


@dataclass(frozen=True, eq=False)
class Logbook:
    """A track on a voyage that has its vessel and weather, and the criteria that are weighed."""

    voyage: Voyage
    chart: Chart
    track: Track
    names: Sequence[str]

    @classmethod
    def of(cls, observed: Observation, names: Sequence[str]) -> Logbook | None:
        """None for a path of the network, and where only a track's shape is fitted."""
        chart, route = observed.chart, observed.route
        if not (isinstance(route, Track) and chart and chart.voyage) or chart.steady_kn:
            return None
        return cls(chart.voyage, chart, route, names)

    def weighing(self, names: Sequence[str]) -> Logbook:
        """The same track, under other criteria of its vessel."""
        return Logbook(self.voyage.measuring(names), self.chart, self.track, names)

    def within(self, caps: Mapping[str, float]) -> Logbook:
        """The same track, of a master who keeps some caps."""
        voyage = self.voyage
        limits = capped(voyage.limits, voyage.vessel, caps, own_criteria(voyage))
        return Logbook(replace(voyage, limits=limits), self.chart, self.track, self.names)

    def totals(self) -> dict[str, float]:
        """Those of the whole track, from all of its fixes."""
        costs = Logs.of(self.track).costs(self.costing, turns=True)
        return dict(zip(self.names, costs[0].sum(axis=0).tolist(), strict=False))

    @property
    def vessel(self) -> Vessel:
        """The vessel that sailed it."""
        return self.voyage.vessel

    @property
    def costing(self) -> Costing:
        """The criteria in ``names``, and last her load. It holds the weather, so is not kept."""
        return with_load(self.voyage.costing, self.names)

    @cached_property
    def log(self) -> Logs:
        """The track, with no more than a few dozen legs."""
        seconds = self.track.seconds
        kept = np.arange(len(seconds))
        if len(seconds) > _MOST_LEGS + 1:
            even = np.linspace(seconds[0], seconds[-1], _MOST_LEGS + 1)
            kept = np.unique([0, *np.searchsorted(seconds, even[1:-1]), len(seconds) - 1])
        return Logs(self.track.points[None, kept], seconds[None, kept])

    @property
    def fractions(self) -> Floats:
        """The share of the voyage's duration that has passed at each fix of ``log``."""
        seconds = self.log.seconds[0]
        return np.asarray((seconds - seconds[0]) / np.ptp(seconds))

    @cached_property
    def sparse(self) -> bool:
        """Whether the fixes are so far apart that the straight lines between them cut corners.

        A planned route's waypoints lose nothing. They lie at even distances, and at odd times.
        """
        seconds, nmi = np.diff(self.track.seconds), np.diff(along_nmi(self.track.points))
        inner = seconds[1:-1]
        by_the_clock = len(inner) and not (inner % 900).any()
        if not by_the_clock and nmi.max() < _EVEN_LEGS * nmi.min():
            return False
        return bool(seconds[seconds > _GAP_H * HOUR].sum() > _SPARSE_SHARE * seconds.sum())

    @property
    def setting(self) -> tuple[float, float]:
        """Her mean load, and the standard deviation of its logarithm."""
        return self.measured.setting

    @cached_property
    def measured(self) -> Measured:
        """All that needs the weather and is asked of every track, so that it is loaded once."""
        costing = self.costing
        calm = replace(costing, weather=Sampler({}), constraints=[])
        sailed, in_calm = (self.log.costs(each)[0].sum(axis=0) for each in (costing, calm))
        circle, size = None, len(self.names)
        if costing.weather.fields:
            knots = along_nmi(self.chart.base_route)[-1] / np.ptp(self.track.seconds) * HOUR
            with suppress(InputError):  # there is no weather on the shortest way
                totals = steady_totals(self.chart, knots)
                circle = np.array([totals[name] for name in self.names])
        return Measured(self._setting_of(self.log), sailed[:size], in_calm[:size], circle)

    @cached_property
    def speed_scatter(self) -> float:
        """The standard deviation of the logarithm of her speed over the ground."""
        seconds, nmi = np.diff(self.log.seconds[0]), np.diff(along_nmi(self.log.points[0]))
        return _log_moments(nmi / seconds, seconds * (nmi > 0))[1]

    def setting_scatter_of(self, rival: Track) -> float:
        """The scatter of a rival's setting, when it is logged as this track is."""
        seconds = rival.seconds[0] + self.fractions * np.ptp(rival.seconds)
        points = positions_at(rival.seconds, rival.points, seconds)
        return self._setting_of(Logs(points[None], seconds[None]))[1]

    @cached_property
    def free(self) -> Replay | None:
        """The voyage for a master who chooses his speed on each leg."""
        return Replay.of(self.voyage, self.chart.ways, self.track, self.names)

    @cached_property
    def held(self) -> Replay | None:
        """The voyage for a master who holds this track's mean setting."""
        vessel = self.vessel
        steady = vessel.at_setting(self.setting[0] * vessel.drive.top_kn)
        return (
            Replay.of(self.voyage, self.chart.ways, self.track, self.names, steady)
            if steady
            else None
        )

    def apart_nmi(self, logs: Logs) -> Floats:
        """How far each of some logs lies from this one: at its fixes, and behind it in time."""
        count, own = len(logs.points), self.log
        nmi = distance_nmi(logs.points.reshape(-1, 2), np.tile(own.points[0], (count, 1)))
        late = np.abs(logs.seconds - own.seconds) / np.ptp(own.seconds)
        behind = late * along_nmi(own.points[0])[-1]
        return np.asarray((nmi.reshape(count, -1) + behind).mean(axis=1))

    def _setting_of(self, log: Logs) -> tuple[float, float]:
        """In open water, and under way."""
        points, costing = log.points[0], self.costing
        lines = costing.lines(points[:-1], points[1:])
        weights = np.diff(log.seconds[0]) * (lines.nmi > 0)
        if lines.set_s is not None:
            weights *= lines.set_s == 0
        return _log_moments(log.costs(costing)[0, :, -1], weights)


def from_weather(logbooks: Sequence[Logbook]) -> Bools:
    """The criteria that the weather causes: a calm would take away most of their totals."""
    sailed, calm = np.sum([(each.measured.sailed, each.measured.calm) for each in logbooks], axis=0)
    return np.asarray(calm < sailed / 2)


def _log_moments(values: Floats, weights: Floats) -> tuple[float, float]:
    """A geometric mean, and the logarithms' standard deviation: infinite from under 3 values."""
    logs = np.log(values.clip(1e-3))
    if np.count_nonzero(weights) < 3:
        return float(np.exp(logs.mean())), np.inf
    mean = np.average(logs, weights=weights)
    return float(np.exp(mean)), float(np.sqrt(np.average((logs - mean) ** 2, weights=weights)))
