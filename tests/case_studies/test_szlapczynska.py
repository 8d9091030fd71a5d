import pytest
import shapely

import seaweigh as sw
from case_studies.szlapczynska import study
from case_studies.szlapczynska.study import draw
from tests.seas import dense_points

pytestmark = pytest.mark.slow


def test_the_papers_comparison_of_safest_and_fastest():
    fastest = {"time": 327.23, "fuel": 206.16, "safety_index": 0.832}
    safest = {"time": 335.39, "fuel": 211.3, "safety_index": 0.876}
    printed = {"time": 2.5, "fuel": 2.5, "safety_index": 5.2}
    assert study.percent_more(safest, fastest) == pytest.approx(printed, abs=0.1)


def ranked(voyage):
    found = study.run(voyage, coarse=True)
    table = found.table.loc[["fastest", "balanced", "safest"]]
    assert found.front.exact
    assert table["h"].diff().min() > 0
    assert table["safety index"].diff().min() > 0
    assert set(table["limits broken"]) == {"none"}
    assert (table["fuel t"] / table["h"]).to_numpy() == pytest.approx(0.63, rel=1e-3)
    return found


def test_rotterdam_to_miami_is_safer_to_the_south():
    routes = ranked("miami").routes
    latitudes = {name: dense_points(each.track)[1].mean() for name, each in routes.items()}
    assert latitudes["safest"] < latitudes["fastest"] - 2


def test_plymouth_to_havana_keeps_to_both_limits():
    found = ranked("havana")
    free = found.table.loc["fastest without the limits"]
    assert set(free["limits broken"].split(", ")) == {"wind_speed_kn", "piracy"}
    assert free["h"] < found.table.loc["fastest", "h"]
    assert found.table["max wind kn"].drop(free.name).max() <= 30
    piracy = shapely.box(-81.4, 23.4, -80, 24.3)
    for point in range(len(found.front)):
        _, lat, lon = dense_points(found.front.track(point))
        assert not shapely.contains_xy(piracy, lon, lat).any()

    # At one engine setting fuel repeats time, and so adds no point to the front.
    pair = sw.pareto_front(found.scenario.build_network(), ["time", "safety_index"])
    assert len(pair) == len(found.front)
    assert draw({"havana": found}).axes[0].get_title().endswith("havana")
