"""When a voyage was sailed: the effects of its conditions on the prices."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.special import logsumexp

import seaweigh as sw
from tests.inverse.ladders import by_the_logit, offers
from tests.seas import voyage


@pytest.fixture(scope="module")
def data():
    """Time is worth one over the price of fuel, and risk twice as much when laden."""
    rng = np.random.default_rng(0)
    tables, networks = offers(rng, 600)
    table = pd.DataFrame(
        {"usd": rng.lognormal(np.log(600), 0.4, 600), "load": rng.choice(["laden", "ballast"], 600)}
    )
    prices = np.column_stack([1200 / table["usd"], np.full(600, 2), 1 + (table["load"] == "laden")])
    return tables, networks, by_the_logit(rng, tables, networks, prices), table


@pytest.fixture(scope="module")
def model(data):
    model = sw.InverseWeights(estimator="logit", log_covariates=["usd"], confidence=0.99)
    return model.fit(*data[1:3], covariates=data[3])


def test_the_effects_are_the_maximum_by_hand_and_their_intervals_hold_the_truth(data, model):
    tables, networks, routes, table = data
    extra = tables - np.array([list(route.totals.values()) for route in routes])[:, None]
    columns = np.column_stack([np.ones(600), np.log(table["usd"] / 600), table["load"] == "laden"])

    def loss(flat):
        return logsumexp(
            -(extra * np.exp(columns @ flat.reshape(3, 3))[:, None]).sum(axis=2), axis=1
        ).sum()

    best = minimize(loss, np.zeros(9))
    slopes = best.x.reshape(3, 3)
    assert model.log_likelihood_ == pytest.approx(-best.fun, abs=0.01)
    assert model.score(networks, routes, covariates=table) == pytest.approx(
        -best.fun / 600, abs=1e-4
    )
    for row, label, truth in (
        (1, "log usd", (-1, 0)),
        (2, "load: laden, against ballast", (0, np.log(2))),
    ):
        expected = slopes[row, [0, 2]] - slopes[row, 1]
        assert list(model.effects_[label].values()) == pytest.approx(expected, abs=0.01)
        for (low, high), true in zip(model.effect_intervals_[label].values(), truth, strict=True):
            assert low < true < high < low + 1
    given = model.weights_.given({"usd": 300, "load": " Laden"})
    prices = np.exp(np.array([1, np.log(0.5), 1]) @ slopes)
    assert given.exchange_rate("time", "risk") == pytest.approx(prices[0] / prices[2], rel=0.01)


def test_a_weights_file_keeps_them_and_predict_uses_them(data, model, tmp_path):
    model.weights_.save(tmp_path / "weights.toml")
    weights, networks = sw.load_weights(tmp_path / "weights.toml"), data[1][:30]
    assert weights == model.weights_ != sw.Weights(weights.shares, weights.scales)
    cheap = model.predict(networks, covariates={"usd": [200] * 30})
    prices = weights.given({"usd": 200}).prices
    assert [r.arcs for r in cheap] == [sw.best_route(n, prices).arcs for n in networks]
    assert [r.arcs for r in cheap] != [r.arcs for r in model.predict(networks)]
    assert "extrapolated" in weights.given({"usd": 9000}).notes[-1]


def test_a_scenario_gives_their_values(run, tmp_path):
    effects = {"usd": sw.Effect({"time": -1}, reference=500, log=True)}
    weights = sw.Weights({"time": 3, "fuel": 1}, {"time": 1, "fuel": 1}, effects=effects)
    prices = voyage(covariates={"usd": 750}).with_weights(weights).prices
    assert prices["time"] / prices["fuel"] == pytest.approx(2)
    weights.save("weights.toml")
    text = """
        from = [0, -28]
        to = [0, -22]
        depart = 2025-01-06T00:00:00Z
        vessel = "s175"
        weather = "calm"
        lattice = {stages = 3, lanes = 3, refine = false}
    """

    def route(more, **how):
        (tmp_path / "voyage.toml").write_text(text + more)
        return run(
            "route",
            "voyage.toml",
            "--weights",
            "weights.toml",
            *how.pop("flags", ["--json"]),
            **how,
        )

    usual, dear = route(""), route("[covariates]\nusd = 1500")
    assert dear["prices"]["time"] == pytest.approx(dear["prices"]["fuel"])
    assert dear["totals"]["time"] > 1.2 * usual["totals"]["time"]
    assert any("its mean is taken" in each for each in usual["warnings"])
    assert "did you mean 'usd'" in route("[covariates]\nusdd = 1", flags=[], status=2)


@pytest.mark.parametrize(
    ("covariates", "words"),
    [
        ({"usd": [1, None, 3, 4]}, "usd is missing for voyage 2"),
        ({"load": ["a", "b", " ", "a"]}, "load is missing for voyage 3"),
        ({"usd": [5, 5, 5, 5.0]}, "usd is constant"),
        ({"load": ["laden", "Laden", "LADEN", "laden "]}, "load is constant"),
        ({"usd": [1, 2, 3, 5], "eur": [3, 5, 7, 11]}, "usd is collinear with eur"),
        (
            {"laden": [1, 0, 1, 0], "load": list("abab")},
            "load: b, against a is collinear with laden",
        ),
        ({"usd": [600, "6OO", 500, 550]}, "usd is '6OO' for voyage 2; give numbers"),
        ({"usd": ["5 USD", "6 USD"] * 2}, "with no unit"),
        ({"load": ["a", "b", "N/A", "a"]}, "load is missing for voyage 3"),
        ({"note": list("abcd")}, "too many"),
        ({"usd": [1, 2]}, "4 voyages and 2 rows"),
        ([1, 2, 3, 4], "a name of its own"),
    ],
)
def test_bad_covariates(data, covariates, words):
    with pytest.raises(sw.InputError, match=words):
        sw.InverseWeights().fit(data[1][:4], data[2][:4], covariates=covariates)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"load": "ladn"}, "did you mean 'laden'"),
        ({"usd": 0}, "above 0"),
        ({"usd": None}, "missing"),
        ({"season": "winter"}, "unknown covariate"),
    ],
)
def test_bad_values(data, model, values, words):
    with pytest.raises(sw.InputError, match=f"voyage 1: .*{words}"):
        model.predict(data[1][:1], covariates=[values])
