"""The rule for every table: each row and each column is used, or else counted and named."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from seaweigh.errors import Remark
from seaweigh.files.cells import Row

NUMERIC = re.compile(r"[-+−–$€£]?\s*[NSEW]?\s*[.,]?\d|[A-Za-z]{3,9}\.? \d\d?,? \d{4}")
_NUMBERED = re.compile(r"# ?\d+(\s+\D.*)?|#")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_MOST_QUOTED, _LONGEST_QUOTE = 5, 40


@dataclass
class Account:
    """What a file holds besides the data that were read from it.

    ``numbered`` are the lines that were read although they start with ``#``, where others do not.
    """

    rows: list[Row] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    sheets: Sequence[str] = ()
    numbered: list[int] = field(default_factory=list)

    def notes(self, file: str = "") -> list[str]:
        """As warnings, of which only rows with numbers in them are more than a remark."""
        start, found = f"In {file}, " if file else "", list[str]()

        def say(kind: type[str], words: str) -> None:
            found.append(kind(start + words if start else words[0].upper() + words[1:]))

        with_data = [row for row in self.rows if any(map(NUMERIC.match, row[1][1:]))]
        lines = {line for line, _ in with_data}
        if with_data:
            say(str, f"{_counted(with_data)} passed over: {_quoted(with_data)}.")
        if words := [row for row in self.rows if row[0] not in lines]:
            say(Remark, f"{_counted(words)} taken for words, and not data: {_quoted(words)}.")
        if self.numbered:
            first = self.numbered[0]
            say(Remark, f"rows such as line {first} start with '#', and are read as data.")
        for noun, names in (("column", self.columns), ("sheet", self.sheets)):
            if names:
                many = f"the {len(names)} {noun}s" if names[1:] else f"the {noun}"
                verb = "are" if names[1:] else "is"
                say(Remark, f"{many} {', '.join(map(repr, names))} {verb} not used.")
        return found


def is_comment(row: Sequence[str], width: int, named: bool = True) -> bool:
    """Whether a row of a table so wide is a comment. Its first cell may be a name, if ``named``.

    >>> [is_comment(row, 3) for row in (["# made on", "3 May"], ["#1", "45"], ["# 2", "45"])]
    [True, False, False]
    """
    first, rest = row[0], row[1:]
    if not first.startswith("#") or _SPREADSHEET_ERROR.fullmatch(first):
        return False
    if not any(rest):
        return True
    if first[1:2] in " #":
        return not (named and _NUMBERED.fullmatch(first))
    if first[1].isdigit() or sum(map(bool, row)) >= width:
        return False
    return len(first.split()) > 2 or not any(map(NUMERIC.match, rest))


def _counted(rows: list[Row]) -> str:
    return f"{len(rows):,} rows are" if rows[1:] else "1 row is"


def _quoted(rows: list[Row]) -> str:
    def quote(cells: list[str]) -> str:
        text = ", ".join(filter(None, cells))
        return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"

    rows = sorted(rows)
    more = f" and {len(rows) - _MOST_QUOTED:,} more" if rows[_MOST_QUOTED:] else ""
    return (
        ", ".join(f"line {line} ({quote(cells)!r})" for line, cells in rows[:_MOST_QUOTED]) + more
    )
