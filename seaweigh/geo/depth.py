"""Depth of water, from a grid in the manner of GEBCO or ETOPO. Only what is asked for is read."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.errors import InputError, located
from seaweigh.files.text import PathLike, read_bytes

if TYPE_CHECKING:
    import xarray as xr

_HEIGHTS = ("elevation", "z", "band1", "topo", "altitude", "height")
_DEPTHS = ("deptho", "depth", "bathymetry", "sea_floor_depth")
_METRES = {"m": 1.0, "metre": 1.0, "meter": 1.0, "ft": 0.3048, "feet": 0.3048, "fathom": 1.8288}
_MOST_CELLS_AT_ONCE = 16_000_000


class Depth:
    """A grid of depths of water, as ``read_depth`` returns it, for a scenario's ``depth``.

    A cell has one depth all over; tides are left out.

    Parameters
    ----------
    variable : xarray.DataArray
        Values by latitude and then longitude, both evenly spaced in degrees.
    metres_down : float
        The factor from those values to metres below sea level; negative for heights.
    name : str
        What messages call the grid.

    Attributes
    ----------
    name : str
        As given; from ``read_depth``, the file's name.

    Raises
    ------
    InputError
        If the grid is smaller than 2 × 2, or is not evenly spaced.
    """

    def __init__(self, variable: xr.DataArray, metres_down: float, name: str) -> None:
        self.name = name
        # The file that says all there is to say of the grid; None for one made in Python.
        self.whole_file: Path | None = None
        self._variable, self._metres_down = variable, metres_down
        lats, lons = (variable[dim].to_numpy().astype(float) for dim in variable.dims)
        axes = (lats, np.unwrap(lons, period=360))
        if min(variable.shape) < 2:
            raise InputError(f"{variable.name} needs 2 × 2 points at least; export a larger area")
        self._first = [float(axis[0]) for axis in axes]
        self._step = [float(axis[-1] - axis[0]) / (len(axis) - 1) for axis in axes]
        for axis, step in zip(axes, self._step, strict=True):
            if not np.abs(np.diff(axis) - step).max() < abs(step) / 20:
                raise InputError(f"{variable.name} is not evenly spaced in degrees; regrid it")

    def __repr__(self) -> str:
        return f"Depth({self.name!r})"

    def _place(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        """Coordinates that count cells, from the outer edge of the first."""
        x = ((lon - self._first[1]) / self._step[1] + 0.5) % (360 / abs(self._step[1]))
        return (lat - self._first[0]) / self._step[0] + 0.5, x

    def covers(self, points: Floats) -> bool:
        """Tell whether some points are all on the grid.

        Parameters
        ----------
        points : ndarray of shape (n, 2)
            Rows of latitude and longitude.

        Returns
        -------
        bool
            True if none is off it.
        """
        y, x = self._place(points[:, 0], points[:, 1])
        return bool(
            np.all((y >= 0) & (y < self._variable.shape[0]) & (x < self._variable.shape[1]))
        )

    def depth_m(self, lat: Floats, lon: Floats) -> Floats:
        """Read the depth at some points.

        Parameters
        ----------
        lat, lon : ndarray
            Degrees north and east.

        Returns
        -------
        ndarray
            In metres; negative on land, and NaN off the grid.
        """
        row, column = (np.floor(each).astype(np.int64) for each in self._place(lat, lon))
        return self._cells(row, column)

    def _cells(self, row: Ints, column: Ints) -> Floats:
        rows, columns = self._variable.shape
        depth = np.full(len(row), np.nan)
        waiting = [np.flatnonzero((row >= 0) & (row < rows) & (column < columns))]
        while waiting:
            some = waiting.pop()
            if not len(some):
                continue
            r, c = row[some], column[some]
            if (np.ptp(r) + 1) * (np.ptp(c) + 1) > _MOST_CELLS_AT_ONCE:
                longer = r if np.ptp(r) > np.ptp(c) else c
                first = longer <= (longer.min() + longer.max()) // 2
                waiting += [some[first], some[~first]]
                continue
            window = self._variable[r.min() : r.max() + 1, c.min() : c.max() + 1].to_numpy()
            depth[some] = window[r - r.min(), c - c.min()] * self._metres_down
        return depth


def read_depth(source: PathLike | xr.Dataset) -> Depth:
    """Read a bathymetry grid from NetCDF, such as GEBCO's or ETOPO's.

    Values are loaded only where they are needed, so the file must stay in place.

    Parameters
    ----------
    source : str, path or xarray.Dataset
        Heights above sea level (``elevation``, ``z``, ``band1``, ``topo``, ``altitude`` or
        ``height``), or depths (``deptho``, ``depth``, ``bathymetry`` or ``sea_floor_depth``), on
        evenly spaced latitudes and longitudes. The variable's ``units`` may be metres (the
        default), feet or fathoms, and its attribute ``positive`` overrides the sign.

    Returns
    -------
    Depth
        The grid, for the ``depth`` of a ``Scenario`` or a ``Study``.

    Raises
    ------
    InputError
        If the file cannot be read or has no such variable, the grid is irregular, the unit is
        unknown, or the sign would put the sea above sea level.

    Examples
    --------
    >>> import xarray as xr
    >>> heights = (("lat", "lon"), [[-40.0, -55.0], [-60.0, -80.0]])
    >>> read_depth(xr.Dataset({"elevation": heights}, {"lat": [0, 1], "lon": [-30, -29]}))
    Depth('the depth grid')
    """
    from seaweigh.files.netcdf import opened

    if not isinstance(source, str | os.PathLike):
        return _depth_in(source, "the depth grid")
    path = Path(source)
    read_bytes(path, 0)  # for its plain message if the file cannot be opened
    with located(path), opened(path) as dataset:  # xarray opens it again when values are wanted
        depth = _depth_in(dataset, path.name)
    depth.whole_file = path.resolve()
    return depth


def _depth_in(dataset: xr.Dataset, name: str) -> Depth:
    from seaweigh.files.netcdf import axis_of

    by_name = {str(key).lower(): value for key, value in dataset.data_vars.items()}
    key = next((key for key in (*_HEIGHTS, *_DEPTHS) if key in by_name), None)
    if key is None:
        raise InputError(
            f"no depths among {', '.join(by_name) or 'its variables'}; name the variable "
            "'elevation' if it is negative at sea, or 'depth' if it is positive"
        )
    variable = by_name[key].squeeze()
    if {"x", "y"} <= set(variable.dims) & set(variable.coords) and abs(variable["y"]).max() <= 90:
        variable = variable.rename(x="lon", y="lat")
    axes = (axis_of(variable, "latitude"), axis_of(variable, "longitude"))
    if set(axes) != set(variable.dims):
        raise InputError(f"{key} is not on plain latitudes and longitudes; regrid it")
    units = str(variable.attrs.get("units", "m")).lower().removesuffix("s")
    if units not in _METRES:
        raise InputError(f"{key} is in {units!r}; convert it to metres")
    down = str(variable.attrs.get("positive", "down" if key in _DEPTHS else "up")).lower() == "down"
    depth = Depth(variable.transpose(*axes), _METRES[units] * (1 if down else -1), name)
    _check_sign(depth, key)
    return depth


def _check_sign(depth: Depth, key: str) -> None:
    """Under the wrong sign the whole sea would be land, or all land sea."""
    from seaweigh.geo.land import is_land

    picks = [np.unique(np.linspace(0, size - 1, 12).astype(int)) for size in depth._variable.shape]
    lat, lon = np.meshgrid(
        *(a + step * at for a, step, at in zip(depth._first, depth._step, picks, strict=True))
    )
    sea = depth._variable[picks[0], picks[1]].to_numpy().T[~is_land(lat, lon)] * depth._metres_down
    if np.sum(sea < 0) > max(4 * np.sum(sea > 0), 10):
        raise InputError(
            f"{key} puts the sea above sea level; set its attribute 'positive' to "
            f"'{'up' if depth._metres_down > 0 else 'down'}'"
        )


def cell_nmi(grid: Depth, lat: float) -> float:
    """The shorter side of a cell at a latitude."""
    squeeze = max(np.cos(np.radians(lat)), 0.05)
    return float(59 * min(abs(grid._step[0]), abs(grid._step[1]) * squeeze))


def least_on_steps(grid: Depth, lat: Floats, lon: Floats) -> Floats:
    """The least depth from each point to the next, less than a cell away.

    A corner that the step cuts counts too.
    """
    y, x = grid._place(lat, lon)
    row, column = np.floor(y).astype(np.int64), np.floor(x).astype(np.int64)
    depth = grid._cells(row, column)
    least = np.fmin(depth[:-1], depth[1:])
    a = np.flatnonzero((np.abs(np.diff(row)) == 1) & (np.abs(np.diff(column)) == 1))
    b = a + 1
    # On a diagonal step, the grid line that is met first says which corner is cut.
    to_row_edge = (np.maximum(row[a], row[b]) - y[a]) / (y[b] - y[a])
    to_column_edge = (np.maximum(column[a], column[b]) - x[a]) / (x[b] - x[a])
    row_first = to_row_edge < to_column_edge
    corner = grid._cells(row[np.where(row_first, b, a)], column[np.where(row_first, a, b)])
    least[a] = np.fmin(least[a], corner)
    return least
