import highspy
import pyomo.environ as pyo
import pytest

import seaweigh as sw
from tests.graphs import all_totals, options, random_network


@pytest.mark.parametrize("seed", range(5))
def test_an_added_row_gives_the_best_route_that_meets_it(seed):
    network = random_network(seed, cycles=False, whole=False)
    totals = all_totals(network)
    cap = (totals[:, 1].min() + totals[totals[:, 0].argmin(), 1]) / 2 + 1e-6
    model = sw.flow_model(network, {"c0": 1}, integer=True)
    model.cap = pyo.Constraint(expr=model.total["c1"] <= cap)
    route = sw.solve_flow_model(network, model)
    assert route.cost == pytest.approx(totals[totals[:, 1] <= cap, 0].min())


def test_a_split_flow_is_never_shown_as_a_route():
    network = options(time=[1, 3], fuel=[4, 0])
    model = sw.flow_model(network, {"time": 1})
    model.cap = pyo.Constraint(expr=model.total["fuel"] <= 2)
    with pytest.raises(sw.InputError, match="integer=True"):
        sw.solve_flow_model(network, model)


def test_rows_that_no_route_meets():
    network = options(time=[1, 3], fuel=[4, 1])
    model = sw.flow_model(network, {"time": 1})
    model.cap = pyo.Constraint(expr=model.total["fuel"] <= 0.5)
    with pytest.raises(sw.NoRouteError):
        sw.solve_flow_model(network, model)


def test_the_model_can_be_written_out(tmp_path):
    network = random_network(1, whole=False)
    sw.flow_model(network, {"c0": 2, "c1": 1}).write(str(tmp_path / "route.lp"))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "route.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx((all_totals(network) @ [2, 1, 0]).min())
