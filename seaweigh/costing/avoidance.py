"""Tropical cyclone avoidance: the mariner's rules as constraints, and Wu et al.'s ratio Ra.

Each rule is tested at a leg's samples, and only while the storm's track lasts.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from seaweigh.arrays import Floats, Values
from seaweigh.costing.evaluation import Evaluation
from seaweigh.criteria import Constraint
from seaweigh.errors import InputError, checked_number
from seaweigh.geo.geodesy import NMI_M
from seaweigh.geo.times import HOUR, parse_time, short_time, to_seconds
from seaweigh.network.route import Route
from seaweigh.vessel.state import State
from seaweigh.weather.cyclones.storm import Storm, vortex_at
from seaweigh.weather.cyclones.vortex import offsets

_DAY = 24 * HOUR
_REPORT_EVERY = 6 * HOUR
_SECTOR_RAD = math.radians(40)


def rule_34_knot(storm: Storm, margin_nmi: float = 0.0) -> Constraint:
    """The 34-knot rule: stay outside a cyclone's largest radius of 34-knot winds.

    Parameters
    ----------
    storm : Storm
        The cyclone. The rule holds only while its track lasts.
    margin_nmi : float, default 0
        Added to the radius, in nautical miles.

    Returns
    -------
    Constraint
        For ``Limits(custom=[...])``. Its value is the nautical miles inside, and must be 0.

    Raises
    ------
    InputError
        If ``margin_nmi`` is not a number, 0 or more.

    References
    ----------
    Holweg (2000), as cited by Wu et al. (2013).
    """
    checked_number("margin_nmi", margin_nmi, above=False)
    return _rule("34-knot rule", storm, lambda state: _inside_nmi(storm, state, margin_nmi))


def rule_1_2_3(storm: Storm, issued: datetime | str) -> Constraint:
    """The 1-2-3 rule: the 34-knot rule, widened by 100 nmi a day of forecast, up to 300 nmi.

    Parameters
    ----------
    storm : Storm
        The cyclone. Its track stands in for a forecast, and the rule holds only while it lasts.
    issued : datetime or str
        When that forecast is made, which is usually the departure. UTC if it has no zone.

    Returns
    -------
    Constraint
        For ``Limits(custom=[...])``. Its value is the nautical miles inside, and must be 0.

    Raises
    ------
    InputError
        If ``issued`` is not a time, or is after the storm's last fix.

    References
    ----------
    Wisniewski et al. (2009), as cited by Wu et al. (2013).
    """
    since = to_seconds(parse_time(issued))
    if since > storm.seconds[-1]:
        raise InputError(
            f"issued is {short_time(since)}, and {storm.name} runs from {storm.span}; correct it"
        )

    def inside(state: State[Any]) -> Values:
        return _inside_nmi(storm, state, 100 * np.clip((state.time - since) / _DAY, 0, 3))

    return _rule("1-2-3 rule", storm, inside)


def rule_sector(storm: Storm, issued: datetime | str) -> Constraint:
    """The sector rule: stay out of the sector that a cyclone's centre may reach in a day.

    The sector spans 40° either side of the track. One is drawn at ``issued`` and every 6 h after.
    The ship has until the next report to leave it, and it then holds for 6 h.

    Parameters
    ----------
    storm : Storm
        The cyclone. Its track stands in for a forecast, and the rule holds only while it lasts.
    issued : datetime or str
        The time of the first report. UTC if it has no zone.

    Returns
    -------
    Constraint
        For ``Limits(custom=[...])``. Its value is the nautical miles inside, and must be 0.

    Raises
    ------
    InputError
        If ``issued`` is not a time, or no report falls while the storm's track lasts.

    References
    ----------
    Chen (2004), as cited by Wu et al. (2013). The time allowed to leave is seaweigh's own choice.
    """
    since = to_seconds(parse_time(issued))
    reports = np.arange(since, storm.seconds[-1], _REPORT_EVERY)
    reports = reports[reports >= storm.seconds[0]]
    if not len(reports):
        raise InputError(
            f"issued is {short_time(since)}, and {storm.name} runs from {storm.span}; correct it"
        )
    later = np.minimum(reports + _DAY, storm.seconds[-1])
    centre, ahead = vortex_at(storm, reports), vortex_at(storm, later)
    run_m, astern = offsets(ahead.lat, ahead.lon, centre.lat, centre.lon)
    lat, lon, radius_m, astern = map(
        np.asarray, (centre.lat, centre.lon, run_m * _DAY / (later - reports), astern)
    )

    def inside(state: State[Any]) -> Values:
        report = ((state.time - reports[0]) // _REPORT_EVERY).astype(int) - 1
        at = np.clip(report, 0, len(reports) - 1)
        away_m, back = offsets(state.lat, state.lon, lat[at], lon[at])
        off_track = np.abs(np.angle(back * np.conj(astern[at])))
        within_m = away_m * np.sin(np.maximum(_SECTOR_RAD - off_track, 0))
        inside_m = np.maximum(np.minimum(radius_m[at] - away_m, within_m), 0)
        return np.where(report >= 0, inside_m / NMI_M, 0.0)

    return _rule("sector rule", storm, inside)


def _rule(name: str, storm: Storm, inside: Any) -> Constraint:
    def while_it_lasts(state: State[Any]) -> Values:
        lasts = (state.time >= storm.seconds[0]) & (state.time <= storm.seconds[-1])
        return np.where(lasts, inside(state), 0.0)

    return Constraint(f"{name} for {storm.name}", while_it_lasts, at_most=0.0, unit="nmi")


def _inside_nmi(storm: Storm, state: State[Any], margin_nmi: Floats | float) -> Values:
    lat, lon, gale_m = (
        np.interp(state.time, storm.seconds, x)
        for x in (storm.fixes.lat, storm.fixes.lon, storm.gale_m)
    )
    away_m = offsets(lat, lon, state.lat, state.lon)[0]
    return np.maximum((gale_m - away_m) / NMI_M + margin_nmi, 0) * (gale_m > 0)


@dataclass(frozen=True)
class CostRatio:
    """Wu et al.'s ratio Ra: a voyage's cost, over the value that is expected to arrive.

    Parameters
    ----------
    cost_usd : float
        The voyage's cost in US dollars, above 0.
    safety_probability : float
        The probability of arriving without capsizing, from 0 to 1.
    value_usd : float
        The value of ship and cargo in US dollars, above 0.

    Attributes
    ----------
    ra : float
        ``cost_usd / (value_usd * safety_probability)``. Lower is better.
    log10_ra : float
        Its logarithm to base 10.

    Raises
    ------
    InputError
        If a parameter is not a number in its range.

    References
    ----------
    Wu, Wen, Wu, Zhang and Xiao (2013), "Safe-Economical Route Model of a Ship to Avoid Tropical
    Cyclones Using Dynamic Forecast Environment", eq. 3.

    Examples
    --------
    >>> round(CostRatio(cost_usd=81_370, safety_probability=0.9991, value_usd=58.7e6).log10_ra, 3)
    -2.858
    """

    cost_usd: float
    safety_probability: float
    value_usd: float

    def __post_init__(self) -> None:
        checked_number("cost_usd", self.cost_usd)
        checked_number("value_usd", self.value_usd)
        if checked_number("safety_probability", self.safety_probability, above=False) > 1:
            raise InputError(f"safety_probability is {self.safety_probability}; give 0 to 1")

    @classmethod
    def of(cls, result: Route | Evaluation, value_usd: float) -> CostRatio:
        """The cost ratio of a route or of an evaluated track.

        Parameters
        ----------
        result : Route or Evaluation
            It must have the totals ``money`` and ``capsizing``.
        value_usd : float
            The value of ship and cargo in US dollars, above 0.

        Returns
        -------
        CostRatio
            With ``money`` as the cost, and exp(−``capsizing``) as the safety probability.

        Raises
        ------
        InputError
            If either total is missing, or the cost or the value is not above 0.
        """
        if not {"money", "capsizing"} <= set(result.totals):
            raise InputError('Ra needs two totals; set criteria = ["money", "capsizing"]')
        return cls(result.totals["money"], math.exp(-result.totals["capsizing"]), value_usd)

    @property
    def ra(self) -> float:
        """The ratio Ra. Lower is better, though the paper calls it a benefit-cost ratio."""
        arriving = self.value_usd * self.safety_probability
        return self.cost_usd / arriving if arriving else math.inf

    @property
    def log10_ra(self) -> float:
        """The logarithm of Ra to base 10, as the paper tabulates it."""
        return math.log10(self.ra)
