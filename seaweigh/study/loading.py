"""From a scenario file to the objects that it describes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from seaweigh.errors import InputError
from seaweigh.files.text import PathLike, find_files
from seaweigh.network.lattice import Lattice
from seaweigh.network.limits import Limits
from seaweigh.network.setup import Setup
from seaweigh.network.track import Track
from seaweigh.sea.depth import read_depth
from seaweigh.sea.positions import parse_position
from seaweigh.sea.times import parse_time
from seaweigh.sea.weather import Weather
from seaweigh.sea.weather_files import read_weather
from seaweigh.sea.zones import Zone
from seaweigh.study.scenario import TIMES, Scenario
from seaweigh.study.settings import (
    Document,
    LatticeKeys,
    ScenarioKeys,
    SharedKeys,
    ZoneKeys,
)
from seaweigh.study.storm_settings import with_storms
from seaweigh.study.vessel_file import vessel_of
from seaweigh.weighting.weights import Weights, checked_amounts


def load_scenario(path: PathLike) -> Scenario:
    """Read a scenario file and its weather. Paths in it are relative to the file."""
    document = Document.read(Path(path))
    keys = document.check(ScenarioKeys)
    own: dict[str, Any] = {"prices": keys.prices, "weights": keys.weights, "name": str(path)}
    for key, name in (("from", "start"), ("to", "end")):
        with document.at(key):
            own[name] = parse_position(getattr(keys, name))
    for key in TIMES:
        if (time := getattr(keys, key)) is not None:
            with document.at(key):
                own[key] = parse_time(time)
    shared = shared_settings(document, keys)
    with document.at():
        return Scenario(**own, **shared)


def shared_settings(
    document: Document, keys: SharedKeys, tracks: Sequence[Track] = ()
) -> dict[str, Any]:
    """The arguments that a scenario and a study share; ``tracks`` are a study's."""
    folder = document.path.parent
    settings: dict[str, Any] = {"vessel": vessel_of(document), "zones": _zones(document, keys)}
    with document.at():
        bare = Setup(**settings)
    with document.at("criteria"):
        replace(bare, criteria=keys.criteria)
    _check_preferences(document, keys, bare)
    with document.at("limits"):
        for key in keys.limits:
            _require_in_place(key)
        settings["limits"] = Limits(**keys.limits)
    lattice = document.check(LatticeKeys, "lattice").model_dump(exclude_none=True)
    with document.at("lattice"):
        settings["lattice"] = Lattice(**lattice)
    with document.at("via"):
        if any(isinstance(place, int | float) for place in keys.via):
            raise InputError("give a list of points, such as [[45.0, -30.0]]")
        settings["via"] = [parse_position(place) for place in keys.via]
    if keys.depth is not None:
        with document.at("depth"):
            settings["depth"] = read_depth(find_files([keys.depth], folder)[0])
    with document.at("weather"):
        calm = [name.lower() for name in keys.weather] == ["calm"]
        files = [] if calm else find_files(keys.weather, folder)
    settings["weather"] = with_storms(document, Weather() if calm else read_weather(files))
    return settings | keys.model_dump(include={"criteria", "scales", "heave_to_h", "past_forecast"})


def _zones(document: Document, keys: SharedKeys) -> list[Zone]:
    zones = []
    for number in map(str, range(1, len(keys.zones) + 1)):
        given = document.check(ZoneKeys, "zones", number).model_dump(exclude_none=True)
        with document.at("zones", number):
            zones.append(Zone(find_files([given.pop("file")], document.path.parent)[0], **given))
    return zones


def _check_preferences(document: Document, keys: SharedKeys, setup: Setup) -> None:
    if keys.prices is not None and keys.weights is not None:
        with document.at("weights"):
            raise InputError("give [prices] or [weights], and not both")
    for table, kind in (("prices", "price"), ("weights", "share"), ("scales", "scale")):
        if (amounts := getattr(keys, table)) is None:
            continue
        for name in amounts:
            with document.at(table, name):
                _require_in_place(name)
                for criterion in replace(setup, criteria=[name])._criteria():
                    criterion.require_weighable()
        with document.at(table):
            checked_amounts(amounts, kind)
    if keys.scales:
        with document.at("scales"):
            Weights(keys.scales, keys.scales)
            if isinstance(keys, ScenarioKeys) and keys.weights is None:
                raise InputError("scales apply only to [weights]; add those, or remove this table")


def _require_in_place(key: str) -> None:
    if key in ScenarioKeys.model_fields or key == "tracks":
        raise InputError(f"{key} must come above the first [table]; move it up")
