"""Choosing and loading wind, waves, currents and ice from a NetCDF file or an xarray dataset."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
import xarray as xr

from seaweigh.arrays import Floats, Ints
from seaweigh.weather.io import cf_meaning, units
from seaweigh.weather.io.cf_grids import SpaceAxes, space_axes
from seaweigh.weather.io.cf_levels import VERSIONS, surface
from seaweigh.weather.io.cf_times import TimeAxes, time_axes
from seaweigh.weather.io.crop import Crop
from seaweigh.weather.io.findings import Finding, UnusableError
from seaweigh.weather.io.layers import Dates, Layer, tidy_layer
from seaweigh.weather.io.quantities import ALONG_GRID, TRUE_COMPONENT, Quantity
from seaweigh.weather.io.vocabulary import ALIASES

_PREFERENCE = {name: place for place, name in enumerate(ALIASES)}
_STATISTICAL_AXES = ("percentile", "quantile", "threshold")
_MEMBER_AXIS = re.compile(r"number|(ens(emble)?_?)?members?\d?|ens(emble)?\d?|reali[sz]ation")


@dataclass(frozen=True)
class _Candidate:
    """A variable that would do for a quantity, and where its values are."""

    finding: Finding
    quantity: Quantity
    variable: xr.DataArray
    time: TimeAxes
    space: SpaceAxes
    selection: dict[Hashable, int]
    factor: float
    members: Hashable | None


def read_dataset(dataset: xr.Dataset, name: str, crop: Crop) -> tuple[list[Layer], list[str]]:
    """The layers in a dataset, and notes on how they were understood."""
    layers: list[Layer] = []
    notes = []
    if "generated_seed" in dataset.attrs:
        notes.append(f"The weather is generated (seed {dataset.attrs['generated_seed']}).")
    for best, *others in _candidates(dataset, name, crop):
        finding, quantity = best.finding, best.quantity
        for other in others:
            other.finding.reason = f"{finding.variable} is the better {quantity.words}"
        if not best.variable.attrs.get("units") and best.variable.dtype.kind != "m":
            finding.caveat = finding.caveat or (
                f"{name}: {finding.variable} has no units; {quantity.unit} are assumed."
            )
        try:
            tied = [each.finding.variable for each in others if each.finding.rank == finding.rank]
            if tied:
                names = " and ".join([finding.variable, *tied])
                raise UnusableError(
                    f"{names} are each the {quantity.words}; name one in [weather_variables]"
                )
            layers += _members_layers(best, crop)
        except UnusableError as error:
            finding.fail(error)
    return layers, notes


def _candidates(dataset: xr.Dataset, name: str, crop: Crop) -> list[list[_Candidate]]:
    """The variables that would do for each quantity, best first. Every one gets a finding."""
    named = {variable: quantity for quantity, variable in crop.variables.items()}
    examined = []
    for key in dataset.data_vars:
        variable = dataset[key]
        description = variable.attrs.get("long_name") or cf_meaning.standard_name(variable.attrs)
        finding = Finding(name, str(key), str(description), named.get(str(key)))
        known = cf_meaning.NAMED
        if finding.quantity is None:
            known = cf_meaning.identify(finding, variable.attrs)
        crop.findings.append(finding)
        examined.append((finding, variable, known))
    gridded = {finding.resembles for finding, variable, _ in examined if variable.ndim > 1}

    by_quantity: dict[Quantity, list[_Candidate]] = {}
    axes: dict[object, tuple[TimeAxes, SpaceAxes]] = {}
    for finding, variable, known in examined:
        if finding.quantity is None:
            continue
        statistic = cf_meaning.statistic(finding.variable, variable.attrs)
        for axis in set(_STATISTICAL_AXES) & set(variable.coords):
            statistic = f"a statistic ({axis})"
        if statistic:
            finding.oppose(f"it is {statistic}", known == cf_meaning.NAMED)
        if finding.reason:
            continue
        try:
            layout = (variable.dims, str(variable.attrs.get("grid_mapping")))
            if layout not in axes:
                space = space_axes(dataset, variable, crop.geometry)
                axes[layout] = time_axes(dataset, variable), space
            candidate = _candidate(finding, variable, known, *axes[layout], len(gridded) > 1)
        except UnusableError as error:
            finding.fail(error)
            if known == cf_meaning.NAMED:
                raise
            continue
        if candidate:
            by_quantity.setdefault(candidate.quantity, []).append(candidate)
    return [sorted(each, key=lambda one: one.finding.rank) for each in by_quantity.values()]


def _candidate(
    finding: Finding,
    variable: xr.DataArray,
    known: int,
    time: TimeAxes,
    space: SpaceAxes,
    mixed: bool,
) -> _Candidate | None:
    quantity, named = finding.quantity, known == cf_meaning.NAMED
    assert quantity is not None
    if set(time.dims) & set(space.dims):
        raise UnusableError(f"{variable.name} lies along a track; use weather on a grid")
    members = _member_axis(variable)
    level, selection = surface(variable, quantity, (*time.dims, *space.dims, members), mixed)
    finding.level = str(level)
    finding.place(level.offset(quantity.field), named)
    if finding.reason:
        return None

    if not space.turned:
        quantity = TRUE_COMPONENT.get(quantity, quantity)
    elif quantity in ALONG_GRID:
        along = cf_meaning.along_grid(finding, variable.attrs, known)
        if along is None:
            keys = (each.name.lower() for each in (quantity, ALONG_GRID[quantity]))
            raise UnusableError(
                f"{variable.name} does not say whether it is true or along its grid, which is "
                f"turned; name it as {' or as '.join(keys)} in [weather_variables]"
            )
        quantity = ALONG_GRID[quantity] if along else quantity
    if quantity is Quantity.ICE_THICKNESS and not named and cf_meaning.is_cell_mean(variable):
        quantity = Quantity.CELL_ICE_THICKNESS
    finding.quantity = quantity

    stated = str(variable.attrs.get("units") or quantity.unit)
    factor = 1.0 if variable.dtype.kind == "m" else units.factor(stated, quantity.unit)
    if factor is None:
        raise UnusableError(f"{variable.name} is in {stated!r}; convert it to {quantity.unit}")
    if variable.dtype.kind not in "iufm":
        raise UnusableError(f"{variable.name} holds no numbers; export it again")
    if quantity is Quantity.ICE_CONCENTRATION and factor == 0.01:
        # NOAA's OISST declares a percentage, and holds a fraction. One whole field shows which.
        first = variable.isel(dict.fromkeys(time.dims, 0) | selection).to_numpy()
        if 0 < np.nan_to_num(first).max() <= 1.001:
            factor = 1.0
            finding.caveat = (
                f"{finding.file}: {variable.name} is in {stated!r} but never passes 1, so it is "
                "read as a fraction."
            )
    preference = _PREFERENCE.get(finding.variable.lower(), math.inf)
    finding.rank = finding.rank._replace(known_by=known, preference=preference)
    return _Candidate(finding, quantity, variable, time, space, selection, factor, members)


def _member_axis(variable: xr.DataArray) -> Hashable | None:
    """The dimension, or the scalar coordinate, that tells an ensemble's members apart."""
    scalars = (name for name, axis in variable.coords.items() if not axis.ndim)
    for name in (*variable.dims, *scalars):
        declared = cf_meaning.standard_name(variable[name].attrs) == "realization"
        if declared or _MEMBER_AXIS.fullmatch(str(name).lower()):
            return name
    return None


def _members_layers(candidate: _Candidate, crop: Crop) -> Iterator[Layer]:
    axis = candidate.members
    labels = [None] if axis is None else np.ravel(candidate.variable[axis].to_numpy()).tolist()
    if len(set(labels)) < len(labels):
        raise UnusableError(
            f"the members of {candidate.finding.variable} share a label; number them"
        )
    for place, label in enumerate(labels):
        own = {axis: place} if axis in candidate.variable.dims else {}
        member = None if label is None else str(label).removesuffix(".0")
        for layer in _layers(replace(candidate, selection=candidate.selection | own), crop):
            yield replace(layer, member=member)


def _layers(candidate: _Candidate, crop: Crop) -> Iterator[Layer]:
    """One layer; or one for each row, where times are laid out as runs by steps."""
    finding, quantity, space = candidate.finding, candidate.quantity, candidate.space
    whole, time_dims = candidate.time.dates, candidate.time.dims
    source = candidate.variable.variable.isel(candidate.selection)
    for row in np.ndindex(whole.valid.shape[:-1]):
        dates = Dates(whole.valid[row], whole.issued[row], whole.declared, whole.yearly)
        picked = crop.pick(quantity, dates.valid, space.lats, space.lons, dates.yearly)
        if picked is None:
            continue
        when, rows, columns = picked
        series = source.isel(dict(zip(time_dims, row, strict=False)))
        dims, bearing = (*time_dims[-1:], *space.dims), None
        if space.mesh is None:
            values = _load(series, dims, picked)
            values *= candidate.factor
        else:
            stencil = space.mesh.stencil(rows, columns)
            window = [np.arange(each.start, each.stop) for each in stencil.window]
            values = np.empty((len(when), *stencil.shape), dtype=np.float32)
            for place in range(len(when)):
                own = _load(series, dims, [when[place : place + 1], *window])[0] * candidate.factor
                values[place] = stencil.apply(own, quantity, finding.variable)
            bearing = stencil.x_bearing_deg
        axes = space.lats[rows], space.lons[columns]
        yield tidy_layer(finding, dates.take(when), axes, values, bearing)


def _load(variable: xr.Variable, dims: Sequence[Hashable], picked: Sequence[Ints]) -> Floats:
    """Read in unbroken blocks: the library is very slow with lists of indices.

    ``picked`` begins with the times, even if ``dims`` does not because there is only one.
    """
    values = np.empty([len(each) for each in picked], dtype=np.float32)
    for runs in product(*map(_runs, picked)):
        slices = [run[0] for run in runs[-len(dims) :]]
        block = variable.isel(dict(zip(dims, slices, strict=True)))
        if VERSIONS in block.dims:
            block = block.max([VERSIONS])
        read = block.compute().transpose(*dims).to_numpy()
        if read.dtype.kind == "m":  # xarray may have decoded a period in seconds
            read = read / np.timedelta64(1, "s")
        values[tuple(run[1] for run in runs)] = read
    return values


def _runs(indices: Ints) -> list[tuple[slice, slice]]:
    """Each run of consecutive indices, and its place among them all."""
    cuts = [0, *(np.flatnonzero(np.diff(indices) > 1) + 1), len(indices)]
    return [(slice(indices[a], indices[b - 1] + 1), slice(a, b)) for a, b in pairwise(cuts)]
