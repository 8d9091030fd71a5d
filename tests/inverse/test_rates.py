import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.optimize import linprog

import seaweigh as sw
from tests import graphs


def fitted(tables, arcs, **settings):
    networks = [graphs.options(time=t[:, 0], fuel=t[:, 1], risk=t[:, 2]) for t in tables]
    routes = [network.route(arcs=[int(arc)]) for network, arc in zip(networks, arcs, strict=True)]
    return sw.InverseWeights(folds=0, **settings).fit(networks, routes)


@settings(max_examples=20)
@given(st.integers(0, 9999))
def test_ranges_are_those_of_a_plain_programme(seed):
    tables = np.random.default_rng(seed).uniform(1, 10, (12, 30, 3)) * [1, 5, 0.1]
    arcs = (tables @ [5, 1, 40]).argmin(axis=1)
    model = fitted(tables, arcs)
    rows = np.vstack([table[arc] - table for table, arc in zip(tables, arcs, strict=True)])
    names = ["time", "fuel", "risk"]
    bounds = [(1, 1) if name == model.rate_base_ else (0, None) for name in names]
    for name, ends in model.rate_intervals_.items():
        goal = np.eye(3)[names.index(name)]
        least, most = (linprog(s * goal, rows, 0 * rows[:, 0], bounds=bounds) for s in (1, -1))
        assert ends == pytest.approx(
            [least.fun, -most.fun if most.success else math.inf], 1e-5, 1e-7
        )


def test_resampled_intervals_cover_the_truth_and_widen_with_the_level():
    rng = np.random.default_rng(1)
    tables = rng.uniform(1, 10, (40, 30, 3)) * [1, 5, 0.1]
    arcs = (tables * rng.normal(1, 0.15, tables.shape) @ [5, 1, 40]).argmin(axis=1)
    narrow, wide = (
        fitted(tables, arcs, estimator="logit", n_resamples=60, confidence=level)
        for level in (0.5, 0.95)
    )
    assert (wide.rate_base_, wide.rates_resampled_) == ("fuel", True)
    for name, truth in (("time", 5), ("risk", 40)):
        low, high = wide.rate_intervals_[name]
        assert low < narrow.rate_intervals_[name][0] < narrow.rate_intervals_[name][1] < high
        assert truth / 2 < low < truth < high < 2 * truth
