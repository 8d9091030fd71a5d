"""Which columns of a table hold the time, the position and the ship.

A column that the user names comes first, then one with a usual heading, then one whose heading only
contains the word. Between equals, the cells decide: only one can be read, or all agree.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, checked_choice, unknown_name
from seaweigh.files.cells import Reading, readings
from seaweigh.files.table import (
    Header,
    MissingColumnError,
    Table,
    find_header,
    matching,
    plain_heading,
    table_under,
)
from seaweigh.geo.positions import parse_latitude, parse_longitude
from seaweigh.geo.times import seconds_of, settle_day_first
from seaweigh.tracks.nmea import is_nmea, nmea_reading
from seaweigh.tracks.position_parts import AXES, COMPASS_WORD, is_a_part, with_parts, words_of
from seaweigh.tracks.static_data import static_places
from seaweigh.tracks.table import angles_of, ship_column, time_texts

_WORDS = {
    "time": "time timeutc utctime timegmt utc gmt timestamp timestamputc datetime datetimeutc "
    "utcdatetime dateandtime basedatetime reporttime reportdatetime positiontime epoch unixtime "
    "localtime timelt",
    "date": "date dateutc utcdate reportdate reportdateutc noondate",
    "lat": "lat latitude latdeg latitudedeg latitudedegree latitudedegrees latdd noonlat "
    "noonlatitude",
    "lon": "lon long lng longitude londeg longdeg longitudedeg longitudedegree longitudedegrees "
    "londd noonlon noonlongitude",
    "position": "position noonposition latlon latlong",
    "offset": "utcoffset gmtoffset timezone tz",
    "zone description": "zd zonedescription",
    "ship": "mmsi",
    "number": "imo imonumber imovesselnumber shipid vesselid",
    "name": "ship shipname vessel vesselname",
    "mobile": "typeofmobile kindofsender",
}
HEADINGS = {name: tuple(words.split()) for name, words in _WORDS.items()}
# An estimated time of arrival is a waypoint's time only where there is no other.
ETA = ("eta", "etautc")
DATED_BY = ("time", "date")
_NAMEABLE = ("time", "date", "lat", "lon", "position", "offset", "ship")

_CONTAINED = {
    "time": r"\w*time(stamp)?|\w*epoch|utc|ts",
    "date": r"\w*date",
    **AXES,
}
_OF_SOMETHING_ELSE = re.compile(
    r"et[ad]|at[ad]|arriv\w*|depart\w*|dest\w*|next|prev\w*|start|end|origin|zone|offset"
    r"|elapsed|duration|total|steaming|running|(up|run|down)time"
)
# Hours and minutes may be a duration, so a time of day needs a heading of these words alone.
_OF_A_CLOCK = re.compile(
    r"time|of|day|fix|gps|log|msg|message|noon|obs\w*|pos(ition)?|report|ships?|s|local|lt|utc|gmt"
)
_UNIT = re.compile(r"\(.*?\)|\[.*?\]")
# Columns agree to within the rounding of the coarser: to minutes, or to hundredths of a degree.
_AGREEMENT = {"time": 60.0, "date": 60.0, "lat": 0.01, "lon": 0.01}
_LAYOUTS = (
    ("time", "lat", "lon"),
    ("date", "lat", "lon"),
    ("time", "position"),
    ("date", "position"),
)


def read_fixes(
    path: Path, named: Mapping[str, str] | None = None, untimed: bool = False
) -> tuple[Table, list[str]]:
    """A table of positions, with what it tells of the ship; and notes on how it was read."""
    layouts = [*_LAYOUTS, ("lat", "lon")] if untimed else _LAYOUTS
    header, notes = find_fix_columns(path, fix_readings(path), named, layouts)
    table = table_under(path, with_static(header), dated_by=DATED_BY)
    return table, notes + table.passed_over(named=False)


def fix_readings(path: Path) -> list[Reading]:
    """Those of a table, or of AIS as it was received."""
    return [nmea_reading(path)] if is_nmea(path) else readings(path)


def with_static(header: Header) -> Header:
    """The header with the columns of the ship's size and type placed too."""
    return header._replace(places=header.places | static_places(header.cells))


def find_fix_columns(
    path: Path,
    ways: Sequence[Reading],
    named: Mapping[str, str] | None = None,
    layouts: Sequence[Sequence[str]] = _LAYOUTS,
) -> tuple[Header, list[str]]:
    """A header that has all the columns of one of ``layouts``; and notes on any guess.

    ``named`` gives the headings of some columns.
    """
    if not isinstance(named, Mapping | None):
        raise InputError(f"columns is {named!r}; give headings as {{'time': 'Received'}}")
    named = {checked_choice("columns", k, _NAMEABLE): str(v) for k, v in (named or {}).items()}
    header = _find_row(path, ways, named, layouts)
    choice = _Choice(path, header)
    for key, heading in named.items():
        choice.name(key, heading)
    choice.settle()
    missing = [[key for key in layout if key not in choice.places] for layout in layouts]
    if all(missing):
        raise InputError(
            f"{path}, line {header.line}: no column for {' or '.join(missing[0])} has cells that "
            f"can be read as such; check the rows, or head the right one {missing[0][0]!r}"
        )
    return with_parts(path, header._replace(places=choice.places), choice.notes), choice.notes


def _find_row(
    path: Path, ways: Sequence[Reading], named: dict[str, str], layouts: Sequence[Sequence[str]]
) -> Header:
    """By usual headings if any row has them, since a title may well contain their words."""

    def names(key: str, loosely: bool, heading: str) -> bool:
        usual = HEADINGS[key] + (ETA if key == "time" else ())
        given = key in named and _same(heading, named[key])
        return given or plain_heading(heading) in usual or (loosely and _contains(key, heading))

    errors = []
    for loosely in (False, True):
        for layout in layouts:
            try:
                wanted = {key: partial(names, key, loosely) for key in layout}
                return find_header(path, ways, wanted, (), place=False)
            except MissingColumnError as error:
                errors.append(error)
    if named:
        raise InputError(f"{errors[0]}; check the headings given: {', '.join(named.values())}")
    if len(layouts[0]) > 1:
        raise InputError(f"{errors[0]}, or its columns named, as in --column time=HEADING")
    raise errors[0]


def _same(heading: str, typed: str) -> bool:
    return heading.casefold().split() == typed.casefold().split()


def _contains(key: str, heading: str) -> bool:
    """Whether a heading has the word for a column, and is not plainly about something else."""
    words = words_of(heading)
    has = {k for k, pattern in _CONTAINED.items() if any(re.fullmatch(pattern, w) for w in words)}
    if "date" in has and "time" in has:
        has.remove("date" if re.search("(?i)time", heading) else "time")
    if key in AXES and is_a_part(words):
        return False
    return has == {key} and not any(map(_OF_SOMETHING_ELSE.fullmatch, words))


@dataclass
class _Choice:
    """The columns of one header, as they are settled one by one."""

    path: Path
    header: Header
    places: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def name(self, key: str, heading: str) -> None:
        found = [at for at, each in enumerate(self.header.cells) if _same(each, heading)]
        if len(found) > 1:
            raise InputError(f"{self._line}: two columns are {heading!r}; rename one")
        if not found:
            raise InputError(f"{self._line}: {unknown_name('column', heading, self.header.cells)}")
        if key == "ship" and plain_heading(heading) not in HEADINGS["ship"]:
            key = "name"
        self.places[key] = found[0]

    def settle(self) -> None:
        usual = matching(self.header.cells, HEADINGS)
        if "position" in self.places:
            usual = {k: v for k, v in usual.items() if not k.startswith(("lat", "lon"))}
        elif {"lat", "lon"} <= {*usual, *self.places}:
            usual.pop("position", None)
        for key, found in usual.items():  # in the order of the best column for the ship
            if key in ("ship", "number", "name") and ship_column(self.places):
                continue
            if key != "time":
                self._choose(key, found)
        for key in () if "position" in self.places else ("lat", "lon"):
            self._guess(key)
        self._choose("time", usual.get("time", []))
        self._guess("time")
        if "date" not in self.places and not self._dates_itself():
            self._guess("date")
            self._guess("time")
        if not self.places.keys() & DATED_BY:
            self._choose("time", matching(self.header.cells, {"time": ETA}).get("time", []))

    @property
    def _line(self) -> str:
        return f"{self.path}, line {self.header.line}"

    def _free(self, test: Callable[[str], bool]) -> list[int]:
        cells = enumerate(self.header.cells)
        return [at for at, heading in cells if at not in self.places.values() and test(heading)]

    def _dates_itself(self) -> bool:
        """Whether the time needs no date beside it, or there is none to be had."""
        if not self._free(partial(_contains, "date")):
            return True
        return "time" in self.places and bool(self._readable("time", [self.places["time"]]))

    def _choose(self, key: str, found: list[int]) -> None:
        """Among usual headings. If none can be read, the error will come from the first's cells."""
        found = [at for at in found if at not in self.places.values()]
        if found and key not in self.places:
            readable = self._readable(key, found) if len(found) > 1 else {}
            self.places[key] = self._agreed(key, readable) if readable else found[0]

    def _guess(self, key: str) -> None:
        """Among headings that only contain the word."""
        found = [] if key in self.places else self._free(partial(_contains, key))
        paired = [at for at in found if key not in ("lat", "lon") or self._has_partner(key, at)]
        readable = self._readable(key, paired, guessing=True)
        if not readable:
            return
        self.places[key] = self._agreed(key, readable)
        self.notes.append(f"The column {self.header.cells[self.places[key]]!r} is read as {key}.")

    def _has_partner(self, key: str, at: int) -> bool:
        """'GPS lng' is a longitude beside 'GPS lat', but 'ME LNG' is a fuel."""

        def rest(axis: str, heading: str) -> list[str]:
            others = (word for word in words_of(heading) if not COMPASS_WORD.fullmatch(word))
            return [word for word in others if not re.fullmatch(AXES[axis], word)]

        other, cells = "lon" if key == "lat" else "lat", self.header.cells
        return any(
            _contains(other, heading)
            and rest(other, _UNIT.sub("", heading)) == rest(key, _UNIT.sub("", cells[at]))
            for heading in cells
        )

    def _table(self, places: dict[str, int]) -> Table:
        return table_under(self.path, self.header._replace(places=places), dated_by=DATED_BY)

    def _readable(self, key: str, found: list[int], guessing: bool = False) -> dict[int, Floats]:
        """The values of those columns of which most filled cells can be read."""
        readable = {}
        for at in found:
            places = {key: at}
            clock = not guessing or all(map(_OF_A_CLOCK.fullmatch, words_of(self.header.cells[at])))
            if key == "time" and clock and "date" in self.places:
                places["date"] = self.places["date"]
            table = self._table(places)
            values = _values(key, table)
            known = values[np.isfinite(values)]
            constant = guessing and key in DATED_BY[:1] and len(known) > 1 and not np.ptp(known)
            if 2 * len(known) > sum(map(bool, table.columns[key])) and not constant:
                readable[at] = values
        return readable

    def _agreed(self, key: str, readable: dict[int, Floats]) -> int:
        """The fullest and finest of some columns, which must agree. UTC comes before local time."""
        cells = self.header.cells
        found = sorted(
            readable, key=lambda at: (np.isnan(readable[at]).sum(), -len(np.unique(readable[at])))
        )
        in_utc = [at for at in found if re.search("(?i)utc|gmt", cells[at])]
        if in_utc:
            found = in_utc + [
                at
                for at in found
                if at not in in_utc and plain_heading(cells[at]) not in HEADINGS[key]
                if not {"local", "lt", "ship", "ships"} & set(words_of(cells[at]))
            ]
        for other in found[1:]:
            ours, theirs = readable[found[0]], readable[other]
            if len(ours) == len(theirs):
                apart = np.abs(ours - theirs)
                if key == "lon":
                    apart = np.minimum(apart, np.abs(apart - 360))
                if not (apart > _AGREEMENT.get(key, 0)).any():
                    continue
            option = "ship" if key in ("name", "number") else key
            remedy = f", or give --column '{option}={cells[found[0]]}'"
            raise InputError(
                f"{self._line}: columns {cells[found[0]]!r} and {cells[other]!r} could both be "
                f"{key}, and they differ; rename one{remedy if option in _NAMEABLE else ''}"
            )
        return found[0]


def _values(key: str, table: Table) -> Floats:
    """A column as numbers that are equal where two columns agree; NaN where it cannot be read."""
    cells = table.columns[key]
    if key in DATED_BY:
        texts, _ = time_texts(replace(table, headings=dict.fromkeys(table.headings, "UTC")))
        return seconds_of(texts, settle_day_first(texts) is not False)
    if key in ("lat", "lon"):
        angles = angles_of(cells, parse_latitude if key == "lat" else parse_longitude)
        return np.where(np.abs(angles) <= (90 if key == "lat" else 360), angles, np.nan)
    if key in ("ship", "number", "name"):  # any two that tell the same ships apart will do
        order: dict[str, int] = {}
        return np.array([order.setdefault(cell, len(order)) if cell else np.nan for cell in cells])
    return np.array([hash(cell) if cell else np.nan for cell in cells], dtype=float)
