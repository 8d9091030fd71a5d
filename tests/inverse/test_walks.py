import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from scipy.optimize import minimize

import seaweigh as sw
from seaweigh.inverse.searcher import Searcher
from seaweigh.inverse.walks import Divergent
from tests.graphs import random_network


def log_sum(network, prices):
    """By the series itself: the weight of the walks that first reach the sink at each step."""
    source, sink = (network.nodes.index(end) for end in (network.source, network.sink))
    step = np.zeros((network.n_nodes,) * 2)
    np.add.at(step, (network.tail, network.head), np.exp(-network.costs @ prices))
    step[sink] = 0
    here, total = np.eye(network.n_nodes)[source], 0.0
    for _ in range(400):
        here = here @ step
        total += here[sink]
    return np.log(total)


def trips_on(network):
    return [network.between(*ends) for ends in ((0, 6), (1, 6), (2, 5), (0, 3))]


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_sums_over_walks_and_their_means_are_those_of_the_series(seed):
    trips = trips_on(random_network(seed, whole=False))
    prices = np.random.default_rng(seed).uniform(0.7, 1.5, 3)
    logs, means = Searcher(trips, trips[0].names).soft(range(4), np.tile(prices, (4, 1)))
    steps = 1e-3 * np.eye(3)
    for trip, log, mean in zip(trips, logs, means, strict=True):
        assert log == pytest.approx(log_sum(trip, prices))
        up, down = (np.array([log_sum(trip, prices + s * h) for h in steps]) for s in (1, -1))
        assert mean == pytest.approx((down - up) / 2e-3, rel=1e-4)


def test_dear_arcs_do_not_underflow():
    network = random_network(1, whole=False)
    prices = np.full((1, 3), 500.0)
    log, mean = Searcher([network], network.names).soft([0], prices)
    best = sw.best_route(network, dict.fromkeys(network.names, 500))
    assert log[0] == pytest.approx(-best.cost)
    assert mean[0] == pytest.approx(list(best.totals.values()))


def test_cheap_cycles_have_no_sum_unless_they_are_off_the_way():
    loops = [(1, 1, 0.1), (1, 1, 0.1), (3, 3, 0.0)]
    arcs = pd.DataFrame([(0, 1, 1), (1, 2, 1), (2, 3, 1), *loops], columns=["tail", "head", "time"])
    searcher = Searcher([sw.Network.from_arcs(arcs, 0, 2)], ["time"])
    with pytest.raises(Divergent):
        searcher.soft([0], np.array([[1.0]]))
    log = searcher.soft([0], np.array([[10.0]]))[0]
    assert log[0] == pytest.approx(-20 - np.log(1 - 2 / np.e))


def test_routes_are_drawn_with_the_logits_chances():
    network = random_network(3, whole=False)
    searcher, prices = Searcher([network], network.names), np.full((1, 3), 0.4)
    ((_, routes),) = searcher.draw([0], prices[None], 20_000, seed=0)
    _, mean = searcher.soft([0], prices)
    error = routes[:, :-1].std(axis=0) / np.sqrt(len(routes))
    assert np.all(np.abs(routes[:, :-1].mean(axis=0) - mean[0]) < 4 * error)


def test_the_logit_with_cycles_is_the_maximum_of_the_series():
    networks = [random_network(seed, whole=False) for seed in range(20)]
    truth = dict(zip(networks[0].names, (1.0, 0.6, 0.8), strict=True))
    routes = sw.generate_experts(networks, truth, cost_noise=0.5).routes
    model = sw.InverseWeights(estimator="logit", n_resamples=0, folds=0)
    found = list(model.fit(networks, routes).coefficients_.values())
    totals = np.sum([list(route.totals.values()) for route in routes], axis=0)
    best = minimize(
        lambda p: totals @ p + sum(log_sum(n, p) for n in networks),
        [1, 1, 1],
        bounds=[(0.2, 10)] * 3,
    )
    assert found == pytest.approx(best.x, rel=0.01)


def test_a_free_cycle_leaves_the_default_with_gaps():
    arcs = pd.DataFrame(
        {"tail": 0, "head": [1, 1, 1, 0], "time": [4, 5, 8, 0], "fuel": [9, 6, 3, 0]}
    )
    networks = [sw.Network.from_arcs(arcs, 0, 1)] * 9
    routes = [network.route(arcs=[v % 3]) for v, network in enumerate(networks)]
    assert "cycle costs nothing" in sw.InverseWeights().fit(networks, routes).reason_
    with pytest.raises(sw.InputError, match="a cycle that costs nothing"):
        sw.InverseWeights(estimator="logit").fit(networks, routes)
