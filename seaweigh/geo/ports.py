"""Ports by name or UN/LOCODE, with a state or country as people write them."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from seaweigh.errors import Alert, InputError, Remark
from seaweigh.geo.place_names import key_of, spellings, words
from seaweigh.geo.port_list import (
    SAME_AREA_NMI,
    Listing,
    Port,
    apart_nmi,
    cities_named,
    known_keys,
    listed_under,
)

__all__ = ["Port", "find_port", "names_a_port", "port_notes"]

_MAJOR_RANK = 3
_CLEAR_LEAD = 2
_LARGE_RANK = 4
_CITY_POPULATION = 250_000
_MOST_WORDS = 16
_MOST_SHOWN = 6
_WORDS_FOR_PORT = re.compile(
    r"^(the )?((port|porto|puerto|harbor) (of|de|di|do|du)|port) |( (port|harbor|terminal))+$"
)


class _Choice(NamedTuple):
    chosen: Listing
    port: Port
    passed_over: list[Listing]


def names_a_port(text: str) -> bool:
    """Whether text is a name, where a position has no two letters together."""
    return re.search(r"[^\W\d_]{2}", text) is not None


def port_notes(places: Iterable[object]) -> list[str]:
    """Say where each port among some places is taken to be, and which namesakes it won over.

    Parameters
    ----------
    places : iterable
        Ports and positions, as ``parse_position`` takes them.

    Returns
    -------
    list of str
        A sentence or two for each port.
    """
    notes = []
    for place in places:
        if isinstance(place, str) and names_a_port(place):
            chosen, port, passed_over = _choose(place.strip())
            note = f"{place!r} is taken as {port}"
            if passed_over:
                lesser = "the lesser " if passed_over[0].rank < chosen.rank else ""
                note += f", and not as {lesser}{_either(passed_over)}"
                note += ". For another, add its state or country"
            if not chosen.indexed:
                note += ". It is not matched in the World Port Index, so check its position"
            plain = chosen.indexed and not passed_over
            notes.append(Remark(note + ".") if plain else note + ".")
    return notes


def draught_alerts(places: Iterable[object], draught_m: float) -> Iterator[tuple[Port, Alert]]:
    """Each port among some places whose deepest water, as listed, is too shallow for a draught."""
    for place in (each for each in places if isinstance(each, str) and names_a_port(each)):
        chosen, port, _ = _choose(place.strip())
        if 0 < chosen.deepest_m < draught_m:
            words = (
                f"She may be too deep for {port.name}: she draws {draught_m:.1f} m, and the World "
                f"Port Index lists no more than {chosen.deepest_m:.1f} m there at high water. The "
                "index is often out of date, so ask the port."
            )
            yield port, Alert(words)


def find_port(text: str) -> Port:
    """Find the port with this name or UN/LOCODE.

    Parameters
    ----------
    text : str
        A code, or a name that a state, a country or both may follow.

    Returns
    -------
    Port
        The only port that fits, or a major port whose namesakes are all minor.

    Raises
    ------
    InputError
        If no port fits, or several of like size do. The message lists the candidates.

    Examples
    --------
    >>> find_port("rotterdam").code, find_port("NL RTM").name, find_port("Portland, OR").code
    ('NLRTM', 'Rotterdam', 'USPDX')
    """
    return _choose(text).port


@lru_cache(maxsize=256)
def _choose(text: str) -> _Choice:
    if coded := _coded(text):
        return coded
    found, keys = _named(text)
    if not found:
        if coded := _coded(text.upper()):
            return coded
        raise _unknown(text)
    for each in found:
        rivals = [other for other in found if _elsewhere(other, each)]
        if all(_beats(each, rival, keys) for rival in rivals):
            return _Choice(each, each.port, _one_in_each_area(rivals))
    raise _ambiguous(text, found)


def _coded(text: str) -> _Choice | None:
    """The port whose code this is. Only capitals mark a code, since five letters may be a name."""
    code = re.sub(r"[\s-]", "", text)
    if not re.fullmatch("[A-Z0-9]{5}", code) or not (found := listed_under({code})):
        return None
    best = _largest_first(found)[0]
    if len(_one_in_each_area(found)) > 1:
        raise _ambiguous(text, found)
    spelt = [each for each in listed_under({code.lower()}) if _elsewhere(each, best)]
    return _Choice(best, best.port._replace(code=code), spelt)


def _beats(one: Listing, rival: Listing, keys: set[str]) -> bool:
    """Whether a name that fits both ports can be taken for the first without asking."""
    own, rivals_own = bool(keys & one.names), bool(keys & rival.names)
    if rivals_own and not own:
        # Naples is Napoli, but Bathurst need not be Banjul, nor Elizabeth Port Elizabeth.
        return bool(keys & one.other_names) and one.rank == _LARGE_RANK and not rival.rank
    if _far_larger(one, rival):
        return True
    in_both_lists = one.indexed and bool(keys & one.trade_names)
    if own and not rivals_own:
        # Natal is in Brazil, though Durban was once Port Natal.
        if in_both_lists and keys & (rival.other_names - rival.short_names):
            return not _far_larger(rival, one)
        return one.rank > rival.rank or one.rank == rival.rank < _MAJOR_RANK
    # A port that both lists have is better known than a smaller one that only one has.
    lead = _CLEAR_LEAD if keys & rival.trade_names else 1
    rival_in_both = rival.indexed and bool(keys & rival.trade_names)
    return in_both_lists and not rival_in_both and one.rank - rival.rank >= lead


def _far_larger(one: Listing, other: Listing) -> bool:
    return one.rank >= _MAJOR_RANK and one.rank - other.rank >= _CLEAR_LEAD


def _elsewhere(one: Listing, other: Listing) -> bool:
    return apart_nmi(one.port, other.port) > SAME_AREA_NMI


def _one_in_each_area(listings: list[Listing]) -> list[Listing]:
    kept: list[Listing] = []
    for each in listings:
        if all(_elsewhere(each, other) for other in kept):
            kept.append(each)
    return kept


def _named(text: str) -> tuple[list[Listing], set[str]]:
    """The ports that fit some reading of the text, the likeliest first, and the name's keys."""
    for keys, region in _readings(text):
        fitting = [each for each in listed_under(keys) if _lies_in(each, region)]
        fitting += _city_ports(keys, region, fitting)
        if fitting:
            return _likeliest_first(fitting, keys), keys
    for name, region in _splits(text):
        if fitting := [each for each in _abbreviated(name) if _lies_in(each, region)]:
            return _largest_first(fitting), set()
    return [], set()


def _city_ports(keys: set[str], region: list[str], listed: list[Listing]) -> list[Listing]:
    """The ports of cities with the name, other than those listed under it."""
    cities = cities_named(keys)
    if not region:  # a seaside namesake must not answer for a larger inland city
        cities = cities[:1]
    if listed:  # nor a suburb compete with a port that has the name itself
        cities = [city for city in cities if city.population >= _CITY_POPULATION]
    return [
        each
        for each in filter(None, (city.chief_port for city in cities))
        if _lies_in(each, region) and all(_elsewhere(each, other) for other in listed)
    ]


def _likeliest_first(fitting: list[Listing], keys: set[str]) -> list[Listing]:
    """By size, but a port that has the name itself stands for neighbours that share in it."""
    own = [each for each in fitting if keys & each.names]
    others = [each for each in fitting if all(_elsewhere(each, other) for other in own)]
    if own:
        others = [each for each in others if each.rank]
    own.sort(key=lambda each: not keys & each.trade_names)
    return _largest_first(own + others)


def _splits(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each way to cut the text into a name and the words of a region, longest name first."""
    typed = re.findall(r"[^\s,;()/]+", text)
    if len(typed) <= _MOST_WORDS:
        for cut in range(len(typed), 0, -1):
            yield " ".join(typed[:cut]), words(" ".join(typed[cut:]))


def _readings(text: str) -> Iterator[tuple[set[str], list[str]]]:
    """The keys of a name and the words of a region: as typed, then without "Port of"."""
    for name, region in _splits(text):
        yield spellings(name), region
    for name, region in _splits(text):
        yield spellings(_WORDS_FOR_PORT.sub("", " ".join(words(name)))), region


def _abbreviated(name: str) -> list[Listing]:
    """Ports named after a neighbour, by any of its names, with a last word that is cut short."""
    *first, last = words(name) or [""]
    found = []
    for neighbour in listed_under({"".join(first)}) if len(last) > 2 else []:
        starts = tuple(start + last for start in neighbour.names | neighbour.other_names)
        longer = listed_under({key for key in known_keys() if key.startswith(starts)})
        found += [each for each in longer if not _elsewhere(each, neighbour)]
    return found


def _lies_in(listing: Listing, region: list[str]) -> bool:
    """Whether the words are a run of names of the port's county, state and country."""
    ends = {0}
    for end in range(1, len(region) + 1):
        article = end - 1 in ends and region[end - 1] == "the" and end < len(region)
        if article or any("".join(region[start:end]) in listing.regions for start in ends):
            ends.add(end)
    return len(region) in ends


def _largest_first(listings: Iterable[Listing]) -> list[Listing]:
    return sorted(dict.fromkeys(listings), key=lambda each: -each.rank)


def _either(listings: list[Listing]) -> str:
    shown = [str(each.port) for each in listings[:_MOST_SHOWN]]
    if len(listings) > _MOST_SHOWN:
        shown.append(f"{len(listings) - _MOST_SHOWN} more")
    return " or ".join(shown)


def _ambiguous(text: str, found: list[Listing]) -> InputError:
    return InputError(
        f"{text!r} could be {_either(_one_in_each_area(found))}; "
        "add the state or country, or give the code or the position"
    )


def _unknown(text: str) -> InputError:
    name, *region = re.split(r"[,(]", text, maxsplit=1)
    if region and (namesakes := _named(name)[0]):
        return InputError(
            f"no port {name.strip()!r} is known in {region[0].strip(' )')!r}; "
            f"did you mean {_either(namesakes)}? If not, give its latitude and longitude"
        )
    key = key_of(name)
    near = difflib.get_close_matches(key, known_keys(), cutoff=0.8)
    near += sorted(each for each in known_keys() if len(key) > 3 and key in each)[:_MOST_SHOWN]
    hints = listed_under(set(near))
    within = words(" ".join(region))
    hints = _largest_first([each for each in hints if _lies_in(each, within)] or hints)
    remedy = f"did you mean {_either(hints[:5])}?" if hints else "give its latitude and longitude"
    return InputError(f"{text!r} is neither a position nor a known port; {remedy}")
