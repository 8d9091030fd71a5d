"""Weather generated to match a paper's description: a steady flow, and moving depressions."""

from __future__ import annotations

import tomllib
from pathlib import Path

import numpy as np
import xarray as xr

import seaweigh as sw


def described_weather(path: Path) -> xr.Dataset:
    """From a NAME.weather.toml. It looks like weather, and obeys no dynamics.

    A depression's ``track`` has rows of hours, latitude, longitude and peak wind in m/s. The sea is
    the swell and a wind sea of 0.015 U² m, summed by energy, and runs with the wind.
    """
    keys = tomllib.loads(path.read_text(encoding="utf-8"))
    weather = sw.generate_weather(*keys["box"], keys["start"], keys["hours"])
    elapsed = ((weather.time - weather.time[0]) / np.timedelta64(1, "h")).to_numpy()
    hours, lat, lon = np.meshgrid(
        elapsed, weather.latitude, weather.longitude, indexing="ij", sparse=True
    )
    flow = keys["wind_ms"] * np.exp(1j * np.radians(270 - keys["wind_from_deg"]))
    wind = np.full(weather.swh.shape, flow)
    for low in keys["depressions"]:
        when, *columns = np.array(low["track"], dtype=float).T
        low_lat, low_lon, peak_ms = (np.interp(hours, when, column) for column in columns)
        east = (lon - low_lon) * np.cos(np.radians(lat))
        out = 60 * (east + 1j * (lat - low_lat)) / low["radius_nmi"]
        wind += peak_ms * 1j * np.sign(low_lat) * out * np.exp((1 - np.abs(out) ** 2) / 2)
    height = np.hypot(keys["swell_m"], 0.015 * np.abs(wind) ** 2)
    for name, values in {
        "u10": wind.real,
        "v10": wind.imag,
        "swh": height,
        "pp1d": 4 + 3 * np.sqrt(height),
        "mwd": (270 - np.angle(wind, deg=True)) % 360,
    }.items():
        weather[name].values[:] = values
    weather.attrs["generated_seed"] = f"none; it follows {path.name}"
    return weather
