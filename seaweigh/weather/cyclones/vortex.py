"""A tropical cyclone at one moment: Holland's wind profile, and Young's highest sea."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Floats, Values
from seaweigh.geo.geodesy import EARTH_NMI, NMI_M

SURFACE_SHARE, MOTION_SHARE = 0.8, 0.5
EARTH_RADIUS_M = EARTH_NMI * NMI_M
_AIR_KG_M3, _GRAVITY, _EARTH_RAD_S = 1.15, 9.81, 7.2921e-5
_INFLOW_RAD = math.radians(20)
_LEAST_FETCH_M = 50_000.0


def holland_wind_ms(
    radius_m: Values, drop_pa: Values, max_wind_radius_m: Values, shape: Values, lat_deg: Values
) -> Values:
    """The gradient wind of Holland (1980), whose B is ``shape``."""
    x = (max_wind_radius_m / np.maximum(radius_m, 1.0)) ** shape
    half = radius_m * _coriolis(lat_deg) / 2
    return np.sqrt(shape * drop_pa / _AIR_KG_M3 * x * np.exp(-x) + half**2) - half


def holland_depth_pa(gradient_ms: Values, max_wind_radius_m: Values, lat_deg: Values) -> Values:
    """B times the pressure drop, for this gradient wind at the radius of maximum wind."""
    spin = gradient_ms + max_wind_radius_m * _coriolis(lat_deg)
    return _AIR_KG_M3 * math.e * gradient_ms * spin


def young_wave_height_m(wind_ms: Values, forward_ms: Values, max_wind_radius_m: Values) -> Values:
    """Young's (1988) highest significant wave height. The fetch is held at 50 km or more."""
    share = (
        -0.002175 * wind_ms**2
        + 0.01506 * wind_ms * forward_ms
        - 0.1223 * forward_ms**2
        + 0.219 * wind_ms
        + 0.6737 * forward_ms
        + 0.798
    )
    fetch_m = np.maximum(share, 0) * (22_500 * np.log10(max_wind_radius_m) - 70_800)
    return 0.0016 * wind_ms * np.sqrt(np.maximum(fetch_m, _LEAST_FETCH_M) / _GRAVITY)


def usual_max_wind_radius_m(wind_ms: Values, lat_deg: Values) -> Values:
    """The regression of Willoughby, Darling and Rahn (2006)."""
    return 46_400 * np.exp(-0.0155 * wind_ms + 0.0169 * np.abs(lat_deg))


def offsets(lat: Values, lon: Values, to_lat: Values, to_lon: Values) -> tuple[Values, Values]:
    """Metres on a sphere between places, and the great circle's course on reaching the second.

    The course is a unit complex number, east + i·north.
    """
    a, b, east = np.radians(lat), np.radians(to_lat), np.radians(to_lon - lon)
    way = np.cos(a) * np.sin(east) + 1j * (
        np.sin(b) * np.cos(a) * np.cos(east) - np.cos(b) * np.sin(a)
    )
    sine, cosine = np.abs(way), np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(east)
    return EARTH_RADIUS_M * np.arctan2(sine, cosine), way / np.maximum(sine, 1e-300)


@dataclass(frozen=True)
class Vortex:
    """A cyclone's centre, intensity, size and motion. Any attribute may be an array.

    ``wind_ms`` is the highest surface wind, with the share that the storm's motion adds, and
    ``shape`` is Holland's B. Vectors are complex numbers, east + i·north.
    """

    lat: Values
    lon: Values
    wind_ms: Values
    max_wind_radius_m: Values
    shape: Values
    motion_ms: Values

    def profile(self, radius_m: Values) -> Values:
        """The wind at a distance, over that at the radius of maximum wind."""
        peak_ms = np.maximum((self.wind_ms - np.abs(self._drift_ms)) / SURFACE_SHARE, 1e-6)
        drop_pa = holland_depth_pa(peak_ms, self.max_wind_radius_m, self.lat) / self.shape
        gradient = holland_wind_ms(radius_m, drop_pa, self.max_wind_radius_m, self.shape, self.lat)
        return gradient / peak_ms

    def fields(self, lat: Floats, lon: Floats) -> tuple[Values, Values, Values]:
        """The surface wind, the significant wave height, and the unit vector of the waves' way."""
        radius_m, outward = offsets(self.lat, self.lon, lat, lon)
        turn = np.exp(1j * np.where(self.lat < 0, -1, 1) * (math.pi / 2 + _INFLOW_RAD))
        strongest = outward * turn * (self.wind_ms - np.abs(self._drift_ms)) + self._drift_ms
        share = self.profile(radius_m)
        highest = young_wave_height_m(self.wind_ms, np.abs(self.motion_ms), self.max_wind_radius_m)
        height = highest * np.where(radius_m > self.max_wind_radius_m, share, 1)
        return strongest * share, height, strongest / np.maximum(np.abs(strongest), 1e-300)

    def reach_m(self, wind_ms: float) -> Values:
        """How far out the wind is this strong, on the storm's stronger side; 0 if it never is."""
        near, far = self.max_wind_radius_m, 200 * self.max_wind_radius_m
        for _ in range(24):
            middle = np.sqrt(near * far)
            inside = self.wind_ms * self.profile(middle) >= wind_ms
            near, far = np.where(inside, middle, near), np.where(inside, far, middle)
        return np.where(self.wind_ms >= wind_ms, near, 0.0)

    @property
    def _drift_ms(self) -> Values:
        # However fast a weak storm runs, its rotation keeps half of its wind.
        speed = np.maximum(np.abs(self.motion_ms), 1e-9)
        return self.motion_ms * np.minimum(MOTION_SHARE, self.wind_ms / 2 / speed)


def _coriolis(lat_deg: Values) -> Values:
    return 2 * _EARTH_RAD_S * np.abs(np.sin(np.radians(lat_deg)))
