"""``Track``, which holds where a ship was and when, and ``read_track``, which reads one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, checked_number, located, unknown_name
from seaweigh.files.output import write_csv
from seaweigh.files.text import PathLike
from seaweigh.geo.geodesy import corners_of
from seaweigh.geo.positions import parse_latitude, parse_longitude
from seaweigh.geo.times import iso_time, parse_time, to_datetime, to_seconds

if TYPE_CHECKING:
    import pandas as pd

# A point that is nearer than this to the line between its neighbours is no change of course.
WAYPOINT_NMI = 0.005
FORMATS = (".csv", ".geojson", ".gpx", ".rtz")


class Track:
    """Timed positions, joined by great circles that are sailed at a steady speed.

    Parameters
    ----------
    time : iterable of datetime or str
        The time of each point, each later than the last. Times without a zone are UTC.
    lat, lon : iterable of float or str
        Degrees north and east, or text such as "47°30'N". Longitudes may run from 0 to 360.
    name : str, default ""
        Names the track in reports, and prefixes error messages.

    Attributes
    ----------
    points : ndarray of shape (n, 2)
        Rows of (latitude, longitude) in degrees, with longitudes in ±180.
    seconds : ndarray of shape (n,)
        Their times, in seconds since 1970, UTC.
    times : list of datetime
        The same times, in UTC.
    name : str
        As given.
    ship : dict
        What the file tells of the ship, where it does: ``mmsi``, ``length_m`` overall,
        ``breadth_m``, ``draught_m`` and AIS's ``ship_type``. A ``Study`` uses these.
    warnings : list of str
        What was assumed in reading or tidying the track.
    turning_radius_nmi : float or None
        The radius that a planned route's turns allow for, which an RTZ file carries.

    Raises
    ------
    InputError
        If there are fewer than two points, the three lengths differ, a time or a position is
        unreadable, or the times do not increase.

    Examples
    --------
    >>> track = Track(["2023-03-12T06:00Z", "2023-03-12T18:00Z"], [47, 47.2], [-52, -48])
    >>> track
    Track(2 points, 2023-03-12T06:00:00Z to 2023-03-12T18:00:00Z)
    """

    turning_radius_nmi: float | None = None

    def __init__(
        self,
        time: Iterable[object],
        lat: Iterable[object],
        lon: Iterable[object],
        *,
        name: str = "",
    ) -> None:
        times, lats, lons = list(time), list(lat), list(lon)
        self.name = name
        self.ship: dict[str, Any] = {}
        self.warnings: list[str] = []
        with located(name):
            if not len(times) == len(lats) == len(lons) or len(times) < 2:
                raise InputError("a track needs two points or more, each with time, lat and lon")
            self.seconds: Floats = np.array([to_seconds(parse_time(each)) for each in times])
            self.points: Floats = np.column_stack(
                [[parse_latitude(each) for each in lats], [parse_longitude(each) for each in lons]]
            )
            back = np.flatnonzero(np.diff(self.seconds) <= 0)
            if len(back):
                raise InputError(f"point {back[0] + 2} is no later than the last; sort by time")

    def part(self, kept: Sequence[int]) -> Track:
        """Keep some of the points.

        Parameters
        ----------
        kept : sequence of int
            Their indices, in rising order.

        Returns
        -------
        Track
            Those points, under the same name and warnings.
        """
        part = unchecked_track(self.seconds[list(kept)], self.points[list(kept)], self.name)
        part.warnings += self.warnings
        part.ship, part.turning_radius_nmi = dict(self.ship), self.turning_radius_nmi
        return part

    def waypoints(self) -> list[int]:
        """Find the points at which she begins, ends, waits or alters course.

        Returns
        -------
        list of int
            Their numbers, for ``part``. At the others she only changes speed.

        Examples
        --------
        >>> times = ["2025-01-06T00:00Z", "2025-01-06T05:00Z", "2025-01-06T08:00Z"]
        >>> Track(times, [0, 0, 0], [-30, -29, -28]).waypoints()
        [0, 2]
        """
        return [int(each) for each in corners_of(self.points, WAYPOINT_NMI)]

    @property
    def times(self) -> list[datetime]:
        """The time of each point, in UTC."""
        return [to_datetime(seconds) for seconds in self.seconds]

    def to_frame(self) -> pd.DataFrame:
        """The track as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each point, with the columns ``time`` (UTC), ``lat`` and ``lon`` (degrees).
        """
        import pandas as pd

        return pd.DataFrame(
            {"time": self.times, "lat": self.points[:, 0], "lon": self.points[:, 1]}
        )

    def to_csv(self, path: PathLike) -> None:
        """Write a CSV file of time, lat and lon, which ``read_track`` reads with no digit lost.

        Whatever ``ship`` holds follows in further columns.

        Parameters
        ----------
        path : str or path-like
            The file, which is written whole or not at all.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        rows = [
            [iso_time(seconds), *point, *self.ship.values()]
            for seconds, point in zip(self.seconds.tolist(), self.points.tolist(), strict=True)
        ]
        write_csv(Path(path), ["time", "lat", "lon", *self.ship], rows)

    def save(
        self,
        path: PathLike,
        *,
        name: str | None = None,
        rtz_version: str = "1.1",
        properties: Mapping[str, object] | None = None,
    ) -> None:
        """Write the track as CSV, GeoJSON, GPX or RTZ, by the file's suffix.

        Parameters
        ----------
        path : str or path-like
            The file, ending in ``.csv``, ``.geojson``, ``.gpx`` or ``.rtz``.
        name : str, optional
            The route's name in the file; by default the file's stem, which is the only name that
            checkers of RTZ accept. CSV holds none.
        rtz_version : {"1.0", "1.1", "1.2"}, default "1.1"
            The version of an RTZ file.
        properties : mapping, optional
            Further properties of GeoJSON's line. The other formats ignore them.

        Raises
        ------
        InputError
            If the suffix or the RTZ version is unknown, or the file cannot be written.
        """
        from seaweigh.tracks import writers

        path = Path(path)
        route = (path, self.seconds, self.points, name or path.stem)
        match path.suffix.lower():
            case ".csv":
                self.to_csv(path)
            case ".geojson":
                writers.write_geojson(*route, properties or {})
            case ".gpx":
                writers.write_gpx(*route)
            case ".rtz":
                writers.write_rtz(*route, rtz_version, self.turning_radius_nmi)
            case suffix:
                raise InputError(f"{path}: {unknown_name('format', suffix, FORMATS)}")

    def __len__(self) -> int:
        return len(self.seconds)

    def __repr__(self) -> str:
        span = f"{iso_time(self.seconds[0])} to {iso_time(self.seconds[-1])}"
        return f"Track({len(self)} points, {span})"


def read_track(
    path: PathLike,
    *,
    day_first: bool | None = None,
    depart: datetime | str | None = None,
    speed_kn: float | None = None,
    name: str | int | None = None,
    columns: Mapping[str, str] | None = None,
) -> Track:
    """Read one voyage from a table, GPX, RTZ, KML, GeoJSON or NMEA.

    The format is known by the content. A log is sorted by time, and loses any few bad fixes.
    In a planned route, a missing time
    between two known ones is interpolated by distance. docs/tracks.md lists what each format gives.

    Parameters
    ----------
    path : str or path-like
        The file, which may be packed.
    day_first : bool, optional
        Whether 03/04/2023 is the 3rd of April. By default the file's other dates, or its format,
        must settle it.
    depart : datetime or str, optional
        The departure of a route whose first point has no time. UTC if it has no zone.
    speed_kn : float, optional
        The speed over the ground, in knots, that times a route past its last known time. By
        default the file's planned speeds do, or else the speed of the leg before. It also times a
        track whose own times no vessel could keep.
    name : str or int, optional
        Picks one track of a file that holds several, by its name or its number from 1.
    columns : mapping of str to str, optional
        The headings of a table's ``time``, ``date``, ``lat``, ``lon``, ``position``, ``offset``
        from UTC or ``ship``, as in ``{"time": "Received"}``. By default they are recognised.

    Returns
    -------
    Track
        Named by the path. Its ``warnings`` say what was assumed.

    Raises
    ------
    InputError
        If the file cannot be read, holds fewer than two points, or several voyages of which
        ``name`` picks none, has a time or a position that is unreadable or ambiguous, or has no
        possible times and nothing to time it by.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = Path(folder, "plan.csv")
    ...     _ = file.write_text("lat,lon\\n47,-52\\n47.2,-48\\n")
    ...     track = read_track(file, depart="2023-03-12T06:00Z", speed_kn=15)
    >>> [f"{time:%H:%M}" for time in track.times]
    ['06:00', '16:57']
    """
    from seaweigh.tracks.readers import read_points
    from seaweigh.tracks.timing import time_track

    path = Path(path)
    if speed_kn is not None:
        checked_number("speed_kn", speed_kn)
    raw = read_points(path, speed_kn is not None, name, columns)
    too_few = InputError(f"{path}: a track needs two points or more, each with time, lat and lon")
    if len(raw) < 2:
        raise too_few
    track = unchecked_track(*time_track(str(path), raw, day_first, depart, speed_kn), str(path))
    if len(track) < 2:
        raise too_few
    track = _with_changes(track, raw.changes) if raw.changes else track
    track.warnings += raw.notes
    track.ship = raw.ship
    return track


def _with_changes(route: Track, changes: list[list[str]]) -> Track:
    """A route, with the changes of speed that its file has between waypoints, if they still fit."""
    with suppress(InputError, ValueError):
        rows = [
            (to_seconds(parse_time(time)), float(lat), float(lon)) for time, lat, lon in changes
        ]
        table = np.vstack([np.column_stack([route.seconds, route.points]), rows])
        order = np.argsort(table[:, 0])
        whole = unchecked_track(table[order, 0], table[order, 1:], route.name)
        if np.diff(whole.seconds).all() and order[whole.waypoints()].max() < len(route):
            return whole
    route.warnings.append(
        "The route has been edited since its changes of speed were planned, so they are not used."
    )
    return route


def unchecked_track(seconds: Floats, points: Floats, name: str) -> Track:
    """A track from arrays that are known to be sound."""
    track = Track.__new__(Track)
    track.seconds, track.points, track.name, track.warnings = seconds, points, name, []
    track.ship = {}
    return track
