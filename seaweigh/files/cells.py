"""The rows of a delimited text file, a workbook or a Parquet file, as text."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, time
from functools import partial
from pathlib import Path
from typing import NamedTuple

from seaweigh.errors import InputError
from seaweigh.files.packed import ZIP
from seaweigh.files.parquet import PARQUET, parquet_rows
from seaweigh.files.sizes import require_size
from seaweigh.files.text import read_bytes, read_text

Row = tuple[int, list[str]]

# What a spreadsheet would run as a formula, or the reader would pass over as a comment.
NEEDS_GUARD = re.compile(r"'*\s*[-=+@#]")
_DELIMITERS = [",", ";", "\t", "|"]
_ROWS_TO_SNIFF = 60
_PIECE = 1 << 16


class Reading(NamedTuple):
    """A file as rows: by its delimiter, or as one sheet of a workbook, ``beside`` others."""

    rows: Callable[[], Iterator[Row]]
    delimiter: str = ""
    sheet: str = ""
    beside: tuple[str, ...] = ()


def readings(path: Path) -> list[Reading]:
    """That of a text file, or one for each sheet of a workbook."""
    head = read_bytes(path, 4)
    if not head:
        raise InputError(f"{path}: the file is empty; check that it was saved")
    if head == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path}: this is an old or locked workbook; save it as .xlsx or CSV")
    if head == ZIP:
        sheets, hidden = _sheets(path)
        held = [name for name, rows in sheets.items() if any(any(row) for _, row in rows)]
        return [
            Reading(rows.__iter__, "", name, tuple(each for each in held if each != name))
            for name, rows in sheets.items()
            if name not in hidden
        ]
    if head == PARQUET:
        return [Reading(partial(parquet_rows, path))]
    return [text_reading(path, read_text(path))]


def text_reading(path: Path, text: str) -> Reading:
    """By the delimiter that the file declares, or else by the one that its first rows show."""
    import clevercsv

    if declared := re.match(r'(?i)"?sep=(.)"?\n', text):
        text, delimiter = text[declared.end() - 1 :], declared[1]
    else:
        sample = "\n".join(text[:_PIECE].split("\n")[:_ROWS_TO_SNIFF])
        dialect = clevercsv.Detector().detect(sample, delimiters=_DELIMITERS)
        delimiter = (dialect and dialect.delimiter) or ","  # a single column shows none
    return Reading(partial(_rows, path, text, delimiter), delimiter)


def unguarded(cell: str) -> str:
    """A cell without the apostrophe that keeps a spreadsheet from running it."""
    if "'" not in cell:
        return cell
    cell = re.sub(r"(?<=[;\t])'(?='*[-=+@])", "", cell)
    return cell[1:] if cell[0] == "'" and NEEDS_GUARD.match(cell) else cell


def _lines(text: str) -> Iterator[str]:
    """A piece at a time, since a StringIO takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _rows(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
    ended = 0
    try:
        for row in reader:
            # A quote that is never closed swallows the rows after it.
            if reader.line_num > ended + 1 and row[-1].endswith("\n") and text.count('"') % 2:
                raise csv.Error("a quote is not closed")
            yield ended + 1, list(map(str.strip, row))
            ended = reader.line_num
    except csv.Error as error:
        raise InputError(f"{path}, line {ended + 1}: {error}; check the quotes") from None


def _sheets(path: Path) -> tuple[dict[str, list[Row]], set[str]]:
    """Each sheet's rows, and the names of the hidden ones."""
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
        require_size("TABLE", size, f"{path}: unpacked, the workbook")
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            sheets, hidden = {}, set()
            for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some writers declare a sheet smaller than it is
                rows = enumerate(sheet.iter_rows(values_only=True), 1)
                sheets[sheet.title] = [(line, list(map(_text, row))) for line, row in rows]
                if sheet.sheet_state != "visible":
                    hidden.add(sheet.title)
            return sheets, hidden
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise InputError(f"{path}: this is not a whole .xlsx workbook; save it again") from None


def _text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value is None else str(value).strip()
