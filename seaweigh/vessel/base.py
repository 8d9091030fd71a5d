"""What the network needs of any vessel, and the measures that criteria and limits are made from."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np

from seaweigh.arrays import Bools, Floats, Values
from seaweigh.criteria import DISTANCE, TIME, Aggregation, Constraint, Criterion, Function
from seaweigh.errors import InputError, checked_number, unknown_name
from seaweigh.files.state import given_state
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.vessel.ice import ice_numeral
from seaweigh.vessel.state import State
from seaweigh.weather.weather import ICE_EDGE

COURSE_CHANGE, BREACH_CHANCE = "course_change", "breach_chance"
# Ice that is further off than this, in nautical miles, counts as this far.
ICE_REACH_NMI = 60.0


@dataclass(frozen=True)
class Measure:
    """A quantity with a value at each point of a voyage, which gives criteria and a limit.

    Its name is a criterion: ``cost``, or else the value, integrated over the hours. With ``max_``,
    ``min_`` or ``mean_`` before it, the name is that aggregate of the value. A ``Vessel`` lists
    its measures in ``own_measures``.

    Parameters
    ----------
    name : str
        Its name as a criterion, and in ``state[name]``.
    unit : str
        The unit of its value, such as ``"kW"``; empty for a pure number.
    function : callable
        From a ``State`` to an array with a value for each point. To serve as a criterion, the
        values must not be negative.
    total : str, optional
        The unit of its integral over the hours, such as ``"kWh"``. By default ``unit`` times h.
    cost : callable, optional
        From a ``State`` to what is integrated in place of the value.
    negligible : float, default 0.0
        A difference between two routes' totals that does not matter, in the unit ``total``.
    benefit : bool, default False
        Whether higher is better. Its name is then its mean, and its limit is a floor.
    key : str, optional
        The name of its limit, as in ``[limits]`` and in breaches. By default it has no limit.
    usual : float or callable, optional
        The limit that ``true`` stands for, in ``unit``, or a function from the vessel to it.
    standard : bool, default False
        Whether the usual limit holds unless it is switched off.
    switch : bool, default False
        Whether the limit is only on or off, and takes no value but the usual one.

    Raises
    ------
    InputError
        If it is ``standard`` and lacks ``key`` or ``usual``.

    Examples
    --------
    >>> power = Measure("energy", "kW", lambda state: 0.5 * state.speed_kn**3, total="kWh")
    >>> power.criterion().unit, power.criterion("max").unit
    ('kWh', 'kW')
    """

    name: str
    unit: str
    function: Function
    _: KW_ONLY
    total: str = ""
    cost: Function | None = None
    negligible: float = 0.0
    benefit: bool = False
    key: str = ""
    usual: float | Callable[[Any], float] | None = None
    standard: bool = False
    switch: bool = False

    def __post_init__(self) -> None:
        if self.standard and (not self.key or self.usual is None):
            raise InputError(f"the measure {self.name} is a standard limit; give it key and usual")

    def values(self, state: State[Any]) -> Floats:
        """Work it out, once for a state however many criteria use it.

        Parameters
        ----------
        state : State
            The vessel and the weather at some points.

        Returns
        -------
        ndarray
            Its value at each.
        """
        return state[self.name]

    def criterion(self, prefix: Aggregation | None = None) -> Criterion:
        """Make the criterion of this measure's name.

        Parameters
        ----------
        prefix : {"max", "min", "mean"}, optional
            By default the criterion is its total over time, or for a benefit its mean.

        Returns
        -------
        Criterion
            Named with the prefix, as ``max_roll`` is.
        """
        if prefix is None and not self.benefit:
            unit = self.total or (f"{self.unit}·h" if self.unit else "h")
            function = self.cost or self.values
            return Criterion(self.name, function, unit=unit, negligible=self.negligible)
        return Criterion(
            f"{prefix}_{self.name}" if prefix else self.name,
            self.values,
            unit=self.unit,
            aggregation=prefix or "mean",
            maximise=self.benefit,
        )


def by_name(*measures: Measure) -> dict[str, Measure]:
    """A vessel's measures: those that all vessels have, and these."""
    return {measure.name: measure for measure in (*_COMMON, *measures)}


def _ice_numeral(state: State[Any]) -> Values:
    return ice_numeral(state.vessel.ice_class, state.ice_concentration, state.ice_thickness_m)


def _ice_deficit(state: State[Any]) -> Values:
    """0 in open water, and 1 where the numeral is 0."""
    return (1 - state["ice_numeral"] / ice_numeral(state.vessel.ice_class, 0.0, 0.0)).clip(0)


ICE_MEASURES = (
    Measure(
        "ice_concentration",
        "",
        lambda s: s.ice_concentration,
        key="ice_concentration",
        usual=ICE_EDGE,
    ),
    Measure("ice_thickness", "m", lambda s: s.ice_thickness_m, key="ice_thickness_m"),
    Measure("ice_numeral", "", _ice_numeral, benefit=True, key="ice_numeral", usual=0.0),
    Measure("ice_deficit", "", _ice_deficit),
    Measure(
        "ice_distance",
        "nmi",
        lambda s: np.minimum(s._sea.ice_distance_nmi, ICE_REACH_NMI),
        benefit=True,
        key="ice_distance_nmi",
    ),
    Measure("ice_proximity", "", lambda s: 1 - s["ice_distance"] / ICE_REACH_NMI),
)
# Its values depend on the limits, so the costing of a leg supplies them.
BREACHES = Measure(BREACH_CHANCE, "prob", lambda s: np.zeros(len(s)))

_COMMON = (
    Measure(TIME, "", lambda s: np.ones(len(s))),
    Measure(DISTANCE, "kn", lambda s: s.ground_speed_kn, total="nmi"),
    # The turns at waypoints are added by the network.
    Measure(COURSE_CHANGE, "deg/h", lambda s: np.zeros(len(s)), total="deg"),
    Measure("sea_time", "", lambda s: 1.0 - s.in_port),
    Measure("wave_height", "m", lambda s: s.wave_height_m, key="wave_height_m"),
    Measure("wind_speed", "kn", lambda s: s.wind_speed_ms / KNOT_MS, key="wind_speed_kn"),
    *ICE_MEASURES,
    BREACHES,
)


@dataclass(frozen=True)
class Drive:
    """A vessel's propulsion: the range of speeds that the network may ask of her.

    Her *load* at a point, which ``Vessel.load`` gives, is 1 when she can go no faster. A leg's
    load is the power mean of its points' loads, and must lie between ``least`` and 1.

    Parameters
    ----------
    top_kn : float
        Her best speed in still water, in knots.
    least : float, default 0.5
        The lowest load that she can hold under way. It is under 1, and above 0 unless ``fixed``.
    power : {1, 3}, default 3
        The exponent of the mean: 3 for an engine, whose power goes as the cube of its setting, or
        1 for the arithmetic mean.
    fixed : bool, default False
        Whether she always goes as fast as she can, so that speed is not a choice.
    too_fast : {"engine_max", "polar"}, default "engine_max"
        The cause under which a leg that asks more of her is removed, or reported as a breach.
        ``"polar"`` marks a vessel under sail.

    Raises
    ------
    InputError
        If a value is outside its range.

    Examples
    --------
    An engine that runs between 6 and 15 kn:

    >>> Drive(15, least=0.4)
    Drive(top_kn=15, least=0.4, power=3, fixed=False, too_fast='engine_max')
    """

    top_kn: float
    least: float = 0.5
    power: int = 3
    fixed: bool = False
    too_fast: str = "engine_max"

    def __post_init__(self) -> None:
        if self.too_fast not in ("engine_max", "polar"):
            raise InputError(f'too_fast is {self.too_fast!r}; give "engine_max" or "polar"')
        if self.power not in (1, 3):
            raise InputError(f"power is {self.power!r}; give 1 or 3")
        checked_number("top_kn", self.top_kn, above=not self.under_sail)
        # The lowest speed bounds the time slots that a leg may span, unless her speed is fixed.
        if checked_number("least", self.least, above=not self.fixed) >= 1:
            raise InputError(f"least is {self.least!r}; give a share of top_kn, under 1")

    @property
    def under_sail(self) -> bool:
        """Whether her speed depends on her heading, so that she needs a wide choice of them."""
        return self.too_fast == "polar"


class Vessel(ABC):
    """Base class of ``MotorShip``, ``SailingBoat`` and any kind of vessel of your own.

    A subclass sets ``name``, ``draught_m`` and ``drive``, on the class or the instance, and
    defines ``load``. Everything else has a default. The networks of a vessel of your own are not
    cached, since nothing tells when her code has changed.

    Attributes
    ----------
    name : str
        Her name in reports and route files.
    draught_m : float
        Her draught in metres, for the limit on depth.
    drive : Drive
        Her range of speeds.
    ice_class : str or None, default None
        Her class for the ice numeral, such as ``"PC6"`` or ``"IA"``.
    own_measures : sequence of Measure, default ()
        On the class: the measures that it adds to those inherited, or replaces by name.
    measures : mapping of str to Measure
        All her measures, gathered when the class is defined. Every vessel has ``time``,
        ``distance``, ``course_change``, ``sea_time``, ``wave_height``, ``wind_speed``,
        ``breach_chance`` and those of ice.
    required_criteria : tuple of str, default ("time", "distance")
        On the class: the criteria that each of her networks has. Keep ``time`` first, and
        ``distance`` among them. The command line and the heuristics trade the first two by default.
    default_criteria : tuple of str, default ()
        On the class: the further criteria of a scenario that names none.
    state_type : type, default State
        On the class: a subclass of ``State``, to hold what several of her measures share.

    Examples
    --------
    A battery ferry that loses half a knot to each metre of sea, and keeps her wash down:

    >>> import seaweigh as sw
    >>> class Ferry(sw.Vessel):
    ...     name, draught_m, drive = "Ferry", 3.0, sw.Drive(top_kn=16)
    ...     required_criteria = ("time", "energy", "distance")
    ...     own_measures = (
    ...         sw.Measure("setting", "kn", lambda s: s.speed_kn + 0.5 * s.wave_height_m),
    ...         sw.Measure("energy", "kW", lambda s: 0.5 * s["setting"] ** 3, total="kWh"),
    ...         sw.Measure("wash", "m", lambda s: s.speed_kn / 30, key="wash_m", usual=0.5,
    ...                    standard=True),
    ...     )
    ...
    ...     def load(self, state):
    ...         return state["setting"] / self.drive.top_kn

    Where an hour is worth 1,000 kWh, her best speed in a calm is 10 kn:

    >>> scenario = sw.Scenario(
    ...     start=(0, -30), end=(0, -29), depart="2025-01-06T00:00Z", vessel=Ferry(),
    ...     weather=sw.Weather(), prices={"time": 1000, "energy": 1},
    ... )
    >>> totals = scenario.best_route().totals
    >>> round(totals["distance"] / totals["time"])
    10
    """

    name: str
    draught_m: float
    drive: Drive
    ice_class: str | None = None

    own_measures: ClassVar[Sequence[Measure]] = ()
    measures: ClassVar[Mapping[str, Measure]] = by_name()
    required_criteria: ClassVar[tuple[str, ...]] = (TIME, DISTANCE)
    default_criteria: ClassVar[tuple[str, ...]] = ()
    state_type: ClassVar[type[State[Any]]] = State

    def __init_subclass__(cls, **keys: Any) -> None:
        super().__init_subclass__(**keys)
        if not isinstance(cls.measures, Mapping):
            # A refused class stays among the subclasses, whose measures ``Limits`` reads.
            cls.measures = {}
            raise InputError(f"{cls.__name__} sets measures; list its own in own_measures")
        cls.measures = by_name(*cls.measures.values(), *vars(cls).get("own_measures", ()))

    @abstractmethod
    def load(self, state: State[Any]) -> Values:
        """The share of her best that each point asks of her. Every subclass defines this.

        Parameters
        ----------
        state : State
            Her speed and heading, and the weather, at each point.

        Returns
        -------
        ndarray
            1 where she can go no faster, and more where she cannot make that speed. For a vessel
            that weather does not slow, it is ``state.speed_kn / self.drive.top_kn``.
        """

    def at_setting(self, knots: float) -> Vessel | None:
        """Hold the vessel at one setting, as a master may for a whole voyage.

        Parameters
        ----------
        knots : float
            The setting, as her speed in a calm.

        Returns
        -------
        Vessel or None
            The same vessel at that setting. By default None, for she cannot be held so.
        """
        return None

    def describe(self) -> dict[str, Any]:
        """Her particulars and where each came from, in plain values, for reports.

        Returns
        -------
        dict
            ``name``; ``particulars`` and their ``origins``, both by key; ``estimates``, the keys
            that are estimated; ``models``, a phrase for each by name; and ``warnings``. By default
            the particulars are her draught and her range of speeds.
        """
        particulars = {
            "draught_m": float(self.draught_m),
            "min_speed_kn": float(self.drive.least * self.drive.top_kn),
            "top_speed_kn": float(self.drive.top_kn),
        }
        return {
            "name": self.name,
            "particulars": particulars,
            "origins": dict.fromkeys(particulars, "given"),
            "estimates": [],
            "models": {},
            "warnings": self.notes(),
        }

    def caveats(self, state: State[Any]) -> dict[str, Bools]:
        """Find where her models are used outside their range, for an evaluation's warnings.

        Parameters
        ----------
        state : State
            The points of the track that is evaluated.

        Returns
        -------
        dict of str to ndarray of bool
            The points concerned, under a sentence with no full stop. By default there are none.
        """
        return {}

    def notes(self) -> list[str]:
        """Warnings that go with every result for this vessel.

        Returns
        -------
        list of str
            Whole sentences. By default there are none.
        """
        return []

    def default_prices(self) -> tuple[dict[str, float], str]:
        """The prices of a scenario that gives neither prices nor weights.

        Returns
        -------
        prices : dict of str to float
            The cost of a unit of each criterion. By default only time has a price.
        warning : str
            A sentence that tells the user what was assumed.
        """
        return {TIME: 1.0}, "No prices are given, so this is the fastest route."

    def __getstate__(self) -> dict[str, Any]:
        """Her tables are large, and another process can make its own."""
        return given_state(self)


def limit_on(measure: Measure, vessel: Vessel, setting: float | bool) -> Constraint:
    """The limit that a value in ``[limits]`` stands for."""
    if setting is True:
        assert measure.usual is not None
        setting = measure.usual(vessel) if callable(measure.usual) else measure.usual
    if measure.benefit:
        return Constraint(measure.key, measure.values, at_least=setting, unit=measure.unit)
    return Constraint(measure.key, measure.values, at_most=setting, unit=measure.unit)


def criterion_of(vessel: Vessel, name: str) -> Criterion:
    """The criterion that a name such as ``fuel`` or ``max_roll`` stands for."""
    prefix, _, rest = name.partition("_")
    if name in vessel.measures:
        return vessel.measures[name].criterion()
    if prefix in ("max", "min", "mean") and rest in vessel.measures:
        return vessel.measures[rest].criterion(prefix)  # type: ignore[arg-type]
    if name in (measure.key for measure in vessel.measures.values()):
        raise InputError(f"{name} belongs under [limits]; move it there")
    raise InputError(unknown_name("criterion", name, vessel.measures))
