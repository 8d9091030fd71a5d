"""The setting ``canals``: which passages are shut, and on what terms a vessel uses the others."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seaweigh.errors import InputError, checked_number, unknown_name
from seaweigh.files.retired import refuse_retired
from seaweigh.geo.passages import CANAL, RIVER, SHALLOWS, Passage, passages, points_of
from seaweigh.vessel.base import Vessel

CanalSetting = Mapping[str, bool | Mapping[str, float]] | bool

SOUTHERN_OCEAN = "southern_ocean"
# Any slower would count as lying at anchor.
SLOWEST_KN = 1.0
_SIZES = {"draught": "max_draught_m", "beam": "max_beam_m", "length": "max_length_m"}
_TOLL_REFERENCE_M3 = 100_000
# For the toll of a vessel whose draught alone is known: a usual merchant hull.
_BEAM_OVER_DRAUGHT, _LENGTH_OVER_DRAUGHT = 2.8, 18.0


@dataclass(frozen=True)
class Canals:
    """The setting, checked. ``shut`` and ``opened`` are the keys that are false and true."""

    shut: frozenset[str]
    opened: frozenset[str]
    terms: Mapping[str, Mapping[str, float]]

    @classmethod
    def of(cls, setting: object) -> Canals:
        """From what a user gives."""
        refuse_retired("canals", setting)
        if isinstance(setting, bool):
            setting = as_table(setting)
        if not isinstance(setting, Mapping):
            raise InputError(
                f"canals is {setting!r}; give a table such as {{suez = false}}, or false to shut "
                "every canal"
            )
        shut, opened, terms = set(), set(), {}
        for key, value in setting.items():
            if key != SOUTHERN_OCEAN and key not in passages():
                raise _unknown_passage(key)
            if isinstance(value, Mapping) and key != SOUTHERN_OCEAN:
                terms[key] = _checked_terms(passages()[key], value)
            elif not isinstance(value, bool | np.bool_):
                table = "" if key == SOUTHERN_OCEAN else ", or a table such as {toll_usd = 400000}"
                raise InputError(f"{key} is {value!r}; give true or false{table}")
            elif value:
                opened.add(key)
            elif key != SOUTHERN_OCEAN and passages()[key].kind == RIVER:
                raise InputError(f"{key} leads only to its ports; to shut it, forbid a zone")
            else:
                shut.add(key)
        return cls(frozenset(shut - {SOUTHERN_OCEAN}), frozenset(opened), terms)

    def terms_for(self, sizes: Mapping[str, float]) -> dict[str, Passage]:
        """Every passage as it is set, with the toll of a vessel of some sizes."""
        draught = sizes["draught"]
        beam = sizes.get("beam", _BEAM_OVER_DRAUGHT * draught)
        length = sizes.get("length", _LENGTH_OVER_DRAUGHT * draught)
        share = draught * beam * length / _TOLL_REFERENCE_M3
        found = dict(passages())
        for key, passage in passages().items():
            changes: dict[str, Any] = dict(self.terms.get(key, {}))
            if passage.toll_usd:
                changes.setdefault("toll_usd", float(f"{passage.toll_usd * share:.3g}"))
            for size, pairs in (
                (beam, passage.draught_by_beam),
                (length, passage.draught_by_length),
            ):
                if pairs:
                    most = float(np.interp(size, *points_of(pairs).T))
                    changes.setdefault("max_draught_m", round(most, 2))
            if passage.kind in (SHALLOWS, RIVER) and key in self.opened:
                changes["max_draught_m"] = np.inf
            if changes:
                found[key] = replace(passage, **changes)
        return found


def as_table(setting: CanalSetting) -> dict[str, bool | Mapping[str, float]]:
    """The setting, as a table by key."""
    if isinstance(setting, Mapping):
        return dict(setting)
    return {} if setting else {key: False for key, each in passages().items() if each.kind == CANAL}


def sizes_of(vessel: Vessel) -> dict[str, float]:
    """Her draught, and her beam and length overall if she has them, in metres."""
    sizes = {"draught": float(vessel.draught_m)}
    hull = getattr(vessel, "particulars", vessel)
    for size, name in (("beam", "breadth_m"), ("length", "length_overall_m")):
        metres = getattr(hull, name, None)
        if metres is not None:
            sizes[size] = float(metres)
    return sizes


def misfit(passage: Passage, sizes: Mapping[str, float]) -> str:
    """In what a vessel is too large for a passage; empty if she fits."""
    traded = " at her beam" * bool(passage.draught_by_beam)
    traded += " at her length" * bool(passage.draught_by_length)
    return " and ".join(
        f"a {size} of {getattr(passage, key):g} m{traded * (size == 'draught')} (hers is "
        f"{sizes[size]:.4g})"
        for size, key in _SIZES.items()
        if sizes.get(size, 0) > getattr(passage, key)
    )


def _unknown_passage(typed: object) -> InputError:
    for each in passages().values():
        if str(typed).casefold().replace("_", " ") == each.name.casefold():
            return InputError(f"{typed} is a name and not a key; did you mean {each.key!r}?")
    keys = [each.key for each in passages().values() if each.kind != RIVER]
    return InputError(f"{typed} is an {unknown_name('passage', typed, [*keys, SOUTHERN_OCEAN])}")


def _checked_terms(passage: Passage, given: Mapping[str, object]) -> dict[str, float]:
    known = ["speed_kn"] if passage.line else []
    if passage.gate:
        known += ["toll_usd", "wait_h"] if passage.line else ["toll_usd"]
    known += ["max_draught_m"] if passage.kind == RIVER else _SIZES.values()
    terms = {}
    for key, value in given.items():
        if key not in known:
            raise InputError(f"{passage.key} has an {unknown_name('key', key, known)}")
        least = SLOWEST_KN if key == "speed_kn" else 0.0
        terms[key] = checked_number(f"{passage.key} {key}", value, least, above=False)
    return terms
