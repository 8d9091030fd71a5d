from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

import seaweigh as sw
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.lattice.build import Builder
from seaweigh.lattice.chart import chart_of
from seaweigh.planning.refinement import _Search
from tests.currents import PROBLEMS, above_optimum, zermelo
from tests.seas import COARSE, dataset, dense_points, hill, voyage, weather

EQUATOR_NMI = 6 * 60.1077
PRICES = {"time": 2.2, "fuel": 1}
STORM = {"step": 0.25, "swh": hill(8, lat=0.1), "mwd": 90}


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.slow
def test_default_settings_reach_zermelos_optima(name):
    assert -1e-3 < above_optimum(name, zermelo(name).best_route()) < 5e-3


@pytest.mark.parametrize("price", [1.0, 2.2, 5.0])
def test_coarse_slots_are_refined_to_the_closed_form_speed(price):
    scenario = voyage(prices={"time": price, "fuel": 1}, lattice=replace(COARSE, slots=2))
    fine = replace(scenario, lattice=replace(COARSE, lanes=1, slots=200))
    route, least = scenario.best_route(), fine.best_route(fine.build_network()).cost
    speed = 22 * (price / (2 * 3.4)) ** (1 / 3)
    assert least == pytest.approx(1.5 * price * EQUATOR_NMI / speed, rel=1e-4)
    assert route.cost == pytest.approx(least, rel=5e-4)


def test_the_way_round_a_disc_comes_to_its_two_tangents_and_its_arc():
    angle = np.linspace(0, 2 * np.pi, 181)
    ring = np.column_stack([np.sin(angle) * 60 / 59.7054, -25 + np.cos(angle) * 60 / 60.1077])
    disc = sw.Zone({"type": "Polygon", "coordinates": [ring[:, ::-1].tolist()]})
    scenario = voyage(zones=[disc], prices={"distance": 1})
    half = EQUATOR_NMI / 2
    shortest = 2 * np.sqrt(half**2 - 60**2) + 2 * 60 * np.arcsin(60 / half)
    assert scenario.best_route().cost == pytest.approx(shortest, rel=2e-3)


@pytest.mark.parametrize("north", [1, -1])
def test_the_side_that_the_lattice_overstates_is_found(north):
    # A dear wall lies across her way. One end is just inside a lane, the better one just outside.
    near, far = (0.48 * north, -27), (-0.54 * north, -25)
    ring = [near, (0, -25.9), far, (0, -26.2), near]
    outline = {"type": "Polygon", "coordinates": [[(lon, lat) for lat, lon in ring]]}
    scenario = voyage(
        zones=[sw.Zone(outline, name="wall", charge="distance")],
        criteria=["distance", "wall"],
        prices={"distance": 1, "wall": 100},
        lattice=replace(COARSE, width_nmi=240, ways=1),
    )
    ends = np.array([scenario.start, scenario.end])
    round_near, round_far = (distance_nmi(ends, np.array([end] * 2)).sum() for end in (near, far))
    assert round_far < 0.995 * round_near
    on_lattice = scenario.best_route(scenario.build_network())
    assert (north * on_lattice.track.points[:, 0]).max() > 0.48
    assert scenario.best_route().cost == pytest.approx(round_far, rel=2e-3)


def test_a_storm_that_would_catch_her_at_her_least_load_does_not_stop_refinement():
    sea = sw.generate_weather((30, -62), (60, -4), "2025-01-06T00:00Z", 240, random_state=126)
    scenario = voyage(
        start=(41, -9.5),
        end=(47, -52),
        depart="2025-01-06T00:00Z",
        weather=sw.read_weather(sea),
        lattice=sw.Lattice(),
        prices={"fuel": 1},
    )
    network = scenario.build_network()
    route = scenario.best_route(network)
    search = _Search.of(
        Builder.of(chart_of(route).voyage, chart_of(route).base_route),
        partial(sw.best_route, prices={"fuel": 1}),
        route,
    )
    search.settle(0.1)
    assert search.best.cost < 0.98 * route.cost


def test_the_gain_is_against_the_exact_route_on_the_lattice():
    scenario = voyage(weather=weather(**STORM), prices=PRICES)
    network, refined = scenario.build_network(), scenario.best_route()
    exact = scenario.best_route(network)
    assert exact.refinement is None
    assert exact.cost == sw.best_route(network, PRICES).cost == refined.refinement.lattice_cost
    assert refined.refinement.gain == pytest.approx(1 - refined.cost / exact.cost)
    assert refined.refinement.gain > 1e-3
    assert refined.refinement.settled
    beside = refined.refinement.lattice_route
    assert (beside.nodes, beside.arcs, beside.totals) == (exact.nodes, exact.arcs, exact.totals)
    assert refined.nodes == refined.arcs == []
    off = replace(scenario, lattice=replace(COARSE, refine=False)).best_route()
    assert (off.refinement, off.cost) == (None, exact.cost)


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_a_refined_route_keeps_a_limit_that_it_presses_against(seed):
    rough = np.random.default_rng(seed).uniform(0, 4.6, (13, 41, 61))
    rough[:, 20, [24, 36]] = 1  # at her two ends
    rough[:, 20, 30] = 5
    data = dataset(step=0.5, swh=rough)
    scenario = voyage(
        weather=sw.read_weather(data), limits=sw.Limits(wave_height_m=3.7), prices={"distance": 1}
    )
    seconds, lat, lon = dense_points(scenario.best_route().track, 500)
    times = data.time.to_numpy().astype("datetime64[s]").astype(float)
    met = RegularGridInterpolator((times, data.latitude, data.longitude), rough)
    assert 3.3 < met((seconds, lat, lon)).max() <= 3.7 + 1e-5


WALL = {"step_h": 1, "swh": lambda t, y, x: 7.0 * (abs(x + 25) < 0.5) * (t < 30)}
CASES = {
    "a via point": {"via": [(1.0, -26.3)]},
    "a fixed arrival": {"arrive_after": "2025-01-07T01:00Z", "arrive_by": "2025-01-07T01:00Z"},
    "a deadline": {"arrive_by": "2025-01-06T23:00Z", "prices": {"fuel": 1}},
    "a wait in port": {"weather": WALL, "depart_by": "2025-01-07T06:00Z"},
    "heaving to": {"weather": WALL, "heave_to_h": 30},
    "priced turns": {"prices": PRICES | {"course_change": 0.02}},
    "a canal": {"start": (53.99, 8.1), "end": (54.55, 11.0), "weather": None},
}


@pytest.mark.parametrize("case", CASES)
def test_a_refined_route_is_what_its_track_evaluates_to(case):
    keys = {"weather": STORM, "prices": PRICES, "limits": sw.Limits(wave_height_m=6)} | CASES[case]
    if sea := keys.pop("weather"):
        keys["weather"] = weather(**sea)
    scenario = voyage(**keys)
    route = scenario.best_route()
    evaluation = scenario.evaluate(route.track)
    assert evaluation.breaches == []
    assert evaluation.totals == pytest.approx(route.totals, rel=1e-6)
    assert route.cost < route.refinement.lattice_cost
    for via in scenario.via:
        assert distance_nmi(np.array(via), route.track.points).min() < 1e-3


def test_a_bound_holds_through_refinement():
    scenario = voyage(weather=weather(**STORM), prices={"fuel": 1})
    route = scenario.best_route(at_most={"time": 24})
    assert 23.9 < route.totals["time"] <= 24
    assert route.refinement.gain > 0


def test_a_front_reports_the_error_of_its_lattice():
    scenario = voyage(weather=weather(**STORM))
    front = sw.pareto_front(scenario.build_network(), ["time", "fuel"])
    for name, least in zip(front.names, front.values.min(axis=0), strict=True):
        refined = replace(scenario, prices={name: 1}).best_route().cost
        assert 0 < 1 - refined / least <= front.lattice_error + 1e-12
    assert front.lattice_error < 0.1
    off = replace(scenario, lattice=replace(COARSE, refine=False))
    assert sw.pareto_front(off.build_network(), ["time", "fuel"]).lattice_error is None


def test_the_commands_report_it(run, tmp_path):
    dataset(**STORM).to_netcdf(tmp_path / "sea.nc")
    text = (
        'from = [0, -28]\nto = [0, -22]\ndepart = 2025-01-06T00:00:00Z\nweather = "sea.nc"\n'
        'vessel = "s175"\n[prices]\ntime = 2.2\nfuel = 1\n[lattice]\nstages = 6\nlanes = 9\n'
    )
    (tmp_path / "on.toml").write_text(text)
    (tmp_path / "off.toml").write_text(text + "refine = false\n")
    on, off = run("route", "on.toml", "--json"), run("route", "off.toml", "--json")
    assert off["refinement"] is None
    assert on["refinement"]["lattice_cost"] == off["cost"] > on["cost"]
    assert f"saved {on['refinement']['gain']:.2%}" in " ".join(
        run("route", "on.toml", "--verbose").split()
    )
    assert run("front", "on.toml", "--json")["lattice_error"] > 0
    assert run("front", "off.toml", "--json")["lattice_error"] is None


def test_a_refined_route_is_calibrated_as_the_track_that_it_is():
    scenario = voyage(weather=weather(swh=hill(6)), prices={"time": 3, "fuel": 1})
    route = scenario.best_route()
    model = sw.InverseWeights(["time", "fuel"], folds=0).fit([scenario.build_network()], [route])
    assert model.fits_[0].totals == pytest.approx(route.totals, rel=1e-6)
    assert route.totals["fuel"] != pytest.approx(route.refinement.lattice_route.totals["fuel"])
