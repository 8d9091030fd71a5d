"""Cutting raw AIS into voyages, with an account of every row.

Rows that cannot be used are dropped first. Each ship's fixes are then split at silences, rid of
jumps, and split again at stays and at the edge of the area.
"""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.errors import InputError, checked_number, located
from seaweigh.files.packed import unpacked
from seaweigh.files.sizes import require_memory
from seaweigh.files.text import PathLike, find_files
from seaweigh.geo.geodesy import unit_vectors
from seaweigh.geo.times import HOUR, to_datetime
from seaweigh.tracks.ais_rows import read_rows, usable
from seaweigh.tracks.areas import Area, crosses, zone_of
from seaweigh.tracks.jumps import apart_nmi, reachable
from seaweigh.tracks.readers import SUFFIXES
from seaweigh.tracks.static_data import SPELLINGS, Particulars, ship_id
from seaweigh.tracks.track import Track, unchecked_track

CAUSES = {
    "no_message": "lines of NMEA that are damaged, not AIS, or an early part of a message",
    "not_a_ship": "base stations, buoys and aircraft",
    "other_ship": "ships that were not asked for",
    "no_ship": "no ship's number or name",
    "particulars": "a ship's particulars alone, which are used",
    "no_time": "time missing or unreadable",
    "no_position": "position missing, unreadable, or coded as missing",
    "duplicate": "same ship and time as an earlier row",
    "jump": "too far from the fixes around it",
    "stay": "in port or at anchor",
    "outside": "outside the area",
    "short": "in a stretch too short for a voyage",
    "no_crossing": "in a voyage that does not cross the zone",
    "resampled": "between the fixes kept by every_min",
}

_STAY_KN = 0.5
_BYTES_A_ROW = 250  # at the peak, while the rows are sorted


@dataclass(frozen=True, eq=False, repr=False)
class Voyages:
    """The voyages that ``read_voyages`` found, which iterate and index as a list of tracks.

    Attributes
    ----------
    tracks : list of Track
        By ship and then by time, each named by its ship and its first time.
    ships : list of str
        Each track's ship.
    ends : list of (str, str)
        What bounds each track at its start and at its end: a "stay", a "gap", the end of the
        "data" or the edge of the "area".
    rows : int
        The rows read. Every one is in a track or in ``dropped``.
    dropped : dict of str to int
        The rows left out, by cause.
    warnings : list of str
        What was assumed, and what to change if no voyage was found.
    """

    tracks: list[Track]
    ships: list[str]
    ends: list[tuple[str, str]]
    rows: int
    dropped: dict[str, int]
    warnings: list[str]

    def __iter__(self) -> Iterator[Track]:
        return iter(self.tracks)

    def __len__(self) -> int:
        return len(self.tracks)

    def __getitem__(self, at: int) -> Track:
        return self.tracks[at]

    def __repr__(self) -> str:
        return f"Voyages({len(self)} from {self.rows:,} rows; dropped {self.dropped})"


def read_voyages(
    files: PathLike | Iterable[PathLike],
    *,
    ships: Iterable[str | int] = (),
    gap_h: float = 12.0,
    stay_h: float = 2.0,
    max_speed_kn: float = 50.0,
    min_nmi: float = 10.0,
    every_min: float = 0.0,
    day_first: bool | None = None,
    area: Area | None = None,
    crossing: Area | None = None,
    columns: Mapping[str, str] | None = None,
) -> Voyages:
    """Cut AIS, or any tables of positions, into voyages: by ship, at silences and at stays.

    Parameters
    ----------
    files : str, path-like or iterable of them
        Files or globs, plain or packed: MarineCadastre's, the Danish Maritime Authority's, any
        table of times and positions, NMEA, or GPX, KML or GeoJSON, in which each track counts as a
        ship.
    ships : iterable of str or int, default ()
        The ships to keep, by MMSI or by whatever else names them. By default all are kept.
    gap_h : float, default 12
        A silence of more hours than this ends a voyage.
    stay_h : float, default 2
        So does a stay: this many hours or longer at under half a knot.
    max_speed_kn : float, default 50
        A fix that needs more knots than this to reach is dropped.
    min_nmi : float, default 10
        A voyage of fewer nautical miles is dropped.
    every_min : float, default 0
        One fix is kept in each interval of this many minutes, and the last. 0 keeps all.
    day_first : bool, optional
        Whether 03/04/2023 is the 3rd of April. By default a file's other dates, or its format,
        must settle it.
    area : Zone, path-like or (float, float, float, float), optional
        Voyages are clipped to it, and a ship that leaves it and returns makes two. It is a
        ``Zone``, a GeoJSON file, or a box of degrees: (south, west, north, east).
    crossing : Zone, path-like or (float, float, float, float), optional
        Only voyages are kept that sail ``min_nmi`` inside this zone and as far outside it.
    columns : mapping of str to str, optional
        The headings of a table's columns, as for ``read_track``. By default they are recognised.

    Returns
    -------
    Voyages
        A sequence of ``Track``. It also has ``tracks``; each one's ship in ``ships`` and what
        bounds it in ``ends``; the number of ``rows`` read; those ``dropped``, by cause; and
        ``warnings``.

    Raises
    ------
    InputError
        If a number or an area cannot be used, a file is missing or is no table of times and
        positions, its dates are ambiguous, most rows cannot be used, or no row is of one of
        ``ships``.

    Examples
    --------
    >>> import tempfile
    >>> rows = [f"219000001,2023-03-12T0{hour}:00Z,{45 + hour / 4},-30" for hour in range(4)]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = Path(folder, "ais.csv")
    ...     _ = file.write_text("\\n".join(["mmsi,time,lat,lon", *rows, rows[0]]))
    ...     voyages = read_voyages(file)
    >>> voyages
    Voyages(1 from 5 rows; dropped {'duplicate': 1})
    """
    for key, value in (("gap_h", gap_h), ("stay_h", stay_h), ("max_speed_kn", max_speed_kn)):
        checked_number(key, value)
    for key, value in (("min_nmi", min_nmi), ("every_min", every_min)):
        checked_number(key, value, above=False)
    within, crossed = zone_of(area, "area"), zone_of(crossing, "crossing")
    paths = find_files([files] if isinstance(files, str | os.PathLike) else files)
    rows, notes = _read(paths, day_first, columns)
    notes += [note for zone in (within, crossed) if zone for note in zone.warnings]
    dropped: Counter[str] = Counter()
    chosen = [ships] if isinstance(ships, str | int) else ships
    names, ship, order, points, particulars = _clean(rows, list(map(ship_id, chosen)), dropped)
    seconds, by_mmsi = (rows[key].to_numpy()[order] for key in ("seconds", "by_mmsi"))

    tracks, owners, ends = [], [], []
    vectors = unit_vectors(points)
    new_ship = np.diff(ship, prepend=-1, append=-1) != 0
    cuts = np.flatnonzero(new_ship | (np.diff(seconds, prepend=0, append=0) > gap_h * HOUR))
    for first, last in zip(cuts[:-1].tolist(), cuts[1:].tolist(), strict=True):
        run = first + np.flatnonzero(
            reachable(seconds[first:last], vectors[first:last], max_speed_kn)
        )
        dropped["jump"] += last - first - len(run)
        moving = ~_staying(seconds[run], vectors[run], stay_h)
        inside = within.contains(*points[run].T) if within else np.ones(len(run), dtype=bool)
        spans = _runs_of(moving & inside[:-1] & inside[1:])
        under_way, clipped = (int((np.diff(each) + 1).sum()) for each in (_runs_of(moving), spans))
        dropped["stay" if len(run) > 1 else "short"] += len(run) - under_way
        dropped["outside"] += under_way - clipped
        for start, end in spans:
            fixes = run[start : end + 1]
            if apart_nmi(vectors[fixes[:-1]], vectors[fixes[1:]]).sum() < min_nmi:
                dropped["short"] += len(fixes)
                continue
            if crossed and not crosses(crossed, points[fixes], min_nmi):
                dropped["no_crossing"] += len(fixes)
                continue
            kept = _resampled(fixes, seconds, every_min)
            dropped["resampled"] += len(fixes) - len(kept)
            owners.append(names[ship[first]])
            label = re.sub(r"[^\w-]+", "_", owners[-1])[:60]
            name = f"{label}_{to_datetime(seconds[kept[0]]):%Y%m%dT%H%M%S}Z"
            tracks.append(unchecked_track(seconds[kept], points[kept], name))
            mmsi = {"mmsi": owners[-1]} if by_mmsi[first] else {}
            tracks[-1].ship = mmsi | particulars.of(ship[first], *seconds[fixes[[0, -1]]])
            before, after = ("data" if new_ship[edge] else "gap" for edge in (first, last))
            if start:
                before = "area" if moving[start - 1] else "stay"
            if end < len(run) - 1:
                after = "area" if moving[end] else "stay"
            ends.append((before, after))
    with located(paths[0] if len(paths) == 1 else f"{paths[0]} and {len(paths) - 1} more"):
        _require_most(
            len(rows), int((rows["blank"] & rows["is_ship"]).sum()), dropped, max_speed_kn
        )
    partial = sum("data" in each or "gap" in each for each in ends)
    if partial:
        notes.append(f"{partial} voyage(s) start or end under way, where the data do.")
    if not tracks and (dropped["outside"] or dropped["no_crossing"]):
        notes.append(
            "No voyage is left once the area and the zone are applied; check that they lie where "
            "the ships do, or lower min_nmi."
        )
    elif not tracks:
        notes.append(
            f"No ship sails {min_nmi:g} nmi without a stay or a silence of {gap_h:g} h; add more "
            "data, lower min_nmi, or raise gap_h."
        )
    counts = {cause: int(dropped[cause]) for cause in CAUSES if dropped[cause]}
    return Voyages(tracks, owners, ends, len(rows), counts, list(dict.fromkeys(notes)))


def _require_most(rows: int, blank: int, dropped: Counter[str], max_speed_kn: float) -> None:
    """Refuse data in which most rows of the ships asked for, less the ``blank``, are faulty."""
    rows -= blank + sum(
        dropped[key] for key in ("no_message", "not_a_ship", "other_ship", "duplicate")
    )
    faults = Counter({key: dropped[key] for key in ("no_ship", "no_time", "no_position", "jump")})
    faults["no_position"] = max(faults["no_position"] + dropped["particulars"] - blank, 0)
    if 2 * faults.total() > max(rows, 0):
        cause, count = faults.most_common(1)[0]
        remedy = "check the columns, or name them with --column"
        if cause == "jump":
            remedy = (
                "if there are several ships, name their column with --column ship=HEADING; else "
                f"check the times, or raise max_speed_kn from {max_speed_kn:g}"
            )
        raise InputError(
            f"{faults.total():,} of {rows:,} rows cannot be used ({count:,}: {CAUSES[cause]}); "
            f"{remedy}"
        )


def _read(
    paths: list[Path], day_first: bool | None, columns: Mapping[str, str] | None
) -> tuple[pd.DataFrame, list[str]]:
    frames, notes, count = [], [], 0

    def make_room(rows: int) -> None:
        nonlocal count
        count += rows
        require_memory(count * _BYTES_A_ROW, f"{count:,} rows", "read fewer days at a time")

    for path in paths:
        with located(path), unpacked(path, (*SUFFIXES, ".txt")) as members:
            for member in members:
                frame, said = read_rows(member, path.stem, day_first, columns, make_room)
                frames.append(frame)
                notes += said
    if not frames:
        raise InputError("no files were given; name at least one")
    return pd.concat(frames), notes


def _clean(
    rows: pd.DataFrame, wanted: list[str], dropped: Counter[str]
) -> tuple[list[str], Ints, Ints, Floats, Particulars]:
    """Ships' names; each usable row's ship, number and position, in order; and what ships told."""
    ship, typed = pd.factorize(rows["ship"])
    tidy = [ship_id(each) for each in typed]
    names, renumbered = np.unique(np.array(tidy, dtype=str), return_inverse=True)
    ship = renumbered[ship]
    if absent := set(wanted) - set(names):
        some = ", ".join(names[:8]) + (f" and {len(names) - 8:,} more" if len(names) > 8 else "")
        raise InputError(f"no row is of the ship {absent.pop()!r}; choose from: {some}")
    seconds, lat, lon = (rows[key].to_numpy() for key in ("seconds", "lat", "lon"))
    asked_for = np.isin(names, wanted) if wanted else np.ones(len(names), dtype=bool)
    keep = np.ones(len(rows), dtype=bool)
    static = rows[[key for key in SPELLINGS if key in rows]]
    particulars = (rows["blank"] & (static.notna() & (static != "")).any(axis=1)).to_numpy()
    for cause, good in (
        ("no_message", rows["whole"].to_numpy()),
        ("not_a_ship", rows["is_ship"].to_numpy()),
        ("other_ship", asked_for[ship]),
        ("no_ship", ~np.isin(names, ["", "0"])[ship]),
        ("particulars", ~particulars),
        *usable(rows).items(),
    ):
        dropped[cause] = int((keep & ~good).sum())
        keep &= good
    order = np.flatnonzero(keep)[np.lexsort((seconds[keep], ship[keep]))]
    fresh = (np.diff(ship[order], prepend=-1) != 0) | (np.diff(seconds[order], prepend=0) != 0)
    dropped["duplicate"] = int((~fresh).sum())
    order = order[fresh]
    points = np.column_stack([lat, np.where(lon > 180, lon - 360, lon)])[order]
    told = np.concatenate([order, np.flatnonzero(particulars)])
    told = told[np.lexsort((seconds[told], ship[told]))] if particulars.any() else order
    columns = {str(key): static[key].to_numpy()[told] for key in static}
    return (
        names.tolist(),
        ship[order],
        order,
        points,
        Particulars(ship[told], seconds[told], columns),
    )


def _staying(seconds: Floats, vectors: Floats, stay_h: float) -> Bools:
    """Whether each step lies in a stretch of ``stay_h`` over which the ship gets nowhere."""
    until = np.searchsorted(seconds, seconds + stay_h * HOUR)
    since = np.flatnonzero(until < len(seconds))
    until = until[since]
    radius = _STAY_KN * (seconds[until] - seconds[since]) / HOUR
    still = np.ones(len(since), dtype=bool)
    for share in (0.25, 0.5, 0.75, 1):  # a ferry may be back where it was
        still &= (
            apart_nmi(vectors[since], vectors[since + np.int64((until - since) * share)]) < radius
        )
    opened, closed = (np.bincount(at[still], minlength=len(seconds)) for at in (since, until))
    return np.cumsum(opened - closed)[:-1] > 0


def _runs_of(steps: Bools) -> Ints:
    """The first and last fix of each run of flagged steps."""
    return np.flatnonzero(np.diff(steps, prepend=False, append=False)).reshape(-1, 2)


def _resampled(fixes: Ints, seconds: Floats, every_min: float) -> Ints:
    """The first fix in each interval of ``every_min``, and the last of all."""
    if not every_min:
        return fixes
    interval = (seconds[fixes] - seconds[fixes[0]]) // (60 * every_min)
    return np.union1d(fixes[np.diff(interval, prepend=-1) > 0], fixes[-1:])
