import numpy as np
import pytest
from pyproj import Geod

import seaweigh as sw
from seaweigh.geo.geodesy import distance_nmi
from tests.inverse.ladders import TRUTH, ladders
from tests.seas import hill, voyage, weather


def test_a_seed_fixes_the_routes():
    networks = ladders(10)
    faults = {"weight_noise": 0.2, "cost_noise": 0.1, "strangers": 0.2}
    first, again, other = (
        [r.arcs for r in sw.generate_experts(networks, TRUTH, random_state=s, **faults).routes]
        for s in (1, 1, 2)
    )
    assert first == again != other


def test_each_imperfection_has_the_size_asked_for():
    networks = ladders(1, stages=1) * 200
    experts = sw.generate_experts(networks, TRUTH, weight_noise=0.2)
    assert np.log([p["time"] for p in experts.prices]).std() == pytest.approx(0.2, rel=0.15)
    experts = sw.generate_experts(networks, TRUTH, strangers=0.2)
    assert [v for v, p in enumerate(experts.prices) if p != TRUTH.prices] == experts.strangers
    assert len(experts.strangers) == 40

    sea, prices = [voyage().build_network()], {"time": 2, "fuel": 1}
    clean, noisy = (
        sw.generate_experts(sea, prices, sample_h=0.05, position_noise_m=m).routes[0]
        for m in (0, 100)
    )
    assert np.median(np.diff(clean.seconds)) == 180
    metres = 1852 * distance_nmi(clean.points, noisy.points)
    assert np.sqrt(np.mean(metres**2) / 2) == pytest.approx(100, rel=0.1)
    assert len(sw.generate_experts(sea, prices, finer=1.5).routes[0]) - 1 == 11  # stages, for 6


def test_tracks_need_a_sea():
    with pytest.raises(sw.InputError, match="built from scenarios"):
        sw.generate_experts(ladders(1), TRUTH, sample_h=1)


PRICES = {"time": 2.0, "fuel": 1.0}
SMALL = sw.Lattice(stages=4, lanes=7, slots=6, width_nmi=240)


@pytest.fixture(scope="module")
def gale():
    """A voyage with high seas just north of the straight way, and a head wind."""
    sea = weather(swh=hill(6, lat=0.2), u10=-8, v10=0, step=0.5)
    return voyage(weather=sea, lattice=SMALL).build_network()


def engine_kn(network, track):
    return network.evaluate(track).legs["engine_kn"]


def true_cost(network, track):
    totals = network.evaluate(track).totals
    return sum(price * totals[name] for name, price in PRICES.items())


def test_a_steady_master_holds_the_best_routes_mean_setting_or_his_schedules(gale):
    legs = gale.evaluate(sw.best_route(gale, PRICES).track).legs
    best = np.average(legs["engine_kn"], weights=legs["time"])
    for keys, factor in (({"steady": True}, 1), ({"schedule": 0.88, "forecast_error": 2}, 0.88)):
        (track,) = sw.generate_experts([gale], PRICES, **keys).routes
        settings = engine_kn(gale, track)
        assert np.ptp(settings) < 0.02
        assert settings.mean() == pytest.approx(factor * best, rel=0.01)
        assert np.ptp(gale.evaluate(track).legs["speed_kn"]) > 0.2


def test_settings_scatter_between_voyages(gale):
    tracks = sw.generate_experts([gale] * 60, PRICES, setting_noise=0.08, shortest_way=1).routes
    settings = [engine_kn(gale, track).mean() for track in tracks]
    assert np.log(settings).std() == pytest.approx(0.08, rel=0.25)


def test_a_true_forecast_gives_the_best_route_and_a_worse_one_costs_more(gale):
    best = sw.best_route(gale, PRICES)
    (track,) = sw.generate_experts([gale], PRICES, forecast_error=1e-9).routes
    assert track.points == pytest.approx(best.track.points)
    assert track.seconds == pytest.approx(best.track.seconds, abs=1, rel=0)
    small, large = (
        np.mean([true_cost(gale, track) for track in experts.routes])
        for experts in (sw.generate_experts([gale] * 8, PRICES, forecast_error=e) for e in (0.5, 4))
    )
    assert best.cost * 0.999 < small < large


def test_a_master_with_no_route_in_his_forecast_gets_a_better_one():
    limits = sw.Limits(wave_height_m=4.001)
    network = voyage(weather=weather(swh=4), limits=limits, lattice=SMALL).build_network()
    experts = sw.generate_experts([network] * 6, PRICES, forecast_error=1)
    assert 0 < len(experts.fallbacks) < 6
    for number, (fallback,) in experts.fallbacks.items():
        assert "the weather that came" in fallback
        cost = true_cost(network, experts.routes[number])
        assert cost == pytest.approx(sw.best_route(network, PRICES).cost)


def test_the_shortest_way_is_a_great_circle_whatever_the_weather(gale):
    experts = sw.generate_experts([gale] * 4, PRICES, shortest_way=0.5)
    nmi = Geod(ellps="WGS84").inv(-28, 0, -22, 0)[2] / 1852
    sailed = [gale.evaluate(track).totals["distance"] for track in experts.routes]
    straight = [v for v in range(4) if sailed[v] == pytest.approx(nmi, rel=1e-5)]
    assert straight == experts.shortest_way
    assert len(straight) == 2


def test_a_second_group_sails_by_its_own_prices_and_leaves_the_first_as_it_was():
    networks, keys = ladders(8), {"weight_noise": 0.2, "second_group": 0.25}
    alone = sw.generate_experts(networks, TRUTH, weight_noise=0.2)
    other = {"time": TRUTH.prices["time"] / 9}
    experts = sw.generate_experts(networks, TRUTH, second_prices=other, **keys)
    assert len(experts.second_group) == 2
    for v, (network, prices) in enumerate(zip(networks, experts.prices, strict=True)):
        factor = 9 if v in experts.second_group else 1
        assert prices | {"time": prices["time"] * factor} == pytest.approx(alone.prices[v])
        assert experts.routes[v].arcs == sw.best_route(network, prices).arcs


@pytest.mark.parametrize("prices", [PRICES, {"money": 1.0, "time": 1500}, {"co2": 1, "time": 6}])
def test_a_thirsty_ship_is_sailed_as_one_with_a_higher_fuel_curve(prices):
    model, real = (
        voyage(
            vessel=sw.MotorShip.preset(
                "s175", speed_loss="zhao", top_fuel_t_h=t_h, hire_usd_day=11_100
            ),
            criteria=list(prices),
        ).build_network()
        for t_h in (3.4, 3.4 * 1.5)
    )
    (route,) = sw.generate_experts([model], prices, fuel_factor=1.5).routes
    assert route.cost == pytest.approx(sw.best_route(real, prices).cost)
    assert route.totals["time"] > sw.best_route(model, prices).totals["time"]


def test_every_imperfection_at_once(gale):
    keys = {"weight_noise": 0.2, "cost_noise": 0.1, "strangers": 0.25, "finer": 1.2, "sample_h": 6}
    keys |= {"position_noise_m": 50, "forecast_error": 1, "setting_noise": 0.05, "schedule": 0.9}
    keys |= {"second_prices": {"time": 1}, "shortest_way": 0.25, "fuel_factor": 1.15}
    first, again = (sw.generate_experts([gale] * 4, PRICES, **keys).routes for _ in range(2))
    for one, other in zip(first, again, strict=True):
        assert np.array_equal(one.points, other.points)
        assert np.diff(one.seconds)[0] == 6 * 3600
        assert distance_nmi(one.points[-1:], np.array([[0.0, -22.0]])) < 0.2


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        ({"forecast_error": -1}, "0 or more"),
        ({"steady": 0.08}, "setting_noise"),
        ({"schedule": 88}, "such as 0.88"),
        ({"shortest_way": 2}, "fraction"),
        ({"second_group": 0.3}, "needs second_prices"),
        ({"second_prices": 3}, "by name"),
        ({"fuel_factor": 0}, "above 0"),
        ({"steady": True}, "built from scenarios"),
    ],
)
def test_a_bad_imperfection_is_refused(keys, remedy):
    with pytest.raises(sw.InputError, match=remedy):
        sw.generate_experts(ladders(1), TRUTH, **keys)


def test_a_canals_speed_does_not_lower_a_steady_masters_setting():
    lattice = sw.Lattice(stages=4, lanes=3, slots=4, ways=1)
    keys = {"start": (32, 32), "end": (28.5, 33.1), "canals": {"suez": {"wait_h": 5}}}
    network = voyage(lattice=lattice, **keys).build_network()
    best = sw.best_route(network, PRICES).totals["time"]
    for track in sw.generate_experts([network] * 2, PRICES, steady=True, shortest_way=0.5).routes:
        assert network.evaluate(track).totals["time"] == pytest.approx(best, rel=0.01)
