"""Numbers and lists as they stand in a sentence."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from seaweigh.report.words import EVENTS, criterion_label, criterion_words, unit_words

_OWN_NAMES = {
    ("time", "h"): "an hour",
    ("green_seas", "green seas"): "a green sea",
    ("slams", "slams"): "a slam",
}
_ONE = {"h": "an hour", "t": "a tonne", "nmi": "a mile", "USD": "a dollar", "deg": "a degree"}


def amount(value: float, unit: str = "", figures: int = 3) -> str:
    """A number for a sentence.

    >>> amount(1234.5, "t"), amount(2.2049, "h"), amount(3e-7), amount(0.0)
    ('1,234 t', '2.2 h', '3e-07', '0')
    """
    whole = abs(value) >= 10**figures - 0.5
    form = ",.0f" if whole else f".{figures}g"
    return f"{value:{form}} {unit}".strip()


def counted(count: int, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "point"), counted(1200, "point")
    ('1 point', '1,200 points')
    """
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def in_words(items: Sequence[str]) -> str:
    """A list for a sentence.

    >>> in_words(["a"]), in_words(["a", "b", "c"])
    ('a', 'a, b and c')
    """
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def one(name: str, unit: str) -> str:
    """A unit of a criterion, in words.

    >>> one("time", "h"), one("slams", "slams"), one("wind_risk", "h"), one("roll", "deg·h")
    ('an hour', 'a slam', 'an hour of wind risk', 'a unit of roll (degrees × hours)')
    """
    if (name, unit) in _OWN_NAMES:
        return _OWN_NAMES[name, unit]
    if unit in _ONE:
        return f"{_ONE[unit]} of {criterion_words(name)}"
    return f"a unit of {criterion_label(name, unit)}"


def priced(name: str, unit: str, events: Mapping[str, float]) -> tuple[str, float]:
    """What a rate is stated for, and how many of those make a unit of the criterion.

    A risk is stated for one of its events, if ``events`` says how many a unit stands for.

    >>> priced("green_water", "prob·h", {"green_water": 450.0})
    ('a green sea at about', 450.0)
    """
    if name in events:
        count = EVENTS[name]
        return f"{one(count, criterion_words(count))} at about", events[name]
    return f"{one(name, unit)} at", 1.0


def quantity(value: float, name: str, unit: str, figures: int = 3) -> str:
    """An amount of a criterion, in words.

    >>> quantity(2.5, "fuel", "t"), quantity(12.0, "green_seas", "green seas")
    ('2.5 t of fuel', '12 green seas')
    """
    words, size = criterion_words(name), amount(value, unit_words(unit), figures)
    return size if unit == words else f"{size} of {words}"
