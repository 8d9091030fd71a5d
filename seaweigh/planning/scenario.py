"""``Scenario``: one voyage to plan, and the way in to building, routing and evaluating it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from typing import Literal

import numpy as np

from seaweigh.costing.evaluation import Evaluation, evaluate, mismatches
from seaweigh.costing.limits import capped
from seaweigh.costing.settings import (
    Place,
    Settings,
    arguments_of,
    by_the_mile,
    check_for_vessel,
    listed_criteria,
    own_criteria,
)
from seaweigh.costing.voyage import Voyage, Windows
from seaweigh.errors import InputError, located
from seaweigh.geo.channels import channels
from seaweigh.geo.geodesy import along_nmi, distance_nmi
from seaweigh.geo.ports import draught_alerts, port_notes
from seaweigh.geo.positions import parse_position
from seaweigh.geo.times import parse_time, to_seconds
from seaweigh.lattice.build import build_network
from seaweigh.lattice.expansion import Progress
from seaweigh.models.best import best_route
from seaweigh.models.constrained.route import constrained_route
from seaweigh.models.pricing import default_scales
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.planning.lattice_error import refinable
from seaweigh.planning.passage import at_settings, best_speeds
from seaweigh.planning.refinement import refine
from seaweigh.tracks.track import Track
from seaweigh.vessel.base import Vessel
from seaweigh.weighting.weights import DOUBTED, Weights, doubts

TIMES = ("depart", "depart_by", "arrive_after", "arrive_by")
_AT_VIA_NMI = 1.0
_ANY_SPEED = "Nothing that is priced depends on her speed, so she keeps near her service speed."


@dataclass(frozen=True, kw_only=True)
class Scenario(Settings):
    """One voyage to plan: its ends and times, the vessel, the weather, limits and prices.

    ``load_scenario`` returns one, and ``dataclasses.replace`` can vary it. Every parameter is
    given by keyword, and is an attribute. A time without a zone is UTC.

    Parameters
    ----------
    start, end : (float, float) or str
        (latitude, longitude) in degrees, text such as "47°00'N 52°00'W", or a port's name or
        code. A point just inland, or in water too shallow, is moved with a warning.
    depart : datetime or str
        The earliest departure. The criterion ``time`` runs from it, even if the vessel waits.
    depart_by : datetime or str, optional
        She may wait in port until then. By default she leaves at ``depart``.
    arrive_after, arrive_by : datetime or str, optional
        The arrival window, which is open at an end that is not given.
    prices : mapping of str to float, optional
        The cost of one unit of each criterion. With neither prices nor weights the vessel's own
        are used: a motor ship's make her service speed best in a calm.
    weights : mapping of str to float, optional
        Each criterion's share, in place of ``prices``. Shares are spread over ``scales``.
    scales : mapping of str to float, optional
        The amount of each criterion, in its unit, that a whole share stands for. By default it
        is the network's own: the criterion's range from ideal to nadir.
    covariates : mapping of str to float or str, optional
        This voyage's conditions, for ``with_weights`` to apply the effects that weights have.
    name : str, default ""
        Prefixes error messages.
    notes : sequence of str, default ()
        Warnings to give with every result, such as of a retired setting in the scenario's file.
    vessel : Vessel
        A ``MotorShip``, a ``SailingBoat`` or a vessel of your own.
    weather : Weather, default a calm
        Wind, waves and currents, as from ``read_weather``.
    via : sequence of (float, float) or str, default ()
        Points to pass, in order, each in any form that ``start`` takes.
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
    schemes : Schemes, optional
        Traffic separation schemes, to keep beside those that are built in.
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
    past_forecast : {"relax", "hold", "refuse"}, default "relax"
        Past its last time the weather fades to a climatology or to its own mean; with no
        climatology, a voyage that is mostly past it is refused. Or its last field is held, however
        long; or any voyage that outlasts it is refused.
    lattice : Lattice, default Lattice()
        How finely the voyage is resolved.
    canals : mapping or bool, optional
        Canals and straits by key: ``{"suez": False}`` shuts one, and ``{"suez": {"toll_usd":
        400_000, "wait_h": 12}}`` sets its terms. False shuts every canal. By default all that
        she fits are open; see docs/waterways.md.

    Raises
    ------
    InputError
        If both prices and weights are given, a time is unreadable or out of order, a setting is
        of the wrong kind, a criterion is unknown, a name is used twice, a limit does not suit the
        vessel, or ``under_keel_m`` is set without ``depth``.

    Examples
    --------
    >>> import seaweigh as sw
    >>> scenario = sw.Scenario(
    ...     start=(45, -30),
    ...     end=(45, -25),
    ...     depart="2023-03-12T06:00Z",
    ...     vessel=sw.MotorShip.preset("s175"),
    ...     prices={"time": 2.2, "fuel": 1},
    ...     lattice=sw.Lattice(stages=3, lanes=3),
    ... )
    >>> network = scenario.build_network()
    >>> round(scenario.best_route(network).totals["distance"])
    213
    """

    vessel: Vessel
    start: Place
    end: Place
    depart: datetime | str
    depart_by: datetime | str | None = None
    arrive_after: datetime | str | None = None
    arrive_by: datetime | str | None = None
    prices: Mapping[str, float] | None = None
    weights: Mapping[str, float] | None = None
    scales: Mapping[str, float] | None = None
    covariates: Mapping[str, float | str] = field(default_factory=dict)
    name: str = ""
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.prices is not None and self.weights is not None:
            raise InputError("give prices or weights, and not both")
        super().__post_init__()
        check_for_vessel(self, self.vessel, self.prices or self.weights or ())
        windows_of(self)

    def build_network(self, progress: Progress | None = None) -> Network:
        """Build the voyage's time-expanded network, whose nodes are waypoints at time slots.

        Parameters
        ----------
        progress : callable, optional
            Called as ``progress(done, total)`` after each stage.

        Returns
        -------
        Network
            The arcs that keep every limit and lie on some route. ``removed`` counts the others by
            cause, and ``warnings`` says what was moved or assumed.

        Raises
        ------
        InputError
            If a position is unreadable or far inland, the weather does not cover the voyage or
            lacks a field that a limit needs, the lattice would pass ``max_arcs``, or the voyage
            outlasts the forecast by more than ``past_forecast`` allows.
        NoRouteError
            If land, the limits or the time windows leave no route.
        """
        with located(self.name):
            network = refinable(build_network(bound(self), progress))
        places = [self.start, *self.via, self.end]
        network.warnings.extend([*self.notes, *port_notes(places)])
        # A port on a river has that river's greatest draught instead.
        for port, alert in draught_alerts([self.start, self.end], self.vessel.draught_m):
            if not channels().beside(np.array([(port.lat, port.lon)]))[0]:
                network.warnings.append(alert)
        given = [key for key in TIMES if getattr(self, key) is not None]
        if zoneless := [key for key in given if parse_time(getattr(self, key)).tzinfo is None]:
            network.warnings.append(f"With no time zone, {' and '.join(zoneless)} is taken as UTC.")
        return network

    def best_route(
        self,
        network: Network | None = None,
        solver: Literal["search", "highs"] = "search",
        *,
        at_most: Mapping[str, float] | None = None,
        at_least: Mapping[str, float] | None = None,
    ) -> Route:
        """Find the cheapest route at this scenario's prices or weights.

        Parameters
        ----------
        network : Network, optional
            This scenario's network, which is then solved exactly and no more. By default it is
            built, with any criteria that the bounds name, and its best route is refined in ever
            finer corridors, unless the lattice has ``refine=False``.
        solver : {"search", "highs"}, default "search"
            A graph search, or the HiGHS solver, which finds the same cost more slowly.
        at_most, at_least : mapping of str to float, optional
            Bounds on the route's totals, in each criterion's unit, as in ``constrained_route``.

        Returns
        -------
        Route
            The best on the network, or a cheaper one whose ``refinement`` says what was gained. A
            refined route is mended to keep its limits on a dense log. A warning says where any
            route does not, and if the vessel's default prices were used.

        Raises
        ------
        InputError
            If a price, a weight, a bound or the solver cannot be used; or as ``build_network``.
        NoRouteError
            If no route keeps the limits and the bounds.
        SolverError
            If HiGHS gives no answer that can be trusted.

        Examples
        --------
        >>> import seaweigh as sw
        >>> scenario = sw.Scenario(
        ...     start=(45, -30),
        ...     end=(45, -25),
        ...     depart="2023-03-12T06:00Z",
        ...     vessel=sw.MotorShip.preset("s175"),
        ...     prices={"time": 2.2, "fuel": 1},
        ...     lattice=sw.Lattice(stages=3, lanes=3),
        ... )
        >>> scenario.best_route().totals["time"] > 11
        True
        >>> scenario.best_route(at_most={"time": 11}).totals["time"] <= 11
        True
        """
        bounded = [*(at_most or ()), *(at_least or ())]
        if network is None:
            network = with_criteria(self, bounded).build_network()
            return plan(self, network, solver, at_most=at_most, at_least=at_least)
        if self.weights is not None and not self.scales:
            prices, weights = None, self.weights
        else:
            prices, weights = self.resolve_prices(network), None
        if bounded:
            route = constrained_route(
                network, prices, weights=weights, at_most=at_most, at_least=at_least, solver=solver
            )
        else:
            route = best_route(network, prices, weights=weights, solver=solver)
        if self.prices is None and self.weights is None:
            return replace(route, notes=[*route.notes, self.vessel.default_prices()[1]])
        priced = {name for name, price in route.prices.items() if price}
        if priced <= by_the_mile(self) and not (bounded or self.vessel.drive.fixed):
            return replace(route, notes=[*route.notes, _ANY_SPEED])
        return route

    def resolve_prices(self, network: Network | None = None) -> dict[str, float]:
        """The prices that this scenario routes by, however its preferences are given.

        Parameters
        ----------
        network : Network, optional
            Gives the scales of weights that have none. It is built if it is needed and absent.

        Returns
        -------
        dict of str to float
            The cost per raw unit of each criterion: ``prices``, or ``weights`` over their scales,
            or else the vessel's default prices.

        Raises
        ------
        InputError
            If the weights or scales cannot be used; or as ``build_network``.
        NoRouteError
            If a network has to be built, and has no route.
        """
        if self.prices is not None:
            return dict(self.prices)
        if self.weights is None:
            return self.vessel.default_prices()[0]
        scales = dict(self.scales or {})
        if set(self.weights) - set(scales):
            scales = default_scales(network or self.build_network(), list(self.weights)) | scales
        return Weights(self.weights, scales).prices

    def evaluate(self, track: Track) -> Evaluation:
        """Cost a track at its own times, with this vessel, weather and limits.

        Parameters
        ----------
        track : Track
            Any track. Until she first gets under way, the vessel counts as in port.

        Returns
        -------
        Evaluation
            Its totals, legs and breaches. A warning says so if its ends or its departure are not
            this voyage's.

        Raises
        ------
        InputError
            If the weather does not cover the track or lacks a field that a limit needs, or the
            track outlasts the forecast by more than ``past_forecast`` allows.

        Examples
        --------
        >>> import seaweigh as sw
        >>> scenario = sw.Scenario(
        ...     start=(45, -30),
        ...     end=(45, -25),
        ...     depart="2023-03-12T06:00Z",
        ...     vessel=sw.MotorShip.preset("s175"),
        ...     prices={"time": 2.2, "fuel": 1},
        ...     lattice=sw.Lattice(stages=3, lanes=3),
        ... )
        >>> track = sw.Track(["2023-03-12T06:00Z", "2023-03-12T12:00Z"], [45, 45], [-30, -25])
        >>> evaluation = scenario.evaluate(track)
        >>> evaluation.totals["time"], [breach.cause for breach in evaluation.breaches]
        (6.0, ['engine_max'])
        """
        voyage = bound(self)
        evaluation = evaluate(track, voyage)
        ends = np.array([voyage.start, voyage.end])
        evaluation.warnings.extend([*self.notes, *mismatches(track, ends, voyage.windows)])
        return evaluation

    def sail(self, track: Track, engine_kn: float | Sequence[float] | None = None) -> Evaluation:
        """Sail a track's way from this voyage's departure, in the times that the weather allows.

        Parameters
        ----------
        track : Track
            Its own times and stops do not count. Canals have their speeds and waits.
        engine_kn : float or sequence of float, optional
            The setting, as her speed in a calm: one, or one for each leg. By default she takes
            the speeds that cost least at this scenario's prices, within its arrival window. Those
            keep the limits, unless no speeds on this way can.

        Returns
        -------
        Evaluation
            Whose ``track`` has the new times.

        Raises
        ------
        InputError
            If a setting is outside her range, or as ``evaluate``.
        NoRouteError
            If no speeds keep the arrival window.

        Examples
        --------
        >>> import seaweigh as sw
        >>> ship = sw.MotorShip.preset("s175")
        >>> scenario = sw.Scenario(start=(0, -28), end=(0, -22), depart="2025-01-06", vessel=ship)
        >>> way = sw.Track(["2025-01-01", "2025-01-02"], [0, 0], [-28, -22])
        >>> round(scenario.sail(way, engine_kn=15).totals["time"])
        24
        """
        with located(track.name):
            if engine_kn is None:
                timed = best_speeds(track, bound(self), self.resolve_prices())
            else:
                timed = at_settings(track, bound(self), engine_kn)
        timed.warnings.extend(track.warnings)
        return self.evaluate(timed)

    def resumed(self, track: Track) -> Scenario:
        """The rest of this voyage, from where a track ends, such as at the noon position.

        Parameters
        ----------
        track : Track
            As sailed so far. Its last fix is the new start and departure.

        Returns
        -------
        Scenario
            Without the via points that she has passed: those further than she is from the next.

        Raises
        ------
        InputError
            If ``arrive_by`` is before the last fix.
        """
        here, now, left = track.points[-1], track.times[-1], list(self.via)
        places = np.array([parse_position(each) for each in (*left, self.end)])
        legs, ahead = np.diff(along_nmi(places)), distance_nmi(here, places[1:])
        passed = int(np.argmin([*(ahead <= legs + _AT_VIA_NMI), False]))
        opens = self.arrive_after if windows_of(self).arrival[0] > track.seconds[-1] else None
        return replace(
            self,
            start=here.tolist(),
            depart=now,
            depart_by=None,
            via=left[passed:],
            arrive_after=opens,
        )

    def with_weights(self, weights: Weights) -> Scenario:
        """The same voyage, under other weights than its own.

        Parameters
        ----------
        weights : Weights
            If they have scales, they become the copy's ``prices``. If not, their shares become its
            ``weights``, and this scenario's ``scales`` are kept. Any effects that they have are
            applied at this scenario's ``covariates``, and any limits are kept beside its own.

        Returns
        -------
        Scenario
            A copy. If the weights' own method found them unsound, its results say so first.

        Raises
        ------
        InputError
            If a weight is on a criterion that this voyage cannot have, or the weights have effects
            but none of one of the covariates.
        """
        notes = [*(each for each in self.notes if not each.startswith(DOUBTED)), *doubts(weights)]
        limits = capped(self.limits, self.vessel, weights.limits, own_criteria(self))
        weights, copy = (
            at_covariates(self, weights),
            partial(replace, self, notes=notes, limits=limits),
        )
        if weights.scales:
            return copy(prices=weights.prices, weights=None, scales=None)
        return copy(prices=None, weights=weights.shares)


@dataclass(frozen=True, kw_only=True)
class StudyScenario(Scenario):
    """The voyage behind one of a study's tracks. Its further fields are a ``Voyage``'s."""

    steady_kn: float | None = None
    foreseen: bool = False
    planned: tuple[Track, Track] | None = field(default=None, repr=False)


def bound(scenario: Scenario) -> Voyage:
    """A scenario's voyage, which measures whatever is priced."""
    criteria = listed_criteria(scenario, scenario.vessel, scenario.prices or scenario.weights or ())
    arguments = arguments_of(scenario, criteria=criteria)
    if isinstance(scenario, StudyScenario):
        arguments |= {key: getattr(scenario, key) for key in ("steady_kn", "foreseen", "planned")}
    start, end = parse_position(scenario.start), parse_position(scenario.end)
    return Voyage(
        **arguments, vessel=scenario.vessel, start=start, end=end, windows=windows_of(scenario)
    )


def plan(
    scenario: Scenario,
    network: Network,
    solver: Literal["search", "highs"] = "search",
    *,
    at_most: Mapping[str, float] | None = None,
    at_least: Mapping[str, float] | None = None,
) -> Route:
    """The best route on a scenario's network, refined unless that is off."""
    route = scenario.best_route(network, solver, at_most=at_most, at_least=at_least)
    return refine(route, network, at_most or {}, at_least or {})


def with_criteria(scenario: Scenario, names: Sequence[str]) -> Scenario:
    """The same voyage, with these criteria in its network too."""
    if not names:
        return scenario
    return replace(scenario, criteria=listed_criteria(scenario, scenario.vessel, names))


def at_covariates(scenario: Scenario, weights: Weights) -> Weights:
    """Weights at a voyage's covariates, with only the notes on those."""
    given, weights = scenario.covariates, replace(weights, notes=())
    if given and not weights.effects:
        note = f"The weights have no effects, so the covariates are not used: {', '.join(given)}."
        return replace(weights, notes=(note,))
    weights = weights.given(given)
    unsaid = [
        f"The weights depend on {name}, which [covariates] does not give, so its mean is taken."
        for name in weights.effects
    ]
    return replace(weights, notes=(*weights.notes, *unsaid))


def windows_of(scenario: Scenario) -> Windows:
    """The departure and arrival windows, checked, in whole seconds since 1970."""

    def seconds(key: str, default: float) -> float:
        time = getattr(scenario, key)
        return default if time is None else float(round(to_seconds(parse_time(time))))

    depart = seconds("depart", 0)
    depart_by = seconds("depart_by", depart)
    opens, closes = seconds("arrive_after", -math.inf), seconds("arrive_by", math.inf)
    for wrong, key, other in (
        (depart_by < depart, "depart_by", "depart"),
        (closes <= depart, "arrive_by", "depart"),
        (closes < opens, "arrive_by", "arrive_after"),
    ):
        if wrong:
            raise InputError(f"{key} is too early; put it after {other}")
    return Windows(depart, depart_by, (opens, closes))
