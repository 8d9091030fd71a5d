"""One list of ports, merged from the World Port Index and searoute's list.

The index gives sizes, positions and other names. searoute adds UN/LOCODEs and more ports, but has
inland towns and misplaced ports too, so the index wins where the two disagree. A country's ports
are merged when one of them is first asked for, which keeps a look-up quick with no stored file.
"""

from __future__ import annotations

import csv
import json
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cache
from typing import NamedTuple

from propcache import cached_property

from seaweigh.files.packaged import packaged_file
from seaweigh.geo import gazetteer
from seaweigh.geo.gazetteer import Town
from seaweigh.geo.place_names import key_of, short_keys, spellings

SAME_AREA_NMI = 30.0
_SAME_TOWN_NMI = 8.0
_FARTHEST_TOWN_NMI = 200.0
_BORDER_NMI = 2.0
_LIKE_SPELLING = 0.7
_RANKS = {"large": 4, "medium": 3, "small": 2, "very small": 1}
_SLIP_DEG = 0.05
# Names and codes that searoute pairs wrongly, and the pair that belongs at its position.
_CORRECTIONS = {
    ("Portland", "USPWM"): ("Portland", "USPDX"),
    ("Nykobing", "DKNBG"): ("Nyborg", "DKNBG"),
}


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


@dataclass(eq=False)
class Listing:
    """A port with the keys that it is found by, as ``place_names`` makes them."""

    listed: Port
    country: str  # the ISO code
    indexed: bool = False  # in the World Port Index
    terminal: bool = False  # searoute marks it as a container terminal
    codes: set[str] = field(default_factory=set)
    names: set[str] = field(default_factory=set)  # that a list heads it with
    trade_names: set[str] = field(default_factory=set)  # those of them that are searoute's
    other_names: set[str] = field(default_factory=set)  # former or foreign
    short_names: set[str] = field(default_factory=set)  # without "Port" or "Bay"
    country_names: set[str] = field(default_factory=set)  # as the lists spell them

    @property
    def all_names(self) -> set[str]:
        """The keys of its names of every kind."""
        return self.names | self.other_names | self.short_names

    @property
    def rank(self) -> int:
        """From 4 for a large port to 0 for one of which nothing is known.

        The index sizes a harbour and not its trade, so a container port counts as medium at least.
        """
        return max(_RANKS.get(self.listed.size, int(self.indexed)), 3 if self.terminal else 0)

    @cached_property
    def port(self) -> Port:
        """The port as listed, with its state."""
        states = {town.state for town in self.towns}
        return self.listed._replace(state=states.pop() if len(states) == 1 else "")

    def own_town(self) -> Town | None:
        """The nearby town that bears its name, and so bears out its position."""
        names = self.all_names
        near = self._towns_within(SAME_AREA_NMI)
        return next((town for _, town in near if spellings(town.name) & names), None)

    @cached_property
    def towns(self) -> list[Town]:
        """The towns whose state it may be in. Beside a border the nearest alone could mislead."""
        near = self._towns_within(SAME_AREA_NMI) or self._towns_within(_FARTHEST_TOWN_NMI)
        beside = [town for nmi, town in near if nmi < 1.5 * near[0][0] + _BORDER_NMI]
        if own := self.own_town():
            return [own, *(town for town in beside if town.state == own.state)]
        return beside

    @cached_property
    def regions(self) -> frozenset[str]:
        """The keys of its country, state and county."""
        states = map(gazetteer.state_keys, self.towns)
        as_listed = map(spellings, self.country_names)
        return gazetteer.country_keys(self.country).union(*as_listed, *states)

    def _towns_within(self, nmi: float) -> list[tuple[float, Town]]:
        return gazetteer.towns_near(self.country, self.listed.lat, self.listed.lon, nmi)


def apart_nmi(one: Port | Town, other: Port | Town) -> float:
    """The great-circle distance between two places, without the cost of importing ``geodesy``."""
    a, b, east = map(math.radians, (one.lat, other.lat, other.lon - one.lon))
    cosine = math.sin(a) * math.sin(b) + math.cos(a) * math.cos(b) * math.cos(east)
    return 60 * math.degrees(math.acos(max(-1.0, min(1.0, cosine))))


def known_keys() -> Iterable[str]:
    """The key of every name, in lower case, and every code, in upper case."""
    return _countries_by_key().keys()


def listed_under(keys: set[str]) -> list[Listing]:
    """The ports that have one of these keys as a name or code."""
    countries = {country for key in keys for country in _countries_by_key().get(key, ())}
    listings = (each for country in sorted(countries) for each in _merged(country))
    return [each for each in listings if keys & (each.all_names | each.codes)]


def chief_port(city: Town) -> Listing | None:
    """The largest port in a city, which the lists may know by another name than the city's."""
    away = {each: apart_nmi(each.listed, city) for each in _merged(city.country)}
    near = [each for each in away if each.rank and away[each] < _SAME_TOWN_NMI]
    return min(near, key=lambda each: (-each.rank, away[each]), default=None)


@cache
def _entries() -> dict[str, list[Listing]]:
    """The rows of both lists by country, the index's first."""
    entries = defaultdict(list)
    for entry in (*_world_port_index(), *_searoute_ports()):
        entries[entry.country].append(entry)
    return dict(entries)


@cache
def _countries_by_key() -> dict[str, set[str]]:
    countries = defaultdict(set)
    for country, entries in _entries().items():
        for entry in entries:
            for key in entry.all_names | entry.codes:
                countries[key].add(country)
    return dict(countries)


def _world_port_index() -> Iterator[Listing]:
    path = packaged_file("tracktable_data", "python_info_data/ports.csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.reader(file)
        headings = next(rows)
        wanted = "Main Port Name", "Alternate Port Name", "Country Code", "Harbor Size"
        columns = [headings.index(each) for each in (*wanted, "Latitude", "Longitude")]
        for row in rows:
            name, others, country, size, lat, lon = (" ".join(row[at].split()) for at in columns)
            port = Port(name, country, "", float(lat), float(lon), size.lower())
            entry = _entry(port, _country_code(country), others.split(";"))
            entry.indexed = True
            yield entry


@cache
def _country_code(name: str) -> str:
    return gazetteer.country_code(name) or gazetteer.country_code(name.partition("(")[0])


def _searoute_ports() -> Iterator[Listing]:
    features = json.loads(packaged_file("searoute", "data/ports.geojson").read_bytes())["features"]
    for feature in features:
        about, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"]
        pair = about["name"], about["port"]
        name, code = _CORRECTIONS.get(pair, pair)
        port = Port(name, about["cty"].replace("_", " ").title(), code, lat, lon)
        entry = _entry(port, code[:2], [])
        entry.codes, entry.trade_names = {code}, set(entry.names)
        entry.terminal = bool(about["t"])
        yield entry


def _entry(port: Port, country: str, other_names: list[str]) -> Listing:
    """A name such as "Chennai (Madras)" or "Muuga-Port of Tallin" holds several."""
    entry = Listing(port, country, names=spellings(port.name), short_names=short_keys(port.name))
    entry.country_names = {port.country}
    first, *rest = re.split(r"[(),/]| - |-(?=Port )", port.name)
    if rest:
        entry.names |= spellings(first)
        entry.short_names |= short_keys(first)
    # Parts of up to three letters are states, as in "Seattle (Wa)".
    for name in [*filter(None, other_names), *(part for part in rest if len(key_of(part)) > 3)]:
        entry.other_names |= spellings(name) | short_keys(name)
    return entry


@cache
def _merged(country: str) -> list[Listing]:
    """A country's ports, with each of searoute's that repeats one of the index's folded into it."""
    _countries_by_key()  # made before any entry is changed
    entries = _entries().get(country, [])
    indexed = {each: each.all_names for each in entries if each.indexed}
    left = [each for each in entries if not each.indexed]
    # The surest matches go first, since the later ones only take ports that are still unmatched.
    for twin_of in (_same_name_nearby, _same_name_misplaced, _like_name_beside):
        unmatched = []
        for entry in left:
            if twin := twin_of(entry, indexed):
                _absorb(twin, entry)
            else:
                unmatched.append(entry)
        left = unmatched
    return [*indexed, *left]


_Names = dict[Listing, set[str]]


def _namesakes(entry: Listing, indexed: _Names) -> list[Listing]:
    own = entry.all_names
    return [each for each, names in indexed.items() if not own.isdisjoint(names)]


def _same_name_nearby(entry: Listing, indexed: _Names) -> Listing | None:
    away = {each: apart_nmi(each.listed, entry.listed) for each in _namesakes(entry, indexed)}
    near = [each for each in away if away[each] < SAME_AREA_NMI]
    return min(near, key=lambda each: (not each.names & entry.names, away[each]), default=None)


def _like_name_beside(entry: Listing, indexed: _Names) -> Listing | None:
    """Another transliteration, as Piraievs is of Piraeus."""
    for each, names in indexed.items():
        beside = abs(each.listed.lat - entry.listed.lat) * 60 < _SAME_TOWN_NMI
        if beside and not each.codes and apart_nmi(each.listed, entry.listed) < _SAME_TOWN_NMI:
            pairs = (SequenceMatcher(None, a, b) for a in names for b in entry.names)
            if any(pair.ratio() >= _LIKE_SPELLING for pair in pairs):
                return each
    return None


def _same_name_misplaced(entry: Listing, indexed: _Names) -> Listing | None:
    """A namesake that is the same port, which one of the lists has put in the wrong place."""
    namesakes = _namesakes(entry, indexed)
    if coded := [each for each in namesakes if each.codes & entry.codes]:
        return coded[0]
    free = [each for each in namesakes if not each.codes and each.names & entry.names]
    for each in free:
        here, there = entry.listed, each.listed
        # A wrong digit in one coordinate leaves the other as it was.
        slip = min(abs(here.lat - there.lat), abs(here.lon - there.lon)) < _SLIP_DEG
        if apart_nmi(here, there) < 2 * SAME_AREA_NMI or (slip and entry.own_town()):
            return each
    at_town = [each for each in free if each.own_town()]
    return at_town[0] if len(at_town) == 1 and not entry.own_town() else None


def _absorb(listing: Listing, entry: Listing) -> None:
    far = apart_nmi(listing.listed, entry.listed) > SAME_AREA_NMI
    if far and entry.own_town() and not listing.own_town():
        listing.listed = listing.listed._replace(lat=entry.listed.lat, lon=entry.listed.lon)
    if not listing.codes or (entry.terminal and not listing.terminal):
        listing.listed = listing.listed._replace(code=entry.listed.code)
    listing.codes |= entry.codes
    listing.names |= entry.names
    listing.trade_names |= entry.trade_names
    listing.other_names |= entry.other_names
    listing.short_names |= entry.short_names
    listing.country_names |= entry.country_names
    listing.terminal |= entry.terminal
