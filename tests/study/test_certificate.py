from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import seaweigh as sw
from seaweigh.study.calibration.certificate import certify
from tests.graphs import all_paths, all_totals, options, random_network, wide_network
from tests.seas import straight, voyage


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.booleans())
def test_it_holds_for_the_best_routes_and_measures_the_others(seed, cycles):
    network = random_network(seed, cycles=cycles)
    prices = dict(zip(network.names, [1.0, 2.0, 0.5], strict=True))
    costs = all_totals(network) @ list(prices.values())
    for path, cost in sorted(zip(all_paths(network), costs, strict=True), key=lambda p: p[1])[:8]:
        certificate = certify(network, network.route(arcs=path), prices)
        verdict = sw.check_certificate(network, certificate)
        assert (bool(verdict), verdict.violation) == (cost == costs.min(), 0)
        assert verdict.gap == cost - costs.min() == certificate.reduced_costs(network)[path].sum()


@pytest.mark.parametrize("potential", [5.0, np.nan])
def test_potentials_that_flatter_a_route_are_caught(potential):
    network = options(time=[4, 5])
    honest = certify(network, network.route(arcs=[1]), {"time": 1})
    verdict = sw.check_certificate(network, replace(honest, potentials=np.array([0, potential])))
    assert not verdict
    assert verdict.violation == pytest.approx(potential - 4, nan_ok=True)


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.booleans())
def test_costs_of_any_size_neither_fail_the_best_route_nor_pass_another(seed, cycles):
    network, prices = wide_network(seed, cycles), {"c0": 0.7, "c1": 0.3, "c2": 1.1}
    costs, paths = all_totals(network) @ list(prices.values()), all_paths(network)
    for at in np.argsort(costs)[:4]:
        certificate = certify(network, network.route(arcs=paths[at]), prices)
        verdict = sw.check_certificate(network, certificate)
        assert (bool(verdict), verdict.violation) == (costs[at] <= costs.min() * (1 + 1e-8), 0)


def test_a_large_constant_in_the_potentials_hides_no_violation():
    network = options(time=[3.1, 4])
    honest = certify(network, network.route(arcs=[1]), {"time": 1})
    assert not sw.check_certificate(network, replace(honest, potentials=np.array([0, 4]) + 1e16))


@pytest.mark.parametrize("price", [-1, np.nan, np.inf])
def test_a_price_that_would_pay_for_a_cycle_is_refused(price):
    arcs = pd.DataFrame({"tail": [0, 1, 2, 2], "head": [1, 2, 1, 3], "time": 1})
    network = sw.Network.from_arcs(arcs, 0, 3)
    route = network.route([0, 1, 2, 3])
    with pytest.raises(sw.InputError, match="0 or more"):
        certify(network, route, {"time": price})
    forged = replace(certify(network, route, {"time": 1}), prices={"time": price})
    with pytest.raises(sw.InputError, match="0 or more"):
        sw.check_certificate(network, forged)


BISCAY, BALEARIC = (44.5, -4), (39.8, 1.2)


@pytest.mark.parametrize(
    ("changes", "cheat"),
    [
        ({"start": BISCAY, "end": BALEARIC}, straight(BISCAY, BALEARIC)),
        ({}, straight(hours=10)),
        ({}, straight(end=(0, -25), hours=12)),
        ({"via": [(1.5, -25)]}, straight(hours=17)),
    ],
    ids=["across Spain", "too fast", "half the way", "past its via point"],
)
def test_a_cheaper_track_that_is_no_route_of_the_voyage_fails(changes, cheat):
    network, prices = voyage(**changes).build_network(), {"time": 1}
    verdict = sw.check_certificate(network, certify(network, cheat, prices))
    assert (verdict.holds, verdict.feasible, verdict.gap < 0) == (False, False, True)
    honest = sw.best_route(network, prices).track
    assert sw.check_certificate(network, certify(network, honest, prices))
