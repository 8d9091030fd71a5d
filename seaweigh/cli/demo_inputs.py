"""The demonstration's files: generated weather and AIS, studies, and made-up judgements."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from seaweigh.cli.demo_fleet import LATTICE, PRICES, START, sailed
from seaweigh.files.formats import FORMAT_VERSION
from seaweigh.files.output import replacing, write_text
from seaweigh.tracks.ais import read_voyages
from seaweigh.tracks.track import Track
from seaweigh.weather.generated import generate_weather
from seaweigh.weather.io.reading import read_weather
from seaweigh.weather.weather import Weather

STUDY, SCENARIO, METHODS, AIS = "study.toml", "voyage.toml", "methods.toml", "generated_ais.csv"
PORTS = ("Cork, Ireland", "St. John's, Canada")
# The days on which the new voyage may leave, in the order to try them: a storm can close a port.
DEPARTURES = range(16, 0, -1)

_DAYS = 24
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
        "criterion,worst,best,points\ntime,45,25,100\nfuel,75,35,80\ngreen_water,0.03,0,50\n"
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


def write_study(folder: Path, seed: int) -> None:
    """Write the weather, the masters' AIS, the voyages that are cut from it, and a study."""
    rng = np.random.default_rng(seed)
    _write_ais(folder / AIS, sailed(_write_weather(folder, seed), rng), rng)
    for number, track in enumerate(read_voyages(folder / AIS, every_min=60).tracks, 1):
        track.to_csv(folder / _TRACKS / f"voyage_{number:02}.csv")
    _write(folder / STUDY, _study([f"{_TRACKS}/*.csv"]))


def write_methods(
    folder: Path, tracks: Sequence[str], limits: Mapping[str, float], known: Mapping[str, float]
) -> None:
    """Write a comparison of methods on some tracks, with a file of judgements for each."""
    compare: dict[str, Any] = {"known": {"prices": known}} if known else {}
    compare |= {"folds": 3, "note": _CAVEAT}
    for method, table in _TABLES.items():
        compare[method] = f"{_JUDGEMENTS}/{method}.csv"
        write_text(folder / compare[method], table)
    _write(folder / METHODS, _study(tracks) | {"limits": limits, "compare": compare})


def write_scenario(
    folder: Path, prices: Mapping[str, float], limits: Mapping[str, float], day: int
) -> None:
    """Write a voyage that no master sailed, between two ports."""
    keys = {"from": PORTS[0], "to": PORTS[1], "depart": START + timedelta(days=day)}
    rounded = {name: float(f"{price:.3g}") for name, price in prices.items()}
    _write(folder / SCENARIO, keys | {"prices": rounded, "limits": limits})


def _study(tracks: Sequence[str]) -> dict[str, Any]:
    return {
        "criteria": list(PRICES[0]),
        "tracks": tracks,
        "vessels": {_TRACKS: "s175"},
        "lattice": LATTICE | {"refine": False},
    }


def _write_weather(folder: Path, seed: int) -> Weather:
    dataset = generate_weather((30, -62), (60, -4), START, 24 * _DAYS, random_state=seed)
    height = np.hypot(dataset["swh"].values, _WINTER_SWELL_M)
    dataset["pp1d"].values += 3 * (np.sqrt(height) - np.sqrt(dataset["swh"].values))
    dataset["swh"].values = height
    with replacing(folder / _WEATHER) as scratch:
        dataset.to_netcdf(scratch, encoding={name: {"zlib": True} for name in dataset})
    return read_weather(folder / _WEATHER)


def _write_ais(path: Path, tracks: list[tuple[int, Track]], rng: np.random.Generator) -> None:
    """All ships in order of time, under MarineCadastre's headings."""
    ships = []
    for mmsi, track in tracks:
        heard = rng.random(len(track)) > _UNHEARD
        heard[[0, -1]] = True
        lat, lon = track.points[heard].round(5).T
        times = pd.to_datetime(track.seconds[heard], unit="s")
        ships.append(pd.DataFrame({"MMSI": mmsi, "BaseDateTime": times, "LAT": lat, "LON": lon}))
    table = pd.concat(ships).sort_values(["BaseDateTime", "MMSI"])
    write_text(
        path, table.to_csv(index=False, date_format="%Y-%m-%dT%H:%M:%S", lineterminator="\n")
    )


def _write(path: Path, keys: Mapping[str, Any]) -> None:
    shared = {"format_version": FORMAT_VERSION, "vessel": "s175", "weather": [_WEATHER]}
    write_text(path, f"{_HEADING}\n{tomli_w.dumps({**shared, **keys})}")
