"""Reading weather files, and joining what they hold into one ``Weather``."""

from __future__ import annotations

import bz2
import gzip
import os
import shutil
import tempfile
import zlib
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, located
from seaweigh.files.text import PathLike, find_files, read_bytes
from seaweigh.sea.field import Field
from seaweigh.sea.layers import Layer, Quantity
from seaweigh.sea.times import short_time
from seaweigh.sea.weather import CURRENT, WAVE_DIRECTION, WAVE_HEIGHT, WAVE_PERIOD, WIND, Weather

if TYPE_CHECKING:
    import xarray as xr

Q = Quantity

# The peak period over each kind of period, in a Bretschneider spectrum; best first.
_PERIODS = {
    Q.PEAK_PERIOD: 1.0,
    Q.MEAN_PERIOD: 1.296,
    Q.ENERGY_PERIOD: 1.167,
    Q.CROSSING_PERIOD: 1.408,
}
# The sign that turns a direction into the way things move; best first.
_DIRECTIONS = {Q.WAVE_FROM: -1, Q.WAVE_TO: 1, Q.PEAK_WAVE_FROM: -1}
_VECTORS = {
    WIND: ((Q.WIND_EAST, Q.WIND_NORTH), (Q.WIND_SPEED, Q.WIND_FROM)),
    CURRENT: ((Q.CURRENT_EAST, Q.CURRENT_NORTH), (Q.CURRENT_SPEED, Q.CURRENT_TO)),
}


def read_weather(sources: PathLike | xr.Dataset | Iterable[PathLike | xr.Dataset]) -> Weather:
    """Read wind, waves and currents from GRIB or NetCDF files, globs, or xarray datasets.

    Each quantity may have its own grid, and may be spread over several files along time.
    """
    single = isinstance(sources, str | os.PathLike) or hasattr(sources, "data_vars")
    layers: dict[Quantity, list[Layer]] = {}
    notes: list[str] = []
    for source in [sources] if single else sources:  # type: ignore[union-attr]
        named = isinstance(source, str | os.PathLike)
        for each in find_files([source]) if named else [source]:  # type: ignore[list-item]
            name = each.name if isinstance(each, Path) else "the dataset"
            with located(each if named else name):
                found, said = _read(each, name)  # type: ignore[arg-type]
                if not found:
                    raise InputError(
                        "no wind, waves or currents found; the variables need CF standard "
                        "names, or those of GFS, ERA5 or Copernicus Marine"
                    )
            notes += said
            for layer in found:
                layers.setdefault(layer.quantity, []).append(layer)
    if not layers:
        raise InputError("no weather files were given; name at least one")
    fields = _fields(layers, notes)
    return Weather({field.name: field for field in fields}, tuple(dict.fromkeys(notes)))


def _read(
    source: Path | xr.Dataset, name: str, packed: bool = True
) -> tuple[list[Layer], list[str]]:
    head = read_bytes(source, 4096) if isinstance(source, Path) else b""
    if not isinstance(source, Path) or head.startswith((b"CDF", b"\x89HDF")):
        from seaweigh.sea.netcdf import opened, read_dataset

        with opened(source) if isinstance(source, Path) else nullcontext(source) as dataset:
            return read_dataset(dataset, name)
    if packed and head.startswith((b"BZh", b"\x1f\x8b")):
        with tempfile.TemporaryDirectory() as folder:
            plain = Path(folder) / "unpacked"
            try:
                archive = bz2.open(source) if head.startswith(b"BZh") else gzip.open(source)  # noqa: SIM115
                with archive, plain.open("wb") as file:
                    shutil.copyfileobj(archive, file)
            except (OSError, EOFError, zlib.error) as error:
                raise InputError(f"cannot be unpacked ({error}); fetch it again") from None
            return _read(plain, name, packed=False)
    if head.startswith(b"PK"):
        raise InputError("this is a zip archive; unpack it and name the files inside")
    if b"GRIB" in head:
        from seaweigh.sea.grib import read_grib

        return list(read_grib(source, name)), []
    raise InputError("this is neither GRIB nor NetCDF; check that the download finished")


def _fields(layers: dict[Quantity, list[Layer]], notes: list[str]) -> list[Field]:
    def first_of(choices: Iterable[Quantity]) -> Layer | None:
        return next((_join(layers[q], notes) for q in choices if q in layers), None)

    fields = []
    for name, forms in _VECTORS.items():
        form = next((form for form in forms if all(part in layers for part in form)), None)
        if form:
            fields.append(_vector(name, *(_join(layers[part], notes) for part in form)))
            continue
        for pair in forms:
            for part, other in (pair, pair[::-1]):
                if part in layers:
                    raise InputError(
                        f"{layers[part][0].file} has the {part.words} but no file has the "
                        f"{other.words}; add it"
                    )
    if height := first_of([Q.WAVE_HEIGHT]):
        fields.append(_field(WAVE_HEIGHT, [height], [height.values]))
    if period := first_of(_PERIODS):
        factor = _PERIODS[period.quantity]
        fields.append(_field(WAVE_PERIOD, [period], [period.values * factor]))
        if period.quantity is not Q.PEAK_PERIOD:
            notes.append(f"The peak period is estimated as {factor} × the {period.quantity.words}.")
    if direction := first_of(_DIRECTIONS):
        way = _components(_DIRECTIONS[direction.quantity], direction.values)
        fields.append(_field(WAVE_DIRECTION, [direction], way))
    return fields


def _components(size: Floats | float, direction_deg: Floats) -> list[Floats]:
    return [size * np.sin(np.radians(direction_deg)), size * np.cos(np.radians(direction_deg))]


def _vector(name: str, first: Layer, second: Layer) -> Field:
    if not first.same_grid(second) or not np.array_equal(first.times, second.times):
        raise InputError(
            f"{first.variable} in {first.file} and {second.variable} in {second.file} differ in "
            f"grid or times; export both parts of the {name} alike"
        )
    parts = [first.values, second.values]
    if second.quantity.unit == "degrees":
        parts = _components(-parts[0] if second.quantity is Q.WIND_FROM else parts[0], parts[1])
    return _field(name, [first, second], parts)


def _field(name: str, layers: list[Layer], components: list[Floats]) -> Field:
    variables = ", ".join(layer.variable for layer in layers)
    files = ", ".join(dict.fromkeys(layer.file for layer in layers))
    axes = (layers[0].times, layers[0].lats, layers[0].lons)
    return Field.build(name, f"{files} ({variables})", axes, components)


def _join(layers: list[Layer], notes: list[str]) -> Layer:
    """Join along time. Where times overlap, the later run wins, and then the later file."""
    first, words = layers[0], layers[0].quantity.words
    steps: dict[float, tuple[Layer, Floats]] = {}
    for layer in sorted(layers, key=lambda layer: layer.issued):
        if not layer.same_grid(first):
            raise InputError(
                f"the {words} is on one grid in {first.file} and on another in {layer.file}; "
                "use one of them, or regrid them alike"
            )
        for time, values in zip(layer.times, layer.values, strict=True):
            if np.isnan(values).all():
                notes.append(f"{layer.file}: times at which {layer.variable} is empty are skipped.")
                continue
            if time in steps and not np.array_equal(steps[time][1], values, equal_nan=True):
                earlier = steps[time][0]
                if (earlier.file, earlier.issued) == (layer.file, layer.issued):
                    raise InputError(
                        f"{layer.file} gives the {words} twice for {short_time(time)}, with "
                        "different values; keep one ensemble member or level"
                    )
                used = "the later forecast" if earlier.issued != layer.issued else layer.file
                notes.append(f"Where {earlier.file} and {layer.file} overlap, {used} is used.")
            steps[time] = layer, values
    if not steps:
        raise InputError(f"{first.file}: {first.variable} has no values; fetch an area with sea")
    times = sorted(steps)
    files = list(dict.fromkeys(layer.file for layer in layers))
    return replace(
        first,
        file=", ".join(files) if len(files) < 4 else f"{files[0]} and {len(files) - 1} more files",
        times=np.array(times),
        values=np.stack([steps[time][1] for time in times]),
    )
