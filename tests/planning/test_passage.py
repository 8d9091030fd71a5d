"""Sailing a given route, and planning again, against closed forms and brute force."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import seaweigh as sw
from seaweigh.weather.forecast_error import ForecastError
from seaweigh.weather.runs import in_turn
from seaweigh.weather.weather import WAVE_HEIGHT

START = datetime(2025, 1, 6, tzinfo=UTC)
SHIP = sw.MotorShip.preset("s175")
PRICES = {"time": 2.0, "fuel": 1.0}
LATS, LONS = [45, 45.6, 46.5, 46.2], [-40, -37.5, -35.2, -32.6]
VOYAGE = """
from = [0, -28]
to = [0, -22]
depart = 2025-01-06T00:00:00Z
vessel = "s175"
weather = "calm"
prices = {time = 2, fuel = 1}
lattice = {stages = 3, lanes = 3}
"""


def way(hours=(8, 8, 8), depart=START):
    return sw.Track([depart + timedelta(hours=h) for h in np.cumsum([0.0, *hours])], LATS, LONS)


def voyage(**keys):
    ends = {"start": (LATS[0], LONS[0]), "end": (LATS[-1], LONS[-1]), "depart": START}
    return sw.Scenario(**ends | {"vessel": SHIP, "prices": PRICES} | keys)


def cost(evaluation):
    return sum(price * evaluation.totals[name] for name, price in PRICES.items())


@pytest.fixture(scope="module")
def stormy(storms):
    """The voyage on the day with the highest sea."""
    days = [START + timedelta(hours=12 * n) for n in range(14)]
    each = [voyage(weather=storms, depart=day, limits=sw.Limits(defaults=False)) for day in days]
    seas = [it.evaluate(way(depart=it.depart)).legs["wave_height_m"].max() for it in each]
    assert max(seas) > 5
    return each[np.argmax(seas)]


@pytest.mark.parametrize("setting", [14, 17.5, [13, 19, 16]])
def test_a_sailed_track_gives_back_its_setting(stormy, setting):
    sailed = stormy.sail(way(), engine_kn=setting)
    again = stormy.evaluate(sailed.track).legs
    legs = np.searchsorted(LONS, sailed.track.points[1:, 1] - 1e-6) - 1
    assert again["engine_kn"] == pytest.approx(np.broadcast_to(setting, 3)[legs], abs=0.1)
    assert (again["speed_kn"] < again["engine_kn"] - 1).any()


def test_in_a_calm_she_makes_her_setting():
    totals = voyage().sail(way(), engine_kn=16).totals
    assert totals["time"] == pytest.approx(totals["distance"] / 16, rel=1e-4)


@pytest.mark.parametrize("setting", [0, 2, 40, [15, 15], float("nan")])
def test_a_setting_that_she_cannot_hold_is_refused(setting):
    with pytest.raises(sw.InputError, match="engine_kn"):
        voyage().sail(way(), engine_kn=setting)


def test_the_best_speeds_in_a_calm_are_steady_and_the_cheapest_setting():
    best = voyage().sail(way())
    settings = np.arange(12, 20, 0.1)
    costs = [cost(voyage().sail(way(), engine_kn=each)) for each in settings]
    assert best.legs["speed_kn"] == pytest.approx(settings[np.argmin(costs)], abs=0.15)
    due = voyage(arrive_by=START + timedelta(hours=18), prices={"fuel": 1}).sail(way())
    assert due.legs["speed_kn"] == pytest.approx(due.totals["distance"] / 18, abs=0.1)


@pytest.mark.parametrize("due_h", [None, 23])
def test_the_best_speeds_on_three_legs_in_a_storm_match_brute_force(stormy, due_h):
    due = due_h and stormy.depart + timedelta(hours=due_h)
    scenario = replace(stormy, arrive_after=due, arrive_by=due)
    grid = np.arange(6, 10.1, 0.2 if due else 0.5)
    hours = (
        [(a, b, due_h - a - b) for a, b in product(grid, grid)] if due else product(grid, repeat=3)
    )
    tried = (stormy.evaluate(way(each, stormy.depart)) for each in hours if each[2] > 5)
    least = min(cost(each) for each in tried if each.legs["engine_kn"].max() <= SHIP.drive.top_kn)
    best = scenario.sail(way())
    assert not best.breaches
    assert least * 0.995 < cost(best) < least * 1.001


def test_an_arrival_that_no_speed_makes_is_refused():
    with pytest.raises(sw.NoRouteError):
        voyage(arrive_by=START + timedelta(hours=5)).sail(way())


def test_a_plan_from_noon_keeps_only_the_via_points_ahead():
    whole = voyage(via=[(LATS[1], LONS[1]), (LATS[2], LONS[2])])
    noon = sw.Track([START, START + timedelta(hours=12)], [45, 46], [-40, -36.5])
    rest = whole.resumed(noon)
    assert (rest.start, rest.depart, rest.via) == ([46, -36.5], noon.times[-1], whole.via[1:])


def test_the_commands_sail_a_route_and_start_from_noon(run):
    Path("v.toml").write_text(VOYAGE)
    Path("way.csv").write_text("lat,lon\n0,-28\n0,-22\n")
    Path("noon.csv").write_text("time,lat,lon\n2025-01-06T00:00Z,0,-28\n2025-01-06T12:00Z,0,-25\n")

    def totals(*words):
        return run(*words, "--json")["totals"]

    assert totals("evaluate", "v.toml", "way.csv", "--engine-kn", 15)["time"] == pytest.approx(
        24, abs=0.05
    )
    planned = totals("route", "v.toml")
    assert totals("evaluate", "v.toml", "way.csv", "--best-speeds")["time"] == pytest.approx(
        planned["time"], rel=0.02
    )
    assert totals("route", "v.toml", "--sailed", "noon.csv")["distance"] == pytest.approx(
        180, abs=1
    )
    assert "speed_kn" not in run("evaluate", "v.toml", "noon.csv", "--engine-kn", 15)
    assert "only one" in run(
        "evaluate", "v.toml", "way.csv", "--engine-kn", 15, "--best-speeds", status=2
    )


def runs_of(came, depart, size, count=3):
    rng, first = np.random.default_rng(0), depart.timestamp()
    return {
        depart + timedelta(hours=8 * n): ForecastError.drawn(size, rng).forecast(
            came, first + 8 * 3600 * n, first + 4e5, 46
        )
        for n in range(count)
    }


def test_with_perfect_forecasts_a_replay_costs_what_its_plan_did(stormy):
    scenario = replace(stormy, lattice=sw.Lattice(stages=4, lanes=5, slots=12, refine=False))
    runs = runs_of(stormy.weather, stormy.depart, 0)
    once, again = (sw.replay(scenario, runs, plan_again=each) for each in (False, True))
    assert (len(once.plans), len(again.plans)) == (1, 3)
    assert [once.cost, again.cost] == pytest.approx([scenario.best_route().cost] * 2, rel=0.01)
    assert again.evaluation.track.points[-1] == pytest.approx([LATS[-1], LONS[-1]])
    with pytest.raises(sw.InputError, match="no forecast was issued"):
        sw.replay(scenario, dict([*runs.items()][1:]))


def test_runs_in_turn_have_at_each_time_the_latest_that_was_out(stormy):
    runs = runs_of(stormy.weather, stormy.depart, 5)
    issues, each = [time.timestamp() for time in runs], list(runs.values())
    joined = in_turn(issues, each).fields[WAVE_HEIGHT]
    for time, layer in zip(joined.times, joined.cube, strict=True):
        own = each[max(np.searchsorted(issues, time, "right") - 1, 0)].fields[WAVE_HEIGHT]
        assert np.array_equal(layer, own.cube[own.times == time][0])
