"""A generated master at sea: the network that he plans on, and the track that he then makes."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats
from seaweigh.costing.costing import Costing
from seaweigh.costing.logs import Logs, with_load
from seaweigh.costing.resolution import Lattice
from seaweigh.costing.voyage import Voyage
from seaweigh.errors import InputError, NoRouteError
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.geo.times import to_datetime
from seaweigh.lattice.build import build_network
from seaweigh.lattice.chart import Chart, chart_of
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.planning.steady_passage import mean_load, shortest_at_load
from seaweigh.tracks.track import Track
from seaweigh.weather.forecast_error import ForecastError

HALF_THE_ERROR = "found no route in the forecast, and planned on one with half its error"
NO_ERROR = "found no route in the forecast, and planned on the weather that came"
FREE_PLAN = "found no route at one setting, and kept the waypoints of a plan with free speeds"

# At one setting, each arc's time is rounded up to a slot, so the slots must be short.
_STEADY_SLOTS = 30


@dataclass(eq=False)
class Master:
    """The master of one network's voyage, who picks a route of any network with ``choose``.

    He plans on a lattice that is ``finer``, in a forecast with an ``error``. ``fallbacks`` says
    what he did where that had no route.
    """

    voyage: Voyage
    network: Network
    choose: Callable[[Network], Route]
    finer: float | None = None
    error: ForecastError | None = None
    fallbacks: list[str] = field(default_factory=list)

    def best_load(self, best: Route, factor: float) -> float:
        """A multiple of a route's mean load in open water, within the range that the vessel has."""
        drive = self.voyage.vessel.drive
        if drive.fixed:
            return 1.0
        mean = mean_load(_logs_of(best), self._costing)
        return float(np.clip(factor * mean, drive.least, 1))

    def sail_freely(self) -> Track:
        """Plan a setting for each leg, and keep to those in the weather that came."""
        route, told = self._plan(self.voyage)
        logs = _logs_of(route)
        if told.weather is self.voyage.weather:
            return _track_of(logs)
        return self._sail(logs, logs.costs(with_load(told.costing, []))[..., -1])

    def sail_steadily(self, load: float) -> Track:
        """Plan for one setting, and hold it whatever speed the weather then allows."""
        vessel = self.voyage.vessel
        held = vessel if vessel.drive.fixed else vessel.at_setting(load * vessel.drive.top_kn)
        if held is None:
            raise InputError(
                f"{vessel.name} cannot be held at one setting; leave out steady and schedule"
            )
        try:
            route, _ = self._plan(replace(self.voyage, vessel=held))
        except NoRouteError:
            self.fallbacks.append(FREE_PLAN)
            route, _ = self._plan(self.voyage)
        return self._sail(_logs_of(route).hourly(), np.array(load))

    def sail_shortest(self, load: float) -> Track:
        """Take the shortest way by sea at one setting, whatever the weather and its limits."""
        return _track_of(shortest_at_load(chart_of(self.network), self._costing, load))

    @cached_property
    def _costing(self) -> Costing:
        return with_load(self.voyage.costing, [])

    def _plan(self, voyage: Voyage) -> tuple[Route, Voyage]:
        """His route, and the voyage as he was told that it would be."""
        if self.error is None or not voyage.weather.fields:
            return self.choose(self._network_of(voyage)), voyage
        chart = chart_of(self.network)
        depart, lat = voyage.windows.depart, float(chart.base_route[:, 0].mean())
        # Long enough for the slowest route, in worse weather and at a lower setting.
        until = depart + 2 * (chart.time[:-1].max() - depart)
        for part, fallbacks in ((1.0, []), (0.5, [HALF_THE_ERROR])):
            error = ForecastError(part * self.error.draws)
            weather = error.forecast(voyage.weather, depart, until, lat)
            told = replace(voyage, weather=weather, past_forecast="relax", foreseen=True)
            with suppress(NoRouteError):
                route = self.choose(self._network_of(told))
                self.fallbacks += fallbacks
                return route, told
        route = self.choose(self._network_of(voyage))
        self.fallbacks.append(NO_ERROR)
        return route, voyage

    def _network_of(self, told: Voyage) -> Network:
        lattice, windows = told.lattice, told.windows
        if self.finer is not None:
            lattice = _finer(chart_of(self.network), lattice, self.finer)
        if told.vessel is not self.voyage.vessel:
            lattice = replace(lattice, slots=_STEADY_SLOTS, slowest_kn=None)
            windows = replace(windows, arrival=(-math.inf, math.inf))
        elif self.finer is None and told.weather is self.voyage.weather:
            return self.network
        return build_network(replace(told, lattice=lattice, windows=windows))

    def _sail(self, logs: Logs, loads: Floats) -> Track:
        return _track_of(logs.sailed(self._costing, loads))


def _finer(chart: Chart, lattice: Lattice, factor: float) -> Lattice:
    stages, row = len(chart.stages), chart.stages[0].near
    more = math.ceil(stages * factor)
    while math.gcd(more, stages) > 1:  # so that no row is shared
        more += 1
    lanes = 2 * math.ceil(len(row) // 2 * factor) + 1
    # Half a lane wider on each side, so that only the middle lane is shared.
    width = float(distance_nmi(row[:1], row[-1:])[0]) * lanes / max(lanes - 1, 1)
    return replace(lattice, stages=more, lanes=lanes, width_nmi=width or None)


def _logs_of(route: Route) -> Logs:
    track = route.track
    assert track is not None
    return Logs.of(track)


def _track_of(logs: Logs) -> Track:
    return Track(map(to_datetime, logs.seconds[0]), *logs.points[0].T)
