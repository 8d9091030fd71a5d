"""Peak memory of calibrating voyages over three oceans and a year, on generated weather.

python -m benchmarks.worldwide [VOYAGES]

It writes 1.4 GB of weather in a temporary folder, and removes it. It needs Linux or macOS.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import tomli_w
import xarray as xr

import seaweigh as sw
from seaweigh.costing.settings import Settings
from seaweigh.costing.voyage import Voyage
from seaweigh.geo.geodesy import along_nmi, densify
from seaweigh.study.weather_extent import box_round

START, DAYS, DAYS_A_FILE = datetime(2025, 1, 1, tzinfo=UTC), 390, 30
LATS, LONS = np.arange(-60.0, 61), np.arange(360.0)
CROSSINGS = [
    ((42, -55), (47, -15)),
    ((-30, -40), (-32, 10)),
    ((-32, 45), (-30, 105)),
    ((36, 150), (42, -135)),
    ((-38, -170), (-36, -90)),
]
STUDY = """\
tracks = "tracks/*.csv"
criteria = ["time", "fuel"]
vessel = "s175"
weather = "*.nc"
broken_limits = "loosen"
"""
LATTICE = {"stages": 5, "lanes": 5, "slots": 3, "ways": 1}


def write_weather(folder: Path) -> None:
    """One generated month, repeated round the globe and through the year; 1° and 3 hours."""
    tile = sw.generate_weather((20, 0), (60, 59), START, 24 * DAYS_A_FILE - 3)
    tile = tile.isel(latitude=np.arange(len(LATS)) % 41, longitude=np.arange(len(LONS)) % 60)
    month: xr.Dataset = tile.assign_coords(latitude=LATS, longitude=LONS)
    for name in ("u10", "v10", "swh"):
        month[name].values *= 0.5
    packed = {"dtype": "int16", "scale_factor": np.float32(0.02), "_FillValue": -32768}
    for day in range(0, DAYS, DAYS_A_FILE):
        later = month.assign_coords(time=month.time + np.timedelta64(day, "D"))
        later.to_netcdf(folder / f"{day:03}.nc", encoding=dict.fromkeys(month, packed))


def write_tracks(folder: Path, count: int) -> list[sw.Track]:
    """Great circles, at 15 to 18 knots."""
    rng, tracks = np.random.default_rng(0), []
    for number in range(count):
        ends = np.array(CROSSINGS[number % len(CROSSINGS)]) + rng.uniform(-1, 1, (2, 2))
        points = densify(ends, 200)
        hours = 24 * 360 * number / count + along_nmi(points) / rng.uniform(15, 18)
        tracks.append(sw.Track([START + timedelta(hours=each) for each in hours], *points.T))
        tracks[-1].to_csv(folder / "tracks" / f"{number:03}.csv")
    return tracks


def one_box_gb(tracks: list[sw.Track]) -> float:
    """The fields in one box round all the lattices, counted from the axes: ten floats a node."""
    times = START.timestamp() + 3 * 3600 * np.arange(8 * DAYS)
    ship, settings = sw.MotorShip.preset("s175"), Settings(lattice=sw.Lattice(**LATTICE))
    extent = box_round([(Voyage.sailed_by(track, ship, settings), track) for track in tracks])
    south, north, west, east = extent.box
    sailed = sum(any(start <= each <= end for start, end in extent.spans) for each in times)
    rows = np.count_nonzero((south <= LATS) & (north >= LATS))
    return 40 * sailed * rows * min(east - west + 1, len(LONS)) / 1e9


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_weather(folder)
        tracks = write_tracks(folder, count)
        (folder / "study.toml").write_text(STUDY + tomli_w.dumps({"lattice": LATTICE}))
        command = [sys.executable, "-m", "seaweigh", "calibrate", folder / "study.toml", "--json"]
        command += ["--jobs", "1", "--out", folder / "fit"]
        cache = {"SEAWEIGH_CACHE": str(folder / "cache")}
        started = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | cache)
        result = json.load(child.stdout)
        usage = os.wait4(child.pid, 0)[2]
    if "error" in result:
        sys.exit(result["error"])
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"{len(result['voyages'])} voyages calibrated, {len(result['left_out'])} left out")
    print(f"peak memory {peak / 1e9:.2f} GB; one box would hold {one_box_gb(tracks):.1f} GB")
    print(f"{usage.ru_utime + usage.ru_stime:.0f} s of CPU, {time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
