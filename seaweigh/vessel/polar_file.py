"""Reading a polar: a table of angles by winds, Expedition's pairs, or ORC's guide or JSON."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from seaweigh.errors import InputError
from seaweigh.files.table import account_of, read_cells, read_table
from seaweigh.files.text import plain_signs, read_bytes
from seaweigh.vessel.orc import certificate_speeds
from seaweigh.vessel.polar import Polar

Row = tuple[int, list[str]]
# A line, the wind speed and angle, the boat's speed, and perhaps her heel.
Entry = tuple[float, ...]

_GUIDE = {
    "wind": ("tws", "twskn", "windspeed"),
    "angle": ("twa", "twadeg", "windangle"),
    "speed": ("btv", "bsp", "stw", "speed", "speedkn", "boatspeed"),
    "heel": ("heel", "heeldeg"),
}
_FASTEST_KN = 70
_CORNER = re.compile(r"(?i)tw[as]\W+tw[as]")
_WIND_ROW = re.compile(r"(?i)(tws|(true )?wind (speed|velocity))\W*(kn|kts?|knots)?\W*$")
# A certificate has her best angle up and down wind in one row, and what she makes there in another.
_BEST_ANGLE = re.compile(r"(?i)twa|.*\b(twa|angles?)\b")
_BEST_SPEED = re.compile(r"(?i).*\b(vmg|bsp|btv|speed)\b")


def is_polar(path: Path) -> bool:
    """Whether a file given as a vessel is her polar alone, and not TOML under any name."""
    if path.suffix.lower() == ".toml":
        return False
    return not re.search(rb'(?m)^[ \t]*(?!sep=)[\w."-]+[ \t]*=', _head(path))


def _head(path: Path) -> bytes:
    return read_bytes(path, 1 << 16).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def read_polar(path: Path, name: str = "") -> Polar:
    """Speeds are in knots. A speed of zero marks an angle that is not sailed, or not given.

    ``name`` picks a boat, where a file has the certificates of several.
    """
    if re.match(rb"\{|\[\s*\{", _head(path)):
        return _polar(path, [(0, *each) for each in certificate_speeds(path, name)])
    rows = [(line, _split(cells)) for line, cells in read_cells(path)]
    rows = [(line, cells) for line, cells in rows if cells and cells[0][:1] not in ("!", "#")]
    headings = {cell.lower() for _, cells in rows[:30] for cell in cells}
    corners = [at for at, (_, cells) in enumerate(rows) if _is_corner(cells)]
    if corners:
        rows = rows[corners[0] :]
        entries, used = list(_matrix(path, rows)), {line for line, _ in rows}
    elif headings & set(_GUIDE["wind"]) and headings & set(_GUIDE["angle"]):
        table = read_table(path, _GUIDE, optional=["heel"])
        columns = [table.numbers(name) for name in _GUIDE if name in table.columns]
        polar = _polar(path, list(zip(table.lines, *columns, strict=True)))
        return replace(polar, passed_over=tuple(table.passed_over()))
    else:
        entries = list(_pairs(path, rows))
        used = {int(entry[0]) for entry in entries}
    return replace(
        _polar(path, entries), passed_over=tuple(account_of(path, used).notes(path.name))
    )


def _is_corner(cells: list[str]) -> bool:
    """Whether a row heads a table: by naming both axes, or the wind and then its speeds."""
    winds = _WIND_ROW.match(cells[0]) and cells[2:] and all(x[:1].isdigit() for x in cells[1:])
    return bool(winds or _CORNER.match(cells[0]))


def _split(cells: list[str]) -> list[str]:
    """Some programs part their columns with spaces."""
    while cells and not cells[-1]:
        cells = cells[:-1]
    return cells[0].split() if len(cells) == 1 else cells


def _number(path: Path, line: int, cell: str) -> float:
    try:
        return float(plain_signs(cell).replace(",", ".").rstrip("°º knots") or 0)
    except ValueError:
        raise InputError(
            f"{path}, line {line}: {cell!r} is not a number; give a table that has TWA\\TWS in its "
            "corner, or columns TWS, TWA and BTV, or rows of a wind and pairs of angle and speed"
        ) from None


def _matrix(path: Path, rows: list[Row]) -> Iterator[Entry]:
    (top, header), *body = rows
    across = [_number(path, top, cell) for cell in header[1:]]
    winds_down = bool(_CORNER.match(header[0])) and header[0].lower().startswith("tws")
    best: list[Row] = []
    for line, cells in body:
        if len(cells) > len(header):
            raise InputError(
                f"{path}, line {line}: more cells than the header has; remove the spare"
            )
        if not winds_down and (_BEST_ANGLE.match(cells[0]) or _BEST_SPEED.match(cells[0])):
            best.append((line, cells))
            continue
        down, *speeds = (_number(path, line, cell) for cell in cells)
        for other, speed, cell in zip(across, speeds, cells[1:], strict=False):
            if cell:  # a wind with only zeros is one that she cannot sail in; with blanks, unknown
                yield (line, down, other, speed) if winds_down else (line, other, down, speed)
    for at in range(0, len(best), 2):
        yield from _best_angles(path, across, best[at : at + 2])


def _best_angles(path: Path, winds: list[float], pair: list[Row]) -> Iterator[Entry]:
    """From a row of angles and one of speeds, or of speeds made good to windward or leeward."""
    angles, speeds = (
        [row for row in pair if bool(_BEST_ANGLE.match(row[1][0])) == kind]
        for kind in (True, False)
    )
    if not angles or not speeds:
        raise InputError(
            f"{path}, line {pair[0][0]}: {pair[0][1][0]!r} is half of a pair; give her best angles "
            "in one row, and her VMG at them in the next"
        )
    (line, (label, *cells)), (angle_line, (_, *degrees)) = speeds[0], angles[0]
    for wind, typed, cell in zip(winds, degrees, cells, strict=False):
        if typed and cell:
            angle, speed = _number(path, angle_line, typed), _number(path, line, cell)
            if "vmg" in label.lower():
                speed = abs(speed / np.cos(np.radians(angle)))
            yield line, wind, angle, speed


def _pairs(path: Path, rows: list[Row]) -> Iterator[Entry]:
    titles = 0
    while titles < len(rows) - 1 and not rows[titles][1][0][:1].isdigit():
        titles += 1
    for line, cells in rows[titles:]:
        wind, *rest = (_number(path, line, cell) for cell in cells)
        if len(rest) % 2 or np.any(np.diff(rest[::2]) < 0) or max(rest[::2], default=0) < 90:
            raise InputError(
                f"{path}, line {line}: this is not a wind and then pairs of a rising angle and "
                "a speed; if the file is a table, put TWA\\TWS in its corner"
            )
        for angle, speed in zip(rest[::2], rest[1::2], strict=True):
            yield line, wind, angle, speed


def _polar(path: Path, entries: list[Entry]) -> Polar:
    by_wind: dict[float, dict[float, Entry]] = {}
    for line, wind, angle, speed, *heel in entries:
        place = f"{path}, line {line:g}" if line else path
        if not (0 <= wind <= 150 and 0 <= angle <= 180 and 0 <= speed <= _FASTEST_KN):
            raise InputError(
                f"{place}: {speed:g} kn at {angle:g}° in {wind:g} kn of wind cannot "
                "be right; give speeds in knots, and angles from 0 to 180"
            )
        points = by_wind.setdefault(float(wind), {})
        if not speed:
            continue
        first = points.setdefault(angle, (speed, *np.abs(heel)))
        if not np.isclose(first[0], speed, rtol=0.01):
            raise InputError(
                f"{place}: a second speed at {angle:g}° in {wind:g} kn of wind; "
                "keep that of the best sail"
            )
    if not any(len(points) > 2 for wind, points in by_wind.items() if wind):
        raise InputError(f"{path}: a polar needs speeds at three angles or more; check the file")
    # No boat stops in one wind and sails in a lighter and a stronger, so such zeros are blanks.
    good = [wind for wind, points in by_wind.items() if wind and points]
    by_wind = {w: each for w, each in by_wind.items() if each or not min(good) < w < max(good)}
    width = len(entries[0]) - 2
    curves = {
        wind: np.array([(angle, *points[angle]) for angle in sorted(points)])
        if points
        else np.array([[0.0] * width, [180.0] + [0.0] * (width - 1)])
        for wind, points in by_wind.items()
    }
    return Polar(curves, has_heel=width == 3, origin=path.name)
