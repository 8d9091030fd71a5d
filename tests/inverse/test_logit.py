import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

import seaweigh as sw
from seaweigh.inverse.searcher import Searcher
from tests.graphs import all_totals, options, random_network


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.sampled_from([0.01, 1.0, 500.0]))
def test_the_soft_sweep_against_every_path(seed, sharpness):
    network = random_network(seed, cycles=False)
    prices = sharpness * np.random.default_rng(seed).uniform(0, 1, (1, 3))
    log_sum, mean = Searcher([network], network.names).soft([0], prices)
    totals = all_totals(network)
    chances = softmax(-totals @ prices[0])
    assert log_sum[0] == pytest.approx(logsumexp(-totals @ prices[0]))
    assert mean[0] == pytest.approx(chances @ totals, abs=1e-9)


def test_the_optimum_is_that_of_a_multinomial_logit():
    rng = np.random.default_rng(0)
    # Each chosen option is (5, 5), so that every voyage's errors have the same size.
    tables = [np.vstack([[5, 5], rng.uniform(4, 9, (6, 2))]) for _ in range(25)]
    networks = [options(time=table[:, 0], fuel=table[:, 1]) for table in tables]
    model = sw.InverseWeights(estimator="logit", n_resamples=0)
    model.fit(networks, [network.route(arcs=[0]) for network in networks])
    best = minimize(lambda p: sum(t[0] @ p + logsumexp(-t @ p) for t in tables), [1, 1])
    rate = model.weights_.exchange_rate("time", "fuel")
    assert rate == pytest.approx(best.x[0] / best.x[1], rel=1e-2)
    assert model.log_likelihood_ == pytest.approx(-best.fun, abs=1e-3)
