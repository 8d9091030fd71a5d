"""Weather that stays in its files until a voyage needs it, and is dropped again afterwards.

Each of a fleet's networks keeps its voyage's weather, to cost tracks in. What it keeps is a
``Part``: the names of some files and an extent. Only the parts last used are in memory.
"""

from __future__ import annotations

import hashlib
import threading
import uuid
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.files.sizes import require_size
from seaweigh.geo.positions import parse_position
from seaweigh.geo.times import parse_time, to_seconds
from seaweigh.weather.field import Field
from seaweigh.weather.io.crop import Extent
from seaweigh.weather.io.reading import read_part
from seaweigh.weather.io.stores import Source
from seaweigh.weather.io.survey import Survey
from seaweigh.weather.weather import Conditions, Weather

# Parts beyond this are dropped before another is loaded.
KEPT_BYTES = 300e6

# From the longest unused to the last used. The libraries that read files are not safe in threads.
_loaded: dict[str, Weather] = {}
_lock = threading.Lock()


class Part(Weather):
    """The weather of some sources within an extent, read whenever it is needed."""

    def __init__(
        self, sources: Sequence[Source], extent: Extent, variables: Mapping[str, str]
    ) -> None:
        self.sources, self.extent, self.variables = sources, extent, variables
        self._key = uuid.uuid4().hex
        self._digest, self._warnings = b"", list[str]()

    @property
    def fields(self) -> Mapping[str, Field]:
        """The grid of each quantity."""
        return self.loaded().fields

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed in reading it."""
        return self.loaded().notes

    @property
    def members(self) -> tuple[Weather, ...]:
        """Those of an ensemble."""
        return self.loaded().members

    @property
    def warnings(self) -> list[str]:
        """Those of the loaded weather."""
        if not self._digest:
            self.loaded()
        return list(self._warnings)

    @property
    def digest(self) -> bytes:
        """Of its values, so that neither a file's date nor other voyages' files bear on it."""
        if not self._digest:
            self.loaded()
        return self._digest

    def loaded(self) -> Weather:
        """The same weather, in memory."""
        with _lock:
            weather = _loaded.pop(self._key, None)
            if weather is None:
                while sum(map(_bytes_of, _loaded.values())) > KEPT_BYTES:
                    del _loaded[next(iter(_loaded))]
                weather = read_part(self.sources, self.extent, self.variables)
            _loaded[self._key] = weather
        if not self._digest:
            self._warnings, self._digest = weather.warnings, _digest_of(weather)
        return weather

    def paths(self) -> list[Path]:
        """The files and folders that another machine must see, to read it."""
        return [
            each if isinstance(each, Path) else Path(each.location)
            for each in self.sources
            if isinstance(each, Path) or not each.remote
        ]

    def __repr__(self) -> str:
        return f"Weather(read when needed, for {self.extent})"


class Archive(Weather):
    """All the weather of a study that is too large to load. Each voyage takes a ``part``."""

    def __init__(self, survey: Survey, variables: Mapping[str, str]) -> None:
        self._survey, self._variables = survey, variables
        self._whole = Part(survey.sources, Extent(), variables)

    def part(self, extent: Extent) -> Part:
        """The weather within an extent, which is not yet read."""
        return Part(self._survey.sources_for(extent), extent, self._variables)

    def whole(self) -> Part:
        """All of it, unless that is beyond the limit on loaded weather."""
        remedy = "take a voyage's own, from Study.scenario(track)"
        require_size("WEATHER", self._survey.size(Extent()), "all the study's weather", remedy)
        return self._whole

    @property
    def fields(self) -> Mapping[str, Field]:
        """The grid of each quantity, all loaded."""
        return self.whole().fields

    @property
    def members(self) -> tuple[Weather, ...]:
        """Those of an ensemble, all loaded."""
        return self.whole().members

    @property
    def warnings(self) -> list[str]:
        """Each part has its own besides."""
        return ["The weather is large, so it is loaded voyage by voyage."]

    def describe(self) -> list[dict[str, Any]]:
        """What the files hold, from their axes."""
        return self._survey.describe()

    def _at(self, position: object, time: datetime | str) -> Conditions:
        return self._around(position, time)._at(position, time)

    def at(self, position: object, time: datetime | str) -> dict[str, float | None]:
        """As for any weather, with only that place and time read."""
        return self._around(position, time).at(position, time)

    def _around(self, position: object, time: datetime | str) -> Part:
        (lat, lon), seconds = parse_position(position), to_seconds(parse_time(time))
        return self.part(Extent((lat, lat, lon, lon), [(seconds, seconds)]))

    def __repr__(self) -> str:
        return f"Weather(read voyage by voyage, from {len(self._survey.sources)} source(s))"


def _bytes_of(weather: Weather) -> int:
    fields = {field for each in (weather, *weather.members) for field in each.fields.values()}
    return sum(field.cube.nbytes for field in fields)


def _digest_of(weather: Weather) -> bytes:
    digest = hashlib.sha256(repr(weather.notes).encode())
    for name, each in weather.fields.items():
        digest.update(f"{name}{each.origin}{each.cube.shape}".encode())
        for array in each.grid:
            digest.update(np.ascontiguousarray(array).data)
        if each.usual:
            digest.update(_digest_of(Weather({name: each.usual})))
    for member in weather.members:
        digest.update(_digest_of(member))
    return digest.digest()
