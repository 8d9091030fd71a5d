"""From scenario and study files to the objects that they describe."""

from __future__ import annotations

from dataclasses import MISSING, fields, replace
from pathlib import Path
from typing import Any

from seaweigh.errors import InputError, unknown_name
from seaweigh.files.text import PathLike, find_files
from seaweigh.network.lattice import Lattice
from seaweigh.network.legs import Limits
from seaweigh.network.track import read_track
from seaweigh.sea.positions import parse_position
from seaweigh.sea.times import parse_time
from seaweigh.sea.weather import Weather
from seaweigh.sea.weather_files import read_weather
from seaweigh.study.scenario import Scenario
from seaweigh.study.settings import (
    Document,
    LatticeKeys,
    LimitKeys,
    ScenarioKeys,
    SharedKeys,
    StudyKeys,
    VesselKeys,
)
from seaweigh.study.study import Study
from seaweigh.vessel.criteria import SHIP_CRITERION_NAMES
from seaweigh.vessel.motor_ship import MotorShip
from seaweigh.weighting.weights import Weights, checked_amounts


def load_scenario(path: PathLike) -> Scenario:
    """Read a scenario file and its weather. Paths in it are relative to the file."""
    document = Document.read(Path(path))
    keys = document.check(ScenarioKeys)
    with document.at("from"):
        start = parse_position(keys.start)
    with document.at("to"):
        end = parse_position(keys.end)
    with document.at("depart"):
        depart = parse_time(keys.depart)
    return Scenario(
        start=start,
        end=end,
        depart=depart,
        prices=keys.prices,
        weights=keys.weights,
        name=str(path),
        **_shared(document, keys),
    )


def load_study(path: PathLike) -> Study:
    """Read a study file, its weather and its tracks. Paths in it are relative to the file."""
    document = Document.read(Path(path))
    keys = document.check(StudyKeys)
    with document.at("criteria"):
        for name in keys.criteria:
            _require_criterion(name)
        if len(keys.criteria) < 2 or len(set(keys.criteria)) < len(keys.criteria):
            raise InputError("name two criteria or more, each once")
    with document.at("tracks"):
        files = find_files(keys.tracks, document.path.parent)
    shared = _shared(document, keys)
    return Study(tracks=[read_track(file) for file in files], criteria=keys.criteria, **shared)


def _shared(document: Document, keys: SharedKeys) -> dict[str, Any]:
    _check_preferences(document, keys)
    settings: dict[str, Any] = {"scales": keys.scales, "vessel": _vessel(document, keys.vessel)}
    for table, model, kind in (("limits", LimitKeys, Limits), ("lattice", LatticeKeys, Lattice)):
        given = document.check(model, table).model_dump(exclude_none=True)
        with document.at(table):
            settings[table] = kind(**given)
    with document.at("via"):
        if any(isinstance(place, int | float) for place in keys.via):
            raise InputError("give a list of points, such as [[45.0, -30.0]]")
        settings["via"] = [parse_position(place) for place in keys.via]
    with document.at("weather"):
        calm = [name.lower() for name in keys.weather] == ["calm"]
        files = [] if calm else find_files(keys.weather, document.path.parent)
    return settings | {"weather": Weather() if calm else read_weather(files)}


def _check_preferences(document: Document, keys: SharedKeys) -> None:
    if keys.prices is not None and keys.weights is not None:
        with document.at("weights"):
            raise InputError("give [prices] or [weights], and not both")
    for table, kind in (("prices", "price"), ("weights", "share"), ("scales", "scale")):
        if (amounts := getattr(keys, table)) is None:
            continue
        for name in amounts:
            with document.at(table, name):
                _require_criterion(name)
        with document.at(table):
            checked_amounts(amounts, kind)
    if keys.scales:
        with document.at("scales"):
            Weights(keys.scales, keys.scales)
            if isinstance(keys, ScenarioKeys) and keys.weights is None:
                raise InputError("scales apply only to [weights]; add those, or remove this table")


def _require_criterion(name: str) -> None:
    if name in SHIP_CRITERION_NAMES:
        return
    if name in LimitKeys.model_fields:
        raise InputError(f"{name} belongs under [limits]; move it there")
    if name in SharedKeys.model_fields:
        raise InputError(f"move {name} above the first [table]")
    raise InputError(unknown_name("criterion", name, SHIP_CRITERION_NAMES))


def _vessel(document: Document, given: object) -> MotorShip:
    """From a preset's name, a file's name or a table; the last two may start from a preset."""
    if isinstance(given, dict):
        return _particulars(document, "vessel")
    with document.at("vessel"):
        if not isinstance(given, str):
            raise InputError('give a preset such as "s175", a .toml file, or a table')
        if not given.lower().endswith(".toml"):
            return MotorShip.preset(given)
        file = find_files([given], document.path.parent)[0]
    return _particulars(Document.read(file))


def _particulars(document: Document, *table: str) -> MotorShip:
    keys = document.check(VesselKeys, *table)
    given = keys.model_dump(exclude_none=True, exclude={"preset", "format_version"})
    with document.at(*table):
        if keys.preset is not None:
            return replace(MotorShip.preset(keys.preset), **given)
        lacking = [
            f.name for f in fields(MotorShip) if f.default is MISSING and f.name not in given
        ]
        if lacking:
            raise InputError(f'the vessel lacks {", ".join(lacking)}; add them, or preset = "s175"')
        return MotorShip(**given)
