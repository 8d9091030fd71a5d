"""Reading GRIB editions 1 and 2, a message at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import eccodes
import numpy as np

from seaweigh.errors import InputError
from seaweigh.weather.io.crop import Crop
from seaweigh.weather.io.findings import Finding, UnusableError
from seaweigh.weather.io.grib_grids import GribGrid, grib_grid
from seaweigh.weather.io.grib_meaning import examine, get, identity, member_of, parameter_aloft
from seaweigh.weather.io.layers import Dates, Layer, tidy_layer
from seaweigh.weather.io.quantities import ALONG_GRID, TRUE_COMPONENT
from seaweigh.weather.time_axis import NOMINAL_YEAR


def read_grib(path: Path, name: str, crop: Crop) -> Iterator[Layer]:
    """A layer for each message that holds wind, waves, current or ice at the surface."""
    number = 1
    findings: dict[object, Finding] = {}
    # NCEP packs both parts of a wind into one message; without this the second is lost.
    eccodes.codes_grib_multi_support_on()
    with path.open("rb") as file:
        try:
            while (message := eccodes.codes_grib_new_from_file(file)) is not None:
                try:
                    layer = _read_message(message, name, crop, findings)
                    if layer:
                        yield layer
                finally:
                    eccodes.codes_release(message)
                number += 1
        except eccodes.CodesInternalError as error:
            raise InputError(
                f"GRIB message {number} is damaged or cut short ({error}); fetch the file again"
            ) from None
        finally:
            eccodes.codes_grib_multi_support_reset_file(file)
            eccodes.codes_grib_multi_support_off()


def _read_message(
    message: int, name: str, crop: Crop, findings: dict[object, Finding]
) -> Layer | None:
    """``findings`` holds the file's variables so far, so that each is examined once."""
    # Most of an atmosphere's file is pressure levels of other things, which are listed as one.
    aloft = parameter_aloft(message)
    if aloft in findings:
        return None
    grid_key = get(message, "md5GridSection", str)
    key = grid_key, identity(message)
    if key not in findings:
        findings[key] = examine(message, name, crop.variables)
        crop.findings.append(findings[key])
    finding = findings[key]
    if aloft and finding.quantity is None:
        finding.level, findings[aloft] = "pressure levels", finding
    if finding.reason:
        return None
    try:
        if grid_key is None or grid_key not in crop.geometry:
            crop.geometry[grid_key] = grib_grid(message, finding.variable)
        return _layer(message, finding, crop.geometry[grid_key], crop)
    except UnusableError as error:
        finding.fail(error)
        return None


def _layer(message: int, finding: Finding, grid: GribGrid, crop: Crop) -> Layer | None:
    assert finding.quantity is not None
    frame = ALONG_GRID if grid.along_grid else TRUE_COMPONENT
    quantity = finding.quantity = frame.get(finding.quantity, finding.quantity)
    dates = _dates(message)
    picked = crop.pick(quantity, dates.valid, grid.lats, grid.lons, dates.yearly)
    if picked is None:
        return None
    _, rows, columns = picked

    # The default mark of a missing value, 9999, comes back rounded under some packings.
    missing = 1e20
    eccodes.codes_set(message, "missingValue", missing)
    values = eccodes.codes_get_values(message)
    if len(values) != math.prod(grid.shape):
        raise InputError(f"{finding.variable} does not fill its grid; fetch the file again")
    values[values > missing / 2] = np.nan
    values, bearing = grid.arranged(values), None
    if grid.mesh is None:
        values = values[np.ix_(rows, columns)]
    else:
        stencil = grid.mesh.stencil(rows, columns)
        values = stencil.apply(values[stencil.window], quantity, finding.variable)
        bearing = stencil.x_bearing_deg
    layer = tidy_layer(finding, dates, (grid.lats[rows], grid.lons[columns]), values[None], bearing)
    return replace(layer, member=member_of(message))


def _dates(message: int) -> Dates:
    issued = _stamp(message, "data")
    if issued[:4] in ("0000", "0001"):  # a climatology
        time = np.array([_seconds(f"{NOMINAL_YEAR}{issued[4:]}")])
        return Dates(time, time, yearly=True)
    return Dates(np.array([_seconds(_stamp(message, "validity"))]), np.array([_seconds(issued)]))


def _stamp(message: int, kind: str) -> str:
    date, time = (eccodes.codes_get_long(message, kind + part) for part in ("Date", "Time"))
    return f"{date:08}{time:04}"


def _seconds(stamp: str) -> float:
    try:
        return datetime.strptime(stamp, "%Y%m%d%H%M").replace(tzinfo=UTC).timestamp()
    except ValueError:
        raise InputError(f"a GRIB message is dated {stamp}; fetch the file again") from None
