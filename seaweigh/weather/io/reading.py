"""Reading weather files, or the part of them that is needed, into one ``Weather``."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seaweigh.errors import InputError, Remark, located, unknown_name
from seaweigh.files.packed import unpacked
from seaweigh.files.text import PathLike, read_bytes
from seaweigh.geo.positions import parse_position
from seaweigh.geo.times import parse_time, to_seconds
from seaweigh.weather.field import Field
from seaweigh.weather.io.crop import Crop, Extent, OverBudgetError
from seaweigh.weather.io.findings import (
    account,
    assume_used,
    nothing_found,
    omissions,
    settle_faults,
)
from seaweigh.weather.io.layers import Layer, eastward
from seaweigh.weather.io.members import merge_members
from seaweigh.weather.io.quantities import Quantity
from seaweigh.weather.io.stores import Source, Store, find_sources, size_of
from seaweigh.weather.weather import CURRENT, ICE, ICE_CONCENTRATION, WAVE_HEIGHT, WIND, Weather

if TYPE_CHECKING:
    import xarray as xr

# Weather up to this size is loaded whole, so that a scenario can be varied freely.
WHOLE_BYTES = 50e6
_SUFFIXES = (".nc", ".nc4", ".grib", ".grb", ".grib2", ".grb2")


def read_weather(
    sources: PathLike | xr.Dataset | Iterable[PathLike | xr.Dataset],
    *,
    box: Sequence[object] | None = None,
    start: datetime | str | None = None,
    end: datetime | str | None = None,
    variables: Mapping[str, str] | None = None,
) -> Weather:
    """Read wind, waves, currents and ice from GRIB, NetCDF or Zarr, or from xarray datasets.

    Each quantity may be spread over several files, grids and time axes. Where grids overlap the
    finest is used; where times do, the later forecast run alone, and then the later file. Files
    that number an ensemble's members give a ``Weather`` with ``members``.

    Parameters
    ----------
    sources : str, path, xarray.Dataset, or an iterable of them
        Files or glob patterns, which may be packed by gzip, bzip2 or zip; or the folders or URLs
        of Zarr stores. Variables are known by their declared quantity, level and statistic, or
        else by providers' names.
    box : pair of positions, optional
        The south-west and north-east corners of what is needed, each as latitude and longitude in
        degrees. Little more is loaded. By default the whole grid is.
    start, end : datetime or str, optional
        The first and last time needed; UTC unless they have a zone. By default all times.
    variables : mapping of str to str, optional
        Names of unusual variables, as in ``{"wave_height": "Hsig"}``. The keys are ``wind_east``,
        ``wind_north``, ``wind_speed``, ``wind_from``, ``wave_height``, ``peak_period``,
        ``mean_period``, ``energy_period``, ``crossing_period``, ``wave_from``, ``wave_to``,
        ``peak_wave_from``, ``current_east``, ``current_north``, ``current_speed`` and
        ``current_to``; also ``wind_to``, ``peak_wave_to``, ``current_from``,
        ``ice_concentration``, ``ice_thickness`` and ``cell_ice_thickness``, and for components
        along a grid's own axes ``wind_x``, ``wind_y``, ``current_x`` and ``current_y``.

    Returns
    -------
    Weather
        Its ``warnings`` say what is missing and what was assumed.

    Raises
    ------
    InputError
        If a file is missing, damaged or holds no weather; a grid's points lie in no rows; a unit
        is unknown or a value impossible; a vector lacks one component; the files lie outside the
        box or times; or more than ``SEAWEIGH_MAX_WEATHER_MB`` (4,000 by default) would be loaded.

    Examples
    --------
    >>> import seaweigh as sw
    >>> dataset = sw.generate_weather((40, -50), (50, -30), "2025-01-06T00:00Z", hours=48)
    >>> weather = sw.read_weather(dataset)
    >>> [each["quantity"] for each in weather.describe()]
    ['wind', 'wave height', 'wave period', 'wave direction']
    >>> weather.at((45, -40), "2025-01-07T00:00Z")["wave_height_m"] > 1.5
    True
    """
    edges = None
    if box is not None:
        if not isinstance(box, list | tuple) or len(box) != 2:
            raise InputError("box needs two corners, such as [[35, -55], [55, -5]]")
        low, high = map(parse_position, box)
        if high.lat < low.lat:
            raise InputError("box needs its south-west corner first; swap them")
        east = high.lon + 360 if high.lon < low.lon else high.lon
        edges = (low.lat, high.lat, low.lon, east)
    first = -math.inf if start is None else to_seconds(parse_time(start))
    last = math.inf if end is None else to_seconds(parse_time(end))
    if last < first:
        raise InputError("end is before start; swap them")
    single = isinstance(sources, str | os.PathLike) or hasattr(sources, "data_vars")
    listed: list[PathLike | xr.Dataset] = [sources] if single else list(sources)  # type: ignore[list-item, arg-type]
    return _weather(listed, Crop(Extent(edges, [(first, last)]), named_variables(variables)))


def read_needed(
    files: Sequence[PathLike | Store], needed: Callable[[], Extent], variables: Mapping[str, str]
) -> Weather:
    """Small files whole; of large ones only the extent needed, which may take work to find."""
    return read_small(files, variables) or read_box(files, needed(), variables)


def read_box(
    files: Sequence[PathLike | Store], extent: Extent, variables: Mapping[str, str]
) -> Weather:
    """The weather within an extent, with a warning that gives it."""
    weather = read_part(files, extent, variables)
    return replace(
        weather, notes=(*weather.notes, Remark(f"The weather is loaded only for {extent}."))
    )


def read_small(files: Sequence[PathLike | Store], variables: Mapping[str, str]) -> Weather | None:
    """All of the weather, or None if it is large."""
    if size_of(find_sources(files)) < 2 * WHOLE_BYTES:
        with suppress(OverBudgetError):
            return _weather(files, Crop(variables=named_variables(variables), budget=WHOLE_BYTES))
    return None


def read_part(
    files: Sequence[PathLike | Store], extent: Extent, variables: Mapping[str, str]
) -> Weather:
    """The weather within an extent."""
    weather = _weather(files, Crop(extent, named_variables(variables)))
    fields = {
        k: f if k in ICE else replace(f, origin=f"the part loaded of {f.origin}")
        for k, f in weather.fields.items()
    }
    return replace(weather, fields=fields)


def read_ice(
    files: Sequence[PathLike | Store], time: float, variables: Mapping[str, str]
) -> Weather:
    """All the ice at about one time and nothing else, to tell which polar waters are open."""
    crop = Crop(Extent(spans=[(time, time)]), named_variables(variables), only=ICE)
    layers = _layers(files, crop, [])
    if wider := crop.widened():
        layers = _layers(files, wider, [])
    return merge_members(layers, []).mean()


def describe_weather(files: Sequence[PathLike], variables: Mapping[str, str]) -> dict[str, Any]:
    """The fields in files, what became of each variable, and warnings.

    Large files are described from their axes alone.
    """
    named = named_variables(variables)
    remote = any(isinstance(each, Store) and each.remote for each in find_sources(files))
    try:
        crop = Crop(variables=named, budget=0 if remote else 10 * WHOLE_BYTES)
        weather = _weather(files, crop)
        described, warnings = weather.describe(), weather.warnings
        members: int | None = len(weather.members)
    except OverBudgetError:
        crop = Crop(Extent(spans=[(math.inf, math.inf)]), named)
        _layers(files, crop, [])
        assume_used(crop.findings)
        described, members = [], None
        for quantity, (times, lats, lons) in crop.passed_over.items():
            axes = (np.array(sorted(times)), np.unique(lats), eastward(lons)[0])
            described.append(Field(quantity.words, "the files", *axes, np.empty(0)).describe())
        warnings = ["The files are large, so their variables are listed and not loaded."]
    return {
        "fields": described,
        "members": members,
        "variables": account(crop.findings),
        "warnings": warnings,
    }


def named_variables(variables: Mapping[str, str] | None) -> dict[Quantity, str]:
    """The variable that a user names for each quantity."""
    known = {quantity.name.lower(): quantity for quantity in Quantity}
    unknown = [key for key in variables or () if key not in known]
    if unknown:
        raise InputError(unknown_name("quantity", unknown[0], known))
    return {known[key]: name for key, name in (variables or {}).items()}


def _weather(sources: Sequence[PathLike | Store | xr.Dataset], crop: Crop) -> Weather:
    if not sources:
        raise InputError("no weather files were given; name at least one")
    notes: list[str] = []
    layers = _layers(sources, crop, notes)
    wider = crop.widened()
    if wider:
        crop = wider
        layers = _layers(sources, crop, notes)
    loaded = {quantity.field for quantity in layers}
    for quantity, (times, lats, lons) in crop.passed_over.items():
        essential = quantity.field in (WIND, CURRENT, WAVE_HEIGHT)
        west, east = eastward(lons)[0][[0, -1]]
        covered = Extent((lats.min(), lats.max(), west, east), [(min(times), max(times))])
        if quantity.field == ICE_CONCENTRATION and quantity.field not in loaded:
            notes.append(f"The ice in the files covers only {covered}, and is not used.")
        if not layers or (essential and quantity.field not in loaded):
            raise InputError(
                f"the {quantity.words} in the files covers {covered}, and is needed for "
                f"{crop.extent}; use weather that covers that"
            )
    for variable in crop.variables.values():
        if all(finding.variable != variable for finding in crop.findings):
            raise InputError(f"no file has a variable {variable!r}; check its spelling and case")
    weather = merge_members(layers, notes)
    if not weather.fields:
        raise nothing_found(crop.findings)
    notes += omissions(crop.findings, weather.fields)
    return replace(weather, notes=tuple(dict.fromkeys([*notes, *weather.notes])))


def _layers(
    sources: Sequence[PathLike | Store | xr.Dataset], crop: Crop, notes: list[str]
) -> dict[Quantity, list[Layer]]:
    layers: dict[Quantity, list[Layer]] = {}
    for source in sources:
        matches = find_sources([source]) if isinstance(source, str | os.PathLike) else [source]
        for each in matches:
            for layer in layers_in(each, crop, notes):
                layers.setdefault(layer.quantity, []).append(layer)
    return layers


def layers_in(source: Source | xr.Dataset, crop: Crop, notes: list[str]) -> list[Layer]:
    """What the crop takes of one source. Adds to ``notes``."""
    name = source.name if isinstance(source, Source) else "the dataset"
    before = len(crop.findings)
    with located(source if isinstance(source, Source) else name):
        layers = list(_read(source, name, crop, notes))
        notes += settle_faults(name, crop.findings[before:])
    return [layer for layer in layers if not layer.findings[0].reason]


def _read(source: Source | xr.Dataset, name: str, crop: Crop, notes: list[str]) -> Iterator[Layer]:
    if isinstance(source, Store):
        with source.opened(crop.variables.values()) as stored:
            yield from _read(stored, name, crop, notes)
        return
    with (
        unpacked(source, _SUFFIXES) if isinstance(source, Path) else nullcontext([source]) as parts
    ):
        for part in parts:
            head = read_bytes(part, 4096) if isinstance(part, Path) else b""
            own = f"{name}/{part.name}" if len(parts) > 1 else name
            if not isinstance(part, Path) or head.startswith((b"CDF", b"\x89HDF")):
                from seaweigh.files.netcdf import opened
                from seaweigh.weather.io.netcdf import read_dataset

                with opened(part) if isinstance(part, Path) else nullcontext(part) as dataset:
                    layers, said = read_dataset(dataset, own, crop)
                notes += said
                yield from layers
            elif b"GRIB" in head:
                from seaweigh.weather.io.grib import read_grib

                yield from read_grib(part, own, crop)
            else:
                raise InputError(
                    "this is neither GRIB nor NetCDF; check that the download finished"
                )
