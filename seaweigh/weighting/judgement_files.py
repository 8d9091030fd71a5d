"""Reading judgements: by criterion, or in square tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from seaweigh.errors import InputError, located
from seaweigh.files.cells import Row
from seaweigh.files.table import Table, account_of
from seaweigh.weighting.pairwise import Pairwise, as_pairwise
from seaweigh.weighting.sheet import (
    REMARKS,
    SUMMARIES,
    as_table,
    column_of,
    is_number,
    plain,
    read_rows,
)

CRITERION = ("criterion", "criteria", "objective", "attribute")

_SPELLINGS = {
    "points": ("points", "point", "score", "weight", "share"),
    "rating": ("rating", "ratings", "score"),
    "rank": ("rank", "ranks", "ranking", "place", "order"),
    "importance": ("importance", "words", "term"),
    "best_to_others": ("besttoothers", "besttoother", "best", "bo"),
    "others_to_worst": ("otherstoworst", "othertoworst", "worst", "ow"),
    "worst": ("worst", "from"),
    "best": ("best", "to"),
}


def by_criterion(
    path: Path, notes: list[str], wanted: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, dict[str, Any]]:
    """Values by criterion, for each ``wanted`` column and each ``optional`` one present."""
    rows = read_rows(path)
    found = _criterion_header(rows)
    if not found:
        header = ",".join(["criterion", *wanted])
        raise InputError(f"{path}: there is no column headed criterion; start with '{header}'")
    at, column = found
    line, header_cells = rows[at]
    body = [row for row in rows[at + 1 :] if not _is_summary(row[1], column)]
    table = as_table(path, rows[at], body)
    names = row_keys(table, [header_cells[column]], "criterion")

    columns, used = {}, [header_cells[column]]
    others = [heading for heading in table.columns if heading != header_cells[column]]
    for key in (*wanted, *optional):
        matches = [heading for heading in others if plain(heading) in _SPELLINGS[key]]
        matches = [heading for heading in matches if plain(heading) == plain(key)] or matches
        if not matches and key in wanted and len(others) == 1 == len(wanted):
            # Any heading will do for a lone column, unless ranks would be read as scores, or back.
            scores = _SPELLINGS["points"] + _SPELLINGS["rating"]
            misread = scores if key == "rank" else _SPELLINGS["rank"]
            if plain(others[0]) not in misread:
                matches = others
        if len(matches) == 1:
            used += matches
            cells = table.columns[matches[0]]
            values = cells if key == "importance" else amounts(table, matches[0])
            columns[key] = {name: value for (name,), value in zip(names, values, strict=True)}
        elif matches or key in wanted:
            raise InputError(
                f"{path}, line {line}: this method needs one column headed {key}, and the file has "
                f"{', '.join(others) or 'none'}; rename the right one, or choose another method"
            )
    notes += table.passed_over(used)
    return columns


def names_criteria(path: Path) -> bool:
    """Whether a table has a row for each criterion."""
    rows = read_rows(path)
    found = _criterion_header(rows)
    if not found:
        return False
    cells = rows[found[0]][1]  # "name" may be a respondent's
    known = {word for words in _SPELLINGS.values() for word in words}
    return plain(cells[found[1]]) != "name" or len(cells) < 3 or column_of(cells, known) is not None


def _criterion_header(rows: list[Row]) -> tuple[int, int] | None:
    """The row and column of the first heading of criteria in a row without numbers."""
    for at, (_, cells) in enumerate(rows):
        if len(cells) > 1:
            column = column_of(cells, (*CRITERION, "name"))
            if column is not None and not any(map(is_number, cells)):
                return at, column
    return None


def _is_summary(cells: list[str], column: int) -> bool:
    return column < len(cells) and plain(cells[column]) in SUMMARIES


@dataclass(frozen=True)
class Square:
    """A table of comparisons, what its corner cell says, and where it starts."""

    corner: str
    place: str
    comparisons: Pairwise


def square_tables(path: Path, notes: list[str]) -> list[Square]:
    """Each table that has the same names along its top and down its side, in the file's order."""
    rows = read_rows(path)
    squares, at, used, remarks = [], 0, set(), dict[str, None]()
    while at < len(rows):
        line, cells = rows[at]
        if found := _square_at(rows, at):
            corner, names, body = found
            place = f"{path}, line {line}"
            for row_line, row in body.values():
                if len(row) > len(names) + 1:
                    raise InputError(
                        f"{path}, line {row_line}: {len(row) - 1} cells for {len(names)} criteria; "
                        "if numbers have decimal commas, separate the cells with semicolons"
                    )
            cells_by_row = [_padded(body, name, names) for name in names]
            with located(place):
                squares.append(Square(corner, place, as_pairwise(cells_by_row, names)))
            used |= {line, *(row_line for row_line, _ in body.values())}
            remarks |= dict.fromkeys(cell for cell in cells[1:] if cell not in names)
            at += len(names)
        elif plain(cells[0]) not in SUMMARIES:
            allowed = 0 if squares else 1  # a title may hold one number
            if sum(map(is_number, cells[1:])) > allowed:
                raise InputError(_not_square(path, rows, at))
        at += 1
    if not squares:
        raise InputError(_not_square(path, rows, len(rows) - 1))
    notes += replace(account_of(path, used), columns=list(remarks)).notes(path.name)
    return squares


def _square_at(rows: list[Row], at: int) -> tuple[str, list[str], dict[str, Row]] | None:
    header, below = rows[at][1], rows[at + 1 :]
    if plain(header[-1]) in REMARKS and len(header) > 2:
        header, below = header[:-1], [(line, cells[: len(header) - 1]) for line, cells in below]
    for corner, names in ((header[0], header[1:]), ("", header)):
        body = {row[1][0].casefold(): row for row in below[: len(names)]}
        if len(names) > 1 and sorted(body) == sorted(name.casefold() for name in names):
            return corner, names, body
    return None


def _padded(body: Mapping[str, Row], name: str, names: list[str]) -> list[str]:
    cells = body[name.casefold()][1][1:]
    return cells + [""] * (len(names) - len(cells))


def _not_square(path: Path, rows: list[Row], near: int) -> str:
    for at in range(near, -1, -1):
        line, cells = rows[at]
        if len(cells) > 2 and all(cells[1:]) and not any(map(is_number, cells[1:])):
            side = [row[0] for _, row in rows[at + 1 : max(at + len(cells), near + 1)]]
            return (
                f"{path}, line {line}: the names along the top ({', '.join(cells[1:])}) are not "
                f"those down the side ({', '.join(side)}); give each a row and a column"
            )
    return (
        f"{path}: there is no square table; put the criteria's names along the top, after an "
        "empty corner cell, and down the side"
    )


def row_keys(table: Table, headings: list[str], kind: str) -> list[tuple[str, ...]]:
    """The cells that tell the rows apart."""
    keys = list(zip(*(table.columns[heading] for heading in headings), strict=True))
    seen: dict[tuple[str, ...], int] = {}
    for key, line in zip(keys, table.lines, strict=True):
        if not all(key):
            raise InputError(
                f"{table.path}, line {line}: {headings[key.index('')]} is empty; fill it"
            )
        first = seen.setdefault(tuple(map(str.casefold, key)), line)
        if first != line:
            raise InputError(
                f"{table.path}, line {line}: the {kind} {key[-1]} is also on line {first}; keep one"
            )
    return keys


def amounts(table: Table, heading: str) -> list[float]:
    cells = table.columns[heading]
    if all(cell.endswith("%") or cell == "0" for cell in cells):  # only proportions count
        table = replace(table, columns={heading: [cell.rstrip("% ") for cell in cells]})
    return list(table.numbers(heading).tolist())
