"""What a scenario and a study have in common: vessel, weather, obstacles, limits and criteria.

``VoyageSpec`` checks them against each other, and binds them into the ``Costing`` of one voyage.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from seaweigh.criteria import Criterion
from seaweigh.errors import InputError, checked_number
from seaweigh.geo.channels import channels
from seaweigh.geo.depth import Depth
from seaweigh.geo.positions import Position, parse_position
from seaweigh.geo.zones import Zone
from seaweigh.network.network import Network
from seaweigh.tracks.track import Track
from seaweigh.vessel.base import BREACHES, ICE_MEASURES, Vessel
from seaweigh.voyage.builder.lattice import Lattice
from seaweigh.voyage.builder.removals import CAUSES
from seaweigh.voyage.canals import Canals, CanalSetting
from seaweigh.voyage.costing import Costing
from seaweigh.voyage.hazards import Hazards, Incidents, PointRisk, StandOff
from seaweigh.voyage.ice_limits import IceLimits, with_distances
from seaweigh.voyage.limits import APPROACH, COAST_DISTANCE, UNDER_KEEL, Limits
from seaweigh.voyage.obstacles import Inshore, Measured, Shoals, SouthernOcean
from seaweigh.voyage.waterways import Waterways
from seaweigh.weather.weather import ICE_CONCENTRATION, Sampler, Weather

Place = Sequence[float] | str

_UNDER_KEEL_SHARE = 0.2


@dataclass(frozen=True, kw_only=True)
class VoyageSpec:
    """The settings that a scenario and a study share: all but a voyage's ends, times and prices.

    Parameters
    ----------
    vessel : Vessel
        A ``MotorShip``, a ``SailingBoat`` or a vessel of your own.
    weather : Weather, default a calm
        Wind, waves and currents, as from ``read_weather``.
    via : sequence of (float, float) or str, default ()
        Points to pass, in order, each as (latitude, longitude) in degrees, as text, or as a port.
    criteria : list or tuple of str or Criterion, optional
        Names, or ``Criterion`` objects with functions of your own. They replace the vessel's
        default criteria, which for a motor ship are ``slamming`` and ``green_water``. A network
        also has those that the vessel requires (a motor ship's ``time``, ``fuel`` and
        ``distance``), those that are priced or weighted, and one for each zone with a charge.
    limits : Limits, default the standard limits
        The hard limits.
    depth : Depth, optional
        Bathymetry, from ``read_depth``. With it the vessel keeps ``under_keel_m`` of clearance,
        which is 20% of her draught unless ``limits`` says otherwise.
    zones : list or tuple of Zone, default ()
        Areas that are forbidden, or charged for.
    incidents : list or tuple of Incidents, default ()
        Past incidents, each table of which is a criterion.
    hazards : list or tuple of Hazards, default ()
        Point hazards, each table of which is a criterion, and may have a stand-off.
    limit_probability : float, default 0
        In an ensemble, an arc is removed if more than this share of the members breaks a limit.
    heave_to_h : float, default 0
        Above 0, the vessel may lie hove to at any waypoint, and run this many hours later for it.
    past_forecast : {"hold", "refuse"}, default "hold"
        Past the weather's last time, its last field is held, or the voyage is refused.
    lattice : Lattice, default Lattice()
        How finely the voyage is resolved.
    canals : mapping, bool or "land_mask", optional
        Canals and straits by key: ``{"suez": False}`` shuts one, and ``{"suez": {"toll_usd":
        400_000, "wait_h": 12}}`` sets its terms. False shuts every canal, and "land_mask" leaves
        only the land mask. By default all that she fits are open; see docs/waterways.md.

    Raises
    ------
    InputError
        If a setting is of the wrong kind, a criterion is unknown, a name is used twice, a limit
        does not suit the vessel, or ``under_keel_m`` is set without ``depth``.
    """

    vessel: Vessel
    weather: Weather = field(default_factory=Weather)
    via: Sequence[Place] = ()
    criteria: Sequence[str | Criterion] | None = None
    limits: Limits = field(default_factory=Limits)
    depth: Depth | None = None
    zones: Sequence[Zone] = ()
    incidents: Sequence[Incidents] = ()
    hazards: Sequence[Hazards] = ()
    limit_probability: float = 0.0
    heave_to_h: float = 0.0
    past_forecast: Literal["hold", "refuse"] = "hold"
    lattice: Lattice = field(default_factory=Lattice)
    canals: CanalSetting = True

    def __post_init__(self) -> None:
        for key, kind, remedy in (
            ("vessel", Vessel, "MotorShip.preset('s175')"),
            ("weather", Weather, "read_weather(files), or Weather() for a calm"),
            ("limits", Limits, "Limits(wave_height_m=7)"),
            ("lattice", Lattice, "Lattice(stages=20)"),
            ("depth", Depth | None, "read_depth(file)"),
            ("zones", list | tuple, "[Zone(file)]"),
            ("incidents", list | tuple, "[Incidents(file)]"),
            ("hazards", list | tuple, "[Hazards(file, stand_off_nmi=1)]"),
            ("criteria", list | tuple | None, "['time', 'fuel']"),
        ):
            if not isinstance(getattr(self, key), kind):
                raise InputError(f"{key} is a {type(getattr(self, key)).__name__}; give {remedy}")
        checked_number("heave_to_h", self.heave_to_h, above=False)
        if checked_number("limit_probability", self.limit_probability, above=False) >= 1:
            raise InputError(
                f"limit_probability is {self.limit_probability!r}; give a fraction under 1, as 0.1"
            )
        if self.past_forecast not in ("hold", "refuse"):
            raise InputError(f'past_forecast is {self.past_forecast!r}; give "hold" or "refuse"')
        if self.depth is None and self.limits._number(UNDER_KEEL, None) is not None:
            raise InputError(f'{UNDER_KEEL} needs depths; add depth = "gebco.nc", or remove it')
        Canals.of(self.canals)
        self._check_names()

    @property
    def risks(self) -> list[PointRisk]:
        """Internal: the incidents and the hazards."""
        return [*self.incidents, *self.hazards]

    def _priced(self) -> list[str]:
        """Names that a network needs beside ``criteria``."""
        return []

    def steady_kn(self) -> float | None:
        """Internal: the one speed of every leg, where only a route's shape matters; else None."""
        return None

    def as_planned(self, track: Track) -> Track:
        """Internal: a track at the times that were foreseen, if this weather is a forecast."""
        return track

    def refinement_gain(self, network: Network, prices: Mapping[str, float]) -> float | None:
        """Internal: the share of the best route's cost that refining saves, unless that is off."""
        return None

    def network_criteria(self) -> list[Criterion]:
        """Internal: the criteria of a network, in the order of its columns."""
        listed = self.vessel.default_criteria if self.criteria is None else self.criteria
        own = {each.name: each for each in listed if isinstance(each, Criterion)}
        for zone in self.zones:
            if zone.charge:
                unit = self.vessel.criterion(zone.charge).unit
                own[zone.name] = Criterion(zone.name, unit=unit)
        own |= {risk.name: Criterion(risk.name, unit=risk.unit) for risk in self.risks}
        names = [
            *self.vessel.required_criteria,
            *(each if isinstance(each, str) else each.name for each in listed),
        ]
        names += [*self._priced(), *own]
        return [own.get(name) or self.vessel.criterion(name) for name in dict.fromkeys(names)]

    def costing(self, depart: float, ports: Sequence[Position], planning: bool = False) -> Costing:
        """Internal: what costs the legs of a voyage that leaves at ``depart``, in seconds.

        ``ports`` are its ends. When ``planning`` on a grid of depths that covers them and the via
        points, unsounded water is closed.
        """
        near = np.array([*ports, *map(parse_position, self.via)])
        waterways = Waterways.of(Canals.of(self.canals), self.vessel, near, self.depth)
        weather = Sampler.of(self.weather, depart)
        limits = self.limits.constraints(self.vessel, ICE_CONCENTRATION in weather.ice)
        ice = IceLimits.of(weather, self.vessel.ice_class, limits)
        if ice and ice.reaches_south_of(SouthernOcean.least):
            waterways = replace(waterways, south_of_deg=None)
        obstacles: list[Measured] = [
            StandOff(each.points, each.stand_off_nmi, each.name)
            for each in self.hazards
            if each.stand_off_nmi
        ]
        draught_m = self.vessel.draught_m
        clearance = self.limits._number(UNDER_KEEL, _UNDER_KEEL_SHARE * draught_m)
        if self.depth is not None and clearance is not None:
            # A voyage that the grid covers must not dodge a shoal by leaving the grid.
            strict = planning and self.depth.covers(near)
            dredged = channels().confined if waterways.terms else None
            obstacles.append(Shoals(self.depth, draught_m, clearance, strict, dredged))
        if offing := self.limits._number(COAST_DISTANCE, None):
            approach = self.limits._number(APPROACH, 2 * offing + 10) or 0.0
            fairways = channels().approaches(near, approach) if waterways.terms else None
            obstacles.append(Inshore(offing, near, approach, fairways))
        obstacles += waterways.obstacles(planning)
        return Costing(
            self.vessel,
            with_distances(weather, self.vessel.ice_class, limits),
            self.network_criteria(),
            limits,
            self.zones,
            obstacles,
            custom=bool(self.own_criteria() or self.limits.custom),
            waterways=waterways,
            risks=self.risks,
            limit_probability=self.limit_probability,
            turning_radius_nmi=self.limits.turning_radius_nmi(self.vessel),
        )

    def own_criteria(self) -> list[Criterion]:
        """Internal: the criteria that are given as objects, with the user's own functions."""
        return [each for each in self.criteria or () if isinstance(each, Criterion)]

    def _check_names(self) -> None:
        for each in self.own_criteria():
            if not callable(each.function):
                raise InputError(f"the criterion {each.name} needs a function of the state")
        if not all(isinstance(zone, Zone) for zone in self.zones):
            raise InputError("zones takes a list of Zone(file)")
        for key, kind in (("incidents", Incidents), ("hazards", Hazards)):
            if not all(isinstance(each, kind) for each in getattr(self, key)):
                raise InputError(f"{key} takes a list of {kind.__name__}(file)")
        # A user's own measure of ice, or of breaches, takes the place of the built-in one.
        fixed = [m for m in self.vessel.measures.values() if m not in (*ICE_MEASURES, BREACHES)]
        taken = {*CAUSES, *(m.name for m in fixed), *(m.key for m in fixed)}
        for group in (self.own_criteria(), self.limits.custom):
            names = [each.name for each in (*group, *self.zones, *self.risks)]
            for name in names:
                if name in taken or names.count(name) > 1:
                    raise InputError(f"the name {name!r} is in use already; choose another")
        self.network_criteria()
        self.limits.constraints(self.vessel)
        self.limits.turning_radius_nmi(self.vessel)
