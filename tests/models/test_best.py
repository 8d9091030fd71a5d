import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

import seaweigh as sw
from tests.graphs import all_totals, is_dominated, options, random_network
from tests.seas import voyage

every_solver = pytest.mark.parametrize("solver", ["search", "highs"])


@every_solver
@given(
    seed=st.integers(0, 10**6),
    cycles=st.booleans(),
    whole=st.booleans(),
    prices=st.tuples(*[st.sampled_from([0, 0, 1, 2.5])] * 3).filter(any),
)
def test_agrees_with_brute_force_and_networkx(solver, seed, cycles, whole, prices):
    network = random_network(seed, cycles=cycles, whole=whole)
    named = dict(zip(network.names, prices, strict=True))
    route = sw.best_route(network, named, solver=solver)

    def cheapest(tail, head, parallel):
        return min(sum(named[k] * arc[k] for k in named) for arc in parallel.values())

    totals, found = all_totals(network), network.costs[route.arcs].sum(axis=0)
    by_networkx = nx.dijkstra_path_length(network.to_networkx(), 0, network.sink, cheapest)
    assert route.cost == pytest.approx((totals @ prices).min(), abs=1e-9)
    assert route.cost == pytest.approx(by_networkx, abs=1e-9)
    assert list(route.totals.values()) == pytest.approx(found)
    assert not is_dominated(found, totals)


@every_solver
@pytest.mark.parametrize("unit", [1e-12, 1, 1e16])
def test_the_size_of_the_costs_does_not_matter(solver, unit):
    network = options(time=np.array([3, 2, 2.000001, 9e9]) * unit, fuel=[0, 5, 1, 0])
    assert sw.best_route(network, {"time": 1}, solver=solver).arcs == [1]


def test_both_solvers_agree_on_a_voyage(storms):
    network = voyage(start=(45, -40), end=(47, -30), weather=storms).build_network()
    prices = {"time": 2.2, "fuel": 1, "green_water": 100}
    search, highs = (sw.best_route(network, prices, solver=s) for s in ("search", "highs"))
    assert highs.totals == pytest.approx(search.totals, rel=1e-9)


@every_solver
def test_a_sink_out_of_reach_is_no_route(solver):
    arcs = pd.DataFrame({"tail": ["a", "z"], "head": ["m", "m"], "time": 1})
    with pytest.raises(sw.NoRouteError, match="from 'a' to 'z'"):
        sw.best_route(sw.Network.from_arcs(arcs, "a", "z"), {"time": 1}, solver=solver)


def test_shares_are_spread_over_each_range():
    network = options(time=[10, 12, 20], fuel=[900, 300, 100])
    assert sw.default_scales(network) == {"time": 10, "fuel": 800}
    assert sw.best_route(network, weights={"time": 1, "fuel": 1}).arcs == [1]
    assert sw.best_route(network, prices={"time": 1, "fuel": 1}).arcs == [2]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"prices": {"tiem": 1}}, "did you mean 'time'"),
        ({"prices": {"time": -1}}, "0 or more"),
        ({"prices": {"time": float("nan")}}, "finite"),
        ({"prices": {"time": 0}}, "no price is above 0"),
        ({}, "either prices"),
        ({"prices": {"time": 1}, "solver": "hihgs"}, "did you mean 'highs'"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(sw.InputError, match=words):
        sw.best_route(options(time=[1, 2]), **arguments)
