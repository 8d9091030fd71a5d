import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seaweigh as sw
from tests.graphs import all_paths, all_totals, options, random_network


def networks_of(seed, count=4, **arguments):
    return [random_network(seed + v, whole=False, **arguments) for v in range(count)]


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.booleans())
def test_both_forms_reach_the_same_optimum(seed, cycles):
    networks, rng = networks_of(seed, cycles=cycles), np.random.default_rng(seed)
    paths = [all_paths(network) for network in networks]
    routes = [n.route(arcs=p[rng.integers(len(p))]) for n, p in zip(networks, paths, strict=True)]
    cuts, kkt = (sw.InverseWeights(estimator="absolute", method=m).fit(networks, routes) for m in ("cuts", "kkt"))
    assert cuts.gap_ == pytest.approx(kkt.gap_, abs=1e-8)

    def by_brute_force(prices):
        cost = sum(np.array(list(route.totals.values())) @ prices for route in routes)
        return 1 - sum((totals @ prices).min() for totals in every) / cost

    every = [all_totals(network) for network in networks]
    assert by_brute_force(list(cuts.weights_.prices.values())) == pytest.approx(cuts.gap_, abs=1e-6)
    assert min(map(by_brute_force, rng.dirichlet([1, 1, 1], 200))) >= cuts.gap_ - 1e-8


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_exact_experts_are_optimal_again_and_the_truth_is_in_range(seed):
    networks = networks_of(seed, count=8)
    prices = dict(
        zip(networks[0].names, np.random.default_rng(seed).uniform(0.2, 1, 3), strict=True)
    )
    routes = [sw.best_route(network, prices) for network in networks]
    model = sw.InverseWeights().fit(networks, routes)
    assert [route.arcs for route in model.predict(networks)] == [route.arcs for route in routes]
    for name, share in sw.Weights.from_prices(prices, model.weights_.scales).shares.items():
        low, high = model.share_ranges_[name]
        assert low - 1e-7 <= share <= high + 1e-7


def test_the_range_of_one_choice_by_hand():
    network = options(time=[4, 5, 8], fuel=[9, 6, 3])
    model = sw.InverseWeights(scales={"time": 1, "fuel": 1}).fit(
        [network], [network.route(arcs=[1])]
    )
    assert model.share_ranges_["time"] == pytest.approx((0.5, 0.75))
    assert model.weights_.shares["time"] == pytest.approx(0.625)


def test_routes_must_match_their_networks():
    networks = networks_of(0, count=2)
    with pytest.raises(sw.InputError, match="2 networks and 1 routes"):
        sw.InverseWeights().fit(networks, [[0, 1]])
    with pytest.raises(sw.InputError, match=r"voyage 1: .*not a node"):
        sw.InverseWeights().fit(networks, [[0, "x"], [0, 1]])
