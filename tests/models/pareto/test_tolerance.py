"""The guarantee of a tolerance or a limit, and exactness among costs of every size."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import seaweigh as sw
from seaweigh.models.budget import Budget, OverBudgetError
from seaweigh.models.pareto import labels, merged_search, sweep, tolerance
from seaweigh.models.pareto.front import signs, spread_points
from seaweigh.models.pareto.merge_kernel import merge_labels
from seaweigh.network.network import graph_of
from tests import seas
from tests.graphs import all_paths, options, random_network
from tests.models.fronts import KINDS, NO_DETOURS, ladder, mixed_network

# Totals are equal to 1 part in 1e12, and a few such ties can follow one another.
ROUNDING = 1e-11


def drawn(seed, kinds, vast):
    """A small network. If ``vast``, one column or two span thirty orders of magnitude."""
    rng = np.random.default_rng(seed)
    chosen = [kinds[k] for k in rng.integers(len(kinds), size=rng.integers(1, 5))]
    network = mixed_network(seed, chosen, cycles=seed % 2, whole=seed % 3 == 0, arcs=16)
    costs = network.costs.copy()
    for column in rng.integers(costs.shape[1], size=2 * vast):
        # Few sizes, so that there are routes of each size to tell apart.
        costs[:, column] = network.costs[:, column] * 10.0 ** rng.choice(
            [-15, -15, -15, 0, 15], len(costs)
        )
    return replace(network, costs=costs)


def every_total(network):
    """Each route's signed totals, added up without rounding."""
    rows = []
    for path in all_paths(network):
        columns = [[Fraction(x) for x in column] for column in network.costs[path].T.tolist()]
        hours, row = columns[0], []
        for each, column in zip(network.criteria, columns, strict=True):
            if each.aggregation == "mean":
                row.append(sum(map(Fraction.__mul__, column, hours)) / (sum(hours) or 1))
            else:
                row.append({"sum": sum, "max": max, "min": min}[each.aggregation](column))
        rows.append(row)
    return np.array(rows, dtype=float) * signs(network.criteria)


def optimal(points):
    no_worse = (points[:, None] <= points).all(axis=2)
    return points[~(no_worse & ~no_worse.T).any(axis=0)]


def assert_covers(front, points, errors):
    found = front.values * signs(front.criteria)
    for point in points:
        rounding = ROUNDING * np.maximum(np.abs(point), np.abs(found))
        assert (found <= point + errors + rounding).all(axis=1).any()


def assert_real_routes(front):
    for point in spread_points(front, 20):
        route = front.route(int(point))
        assert len(set(route.nodes)) == len(route.nodes)
        totals = [route.totals[name] for name in front.names]
        assert totals == pytest.approx(front.values[point], rel=ROUNDING, abs=0)


def assert_keeps_its_word(front, exact):
    """``exact`` has the signed Pareto-optimal points."""
    errors = np.array([front.error_bound[name] for name in front.names])
    assert np.all(errors <= front.tolerance * np.ptp(exact, axis=0) * (1 + 1e-9))
    assert_covers(front, exact, errors)
    assert_real_routes(front)


def assert_is_exact(front, network):
    points = optimal(every_total(network))
    assert front.exact
    assert_covers(front, points, 0)
    assert_real_routes(front)
    for found in front.values * signs(front.criteria):
        assert (np.abs(points - found) <= ROUNDING * np.abs(found)).all(axis=1).any()


@pytest.mark.parametrize("kinds", [KINDS[:1], NO_DETOURS, KINDS], ids=["sums", "peaks", "any"])
@pytest.mark.parametrize("vast", [False, True])
class TestAgainstBruteForce:
    def test_a_tolerance_is_kept(self, kinds, vast):
        for seed in range(60):
            network, share = drawn(seed, kinds, vast), (0.02, 0.1, 0.3, 0.7, 0.95)[seed % 5]
            front = sw.pareto_front(network, tolerance=share)
            assert front.complete
            assert front.tolerance <= share
            assert_keeps_its_word(front, optimal(every_total(network)))
            if front.exact:
                assert_is_exact(front, network)

    def test_labels_are_exact(self, kinds, vast):
        for seed in range(60):
            network = drawn(seed, kinds, vast)
            assert_is_exact(sw.pareto_front(network), network)


@pytest.mark.parametrize("vast", [False, True])
def test_epsilon_constraints_are_exact(vast):
    for seed in range(8):
        network = drawn(seed, NO_DETOURS, vast)
        assert_is_exact(sw.pareto_front(network, method="epsilon"), network)


@pytest.mark.parametrize("method", ["labels", "epsilon", "supported"])
@pytest.mark.parametrize(("unit", "dear"), [(1, 1e13), (1e-13, 0.5), (1e-15, 1e15)])
def test_a_dear_arc_hides_no_points(method, unit, dear):
    arcs = pd.DataFrame({"tail": list("aaama"), "head": list("mmmzz")})
    arcs[["x", "y"]] = [*(unit * np.array([[1, 9], [4, 4], [9, 1], [1, 1]])), [dear, dear]]
    front = sw.pareto_front(sw.Network.from_arcs(arcs, "a", "z"), method=method)
    assert (front.values / unit).round(9).tolist() == [[2, 10], [5, 5], [10, 2]]


def layered(seed, criteria, cycles, stages=6, lanes=5):
    """Too many routes for brute force, and a front of hundreds or thousands."""
    rng = np.random.default_rng(seed)
    stage = [[0], *(1 + np.arange(stages * lanes).reshape(stages, lanes)), [stages * lanes + 1]]
    ends = [(a, b) for k in range(stages + 1) for a in stage[k] for b in stage[k + 1]]
    if cycles:
        ends += [(b, a) for a, b in ends[::2]]
    costs = rng.dirichlet(np.ones(criteria), len(ends)) * rng.uniform(1, 1.5, (len(ends), 1))
    arcs = pd.DataFrame(costs).add_prefix("c")
    arcs[["tail", "head"]] = ends
    return sw.Network.from_arcs(arcs, 0, stages * lanes + 1)


@pytest.mark.parametrize("cycles", [False, True])
@pytest.mark.parametrize("criteria", [2, 3, 5])
def test_a_tolerance_is_kept_against_a_large_exact_front(criteria, cycles):
    network = layered(criteria, criteria, cycles, stages={2: 9, 3: 6, 5: 4}[criteria])
    if criteria == 5:
        peak = replace(network.criteria[-1], aggregation="max")
        network = replace(network, criteria=(*network.criteria[:-1], peak))
    exact = sw.pareto_front(network)
    for share in (0.03, 0.15):
        front = sw.pareto_front(network, tolerance=share)
        assert (front.status, front.complete, front.exact) == ("guaranteed", True, False)
        assert front.tolerance <= share
        assert_keeps_its_word(front, exact.values)
        assert front.values.min(axis=0) == pytest.approx(exact.values.min(axis=0))
    assert len(front) < len(exact) / 3


def test_a_voyage_with_every_kind_of_criterion():
    sea = seas.weather(swh=seas.hill(6, lat=0.1, lon=-25.3), pp1d=9, mwd=80, u10=-10, v10=0)
    names = ["time", "fuel", "risk", "max_risk", "safety_index"]
    lattice = sw.Lattice(stages=4, lanes=5, slots=3)
    network = seas.voyage(weather=sea, criteria=names, lattice=lattice).build_network()
    exact, front = (sw.pareto_front(network, names, tolerance=share) for share in (0, 0.05))
    assert front.tolerance <= 0.05
    assert len(front) < len(exact)
    assert_keeps_its_word(front, exact.values * signs(exact.criteria))


@pytest.mark.parametrize("cycles", [False, True])
@pytest.mark.parametrize("checks", [0, 10, 25])
@pytest.mark.parametrize("share", [0, 1e-6])
def test_a_limit_leaves_a_guarantee_over_the_whole_front(monkeypatch, cycles, checks, share):
    network = layered(0, 3, cycles)
    exact, left = sw.pareto_front(network), iter(range(checks))

    def check(budget, n_bytes=0):
        if next(left, None) is None:
            raise OverBudgetError("the time is up")

    monkeypatch.setattr(Budget, "check", check)
    monkeypatch.setattr(tolerance, "_next_share", lambda took, *_: took[-1][0] / 2)
    monkeypatch.setattr(merged_search, "_WORK", 2000)
    monkeypatch.setattr(labels, "efficient_paths", lambda *_: (sweep.Paths.of([]), "it is late"))
    front = sw.pareto_front(network, tolerance=share, time_limit_s=1000)
    assert (front.status, front.complete) == ("partial", False)
    assert front.reason == ("the time is up" if share else "it is late")
    assert front.tolerance <= (0.32 if checks == 25 else 1)
    assert_keeps_its_word(front, exact.values)


def test_a_memory_limit_leaves_a_close_guarantee():
    front = sw.pareto_front(sw.Network.from_arcs(ladder(38, 2), 0, 38), memory_limit_gb=1e-3)
    assert "memory limit" in front.reason
    assert front.tolerance < 0.01
    # Every whole number is on the exact front, and one in a gap has a point on either side.
    assert np.diff(front.values[:, 0]).max() <= 1 + 2 * front.tolerance * 2**38


def test_a_search_that_is_behind_its_pace_gives_up():
    budget = Budget(time_limit_s=1000)
    budget.check_pace(began=1100, done=0.001)
    budget.check_pace(began=2000, done=0.6)
    with pytest.raises(OverBudgetError, match="time limit of 1000 s"):
        budget.check_pace(began=2000, done=0.4)


@pytest.mark.parametrize(("criteria", "share"), [(2, 0), (4, 0.1)])
def test_threads_change_nothing(monkeypatch, criteria, share):
    network = layered(1, criteria, cycles=False)
    alone = sw.pareto_front(network, tolerance=share)
    for name, size in (("_SHARED_ARCS", 10), ("_WORK", 30), ("_FIRST_ROWS", 2)):
        monkeypatch.setattr(sweep, name, size)
    monkeypatch.setattr(sweep, "usual_threads", lambda: 2)
    shared = sw.pareto_front(network, tolerance=share)
    assert shared.paths.arcs.tolist() == alone.paths.arcs.tolist()


def test_threads_on_networks_whose_arcs_skip_stages(monkeypatch):
    for name, size in (("_SHARED_ARCS", 2), ("_FIRST_ROWS", 2)):
        monkeypatch.setattr(sweep, name, size)
    monkeypatch.setattr(sweep, "usual_threads", lambda: 2)
    for seed in range(30):
        network = random_network(seed, 2, cycles=False, whole=False, nodes=14, arcs=30)
        assert_is_exact(sw.pareto_front(network), network)


def slow_merge(rows, allowance):
    """Each row joins the label that it leaves with the least error, unless an apex is as low."""
    kept = []
    for apex, path in (np.split(row, 2) for row in rows):
        if any(np.all(low <= apex) for low, _ in kept):
            continue
        choices = [
            (((each - np.minimum(low, apex)) / allowance).max(), at, each is path, each)
            for at, (low, old) in enumerate(kept)
            if np.all(low <= apex + allowance)
            for each in (old, path)
        ]
        error, at, _, each = min(choices, default=(np.inf, 0, 0, 0))
        if error <= 1:
            kept[at] = np.minimum(kept[at][0], apex), each
        else:
            kept.append((apex, path))
    return np.array([np.concatenate(label) for label in kept])


def test_merging_agrees_with_its_slow_twin():
    apexes = np.random.default_rng(0).dirichlet(np.ones(3), 300)
    rows, allowance = np.hstack([apexes, apexes]), np.array([0.03, 0.05, 0.04])
    merged, origin = merge_labels(rows, np.arange(len(rows)), allowance, np.True_)
    assert 64 < len(merged) < 200
    assert merged.tolist() == slow_merge(rows, allowance).tolist()
    assert merged[:, 3:].tolist() == apexes[origin].tolist()


def test_a_loop_is_left_out_of_a_merged_path():
    arcs = pd.DataFrame({"tail": [0, 1, 2, 1], "head": [1, 2, 1, 3], "cost": 1})
    graph = graph_of(sw.Network.from_arcs(arcs, 0, 3))
    walk = merged_search._without_loops(graph, np.argsort(graph.rows))
    assert graph.rows[walk].tolist() == [0, 3]


def test_the_guarantee_is_shown_and_saved(tmp_path):
    front = sw.pareto_front(sw.Network.from_arcs(ladder(10, 2), 0, 10), tolerance=0.05)
    assert "guaranteed within" in repr(front)
    assert "of each criterion" in front._repr_html_()
    front.save(tmp_path)
    again = sw.load_front(tmp_path)
    assert (again.status, again.tolerance) == ("guaranteed", front.tolerance)
    assert front.spread(3).tolerance is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"tolerance": 2}, "0.02 for 2%"),
        ({"tolerance": -0.1}, "give a number"),
        ({"tolerance": float("nan")}, "give a number"),
        ({"tolerance": {"fuel": 0.1}}, "give a number"),
        ({"tolerance": 0.1, "method": "epsilon"}, "for the method labels"),
    ],
)
def test_bad_tolerances(arguments, message):
    with pytest.raises(sw.InputError, match=message):
        sw.pareto_front(options(time=[1, 2], fuel=[2, 1]), **arguments)
