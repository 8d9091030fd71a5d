from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.special import logsumexp, softmax

import seaweigh as sw
from seaweigh.inverse.choice_sets import RouteSample
from seaweigh.inverse.draws import Draws
from seaweigh.inverse.likelihood import LEVELS, Likelihood
from seaweigh.inverse.model import Parameters
from seaweigh.study.calibration.observed import observe, voyages_of
from tests.graphs import all_totals, options
from tests.inverse.ladders import NAMES, TRUTH, by_the_logit, error, fitted, ladders, offers

AT = Parameters(
    shares=np.array([[0.5, 0.3, 0.2], [0.1, 0.3, 0.6]]),
    log_scales=np.log([5.0, 4]),
    log_sizes=np.array([0.3, -0.3]),
    effects=np.array([[0.2, 0, -0.3]]),
    log_scatters=np.log([0.3, 0.5, 0.2]),
    log_scale_scatter=np.log([0.6]),
    outlier_odds=np.array([-2.0]),
)


def small_likelihood(draws):
    """With every part of the model: four experts of three voyages each, a covariate, outliers."""
    rng = np.random.default_rng(0)
    tables, networks = offers(rng, 12, routes=8)
    routes = by_the_logit(rng, tables, networks, [2.5, 1.5, 1])
    voyages = voyages_of(networks, observe(networks, routes), NAMES)
    voyages = replace(voyages, experts=np.arange(12) // 3, covariates=rng.normal(size=(12, 1)))
    plain = Draws.plain(AT, 4, np.ones(3, dtype=bool), draws)
    likelihood = Likelihood(
        voyages, RouteSample(voyages).sets, True, plain, np.full(12, -np.log(8))
    )
    return likelihood.adapted(AT), tables - voyages.totals[:, None]


def test_the_simulated_likelihood_is_near_the_integral():
    likelihood, extra = small_likelihood(256)
    z = np.random.default_rng(1).normal(size=(20_000, 3))
    levels, odds = softmax(-((LEVELS / 0.6) ** 2) / 2), np.exp(-2.0)
    expected = np.zeros(4)
    for size, weights in zip(softmax(AT.log_sizes), AT.weights, strict=True):
        own = weights * np.exp(np.exp(AT.log_scatters) * z)
        costs = (extra * np.exp(likelihood.voyages.covariates @ AT.effects)[:, None]) @ own.T
        usual = sum(
            p * np.exp(-logsumexp(-costs * np.exp(s), axis=1))
            for p, s in zip(levels, LEVELS, strict=True)
        )
        chances = (usual + odds / 8) / (1 + odds)
        expected += size * chances.reshape(4, 3, -1).prod(axis=1).mean(axis=1)
    assert likelihood(AT).logs == pytest.approx(np.log(expected), abs=0.02)


def test_the_slope_is_that_of_differences():
    likelihood, vector = small_likelihood(16)[0], AT.vector() + 0.03
    by_differences = approx_fprime(vector, lambda x: likelihood(AT.at(x)).logs, 1e-7)
    assert likelihood(AT.at(vector)).scores == pytest.approx(by_differences, abs=1e-4)


def test_a_sample_of_routes_stands_for_all_of_them():
    networks = ladders(8, stages=3, choices=12)
    routes = [sw.best_route(network, TRUTH.prices) for network in networks]
    voyages = voyages_of(networks, observe(networks, routes), NAMES)
    sample, rng = RouteSample(voyages), np.random.default_rng(0)
    weights = np.array([5.0, 3, 2])
    sets = sample.grown(weights * rng.lognormal(0, 0.3, (8, 40, 3)), rng).sets
    logs = np.split(np.log(sets.counts) - sets.extra @ weights, sets.starts[1:-1])
    for network, totals, each in zip(networks, voyages.totals, logs, strict=True):
        assert len(each) < 12**3 / 3
        assert logsumexp(each) == pytest.approx(
            logsumexp(-(all_totals(network) - totals) @ weights), abs=0.1
        )


def test_fine_choices_give_the_normal_theory_answer():
    # On a hyperbola, the option taken gives the voyage's own exchange rate almost exactly.
    time = np.exp(np.linspace(-2, 2, 60))
    networks = [options(time=time, fuel=1 / time)] * 60
    experts = sw.generate_experts(networks, {"time": 2, "fuel": 1}, weight_noise=0.25)
    logs = np.log([prices["fuel"] / prices["time"] for prices in experts.prices])
    model = sw.InverseWeights(folds=0).fit(networks, experts.routes)
    standard_error = logs.std() / np.sqrt(len(logs))
    assert -np.log(model.rates_["time"]) == pytest.approx(logs.mean(), abs=standard_error)
    low, high = np.log(model.rate_intervals_["time"])
    assert high - low == pytest.approx(2 * 1.645 * standard_error, rel=0.35)


def test_all_three_kinds_of_error_at_once():
    networks = ladders(30)
    faults = {"weight_noise": 0.15, "cost_noise": 0.05, "strangers": 0.15}
    experts = sw.generate_experts(networks, TRUTH, **faults)
    model = fitted(networks, experts.routes)
    assert model.estimator_ == "mixed_logit"
    assert error(model) < 0.1
    assert model.outliers_
    assert set(model.outliers_) <= set(experts.strangers)
