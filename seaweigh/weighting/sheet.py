"""The rows of a user's table, for the readers of judgements and of alternatives."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from pathlib import Path

from seaweigh.errors import InputError
from seaweigh.files.account import is_comment
from seaweigh.files.cells import Row, readings
from seaweigh.files.table import Table, account_of, read_cells

SUMMARIES = ("total", "totals", "sum", "mean", "average")
REMARKS = ("remark", "remarks", "comment", "comments", "note", "notes")


def read_rows(path: Path) -> list[Row]:
    """Every row but comments, to its last filled cell, less any empty columns at the left."""
    rows, every = [], read_cells(path)
    width = sorted(sum(map(bool, cells)) for _, cells in every)[len(every) // 2]
    for line, cells in every:
        filled = [at for at, cell in enumerate(cells) if cell]
        if filled and not is_comment(cells, width):
            rows.append((line, list(cells[: filled[-1] + 1]), filled[0]))
    if not rows:
        raise InputError(f"{path}: the file is empty; give it a header and rows")
    # A title in the corner does not count against the margin.
    margin = min((first for _, cells, first in rows if len(cells) > 1), default=0)
    return [(line, cells[margin:]) for line, cells, _ in rows if cells[margin:]]


def plain(text: str) -> str:
    """Without case, punctuation, or a remark in brackets."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", text.casefold())


def is_number(cell: str) -> bool:
    """Whether a cell looks like a number, in any of the ways that people write one."""
    return bool(re.fullmatch(r"[-+−(=']*[.,]?\d[\d\s.,'’/]*([eE][-+]?\d+)?\s?[%)]?", cell))


def column_of(header: Sequence[str], spellings: Container[str]) -> int | None:
    """The first column whose heading is one of the spellings."""
    return next((at for at, cell in enumerate(header) if plain(cell) in spellings), None)


def as_table(path: Path, header: Row, rows: Sequence[Row]) -> Table:
    """The rows under their headings. The rest of the file, and any remarks, are in its account."""
    line, headings = header
    rows = [row for row in rows if row[1] != headings]
    for at, cells in rows:
        if len(cells) > len(headings):
            raise InputError(
                f"{path}, line {at}: {len(cells)} cells under {len(headings)} headings; head every "
                "column, and if numbers have decimal commas, separate the cells with semicolons"
            )
    if not rows:
        raise InputError(f"{path}, line {line}: there are no rows under the header; add some")
    columns: dict[str, list[str]] = {}
    lines = [at for at, _ in rows]
    account = account_of(path, {line, *lines})
    account.columns += [heading for heading in headings if plain(heading) in REMARKS]
    for at, heading in enumerate(headings):
        cells = [cells[at] if at < len(cells) else "" for _, cells in rows]
        if (heading or any(cells)) and plain(heading) not in REMARKS:
            if heading in columns or (at and not heading):
                fault = f"two columns are headed {heading!r}" if heading else "a heading is missing"
                raise InputError(f"{path}, line {line}: {fault}; give each column its own")
            columns[heading] = cells
    delimiter = readings(path)[0].delimiter  # it settles what 1.234 and 1,234 mean
    return Table(path, columns, {name: name for name in columns}, lines, delimiter, account=account)
