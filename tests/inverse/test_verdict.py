from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import logsumexp
from scipy.stats import ttest_1samp

import seaweigh as sw
from benchmarks.evidence import generated_town, walks
from tests.graphs import options
from tests.inverse.ladders import NAMES, TRUTH, by_the_logit, frame_of, ladders, network_of, offers
from tests.seas import hill, voyage, weather

pytestmark = pytest.mark.slow


def fit(networks, routes, **settings):
    return sw.InverseWeights(**settings).fit(networks, routes)


@pytest.mark.parametrize("faults", [{}, {"weight_noise": 0.2}, {"cost_noise": 0.1}])
def test_experts_who_trade_are_supported(faults):
    networks = ladders(20)
    model = fit(networks, sw.generate_experts(networks, TRUTH, **faults).routes)
    # Weights that scatter are now and then split into groups, but never confidently.
    sure = [each for each in model.findings_.values() if "a steady spread" not in each]
    assert (model.verdict_, sure, model.warnings_) == ("supported", [], [])
    assert model.validation_.baseline == "the best single criterion (time)"
    assert model.weights_.details["verdict"] == "supported"


@pytest.mark.parametrize("seed", range(3))
def test_routes_taken_at_random_are_unsupported(seed):
    networks, rng = ladders(20, seed), np.random.default_rng(seed)
    routes = [n.route(arcs=60 * np.arange(3) + rng.integers(60, size=3)) for n in networks]
    model = fit(networks, routes)
    assert model.verdict_ == "unsupported"
    assert next(iter(model.findings_.values())) in model.weights_.notes


def test_experts_with_one_aim_need_no_weights():
    networks = ladders(20)
    model = fit(networks, sw.generate_experts(networks, {"fuel": 1}, cost_noise=0.1).routes)
    assert model.verdict_ != "supported"
    assert {"near_baseline", "no_better_than_baseline"} & set(model.findings_)


def test_a_weight_that_may_be_zero_is_said_to_be():
    rng = np.random.default_rng(0)
    networks = [network_of(frame_of(n).assign(toll=rng.random(n.n_arcs))) for n in ladders(20)]
    model = fit(networks, sw.generate_experts(networks, TRUTH, weight_noise=0.2).routes, n_groups=1)
    assert model.findings_["may_be_zero"].startswith("The weight of toll may be zero. The routes")
    assert model.rate_intervals_["toll"][0] == pytest.approx(0, abs=1e-3)


def test_without_a_held_out_test_nothing_is_supported():
    networks = ladders(10)
    model = fit(networks, sw.generate_experts(networks, TRUTH).routes, folds=0)
    assert (model.verdict_, list(model.findings_)) == ("doubtful", ["not_validated"])


def test_routes_with_no_trade_are_unsupported():
    networks = [options(time=[4, 5], fuel=[3, 6])] * 10
    model = fit(networks, [network.route(arcs=[0]) for network in networks])
    assert model.verdict_ == "unsupported"
    assert "no_trade" in model.findings_


def test_the_score_and_the_evidence_are_those_of_a_plain_logit_by_hand():
    rng = np.random.default_rng(0)
    tables, networks = offers(rng, 120)
    routes = by_the_logit(rng, tables, networks, [2, 1, 0.5])
    extra = tables - np.array([list(route.totals.values()) for route in routes])[:, None]
    experts = np.arange(120) // 4
    model = sw.InverseWeights(estimator="logit").fit(networks, routes, experts=experts)

    def logs(prices, columns):
        return -logsumexp(-extra[:, :, columns] @ prices, axis=1)

    def held_out(columns):
        found = np.empty(120)
        for held in np.equal(model.validation_.fold_of, np.arange(5)[:, None]):
            best = minimize(
                lambda p, held=held: -logs(p, columns)[~held].sum(), np.ones(len(columns))
            )
            found[held] = logs(best.x, columns)[held]
        return found.reshape(30, 4).mean(axis=1)

    fitted = logs(list(model.coefficients_.values()), [0, 1, 2])
    assert model.log_likelihood_ == pytest.approx(fitted.sum())
    assert model.score(networks[:10], routes[:10]) == pytest.approx(fitted[:10].mean())
    assert not np.ptp(np.reshape(model.validation_.fold_of, (30, 4)), axis=1).any()
    evidence, paired = model.validation_.evidence, held_out([0, 1, 2]) - held_out([0])
    assert model.validation_.rival == "time"
    assert (evidence.low, evidence.high) == pytest.approx(
        ttest_1samp(paired, 0).confidence_interval(), abs=0.003
    )
    lost = (held_out([0, 1, 2]) - held_out([0, 2])).mean()
    assert model.validation_.left_out["fuel"].mean == pytest.approx(lost, abs=0.003)


def test_weights_that_are_real_need_not_plan_better_than_equal_shares():
    networks = ladders(20)
    equal = sw.Weights(dict.fromkeys(NAMES, 1), sw.default_scales(networks, NAMES))
    alike, unlike = (
        fit(networks, sw.generate_experts(networks, weights, weight_noise=0.1).routes)
        for weights in (equal, TRUTH)
    )
    assert alike.verdict_ == unlike.verdict_ == "supported"
    assert (
        alike.validation_.over_baseline.answer == unlike.validation_.over_equal.answer == "better"
    )
    assert alike.validation_.over_equal.answer != "better"


def test_too_little_evidence_is_doubtful_and_enough_is_not():
    rng = np.random.default_rng(0)
    tables, networks = offers(rng, 400)
    routes = by_the_logit(rng, tables, networks, [1, 0.6, 0.3])
    few, many = (fit(networks[:count], routes[:count]) for count in (20, 400))
    assert (few.verdict_, many.verdict_) == ("doubtful", "supported")
    assert "near_baseline" in few.findings_


def test_prices_at_which_all_routes_tie_do_not_score_well():
    rng = np.random.default_rng(0)
    frames = [frame_of(n).assign(distance=100 + rng.random(n.n_arcs)) for n in ladders(12)]
    networks = [network_of(frame) for frame in frames]
    routes = sw.generate_experts(networks, TRUTH, weight_noise=0.3).routes
    only_distance = sw.Prior(bounds=dict.fromkeys(NAMES, (0, 1e-4)))
    honest, gamed = (fit(networks[:6], routes[:6], prior=p) for p in (None, only_distance))
    unseen = networks[6:], routes[6:]
    assert honest.score(*unseen) > gamed.score(*unseen)


def test_rates_are_in_fuel_or_else_in_the_first_criterion():
    networks = ladders(10)
    routes = sw.generate_experts(networks, TRUTH).routes
    model = fit(networks, routes)
    assert model.rate_base_ == "fuel"
    for name in ("time", "risk"):
        low, high = model.rate_intervals_[name]
        assert low <= TRUTH.exchange_rate(name, "fuel") <= high < 1.2 * low
    assert fit(networks, routes, criteria=["risk", "time"]).rate_base_ == "risk"


def test_correlated_criteria_are_named_and_their_intervals_hold_the_truth():
    rng = np.random.default_rng(0)
    frames = [frame_of(n) for n in ladders(20)]
    networks = [network_of(f.assign(twin=f.risk * rng.lognormal(0, 0.03, len(f)))) for f in frames]
    prices = {"time": 5, "fuel": 3, "risk": 1, "twin": 1}
    model = fit(networks, sw.generate_experts(networks, prices, weight_noise=0.2).routes)
    assert "risk and twin rise and fall together" in model.findings_["correlated"]
    for name in ("risk", "twin"):
        low, high = model.rate_intervals_[name]
        assert low < 1 / 3 < high


def test_a_storm_on_the_shortest_way_does_not_make_the_baseline_endlessly_bad():
    sea = weather(step=0.5, swh=hill(12, radius=0.4), pp1d=12, mwd=90)
    keys = {"weather": sea, "lattice": sw.Lattice(stages=4, lanes=7, slots=4, width_nmi=240)}
    keys |= {"limits": sw.Limits(wave_height_m=5), "criteria": ["time", "fuel", "green_seas"]}
    networks = [voyage(**keys, end=(0, east)).build_network() for east in (-22, -21.5, -21)]
    routes = [sw.best_route(network, {"time": 3, "fuel": 1}) for network in networks]
    model = sw.InverseWeights(keys["criteria"]).fit(networks, routes)
    assert model.validation_.baseline == "the shortest way at a steady speed"
    assert model.validation_.error < model.validation_.baseline_error <= 1


def test_drivers_who_mind_one_criterion_on_a_grid_are_not_supported():
    """With so many ties the rival has a second maximum, at twice the scale and far lower."""
    arcs, ends = generated_town(np.random.default_rng(0))
    rng = np.random.default_rng(9)
    trips = [ends[at] for at in rng.choice(len(ends), 150, replace=False)]
    town = sw.Network.from_arcs(arcs[["tail", "head", "time", "links"]], *ends[0])
    model = sw.InverseWeights(n_resamples=0, n_groups=1).fit(
        [town.between(*trip) for trip in trips], walks(arcs, {"links": 2.5}, trips, rng)
    )
    assert model.verdict_ != "supported"
    assert abs(model.validation_.evidence.mean) < 0.05


@pytest.mark.parametrize(("stormy", "named"), [(3, True), (12, False)])
def test_a_price_that_rests_on_a_few_storms_is_named(stormy, named):
    sizes = [[1, 1, 1 if v < stormy else 0.01] for v in range(24)]
    networks = [replace(n, costs=n.costs * k) for n, k in zip(ladders(24), sizes, strict=True)]
    model = fit(networks, sw.generate_experts(networks, TRUTH, cost_noise=0.1).routes, n_groups=1)
    assert (f"{NAMES[2]} rests on about 3" in model.findings_.get("weakly_identified", "")) == named
    assert model.verdict_ == ("doubtful" if named else "supported")
