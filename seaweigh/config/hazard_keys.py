"""The tables ``[[incidents]]`` and ``[[hazards]]`` of a scenario or a study."""

from __future__ import annotations

from typing import Any

from seaweigh.config.keys import Document, Keys, SharedKeys
from seaweigh.files.text import find_files
from seaweigh.sea.hazards import Hazards, Incidents


class IncidentKeys(Keys):
    file: str
    name: str | None = None
    bandwidth_nmi: float | None = None
    severity: str | None = None
    start: Any = None
    end: Any = None
    day_first: bool | None = None
    traffic: str | None = None


class HazardKeys(Keys):
    file: str
    name: str | None = None
    stand_off_nmi: float | None = None
    range_nmi: float | None = None


def risks_of(document: Document, keys: SharedKeys) -> dict[str, list[Any]]:
    """The arguments ``incidents`` and ``hazards``."""
    found: dict[str, list[Any]] = {"incidents": [], "hazards": []}
    kinds: Any = (IncidentKeys, Incidents), (HazardKeys, Hazards)
    for (table, risks), (model, kind) in zip(found.items(), kinds, strict=True):
        for number in map(str, range(1, len(getattr(keys, table)) + 1)):
            given = document.check(model, table, number).model_dump(exclude_none=True)
            with document.at(table, number):
                for key in given.keys() & {"file", "traffic"}:
                    given[key] = find_files([given[key]], document.path.parent)[0]
                risks.append(kind(given.pop("file"), **given))
    return found
