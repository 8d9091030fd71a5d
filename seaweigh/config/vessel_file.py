"""A vessel from a preset's name, a file or a table."""

from __future__ import annotations

from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

from seaweigh.config.keys import Document
from seaweigh.errors import InputError, unknown_name
from seaweigh.files.retired import RETIRED_IN_VESSELS, migrated
from seaweigh.files.text import PathLike, find_files
from seaweigh.vessel.base import Vessel
from seaweigh.vessel.motor_ship import MotorShip
from seaweigh.vessel.polar_file import is_polar
from seaweigh.vessel.presets import SHIPS, preset_key
from seaweigh.vessel.sailing_boat import PRESETS as BOATS, SailingBoat, with_notes


def load_vessel(source: PathLike) -> Vessel:
    """Read a vessel from a TOML file or a polar, or take a preset by its name.

    Parameters
    ----------
    source : str or path-like
        A vessel file, a boat's polar, or a scenario or study whose vessel is wanted. A name that
        has no suffix and is no file is a preset: one of ``MotorShip.preset``, or ``"yacht"``,
        whatever its case and hyphens.

    Returns
    -------
    Vessel
        A ``SailingBoat`` for a boat's preset or for particulars with a ``polar``; otherwise a
        ``MotorShip``.

    Raises
    ------
    InputError
        If the preset is unknown, the file or one that it names cannot be read, or a particular is
        missing, unknown or has a bad value.
    """
    path = Path(source)
    if not path.suffix and not path.is_file():
        return _preset(str(source))
    if is_polar(path):
        return SailingBoat(polar=path, name=path.stem)
    document = Document.read(path)
    if "tracks" in document.data and "vessel" not in document.data:
        raise InputError(f"{path}: this study has no one vessel; give a vessel file, or a preset")
    return vessel_of(document) if "vessel" in document.data else _from_table(document)


def vessel_of(document: Document, *keys: str) -> Vessel:
    """From the value under some nested keys, or else under ``vessel``."""
    keys = keys or ("vessel",)
    given = reduce(getitem, keys, document.data)
    if isinstance(given, dict):
        return _from_table(document, *keys)
    with document.at(*keys):
        if not isinstance(given, str):
            raise InputError('give a preset such as "s175", a .toml file, or a table')
        if not Path(given).suffix[1:].isalpha():
            return _preset(given)
        file = find_files([given], document.path.parent)[0]
        if is_polar(file):
            return SailingBoat(polar=file, name=file.stem)
    own = Document.read(file)
    if isinstance(own.data.get("vessel"), dict):
        return _from_table(own, "vessel")
    return _from_table(own)


def _from_table(document: Document, *table: str) -> Vessel:
    keys, retired = migrated(reduce(getitem, table, document.data), RETIRED_IN_VESSELS)
    keys.pop("format_version", None)
    with document.at(*table):
        for key in keys.keys() & {"responses", "polar"}:
            keys[key] = find_files([str(keys[key])], document.path.parent)[0]
        if "preset" in keys:
            vessel = _preset(str(keys.pop("preset")), **keys)
        else:
            vessel = SailingBoat(**keys) if "polar" in keys else MotorShip(**keys)
    if isinstance(vessel, SailingBoat):
        return with_notes(vessel, [f"{document.path}: {each}" for each in retired])
    return vessel


def _preset(name: str, /, **changes: Any) -> Vessel:
    plain = preset_key(name)
    known = [*SHIPS, *BOATS]
    if plain not in known:
        raise InputError(unknown_name("vessel", name, known))
    return (SailingBoat if plain in BOATS else MotorShip).preset(plain, **changes)
