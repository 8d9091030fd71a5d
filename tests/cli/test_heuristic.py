import sys
from pathlib import Path

import pytest

import seaweigh as sw

pytest.importorskip("pymoo")

VOYAGE = """
from = [0, -28]
to = [0, -25]
depart = 2025-01-06T00:00:00Z
vessel = "s175"
weather = "calm"

[lattice]
stages = 3
lanes = 5
slots = 4
"""


@pytest.fixture
def front(run):
    Path("voyage.toml").write_text(VOYAGE)
    return lambda *words, **more: run("front", "voyage.toml", *words, **more)


@pytest.mark.parametrize(
    "method", ["pso-ga", "mewra", "r-spea2", "nsga2", "ants", "isochrone", "wu"]
)
def test_each_method_runs_and_is_called_approximate(front, method):
    budget = [] if method in ("isochrone", "wu") else ["--evaluations", 200]
    result = front("--method", method, *budget, "--json")
    assert (result["status"], result["exact"], result["method"]) == ("approximate", False, method)
    assert result["heuristic"]["on_network"] == (method == "ants")
    assert "This front is approximate" in front("--method", method, *budget)


def test_the_tracks_written_are_those_of_the_points_and_of_no_earlier_run(front):
    words = "--method", "nsga2", "--seed", 3, "--evaluations", 200, "--out", "out"
    front(*words)
    result = front(*words, "--points", 3, "--point", 1, "--json")
    assert len(list(Path("out/tracks").iterdir())) == 3
    sailed = sw.load_scenario("voyage.toml").evaluate(sw.read_track("out/tracks/point_1.csv"))
    assert sailed.totals["fuel"] == pytest.approx(result["points"][1]["fuel"])
    assert result["route"]["totals"]["fuel"] == pytest.approx(sailed.totals["fuel"])
    assert "Point 1" in front(*words, "--point", 1)


def test_a_score_on_the_open_sea_comes_with_the_lattices_error(front):
    words = "--method", "mewra", "--setting", "population=20,generations=5", "--score", "--json"
    free, held = (front(*words, *more)["heuristic"] for more in ([], ["--on-network"]))
    assert free["evaluations"] == 100
    assert free["finer_lattice"]["hypervolume_ratio"] > 1
    assert held["score"]["hypervolume_ratio"] <= 1 + 1e-9
    assert held["score"]["beating"] == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--seed", 0], "--seed is for --method"),
        (["--method", "nsga2", "--grid", 3], "for the exact methods"),
        (["--method", "r-spea2", "--setting", "reference.tme=3"], "did you mean 'time'"),
        (["--method", "nsga2", "--setting", "population=many"], "whole number"),
        (["--method", "nsga2", "--setting", "method=wu"], "option of its own"),
    ],
)
def test_bad_options_are_named(front, words, message):
    assert message in front(*words, status=2)


def test_without_the_extra_the_command_says_how_to_get_it(front, monkeypatch):
    monkeypatch.setitem(sys.modules, "pymoo", None)
    assert "pip install '.[heuristics]'" in front("--method", "nsga2", status=2)
    assert front("--json")["exact"]
