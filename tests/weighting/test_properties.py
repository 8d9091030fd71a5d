"""What holds for every method: sound shares, whatever the order of criteria, rows or people."""

import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import seaweigh as sw
from seaweigh import weighting as w
from seaweigh.weighting.alternatives import NORMALISATIONS
from seaweigh.weighting.judgement import LINGUISTIC_SCALE
from seaweigh.weighting.priorities import SAATY_SCALE

seeds, sizes = st.integers(0, 2**32), st.integers(1, 7)


def scores(rng, names, least=0):
    values = rng.integers(least, 6, len(names))
    values[rng.integers(len(names))] += 1
    return dict(zip(names, values.tolist(), strict=True))


def words(rng, names):
    chosen = rng.choice(list(LINGUISTIC_SCALE), len(names)).tolist()
    return dict(zip(names, ["very important", *chosen], strict=False))


def pairs(rng, names):
    return {(names[0], names[0]): 1} | {
        (a, b): rng.choice(SAATY_SCALE)
        for i, a in enumerate(names)
        for j, b in enumerate(names)
        if j == i + 1 or (j > i and rng.random() < 0.7)
    }


def extremes(rng, names):
    span = int(rng.integers(1, 10)) if len(names) > 1 else 1
    below, above = rng.integers(1, span + 1, (2, len(names)))
    below[[0, -1]], above[[0, -1]] = (1, span), (span, 1)
    return [dict(zip(names, each.tolist(), strict=True)) for each in (below, above)]


def panel(rng, names, make=scores):
    return {who: make(rng, names) for who in "ABCD"}


def table(rng, names):
    values = rng.integers(0, 5, (len(names), rng.integers(2, 9))) * rng.choice([1e-9, 1, 1e7])
    values[0, 0] = 2 * values.max() + 1e-9
    return dict(zip(names, values, strict=True))


def shuffled(rng, given, rows=None):
    if isinstance(given, list):
        return [shuffled(rng, each) for each in given]
    if isinstance(given, np.ndarray):
        return given[np.random.default_rng(rows).permutation(len(given))]
    if not isinstance(given, dict):
        return given
    keys, rows = list(given), int(rng.integers(99))
    return {keys[i]: shuffled(rng, given[keys[i]], rows) for i in rng.permutation(len(keys))}


def ranks(rng, names):
    return scores(rng, names, least=1)


CASES = [
    *((method, scores, {}) for method in (w.point_allocation, w.direct_rating, w.swing)),
    *((m, ranks, {}) for m in (w.rank_sum, w.rank_exponent, w.rank_reciprocal, w.rank_centroid)),
    (w.linguistic, words, {}),
    (w.best_worst, extremes, {"model": "linear"}),
    (w.best_worst, extremes, {"model": "ratio"}),
    (w.ahp, pairs, {}),
    (w.ahp, pairs, {"priority": "geometric-mean"}),
    (w.ahp, pairs, {"incomplete": "harker"}),
    (w.ahp_group, lambda rng, names: panel(rng, names, pairs), {"incomplete": "harker"}),
    (
        w.ahp_group,
        lambda rng, names: panel(rng, names, pairs),
        {"aggregate": "priorities", "incomplete": "harker"},
    ),
    (w.delphi, lambda rng, n: {"1": panel(rng, n)}, {"answers": "scores"}),
    (
        w.delphi,
        lambda rng, n: {"1": panel(rng, n, ranks)},
        {"answers": "ranks", "centre": "median"},
    ),
    (w.nominal_group, panel, {}),
    (w.nominal_group, panel, {"answers": "ranks"}),
    *(
        (method, table, {"normalisation": kind, "maximise": ["a"]})
        for method in (w.entropy, w.standard_deviation, w.variance, w.critic)
        for kind in NORMALISATIONS
    ),
]


@pytest.mark.parametrize(
    ("method", "make", "options"),
    CASES,
    ids=["-".join([m.__name__, *map(str, options.values())]) for m, _, options in CASES],
)
@settings(max_examples=25)
@given(seed=seeds, size=sizes)
def test_shares_are_sound_in_any_order(method, make, options, seed, size):
    rng = np.random.default_rng(seed)
    names = list("abcdefg"[:size])
    first = make(rng, names)
    one, other = (
        method(*each, **options) if isinstance(each, list) else method(each, **options)
        for each in (first, shuffled(rng, first))
    )
    assert isinstance(one, sw.Weights)
    assert sorted(one.shares) == names
    assert all(0 <= share < math.inf for share in one.shares.values())
    assert sum(one.shares.values()) == pytest.approx(1, abs=1e-12)
    assert other.shares == pytest.approx(one.shares, abs=1e-6 if method is w.ahp else 1e-9)


@pytest.mark.parametrize("method", ["additive", "topsis", "reference", "intervals"])
@settings(max_examples=25)
@given(seed=seeds, size=sizes)
def test_a_ranking_ignores_the_order_of_rows_and_columns(method, seed, size):
    rng = np.random.default_rng(seed)
    names = list("abcdefg"[:size])
    columns = table(rng, names)
    columns["name"] = np.array([f"r{n}" for n in range(len(columns["a"]))])
    shares = sw.Weights(scores(rng, names)).shares
    found = []
    for order in (columns, shuffled(rng, columns)):
        order = {"name": order["name"]} | order
        liking = shuffled(rng, dict(shares))
        if method == "intervals":
            liking = {n: (max(s - 0.1, 0), min(s + 0.1, 1)) for n, s in liking.items()}
        key = "intervals" if method == "intervals" else "weights"
        found.append(w.rank(order, method=method, maximise=["a"], **{key: liking}))
    one, other = found
    assert np.isfinite(one.scores).all()
    assert list(one.table.index) == list(other.table.index)
    assert one.scores[one.order] == pytest.approx(other.scores[other.order], abs=1e-9)
    for name, interval in one.leeway.items():
        twin = other.leeway[name]
        assert (interval.low, interval.high) == pytest.approx((twin.low, twin.high), abs=1e-6)
