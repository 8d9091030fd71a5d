"""The keys of scenario and study files, and errors that point to the line at fault."""

from __future__ import annotations

import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from seaweigh.costing.limits import limit_keys
from seaweigh.errors import InputError, located, unknown_name
from seaweigh.files.formats import FORMAT_VERSION, require_format
from seaweigh.files.retired import migrated
from seaweigh.files.text import read_text

Names = Annotated[
    list[str],
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
    Field(min_length=1),
]


class Keys(BaseModel):
    """A table of a file: nothing unknown, and no text taken for a number."""

    model_config = ConfigDict(extra="forbid", strict=True)


def described(meaning: str, default: object = ...) -> Any:
    """A key of a scenario or a study, with its line in the manual."""
    return Field(default, description=meaning)


class LatticeKeys(Keys):
    stages: int | None = None
    lanes: int | None = None
    width_nmi: float | None = None
    fan: int | None = None
    slots: int | None = None
    slowest_kn: float | None = None
    max_arcs: int | None = None
    ways: int | None = None
    refine: bool | None = None


class ZoneKeys(Keys):
    file: str
    name: str | None = None
    buffer_nmi: float | None = None
    start: Any = None
    end: Any = None
    charge: str | None = None
    usd: float | None = None


class SharedKeys(Keys):
    format_version: int = described("1, if it is given", FORMAT_VERSION)
    vessel: Any = described("A preset, a file or a table: a motor ship or a sailing boat")
    weather: Names = described('Files, globs or Zarr stores; or `"calm"`')
    via: list[Any] = described("Points to pass, in order", [])
    criteria: Names | None = described(
        "The criteria to measure, beside time, fuel, distance and any that are priced", None
    )
    depth: str | None = described("A NetCDF grid of heights or depths", None)
    schemes: str | None = described("A GeoJSON file of traffic separation schemes", None)
    zones: list[dict[str, Any]] = described("Areas that are forbidden or charged for", [])
    incidents: list[dict[str, Any]] = described(
        "Past incidents, such as attacks, to keep away from", []
    )
    hazards: list[dict[str, Any]] = described("Mines and other point hazards", [])
    ensemble: dict[str, Any] = described("Where an ensemble's members come from", {})
    limit_probability: float = described(
        "The share of the members in which a leg may break a limit", 0.0
    )
    heave_to_h: float = described("The hours for which she may lie hove to", 0.0)
    prices: dict[str, float] | None = described(
        "The cost of a unit of each criterion. By default time is priced so that her service "
        "speed is best in a calm",
        None,
    )
    weights: dict[str, float] | None = described("Shares, in place of prices", None)
    scales: dict[str, float] | None = described(
        "The amount of each criterion that a whole share stands for. By default its range, "
        "from ideal to nadir",
        None,
    )
    limits: dict[str, Any] = described("Limits to set, change or lift", {})
    lattice: dict[str, Any] = described("How finely the voyage is resolved", {})
    canals: Any = described("Canals and straits to shut or to price", True)
    past_forecast: str = described(
        '`"relax"`, `"hold"` or `"refuse"`: what becomes of the weather after its last time',
        "relax",
    )
    storms: list[dict[str, Any]] = described(
        "Best tracks of tropical cyclones, to lay over the weather", []
    )
    compare: dict[str, Any] = described("Judgements and settings for `seaweigh compare`", {})
    weather_variables: dict[str, str] = described(
        "Unusual names of variables in the weather files", {}
    )


class ScenarioKeys(SharedKeys):
    start: Any = Field(
        alias="from",
        description="`[47.0, -52.0]`, degrees and minutes as text, or a port. A point up to 25 nmi "
        "inland, or in water too shallow, is moved",
    )
    end: Any = Field(alias="to", description="The same")
    depart: Any = described("A time, such as `2023-03-12T06:00:00Z`")
    depart_by: Any = described("She may wait in port until then", None)
    arrive_after: Any = described("Her earliest arrival", None)
    arrive_by: Any = described("Her latest arrival", None)
    covariates: dict[str, float | bool | str] = described(
        "This voyage's conditions, such as `fuel_usd = 700`, for weights that depend on them", {}
    )


_EXAMPLES = {
    "from": "[47.0, -52.0]",
    "to": "[41.0, -9.0]",
    "depart": "2023-03-12T06:00:00Z",
    "vessel": '"s175"',
    "weather": '["atlantic.grb"] or "calm"',
    "criteria": '["time", "fuel"]',
    "tracks": '["tracks/*.csv"]',
    "file": '"zone.geojson" to the zone',
    "incidents": '"attacks.csv" to the incidents',
    "covariates": '"voyages.csv" to the covariates',
    "hazards": '"mines.csv" to the hazards',
}
_KeysT = TypeVar("_KeysT", bound=Keys)


@dataclass(frozen=True)
class Document:
    """A TOML file, with its text kept so that errors can name a line.

    Its ``data`` are in today's settings, and ``retired`` has a warning for each that was changed.
    """

    path: Path
    text: str
    data: dict[str, Any]
    retired: tuple[str, ...] = ()

    @classmethod
    def read(cls, path: Path) -> Document:
        """Parse the file, refusing one from a later format."""
        text = read_text(path)
        try:
            document = cls(path, text, tomllib.loads(text))
        except tomllib.TOMLDecodeError as error:
            raise InputError(
                f"{path}: this is not valid TOML: {error}. Put text in straight quotes, write "
                "decimals with a point and paths with /, and give times their seconds"
            ) from None
        version = document.data.get("format_version", FORMAT_VERSION)
        with document.at("format_version"):
            if version != FORMAT_VERSION and not isinstance(version, int):
                raise InputError(f"write the number {FORMAT_VERSION}, not {version!r}")
            require_format(version)
        data, retired = migrated(document.data)
        return cls(path, text, data, tuple(f"{path}: {each}" for each in retired))

    @contextmanager
    def at(self, *keys: str) -> Iterator[None]:
        """Errors inside are about a key, given with the tables above it."""
        try:
            yield
        except InputError as error:
            # A table's own checks start their message with the key at fault.
            line = self._line((*keys, str(error).split()[0])) or self._line(keys)
            place = f"{self.path}, line {line}" if line else self.path
            with located(f"{place}, {'.'.join(keys)}" if keys else place):
                raise

    def check(self, model: type[_KeysT], *table: str) -> _KeysT:
        """Hold the file, or one table of it, against the keys that it may have."""
        data: Any = self.data
        if not table and isinstance(data.get("ensemble"), dict) and "files" in data["ensemble"]:
            data = {"weather": "calm"} | data  # the members may be all the weather there is
        for key in table:
            data = data[int(key) - 1] if isinstance(data, list) else data.get(key, {})
        try:
            return model.model_validate(data)
        except ValidationError as errors:
            # A misspelt key is also a missing one, and the misspelling is the thing to report.
            error = min(errors.errors(), key=lambda each: each["type"] != "extra_forbidden")
        keys = [*table, *(part for part in error["loc"] if isinstance(part, str))]
        if error["type"] == "missing":
            key = keys[-1]
            line = self._line((key,), in_any_table=True)
            if line and not table:
                raise InputError(f"{self.path}, line {line}: move {key} above the first [table]")
            example = _EXAMPLES.get(table[0], _EXAMPLES[key]) if table else _EXAMPLES[key]
            raise InputError(f"{self.path}: {key} is missing; add {key} = {example}")
        with self.at(*keys):
            if error["type"] == "extra_forbidden":
                raise InputError(_unknown_key(keys[-1], model))
            raise InputError(f"{error['msg'].replace('Input', 'this')}, not {error['input']!r}")

    def _line(self, keys: tuple[str, ...], in_any_table: bool = False) -> int | None:
        table: list[str] = []
        seen: Counter[str] = Counter()
        for number, line in enumerate(self.text.split("\n"), 1):
            if heading := re.match(r"\s*\[+\s*([\w.]+)\s*\]", line):
                seen[heading[1]] += 1
                table = heading[1].split(".")
                if line.lstrip().startswith("[["):  # the tables of an array go by their number
                    table.append(str(seen[heading[1]]))
                here = table
            elif pair := re.match(r"""\s*["']?([^=#"']+?)["']?\s*=""", line):
                key = pair[1].split(".")
                here = key if in_any_table else [*table, *key]
            else:
                continue
            if here == list(keys):
                return number
        return None


def _unknown_key(key: str, model: type[Keys]) -> str:
    if model is ScenarioKeys and key == "tracks":
        return f"{key} is a key of a study file, which is for 'seaweigh calibrate'"
    if "tracks" in model.model_fields and key in ("from", "to", "depart"):
        return f"a study has no {key}, because each track brings its own; remove it"
    if key in limit_keys():
        return f"{key} belongs under [limits]; move it there"
    if key in ScenarioKeys.model_fields and not issubclass(model, SharedKeys):
        return f"move {key} above the first [table]"
    return unknown_name(
        "key", key, [field.alias or name for name, field in model.model_fields.items()]
    )
