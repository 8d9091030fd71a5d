"""Reading named columns from a CSV file or a workbook, as people and spreadsheets save them."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats
from seaweigh.errors import InputError
from seaweigh.files.account import NUMERIC, Account, is_comment
from seaweigh.files.cells import Reading, Row, readings, unguarded
from seaweigh.files.text import plain_signs

# For each column, its headings as ``plain_heading`` gives them, or a test of a heading as typed.
Spellings = Mapping[str, Sequence[str] | Callable[[str], bool]]

_ROWS_ABOVE_HEADER = 30
_BLOCK_ROWS = 500
_UNIT = re.compile(
    r"(?i)[(\[].*[)\]]|.*[°%$€].*|\w+ ?/ ?\w\w?|(utc|gmt|iso|wgs|deg|dec|yyyy|dd|hh|m s).*"
    r"|[hmst]|hrs?|hours?|days?|min|sec(ond)?s?|nmi?|km|kn|kts?|knots|kg|mt|tonnes?|tons?|usd|eur"
    r"|met(re|er)s?|miles|units?|m3|mb|hpa"
)
_SUMMARY = re.compile(
    r"(?i)\W*(\w+ )?((sub-?)?totals?|sum|summe|gesamt|totaal|totale|mean|averages?|avg|median"
    r"|min(imum)?|max(imum)?)\b.{0,30}"
)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
_DECIMAL = {
    mark: re.compile(rf"[-+]?(\d*|[1-9]\d{{0,2}}(\{other}\d{{3}})+)\{mark}\d*([eE][-+]?\d+)?")
    for mark, other in (",.", ".,")
}


@dataclass(frozen=True)
class Table:
    """The wanted columns as text, their headings as typed, and the line of each row.

    ``units`` has each column's cell in a row of units, if there is one under the header.
    ``account`` has all else that the file holds.
    """

    path: Path
    columns: dict[str, list[str]]
    headings: dict[str, str]
    lines: list[int]
    delimiter: str = ","
    units: dict[str, str] = field(default_factory=dict)
    account: Account = field(default_factory=Account)

    def passed_over(self, used: Container[str] | None = None, named: bool = True) -> list[str]:
        """Warnings on the rest of the file, and on any of these columns that were not ``used``."""
        spare = [] if used is None else [name for name in self.columns if name not in used]
        columns = [*(self.headings[name] for name in spare), *self.account.columns]
        return replace(self.account, columns=columns).notes(self.path.name if named else "")

    def numbers(self, name: str, gaps: bool = False) -> Floats:
        """A column as finite numbers. Whether 1,234 is a thousand is settled by the whole table.

        With ``gaps``, a cell that holds no number is NaN.
        """
        cells = self.columns[name]
        if not self.delimiter or (self.delimiter == "," and "." not in self._separators):
            with suppress(ValueError):
                plain = np.array(cells, dtype=float)
                if np.isfinite(plain).all():
                    return plain
        values = []
        for line, cell in zip(self.lines, cells, strict=True):
            place = f"{self.path}, line {line}: {name} is {cell!r}"
            try:
                values.append(float(self._plain(cell, place)))
            except InputError:
                raise
            except ValueError:
                values.append(np.nan)
            if not np.isfinite(values[-1]):
                if not gaps:
                    raise InputError(f"{place}; give a number")
                values[-1] = np.nan
        return np.array(values)

    def _plain(self, cell: str, place: str) -> str:
        text = re.sub(r"(?<=\d)[\s'](?=\d{3}(?!\d))|(?<=^[-+])\s", "", plain_signs(cell))
        for mark, other in (",.", ".,"):
            decimal = _DECIMAL[mark].fullmatch(text)
            if _GROUPED[mark].fullmatch(text):
                if not decimal or self._groups_thousands(mark):
                    return text.replace(mark, "")
                usual = mark == "." or self.delimiter == ";"
                if self._marks != {mark} and not (usual and other not in self._marks):
                    raise InputError(
                        f"{place}, where '{mark}' could mark decimals or thousands; write numbers "
                        "with one decimal mark and no thousands separator"
                    )
            if decimal:
                return text.replace(other, "").replace(",", ".")
        return text

    def _groups_thousands(self, mark: str) -> bool:
        """Whether other cells show that a mark before three digits is no decimal mark."""
        if mark in self._separators:
            return mark not in self._marks
        return mark == "," and self._marks == {"."} and self.delimiter != ";"

    @cached_property
    def _separators(self) -> set[str]:
        """The marks that some cell shows to part thousands, as 1.500,5 and 1.500.000 do.

        A workbook's own numbers have a decimal point, whatever is typed in other cells.
        """
        texts = ["\n".join(column) for column in self.columns.values()]
        return {
            mark
            for mark, other in (",.", ".,")
            if (self.delimiter or mark == ",")
            and any(
                re.search(
                    rf"(?m)^[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{mark}\d{{3}}|\{other}\d+)$",
                    plain_signs(text),
                )
                for text in texts
            )
        }

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that some cell shows unambiguously."""
        return {
            mark
            for mark in ",."
            if any(
                mark in cell
                and _DECIMAL[mark].fullmatch(cell)
                and not _GROUPED[mark].fullmatch(cell)
                for column in self.columns.values()
                for cell in map(plain_signs, column)
            )
        }


class MissingColumnError(InputError):
    """No row names every column that is needed."""


class Header(NamedTuple):
    """Where a table starts, and the place of each wanted column."""

    reading: Reading
    line: int
    cells: list[str]
    places: dict[str, int]


def read_cells(path: Path) -> list[Row]:
    """Every row that is not blank, as its line and its cells; of a workbook, the first sheet's."""
    return _first_sheet(path)[1]


def account_of(path: Path, used: Container[int]) -> Account:
    """For a reader of ``read_cells``, what is on other lines than those that it ``used``."""
    reading, rows = _first_sheet(path)
    return Account([row for row in rows if row[0] not in used], sheets=reading.beside)


def _first_sheet(path: Path) -> tuple[Reading, list[Row]]:
    for reading in readings(path):
        rows = [(line, list(map(unguarded, row))) for line, row in reading.rows() if any(row)]
        if rows:
            return reading, rows
    raise InputError(f"{path}: the file is empty; check that it was saved")


def read_table(
    path: Path,
    wanted: Spellings = MappingProxyType({}),
    optional: Sequence[str] = (),
    others: bool = False,
) -> Table:
    """Read the columns named in ``wanted``, each known by any of its spellings.

    The header is the first row that names every column that is not ``optional``. Titles above it,
    a row of units below it, blank rows, ``#`` comments and repeats of the header go into the
    table's account, as do the other columns.
    With ``others``, every further column is kept too, under its heading.
    """
    return table_under(path, find_header(path, readings(path), wanted, optional), others)


def table_under(
    path: Path,
    found: Header,
    others: bool = False,
    dated_by: Sequence[str] = (),
    placed_by: Sequence[str] = (),
) -> Table:
    """The table under a header, as ``read_table`` gives it.

    A row of totals or averages is passed over too, if it lacks the date of the columns ``dated_by``
    or the position of those ``placed_by``.
    """
    places = dict(found.places)
    if others:
        for at, heading in enumerate(map(unguarded, found.cells)):
            if at in places.values():
                continue
            if heading in places:
                raise InputError(
                    f"{path}, line {found.line}: two columns are {heading!r}; rename one"
                )
            if heading:
                places[heading] = at
    account = Account(sheets=found.reading.beside)
    account.columns += [
        cell for at, cell in enumerate(found.cells) if cell and at not in places.values()
    ]
    rows = _body(path, found, account)
    first, units = list(islice(rows, 2)), {}
    if len(first) > 1 and _is_units_row(first[0][1], first[1][1]):
        account.rows.append(first.pop(0))
        units = {name: account.rows[-1][1][at].strip("()[]-") for name, at in places.items()}
    table = Table(
        path,
        {name: [] for name in places},
        {name: unguarded(found.cells[at]) for name, at in places.items()},
        [],
        found.reading.delimiter,
        units,
        account,
    )
    kept: Iterator[Row] = chain(first, rows)
    if keys := [places[name] for name in (*dated_by, *placed_by) if name in places]:
        kept = _without_summaries(kept, keys, bool(dated_by), account.rows)
    while block := list(islice(kept, _BLOCK_ROWS)):
        table.lines.extend(line for line, _ in block)
        for name, at in places.items():
            table.columns[name] += [unguarded(row[at]) for _, row in block]
    if len(account.numbered) == len(table.lines):
        account.numbered.clear()
    return table


def _body(path: Path, found: Header, account: Account) -> Iterator[Row]:
    """The rows under a header, each at least as wide as it. The others go into the account."""
    header, width = found.cells, len(found.cells)
    named = all(at or key == "label" for key, at in found.places.items())
    unheaded = {at for at, cell in enumerate(header) if not cell} - set(found.places.values())
    filled: set[int] = set()
    for line, row in found.reading.rows():
        if line == found.line or not any(row):
            continue
        if line < found.line or row == header or is_comment(row, width, named):
            account.rows.append((line, row))
            continue
        if len(row) < width:
            row = row + [""] * (width - len(row))
        elif len(row) > width and any(row[width:]):
            if found.reading.delimiter:
                raise InputError(
                    f"{path}, line {line}: {len(row)} cells under {width} headings; "
                    "if numbers have decimal commas, separate the cells with semicolons"
                )
            filled.update(at for at in range(width, len(row)) if row[at])
        if unheaded:
            filled.update(at for at in unheaded if row[at])
        if row[0].startswith("#"):
            account.numbered.append(line)
        yield line, row
    account.columns += [f"number {at + 1}, with no heading" for at in sorted(filled)]


def _without_summaries(
    rows: Iterator[Row], keys: list[int], dated: bool, passed: list[Row]
) -> Iterator[Row]:
    """A summary starts with a word such as Total, and has no number in the columns ``keys``.

    If those are ``dated``, it may also end the table with a sum of Unix times. A ship may be called
    Total too, but her name recurs.
    """
    last: list[Row] = []
    for line, row in rows:
        label = row[0] or next(filter(None, row))
        if not label[0].isdigit() and _SUMMARY.fullmatch(label):
            cells = [row[at] for at in keys if row[at] != label and re.search(r"\d", row[at])]
            if not cells:
                passed.append((line, row))
                continue
            if dated and all(cell.replace(".", "", 1).isdigit() for cell in cells):
                last.append((line, row))
                continue
        if last:
            yield from last
            last.clear()
        yield line, row
    if len({next(filter(None, row)) for _, row in last}) < len(last):
        yield from last
    else:
        passed += last


def plain_heading(heading: str) -> str:
    """A heading without case, punctuation or a unit in brackets."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", heading.lower())


def sole_columns(header: list[str], wanted: Spellings) -> dict[str, int]:
    """The place of each column that just one heading names, for those that can be done without."""
    return {name: found[0] for name, found in matching(header, wanted).items() if len(found) == 1}


def _is_units_row(cells: list[str], below: list[str]) -> bool:
    """Whether a row has no number, and a unit that stands over one."""
    if set(cells) <= {"", "-"}:
        return True
    return not any(map(NUMERIC.match, cells)) and any(
        _UNIT.fullmatch(cell) and cell.lower() not in ("n/a", "#n/a") and NUMERIC.match(value)
        for cell, value in zip(cells, below, strict=False)
    )


def find_header(
    path: Path,
    ways: Sequence[Reading],
    wanted: Spellings,
    optional: Sequence[str],
    place: bool = True,
) -> Header:
    """The header under the first reading that has one. Without ``place``, no column is chosen."""
    required = [name for name in wanted if name not in optional]
    fewest, nearest, found, fault = required, 1, [], None
    for reading in ways:
        rows = []
        try:
            for each in islice((r for r in reading.rows() if any(r[1])), _ROWS_ABOVE_HEADER):
                rows.append(each)
        except InputError as error:
            fault = fault or error
        candidates = rows if required else _below_titles(rows)
        for line, row in candidates:
            missing = [name for name in required if name not in matching(row, wanted)]
            if not missing:
                places = _places(path, line, row, wanted) if place else {}
                found.append(Header(reading, line, row, places))
                break
            if len(missing) < len(fewest):
                fewest, nearest = missing, line
        if found and not required:
            break
    if len(found) > 1:
        sheets = " and ".join(repr(each.reading.sheet) for each in found)
        raise InputError(f"{path}: the sheets {sheets} each hold such a table; keep one in a file")
    if found:
        return found[0]
    if not required:
        raise fault or InputError(f"{path}: the file holds no table; check that it was saved")
    raise fault or MissingColumnError(
        f"{path}, line {nearest}: no column for {' or '.join(fewest)}; "
        f"the file needs a header such as '{','.join(required)}'"
    )


def _below_titles(rows: list[Row]) -> list[Row]:
    """The rows from the first that is about as wide as the table."""
    widths = [sum(map(bool, row)) for _, row in rows]
    usual = sorted(widths)[len(widths) // 2] if rows else 0
    return [
        each
        for each, width in zip(rows, widths, strict=True)
        if width >= max(usual - 1, min(usual, 2)) and not each[1][0].startswith("# ")
    ]


def matching(row: list[str], wanted: Spellings) -> dict[str, list[int]]:
    """The places of the headings that name each column, for the columns that have any."""
    plain = list(map(plain_heading, row))
    found = {
        name: [
            at
            for at, heading in enumerate(row)
            if (spellings(heading) if callable(spellings) else plain[at] in spellings)
        ]
        for name, spellings in wanted.items()
    }
    return {name: matches for name, matches in found.items() if matches}


def _places(path: Path, line: int, header: list[str], wanted: Spellings) -> dict[str, int]:
    places = {}
    for name, matches in matching(header, wanted).items():
        in_utc = [at for at in matches if re.search("(?i)utc|gmt", header[at])]
        matches = in_utc or matches
        if len(matches) > 1:
            raise InputError(
                f"{path}, line {line}: columns {header[matches[0]]!r} and "
                f"{header[matches[1]]!r} could both be {name}; rename one"
            )
        places[name] = matches[0]
    return places
