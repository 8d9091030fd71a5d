import json
import subprocess
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely

import seaweigh as sw
from seaweigh import heuristics
from seaweigh.heuristics import run_heuristic
from tests import seas
from tests.heuristics.voyages import (
    CRITERIA,
    POPULATION,
    WAVE_LIMIT_M,
    stormy,
    stormy_network,
    swell,
)

pytest.importorskip("pymoo")

SEARCHES = [*((m, False) for m in POPULATION), *((m, True) for m in (*POPULATION, "ants"))]
BOX = shapely.box(-9.75, 37.3, -9.3, 37.7)


@cache
def exact():
    return sw.pareto_front(stormy_network(), CRITERIA)


@cache
def searched(method, on_network, seed=0):
    posed = stormy_network() if on_network else stormy()
    return run_heuristic(
        posed, CRITERIA, method, random_state=seed, evaluations=1000, keep_all=True
    )


@pytest.fixture(scope="module")
def hemmed_in(tmp_path_factory):
    """Round Cape St Vincent, with a zone, a storm, an offing, a slow zone and a deadline."""
    file = tmp_path_factory.mktemp("zone") / "range.geojson"
    file.write_text(json.dumps(BOX.__geo_interface__))
    box = {"lats": (34, 41), "lons": (-13, -5), "step": 0.25, "step_h": 24}
    slow = sw.Constraint("slow", lambda state: state.speed_kn * (state.lat > 38), at_most=20)
    return seas.voyage(
        start=(38.5, -9.8),
        end=(36.4, -7.2),
        arrive_by="2025-01-06T14:00Z",
        weather=seas.weather(**box, swh=seas.hill(6, 36.75, -8.2, 0.25), pp1d=9, mwd=90),
        limits=sw.Limits(defaults=False, wave_height_m=4, coast_distance_nmi=3, custom=[slow]),
        zones=[sw.Zone(file)],
        lattice=sw.Lattice(stages=5, lanes=11, slots=4, width_nmi=110),
    )


@pytest.mark.parametrize("method", heuristics.METHODS)
def test_routes_keep_every_hard_limit(hemmed_in, method):
    from global_land_mask import globe

    single = method in ("isochrone", "wu")
    budget = {"engine_kn": 19} if single else {"population": 40, "evaluations": 240}
    front = run_heuristic(hemmed_in, ["time", "fuel"], method, **budget).front
    assert (front.status, front.method, front.exact) == ("approximate", method, False)
    for point in range(len(front := front.spread(2))):
        track = front.track(point)
        assert not hemmed_in.evaluate(track).breaches
        time, lat, lon = seas.dense_points(track)
        assert track.points[[0, -1]].tolist() == [[38.5, -9.8], [36.4, -7.2]]
        assert time[-1] - time[0] <= 14 * 3600
        assert not globe.is_land(lat, lon).any()
        assert not shapely.contains_xy(BOX, lon, lat).any()


def test_those_limits_bind(hemmed_in):
    free = replace(
        hemmed_in,
        zones=(),
        limits=sw.Limits(defaults=False, **seas.NO_ROOM.settings),
        arrive_by=None,
    )
    front = run_heuristic(
        free, ["time", "fuel"], "mewra", population=30, evaluations=90
    ).front.spread(8)
    broken = {
        b.cause for k in range(len(front)) for b in hemmed_in.evaluate(front.track(k)).breaches
    }
    assert broken >= {"wave_height_m", "range", "slow", "arrival_window", "coast_distance_nmi"}


@pytest.mark.parametrize(("method", "on_network"), SEARCHES)
def test_no_route_enters_the_storm(method, on_network):
    front = searched(method, on_network).front.spread(10)
    for point in range(len(front)):
        # The grid's straight lines run up to 0.1 m under the formula.
        assert swell(*seas.dense_points(front.track(point))).max() < WAVE_LIMIT_M + 0.1


@pytest.mark.parametrize(("method", "on_network"), SEARCHES)
def test_each_method_beats_random_search_at_equal_evaluations(method, on_network):
    # Random search keeps all that it finds, so each method is judged on all that it finds too.
    def ratio(name):
        runs = [searched(name, on_network, seed) for seed in range(2)]
        assert all(900 < run.evaluations <= 1000 for run in runs)
        return np.mean([sw.score_front(run.front, exact()).hypervolume_ratio for run in runs])

    assert ratio(method) > ratio("random")


@pytest.mark.parametrize(("method", "on_network"), [*SEARCHES, ("random", False)])
def test_a_seed_repeats_and_another_differs(method, on_network):
    posed = stormy_network() if on_network else stormy()
    first, again, other = (
        run_heuristic(posed, CRITERIA, method, random_state=seed, population=20, generations=4)
        for seed in (7, 7, 8)
    )
    assert np.array_equal(first.front.values, again.front.values)
    assert np.array_equal(first.front.track(0).points, again.front.track(0).points)
    assert not np.array_equal(first.front.values, other.front.values)


@pytest.mark.parametrize("method", [*POPULATION, "ants", "random"])
def test_on_the_network_every_point_is_matched_or_beaten_by_an_exact_one(method):
    front = searched(method, True).front
    assert (exact().values <= front.values[:, None] * (1 + 1e-9)).all(axis=2).any(axis=1).all()
    route = stormy_network().route(arcs=front.route(-1).arcs)
    assert [route.totals[name] for name in CRITERIA] == pytest.approx(front.values[-1])


def test_the_history_ends_at_the_front_with_the_signs_of_the_totals():
    seen = []
    run = run_heuristic(
        stormy(), ["time", "safety_index"], population=20, generations=5, on_network=True,
        progress=lambda *step: seen.append(step),
    )  # fmt: skip
    assert [done for done, _ in run.history] == [20, 40, 60, 80, 100]
    assert seen == [(k, 5) for k in range(1, 6)]
    assert run.history[-1][1] == pytest.approx(run.front.values)


def test_the_papers_settings_are_the_defaults():
    run = run_heuristic(stormy_network(), CRITERIA, "pso-ga")
    assert (run.evaluations, len(run.history)) == (50 + 99 * 100, 100)
    assert max(len(totals) for _, totals in run.history) <= 40
    run = run_heuristic(stormy(), CRITERIA, "mewra", generations=8)
    assert (run.evaluations, len(run.front)) == (800, 100)


def test_mewra_stops_when_its_archive_has_stood():
    network = seas.voyage(lattice=sw.Lattice(stages=2, lanes=3, slots=2)).build_network()
    assert len(run_heuristic(network, ["time"], "mewra", patience=3).history) < 10


def test_r_dominance_draws_the_front_to_the_reference_point():
    for point in (0, -1):
        wished = sw.pareto_front(stormy_network(), ["time", "fuel"]).table.iloc[point]
        run = run_heuristic(
            stormy_network(), ["time", "fuel"], "r-spea2", reference=dict(wished), generations=25
        )
        assert run.front.table["time"].median() == pytest.approx(wished["time"], rel=0.12)


def test_the_ants_follow_their_weights():
    def mean_hours(weights):
        run = run_heuristic(
            stormy_network(), ["time", "fuel"], "ants", weights=weights, generations=30
        )
        return run.front.table["time"].mean()

    assert mean_hours({"time": 1}) < mean_hours({"fuel": 1})


def test_ones_own_algorithm_is_run_and_left_as_it_was():
    from pymoo.algorithms.moo.sms import SMSEMOA

    own = SMSEMOA(pop_size=20)
    first, again = (run_heuristic(stormy_network(), CRITERIA, own, evaluations=90) for _ in "12")
    assert (first.front.method, first.evaluations) == ("SMSEMOA", 80)
    assert np.array_equal(first.front.values, again.front.values)


@pytest.mark.parametrize(
    "method", ["nsga2", "pso-ga", "mewra", "r-spea2", "random", "isochrone", "wu"]
)
def test_finding_nothing_is_not_called_a_proof(method):
    shut = replace(stormy(), limits=sw.Limits(wave_height_m=0.5))
    budget = {} if method in ("isochrone", "wu") else {"population": 8, "generations": 3}
    with pytest.raises(sw.NoRouteError, match=r"no route found.*exact method"):
        run_heuristic(shut, None, method, **budget)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"method": "nsga"}, "did you mean 'nsga2'"),
        ({"method": len}, "pymoo algorithm"),
        ({"populaton": 10}, "did you mean 'population'"),
        ({"population": 2.5}, "whole number"),
        ({"random_state": -1}, "0 or more"),
        ({"evaluations": 50}, "100 or more"),
        ({"evaluations": 500, "generations": 5}, "not both"),
        ({"method": "mewra", "mutation": 40}, "from 0 to 1"),
        ({"method": "r-spea2", "reference": {"tme": 3}}, "did you mean 'time'"),
        ({"method": "wu", "on_network": True}, "one pass"),
        ({"method": "wu", "engine_kn": 40}, "give a setting from"),
        ({"method": "wu", "prices": {"max_roll": 1}}, "takes no price"),
    ],
)
def test_bad_settings_are_named(given, words):
    with pytest.raises(sw.InputError, match=words):
        run_heuristic(seas.voyage(), **given)


def test_without_pymoo_a_heuristic_says_how_to_install_it_and_the_rest_works():
    script = """
import sys
sys.modules["pymoo"] = None
import seaweigh as sw
from seaweigh import heuristics

voyage = sw.Scenario(start=(0, -28), end=(0, -27), depart="2025-01-06T00:00Z",
    vessel=sw.MotorShip.preset("s175"), lattice=sw.Lattice(stages=2, lanes=3, slots=2))
print(sw.pareto_front(voyage.build_network(), ["time", "fuel"]).status)
print(heuristics.run_heuristic(voyage, method="wu").front.status)
for ask in (lambda: heuristics.run_heuristic(voyage), lambda: heuristics.VoyageProblem):
    try:
        ask()
    except sw.InputError as error:
        print(error)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    lines = done.stdout.splitlines()
    assert lines[:2] == ["exact", "approximate"]
    assert [line.endswith("pip install '.[heuristics]'") for line in lines[2:]] == [True] * 2


def test_refinement_measures_the_gap_to_a_finer_lattice():
    coarse = sw.pareto_front(stormy_network(), ["time", "fuel"])
    finer = replace(stormy(), lattice=replace(stormy().lattice, lanes=17, fan=4, slots=8))
    expected = sw.score_front(sw.pareto_front(finer.build_network(), ["time", "fuel"]), coarse)
    assert heuristics.lattice_error(coarse).hypervolume_ratio == expected.hypervolume_ratio > 1
    with pytest.raises(sw.InputError, match="pareto_front"):
        heuristics.lattice_error(sw.Front.approximate(["time"], [[1]]))
