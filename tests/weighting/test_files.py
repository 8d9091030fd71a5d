"""The two commands, on files as people write them."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import seaweigh as sw
from seaweigh.weighting.methods import METHODS

ROUTES = "route,time,fuel,safety (max)\nfast,100,300,0.7\nmiddle,104,240,0.8\nslow,120,220,0.95\n"
COLUMNS = {"time": [100, 104, 120], "fuel": [300, 240, 220], "safety": [0.7, 0.8, 0.95]}
SQUARE = ",time,fuel,risk\ntime,1,3,1/2\nfuel,1/3,1,1/6\nrisk,2,6,1\n"
RANKS = "criterion,rank\npassage time,2\nsafety,1\nfuel,2\n"
FILES = {
    "point-allocation": ("criterion,points\ntime,60\nfuel,40\nTotal,100\n", [0.6, 0.4]),
    "direct-rating": ("Criterion;Rating\ntime;7,5\nfuel;2,5\n", [0.75, 0.25]),
    "rank-sum": (RANKS, [0.25, 0.5, 0.25]),
    "rank-exponent": (RANKS, [2.5 / 14, 9 / 14, 2.5 / 14]),
    "rank-reciprocal": (RANKS, [2.5 / 11, 6 / 11, 2.5 / 11]),
    "rank-centroid": (RANKS, [3.5 / 18, 11 / 18, 3.5 / 18]),
    "swing": ("criterion,worst,best,points\ntime,120,100,100\nfuel,300,220,25\n", [0.8, 0.2]),
    "linguistic": ("criterion,importance\na,Very important\nb,quite important\n", [2 / 3, 1 / 3]),
    "best-worst": ("criterion,best_to_others,others_to_worst\na,1,3\nb,3,1\n", [0.75, 0.25]),
    "ahp": (SQUARE, [0.3, 0.1, 0.6]),
    "ahp-group": ("A,a,b\na,1,9\nb,,1\n\nB,b,a\nb,1,1\na,1,1\n", [0.75, 0.25]),
    "delphi": ("round,expert,a,b\n10,A,6,4\n10,B,80,20\n9,A,10,90\n9,B,90,10\n", [0.7, 0.3]),
    "nominal-group": ("member,a,b,Notes\nA,3,1,late\nB,,4\n", [0.375, 0.625]),
}
FRONT = {
    "format_version": 1,
    "criteria": [
        {"name": name, "unit": unit, "aggregation": "sum", "maximise": name == "safety"}
        for name, unit in zip(COLUMNS, ["h", "t", ""], strict=True)
    ],
    "points": [dict(zip(COLUMNS, row, strict=True)) for row in zip(*COLUMNS.values(), strict=True)],
    "complete": True,
    "exact": True,
}


def written(text, name="in.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_each_method_reads_its_file_and_saves_its_weights(run, method, kind):
    if method in FILES:
        text, expected = FILES[method]
    else:
        text = ROUTES
        expected = list(METHODS[method].function(COLUMNS, maximise=["safety"]).shares.values())
    file = written("Judgements of March\n\n" + text)
    if kind == "xlsx":
        book, file = openpyxl.Workbook(), "in.xlsx"
        for row in csv.reader(text.splitlines(), delimiter=";" if ";" in text else ","):
            book.active.append([None, *row])
        book.save(file)
    result = run("weights", method, file, "--json", "--out", "out")
    assert list(result["shares"].values()) == pytest.approx(expected)
    saved = sw.load_weights("out/weights.toml")
    assert (saved.shares, saved.method) == (result["shares"], method)
    assert f"{expected[0]:.3f}" in run("weights", method, file)


@pytest.mark.parametrize(
    "text",
    [
        "time,fuel,risk\ntime,1,3,0.5\nfuel,0.33,1,0.17\nrisk,2,6,1\n",
        "criterion;time;fuel;risk\nRisk;2;6;1\ntime;1\nfuel;0,33;1\n",
        ",time,fuel,risk\ntime,,3,1/2\nfuel,,,1/6\nrisk,,,\n",
        ",time,fuel,risk,Remarks\ntime,1,3,1/2,sure\nfuel,,1,1/6\nrisk,,,1,less so\n",
        SQUARE + "Sum,3.33,10,1.67\n",
    ],
)
def test_square_tables_in_other_layouts(run, text):
    shares = run("weights", "ahp", written(text), "--json")["shares"]
    assert shares == pytest.approx({"time": 0.3, "fuel": 0.1, "risk": 0.6})


def test_a_corner_cell_hangs_a_table_under_a_criterion(run):
    file = written(SQUARE + "\nrisk,slam,roll\nslam,1,2\nroll,1/2,1\n")
    shares = run("weights", "ahp", file, "--json")["shares"]
    assert shares == pytest.approx({"time": 0.3, "fuel": 0.1, "slam": 0.4, "roll": 0.2})
    assert "Under risk (0.600)" in run("weights", "ahp", file)


def test_a_group_may_have_a_file_each(run):
    files = written(",a,b\na,1,9\nb,,1\n", "mate.csv"), written(",a,b\na,1,1\nb,,1\n", "master.csv")
    result = run("weights", "ahp-group", *files, "--influence", "mate=1,master=3", "--json")
    assert result["shares"]["a"] / result["shares"]["b"] == pytest.approx(9**0.25)


@pytest.mark.parametrize(
    ("method", "text", "complaint"),
    [
        ("ahp", SQUARE.replace("1/3", "3"), "line 1: cell (time, fuel) is 3 and (fuel, time) is 3"),
        ("ahp", SQUARE.replace("\nfuel", "\nfule"), "down the side (time, fule, risk)"),
        ("ahp", SQUARE + "cost,1,2,3\n", "down the side (time, fuel, risk, cost)"),
        ("ahp", SQUARE + SQUARE, "use ahp-group"),
        ("ahp", ",a,b\na,1,2\nb,0,5,1\n", "decimal commas"),
        ("points", RANKS, "needs one column headed points"),
        ("rank-sum", "criterion,points\na,60\nb,40\n", "needs one column headed rank"),
        ("points", "criterion,points\na,60\nA,40\n", "line 3: the criterion A is also on line 2"),
        ("points", "criterion,points\na,\nb,40\n", "line 2"),
        ("points", "a,60\nb,40\n", "start with 'criterion,points'"),
        ("points", "", "empty"),
        ("delphi", "round,expert,a,b\n1,A,5,\n1,B,3,4\n", "expert A has no answer for b"),
        ("entropy", "name,a,b\nx,1,2\ny,n/a,3\n", "line 3"),
        ("entropy", "name,a,b\nx,1,\ny,1,3\nz,2,1\n", "line 2"),
        ("entropy", "1,2\n3,4\n", "no header"),
        ("critic", "a,b\n1,2\n", "only one alternative"),
    ],
)
def test_a_fault_names_the_file_and_the_place(run, method, text, complaint):
    message = run("weights", method, written(text), status=2)
    assert message.startswith("Error: in.csv")
    assert complaint in message


def test_an_option_of_another_method_is_refused(run):
    message = run("weights", "ahp", written(SQUARE), "--exponent", "0", status=2)
    assert "exponent is not an option of ahp" in message


def test_swing_shows_the_swings_and_asks(run):
    front = written(json.dumps(FRONT), "front.json")
    dialogue = run("weights", "swing", front, input="7\nfuel\n150\n50\n50\n")
    assert "time: from 120 to 100 h" in dialogue
    assert "safety: from 0.7 to 0.95" in dialogue
    asked = run("weights", "swing", front, "--json", "--points", "time=50,fuel=100,safety=50")
    assert asked["prices"] == pytest.approx({"time": 0.25 / 20, "fuel": 0.5 / 80, "safety": 1})
    assert f"{asked['prices']['fuel']:.4g}" in dialogue
    assert "--points time=N" in run("weights", "swing", front, input="", status=2)


@pytest.mark.parametrize(
    ("name", "text", "winner"),
    [
        ("front.json", json.dumps(FRONT), 2),
        ("front.csv", "point,time,fuel,safety\n0,100,300,0.7\n1,104,240,0.8\n2,120,220,0.95\n", 2),
        ("a.csv", ROUTES, "slow"),
        ("a.csv", "name,time,safety\n,min,max\nfast,100,0.7\nslow,120,0.95\n", "slow"),
        ("a.csv", "name,time,safety\nfast,100,0.7\nslow,120,0.9\ntype,-1,1\nweight,5,5\n", "slow"),
        ("a.csv", "time,safety [max],remark\nh,-,\n100,0.7,wet\n120,0.95,\n", "line 4"),
    ],
)
def test_directions_come_with_the_table(run, name, text, winner):
    written(json.dumps(FRONT), "front.json")
    result = run("rank", written(text, name), "--weights", "time=1,safety=2", "--json")
    assert (result["winner"], result["maximised"]) == (winner, ["safety"])


def test_rank_takes_each_kind_of_preference(run):
    file = written(ROUTES.replace("middle", "=mid[/b]"))
    run("weights", "swing", file, "--points", "time=10,fuel=100", "--out", ".")
    for preference, winner in (
        (["--weights", "weights.toml"], "slow"),
        (["--prices", "time=16,fuel=1"], "fast"),
        (["--importance", "time=very important,fuel=very important"], "=mid[/b]"),
        (["--reference", "time=119,fuel=221"], "slow"),
        (["--intervals", "time=0.3:0.7,fuel=0.3:0.7"], "=mid[/b]"),
        (["--method", "topsis", "--weights", "time=1"], "fast"),
    ):
        assert f"{winner} is the best of 3" in run("rank", file, *preference, "--out", ".")
    rows = list(csv.reader(Path("ranking.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row[:2] for row in rows[1:]] == [["fast", "1"], ["'=mid[/b]", "2"], ["slow", "3"]]


def test_the_commands_load_no_solver_or_compiler(run):
    written(SQUARE)
    written(json.dumps(FRONT), "front.json")
    code = """
import sys
from seaweigh.cli import main
for words in ("weights ahp in.csv", "weights critic front.json", "rank front.json"):
    main(words.split(), standalone_mode=False)
sys.exit(" ".join({"numba", "pyomo", "highspy", "scipy", "pandas"} & set(sys.modules)) or 0)
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).stderr == b""
