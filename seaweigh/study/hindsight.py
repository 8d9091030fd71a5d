"""One voyage beside the best that could have been done with the same arrival."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from seaweigh.costing.evaluation import DEPTH_UNCHECKED, Evaluation, samples_of
from seaweigh.costing.settings import network_criteria
from seaweigh.criteria import DISTANCE, FUEL, TIME
from seaweigh.errors import Alert, NoRouteError
from seaweigh.geo.geodesy import along_nmi
from seaweigh.planning.passage import best_speeds
from seaweigh.planning.scenario import Scenario, bound, with_criteria
from seaweigh.tracks.cleaning import steadied
from seaweigh.tracks.track import Track, unchecked_track
from seaweigh.vessel.base import COURSE_CHANGE
from seaweigh.weather.weather import CURRENT, Weather

# What the saving is stated in. Every other criterion that is weighed must be no worse.
SAVED = (DISTANCE, FUEL, "co2", "money")
_FREE = (*SAVED, TIME, COURSE_CHANGE)
_RISKS = ("green_seas", "slams")
# The model's errors; docs/scorecard.md has the reasons. They are a share of the fuel, the speed of
# a current that is not known, and a share of what the weather adds to one route more than the
# other.
_SAMPLING, _UNKNOWN_CURRENT_KN, _ADDED_RESISTANCE = 0.01, 1.0, 0.3


@dataclass(frozen=True, eq=False)
class VoyageScore:
    """A voyage beside the best route with the same arrival: one of ``Scorecard.voyages``.

    Parameters
    ----------
    name : str
        The track's.
    sailed, best : Track
        Hers; and the one with the least fuel, and no more of any other criterion that is weighed.
    totals : dict of str to float
        Hers, in ``units``.
    by_speed, by_route : dict of str to float
        What the best speeds on her own way would have saved, and what the best way saves besides.
    units : dict of str to str
        Each criterion's.
    error : float
        The model's error in the fuel that is saved, in tonnes.
    warnings : list of str
        What else to know of this comparison.
    """

    name: str
    sailed: Track
    best: Track
    totals: dict[str, float]
    by_speed: dict[str, float]
    by_route: dict[str, float]
    units: dict[str, str]
    error: float
    warnings: list[str]

    @property
    def claimed(self) -> bool:
        """Whether the fuel that is saved is more than the model's error."""
        return self.by_speed[FUEL] + self.by_route[FUEL] > self.error


def in_hindsight(scenario: Scenario, track: Track, weighed: Sequence[str]) -> VoyageScore:
    """``scenario`` is the track's own, with its arrival fixed."""
    track, kept = steadied(track), [name for name in weighed if name not in _FREE]
    voyage = bound(scenario)
    risks = [
        each for each in _RISKS if each in voyage.vessel.measures and voyage.costing.weather.fields
    ]
    measured = with_criteria(scenario, [*SAVED, *risks])
    own = measured.evaluate(track)
    slack = {each.name: each.negligible for each in network_criteria(scenario, scenario.vessel)}
    at_most = {name: own.totals[name] + slack[name] for name in kept}
    plain = replace(scenario, criteria=kept, prices={DISTANCE if voyage.steady_kn else FUEL: 1.0})

    paced = best = own
    notes: list[str] = [
        each for each in own.warnings if isinstance(each, Alert) and each is not DEPTH_UNCHECKED
    ]
    if CURRENT not in voyage.costing.weather.fields:
        notes.append(
            "There are no currents in the weather. One of over a knot looks like uneven speed or a "
            "detour, so where such run, add them before you act on a saving."
        )
    with suppress(NoRouteError):
        timed = (
            _steady(track, track)
            if voyage.steady_kn
            else best_speeds(track, bound(plain), {FUEL: 1.0}, at_most)
        )
        paced = best = _better(own, measured.evaluate(timed))
    try:
        found = plain.best_route(at_most=at_most).track
        assert found is not None
        best = _better(
            paced, measured.evaluate(_steady(found, track) if voyage.steady_kn else found)
        )
    except NoRouteError:
        notes.append("No other way was found that keeps the limits, her arrival and her risks.")
    # A steady speed is no rival where a canal held her up.
    confined = samples_of(own).legs.confined
    held_up = voyage.steady_kn and confined is not None and confined.any()
    names = [*SAVED, *dict.fromkeys([*kept, *risks])]
    return VoyageScore(
        track.name,
        track,
        best.track,
        {name: own.totals[name] for name in names},
        _less((paced if held_up else own).totals, paced.totals, names),
        _less(paced.totals, best.totals, names),
        {name: own.units[name] for name in names},
        _error(measured, own, best),
        notes,
    )


def _steady(way: Track, track: Track) -> Track:
    """A way at one speed, in the time of a track."""
    nmi, first = np.unique(along_nmi(way.points), return_index=True)
    seconds = track.seconds[0] + nmi / nmi[-1] * np.ptp(track.seconds)
    return unchecked_track(seconds, way.points[first], way.name)


def _better(old: Evaluation, new: Evaluation) -> Evaluation:
    return new if new.totals[FUEL] < old.totals[FUEL] else old


def _less(
    these: Mapping[str, float], those: Mapping[str, float], names: Sequence[str]
) -> dict[str, float]:
    return {name: these[name] - those[name] for name in names}


def _error(scenario: Scenario, own: Evaluation, best: Evaluation) -> float:
    """Fuel goes as the cube of speed, so a current that varies by s seems to waste 3 (s / v)²."""
    fuel, knots = own.totals[FUEL], own.totals[DISTANCE] / own.totals[TIME]
    fields = bound(scenario).costing.weather.fields
    current = 0.0 if CURRENT in fields else 3 * (_UNKNOWN_CURRENT_KN / knots) ** 2
    calm = replace(scenario, weather=Weather())
    added = [each.totals[FUEL] - calm.evaluate(each.track).totals[FUEL] for each in (own, best)]
    return math.hypot(_SAMPLING * fuel, current * fuel, _ADDED_RESISTANCE * (added[0] - added[1]))
