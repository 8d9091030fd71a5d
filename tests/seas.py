"""Weather written down as formulas, and small voyages to sail in it."""

import numpy as np
import xarray as xr

import seaweigh as sw

START = np.datetime64("2025-01-06T00:00", "ns")
DEPART = "2025-01-06T00:00:00Z"
COARSE = sw.Lattice(stages=6, lanes=9, slots=4)
NO_ROOM = sw.Limits(offing_nmi=False, deep_water=False, traffic_separation=False)

_UNITS = {"u10": "m s-1", "v10": "m s-1", "uo": "m s-1", "vo": "m s-1"}
_UNITS |= {"swh": "m", "pp1d": "s", "mwd": "degree", "siconc": "1", "sithick": "m"}


def dataset(lats=(-10, 10), lons=(-40, -10), hours=(0, 72), step=1.0, step_h=6, **fields):
    """Each field is a number, or a function of hours, latitude and longitude."""
    t = np.arange(hours[0], hours[1] + step_h / 2, step_h)
    lat, lon = (np.arange(low, high + step / 2, step) for low, high in (lats, lons))
    grid = np.meshgrid(t, lat, lon, indexing="ij")
    return xr.Dataset(
        {
            name: (
                ("time", "latitude", "longitude"),
                np.zeros_like(grid[0], float) + (field(*grid) if callable(field) else field),
                {"units": _UNITS[name]},
            )
            for name, field in fields.items()
        },
        {"time": START + (t * 3600).astype("timedelta64[s]"), "latitude": lat, "longitude": lon},
    )


def weather(**arguments):
    return sw.read_weather(dataset(**arguments))


def voyage(**changes):
    """The S-175, 360 nmi due east along the equator in open water."""
    keys = {"start": (0, -28), "end": (0, -22), "depart": DEPART, "lattice": COARSE}
    return sw.Scenario(**keys | {"vessel": sw.MotorShip.preset("s175")} | changes)


def straight(start=(0, -28), end=(0, -22), hours=24):
    times = [START, START + np.timedelta64(round(hours * 3600), "s")]
    return sw.Track(times, *zip(start, end, strict=True))


def hill(height, lat=0.0, lon=-25.0, radius=0.6):
    """A field that peaks at one place."""
    return lambda t, y, x: height * np.exp(-((y - lat) ** 2 + (x - lon) ** 2) / (2 * radius**2))


def dense_log(track, step_s=600, first_s=0):
    """A track as a log would have it: a fix every so many seconds, and one at each waypoint."""
    from pyproj import Geod

    sphere = Geod(a=6371000, f=0)
    seconds = np.arange(track.seconds[0] + first_s, track.seconds[-1], step_s)
    seconds = np.union1d(seconds, track.seconds)
    leg = np.searchsorted(track.seconds, seconds, "right").clip(max=len(track) - 1) - 1
    start, end = track.points[leg].T[::-1], track.points[leg + 1].T[::-1]
    course, _, metres = sphere.inv(*start, *end)
    share = (seconds - track.seconds[leg]) / np.diff(track.seconds)[leg]
    lon, lat, _ = sphere.fwd(*start, course, metres * share)
    return sw.Track(seconds.astype(np.int64).astype("datetime64[s]"), lat, lon)


def dense_points(track, per_leg=200):
    """Times, latitudes and longitudes all along a track, by pyproj's great circles."""
    from pyproj import Geod

    sphere = Geod(a=6371000, f=0)
    rows = []
    for i in range(len(track) - 1):
        ends = [*track.points[i, ::-1], *track.points[i + 1, ::-1]]
        lon, lat = np.array(sphere.npts(*ends, per_leg, initial_idx=0, terminus_idx=0)).T
        rows.append([np.linspace(*track.seconds[i : i + 2], per_leg), lat, lon])
    return np.hstack(rows)
