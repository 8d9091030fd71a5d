"""Which row of a table is of which track: by the track's file, or by its ship and a time."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

import numpy as np

from seaweigh.errors import InputError, located
from seaweigh.files.table import Table
from seaweigh.geo.times import parse_time, settle_day_first, to_seconds
from seaweigh.study.ships import mmsi_of
from seaweigh.tracks.static_data import ship_id
from seaweigh.tracks.table import numeric_time
from seaweigh.tracks.track import Track

KEYS = {
    "track": ("track", "file", "voyage"),
    "mmsi": ("mmsi",),
    "from": ("from", "validfrom", "since", "time", "date", "depart", "departure"),
}


def rows_of(
    table: Table,
    tracks: list[Track],
    unread: list[Path],
    day_first: bool | None,
    what: str,
    used: Collection[str],
) -> dict[str, int]:
    """By a track's name, its row's place. A ship's row holds from its time until her next one's.

    The tracks are told what is passed over. Beside the keys, the columns ``used`` are not.
    """
    if not {"track", "mmsi"} & set(table.columns):
        raise InputError(f"{table.path}: add a column 'track' of file names, or 'mmsi'")
    texts = list(map(numeric_time, table.columns.get("from", [""] * len(table.lines))))
    day_first = settle_day_first(texts) if day_first is None else day_first
    found: dict[str, int] = {}
    latest: dict[str, float] = {}
    for at, line in enumerate(table.lines):
        with located(f"{table.path}, line {line}"):
            if "track" in table.columns:
                hers, since = _named(table.columns["track"][at], tracks, unread), -np.inf
            else:
                mmsi = ship_id(table.columns["mmsi"][at])
                hers = [track for track in tracks if mmsi_of(track) == mmsi]
                since = to_seconds(parse_time(texts[at], day_first)) if texts[at] else -np.inf
            for track in hers:
                if latest.get(track.name) == since:
                    raise InputError(f"this is a second {what} for {track.name}; keep one")
                # Up to the middle, since a state such as her draught is often noted once she is
                # under way.
                if latest.get(track.name, -np.inf) <= since <= track.seconds[[0, -1]].mean():
                    latest[track.name], found[track.name] = since, at
    if not found:
        raise InputError(f"{table.path}: no row is of one of the tracks; check its MMSIs and times")
    keys = ["track"] if "track" in table.columns else KEYS
    taken = set(found.values())
    table.account.rows += [
        (line, [cells[at] for cells in table.columns.values()])
        for at, line in enumerate(table.lines)
        if at not in taken
    ]
    notes = table.passed_over([*keys, *used])
    for track in tracks:
        track.warnings += notes
    return found


def _named(name: str, tracks: list[Track], unread: list[Path]) -> list[Track]:
    """The one track whose path ends in a name, with or without its suffix; none if it is unread."""
    parts = Path(name).parts
    matches = [
        file
        for file in (*(Path(track.name) for track in tracks), *unread)
        for path in (file, file.with_suffix(""))
        if parts and path.parts[-len(parts) :] == parts
    ]
    if len(matches) != 1:
        raise InputError(f"{name!r} names {len(matches)} of the tracks; give one's file")
    return [track for track in tracks if Path(track.name) == matches[0]]
