"""The demonstration's input: generated weather, masters and AIS, and made-up judgements."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seaweigh.costing.resolution import Lattice
from seaweigh.errors import NoRouteError
from seaweigh.files.formats import FORMAT_VERSION
from seaweigh.files.output import replacing, write_text
from seaweigh.lattice.expansion import Progress
from seaweigh.network.network import Network
from seaweigh.planning.scenario import Scenario
from seaweigh.study.masters.experts import generate_experts
from seaweigh.tracks.ais import read_voyages
from seaweigh.tracks.track import Track
from seaweigh.vessel.motor_ship import MotorShip
from seaweigh.weather.generated import generate_weather
from seaweigh.weather.io.reading import read_weather
from seaweigh.weather.weather import Weather

HIDDEN_PRICES = {"time": 3.0, "fuel": 1.0, "green_water": 900.0}
STUDY, SCENARIO, AIS = "study.toml", "voyage.toml", "generated_ais.csv"
PORTS = ("Cork, Ireland", "St. John's, Canada")
# The days on which the new voyage may leave, in the order to try them: a storm can close a port.
DEPARTURES = range(16, 0, -1)

_VOYAGES = 16
_START = datetime(2025, 1, 6, tzinfo=UTC)
_DAYS = 24
# The analyst's lattice, and the masters', which shares no row or lane with it but the middle lane.
_LATTICE = Lattice(stages=8, lanes=13, slots=9)
_MASTERS_LATTICE = Lattice(stages=11, lanes=15, slots=8)
_IMPERFECTIONS: dict[str, Any] = {"weight_noise": 0.2, "sample_h": 0.5, "position_noise_m": 50}
_FIRST_MMSI = 200_000_001
_UNHEARD = 0.1  # the share of AIS reports that no receiver picks up
# Under the depressions alone the bow seldom ships water, and its weight could not be told.
_WINTER_SWELL_M = 4.5
_WEATHER, _TRACKS = "generated_weather.nc", "generated_tracks"
_HEADING = "# Written by seaweigh demo. Its weather is generated."

_JUDGEMENTS = "made_up_judgements"
_CAVEAT = (
    "The masters are generated and the judgements are made up, so this says nothing of which "
    "method is best at sea."
)
_TABLES = {
    "point-allocation": "criterion,points\ntime,30\nfuel,30\ngreen_water,40\n",
    "rank-centroid": "criterion,rank\ntime,1\nfuel,2\ngreen_water,3\n",
    "swing": (
        "criterion,worst,best,points\ntime,150,75,100\nfuel,250,125,80\ngreen_water,0.1,0,50\n"
    ),
    "linguistic": (
        "criterion,importance\ntime,less important\nfuel,very important\n"
        "green_water,quite important\n"
    ),
    "best-worst": (
        "criterion,best_to_others,others_to_worst\ntime,2,2\nfuel,3,1\ngreen_water,1,3\n"
    ),
    "ahp": ",time,fuel,green_water\ntime,1,3,2\nfuel,1/3,1,1/2\ngreen_water,1/2,2,1\n",
    "delphi": (
        "round,expert,time,fuel,green_water\n1,A,60,30,10\n1,B,20,50,30\n1,C,35,25,40\n"
        "2,A,45,35,20\n2,B,40,35,25\n2,C,40,32,28\n"
    ),
}


def write_study(folder: Path, seed: int, progress: Progress) -> None:
    """Write the weather, the masters' AIS, the voyages that are cut from it, and a study."""
    rng = np.random.default_rng(seed)
    networks = masters_networks(_write_weather(folder, seed), rng, progress)
    masters = generate_experts(networks, HIDDEN_PRICES, random_state=seed, **_IMPERFECTIONS)
    _write_ais(folder / AIS, [each for each in masters.routes if isinstance(each, Track)], rng)

    names = []
    for number, track in enumerate(read_voyages(folder / AIS, every_min=60).tracks, 1):
        names.append(f"{_TRACKS}/voyage_{number:02}.csv")
        track.to_csv(folder / names[-1])
    tracks = "".join(f'    "{name}",\n' for name in names)
    lattice = {key: asdict(_LATTICE)[key] for key in ("stages", "lanes", "slots")}
    criteria = ", ".join(f'"{name}"' for name in HIDDEN_PRICES)
    keys = f"criteria = [{criteria}]\ntracks = [\n{tracks}]\n"
    sisters = f'\n[vessels]\n{_TRACKS} = "s175"  # they are sister ships\n'
    _write(folder / STUDY, keys + sisters + _table("lattice", lattice) + _write_judgements(folder))


def masters_networks(
    weather: Weather, rng: np.random.Generator, progress: Progress
) -> list[Network]:
    """The network on which each master plans his crossing."""
    networks: list[Network] = []
    for attempt in range(4 * _VOYAGES):
        eastbound = len(networks) % 2 == 0
        west, east = rng.uniform([[41, -48], [41, -22]], [[52, -40], [52, -14]]).round(1).tolist()
        scenario = Scenario(
            start=west if eastbound else east,
            end=east if eastbound else west,
            depart=_START + timedelta(days=attempt % _VOYAGES),
            vessel=MotorShip.preset("s175"),
            weather=weather,
            lattice=_MASTERS_LATTICE,
            prices=HIDDEN_PRICES,
        )
        try:
            networks.append(scenario.build_network())
        except NoRouteError:  # no master would have sailed
            continue
        progress(len(networks), _VOYAGES)
        if len(networks) == _VOYAGES:
            break
    return networks


def write_scenario(folder: Path, prices: Mapping[str, float], day: int) -> None:
    """Write a voyage that no master sailed, between two ports."""
    depart = _START + timedelta(days=day)
    keys = f'from = "{PORTS[0]}"\nto = "{PORTS[1]}"\ndepart = {depart:%Y-%m-%dT%H:%M:%SZ}\n'
    _write(folder / SCENARIO, keys + _table("prices", prices))


def _write_weather(folder: Path, seed: int) -> Weather:
    dataset = generate_weather((30, -62), (60, -4), _START, 24 * _DAYS, random_state=seed)
    height = np.hypot(dataset["swh"].values, _WINTER_SWELL_M)
    dataset["pp1d"].values += 3 * (np.sqrt(height) - np.sqrt(dataset["swh"].values))
    dataset["swh"].values = height
    with replacing(folder / _WEATHER) as scratch:
        dataset.to_netcdf(scratch, encoding={name: {"zlib": True} for name in dataset})
    return read_weather(folder / _WEATHER)


def _write_ais(path: Path, tracks: list[Track], rng: np.random.Generator) -> None:
    """All ships in order of time, under MarineCadastre's headings."""
    ships = []
    for number, track in enumerate(tracks):
        heard = rng.random(len(track)) > _UNHEARD
        heard[[0, -1]] = True
        lat, lon = track.points[heard].round(5).T
        times = pd.to_datetime(track.seconds[heard], unit="s")
        columns = {"MMSI": _FIRST_MMSI + number, "BaseDateTime": times, "LAT": lat, "LON": lon}
        ships.append(pd.DataFrame(columns))
    table = pd.concat(ships).sort_values(["BaseDateTime", "MMSI"])
    write_text(
        path, table.to_csv(index=False, date_format="%Y-%m-%dT%H:%M:%S", lineterminator="\n")
    )


def _write_judgements(folder: Path) -> str:
    """Write a file for each method, and return the table of the study that names them."""
    known = ", ".join(f"{name} = {price:g}" for name, price in HIDDEN_PRICES.items())
    lines = ["", "[compare]", f"known = {{ prices = {{ {known} }} }}  # the generated masters' own"]
    lines.append("folds = 3  # 5 by default")
    lines.append(f'note = "{_CAVEAT}"')
    for method, table in _TABLES.items():
        write_text(folder / _JUDGEMENTS / f"{method}.csv", table)
        lines.append(f'{method} = "{_JUDGEMENTS}/{method}.csv"')
    return "\n".join(lines) + "\n"


def _table(name: str, values: Mapping[str, float]) -> str:
    return f"\n[{name}]\n" + "".join(f"{key} = {value:.6g}\n" for key, value in values.items())


def _write(path: Path, keys: str) -> None:
    shared = f'format_version = {FORMAT_VERSION}\nvessel = "s175"\nweather = ["{_WEATHER}"]\n'
    write_text(path, f"{_HEADING}\n{shared}{keys}")
