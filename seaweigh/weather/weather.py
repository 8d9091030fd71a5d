"""Wind, waves and currents at any place and time, with what is missing estimated and flagged."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.errors import Alert, InputError
from seaweigh.geo.positions import Position, parse_position
from seaweigh.geo.times import HOUR, parse_time, short_time, to_seconds
from seaweigh.weather.field import BORROWED_TRUST, Field
from seaweigh.weather.field_kernels import interpolate
from seaweigh.weather.missing import FADING_S, wind_sea, with_outlook

WIND, CURRENT = "wind", "current"
WAVE_HEIGHT, WAVE_PERIOD, WAVE_DIRECTION = "wave height", "wave period", "wave direction"
ICE_CONCENTRATION, ICE_THICKNESS = ICE = "ice concentration", "ice thickness"

# The concentration that marks the ice edge by convention. Wave models have no values inside it.
ICE_EDGE = 0.15
# The top of thick first-year ice, in metres.
_ASSUMED_THICKNESS_M = 2.0
# Ice changes slowly, so a chart serves for some time before and after its date.
ICE_HELD_S = 31 * 24 * HOUR

# The fields that cannot be estimated: where one of them has no data, the weather is unknown.
_ESSENTIAL = (WIND, WAVE_HEIGHT, CURRENT)

GUESSED_PERIOD = "The wave period is missing, and is estimated as Tp = 5√Hs"
GUESSED_FROM_WIND = "The wave direction is missing, and is estimated as the wind's"
GUESSED_HEAD_SEAS = "The wave direction is missing and no wind shows it, so head seas are assumed"
BORROWED = "Where the weather grid is empty, as along coasts, the nearest values stand in"
GUESSED_THICKNESS = f"The ice's thickness is missing, and is taken as {_ASSUMED_THICKNESS_M:g} m"

WIND_SEA = Alert(
    "The weather has no waves, so the sea is an estimate from the wind, with no swell and no lee. "
    "Add a wave file."
)
_FLAT_SEA = Alert(
    "The weather has no waves, so the sea is taken as flat, and whatever depends on waves is left "
    "out. Add a wave file."
)

# From times, places and each time's place among those, to the miles from ice that is shut to her.
ToIce = Callable[[Floats, Floats, Floats, Ints], Floats]


class Conditions:
    """The weather at many points; calm where there is no data.

    Vectors are (east, north) and point the way things move.
    """

    def __init__(
        self,
        values: Mapping[str, Floats | Callable[[], Floats]],
        count: int,
        to_ice: Callable[[], Floats] | None = None,
        essential: Sequence[str] = _ESSENTIAL,
    ) -> None:
        """``values`` has, for each field, rows of both components and of the trust in them.

        A function in their place is called only if the field is read. The weather is unknown where
        one of the ``essential`` fields has no data.
        """
        self._values, self._to_ice, self._essential = dict(values), to_ice, essential
        self._count, self._nothing = count, np.zeros((3, count))
        wind, current = self._rows(WIND), self._rows(CURRENT)
        self.wind_ms, self.current_ms = (wind[0], wind[1]), (current[0], current[1])
        self.has_current = CURRENT in values
        self._ice, self._thickness = map(self._rows, ICE)
        self.ice_concentration: Floats = self._ice[0]

    def _rows(self, name: str) -> Floats:
        rows = self._values.get(name, self._nothing)
        if callable(rows):
            rows = self._values[name] = rows()
        return rows

    @cached_property
    def wave_height_m(self) -> Floats:
        """The significant height."""
        return np.asarray(self._rows(WAVE_HEIGHT)[0])

    @cached_property
    def known(self) -> Bools:
        """Where every field that cannot be estimated has data."""
        known = np.ones(self._count, dtype=bool)
        for name in set(self._essential) & set(self._values):
            has_data = self._rows(name)[2] > 0
            if name == WAVE_HEIGHT and ICE_CONCENTRATION in self._values:
                has_data |= self.ice_concentration >= ICE_EDGE
            known &= has_data
        return known

    @cached_property
    def ice_known(self) -> Bools:
        """Where a field says whether there is ice."""
        return np.asarray(self._ice[2] > 0)

    @cached_property
    def ice_thickness_m(self) -> Floats:
        """That of the ice itself, and 0 where there is none."""
        given = np.where(self._thickness[2] > 0, self._thickness[0], _ASSUMED_THICKNESS_M)
        return np.where(self.ice_concentration > 0, given, 0.0)

    @cached_property
    def ice_distance_nmi(self) -> Floats:
        """To the nearest water that its ice shuts to the vessel; infinite if that is far."""
        return self._to_ice() if self._to_ice else np.full(self._count, np.inf)

    @cached_property
    def peak_period_s(self) -> Floats:
        """The peak wave period; where it is missing, by Wu et al. (2013) eq. 12."""
        guess = 5 * np.sqrt(self.wave_height_m)
        given = self._rows(WAVE_PERIOD)[0]
        return np.where(given > 0, given, guess) if WAVE_PERIOD in self._values else guess

    @cached_property
    def wave_way(self) -> tuple[Floats, Floats]:
        """The way that the waves go, as a vector of any length; else the wind's, or else zero."""
        if WAVE_DIRECTION not in self._values:
            return self.wind_ms
        given = self._rows(WAVE_DIRECTION)
        east, north = (np.where(self._no_direction, self.wind_ms[i], given[i]) for i in (0, 1))
        return east, north

    @cached_property
    def estimates(self) -> dict[str, Bools]:
        """The points that each estimate touches, under the words that describe it."""
        waves, windless = self.wave_height_m > 0, ~np.any(self.wind_ms, axis=0)
        borrowed = np.zeros(len(waves), dtype=bool)
        for name in self._values.keys() - ICE:
            trust = self._rows(name)[2]
            borrowed |= (trust > 0) & (trust < 2 * BORROWED_TRUST)
        return {
            GUESSED_PERIOD: waves & (self._rows(WAVE_PERIOD)[0] <= 0),
            GUESSED_FROM_WIND: waves & self._no_direction & ~windless,
            GUESSED_HEAD_SEAS: waves & self._no_direction & windless,
            BORROWED: borrowed,
            GUESSED_THICKNESS: (self.ice_concentration > 0) & (self._thickness[2] <= 0),
        }

    @cached_property
    def _no_direction(self) -> Bools:
        east, north, _ = self._rows(WAVE_DIRECTION)
        return np.asarray((east == 0) & (north == 0))


@dataclass(frozen=True, eq=False, repr=False)
class Weather:
    """Wind, waves, currents and ice, as ``read_weather`` and ``storm_weather`` return them.

    ``Weather()`` is a calm, everywhere and always.

    Parameters
    ----------
    fields : mapping of str to Field, optional
        The grid of each quantity. By default there is none.
    notes : tuple of str, optional
        What was assumed in reading it; ``warnings`` includes these.
    members : tuple of Weather, optional
        Of an ensemble, each member's weather. ``at`` and the maps then show their mean. Make one
        with ``read_weather``, ``ensemble`` or ``generate_ensemble``.

    Examples
    --------
    >>> Weather().at((47, -52), "2025-01-06T00:00Z")["wave_height_m"]
    0.0
    """

    fields: Mapping[str, Field] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    members: tuple[Weather, ...] = ()

    def mean(self) -> Weather:
        """An ensemble's mean as a single forecast, which knows nothing of the spread.

        Returns
        -------
        Weather
            The same fields, with no members.
        """
        return Weather(self.fields, self.notes)

    @property
    def warnings(self) -> list[str]:
        """Sentences that go with any result in this weather: what it lacks, or was assumed."""
        notes = list(self.notes)
        if self.fields and WAVE_HEIGHT not in self.fields:
            notes.append(WIND_SEA if WIND in self.fields else _FLAT_SEA)
        if self.fields and WIND not in self.fields:
            notes.append("The weather has no wind, so none is applied.")
        return notes

    def at(self, position: object, time: datetime | str) -> dict[str, float | None]:
        """Interpolate the weather at one place and time.

        A missing wave period or direction is estimated; ``estimates_at`` says which values are.

        Parameters
        ----------
        position : pair of float, or str
            Latitude and longitude in degrees, text that holds both, or a port.
        time : datetime or str
            UTC unless it has a zone.

        Returns
        -------
        dict of str to float or None
            ``wind_speed_ms``, ``wind_from_deg``, ``wave_height_m`` (significant), ``wave_period_s``
            (peak), ``wave_from_deg``, ``current_speed_ms`` and ``current_to_deg``. Directions are
            in degrees true. What the files lack is None, as is the direction of a calm. Weather
            with ice also gives ``ice_concentration``, from 0 to 1, and ``ice_thickness_m``.

        Raises
        ------
        InputError
            If the position or time cannot be read, or the weather does not cover it.
        """
        here = self._at(position, time)
        (wind_east,), (wind_north,) = here.wind_ms
        (current_east,), (current_north,) = here.current_ms
        (wave_east,), (wave_north,) = here.wave_way
        by_field = {
            WIND: {
                "wind_speed_ms": math.hypot(wind_east, wind_north),
                "wind_from_deg": _bearing(-wind_east, -wind_north),
            },
            WAVE_HEIGHT: {
                "wave_height_m": float(here.wave_height_m[0]),
                "wave_period_s": float(here.peak_period_s[0]),
                "wave_from_deg": _bearing(-wave_east, -wave_north),
            },
            CURRENT: {
                "current_speed_ms": math.hypot(current_east, current_north),
                "current_to_deg": _bearing(current_east, current_north),
            },
        }
        found = {
            key: value if name in self.fields or not self.fields else None
            for name, values in by_field.items()
            for key, value in values.items()
        }
        if ICE_CONCENTRATION in self.fields:
            ice = {
                "ice_concentration": here.ice_concentration,
                "ice_thickness_m": here.ice_thickness_m,
            }
            found |= {key: float(at[0]) if here.ice_known[0] else None for key, at in ice.items()}
        return found

    def estimates_at(self, position: object, time: datetime | str) -> list[str]:
        """Say which of the values that ``at`` gives are estimates.

        Parameters
        ----------
        position : pair of float, or str
            Latitude and longitude in degrees, text that holds both, or a port.
        time : datetime or str
            UTC unless it has a zone.

        Returns
        -------
        list of str
            A sentence for each estimate.

        Raises
        ------
        InputError
            If the position or time cannot be read, or the weather does not cover it.
        """
        return [
            f"{words}." for words, used in self._at(position, time).estimates.items() if used[0]
        ]

    def _at(self, position: object, time: datetime | str) -> Conditions:
        place, seconds = parse_position(position), to_seconds(parse_time(time))
        sampler = Sampler.of(self, seconds)
        point = np.array([seconds]), np.array([place.lat]), np.array([place.lon])
        sampler.require_cover(*point)
        return sampler.sample(*point)

    def describe(self) -> list[dict[str, Any]]:
        """List each quantity's source, box, grid steps and times, as they were understood.

        Returns
        -------
        list of dict
            Each has ``quantity`` and ``source``; ``south``, ``north``, ``west``, ``east``,
            ``lat_step_deg`` and ``lon_step_deg`` in degrees; ``start`` and ``end`` in ISO 8601; and
            ``times``, their number.
        """
        return [each.describe() for each in self.fields.values()]

    def __repr__(self) -> str:
        lines = [f"{name}: {each.box}, {each.span}" for name, each in self.fields.items()]
        if self.members:
            lines.append(f"{len(self.members)} members")
        return f"Weather({'; '.join(lines) or 'calm'})"


@dataclass(frozen=True, eq=False)
class Sampler:
    """The weather as one voyage meets it: the unbroken run of fields from its departure on.

    The ``ice`` is kept apart from the other ``fields``, since it is held beyond its times and its
    end is no forecast's end. An ensemble has a sampler for each of its ``members``. ``ends`` has
    the last time that is forecast of each field, whose own times may run on in an outlook.
    """

    fields: Mapping[str, Field]
    warnings: tuple[str, ...] = ()
    ice: Mapping[str, Field] = field(default_factory=dict)
    members: tuple[Sampler, ...] = ()
    to_ice: ToIce | None = None
    ends: Mapping[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, weather: Weather, depart: float, until: float = -math.inf) -> Sampler:
        """Refuses a departure that the weather does not cover.

        A field that ends before ``until`` gains an outlook. Beyond its times, any field is held.
        """
        every, fields, ends = dict(weather.fields), {}, {}
        if WIND in every and WAVE_HEIGHT not in every:
            every[WAVE_HEIGHT] = wind_sea(every[WIND], WAVE_HEIGHT)
        for name, each in ((name, each) for name, each in every.items() if name not in ICE):
            run = each.since(depart)
            ends[name] = float(run.times[-1])
            fields[name] = with_outlook(each, run, name == CURRENT) if ends[name] < until else run
        ice = {name: _ice_for(each, depart) for name, each in every.items() if name in ICE}
        members = tuple(cls.of(member, depart, until) for member in weather.members)
        return cls(fields, tuple(weather.warnings), ice, members, ends=ends)

    @property
    def varies(self) -> bool:
        """Whether it is anything but a calm."""
        return bool(self.fields or self.ice)

    @property
    def end(self) -> float:
        """The last time that every field is forecast for."""
        return min(self.ends.values(), default=math.inf)

    def storms_end(self, unless_usual: bool = False) -> float:
        """That of the wind and the waves; with ``unless_usual``, of those with no climatology."""
        names = (name for name in (WIND, WAVE_HEIGHT) if name in self.ends)
        ends = (self.ends[n] for n in names if not (unless_usual and self.fields[n].usual))
        return min(ends, default=math.inf)

    def overruns(self, arrive: float) -> list[str]:
        """A warning for each end of a forecast that comes before an arrival."""
        ends: dict[tuple[float, str], list[str]] = {}
        for name, end in self.ends.items():
            if end < arrive and not (name == WAVE_HEIGHT and WIND_SEA in self.warnings):
                then = "its last field is held"
                if self.fields[name].times[-1] > end:
                    usual = "the climatology" if self.fields[name].usual else "its own mean"
                    then = f"it fades in {FADING_S / HOUR:g} h to {usual}, which stands"
                ends.setdefault((end, then), []).append(name)
        return [
            (Alert if {WIND, WAVE_HEIGHT} & set(names) else str)(
                f"The forecast ends at {short_time(end)} ({', '.join(names)}); {then} for the "
                f"final {(arrive - end) / HOUR:.1f} h of the voyage."
            )
            for (end, then), names in ends.items()
        ]

    @cached_property
    def spacing(self) -> tuple[float, float, float]:
        """The finest step of any field: in seconds, degrees of latitude, degrees of longitude."""
        fields = [*self.fields.values(), *(each for each in self.ice.values() if each.nonzero)]
        time, lat, lon = (
            min((np.diff(f.grid[i]).min(initial=np.inf) for f in fields), default=np.inf)
            for i in range(3)
        )
        return float(time), float(lat), float(lon)

    def sample(
        self,
        time: Floats,
        lat: Floats,
        lon: Floats,
        point: Ints | None = None,
        sheltered: Bools | None = None,
        found: Mapping[str, Floats] | None = None,
    ) -> Conditions:
        """The conditions at each time, at its own place or at the one that ``point`` picks.

        ``found`` has the rows of any field that is interpolated already.
        """
        point, found = np.arange(len(time)) if point is None else point, found or {}
        values = {
            name: partial(_sampled, found.get(name), each, (time, lat, lon, point), sheltered)
            for name, each in (*self.fields.items(), *self.ice.items())
        }
        to_ice = self.to_ice and partial(self.to_ice, time, lat, lon, point)
        return Conditions(values, len(time), to_ice, self._essential)

    @cached_property
    def _essential(self) -> Sequence[str]:
        """Waves that fill the wind's own grid are known wherever it is."""
        wind, waves = self.fields.get(WIND), self.fields.get(WAVE_HEIGHT)
        alike = wind and waves and all(map(np.array_equal, wind.grid[1:3], waves.grid[1:3]))
        return (WIND, CURRENT) if alike and waves and waves.whole else _ESSENTIAL

    def require_cover(self, time: Floats, lat: Floats, lon: Floats) -> None:
        """Refuse points without weather, which must never pass for calm water."""
        for name, each in self.fields.items():
            missing = np.flatnonzero(np.isnan(each.at(time, lat, lon)[0]))
            if name == WAVE_HEIGHT and ICE_CONCENTRATION in self.ice and len(missing):
                ice = self.ice[ICE_CONCENTRATION].at(time[missing], lat[missing], lon[missing])[0]
                missing = missing[~(ice >= ICE_EDGE)]
            if name in _ESSENTIAL and len(missing):
                place = Position(lat[missing[0]], lon[missing[0]])
                raise InputError(
                    f"there is no {name} at {place} in {each.origin}, whose grid covers "
                    f"{each.box}; use weather that covers the whole area"
                )


def _sampled(
    rows: Floats | None,
    field: Field,
    where: tuple[Floats, Floats, Floats, Ints],
    sheltered: Bools | None,
) -> Floats:
    rows = interpolate(field.grid, *where) if rows is None else rows
    if sheltered is not None:
        rows[:2, sheltered], rows[2, sheltered] = 0, 1
    return rows


def _ice_for(ice: Field, depart: float) -> Field:
    dated = ice.dated(np.array([depart]))
    if np.abs(dated.times - depart).min() > ICE_HELD_S:
        raise InputError(
            f"{short_time(depart)} is over a month from the {ice.name} in {ice.origin}, which "
            f"covers {ice.span}; change the time, or give ice of that season"
        )
    return dated


def _bearing(east: float, north: float) -> float | None:
    return round(math.degrees(math.atan2(east, north)), 9) % 360 if east or north else None


def in_each_member(weather: Weather, change: Callable[[Weather], Weather]) -> Weather:
    """The same change, made to the mean and to every member."""
    changed = change(weather.mean())
    return Weather(changed.fields, changed.notes, tuple(map(change, weather.members)))
