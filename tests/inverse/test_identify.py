import numpy as np
import pytest

import seaweigh as sw
from tests.graphs import options
from tests.inverse.ladders import ESTIMATORS, TRUTH, frame_of, ladders, network_of
from tests.seas import voyage


def with_column(network, **column):
    return network_of(frame_of(network).assign(**column))


def test_one_calm_voyage_says_nothing_of_the_risks():
    names = ["time", "fuel", "slamming", "green_water", "roll"]
    network = voyage(criteria=names).build_network()
    route = sw.best_route(network, dict(zip(names, [2.2, 1, 300, 300, 1], strict=True)))
    model = sw.InverseWeights(names).fit([network], [route.track])
    assert model.not_identified_ == dict.fromkeys(names[2:], "no voyage met it")
    assert [model.share_intervals_[name] for name in names[2:]] == [(0, 1)] * 3
    assert sum("is not identified" in note for note in model.weights_.notes) == 3
    assert model.predict([network])[0].totals == pytest.approx(route.totals)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_a_toll_on_every_route_takes_no_weight(estimator):
    plain = ladders(10)
    networks = [with_column(network, toll=5.0) for network in plain]
    routes = sw.generate_experts(networks, TRUTH, weight_noise=0.2).routes
    model = sw.InverseWeights(estimator=estimator, n_resamples=0, folds=0).fit(networks, routes)
    assert list(model.not_identified_) == ["toll"]
    assert model.weights_.shares["toll"] == 0
    assert model.weights_.exchange_rate("time", "fuel") == pytest.approx(5 / 3, rel=0.25)


@pytest.mark.parametrize(
    ("column", "together"),
    [(lambda f: 3.1 * f.fuel, ["fuel"]), (lambda f: f.time + 2 * f.fuel, ["time", "fuel"])],
)
def test_criteria_that_move_together_are_named(column, together):
    networks = [with_column(network, twin=column) for network in ladders(10)]
    model = sw.InverseWeights().fit(networks, sw.generate_experts(networks, TRUTH).routes)
    assert list(model.not_identified_) == [*together, "twin"]
    assert f"moves together with {' and '.join(sorted(together))}" in model.not_identified_["twin"]


def test_a_risk_that_only_the_compromise_meets_is_still_weighed():
    network = options(time=[4, 5, 5.1, 8], fuel=[9, 5, 5.1, 3], risk=[0, 1, 0, 0])
    model = sw.InverseWeights().fit([network], [network.route(arcs=[2])])
    assert model.predict([network])[0].arcs == [2]


def test_with_one_route_best_at_everything_nothing_is_identified():
    network = options(time=[4, 5], fuel=[3, 6])
    model = sw.InverseWeights().fit([network], [network.route(arcs=[0])])
    assert list(model.not_identified_) == ["time", "fuel"]
    assert np.allclose(list(model.share_ranges_.values()), [0, 1])
