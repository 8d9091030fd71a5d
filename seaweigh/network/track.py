"""A track: where a ship was, and when."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, located
from seaweigh.files.output import write_text
from seaweigh.files.table import Table, read_table
from seaweigh.files.text import PathLike
from seaweigh.sea.positions import parse_latitude, parse_longitude
from seaweigh.sea.times import iso_time, parse_time, settle_day_first, to_datetime, to_seconds

if TYPE_CHECKING:
    import pandas as pd

_SPELLINGS = {
    "time": ("time", "timeutc", "utc", "timestamp", "datetime", "datetimeutc", "basedatetime"),
    "lat": ("lat", "latitude", "latdeg"),
    "lon": ("lon", "long", "lng", "longitude", "londeg"),
    "date": ("date", "dateutc"),
    "ship": ("mmsi",),
}


class Track:
    """Timed positions, joined by great circles that are sailed at a steady speed.

    Times without a zone are UTC. ``points`` has rows of (latitude, longitude), and ``seconds``
    their times since 1970.

    >>> track = Track(["2023-03-12T06:00Z", "2023-03-12T18:00Z"], [47, 47.2], [-52, -48])
    >>> track
    Track(2 points, 2023-03-12T06:00:00Z to 2023-03-12T18:00:00Z)
    """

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
        self.warnings: list[str] = []
        with located(name):
            if not len(times) == len(lats) == len(lons) or len(times) < 2:
                raise InputError("a track needs two points or more, each with time, lat and lon")
            self.seconds: Floats = np.array([to_seconds(parse_time(each)) for each in times])
            self.points: Floats = np.column_stack(
                [[parse_latitude(each) for each in lats], [parse_longitude(each) for each in lons]]
            )
            if len(back := np.flatnonzero(np.diff(self.seconds) <= 0)):
                raise InputError(f"point {back[0] + 2} is no later than the last; sort by time")

    @property
    def times(self) -> list[datetime]:
        """The time of each point, in UTC."""
        return [to_datetime(seconds) for seconds in self.seconds]

    def to_frame(self) -> pd.DataFrame:
        """A table with the columns time, lat and lon."""
        import pandas as pd

        return pd.DataFrame(
            {"time": self.times, "lat": self.points[:, 0], "lon": self.points[:, 1]}
        )

    def to_csv(self, path: PathLike) -> None:
        """Write the form that ``read_track`` reads, with no digit lost."""
        rows = [
            ",".join([iso_time(seconds), *(np.format_float_positional(x, trim="0") for x in point)])
            for seconds, point in zip(self.seconds, self.points, strict=True)
        ]
        write_text(Path(path), "\n".join(["time,lat,lon", *rows, ""]))

    def __len__(self) -> int:
        return len(self.seconds)

    def __repr__(self) -> str:
        span = f"{iso_time(self.seconds[0])} to {iso_time(self.seconds[-1])}"
        return f"Track({len(self)} points, {span})"


def read_track(path: PathLike) -> Track:
    """Read one voyage from a CSV file with the columns time, lat and lon."""
    path = Path(path)
    table = read_table(path, _SPELLINGS, optional=["date", "ship"])
    if len(ships := set(table.columns.get("ship", [])) - {""}) > 1:
        raise InputError(f"{path}: holds {len(ships)} ships; keep one voyage in a file")
    texts = _time_texts(table)
    day_first = settle_day_first(texts)
    fixes: dict[float, tuple[int, float, float]] = {}
    zoneless = 0
    for line, text, lat, lon in zip(
        table.lines, texts, table.columns["lat"], table.columns["lon"], strict=True
    ):
        with located(f"{path}, line {line}"):
            time = parse_time(text, day_first)
            fix = (line, parse_latitude(lat), parse_longitude(lon))
            earlier = fixes.setdefault(to_seconds(time), fix)
            if earlier[1:] != fix[1:]:
                raise InputError(
                    f"line {earlier[0]} has the same time and another position; keep one of them"
                )
        zoneless += time.tzinfo is None

    heading = table.headings["time"]
    if zoneless and re.search(r"(?i)local|\blt\b|(utc|gmt)\s*[-+]\s*0*[1-9]", heading):
        raise InputError(f"{path}: {heading!r} is not UTC; add the offset to each time, as +02:00")
    order = sorted(fixes)
    lats, lons = ([fixes[time][axis] for time in order] for axis in (1, 2))
    track = Track(map(to_datetime, order), lats, lons, name=str(path))
    if zoneless and not re.search("(?i)utc|gmt", heading):
        track.warnings.append("Times without a zone are taken as UTC.")
    if order != list(fixes):
        track.warnings.append("The rows are not in order of time, and are sorted.")
    if repeats := len(table.lines) - len(fixes):
        track.warnings.append(f"{repeats} repeated row(s) are counted once.")
    return track


def _time_texts(table: Table) -> list[str]:
    """The time of each row, joined to its date where the two have a column each."""
    times = table.columns["time"]
    dates = table.columns.get("date", times)
    return [
        f"{date} {time}" if re.match(r"\d\d?:\d\d", time) and date != time else time
        for date, time in zip(dates, times, strict=True)
    ]
