"""Reading alternatives: a saved front, or any table with one row an alternative."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.errors import InputError, located
from seaweigh.files.cells import Row
from seaweigh.files.formats import FORMAT_VERSION, require_format
from seaweigh.files.table import Table
from seaweigh.files.text import read_text
from seaweigh.weighting.alternatives import (
    Alternatives,
    as_alternatives,
    front_notes,
    is_identifier,
)
from seaweigh.weighting.sheet import SUMMARIES, as_table, is_number, plain, read_rows

_MORE = ("max", "maximise", "maximize", "benefit", "profit", "+")
_LESS = ("min", "minimise", "minimize", "cost", "-")
_DIRECTION_LABELS = ("direction", "directions", "type", "types", "sense")
_NOT_ALTERNATIVES = (*SUMMARIES, "weight", "weights")
_SIGNS = dict.fromkeys((*_MORE, "1", "+1"), True) | dict.fromkeys((*_LESS, "-1"), False)


def load_alternatives(
    table: Any, criteria: Sequence[str] | None = None, maximise: Sequence[str] = ()
) -> Alternatives:
    """From a file's path, or from anything that ``as_alternatives`` takes."""
    if isinstance(table, str | os.PathLike):
        table = read_alternatives(Path(table))
    return as_alternatives(table, criteria, maximise)


def read_alternatives(path: Path) -> Alternatives:
    """Read a front, or a table in which ``(max)`` or a row of min and max gives directions."""
    if path.is_dir() and (path / "front.json").is_file():
        path = path / "front.json"
    with located(path):
        if path.suffix.lower() == ".json":
            return _front(path)
        data = _table(path)
        # A front's CSV has no directions or units; the JSON that was written with it has.
        if (twin := path.with_suffix(".json")).is_file():
            try:
                front = _front(twin)
            except InputError:
                return data
            if front.criteria == data.criteria:
                more = tuple(dict.fromkeys(data.maximise + front.maximise))
                return replace(
                    data, maximise=more, units=front.units, notes=data.notes + front.notes
                )
        return data


def _front(path: Path) -> Alternatives:
    try:
        saved = json.loads(read_text(path))
        require_format(saved.get("format_version", FORMAT_VERSION))
        criteria, points = saved["criteria"], saved["points"]
        names = [str(each["name"]) for each in criteria]
        return Alternatives(
            names,
            [point.get("point", number) for number, point in enumerate(points)],
            np.array([[point[name] for name in names] for point in points], dtype=float),
            tuple(each["name"] for each in criteria if each.get("maximise")),
            {each["name"]: each.get("unit") or "" for each in criteria},
            front_notes(saved.get("complete", True), saved.get("exact", True)),
        )
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"this is not a saved front ({fault}); give the front.json of 'seaweigh front --out', "
            "or a table in CSV"
        ) from None


def _table(path: Path) -> Alternatives:
    rows = read_rows(path)
    start = _header(path, rows)
    header, notes = rows[start], list[str]()
    naming = [at for at, heading in enumerate(header[1]) if is_identifier(heading)]
    kept: list[Row] = []
    more: list[str] = []
    directions = []
    for line, cells in rows[start + 1 :]:
        words = [cell.lower().rstrip(".") for cell in cells]
        said = [word for at, word in enumerate(words) if at and at not in naming]
        label = next((cells[at] for at in naming if any(cells[at : at + 1])), "")
        in_words = bool(said) and all(word in _MORE + _LESS for word in said)
        if in_words or (not is_number(cells[0]) and plain(cells[0]) in _DIRECTION_LABELS):
            if odd := [word for word in said if word not in _SIGNS]:
                raise InputError(f"{path}, line {line}: a direction is {odd[0]!r}; give min or max")
            more += [name for name, word in zip(header[1], words, strict=False) if _SIGNS.get(word)]
            directions.append(line)
        elif not {plain(cells[0]), plain(label)} & {*_NOT_ALTERNATIVES} and not _is_caption(
            cells, header[1], first=not kept
        ):
            kept.append((line, cells))

    table = as_table(path, header, kept)
    table.account.rows[:] = [row for row in table.account.rows if row[0] not in directions]
    notes += table.passed_over(named=False)
    labels, headings = _labels(table, notes)
    if words := [name for name in headings if not any(map(is_number, table.columns[name]))]:
        notes.append(f"There are no numbers under {', '.join(words)}, so that is left out.")
    headings = [name for name in headings if name not in words]
    names, maximise = [], []
    for heading in headings:
        marked = re.fullmatch(r"(?i)(.+?)\s*[(\[](min|max)[)\]]", heading)
        # "time (min)" may be in minutes; less is better either way.
        names.append(marked[1] if marked else heading)
        if heading in more or (marked and marked[2].lower() == "max"):
            maximise.append(names[-1])
    values = np.array([table.numbers(heading) for heading in headings]).T
    return Alternatives(names, labels, values, tuple(maximise), notes=tuple(notes))


def _is_caption(cells: list[str], headings: list[str], first: bool) -> bool:
    """A row without numbers: above the first alternative, or one cell in a wide table."""
    if any(map(is_number, cells)):
        return False
    return first or (len(cells) == 1 and len(headings) > 2)


def _header(path: Path, rows: list[Row]) -> int:
    """The first row of words that is as wide as the table, with no row of numbers above it."""
    width = int(np.median([len(cells) for _, cells in rows if len(cells) > 1] or [1]))
    for at, (_, cells) in enumerate(rows):
        if len(cells) >= width and sum(map(bool, cells)) >= width - 1:
            if not any(map(is_number, cells)):
                return at
            break
    for at, (_, cells) in enumerate(rows[:-1]):  # a header too narrow: as_table says what is wrong
        if (
            len(cells) > 1
            and not any(map(is_number, cells))
            and any(map(is_number, rows[at + 1][1]))
        ):
            return at
    raise InputError(f"{path}: there is no header; name the columns, as in 'name,time,fuel'")


def _labels(table: Table, notes: list[str]) -> tuple[list[Any], list[str]]:
    """The rows' names, and the headings that may be criteria."""
    leftmost = next(iter(table.columns))
    naming = [
        heading
        for heading, cells in table.columns.items()
        if is_identifier(heading) or (heading == leftmost and not any(map(is_number, cells)))
    ]
    headings = [heading for heading in table.columns if heading not in naming]
    if others := [heading for heading in naming if heading != leftmost]:
        notes.append(f"{', '.join(others)} identifies the alternatives, and is no criterion.")
    row_numbers = [[str(start + n) for n in range(len(table.lines))] for start in (0, 1)]
    for heading in headings:
        if len(table.lines) > 3 and table.columns[heading] in row_numbers:
            notes.append(f"{heading} was read as a criterion. If it numbers rows, head it 'id'.")
    if not naming:
        return [f"line {line}" for line in table.lines], headings
    first = table.columns[naming[0]]
    if len(set(first)) < len(first):
        notes.append("Some alternatives have the same name.")
    numbered = all(cell.isdecimal() and str(int(cell)) == cell for cell in first)
    return [int(cell) if numbered else cell for cell in first], headings
