import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr

import seaweigh as sw
from seaweigh.planning.scenario import windows_of
from seaweigh.study.precision import RateScore, need_of, score_of
from seaweigh.study.trial_voyages import draw_voyages, trades_of
from tests.seas import dataset, straight, voyage

TINY = sw.Lattice(stages=3, lanes=3, slots=12)
SHARED = 'vessel = "s175"\nweather = "calm"\nlattice = {stages = 3, lanes = 3}\n'
PRICES = {"time": 2.0, "fuel": 1.0}


@pytest.fixture
def files(run):
    ends = "from = [0, -28]\nto = [0, -22]\ndepart = 2025-01-06T00:00:00Z\n"
    Path("voyage.toml").write_text(f"{ends}{SHARED}weights = {{time = 1, fuel = 1}}")
    straight().to_csv("one.csv")
    Path("study.toml").write_text(f'tracks = "one.csv"\ncriteria = ["time", "fuel"]\n{SHARED}')


def test_departures_spread_over_the_weather_and_skip_its_gaps():
    runs = [dataset(hours=hours, step=5, swh=1) for hours in ((0, 120), (480, 600))]
    sea = sw.read_weather(xr.concat(runs, "time"))
    tracks = [straight(), straight(start=(1, -22), end=(1, -28))]
    keys = {"vessel": sw.MotorShip.preset("s175"), "criteria": list(PRICES), "weather": sea}
    trades, _ = trades_of(sw.Study(tracks=tracks, fixed_arrival=True, **keys), [])
    drawn = draw_voyages(trades, 8, np.random.default_rng(0))
    hours = [(windows_of(each).depart - tracks[0].seconds[0]) / 3600 for each in drawn]
    assert sorted(hour // 24 for hour in hours) == [0, 1, 2, 3, 20, 21, 22, 23]
    assert sum(each.start[0] == 1 for each in drawn) == 4
    assert {(each.arrive_by - each.depart).total_seconds() for each in drawn} == {86400}


def test_a_thirsty_ship_biases_the_rate_by_her_thirst_and_no_network_is_built_twice(monkeypatch):
    built, steps, build = [], [], sw.Scenario.build_network
    monkeypatch.setattr(
        sw.Scenario, "build_network", lambda self, *a: built.append(1) or build(self, *a)
    )
    trial = sw.run_trial(
        voyage(lattice=TINY),
        {"time": 3, "fuel": 1},
        voyages=[8, 5],
        repeats=2,
        precision=0.1,
        cache=False,
        progress=lambda *step: steps.append(step),
        fuel_factor=2,
        weight_noise=0.1,
    )
    assert [score.voyages for score in trial.scores] == [5, 8]
    assert trial.scores[-1].rates["time"].bias == pytest.approx(-0.5, abs=0.08)
    assert trial.voyages_needed is None
    assert "more are unlikely to help with time" in trial.answer
    assert len(built) == 16
    assert steps == sorted(steps)
    assert steps[-1][0] == steps[-1][1]


def test_scores_are_those_worked_by_hand():
    def model(time, low, high, base="fuel"):
        def rate(share):
            return 2 * share / (1 - share)

        return SimpleNamespace(
            weights_=sw.Weights({"time": time, "fuel": 1 - time}),
            share_intervals_={"time": (low, high), "fuel": (1 - high, 1 - low)},
            rate_base_=base,
            rates_={"time": rate(time)},
            rate_intervals_={"time": (rate(low), rate(high))},
        )

    truth = sw.Weights({"time": 1, "fuel": 1}, {"time": 1, "fuel": 2})
    models = [model(0.5, 0.4, 0.6), model(0.75, 0.6, 0.8), model(0.9, 0.8, 0.9, base="time")]
    score = score_of(9, models, truth, "fuel", 0.2)
    assert [score.share_error, score.share_width] == pytest.approx([0.5, 0.2])
    assert score.shares_covered == pytest.approx(1 / 3)
    assert list(vars(score.rates["time"]).values()) == pytest.approx([2, 2, 1.25, 2 / 3, 1 / 3])


@pytest.mark.parametrize(
    ("floor", "precision", "outlook", "voyages"),
    [
        (0, 0.21, "reached", 24),
        (0, 0.1, "more", 100),
        (0.12, 0.13, "more", 400),
        (0, 0.01, "more", None),
        (0.25, 0.2, "floor", None),
        (math.inf, 0.2, "unbounded", None),
    ],
)
def test_the_need_follows_from_the_widths(floor, precision, outlook, voyages):
    scores = {n: RateScore(0, 0, math.sqrt(floor**2 + 1 / n), 1, 1) for n in (12, 24, 48)}
    need = need_of(scores, precision)
    assert (need.outlook, need.voyages) == (outlook, voyages)


def test_a_narrow_interval_round_a_wrong_rate_is_not_enough():
    assert need_of({12: RateScore(0.4, -0.4, 0.05, 0, 0)}, 0.2).outlook == "biased"
    assert need_of({12: RateScore(0.15, 0.1, 0.05, 0.4, 0.6)}, 0.2).outlook == "unknown"
    narrowing = {n: RateScore(0.34, -0.34, 2 / math.sqrt(n), 0.7, 0) for n in (12, 24)}
    assert need_of(narrowing, 0.2).outlook == "unknown"


def test_the_command_answers_for_a_scenario_and_for_a_study_of_one_track(run, files):
    quick = ("--voyages", "6", "--repeats", "1", "--precision", "90%")
    result = run("trial", "voyage.toml", *quick, "--json")
    assert result["true_shares"] == pytest.approx({"time": 0.5, "fuel": 0.5})
    assert result["voyages_needed"] == 6
    groups = ("--prices", "time=4,fuel=1", "--second-prices", "time=1")
    printed = " ".join(run("trial", "study.toml", *quick, *groups).split())
    assert "time at 2 " in printed
    assert "masters are generated" in printed


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ("study.toml", "--prices time=2.2,fuel=1"),
        ("study.toml --prices time=2", "both weighed and priced"),
        ("study.toml --prices time=2,fuel=1,rol=3", "did you mean 'roll'"),
        ("study.toml --prices time=2 --weights w.toml", "not both"),
        ("voyage.toml --voyages 3", "5 or more"),
        ("voyage.toml --voyages many", "12,24,48"),
        ("voyage.toml --precision 20", "0.2 for 20%"),
        ("voyage.toml --precision fine", "20%"),
        ("voyage.toml --repeats 0", "1 or more"),
        ("voyage.toml --shortest-way 50", "fraction"),
        ("voyage.toml --second-prices time=1", "give prices"),
        ("missing.toml", "missing.toml"),
    ],
)
def test_bad_input_is_refused_with_its_remedy(run, files, options, remedy):
    assert remedy in run("trial", *options.split(), status=2)


def test_a_misspelt_keyword_is_named():
    with pytest.raises(sw.InputError, match="did you mean 'steady'"):
        sw.run_trial(voyage(), PRICES, stedy=True)


def test_fixed_arrivals_leave_time_unbounded_and_say_why(run, files):
    Path("study.toml").write_text(Path("study.toml").read_text() + "fixed_arrival = true")
    options = ["--prices", "time=2,fuel=1", "--voyages", "5", "--repeats", "1", "--json"]
    result = run("trial", "study.toml", *options)
    assert result["scores"][0]["rates"]["time"]["half_width"] is None
    assert "Every arrival is fixed" in result["warnings"][0]
