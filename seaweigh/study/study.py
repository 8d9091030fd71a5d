"""Experts' voyages to learn weights from."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from propcache import cached_property

from seaweigh.costing.settings import (
    Settings,
    arguments_of,
    by_the_mile,
    check_for_vessel,
    network_criteria,
)
from seaweigh.costing.voyage import Voyage
from seaweigh.errors import InputError, NoRouteError, SetAsideError, checked_choice, located
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.positions import parse_position
from seaweigh.geo.times import HOUR, parse_time, short_time, to_datetime, to_seconds
from seaweigh.inverse.covariates import Coding, Covariates, table_of
from seaweigh.inverse.prior import Prior, check_prior
from seaweigh.lattice.expansion import Progress
from seaweigh.network.network import Network
from seaweigh.planning.scenario import Scenario, StudyScenario, bound
from seaweigh.study.calibration.estimator import check_settings
from seaweigh.study.canal_terms import as_sailed
from seaweigh.study.choices import Choices
from seaweigh.study.fleet import Built, build_networks
from seaweigh.study.forecasts import as_foreseen
from seaweigh.study.irregular import irregularity
from seaweigh.study.loosening import about_loosened, loosened, thawed
from seaweigh.study.ships import FROM_AIS, Ships, key_for, mmsi_of
from seaweigh.study.weather_extent import reach_of
from seaweigh.tracks.cleaning import steadied, under_way
from seaweigh.tracks.track import Track
from seaweigh.vessel.base import Vessel
from seaweigh.weather.io.crop import Extent
from seaweigh.weather.io.deferred import Archive
from seaweigh.weather.runs import OLDEST_H, Forecasts, by_issue, in_turn, issue_at
from seaweigh.weather.weather import Weather

if TYPE_CHECKING:
    from seaweigh.study.calibration.estimator import InverseWeights
    from seaweigh.study.cluster import Cluster

_MOST_LEFT_OUT = 3
EXPERTS = ("ship", "voyage")


@dataclass(frozen=True, kw_only=True)
class Study(Settings):
    """Experts' voyages to calibrate weights on: what ``load_study`` returns.

    The tracks share weather and limits. Each brings its own ends and departure, and its
    time in port at either end is cut off.

    Parameters
    ----------
    vessel : Vessel, optional
        The ship or boat of every track that ``vessels`` leaves out. Without it, such a track's
        ship is estimated from her AIS length, breadth, draught and type, in ``Track.ship``.
    weather : Weather, optional
        By default a calm. Where ``load_study`` leaves large weather in its files, each voyage
        reads its own part.
    via : list of positions or port names, optional
        Points that every voyage passes.
    criteria : list of str or Criterion, default None
        Two or more to weigh. They must be given.
    limits : Limits, optional
        By default the vessel's standard ones.
    depth : Depth, optional
        Without it, only land and the best-known shallows close a way.
    schemes : Schemes, optional
        Traffic separation schemes, to keep beside those that are built in.
    zones : list of Zone, optional
        Areas that are forbidden or charged for.
    incidents : list or tuple of Incidents, default ()
        Past incidents, each table of which is a criterion.
    hazards : list or tuple of Hazards, default ()
        Point hazards, each table of which is a criterion, and may have a stand-off.
    limit_probability : float, default 0
        In an ensemble, an arc is removed if more than this share of the members breaks a limit.
    heave_to_h : float, default 0
        The hours for which she may lie hove to.
    past_forecast : {"relax", "hold", "refuse"}, default "relax"
        Past its last time the weather fades to a climatology or to its own mean; with no
        climatology, a voyage that is mostly past it is refused. Or its last field is held, however
        long; or any voyage that outlasts it is refused.
    lattice : Lattice, optional
        By default it is sized to each voyage.
    canals : mapping or bool, optional
        Canals and straits by key: ``{"suez": False}`` shuts one, and ``{"suez": {"toll_usd":
        400_000, "wait_h": 12}}`` sets its terms. False shuts every canal. By default all that
        she fits are open; see docs/waterways.md.
        A speed or a wait that is not given is each track's own.
    tracks : list of Track
        One for each voyage.
    scales : dict of str to float, optional
        The raw units of each criterion that its share stands for; by default its mean range.
    estimator : str, default "auto"
        As in ``InverseWeights``.
    prior : Prior, optional
        Rules that the weights must keep, and weights to lean towards.
    fixed_arrival : bool or collection of str, default False
        Holds every track's arrival time fixed, or those of the tracks that it names.
    arrive_by : mapping of str to datetime or str, optional
        Required arrivals, by a track's name. No rival route arrives later, unless the track did.
    keep_irregular : bool, default False
        Whether to use tracks that drift, loiter or turn back. By default they are set aside.
    broken_limits : {"keep", "loosen"}, default "keep"
        "loosen" moves a limit that a track breaks to what the track met, for that voyage only.
    groups : list, optional
        A label for each track.
    shape_only : bool, optional
        Where no criterion depends on speed, only the tracks' shapes are fitted by default, on
        finer headings. False builds time-expanded networks even then.
    experts : {"ship", "voyage"} or list, default "ship"
        Who sailed each track: its ship, known by her MMSI; an expert of its own; or a label for
        each. A track with no MMSI counts as a ship of its own.
    covariates : DataFrame or dict of str to list, optional
        A row of conditions for each track, as in ``InverseWeights.fit``.
    log_covariates, n_groups, corrections, caps : optional
        As in ``InverseWeights``.
    vessels : mapping of str or int to Vessel, optional
        Vessels by a track's name, or by its ship's MMSI.
    draughts : {"ais", "vessel"} or mapping of str or int to float, default "ais"
        Each track sails at its draught from AIS, where it has one; or all at their vessels' own.
        A mapping gives metres by a track's name or MMSI, and leaves the rest to AIS.
    forecasts : mapping of datetime or str to Weather, optional
        Forecast runs, by the time of their issue. Each stretch of a track is then judged in the
        latest that was out, and ``weather`` is what came.
    plan_again : bool, default True
        If False, masters keep the plan that they sailed with, so only that run counts.
    answers : Choices, optional
        What the experts said, as in ``InverseWeights.fit``.
    fuel_uncertainty : float, optional
        As in ``InverseWeights``.
    unread : sequence of InputError, optional
        The errors of track files that could not be read. ``build`` counts them as failed voyages.

    Raises
    ------
    InputError
        If a key is wrong, or the keys disagree.

    Examples
    --------
    >>> import seaweigh as sw
    >>> keys = {"vessel": sw.MotorShip.preset("s175"), "lattice": sw.Lattice(stages=3, lanes=3)}
    >>> voyage = sw.Scenario(start=(0, -28), end=(0, -22), depart="2025-01-06T00:00Z", **keys)
    >>> track = sw.best_route(voyage.build_network(), {"time": 3, "fuel": 1}).track
    >>> model = Study(tracks=[track], criteria=["time", "fuel"], **keys).calibrate()
    >>> low, high = model.rate_intervals_["time"]  # tonnes of fuel an hour
    >>> low <= 3 <= high, model.verdict_  # one voyage proves little
    (True, 'doubtful')
    """

    vessel: Vessel | None = None
    tracks: Sequence[Track]
    scales: Mapping[str, float] | None = None
    estimator: str = "auto"
    prior: Prior | None = None
    fixed_arrival: bool | Collection[str] = False
    arrive_by: Mapping[str, datetime | str] = field(default_factory=dict)
    keep_irregular: bool = False
    broken_limits: Literal["keep", "loosen"] = "keep"
    groups: Sequence[Hashable] | None = None
    shape_only: bool | None = None
    experts: str | Sequence[Hashable] = "ship"
    covariates: Covariates | None = None
    log_covariates: Sequence[str] = ()
    n_groups: int | Literal["auto"] | None = None
    corrections: Sequence[str] | None = None
    caps: Sequence[str] | None = None
    vessels: Mapping[str | int, Vessel] = field(default_factory=dict)
    draughts: Mapping[str | int, float] | str = FROM_AIS
    forecasts: Forecasts = field(default_factory=dict)
    plan_again: bool = True
    answers: Choices | None = None
    fuel_uncertainty: float | None = None
    unread: Sequence[InputError] = ()

    def __post_init__(self) -> None:
        if not self.tracks or not all(isinstance(track, Track) for track in self.tracks):
            raise InputError("tracks takes a list of one Track or more, as from read_track(file)")
        object.__setattr__(self, "tracks", [under_way(track) for track in self.tracks])
        super().__post_init__()
        if self.vessel is not None:
            check_for_vessel(self, self.vessel)
        names, vessel = weighed_in(self), self._ships.with_vessels[0][1]
        check_for_vessel(self, vessel)
        if len(names) < 2 or len(set(names)) < len(names):
            raise InputError("criteria must name two or more, each once")
        for criterion in network_criteria(self, vessel):
            if criterion.name in names:
                criterion.require_weighable()
        if self.broken_limits not in ("keep", "loosen"):
            raise InputError(f'broken_limits is {self.broken_limits!r}; give "keep" or "loosen"')
        if self.groups is not None and len(self.groups) != len(self.tracks):
            raise InputError(f"groups needs a label for each of the {len(self.tracks)} tracks")
        for key in ("fixed_arrival", "arrive_by"):
            named = () if isinstance(getattr(self, key), bool) else getattr(self, key)
            if unknown := set(named) - {track.name for track in self.tracks}:
                raise InputError(f"{key} names {min(unknown)}, which is not among the tracks")
        for track in self.tracks:
            if (due := self._due(track)) and due <= track.times[0]:
                raise InputError(f"{track.name}: arrive_by is {due}, before she sails; correct it")
        timed = self._depending_on_speed()
        if self.shape_only and timed:
            raise InputError(
                f"shape_only is true, but {timed[0]} depends on speed; remove one or the other"
            )
        if by_issue(self.forecasts) and not (
            isinstance(self.weather, Archive) or self.weather.fields
        ):
            raise InputError("forecasts need the weather that came beside them; give it as weather")
        check_settings(self.model())
        voyages = [track.name for track in self.tracks]
        Coding.of(self.who_and_when()["covariates"], self.log_covariates, voyages)
        check_prior(self.prior or Prior(), names)

    def vessel_of(self, track: Track) -> Vessel:
        """Find the vessel that sailed a track.

        Parameters
        ----------
        track : Track
            Known by its name, or by its ship's MMSI.

        Returns
        -------
        Vessel
            At the track's draught.

        Raises
        ------
        InputError
            If it has none and none can be estimated, or she cannot sail at the draught given.
        """
        return self._ships.vessel_of(track)[0]

    def who_and_when(self) -> dict[str, Any]:
        """Give the tracks' experts and covariates, as ``InverseWeights.fit`` takes them.

        Returns
        -------
        dict
            ``experts`` and ``covariates``, for ``fit(networks, study.tracks, **these)``.

        Raises
        ------
        InputError
            If they are not one for each track.
        """
        experts: Sequence[Hashable] | None = self.experts
        if isinstance(experts, str):
            ships = [mmsi_of(track) for track in self.tracks]
            by_ship = checked_choice("experts", experts, EXPERTS) == "ship" and any(ships)
            own = [track.name or f"voyage {at + 1}" for at, track in enumerate(self.tracks)]
            experts = (
                [ship or name for ship, name in zip(ships, own, strict=True)] if by_ship else None
            )
        elif len(self.experts) != len(self.tracks):
            raise InputError(f"experts needs a label for each of the {len(self.tracks)} tracks")
        return {"experts": experts, "covariates": table_of(self.covariates, len(self.tracks))}

    def scenario(self, track: Track) -> Scenario:
        """Make the voyage that a track is an answer to.

        Parameters
        ----------
        track : Track
            Gives the ends and the departure.

        Returns
        -------
        Scenario
            With the track's vessel, and the study's weather and limits.

        Raises
        ------
        InputError
            If the track has no vessel, or the weather does not cover it.
        NoRouteError
            If weather is read voyage by voyage, and there is no way by sea between its ends.
        """
        fixed = self.fixed_arrival
        held = fixed if isinstance(fixed, bool) else track.name in fixed
        arrival, due = track.times[-1] if held else None, self._due(track)
        vessel, steady_kn = self.vessel_of(track), None
        if self.shape_only is not False and not self._depending_on_speed():
            knots = along_nmi(track.points)[-1] / np.ptp(track.seconds) * HOUR
            drive = vessel.drive
            steady_kn = float(np.clip(knots, drive.least * drive.top_kn, drive.top_kn))
            arrival = due = None
        scenario = StudyScenario(
            vessel=vessel,
            steady_kn=steady_kn,
            start=track.points[0].tolist(),
            end=track.points[-1].tolist(),
            depart=track.times[0],
            arrive_after=arrival,
            arrive_by=arrival or (due and max(due, track.times[-1])),
            name=track.name,
            **arguments_of(self, weather=self._part_for(track, self.weather)),
        )
        with located(track.name):
            evaluation = scenario.evaluate(steadied(track))
        canals, limits = as_sailed(self.canals, evaluation), thawed(self.limits, evaluation)
        scenario = replace(scenario, canals=canals, limits=limits)
        runs = by_issue(self.forecasts)
        if (issued := issue_at(runs, track.seconds[0])) is not None:
            until = track.seconds[-1] if self.plan_again else issued
            issues = [each for each in sorted(runs) if issued <= each <= until]
            with located(f"{track.name}, in the forecast of {short_time(issued)}"):
                logged = steadied(track)
                had = in_turn(issues, [self._part_for(track, runs[each]) for each in issues])
                scenario = as_foreseen(scenario, logged, had)
                evaluation = scenario.evaluate(bound(scenario).as_planned(logged))
        if self.broken_limits == "loosen":
            scenario = replace(scenario, limits=loosened(scenario.limits, evaluation))
        return scenario

    def build(
        self,
        progress: Progress | None = None,
        *,
        cache: bool = True,
        jobs: int | None = None,
        cluster: Cluster | None = None,
        strict: bool = False,
    ) -> Fleet:
        """Build the network of each track that has one. A track that fails stops no other.

        Parameters
        ----------
        progress : callable, optional
            Called as ``progress(done, total)`` after each network.
        cache : bool, default True
            Whether to use the user's cache of networks.
        jobs : int, optional
            The number of processes, as in ``seaweigh.build_networks``.
        cluster : Cluster, optional
            Build on its workers, where the networks stay.
        strict : bool, default False
            Whether a track that has no network is an error, and is not left out. One that is
            irregular, or repeats another, is set aside all the same.

        Returns
        -------
        Fleet
            The networks, the study of their tracks, and the other tracks' errors.

        Raises
        ------
        InputError, NoRouteError
            The first failure, if no track has a network or the build is ``strict``.
        """
        outcomes: dict[int, Built] = dict(enumerate(self.unread, len(self.tracks)))
        scenarios = {}
        outcomes |= self._irregular
        for at, track in enumerate(self.tracks):
            if at in outcomes:
                continue
            try:
                scenarios[at] = self.scenario(track)
            except (InputError, NoRouteError) as error:
                outcomes[at] = error.with_traceback(None)  # whose frames hold its weather
        built = build_networks(
            list(scenarios.values()), cache=cache, jobs=jobs, progress=progress, cluster=cluster
        )
        for (at, scenario), outcome in zip(scenarios.items(), built, strict=True):
            outcomes[at] = self._annotated(self.tracks[at], scenario, outcome)
        ordered = sorted(outcomes.items())
        networks = {at: each for at, each in ordered if isinstance(each, Network)}
        failures = {at: each for at, each in ordered if not isinstance(each, Network)}
        grave = [each for each in failures.values() if not isinstance(each, SetAsideError)]
        if (grave and strict) or not networks:
            raise [*grave, *failures.values()][0]
        return Fleet(self._only(list(networks)), list(networks.values()), failures)

    def model(self, **settings: Any) -> InverseWeights:
        """Make the study's estimator, not yet fitted.

        Parameters
        ----------
        **settings : dict
            Arguments of ``InverseWeights``, in place of the study's own.

        Returns
        -------
        InverseWeights
            On the study's criteria.
        """
        from seaweigh.study.calibration.estimator import InverseWeights

        keys = ["estimator", "prior", "scales", "fuel_uncertainty"]
        keys += ["n_groups", "log_covariates", "corrections", "caps"]
        return InverseWeights(
            weighed_in(self), **{key: getattr(self, key) for key in keys} | settings
        )

    def calibrate(
        self, networks: Sequence[Network] | None = None, **settings: Any
    ) -> InverseWeights:
        """Recover weights from all of the tracks, but any that are set aside.

        Parameters
        ----------
        networks : list of Network, optional
            The study's, if they are built already.
        **settings : dict
            Arguments of ``InverseWeights``, in place of the study's own.

        Returns
        -------
        InverseWeights
            Fitted. Read ``verdict_`` before ``weights_``.

        Raises
        ------
        InputError, NoRouteError
            As in a strict ``build``, and in ``InverseWeights.fit``.
        """
        networks = networks or self.build(cache=False, strict=True).networks
        used, aside = built_part(self, networks)
        model = self.model(**settings).fit(
            networks, used.tracks, answers=self.answers, **used.who_and_when()
        )
        model.warnings_[:0] = aside
        return model

    @cached_property
    def _irregular(self) -> dict[int, SetAsideError]:
        vias, found = np.array([parse_position(each) for each in self.via]), {}
        may_wait = bool(self.heave_to_h) or self._under_sail
        for at, track in enumerate(() if self.keep_irregular else self.tracks):
            if does := irregularity(track, vias, may_wait):
                name = track.name or f"voyage {at + 1}"
                found[at] = SetAsideError(f"{name}: {does}; or set keep_irregular = true.")
        return found

    @property
    def _under_sail(self) -> bool:
        return any(each and each.drive.under_sail for each in (self.vessel, *self.vessels.values()))

    def _due(self, track: Track) -> datetime | None:
        with located(f"{track.name}: arrive_by"):
            due = self.arrive_by.get(track.name)
            return None if due is None else to_datetime(to_seconds(parse_time(due)))

    @cached_property
    def _ships(self) -> Ships:
        return Ships(self.tracks, self.vessel, self.vessels, self.draughts)

    def _part_for(self, track: Track, weather: Weather) -> Weather:
        return weather.part(reach_in(self, track)) if isinstance(weather, Archive) else weather

    def _depending_on_speed(self) -> list[str]:
        """What keeps the study from being one of shapes alone."""
        timed = [name for name in weighed_in(self) if name not in by_the_mile(self)]
        if self._under_sail:
            timed.append("a sailing boat's course")
        return timed

    def _only(self, some: list[int]) -> Study:
        if len(some) == len(self.tracks) and not self.unread:
            return self
        tracks, fixed = [self.tracks[at] for at in some], self.fixed_arrival
        if not isinstance(fixed, bool):
            fixed = [track.name for track in tracks if track.name in fixed]
        groups = None if self.groups is None else [self.groups[at] for at in some]
        due = {each.name: self.arrive_by[each.name] for each in tracks if self._due(each)}
        tables: dict[str, Any] = {"arrive_by": due}
        if self.covariates is not None:
            tables["covariates"] = self.who_and_when()["covariates"].iloc[some]
        if not isinstance(self.experts, str):
            tables["experts"] = [list(self.experts)[at] for at in some]
        for name, table in (("vessels", self.vessels), ("draughts", self.draughts)):
            if isinstance(table, Mapping):
                used = {key_for(track, table) for track in tracks}
                tables[name] = {key: value for key, value in table.items() if key in used}
        return replace(self, tracks=tracks, groups=groups, fixed_arrival=fixed, unread=(), **tables)

    def _annotated(self, track: Track, scenario: Scenario, network: Built) -> Built:
        if isinstance(network, NoRouteError):
            ways = []
            if self.broken_limits == "keep":
                ways.append('set broken_limits = "loosen"')
            if scenario.arrive_after is not None:
                ways.append("free its arrival")
            ways += ["refine the [lattice]", "leave the track out"]
            return NoRouteError(f"{network}\nIn a study: {', or '.join(ways)}.", network.removed)
        if isinstance(network, InputError):
            return network
        if bound(scenario).steady_kn is None:  # else the ship hardly matters
            network.warnings.extend([*self._ships.vessel_of(track)[1], *self._ships.about_sizes])
        if (due := self._due(track)) and track.times[-1] > due:
            network.warnings.append(
                f"She arrives {(track.times[-1] - due).total_seconds() / HOUR:.1f} h after "
                "arrive_by, so her own arrival is taken as the one required."
            )
        if self.forecasts and issue_at(by_issue(self.forecasts), track.seconds[0]) is None:
            network.warnings.append(
                f"No forecast was issued in the {OLDEST_H} h before the voyage began, so it is "
                "judged in the weather that came."
            )
        network.warnings.extend(about_loosened(scenario.limits, self.limits))
        return network


@dataclass(frozen=True)
class Fleet:
    """A study's networks: what ``Study.build`` returns.

    Parameters
    ----------
    study : Study
        Of only the tracks that have a network.
    networks : list of Network
        One for each of those.
    failures : dict of int to InputError or NoRouteError
        The other tracks' errors, by their places in the whole study. Files that could not be read
        are numbered on from its last track.
    """

    study: Study
    networks: list[Network]
    failures: dict[int, InputError | NoRouteError]

    @property
    def warnings(self) -> list[str]:
        """One for each track that is left out."""
        return list(map(left_out, self.failures.values()))


def regular(study: Study) -> tuple[Study, list[InputError | NoRouteError]]:
    """The study without its irregular tracks, and why those and any unread ones are left out."""
    aside = study._irregular
    if len(aside) == len(study.tracks):
        raise aside[0]
    rest = study._only([at for at in range(len(study.tracks)) if at not in aside])
    return rest, [*aside.values(), *study.unread]


def sample_of(study: Study, most: int) -> Study:
    """The study of an even sample of its regular tracks, which has no covariates."""
    study = replace(regular(study)[0], covariates=None, log_covariates=())
    return study._only(np.unique(np.linspace(0, len(study.tracks) - 1, most).astype(int)).tolist())


def built_part(study: Study, networks: Sequence[Network]) -> tuple[Study, list[str]]:
    """The study of the tracks that a strict build gave networks, and a warning for each other."""
    whole = len(networks) == len(study.tracks)
    part, errors = (study, [*study.unread]) if whole else regular(study)
    return part, list(map(left_out, errors))


def left_out(error: Exception) -> str:
    """The warning for a track that is not used."""
    return f"A voyage is left out. {' '.join(str(error).split())}"


def weighed_in(study: Study) -> list[str]:
    """The names of the criteria to weigh."""
    return [each if isinstance(each, str) else each.name for each in study.criteria or ()]


def reach_in(study: Study, track: Track) -> Extent:
    """Where and when a track's voyage needs weather."""
    voyage = Voyage.sailed_by(track, study.vessel_of(track), study)
    with located(track.name):
        return reach_of(replace(voyage, weather=Weather()), track)


def grouped_warnings(fleet: Fleet) -> list[str]:
    """Its ``warnings``, or if they are many, the first and a count of the rest."""
    first, others = fleet.warnings[:1], len(fleet.failures) - 1
    if others < _MOST_LEFT_OUT:
        return fleet.warnings
    return [f"{first[0]} So are {others} more; --json lists them as left_out."]
