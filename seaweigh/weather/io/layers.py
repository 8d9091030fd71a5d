"""What the weather readers hand over: one quantity on one grid, in one convention."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.weather.io.findings import Finding, UnusableError
from seaweigh.weather.io.quantities import Quantity

# ECMWF's single forecast, which since cycle 50r1 is also its ensemble's member 0.
CONTROL = "control"


@dataclass(frozen=True, eq=False)
class Dates:
    """When each field is valid, and when its forecast run was ``issued``, in seconds.

    A file that names no run counts as one run, issued at its first time, and is not ``declared``.
    A climatology is ``yearly``, and is dated in the nominal year of ``weather/time_axis.py``.
    """

    valid: Floats
    issued: Floats
    declared: bool = True
    yearly: bool = False

    def take(self, indices: Ints) -> Dates:
        """Those at some places on the time axis."""
        return Dates(self.valid[indices], self.issued[indices], self.declared, self.yearly)


@dataclass(frozen=True, eq=False)
class Layer:
    """Values by (time, latitude, longitude), with the axes that ``Field`` expects.

    ``findings`` are the variables that the values came from. ``x_bearing_deg`` is the way that the
    file's own x axis points at each node, for components along it. ``member`` is the label that the
    file gives an ensemble's member.
    """

    quantity: Quantity
    file: str
    variable: str
    findings: tuple[Finding, ...]
    dates: Dates
    lats: Floats
    lons: Floats
    values: Floats
    x_bearing_deg: Floats | None = None
    member: str | None = None

    @property
    def times(self) -> Floats:
        """The valid times."""
        return self.dates.valid

    def same_grid(self, other: Layer) -> bool:
        """Whether both have the same points, however each file wrote their longitudes."""
        if self.values.shape[1:] != other.values.shape[1:]:
            return False
        return bool(
            self.dates.yearly == other.dates.yearly
            and abs(self.lats - other.lats).max() <= 1e-3
            and abs((self.lons - other.lons + 180) % 360 - 180).max() <= 1e-3
        )


def tidy_layer(
    finding: Finding,
    dates: Dates,
    axes: tuple[Floats, Floats],
    values: Floats,
    x_bearing_deg: Floats | None = None,
) -> Layer:
    """Put the axes in order, and refuse values that no sea has."""
    quantity, variable = finding.quantity, finding.variable
    assert quantity is not None
    lats, lons = (np.asarray(axis, dtype=float) for axis in axes)
    if np.any(abs(lats) > 90):
        raise UnusableError(f"the axes of {variable} are not times and degrees; export it again")
    lats, rows = np.unique(lats, return_index=True)
    lons, columns = eastward(lons)
    if min(len(lats), len(lons)) < 2:
        raise UnusableError(
            f"{variable} needs a time and 2 × 2 points at least; export a larger area"
        )
    values = np.asarray(values, dtype=np.float32)[:, rows][:, :, columns]
    require_real(quantity, variable, values)
    if x_bearing_deg is not None:
        x_bearing_deg = x_bearing_deg[np.ix_(rows, columns)]
    values = values.clip(quantity.least, quantity.most)
    return Layer(
        quantity, finding.file, variable, (finding,), dates, lats, lons, values, x_bearing_deg
    )


def require_real(quantity: Quantity, variable: str, values: Floats) -> None:
    """Refuse values that no sea has."""
    # Packing into integers can leave a value a little beyond its true range.
    slack = 0.001 * quantity.most
    wild = (values < quantity.least - slack) | (values > quantity.most + slack)
    if wild.any():
        raise UnusableError(
            f"{variable} holds {values[wild][0]:g}, which is no {quantity.words} in "
            f"{quantity.unit}; check its units, or declare that value as missing"
        )


def eastward(lons: Floats) -> tuple[Floats, Ints]:
    """Longitudes rising from the western edge, which is the far side of their widest gap."""
    lons, columns = np.unique(np.round(lons % 360, 5) % 360, return_index=True)
    if len(lons) < 2:
        return lons, columns
    gaps = np.diff(lons, prepend=lons[-1] - 360)
    west = int(np.argmax(gaps)) if gaps.max() > 1.5 * gaps[0] else 0
    return np.concatenate([lons[west:], lons[:west] + 360]), np.roll(columns, -west)
