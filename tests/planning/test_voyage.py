from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

import seaweigh as sw
from tests.seas import COARSE, START, dataset, dense_points, hill, voyage, weather

EQUATOR_NMI = 6 * 60.1077


def test_in_a_calm_the_best_speed_is_the_closed_form():
    network = voyage(lattice=replace(COARSE, slots=30)).build_network()
    for price in (1.0, 2.2, 5.0):
        route = sw.best_route(network, {"time": price, "fuel": 1})
        speed = 22 * (price / (2 * 3.4)) ** (1 / 3)
        assert route.cost == pytest.approx(1.5 * price * EQUATOR_NMI / speed, rel=3e-4)
    for name, speed in (("time", 22), ("fuel", 10)):
        hours = sw.best_route(network, {name: 1}).totals["time"]
        assert hours == pytest.approx(EQUATOR_NMI / speed, rel=2e-3)


def test_every_arc_is_on_a_way_from_source_to_sink():
    network = voyage(
        weather=weather(swh=hill(8)), limits=sw.Limits(wave_height_m=5)
    ).build_network()
    graph = network.to_networkx()
    assert nx.is_directed_acyclic_graph(graph)
    assert len(nx.descendants(graph, network.source)) == network.n_nodes - 1
    assert len(nx.ancestors(graph, network.sink)) == network.n_nodes - 1
    assert {"wave_height_m", "engine_max", "engine_min"} <= set(network.removed)


@pytest.mark.parametrize("prices", [{"time": 1}, {"fuel": 1}, {"distance": 1}, {"slamming": 1}])
def test_a_limit_holds_between_the_samples_too(prices):
    rough = np.random.default_rng(5).uniform(0, 4.6, (13, 41, 61))
    data = dataset(step=0.5, swh=rough)
    scenario = voyage(weather=sw.read_weather(data), limits=sw.Limits(wave_height_m=3.7))
    seconds, lat, lon = dense_points(sw.best_route(scenario.build_network(), prices).track, 2000)
    axes = (
        data.time.to_numpy().astype("datetime64[s]").astype(float),
        data.latitude,
        data.longitude,
    )
    assert RegularGridInterpolator(axes, rough)((seconds, lat, lon)).max() <= 3.7 + 1e-5


def test_a_closed_way_says_what_where_and_when():
    wall = weather(swh=lambda t, y, x: 7.0 * (abs(x + 25) < 0.5))
    with pytest.raises(sw.NoRouteError, match=r"wave_height_m.*°W, 2025-01-06") as error:
        voyage(weather=wall, limits=sw.Limits(wave_height_m=6)).build_network()
    assert error.value.removed["wave_height_m"] > 0


@pytest.mark.slow
def test_the_ship_slows_down_for_a_storm_that_shuts_the_way():
    wall = weather(step_h=1, swh=lambda t, y, x: 7.0 * (abs(x + 24) < 0.5) * (t < 17))
    free = voyage(weather=wall, prices={"time": 1})
    held = replace(free, limits=sw.Limits(wave_height_m=3))
    assert held.best_route().totals["time"] > free.best_route().totals["time"] + 3


def test_an_exported_route_evaluates_to_its_totals(storms, tmp_path):
    scenario = voyage(start=(45, -45), end=(50, -20), weather=storms)
    route = scenario.best_route()
    route.track.to_csv(tmp_path / "route.csv")
    evaluation = scenario.evaluate(sw.read_track(tmp_path / "route.csv"))
    assert evaluation.totals == pytest.approx(route.totals, rel=1e-9)
    assert evaluation.breaches == []


@pytest.mark.parametrize("ends", [[(-17, -179), (-17, 179)], [(-17, 179), (-17, -179)]])
def test_the_antimeridian_is_no_barrier(ends):
    ends = [(lat - 10, lon) for lat, lon in ends]  # clear of Fiji
    route = voyage(start=ends[0], end=ends[1]).best_route()
    assert route.totals["distance"] == pytest.approx(120.2 * np.cos(np.radians(27)), rel=0.002)
    assert np.abs(route.track.points[:, 1]).max() <= 180


def test_via_points_are_passed_in_order():
    track = voyage(via=[(2, -26), (-1, -24)]).best_route().track.points.tolist()
    assert track.index([2, -26]) < track.index([-1, -24])


def test_the_defaults_suit_a_short_hop():
    route = voyage(start=(50.3, -4.15), end=(48.75, -3.95), lattice=sw.Lattice()).best_route()
    assert route.totals["distance"] == pytest.approx(93.4, rel=0.005)
    assert route.totals["distance"] / route.totals["time"] == pytest.approx(20, rel=0.06)


def test_a_port_just_inland_is_moved_and_one_far_inland_is_refused():
    moved = voyage(start=(41.15, -8.61), end=(41, -12)).build_network()
    assert "moved" in moved.warnings[0]
    with pytest.raises(sw.InputError, match=r"to: 48.85°N 2.35°E is inland"):
        voyage(end=(48.85, 2.35)).build_network()


def test_weather_must_cover_the_voyage():
    with pytest.raises(sw.InputError, match=r"no wave height at .* covers 10.00°S 40.00°W"):
        voyage(end=(0, -5), weather=weather(swh=1)).build_network()
    with pytest.raises(sw.InputError, match="covers 2025-01-06 00:00Z to 2025-01-09"):
        voyage(depart=START - np.timedelta64(1, "h"), weather=weather(swh=1)).build_network()


def test_past_the_forecast_the_last_field_can_be_held_with_a_warning():
    short, long = (
        voyage(weather=weather(hours=(0, h), swh=3), past_forecast="hold").best_route()
        for h in (6, 72)
    )
    assert short.totals["fuel"] == pytest.approx(long.totals["fuel"])
    held = f"held for the final {short.totals['time'] - 6:.1f} h"
    assert any("ends at 2025-01-06 06:00Z" in w and held in w for w in short.warnings)
    assert not any("held" in w for w in long.warnings)


def test_a_lattice_too_large_is_refused_before_it_is_built():
    with pytest.raises(sw.InputError, match="max_arcs"):
        voyage(lattice=sw.Lattice(stages=150, lanes=201, slots=50)).build_network()
