"""The tracks in a table, or in a GPX, RTZ, KML or GeoJSON file, and the choice of one.

The points come back as they are written. ``timing`` parses them, and gives each a time.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import compress
from pathlib import Path

from seaweigh.errors import InputError, located
from seaweigh.files.markup import parse_xml
from seaweigh.files.packed import unpacked
from seaweigh.files.text import read_bytes, read_text
from seaweigh.tracks.columns import read_fixes
from seaweigh.tracks.geojson import geojson_tracks
from seaweigh.tracks.raw import RawTrack
from seaweigh.tracks.static_data import ship_of
from seaweigh.tracks.table import (
    known_day_first,
    not_of_ships,
    position_texts,
    ship_column,
    time_texts,
)
from seaweigh.tracks.xml_routes import gpx_tracks, kml_tracks, rtz_route

SUFFIXES = (".rtz", ".gpx", ".kml", ".geojson", ".csv", ".parquet", ".nmea", ".nm4")
_MOST_LISTED = 10


def read_points(
    path: Path, untimed: bool, name: str | int | None, columns: Mapping[str, str] | None
) -> RawTrack:
    """One track of a file, in a format known by content. If ``untimed``, a table needs no times."""
    with located(path), unpacked(path, SUFFIXES) as files:
        found = []
        for file in files:
            tracks = marked_up_tracks(file)
            if tracks is None:
                tracks = [_table(file, untimed, columns)]
            elif columns:
                raise InputError("this is no table, so it has no columns to name; leave them out")
            for track in tracks if len(files) > 1 else ():
                track.name = track.name or file.stem
            found += tracks
        return _chosen(found, name)


def marked_up_tracks(path: Path) -> list[RawTrack] | None:
    """Every track of a GPX, RTZ, KML or GeoJSON file; None for any other, which may be a table."""
    start = read_bytes(path, 400).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if start.startswith(b"{") or path.suffix.lower() == ".geojson":
        return geojson_tracks(read_text(path))
    if not start.startswith(b"<"):
        return None
    root = parse_xml(read_text(path))
    if root.tag == "route":
        return [rtz_route(root)]
    if root.tag not in ("gpx", "kml"):
        raise InputError(f"this XML is <{root.tag}>; export the route as GPX, RTZ or KML")
    return gpx_tracks(root) if root.tag == "gpx" else kml_tracks(root)


def sailed(tracks: list[RawTrack]) -> list[RawTrack]:
    """The recorded tracks, or the routes if there are none."""
    return [each for each in tracks if not each.route] or tracks


def _chosen(tracks: list[RawTrack], name: str | int | None) -> RawTrack:
    if not tracks:
        raise InputError("holds no tracks or routes; check the export")
    if name is None:
        found = sailed(tracks)
    else:
        typed = str(name).strip().casefold()
        found = [each for each in tracks if each.name.casefold() == typed]
        if isinstance(name, int) or (len(found) != 1 and typed.isdecimal()):
            found = [each for number, each in enumerate(tracks, 1) if str(number) == typed]
    if len(found) == 1:
        if name is None and len(tracks) > 1:
            found[0].notes.append("The file's recorded track is read, and not its routes.")
        return found[0]
    listed = [
        f"{number} {each.name!r}" if each.name else f"{number} unnamed"
        for number, each in enumerate(tracks[:_MOST_LISTED], 1)
    ]
    if len(tracks) > _MOST_LISTED:
        listed.append(f"and {len(tracks) - _MOST_LISTED:,} more")
    called = "" if name is None else f", {len(found) or 'none'} of them called {name!r}"
    raise InputError(
        f"holds {len(tracks):,} tracks or routes ({', '.join(listed)}){called}; choose one by name "
        "or number with --name, or split the file with 'seaweigh tracks'"
    )


def _table(path: Path, untimed: bool, columns: Mapping[str, str] | None) -> RawTrack:
    table, notes = read_fixes(path, columns, untimed)
    column = ship_column(table.columns)
    if any(others := not_of_ships(table)):
        notes.append(f"{others.sum():,} row(s) of no ship's report are left out.")
        columns_left = {key: list(compress(cells, ~others)) for key, cells in table.columns.items()}
        table = replace(table, columns=columns_left, lines=list(compress(table.lines, ~others)))
    ships = {each.upper() for each in set(table.columns[column])} - {""} if column else set()
    if len(ships) > 1:
        raise InputError(f"holds {len(ships)} ships; cut it into voyages with 'seaweigh tracks'")
    timed = "time" in table.columns or "date" in table.columns
    times, said = time_texts(table) if timed else ([""] * len(table.lines), [])
    ship = ship_of(table, said)
    return RawTrack(
        *position_texts(table),
        times,
        route=not timed,
        noun="line",
        labels=table.lines,
        notes=notes + said,
        day_first=known_day_first(table),
        ship=ship,
    )
