import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from scipy.optimize import linprog

import seaweigh as sw
from seaweigh.weighting import rank, swing

ROUTES = pd.DataFrame(
    {"time": [100, 104, 120], "fuel": [300, 240, 220], "safety": [0.7, 0.8, 0.9]},
    index=["fast", "middle", "slow"],
)


def random_table(seed, size, whole):
    rng = np.random.default_rng(seed)
    values = rng.integers(0, 4, (size, 9)) if whole else rng.random((size, 25))
    return dict(zip("abcdefg", values, strict=False)), rng


@pytest.mark.parametrize("method", ["additive", "topsis", "reference"])
@pytest.mark.parametrize("normalisation", ["minmax", "vector", "sum", "max", "none"])
def test_direction_is_respected(method, normalisation):
    options = {"method": method, "normalisation": normalisation}
    assert rank(ROUTES, {"safety": 1}, maximise=["safety"], **options).winner == "slow"
    assert rank(ROUTES, {"safety": 1}, **options).winner == "fast"


@pytest.mark.parametrize("method", ["additive", "topsis", "reference"])
@given(seed=st.integers(0, 10**6), size=st.integers(2, 4), whole=st.booleans())
def test_the_winner_changes_just_past_its_stability_interval_only(method, seed, size, whole):
    table, rng = random_table(seed, size, whole)
    shares = sw.Weights(dict(zip(table, rng.integers(1, 4, size), strict=True))).shares
    first = rank(table, shares, method)

    def moved(name, share):
        others = {n: s * (1 - share) / (1 - shares[name]) for n, s in shares.items()}
        return rank(table, others | {name: share}, method)

    interval = first.leeway["a"]
    for share in np.linspace(interval.low, interval.high, 7):
        assert moved("a", share).ranks[first.winner] == 1
    for end, step, next_winner in (
        (interval.low, -1e-4, interval.below),
        (interval.high, 1e-4, interval.above),
    ):
        if next_winner is None:
            assert end in (0, 1)
        elif 0 <= end + step <= 1:
            after = moved("a", end + step)
            assert after.ranks[next_winner] < after.ranks[first.winner]


def test_distance_to_a_reference_point_follows_the_formula():
    found = rank(ROUTES, {"time": 0.4, "fuel": 0.6}, reference={"time": 110, "fuel": 230})
    squares = 0.4 * ((ROUTES.time - 110) / 20) ** 2 + 0.6 * ((ROUTES.fuel - 230) / 80) ** 2
    assert found.scores == pytest.approx(np.sqrt(squares))
    assert found.table.columns.tolist() == ["rank", "distance", "time", "fuel", "safety"]


def test_a_dominated_winner_is_pointed_out():
    found = rank({"a": [1, 2, 3], "b": [1, 2, 0]}, reference={"a": 2, "b": 2})
    assert found.winner == 1
    assert "0 is better than the winner" in found.notes[-1]


def test_a_tie_goes_to_the_alternative_that_dominates():
    assert rank({"a": [1, 1, 2], "b": [5, 4, 0]}, {"a": 1}).winner == 1


def test_weights_with_scales_rank_by_their_prices():
    weights = sw.Weights.from_prices({"time": 16, "fuel": 1}, {"time": 1000, "fuel": 1})
    cost = 16 * ROUTES.time + ROUTES.fuel
    assert rank(ROUTES, weights).table.index.tolist() == cost.sort_values().index.tolist()
    own = swing({"time": 100, "fuel": 50}, ROUTES)
    assert rank(ROUTES, own).shares == pytest.approx(own.shares)


@settings(max_examples=20)
@given(seed=st.integers(0, 10**6), size=st.sampled_from([2, 3, 7]))
def test_intervals_agree_with_a_linear_programme_for_each_pair(seed, size):
    table, rng = random_table(seed, size, whole=False)
    table = {name: values[:4] for name, values in table.items()}
    centre = rng.dirichlet(np.ones(size))
    bounds = list(zip(centre * 0.7, np.minimum(centre * 1.3, 1), strict=True))
    found = rank(table, intervals=dict(zip(table, bounds, strict=True)))
    values = np.column_stack(list(table.values()))
    costs = values / np.ptp(values, axis=0)
    # trail[i, j]: the most by which i can cost more than j
    trail = np.array(
        [
            [-linprog(j - i, A_eq=[np.ones(size)], b_eq=[1], bounds=bounds).fun for j in costs]
            for i in costs
        ]
    )
    assert found.scores == pytest.approx(trail.max(axis=1), abs=1e-9)
    assert found.shortlist.tolist() == (~((trail.T <= 0) & (trail > 0)).any(axis=1)).tolist()


def test_one_alternative_or_identical_ones_are_still_ranked():
    for method in ("additive", "topsis", "reference"):
        assert rank({"a": [1], "b": [2]}, method=method).winner == 0
        assert rank({"a": [1, 1], "b": [2, 2]}, method=method).ranks.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"weights": {"feul": 1}}, "did you mean 'fuel'"),
        ({"intervals": {"time": (0.6, 0.9), "fuel": (0.6, 0.9)}}, "totals from 1.2"),
        ({"intervals": {"time": (0.6, 0.2)}}, "low and high"),
        ({"method": "intervals"}, "an interval for each"),
        ({"method": "topsis", "reference": {"time": 1}}, "no reference point"),
        ({"weights": {"fuel": 1}, "reference": {"time": 1}}, "weighted criteria are fuel"),
        ({"maximise": ["safty"]}, "did you mean 'safety'"),
    ],
)
def test_bad_preferences_are_refused(options, complaint):
    with pytest.raises(sw.InputError, match=complaint):
        rank(ROUTES, **options)
