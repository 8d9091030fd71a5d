import json
from importlib import import_module
from pathlib import Path

import pytest

from tests import seas
from tests.models.fronts import ladder

ARCS = ("front", "arcs.csv", "--source", "a", "--sink", "z")


@pytest.fixture
def arcs(run):
    Path("arcs.csv").write_text(
        "tail,head,time (h),fuel (t)\na,z,10,90\na,z,13,80\n"
        "a,m,7,10\nm,z,7,30\na,z,15,95\na,m,8,20\n"
    )


@pytest.fixture
def voyage(run):
    sea = seas.dataset(swh=seas.hill(6), pp1d=9, mwd=90, u10=-10, v10=0)
    sea.to_netcdf("sea.nc")
    Path("voyage.toml").write_text(f"""
        from = [0, -28]
        to = [0, -22]
        depart = {seas.DEPART}
        vessel = "s175"
        weather = ["sea.nc"]
        criteria = ["time", "fuel", "risk"]
        lattice = {{stages = 3, lanes = 3, slots = 2}}
    """)


def points(result):
    return [list(point.values()) for point in result["points"]]


def test_a_table_of_arcs(run, arcs):
    result = run(*ARCS, "--mark-supported", "--out", "f", "--json")
    assert points(result) == [[10, 90], [13, 80], [14, 40]]
    assert result["supported"] == [True, False, True]
    saved = json.loads(Path("f/front.json").read_text())
    assert saved.items() <= result.items()
    assert saved["criteria"][1] == {
        "name": "fuel",
        "unit": "t",
        "aggregation": "sum",
        "maximise": False,
    }
    assert (saved["format_version"], saved["complete"], saved["exact"]) == (1, True, True)
    assert Path("f/front.csv").read_text("utf-8-sig").split()[0] == "point,time,fuel"
    assert "a → m → z" in run(*ARCS, "--load", "f", "--point", 2)


@pytest.mark.parametrize(
    ("options", "count", "words"),
    [
        ("", 3, "The exact front"),
        ("--method epsilon", 3, "The exact front"),
        ("--grid 2", 2, "not the exact front"),
        ("--method supported", 2, "weights select 2 points"),
        ("--tolerance 0", 3, "The exact front"),
        ("--tolerance 0.3", 2, "at most 20% of each criterion's range. That is at most: fuel 10 t"),
        ("--points 2 --mark-supported", 2, "only 2 of the 3"),
        ("--time-limit 1e-9", 2, "time limit"),
        ("--criteria fuel", 1, "has 1 point."),
    ],
)
def test_only_the_exact_front_is_called_exact(run, arcs, options, count, words):
    assert len(run(*ARCS, *options.split(), "--json")["points"]) == count
    assert words in " ".join(run(*ARCS, *options.split()).split())


def test_many_criteria_have_a_time_limit_by_default(run, monkeypatch):
    ladder(8, 4).to_csv("arcs.csv", index=False)
    command = ("front", "arcs.csv", "--source", 0, "--sink", 8, "--json")
    assert run(*command)["exact"]
    monkeypatch.setattr(import_module("seaweigh.cli.front"), "_USUAL_SECONDS", 1e-9)
    result = run(*command, "--out", "f")
    assert (result["status"], result["tolerance"]) == ("partial", 1)
    assert "would not finish within the default limit" in result["warnings"][0]
    assert "worse by at most 100%" in Path("f/report.html").read_text()
    assert run(*command, "--tolerance", 0)["exact"]
    assert run(*command, "--criteria", "c0,c1,c2")["exact"]


def test_a_mean_to_maximise(run, arcs):
    result = run(*ARCS, "--aggregate", "fuel=mean", "--maximise", "fuel", "--out", "f", "--json")
    assert points(result) == [[10, 90], [15, 95]]
    assert run(*ARCS, "--load", "f/front.json", "--point", 1, "--json")["route"]["arcs"] == [4]


def test_the_relaxation_gives_bounds_and_no_points(run, arcs):
    result = run(*ARCS, "--relax", "--grid", 3, "--json")
    assert "points" not in result
    assert [each["bound"] for each in result["relaxations"]] == pytest.approx([10, 12, 14])
    assert "not routes" in run(*ARCS, "--relax")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--criteria time,feul", "did you mean 'fuel'"),
        ("--aggregate fuel=most", "unknown value"),
        ("--maximise safety", "unknown criterion"),
        ("--point 3", "from 0 to 2"),
        ("--relax --point 0", "cannot go with"),
        ("--relax --tolerance 0.1", "cannot go with"),
        ("--tolerance 0.1 --method epsilon", "for the method labels"),
        ("--load nowhere", "no such file"),
    ],
)
def test_bad_options(run, arcs, options, words):
    assert words in run(*ARCS, *options.split(), status=2)


def test_ends_that_are_missing_or_not_joined(run, arcs):
    assert "--source NODE" in run("front", "arcs.csv", status=2)
    assert "no route" in run("front", "arcs.csv", "--source", "z", "--sink", "a", status=3)


@pytest.mark.parametrize("exact", ["f", "f/front.json", "f/front.csv"])
@pytest.mark.parametrize(
    "text", ["Fuel (t);Time\n90;10\n35,5;14\n", "# by an optimiser\n1.0e1 9.0e1\n14 35.5\n"]
)
def test_scoring_a_table(run, arcs, exact, text):
    run(*ARCS, "--out", "f")
    Path("mine.csv").write_text(text)
    result = run("score", "mine.csv", exact, "--json")
    assert (result["reference"], result["share_found"]) == ("exact", pytest.approx(1 / 3))
    assert result["beating"] == [{"from": "mine.csv, line 3", "totals": {"time": 14, "fuel": 35.5}}]
    assert "Likely causes" in run("score", "mine.csv", exact)


def test_a_plain_table_as_the_reference_is_not_called_exact(run, arcs):
    Path("best.csv").write_text("time,safety\n1,5\n2,7\n")
    result = run("score", "best.csv", "best.csv", "--maximise", "safety", "--json")
    assert (result["reference"], result["exact_points"]) == ("approximate", 2)
    assert "a network, not a front" in run("score", "best.csv", "arcs.csv", status=2)


def test_a_voyages_routes_are_scored_as_points_of_its_front(run, voyage):
    found = run("front", "voyage.toml", "--out", "f", "--json")
    assert [each["name"] for each in found["criteria"]] == ["time", "fuel", "risk"]
    for point in (0, 5):
        run("front", "voyage.toml", "--load", "f", "--point", point, "--out", "f")
    tracks = ["f/route_0.csv", "f/route_5.csv"]
    assert "--scenario" in run("score", *tracks, "f", status=2)
    for reference in (["f", "--scenario", "voyage.toml"], ["voyage.toml"]):
        result = run("score", *tracks, *reference, "--json")
        assert result["share_found"] * len(found["points"]) == pytest.approx(2)
        assert result["beating"] == []
    other = run("front", "voyage.toml", "--criteria", "fuel,max_risk", "--json")
    assert other["criteria"][1]["aggregation"] == "max"
