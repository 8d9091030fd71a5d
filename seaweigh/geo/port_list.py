"""The table of ports, and of the cities that they are known by. ``tables/ports.py`` makes it."""

from __future__ import annotations

import gzip
import json
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol

TABLE = Path(__file__).with_name("data") / "ports.json.gz"
SAME_AREA_NMI = 30.0
# The sets of keys that end a port's row in the table, as ``place_names`` makes them.
KEYS = ("codes", "names", "trade_names", "other_names", "short_names", "regions")


class Port(NamedTuple):
    """A port and its position.

    Attributes
    ----------
    name, country : str
        As the list has them.
    code : str
        The UN/LOCODE, or empty if it is not known.
    lat, lon : float
        Degrees north and east.
    size : str
        The World Port Index's class of harbour, from "very small" to "large", or empty.
    state : str
        The state or province of the towns beside it, or empty if they differ.
    """

    name: str
    country: str
    code: str
    lat: float
    lon: float
    size: str = ""
    state: str = ""

    def __str__(self) -> str:
        place = ", ".join(dict.fromkeys(filter(None, [self.name, self.state, self.country])))
        position = f"at {self.lat:.2f}, {self.lon:.2f}"
        return f"{self.code} ({place}, {position})" if self.code else f"{place} ({position})"


@dataclass(frozen=True, eq=False)
class Listing:
    """A port with the keys that it is found by."""

    port: Port
    rank: int  # from 4 for a large port to 0 for one of which nothing is known
    indexed: bool  # in the World Port Index
    deepest_m: float  # of its channel, anchorage and berths at high water; 0 if unknown
    codes: set[str]
    names: set[str]  # that a list heads it with
    trade_names: set[str]  # those of them that are in searoute's list
    other_names: set[str]  # former or foreign
    short_names: set[str]  # without "Port" or "Bay"
    regions: set[str]  # its county, state and country


class City(NamedTuple):
    """A town of 50,000 people or more, and its largest port if it has any."""

    population: int
    chief_port: Listing | None


class _Place(Protocol):
    @property
    def lat(self) -> float: ...

    @property
    def lon(self) -> float: ...


def apart_nmi(one: _Place, other: _Place) -> float:
    """The great-circle distance between two places, without the cost of importing ``geodesy``."""
    a, b, east = map(math.radians, (one.lat, other.lat, other.lon - one.lon))
    cosine = math.sin(a) * math.sin(b) + math.cos(a) * math.cos(b) * math.cos(east)
    return 60 * math.degrees(math.acos(max(-1.0, min(1.0, cosine))))


def known_keys() -> Iterable[str]:
    """The key of every name, in lower case, and every code, in upper case."""
    return _rows_by_key().keys()


def listed_under(keys: set[str]) -> list[Listing]:
    """The ports that have one of these keys as a name or code."""
    rows = {row for key in keys for row in _rows_by_key().get(key, ())}
    return list(map(_listing, sorted(rows)))


def cities_named(keys: set[str]) -> list[City]:
    """The cities with one of these keys for a name, largest first."""
    keys = keys | {key.removesuffix("city") for key in keys}  # GeoNames has Panamá for Panama City
    return [
        City(population, None if row is None else _listing(row))
        for names, population, row in _table()["cities"]
        if not keys.isdisjoint(names)
    ]


@cache
def _table() -> dict[str, Any]:
    return dict(json.loads(gzip.decompress(TABLE.read_bytes())))


@cache
def _rows_by_key() -> dict[str, list[int]]:
    rows = defaultdict(list)
    for number, row in enumerate(_table()["ports"]):
        for key in " ".join(row[-len(KEYS) : -1]).split():
            rows[key].append(number)
    return dict(rows)


@cache
def _listing(row: int) -> Listing:
    port, country, rank, indexed, deepest_m, *keys = _table()["ports"][row]
    sets = {name: set(each.split()) for name, each in zip(KEYS, keys, strict=True)}
    sets["regions"].update(_table()["countries"][country])
    return Listing(Port(*port), rank, indexed, deepest_m, **sets)
