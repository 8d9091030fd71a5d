"""A ship's log as arrays in the package's units: noon reports, or rows from her sensors."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, located
from seaweigh.files.cells import readings
from seaweigh.files.table import Table, table_under
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.geo.positions import parse_latitude, parse_longitude
from seaweigh.geo.times import HOUR, seconds_of, settle_day_first
from seaweigh.performance.columns import (
    FACTORS,
    FUEL_T_M3,
    Column,
    find_columns,
    may_be_main_engine_fuel,
)
from seaweigh.tracks.columns import DATED_BY, HEADINGS, find_fix_columns
from seaweigh.tracks.position_parts import PARTS
from seaweigh.tracks.table import angles_of, position_texts, ship_column, time_texts
from seaweigh.vessel.speed_loss import wind_of_force_ms

SPEEDS = ("water speed", "ground speed", "speed")

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_COMPASS = {point: 22.5 * at for at, point in enumerate(_POINTS.split())}
# The middle of each band of the WMO's code for the state of the sea, in metres.
_SEA_STATE_M = (0, 0.05, 0.3, 0.9, 1.9, 3.25, 5, 7.5, 11.5, 15)
_ANGLES = ("heading", "wind from", "wind angle", "apparent angle", "wave from", "wave angle")
_WITH_UNIT = re.compile(r"([-+]?[\d.,]+) ?([A-Za-z°][A-Za-z°³3/]*)")
# Where one of the second is read, the first is not needed, and a fault in it does not matter.
_REPLACED_BY = {
    "power": ("fuel",),
    "ground speed": ("water speed",),
    "speed": ("water speed", "ground speed"),
    "distance": SPEEDS,
    "wind force": ("wind speed",),
    "sea state": ("wave height",),
}
_LONGEST_REPORT_H = 72
_WINDS = ("wind speed", "wind force", "apparent wind")


@dataclass(eq=False)
class Log:
    """A value for each row under each quantity of ``columns``, with NaN where none can be read.

    Fuel is in tonnes an hour, unless its column has no unit. Winds are in knots. ``grades`` are
    the columns whose sum is the fuel.
    """

    table: Table
    seconds: Floats
    columns: dict[str, Column] = field(default_factory=dict)
    grades: list[Column] = field(default_factory=list)
    values: dict[str, Floats] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.seconds)

    def get(self, *keys: str) -> Floats | None:
        """The first of some quantities that the log has."""
        return next((self.values[key] for key in keys if key in self.values), None)

    def heading_of(self, *keys: str) -> str:
        """The heading of the first of some quantities that the log has, in quotes."""
        return repr(next(self.columns[key].heading for key in keys if key in self.columns))

    def passed_over(self) -> list[str]:
        """The headings of the columns that are not understood, or that a better one replaces."""
        read = [
            *HEADINGS,
            *PARTS,
            *(column.heading for column in (*self.columns.values(), *self.grades)),
        ]
        return [heading for heading in self.table.columns if heading not in read]

    def previous(self) -> np.ndarray:
        """For each row, the one before it in time; or -1."""
        timed = np.flatnonzero(np.isfinite(self.seconds))
        _, first, place = np.unique(self.seconds[timed], return_index=True, return_inverse=True)
        before = np.full(len(self), -1)
        before[timed] = np.where(place > 0, timed[first][place - 1], -1)
        return before

    def hours_since(self) -> Floats:
        """The hours since the row before; NaN for the first."""
        before = self.previous()
        return np.where(before >= 0, self.seconds - self.seconds[before], np.nan) / HOUR

    def hours(self) -> Floats:
        """The hours that each row covers: as given, or since the last unless one is missing."""
        if "hours" in self.values:
            return np.where(self.values["hours"] > 0, self.values["hours"], np.nan)
        since = self.hours_since()
        usual = np.nanmedian(since) if np.isfinite(since).any() else 0
        return np.where(since <= 1.5 * usual, since, np.nan)

    def points(self) -> Floats:
        """Rows of latitude and longitude."""
        if "position" not in self.table.columns and not {"lat", "lon"} <= set(self.table.columns):
            raise InputError(
                f"{self.table.path}: weather files need the ship's position; add the columns lat "
                "and lon, or leave the weather out"
            )
        lats, lons = position_texts(self.table)
        lat, lon = angles_of(lats, parse_latitude), angles_of(lons, parse_longitude)
        points = np.column_stack([lat, (lon + 180) % 360 - 180])
        placed = (np.abs(lat) <= 90) & (np.abs(lon) <= 360) & ((lat != 0) | (lon != 0))
        return np.where(placed[:, None], points, np.nan)


def read_log(path: Path, day_first: bool | None, needs_utc: bool) -> Log:
    """Refuses a file that lacks a time, a speed, or both fuel and power."""
    header, notes = find_fix_columns(path, readings(path), layouts=[["time"], ["date"]])
    table = table_under(path, header, others=True, dated_by=DATED_BY)
    ship = ship_column(table.columns)
    if ship and len({name.upper() for name in table.columns[ship]} - {""}) > 1:
        raise InputError(f"{path}: {table.headings[ship]!r} names several ships; keep one in a log")
    headings = [
        key for key, cells in table.columns.items() if key not in (*HEADINGS, *PARTS) and any(cells)
    ]
    if not table.lines:
        raise InputError(f"{path}: the log has a header and no rows; check that it was saved")
    for heading in headings:
        _lift_unit(table, heading)
    log = _timed(table, day_first, needs_utc)
    log.notes += notes + table.passed_over(named=False)
    found = find_columns(table, [each for each in headings if not _is_dead(table, each)])
    if not found.keys() & {"fuel", "power"}:  # all zeros, which the rows are dropped for
        found |= {key: each for key, each in find_columns(table, headings).items() if key == "fuel"}
    _read_columns(log, found)
    columns = log.columns
    _require(log, "fuel or power", ("fuel", "power"), "'fuel (t/day)' or 'power (kW)'")
    _require(log, "speed", (*SPEEDS, "distance"), "'speed (kn)'")
    if "distance" in columns:  # it is kept only where there is no speed
        log.values["speed"] = log.values["distance"] / log.hours()
    if "draught" not in columns and {"draught forward", "draught aft"} <= set(columns):
        log.values["draught"] = (log.values["draught forward"] + log.values["draught aft"]) / 2
    if "fuel" in columns and columns["fuel"].unit:
        read_fuel_as(log, columns["fuel"].unit)
    for heading in filter(may_be_main_engine_fuel, log.passed_over()):
        if not _adds_nothing(log, heading):
            log.notes.append(
                f"{heading!r} is passed over. If the main engine burnt it too, add it to the fuel."
            )
    return log


def _adds_nothing(log: Log, heading: str) -> bool:
    """Whether a column is blank, or is part of a total that is read."""
    total = "fuel" in log.columns and {"me", "total"} <= set(log.columns["fuel"].words)
    return total or _is_zero(log.table, heading)


def _timed(table: Table, day_first: bool | None, needs_utc: bool) -> Log:
    """Only weather files need the hour, so ship's time will do without them."""
    try:
        texts, notes = time_texts(table)
    except InputError:
        if needs_utc:
            raise
        texts, notes = time_texts(replace(table, headings=dict.fromkeys(table.headings, "UTC")))
    with located(table.path):
        order = settle_day_first(texts) if day_first is None else day_first
        seconds = seconds_of(texts, order)
    return Log(table, seconds, notes=notes if needs_utc else [])


def _is_dead(table: Table, heading: str) -> bool:
    """A speed log that is out of order writes zeros, as does a fuel that she never burns."""
    return _is_zero(table, heading) and bool(
        {"water speed", "fuel"} & find_columns(table, [heading]).keys()
    )


def _is_zero(table: Table, heading: str) -> bool:
    return all(re.fullmatch(r"[0.,]*", cell) for cell in table.columns[heading])


def _read_columns(log: Log, found: dict[str, list[Column] | InputError]) -> None:
    faults = {}
    for key, columns in found.items():
        try:
            if isinstance(columns, InputError):
                raise columns
            log.values[key] = _sum(
                log.table, columns, [_values(log.table, key, each) for each in columns]
            )
            log.columns[key] = columns[0]
        except InputError as error:
            faults[key] = error
    for key, fault in faults.items():
        if log.get(*_REPLACED_BY.get(key, ())) is None:
            raise fault
    for key, better in _REPLACED_BY.items():
        # Power beside fuel still gives the specific consumption.
        if key in log.columns and key != "power" and log.get(*better) is not None:
            del log.columns[key], log.values[key]
    grades = found.get("fuel", [])
    if isinstance(grades, list) and grades:
        log.grades = grades
        if len(grades) > 1:
            names = " and ".join(repr(each.heading) for each in grades)
            log.notes.append(f"The fuel is the sum of {names}.")
        if "total" in grades[0].words and not {"me", "main"} & set(grades[0].words):
            log.notes.append(f"{grades[0].heading!r} is taken for the main engine's fuel alone.")


def _sum(table: Table, columns: list[Column], values: list[Floats]) -> Floats:
    """A blank or a dash counts as 0, unless the whole row is so. An unreadable cell spoils it."""
    missing = np.isnan(values)
    typed = np.array([np.isin(table.columns[x.heading], ("", "-"), invert=True) for x in columns])
    spoilt = missing.all(axis=0) | (missing & typed).any(axis=0)
    return np.where(spoilt, np.nan, np.nansum(values, axis=0))


def fuel_t_h(log: Log, unit: str) -> Floats:
    """The log's fuel, were it in some unit. A unit that is no rate is the amount for each row."""
    mass, _, period = unit.partition("/")
    amounts = _sum(
        log.table, log.grades, [log.table.numbers(x.heading, gaps=True) for x in log.grades]
    )
    amounts *= FACTORS[mass]
    return np.asarray(amounts / (FACTORS[period] if period else log.hours()))


def read_fuel_as(log: Log, unit: str) -> None:
    """Settle the unit of the log's fuel."""
    log.values["fuel"] = fuel_t_h(log, unit)
    log.columns["fuel"] = replace(log.columns["fuel"], unit=unit)
    if "/" not in unit and "hours" not in log.values:
        log.notes.append(
            "Each row's fuel is taken as burnt under way since the row before. If some days are "
            "part in port, add 'steaming time'."
        )
    if unit.partition("/")[0] in ("l", "m3"):
        log.notes.append(f"The fuel is given by volume, and is taken to weigh {FUEL_T_M3} t/m³.")


def _lift_unit(table: Table, heading: str) -> None:
    """Where a column's cells end in one unit, as in "12.5 kn", make it the column's."""
    cells = table.columns[heading]
    if not _WITH_UNIT.fullmatch(next(filter(None, cells))):
        return
    parts = [_WITH_UNIT.fullmatch(cell) for cell in cells]
    units = {each[2].lower() for each in parts if each}
    if len(units) == 1:
        table.units[heading] = units.pop()
        cells[:] = [each[1] if each else cell for each, cell in zip(parts, cells, strict=True)]


def _require(log: Log, what: str, keys: tuple[str, ...], example: str) -> None:
    if not set(keys) & set(log.columns):
        headings = ", ".join(map(repr, list(log.table.headings.values())[:20]))
        raise InputError(
            f"{log.table.path}: no column for {what} in {headings}; head one {example}"
        )


def _values(table: Table, key: str, column: Column) -> Floats:
    """A column in the package's units."""
    values, cells = table.numbers(column.heading, gaps=True), table.columns[column.heading]
    for at in np.flatnonzero(np.isnan(values)).tolist():
        values[at] = _in_words(key, column, cells[at])
    known, place = values[np.isfinite(values)], f"{table.path}: {column.heading!r}"
    if not len(known):
        raise InputError(
            f"{place} holds no numbers, but such as {next(filter(None, cells))!r}; give numbers, "
            "or rename the column to have it passed over"
        )
    coded = len(np.unique(known)) > 2 and np.all(known % 1 == 0) and not column.unit
    if key in _ANGLES:
        if coded and known.min() >= 0 and known.max() <= 16:
            raise InputError(f"{place} seems to be in sectors or points of the clock; give degrees")
        return np.where(np.abs(values) <= 360, values, np.nan)
    if key == "wave height" and coded and set(column.words) <= {"sea", "seas"}:
        raise InputError(f"{place} could be a height or a code; head it 'sea (m)' or 'sea state'")
    if key == "hours" and np.median(known) * FACTORS[column.unit or "h"] > _LONGEST_REPORT_H:
        raise InputError(f"{place} seems to be a running total; give the hours of each row")
    if key == "sea state":
        _require_scale(table, column, values, "the state of the sea", 9)
        return np.interp(values, range(10), _SEA_STATE_M, left=np.nan, right=np.nan)
    if key in _WINDS:
        unit = column.unit or ("Bft" if key == "wind force" else "")
        if not unit:
            raise InputError(
                f"{table.path}: {column.heading!r} could be in knots, m/s or Beaufort; add its "
                f"unit, as in '{column.heading} (kn)'"
            )
        if unit == "Bft":
            _require_scale(table, column, values, "the Beaufort scale", 12)
            return np.asarray(wind_of_force_ms(np.where(values >= 0, values, np.nan)) / KNOT_MS)
    if key in ("fuel", "wave period"):
        return values
    return values * FACTORS.get(column.unit, 1)


def _in_words(key: str, column: Column, cell: str) -> float:
    """A point of the compass, hours and minutes, or a force between two; else NaN."""
    if key in _ANGLES:
        return _COMPASS.get(cell.upper(), np.nan)
    clock = re.fullmatch(r"(\d+):(\d\d)(:\d\d)?", cell)
    if key == "hours" and clock and column.unit != "min":
        return int(clock[1]) + int(clock[2]) / 60
    span = re.fullmatch(r"(\d\d?) ?[-/–] ?(\d\d?)", cell)
    if key in (*_WINDS, "sea state") and span:
        return (int(span[1]) + int(span[2])) / 2
    return np.nan


def _require_scale(table: Table, column: Column, values: Floats, scale: str, most: int) -> None:
    if np.count_nonzero(values > most) > 0.1 * np.count_nonzero(np.isfinite(values)):
        raise InputError(
            f"{table.path}: {column.heading!r} often passes {most}, where {scale} ends; give its "
            "true unit in the heading"
        )
