import csv
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from matplotlib.figure import Figure
from scipy import stats

import seaweigh as sw
from seaweigh import weighting
from seaweigh.report.figures import comparison as figures
from seaweigh.report.tables.comparison import comparison_result, latex_table
from seaweigh.study.comparing import compare_weights, separation_nmi
from seaweigh.study.comparison import kendall_tau
from tests.inverse.ladders import TRUTH, frame_of, ladders, network_of

NAMES = ["time", "fuel", "risk"]
TRUE = {"time": 2.0, "fuel": 1.0, "risk": 30.0}
ODD_NAME = r"_R&D $5^{ 10% \x"


def choice(rng):
    """A network of parallel arcs, so that every route can be listed."""
    costs = (1 + rng.dirichlet(np.ones(3), 40) ** 2 * 3) * [50, 100, 3]
    return sw.Network.from_arcs(pd.DataFrame(costs, columns=NAMES).assign(tail=0, head=1), 0, 1)


@pytest.fixture(scope="module")
def networks():
    rng = np.random.default_rng(0)
    return [choice(rng) for _ in range(10)]


@pytest.fixture(scope="module")
def experts(networks):
    return [sw.best_route(network, TRUE) for network in networks]


@pytest.fixture(scope="module")
def comparison(networks, experts):
    truth = sw.Weights.from_prices(TRUE, dict.fromkeys(TRUE, 1))
    methods = {ODD_NAME: weighting.rank_centroid(["Risk", "Time"]), "true": truth, "variance": None}
    return compare_weights(networks, experts, methods, known=truth)


def test_the_measures_are_those_of_brute_force(comparison, networks, experts):
    scales = np.array(list(comparison.scales.values()))
    prices = np.array([0.25, 0, 0.75]) / scales
    true = np.array(list(TRUE.values()))
    compared = [
        n.costs[[*n.costs.argmin(axis=0), *expert.arcs]]
        for n, expert in zip(networks, experts, strict=True)
    ]
    ranges = np.ptp(compared, axis=1).mean(axis=0)
    for at, (network, expert) in enumerate(zip(networks, experts, strict=True)):
        picked = network.costs[(network.costs @ prices).argmin()]
        sailed = network.costs[expert.arcs[0]]
        found = {name: each[ODD_NAME][at] for name, each in comparison.measures.items()}
        del found["log_likelihood"]
        assert found == pytest.approx(
            {
                "prediction_error": np.abs((picked - sailed) / ranges).mean(),
                "regret": 1 - picked @ prices / (sailed @ prices),
                "known_regret": picked @ true / (sailed @ true) - 1,
            }
        )
    assert comparison.measures["regret"][ODD_NAME].mean() > 0.01
    assert not comparison.measures["regret"]["true"].any()


def test_every_method_is_on_the_same_scales(comparison):
    assert set(comparison.weights) == {
        *("inverse", "equal", "entropy", "standard-deviation", "critic", "true", ODD_NAME)
    }
    assert all(each.scales == comparison.scales for each in comparison.weights.values())
    assert comparison.weights["true"].exchange_rate("risk", "time") == pytest.approx(15)
    assert f"{ODD_NAME}: fuel got no weight." in comparison.warnings


def test_a_route_has_no_say_in_the_weights_that_it_is_judged_by(networks, experts):
    routes, model = (
        [sw.best_route(networks[0], {"fuel": 1}), *experts[1:]],
        sw.InverseWeights(estimator="logit"),
    )
    found = compare_weights(networks, routes, estimator=model)
    others = [v for v, fold in enumerate(found.folds) if fold != found.folds[0]]
    alone = sw.InverseWeights(estimator="logit", scales=found.scales, folds=0)
    alone.fit([networks[v] for v in others], [routes[v] for v in others])
    used = sw.Weights.from_prices(found.routes["inverse"][0].prices, found.scales).shares
    assert used == pytest.approx(alone.weights_.shares, abs=0.02)
    assert used != pytest.approx(found.weights["inverse"].shares, abs=0.05)


def test_intervals_are_students(comparison):
    row = comparison.summary.set_index(["method", "measure"]).loc[ODD_NAME, "regret"]
    own, inverse = (comparison.measures["regret"][each] for each in (ODD_NAME, "inverse"))
    assert row["high"] == pytest.approx(stats.ttest_1samp(own, 0).confidence_interval().high)
    paired = stats.ttest_rel(own, inverse).confidence_interval()
    assert (row["excess_low"], row["excess_high"]) == pytest.approx(paired)


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=2, max_size=12))
def test_tau_is_scipys(pairs):
    scores = np.array(pairs, dtype=float).T
    expected = stats.kendalltau(*scores).statistic
    assert kendall_tau(scores)[0, 1] == pytest.approx(expected, nan_ok=True)


def test_a_ship_at_half_speed_is_a_quarter_of_the_way_behind_on_average():
    fast, slow = (
        sw.Track(["2025-01-01T00:00Z", end], [0, 0], [179, -179])
        for end in ("2025-01-01T06:00Z", "2025-01-01T12:00Z")
    )
    assert separation_nmi(fast, slow) == pytest.approx(120.2 / 4, rel=1e-3)


def test_names_are_shown_as_typed(comparison, tmp_path):
    latex = latex_table(comparison_result(comparison))
    assert r"\_R\&D \$5\textasciicircum{}\{ 10\% \textbackslash{}x & 0.250 & 0.000" in latex
    rows = latex.split("\\midrule\n")[1].split("\\bottomrule")[0].splitlines()
    assert {len(re.findall(r"(?<!\\)&", row)) for row in rows} == {7}
    for plot in (figures.plot_shares, figures.plot_measure, figures.plot_agreement):
        ax = plot(comparison, Figure().add_subplot())
        (label,) = [each for each in ax.get_yticklabels() if each.get_text() == ODD_NAME]
        assert not label.get_parse_math()
    sw.save_comparison(comparison, tmp_path)
    saved = pd.read_csv(tmp_path / "by_voyage.csv")
    pd.testing.assert_frame_equal(saved, comparison.by_voyage)


def test_networks_with_no_choice_still_compare():
    arcs = pd.DataFrame({"tail": [0], "head": [1], "time": [4], "fuel": [9]})
    networks = [sw.Network.from_arcs(arcs, 0, 1)] * 2
    found = compare_weights(networks, [[0, 1]] * 2)
    assert list(found.weights) == ["inverse", "equal"]
    json.dumps(comparison_result(found), allow_nan=False)
    with pytest.raises(sw.InputError, match="two voyages or more"):
        compare_weights(networks[:1], [[0, 1]])


STUDY = """\
vessel = "s175"
weather = "calm"
criteria = ["time", "fuel"]
tracks = ["track*.csv"]
lattice = { stages = 3, lanes = 3, slots = 7 }
[compare]
"""


@pytest.fixture
def study(run):
    for number, hours in enumerate((14, 15, 16)):
        times = ["2025-01-01T00:00Z", f"2025-01-01T{hours}:00Z"]
        sw.Track(times, [45, 45], [-35, -30 + number / 4]).to_csv(Path(f"track{number}.csv"))
    Path("ranks.csv").write_text("criterion,rank\ntime,1\nfuel,2\n")
    Path("ahp.csv").write_text(",time,fuel\ntime,1,4\nfuel,,1\n")
    sw.Weights({"time": 1, "fuel": 9}).save("saved.toml")

    def write(lines):
        Path("study.toml").write_text(STUDY + lines)
        return "study.toml"

    return write


def test_the_command_runs_what_the_study_supplies(run, study):
    lines = """\
ranks = { file = "ranks.csv", exponent = 3 }
"Master's view" = { method = "ahp", file = "ahp.csv" }
linguistic = { values = { time = "very important", fuel = "very important" } }
saved = "saved.toml"
charter = { prices = { time = 3, fuel = 1 } }
entropy = { normalisation = "minmax" }
critic = false
"""
    result = run("compare", study(lines), "--json", "--out", "out")
    time = {name: each["shares"]["time"] for name, each in result["methods"].items()}
    expected = {"rank-sum": 2 / 3, "rank-exponent": 8 / 9, "Master's view": 0.8, "saved": 0.1}
    assert {name: time[name] for name in expected} == pytest.approx(expected)
    assert "critic" not in time
    prices = result["methods"]["charter"]["prices"]
    assert prices["time"] / prices["fuel"] == pytest.approx(3)
    distances = {name: each["distance_nmi"]["mean"] for name, each in result["methods"].items()}
    assert distances["inverse"] < distances["saved"]
    assert all(Path(file).stat().st_size for file in result["files"])
    picked = csv.DictReader(Path("out/routes.csv").read_text(encoding="utf-8-sig").splitlines())
    assert {row["method"] for row in picked} == set(time)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ('apH = "ahp.csv"', "did you mean 'ahp'"),
        ('ahp = "none.csv"', "no such file"),
        ('ahp = { file = "ahp.csv", exponent = 2 }', "not an option of ahp"),
        ("mine = { shares = { tiem = 1 } }", "did you mean 'time'"),
        ("ahp = true", "name the file"),
        ("rank-sum = { values = 3 }", "by name"),
        ("folds = 1", "2 or more"),
        ('inverse = "saved.toml"', "always takes part"),
        ('entropy = { normalisation = "range" }', "normalisation has an unknown value"),
    ],
)
def test_a_fault_in_the_table_names_its_line(run, study, line, complaint):
    message = run("compare", study(line), status=2)
    assert "study.toml, line 7" in message
    assert complaint in message


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_a_nearly_constant_criterion_does_not_win(seed):
    rng = np.random.default_rng(seed)
    frames = [frame_of(n).assign(distance=100 + rng.random(n.n_arcs)) for n in ladders(15, seed)]
    networks = [network_of(frame) for frame in frames]
    experts = sw.generate_experts(networks, TRUTH, weight_noise=0.2).routes
    methods = {"true": TRUTH, "distance only": {"distance": 1}}
    order = list(compare_weights(networks, experts, methods, folds=3).weights)
    assert {"true", "inverse"} == set(order[:2])
    assert order[-1] == "distance only"


@pytest.mark.slow
def test_the_truth_is_not_beaten_and_wrong_weights_are_told_from_the_estimators():
    networks = ladders(24)
    experts = sw.generate_experts(networks, TRUTH, weight_noise=0.15).routes
    methods = {"true": TRUTH, "reversed": {"time": 2, "fuel": 3, "risk": 5}}
    found = compare_weights(networks, experts, methods, estimators=["kkt", "logit"])
    assert set(list(found.weights)[:4]) == {"true", "inverse", "inverse (kkt)", "inverse (logit)"}
    scores = found.summary.query("measure == 'log_likelihood'").set_index("method")
    assert scores.loc["true", "excess_low"] < 0 < scores.loc["true", "excess_high"]
    assert (scores.loc[["reversed", "equal", "entropy"], "excess_high"] < 0).all()
    own = sw.InverseWeights().fit(networks, experts).validation_.log_likelihood
    assert scores.loc["inverse", "mean"] == pytest.approx(own, abs=0.2)
    shares = found.shares.set_index(["method", "criterion"])
    for method in ("inverse", "inverse (kkt)", "entropy"):
        assert shares.loc[method].eval("low < share < high").all()
    assert shares.loc["reversed", "low"].isna().all()
