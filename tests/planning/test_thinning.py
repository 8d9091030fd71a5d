import numpy as np
import pytest

import seaweigh as sw
from tests.seas import dense_points, hill, voyage, weather

PRICES = {"time": 2.2, "fuel": 1.0}


def thinned(**changes):
    scenario = voyage(prices=PRICES, **changes)
    network = scenario.build_network()
    route = scenario.best_route(network)
    track = sw.thin_track(route, network)
    evaluation = scenario.evaluate(track)
    assert not evaluation.breaches
    assert sum(PRICES[k] * evaluation.totals[k] for k in PRICES) <= route.cost * (1 + 1e-8)
    assert set(track.seconds) <= set(route.track.seconds)
    return route.track, track


def test_a_straight_route_needs_only_its_ends():
    assert len(thinned()[1]) == 2


def test_a_short_cut_never_enters_the_storm():
    sea = weather(lats=(-3, 3), lons=(-30, -20), step=0.1, swh=hill(9))
    before, after = thinned(weather=sea, limits=sw.Limits(wave_height_m=5))
    assert 2 < len(after) < len(before)
    assert hill(9)(*dense_points(after)).max() < 5.02


def test_a_via_point_is_kept():
    assert np.abs(thinned(via=[(1, -25)])[1].points - (1, -25)).sum(axis=1).min() == pytest.approx(
        0
    )
