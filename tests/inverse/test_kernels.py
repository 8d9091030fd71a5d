"""The logit's compiled loops, beside slow and obvious twins."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.special import logsumexp

import seaweigh as sw
from seaweigh.inverse import cuts
from seaweigh.inverse.choice_sets import ChoiceSets
from seaweigh.inverse.likelihood import _in_parts
from seaweigh.inverse.searcher import Searcher


@pytest.mark.parametrize("draws", [1, 40, 64])
@pytest.mark.parametrize("levels", [1, 7])
def test_choice_terms_are_those_of_the_formula_however_they_are_shared_out(levels, draws):
    rng = np.random.default_rng(0)
    starts = np.cumsum([0, *rng.integers(2, 90, 40)])
    extra, counts = rng.normal(0.2, 0.4, (starts[-1], 3)), rng.uniform(1, 5, starts[-1])
    extra[starts[:-1]] = 0
    weights, chances = rng.uniform(0, 30, (40, 3, draws)), rng.dirichlet(np.ones(levels))

    def twin(weights):
        scales, logs = 2.0 ** np.arange(levels)[:, None, None] / 8, []
        for v, own in enumerate(map(slice, starts, starts[1:])):
            sums = logsumexp(-scales * (extra[own] @ weights[v]), axis=1, b=counts[own, None])
            logs.append(logsumexp(-sums, axis=0, b=chances[:, None]))
        return np.array(logs)

    logs, slopes, _ = _in_parts(ChoiceSets(starts, extra, counts), weights, 1 / 8, chances)
    assert logs == pytest.approx(twin(weights), abs=1e-9)
    step = 1e-5 * np.eye(3)[1, :, None]
    assert slopes[:, 1] == pytest.approx(
        (twin(weights + step) - twin(weights - step)) / 2e-5, abs=1e-7
    )


def test_one_cut_for_many_choices_reaches_the_optimum_of_one_for_each(monkeypatch):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.random((1200, 3)), columns=list("abc")).assign(
        situation=np.arange(1200) // 3
    )
    cost = table[list("abc")] @ [1, 2, 4] + rng.gumbel(0, 0.5, 1200)
    table["chosen"] = cost == cost.groupby(table.situation).transform("min")
    choices = sw.read_choices(table, list("abc"))
    summed = choices.calibrate(estimator="logit", folds=0)
    monkeypatch.setattr(cuts, "_MANY_CHOICES", np.inf)
    apart = choices.calibrate(estimator="logit", folds=0)
    assert summed.gap_ == pytest.approx(apart.gap_, abs=1e-8)
    for name, ends in apart.share_ranges_.items():
        assert summed.share_ranges_[name] == pytest.approx(ends, abs=1e-5)


@pytest.mark.parametrize("scale", [0.01, 1, 1e4])
def test_the_sums_behind_drawn_routes_are_those_over_every_path(scale):
    rng = np.random.default_rng(1)
    graph = nx.DiGraph([(a, b) for a in range(9) for b in range(a + 1, 9) if rng.random() < 0.7])
    graph.add_edge(0, "dead end")
    for arc in graph.edges.values():
        arc.update(zip("abc", rng.random(3), strict=True))
    network = sw.Network.from_networkx(graph, 0, 8, list("abc"))
    totals = [
        [nx.path_weight(graph, path, name) for name in "abc"]
        for path in nx.all_simple_paths(graph, 0, 8)
    ]
    # More rows than lanes, and a criterion with no price.
    table = scale * rng.lognormal(0, 1, (21, 3)) * [1, 0, 1]
    ((sums, _),) = Searcher([network], list("abc")).draw([0], table[None], 1, seed=0)
    assert sums == pytest.approx(logsumexp(-table @ np.transpose(totals), axis=1), abs=1e-5)
