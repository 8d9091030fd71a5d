"""From the routes that a user gives to their totals, with what is doubtful about each."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.costing.evaluation import EXTRAPOLATED, Evaluation, samples_of
from seaweigh.criteria import TIME
from seaweigh.errors import InputError, located
from seaweigh.geo.times import HOUR
from seaweigh.inverse.searcher import Searcher
from seaweigh.inverse.voyages import Voyages
from seaweigh.lattice.chart import Chart, chart_of
from seaweigh.models.programme import Programme
from seaweigh.network.network import Network, weighable_columns
from seaweigh.network.route import Route
from seaweigh.sea.causes import ENGINE_MAX, ENGINE_MIN
from seaweigh.study.calibration.clear_breaches import clear_breaches
from seaweigh.tracks.cleaning import STOP_H, steadied
from seaweigh.tracks.track import Track
from seaweigh.vessel.state import STATIONARY_KN

Observed = Route | Track | Sequence[Hashable] | Mapping[Any, Any]


@dataclass(frozen=True)
class Observation:
    """One expert's route as it is costed. ``outside`` says that it breaks a limit.

    The ``chart`` is its network's, with the voyage; a plain graph has none.
    """

    name: str
    route: Route | Track
    totals: dict[str, float]
    outside: bool
    notes: list[str]
    chart: Chart | None = None


@runtime_checkable
class Answers(Protocol):
    """What experts said of some routes: ``Choices``."""

    @property
    def networks(self) -> list[Network]:
        """The routes that were shown each time."""

    @property
    def routes(self) -> list[Route]:
        """Those that were taken."""

    @property
    def warnings(self) -> list[str]:
        """On their table."""


def stated_in(answers: Answers, names: Sequence[str]) -> list[Floats]:
    """For each choice, the totals of its routes, with the one that was taken first."""
    if not isinstance(answers, Answers):
        raise InputError("answers takes Choices, as from read_choices(file, criteria)")
    found = []
    for network, route in zip(answers.networks, answers.routes, strict=True):
        for name in set(network.names) - set(names):
            raise InputError(f"the answers were given on {name} too; add it to the criteria")
        with located("the answers"):
            totals = network.costs[:, network.columns(names)]
        found.append(np.vstack([totals[route.arcs], np.delete(totals, route.arcs, axis=0)]))
    return found


def listed(networks: Sequence[Network]) -> list[Network]:
    """Refuse anything but some networks."""
    found = [] if isinstance(networks, Network) else list(networks)
    if not found or not all(isinstance(network, Network) for network in found):
        raise InputError("give a list of networks, one for each voyage")
    return found


def observe(networks: Sequence[Network], routes: Sequence[Observed]) -> list[Observation]:
    """Cost each route on its own network."""
    if isinstance(routes, Route | Track | Mapping):
        raise InputError("give a list of routes, one for each network")
    if len(networks) != len(routes):
        raise InputError(
            f"there are {len(networks)} networks and {len(routes)} routes; give a route for each"
        )
    observations = []
    for number, (network, route) in enumerate(zip(networks, routes, strict=True), 1):
        if isinstance(route, Route) and route.refinement and route.track:
            route = route.track  # it has left the network
        kind = "decision" if isinstance(network, Programme) else "voyage"
        name = (route.name if isinstance(route, Track) else "") or f"{kind} {number}"
        with located(name):
            observations.append(_observe(network, route, name))
    return observations


def voyages_of(
    networks: Sequence[Network], observations: Sequence[Observation], names: list[str]
) -> Voyages:
    """In raw units and with no rules. Time does not count where the arrival is fixed."""
    live = np.ones((len(networks), len(names)), dtype=bool)
    for v, (network, each) in enumerate(zip(networks, observations, strict=True)):
        if not v or network.criteria != networks[v - 1].criteria:
            with located(each.name):
                weighable_columns(network, names)
        if TIME in names and each.chart:
            opens, closes = each.chart.windows.arrival
            live[v, names.index(TIME)] = opens < closes
    return Voyages.of(
        Searcher(networks, names),
        totals=np.array([[each.totals[name] for name in names] for each in observations]),
        live=live,
        tracked=np.array([isinstance(each.route, Track) for each in observations]),
        outside=np.array([each.outside for each in observations]),
    )


def _observe(network: Network, route: Observed, name: str) -> Observation:
    if isinstance(network, Programme):
        decision = network.decision(route)  # type: ignore[arg-type]
        return Observation(name, decision, decision.totals, False, [])
    chart = chart_of(network) if network.geography else None
    if isinstance(route, Track):
        return _observe_track(network, chart, route, name)
    if hasattr(route, "columns"):
        raise InputError("make the table a track first: Track(time, lat, lon)")
    if isinstance(route, Route):
        again = network.route(arcs=route.arcs)
        if again.nodes != route.nodes:
            raise InputError("the route is from another network; check the lists' order")
    else:
        again = network.route(route)
    return Observation(name, again, again.totals, False, list(network.warnings), chart)


def _canal_waits_h(evaluation: Evaluation) -> float:
    """The hours that the track's network waits too, so that they are no choice."""
    terms = samples_of(evaluation).costing.waterways.terms.values()
    return sum(each.wait_h for each in terms if each.name in evaluation.passages)


def _observe_track(network: Network, chart: Chart | None, given: Track, name: str) -> Observation:
    track, voyage = steadied(given), chart.voyage if chart else None
    track = voyage.as_planned(track) if voyage else track
    evaluation = network.evaluate(track)
    assert chart is not None
    assert voyage is not None
    notes = [*network.warnings, *evaluation.warnings, *chart.mismatches(track)]
    still = evaluation.legs["speed_kn"] < STATIONARY_KN
    stopped = np.diff(track.seconds) @ still / HOUR - _canal_waits_h(evaluation)
    if stopped > STOP_H and not voyage.heave_to_h:
        notes.append(
            f"The track lies still for {stopped:.1f} h, which counts as the expert's choice. Cut "
            "it in two at a port call, or let its network wait too with heave_to_h."
        )
    breaches = clear_breaches(evaluation)
    if not any(breach.cause in (ENGINE_MAX, ENGINE_MIN) for breach in breaches):
        notes = [note for note in notes if note != EXTRAPOLATED]
    first_of_each = {breach.cause: breach for breach in reversed(breaches)}
    notes += [
        f"The track breaks the limit {cause} (it {breach}). It is kept, as evidence only that the "
        "expert preferred it to the routes within the limits."
        for cause, breach in reversed(first_of_each.items())
    ]
    return Observation(name, track, evaluation.totals, bool(evaluation.breaches), notes, chart)
