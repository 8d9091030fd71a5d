"""Limits from routes, on graphs where the truth is known by brute force, and at sea."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import product

import numpy as np
import pandas as pd
import pytest

import seaweigh as sw

PRICES, CAP = {"time": 2.0, "fuel": 1.0}, 6.0
START = datetime(2025, 1, 6, tzinfo=UTC)
CRITERIA = [sw.Criterion("time"), sw.Criterion("fuel")]
CRITERIA += [sw.Criterion(name, aggregation="max") for name in ("sea", "noise")]


def ladder(rng):
    """Three stages of five arcs each, of which the first is always in a low sea."""
    arcs = pd.DataFrame({"tail": np.repeat(range(3), 5), "head": np.repeat(range(1, 4), 5)})
    time = rng.uniform(2, 6, 15)
    sea = np.where(arcs.index % 5, rng.uniform(2, 9, 15), 2)
    arcs = arcs.assign(
        time=time, fuel=30 / time + rng.uniform(0, 3, 15), sea=sea, noise=rng.random(15)
    )
    return sw.Network.from_arcs(arcs, 0, 3, criteria=CRITERIA)


def brute_force(network, cap, prices=PRICES):
    every = (
        network.route(arcs=list(each), prices=prices)
        for each in product(*np.arange(15).reshape(3, 5))
    )
    return min((each for each in every if each.totals["sea"] <= cap), key=lambda each: each.cost)


def fleet(seed, cap, noise=0.0, count=24):
    rng = np.random.default_rng(seed)
    networks = [ladder(rng) for _ in range(count)]
    tastes = [{"time": 2 * rng.lognormal(0, noise), "fuel": 1} for _ in networks]
    return networks, [
        brute_force(*each) for each in zip(networks, [cap] * count, tastes, strict=True)
    ]


@pytest.mark.parametrize("noise", [0, 0.3])
def test_a_cap_is_found_kept_and_stored(noise, tmp_path):
    networks, routes = fleet(int(noise > 0), CAP, noise)
    model = sw.InverseWeights(list(PRICES)).fit(networks, routes)
    ((name, cap),) = model.limits_.items()
    assert (name, cap.value) == ("sea", max(each.totals["sea"] for each in routes))
    assert cap.low <= CAP <= cap.high < 1.15 * CAP
    assert (model.verdict_, cap.binds > 0.25, cap.evidence.low > 0) == ("supported", True, True)
    assert "sea at or under" in model.findings_["private_limits"]
    assert model.rates_["time"] == pytest.approx(2, rel=0.2)

    model.weights_.save(tmp_path / "weights.toml")
    stored, (unseen, _) = sw.load_weights(tmp_path / "weights.toml"), fleet(9, CAP, count=6)
    for network, route in zip(unseen, model.predict(unseen), strict=True):
        assert route.arcs == brute_force(network, cap.value, stored.prices).arcs
        assert (
            route.arcs == sw.constrained_route(network, weights=stored, at_most={"time": 99}).arcs
        )
    if not noise:
        assert model.consistent_
        assert all(map(sw.check_certificate, networks, model.certificates(networks)))
        assert [each.overlap for each in model.fits_] == [1] * len(routes)


@pytest.mark.parametrize(("seed", "noise"), [(2, 0), (3, 0.3), (4, 0.6)])
def test_experts_with_no_cap_are_given_none(seed, noise):
    model = sw.InverseWeights(list(PRICES), folds=0, n_resamples=0).fit(*fleet(seed, np.inf, noise))
    assert (model.limits_, model.weights_.limits) == ({}, {})


def test_one_who_is_caught_out_does_not_hide_a_cap():
    networks, routes = fleet(5, CAP, 0.1)
    free = [brute_force(each, np.inf) for each in networks]
    caught = int(np.argmax([each.totals["sea"] for each in free]))
    routes[caught] = free[caught]
    cap = sw.InverseWeights(list(PRICES), folds=0).fit(networks, routes).limits_["sea"]
    assert (CAP * 0.9 < cap.value <= CAP, cap.passed_by) == (True, [f"voyage {caught + 1}"])


def test_caps_can_be_chosen_and_a_wrong_name_is_refused():
    networks, routes = fleet(0, CAP, count=8)
    assert not sw.InverseWeights(list(PRICES), caps=[], folds=0).fit(networks, routes).limits_
    with pytest.raises(sw.InputError, match="did you mean 'sea'"):
        sw.InverseWeights(list(PRICES), caps=["seas"]).fit(networks, routes)


def test_limits_that_cannot_be_kept_are_never_passed_over():
    network = ladder(np.random.default_rng(0))
    weights = sw.Weights(PRICES, dict.fromkeys(PRICES, 1), limits={"sea": 1})
    with pytest.raises(sw.NoRouteError, match="sea = 1"):
        sw.best_route(network, weights=weights)
    with pytest.raises(sw.InputError, match="no maximum ice"):
        sw.best_route(network, weights=replace(weights, limits={"ice": 1}))
    with pytest.raises(sw.InputError, match="cannot keep"):
        sw.relaxed_bound(network, weights=weights)


@pytest.mark.parametrize("key", ["wave_height_m", "roll_deg", "max_engine"])
def test_at_sea_the_weights_limit_is_as_one_of_the_scenarios_own(storms, key):
    lattice = sw.Lattice(stages=4, lanes=7, slots=6, width_nmi=400, refine=False)
    keys = {"vessel": sw.MotorShip.preset("s175"), "weather": storms, "lattice": lattice}
    weights, bound = sw.Weights(PRICES, dict.fromkeys(PRICES, 1)), 0
    for day in range(6):
        depart, name = (
            START + timedelta(days=day),
            "max_" + key.removeprefix("max_").removesuffix("_m").removesuffix("_deg"),
        )
        scenario = sw.Scenario(
            start=(45, -40), end=(47, -28), depart=depart, criteria=[name], **keys
        )
        try:
            network = scenario.build_network()
            free = sw.best_route(network, weights=weights)
            capped = replace(weights, limits={key: 0.97 * free.totals[name]})
            route = sw.best_route(network, weights=capped)
        except sw.NoRouteError:
            continue
        planned = scenario.with_weights(capped).best_route()
        assert max(route.totals[name], planned.totals[name]) <= capped.limits[key]
        assert free.cost < route.cost == pytest.approx(planned.cost, rel=0.03)
        if (bound := bound + 1) == 2:
            break
    assert bound == 2


def test_three_experts_who_never_take_some_kind_of_arc_have_a_cap_of_none():
    networks, routes = fleet(0, 4.0)
    networks = [replace(n, costs=np.where([0, 0, 1, 0], n.costs > 4, n.costs)) for n in networks]
    routes = [network.route(arcs=each.arcs) for network, each in zip(networks, routes, strict=True)]
    model = sw.InverseWeights(list(PRICES), folds=0).fit(networks, routes, experts=[*"abc"] * 8)
    assert model.weights_.limits == {"sea": 0}
    assert {each.totals["sea"] for each in model.predict(networks)} == {0}


def test_a_free_cycle_leaves_no_evidence_and_stops_nothing():
    networks, routes = fleet(0, CAP, 0.3)
    looped = [
        replace(
            n,
            tail=np.append(n.tail, 1),
            head=np.append(n.head, 1),
            costs=np.vstack([n.costs, [0] * 4]),
        )
        for n in networks
    ]
    model = sw.InverseWeights(list(PRICES), folds=0, n_resamples=0).fit(looped, routes)
    assert (model.estimator_, model.limits_) == ("kkt", {})


def test_a_cap_that_a_missing_price_could_stand_for_lowers_the_verdict():
    rng, networks = np.random.default_rng(0), []
    for _ in range(24):
        network = ladder(rng)
        rolling = (network.costs[:, [2]] - 5).clip(0)
        criteria, costs = (*CRITERIA, sw.Criterion("roll")), np.hstack([network.costs, rolling])
        networks.append(replace(network, criteria=criteria, costs=costs))
    routes = [sw.best_route(each, PRICES | {"roll": 50}) for each in networks]
    model = sw.InverseWeights(list(PRICES)).fit(networks, routes)
    assert (list(model.limits_), model.verdict_) == (["sea"], "doubtful")
    assert "A price on roll" in model.findings_["missing_criterion"]
    assert not sw.InverseWeights([*PRICES, "roll"]).fit(networks, routes).limits_
