"""Any LP or MILP in place of a network, against brute force and closed forms."""

import pickle

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings, strategies as st

import seaweigh as sw
from tests.programmes import assignment, best_of, knapsack, regret


def polygon():
    """Its efficient corners are (0, 6), (1, 3), (3, 1) and (6, 0), with 10 added to the first."""
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, 9))
    model.steep = pyo.Constraint(expr=3 * model.x + model.y >= 6)
    model.middle = pyo.Constraint(expr=pyo.inequality(4, model.x + model.y, 20))
    model.flat = pyo.Constraint(expr=-model.x - 3 * model.y <= -6)
    return model, {"a": model.x + 10, "b": model.y}


@settings(max_examples=12)
@given(
    st.integers(0, 10**6), st.sampled_from([knapsack, assignment]), st.integers(2, 3), st.booleans()
)
def test_fronts_equal_brute_force(seed, kind, criteria, whole):
    programme, every = kind(
        np.random.default_rng(seed), 7 if kind is knapsack else 4, criteria, whole
    )
    every = np.unique(every.round(9), axis=0)
    beaten = [((every <= row).all(axis=1) & (every < row).any(axis=1)).any() for row in every]
    front = sw.pareto_front(programme)
    assert front.exact
    assert np.unique(front.values.round(9), axis=0) == pytest.approx(every[~np.array(beaten)])
    assert programme.decision(front.route(0).values).totals == pytest.approx(
        front.table.iloc[0].to_dict()
    )


def test_an_lps_front_needs_a_grid_and_lies_on_its_edges():
    programme = sw.Programme(*polygon())
    with pytest.raises(sw.InputError, match="give a grid"):
        sw.pareto_front(programme)
    a, b = sw.pareto_front(programme, grid=7).values.T
    assert (len(a), b) == (7, pytest.approx(np.interp(a - 10, [0, 1, 3, 6], [6, 3, 1, 0])))


def test_a_corner_is_optimal_within_its_normal_cone():
    programme = sw.Programme(*polygon())
    model = sw.InverseWeights(folds=0).fit([programme], [{"x": 1, "y": 3}])
    assert model.rate_intervals_["b"] == pytest.approx((1 / 3, 1))
    assert sw.check_certificate(programme, next(model.certificates([programme])))
    whole = sw.kkt_model([programme], [{"a": 11, "b": 3}])
    whole.mine = pyo.Constraint(expr=whole.price["a"] >= 3 * whole.price["b"])
    found = sw.solve_kkt_model(whole)
    assert (found.exchange_rate("a", "b"), found.details["gap"]) == pytest.approx((3, 0))
    whole.other = pyo.Constraint(expr=whole.price["a"] <= whole.price["b"])
    with pytest.raises(sw.InputError, match="no weights keep"):
        sw.solve_kkt_model(whole)
    whole.bent = pyo.Constraint(expr=whole.weight["a"] * whole.weight["b"] <= 1)
    with pytest.raises(sw.InputError, match="row bent is not linear"):
        sw.solve_kkt_model(whole)


def test_an_inner_point_has_the_gap_of_the_closed_form():
    # At equal prices (3, 3) costs 6 above the ideal, and the best costs 4. Any other is worse.
    programme, inner = sw.Programme(*polygon()), {"x": 3, "y": 3}
    whole = sw.solve_kkt_model(sw.kkt_model([programme], [inner]))
    cuts = sw.InverseWeights(folds=0).fit([programme], [inner])
    assert [whole.details["gap"], cuts.gap_] == pytest.approx([1 / 3] * 2)
    assert [each.exchange_rate("a", "b") for each in (whole, cuts.weights_)] == pytest.approx(
        [1, 1], rel=1e-4
    )
    verdict = sw.check_certificate(programme, sw.certify(programme, inner, {"a": 1, "b": 1}))
    assert (verdict.holds, verdict.gap, verdict.violation) == (
        False,
        pytest.approx(2),
        pytest.approx(0, abs=1e-9),
    )


@settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_the_kkt_form_and_the_cutting_planes_agree(seed):
    rng = np.random.default_rng(seed)
    cases = [assignment(rng, 4, whole=False, domain=pyo.NonNegativeReals) for _ in range(4)]
    programmes, decisions = [p for p, _ in cases], [best_of(e, rng.random(3)) for _, e in cases]
    whole = sw.solve_kkt_model(sw.kkt_model(programmes, decisions))
    cuts = sw.InverseWeights(folds=0, n_resamples=0).fit(programmes, decisions)
    assert cuts.gap_ == pytest.approx(whole.details["gap"], abs=1e-7)


@pytest.mark.parametrize("kind", [knapsack, assignment])
@pytest.mark.slow
def test_exact_decisions_plan_unseen_problems(kind):
    rng, prices = np.random.default_rng(0), np.array([1.0, 2.5, 0.6])
    programmes, totals = zip(
        *(kind(rng, 10 if kind is knapsack else 6) for _ in range(45)), strict=True
    )
    decisions = [best_of(each, prices) for each in totals[:25]]
    model = sw.InverseWeights(folds=0).fit(programmes[:25], decisions)
    planned = model.predict(programmes[25:])
    assert (
        np.mean([regret(t, d.totals, prices) for t, d in zip(totals[25:], planned, strict=True)])
        < 1e-3
    )
    assert (model.consistent_, model.fits_[0].totals) == (True, decisions[0])


def test_methods_are_compared_and_what_is_not_available_is_said():
    rng, prices = np.random.default_rng(1), np.array([1.0, 4.0])
    programmes, totals = zip(*(assignment(rng, 3, 2) for _ in range(5)), strict=True)
    decisions = [best_of(each, prices) for each in totals]
    truth = sw.Weights({"a": 1, "b": 4}, {"a": 1, "b": 1})
    found = sw.compare_weights(programmes, decisions, {"truth": truth, "wrong": {"a": 1}})
    errors = found.measures["prediction_error"]
    assert errors["truth"].mean() == 0 < errors["wrong"].mean()
    assert "held-out regret" in " ".join(found.warnings)
    one = programmes[0]
    for call, words in (
        (lambda: sw.InverseWeights(estimator="logit").fit(programmes, decisions), "'kkt'"),
        (lambda: sw.kkt_model(programmes, decisions), "integer variables"),
        (lambda: sw.certify(one, decisions[0], {"a": 1}), "integer variables"),
        (lambda: sw.constrained_route(one, {"a": 1}, at_most={"b": 5}), "needs a graph"),
        (lambda: sw.pareto_front(one, tolerance=0.1), "needs a graph"),
    ):
        with pytest.raises(sw.InputError, match=words):
            call()


def test_a_routing_model_with_a_row_of_ones_own_is_read_and_never_changed():
    arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5, 8], "fuel": [9, 6, 3]})
    model = sw.flow_model(sw.Network.from_arcs(arcs, 0, 1), {"time": 1}, integer=True)
    model.mine = pyo.Constraint(expr=model.flow[1] == 0)
    before = [each.name for each in model.component_objects()]
    programme = pickle.loads(pickle.dumps(sw.Programme(model, model.total)))
    assert sw.best_route(programme, {"time": 2, "fuel": 1}).totals == {"time": 4, "fuel": 9}
    assert programme.decision({"flow": {0: 0, 1: 0, 2: 1}}).totals == {"time": 8, "fuel": 3}
    assert [each.name for each in model.component_objects()] == before
    assert [each.value for each in model.flow.values()] == [None] * 3


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda m, c: m.add_component("bent", pyo.Constraint(expr=m.x * m.y <= 9)),
            "row bent is not linear",
        ),
        (lambda m, c: c.update(b=m.y**2), "criterion b is not linear"),
        (lambda m, c: m.add_component("no", pyo.Constraint(expr=m.x + m.y <= 1)), "infeasible"),
        (lambda m, c: (m.middle.deactivate(), c.update(b=-m.x)), "criterion b is unbounded"),
        (lambda m, c: c.update(b=polygon()[0].y), "another model"),
    ],
)
def test_a_model_that_cannot_be_used_is_named(change, words):
    model, criteria = polygon()
    change(model, criteria)
    with pytest.raises(sw.InputError, match=words):
        sw.Programme(model, criteria)


@pytest.mark.parametrize(
    ("decision", "words"),
    [
        ({"x": 1.5, "y": 2}, "breaks row middle by 0.5"),
        ({"x": 1, "y": 10}, "the bounds of y"),
        ({"a": 11, "b": 2}, "totals so low"),
        ({"x": 1}, "no value for y"),
        ({"x": 1, "y": 3, "z": 0}, "unknown variable 'z'"),
        ({"a": 11}, "the total of each"),
        ([1, 3], "as a dict"),
    ],
)
def test_a_decision_that_cannot_be_used_is_named(decision, words):
    programme = sw.Programme(*polygon())
    with pytest.raises(sw.InputError, match=f"decision 2.*{words}"):
        sw.InverseWeights().fit([programme] * 2, [{"x": 1, "y": 3}, decision])
