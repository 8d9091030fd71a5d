"""The demonstration's generated fleet, and what is hidden in it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from seaweigh.costing.limits import Limits
from seaweigh.costing.resolution import Lattice
from seaweigh.errors import NoRouteError
from seaweigh.geo.geodesy import travel
from seaweigh.geo.times import HOUR
from seaweigh.lattice.chart import chart_of
from seaweigh.network.network import Network
from seaweigh.planning.scenario import Scenario
from seaweigh.progress import counted
from seaweigh.study.masters.experts import generate_experts
from seaweigh.tracks.track import Track
from seaweigh.vessel.motor_ship import MotorShip
from seaweigh.weather.weather import Sampler, Weather

# Those of the hurried ships, and of the thrifty ones.
PRICES = tuple({"time": hour, "fuel": 1.0, "green_water": 900.0} for hour in (5.0, 1.5))
CAP, CAP_M = "wave_height_m", 6.5
# Each ship's group, by her MMSI.
SHIPS = dict(enumerate([0, 1, 0, 1, 0] * 3 + [0], 200_000_001))
# Her master dawdles, and then hurries: his price of time is this many times too low, and too high.
CARELESS, _WHIM = 200_000_016, 6.0
START = datetime(2025, 1, 6, tzinfo=UTC)
# The masters' and the analyst's. Two lattices so coarse would differ by more than the masters do.
LATTICE: dict[str, Any] = {"stages": 5, "lanes": 11, "slots": 8, "width_nmi": 225.0, "ways": 1}

# Each ship makes one passage in each of these spans of days.
_DAYS = ((0, 9), (12, 21))
# The straight way passes the cap by up to this. So coarse a lattice errs in a worse storm.
_BEYOND_M = 0.8
_NMI, _USUAL_KN = 500.0, 17.0
# Prices differ between ships, and each leg's costs are misjudged, by about these shares.
_TASTES, _MISJUDGED = 0.1, 0.02
_LOGGED_H, _POSITION_M = 0.5, 50.0


def sailed(weather: Weather, rng: np.random.Generator) -> list[tuple[int, Track]]:
    """Each passage's MMSI and track."""
    ship, sea = MotorShip.preset("s175"), Sampler.of(weather, START.timestamp())
    tracks: list[tuple[int, Track]] = []
    for mmsi, group in counted(list(SHIPS.items())):
        own = {name: price * rng.lognormal(0, _TASTES) for name, price in PRICES[group].items()}
        networks = [_passage(ship, weather, sea, days, rng) for days in _DAYS]
        experts = generate_experts(
            list(map(_on_a_whim, networks)) if mmsi == CARELESS else networks,
            own,
            cost_noise=_MISJUDGED,
            sample_h=_LOGGED_H,
            position_noise_m=_POSITION_M,
            random_state=int(rng.integers(2**31)),
        )
        tracks += [(mmsi, each) for each in experts.routes if isinstance(each, Track)]
    return tracks


def _on_a_whim(network: Network) -> Network:
    """As the careless master sees it."""
    costs, row = network.costs.copy(), chart_of(network).row
    late = row[network.tail] >= row.max() // 2
    costs[:, network.names.index("time")] *= np.where(late, _WHIM, 1 / _WHIM)
    return replace(network, costs=costs)


def _passage(
    ship: MotorShip, weather: Weather, sea: Sampler, days: tuple[int, int], rng: np.random.Generator
) -> Network:
    """A master's network, westward past a gale: only there can his route show what he fears."""
    way = np.linspace(0, _NMI, 12)
    while True:
        course, start = rng.normal(270, 15), rng.uniform([43, -34], [51, -16])
        points = travel(np.tile(start, (len(way), 1)), np.full(len(way), course), way).round(1)
        depart = START + timedelta(hours=int(24 * rng.uniform(*days)))
        times = depart.timestamp() + way / _USUAL_KN * HOUR
        height = sea.sample(times, *points.T.copy()).wave_height_m
        if height[[0, 1, -2, -1]].max() < CAP_M < height.max() < CAP_M + _BEYOND_M:
            with suppress(NoRouteError):  # no master would have sailed
                return Scenario(
                    start=points[0].tolist(),
                    end=points[-1].tolist(),
                    depart=depart,
                    vessel=ship,
                    weather=weather,
                    limits=Limits(wave_height_m=CAP_M),
                    lattice=Lattice(**LATTICE),
                    prices=PRICES[0],
                ).build_network()
