import numpy as np
import pytest
from scipy import stats

import seaweigh as sw
from seaweigh import weighting as w

METHODS = [w.entropy, w.standard_deviation, w.variance, w.critic]
TABLE = {"time": [100, 104, 120, 111], "fuel": [300, 240, 220, 290], "risk": [0, 0.2, 0.1, 0.4]}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("column", [[7] * 4, [0] * 4, [-1] * 4, [0.3, 0.1 + 0.2, 0.3, 0.3]])
def test_a_constant_column_gets_no_weight_and_a_note(method, column):
    weights = method(TABLE | {"tolls": column})
    assert weights.shares == pytest.approx(method(TABLE).shares | {"tolls": 0})
    assert "tolls is the same" in weights.notes[0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("factor", [1000, 1e-200, 1e100])
def test_units_do_not_move_the_default_weights(method, factor):
    other = TABLE | {"fuel": np.multiply(TABLE["fuel"], factor)}
    assert method(other).shares == pytest.approx(method(TABLE).shares)


@pytest.mark.parametrize("method", METHODS)
def test_no_weights_follow_from_one_row_or_equal_rows(method):
    with pytest.raises(sw.InputError, match="only one alternative, so no weights follow"):
        method({"a": [1], "b": [2]})
    with pytest.raises(sw.InputError, match="all rows are the same, so no weights follow"):
        method({"a": [1, 1], "b": [2, 2]})


def test_entropy_takes_a_zero_as_scipy_does():
    spread = np.array([1 - stats.entropy(column, base=4) for column in TABLE.values()])
    assert list(w.entropy(TABLE).shares.values()) == pytest.approx(spread / spread.sum())


def test_entropy_names_a_negative_column_and_the_remedy():
    table = TABLE | {"gain": [-1, 0, 2, 3]}
    with pytest.raises(sw.InputError, match=r"column gain has negative.*minmax"):
        w.entropy(table)
    weights = w.entropy(table, normalisation="minmax", maximise=["gain"])
    assert weights.details["normalisation"] == "minmax"
    time, gain = (1 - stats.entropy(each, base=4) for each in ([20, 16, 0, 9], [0, 1, 3, 4]))
    assert weights.shares["gain"] / weights.shares["time"] == pytest.approx(gain / time)


@pytest.mark.parametrize(
    ("kind", "divisor"),
    [("minmax", np.ptp), ("sum", np.sum), ("vector", np.linalg.norm), ("max", np.max)],
)
def test_variance_is_that_of_the_normalised_columns(kind, divisor):
    spread = np.array([np.var(column / divisor(column)) for column in TABLE.values()])
    found = w.variance(TABLE, normalisation=kind).shares
    assert list(found.values()) == pytest.approx(spread / spread.sum())


def test_critic_treats_a_benefit_as_a_negated_cost():
    safety = TABLE | {"risk": 1 - np.array(TABLE["risk"])}
    assert w.critic(safety, maximise=["risk"]).shares == pytest.approx(w.critic(TABLE).shares)
    assert w.critic(safety).shares != pytest.approx(w.critic(TABLE).shares, abs=0.01)


def test_critic_answers_when_nothing_conflicts():
    weights = w.critic({"a": [1, 2, 4], "b": [10, 20, 40]})
    assert weights.shares == pytest.approx({"a": 0.5, "b": 0.5})
    assert "No criteria conflict" in weights.notes[0]


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ({"a": [1, np.nan]}, "a of alternative 1 is nan"),
        ({"a": [1, 2], "b": [1]}, "of one length"),
        ({"a": [1, 2], "b": [1, "x"]}, "column b is not all numbers"),
        ({"a": []}, "no numbers"),
        ([1, 2, 3], "one row an alternative"),
    ],
)
def test_a_bad_table_is_refused(table, complaint):
    with pytest.raises(sw.InputError, match=complaint):
        w.entropy(table)
