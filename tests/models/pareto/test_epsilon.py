from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import seaweigh as sw
from seaweigh.models.constrained import bounded_path
from seaweigh.models.pareto import epsilon
from tests.graphs import options, random_network
from tests.models.fronts import (
    KINDS,
    NO_DETOURS,
    assert_is_the_front,
    brute_front,
    ladder,
    mixed_network,
)

seeds = st.integers(0, 10**6)
kinds = st.lists(st.sampled_from(KINDS), min_size=1, max_size=2)


def assert_lies_on(front, points):
    for values in front.values:
        assert np.isclose(points, values).all(axis=1).any()


@pytest.mark.parametrize("criteria", [2, 3, 4])
@settings(max_examples=12)
@given(seeds, st.booleans(), st.booleans())
def test_epsilon_labels_and_brute_force_agree(criteria, seed, cycles, whole):
    network = random_network(seed, criteria, cycles, whole, arcs=18)
    front = sw.pareto_front(network, method="epsilon")
    assert_is_the_front(front, network)
    assert front.values == pytest.approx(sw.pareto_front(network).values)


@settings(max_examples=25)
@given(seeds, kinds, st.booleans(), st.booleans())
def test_every_kind_of_criterion(seed, kinds, with_time, cycles):
    network = mixed_network(seed, kinds, cycles, arcs=10)
    front = sw.pareto_front(network, network.names[not with_time :], "epsilon")
    assert_is_the_front(front, network)


def test_peaks_among_cycles():
    network = mixed_network(3, NO_DETOURS, cycles=True)
    assert_is_the_front(sw.pareto_front(network, method="epsilon"), network)


@pytest.mark.parametrize("units", [(1e-9, 1e12), (1e15, 1 / 3)])
def test_units_do_not_matter(units):
    network = random_network(5, 2, nodes=12, arcs=60, whole=False)
    front = sw.pareto_front(replace(network, costs=network.costs * units), method="epsilon")
    assert front.values / units == pytest.approx(sw.pareto_front(network).values)


@settings(max_examples=20)
@given(seeds, kinds)
def test_a_grid_gives_points_of_the_front_and_its_ends(seed, kinds):
    network = mixed_network(seed, kinds, arcs=10)
    front, whole = sw.pareto_front(network, method="epsilon", grid=3), brute_front(network)
    assert (front.complete, front.exact) == (False, False)
    assert_lies_on(front, whole)
    signs = [-1 if each.maximise else 1 for each in network.criteria]
    assert (front.values * signs).min(axis=0) == pytest.approx((whole * signs).min(axis=0))


def test_redundant_bounds_are_skipped(monkeypatch):
    solves = []
    solve = bounded_path.cheapest_bounded_path
    monkeypatch.setattr(epsilon, "cheapest_bounded_path", lambda *a: solves.append(a) or solve(*a))
    front = sw.pareto_front(options(a=[1, 5, 6], b=[90, 80, 10]), method="epsilon", grid=500)
    assert front.values.tolist() == [[1, 90], [5, 80], [6, 10]]
    assert len(solves) == 2 + 3


def test_a_time_limit_ends_with_a_partial_front():
    network = sw.Network.from_arcs(ladder(14, 2), 0, 14)
    front = sw.pareto_front(network, method="epsilon", time_limit_s=0.2)
    assert (front.complete, front.exact) == (False, False)
    assert "time limit" in front.reason
    assert sw.score_front(front, sw.pareto_front(network)).beating == []


def test_the_relaxation_follows_the_convex_hull():
    found = epsilon.relaxed_front(options(a=[0, 7, 8], b=[8, 4, 0]), grid=3)
    assert [each.at_most["b"] for each in found] == [8, 4, 0]
    assert [each.bound for each in found] == pytest.approx([0, 4, 8])
    assert sorted(route.arcs for _, route in found[1].mixture) == [[0], [2]]
