import pytest

import seaweigh as sw
from tests.graphs import options
from tests.inverse.ladders import ESTIMATORS, NAMES, TRUTH, fitted, ladders


@pytest.fixture(scope="module")
def voyages():
    networks = ladders(10)
    return networks, sw.generate_experts(networks, TRUTH, weight_noise=0.3).routes


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_every_estimator_keeps_rules_that_go_against_the_routes(voyages, estimator):
    prior = sw.Prior(bounds={"time": (0, 0.3)}, order=[("risk", "fuel")])
    model = fitted(*voyages, estimator=estimator, prior=prior, n_resamples=20)
    shares = model.weights_.shares
    assert 0.2 < shares["time"] <= model.share_intervals_["time"][1] <= 0.3 + 1e-6
    assert shares["risk"] >= shares["fuel"] - 1e-6

    prior = sw.Prior(prices={"time": 3, "risk": 2})
    weights = fitted(*voyages, estimator=estimator, prior=prior, scales=None).weights_
    assert weights.exchange_rate("time", "risk") == pytest.approx(1.5, rel=1e-5)


def test_the_whole_programme_keeps_them_too(voyages):
    prior = sw.Prior(order=[("risk", "time")])
    model = sw.kkt_model(*voyages, NAMES, scales=dict.fromkeys(NAMES, 1), prior=prior)
    whole = sw.solve_kkt_model(model).details["gap"]
    gaps = [fitted(*voyages, estimator="kkt", prior=prior).gap_, whole]
    assert gaps[0] == pytest.approx(gaps[1], abs=1e-8)
    assert gaps[0] > 1.5 * fitted(*voyages, estimator="kkt").gap_


def test_the_pull_grows_as_doubt_shrinks(voyages):
    towards = {"time": 0.2, "fuel": 0.3, "risk": 0.5}
    times = [
        fitted(*voyages, estimator="kkt", prior=prior).weights_.shares["time"]
        for prior in (None, *(sw.Prior(towards=towards, doubt=d) for d in (10, 0.03, 1e-4)))
    ]
    assert times[1] == pytest.approx(times[0], abs=1e-3)
    assert times[1] - 0.03 > times[2] > times[3] + 0.03
    assert times[3] == pytest.approx(0.2, abs=1e-3)


def test_a_criterion_that_was_never_met_takes_a_given_price():
    network = options(time=[4, 5, 8], fuel=[9, 6, 3], risk=[0, 0, 0])
    towards = sw.Weights.from_prices({"time": 2, "fuel": 1, "risk": 50}, TRUTH.scales)
    for prior in (sw.Prior(towards=towards), sw.Prior(prices={"fuel": 1, "risk": 50})):
        model = sw.InverseWeights(prior=prior).fit([network], [network.route(arcs=[1])])
        assert model.weights_.exchange_rate("risk", "fuel") == pytest.approx(50, rel=0.1)
        assert list(model.not_identified_) == ["risk"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"bounds": {"time": (0.6, 0.2)}}, "the least and the most"),
        ({"bounds": {"time": (10, 40)}}, "from 0 to 1"),
        ({"bounds": {"time": (0.6, 1), "fuel": (0.6, 1)}}, "loosen one"),
        ({"order": ["time", "fuel"]}, "lists of two or more"),
        ({"order": [("time", "feul")]}, "did you mean 'fuel'"),
        ({"prices": {"time": 3}}, "fixes nothing"),
        ({"towards": {"time": 1, "fuel": 1}}, "no share for risk"),
    ],
)
def test_bad_priors(voyages, keys, words):
    with pytest.raises(sw.InputError, match=words):
        fitted(*voyages, prior=sw.Prior(**keys))
