"""Hard limits: which are on, and at what value.

Most are bounds on a vessel's measures, and become constraints. Those on depth and on the distance
off the coast become ``obstacles``.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from seaweigh.criteria import Constraint, Criterion
from seaweigh.errors import InputError, checked_number, unknown_name
from seaweigh.geo.geodesy import NMI_M
from seaweigh.sea.causes import (
    COAST_DISTANCE,
    CONCENTRATION,
    DEEP_WATER,
    ICE_DISTANCE,
    NUMERAL,
    OFFING,
    SEASONAL_ICE,
    THICKNESS,
    TRAFFIC,
    TURNING_RADIUS,
    UNDER_KEEL,
)
from seaweigh.vessel.base import ICE_REACH_NMI, Measure, Vessel, limit_on
from seaweigh.vessel.motor_ship import MotorShip
from seaweigh.vessel.sailing_boat import SailingBoat

APPROACH = "approach_nmi"
# The limits on a route's shape, which are no measure of the vessel.
_SWITCHES = (DEEP_WATER, TRAFFIC, SEASONAL_ICE)
_OF_SHAPE = (UNDER_KEEL, COAST_DISTANCE, APPROACH, TURNING_RADIUS, OFFING, *_SWITCHES)
_OFFING_NMI, WIDEST_OFFING_NMI = 5.0, 20.0
# From this length a ship needs a load line, and is taken to be seagoing.
_SEAGOING_M = 24.0
# IMO's MSC.137(76) allows a tactical diameter of five lengths.
_RADIUS_IN_LENGTHS = 2.5


def _measures_by_key() -> dict[str, Measure]:
    """The measures that have a limit, of every kind of vessel that is defined, a user's too."""
    kinds: list[type[Vessel]] = [MotorShip, SailingBoat, *Vessel.__subclasses__()]
    found: dict[str, Measure] = {}
    while kinds:
        kind = kinds.pop(0)
        kinds += kind.__subclasses__()
        for measure in kind.measures.values():
            if measure.key:
                found.setdefault(measure.key, measure)
    return found


def limit_keys() -> list[str]:
    """Every key that ``Limits`` takes a setting for."""
    return [*_measures_by_key(), *_OF_SHAPE]


class Limits:
    """Hard limits on a voyage: the keys of ``[limits]``, and constraints of your own.

    A limit removes arcs from the network, and is never relaxed. The standard limits hold unless
    they are lifted, one by one or all with ``defaults=False``.

    Parameters
    ----------
    defaults : bool, default True
        Whether the vessel's standard limits hold. A motor ship's are ``stability``, ``slamming``,
        ``green_water``, ``bow_acceleration_g``, ``roll_deg``, ``surf_riding`` and ``high_waves``.
        In weather with ice, so is ``ice_numeral`` if she has an ice class, and else
        ``ice_concentration``.
    custom : iterable of Constraint, default ()
        Constraints of your own, such as ``rule_34_knot(storm)``.
    **settings : float, bool or None
        A number sets a limit, in the unit that ends its key; a probability is a fraction. ``True``
        sets it at its usual value, ``False`` lifts it, and None is as if it were not given. Beside
        the standard keys are ``wave_height_m``, ``wind_speed_kn``, ``under_keel_m``,
        ``coast_distance_nmi``, ``approach_nmi``, ``turning_radius_nmi``, ``ice_thickness_m`` and
        ``ice_distance_nmi``. ``offing_nmi``, ``deep_water``, ``traffic_separation`` and
        ``seasonal_ice`` are on unless they are lifted by name. docs/limits.md lists all of a motor
        ship's, with their usual values and sources, and docs/sailing.md a sailing boat's. A vessel
        of your own adds the ``key`` of each of her measures.

    Attributes
    ----------
    defaults : bool
        As given.
    custom : tuple of Constraint
        As given.
    settings : dict of str to float or bool
        The settings that are not None.

    Raises
    ------
    InputError
        If a key is unknown, a value is of the wrong kind or out of range, or ``True`` is given for
        a limit with no usual value. A limit that does not suit the vessel is refused by
        ``Scenario``.

    Examples
    --------
    >>> Limits(wave_height_m=7, roll_deg=False, parametric_roll=True)
    Limits(wave_height_m=7.0, roll_deg=False, parametric_roll=True)
    """

    def __init__(
        self,
        *,
        defaults: bool = True,
        custom: Iterable[Constraint] = (),
        **settings: float | bool | None,
    ) -> None:
        self.defaults, self.custom = defaults, tuple(custom)
        if not isinstance(defaults, bool):
            raise InputError(f"defaults is {defaults!r}; give true or false")
        if not all(isinstance(each, Constraint) for each in self.custom):
            raise InputError("custom takes a list of Constraint(name, function, at_most=...)")
        self.settings = {k: _checked(k, v) for k, v in settings.items() if v is not None}

    def __repr__(self) -> str:
        shown = [f"{key}={value}" for key, value in self.settings.items()]
        if not self.defaults:
            shown.append("defaults=False")
        shown += [each.name for each in self.custom]
        return f"Limits({', '.join(shown)})"

    def _number(self, key: str, usual: float | None) -> float | None:
        """A limit's value: ``usual`` unless a number is set, and None if it is lifted."""
        setting = self.settings.get(key, True)
        if setting is True:
            return usual
        if setting is False:
            return None
        return setting


def _checked(key: str, setting: object) -> float | bool:
    if key not in limit_keys():
        raise InputError(f"{key} is an {unknown_name('key', key, [*limit_keys(), 'defaults'])}")
    measure = _measures_by_key().get(key)
    if isinstance(setting, bool | np.bool_):
        if (
            setting
            and key not in (UNDER_KEEL, TURNING_RADIUS, OFFING, *_SWITCHES)
            and (measure is None or measure.usual is None)
        ):
            raise InputError(f"{key} has no usual value; give a number")
        return bool(setting)
    if key in _SWITCHES or (measure and measure.switch):
        raise InputError(f"{key} is {setting!r}; give true or false")
    if key == NUMERAL:
        return checked_number(key, setting, -np.inf)
    number = checked_number(
        key, setting, above=key not in (UNDER_KEEL, APPROACH, CONCENTRATION, OFFING)
    )
    if key == OFFING and number > WIDEST_OFFING_NMI:
        raise InputError(
            f"{key} is {setting!r}; give up to {WIDEST_OFFING_NMI:g}, or set {COAST_DISTANCE}"
        )
    if key == ICE_DISTANCE and number >= ICE_REACH_NMI:
        raise InputError(
            f"{key} is {setting!r}; give under {ICE_REACH_NMI:g}, as far as is measured"
        )
    if measure and measure.unit in ("", "prob", "prob/h") and number > 1:
        raise InputError(f"{key} is {setting!r}; give a fraction from 0 to 1, not a percentage")
    return number


def constraints_of(limits: Limits, vessel: Vessel, ice: bool = False) -> list[Constraint]:
    """The limits that are tested at samples, in weather with ``ice`` or without."""
    own = {measure.key: measure for measure in vessel.measures.values() if measure.key}
    for key, setting in limits.settings.items():
        if key not in (*own, *_OF_SHAPE) and setting is not False:
            raise InputError(f"the limit {key} does not apply to this kind of vessel; remove it")
    chosen = {
        key: limits.settings.get(key, limits.defaults and measure.standard)
        for key, measure in own.items()
    }
    asked = any(chosen[key] is not False for key in (CONCENTRATION, THICKNESS, NUMERAL))
    if ice and limits.defaults and not asked:
        usual = NUMERAL if vessel.ice_class else CONCENTRATION
        chosen[usual] = limits.settings.get(usual, True)
    chosen |= {each.name: False for each in limits.custom if each.name in chosen}
    built_in = [limit_on(own[key], vessel, s) for key, s in chosen.items() if s is not False]
    return [*built_in, *limits.custom]


def upper_limit(key: str, vessel: Vessel, cap: float, own: Iterable[Criterion] = ()) -> Constraint:
    """The constraint for a cap on a key of ``Limits``, or on a maximum such as ``max_power``."""
    for measure in vessel.measures.values():
        if measure.key == key and not measure.benefit:
            return limit_on(measure, vessel, cap)
    known = [each.criterion("max") for each in vessel.measures.values()]
    for criterion in (*own, *known):
        if criterion.name == key and criterion.aggregation == "max" and criterion.function:
            return Constraint(key, criterion.function, at_most=cap, unit=criterion.unit)
    raise InputError(f"the weights' limit {key} does not apply to this voyage; remove it from them")


def capped(
    limits: Limits, vessel: Vessel, caps: Mapping[str, float], own: Sequence[Criterion] = ()
) -> Limits:
    """With some more upper limits, wherever those are the stricter."""
    bounds = {each.name: each.bound for each in constraints_of(limits, vessel)}
    settings: dict[str, Any] = dict(limits.settings)
    custom = {each.name: each for each in limits.custom}
    for key, cap in caps.items():
        limit = upper_limit(key, vessel, cap, own)
        if cap < bounds.get(key, math.inf):
            if key in limit_keys():
                settings[key] = cap
            else:
                custom[key] = limit
    return Limits(defaults=limits.defaults, custom=custom.values(), **settings) if caps else limits


def turning_radius_of(limits: Limits, vessel: Vessel) -> float | None:
    """The tightest turn that is allowed, if there is one."""
    if limits.settings.get(TURNING_RADIUS) is not True:
        return limits._number(TURNING_RADIUS, None)
    if not isinstance(vessel, MotorShip):
        raise InputError(f"{TURNING_RADIUS} has no usual value for this vessel; give a number")
    return _RADIUS_IN_LENGTHS * vessel.particulars.length_m / NMI_M


def offing_of(limits: Limits, vessel: Vessel) -> float:
    """The distance off land that she keeps where she can; 0 for none."""
    wanted = limits.settings.get(OFFING, _is_seagoing(vessel))
    return _OFFING_NMI if wanted is True else float(wanted)


def is_on(limits: Limits, key: str, vessel: Vessel) -> bool:
    """Whether she keeps to deep water, to the traffic schemes, or out of waters that freeze."""
    usual = {DEEP_WATER: _is_seagoing(vessel), TRAFFIC: True, SEASONAL_ICE: not vessel.ice_class}
    return bool(limits.settings.get(key, usual[key]))


def _is_seagoing(vessel: Vessel) -> bool:
    return isinstance(vessel, MotorShip) and vessel.particulars.length_m >= _SEAGOING_M
