"""A generated forecast: the weather that came, displaced and rescaled more at a longer lead.

The sizes of its errors are assumed. They were not fitted to any archive of forecasts.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.geo.times import HOUR
from seaweigh.weather.field import Field
from seaweigh.weather.weather import CURRENT, ICE, WAVE_HEIGHT, WAVE_PERIOD, WIND, Weather

# An error of size 1 grows by these each day of lead, as standard deviations: of a weather system's
# place along each axis, and of the logarithm of its wind.
DRIFT_NMI, GROWTH = 40.0, 0.04
# Beyond this lead a master has had a newer forecast.
_LONGEST_LEAD_DAYS = 5.0
# The errors at times this far apart are independent.
_MEMORY_DAYS = 3.0
_DRAWS = 32
# Waves grow as the wind to between the first power, where fetch limits them, and the second.
_GROWS_AS = {WIND: 1.0, WAVE_HEIGHT: 1.5}
_DAY = 24 * HOUR


@dataclass(frozen=True, eq=False)
class ForecastError:
    """``draws`` has a row for every few days of lead: the error north, east and in strength."""

    draws: Floats

    @classmethod
    def drawn(cls, size: float, rng: np.random.Generator) -> ForecastError:
        """The error of one forecast, at ``size`` times the assumed standard deviations."""
        return cls(size * rng.normal(size=(_DRAWS, 3)))

    def at(self, lead_days: float) -> Floats:
        """The miles north and east by which the weather is misplaced, and the log of its factor."""
        row, part = divmod(lead_days / _MEMORY_DAYS, 1)
        before, after = (self.draws[(int(row) + step) % _DRAWS] for step in (0, 1))
        # The squares of these weights sum to 1, so the variance does not sag between two rows.
        blend = before * np.cos(part * np.pi / 2) + after * np.sin(part * np.pi / 2)
        daily = np.array([DRIFT_NMI, DRIFT_NMI, GROWTH])
        error: Floats = blend * daily * min(lead_days, _LONGEST_LEAD_DAYS)
        return error

    def forecast(self, came: Weather, issued: float, until: float, lat: float) -> Weather:
        """The forecast between two times, in seconds. Currents and ice have no error.

        Miles east become degrees at the latitude ``lat``.
        """
        wrong = {
            name: self._field(each.since(issued), issued, until, lat)
            for name, each in came.fields.items()
            if name not in (CURRENT, *ICE)
        }
        return Weather({**came.fields, **wrong}, came.notes)

    def _field(self, came: Field, issued: float, until: float, lat: float) -> Field:
        first = np.searchsorted(came.times, issued, "right") - 1
        span = slice(first, np.searchsorted(came.times, until) + 1)
        times, cube = came.times[span], came.cube[span].copy()
        nmi_east = 60 * max(np.cos(np.radians(lat)), 0.1)
        for time, layer in zip(times, cube, strict=True):
            north, east, growth = self.at(max(time - issued, 0) / _DAY)
            _displace(layer, came, north / 60, east / nmi_east)
            layer[..., :-1] *= np.exp(_GROWS_AS.get(came.name, 0) * growth)
        if came.name in (WAVE_HEIGHT, WAVE_PERIOD):
            cube.clip(0, out=cube)
        return replace(came, times=times, cube=cube)


def _displace(layer: Floats, field: Field, north_deg: float, east_deg: float) -> None:
    """Move one time's values in place. What would come from over land, or go there, stays."""
    lons = field.lons - east_deg
    if np.ptp(field.lons) > 359.99:
        lons = field.lons[0] + (lons - field.lons[0]) % 360
    moved, sound = layer[..., :-1], layer[..., -1] == 1
    at_sea = sound
    for axis, wanted in ((field.lats, field.lats - north_deg), (field.lons, lons)):
        nodes, weights = _stencil(axis, wanted)
        moved = np.einsum("kn,knmc->mnc", weights.astype(layer.dtype), moved[nodes])
        sound = sound[nodes].all(axis=0).T
    layer[sound & at_sea, :-1] = moved[sound & at_sea]


def _stencil(axis: Floats, wanted: Floats) -> tuple[Ints, Floats]:
    """Four nodes and their Catmull-Rom weights for each place; beyond an end, that end's value.

    Linear weights would flatten each storm, and so make every forecast too mild.
    """
    node, t = np.divmod(np.interp(wanted, axis, np.arange(len(axis))), 1)
    nodes = (node.astype(np.int64) + np.arange(-1, 3)[:, None]).clip(0, len(axis) - 1)
    cubics = np.array([[0, -1, 2, -1], [2, 0, -5, 3], [0, 1, 4, -3], [0, 0, -1, 1]]) / 2
    return nodes, cubics @ t ** np.arange(4)[:, None]
