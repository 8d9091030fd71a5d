import re

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from sklearn.base import clone
from sklearn.model_selection import cross_val_score

import seaweigh as sw
from tests.graphs import all_paths, all_totals, options, random_network
from tests.inverse.ladders import ESTIMATORS, NAMES, TRUTH, error, fitted, ladders


def networks_of(seed, count=4, **arguments):
    return [random_network(seed + v, whole=False, **arguments) for v in range(count)]


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.booleans())
def test_both_forms_reach_the_same_optimum(seed, cycles):
    networks, rng = networks_of(seed, cycles=cycles), np.random.default_rng(seed)
    paths = [all_paths(network) for network in networks]
    routes = [n.route(arcs=p[rng.integers(len(p))]) for n, p in zip(networks, paths, strict=True)]
    cuts = sw.InverseWeights(estimator="kkt", folds=0).fit(networks, routes)
    whole = sw.solve_kkt_model(sw.kkt_model(networks, routes)).details["gap"]
    assert cuts.gap_ == pytest.approx(whole, abs=1e-8)

    def by_brute_force(prices):
        cost = sum(np.array(list(route.totals.values())) @ prices for route in routes)
        ideal = sum(totals.min(axis=0) @ prices for totals in every)
        return (cost - sum((totals @ prices).min() for totals in every)) / (cost - ideal)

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
    model = sw.InverseWeights(folds=0).fit(networks, routes)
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


@pytest.mark.parametrize(
    ("faults", "chosen", "within"),
    [
        ({}, "kkt", 0.02),
        ({"strangers": 0.2}, "kkt", 0.02),
        ({"weight_noise": 0.3}, "mixed_logit", 0.12),
        ({"cost_noise": 0.2}, "mixed_logit", 0.15),
    ],
)
@pytest.mark.slow
def test_the_default_is_the_mixed_logit_unless_experts_are_exact(faults, chosen, within):
    networks = ladders()
    experts = sw.generate_experts(networks, TRUTH, **faults)
    model = fitted(networks, experts.routes, n_resamples=100)
    assert model.estimator_ == chosen
    assert set(experts.strangers) <= set(model.outliers_)
    assert len(model.outliers_) <= max(len(experts.strangers), 1)
    assert error(model) < within
    for name, (low, high) in model.share_intervals_.items():
        assert low <= model.weights_.shares[name] <= high < low + 0.2


@pytest.mark.parametrize(
    ("faults", "chosen", "within"),
    [({}, "kkt", 0.02), ({"strangers": 0.2}, "kkt", 0.02), ({"cost_noise": 0.2}, "logit", 0.15)],
)
def test_an_estimator_recovers_the_experts_that_it_assumes(faults, chosen, within):
    networks = ladders()
    experts = sw.generate_experts(networks, TRUTH, **faults)
    model = fitted(networks, experts.routes, n_resamples=100, estimator=chosen)
    assert (model.estimator_, model.outliers_) == (chosen, experts.strangers)
    assert error(model) < within
    assert model.consistent_ == (not faults)
    assert (model.goodness_of_fit_ == pytest.approx(1)) == (not faults)
    aside = [note for note in model.warnings_ if "is set aside" in note]
    assert len(aside) == bool(experts.strangers)
    for v in experts.strangers[:4]:
        assert re.search(rf"voyage {v + 1}\b", aside[0])
    for name, (low, high) in model.share_intervals_.items():
        assert low <= model.weights_.shares[name] <= high < low + 0.2


@pytest.mark.parametrize("estimator", ["auto", *ESTIMATORS])
def test_a_change_of_unit_changes_no_route(estimator):
    hours, minutes = ladders(10), ladders(10, time=60, risk=1e-6)
    arcs = [route.arcs for route in sw.generate_experts(hours, TRUTH, weight_noise=0.3).routes]
    found = []
    for networks in (hours, minutes):
        routes = [network.route(arcs=path) for network, path in zip(networks, arcs, strict=True)]
        model = fitted(networks, routes, estimator=estimator, scales=None)
        found.append(([route.arcs for route in model.predict(networks)], model.weights_.shares))
    assert found[0][0] == found[1][0]
    assert found[0][1] == pytest.approx(found[1][1], abs=1e-4)


def test_the_textbook_collapses_onto_a_criterion_that_hardly_varies():
    networks = ladders(12, risk=1e-3)
    routes = sw.generate_experts(networks, TRUTH, cost_noise=0.3).routes
    assert fitted(networks, routes, estimator="textbook").weights_.shares["risk"] > 0.99


@pytest.mark.slow
def test_nominal_90_percent_intervals_cover_the_truth():
    covered = []
    for seed in range(12):
        networks = ladders(20, seed)
        routes = sw.generate_experts(networks, TRUTH, cost_noise=0.2, random_state=seed).routes
        spans = fitted(networks, routes, n_resamples=100).share_intervals_
        covered += [low <= TRUTH.shares[name] <= high for name, (low, high) in spans.items()]
    assert 0.75 <= np.mean(covered) < 1


def test_scikit_learn_can_clone_and_cross_validate_it():
    networks = ladders(12)
    routes = sw.generate_experts(networks, TRUTH, weight_noise=0.2).routes
    model = sw.InverseWeights(
        estimator="kkt", folds=0, prior=sw.Prior(order=[NAMES]), n_resamples=0
    )
    assert clone(model).get_params() == model.get_params()
    scores = cross_val_score(model, networks, routes, cv=3)
    assert scores[0] == pytest.approx(
        model.fit(networks[4:], routes[4:]).score(networks[:4], routes[:4])
    )
    assert -np.log(60**3) / 2 < scores.mean() < 0


def test_leaving_one_out_by_hand():
    networks = ladders(6)
    routes = sw.generate_experts(networks, TRUTH, weight_noise=0.3).routes
    scales = sw.default_scales(networks, NAMES)
    validation = sw.InverseWeights(estimator="kkt").cross_validate(networks, routes, folds=6)
    for v, (network, route) in enumerate(zip(networks, routes, strict=True)):
        others = (each[:v] + each[v + 1 :] for each in (networks, routes))
        weights = fitted(*others, scales=scales, estimator="kkt").weights_
        equal = sw.Weights(dict.fromkeys(NAMES, 1), scales)
        for each, regrets in ((weights, validation.regrets), (equal, validation.equal_regrets)):
            cost = network.route(arcs=route.arcs, prices=each.prices).cost
            least = sw.best_route(network, weights=each).cost
            assert regrets[v] == pytest.approx(1 - least / cost, abs=1e-6)
    assert validation.regret < validation.equal_regret


def test_each_group_gets_its_own_weights_on_common_scales():
    networks, rates = ladders(16), {"bold": 3.0, "thrifty": 0.5}
    labels = list(rates) * 8
    routes = [
        sw.best_route(network, {"time": rates[label], "fuel": 1, "risk": 1})
        for network, label in zip(networks, labels, strict=True)
    ]
    models = sw.InverseWeights().fit_groups(networks, routes, labels)
    assert models["bold"].weights_.scales == models["thrifty"].weights_.scales
    for label, rate in rates.items():
        assert models[label].weights_.exchange_rate("time", "fuel") == pytest.approx(rate, rel=0.1)


def test_the_fit_of_a_voyage_by_hand():
    network = options(time=[4, 5, 8], fuel=[9, 6, 3])
    prior = sw.Prior(prices={"time": 2, "fuel": 1})
    model = sw.InverseWeights(prior=prior).fit([network], [network.route(arcs=[2])])
    fit = model.fits_[0]
    assert (fit.route.arcs, fit.overlap, fit.excess) == ([1], 0, {"time": 3, "fuel": -3})
    assert fit.gap == pytest.approx(3 / 19)
    assert fit.gap_in == pytest.approx({"time": 1.5, "fuel": 3})
    assert model.share_intervals_ is None
    assert model.goodness_of_fit_ < 0
    assert "too few for an interval" in model.warnings_[0]


def test_routes_at_random_get_the_mixed_logit():
    networks, rng = networks_of(0, count=12), np.random.default_rng(0)
    routes = [n.route(arcs=(p := all_paths(n))[rng.integers(len(p))]) for n in networks]
    assert fitted(networks, routes, scales=None).estimator_ == "mixed_logit"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"estimator": "logt"}, "did you mean 'logit'"),
        ({"estimator": "absolute"}, 'retired; use "kkt"'),
        ({"n_groups": 0}, "give 1 or more"),
        ({"n_groups": 2}, "more than 1 experts can bear"),
        ({"n_groups": 2, "estimator": "kkt"}, "needs a logit"),
        ({"corrections": ["sparse"]}, "did you mean 'sparse_fixes'"),
        ({"confidence": 90}, "fraction"),
        ({"n_resamples": 3}, "20 or more"),
        ({"prior": {"time": 1}}, "takes a Prior"),
        ({"scales": {"time": 0}}, "scale above 0"),
        ({"criteria": ["time"]}, "two or more"),
    ],
)
def test_bad_settings(settings, words):
    network = options(time=[4, 5], fuel=[9, 6])
    with pytest.raises(sw.InputError, match=words):
        sw.InverseWeights(**settings).fit([network], [network.route(arcs=[0])])
