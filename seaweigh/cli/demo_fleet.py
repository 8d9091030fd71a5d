"""The demonstration's generated fleet, and what is hidden in it."""

from __future__ import annotations

from contextlib import suppress
from datetime import UTC, datetime, timedelta

import numpy as np

from seaweigh.costing.limits import Limits
from seaweigh.costing.resolution import Lattice
from seaweigh.errors import NoRouteError
from seaweigh.geo.geodesy import travel
from seaweigh.geo.times import HOUR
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
SHIPS = dict(enumerate([0, 1, 0, 1, 0] * 3, 200_000_001))
# Her master misjudges each leg's costs by about this share.
CARELESS, _MISJUDGES = 200_000_008, 0.4
START, WIDTH_NMI = datetime(2025, 1, 6, tzinfo=UTC), 225.0

# Each ship makes one passage in each of these spans of days.
_DAYS = ((0, 9), (12, 21))
_NMI, _USUAL_KN = 500.0, 17.0
# The straight way passes the cap by no more than this. A lattice so coarse errs in a worse storm.
_BEYOND_M = 0.8
_LATTICE = Lattice(stages=7, lanes=13, slots=6, width_nmi=WIDTH_NMI, ways=1)
_TASTES, _LOGGED_H, _POSITION_M = 0.1, 0.5, 50.0


def sailed(weather: Weather, rng: np.random.Generator) -> list[tuple[int, Track]]:
    """Each passage's MMSI and track."""
    ship, sea = MotorShip.preset("s175"), Sampler.of(weather, START.timestamp())
    tracks: list[tuple[int, Track]] = []
    for mmsi, group in counted(list(SHIPS.items())):
        own = {name: price * rng.lognormal(0, _TASTES) for name, price in PRICES[group].items()}
        experts = generate_experts(
            [_passage(ship, weather, sea, days, rng) for days in _DAYS],
            own,
            cost_noise=_MISJUDGES * (mmsi == CARELESS),
            sample_h=_LOGGED_H,
            position_noise_m=_POSITION_M,
            random_state=int(rng.integers(2**31)),
        )
        tracks += [(mmsi, each) for each in experts.routes if isinstance(each, Track)]
    return tracks


def _passage(
    ship: MotorShip, weather: Weather, sea: Sampler, days: tuple[int, int], rng: np.random.Generator
) -> Network:
    """A master's network, westward past a gale: only there can routes show what he fears."""
    way = np.linspace(0, _NMI, 12)
    while True:
        course, start = rng.normal(270, 15), rng.uniform([43, -34], [51, -16])
        points = travel(np.tile(start, (len(way), 1)), np.full(len(way), course), way).round(1)
        depart = START + timedelta(hours=int(24 * rng.uniform(*days)))
        times = depart.timestamp() + way / _USUAL_KN * HOUR
        height = sea.sample(times, *points.T.copy()).wave_height_m - CAP_M
        if height[[0, 1, -2, -1]].max() < 0 and 0 < height.max() < _BEYOND_M:
            with suppress(NoRouteError):  # no master would have sailed
                return Scenario(
                    start=points[0].tolist(),
                    end=points[-1].tolist(),
                    depart=depart,
                    vessel=ship,
                    weather=weather,
                    limits=Limits(wave_height_m=CAP_M),
                    lattice=_LATTICE,
                    prices=PRICES[0],
                ).build_network()
