"""Traffic separation schemes, as rectangles that each have a kind and a direction.

OpenStreetMap gives a lane as its centre line. Its width, the separation zone beside it and the
inshore traffic zone beyond that are found by looking abeam from along that line.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import InputError, located
from seaweigh.files.text import PathLike, read_text
from seaweigh.geo.land import coast_distance_nmi

TABLE = Path(__file__).with_name("data") / "schemes.npz"
# South, north, west and east of the waters whose schemes are built in.
BUILT_IN = ((35.5, 52.2, -11.0, 4.6), (0.9, 3.2, 100.6, 104.7))
# The columns of a rectangle: its middle, the unit vector of its traffic, and half its size in nmi.
LAT, LON, EAST, NORTH, HALF_LENGTH, HALF_WIDTH, KIND = range(7)
LANE, SEPARATION, INSHORE = 1, 2, 3

_LANE, _ZONE = "separation_lane", "separation_zone"
_EDGES = (_ZONE, "separation_line", "separation_boundary")
_PIECE_NMI = 1.5
# An edge that is further from a lane's centre is not its own. A lane with none has the second.
_WIDEST_NMI, _USUAL_NMI = 4.0, 1.0
_WIDEST_ZONE_NMI = 15.0
# Through traffic keeps out of the water between a scheme and a coast that is this near to it.
_INSHORE_NMI = 25.0
_TOUCHING_NMI = 0.15


class Schemes:
    """Traffic separation schemes, from a GeoJSON file or object in OpenStreetMap's tags.

    Parameters
    ----------
    source : str, path or mapping
        Features whose ``seamark:type`` is ``separation_lane``, a line drawn in the direction of
        its traffic. Those of the types ``separation_zone``, ``separation_line`` and
        ``separation_boundary`` give the lanes their widths. A lane with none is 2 nmi wide.

    Attributes
    ----------
    name : str
        The file's name.
    rectangles : ndarray
        The lanes and zones, in pieces of up to 1.5 nmi.

    Raises
    ------
    InputError
        If the file is not GeoJSON, has no lane, or has one that is not a line.

    Examples
    --------
    >>> line = {"type": "LineString", "coordinates": [[-30, 0], [-29, 0]]}
    >>> lane = {"properties": {"seamark:type": "separation_lane"}, "geometry": line}
    >>> Schemes({"type": "FeatureCollection", "features": [lane]})
    Schemes('the schemes')
    """

    def __init__(self, source: PathLike | Mapping[str, Any]) -> None:
        path = None if isinstance(source, Mapping) else Path(source)
        self.name = path.name if path else "the schemes"
        with located(path):
            try:
                shapes = _shapes(json.loads(read_text(path)) if path else source)
            except InputError:
                raise
            except (LookupError, TypeError, AttributeError, ValueError) as error:
                raise InputError(
                    f"this is not a GeoJSON collection of features ({error}); export it again"
                ) from None
            if not shapes[_LANE]:
                raise InputError(
                    f'no feature has the tag "seamark:type" = "{_LANE}"; export the schemes with '
                    "OpenStreetMap's tags"
                )
        self.rectangles = _Surroundings(shapes).rectangles()

    def __repr__(self) -> str:
        return f"Schemes({self.name!r})"


@cache
def built_in() -> Floats:
    """The rectangles of the schemes that ship with seaweigh. ``tables/schemes.py`` makes them."""
    with np.load(TABLE) as stored:
        return np.asarray(stored["rectangles"], dtype=float)


def are_known(lat: Floats, lon: Floats, given: Schemes | None) -> Bools:
    """Whether each point is in waters whose schemes are built in, or within a file's extent."""
    boxes = list(BUILT_IN)
    if given:
        low, high = given.rectangles.min(axis=0) - 0.5, given.rectangles.max(axis=0) + 0.5
        boxes.append((low[LAT], high[LAT], low[LON], high[LON]))
    inside = [(s <= lat) & (lat <= n) & (w <= lon) & (lon <= e) for s, n, w, e in boxes]
    return np.asarray(np.any(inside, axis=0))


def _shapes(collection: Any) -> dict[str, list[Floats]]:
    """By tag, each line's or outline's rows of (longitude, latitude)."""
    found = defaultdict(list)
    for number, feature in enumerate(collection["features"], 1):
        tags = feature.get("properties") or {}
        kind = tags.get("tags", tags).get("seamark:type")
        if kind not in (_LANE, *_EDGES):
            continue
        form, parts = feature["geometry"]["type"], feature["geometry"]["coordinates"]
        if "Point" in form or (kind == _LANE and "Polygon" in form):
            raise InputError(
                f"feature {number} is a {kind} that is drawn as a {form}, and so has no direction; "
                "draw it as a line"
            )
        nested = {"LineString": [parts], "MultiPolygon": [part[0] for part in parts]}
        for part in nested.get(form, parts[:1] if form == "Polygon" else parts):
            points = np.array([[float(each) for each in point[:2]] for point in part])
            if len(points) < 2 or not (np.abs(points) <= (180, 90)).all():
                raise InputError(
                    f"feature {number} is not a line of longitudes and then latitudes in degrees; "
                    "check their order, or export it in WGS84"
                )
            found[kind].append(points)
    return found


class _Surroundings:
    """What lies abeam of some lanes."""

    def __init__(self, shapes: Mapping[str, list[Floats]]) -> None:
        self.lanes, closed = shapes[_LANE], [each for each in shapes[_ZONE] if len(each) > 3]
        self.zones = [each for each in closed if (each[0] == each[-1]).all()]
        self.edges = [line for kind in _EDGES for line in shapes[kind]]

    def rectangles(self) -> Floats:
        """Those of each lane, then of the zones beside them."""
        pieces = np.vstack([row for lane in self.lanes for row in _pieces(lane)])
        port, starboard = (self._abeam(pieces, side) for side in (-1, 1))
        widths = np.array([port[0], starboard[0]])
        widths = np.nan_to_num(np.where(np.isnan(widths), widths[::-1], widths), nan=_USUAL_NMI)
        found = [_beside(pieces, -widths[0], widths[1], LANE)]
        for side, edge, (_, beyond, lane) in zip((-1, 1), widths, (port, starboard), strict=True):
            found.append(_beside(pieces, side * edge, side * beyond, SEPARATION))
            outer = np.fmax(edge, beyond)
            shore = _shore_nmi(pieces, side, outer)
            shore[~(shore < lane)] = np.nan
            found.append(_beside(pieces, side * outer, side * shore, INSHORE))
        return np.vstack(found)

    def _abeam(self, pieces: Floats, side: int) -> tuple[Floats, Floats, Floats]:
        """Miles to the lane's edge, to the far side of a zone there, and to another lane."""
        edge, lane, zone = (
            _crossings(pieces, side, lines) for lines in (self.edges, self.lanes, self.zones)
        )
        own = np.where(edge[:, 0] < lane[:, 0], edge[:, 0], lane[:, 0] / 2)
        own[own > _WIDEST_NMI] = np.nan
        beside = (zone[:, 0] < own + _TOUCHING_NMI) & (zone[:, 1] < own + _WIDEST_ZONE_NMI)
        return own, np.where(beside & (zone[:, 1] < lane[:, 0]), zone[:, 1], np.nan), lane[:, 0]


def _pieces(line: Floats) -> Iterator[Floats]:
    """A centre line, as rectangles of no width."""
    for start, end in pairwise(line):
        step = (end - start + 180) % 360 - 180
        east, north = 60 * step * (np.cos(np.radians(start[1] + step[1] / 2)), 1)
        nmi = np.hypot(east, north)
        count = int(np.ceil(nmi / _PIECE_NMI))
        for lon, lat in start + step * (np.arange(count)[:, None] + 0.5) / max(count, 1):
            yield np.array([lat, lon, east / nmi, north / nmi, nmi / count / 2, 0, LANE])


def _shifted(pieces: Floats, to_starboard_nmi: Floats) -> Floats:
    """Rows of (latitude, longitude), abeam of the middle of each piece."""
    degrees = to_starboard_nmi / 60
    east = degrees * pieces[:, NORTH] / np.cos(np.radians(pieces[:, LAT]))
    return np.column_stack([pieces[:, LAT] - degrees * pieces[:, EAST], pieces[:, LON] + east])


def _crossings(pieces: Floats, side: int, lines: list[Floats]) -> Floats:
    """The miles abeam of each piece to the first two places where some lines lie."""
    import shapely

    found = np.full((len(pieces), 2), np.inf)
    if not lines:
        return found
    near, far = 0.01, _INSHORE_NMI + _WIDEST_ZONE_NMI
    ends = [_shifted(pieces, np.array(side * nmi))[:, ::-1] for nmi in (near, far)]
    rays = shapely.linestrings(np.stack(ends, axis=1))
    shapes = np.array([shapely.LineString(each) for each in lines])
    ray, line = shapely.STRtree(shapes).query(rays, "intersects")
    met, pair = shapely.get_coordinates(
        shapely.intersection(rays[ray], shapes[line]), return_index=True
    )
    ray = ray[pair]
    share = shapely.line_locate_point(rays[ray], shapely.points(met), normalized=True)
    nmi = near + (far - near) * share
    np.minimum.at(found[:, 0], ray, nmi)
    beyond = nmi > found[ray, 0] + near
    np.minimum.at(found[:, 1], ray[beyond], nmi[beyond])
    return found


def _shore_nmi(pieces: Floats, side: int, beyond_nmi: Floats) -> Floats:
    """The miles abeam of each piece to a coast that is near a scheme's edge; else NaN."""
    nmi = beyond_nmi[:, None] + np.arange(1.0, _INSHORE_NMI)
    places = _shifted(np.repeat(pieces, nmi.shape[1], axis=0), side * nmi.ravel())
    # A cape may lie between two lines abeam, or an island beside them all.
    away = coast_distance_nmi(places[:, 0], places[:, 1], _WIDEST_NMI).reshape(nmi.shape)
    shore = np.where(away < _WIDEST_NMI, nmi + away, np.inf).min(axis=1)
    return np.where(shore < np.inf, shore, np.nan)


def _beside(pieces: Floats, first_nmi: Floats, last_nmi: Floats, kind: int) -> Floats:
    """The rectangles between two distances to starboard, where both are known."""
    found = pieces.copy()
    found[:, [LAT, LON]] = _shifted(pieces, (first_nmi + last_nmi) / 2)
    found[:, HALF_WIDTH], found[:, KIND] = np.abs(last_nmi - first_nmi) / 2, kind
    return found[found[:, HALF_WIDTH] > 0]
