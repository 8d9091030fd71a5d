"""The rows of an AIS dump as arrays, a block at a time. What cannot be read is NaN."""

from __future__ import annotations

import csv
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from seaweigh.arrays import Bools
from seaweigh.errors import InputError
from seaweigh.files.cells import Reading, text_reading
from seaweigh.files.packed import ZIP
from seaweigh.files.parquet import PARQUET, parquet_blocks
from seaweigh.files.sizes import require_size
from seaweigh.files.table import Header, Table, table_under
from seaweigh.files.text import encoding_of, read_bytes
from seaweigh.geo.positions import parse_latitude, parse_longitude
from seaweigh.geo.times import iso_time, seconds_of, settle_day_first
from seaweigh.tracks.columns import find_fix_columns, fix_readings, read_fixes, with_static
from seaweigh.tracks.nmea import is_nmea
from seaweigh.tracks.raw import RawTrack
from seaweigh.tracks.readers import marked_up_tracks, sailed
from seaweigh.tracks.static_data import static_columns
from seaweigh.tracks.table import (
    NO_MESSAGE,
    ZONELESS,
    angles_of,
    known_day_first,
    not_of_ships,
    position_texts,
    ship_column,
    time_texts,
)
from seaweigh.tracks.timing import time_track

_SMALL_BYTES = 1_000_000
_BLOCK_ROWS, _SAMPLE_ROWS = 250_000, 4000
_FAULTS = {
    "no_time": (
        "time",
        "write times as 2023-03-12T06:00:00Z, or name their column with --column time=HEADING",
    ),
    "no_position": (
        "position",
        "give degrees of latitude and longitude, and check that their columns are not swapped",
    ),
}


def read_rows(
    path: Path,
    name: str,
    day_first: bool | None,
    named: Mapping[str, str] | None,
    make_room: Callable[[int], None],
) -> tuple[pd.DataFrame, list[str]]:
    """The columns ship, by_mmsi, is_ship, whole, blank, seconds, lat, lon and any static ones.

    Notes come with them. A row is ``whole`` if it holds a message, and ``blank`` if that gives no
    position. ``name`` is a lone ship's, and ``named`` has the headings that the user gave.
    ``make_room`` is told the rows of each block. A file is refused if most rows have no time, or no
    position.
    """
    blocks, known = [], None
    notes: list[str] = []
    examples: dict[str, str] = {}
    tracks = marked_up_tracks(path)
    tables = _tables(path, named, notes) if tracks is None else _of(path, tracks, name, notes)
    for table in tables:
        make_room(len(table.lines))
        columns, count = table.columns, len(table.lines)
        times, said = time_texts(table)
        lats, lons = position_texts(table)
        ship = ship_column(columns)
        block = {
            "ship": _categories(columns[ship] if ship else [name] * count),
            "time": _categories(times),
            "lat": angles_of(lats, parse_latitude),
            "lon": angles_of(lons, parse_longitude),
            "is_ship": ~not_of_ships(table),
            "whole": pd.Index(columns.get("mobile", [""] * count)) != NO_MESSAGE,
            "blank": np.fromiter(
                (not (a or b) for a, b in zip(lats, lons, strict=True)), bool, count
            ),
            "by_mmsi": ship == "ship",
        }
        blocks.append(pd.DataFrame(block | static_columns(table, notes)))
        for at in np.flatnonzero(~_placed(blocks[-1]) & ~blocks[-1]["blank"])[:1]:
            examples.setdefault("no_position", f"{lats[at]}, {lons[at]}")
        known = known_day_first(table)
        # Both national formats, and AIS itself, are in UTC.
        notes += [note for note in said if note != ZONELESS or ship != "ship"]
    for block_times in (each["time"].cat.categories.tolist() for each in blocks):
        day_first = settle_day_first(block_times) if day_first is None else day_first
    for each in blocks:
        texts = each.pop("time").cat
        order = known if day_first is None else day_first
        each["seconds"] = seconds_of(texts.categories.tolist(), order)[texts.codes]
        for at in np.flatnonzero(each["seconds"].isna())[:1]:
            examples.setdefault("no_time", texts.categories[texts.codes[at]])
    rows = pd.concat(blocks)
    ships = rows["is_ship"].to_numpy() & ~rows["blank"].to_numpy()
    if rows["blank"].all() and len(rows):
        raise InputError(f"no row has a position; {_FAULTS['no_position'][1]}")
    for cause, good in usable(rows).items():
        count = int((ships & ~good).sum())
        if 2 * count > ships.sum():
            what, remedy = _FAULTS[cause]
            raise InputError(
                f"{count:,} of {ships.sum():,} rows have no {what} that can be used, the first "
                f"being {examples[cause]!r}; {remedy}"
            )
    return rows, notes


def usable(rows: pd.DataFrame) -> dict[str, Bools]:
    """Whether each row has a time, and a position, under the cause for dropping it otherwise."""
    return {"no_time": np.isfinite(rows["seconds"].to_numpy()), "no_position": _placed(rows)}


def _placed(rows: pd.DataFrame) -> Bools:
    lat, lon = rows["lat"].to_numpy(), rows["lon"].to_numpy()
    placed: Bools = (abs(lat) <= 90) & (lon >= -180) & (lon <= 360) & ((lat != 0) | (lon != 0))
    # 181 is the code for no longitude, unless the file counts from 0 to 360.
    if not (placed & (lon > 180) & (lon != 181)).any():
        placed &= lon != 181
    return placed


def _of(path: Path, tracks: list[RawTrack], name: str, notes: list[str]) -> Iterator[Table]:
    """The tracks of a GPX, RTZ, KML or GeoJSON file as tables, each of a ship of its own."""
    chosen = sailed(tracks)
    timed = [each for each in chosen if each.route or any(each.times)]
    if not timed:
        raise InputError("holds no track with times; give a route to 'evaluate --speed-kn'")
    if len(timed) < len(tracks):
        notes.append(f"{len(tracks) - len(timed)} route(s) or untimed line(s) are passed over.")
    uses = Counter(each.name for each in timed)
    for number, raw in enumerate(timed, 1):
        label = raw.name or name
        if uses[raw.name] > 1:
            label += f" {number}"
        if raw.route:
            seconds, points = time_track(label, raw, None, None, None)
            raw.times, (raw.lats, raw.lons) = list(map(iso_time, seconds)), points.T.tolist()
        notes += raw.notes
        columns = {
            "ship" if raw.ship else "name": [raw.ship.get("mmsi", label)] * len(raw),
            "time": raw.times,
            "lat": list(map(str, raw.lats)),
            "lon": list(map(str, raw.lons)),
        }
        yield Table(path, columns, {key: key for key in columns}, list(range(1, len(raw) + 1)))


def _tables(path: Path, named: Mapping[str, str] | None, notes: list[str]) -> Iterator[Table]:
    """A small file or a workbook whole; a large file in blocks of rows."""
    head = read_bytes(path, _SMALL_BYTES)
    require_size("AIS", path.stat().st_size, "the file")
    streamed = head.startswith(PARQUET) or is_nmea(path)
    if not streamed and (len(head) < _SMALL_BYTES or head.startswith(ZIP)):
        table, said = read_fixes(path, named)
        notes += said
        yield table
        return
    if streamed:
        (whole,) = fix_readings(path)
        sample = Reading(list(islice(whole.rows(), _SAMPLE_ROWS)).__iter__)
    else:
        encoding = encoding_of(path, head)
        text = "\n".join(head.decode(encoding, errors="replace").splitlines()[:-1])
        sample = text_reading(path, text)
    found, said = find_fix_columns(path, [sample], named)
    found = with_static(found)
    # In the blocks every row under the header counts, so only those above it are passed over.
    start = table_under(path, found)
    start.account.rows[:] = [row for row in start.account.rows if row[0] < found.line]
    notes += said + start.passed_over(named=False)
    places, line = list(found.places.values()), found.line + 1
    if head.startswith(PARQUET):
        blocks = parquet_blocks(path, places, _BLOCK_ROWS)
    else:
        blocks = _row_blocks(whole, found) if streamed else _text_blocks(path, encoding, found)
    for block in blocks:
        columns = dict(zip(found.places, block, strict=True))
        yield Table(path, columns, start.headings, list(range(line, line + len(block[0]))))
        line += len(block[0])


def _row_blocks(reading: Reading, found: Header) -> Iterator[list[list[str]]]:
    rows = (row + [""] * len(found.cells) for line, row in reading.rows() if line > found.line)
    while block := list(islice(rows, _BLOCK_ROWS)):
        yield [[row[at] for row in block] for at in found.places.values()]


def _text_blocks(path: Path, encoding: str, found: Header) -> Iterator[list[list[str]]]:
    reading, line, header, column_at = found
    if all(any(row[len(header) :]) for at, row in reading.rows() if line + 1 < at < line + 9):
        raise InputError(
            "the rows have more cells than the header; if numbers have decimal commas, "
            "separate the cells with semicolons"
        )
    try:
        with path.open(encoding=encoding, errors="replace") as file:
            for _ in range(line):
                file.readline()
            for block in pd.read_csv(
                file,
                sep=reading.delimiter,
                names=range(len(header)),
                usecols=list(column_at.values()),
                index_col=False,
                dtype=object,
                na_filter=False,
                skipinitialspace=True,
                chunksize=_BLOCK_ROWS,
            ):
                yield [block[at].tolist() for at in column_at.values()]
    except (pd.errors.ParserError, csv.Error) as error:
        raise InputError(f"cannot be read as a table ({error}); check the quotes") from None


def _categories(texts: list[str]) -> pd.Categorical:
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    return pd.Categorical.from_codes(codes, pd.Index(distinct, dtype=object))
