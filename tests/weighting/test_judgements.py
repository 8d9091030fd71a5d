import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from scipy import stats
from scipy.optimize import linprog

import seaweigh as sw
from seaweigh import weighting as w

NAMES = ["time", "fuel", "risk"]


def test_tied_criteria_share_their_places_weight():
    ranks = {"passage time": 2, "safety": 1, "fuel burnt": 2, "comfort": 4}
    tied = (1 / 2 + 1 / 3) / 2 / (25 / 12)
    assert list(w.rank_reciprocal(ranks).shares.values()) == pytest.approx([tied, 0.48, tied, 0.12])
    for rule in (w.rank_sum, w.rank_exponent, w.rank_reciprocal, w.rank_centroid):
        first, second, third, last = rule(list("abcd")).shares.values()
        shared = rule(["safety", ["passage time", "fuel burnt"], "comfort"])
        assert shared.shares == pytest.approx(rule(ranks).shares)
        assert shared.shares["fuel burnt"] == pytest.approx((second + third) / 2)
        assert (shared.shares["safety"], shared.shares["comfort"]) == pytest.approx((first, last))


def test_the_rank_exponent_spans_equal_shares_and_the_rank_sum():
    assert list(w.rank_exponent(NAMES).shares.values()) == pytest.approx([9 / 14, 4 / 14, 1 / 14])
    assert w.rank_exponent(NAMES, 1).shares == pytest.approx(w.rank_sum(NAMES).shares)
    assert list(w.rank_exponent(NAMES, 0).shares.values()) == pytest.approx([1 / 3] * 3)
    assert w.rank_exponent(NAMES, 5000).shares["time"] == 1


def test_points_that_miss_the_budget_are_noted():
    assert "add up to 90" in w.point_allocation({"a": 50, "b": 40}).notes[0]
    assert not w.point_allocation({"a": 60, "b": 40}).notes


def test_swings_run_from_worst_to_best_and_become_scales():
    front = {"time": [90, 110], "safety": [0.7, 0.9], "tolls": [5, 5]}
    weights = w.swing({"time": 100, "safety": 25, "tolls": 50}, front, maximise=["safety"])
    assert weights.details["swings"]["time"] == {"worst": 110, "best": 90}
    assert weights.details["swings"]["safety"] == {"worst": 0.7, "best": 0.9}
    assert weights.prices == pytest.approx({"time": 0.8 / 20, "safety": 0.2 / 0.2, "tolls": 0})


def test_an_unknown_word_is_refused_unless_the_scale_has_it():
    with pytest.raises(sw.InputError, match="did you mean 'very important'"):
        w.linguistic({"time": "vary important"})
    own = w.linguistic({"time": "Vital", "fuel": "very_important"}, scale={"vital": 3})
    assert own.shares == {"time": 0.75, "fuel": 0.25}


@given(st.lists(st.tuples(st.integers(2, 9), st.integers(2, 9)), max_size=4), st.integers(2, 9))
def test_the_ratio_model_reaches_its_xi_and_no_shares_do_better(inner, span):
    below, above = np.array([(1, span), (span, 1), *inner], dtype=float).T
    weights = w.best_worst(dict(enumerate(below)), dict(enumerate(above)), "ratio")
    shares, xi = np.array(list(weights.shares.values())), weights.details["xi"]
    errors = np.concatenate([shares[0] / shares - below, shares / shares[1] - above])
    assert np.abs(errors).max() == pytest.approx(xi, abs=1e-9)
    if xi > 1e-3:
        unit, less = np.eye(len(shares)), xi - 1e-3
        rows = [s * (unit[0] - np.diag(below + s * less)) for s in (1, -1)]
        rows += [s * (unit - np.outer(above + s * less, unit[1])) for s in (1, -1)]
        zeros = np.zeros(4 * len(shares))
        assert linprog(unit[0], np.vstack(rows), zeros, [unit[1]], [1]).status == 2


def test_best_worst_names_what_does_not_agree():
    with pytest.raises(sw.InputError, match=r"a against b is 5 .* but 4"):
        w.best_worst({"a": 1, "b": 5}, {"a": 4, "b": 1})
    crossed = w.best_worst({"a": 1, "b": 2, "c": 4, "d": 8}, {"a": 8, "b": 3, "c": 5, "d": 1})
    assert "puts b above c" in crossed.notes[0]


@pytest.mark.parametrize(
    "cells",
    [
        [[1, 3, "1/2"], ["1/3", 1, "1/6"], [2, 6, 1]],
        [[1, 3, 0.5], [0.33, 1, 0.17], [2, 6, 1]],
        [["", 3, "0,5"], ["", "", 0.167], ["", "", ""]],
        [[1, None, None], [0.33, 1, None], [2, 6, 1]],
        pd.DataFrame([[2, 6, 1], [1, 3, None], [None, 1, None]], ["risk", "time", "fuel"], NAMES),
    ],
)
def test_ahp_reads_fractions_decimals_and_triangles_alike(cells):
    weights = w.ahp(cells, None if isinstance(cells, pd.DataFrame) else NAMES)
    assert weights.shares == pytest.approx({"time": 0.3, "fuel": 0.1, "risk": 0.6})


def test_ahp_takes_ratios_off_the_scale_and_sixteen_criteria():
    assert w.ahp([[1, 2.7], [0.37, 1]]).shares["c1"] == pytest.approx(2.7 / 3.7)
    truth = np.linspace(1, 4, 16)
    weights = w.ahp(truth[:, None] / truth)
    assert list(weights.shares.values()) == pytest.approx(truth / truth.sum())
    assert weights.details["random_index_table"] == "simulated"
    assert weights.details["random_index"] == pytest.approx(1.6, abs=0.02)


@pytest.mark.parametrize(
    ("pairs", "complaint"),
    [
        ({("a", "b"): -3}, r"cell \(a, b\) is -3"),
        ({("a", "b"): 0}, r"cell \(a, b\) is 0"),
        ({("a", "b"): 3, ("b", "a"): 3}, r"\(a, b\) is 3 and \(b, a\) is 3"),
        ({("a", "b"): 8, ("b", "a"): "1/9"}, r"\(a, b\) is 8 and \(b, a\) is 1/9"),
        ({("a", "a"): 2}, r"\(a, a\) is 2, but must be 1"),
        ({("a", "b"): "03-Jan"}, r"cell \(a, b\) is '03-Jan'.*date"),
        ({("a", "b"): 2, ("c", "d"): 3}, r"links a, b with c, d.*\(a, c\)"),
    ],
)
def test_ahp_refuses_by_naming_the_cells(pairs, complaint):
    with pytest.raises(sw.InputError, match=complaint):
        w.ahp(pairs)


@pytest.mark.parametrize(("table", "ratio"), [("saaty-1980", 0.093), ("donegan-dodd", 0.110)])
def test_the_consistency_ratio_names_its_table_and_method(table, ratio):
    details = w.ahp({("a", "b"): 2, ("a", "c"): 3, ("b", "c"): 4}, random_index=table).details
    assert details["consistency_ratio"] == pytest.approx(ratio, abs=5e-4)
    assert (details["random_index_table"], details["priority"]) == (table, "eigenvector")
    assert details["consistent"] == (ratio < 0.1)


@pytest.mark.parametrize("left_out", [[], [("a", "e")]])
def test_ahp_finds_a_reversed_judgement(left_out):
    truth = dict(zip("abcde", [8, 4, 2, 1, 1], strict=True))
    pairs = {(a, b): truth[a] / truth[b] for a in truth for b in truth if a < b}
    pairs = {pair: ratio for pair, ratio in pairs.items() if pair not in left_out}
    weights = w.ahp(pairs | {("b", "d"): 1 / 4})
    assert "Reconsider d against b: it is 4," in weights.notes[-1]
    assert "towards 1/4, which would make the ratio 0.000" in weights.notes[-1]


def test_the_geometric_mean_is_that_of_the_rows():
    cells = np.array(
        [[1, 5, 3, 7], [1 / 5, 1, 2, 5], [1 / 3, 1 / 2, 1, 6], [1 / 7, 1 / 5, 1 / 6, 1]]
    )
    means = stats.gmean(cells, axis=1)
    found = w.ahp(cells, priority="geometric-mean").shares
    assert list(found.values()) == pytest.approx(means / means.sum())


def test_a_hierarchy_multiplies_down_to_its_leaves():
    parts = {"safety": {("slamming", "rolling"): 2}}
    found = w.ahp({("safety", "fuel"): 3}, children=parts).shares
    assert found == pytest.approx({"slamming": 0.5, "rolling": 0.25, "fuel": 0.25})


def test_a_group_pools_judgements_or_priorities():
    experts = {"A": {("a", "b"): 9}, "B": {("b", "a"): 1}}
    assert w.ahp_group(experts).shares["a"] == pytest.approx(0.75)
    assert w.ahp_group(experts, aggregate="priorities").shares["a"] == pytest.approx(0.7)
    assert w.ahp_group(experts, influence={"A": 1, "B": 0}).shares["a"] == pytest.approx(0.9)
    halves = w.ahp_group([{("a", "b"): 2}, {("b", "c"): 2}])
    assert halves.shares == pytest.approx({"a": 4 / 7, "b": 2 / 7, "c": 1 / 7})


@given(st.integers(0, 10**6))
def test_kendalls_w_is_friedmans_statistic_rescaled(seed):
    answers = np.random.default_rng(seed).integers(1, 6, (6, 4))
    (found,) = w.delphi([pd.DataFrame(answers)], answers="scores").details["rounds"]
    test = stats.friedmanchisquare(*answers.T)
    assert found["kendall_w"] == pytest.approx(test.statistic / (6 * 3))
    assert found["p_value"] == pytest.approx(test.pvalue)


def test_delphi_says_why_a_panel_has_not_converged():
    first = {"A": {"a": 80, "b": 20}, "B": {"a": 80, "b": 20}, "C": {"a": 80, "b": 20}}
    weights = w.delphi([first, {"A": {"a": 7, "b": 3}, "B": {"a": 40, "b": 60}}])
    assert weights.shares["a"] == pytest.approx(0.55)
    assert "W is 0.00, below 0.7 and a share moved by 0.250" in weights.notes[0]
    assert "lacks C" in weights.notes[1]


def test_answers_that_could_be_ranks_are_not_guessed_in_silence():
    panel = {"A": {"a": 1, "b": 2}, "B": {"a": 1, "b": 2}}
    with pytest.raises(sw.InputError, match="could be a ranking"):
        w.delphi([panel])
    assert w.delphi([panel], answers="ranks").shares["a"] == pytest.approx(2 / 3)
    assert "read as points" in w.nominal_group(panel).notes[0]


def test_nominal_group_ranks_give_points_to_the_chosen_only():
    votes = {"A": {"a": 1, "b": 2}, "B": {"c": 1, "a": 2}}
    found = w.nominal_group(votes, answers="ranks")
    assert found.shares == pytest.approx({"a": 3 / 6, "b": 1 / 6, "c": 2 / 6})
    assert found.details["voters"] == {"a": 2, "b": 1, "c": 1}
