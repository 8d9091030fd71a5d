"""A study file's ``[vessels]`` and ``draughts``, as mappings from the names of its tracks."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.config.keys import Document
from seaweigh.config.track_rows import KEYS, rows_of
from seaweigh.config.vessel_file import vessel_of
from seaweigh.errors import InputError, checked_number, located
from seaweigh.files.table import read_table
from seaweigh.files.text import find_files
from seaweigh.geo.times import parse_time, settle_day_first
from seaweigh.study.ships import AS_GIVEN, FROM_AIS, mmsi_of
from seaweigh.tracks.static_data import SPELLINGS, ship_id, static_columns
from seaweigh.tracks.table import numeric_time
from seaweigh.tracks.track import Track
from seaweigh.vessel.base import Vessel

_DEADLINE = ("arriveby", "requiredarrival", "deadline", "rta")


def vessels_of(
    document: Document, tracks: list[Track], unread: list[Path]
) -> dict[str | int, Vessel]:
    """Each track's vessel, where ``[vessels]`` gives it one. It may name ``unread`` files too."""
    return _by_track(
        document, "vessels", tracks, unread, lambda key: vessel_of(document, "vessels", key)
    )


def draughts_of(
    document: Document, tracks: list[Track], unread: list[Path]
) -> dict[str | int, float] | str:
    """One of the two words, or the draughts that a table or a file gives."""
    given = document.data.get("draughts", FROM_AIS)
    if isinstance(given, dict):
        return _by_track(
            document, "draughts", tracks, unread, lambda key: checked_number(key, given[key])
        )
    with document.at("draughts"):
        if given in (FROM_AIS, AS_GIVEN):
            return str(given)
        if not isinstance(given, str) or not Path(given).suffix:
            raise InputError(f'give "{FROM_AIS}", "{AS_GIVEN}", a CSV file or a table')
        file = find_files([given], document.path.parent)[0]
    table = read_table(file, {"draught_m": SPELLINGS["draught_m"], **KEYS}, optional=list(KEYS))
    notes: list[str] = []
    draughts = static_columns(table, notes)["draught_m"]
    for at in np.flatnonzero(np.isnan(draughts))[:1]:
        cell = table.columns["draught_m"][at]
        raise InputError(f"{file}, line {table.lines[at]}: the draught is {cell!r}; give metres")
    rows = rows_of(table, tracks, unread, document.data.get("day_first"), "draught", ["draught_m"])
    for track in tracks:
        track.warnings += notes
    return {name: float(draughts[at]) for name, at in rows.items()}


def deadlines_of(
    document: Document, tracks: list[Track], unread: list[Path]
) -> dict[str, datetime]:
    """Each track's required arrival, where a table or a file gives one."""
    given, day_first = document.data.get("arrive_by", {}), document.data.get("day_first")
    if isinstance(given, dict):
        found = _by_track(
            document, "arrive_by", tracks, unread, lambda key: parse_time(given[key], day_first)
        )
        return {str(name): time for name, time in found.items()}
    with document.at("arrive_by"):
        if not isinstance(given, str) or not Path(given).suffix:
            raise InputError("each voyage has its own; give a CSV file, or a table by track")
        file = find_files([given], document.path.parent)[0]
    table = read_table(file, {"track": KEYS["track"], "arrive_by": _DEADLINE})
    texts = list(map(numeric_time, table.columns["arrive_by"]))
    day_first = settle_day_first(texts) if day_first is None else day_first
    deadlines = {}
    for name, at in rows_of(table, tracks, unread, day_first, "arrival", ["arrive_by"]).items():
        with located(f"{file}, line {table.lines[at]}"):
            if texts[at]:
                deadlines[name] = parse_time(texts[at], day_first)
    return deadlines


def _by_track(
    document: Document,
    table: str,
    tracks: list[Track],
    unread: list[Path],
    value_of: Callable[[str], Any],
) -> dict[str | int, Any]:
    """From keys that are MMSIs, folders or globs. An MMSI comes before a pattern."""
    folder, given = document.path.parent, document.data.get(table, {})
    names = {Path(track.name).resolve(): track.name for track in tracks}
    left_out = {file.resolve() for file in unread}
    by_ship: dict[str | int, Any] = {}
    by_pattern: dict[str | int, Any] = {}
    patterns: dict[str, str] = {}
    spare = []
    for key in given:
        with document.at(table, key):
            value = value_of(key)
            if key.isdigit() and not (folder / key).exists():
                hers = [track.name for track in tracks if mmsi_of(track) == ship_id(key)]
                by_ship |= dict.fromkeys(hers, value)
                if not hers and not unread:  # else she may be in a file that cannot be read
                    spare.append(key)
                continue
            if (folder / key).is_dir():
                files = [
                    file for file in (*names, *left_out) if (folder / key).resolve() in file.parents
                ]
            else:
                files = [file.resolve() for file in find_files([key], folder)]
            matched = [names[file] for file in files if file in names]
            if not matched and left_out.isdisjoint(files):
                raise InputError("this matches none of the tracks; check it, or remove it")
            for name in matched:
                if patterns.setdefault(name, key) != key:
                    raise InputError(f"{name} is matched by {patterns[name]} too; keep it in one")
                by_pattern[name] = value
    found = by_pattern | by_ship
    if spare and len(found) < len(tracks):
        with document.at(table, spare[0]):
            raise InputError("no track is of this MMSI; check it, or remove it")
    if spare and len(by_ship) < len(tracks):
        for track in tracks:
            track.warnings.append(f"No track is of the MMSI {spare[0]}, which [{table}] names.")
    return found
