"""What ``weights`` and ``rank`` share: values by criterion on the command line."""

from __future__ import annotations

import re
from collections.abc import Sequence

import click

from seaweigh.errors import InputError

maximise_option = click.option(
    "--maximise",
    "--maximize",
    multiple=True,
    metavar="NAMES",
    help="Columns in which more is better; in the others, less is.",
)
normalisation_option = click.option(
    "--normalisation",
    "--normalization",
    metavar="KIND",
    help="minmax, sum, vector, max or none.  [default: minmax; for entropy, sum]",
)


def names(given: Sequence[str]) -> list[str]:
    """Names from an option that may be repeated, or hold several between commas."""
    return [name.strip() for text in given for name in text.split(",") if name.strip()]


def words(option: str, given: Sequence[str], example: str) -> dict[str, str]:
    """Values by name, from ``name=value,name=value``.

    >>> words("--weights", ["time=2, fuel burnt = 1", "risk=0"], "")
    {'time': '2', 'fuel burnt': '1', 'risk': '0'}
    """
    found: dict[str, str] = {}
    for pair in names(given):
        name, _, value = (part.strip() for part in pair.rpartition("="))
        if not (name and value):
            raise InputError(
                f"{option} has {pair!r}; write it as {example}, with a point in any decimal"
            )
        if name in found:
            raise InputError(f"{option} has {name} twice; give it once")
        found[name] = value
    return found


def numbers(option: str, given: Sequence[str]) -> dict[str, float]:
    """Numbers by name."""
    pairs = words(option, given, "time=2,fuel=1")
    return {name: _number(option, name, text) for name, text in pairs.items()}


def intervals(option: str, given: Sequence[str]) -> dict[str, tuple[float, float]]:
    """Intervals by name; one number is an interval of no width.

    >>> intervals("--intervals", ["time=0.2:0.5,fuel=0.1..0.3,risk=0.4"])
    {'time': (0.2, 0.5), 'fuel': (0.1, 0.3), 'risk': (0.4, 0.4)}
    """
    found = {}
    for name, text in words(option, given, "time=0.2:0.5,fuel=0.5:0.8").items():
        ends = re.split(r":|\.\.|(?<=\d)[-–]", text, maxsplit=1)
        found[name] = _number(option, name, ends[0]), _number(option, name, ends[-1])
    return found


def _number(option: str, name: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{option} has {text!r} for {name}; give a number") from None
