import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.optimize import linprog

import seaweigh as sw
from tests.graphs import all_totals, options, random_network
from tests.models.fronts import brute_front, mixed_network

networks = st.builds(
    random_network, st.integers(0, 10**6), st.integers(1, 4), st.booleans(), st.booleans()
)


def gain_from_mixing(point, others):
    """How far a mixture of the others can improve on a point in all; None if none matches it."""
    if not len(others):
        return None
    lp = linprog(others.sum(axis=1), others.T, point, np.ones((1, len(others))), [1])
    return point.sum() - lp.fun if lp.success else None


@given(networks)
def test_the_extreme_points_are_those_that_no_mixture_matches(network):
    whole = brute_front(network)
    extreme = [gain_from_mixing(p, np.delete(whole, i, 0)) is None for i, p in enumerate(whole)]
    front = sw.pareto_front(network, method="supported")
    assert (front.complete, front.exact, front.status) == (True, False, "supported")
    assert front.values == pytest.approx(whole[extreme])


@settings(max_examples=40)
@given(networks)
def test_the_supported_points_are_those_that_no_mixture_dominates(network):
    front = sw.pareto_front(network)
    expected = [gain_from_mixing(point, front.values) < 1e-8 for point in front.values]
    assert front.supported().tolist() == expected


@settings(max_examples=30)
@given(networks)
def test_shares_within_a_region_select_its_point(network):
    front, totals = sw.pareto_front(network, method="supported"), all_totals(network)
    scales = np.array(list(front.scales.values()))
    for point, region in zip(front.values, front.regions, strict=True):
        for prices in region / scales:
            assert point @ prices == pytest.approx((totals @ prices).min(), abs=1e-9)
        shares = dict(zip(front.names, region.mean(axis=0), strict=True))
        route = sw.best_route(network, weights=sw.Weights(shares, front.scales))
        assert list(route.totals.values()) == pytest.approx(point)


def test_regions_worked_by_hand():
    network = options(a=[0, 2, 6, 10, 8], b=[10, 2, 1, 0, 0.9])
    front = sw.pareto_front(network, method="supported")
    assert front.values.tolist() == [[0, 10], [2, 2], [10, 0]]
    spans = np.array([sorted(region[:, 0]) for region in front.regions])
    assert spans == pytest.approx(np.array([[0.8, 1], [0.2, 0.8], [0, 0.2]]))
    assert sw.pareto_front(network).supported().tolist() == [True, True, True, False, True]


def test_a_time_limit_leaves_no_regions():
    front = sw.pareto_front(random_network(0), method="supported", time_limit_s=1e-9)
    assert (front.complete, front.regions) == (False, None)


def test_a_maximum_takes_no_weight():
    with pytest.raises(sw.InputError, match="not a sum"):
        sw.pareto_front(mixed_network(0, [("max", False)]), method="supported")
