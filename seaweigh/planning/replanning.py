"""A voyage that is planned anew on each run of a forecast, and sailed in the weather that came."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from datetime import datetime
from typing import Any

import numpy as np

from seaweigh.costing.evaluation import Evaluation
from seaweigh.costing.logs import Logs, with_load
from seaweigh.errors import InputError, NoRouteError, located
from seaweigh.geo.times import HOUR, short_time, to_datetime
from seaweigh.planning.passage import at_loads, timed
from seaweigh.planning.scenario import Scenario, StudyScenario, bound, windows_of
from seaweigh.tracks.track import Track
from seaweigh.weather.runs import OLDEST_H, Forecasts, by_issue, issue_at, with_slow_fields
from seaweigh.weather.weather import Weather

# So near the end there is nothing left to choose.
_LAST_HOURS = 3.0


@dataclass(frozen=True, eq=False)
class Replay:
    """A voyage as it went: what ``replay`` returns.

    Parameters
    ----------
    evaluation : Evaluation
        Of the track that she sailed, in the weather that came.
    cost : float
        Its cost, at the scenario's prices.
    plans : dict of datetime to Track
        Each plan that she followed, by the time of its run.
    warnings : list of str
        The runs that left her no route, so that she kept to the plan before.
    """

    evaluation: Evaluation
    cost: float
    plans: dict[datetime, Track]
    warnings: list[str]


def replay(scenario: Scenario, forecasts: Forecasts, *, plan_again: bool = True) -> Replay:
    """Sail a voyage in the weather that came, on plans that are made from forecasts.

    She holds each plan's waypoints and engine settings until the next run is out, and then plans
    again from where she is.

    Parameters
    ----------
    scenario : Scenario
        The voyage. Its ``weather`` is what came.
    forecasts : mapping of datetime or str to Weather
        The runs, by the time of their issue.
    plan_again : bool, default True
        If False, she keeps the plan that she sailed with.

    Returns
    -------
    Replay
        The track that she sailed with its totals and breaches, and the plans.

    Raises
    ------
    InputError
        If no run is out when she sails, or as ``Scenario.build_network``.
    NoRouteError
        If the first run leaves her no route.

    Examples
    --------
    >>> import seaweigh as sw
    >>> keys = {"vessel": sw.MotorShip.preset("s175"), "lattice": sw.Lattice(stages=3, lanes=3)}
    >>> voyage = sw.Scenario(start=(0, -28), end=(0, -22), depart="2025-01-06T00:00Z", **keys)
    >>> runs = dict.fromkeys(["2025-01-06T00:00Z", "2025-01-06T12:00Z"], sw.Weather())
    >>> len(replay(voyage, runs).plans)
    2
    """
    runs, depart = by_issue(forecasts), windows_of(scenario).depart
    if (first := issue_at(runs, depart)) is None:
        raise InputError(
            f"no forecast was issued in the {OLDEST_H} h before {short_time(depart)}; add that run"
        )
    priced = replace(scenario, prices=scenario.resolve_prices(), weights=None, scales=None)
    came, ahead = with_load(bound(priced).costing, []), priced
    plans, warnings = dict[datetime, Track](), list[str]()

    def follow(issue: float) -> Logs:
        with located(f"in the forecast of {short_time(issue)}"):
            told = _in(ahead, with_slow_fields(runs[issue], scenario.weather))
            track = told.best_route().track
        assert track is not None
        plans[to_datetime(issue)], log = track, Logs.of(track).hourly()
        return at_loads(log, came, log.costs(with_load(bound(told).costing, []))[..., -1])

    log = follow(first)
    for issue in sorted(each for each in runs if plan_again and each > depart):
        seconds = log.seconds[0].round()
        if seconds[-1] - issue < _LAST_HOURS * HOUR:
            break
        here = int(np.searchsorted(seconds, issue))
        sailed = Logs(log.points[:, : here + 1], log.seconds[:, : here + 1])
        try:
            ahead = ahead.resumed(timed(sailed, ""))
            rest = follow(issue)
        except (InputError, NoRouteError) as error:
            warnings.append(f"She keeps to her plan, for {' '.join(str(error).split())}")
            continue
        log = Logs(*(np.hstack([old[:, :here], new]) for old, new in zip(log, rest, strict=True)))
    evaluation = priced.evaluate(timed(log, scenario.name))
    cost = sum(price * evaluation.totals[name] for name, price in (priced.prices or {}).items())
    return Replay(evaluation, cost, plans, warnings)


def _in(scenario: Scenario, forecast: Weather) -> Scenario:
    """A master who has a short forecast sails all the same."""
    keys: dict[str, Any] = {each.name: getattr(scenario, each.name) for each in fields(Scenario)}
    return replace(StudyScenario(**keys, foreseen=True), weather=forecast)
