"""Routes that are given out, held against logs of themselves that pyproj makes."""

from dataclasses import replace

import numpy as np
import pytest

import seaweigh as sw
from seaweigh.costing.dense_log import DenseLog
from seaweigh.costing.evaluation import samples_of
from seaweigh.errors import Alert
from tests.seas import COARSE, DEPART, dataset, dense_log, hill, straight, voyage, weather

PRICES = {"time": 2.2, "fuel": 1}
BEAM_SEA = {"swh": hill(8, lat=0.2, radius=0.8), "pp1d": 17, "mwd": 0}
HEAD_SEA = {"swh": hill(6, lon=-25.3, radius=0.9), "pp1d": 10, "mwd": 90}


def breaches_when_logged(scenario, track):
    logs = [dense_log(track), dense_log(track, 600, 250), dense_log(track, 120)]
    return {breach.cause for log in logs for breach in scenario.evaluate(log).breaches}


@pytest.fixture(scope="module")
def rolling():
    scenario = voyage(weather=weather(**BEAM_SEA), prices=PRICES, limits=sw.Limits(roll_deg=3))
    return scenario, scenario.build_network()


@pytest.mark.parametrize("bounds", [{}, {"at_most": {"time": 22}}])
def test_a_refined_route_keeps_the_limit_that_it_presses_against(rolling, bounds):
    scenario, _ = rolling
    route = scenario.best_route(**bounds)
    assert breaches_when_logged(scenario, route.track) == set()
    assert 2.9 < scenario.evaluate(dense_log(route.track)).limits["roll_deg"]["worst"] <= 3
    assert scenario.evaluate(route.track).totals == pytest.approx(route.totals)
    assert not any("Between the points" in each for each in route.warnings)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_so_it_does_through_generated_storms(seed):
    box = sw.generate_weather((38, -45), (54, -22), DEPART, 96, random_state=seed)
    free = voyage(start=(47, -26), end=(45, -40), weather=sw.read_weather(box), prices={"time": 1})
    worst = free.evaluate(free.best_route().track).limits["roll_deg"]["worst"]
    scenario = replace(free, limits=sw.Limits(roll_deg=0.85 * worst))
    assert breaches_when_logged(scenario, scenario.best_route().track) == set()


@pytest.mark.parametrize("offset_s", range(0, 200, 25))
@pytest.mark.parametrize("height", [0.4, 1.1])
def test_a_bell_shaped_peak_between_two_samples_is_allowed_for(height, offset_s):
    track = straight()
    peak = track.seconds[0] + 36_000 + offset_s
    bell = sw.Constraint("bell", lambda s: height / (1 + ((s.time - peak) / 150) ** 2), at_most=1)
    sailed = samples_of(
        voyage(weather=weather(swh=hill(1)), limits=sw.Limits(custom=[bell])).evaluate(track)
    )
    assert DenseLog.of(sailed.costing, sailed.legs).may_break().any() == (height > 1)


def test_a_route_on_a_given_network_stays_exact_and_says_where_it_fails(rolling):
    scenario, network = rolling
    front = sw.pareto_front(network, ["time", "fuel"])
    routes = [scenario.best_route(network), *map(front.route, range(0, len(front), 4))]
    told = []
    for route in routes:
        assert list(route.totals.values()) == pytest.approx(network.costs[route.arcs].sum(axis=0))
        told.append(any(isinstance(w, Alert) and "roll_deg" in w for w in route.warnings))
        assert told[-1] == ("roll_deg" in breaches_when_logged(scenario, route.track))
    assert any(told)


def test_thinning_adds_no_breach_between_samples(rolling):
    scenario, network = rolling
    track = sw.thin_track(scenario.best_route(), network)
    assert breaches_when_logged(scenario, track) == set()


@pytest.mark.parametrize(
    ("changes", "bounds", "cause"),
    [
        ({"prices": {"time": 1}}, {}, "engine_max"),
        ({"prices": {"fuel": 1}}, {}, "engine_min"),
        ({"prices": {"fuel": 1}}, {"time": 17.6}, "engine_max"),
        ({"prices": {"time": 1}, "limits": sw.Limits(wave_height_m=5)}, {}, "engine_max"),
        (
            {"prices": {"time": 1}, "vessel": sw.MotorShip.preset("s175", fixed_speed_kn=18)},
            {},
            "engine_max",
        ),
    ],
)
def test_the_engine_stays_in_range_along_each_leg(changes, bounds, cause):
    scenario = voyage(weather=weather(**HEAD_SEA), **changes)
    exact = scenario.best_route(scenario.build_network(), at_most=bounds)
    assert cause in breaches_when_logged(scenario, exact.track)
    assert any("needs the engine set for" in each for each in exact.warnings)
    route = scenario.best_route(at_most=bounds)
    assert breaches_when_logged(scenario, route.track) == set()
    assert not any("needs the engine" in each for each in route.warnings)
    assert scenario.evaluate(route.track).totals == pytest.approx(route.totals)
    assert all(route.totals[name] <= most for name, most in bounds.items())
    assert route.cost < 1.01 * exact.cost


def strip(speed_kn):
    """A speed limit on 6 nmi of her way, which lies between the lattice's samples."""
    slow = sw.Constraint(
        "strip", lambda s: s.speed_kn * (abs(s.lon + 25.02) < 0.05), at_most=speed_kn
    )
    return voyage(prices=PRICES, limits=sw.Limits(custom=[slow]))


def test_a_limit_that_falls_between_the_samples_is_kept():
    scenario = strip(12)
    assert "strip" in breaches_when_logged(
        scenario, scenario.best_route(scenario.build_network()).track
    )
    route = scenario.best_route()
    assert breaches_when_logged(scenario, route.track) == set()
    assert route.refinement.gain < 0
    assert "more" in str(route.refinement)


def test_what_cannot_be_mended_is_an_alert():
    first = strip(1).best_route().warnings[0]
    assert isinstance(first, Alert)
    assert "strip" in first


def test_a_boat_keeps_her_limit_as_her_speed_varies():
    gusty = weather(step=0.5, u10=0, v10=lambda t, y, x: -6 - hill(8, lat=0.1, radius=0.5)(t, y, x))
    fast = sw.Constraint("wind", lambda s: s.wind_speed_ms, at_most=11)
    keys = {"weather": gusty, "vessel": sw.SailingBoat.preset("yacht"), "prices": {"time": 1}}
    scenario = voyage(start=(0, -26.5), end=(0, -23.5), limits=sw.Limits(custom=[fast]), **keys)
    track = scenario.best_route().track
    assert "wind" not in breaches_when_logged(scenario, track)


def test_the_command_never_says_that_a_failing_route_breaks_no_limit(run, tmp_path):
    dataset(**BEAM_SEA).to_netcdf(tmp_path / "sea.nc")
    text = (
        f'from = [0, -28]\nto = [0, -22]\ndepart = {DEPART}\nweather = "sea.nc"\nvessel = "s175"\n'
        "[prices]\ntime = 2.2\nfuel = 1\n[limits]\nroll_deg = 3\n"
        f"[lattice]\nstages = {COARSE.stages}\nlanes = {COARSE.lanes}\nslots = {COARSE.slots}\n"
    )
    (tmp_path / "on.toml").write_text(text)
    (tmp_path / "off.toml").write_text(text + "refine = false\n")
    on, off = run("route", "on.toml", "--json"), run("route", "off.toml", "--json")
    assert (on["breaches"], {each["cause"] for each in off["breaches"]}) == ([], {"roll_deg"})
    assert on["limits"]["roll_deg"]["worst"] <= 3 < off["limits"]["roll_deg"]["worst"]
    assert "roll_deg" in off["alerts"][0]


@pytest.mark.parametrize("sea", [None, BEAM_SEA])
def test_a_wait_in_port_leaves_the_worst_values_those_of_the_passage(sea):
    scenario, passage = voyage(**({"weather": weather(**sea)} if sea else {})), straight()
    seconds = np.append(passage.seconds[0], passage.seconds + 7200)
    waits = sw.Track(seconds.astype("datetime64[s]"), *passage.points[[0, 0, 1]].T)
    limits = scenario.evaluate(waits).limits
    assert limits == scenario.evaluate(waits.part([1, 2])).limits
    assert limits["roll_deg"]["worst"] != limits["roll_deg"]["limit"]
    assert all(
        each["worst"] is None for each in scenario.evaluate(waits.part([0, 1])).limits.values()
    )
