"""The package's exceptions. Each message says what is wrong, where, and what to change."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager


class SeaweighError(Exception):
    """Base of every error that seaweigh raises on purpose."""


class InputError(SeaweighError, ValueError):
    """A file, setting or argument cannot be used. The command line exits with 2."""


class NoRouteError(SeaweighError):
    """The input is sound, but no route is feasible. The command line exits with 3.

    ``removed`` counts the arcs removed, by cause, before the way closed.
    """

    def __init__(self, message: str, removed: Mapping[str, int] | None = None) -> None:
        super().__init__(message)
        self.removed = dict(removed or {})


class SolverError(SeaweighError):
    """HiGHS gave no answer that can be trusted. The command line exits with 1."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> str:
    """Word a complaint about a name, with the nearest right one.

    >>> unknown_name("criterion", "feul", ["time", "fuel"])
    "unknown criterion 'feul'; did you mean 'fuel'? (choose from: time, fuel)"
    """
    choices = list(known)
    typed = str(name).lower()
    near = difflib.get_close_matches(typed, choices, n=1) or [
        choice for choice in choices if typed and choice.startswith(typed)
    ]
    hint = f"; did you mean {near[0]!r}?" if near else ""
    return f"unknown {kind} {name!r}{hint} (choose from: {', '.join(choices)})"


@contextmanager
def located(place: object) -> Iterator[None]:
    """Prefix a place, such as a file and line, to the errors raised inside."""
    try:
        yield
    except (InputError, NoRouteError) as error:
        if place and not str(error).startswith(str(place)):
            error.args = (f"{place}: {error}",)
        raise
