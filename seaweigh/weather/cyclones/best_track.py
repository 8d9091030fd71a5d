"""Reading a best track: HURDAT2, an ATCF deck, JMA's or CMA's, IBTrACS or a plain table."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from seaweigh.errors import InputError, checked_choice, located
from seaweigh.files.cells import readings
from seaweigh.files.packed import ZIP, unpacked
from seaweigh.files.table import Table, find_header, table_under
from seaweigh.files.text import PathLike, read_bytes, read_text
from seaweigh.geo.geodesy import KNOT_MS, KNOTS, NMI_M
from seaweigh.geo.times import HOUR, parse_time, settle_day_first, to_datetime, to_seconds
from seaweigh.weather.cyclones.records import (
    _TEN_MINUTES,
    _chosen,
    _fix,
    _largest,
    _number,
    _plain,
    _Record,
    _seconds,
)
from seaweigh.weather.cyclones.storm import Fix, Storm, usual_wind_ms
from seaweigh.weather.cyclones.typhoons import is_typhoon_file, read_typhoon

_WIND_UNITS = {
    "kn": ("kn", "kt", "kts", "knot", "knots"),
    "m/s": ("ms", "mps", "ms1"),
    "km/h": ("kmh", "kph", "kmh1"),
    "mph": ("mph",),
}
# IBTrACS's names for the agencies of the USA: one in v04, and one for each basin in v03.
_USA = ("usa", "hurdatatl", "hurdatepa", "cphc", "jtwcwp", "jtwcsh", "jtwcio", "jtwcep", "atcf")
_QUADRANTS = ("ne", "se", "sw", "nw")


def _spelt(stems: str, units: str) -> list[str]:
    return [stem + unit for stem in stems.split() for unit in ("", *units.split())]


_SPELLINGS = {
    "lat": ["lat", "latitude", "latdeg"],
    "lon": ["lon", "long", "lng", "longitude", "londeg"],
    "time": _spelt("time isotime datetime timestamp utc", "utc"),
    **{part: _spelt(part, "utc") for part in ("date", "year", "month", "day", "hour", "minute")},
    "id": ["sid", "id", "stormid", "sn", "serialnum"],
    "code": ["usaatcfid", "atcfid", "cy"],
    "name": ["name", "storm", "stormname"],
    "kind": ["tracktype"],
    "wind": _spelt(
        "wind windspeed maxwind maximumwind vmax wmowind windwmo wind10min vmax10min",
        " ".join(word for words in _WIND_UNITS.values() for word in words),
    ),
    "pressure": _spelt("pressure pres mslp minpressure centralpressure wmopres preswmo", "hpa mb"),
    # IBTrACS v03 leaves the WMO's columns at −999 where only other agencies followed a storm.
    "mapped_lat": ["latitudeformapping"],
    "mapped_lon": ["longitudeformapping"],
    **{f"{each}_wind": [f"{each}wind"] for each in _USA},
    **{f"{each}_pressure": [f"{each}pres"] for each in _USA},
    "outer": _spelt("usapoci poci", "hpa mb"),
    "rmw": _spelt("usarmw rmw rmax maxwindradius", "nmi nm km"),
    "gale": _spelt("r34 galeradius", "nmi nm km"),
    **{f"gale_{side}": _spelt(f"usar34{side} r34{side}", "nmi nm km") for side in _QUADRANTS},
}


def read_storm(path: PathLike, name: str | None = None, *, wind_unit: str | None = None) -> Storm:
    """Read one tropical cyclone's best track.

    Parameters
    ----------
    path : str or path
        IBTrACS v03 or v04 (CSV), HURDAT2, an ATCF deck, JMA's or CMA's best tracks, or a table
        with the columns ``time``, ``lat``, ``lon``, and ``wind_kn`` or ``pressure_hpa``. It may be
        packed.
    name : str, optional
        Picks one storm where the file holds several: ``"Ida"``, ``"Ida 2021"`` or ``"AL092021"``.
    wind_unit : {"kn", "m/s", "km/h", "mph"}, optional
        For a table whose heading does not say. By default knots are assumed, with a warning.

    Returns
    -------
    Storm
        For ``storm_weather`` and the rules of avoidance. Its ``warnings`` say what was estimated.

    Raises
    ------
    InputError
        If the file cannot be read, ``name`` does not pick exactly one storm, a value is out of
        range, the winds' unit contradicts the file, or the fixes do not make one track.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import seaweigh as sw
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "track.csv")
    ...     _ = path.write_text(
    ...         "name,time,lat,lon,wind_kn\\n"
    ...         "Ada,2025-09-01T00:00Z,20,-50,80\\n"
    ...         "Ada,2025-09-01T06:00Z,21,-51,90\\n"
    ...     )
    ...     storm = sw.read_storm(path)
    >>> storm
    Storm(Ada: 2 fixes, 2025-09-01 00:00Z to 2025-09-01 06:00Z, up to 90 kn)
    """
    path = Path(path)
    unit = wind_unit and checked_choice("wind_unit", wind_unit, KNOTS)
    notes: list[str] = []
    with located(path), unpacked(path, (".txt", ".csv", ".dat")) as files:
        if len(files) > 1:
            raise InputError(f"the archive holds {len(files)} files; unpack it, and name one")
        record, fixes = _read(files[0], name, unit, notes)
        called = " ".join(list(record.labels)[:2])
        return Storm(called if re.search(r"[^\d ]", called) else path.stem, _in_order(fixes), notes)


def _read(
    path: Path, name: str | None, unit: str | None, notes: list[str]
) -> tuple[_Record, list[Fix]]:
    text = "" if read_bytes(path, 4) == ZIP else read_text(path)
    head = "\n".join(text[:20_000].split("\n")[:40])
    if is_typhoon_file(head):
        if unit:
            raise InputError("this layout fixes the unit of its winds; remove wind_unit")
        return read_typhoon(path, text.split("\n"), name, notes)
    hurdat = re.search(r'(?m)^\W*\d{8}"?\s*[,;\t]\W*\d{1,4}\W+(\w\W+)?[A-Z]{2}\W+[\d.,]+[NS]', head)
    atcf = re.search(r'(?m)^\W*[A-Z]{2}"?\s*[,;\t]\W*\d\d?\W+\d{10}\W', head)
    if unit not in (None, "kn") and (hurdat or atcf):
        raise InputError(f"{path}: this layout's winds are in knots; remove wind_unit")
    if not (hurdat or atcf):
        del text
        header = find_header(path, readings(path), _SPELLINGS, optional=list(_SPELLINGS)[2:])
        table = table_under(path, header, dated_by=("time", "date", "year"))
        notes += table.passed_over()
        record = _chosen(_table_records(table), name)
        return record, _table_fixes(table, record.rows, unit, notes)
    # Commas may be decimal, so the other signs count for more.
    delimiter = max(";\t,", key=lambda sign: head.count(sign) * (1 if sign == "," else 9))
    rows = [[cell.strip(' "\xa0\t') for cell in line.split(delimiter)] for line in text.split("\n")]
    record = _chosen(_hurdat_records(rows) if hurdat else _atcf_records(rows), name)
    return record, list((_hurdat_fixes if hurdat else _atcf_fixes)(path, rows, record.rows))


def _in_order(fixes: list[Fix]) -> list[Fix]:
    """One fix for each time. A deck has a line for each wind threshold, with the same centre."""
    merged: dict[float, Fix] = {}
    for fix in fixes:
        earlier = merged.setdefault(fix.time, fix)
        if (np.abs(np.subtract(earlier[2:6], fix[2:6])) > 1e-9).any():
            raise InputError(
                f"lines {earlier.line} and {fix.line} have the same time and differ; keep one"
            )
        merged[fix.time] = Fix(*earlier[:2], *np.fmax(earlier[2:], fix[2:]))
    return [merged[time] for time in sorted(merged)]


def _hurdat_records(rows: list[list[str]]) -> list[_Record]:
    records: list[_Record] = []
    for at, row in enumerate(rows):
        if re.fullmatch(r"[A-Z]{2}\d{6}", row[0]):
            name_and_code = reversed(row[:2])
            records.append(_Record(dict.fromkeys(name_and_code), year=row[0][4:]))
        elif row[0].isdigit() or (records and any(row[4:])):
            records = records or [_Record()]
            records[-1].rows.append(at)
    return records


def _hurdat_fixes(path: Path, rows: list[list[str]], chosen: list[int]) -> Iterator[Fix]:
    for at in chosen:
        row = rows[at] + [""] * 21
        with located(f"{path}, line {at + 1}"):
            if not row[7]:
                raise InputError("the line is cut short; fetch the file again")
            wind, pressure, *gale, radius = map(_number, [*row[6:12], row[20]])
            time = _seconds(row[0] + row[1].zfill(4))
            yield _fix(
                at + 1, time, row[4], row[5], wind, pressure, math.nan, radius, _largest(gale)
            )


def _atcf_records(rows: list[list[str]]) -> list[_Record]:
    records: dict[str, _Record] = {}
    for at, row in enumerate(rows):
        if len(row) > 2 and re.fullmatch("[A-Z]{2}", row[0]) and row[1].isdigit():
            code = row[0] + row[1].zfill(2)
            record = records.setdefault(code, _Record(year=row[2][:4]))
            record.rows.append(at)
        elif any(re.fullmatch(r"\d{10}", cell) for cell in row):
            raise InputError(f"line {at + 1} has no basin and number; start it as 'AL, 09,'")
    # A storm is renamed as it grows, and again as it dies; the strongest line names it.
    for code, record in records.items():
        named = [rows[at] for at in record.rows if any(rows[at][27:28])]
        strongest = max(named, key=lambda row: row[8].zfill(3), default=[])
        record.labels = dict.fromkeys([*strongest[27:28], code + record.year])
    return list(records.values())


def _atcf_fixes(path: Path, rows: list[list[str]], chosen: list[int]) -> Iterator[Fix]:
    runs = {(rows[at][2], *rows[at][4:5]) for at in chosen}
    if len(runs) > 1 and any(run[1:] not in ((), ("BEST",)) for run in runs):
        raise InputError(
            f"this deck holds {len(runs)} forecasts; keep the lines of one technique and one "
            "time of issue, or use the best track (the b-deck)"
        )
    for at in chosen:
        row = rows[at] + [""] * 20
        with located(f"{path}, line {at + 1}"):
            place = [re.fullmatch(r"(\d+)([NSEW])", cell) for cell in row[6:8]]
            if not (place[0] and place[1] and row[8]):
                raise InputError("give a position in tenths of a degree, as 157N, 448W, and a wind")
            lat, lon = (f"{int(each[1]) / 10}{each[2]}" for each in place if each)
            late, lead, wind, pressure, outer, radius = (
                _number(row[column]) for column in (3, 5, 8, 9, 17, 19)
            )
            time = _seconds(row[2]) + np.nan_to_num(60 * late if row[4] == "BEST" else HOUR * lead)
            gale = [_number(cell) for cell in row[13:17] if row[11] in ("34", "35")]
            yield _fix(at + 1, time, lat, lon, wind, pressure, outer, radius, _largest(gale))


def _table_records(table: Table) -> list[_Record]:
    columns = table.columns
    naming = [columns[key] for key in ("name", "id", "code") if key in columns]
    keys = next((columns[key] for key in ("id", "code", "name") if key in columns), None)
    dates = next((columns[key] for key in ("year", "date", "time") if key in columns), None)
    if dates is None:
        raise InputError("no column for the time; add one called time, or year, month, day, hour")
    records: dict[str, _Record] = {}
    for at in range(len(table.lines)):
        year = re.search(r"\d{4}", dates[at])
        record = records.setdefault(keys[at] if keys else "", _Record(year=year[0] if year else ""))
        record.rows.append(at)
        record.labels |= dict.fromkeys(column[at] for column in naming if column[at])
    return list(records.values())


def _table_fixes(
    table: Table, rows: list[int], wind_unit: str | None, notes: list[str]
) -> list[Fix]:
    def column(key: str) -> list[str]:
        cells = table.columns.get(key)
        return [cells[at].removesuffix(".0") if cells else "" for at in rows]

    def unit_text(key: str) -> str:
        return _plain(table.headings.get(key, "") + table.units.get(key, ""))

    def given(key: str) -> bool:
        return any(re.match(r"\+?0*[1-9]", cell) for cell in column(key))

    def place(key: str) -> list[str]:
        pairs = zip(column(key), column(f"mapped_{key}"), strict=True)
        return [mapped if mapped and own.startswith("-999") else own for own, mapped in pairs]

    # The agencies of the USA average over one minute everywhere, and give the radii.
    wind, pressure = (
        next(filter(given, (f"{each}_{key}" for each in _USA)), key) for key in ("wind", "pressure")
    )
    said = next((u for u, words in _WIND_UNITS.items() if unit_text(wind).endswith(words)), None)
    of_wmo = "wmo" in unit_text(wind)
    said = said or ("kn" if of_wmo or wind != "wind" else None)
    if said and wind_unit not in (None, said):
        raise InputError(f"the heading gives winds in {said}, not {wind_unit}; remove wind_unit")
    if of_wmo:
        notes.append(_TEN_MINUTES.format(f"most agencies average {table.headings[wind]}"))
    elif "10min" in unit_text(wind):
        notes.append(_TEN_MINUTES.format("they are averaged"))
    keys = [wind, pressure, "outer", "rmw", "gale", *(f"gale_{side}" for side in _QUADRANTS)]
    factors = [KNOTS[said or wind_unit or "kn"], 1.0, 1.0]
    factors += [1000 / NMI_M if unit_text(key).endswith("km") else 1.0 for key in keys[3:]]

    times = _time_texts({key: column(key) for key in _SPELLINGS if key in table.columns}, table)
    day_first = settle_day_first(times)
    fixes = []
    for at, time, lat, lon, *cells in zip(
        rows, times, place("lat"), place("lon"), *map(column, keys), strict=True
    ):
        with located(f"{table.path}, line {table.lines[at]}"):
            values = [_number(cell) * factor for cell, factor in zip(cells, factors, strict=True)]
            seconds = _seconds(time) if time.isdigit() else to_seconds(parse_time(time, day_first))
            fixes.append(
                _fix(table.lines[at], seconds, lat, lon, *values[:4], _largest(values[4:]))
            )
    if not (said or wind_unit) and any(column(wind)):
        _require_knots(fixes)
        notes.append(f"{table.headings[wind]} in {table.path.name} is taken to be in knots.")
    if any("spur" in kind.lower() for kind in column("kind")):
        notes.append(f"The track from {to_datetime(fixes[0].time):%Y-%m-%d} is marked as a spur.")
    return fixes


def _time_texts(columns: dict[str, list[str]], table: Table) -> list[str]:
    for heading in (table.headings.get(key, "") for key in ("time", "hour")):
        if re.search(r"(?i)local|\blt\b|(utc|gmt)\s*[-+]\s*0*[1-9]", heading):
            raise InputError(f"{heading!r} is not UTC; add the offset to each time, as +08:00")
    clocks = columns.get("time") or columns.get("hour")
    if {"year", "month", "day"} <= set(columns):
        parts = zip(columns["year"], columns["month"], columns["day"], strict=True)
        dates = ["-".join(each) for each in parts]
    else:
        dates = columns.get("date", [])
    if not (dates and clocks):
        if "time" not in columns and "date" not in columns:
            raise InputError("the time needs a column of its own, or year, month, day and hour")
        return dates or columns["time"]
    texts = []
    for date, clock, minute in zip(
        dates, clocks, columns.get("minute", ["0"] * len(dates)), strict=True
    ):
        if re.fullmatch(r"\d{1,4}", clock):
            clock = f"{clock}:{minute:0>2}" if len(clock) < 3 else f"{clock[:-2]}:{clock[-2:]}"
        date = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", date)
        texts.append(f"{date} {clock}" if re.match(r"\d\d?:\d\d", clock) else clock)
    return texts


def _require_knots(fixes: list[Fix]) -> None:
    """Metres a second read as knots would halve the storm; its pressure gives that away."""
    fix = max(fixes, key=lambda each: np.nan_to_num(each.wind_kn))
    if fix.pressure_hpa < 990:
        usual_kn = usual_wind_ms(np.array(100 * (1010 - fix.pressure_hpa))) / KNOT_MS
        if not 0.65 < fix.wind_kn / usual_kn < 1.6:
            raise InputError(
                f"line {fix.line} has a wind of {fix.wind_kn:g} at {fix.pressure_hpa:g} hPa, where "
                f"about {usual_kn:.0f} kn is usual; set wind_unit to one of {', '.join(KNOTS)}"
            )
