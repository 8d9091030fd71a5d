"""The package's exceptions. Each message says what is wrong, where, and what to change."""

from __future__ import annotations

import difflib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Real


class SeaweighError(Exception):
    """Base of every error that seaweigh raises on purpose."""


class InputError(SeaweighError, ValueError):
    """A file, setting or argument cannot be used. The command line exits with 2."""


class SetAsideError(InputError):
    """A sound track that a study does not use. It stops nothing, even in a strict build."""


class NoRouteError(SeaweighError):
    """The input is sound, but no route is feasible. The command line exits with 3.

    Parameters
    ----------
    message : str
        Where the way is closed, by what, and what to change.
    removed : mapping of str to int, optional
        The number of arcs removed before the way closed, by cause. By default none.

    Attributes
    ----------
    removed : dict of str to int
        As given, or empty.
    """

    def __init__(self, message: str, removed: Mapping[str, int] | None = None) -> None:
        super().__init__(message)
        self.removed = dict(removed or {})


class SolverError(SeaweighError):
    """HiGHS gave no answer that can be trusted. The command line exits with 1."""


class Alert(str):
    """A warning that is told before the result, because it bears on safety or voids a model.

    It travels in a list of warnings as the sentence that it is.
    """

    __slots__ = ()


class Remark(str):
    """A warning that changes no decision. It is told last, and by ``route`` only on request."""

    __slots__ = ()


def split_alerts(warnings: Sequence[str]) -> tuple[list[str], list[str]]:
    """The alerts among some warnings, and the others."""
    others = [each for each in warnings if not isinstance(each, Alert)]
    return [each for each in warnings if isinstance(each, Alert)], others


def alerts_first(warnings: Iterable[str]) -> list[str]:
    """The same warnings, with remarks last, and otherwise in their order."""
    return sorted(warnings, key=lambda each: isinstance(each, Remark) - isinstance(each, Alert))


def prefixed(prefix: str, warning: str) -> str:
    """A warning with some words before it. An alert stays one."""
    return type(warning)(prefix + warning)


def unknown_name(kind: str, name: object, known: Iterable[str]) -> str:
    """Word a complaint about a name, with the nearest right one.

    >>> unknown_name("criterion", "feul", ["time", "fuel"])
    "unknown criterion 'feul'; did you mean 'fuel'? (choose from: time, fuel)"
    """
    choices = list(known)
    typed = str(name).lower()
    near = difflib.get_close_matches(typed, choices, n=1)
    if typed and not near:
        near = [choice for choice in choices if choice.startswith(typed)]
    hint = f"; did you mean {near[0]!r}?" if near else ""
    return f"unknown {kind} {name!r}{hint} (choose from: {', '.join(choices)})"


def missing_extra(what: str, extra: str) -> InputError:
    """The error for something that needs an extra which is not installed."""
    return InputError(
        f'{what} needs the extra {extra}; in the folder of seaweigh, run: pip install ".[{extra}]"'
    )


def checked_number(key: str, value: object, least: float = 0.0, above: bool = True) -> float:
    """A setting as a finite float that is above ``least``, or with ``above=False`` no less."""
    number = isinstance(value, Real) and not isinstance(value, bool)
    size = float(value) if number else math.nan  # type: ignore[arg-type]
    if not (math.isfinite(size) and (size > least if above else size >= least)):
        if math.isinf(least):
            bound = ""
        elif above:
            bound = f" above {least:g}"
        else:
            bound = f", {least:g} or more"
        raise InputError(f"{key} is {value!r}; give a number{bound}")
    return size


def checked_choice(key: str, value: object, choices: Iterable[str]) -> str:
    """A setting that must be one of some words, in any case."""
    known = list(choices)
    if not isinstance(value, str) or value.lower() not in known:
        raise InputError(f"{key} has an {unknown_name('value', value, known)}")
    return value.lower()


@contextmanager
def located(place: object) -> Iterator[None]:
    """Prefix a place, such as a file and line, to the errors raised inside."""
    try:
        yield
    except (InputError, NoRouteError) as error:
        if place and not str(error).startswith(str(place)):
            error.args = (f"{place}: {error}",)
        raise
