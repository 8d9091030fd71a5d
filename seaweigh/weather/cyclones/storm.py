"""A tropical cyclone's track, with what its record lacks estimated and flagged."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, alerts_first
from seaweigh.geo.geodesy import KNOT_MS, NMI_M
from seaweigh.geo.times import HOUR, short_time, to_datetime
from seaweigh.weather.cyclones import vortex
from seaweigh.weather.cyclones.vortex import Vortex

if TYPE_CHECKING:
    import pandas as pd

GALE_KN = 34.0
_OUTER_HPA, _USUAL_SHAPE = 1010.0, 1.5
_SHAPES = np.linspace(1, 2.5, 151)
_FASTEST_KN, _LONGEST_GAP_H = 100.0, 48.0


class Fix(NamedTuple):
    """One line of a best track; NaN where it is silent."""

    line: int
    time: float
    lat: float
    lon: float
    wind_kn: float = np.nan
    pressure_hpa: float = np.nan
    outer_hpa: float = np.nan
    max_wind_radius_nmi: float = np.nan
    gale_radius_nmi: float = np.nan


class Storm:
    """A tropical cyclone's best track, as ``read_storm`` returns it.

    What the record lacks is estimated. Between fixes everything changes linearly.

    Parameters
    ----------
    name : str
        What messages call it.
    fixes : sequence of Fix
        The lines of its record, in order of time.
    warnings : sequence of str, optional
        What was assumed in reading it. By default nothing.

    Attributes
    ----------
    name : str
        As given.
    warnings : list of str
        Those given, and what was estimated or left out.
    seconds : ndarray
        The times of its fixes, in seconds since 1970, UTC.
    fixes : Vortex
        The model's parameters at each fix; ``to_frame`` shows them.
    gale_m : ndarray
        The radius of 34-knot winds at each fix, in metres.

    Raises
    ------
    InputError
        If fewer than two fixes have a wind or a pressure, or neighbouring fixes are more than 48 h
        apart or imply more than 100 kn.

    References
    ----------
    Holland (1980) for the wind profile; Willoughby, Darling and Rahn (2006) for a missing radius
    of maximum wind.
    """

    def __init__(self, name: str, fixes: Sequence[Fix], warnings: Sequence[str] = ()) -> None:
        self.name, self.warnings = name, alerts_first(warnings)
        given = Fix(*np.array(self._with_intensity(fixes)).T)
        self.seconds: Floats = np.asarray(given.time)
        lat, lon = np.asarray(given.lat), np.unwrap(np.asarray(given.lon), period=360)
        motion = _motion_ms(given)
        drop_pa = 100 * np.maximum(
            self._filled(given.outer_hpa, _OUTER_HPA) - given.pressure_hpa, 1
        )
        if np.isnan(given.wind_kn).all():
            self.warnings.append(f"{name} has no winds, so they are estimated from its pressures.")
        wind_ms = self._filled(
            given.wind_kn * KNOT_MS, self._filled(usual_wind_ms(drop_pa), np.nan)
        )
        if np.isnan(given.max_wind_radius_nmi).all():
            self.warnings.append(
                f"{name} has no radius of maximum wind, so one is estimated from wind and latitude."
            )
        radius_m = self._filled(
            given.max_wind_radius_nmi * NMI_M, vortex.usual_max_wind_radius_m(wind_ms, lat)
        )
        gradient_ms = np.maximum(wind_ms - vortex.MOTION_SHARE * np.abs(motion), wind_ms / 2)
        depth_pa = vortex.holland_depth_pa(gradient_ms / vortex.SURFACE_SHARE, radius_m, lat)
        shape = self._filled(np.clip(depth_pa / drop_pa, _SHAPES[0], _SHAPES[-1]), _USUAL_SHAPE)
        self.fixes = Vortex(lat, lon, wind_ms, radius_m, shape, motion)

        gale_m = np.where(wind_ms >= GALE_KN * KNOT_MS, given.gale_radius_nmi * NMI_M, np.nan)
        reported = gale_m > 0
        if reported.any():
            tried = replace(self.fixes, shape=_SHAPES[:, None]).reach_m(GALE_KN * KNOT_MS)
            nearest = _SHAPES[np.abs(tried - np.nan_to_num(gale_m)).argmin(axis=0)]
            self.fixes = replace(self.fixes, shape=np.where(reported, nearest, shape))
        else:
            self.warnings.append(f"{name} has no 34-knot radii, so its extent is an estimate.")
        self.gale_m = np.where(reported, gale_m, self.fixes.reach_m(GALE_KN * KNOT_MS))

    @property
    def span(self) -> str:
        """The first and last time, for messages."""
        return f"{short_time(self.seconds[0])} to {short_time(self.seconds[-1])}"

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the fixes as the model uses them, estimates included.

        Returns
        -------
        pandas.DataFrame
            A row for each fix: ``time`` in UTC, ``lat`` and ``lon`` in degrees, ``wind_kn``,
            ``max_wind_radius_nmi``, ``gale_radius_nmi`` (of 34-knot winds), ``forward_kn``, and
            the profile's shape, ``holland_b``.
        """
        import pandas as pd

        at = self.fixes
        return pd.DataFrame(
            {
                "time": [to_datetime(seconds) for seconds in self.seconds],
                "lat": at.lat,
                "lon": np.where(np.abs(at.lon) > 180, (at.lon + 180) % 360 - 180, at.lon),
                "wind_kn": at.wind_ms / KNOT_MS,
                "max_wind_radius_nmi": at.max_wind_radius_m / NMI_M,
                "gale_radius_nmi": self.gale_m / NMI_M,
                "forward_kn": np.abs(at.motion_ms) / KNOT_MS,
                "holland_b": at.shape,
            }
        )

    def __repr__(self) -> str:
        peak = np.max(self.fixes.wind_ms) / KNOT_MS
        return f"Storm({self.name}: {len(self.seconds)} fixes, {self.span}, up to {peak:.0f} kn)"

    def _with_intensity(self, fixes: Sequence[Fix]) -> Sequence[Fix]:
        """From the first fix with an intensity to the last."""
        for column in ("wind_kn", "pressure_hpa"):
            rated = np.flatnonzero(np.isfinite([getattr(fix, column) for fix in fixes]))
            if len(rated) > 1:
                break
        else:
            raise InputError(
                f"{self.name} has a wind or a pressure at fewer than two fixes, so no field "
                "follows from it; add a column wind_kn, or choose another storm"
            )
        dropped = len(fixes) - (rated[-1] + 1 - rated[0])
        if dropped:
            self.warnings.append(
                f"{dropped} fix(es) at the ends of {self.name}'s track have no intensity, and are "
                "left out."
            )
        return fixes[rated[0] : rated[-1] + 1]

    def _filled(self, values: Floats | float, otherwise: Floats | float) -> Floats:
        known = np.isfinite(values)
        if not known.any():
            return np.full(len(self.seconds), otherwise, dtype=float)
        return np.asarray(np.interp(self.seconds, self.seconds[known], np.asarray(values)[known]))


def usual_wind_ms(drop_pa: Floats) -> Floats:
    """The surface wind of a storm of the usual shape, without the Earth's rotation."""
    return np.asarray(
        vortex.SURFACE_SHARE * vortex.holland_wind_ms(1.0, drop_pa, 1.0, _USUAL_SHAPE, 0.0)
    )


def _motion_ms(given: Fix) -> Floats:
    """Over the 6 h round each fix, since positions are rounded and fixes may be minutes apart."""
    line, time, lat, lon = (np.asarray(column) for column in given[:4])
    nmi = vortex.offsets(lat[:-1], lon[:-1], lat[1:], lon[1:])[0] / NMI_M
    hours = np.diff(time) / HOUR
    jumps = np.flatnonzero((nmi > _FASTEST_KN * np.maximum(hours, 1)) | (hours > _LONGEST_GAP_H))
    if len(jumps):
        at = jumps[0]
        raise InputError(
            f"line {line[at + 1]:.0f} is {nmi[at]:,.0f} nmi and {hours[at]:,.1f} h from line "
            f"{line[at]:.0f}; correct it, or give each storm its own name in a column 'name'"
        )
    before, after = (np.clip(time + shift * HOUR, time[0], time[-1]) for shift in (-3, 3))
    places = (lat, np.unwrap(lon, period=360))
    metres, way = vortex.offsets(*(np.interp(t, time, x) for t in (before, after) for x in places))
    return np.asarray(way * metres / (after - before))


def vortex_at(storm: Storm, seconds: Floats | float) -> Vortex:
    """The vortex at any times, held beyond the ends. Longitudes run on past 180."""
    return Vortex(*(np.interp(seconds, storm.seconds, x) for x in vars(storm.fixes).values()))
