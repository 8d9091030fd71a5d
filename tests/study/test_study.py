from pathlib import Path

import pytest

import seaweigh as sw
from seaweigh.cli.calibrate import ESTIMATORS
from seaweigh.inverse import estimators
from tests.seas import dataset, hill, straight, voyage

STUDY = """\
tracks = ["tracks/**/*.csv"]
criteria = ["time", "fuel", "slamming"]
vessel = "s175"
weather = "calm"
lattice = {stages = 4, lanes = 3, slots = 10}
"""
RATES = {"bold": 5.0, "thrifty": 1.5}


@pytest.fixture
def study(run):
    """Two masters' tracks. Returns a function that writes the study with more keys."""
    for master, rate in RATES.items():
        for east in (-22, -20):
            lattice = sw.Lattice(stages=4, lanes=3, slots=10)
            scenario = voyage(end=(0, east), lattice=lattice, prices={"time": rate, "fuel": 1})
            scenario.best_route().track.to_csv(f"tracks/{master}/{-east}.csv")

    def write(more="", text=STUDY):
        Path("study.toml").write_text(text + more)
        return "study.toml"

    return write


def test_groups_and_their_weights_files(run, study):
    result = run("calibrate", study('groups = "folder"'), "--json", "--out", "fit")
    assert not result["consistent"]
    assert sw.load_weights("fit/weights.toml").prices == result["prices"]
    for master, rate in RATES.items():
        weights = sw.load_weights(f"fit/weights_{master}.toml")
        assert weights.exchange_rate("time", "fuel") == pytest.approx(rate, rel=0.2)
        assert result["groups"][master]["consistent"]
        assert any("slamming is not identified" in note for note in weights.notes)
    for each in result["voyages"]:
        assert each["certificate"]["holds"] == (each["gap"] < 1e-8)
    shown = run("calibrate", "study.toml")
    assert "thrifty" in shown
    assert ["slamming", "not", "identified"] in [line.split() for line in shown.splitlines()]


def test_groups_by_season_and_by_pattern(study):
    assert sw.load_study(study('groups = "season"')).groups == ["Dec-Feb"] * 4
    table = 'groups = {far = "tracks/*/20.csv", near = ["tracks/*/22.csv"]}'
    assert sw.load_study(study(table)).groups == ["far", "near"] * 2


def test_with_fixed_arrivals_time_is_not_identified(run, study):
    result = run("calibrate", study("fixed_arrival = true"), "--json")
    assert result["not_identified"]["time"] == "the arrival times are fixed"
    for each in result["voyages"]:
        assert each["route"]["totals"]["time"] == pytest.approx(each["totals"]["time"])


def test_a_charter_does_not_bias_the_free_voyages(run, study):
    result = run("calibrate", study('fixed_arrival = ["tracks/bold/*.csv"]'), "--json")
    assert result["consistent"]
    assert result["prices_in_fuel"]["time"] == pytest.approx(RATES["thrifty"], rel=0.2)


def test_a_prior_from_the_file(run, study):
    sw.Weights({"time": 1, "fuel": 1, "slamming": 1}).save("ahp.toml")
    path = study('[prior]\nprices = {time = 900, fuel = 300}\ntowards = "ahp.toml"')
    assert run("calibrate", path, "--json")["prices_in_fuel"]["time"] == pytest.approx(3)


def test_a_limit_that_closes_the_way_is_loosened_only_on_request(run):
    dataset(swh=lambda t, y, x: 2 + hill(3, radius=3)(t, 0, x), u10=0, v10=0).to_netcdf("sea.nc")
    straight().to_csv("tracks/a.csv")
    text = STUDY.replace('"calm"', '"sea.nc"') + "limits = {wave_height_m = 4.5}\n"
    Path("study.toml").write_text(text)
    refusal = run("calibrate", "study.toml", status=3)
    assert "a.csv" in refusal
    assert 'broken_limits = "loosen"' in refusal
    Path("study.toml").write_text(text + 'broken_limits = "loosen"')
    warnings = run("calibrate", "study.toml", "--json")["warnings"]
    assert any("wave_height_m, which is loosened to 5.1" in note for note in warnings)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ('estimator = "logti"', "line 6: estimator has an unknown value 'logti'"),
        ('groups = "master"', "line 6, groups: 'master' is no grouping"),
        ('groups = {a = "tracks/bold/*"}', "is in no group"),
        ('groups = {a = "tracks/*/*", b = "tracks/bold/*"}', "in both a and b"),
        ("fixed_arrival = 1", "names no files"),
        ('broken_limits = "drop"', '"keep" or "loosen"'),
        ("[prior]\nbounds = {time = [10, 40]}", "line 7, prior: bounds of time"),
        ('[prior]\norder = ["time", "roll"]', "unknown criterion 'roll'"),
        ("[prior]\norder = [1, 2]", "lists of two or more"),
        ('[prior]\ntowards = "gone.toml"', "no such file"),
        ('[prior]\ngroups = "folder"', "above the first [table]"),
    ],
)
def test_bad_keys(run, study, more, words):
    assert words in run("calibrate", study(more), status=2)


def test_the_command_offers_every_estimator():
    assert list(estimators.NAMES) == ESTIMATORS
