from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.optimize import linprog

import seaweigh as sw
from seaweigh.models.constrained import bounded_path
from seaweigh.models.constrained.route import relaxed_bound
from tests import seas
from tests.graphs import all_paths, all_totals, is_dominated, options, random_network
from tests.models.fronts import KINDS, mixed_network, totals_of

seeds = st.integers(0, 10**6)


@settings(max_examples=120)
@given(seeds, st.booleans(), st.data(), st.sampled_from(["search", "highs"]), st.booleans())
def test_against_brute_force(seed, cycles, data, solver, whole):
    kinds = st.lists(st.sampled_from(KINDS), min_size=1, max_size=3)
    network = mixed_network(seed, data.draw(kinds), cycles, whole=whole, arcs=16)
    totals = np.array([totals_of(network, path) for path in all_paths(network)], dtype=float)
    bounds, admitted = {"at_most": {}, "at_least": {}}, np.ones(len(totals), dtype=bool)
    for k, each in list(enumerate(network.criteria))[1:]:
        value = totals[data.draw(st.integers(0, len(totals) - 1)), k]
        bounds["at_least" if each.maximise else "at_most"][each.name] = value
        admitted &= (totals[:, k] - value) * (-1 if each.maximise else 1) <= 1e-12
    # From two arcs up, so that the search has to widen.
    with mock.patch.object(bounded_path, "_FIRST_ARCS", 2):
        if not admitted.any():
            with pytest.raises(sw.NoRouteError, match="together"):
                sw.constrained_route(network, {"time": 1}, solver=solver, **bounds)
            return
        route = sw.constrained_route(network, {"time": 1}, solver=solver, **bounds)
    assert route.cost == pytest.approx(totals[admitted, 0].min())
    assert admitted[all_paths(network).index(route.arcs)]
    sums = [k for k, each in enumerate(network.criteria) if each.weighable]
    assert not is_dominated(np.array([*route.totals.values()])[sums], totals[admitted][:, sums])


def test_on_a_voyage_it_is_the_fronts_best_point_within_the_bound():
    sea = seas.weather(swh=seas.hill(6), pp1d=9, mwd=90, u10=-10, v10=0)
    names = ["risk", "max_risk", "safety_index"]
    network = seas.voyage(weather=sea, criteria=names).build_network()
    for name in names:
        table = sw.pareto_front(network, ["fuel", name]).table
        middle = table.iloc[len(table) // 2]
        bound = {"at_least" if name == "safety_index" else "at_most": {name: middle[name]}}
        for solver in ("search", "highs"):
            route = sw.constrained_route(network, {"fuel": 1}, solver=solver, **bound)
            assert route.cost == pytest.approx(middle["fuel"], rel=1e-12)


@pytest.mark.parametrize("solver", ["search", "highs"])
def test_a_bound_is_inclusive_and_sharp(solver):
    network = random_network(2, 2, whole=False, nodes=10, arcs=60)
    first, second = sw.pareto_front(network).values[:2]
    for most, cost in ((first[1], first[0]), (first[1] * (1 - 1e-10), second[0])):
        route = sw.constrained_route(network, {"c0": 1}, at_most={"c1": most}, solver=solver)
        assert route.cost == pytest.approx(cost)


@settings(max_examples=30)
@given(seeds, st.booleans(), st.floats(0.05, 0.6))
def test_the_relaxation_is_the_lp_over_all_routes(seed, cycles, quantile):
    network = random_network(seed, 3, cycles, whole=False)
    totals = all_totals(network)
    most = np.quantile(totals[:, 1:], quantile**3, axis=0)
    lp = linprog(totals[:, 0], totals[:, 1:].T, most, np.ones((1, len(totals))), [1])
    bounds = {"c1": most[0], "c2": most[1]}
    if not lp.success:
        with pytest.raises(sw.NoRouteError):
            relaxed_bound(network, {"c0": 1}, at_most=bounds)
        return
    found = relaxed_bound(network, {"c0": 1}, at_most=bounds)
    mixed = sum(share * np.array([*route.totals.values()]) for share, route in found.mixture)
    assert found.bound == pytest.approx(lp.fun) == mixed[0]
    assert np.all(mixed[1:] <= most + 1e-6)


def test_an_impossible_bound_names_the_best_that_can_be_had():
    network = options(time=[1, 2], safety=[0.5, 0.75])
    safety = sw.Criterion("safety", aggregation="mean", maximise=True)
    network = replace(network, criteria=(network.criteria[0], safety))
    with pytest.raises(sw.NoRouteError, match=r"safety at least 0.9: the greatest safety is 0.75"):
        sw.constrained_route(network, {"time": 1}, at_least={"safety": 0.9}, at_most={"time": 5})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"at_most": {"c9": 1}}, "unknown criterion"),
        ({"at_most": {"c1": float("nan")}}, "give a number"),
        ({"solver": "cplex"}, "solver"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(sw.InputError, match=message):
        sw.constrained_route(random_network(1), {"c0": 1}, **arguments)
