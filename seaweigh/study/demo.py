"""The demonstration's input: generated weather, and routes planned in it with hidden prices."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from seaweigh.errors import InputError
from seaweigh.files.output import replacing, write_text
from seaweigh.files.text import read_text
from seaweigh.network.expansion import Progress
from seaweigh.network.lattice import Lattice
from seaweigh.network.network import Network
from seaweigh.sea.generated import generate_weather
from seaweigh.sea.weather_files import read_weather
from seaweigh.study.scenario import Scenario
from seaweigh.study.settings import FORMAT_VERSION
from seaweigh.vessel.motor_ship import MotorShip

HIDDEN_PRICES = {"time": 3.0, "fuel": 1.0, "green_water": 400.0}
STUDY, SCENARIO = "study.toml", "voyage.toml"

_VOYAGES = 16
_START = datetime(2025, 1, 6, tzinfo=UTC)
_DAYS = 24
_LATTICE = Lattice(stages=8, lanes=13, slots=9)
_WEATHER = "generated_weather.nc"
_MARK = "# Written by seaweigh demo, which writes it again on each run. Its weather is generated."


def write_study(folder: Path, seed: int, progress: Progress) -> list[Network]:
    """Write the weather, a track for each generated expert, and a study; return their networks."""
    for path in (folder / STUDY, folder / SCENARIO):
        if path.exists() and not read_text(path).startswith(_MARK):
            raise InputError(f"{path}: is not the demo's own; choose another folder with --out")
    dataset = generate_weather((30, -62), (60, -4), _START, 24 * _DAYS, random_state=seed)
    with replacing(folder / _WEATHER) as scratch:
        dataset.to_netcdf(scratch, encoding={name: {"zlib": True} for name in dataset})
    weather = read_weather(folder / _WEATHER)

    rng = np.random.default_rng(seed)
    networks, names = [], []
    for number in range(1, _VOYAGES + 1):
        west, east = rng.uniform([[41, -48], [41, -22]], [[52, -40], [52, -14]]).round(1).tolist()
        scenario = Scenario(
            start=west if number % 2 else east,
            end=east if number % 2 else west,
            depart=_START + timedelta(days=number - 1),
            vessel=MotorShip.preset("s175"),
            weather=weather,
            lattice=_LATTICE,
            prices=HIDDEN_PRICES,
        )
        networks.append(scenario.build_network())
        names.append(f"generated_tracks/voyage_{number:02}.csv")
        track = scenario.best_route(networks[-1]).track
        assert track is not None
        track.to_csv(folder / names[-1])
        progress(number, _VOYAGES)

    tracks = "".join(f'    "{name}",\n' for name in names)
    lattice = {key: asdict(_LATTICE)[key] for key in ("stages", "lanes", "slots")}
    criteria = ", ".join(f'"{name}"' for name in HIDDEN_PRICES)
    keys = f"criteria = [{criteria}]\ntracks = [\n{tracks}]\n"
    _write(folder / STUDY, keys + _table("lattice", lattice))
    return networks


def write_scenario(folder: Path, prices: Mapping[str, float]) -> None:
    """Write a voyage that no expert sailed: from the Channel's mouth to Newfoundland."""
    depart = _START + timedelta(days=_VOYAGES)
    keys = f"from = [49.3, -6.0]\nto = [47.0, -52.0]\ndepart = {depart:%Y-%m-%dT%H:%M:%SZ}\n"
    _write(folder / SCENARIO, keys + _table("prices", prices))


def _table(name: str, values: Mapping[str, float]) -> str:
    return f"\n[{name}]\n" + "".join(f"{key} = {value:.6g}\n" for key, value in values.items())


def _write(path: Path, keys: str) -> None:
    shared = f'format_version = {FORMAT_VERSION}\nvessel = "s175"\nweather = ["{_WEATHER}"]\n'
    write_text(path, f"{_MARK}\n{shared}{keys}")
