"""What must not move an estimate: a cost that all pay, a unit, an order or an ignored criterion."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from sklearn.base import clone

import seaweigh as sw
from tests.inverse.ladders import NAMES, TRUTH, frame_of, ladders, network_of

pytestmark = pytest.mark.slow

ESTIMATORS = ["auto", "kkt", "logit", "mixed_logit"]
SEEDS = st.integers(0, 10**5)
FAULTS = st.sampled_from([{}, {"weight_noise": 0.2}])


def prices(networks, routes, estimator):
    """Fitted to the same arcs on networks that may have other costs."""
    again = [n.route(arcs=route.arcs) for n, route in zip(networks, routes, strict=True)]
    model = sw.InverseWeights(estimator=estimator, n_resamples=0, folds=0)
    return model.fit(networks, again).weights_.prices


def rates(prices, units=(1, 1, 1)):
    values = np.array([prices[name] for name in NAMES]) * units
    return values / values.sum()


@pytest.mark.parametrize("estimator", ESTIMATORS)
@settings(max_examples=3)
@given(SEEDS, FAULTS, st.sampled_from(NAMES))
def test_a_constant_on_every_route_changes_no_price(estimator, seed, faults, name):
    networks = ladders(10, seed)
    routes = sw.generate_experts(networks, TRUTH, random_state=seed, **faults).routes
    tolls = np.random.default_rng(seed).uniform(10, 100, len(networks))
    dearer = []
    for frame, toll in zip(map(frame_of, networks), tolls, strict=True):
        frame.loc[frame["tail"] == 0, name] += toll
        dearer.append(network_of(frame))
    assert rates(prices(dearer, routes, estimator)) == pytest.approx(
        rates(prices(networks, routes, estimator)), abs=1e-4
    )


@pytest.mark.parametrize("estimator", ESTIMATORS)
@settings(max_examples=3)
@given(SEEDS, FAULTS)
def test_a_change_of_unit_changes_no_price(estimator, seed, faults):
    units = 10 ** np.random.default_rng(seed).uniform(-5, 5, 3)
    networks = ladders(10, seed)
    converted = ladders(10, seed, **dict(zip(NAMES, units, strict=True)))
    routes = sw.generate_experts(networks, TRUTH, random_state=seed, **faults).routes
    assert rates(prices(converted, routes, estimator), units) == pytest.approx(
        rates(prices(networks, routes, estimator)), abs=1e-4
    )


@pytest.mark.parametrize("estimator", ["auto", "kkt", "logit", "textbook"])
@settings(max_examples=3)
@given(SEEDS, FAULTS, st.permutations(NAMES), st.permutations(range(12)), st.booleans())
def test_nothing_depends_on_the_order_of_criteria_or_voyages(
    estimator, seed, faults, names, order, ties
):
    frames = [frame_of(network) for network in ladders(12, seed, choices=12)]
    # Whole numbers make many routes tie on each criterion.
    frames = [(each * ([8] * 3 + [1, 1])).round() if ties else each for each in frames]
    networks = [network_of(frame) for frame in frames]
    routes = sw.generate_experts(networks, TRUTH, random_state=seed, **faults).routes
    experts = [v // 2 for v in range(12)]
    moved = [network_of(frames[v][[*names, "tail", "head"]]) for v in order]
    again = [n.route(arcs=routes[v].arcs) for n, v in zip(moved, order, strict=True)]
    one = sw.InverseWeights(estimator=estimator, n_resamples=20).fit(
        networks, routes, experts=experts
    )
    other = clone(one).fit(moved, again, experts=[f"ship {experts[v]}" for v in order])
    assert other.weights_.scales == pytest.approx(one.weights_.scales)
    assert other.weights_.shares == pytest.approx(one.weights_.shares, abs=1e-5)
    assert (other.verdict_, list(other.findings_)) == (one.verdict_, list(one.findings_))
    assert other.validation_.evidence.mean == pytest.approx(one.validation_.evidence.mean, abs=1e-3)
    assert other.validation_.errors == pytest.approx([one.validation_.errors[v] for v in order])


def nearly_constant(frame, rng, _):
    return 100 + rng.uniform(0, 0.1, len(frame))


def rare(frame, rng, voyage):
    return rng.uniform(0, 1, len(frame)) * (rng.random(len(frame)) < 0.2) * (voyage % 10 == 3)


def distance(frame, rng, _):
    return 50 + frame["time"] + frame["fuel"] + rng.uniform(0, 0.5, len(frame))


def regret_with(column, estimator, seed, faults):
    """The extra true cost on twenty unseen voyages, of weights fitted to twenty others."""
    rng, frames = np.random.default_rng(seed), map(frame_of, ladders(40, seed))
    networks = [network_of(f.assign(ignored=column(f, rng, v))) for v, f in enumerate(frames)]
    seen, unseen = networks[:20], networks[20:]
    routes = sw.generate_experts(seen, TRUTH, random_state=seed, **faults).routes
    found = prices(seen, routes, estimator)
    paid = sum(n.route(arcs=sw.best_route(n, found).arcs, prices=TRUTH.prices).cost for n in unseen)
    return paid / sum(sw.best_route(n, TRUTH.prices).cost for n in unseen) - 1


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize("column", [nearly_constant, rare, distance])
@settings(max_examples=2)
@given(SEEDS, FAULTS)
def test_an_ignored_criterion_leaves_little_regret(estimator, column, seed, faults):
    assert regret_with(column, estimator, seed, faults) < 0.005
