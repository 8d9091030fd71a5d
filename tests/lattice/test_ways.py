from dataclasses import replace

import numpy as np
import pytest

import seaweigh as sw
from seaweigh.heuristics import NetworkProblem, VoyageProblem
from tests.seas import COARSE, NO_ROOM, hill, voyage, weather

PRICES = {"time": 2.2, "fuel": 1}
SMALL = sw.Lattice(stages=10, lanes=9, slots=3, refine=False)
BRUNSBUTTEL_ROADS, BALTIC = (53.99, 8.1), (54.9, 13.5)


@pytest.mark.slow
def test_a_storm_over_scotland_sends_her_by_dover():
    def storm(t, y, x):
        return 10.0 * ((y > 55) & (y < 66) & (x > -14) & (x < 2))

    scenario = voyage(
        start=(57.7, 10.9),
        end=(40.4, -73.6),
        weather=weather(lats=(25, 72), lons=(-80, 15), hours=(0, 480), step_h=240, swh=storm),
        limits=sw.Limits(wave_height_m=6, **NO_ROOM.settings),
        prices=PRICES,
        lattice=replace(SMALL, refine=True),
    )
    route, told = scenario.best_route(), replace(scenario, via=[(51.0, 1.5)]).best_route()
    assert "Strait of Dover" in scenario.evaluate(route.track).passages
    assert route.cost == pytest.approx(told.cost, rel=2e-3)
    with pytest.raises(sw.NoRouteError):
        replace(scenario, lattice=replace(SMALL, ways=1)).build_network()


@pytest.fixture(scope="module")
def kiel():
    light = sw.MotorShip.preset("s175", sailing_draught_m=8.5)
    scenario = voyage(
        start=BRUNSBUTTEL_ROADS, end=BALTIC, criteria=["money"], lattice=SMALL, vessel=light
    )
    return scenario, scenario.build_network()


def test_one_network_has_the_canal_and_the_way_round(kiel):
    scenario, network = kiel
    shut = replace(scenario, canals={"kiel": False}, lattice=replace(SMALL, ways=1))
    dear = replace(scenario, canals={"kiel": {"toll_usd": 1e6}})
    round_skagen = sw.best_route(shut.build_network(), {"money": 1})
    assert "Kiel Canal" in network.evaluate(sw.best_route(network, {"time": 1}).track).passages
    assert sw.best_route(dear.build_network(), {"money": 1}).cost == pytest.approx(
        round_skagen.cost, rel=0.01
    )
    front = sw.pareto_front(dear.build_network(), ["time", "money"])
    by_canal = ["Kiel Canal" in dear.evaluate(front.track(end)).passages for end in (0, -1)]
    assert by_canal == [True, False]


def test_a_network_of_several_ways_is_saved_whole(kiel, tmp_path):
    dear = replace(kiel[0], canals={"kiel": {"toll_usd": 1e6}}).build_network()
    dear.save(tmp_path / "network.npz")
    loaded = sw.load_network(tmp_path / "network.npz")
    tracks = []
    for prices in ({"time": 1}, {"money": 1}):
        before, after = (sw.best_route(each, prices).track for each in (dear, loaded))
        assert np.array_equal(before.points, after.points)
        assert np.array_equal(before.seconds, after.seconds)
        tracks.append(after)
    assert tracks[0].points[:, 0].max() < 56 < 57.5 < tracks[1].points[:, 0].max()


def test_heuristics_say_that_they_keep_to_the_shortest_way(kiel):
    scenario, network = kiel
    for problem in (NetworkProblem(network), VoyageProblem(scenario)):
        front = problem.front(np.random.default_rng(0).random((20, problem.n_var)))
        assert any("only along the shortest way" in note for note in front.warnings)
        evaluation = scenario.evaluate(front.track(0))
        assert "Kiel Canal" in evaluation.passages
        assert evaluation.totals["time"] == pytest.approx(front.values[0, 0])


def test_a_way_that_is_left_out_is_named():
    scenario = voyage(start=(51.98, 3.9), end=(40.4, -73.6), lattice=replace(SMALL, ways=2))
    assert any("raise [lattice] ways" in note for note in scenario.build_network().warnings)


def test_a_canal_that_saves_little_is_passed_by_unless_it_is_named():
    scenario = voyage(start=(49, -6), end=(40.4, -73.6), prices={"distance": 1}, lattice=SMALL)
    scenario = replace(scenario, limits=NO_ROOM)
    named = replace(scenario, canals={"cape_cod": True})
    assert "Cape Cod Canal" not in scenario.evaluate(scenario.best_route().track).passages
    assert "Cape Cod Canal" in named.evaluate(named.best_route().track).passages


def test_the_lattice_widens_where_the_route_touches_its_edge():
    sea = weather(step=0.25, swh=hill(8, radius=1.1), mwd=90)
    prices = PRICES | {"green_water": 1e6}
    scenario = voyage(weather=sea, prices=prices, lattice=replace(COARSE, refine=False))
    usual = replace(scenario, lattice=replace(scenario.lattice, width_nmi=0.4 * 360.6))
    widened, held = scenario.best_route(), usual.best_route()
    assert any("edge of the lattice" in note for note in held.warnings)
    assert not any("edge of the lattice" in note for note in widened.warnings)
    assert widened.cost < 0.995 * held.cost


def pocket(t, y, x):
    """High seas round the start on every side but the west."""
    ring = np.maximum(abs(y), abs(x + 28))
    return 9.0 * (abs(ring - 1.5) < 0.3) * (x > -29)


def test_a_route_that_must_first_lose_ground_is_found():
    scenario = voyage(
        weather=weather(step=0.25, step_h=72, swh=pocket),
        limits=sw.Limits(wave_height_m=6),
        prices={"distance": 1},
    )
    route = scenario.best_route()
    assert scenario.evaluate(route.track).breaches == []
    assert any("search on any heading" in note for note in route.warnings)
    # A taut string round the corners of the cells that are over the limit.
    corners = np.array([(0, -28), (1.2, -28.85), (1.8, -28.85), (1.83, -26.2), (0, -22)])
    taut = 60 * np.hypot(*np.diff(corners, axis=0).T).sum()
    assert route.cost == pytest.approx(taut, rel=0.02)


def test_no_route_is_said_only_after_the_free_search():
    def ring(t, y, x):
        return 9.0 * (abs(np.hypot(y, x + 28) - 1.5) < 0.4)

    scenario = voyage(
        weather=weather(step=0.25, step_h=72, swh=ring), limits=sw.Limits(wave_height_m=6)
    )
    with pytest.raises(sw.NoRouteError, match=r"wave_height_m.*any heading"):
        scenario.build_network()
