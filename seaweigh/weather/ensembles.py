"""Ensembles: several equally likely forecasts of the same weather."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from numbers import Integral

import numpy as np

from seaweigh.errors import InputError, checked_number
from seaweigh.files.sizes import require_size
from seaweigh.geo.times import parse_time, short_time, to_seconds
from seaweigh.weather.field import Field
from seaweigh.weather.forecast_error import DRIFT_NMI, GROWTH, ForecastError
from seaweigh.weather.weather import WAVE_HEIGHT, WIND, Weather


def ensemble(
    members: Sequence[Weather] | Mapping[str, Weather], shared: Weather | None = None
) -> Weather:
    """Make an ensemble of some forecasts, each as likely as the next.

    ``read_weather`` does this by itself for files that number their members. A scenario in an
    ensemble has the members' mean costs, and keeps its limits in all but ``limit_probability`` of
    them.

    Parameters
    ----------
    members : sequence of Weather, or mapping of str to Weather
        Two or more, with the same quantities, grids and times. Keys name them in messages.
    shared : Weather, optional
        Fields that are the same in every member, such as currents. A member's own come first.

    Returns
    -------
    Weather
        With these ``members``. Its own fields are their mean.

    Raises
    ------
    InputError
        If there are under two members, or they differ in quantities, grids or times.

    Examples
    --------
    >>> import seaweigh as sw
    >>> box = (40, -50), (50, -30), "2025-01-06T00:00Z", 48
    >>> runs = [sw.read_weather(sw.generate_weather(*box, random_state=n)) for n in range(3)]
    >>> len(sw.ensemble(runs).members)
    3
    """
    if isinstance(members, Sequence):
        members = {str(number): each for number, each in enumerate(members, 1)}
    singles = isinstance(members, Mapping) and all(
        isinstance(each, Weather) and not each.members for each in members.values()
    )
    if not singles or len(members) < 2:
        raise InputError("an ensemble needs two members or more, each a single forecast")
    shared = shared or Weather()
    if shared.members:
        raise InputError("the shared weather is an ensemble itself; give its members only once")
    (first, model), *others = members.items()
    for label, other in others:
        for name in sorted({*model.fields, *other.fields}):
            _require_alike(name, {first: model.fields.get(name), label: other.fields.get(name)})
    every = list(members.values())
    means = {name: _mean([each.fields[name] for each in every]) for name in model.fields}
    notes = [*shared.notes, *(note for each in every for note in each.notes)]
    notes += [
        f"The members have their own {name}, so that in {shared.fields[name].origin} is not used."
        for name in means
        if name in shared.fields
    ]
    return Weather(
        {**shared.fields, **means},
        tuple(dict.fromkeys(notes)),
        tuple(Weather({**shared.fields, **each.fields}, each.notes) for each in every),
    )


def generate_ensemble(
    forecast: Weather,
    issued: datetime | str,
    *,
    error: float = 1.0,
    members: int = 30,
    lat: float | None = None,
    random_state: int | None = 0,
) -> Weather:
    """Generate an ensemble from a single forecast, with an error that grows with lead time.

    In each member the weather is displaced, and the wind and the waves are scaled. The sizes of
    these errors are assumed, and not fitted to any archive of forecasts. Currents and ice are kept.

    Parameters
    ----------
    forecast : Weather
        With wind or waves. It stands for the ensemble's mean.
    issued : datetime or str
        When the lead time is 0; UTC unless it has a zone.
    error : float, default 1
        At 1, each day of lead up to five adds 40 nmi on each axis and 4% of the wind to the error's
        standard deviation. Wave height grows as the wind to the power 1.5.
    members : int, default 30
        How many to generate.
    lat : float, optional
        The latitude at which miles east are turned into degrees; by default the grid's middle.
    random_state : int or None, default 0
        The seed.

    Returns
    -------
    Weather
        The forecast, with generated ``members``.

    Raises
    ------
    InputError
        If the forecast is an ensemble already, has neither wind nor waves, or does not cover
        ``issued``; a number is out of range; or the members would pass the limit on loaded weather.

    Examples
    --------
    >>> import seaweigh as sw
    >>> forecast = sw.read_weather(sw.generate_weather((40, -50), (50, -30), "2025-01-06", 48))
    >>> len(sw.generate_ensemble(forecast, "2025-01-06T00:00Z", members=5).members)
    5
    """
    checked_number("error", error)
    if not isinstance(members, Integral) or members < 2:
        raise InputError(f"members is {members!r}; give a whole number, 2 or more")
    if forecast.members:
        raise InputError("the weather is an ensemble already; give no error for it")
    grid = forecast.fields.get(WAVE_HEIGHT) or forecast.fields.get(WIND)
    if grid is None:
        raise InputError("an error needs a forecast of wind or waves; add one")
    size = members * sum(each.cube.nbytes for each in forecast.fields.values())
    require_size(
        "WEATHER", size, f"an ensemble of {members} members", "use fewer, or a smaller box"
    )
    start, rng = to_seconds(parse_time(issued)), np.random.default_rng(random_state)
    lat = float(grid.lats.mean()) if lat is None else lat
    note = (
        f"The ensemble's {members} members are generated from one forecast. Each day from "
        f"{short_time(start)} adds an assumed error of {error * DRIFT_NMI:g} nmi in place and "
        f"{error * GROWTH:.0%} in wind."
    )
    drawn = (ForecastError.drawn(error, rng) for _ in range(members))
    made = tuple(each.forecast(forecast, start, np.inf, lat) for each in drawn)
    return Weather(forecast.fields, (*forecast.notes, note), made)


def _require_alike(name: str, pair: Mapping[str, Field | None]) -> None:
    (first, model), (label, other) = pair.items()
    if model is None or other is None:
        raise InputError(
            f"member {first if model is None else label} of the ensemble has no {name}, which "
            "another has; add it"
        )
    for axis, mine, theirs in zip(("times", "grid", "grid"), model.grid, other.grid, strict=False):
        if mine.shape != theirs.shape or np.abs(mine - theirs).max() > 1e-3:
            raise InputError(
                f"the {name} of member {label} ({other.origin}: {other.box}, {other.span}) differs "
                f"in its {axis} from that of member {first} ({model.origin}: {model.box}, "
                f"{model.span}); fetch all members alike"
            )


def _mean(fields: Sequence[Field]) -> Field:
    """Known where every member is. A vector has the mean size, in the direction of the sum."""
    trust, total = fields[0].cube[..., -1:].copy(), np.zeros(fields[0].cube[..., :-1].shape)
    size = np.zeros(trust.shape)
    for each in fields:
        own = each.cube[..., -1:]
        values = each.cube[..., :-1] / np.where(own > 0, own, 1)
        total += values
        size += np.linalg.norm(values, axis=-1, keepdims=True)
        np.minimum(trust, own, out=trust)
    total *= size / len(fields) / np.linalg.norm(total, axis=-1, keepdims=True).clip(1e-30)
    cube = np.concatenate([total * trust, trust], axis=-1, dtype=np.float32)
    origin = f"the mean of {len(fields)} members, such as {fields[0].origin}"
    return replace(fields[0], origin=origin, cube=cube)
