"""The time and position columns of a track, a noon report or an AIS dump.

It joins what is spread over several columns into one text for each time, latitude and longitude.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, partial

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import InputError, located
from seaweigh.files.table import Table, plain_heading
from seaweigh.files.text import plain_signs
from seaweigh.geo.positions import split_position
from seaweigh.geo.times import has_zone, iso_time, seconds_of
from seaweigh.tracks.position_parts import SIDES, words_of

ZONELESS = "Times without a zone are taken as UTC."
NOON = "The rows have dates and no times, so each is taken at 12:00."
NO_MESSAGE = "No message"
_NOT_SHIPS = {"Base Station", "AtoN", "SAR Airborne", NO_MESSAGE}
_SPREADSHEET_EPOCH_DAYS = 25569
_CLOCK = re.compile(r"\d\d?:\d\d")


def ship_column(columns: Collection[str]) -> str | None:
    """The column that best tells ships apart."""
    return next((name for name in ("ship", "number", "name") if name in columns), None)


def known_day_first(table: Table) -> bool | None:
    """The Danish Maritime Authority's files, known by their columns, put the day first."""
    return True if plain_heading(table.headings.get("mobile", "")) == "typeofmobile" else None


def not_of_ships(table: Table) -> Bools:
    """Which rows are from a base station, a buoy or an aircraft, or hold no message."""
    senders = table.columns.get("mobile", [""] * len(table.lines))
    return np.fromiter(map(_NOT_SHIPS.__contains__, senders), bool, len(senders))


def time_texts(table: Table) -> tuple[list[str], list[str]]:
    """Each row's time, joined to its date and zone; and notes on what was assumed."""
    columns, notes = table.columns, []
    texts = columns["time" if "time" in columns else "date"]
    heading = table.headings["time" if "time" in columns else "date"]
    if "time" in columns and "date" in columns:
        texts = list(map(_joined, columns["date"], texts))
    elif re.fullmatch(r"[\d.,]+|\d{8}[_ -]\d+", next(filter(None, texts), "")):
        texts = list(map(numeric_time, texts))
    if texts and not any(
        re.search(r"(?i):|\d \d{4}Z|\dT\d|\d{4}[-/.]\d\d[-/.]\d\d[_ ]\d|\d ?[ap]m|\dh", text)
        for text in texts
    ):
        noons = [f"{text} 12:00" if text else "" for text in texts]
        # What is no date either stays as typed, for the error to quote.
        if any(np.isfinite(seconds_of(set(noons), way)).any() for way in (True, False)):
            texts, notes = noons, [NOON]
    if re.search(r"(?i)(utc|gmt)(?!\s*[-+]\s*0*[1-9])", heading):
        return texts, notes
    for name, sign in (("offset", 1), ("zone description", -1)):
        if name in columns:
            zoned = []
            offsets: dict[str, str] = {}
            for line, text, zone in zip(table.lines, texts, columns[name], strict=True):
                whole = not text or has_zone(text)
                if not whole and zone not in offsets:
                    with located(f"{table.path}, line {line}"):
                        offsets[zone] = _offset(zone, sign)
                zoned.append(text if whole else text + offsets[zone])
            return zoned, notes
    if not all(map(has_zone, filter(None, texts))):
        if re.search(r"(?i)local|(?<![a-z])(time)?lt\b|utc|gmt|\b[a-z]{1,2}[ecsd]t\b", heading):
            raise InputError(
                f"{table.path}: {heading!r} is not UTC; add the offset to each time, as +02:00, "
                "or in a column 'UTC offset'"
            )
        notes.append(ZONELESS)
    return texts, notes


def position_texts(table: Table) -> tuple[list[str], list[str]]:
    """Latitudes and longitudes, joined to any of their parts that have their own columns."""
    columns = dict(table.columns)
    if "position" in columns:
        pairs = [
            split_position(text) or [text, "?" if text else ""] for text in columns["position"]
        ]
        columns["lat"], columns["lon"] = [pair[0] for pair in pairs], [pair[1] for pair in pairs]

    def joined(axis: str) -> list[str]:
        texts = columns[axis]
        for part in filter(
            any, (columns.get(f"{axis} {key}", []) for key in ("minutes", "seconds"))
        ):
            texts = [
                re.sub(r"[.,]0*$", "", text) + f" {more or '?'}" if text else text
                for text, more in zip(texts, part, strict=True)
            ]
        sides = columns.get(f"{axis} side", [])
        said = {SIDES[axis].get(word) for word in words_of(table.headings.get(axis, ""))} - {None}
        if not any(sides) and said in ({"S"}, {"W"}):
            sides = [str(*said)] * len(texts)
        return list(map(partial(_on_side, SIDES[axis]), texts, sides)) if any(sides) else texts

    return joined("lat"), joined("lon")


def _on_side(letters: Mapping[str, str], text: str, side: str) -> str:
    """An angle with its hemisphere. One that lacks it, where others have it, cannot be read."""
    letter = letters.get(side.lower(), side or "?")
    signed = plain_signs(text).startswith("-")
    if not text or letter in text.upper() or (signed and (letter in "SW?")):
        return text
    return f"{text} {letter}"


def angles_of(texts: Sequence[object], parse: Callable[[object], float]) -> Floats:
    """Latitudes or longitudes, as ``parse`` reads those that are no plain numbers; else NaN."""

    def one(value: object) -> float:
        text = str(value)
        try:
            return math.nan if "_" in text else float(text.replace(",", "."))
        except ValueError:
            with suppress(InputError):
                return parse(text)
        return math.nan

    with suppress(TypeError, ValueError):
        if "_" not in "".join(texts):  # type: ignore[arg-type]  # float() would read 4_7 as 47
            return np.array(texts, dtype=float)
    return np.fromiter(map(one, texts), float, len(texts))


def _joined(date: str, time: str) -> str:
    """A date and a time of day as one text. A time that is no time of day is left alone."""
    if ":" not in time and re.fullmatch(r"\d{3,4}Z?", time):
        time = re.sub(r"(\d\dZ?)$", r":\1", time)
    if not _CLOCK.match(time):
        return numeric_time(time)
    return f"{_day(date)} {time}"


@lru_cache(maxsize=64)
def _day(date: str) -> str:
    return re.sub(r"[T ]00:00(:00)?$", "", numeric_time(date))


def numeric_time(text: str) -> str:
    """Times given as numbers: 20230312, Unix seconds to nanoseconds, or a spreadsheet's days."""
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[_ -]?(\d\d)(\d\d)(\d\d)?)?", text):
        clock = ":".join(filter(None, compact.groups()[3:]))
        return f"{'-'.join(compact.groups()[:3])} {clock}".strip()
    number = re.fullmatch(r"([2-6]\d{4}|\d{9}|1\d{9}(?:\d{3}){0,3})([.,]\d*)?", text)
    if not number:
        return text
    value, digits = float(text.replace(",", ".")), len(number[1])
    if digits == 5:
        return iso_time(round((value - _SPREADSHEET_EPOCH_DAYS) * 86400))[:-1]
    return iso_time(value / 10 ** max(digits - 10, 0))


def _offset(text: str, sign: int) -> str:
    """An offset from UTC as +02:00. ``sign`` is -1 for a zone description, which is reversed."""
    pattern = r"(?:UTC|GMT|Z)?\s*(?:([-+]?)(\d\d?(?:[.,]\d+)?)(?::?(\d\d))?)?"
    match = re.fullmatch(pattern, plain_signs(text).upper())
    if not text or not match:
        raise InputError(f"{text!r} is not an offset from UTC; write it as +02:00")
    minutes = round(float((match[2] or "0").replace(",", ".")) * 60) + int(match[3] or 0)
    if match[1] == "-":
        sign = -sign
    return f"{'-' if sign < 0 else '+'}{minutes // 60:02}:{minutes % 60:02}"
