"""Generated input files for timing whole commands. Each function fills a folder."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import tomli_w
import xarray as xr

import seaweigh as sw

START = datetime(2025, 1, 6, tzinfo=UTC)
PRICES = {"time": 2.2, "fuel": 1.0, "green_water": 400.0}


def sea(days=10):
    return sw.generate_weather((30, -62), (60, -4), START, 24 * days, random_state=1, step_h=6)


def toml(path, keys):
    path.write_text(tomli_w.dumps(keys))
    return path


def small_route(folder):
    """100 nmi in weather."""
    sea(days=2).to_netcdf(folder / "generated.nc")
    keys = {"from": [47, -20], "to": [46, -18], "depart": START, "vessel": "s175"}
    return toml(folder / "voyage.toml", keys | {"weather": "generated.nc"})


def fleet(folder, count=200, lattice=None, **experts):
    """Crossings of the Atlantic, and a function that gives the study of the first so many.

    The masters are exact, unless ``experts`` has arguments of ``generate_experts``.
    """
    lattice = lattice or {"stages": 12, "lanes": 13, "slots": 6}
    (weather := sea(days=65)).to_netcdf(folder / "generated.nc")
    usual = sw.Scenario(
        start=(47, -52),
        end=(41, -9.5),
        depart=START,
        prices=PRICES,
        vessel=sw.MotorShip.preset("s175"),
        weather=sw.read_weather(weather),
        lattice=sw.Lattice(**lattice),
    )
    rng, tried, names = np.random.default_rng(0), 0, []
    while len(names) < count:
        scenarios = []
        for number in range(tried, tried + 55):
            ends = rng.uniform([[41, -48], [41, -22]], [[52, -40], [52, -14]]).round(1).tolist()
            start, end = ends if number % 2 else ends[::-1]
            depart = START + timedelta(hours=6 * (number % 220))
            scenarios.append(replace(usual, start=start, end=end, depart=depart))
        tried += len(scenarios)
        # A few voyages start under a storm and have no route.
        built = [n for n in sw.build_networks(scenarios, cache=False) if isinstance(n, sw.Network)]
        for route in sw.generate_experts(built, PRICES, random_state=tried, **experts).routes:
            names.append(f"{len(names):04}.csv")
            route.track.to_csv(folder / names[-1])
    keys = {"criteria": list(PRICES), "vessel": "s175", "weather": "generated.nc"}
    return lambda first: toml(
        folder / f"{first}.toml", keys | {"tracks": names[:first], "lattice": lattice}
    )


def boats(folder):
    """Two yachts in a wandering breeze of 2 to 8 kn, with a made-up hurricane laid over it."""
    hours, lats, lons = np.arange(0, 24 * 20, 6), np.arange(12.0, 37), np.arange(-66.0, -37)
    t, lat, lon = np.meshgrid(hours, lats, lons, indexing="ij")
    speed = 2.6 + 1.5 * np.sin(t / 17 + lon / 3) * np.cos(lat / 2.5 - t / 29)
    wind = speed * np.exp(1j * (3.6 + 0.7 * np.sin(t / 41 + lat / 4 + lon / 5)))
    times = pd.Timestamp("2024-09-01") + pd.to_timedelta(hours, "h")
    axes = {"time": times, "latitude": lats, "longitude": lons}
    parts = {"u10": wind.real, "v10": wind.imag}
    fields = {k: (tuple(axes), v.astype("f4"), {"units": "m s-1"}) for k, v in parts.items()}
    xr.Dataset(fields, axes).to_netcdf(folder / "generated.nc")
    day = np.arange(0, 6.1, 0.25)
    storm = {"time": times[4] + pd.to_timedelta(day, "D"), "lat": 17 + day**2 / 4.5}
    storm |= {"lon": -44 - 3.2 * day, "wind_kn": 90, "rmw_nmi": 20, "r34_nmi": 110}
    pd.DataFrame(storm).to_csv(folder / "made_up.csv", index=False)
    shared = {"vessel": "yacht", "weather": "generated.nc", "storms": [{"file": "made_up.csv"}]}
    for name, start, end in (("a", [25, -47], [23, -55]), ("b", [22, -49], [27, -54])):
        keys = {"from": start, "to": end, "depart": datetime(2024, 9, 1, 12, tzinfo=UTC)}
        keys |= {"prices": {"time": 1, "distance": 0.1}}
        keys |= {"lattice": {"stages": 6, "lanes": 9, "refine": False}}
        scenario = sw.load_scenario(toml(folder / "voyage.toml", shared | keys))
        scenario.best_route().track.to_csv(folder / f"{name}.csv")
    keys = {"tracks": ["a.csv", "b.csv"], "criteria": ["time", "distance"]}
    toml(folder / "coarse.toml", shared | keys | {"lattice": {"stages": 4, "lanes": 7}})
    return toml(folder / "study.toml", shared | keys)
