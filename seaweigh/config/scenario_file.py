"""From a scenario file to the objects that it describes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.config.ensemble_keys import checked_keys, with_error, with_members
from seaweigh.config.hazard_keys import risks_of
from seaweigh.config.keys import (
    Document,
    LatticeKeys,
    ScenarioKeys,
    SharedKeys,
    ZoneKeys,
)
from seaweigh.config.storm_keys import with_storms
from seaweigh.config.study_weather import study_weather
from seaweigh.config.vessel_file import vessel_of
from seaweigh.costing.limits import Limits
from seaweigh.costing.resolution import Lattice
from seaweigh.costing.settings import Settings, check_for_vessel, network_criteria
from seaweigh.costing.voyage import Voyage
from seaweigh.errors import InputError
from seaweigh.files.text import PathLike, find_files
from seaweigh.geo.depth import read_depth
from seaweigh.geo.geodesy import densify
from seaweigh.geo.ports import names_a_port
from seaweigh.geo.positions import Position, parse_position
from seaweigh.geo.schemes import Schemes
from seaweigh.geo.times import parse_time
from seaweigh.geo.zones import Zone
from seaweigh.planning.scenario import TIMES, Scenario, bound
from seaweigh.sea.canals import Canals
from seaweigh.study.weather_extent import box_round, extent_of
from seaweigh.tracks.track import Track
from seaweigh.vessel.base import Vessel
from seaweigh.weather.io.crop import Extent
from seaweigh.weather.io.reading import named_variables, read_box, read_ice, read_needed
from seaweigh.weather.io.stores import find_sources
from seaweigh.weather.weather import Weather
from seaweigh.weighting.weights import Weights, checked_amounts

# A voyage whose great circle passes this latitude may be shorter through polar waters.
_POLAR_DEG = 55.0


def load_scenario(path: PathLike, tracks: Sequence[Track] = ()) -> Scenario:
    """Read a voyage to plan from a scenario file, with its vessel and weather.

    Of large weather files, only the area and times that the voyage can reach are loaded, and what
    ``tracks`` need. ``docs/scenario.md`` lists the file's keys.

    Parameters
    ----------
    path : str or path-like
        The TOML file. Paths in it are relative to the file.
    tracks : sequence of Track, default ()
        Tracks that will be evaluated on this scenario, whose weather must be loaded too.

    Returns
    -------
    Scenario
        The voyage, with ``path`` as its name. Its network is not yet built.

    Raises
    ------
    InputError
        If the file or one that it names cannot be read, it is of a later format, or a key is
        missing, unknown or has a bad value. The message gives the file, and the line where it can.
    NoRouteError
        If the weather is so large that only a part is loaded, and there is no way by sea between
        the voyage's ends, from which to tell what part.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> text = '''
    ... from = [47.0, -40.0]
    ... to = [46.0, -30.0]
    ... depart = 2025-01-06T00:00:00Z
    ... vessel = "s175"
    ... weather = "calm"
    ... prices = {time = 2.2, fuel = 1.0}
    ... '''
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "voyage.toml")
    ...     _ = path.write_text(text)
    ...     scenario = load_scenario(path)
    >>> scenario.vessel.name
    'S-175'
    >>> scenario.resolve_prices()
    {'time': 2.2, 'fuel': 1.0}
    """
    return scenario_in(Document.read(Path(path)), str(path), tracks)


def scenario_in(document: Document, title: str, tracks: Sequence[Track] = ()) -> Scenario:
    """The scenario of a file that has been parsed."""
    keys = document.check(ScenarioKeys)
    own: dict[str, Any] = {"prices": keys.prices, "weights": keys.weights, "name": title}
    own["covariates"] = keys.covariates
    for key, name in (("from", "start"), ("to", "end")):
        with document.at(key):
            own[name] = _place(getattr(keys, name))
    for key in TIMES:
        time = getattr(keys, key)
        if time is not None:
            with document.at(key):
                own[key] = parse_time(time)
    vessel = vessel_of(document)
    shared = shared_settings(document, keys, vessel, [(track, vessel) for track in tracks], own)
    with document.at():
        return Scenario(**own, **shared, notes=document.retired)


def departure_in(path: Path) -> datetime:
    """A scenario file's departure, without loading its weather."""
    document = Document.read(path)
    keys = document.check(ScenarioKeys)
    with document.at("depart"):
        return parse_time(keys.depart)


def shared_settings(
    document: Document,
    keys: SharedKeys,
    vessel: Vessel,
    sailed: Sequence[tuple[Track, Vessel]],
    own: dict[str, Any] | None = None,
) -> dict[str, Any]:
    """The arguments that a scenario and a study share; ``own`` are a scenario's others.

    ``sailed`` are the tracks whose weather is needed, each with its vessel.
    """
    folder = document.path.parent
    settings: dict[str, Any] = {"zones": _zones(document, keys)}
    settings |= risks_of(document, keys)
    with document.at():
        bare = Settings(**settings)
        check_for_vessel(bare, vessel)
    with document.at("criteria"):
        check_for_vessel(replace(bare, criteria=keys.criteria), vessel)
    _check_preferences(document, keys, bare, vessel)
    with document.at("limits"):
        for key in keys.limits:
            _refuse_top_level_key(key)
        settings["limits"] = Limits(**keys.limits)
    lattice = document.check(LatticeKeys, "lattice").model_dump(exclude_none=True)
    with document.at("lattice"):
        settings["lattice"] = Lattice(**lattice)
    with document.at("canals"):
        for key in keys.canals if isinstance(keys.canals, dict) else ():
            _refuse_top_level_key(key)
        Canals.of(keys.canals)  # for its checks
        settings["canals"] = keys.canals
    with document.at("via"):
        if any(isinstance(place, int | float) for place in keys.via):
            raise InputError("give a list of points, such as [[45.0, -30.0]]")
        settings["via"] = [_place(place) for place in keys.via]
    if keys.depth is not None:
        with document.at("depth"):
            settings["depth"] = read_depth(find_files([keys.depth], folder)[0])
    if keys.schemes is not None:
        with document.at("schemes"):
            settings["schemes"] = Schemes(find_files([keys.schemes], folder)[0])
    with document.at("weather"):
        calm = [name.lower() for name in keys.weather] == ["calm"]
        files = [] if calm else find_sources(keys.weather, folder)
    with document.at("weather_variables"):
        named_variables(keys.weather_variables)
    plain = {"criteria", "heave_to_h", "past_forecast", "limit_probability"}
    settings |= keys.model_dump(include=plain)
    members = checked_keys(document, scenario=own is not None)

    tracks = [track for track, _ in sailed]

    @cache
    def needed() -> Extent:
        with document.at():
            if own is None:
                shared = Settings(**settings)
                return box_round([(Voyage.sailed_by(*each, shared), each[0]) for each in sailed])
            voyage = bound(Scenario(**own, **settings, vessel=vessel))
            ends = np.array([voyage.start, voyage.end])
            if files and np.abs(densify(ends, 60)[:, 0]).max() > _POLAR_DEG:
                ice = read_ice(files, voyage.windows.depart, keys.weather_variables)
                voyage = replace(voyage, weather=ice)
            return extent_of([voyage], tracks)

    if calm:
        weather = Weather()
    elif members and not members.files:  # every member will take as much room
        weather = read_box(files, needed(), keys.weather_variables)
    elif own is None and not (keys.storms or members):  # those are laid over weather that is loaded
        weather = study_weather(files, tracks, needed, keys.weather_variables)
    else:
        weather = read_needed(files, needed, keys.weather_variables)
    if members and members.files:
        read = partial(read_needed, needed=needed, variables=keys.weather_variables)
        weather = with_members(document, members.files, weather, read)
    weather = with_storms(document, weather, tracks)
    if members and own and not members.files:
        weather = with_error(document, members, weather, own)
    return settings | {"vessel": vessel, "weather": weather, "scales": keys.scales}


def _place(given: object) -> Position | str:
    """A port keeps its name, so that results can say where it was taken to be."""
    position = parse_position(given)
    return given if isinstance(given, str) and names_a_port(given) else position


def _zones(document: Document, keys: SharedKeys) -> list[Zone]:
    zones = []
    for number in map(str, range(1, len(keys.zones) + 1)):
        given = document.check(ZoneKeys, "zones", number).model_dump(exclude_none=True)
        with document.at("zones", number):
            zones.append(Zone(find_files([given.pop("file")], document.path.parent)[0], **given))
    return zones


def _check_preferences(
    document: Document, keys: SharedKeys, bare: Settings, vessel: Vessel
) -> None:
    if keys.prices is not None and keys.weights is not None:
        with document.at("weights"):
            raise InputError("give [prices] or [weights], and not both")
    for table, kind in (("prices", "price"), ("weights", "share"), ("scales", "scale")):
        amounts = getattr(keys, table)
        if amounts is None:
            continue
        for name in amounts:
            with document.at(table, name):
                _refuse_top_level_key(name)
                for criterion in network_criteria(replace(bare, criteria=[name]), vessel):
                    criterion.require_weighable()
        with document.at(table):
            checked_amounts(amounts, kind)
    if keys.scales:
        with document.at("scales"):
            Weights(keys.scales, keys.scales)  # for its checks
            if isinstance(keys, ScenarioKeys) and keys.weights is None:
                raise InputError("scales apply only to [weights]; add those, or remove this table")


def _refuse_top_level_key(key: str) -> None:
    if key in ScenarioKeys.model_fields or key in ("tracks", "draughts", "day_first", "forecasts"):
        raise InputError(f"{key} must come above the first [table]; move it up")
