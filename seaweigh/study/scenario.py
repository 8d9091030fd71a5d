"""One voyage to plan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import numpy as np

from seaweigh.errors import InputError, located
from seaweigh.models.best import best_route
from seaweigh.models.pricing import default_scales
from seaweigh.network.evaluation import Evaluation, evaluate, mismatches
from seaweigh.network.expansion import Progress
from seaweigh.network.lattice import Lattice
from seaweigh.network.legs import Limits
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.network.track import Track
from seaweigh.network.voyage import build_network
from seaweigh.sea.positions import parse_position
from seaweigh.sea.times import parse_time, to_seconds
from seaweigh.sea.weather import Weather
from seaweigh.vessel.motor_ship import MotorShip, service_price_of_time
from seaweigh.weighting.weights import Weights

Place = Sequence[float] | str


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A voyage: what ``load_scenario`` returns, and what ``dataclasses.replace`` can vary.

    ``weights`` are shares, spread over ``scales`` or else over the network's default scales.
    ``name`` prefixes error messages.
    """

    start: Place
    end: Place
    depart: datetime | str
    vessel: MotorShip
    weather: Weather = field(default_factory=Weather)
    via: Sequence[Place] = ()
    limits: Limits = field(default_factory=Limits)
    lattice: Lattice = field(default_factory=Lattice)
    prices: Mapping[str, float] | None = None
    weights: Mapping[str, float] | None = None
    scales: Mapping[str, float] | None = None
    name: str = ""

    def __post_init__(self) -> None:
        if self.prices is not None and self.weights is not None:
            raise InputError("give prices or weights, and not both")
        for key, kind, remedy in (
            ("vessel", MotorShip, "MotorShip.preset('s175')"),
            ("weather", Weather, "read_weather(files), or Weather() for a calm"),
            ("limits", Limits, "Limits(wave_height_m=7)"),
            ("lattice", Lattice, "Lattice(stages=20)"),
        ):
            if not isinstance(getattr(self, key), kind):
                raise InputError(f"{key} must be a {kind.__name__}, such as {remedy}")

    def build_network(self, progress: Progress | None = None) -> Network:
        """The time-expanded network. ``progress(done, total)`` is called after each stage."""
        vias = {f"via {number}": place for number, place in enumerate(self.via, 1)}
        with located(self.name):
            places = {"from": self.start, **vias, "to": self.end}
            depart = parse_time(self.depart)
            network = build_network(
                {key: parse_position(place) for key, place in places.items()},
                float(round(to_seconds(depart))),
                self.vessel,
                self.weather,
                self.limits,
                self.lattice,
                progress,
            )
        if depart.tzinfo is None:
            network.warnings.append("The departure has no time zone, and is taken as UTC.")
        return network

    def best_route(
        self, network: Network | None = None, solver: Literal["search", "highs"] = "search"
    ) -> Route:
        """The best route at this scenario's prices or weights, on its network if that is built."""
        network = network or self.build_network()
        if self.weights is not None and not self.scales:
            return best_route(network, weights=self.weights, solver=solver)
        route = best_route(network, self.resolve_prices(network), solver=solver)
        if self.prices is None and self.weights is None:
            route.warnings.append(
                f"No prices are given, so an hour is priced at {route.prices['time']:.3g} t of "
                "fuel, which makes the service speed best in a calm; risks cost nothing."
            )
        return route

    def resolve_prices(self, network: Network | None = None) -> dict[str, float]:
        """The cost per raw unit. Weights without scales need a network, built if absent."""
        if self.prices is not None:
            return dict(self.prices)
        if self.weights is None:
            return {"time": service_price_of_time(self.vessel), "fuel": 1.0}
        scales = dict(self.scales or {})
        if set(self.weights) - set(scales):
            scales = default_scales(network or self.build_network(), list(self.weights)) | scales
        return Weights(self.weights, scales).prices

    def evaluate(self, track: Track) -> Evaluation:
        """The cost and safety of a track, at its own times, with this ship, weather and limits."""
        evaluation = evaluate(track, self.vessel, self.weather, self.limits)
        ends = np.array([parse_position(self.start), parse_position(self.end)])
        evaluation.warnings.extend(mismatches(track, ends, to_seconds(parse_time(self.depart))))
        return evaluation
