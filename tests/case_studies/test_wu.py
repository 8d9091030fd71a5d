import numpy as np
import pytest

from case_studies.wu import study
from case_studies.wu.figure import draw

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def left():
    return study.run("left", coarse=True)


def test_passing_on_the_left_the_accepted_risk_binds(left):
    table = left.table.dropna(subset="h")
    experiments = table.dropna(subset="accepted risk")
    assert {"experiment 3", "experiment 4", "experiment 5"} <= set(experiments.index)
    assert (experiments["worst risk"] <= experiments["accepted risk"]).all()
    assert table.loc["no limit", "worst risk"] > 0.1
    assert table.loc["no limit", "k$"] < table.loc["experiment 3", "k$"]
    assert table.loc["experiment 3", "lg Ra"] < table["lg Ra"][["no limit", "34-knot rule"]].min()
    costs = [left.unthinned[f"experiment {number}"].cost for number in (4, 3, 5)]
    assert costs == sorted(costs)
    assert left.routes["experiment 3"].track.points[:, 0].min() < 17.8


def test_cost_and_ra_follow_the_papers_arithmetic(left):
    table = left.table.dropna(subset="h")
    usd = table["h"] / 24 * (11_100 + 871 * 2.4 * table["kn"])
    assert (1000 * table["k$"]).to_numpy() == pytest.approx(usd.to_numpy(), rel=1e-6)
    ra = usd / (58.7e6 * table["safety"])
    assert table["lg Ra"].to_numpy() == pytest.approx(np.log10(ra).to_numpy(), abs=1e-5)


def test_thinning_drops_waypoints_at_no_cost(left):
    assert left.table["thinned"].sum() < left.table["waypoints"].sum()
    for name, thinned in left.routes.items():
        assert thinned.totals["money"] <= left.unthinned[name].cost * (1 + 1e-9)
        assert not thinned.breaches


def test_the_other_side_is_cheaper_and_the_rules_cost_more_than_the_risk_limit(left):
    either = study.run("either", coarse=True)
    cost = either.table["k$"]
    assert cost["experiment 3"] < 0.85 * left.table.loc["experiment 3", "k$"]
    assert cost["experiment 3"] <= cost["34-knot rule"] < cost["1-2-3 rule"]
    assert cost["experiment 3"] < cost["sector method"]
    assert "left" in draw({"left": left}).axes[0].get_title()
