"""Optima on costs that span thirty orders of magnitude, and ties, against brute force."""

from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings, strategies as st
from pyomo.gdp import Disjunction

import seaweigh as sw
from seaweigh.models.constrained import bounded_path
from tests.graphs import all_paths, all_totals, is_dominated, options, wide_network
from tests.models.fronts import KINDS, mixed_network, totals_of

seeds = st.integers(0, 10**6)
every_solver = pytest.mark.parametrize("solver", ["search", "highs"])


def exactly(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def a_bound(totals, seed, sign=1):
    """Some route's total of c1, and the routes that keep to it for certain and nearly."""
    value = totals[seed % len(totals), 1]
    excess = sign * (totals[:, 1] - value)
    return value, excess <= 0, excess <= 1e-9 * value


def assert_best(cost, costs, certain, nearly):
    assert costs[nearly].min() * (1 - 1e-9) <= cost <= costs[certain].min() * (1 + 1e-9)


@every_solver
@settings(max_examples=40)
@given(seeds, st.booleans())
def test_the_best_route_on_wide_costs(solver, seed, cycles):
    network = wide_network(seed, cycles)
    route = sw.best_route(network, {"c0": 1, "c1": 0.3}, solver=solver)
    assert route.cost == exactly((all_totals(network) @ [1, 0.3, 0]).min())


@every_solver
@settings(max_examples=40)
@given(seeds, st.booleans(), st.sampled_from([1, -1]), st.sampled_from([2, 200]))
def test_a_bounded_route_on_wide_costs(solver, seed, cycles, sign, first_arcs):
    network = wide_network(seed, cycles)
    totals = all_totals(network)
    value, *kept = a_bound(totals, seed, sign)
    bound = {"at_most" if sign > 0 else "at_least": {"c1": value}}
    with mock.patch.object(bounded_path, "_FIRST_ARCS", first_arcs):
        route = sw.constrained_route(network, {"c0": 1}, solver=solver, **bound)
    assert_best(route.cost, totals[:, 0], *kept)
    assert sign * (route.totals["c1"] - value) <= 1e-9 * value


@settings(max_examples=40)
@given(seeds, st.sampled_from([1, -1]))
def test_the_flow_model_on_wide_costs(seed, sign):
    network = wide_network(seed, cycles=False)
    totals = all_totals(network)
    model = sw.flow_model(network, {"c0": 1})
    assert sw.solve_flow_model(network, model).cost == exactly(totals[:, 0].min())
    value, *kept = a_bound(totals, seed, sign)
    model = sw.flow_model(network, {"c0": 1}, integer=True)
    model.cap = pyo.Constraint(expr=sign * model.total["c1"] <= sign * value)
    route = sw.solve_flow_model(network, model)
    assert_best(route.cost, totals[:, 0], *kept)
    assert sign * (route.totals["c1"] - value) <= 1e-9 * value


@settings(max_examples=25)
@given(seeds)
def test_the_relaxation_on_wide_costs(seed):
    network = wide_network(seed, cycles=False)
    cost, use = all_totals(network).T[:2]
    most = use[seed % len(use)] * 1.5
    # With one row, the optimum is one route or a mixture of two.
    low, high = np.meshgrid(np.flatnonzero(use <= most), np.flatnonzero(use > most))
    share = (most - use[low]) / (use[high] - use[low])
    mixed = (1 - share) * cost[low] + share * cost[high]
    least = min(cost[use <= most].min(), mixed.min(initial=np.inf))
    found = sw.relaxed_bound(network, {"c0": 1}, at_most={"c1": most})
    assert found.bound == pytest.approx(least, rel=1e-5, abs=0)


@every_solver
def test_a_dear_arc_does_not_hide_the_best_bounded_route(solver):
    network = options(time=[8, 3, 1, 1e15, 5], risk=[1, 2, 9, 0, 2])
    assert sw.constrained_route(network, {"time": 1}, at_most={"risk": 2}, solver=solver).cost == 3


@pytest.mark.parametrize("unit", [1e-300, 1e-10, 1e25])
def test_the_flow_model_at_any_size_and_the_model_is_left_as_it_was(unit):
    network = options(time=np.array([8, 3, 5]) * unit)
    model = sw.flow_model(network, {"time": 1})
    assert sw.solve_flow_model(network, model).arcs == [1]
    assert pyo.value(model.cost) == exactly(3 * unit)
    model.cost.sense = pyo.maximize
    assert sw.solve_flow_model(network, model).arcs == [0]


def test_a_row_that_highs_cannot_keep_is_an_error_and_not_a_route():
    network = options(time=[1, 2, 3], gain=[1, 5, 0], loss=[4, 1, 1e18])
    model = sw.flow_model(network, {"time": 1}, integer=True)
    model.row = pyo.Constraint(expr=model.total["loss"] <= model.total["gain"])
    with pytest.raises(sw.SolverError, match="misses row row"):
        sw.solve_flow_model(network, model)


def logical(model):
    model.takes = pyo.BooleanVar()
    model.takes.associate_binary_var(model.flow[0])
    model.rule = pyo.LogicalConstraint(expr=~model.takes)


def disjunction(model):
    model.rule = Disjunction(expr=[[model.flow[1] == 1], [model.flow[2] == 1]])


@pytest.mark.parametrize("add", [logical, disjunction])
def test_logic_is_refused_until_it_is_restated_as_the_error_says(add):
    network = options(time=[1, 2, 3])
    model = sw.flow_model(network, {"time": 1}, integer=True)
    add(model)
    remedies = ["contrib.logical_to_disjunctive", "gdp.bigm"]
    with pytest.raises(sw.InputError, match=".*".join(remedies)):
        sw.solve_flow_model(network, model)
    for each in remedies:
        pyo.TransformationFactory(each).apply_to(model)
    assert sw.solve_flow_model(network, model).arcs == [1]


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (lambda m: pyo.SOSConstraint(var=m.flow, sos=1), "SOSConstraint"),
        (lambda m: pyo.Constraint(expr=m.flow[0] * m.flow[1] >= 1), "not linear"),
        (lambda m: pyo.Objective(expr=m.flow[0]), "2 active objectives"),
    ],
)
def test_what_else_highs_cannot_keep_is_refused(part, words):
    network = options(time=[1, 2, 3])
    model = sw.flow_model(network, {"time": 1})
    model.inner = pyo.Block()
    model.inner.part = part(model)
    with pytest.raises(sw.InputError, match=words):
        sw.solve_flow_model(network, model)


@every_solver
@pytest.mark.parametrize("peaks", [[7, 2], [2, 7]])
def test_a_maximum_breaks_a_tie(solver, peaks):
    network = options(time=[1, 1], peak=peaks)
    peak = sw.Criterion("peak", aggregation="Max")
    network = replace(network, criteria=(network.criteria[0], peak))
    assert sw.best_route(network, {"time": 1}, solver=solver).totals["peak"] == 2
    bounded = sw.constrained_route(network, {"time": 1}, at_most={"peak": 9}, solver=solver)
    assert bounded.totals["peak"] == 2


@every_solver
@settings(max_examples=40)
@given(seeds, st.booleans(), st.lists(st.sampled_from(KINDS), min_size=1, max_size=3))
def test_no_criterion_of_any_kind_leaves_a_route_dominated(solver, seed, cycles, kinds):
    network = mixed_network(seed, kinds, cycles, arcs=16)
    costs = network.costs.copy()
    costs[:, 0] //= 3  # many ties, and cycles that cost nothing
    network = replace(network, costs=costs)
    signs = np.array([-1 if each.maximise else 1 for each in network.criteria])
    totals = np.array([totals_of(network, path) for path in all_paths(network)], dtype=float)
    most = totals[seed % len(totals), 1]
    for route, rivals in (
        (sw.best_route(network, {"time": 1}, solver=solver), totals),
        (
            sw.constrained_route(network, {"time": 1}, at_most={"c0": most}, solver=solver),
            totals[totals[:, 1] <= most + 1e-12],
        ),
    ):
        assert route.cost == rivals[:, 0].min()
        assert not is_dominated(np.array([*route.totals.values()]) * signs, rivals * signs)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("time", "fuel", "price"), [(1e308, 1, 1), (1, 1e308, 1), (1e200, 1, 1e200)]
)
@pytest.mark.parametrize(
    "solve",
    [
        sw.best_route,
        lambda n, p: sw.best_route(n, p, solver="highs"),
        lambda n, p: sw.constrained_route(n, p, at_most={"fuel": 1e300}),
        lambda n, p: sw.constrained_route(n, p, at_most={"fuel": 1e300}, solver="highs"),
        lambda n, p: sw.relaxed_bound(n, p, at_most={"fuel": 1e300}),
        lambda n, p: sw.solve_flow_model(n, sw.flow_model(n, p)),
        lambda n, p: n.route([0, 1, 2], prices=p),
    ],
)
def test_a_total_that_overflows_is_a_plain_error(solve, time, fuel, price):
    arcs = pd.DataFrame({"tail": [0, 1], "head": [1, 2], "time": time, "fuel": fuel})
    with pytest.raises(sw.InputError, match=r"overflows; scale"):
        solve(sw.Network.from_arcs(arcs, 0, 2), {"time": price})


def test_the_search_passes_by_a_way_that_overflows():
    arcs = pd.DataFrame({"tail": [0, 1, 0], "head": [1, 2, 2], "time": [1e308, 1e308, 4]})
    assert sw.best_route(sw.Network.from_arcs(arcs, 0, 2), {"time": 1}).cost == 4


@pytest.mark.parametrize(
    "wrong", [{"aggregation": "largest"}, {"maximise": "no"}, {"negligible": -1}]
)
def test_a_criterions_settings_are_checked(wrong):
    with pytest.raises(sw.InputError, match=next(iter(wrong))):
        sw.Criterion("peak", **wrong)
