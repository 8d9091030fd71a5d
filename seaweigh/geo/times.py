"""Times. Inside the package a time is seconds since 1970, UTC."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence
from datetime import UTC, date, datetime, timedelta, timezone
from functools import lru_cache, partial

import numpy as np
from dateutil import parser

from seaweigh.arrays import Floats
from seaweigh.errors import InputError
from seaweigh.files.text import plain_signs

HOUR = 3600.0

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_REMEDY = "write dates as 2023-03-12, or for a track give --day-first or --month-first"
# A date in figures with its year last, in which only the user can tell the day from the month.
_YEAR_LAST = re.compile(r"(?<![\d:./-])(\d\d?)[-/. ](\d\d?)[-/. ](\d{4}|\d\d)(?![\d:])")
# What dateutil would misread or refuse, and what it is given in its place.
_RESPELLINGS = (
    (r"^(\d{4}-\d\d-\d\d) ?(?=[-+Z]|UTC|GMT)", r"\1T00:00"),  # a date with a zone and no time
    (r"(UTC|GMT|Z) ?(?=[-+]\d)", ""),  # it takes UTC+2 as POSIX does, for two hours behind
    (r"(:\d\d.*?[-+]\d[\d:]*)( [A-Z]{3}.*| ?[(\[].*| [-+]\d+)$", r"\1"),  # a name after an offset
    (r"(?<=[AP]M) ?Z$", " UTC"),
    (r"((?<![:\d])(?:1[3-9]|2\d):[\d:]+) ?PM", r"\1"),
    (r"_|(?<=/\d{4}):", " "),
)
_MINUTES = re.compile(r"([^:]*[T ]\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?![\d.,:])(.*)")
_ONES = str.maketrans("023456789", "1" * 9)


class _Words(parser.parserinfo):
    """At sea, a lone A or P after a time is its zone."""

    AMPM = [("am", "am"), ("pm", "pm")]  # noqa: RUF012


_PARSER = parser.parser(_Words())


class AmbiguousDateError(InputError):
    """A time is refused only because the order of its day and month is not known."""


def to_datetime(seconds: float) -> datetime:
    """The UTC time of a count of seconds."""
    return _EPOCH + timedelta(seconds=float(seconds))


def to_seconds(time: datetime) -> float:
    """Seconds since 1970. A time without a zone is UTC, whatever the machine's zone."""
    return (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp()


def iso_time(seconds: float) -> str:
    """A time as files and JSON hold it."""
    return to_datetime(seconds).isoformat().replace("+00:00", "Z")


def short_time(seconds: float) -> str:
    """A time to the nearest minute, as messages show it."""
    return f"{to_datetime(round(seconds / 60) * 60):%Y-%m-%d %H:%M}Z"


def parse_time(value: object, day_first: bool | None = None) -> datetime:
    """Read a time, keeping its zone if it has one. A date such as 03/04/2023 is never guessed.

    >>> iso_time(to_seconds(parse_time("2023-03-12 12:00+10:00")))
    '2023-03-12T02:00:00Z'
    """
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]")
    typed = value.isoformat() if isinstance(value, date) else str(value)
    text = _YEAR_LAST.sub(partial(_year_first, day_first), _plain(typed), count=1)
    try:
        # What a text leaves out comes from the default, so a whole date is the same under two.
        time, again = (_parsed(text, default) for default in (date(1, 1, 1), date(2, 3, 2)))
    except (ValueError, ArithmeticError):
        time = again = datetime.min.replace(tzinfo=UTC)
    if time != again or text.isdigit() or not 1700 < time.year < 2200:
        raise InputError(f"{typed!r} is not a time; write it as 2023-03-12T06:00:00Z")
    return time


def seconds_of(texts: Collection[str], day_first: bool | None) -> Floats:
    """Many times as seconds since 1970, with NaN for those that cannot be read.

    Only an ambiguous date is an error. Each hour is parsed once, in whatever form it is written.
    """
    known: dict[str, float] = {}

    def parsed(text: str) -> float:
        if text not in known:
            known[text] = to_seconds(parse_time(text, day_first))
        return known[text]

    def one(text: str) -> float:
        parts = _MINUTES.fullmatch(text)
        try:
            if parts:
                hour, minute, second, zone = parts.groups("0")
                return parsed(f"{hour}:00:00{zone}") + 60 * int(minute) + round(float(second), 6)
            return parsed(text)
        except AmbiguousDateError:
            raise
        except InputError:
            return math.nan

    return np.fromiter(map(one, texts), float, len(texts))


def has_zone(text: str) -> bool:
    """Whether a time says its zone: Z, UTC, GMT or an offset."""
    return text.endswith("Z") or _zoned(text.translate(_ONES))


def settle_day_first(texts: Sequence[str]) -> bool | None:
    """Whether a column's dates start with the day; None unless some date in it shows which."""
    for text in dict.fromkeys(each[:10] for each in texts):
        spelt = _YEAR_LAST.match(plain_signs(text))
        if spelt and len(spelt[3]) == 4 and max(int(spelt[1]), int(spelt[2])) > 12:
            return int(spelt[1]) > 12
    return None


@lru_cache(maxsize=256)
def _zoned(form: str) -> bool:
    """Of a time whose digits are all 1, so that a column has few forms."""
    try:
        return _parsed(_plain(form), date(1, 1, 1)).tzinfo is not None
    except (ValueError, ArithmeticError):
        return False


def _plain(typed: str) -> str:
    text = " ".join(plain_signs(typed).upper().split())
    for pattern, plain in _RESPELLINGS:
        text = re.sub(pattern, plain, text)
    return text


def _parsed(text: str, default: date) -> datetime:
    return _PARSER.parse(text, datetime.fromordinal(default.toordinal()), tzinfos=_zone)


def _zone(name: str | None, offset_s: int | None) -> timezone | None:
    if name and offset_s is None:
        raise ValueError("a name such as EST or IST stands for several zones")
    return None if offset_s is None else timezone(timedelta(seconds=offset_s))


def _year_first(day_first: bool | None, spelt: re.Match[str]) -> str:
    first, second, year = spelt.groups()
    if len(year) == 2:
        if day_first is None:
            raise AmbiguousDateError(f"{spelt[0]!r} has a year of two digits; {_REMEDY}")
        year = str(int(year) + (2000 if int(year) < 69 else 1900))
    if day_first is None:
        day_first = settle_day_first([spelt[0]])
    if day_first is None and int(first) != int(second):
        raise AmbiguousDateError(f"{spelt[0]!r} could be day-first or month-first; {_REMEDY}")
    return f"{year}-{second}-{first}" if day_first else f"{year}-{first}-{second}"
