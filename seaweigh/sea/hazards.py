"""Risks that lie round points: past incidents, and mines or other hazards that are there now."""

from __future__ import annotations

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from seaweigh.arrays import Bools, Floats, distinct, expand
from seaweigh.errors import InputError, NoRouteError, checked_number
from seaweigh.files.text import PathLike
from seaweigh.geo import nearness_kernels
from seaweigh.geo.geodesy import EARTH_NMI, between, distance_nmi, unit_vectors
from seaweigh.geo.land_mask import land_mask
from seaweigh.geo.positions import Position
from seaweigh.geo.times import parse_time, to_seconds
from seaweigh.geo.zones import end_of
from seaweigh.tracks.places import Places

# From a cell's centre to its corner, on the land mask.
_HALF_CELL_NMI = 0.36
_TRAFFIC = ("traffic", "miles", "nmi")
# Traffic is pooled in cells of this share of the bandwidth, which widens it by under 0.3%.
_POOLED = 0.25
_NARROWEST_NMI, _WIDEST_NMI = 0.001, 500.0
# The rate is interpolated between nodes this share of the bandwidth apart, which errs by under 0.4%
# of an incident's peak. A node's key is its row times _KEY, plus its column.
_GRID, _KEY = 0.125, 2**31
# A sunflower spiral of 256 points that stand for a standard normal distribution on the plane.
_TURNS = np.arange(256) + 0.5
_SPIRAL = np.sqrt(-2 * np.log(_TURNS / len(_TURNS))) * np.exp(1j * np.pi * (3 - 5**0.5) * _TURNS)
# In a river or a harbour, the water under the Gaussian counts as at least this share of it.
_LEAST_WATER = 0.1


class PointRisk(ABC):
    """A criterion under its own ``name``, to which each mile near ``points`` adds."""

    name: str
    unit: str
    points: Floats
    severities: Floats
    warnings: list[str]

    @abstractmethod
    def _along(self, start: Floats, end: Floats) -> Floats:
        """The risk of each great circle."""


class Incidents(PointRisk):
    """Past incidents, smoothed into a risk per mile that is a criterion under their name.

    Each incident is spread as a Gaussian over the water. Without ``traffic``, a route's total is
    the smoothed number of past incidents in a strip one mile wide along it. With it, the total is
    the number that one voyage should expect. Either is weighted by severity.

    Parameters
    ----------
    source : str, path or array-like
        A CSV or xlsx table with a latitude and a longitude in each row; or rows of (latitude,
        longitude) or (latitude, longitude, severity).
    name : str, optional
        The criterion's name; by default the file's stem, or ``"incidents"``.
    bandwidth_nmi : float, default 50
        The Gaussian's standard deviation, in nautical miles: how far from a past incident the
        next might be. It is at most 500.
    severity : str, optional
        The heading of a column of weights. By default "severity", or else all count 1.
    start, end : datetime, date or str, optional
        Only the table's incidents in this span count. An ``end`` without a time takes in that day.
    day_first : bool, optional
        Whether the table's 03/04/2009 is in April, where its dates do not show it.
    traffic : str, path or array-like, optional
        A table of positions with a column "traffic", or rows of (latitude, longitude, traffic):
        the miles that all ships sailed near each position, over the same span as the incidents.

    Attributes
    ----------
    name, bandwidth_nmi
        As above.
    points : ndarray of shape (n, 2)
        The latitude and longitude of each incident that counts.
    severities : ndarray of shape (n,)
        Their weights.
    unit : str
        That of the criterion.
    warnings : list of str
        What the risk can and cannot tell.

    Raises
    ------
    InputError
        If a table cannot be read, a number is out of range, or no incident lies in the span.

    References
    ----------
    Veneti, Makrygiorgos, Konstantopoulos, Pantziou and Vetsikas (2017) take risk as the
    probability of an accident times its severity. The smoothing is seaweigh's own, with the edge
    correction of Diggle (1985).

    Examples
    --------
    >>> Incidents([(2.0, 48.0), (2.5, 49.0)], name="piracy")
    Incidents('piracy', 2 points)
    """

    def __init__(
        self,
        source: PathLike | ArrayLike,
        *,
        name: str | None = None,
        bandwidth_nmi: float = 50.0,
        severity: str | None = None,
        start: datetime | date | str | None = None,
        end: datetime | date | str | None = None,
        day_first: bool | None = None,
        traffic: PathLike | ArrayLike | None = None,
    ) -> None:
        self.name = str(name or _stem(source) or "incidents")
        self.bandwidth_nmi = _checked_spread("bandwidth_nmi", bandwidth_nmi)
        self.points, self.severities, table = _read(
            source, [severity or "severity"], bool(severity)
        )
        if start is not None or end is not None:
            if table is None:
                raise InputError("start and end need a table with dates; give a file")
            opens = -math.inf if start is None else to_seconds(parse_time(start))
            closes = math.inf if end is None else to_seconds(end_of(end))
            seconds = table.seconds(day_first)
            within = (opens <= seconds) & (seconds < closes)
            if not within.any():
                raise InputError(f"no row of {source!s} lies between start and end; widen them")
            self.points, self.severities = self.points[within], self.severities[within]
        smoothed = f"{len(self.points):,} past incidents, smoothed over {self.bandwidth_nmi:g} nmi"
        self._traffic: tuple[Floats, Floats] | None = None
        self.unit, notes = "past incidents", list(table.warnings if table else ())
        words = (
            f"The risk {self.name} is {smoothed}. It is not divided by traffic, so busy water "
            "looks dangerous and empty water safe; give traffic to correct that."
        )
        if traffic is not None:
            self._traffic, self.unit = self._pooled(traffic, notes), "incidents"
            words = (
                f"The risk {self.name} is {smoothed} and divided by traffic. Where there was "
                "little traffic, it leans to the mean rate."
            )
        self.warnings = [words, *notes]

    def __repr__(self) -> str:
        return f"Incidents({self.name!r}, {len(self.points):,} points)"

    def _along(self, start: Floats, end: Floats) -> Floats:
        """The risk of each great circle."""
        # Three Gauss–Legendre points for each bandwidth of a line.
        nmi = distance_nmi(start, end)
        counts = (nmi // self.bandwidth_nmi).astype(np.int64) + 1
        line, piece = expand(counts)
        totals = np.zeros(len(nmi))
        for node, weight in zip(*np.polynomial.legendre.leggauss(3), strict=True):
            places = between(start[line], end[line], (piece + (node + 1) / 2) / counts[line])
            totals += weight / 2 * np.bincount(line, self._interpolated(places), len(nmi))
        return np.asarray(totals * nmi / counts)

    def _interpolated(self, places: Floats) -> Floats:
        """The rate, from the nodes of a grid round the places. A lattice's legs share most."""
        step = _GRID * self.bandwidth_nmi / 60
        cell, part = np.divmod(places / step, 1)
        corners = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])
        keys = (cell.astype(np.int64) + corners[:, None] + _KEY // 2) @ np.array([_KEY, 1])
        nodes = distinct(keys.ravel())
        rates = self._rate((np.column_stack(np.divmod(nodes, _KEY)) - _KEY // 2) * step)
        weights = np.where(corners[:, None], part, 1 - part).prod(axis=2)
        return np.asarray((weights * rates[np.searchsorted(nodes, keys)]).sum(axis=0))

    def _rate(self, places: Floats) -> Floats:
        """The risk per mile at some places."""
        order, at = np.argsort(self.points[:, 0]), unit_vectors(places)
        incidents, spread = unit_vectors(self.points[order]), self.bandwidth_nmi / EARTH_NMI
        harm = nearness_kernels.densities(at, incidents, self.severities[order], spread)
        if self._traffic is None:
            # No incident happens on land, so without this a coast would look twice as safe.
            offsets = np.column_stack([_SPIRAL.real, _SPIRAL.imag]) * self.bandwidth_nmi / 60
            water = nearness_kernels.water_shares(*land_mask(), places, offsets).clip(_LEAST_WATER)
            return np.asarray(harm / (2 * np.pi * self.bandwidth_nmi**2 * water))
        # One incident at the mean rate is added, as a gamma prior, for water that few ships sail.
        (lanes, miles), count = self._traffic, len(self.points)
        sailed = nearness_kernels.densities(at, lanes, miles, spread)
        return np.asarray((harm + self.severities.sum() / count) / (sailed + miles.sum() / count))

    def _pooled(self, traffic: PathLike | ArrayLike, notes: list[str]) -> tuple[Floats, Floats]:
        """Unit vectors from south to north, and the miles sailed at each."""
        points, miles, table = _read(traffic, _TRAFFIC, required=True)
        notes += table.warnings if table else []
        if not miles.any():
            raise InputError(f"the traffic{f' in {traffic!s}' if table else ''} is all 0; check it")
        vectors, miles = unit_vectors(points[miles > 0]), miles[miles > 0]
        cells = np.floor(vectors * EARTH_NMI / (_POOLED * self.bandwidth_nmi))
        cell = np.unique(cells, axis=0, return_inverse=True)[1].ravel()
        centres = np.column_stack([np.bincount(cell, miles * axis) for axis in vectors.T])
        centres = centres / np.linalg.norm(centres, axis=1, keepdims=True)
        order = np.argsort(centres[:, 2])
        return centres[order], np.bincount(cell, miles).astype(float)[order]


class Hazards(PointRisk):
    """Mines, wrecks or other point hazards: a distance to keep, and a risk that falls beyond it.

    The risk is a criterion under their name. A whole pass at a distance *d* from a hazard adds its
    severity times exp(−*d*² / 2 ``range_nmi``²), so one straight over it counts 1.

    Parameters
    ----------
    source : str, path or array-like
        A CSV or xlsx table with a latitude and a longitude in each row, and perhaps a "name" and a
        "severity"; or rows of (latitude, longitude) or (latitude, longitude, severity).
    name : str, optional
        Their name as a criterion and in breaches; by default the file's stem, or ``"hazards"``.
    stand_off_nmi : float, default 0
        No leg may come nearer than this to any of them. At 0 there is only the risk.
    range_nmi : float, optional
        The distance at which the risk has fallen to 61%, at most 500. By default twice the
        stand-off.

    Attributes
    ----------
    name, stand_off_nmi, range_nmi
        As above.
    points : ndarray of shape (n, 2)
        The latitude and longitude of each.
    severities : ndarray of shape (n,)
        Their weights in the risk.
    labels : list of str
        Each one's name, or else its line in the file or its number from 1.
    unit : str
        That of the criterion.
    warnings : list of str
        What was passed over in the table.

    Raises
    ------
    InputError
        If the table cannot be read, a distance is out of range, or neither distance is given.

    See Also
    --------
    clearance_front : Route length against the number of hazards that must be cleared.

    Examples
    --------
    >>> Hazards([(0.0, -25.0), (0.1, -25.0)], name="mines", stand_off_nmi=0.5)
    Hazards('mines', 2 points)
    """

    def __init__(
        self,
        source: PathLike | ArrayLike,
        *,
        name: str | None = None,
        stand_off_nmi: float = 0.0,
        range_nmi: float | None = None,
    ) -> None:
        self.name, self.unit = str(name or _stem(source) or "hazards"), "passes"
        self.stand_off_nmi = checked_number("stand_off_nmi", stand_off_nmi, above=False)
        if range_nmi is None and not stand_off_nmi:
            raise InputError("hazards need a stand_off_nmi, a range_nmi or both; give one")
        usual = min(2 * self.stand_off_nmi, _WIDEST_NMI)
        self.range_nmi = _checked_spread("range_nmi", usual if range_nmi is None else range_nmi)
        self.points, self.severities, table = _read(source, ["severity"], required=False)
        numbers = [str(number) for number in range(1, len(self.points) + 1)]
        self.labels = table.labels() if table else numbers
        self.warnings = table.warnings if table else []

    def __repr__(self) -> str:
        return f"Hazards({self.name!r}, {len(self.points):,} points)"

    def _along(self, start: Floats, end: Floats) -> Floats:
        """The risk of each great circle."""
        vectors = unit_vectors(start), unit_vectors(end), unit_vectors(self.points)
        return nearness_kernels.passes(*vectors, self.severities, self.range_nmi / EARTH_NMI)


@dataclass(frozen=True, eq=False)
class StandOff:
    """The water within ``least`` miles of some points, as an obstacle."""

    points: Floats
    least: float
    key: str
    unit: str = "nmi"

    def worst(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The least distance on each great circle, and at what fraction."""
        vectors = unit_vectors(start), unit_vectors(end), unit_vectors(self.points)
        angle, fraction = nearness_kernels.nearest(*vectors)
        return angle * EARTH_NMI, fraction

    def require_clear(self, points: Mapping[str, Position]) -> None:
        """Refuse a voyage with an end or a via point within it."""
        places = np.array(list(points.values()))
        for (name, point), away in zip(points.items(), self.worst(places, places)[0], strict=True):
            if away < self.least:
                raise NoRouteError(
                    f"no route: the point '{name}' ({point}) is {away:.2f} nmi from one of "
                    f"{self.key}, within their stand-off of {self.least:g}. Move it, or lower that"
                )

    def blocks(self, lat: Floats, lon: Floats) -> Bools:
        """See ``Obstacle``."""
        from scipy.spatial import KDTree

        reach = (self.least + _HALF_CELL_NMI) / EARTH_NMI
        places = unit_vectors(np.column_stack([lat, lon]))
        away = KDTree(unit_vectors(self.points)).query(places, distance_upper_bound=reach)[0]
        return np.asarray(np.isfinite(away))


def _stem(source: object) -> str:
    return Path(source).stem if isinstance(source, str | os.PathLike) else ""


def _checked_spread(key: str, nmi: object) -> float:
    if not _NARROWEST_NMI <= (checked := checked_number(key, nmi)) <= _WIDEST_NMI:
        raise InputError(
            f"{key} is {nmi!r}; give nautical miles, from {_NARROWEST_NMI:g} to {_WIDEST_NMI:g}"
        )
    return checked


def _read(
    source: PathLike | ArrayLike, amounts: Sequence[str], required: bool
) -> tuple[Floats, Floats, Places | None]:
    """The points, each one's amount, and the table if they came from one."""
    if isinstance(source, str | os.PathLike):
        table = Places.read(Path(source), amounts, required)
        return table.points, table.amounts(), table
    remedy = f"give a file, or rows of (latitude, longitude, {amounts[0]})"
    if hasattr(source, "columns"):
        raise InputError(f"a data frame's columns could be in any order; {remedy}")
    try:
        rows = np.array(source, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"the points are not rows of numbers; {remedy}") from None
    if rows.ndim != 2 or not len(rows) or rows.shape[1] not in ((3,) if required else (2, 3)):
        raise InputError(f"the points have the shape {rows.shape}; {remedy}")
    values = rows[:, 2].copy() if rows.shape[1] == 3 else np.ones(len(rows))
    sound = (np.abs(rows[:, :2]) <= (90, 360)).all(axis=1) & (values >= 0) & np.isfinite(values)
    if not sound.all():
        raise InputError(
            f"row {np.argmin(sound) + 1} is {rows[np.argmin(sound)].tolist()}; {remedy}"
        )
    return rows[:, :2].copy(), values, None
