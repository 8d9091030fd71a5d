from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seaweigh as sw
from seaweigh.inverse.certificate import certify
from tests.graphs import all_paths, all_totals, options, random_network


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
