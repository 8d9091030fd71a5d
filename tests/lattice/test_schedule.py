from dataclasses import replace

import numpy as np
import pytest

import seaweigh as sw
from tests.costing.test_limits import off_and_on
from tests.currents import excess_time
from tests.seas import straight, voyage, weather

NMI = 6 * 60.1077


def at(hours):
    return f"2025-01-{6 + hours // 24:02}T{hours % 24:02}:00Z"


def closed_until(hours, lon):
    """A wall of sea across the way, and a limit that forbids it."""
    wall = weather(step_h=1, swh=lambda t, y, x: 5.0 * (abs(x - lon) < 0.5) * (t < hours))
    return voyage(weather=wall, limits=sw.Limits(wave_height_m=3), prices={"time": 1, "fuel": 1})


@pytest.mark.parametrize("window", [{"arrive_after": at(30)}, {"arrive_by": at(17)}])
def test_an_arrival_window(window):
    off = voyage(prices={"time": 2, "fuel": 1})
    on = replace(off, **window)
    assert on.evaluate(on.best_route().track).breaches == []
    assert [b.cause for b in on.evaluate(off.best_route().track).breaches] == ["arrival_window"]


def test_a_fixed_arrival_is_met_to_the_second_at_a_steady_speed():
    scenario = voyage(arrive_after=at(25), arrive_by=at(25), prices={"fuel": 1})
    route = replace(scenario, lattice=replace(scenario.lattice, slots=30)).best_route()
    assert route.totals["time"] == pytest.approx(25, abs=1e-9)
    assert route.totals["fuel"] == pytest.approx(25 * 3.4 * (NMI / 25 / 22) ** 3, rel=1e-3)


@pytest.mark.parametrize(
    ("window", "words"),
    [({"arrive_by": at(10)}, "the arrival window"), ({"arrive_after": at(60)}, "at her slowest")],
)
def test_a_window_that_cannot_be_met(window, words):
    with pytest.raises(sw.NoRouteError, match=words):
        voyage(**window).build_network()


def test_waiting_in_port_for_a_storm_over_it():
    scenario = closed_until(10, lon=-28)
    with pytest.raises(sw.NoRouteError, match="depart_by"):
        scenario.build_network()
    waits = replace(scenario, depart_by=at(20), criteria=["sea_time"])
    route = waits.best_route()
    evaluation = waits.evaluate(route.track)
    assert 9 < route.totals["time"] - route.totals["sea_time"] < 11.5
    assert (evaluation.legs["fuel"][0], evaluation.breaches) == (0, [])
    assert evaluation.totals == pytest.approx(route.totals)
    early = replace(waits, depart_by=at(5)).evaluate(route.track)
    assert [breach.cause for breach in early.breaches] == ["departure_window"]


def test_lying_hove_to_until_the_way_opens():
    scenario = closed_until(40, lon=-24)
    with pytest.raises(sw.NoRouteError):  # a free search would have her sail about meanwhile
        replace(scenario, lattice=replace(scenario.lattice, ways=1)).build_network()
    waits = replace(scenario, heave_to_h=30)
    route = waits.best_route()
    evaluation = waits.evaluate(route.track)
    still = evaluation.legs["speed_kn"] == 0
    assert evaluation.breaches == []
    assert evaluation.totals == pytest.approx(route.totals)
    assert still.any()
    burn = evaluation.legs["fuel"][still] / evaluation.legs["time"][still]
    assert burn == pytest.approx(3.4 * (10 / 22) ** 3)


def test_a_forecast_may_be_a_hard_end():
    def refusing(hours):
        sea = weather(hours=(0, hours), swh=1)
        return voyage(weather=sea, past_forecast="refuse", prices={"fuel": 1})

    assert refusing(24).best_route().totals["time"] == pytest.approx(24)
    with pytest.raises(sw.InputError, match="forecast ends at 2025-01-06 12:00Z"):
        refusing(12).build_network()
    with pytest.raises(sw.InputError, match="forecast ends"):
        refusing(12).evaluate(straight())


def test_a_fixed_engine_leaves_no_choice_of_speed():
    ship = sw.MotorShip.preset("s175", fixed_speed_kn=16, speed_loss="bowditch")
    network = voyage(vessel=ship, weather=weather(swh=3.048, mwd=270)).build_network()
    for name in ("time", "fuel"):
        route = sw.best_route(network, {name: 1})
        assert route.totals["time"] == pytest.approx(NMI / (16 - 0.83), rel=2e-4)
        assert route.totals["fuel"] / route.totals["time"] == pytest.approx(3.4 * (16 / 22) ** 3)


def test_the_engines_range_is_a_hard_limit():
    wider = voyage(vessel=sw.MotorShip.preset("s175", top_speed_kn=26))
    broken, kept = off_and_on(wider, voyage())
    assert ([breach.cause for breach in broken], kept) == (["engine_max"], [])
    assert [b.cause for b in voyage().evaluate(straight(hours=50)).breaches] == ["engine_min"]


@pytest.mark.parametrize("problem", ["rotation", "turning"])
def test_least_time_converges_on_zermelos_optimum(problem):
    sizes = [(4, 13), (8, 37), (12, 73)]
    errors = [excess_time(problem, stages=s, lanes=n, fan=n // 2)[0] for s, n in sizes]
    assert np.all(np.diff(errors) < 0)
    assert -0.001 < errors[-1] < 0.02


def test_through_storm_gloria(real_data):
    scenario = sw.Scenario(
        start=(39.225, 2.9),
        end=(41.5, 2.775),
        depart="2020-01-20T09:00Z",
        vessel=sw.MotorShip.preset("s175", fixed_speed_kn=16.1, speed_loss="bowditch"),
        weather=sw.read_weather(real_data / "weather" / "cmems_med_gloria_*.nc"),
        limits=sw.Limits(defaults=False, offing_nmi=False, deep_water=False),
        prices={"time": 1},
    )
    route = scenario.best_route()
    narrow = replace(scenario, lattice=sw.Lattice(width_nmi=55, ways=1, refine=False)).best_route()
    assert 15.0 <= narrow.cost <= 15.8
    assert 0.94 * narrow.cost < route.cost < narrow.cost
    assert scenario.evaluate(route.track).breaches == []
