from dataclasses import replace

import numpy as np
import pytest

import seaweigh as sw
from seaweigh.heuristics import run_heuristic
from tests import seas
from tests.heuristics.voyages import boat, stormy

FASTEST = {"isochrone": {}, "wu": {"prices": {"time": 1}}}


def fixed(**changes):
    return seas.voyage(vessel=sw.MotorShip.preset("s175", fixed_speed_kn=15), **changes)


def found(voyage, method, **settings):
    return run_heuristic(voyage, ["time", "distance"], method, **FASTEST[method] | settings).front


@pytest.mark.parametrize("method", FASTEST)
def test_across_a_steady_current_the_time_is_that_of_the_straight_line(method):
    hours, nmi = found(fixed(weather=seas.weather(uo=0, vo=2.0)), method).values[0]
    assert nmi == pytest.approx(360.65, rel=2e-3)
    assert hours == pytest.approx(360.65 / np.sqrt(15**2 - (2 * 3600 / 1852) ** 2), rel=2e-3)


@pytest.mark.parametrize("method", FASTEST)
def test_a_fair_stream_off_the_line_is_used_as_well_as_a_fine_network_uses_it(method):
    stream = seas.weather(uo=lambda t, lat, lon: 3 * np.tanh(2 * lat), vo=0, step=0.25, step_h=36)
    voyage = fixed(weather=stream, lattice=sw.Lattice(stages=8, lanes=31, fan=6, slots=60))
    best = sw.best_route(voyage.build_network(), {"time": 1}).totals["time"]
    assert best < 0.93 * 360.65 / 15
    assert found(voyage, method).values[0, 0] == pytest.approx(best, rel=0.01)


@pytest.mark.parametrize("method", FASTEST)
def test_a_boat_tacks(method):
    best = sw.best_route(boat().build_network(), {"time": 1}).totals["time"]
    hours, nmi = found(boat(), method).values[0]
    assert nmi > 70
    assert hours == pytest.approx(best, rel=0.1)


@pytest.mark.parametrize("method", FASTEST)
def test_a_strait_narrower_than_a_step_and_a_via_point_are_passed(method):
    voyage = fixed(start=(36.5, -9), via=[(36.2, -3)], end=(35.6, -2))
    front = found(voyage, method)
    assert [36.2, -3] in front.track(0).points.tolist()
    assert not voyage.evaluate(front.track(0)).breaches
    assert front.values[0, 1] == pytest.approx(voyage.best_route().totals["distance"], rel=0.01)


def test_straightening_drops_waypoints_at_no_cost():
    voyage = replace(stormy(), lattice=replace(stormy().lattice, stages=10))
    plain, straight = (found(voyage, "wu", straighten=flag) for flag in (False, True))
    assert len(straight.track(0)) < len(plain.track(0)) == 11
    assert straight.values[0, 0] <= plain.values[0, 0]


def test_wu_follows_the_scenarios_prices():
    def waves(prices):
        run = run_heuristic(replace(stormy(), prices=prices), ["wave_height"], "wu")
        return run.front.values[0, 0]

    assert waves({"wave_height": 1}) < waves({"time": 1})
