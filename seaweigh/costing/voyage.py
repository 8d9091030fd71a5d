"""A voyage: the settings bound to one vessel, two ends and a time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats
from seaweigh.costing.costing import Costing
from seaweigh.costing.limits import APPROACH, constraints_of, turning_radius_of
from seaweigh.costing.settings import (
    Settings,
    arguments_of,
    listed_criteria,
    network_criteria,
    own_criteria,
    point_risks,
)
from seaweigh.geo.channels import channels
from seaweigh.geo.positions import Position, parse_position
from seaweigh.sea.canals import Canals
from seaweigh.sea.causes import COAST_DISTANCE, UNDER_KEEL
from seaweigh.sea.hazards import StandOff
from seaweigh.sea.ice import IceLimits, with_distances
from seaweigh.sea.obstacles import Inshore, Measured, Shoals, SouthernOcean
from seaweigh.sea.waterways import Waterways
from seaweigh.tracks.track import Track
from seaweigh.vessel.base import Vessel
from seaweigh.weather.io.deferred import Part
from seaweigh.weather.weather import ICE_CONCENTRATION, Sampler

_UNDER_KEEL_SHARE = 0.2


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
    ``planned`` is for weather that is a forecast: a logged track, and the plan behind it.
    """

    vessel: Vessel
    start: Position
    end: Position
    windows: Windows
    steady_kn: float | None = None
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
        return self._costing(track.seconds[0], track.points[[0, -1]], planning=False)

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

    @cached_property
    def _kept(self) -> Costing:
        return self._for_plans()

    def _for_plans(self) -> Costing:
        return self._costing(self.windows.depart, np.array([self.start, self.end]), planning=True)

    def _costing(self, depart: float, ports: Floats, planning: bool) -> Costing:
        near = np.array([*ports, *map(parse_position, self.via)])
        waterways = Waterways.of(Canals.of(self.canals), self.vessel, near, self.depth)
        weather = Sampler.of(self.weather, depart)
        limits = constraints_of(self.limits, self.vessel, ICE_CONCENTRATION in weather.ice)
        ice = IceLimits.of(weather, self.vessel.ice_class, limits)
        if ice and ice.reaches_south_of(SouthernOcean.least):
            waterways = replace(waterways, south_of_deg=None)
        return Costing(
            self.vessel,
            with_distances(weather, self.vessel.ice_class, limits),
            network_criteria(self, self.vessel),
            limits,
            self.zones,
            [*self._obstacles(near, planning), *waterways.obstacles(planning)],
            custom=bool(own_criteria(self) or self.limits.custom),
            waterways=waterways,
            risks=point_risks(self),
            limit_probability=self.limit_probability,
            turning_radius_nmi=turning_radius_of(self.limits, self.vessel),
        )

    def _obstacles(self, near: Floats, planning: bool) -> Iterator[Measured]:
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
            yield Inshore(offing, near, approach, channels().approaches(near, approach))
