"""A vessel at many points at once: what every formula, a user's too, is a function of."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Generic, Protocol, TypeVar

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints, Values
from seaweigh.criteria import Function
from seaweigh.errors import InputError, unknown_name
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.vessel.state_kernels import cosine_off_bow
from seaweigh.weather.weather import Conditions

# A vessel that makes less than this over the ground is holding her position.
STATIONARY_KN = 0.5


class _Measure(Protocol):
    @property
    def function(self) -> Function: ...


class _HasMeasures(Protocol):
    """All that a state needs of its vessel."""

    @property
    def measures(self) -> Mapping[str, _Measure]: ...


_Vessel = TypeVar("_Vessel", bound=_HasMeasures, covariant=True)


class State(Generic[_Vessel]):
    """A vessel and the weather that she meets, as arrays with a value for each sampled point.

    The package makes states, and hands them to the function of each ``Criterion``, ``Constraint``
    and ``Measure``. ``state["roll"]`` gives any measure of the vessel, in its own unit, and raises
    ``InputError`` for a name that she lacks. ``len(state)`` is the number of points.

    Angles off the bow run from 0° (ahead) to 180°. A vessel that is hove to heads into the sea;
    one that waits in port is in a calm.

    Parameters
    ----------
    vessel : Vessel
        The vessel under way.
    sea : Conditions
        The weather at each point.
    points : ndarray of shape (4, n_places)
        Rows of latitude and longitude in degrees, and the east and north components of
        the course as a unit vector.
    point : ndarray of int
        For each point, its column of ``points``.
    time : ndarray
        Seconds since 1970, UTC.
    ground_speed_kn : ndarray
        Speed over the ground, in knots.
    in_port : ndarray of bool, optional
        Where she waits in port. By default nowhere.

    Attributes
    ----------
    vessel, time, ground_speed_kn, in_port
        As above.
    hove_to : ndarray of bool
        Where she is at sea and makes less than 0.5 kn over the ground. On a leg along which a
        boat's speed varies with the wind, only where she makes no headway at all.
    off_setting : ndarray of bool
        Whether she has one setting, and is on a leg whose time calls for another.
    confined : ndarray of bool
        Where she is in a canal, a river or a harbour, and her speed is set for her.
    """

    def __init__(
        self,
        vessel: _Vessel,
        sea: Conditions,
        points: Floats,
        point: Ints,
        time: Floats,
        ground_speed_kn: Floats,
        in_port: Bools | None = None,
    ) -> None:
        self.vessel = vessel
        self.time = time
        self.ground_speed_kn = ground_speed_kn
        self.in_port = np.zeros(len(time), dtype=bool) if in_port is None else in_port
        self.hove_to = (ground_speed_kn < STATIONARY_KN) & ~self.in_port
        self.confined = np.zeros(len(time), dtype=bool)
        self.off_setting = np.zeros(len(time), dtype=bool)
        self._sea, self._points, self._point = sea, points, point
        self._measured: dict[str, Floats] = {}

    def __getitem__(self, name: str) -> Floats:
        if name not in self._measured:
            if name not in self.vessel.measures:
                raise InputError(unknown_name("measure", name, self.vessel.measures))
            self._measured[name] = self.vessel.measures[name].function(self)
        return self._measured[name]

    def __len__(self) -> int:
        return len(self.time)

    @cached_property
    def wave_height_m(self) -> Floats:
        """Significant wave height, in metres."""
        return self._sea.wave_height_m

    @cached_property
    def lat(self) -> Floats:
        """Latitude, in degrees north."""
        return np.take(self._points[0], self._point)

    @cached_property
    def lon(self) -> Floats:
        """Longitude, in degrees east within ±180."""
        return np.take(self._points[1], self._point)

    @cached_property
    def speed_kn(self) -> Floats:
        """Speed through the water, in knots."""
        return self._motion[0]

    @cached_property
    def heading_deg(self) -> Floats:
        """Where the bow points, in degrees true, which allows for the current."""
        return np.degrees(np.arctan2(self._motion[1], self._motion[2])) % 360

    @cached_property
    def wave_period_s(self) -> Floats:
        """The spectrum's peak period, in seconds, and no less than 1."""
        return np.maximum(self._sea.peak_period_s, 1.0)

    @cached_property
    def wave_off_bow_deg(self) -> Floats:
        """The angle off the bow that the waves come from, in degrees; 0 is a head sea."""
        return np.degrees(self._wave_off_bow_rad)

    @cached_property
    def wind_speed_ms(self) -> Floats:
        """Speed of the true wind at 10 m, in m/s."""
        east, north = self._sea.wind_ms
        return np.asarray(np.sqrt(east * east + north * north))

    @cached_property
    def wind_off_bow_deg(self) -> Floats:
        """The angle off the bow that the true wind comes from, in degrees."""
        return np.asarray(np.degrees(np.arctan2(self.beam_wind_ms, self.head_wind_ms)))

    @cached_property
    def ice_concentration(self) -> Floats:
        """The share of the sea that ice covers, from 0 to 1; 0 where the weather does not say."""
        return self._sea.ice_concentration

    @cached_property
    def ice_thickness_m(self) -> Floats:
        """The thickness of that ice, in metres: 2 if it is unknown, and 0 with no ice."""
        return self._sea.ice_thickness_m

    @cached_property
    def _motion(self) -> tuple[Floats, Floats, Floats]:
        """Speed through the water, and the heading's east and north parts."""
        speed = self.ground_speed_kn
        east, north = (np.take(row, self._point) for row in self._points[2:])
        if self._sea.has_current:
            # A vessel that drifts with the current keeps her course.
            east = east * (speed + 1e-9) - self._sea.current_ms[0] / KNOT_MS
            north = north * (speed + 1e-9) - self._sea.current_ms[1] / KNOT_MS
            speed = np.sqrt(east * east + north * north) + 1e-300
            east, north = east / speed, north / speed
        if self.hove_to.any():
            wave_east, wave_north = self._sea.wave_way
            size = np.hypot(wave_east, wave_north)
            turns = self.hove_to & (size > 0)
            east[turns] = -wave_east[turns] / size[turns]
            north[turns] = -wave_north[turns] / size[turns]
        return speed, east, north

    @cached_property
    def _wave_cosine(self) -> Floats:
        (east, north), (_, bow_east, bow_north) = self._sea.wave_way, self._motion
        return cosine_off_bow(east, north, bow_east, bow_north)

    @cached_property
    def _log_period(self) -> Floats:
        return np.log(self.wave_period_s)

    @cached_property
    def _wave_off_bow_rad(self) -> Floats:
        return np.arccos(self._wave_cosine)

    @cached_property
    def head_wind_ms(self) -> Values:
        """The true wind's component from ahead, in m/s; negative from astern."""
        (east, north), (_, bow_east, bow_north) = self._sea.wind_ms, self._motion
        return 0.0 - (east * bow_east + north * bow_north)  # never −0.0, which would be astern

    @cached_property
    def beam_wind_ms(self) -> Values:
        """The true wind's component from either beam, in m/s; never negative."""
        (east, north), (_, bow_east, bow_north) = self._sea.wind_ms, self._motion
        return np.abs(east * bow_north - north * bow_east)
