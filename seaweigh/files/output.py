"""Writing files so that an interrupted write loses nothing."""

from __future__ import annotations

import csv
import io
import os
import re
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from seaweigh.files.cells import NEEDS_GUARD
from seaweigh.files.delivery import draft_of, unwritable

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|-inf")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of ``path`` once it is written whole."""
    target = draft_of(path)
    scratch = target.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        os.replace(scratch, target)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text, whole or not at all."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_csv(path: Path, headings: Sequence[object], rows: Iterable[Iterable[object]]) -> None:
    """Write a table with no digit lost; None and NaN leave a cell empty.

    Text that a spreadsheet would run gets a leading apostrophe, which the table reader removes.
    """
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_cell, headings))
        writer.writerows(map(_cell, row) for row in rows)


def append_csv(path: Path, headings: Sequence[object], rows: Iterable[Iterable[object]]) -> None:
    """Add rows to a table in one write, with the headings if it is new. Nothing is replaced."""
    text = io.StringIO()
    lines = [*([] if path.exists() else [headings]), *rows]
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in lines)
    try:
        with path.open("a", encoding="utf-8", newline="") as file:
            file.write(text.getvalue())
    except OSError as error:
        raise unwritable(path, error) from None


def _cell(value: object) -> str:
    if value is None or value != value:  # only NaN differs from itself
        return ""
    text = str(value).replace("\r", "\n")
    # Where lists are separated by semicolons, a spreadsheet starts a cell after each one.
    text = re.sub(r"(?<=[;\t])(?='*[-=+@])", "'", text)
    return f"'{text}" if NEEDS_GUARD.match(text) and not _NUMBER.fullmatch(text) else text
