"""A voyage: the settings bound to one vessel, two ends and a time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats
from seaweigh.costing.costing import Costing
from seaweigh.costing.limits import (
    APPROACH,
    WIDEST_OFFING_NMI,
    constraints_of,
    is_on,
    offing_of,
    turning_radius_of,
)
from seaweigh.costing.settings import (
    Settings,
    arguments_of,
    listed_criteria,
    network_criteria,
    own_criteria,
    point_risks,
)
from seaweigh.geo.channels import channels
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.positions import Position, parse_position
from seaweigh.geo.times import HOUR
from seaweigh.sea.canals import Canals
from seaweigh.sea.causes import COAST_DISTANCE, DEEP_WATER, SEASONAL_ICE, TRAFFIC, UNDER_KEEL
from seaweigh.sea.frozen import Frozen
from seaweigh.sea.hazards import StandOff
from seaweigh.sea.ice import IceLimits, with_distances
from seaweigh.sea.obstacles import Inshore, Measured, Shoals, SouthernOcean
from seaweigh.sea.sea_room import SeaRoom
from seaweigh.sea.waterways import Waterways
from seaweigh.tracks.track import Track
from seaweigh.vessel.base import Vessel
from seaweigh.weather.io.deferred import Part
from seaweigh.weather.weather import ICE_CONCENTRATION, Sampler

_UNDER_KEEL_SHARE = 0.2
# Land, canals and weather make a voyage last at most this many times its great circle, and more.
_SLOWEST, _SPARE_H = 8.0, 120.0


@dataclass(frozen=True)
class Windows:
    """In seconds: the earliest and latest departure, and the earliest and latest arrival."""

    depart: float
    depart_by: float = -math.inf
    arrival: tuple[float, float] = (-math.inf, math.inf)


@dataclass(frozen=True, kw_only=True, eq=False)
class Voyage(Settings):
    """It is made once, from a scenario or a track, and all that plans or costs it is given this.

    With ``steady_kn`` only a route's shape matters, and every leg is sailed at that speed.
    Weather that is ``foreseen`` is the forecast that a master had. ``planned`` then has his logged
    track, and the plan behind it.
    """

    vessel: Vessel
    start: Position
    end: Position
    windows: Windows
    steady_kn: float | None = None
    foreseen: bool = False
    planned: tuple[Track, Track] | None = None

    @classmethod
    def sailed_by(cls, track: Track, vessel: Vessel, settings: Settings) -> Voyage:
        """The voyage that a track is one answer to, arriving no sooner than it did."""
        start, end = (Position(*track.points[at]) for at in (0, -1))
        windows = Windows(track.seconds[0], arrival=(track.seconds[-1], math.inf))
        return cls(**arguments_of(settings), vessel=vessel, start=start, end=end, windows=windows)

    @property
    def costing(self) -> Costing:
        """What costs the legs of a plan. It is not kept if that would keep a study's weather."""
        return self._for_plans() if isinstance(self.weather, Part) else self._kept

    def costing_of(self, track: Track) -> Costing:
        """What costs a given track, which has its own ports and its own departure."""
        return self._costing(track.seconds[0], track.points[[0, -1]], track)

    def measuring(self, names: Iterable[str]) -> Voyage:
        """The same voyage, with some more criteria."""
        return replace(self, criteria=listed_criteria(self, self.vessel, names))

    def at_any_time(self) -> Voyage:
        """The same voyage, with no window to arrive in."""
        return replace(self, windows=Windows(self.windows.depart))

    def as_planned(self, track: Track) -> Track:
        """A track at the times that were foreseen, if this weather is a forecast."""
        if self.planned and np.array_equal(self.planned[0].seconds, track.seconds):
            return self.planned[1]
        return track

    def last_arrival(self, weather: Sampler, depart: float) -> float:
        """The latest that the forecast allows, for a vessel that leaves at some time."""
        if self.past_forecast == "refuse":
            return weather.end
        # A master who planned on a short forecast sailed all the same.
        if self._relaxes and not self.foreseen:
            return 2 * weather.storms_end(unless_usual=True) - depart
        return math.inf

    @property
    def _relaxes(self) -> bool:
        return self.past_forecast == "relax"

    def _latest(self, near: Floats) -> float:
        """A time by which any route has arrived."""
        hours = (
            _SLOWEST * along_nmi(near[[0, *range(2, len(near)), 1]])[-1] / self.vessel.drive.top_kn
        )
        leaves = max(self.windows.depart, self.windows.depart_by, self.windows.arrival[0])
        return float(leaves + (hours + self.heave_to_h + _SPARE_H) * HOUR)

    @cached_property
    def _kept(self) -> Costing:
        return self._for_plans()

    def _for_plans(self) -> Costing:
        return self._costing(self.windows.depart, np.array([self.start, self.end]), None)

    def _costing(self, depart: float, ports: Floats, track: Track | None) -> Costing:
        planning = track is None
        near = np.array([*ports, *map(parse_position, self.via)])
        waterways = Waterways.of(Canals.of(self.canals), self.vessel, near, self.depth)
        until = self._latest(near) if track is None else track.seconds[-1]
        weather = Sampler.of(self.weather, depart, until if self._relaxes else -math.inf)
        limits = constraints_of(self.limits, self.vessel, ICE_CONCENTRATION in weather.ice)
        ice = IceLimits.of(weather, self.vessel.ice_class, limits)
        if ice and ice.reaches_south_of(SouthernOcean.least):
            waterways = replace(waterways, south_of_deg=None)
        room = self._sea_room(waterways, near)
        waterways = replace(waterways, room=room)
        obstacles = [*self._obstacles(near, room, planning), *waterways.obstacles(planning)]
        if is_on(self.limits, SEASONAL_ICE, self.vessel):
            told = weather.ice.get(ICE_CONCENTRATION)
            if track is None:
                departs = depart, max(depart, self.windows.depart_by)
                frozen = Frozen.ahead(near, departs, self.vessel.drive.top_kn, told)
            else:
                frozen = Frozen.met(track.points, track.seconds, told)
            obstacles += [frozen] if frozen.seas else []
        return Costing(
            self.vessel,
            with_distances(weather, self.vessel.ice_class, limits),
            network_criteria(self, self.vessel),
            limits,
            self.zones,
            obstacles,
            custom=bool(own_criteria(self) or self.limits.custom),
            waterways=waterways,
            risks=point_risks(self),
            limit_probability=self.limit_probability,
            turning_radius_nmi=turning_radius_of(self.limits, self.vessel),
        )

    def _sea_room(self, waterways: Waterways, near: Floats) -> SeaRoom:
        limits, vessel = self.limits, self.vessel
        return SeaRoom(
            waterways.mask,
            near,
            offing_nmi=offing_of(limits, vessel),
            floor_nmi=min(limits._number(COAST_DISTANCE, None) or 0.0, WIDEST_OFFING_NMI),
            draught_m=vessel.draught_m * is_on(limits, DEEP_WATER, vessel),
            traffic=is_on(limits, TRAFFIC, vessel),
            given=self.schemes,
        )

    def _obstacles(self, near: Floats, room: SeaRoom, planning: bool) -> Iterator[Measured]:
        """What the limits keep her out of. ``near`` are her ports and via points."""
        for each in self.hazards:
            if each.stand_off_nmi:
                yield StandOff(each.points, each.stand_off_nmi, each.name)
        draught_m = self.vessel.draught_m
        clearance = self.limits._number(UNDER_KEEL, _UNDER_KEEL_SHARE * draught_m)
        if self.depth is not None and clearance is not None:
            # A plan that the grid covers must not dodge a shoal by leaving the grid.
            strict = planning and self.depth.covers(near)
            yield Shoals(self.depth, draught_m, clearance, strict, channels().confined)
        if offing := self.limits._number(COAST_DISTANCE, None):
            approach = self.limits._number(APPROACH, 2 * offing + 10) or 0.0
            yield Inshore(offing, near, approach, channels().approaches(near, approach), room.lanes)
