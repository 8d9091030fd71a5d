"""Routes beside the shortest way: the miles, hours and tonnes spent, and the risks avoided."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from seaweigh.criteria import DISTANCE, FUEL, TIME
from seaweigh.planning.detour import Detour
from seaweigh.report.phrases import amount, counted, in_words
from seaweigh.report.tables.content import Named, Result, Table
from seaweigh.report.words import EVENTS, criterion_label, criterion_words, limit_words, unit_words

# Each cost's verb, and the words for more and less of it.
_SPENT = {
    DISTANCE: ("sail", "further", "less"),
    TIME: ("take", "longer", "less time"),
    FUEL: ("burn", "more fuel", "less fuel"),
}
_FEW_EVENTS = 0.5
_SLIGHT = 0.01


def detour_result(detours: Sequence[Detour | None], steady_speed: bool = False) -> Result | None:
    """The object ``shortest_way``: means over the voyages that could be compared, if any could."""
    found = [each for each in detours if each]
    if not found:
        return None
    names = [name for name in found[0].units if all(name in each.units for each in found)]

    def mean(totals: Sequence[dict[str, float]]) -> dict[str, float]:
        return {name: float(np.mean([each[name] for each in totals])) for name in names}

    sailed, *best = map(mean, zip(*(each.tracks for each in found), strict=True))
    return {
        "voyages": len(found),
        "left_out": len(detours) - len(found),
        "sailed_at": "speed" if steady_speed else "setting",
        "units": {name: found[0].units[name] for name in names},
        "totals": mean([each.shortest for each in found]),
        "sailed": sailed,
        "best": best[0] if best else None,
        "breaking": sum(bool(each.limits_broken) for each in found),
        "limits_broken": dict(Counter(key for each in found for key in each.limits_broken)),
    }


def detour_sentences(result: Result, weighed: Collection[str], masters: bool) -> Iterator[str]:
    """What a route, or a fleet's ``masters``, spend and avoid beside the shortest way."""
    way = result.get("shortest_way")
    if not way:
        return
    names, ending = _shown(way, weighed), "" if masters else "s"
    spent = [
        _difference(way, name, ending) for name in names if name in _SPENT and _differs(way, name)
    ]
    changed = [name for name in names if name not in _SPENT and _differs(way, name)]
    met = [_events_met(way, name) for name in changed if name in EVENTS.values()]
    totals = [_total_of(way, name) for name in changed if name not in EVENTS.values()]
    beside = "Beside the shortest way"
    if FUEL in names:
        beside += " at the same mean engine setting"
    subject = "on an average voyage these masters" if masters else "this route"
    pronoun, whose = ("They", "Their") if masters else ("It", "Its")
    costs = in_words(spent) or f"spend{ending} no more"
    sentences = [f"{beside}, {subject} {costs}."]
    if met:
        sentences.append(f"{pronoun} meet{ending} {in_words(met)}.")
    if totals:
        sentences.append(f"{whose} total {in_words(totals)}.")
    if not any(_differs(way, name, _SLIGHT) for name in names):
        sentences = [f"{beside}, {subject} gain{ending} and lose{ending} under {_SLIGHT:.0%}."]
    if way["breaking"]:
        limits = in_words([limit_words(key) for key in way["limits_broken"]])
        often = f" on {way['breaking']} of {counted(way['voyages'], 'voyage')}" if masters else ""
        sentences.append(f"The shortest way breaks a limit{often} ({limits}).")
    yield " ".join(sentences)


def detour_table(result: Result, weighed: Collection[str], masters: bool) -> Iterator[Table | str]:
    """The totals behind those sentences, and how the shortest way was sailed."""
    way = result.get("shortest_way")
    if not way:
        return
    columns = {"shortest way": way["totals"], "masters" if masters else "this route": way["sailed"]}
    if way["best"]:
        columns["best at these weights"] = way["best"]
    rows = [
        [Named(name, criterion_label(name, way["units"][name]))]
        + [_total(name, each[name]) for each in columns.values()]
        for name in _shown(way, weighed)
    ]
    yield Table(["", *columns], rows)
    key = ["The shortest way leaves at once and is not held to the limits."]
    if masters:
        key.insert(0, f"These are means over {counted(way['voyages'], 'voyage')}.")
    if way["left_out"]:
        key.append(
            f"On {counted(way['left_out'], 'other voyage')} the shortest way cannot be sailed at "
            "that setting, or the weather does not cover it."
        )
    if any(count in way["units"] for count in EVENTS.values()):
        key.append(
            "A green sea is a wave that comes solid over the bow. Their number and that of slams "
            "are expected values from linear theory, so they are estimates."
        )
    yield " ".join(key)


def events_per_unit(result: Result) -> dict[str, float]:
    """How many green seas or slams a unit of their risk stood for, in the seas that were met."""
    way = result.get("shortest_way")
    if not way:
        return {}
    both = Counter(way["totals"]) + Counter(way["sailed"])
    return {
        risk: both[count] / both[risk]
        for risk, count in EVENTS.items()
        if both[risk] > 0 and both[count] > 0
    }


def _shown(way: Result, weighed: Collection[str]) -> list[str]:
    """Miles, hours and tonnes; events that are weighed or met; and whatever else is weighed."""
    units, wanted = way["units"], [EVENTS.get(name, name) for name in weighed]
    costs = [DISTANCE] if way["sailed_at"] == "speed" else list(_SPENT)
    met = [
        name
        for name in EVENTS.values()
        if name in units and max(way["totals"][name], way["sailed"][name]) >= _FEW_EVENTS
    ]
    return [name for name in dict.fromkeys([*costs, *met, *wanted]) if name in units]


def _differs(way: Result, name: str, share: float = 5e-4) -> bool:
    ours, theirs = way["sailed"][name], way["totals"][name]
    if name in EVENTS.values() and max(ours, theirs) < 0.05:
        return False
    return bool(abs(ours - theirs) > share * max(ours, theirs))


def _difference(way: Result, name: str, ending: str) -> str:
    verb, more, less = _SPENT[name]
    extra = way["sailed"][name] - way["totals"][name]
    size = amount(abs(extra), way["units"][name], 2)
    return f"{verb}{ending} {size} {more if extra > 0 else less}"


def _events_met(way: Result, name: str) -> str:
    ours, theirs = (_events(way[key][name]) for key in ("sailed", "totals"))
    return f"{ours} {criterion_words(name)} in place of {theirs}"


def _total_of(way: Result, name: str) -> str:
    ours, theirs = way["sailed"][name], way["totals"][name]
    figures = next((n for n in (2, 3) if amount(ours, "", n) != amount(theirs, "", n)), 4)
    unit = unit_words(way["units"][name])
    return (
        f"of {criterion_words(name)} is {amount(ours, unit, figures)} in place of "
        f"{amount(theirs, '', figures)}"
    )


def _total(name: str, total: float) -> str:
    if name in EVENTS.values():
        return _events(total)
    return f"{total:,.1f}" if total >= 10 else amount(total)


def _events(count: float) -> str:
    return f"{count:,.0f}" if count >= 9.95 else f"{count:.1f}"
