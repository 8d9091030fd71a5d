from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import seaweigh as sw
from seaweigh.models import detours
from seaweigh.models.pareto import label_search, sweep
from tests import seas
from tests.graphs import options, random_network
from tests.models.fronts import (
    KINDS,
    NO_DETOURS,
    assert_is_the_front,
    ladder,
    mixed_network,
)

seeds = st.integers(0, 10**6)


@pytest.fixture(scope="module")
def voyage():
    # Off centre, or mirrored routes would differ by rounding alone.
    sea = seas.weather(swh=seas.hill(6, lat=0.1, lon=-25.3), pp1d=9, mwd=80, u10=-10, v10=0)
    names = ["risk", "max_risk", "safety_index"]
    lattice = sw.Lattice(stages=3, lanes=3, slots=2)
    return seas.voyage(weather=sea, criteria=names, lattice=lattice).build_network()


@settings(max_examples=120)
@given(seeds, st.integers(1, 5), st.booleans(), st.booleans())
def test_labels_agree_with_brute_force(seed, criteria, cycles, whole):
    network = random_network(seed, criteria, cycles, whole)
    assert_is_the_front(sw.pareto_front(network), network)


@settings(max_examples=120)
@given(
    seeds, st.lists(st.sampled_from(KINDS), min_size=1, max_size=3), st.booleans(), st.booleans()
)
def test_every_kind_of_criterion(seed, kinds, with_time, cycles):
    network = mixed_network(seed, kinds, cycles, arcs=14)
    assert_is_the_front(sw.pareto_front(network, network.names[not with_time :]), network)


@given(seeds, st.lists(st.sampled_from(NO_DETOURS), min_size=1, max_size=3), st.booleans())
def test_peaks_among_cycles(seed, kinds, with_time):
    network = mixed_network(seed, kinds, cycles=True)
    assert_is_the_front(sw.pareto_front(network, network.names[not with_time :]), network)


@given(seeds, st.integers(2, 4), st.booleans(), st.sampled_from([0.1, 1 / 3, 1e-9 / 7, 1e12 / 7]))
def test_the_order_of_adding_makes_no_points(seed, criteria, cycles, unit):
    whole = random_network(seed, criteria, cycles, nodes=12, arcs=50)
    scaled = sw.pareto_front(replace(whole, costs=whole.costs * unit))
    assert (scaled.values / unit).round(6).tolist() == sw.pareto_front(whole).values.tolist()


@pytest.mark.parametrize(
    "names",
    [
        "time fuel",
        "fuel risk",
        "time fuel risk",
        "time fuel max_risk",
        "fuel safety_index",
        "time fuel distance risk max_risk safety_index",
    ],
)
def test_a_voyage(voyage, names):
    assert_is_the_front(sw.pareto_front(voyage, names.split()), voyage)


def test_one_arrival_has_one_time(voyage):
    hours = sw.pareto_front(voyage, ["time", "fuel", "risk"]).table["time"]
    assert hours.nunique() == hours.round(6).nunique() < len(hours)


def test_a_front_warns_that_its_routes_outlast_the_forecast():
    short = seas.weather(hours=(0, 24), swh=2, pp1d=9, mwd=90, u10=-10, v10=0)
    front = sw.pareto_front(seas.voyage(weather=short).build_network(), ["time", "fuel"])
    assert any("slowest route: The forecast ends" in note for note in front.warnings)


def test_a_points_track_sails_to_its_totals(voyage):
    front = sw.pareto_front(voyage, ["time", "fuel", "risk"])
    totals = voyage.evaluate(front.track(3)).totals
    assert [totals[name] for name in front.names] == pytest.approx(front.values[3], rel=1e-3)


@pytest.mark.parametrize("criteria", [2, 3, 4])
@pytest.mark.parametrize("timed", [False, True])
def test_a_search_survives_pauses_and_full_arrays(monkeypatch, criteria, timed):
    for name, size in (("_FIRST_ROWS", 4), ("_LABEL_WORK", 3)):
        monkeypatch.setattr(label_search, name, size)
    for name, size in (("_FIRST_ROWS", 4), ("_WORK", 1)):
        monkeypatch.setattr(sweep, name, size)
    arcs = ladder(9, criteria).assign(**{"time": 1} if timed else {})
    front = sw.pareto_front(sw.Network.from_arcs(arcs, 0, 9))
    assert front.values[:, :2].tolist() == [[x, 511 - x] for x in range(512)]


@pytest.mark.parametrize("credit", [0, 20, 10**9])
def test_ties_may_be_sorted_at_once_late_or_never(monkeypatch, credit):
    monkeypatch.setattr(label_search, "_FIRST_CREDIT", credit)
    monkeypatch.setattr(label_search, "_FIRST_ROWS", 4)
    for seed in range(10):
        network = random_network(seed, 4, nodes=40, arcs=300, whole=False)
        network = replace(network, costs=(network.costs * [0.11, 100, 100, 0]).round())
        # A fourth criterion, though it is all zeros, calls for the other kernel.
        three, four = (sw.pareto_front(network, network.names[:count]) for count in (3, 4))
        assert three.values.tolist() == four.values[:, :3].tolist()


@pytest.mark.parametrize("criteria", [2, 3])
@pytest.mark.parametrize(
    ("limit", "reason"),
    [({"time_limit_s": 1e-3}, "time limit"), ({"memory_limit_gb": 1e-3}, "memory limit")],
)
def test_a_limit_ends_with_a_partial_front(criteria, limit, reason):
    front = sw.pareto_front(sw.Network.from_arcs(ladder(38, criteria), 0, 38), **limit)
    assert (front.complete, front.exact, front.status) == (False, False, "partial")
    assert reason in front.reason
    assert front.values.min(axis=0).tolist() == [0] * criteria
    assert set(front.values[:, :2].sum(axis=1)) == {2.0**38 - 1}


def test_ctrl_c_stops_a_search(ctrl_c):
    sw.pareto_front(random_network(0))
    network = sw.Network.from_arcs(ladder(38, 3), 0, 38)
    ctrl_c(0.2)
    with pytest.raises(KeyboardInterrupt):
        sw.pareto_front(network, time_limit_s=20)


def test_a_longest_path_among_many_cycles_is_refused(monkeypatch):
    monkeypatch.setattr(detours, "_MOST_ARCS", 1000)
    with pytest.raises(sw.InputError, match=r"a detour can improve c0.*too many cycles"):
        sw.pareto_front(mixed_network(1, [("sum", True)], cycles=True, nodes=20, arcs=150))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"criteria": ["time", "feul"]}, "did you mean 'fuel'"),
        ({"criteria": ["time", "time"]}, "each once"),
        ({"criteria": []}, "one criterion or more"),
        ({"method": "lables"}, "did you mean 'labels'"),
        ({"grid": 5}, "for the method epsilon"),
        ({"method": "epsilon", "grid": 1}, "2 or more"),
        ({"time_limit_s": -1}, "above 0"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(sw.InputError, match=message):
        sw.pareto_front(options(time=[1, 2], fuel=[2, 1]), **arguments)


def test_no_route():
    arcs = pd.DataFrame({"tail": [1], "head": [0], "time": [1]})
    with pytest.raises(sw.NoRouteError):
        sw.pareto_front(sw.Network.from_arcs(arcs, 0, 1))
