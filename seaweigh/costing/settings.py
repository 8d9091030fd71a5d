"""What a scenario and a study have in common, and its checks."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from seaweigh.costing.limits import Limits, constraints_of, turning_radius_of
from seaweigh.costing.resolution import Lattice
from seaweigh.criteria import DISTANCE, Criterion
from seaweigh.errors import InputError, checked_number
from seaweigh.geo.depth import Depth
from seaweigh.geo.schemes import Schemes
from seaweigh.geo.zones import Zone
from seaweigh.sea.canals import Canals, CanalSetting
from seaweigh.sea.causes import CAUSES, UNDER_KEEL
from seaweigh.sea.hazards import Hazards, Incidents, PointRisk
from seaweigh.vessel.base import BREACHES, COURSE_CHANGE, ICE_MEASURES, Vessel, criterion_of
from seaweigh.weather.weather import Weather

Place = Sequence[float] | str


@dataclass(frozen=True, kw_only=True, eq=False)
class Settings:
    """All that a voyage is given but its vessel, ends, times and prices; see ``Scenario``."""

    weather: Weather = field(default_factory=Weather)
    via: Sequence[Place] = ()
    criteria: Sequence[str | Criterion] | None = None
    limits: Limits = field(default_factory=Limits)
    depth: Depth | None = None
    schemes: Schemes | None = None
    zones: Sequence[Zone] = ()
    incidents: Sequence[Incidents] = ()
    hazards: Sequence[Hazards] = ()
    limit_probability: float = 0.0
    heave_to_h: float = 0.0
    past_forecast: Literal["relax", "hold", "refuse"] = "relax"
    lattice: Lattice = field(default_factory=Lattice)
    canals: CanalSetting = True

    def __post_init__(self) -> None:
        for key, kind, remedy in (
            ("weather", Weather, "read_weather(files), or Weather() for a calm"),
            ("limits", Limits, "Limits(wave_height_m=7)"),
            ("lattice", Lattice, "Lattice(stages=20)"),
            ("depth", Depth | None, "read_depth(file)"),
            ("schemes", Schemes | None, "Schemes(file)"),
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
        if self.past_forecast not in ("relax", "hold", "refuse"):
            raise InputError(
                f'past_forecast is {self.past_forecast!r}; give "relax", "hold" or "refuse"'
            )
        if self.depth is None and self.limits._number(UNDER_KEEL, None) is not None:
            raise InputError(f'{UNDER_KEEL} needs depths; add depth = "gebco.nc", or remove it')
        Canals.of(self.canals)
        for each in own_criteria(self):
            if not callable(each.function):
                raise InputError(f"the criterion {each.name} needs a function of the state")
        for key, kind in (("zones", Zone), ("incidents", Incidents), ("hazards", Hazards)):
            if not all(isinstance(each, kind) for each in getattr(self, key)):
                raise InputError(f"{key} takes a list of {kind.__name__}(file)")


def arguments_of(settings: Settings, **changes: object) -> dict[str, Any]:
    """Its fields by name, without those that a scenario or a study adds."""
    return {each.name: getattr(settings, each.name) for each in fields(Settings)} | changes


def point_risks(settings: Settings) -> list[PointRisk]:
    """The incidents and the hazards."""
    return [*settings.incidents, *settings.hazards]


def own_criteria(settings: Settings) -> list[Criterion]:
    """The criteria that are given as objects, with the user's own functions."""
    return [each for each in settings.criteria or () if isinstance(each, Criterion)]


def listed_criteria(
    settings: Settings, vessel: Vessel, more: Iterable[str] = ()
) -> list[str | Criterion]:
    """Those that are given, or else the vessel's usual ones; and some ``more``."""
    return [*(vessel.default_criteria if settings.criteria is None else settings.criteria), *more]


def network_criteria(
    settings: Settings, vessel: Vessel, more: Iterable[str] = ()
) -> list[Criterion]:
    """The criteria of a network, in the order of its columns."""
    own = {each.name: each for each in own_criteria(settings)}
    for zone in settings.zones:
        if zone.charge:
            own[zone.name] = Criterion(zone.name, unit=criterion_of(vessel, zone.charge).unit)
    own |= {risk.name: Criterion(risk.name, unit=risk.unit) for risk in point_risks(settings)}
    listed = listed_criteria(settings, vessel, more)
    names = [*vessel.required_criteria, *(getattr(each, "name", each) for each in listed), *own]
    return [own.get(name) or criterion_of(vessel, name) for name in dict.fromkeys(map(str, names))]


def check_for_vessel(settings: Settings, vessel: object, more: Iterable[str] = ()) -> None:
    """Refuse criteria, limits and names that do not suit a vessel."""
    if not isinstance(vessel, Vessel):
        raise InputError(f"vessel is a {type(vessel).__name__}; give MotorShip.preset('s175')")
    # A user's own measure of ice, or of breaches, takes the place of the built-in one.
    fixed = [m for m in vessel.measures.values() if m not in (*ICE_MEASURES, BREACHES)]
    taken = {*CAUSES, *(m.name for m in fixed), *(m.key for m in fixed)}
    for group in (own_criteria(settings), settings.limits.custom):
        names = [each.name for each in (*group, *settings.zones, *point_risks(settings))]
        for name in names:
            if name in taken or names.count(name) > 1:
                raise InputError(f"the name {name!r} is in use already; choose another")
    network_criteria(settings, vessel, more)
    constraints_of(settings.limits, vessel)
    turning_radius_of(settings.limits, vessel)


def by_the_mile(settings: Settings) -> set[str]:
    """The criteria that depend on a route's shape, and not on her speed."""
    always = (zone for zone in settings.zones if (zone.opens, zone.closes) == (-math.inf, math.inf))
    zones = (zone.name for zone in always if zone.charge == DISTANCE)
    return {DISTANCE, COURSE_CHANGE, *zones, *(risk.name for risk in point_risks(settings))}
