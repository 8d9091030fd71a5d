import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

import seaweigh as sw
from tests.graphs import all_totals, options, random_network


@pytest.fixture(scope="module")
def exact():
    """Scaled, the points are (0, 1), (0.5, 0.5) and (1, 0)."""
    return sw.pareto_front(options(time=[10, 11, 12], fuel=[80, 60, 40]))


def test_indicators_worked_by_hand(exact):
    score = sw.score_front(pd.DataFrame({"fuel": [80, 40, 90], "time": [10, 12, 12]}), exact)
    assert score.hypervolume_ratio == pytest.approx(0.21 / 0.46)
    assert score.igd_plus == pytest.approx(0.5 / 3)
    assert (score.epsilon, score.share_found) == pytest.approx((0.5, 2 / 3))
    assert (score.points, score.undominated, score.exact_points) == (3, 2, 3)
    assert score.beating == score.warnings == []


def test_a_criterion_to_maximise(exact):
    arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [10, 11, 12], "safety": [20, 40, 60]})
    criteria = ["time", sw.Criterion("safety", maximise=True)]
    mirrored = sw.pareto_front(sw.Network.from_arcs(arcs, 0, 1, criteria))
    assert sw.score_front([[10, 20], [12, 50]], mirrored) == sw.score_front(
        [[10, 80], [12, 50]], exact
    )


@given(st.integers(0, 10**6), st.integers(1, 5))
def test_real_routes_never_beat_the_front(seed, criteria):
    network = random_network(seed, criteria)
    front, totals = sw.pareto_front(network), all_totals(network)
    whole, some = sw.score_front(totals, front), sw.score_front(totals[::3], front)
    assert (whole.hypervolume_ratio, whole.share_found) == pytest.approx((1, 1))
    assert whole.igd_plus == whole.epsilon == 0
    assert whole.beating == some.beating == []
    size = np.ptp(front.values, axis=0)
    size = np.where(size, size, np.maximum(front.values.max(axis=0), 1))
    short = (totals[::3, None] - front.values) / size
    assert some.epsilon == pytest.approx(short.max(axis=2).min(axis=0).max())
    assert some.igd_plus == pytest.approx(np.linalg.norm(short.clip(0), axis=2).min(axis=0).mean())


@pytest.mark.parametrize(
    ("points", "rows", "cause"),
    [
        ([[12, 41], [11, 55], [11, 58]], [1, 2], "causes: the routes leave the network"),
        ([[10.5, 70]], [0], "fill a gap"),
        ([[11, 59.99]], [0], "were rounded"),
        ([[11, 0.06]], [0], "units of fuel"),
    ],
)
def test_a_point_that_beats_the_front_is_flagged(exact, points, rows, cause):
    score = sw.score_front(points, exact)
    assert score.beating == rows
    assert cause in score.warnings[0]


def test_the_tolerance_forgives_rounding(exact):
    score = sw.score_front([[11, 59.99]], exact, tolerance=1e-3)
    assert (score.beating, score.share_found) == ([], pytest.approx(1 / 3))


def test_a_reference_that_is_not_exact_is_named(exact):
    assert "partial, not exact" in sw.score_front(exact, exact.spread(2)).warnings[-1]


@pytest.mark.parametrize(
    ("points", "message"),
    [
        (pd.DataFrame({"time": [1]}), "no fuel"),
        ([], "no points"),
        ([[1, np.nan]], "finite"),
        ([[1, 2, 3]], "row of 2"),
        ([["a", 2]], "numbers"),
    ],
)
def test_bad_points(exact, points, message):
    with pytest.raises(sw.InputError, match=message):
        sw.score_front(points, exact)
