"""Areas that are forbidden or charged for, from GeoJSON."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any, Literal

import numpy as np

from seaweigh.arrays import Bools, Floats, expand, group_starts
from seaweigh.errors import InputError, checked_choice, checked_number, located
from seaweigh.files.text import PathLike, read_text
from seaweigh.geo.geodesy import travel, walk
from seaweigh.geo.times import parse_time, to_seconds

_SIDES = 48
_STEP_NMI = 3.0
# An edge whose ends lie this close across the antimeridian was hardly meant to circle the globe.
_ACROSS_DEG = 90.0
_SLIVER_DEG = 1.0
_EITHER_WAY = (
    "an edge from {:g}° to {:g}° of longitude could run either way round the globe. For the long "
    "way, as RFC 7946 has it, add a point midway; for the short way, cut the shape at 180°, or "
    "count longitudes on to 360"
)
_AS_WRITTEN = (
    "an edge from {:g}° to {:g}° of longitude is taken the long way, as RFC 7946 has it. If it "
    "crosses 180°, cut the shape there; if not, add a point midway."
)
_ACROSS = (
    "an edge from {:g}° to {:g}° of longitude is taken the short way round the globe, though RFC "
    "7946 would take it the long way. If that was meant, add a point midway; if not, cut the shape."
)


class Zone:
    """An area that is forbidden or charged for, from a GeoJSON file or object.

    Parameters
    ----------
    source : str, path or mapping
        GeoJSON in WGS84: a geometry, a feature or a collection of either.
    name : str, optional
        Its name in messages and, if it is charged for, as a criterion. By default the file's stem,
        or ``"zone"``.
    buffer_nmi : float, default 0.0
        How far it is widened, in nautical miles. A point or a line needs this.
    start, end : datetime, date or str, optional
        When it is in force; by default always. Times without a zone are UTC, and an ``end``
        without a time takes in that whole day.
    charge : {"time", "distance", "fuel"}, optional
        With this, the hours, miles or tonnes spent in it are a criterion under its name. By
        default it is forbidden.
    usd : float, default 0.0
        US dollars added to ``money`` for each of those hours, miles or tonnes.

    Attributes
    ----------
    name, buffer_nmi, charge, usd
        As above.
    warnings : list of str
        How an edge of over 180° of longitude was read, since it could run either way round.
    opens, closes : float
        When it is in force, in seconds since 1970; infinite if unbounded.
    area : shapely.Geometry
        Its shape with the buffer, repeated 360° to the east and west.

    Raises
    ------
    InputError
        If the GeoJSON cannot be read or has no area, a number, time or charge is not valid,
        ``end`` is not after ``start``, or ``usd`` is given without ``charge``.

    Examples
    --------
    >>> Zone({"type": "Point", "coordinates": [-25, 0]}, name="wreck", buffer_nmi=5)
    Zone('wreck', forbidden)
    """

    def __init__(
        self,
        source: PathLike | Mapping[str, Any],
        *,
        name: str | None = None,
        buffer_nmi: float = 0.0,
        start: datetime | date | str | None = None,
        end: datetime | date | str | None = None,
        charge: Literal["time", "distance", "fuel"] | None = None,
        usd: float = 0.0,
    ) -> None:
        path = None if isinstance(source, Mapping) else Path(source)
        self.name = str(name or (path.stem if path else "zone"))
        self.buffer_nmi = checked_number("buffer_nmi", buffer_nmi, above=False)
        self.charge = charge and checked_choice("charge", charge, ("time", "distance", "fuel"))
        self.usd = checked_number("usd", usd, above=False)
        if usd and not charge:
            raise InputError('usd needs a charge to apply to, such as charge = "fuel"')
        self.opens = -math.inf if start is None else to_seconds(parse_time(start))
        self.closes = math.inf if end is None else to_seconds(end_of(end))
        if self.closes <= self.opens:
            raise InputError(f"end is {end}, before the zone's start; swap them")
        doubts: list[str] = []
        with located(path):
            self.area = _area(_parse(path) if path else source, self.buffer_nmi, doubts)
        self.warnings = [f"In the zone {self.name}, {each}" for each in dict.fromkeys(doubts)][:3]

    def __repr__(self) -> str:
        kind = f"charged by {self.charge}" if self.charge else "forbidden"
        return f"Zone({self.name!r}, {kind})"

    def contains(self, lat: Floats, lon: Floats) -> Bools:
        """Tell which points are in the area or on its edge, whatever the time.

        Parameters
        ----------
        lat, lon : ndarray
            Degrees north and east.

        Returns
        -------
        ndarray of bool
            One for each point.
        """
        import shapely

        shapely.prepare(self.area)
        inside: Bools = shapely.intersects_xy(self.area, lon, lat)
        return inside


def end_of(end: datetime | date | str) -> datetime:
    """The end of a span. A day without a time is taken in whole."""
    whole_day = not isinstance(end, datetime | np.datetime64) and ":" not in str(end)
    time = parse_time(end)
    return time + timedelta(days=1) if whole_day else time


def _parse(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"this is not GeoJSON ({error}); export the zone again") from None


def _area(geojson: Any, buffer_nmi: float, doubts: list[str]) -> Any:
    """In longitude and latitude, repeated a turn to the east and west for the antimeridian."""
    import shapely
    from shapely.affinity import translate

    try:
        shapes = list(_shapes(geojson, doubts))
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, shapely.errors.ShapelyError):
        raise InputError("a geometry is incomplete; export the zone again as GeoJSON") from None
    if not shapes:
        raise InputError("it holds no geometry; export the zone again as GeoJSON")
    if not buffer_nmi and any(shape.area == 0 for shape in shapes):
        raise InputError("a point or a line has no area; give the zone a buffer_nmi")
    parts = [shape for shape in shapes if shape.area]
    if buffer_nmi:
        parts += [hull for shape in shapes for hull in _margin(shape, buffer_nmi)]
    area = shapely.union_all(parts)
    return shapely.union_all([translate(area, turn) for turn in (-360, 0, 360)])


def _shapes(geojson: Any, doubts: list[str]) -> Iterator[Any]:
    import shapely

    kind = geojson["type"]
    if kind in ("FeatureCollection", "GeometryCollection"):
        for member in geojson["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _shapes(member, doubts)
    elif kind == "Feature":
        if geojson["geometry"]:
            yield from _shapes(geojson["geometry"], doubts)
        else:
            doubts.append("some feature has no geometry, and is passed over.")
    elif kind.startswith("Multi"):
        for part in geojson["coordinates"]:
            yield from _shapes({"type": kind.removeprefix("Multi"), "coordinates": part}, doubts)
    elif kind == "Polygon":
        shell, *holes = (_ring(each, doubts, closed=True) for each in geojson["coordinates"])
        middle = (shell.min(axis=0) + shell.max(axis=0)) / 2
        holes = [hole + np.round((middle - hole[0]) / 360) * 360 for hole in holes]
        mended = shapely.make_valid(shapely.Polygon(shell, holes))
        yield from (part for part in shapely.get_parts(shapely.get_parts(mended)) if part.area)
    else:
        yield getattr(shapely, kind)(
            _ring(np.atleast_2d(geojson["coordinates"]), doubts, closed=False)
        )


def _ring(coordinates: Any, doubts: list[str], closed: bool) -> Floats:
    """Edges are straight in longitude and latitude, unless they plainly cross the antimeridian."""
    import shapely

    points = np.array([point[:2] for point in coordinates], dtype=float)
    if not (np.abs(points) <= (360, 90)).all():
        raise InputError(
            "a position is not a longitude and then a latitude in degrees; check their order, "
            "or export the zone in WGS84"
        )
    if closed and (points[0] != points[-1]).any():
        points = np.vstack([points, points[0]])
    steps, on_seam = np.diff(points[:, 0]), np.abs(points[:, 0]) == 180
    long = (np.abs(steps) > 180) & (np.abs(steps) != 360)
    near = np.abs(steps) >= 360 - _ACROSS_DEG
    # The edges of a shape that is cut at the antimeridian end on it.
    jumps = np.where(long & ~on_seam[1:] & ~on_seam[:-1], np.round(steps / 360), 0.0)
    across = bool(jumps.any() and near[jumps != 0].all())
    if closed and jumps.any():
        across = not jumps.sum() and (across or not shapely.linearrings(points).is_simple)
    # A shape that is also a sound band round the globe is taken the short way only by its winding.
    if closed and across and (ring := shapely.linearrings(points)).is_simple:
        sliver = (np.abs(points[:, 0]) >= 180 - _SLIVER_DEG).all()
        if ring.is_ccw or sliver:
            raise InputError(_EITHER_WAY.format(*points[np.flatnonzero(jumps)[0] :][:2, 0]))
    for at in np.flatnonzero((jumps != 0) | (long & near))[:1]:
        doubts.append((_ACROSS if across else _AS_WRITTEN).format(*points[at : at + 2, 0]))
    if across:
        points[1:, 0] -= 360 * np.cumsum(jumps)
    return points


def _margin(shape: Any, nmi: float) -> Iterator[Any]:
    """Hulls round the circles at each two neighbouring points of an outline."""
    import shapely

    courses = np.arange(_SIDES) * 360 / _SIDES
    radius = np.array(nmi / math.cos(math.pi / _SIDES))  # the polygon holds the whole circle
    for outline in shapely.get_rings(shape) if shape.area else [shape]:
        points = shapely.get_coordinates(shapely.segmentize(outline, 0.5))
        centres = np.repeat(points, _SIDES, axis=0)
        lat, lon = travel(centres[:, ::-1], np.tile(courses, len(points)), radius).T
        lon = centres[:, 0] + (lon - centres[:, 0] + 180) % 360 - 180
        circles = np.column_stack([lon, lat]).reshape(-1, _SIDES, 2)
        pairs = np.hstack([circles, np.vstack([circles[1:], circles[-1:]])])
        yield from shapely.convex_hull(shapely.linestrings(pairs))


def spans_in(zone: Zone, start: Floats, end: Floats) -> Floats:
    """The fractions of each great circle at which it enters and leaves the area.

    The shape is (lines, most crossings of any line, 2), padded with zeros.
    """
    import shapely

    lat, lon, counts = walk(start, end, _STEP_NMI)
    lon = np.unwrap(lon, period=360)
    lon -= np.repeat(np.round(lon[group_starts(counts)] / 360) * 360, counts)
    owner = np.repeat(np.arange(len(counts)), counts)
    lines = shapely.linestrings(lon, lat, indices=owner)
    shapely.prepare(zone.area)
    still = shapely.length(lines) < 1e-9
    whole = np.where(still, zone.contains(*start.T), shapely.covers(zone.area, lines))
    cut = np.flatnonzero(~still & ~whole & shapely.intersects(zone.area, lines))
    parts, line = shapely.get_parts(shapely.intersection(lines[cut], zone.area), return_index=True)
    long = shapely.length(parts) > 0
    cut, line = np.unique(cut[line[long]], return_inverse=True)
    joined = shapely.multilinestrings(parts[long], indices=line) if len(cut) else parts[long]
    parts, line = shapely.get_parts(shapely.line_merge(joined), return_index=True)
    line = cut[line]

    # A line's points are evenly spaced on the globe, though not in degrees.
    steps = np.where(np.diff(owner), 1e-9, np.hypot(np.diff(lon), np.diff(lat)))
    along = np.append(0, np.cumsum(steps))
    first = group_starts(counts)[line]
    ends = [shapely.line_locate_point(lines[line], shapely.get_point(parts, i)) for i in (0, -1)]
    points = np.interp(along[first] + np.sort(ends, axis=0), along, np.arange(len(along)))
    fractions = ((points - first) / (counts[line] - 1)).clip(0, 1).T
    order = np.lexsort((fractions[:, 0], line))
    crossings = np.bincount(line, minlength=len(counts))
    spans = np.zeros((len(counts), crossings.max(initial=1), 2))
    spans[whole, 0, 1] = 1
    spans[expand(crossings)] = fractions[order]
    return spans
