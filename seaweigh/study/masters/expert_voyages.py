"""A generated master at sea: the network that he plans on, and the track that he then makes."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, NoRouteError
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.geo.positions import Position
from seaweigh.geo.times import to_datetime
from seaweigh.lazy import lazy
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.tracks.track import Track
from seaweigh.voyage.builder.build import build_network
from seaweigh.voyage.builder.lattice import Lattice
from seaweigh.voyage.costing import Costing
from seaweigh.voyage.geography import Voyage, voyage_of
from seaweigh.voyage.logbook import Logs, with_load
from seaweigh.voyage.spec import VoyageSpec
from seaweigh.voyage.steady_passage import mean_load, shortest_at_load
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

    network: Network
    choose: Callable[[Network], Route]
    finer: float | None = None
    error: ForecastError | None = None
    fallbacks: list[str] = field(default_factory=list)

    def best_load(self, best: Route, factor: float) -> float:
        """A multiple of a route's mean load in open water, within the range that the vessel has."""
        drive = self._spec.vessel.drive
        if drive.fixed:
            return 1.0
        mean = mean_load(_logs_of(best), self._costing(self._spec))
        return float(np.clip(factor * mean, drive.least, 1))

    def sail_freely(self) -> Track:
        """Plan a setting for each leg, and keep to those in the weather that came."""
        route, told = self._plan(self._spec)
        logs = _logs_of(route)
        if told.weather is self._spec.weather:
            return _track_of(logs)
        return self._sail(logs, logs.costs(self._costing(told))[..., -1])

    def sail_steadily(self, load: float) -> Track:
        """Plan for one setting, and hold it whatever speed the weather then allows."""
        vessel = self._spec.vessel
        held = vessel if vessel.drive.fixed else vessel.at_setting(load * vessel.drive.top_kn)
        if held is None:
            raise InputError(
                f"{vessel.name} cannot be held at one setting; leave out steady and schedule"
            )
        try:
            route, _ = self._plan(replace(self._spec, vessel=held))
        except NoRouteError:
            self.fallbacks.append(FREE_PLAN)
            route, _ = self._plan(self._spec)
        return self._sail(_logs_of(route).hourly(), np.array(load))

    def sail_shortest(self, load: float) -> Track:
        """Take the shortest way by sea at one setting, whatever the weather and its limits."""
        return _track_of(shortest_at_load(self._voyage, self._costing(self._spec), load))

    @lazy
    def _voyage(self) -> Voyage:
        voyage = voyage_of(self.network)
        assert voyage is not None
        return voyage

    @lazy
    def _spec(self) -> VoyageSpec:
        assert self._voyage.spec is not None
        return self._voyage.spec

    @lazy
    def _ends(self) -> list[Position]:
        return [Position(*self._voyage.base_route[at]) for at in (0, -1)]

    def _costing(self, spec: VoyageSpec) -> Costing:
        return with_load(spec.costing(self._voyage.windows.depart, self._ends), [])

    def _plan(self, spec: VoyageSpec) -> tuple[Route, VoyageSpec]:
        """His route, and the voyage as he was told that it would be."""
        if self.error is None or not spec.weather.fields:
            return self.choose(self._network_of(spec)), spec
        depart, lat = self._voyage.windows.depart, float(self._voyage.base_route[:, 0].mean())
        # Long enough for the slowest route, in worse weather and at a lower setting.
        until = depart + 2 * (self._voyage.time[:-1].max() - depart)
        for part, fallbacks in ((1.0, []), (0.5, [HALF_THE_ERROR])):
            error = ForecastError(part * self.error.draws)
            weather = error.forecast(spec.weather, depart, until, lat)
            told = replace(spec, weather=weather, past_forecast="hold")
            with suppress(NoRouteError):
                route = self.choose(self._network_of(told))
                self.fallbacks += fallbacks
                return route, told
        route = self.choose(self._network_of(spec))
        self.fallbacks.append(NO_ERROR)
        return route, spec

    def _network_of(self, spec: VoyageSpec) -> Network:
        lattice, windows = spec.lattice, self._voyage.windows
        if self.finer is not None:
            lattice = _finer(self._voyage, lattice, self.finer)
        if spec.vessel is not self._spec.vessel:
            lattice = replace(lattice, slots=_STEADY_SLOTS, slowest_kn=None)
            windows = replace(windows, arrival=(-math.inf, math.inf))
        elif self.finer is None and spec.weather is self._spec.weather:
            return self.network
        start, end = self._ends
        return build_network(replace(spec, lattice=lattice), start, end, windows)

    def _sail(self, logs: Logs, loads: Floats) -> Track:
        return _track_of(logs.sailed(self._costing(self._spec), loads))


def _finer(voyage: Voyage, lattice: Lattice, factor: float) -> Lattice:
    stages, row = len(voyage.stages), voyage.stages[0].near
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
