"""The table ``[ensemble]``: members that their files do not number, or generated ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from seaweigh.config.keys import Document, Keys, Names
from seaweigh.errors import InputError
from seaweigh.geo.positions import parse_position
from seaweigh.weather.ensembles import ensemble, generate_ensemble
from seaweigh.weather.io.stores import Source, find_sources
from seaweigh.weather.weather import Weather


class EnsembleKeys(Keys):
    files: Names | None = None
    error: float | None = None
    members: int | None = None
    issued: Any = None
    seed: int | None = None


def checked_keys(document: Document, scenario: bool) -> EnsembleKeys | None:
    """None if there is no such table."""
    if "ensemble" not in document.data:
        return None
    keys = document.check(EnsembleKeys, "ensemble")
    with document.at("ensemble"):
        if keys.files and keys.model_fields_set != {"files"}:
            raise InputError("files are the members themselves; remove the other keys, or files")
        if not keys.files and keys.error is None:
            raise InputError('give files = "members/*.nc", or error = 1 to generate members')
        if not (keys.files or scenario):
            raise InputError("error grows from one forecast's issue, so it is for a scenario only")
        if keys.seed is not None and keys.seed < 0:
            raise InputError(f"seed is {keys.seed}; give a whole number, 0 or more")
    return keys


def with_members(
    document: Document,
    names: Sequence[str],
    shared: Weather,
    read: Callable[[list[Source]], Weather],
) -> Weather:
    """One pattern gives a member for each file. Of several, each pattern is one member's files."""
    with document.at("ensemble", "files"):
        found = {name: find_sources([name], document.path.parent) for name in names}
        if len(found) == 1:
            found = {str(file): [file] for file in found[names[0]]}
        return ensemble({name: read(list(files)) for name, files in found.items()}, shared)


def with_error(
    document: Document, keys: EnsembleKeys, forecast: Weather, own: dict[str, Any]
) -> Weather:
    """``own`` are the scenario's ends and times. The lead runs from the departure by default."""
    lat = (parse_position(own["start"]).lat + parse_position(own["end"]).lat) / 2
    given = keys.model_dump(include={"error", "members"}, exclude_none=True)
    with document.at("ensemble"):
        issued = own["depart"] if keys.issued is None else keys.issued
        return generate_ensemble(forecast, issued, lat=lat, random_state=keys.seed or 0, **given)
