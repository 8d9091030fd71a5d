"""Who sailed: latent classes, each expert's own prices, and voyages that share an expert."""

import numpy as np
import pytest

import seaweigh as sw
from tests.inverse.ladders import TRUTH, by_the_logit, ladders, offers

pytestmark = pytest.mark.slow

KINDS = np.array([[3.0, 1.5, 0.0], [1.0, 2.0, 3.0]])


@pytest.fixture(scope="module")
def two_kinds():
    """Sixty experts of twelve choices each. Two in three do not mind risk at all."""
    rng, experts = np.random.default_rng(0), np.arange(720) // 12
    tables, networks = offers(rng, 720)
    routes = by_the_logit(rng, tables, networks, KINDS[1 * (experts % 3 == 0)])
    return networks, routes, experts


@pytest.mark.parametrize("settings", [{}, {"estimator": "logit", "n_groups": "auto"}])
def test_the_evidence_finds_two_groups_of_which_one_pays_nothing(two_kinds, settings):
    networks, routes, experts = two_kinds
    model = sw.InverseWeights(**settings).fit(networks, routes, experts=experts)
    bold, careful = model.master_groups_
    assert model.verdict_ == "supported"
    assert bold.size == pytest.approx(2 / 3, abs=0.03)
    assert careful.members == np.flatnonzero(experts % 3 == 0).tolist()
    assert bold.rate_intervals["risk"][0] == 0
    assert bold.rates == pytest.approx({"time": 2, "risk": 0}, abs=0.25)
    assert careful.rates == pytest.approx({"time": 0.5, "risk": 1.5}, abs=0.25)
    assert bold.rates["risk"] < model.rates_["risk"] < careful.rates["risk"]
    table = model.expert_table().query("criterion == 'risk'")
    assert table["group"].tolist() == [2, 1, 1] * 20
    assert table.query("group == 2")["low"].min() > table.query("group == 1")["rate"].max()

    own = [
        sw.best_route(n, each.weights.prices).arcs
        for n in networks[:20]
        for each in [model.experts_[0]]
    ]
    usual = [route.arcs for route in model.predict(networks[:20])]
    assert [r.arcs for r in model.predict(networks[:20], experts=[0] * 20)] == own != usual
    assert [r.arcs for r in model.predict(networks[:20], experts=["new"] * 20)] == usual


def test_more_groups_than_the_routes_bear_are_named(two_kinds):
    networks, routes, experts = two_kinds
    model = sw.InverseWeights(estimator="logit", n_groups=3, folds=0)
    model.fit(networks, routes, experts=experts)
    assert len(model.master_groups_) == 3
    assert "do not bear 3 groups" in model.findings_["too_many_groups"]
    with pytest.raises(sw.InputError, match="more than 5 experts can bear"):
        model.fit(networks[:60], routes[:60], experts=experts[:60])


def test_each_experts_interval_holds_their_own_price():
    rng, networks = np.random.default_rng(0), ladders(60)
    own = np.array([5, 3, 2]) * rng.lognormal(0, 0.3, (20, 3))
    routes = [
        sw.best_route(network, dict(zip(TRUTH.shares, own[v // 3], strict=True)))
        for v, network in enumerate(networks)
    ]
    model = sw.InverseWeights(n_groups=1, folds=0).fit(networks, routes, experts=np.arange(60) // 3)
    table, truth = model.expert_table(), (own[:, [0, 2]] / own[:, [1]]).ravel()
    assert ((table["low"] <= truth) & (truth <= table["high"])).mean() >= 0.8
    assert np.corrcoef(np.log(table["rate"]), np.log(truth))[0, 1] > 0.95


@pytest.mark.parametrize("estimator", ["kkt", "logit", "mixed_logit"])
def test_copies_of_an_experts_voyage_do_not_narrow_the_intervals(estimator):
    networks = ladders(12, choices=20)
    routes = sw.generate_experts(networks, TRUTH, weight_noise=0.3).routes

    def width(copies, experts):
        model = sw.InverseWeights(estimator=estimator, n_groups=1, folds=0, n_resamples=60)
        return np.ptp(
            model.fit(networks * copies, routes * copies, experts=experts).share_intervals_["time"]
        )

    once = width(1, None)
    assert width(5, list(range(12)) * 5) > 0.7 * once > width(5, None)


def test_the_voyages_of_one_ship_alone_are_still_tested():
    networks = ladders(12)
    routes = sw.generate_experts(networks, TRUTH, weight_noise=0.1).routes
    model = sw.InverseWeights().fit(networks, routes, experts=["Ida"] * 12)
    assert model.verdict_ == "supported"
    assert model.experts_["Ida"].rates == model.rates_


@pytest.mark.parametrize(
    ("experts", "words"),
    [
        ("ship", "takes a list"),
        ([1], "2 voyages and 1 experts"),
        ([1, np.nan], "of voyage 2 is nan"),
    ],
)
def test_bad_experts(two_kinds, experts, words):
    with pytest.raises(sw.InputError, match=words):
        sw.InverseWeights().fit(two_kinds[0][:2], two_kinds[1][:2], experts=experts)
