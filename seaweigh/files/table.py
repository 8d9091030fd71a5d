"""Reading named columns from a delimited text file, as people and spreadsheets save it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError
from seaweigh.files.text import read_text

_DELIMITERS = ",;\t|"
_ROWS_ABOVE_HEADER = 30


@dataclass(frozen=True)
class Table:
    """The wanted columns as text, their headings as typed, and the line of each row."""

    path: Path
    columns: dict[str, list[str]]
    headings: dict[str, str]
    lines: list[int]

    def numbers(self, name: str) -> Floats:
        """A column as finite numbers."""
        values = []
        for line, cell in zip(self.lines, self.columns[name], strict=True):
            try:
                values.append(float(cell.replace(",", ".")))
            except ValueError:
                values.append(np.nan)
            if not np.isfinite(values[-1]):
                raise InputError(f"{self.path}, line {line}: {name} is {cell!r}; give a number")
        return np.array(values)


def read_table(
    path: Path, wanted: Mapping[str, Sequence[str]], optional: Sequence[str] = ()
) -> Table:
    """Read the columns named in ``wanted``, each known by any of its spellings.

    The header is the first row that names every column that is not ``optional``. Titles above it,
    a row of units below it, blank rows, ``#`` comments and repeats of the header are passed over.
    """
    text = read_text(path)
    required = [name for name in wanted if name not in optional]
    delimiter, header_line, header = _find_header(path, text, wanted, required)
    places: dict[str, int] = {}
    for name, matches in _match(header, wanted).items():
        if len(matches) > 1:
            raise InputError(
                f"{path}, line {header_line}: columns {header[matches[0]]!r} and "
                f"{header[matches[1]]!r} could both be {name}; rename one"
            )
        places[name] = matches[0]

    table = Table(
        path, {name: [] for name in places}, {n: header[i] for n, i in places.items()}, []
    )
    for line, row in _rows(path, text, delimiter):
        if line <= header_line or not any(row) or row == header or row[0].startswith("#"):
            continue
        if any(row[len(header) :]):
            raise InputError(
                f"{path}, line {line}: {len(row)} cells under {len(header)} headings; "
                "if numbers have decimal commas, separate the cells with semicolons"
            )
        cells = {name: row[at] if at < len(row) else "" for name, at in places.items()}
        if not table.lines and _is_units_row([cells[name] for name in required]):
            continue
        table.lines.append(line)
        for name, cell in cells.items():
            table.columns[name].append(cell)
    return table


def _is_units_row(cells: list[str]) -> bool:
    return not any(re.search(r"\d", re.sub(r"(?i)iso.?8601|wgs.?84", "", cell)) for cell in cells)


def _rows(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, [cell.strip() for cell in row]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}; check the quotes") from None


def _match(row: list[str], wanted: Mapping[str, Sequence[str]]) -> dict[str, list[int]]:
    # Case, punctuation and a unit in brackets do not count.
    plain = [re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", cell.lower()) for cell in row]
    found = {
        name: [at for at, heading in enumerate(plain) if heading in spellings]
        for name, spellings in wanted.items()
    }
    return {name: matches for name, matches in found.items() if matches}


def _find_header(
    path: Path, text: str, wanted: Mapping[str, Sequence[str]], required: list[str]
) -> tuple[str, int, list[str]]:
    fewest, nearest = required, 1
    for delimiter in _DELIMITERS:
        for line, row in islice(_rows(path, text, delimiter), _ROWS_ABOVE_HEADER):
            found = _match(row, wanted)
            missing = [name for name in required if name not in found]
            if not missing:
                return delimiter, line, row
            if len(missing) < len(fewest):
                fewest, nearest = missing, line
    raise InputError(
        f"{path}, line {nearest}: no column for {' or '.join(fewest)}; "
        f"the file needs a header such as '{','.join(required)}'"
    )
