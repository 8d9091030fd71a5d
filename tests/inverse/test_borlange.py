"""Real drivers, against the recursive logit of Fosgerau, Frejinger and Karlström (2013)."""

import pandas as pd
import pytest

import seaweigh as sw

pytestmark = pytest.mark.slow

PUBLISHED = {"time": 2.494, "left": 0.933, "links": 0.411, "uturn": 4.459}


@pytest.fixture(scope="module")
def trips(real_data):
    rows = pd.read_csv(real_data / "choices/borlange_routes.csv")
    routes = rows.groupby("route")["node"].agg(list).tolist()
    arcs = pd.read_csv(real_data / "choices/borlange_arcs.csv")
    town = sw.Network.from_arcs(arcs, routes[0][0], routes[0][-1])
    return [town.between(route[0], route[-1]) for route in routes], routes


def test_the_plain_logit_gives_the_published_coefficients(trips):
    model = sw.InverseWeights(estimator="logit", folds=0).fit(*trips)
    assert len(model.fits_) == 1832
    assert model.coefficients_ == pytest.approx(PUBLISHED, rel=0.01)


def test_the_median_driver_is_near_them_on_a_part_of_the_trips(trips):
    model = sw.InverseWeights(n_groups=1, n_resamples=0, folds=0)
    model.fit(*(each[::4] for each in trips))
    rates = {name: PUBLISHED[name] / PUBLISHED["time"] for name in model.rates_}
    assert model.rates_ == pytest.approx(rates, rel=0.25)


def test_the_default_is_supported_on_a_part_of_the_trips(trips):
    model = sw.InverseWeights().fit(*(each[::8] for each in trips))
    assert model.verdict_ == "supported"
    assert model.validation_.evidence.low > 0.5
