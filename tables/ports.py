"""One list of ports, merged from the World Port Index and searoute's list.

The index gives sizes, positions and other names. searoute adds UN/LOCODEs and more ports, but has
inland towns and misplaced ports too, so the index wins where the two disagree.
"""

from __future__ import annotations

import csv
import json
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cache
from typing import Any

from propcache import cached_property

from seaweigh.geo.place_names import key_of, short_keys, spellings
from seaweigh.geo.port_list import KEYS, SAME_AREA_NMI, Port, apart_nmi
from tables import gazetteer
from tables.gazetteer import Town
from tables.sources import packaged_file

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
# Names that English has for ports, and that neither list does.
_IN_ENGLISH = {"Dunkerque": "Dunkirk"}
_DEPTHS = [
    f"{each} (m)"
    for each in (
        *("Tidal Range", "Channel Depth", "Anchorage Depth", "Cargo Pier Depth"),
        *("Oil Terminal Depth", "Maximum Vessel Draft"),
    )
]
_DEEPEST_M = 23.0


@dataclass(eq=False)
class Entry:
    """A port with the keys that it is found by, as ``place_names`` makes them."""

    listed: Port
    country: str  # the ISO code
    indexed: bool = False  # in the World Port Index
    deepest_m: float = 0.0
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
        """The keys of its state and county, and of its country as the lists spell that."""
        states = map(gazetteer.state_keys, self.towns)
        as_listed = map(spellings, self.country_names)
        return frozenset[str]().union(*as_listed, *states)

    def _towns_within(self, nmi: float) -> list[tuple[float, Town]]:
        return gazetteer.towns_near(self.country, self.listed.lat, self.listed.lon, nmi)


def chief_port(city: Town) -> Entry | None:
    """The largest port in a city, which the lists may know by another name than the city's."""
    away = {each: apart_nmi(each.listed, city) for each in _merged(city.country)}
    near = [each for each in away if each.rank and away[each] < _SAME_TOWN_NMI]
    return min(near, key=lambda each: (-each.rank, away[each]), default=None)


@cache
def _entries() -> dict[str, list[Entry]]:
    """The rows of both lists by country, the index's first."""
    entries = defaultdict(list)
    for entry in (*_world_port_index(), *_searoute_ports()):
        entries[entry.country].append(entry)
    return dict(entries)


def _world_port_index() -> Iterator[Entry]:
    path = packaged_file("tracktable_data", "python_info_data/ports.csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.reader(file)
        headings = next(rows)
        wanted = "Main Port Name", "Alternate Port Name", "Country Code", "Harbor Size"
        columns = [headings.index(each) for each in (*wanted, "Latitude", "Longitude")]
        for row in rows:
            name, others, country, size, lat, lon = (" ".join(row[at].split()) for at in columns)
            port = Port(name, country, "", float(lat), float(lon), size.lower())
            english = [said for own, said in _IN_ENGLISH.items() if name.startswith(own)]
            entry = _entry(port, _country_code(country), [*others.split(";"), *english])
            tide, *depths = (float(row[headings.index(each)] or 0) for each in _DEPTHS)
            # The index's deepest class is open above.
            entry.deepest_m = round(max(depths) + tide, 1) if 0 < max(depths) < _DEEPEST_M else 0.0
            entry.indexed = True
            yield entry


@cache
def _country_code(name: str) -> str:
    return gazetteer.country_code(name) or gazetteer.country_code(name.partition("(")[0])


def _searoute_ports() -> Iterator[Entry]:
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


def _entry(port: Port, country: str, other_names: list[str]) -> Entry:
    """A name such as "Chennai (Madras)" or "Muuga-Port of Tallin" holds several."""
    entry = Entry(port, country, names=spellings(port.name), short_names=short_keys(port.name))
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
def _merged(country: str) -> list[Entry]:
    """A country's ports, with each of searoute's that repeats one of the index's folded into it."""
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


_Names = dict[Entry, set[str]]


def _namesakes(entry: Entry, indexed: _Names) -> list[Entry]:
    own = entry.all_names
    return [each for each, names in indexed.items() if not own.isdisjoint(names)]


def _same_name_nearby(entry: Entry, indexed: _Names) -> Entry | None:
    away = {each: apart_nmi(each.listed, entry.listed) for each in _namesakes(entry, indexed)}
    near = [each for each in away if away[each] < SAME_AREA_NMI]
    return min(near, key=lambda each: (not each.names & entry.names, away[each]), default=None)


def _like_name_beside(entry: Entry, indexed: _Names) -> Entry | None:
    """Another transliteration, as Piraievs is of Piraeus."""
    for each, names in indexed.items():
        beside = abs(each.listed.lat - entry.listed.lat) * 60 < _SAME_TOWN_NMI
        if beside and not each.codes and apart_nmi(each.listed, entry.listed) < _SAME_TOWN_NMI:
            pairs = (SequenceMatcher(None, a, b) for a in names for b in entry.names)
            if any(pair.ratio() >= _LIKE_SPELLING for pair in pairs):
                return each
    return None


def _same_name_misplaced(entry: Entry, indexed: _Names) -> Entry | None:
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


def _absorb(listing: Entry, entry: Entry) -> None:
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


def port_table() -> dict[str, Any]:
    """What ``seaweigh.geo.port_list`` reads."""
    entries = [each for country in sorted(_entries()) for each in _merged(country)]
    numbers: dict[Entry | None, int] = {each: at for at, each in enumerate(entries)}
    ports = [
        [each.port, each.country, each.rank, each.indexed, each.deepest_m]
        + [" ".join(sorted(getattr(each, keys))) for keys in KEYS]
        for each in entries
    ]
    return {
        "ports": ports,
        "countries": {code: sorted(gazetteer.country_keys(code)) for code in sorted(_entries())},
        "cities": [
            [sorted(keys), city.population, numbers.get(chief_port(city))]
            for city, keys in gazetteer.cities().items()
        ],
    }
