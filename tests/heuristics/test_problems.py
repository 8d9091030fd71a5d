import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from pyproj import Geod

import seaweigh as sw
from seaweigh import heuristics
from tests import seas
from tests.heuristics.voyages import CRITERIA, boat, stormy, stormy_network

pytest.importorskip("pymoo")


def drawn(problem, count, seed=0):
    return np.random.default_rng(seed).random((count, problem.n_var))


def test_in_a_calm_the_direct_line_takes_its_length_over_the_setting():
    voyage = seas.voyage()
    problem = heuristics.VoyageProblem(voyage, ["time", "distance"])
    assert (problem.n_offsets, problem.n_settings, problem.n_waits) == (5, 6, 0)
    ship, nmi = voyage.vessel.particulars, Geod(ellps="WGS84").inv(-28, 0, -22, 0)[2] / 1852
    values, faults = problem.evaluate(np.array([[0.5] * 5 + [s] * 6 for s in (0, 0.5, 1)]))
    knots = np.linspace(ship.min_speed_kn, ship.top_speed_kn, 3)
    assert values == pytest.approx(np.column_stack([nmi / knots, [nmi] * 3]), rel=4e-4)
    assert not faults.any()


CASES = {
    "storm": lambda: (stormy(), ["time", "fuel", "max_wave_height", "safety_index"]),
    "boat": lambda: (boat(), ["time", "course_change", "mean_heel"]),
    "cape": lambda: (seas.voyage(start=(38.5, -9.8), end=(36.6, -7)), ["fuel", "course_change"]),
    "wait": lambda: (
        replace(stormy(), depart_by="2025-01-06T09:00Z"),
        ["time", "sea_time", "mean_wave_height"],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_objectives_are_the_totals_of_the_track_and_do_not_depend_on_the_batch(case):
    voyage, criteria = CASES[case]()
    problem, judge = heuristics.VoyageProblem(voyage, criteria), replace(voyage, criteria=criteria)
    x = np.vstack([problem.usual_routes(), drawn(problem, 200)])
    values, faults = problem.evaluate(x)
    good = np.flatnonzero(faults[:, 0] == 0)[:8]
    assert len(good) >= 2
    assert np.isinf(values[faults[:, 0] > 0]).all()
    signs = np.array([-1 if name == "safety_index" else 1 for name in criteria])
    for row in good:
        front = problem.front(x[row])
        sailed = judge.evaluate(front.track(0))
        assert not sailed.breaches
        assert values[row] * signs == pytest.approx([sailed.totals[name] for name in criteria])
        assert front.values[0] == pytest.approx(values[row] * signs)


def test_a_wait_in_port_grows_from_the_middle_of_its_gene_to_the_whole_window():
    voyage = seas.voyage(depart_by="2025-01-06T10:00Z")
    for posed, slack_h in ((voyage, 1e-9), (voyage.build_network(), 1.5)):
        problem = type_for(posed)(posed, ["time", "fuel"])
        x = np.tile(problem.usual_routes()[0], (4, 1))
        x[:, -1] = 0, 0.5, 0.75, 1
        hours = problem.evaluate(x, return_values_of=["F"])[:, 0]
        assert hours - hours[0] == pytest.approx([0, 0, 5, 10], abs=slack_h)


def type_for(posed):
    return heuristics.NetworkProblem if isinstance(posed, sw.Network) else heuristics.VoyageProblem


def test_the_open_sea_holds_the_routes_of_the_network():
    voyage, criteria = boat(), ["time", "distance", "course_change"]
    network = replace(voyage, criteria=criteria).build_network()
    route, problem = sw.best_route(network, {"time": 1}), heuristics.VoyageProblem(voyage, criteria)
    lanes = network.geography.lane[route.nodes[:-1]] - network.geography.lane[0]
    front = problem.front(problem._corridor.genes(1.0 * lanes[None]))
    assert front.track(0).points == pytest.approx(route.track.points, abs=1e-5)
    expected = [route.totals[name] for name in criteria[1:]]
    assert front.values[0, 1:] == pytest.approx(expected, rel=1e-4)  # positions are rounded
    # The network rounds each of the four legs up to a slot.
    assert 0 <= route.totals["time"] - front.values[0, 0] < 4 * problem._sea.schedule.slot / 3600


def test_a_fixed_arrival_is_kept_to_the_second():
    due = "2025-01-07T01:00:00Z"
    voyage = seas.voyage(arrive_after=due, arrive_by=due)
    front = heuristics.run_heuristic(voyage, ["time", "fuel"], evaluations=400).front
    assert front.table["time"].tolist() == pytest.approx([25])
    assert not voyage.evaluate(front.track(0)).breaches


def test_every_route_passes_a_via_point():
    problem = heuristics.VoyageProblem(seas.voyage(via=[(1, -25)]))
    for row in drawn(problem, 5):
        assert [1, -25] in problem.front(row).track(0).points.tolist()


def test_the_usual_routes_are_the_great_circle_the_rhumb_line_and_the_mirror_image():
    lattice = sw.Lattice(stages=4, lanes=9, fan=4)
    problem = heuristics.VoyageProblem(seas.voyage(start=(45, -50), end=(45, -20), lattice=lattice))
    middles = [problem.front(row).track(0).points[2, 0] for row in problem.usual_routes()]
    vertex = np.degrees(np.arctan(1 / np.cos(np.radians(15))))
    assert middles == pytest.approx([vertex, vertex, 45, 90 - vertex], abs=0.01)


@pytest.mark.parametrize("changes", [{}, {"criteria": ["course_change"]}, {"heave_to_h": 1.0}])
def test_the_variables_reach_every_route_of_a_small_network_and_no_other(changes):
    lattice = sw.Lattice(stages=2, lanes=3, slots=1 if "heave_to_h" in changes else 2)
    network = seas.voyage(end=(0, -27.5), lattice=lattice, **changes).build_network()
    problem = heuristics.NetworkProblem(network)
    every = nx.all_simple_edge_paths(network.to_networkx(), network.source, network.sink)
    paths = problem._in_network(problem._walk(drawn(problem, 20_000)))
    assert {tuple(paths[k]) for k in range(len(paths))} == {
        tuple(arc for _, _, arc in path) for path in every
    }


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_on_any_acyclic_graph_enough_draws_give_the_front_of_brute_force(seed):
    chance = np.random.default_rng(seed)
    pairs = [pair for pair in itertools.combinations(range(6), 2) if chance.random() < 0.6]
    arcs = pd.DataFrame([*pairs, (0, 5), (0, 5)], columns=["tail", "head"])
    arcs[["a", "b"]] = chance.integers(0, 9, (len(arcs), 2))
    network = sw.Network.from_arcs(arcs.sample(frac=1, random_state=1), 0, 5)
    every = nx.all_simple_edge_paths(network.to_networkx(), 0, 5)
    totals = {tuple(network.costs[[arc for _, _, arc in path]].sum(axis=0)) for path in every}
    best = {p for p in totals if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in totals)}
    problem = heuristics.NetworkProblem(network)
    assert set(map(tuple, problem.front(drawn(problem, 3000)).values)) == best


def test_pymoos_own_minimize_takes_the_problem():
    from pymoo.algorithms.moo.sms import SMSEMOA
    from pymoo.optimize import minimize

    problem = heuristics.NetworkProblem(stormy_network(), CRITERIA)
    result = minimize(problem, SMSEMOA(pop_size=20), ("n_gen", 4), seed=1, save_history=True)
    front = problem.front(result.X)
    assert sorted(front.values[:, 1]) == pytest.approx(sorted(np.unique(result.F, axis=0)[:, 1]))


def test_what_cannot_be_a_problem_is_refused():
    cycle = pd.DataFrame({"tail": list("abcc"), "head": list("bcbz"), "time": 1})
    with pytest.raises(sw.InputError, match="without cycles"):
        heuristics.NetworkProblem(sw.Network.from_arcs(cycle, "a", "z"))
    with pytest.raises(sw.InputError, match="no waypoint or engine setting"):
        heuristics.VoyageProblem(boat(lattice=sw.Lattice(lanes=1)))
    with pytest.raises(sw.InputError, match="did you mean 'fuel'"):
        heuristics.VoyageProblem(seas.voyage(), ["time", "feul"])
    with pytest.raises(sw.InputError, match="load_scenario"):
        heuristics.VoyageProblem("voyage.toml")
    with pytest.raises(sw.InputError, match="row of 11 numbers"):
        heuristics.VoyageProblem(seas.voyage()).front([[0.5, np.nan]])
