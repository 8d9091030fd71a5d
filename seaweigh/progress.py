"""How far long work has come. It tells whoever is watching, and costs nothing if nobody is.

Each function speaks in shares of its own work, and its caller says what part of the whole that is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

_Item = TypeVar("_Item")


@dataclass
class _Part:
    tell: Callable[[float], object]
    begin: float
    end: float
    done: float = 0.0

    def at(self, share: float) -> float:
        return self.begin + share * (self.end - self.begin)


_PRESENT: ContextVar[_Part | None] = ContextVar("part", default=None)


@contextmanager
def _within(part: _Part | None) -> Iterator[None]:
    token = _PRESENT.set(part)
    try:
        yield
    finally:
        _PRESENT.reset(token)


@contextmanager
def watching(tell: Callable[[float], object]) -> Iterator[None]:
    """``tell`` gets the share of the work inside that is done.

    >>> with watching(print):
    ...     reached(0.5)
    ...     with until(0.75):
    ...         reached(0.5)
    0.5
    0.625
    0.75
    """
    with _within(_Part(tell, 0.0, 1.0)):
        yield


def reached(share: float) -> None:
    """Say that this share of the present work is done. It never goes back."""
    if (part := _PRESENT.get()) and share > part.done:
        part.done = min(share, 1.0)
        part.tell(part.at(part.done))


@contextmanager
def until(share: float) -> Iterator[None]:
    """The work inside leads from what is done to this share of the present work."""
    part = _PRESENT.get()
    with _within(part and _Part(part.tell, part.at(part.done), part.at(max(share, part.done)))):
        yield
    reached(share)


def counted(items: Sequence[_Item]) -> Iterator[_Item]:
    """Items that are equal parts of the present work."""
    for done, item in enumerate(items, 1):
        yield item
        reached(done / len(items))
