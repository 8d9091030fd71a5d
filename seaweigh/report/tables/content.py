"""What the table builders take and yield. The terminal and the pages each render it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

from seaweigh.report.words import criterion_words, unit_words

# The object that a command prints with --json.
Result = dict[str, Any]
Tone = Literal["neutral", "good", "caution", "bad"]


@dataclass(frozen=True)
class Table:
    """Text in cells, aligned right except in the columns ``left``.

    In a terminal, a ``compact`` table has no rule or blank lines, and cuts long cells short. On a
    page, a ``sortable`` one is sorted by a click on a heading.
    """

    kind: ClassVar = "table"
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: Collection[int] = (0,)
    compact: bool = False
    sortable: bool = False


@dataclass(frozen=True)
class Emphasised:
    """A sentence whose first words, the ``lead``, stand out in a terminal."""

    kind: ClassVar = "emphasised"
    lead: str
    rest: str = ""
    tone: Tone = "neutral"

    def __str__(self) -> str:
        return self.lead + self.rest


class Named(str):
    """A table's cell that is a key. A terminal shows the key, and a page its ``words``."""

    words: str

    def __new__(cls, key: str, words: str) -> Self:
        named = super().__new__(cls, key)
        named.words = words
        return named


class Verbatim(str):
    """A line to be copied, which a terminal does not break."""

    __slots__ = ()


Content = str | Emphasised | Table


def criterion_cell(name: str) -> Named:
    """A criterion's name in a table."""
    return Named(name, criterion_words(name))


def scale_cell(size: float, unit: str) -> Named:
    """The amount of a criterion that a share stands for."""
    return Named(f"{size:.4g} {unit}", f"{size:.4g} {unit_words(unit)}")
