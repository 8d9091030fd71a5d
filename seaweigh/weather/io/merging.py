"""Making one field of each kind from the layers of many files, grids and times."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, Remark
from seaweigh.weather.field import Field
from seaweigh.weather.io.joining import join
from seaweigh.weather.io.layers import Layer
from seaweigh.weather.io.quantities import ALONG_GRID, FORMS, TRUE_COMPONENT, Quantity
from seaweigh.weather.mosaic import cell_size, mosaic
from seaweigh.weather.time_axis import DAY, gaps
from seaweigh.weather.weather import ICE, ICE_CONCENTRATION

Q = Quantity

# The peak period over each other kind of period, in a Bretschneider spectrum.
_PERIODS = {Q.MEAN_PERIOD: 1.296, Q.ENERGY_PERIOD: 1.167, Q.CROSSING_PERIOD: 1.408}
# Dividing by a smaller concentration would only magnify its rounding.
_LEAST_COVER = 0.02
# Directions that are the opposite of the way things move.
_COMING_FROM = (Q.WIND_FROM, Q.WAVE_FROM, Q.PEAK_WAVE_FROM, Q.CURRENT_FROM)


def merge_layers(layers: dict[Quantity, list[Layer]], notes: list[str]) -> dict[str, Field]:
    """The fields of a ``Weather``, by name. Empties ``layers``, and adds to ``notes``."""
    fields: dict[str, Field] = {}
    for name, forms in FORMS.items():
        own = {part: layers.pop(part) for form in forms for part in form if part in layers}
        wholes = _whole_forms(forms, own, notes)
        if ICE_CONCENTRATION in fields:
            wholes = [[_of_the_ice(each, fields, notes) for each in parts] for parts in wholes]
        pieces = [_field(name, parts, notes) for parts in wholes]
        if pieces:
            fields[name] = _merged(pieces, notes)
    return fields


def _of_the_ice(layer: Layer, fields: dict[str, Field], notes: list[str]) -> Layer:
    """A thickness that is a mean over the cell, open water included, as that of the ice itself."""
    if layer.quantity is not Q.CELL_ICE_THICKNESS:
        return layer
    time, lat, lon = np.meshgrid(layer.times, layer.lats, layer.lons, indexing="ij")
    covered = fields[ICE_CONCENTRATION].at(time.ravel(), lat.ravel(), lon.ravel())[0]
    notes.append(f"{layer.variable} is a mean over each cell, so is divided by the concentration.")
    return replace(layer, values=layer.values / covered.reshape(time.shape).clip(_LEAST_COVER))


def _whole_forms(
    forms: Sequence[Sequence[Quantity]], layers: dict[Quantity, list[Layer]], notes: list[str]
) -> list[list[Layer]]:
    """For each grid, the layers that together make a field; best first."""
    wholes: list[list[Layer]] = []
    lone: list[tuple[Layer, Quantity]] = []
    for form in forms:
        better = [whole[0] for whole in wholes]
        by_part = [
            _by_grid(each for each in layers.get(part, []) if not _held(better, each))
            for part in form
        ]
        for part, groups in zip(form, by_part, strict=True):
            for group in groups:
                partners = [
                    next((each for each in others if each[0].same_grid(group[0])), [])
                    for others in by_part
                ]
                if [] in partners:
                    lone += [(layer, form[partners.index([])]) for layer in group]
                elif part is form[0]:
                    wholes.append([join(each, notes) for each in partners])
    for layer, other in lone:
        if any(whole[0].same_grid(layer) for whole in wholes):
            continue
        lack = f"no file has the {other.words} on that grid"
        # Half of a pair of components is a download gone wrong; a speed alone is a common extra.
        if other in ALONG_GRID or other in TRUE_COMPONENT:
            raise InputError(f"{layer.file} has the {layer.quantity.words} but {lack}; add it")
        layer.findings[0].reason = layer.findings[0].reason or lack
    return wholes


def _by_grid(layers: Iterable[Layer]) -> list[list[Layer]]:
    """Layers grouped by grid: the latest run first, and then the later file."""
    groups: list[list[Layer]] = []
    for layer in layers:
        group = next((each for each in groups if each[0].same_grid(layer)), None)
        if group:
            group.append(layer)
        else:
            groups.append([layer])
    groups.reverse()
    return sorted(groups, key=lambda group: -max(each.dates.issued.max() for each in group))


def _held(better: Sequence[Layer], layer: Layer) -> bool:
    return any(each.same_grid(layer) and np.isin(layer.times, each.times).all() for each in better)


def _merged(pieces: list[Field], notes: list[str]) -> Field:
    if len(pieces) == 1:
        return pieces[0]
    notes.append(
        f"The {pieces[0].name} comes from {len(pieces)} grids, interpolated to one; where they "
        "overlap, the finest is used."
    )
    pieces = sorted(pieces, key=cell_size)
    yearly, ends = [f for f in pieces if f.yearly], [f.times[-1] for f in pieces if not f.yearly]
    if not (yearly and ends) or pieces[0].name in ICE:
        return mosaic(pieces)
    # A climatology fills what a forecast lacks, and follows it; it is never the finer of the two.
    whole = mosaic([*(each for each in pieces if not each.yearly), *yearly])
    count = int(np.searchsorted(whole.times, max(ends), "right"))
    usual = mosaic(yearly) if yearly[1:] else yearly[0]
    return replace(whole, times=whole.times[:count], cube=whole.cube[:count].copy(), usual=usual)


def _components(size: Floats | float, direction_deg: Floats) -> list[Floats]:
    return [size * np.sin(np.radians(direction_deg)), size * np.cos(np.radians(direction_deg))]


def _channels(name: str, parts: Sequence[Layer], notes: list[str]) -> list[Floats]:
    """A scalar, or the east and north components of the way that something moves."""
    first, last = parts[0], parts[-1]
    if not np.array_equal(first.times, last.times):
        raise InputError(
            f"{first.variable} in {first.file} and {last.variable} in {last.file} differ in "
            f"times; export both parts of the {name} alike"
        )
    if last.quantity.unit == "degrees":
        sign = -1 if last.quantity in _COMING_FROM else 1
        return _components(sign * first.values if len(parts) > 1 else sign, last.values)
    if first.quantity in TRUE_COMPONENT:
        assert first.x_bearing_deg is not None
        east, north = _components(1, first.x_bearing_deg)
        x, y = first.values, last.values
        return [x * east - y * north, x * north + y * east]
    if first.quantity in _PERIODS:
        ratio = _PERIODS[first.quantity]
        notes.append(
            Remark(f"The peak period is estimated as {ratio} × the {first.quantity.words}.")
        )
        return [first.values * ratio]
    return [each.values for each in parts]


def _field(name: str, parts: Sequence[Layer], notes: list[str]) -> Field:
    first = parts[0]
    for layer in parts:
        for finding in layer.findings:
            finding.used = True
    variables = ", ".join(layer.variable for layer in parts)
    files = ", ".join(dict.fromkeys(layer.file for layer in parts))
    axes = (first.times, first.lats, first.lons)
    field = Field.build(name, f"{files} ({variables})", axes, _channels(name, parts, notes))
    if first.dates.yearly:
        notes.append(f"{files} is a climatology, and is used for any year. It shows no storms.")
        if len(first.times) == 1:
            notes.append(f"{files} has only one field, which is held in every season.")
        return replace(field, yearly=True)
    # Two times cannot show that their step is even; in one file, it is taken to be.
    if len(first.times) == 2 and len(first.findings) == 1:
        field = replace(field, unbroken=((float(first.times[0]), float(first.times[1])),))
    steps = np.diff(field.times)[~gaps(field.times, field.unbroken)]
    if steps.max(initial=0) > 3 * DAY:
        notes.append(
            f"The fields in {files} are up to {steps.max() / DAY:.0f} days apart, and are "
            "interpolated. Weather between them is not seen."
        )
    return field
