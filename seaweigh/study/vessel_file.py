"""A vessel from a preset's name, a file or a table."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from seaweigh.errors import InputError
from seaweigh.files.text import PathLike, find_files
from seaweigh.study.settings import Document
from seaweigh.vessel.base import Vessel
from seaweigh.vessel.motor_ship import MotorShip


def load_vessel(source: PathLike) -> Vessel:
    """Read a vessel file, or the vessel of a scenario or study, or take a preset by its name."""
    path = Path(source)
    if not path.suffix and not path.is_file():
        return MotorShip.preset(str(source))
    document = Document.read(path)
    return vessel_of(document) if "vessel" in document.data else _from_table(document)


def vessel_of(document: Document) -> Vessel:
    """From the key ``vessel``."""
    given = document.data["vessel"]
    if isinstance(given, dict):
        return _from_table(document, "vessel")
    with document.at("vessel"):
        if not isinstance(given, str):
            raise InputError('give a preset such as "s175", a .toml file, or a table')
        if not given.lower().endswith(".toml"):
            return MotorShip.preset(given)
        file = find_files([given], document.path.parent)[0]
    own = Document.read(file)
    return _from_table(own, *["vessel"] * isinstance(own.data.get("vessel"), dict))


def _from_table(document: Document, *table: str) -> Vessel:
    keys: dict[str, Any] = dict(document.data[table[0]] if table else document.data)
    keys.pop("format_version", None)
    with document.at(*table):
        if "responses" in keys:
            keys["responses"] = find_files([str(keys["responses"])], document.path.parent)[0]
        if "preset" in keys:
            return MotorShip.preset(keys.pop("preset"), **keys)
        return MotorShip(**keys)
