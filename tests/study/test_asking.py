"""Questions, answers beside tracks, and what the doubt in weights means for a voyage."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from scipy.stats import norm

import seaweigh as sw
from seaweigh.weighting.stated import LAPSE, belief_of

PRICES = {"time": 2.0, "fuel": 1.0, "risk": 5.0}
VOYAGE = """
from = [0, -28]
to = [0, -22]
depart = 2025-01-06T00:00:00Z
vessel = "s175"
weather = "calm"
prices = {time = 1, fuel = 1}
lattice = {stages = 3, lanes = 3, slots = 12, refine = false}
"""


def offers(rng, risk=1.0, count=150):
    """Routes on the near side of a sphere, so that each is best at some weights."""
    directions = np.abs(rng.normal(size=(count, 3)))
    totals = 1 - directions / np.linalg.norm(directions, axis=1, keepdims=True)
    arcs = pd.DataFrame(totals * [10, 25, 3 * risk], columns=list(PRICES)).assign(tail=0, head=1)
    return sw.Network.from_arcs(arcs, 0, 1)


def cost(route, prices=PRICES):
    return sum(price * route.totals[name] for name, price in prices.items())


def interviewed(interview, count, prices=PRICES):
    """The table of an exact respondent's answers."""
    rows = []
    for number in range(count):
        better, worse = sorted(interview.question().routes, key=lambda each: cost(each, prices))
        interview.answer(better)
        rows += [
            {"situation": number, "chosen": each is better} | each.totals
            for each in (better, worse)
        ]
    return sw.read_choices(pd.DataFrame(rows), list(prices))


def test_the_posterior_is_that_of_a_grid():
    rng = np.random.default_rng(0)
    choices = [
        each[np.argsort(each @ [0.3, 0.7] + rng.normal(0, 0.03, 2))]
        for each in rng.random((25, 2, 2))
    ]
    share, logs = np.meshgrid(np.linspace(0, 1, 1001), np.linspace(-1, 8, 91))
    mass = norm.pdf(logs, np.log(30))
    for taken, other in choices:
        gain = share * (other - taken)[0] + (1 - share) * (other - taken)[1]
        mass *= LAPSE / 2 + (1 - LAPSE) * expit(np.exp(logs) * gain)
    mean = np.average(share, weights=mass)
    drawn = belief_of(choices, np.ones(2), None, rng).shares[:, 0]
    assert drawn.mean() == pytest.approx(mean, abs=0.01)
    assert drawn.var() == pytest.approx(np.average((share - mean) ** 2, weights=mass), rel=0.2)


def test_a_dozen_questions_find_the_prices_and_the_interview_settles():
    interview = sw.Interview([offers(np.random.default_rng(0))])
    assert (interview.settled, interview.question() is interview.question()) == (False, True)
    answers = interviewed(interview, 14)
    assert interview.settled
    for weights in (interview.weights, answers.stated_weights()):
        assert [weights.exchange_rate(k, "fuel") for k in PRICES] == pytest.approx(
            [*PRICES.values()], rel=0.25
        )
    with pytest.raises(sw.InputError, match="hardly differ in risk"):
        sw.Interview([offers(np.random.default_rng(0), risk=0)])


def fleet(seed, risk):
    rng = np.random.default_rng(seed)
    networks = [offers(rng, risk, 30) for _ in range(16)]
    return networks, sw.generate_experts(
        networks, PRICES, weight_noise=0.15, random_state=seed
    ).routes


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_a_few_answers_price_a_risk_that_no_voyage_met(seed):
    networks, routes = fleet(seed, risk=0)
    alone = sw.InverseWeights(folds=0).fit(networks, routes)
    assert "risk" in alone.not_identified_
    interview = sw.Interview([offers(np.random.default_rng(9))], weights=alone.weights_)
    model = sw.InverseWeights().fit(networks, routes, answers=interviewed(interview, 6))
    low, high = model.rate_intervals_["risk"]
    assert low < PRICES["risk"] < high < 4 * low
    assert (model.not_identified_, "says_otherwise" in model.findings_) == ({}, False)
    assert model.rates_["time"] == pytest.approx(alone.rates_["time"], rel=0.1)
    assert model.experts_["voyage 1"].rates["risk"] == pytest.approx(model.rates_["risk"], rel=0.5)


def test_where_they_say_one_thing_and_do_another_that_is_named():
    networks, routes = fleet(0, risk=1)
    wary = PRICES | {"risk": 25}
    answers = interviewed(sw.Interview(networks[:4]), 20, wary)
    model = sw.InverseWeights(folds=0).fit(networks, routes, answers=answers)
    said = model.findings_["says_otherwise"]
    assert ("The answers put a unit of risk" in said, "unit of time" in said) == (True, False)
    for prices, differs in ((wary, True), (PRICES, False)):
        prior = sw.Prior(towards=sw.Weights.from_prices(prices, model.weights_.scales), doubt=0.03)
        judged = sw.InverseWeights(folds=0, prior=prior).fit(networks, routes)
        assert ("judged weights" in judged.findings_.get("says_otherwise", "")) == differs


def uncertain(names=PRICES, spread=0.3):
    rng = np.random.default_rng(0)
    draws = {name: (PRICES[name] * rng.lognormal(0, spread, 200)).tolist() for name in names}
    return replace(
        sw.Weights.from_prices({k: PRICES[k] for k in names}, dict.fromkeys(names, 3)), draws=draws
    )


def test_chances_and_regrets_are_those_of_brute_force():
    network, weights = offers(np.random.default_rng(0), count=25), uncertain()
    prices = np.array([*weights.draws.values()])
    costs = network.costs @ (prices / prices.sum(axis=0) * sum(PRICES.values()))
    chances = np.bincount(costs.argmin(axis=0), minlength=25) / 200
    regrets = (costs - costs.min(axis=0)).mean(axis=1)
    front, found = sw.pareto_front(network), sw.acceptability(network, weights)
    arcs = [each.arcs[0] for each in found.routes]
    assert (found.chances, found.regrets) == (
        pytest.approx(chances[arcs]),
        pytest.approx(regrets[arcs]),
    )
    assert arcs[found.planned] == sw.best_route(network, weights=weights).arcs[0]
    assert sum(found.chances[: found.likely - 1]) < 0.9 <= found.coverage
    assert sw.acceptability(front, weights).totals == found.totals
    table = sw.weighting.rank(front, weights).table.sort_values("chance", ascending=False)
    assert table.iloc[0][["chance", "expected_regret"]].tolist() == pytest.approx(
        [found.chances[0], found.regrets[0]]
    )
    with pytest.raises(sw.InputError, match="how sure"):
        sw.acceptability(network, replace(weights, draws={}))


def test_a_file_keeps_its_draws_unless_its_shares_are_changed(tmp_path):
    weights, file = uncertain(spread=0.05), tmp_path / "w.toml"
    weights.save(file)
    assert sw.load_weights(file).draws == weights.draws
    assert len(file.read_text().splitlines()) < 25
    file.write_text(file.read_text().replace("time = 0.25", "time = 2.5"))
    edited = sw.load_weights(file)
    assert (edited.draws, "by hand" in edited.notes[0]) == ({}, True)
    file.write_text(file.read_text().replace("risk = [", "risk = [1, "))
    with pytest.raises(sw.InputError, match=r"w\.toml.*as many prices"):
        sw.load_weights(file)


def test_route_front_and_rank_say_whether_the_doubt_matters(run):
    Path("v.toml").write_text(VOYAGE)
    for spread, words in ((0.02, "hardly matters"), (0.6, "weights matters")):
        uncertain(["time", "fuel"], spread).save("w.toml")
        assert words in run("route", "v.toml", "--weights", "w.toml")
    planned = run("route", "v.toml", "--weights", "w.toml", "--json")["doubt"]
    front = run("front", "v.toml", "--weights", "w.toml", "--out", "f", "--json")["doubt"]
    assert front["regret"] == pytest.approx(planned["regret"])
    assert "chance of" in Path("f/report.html").read_text()
    ranked = run("rank", "f/front.json", "--weights", "w.toml", "--json")["ranking"][0]
    assert ranked["expected_regret"] == pytest.approx(planned["regret"])


def test_the_command_can_be_left_and_resumed_and_its_answers_serve_a_study(run):
    Path("v.toml").write_text(VOYAGE)
    shown = run("ask", "v.toml", input="a\nx\nB\n")
    assert ("Question 3" in shown, "After 2 answers" in shown, "===" in shown) == (True,) * 3
    assert "Question 3" in run("ask", "v.toml", "--questions", 1, input="a\n")
    assert pd.read_csv("answers.csv").situation.tolist() == [1, 1, 2, 2, 3, 3]
    assert sw.load_weights("asked/weights.toml").details == {"answers": 3}
    for number, hours in enumerate([21, 22, 23]):
        sw.Track(["2025-01-06T00:00Z", f"2025-01-06T{hours}:00Z"], [0, 0], [-28, -22]).to_csv(
            f"t{number}.csv"
        )
    keys = 'tracks = "t?.csv"\ncriteria = ["time", "fuel"]\nanswers = "answers.csv"\n'
    shared = "".join(
        line + "\n" for line in VOYAGE.splitlines() if line.startswith(("ves", "wea", "lat"))
    )
    Path("s.toml").write_text(keys + shared + '[compare]\nasking = "answers.csv"')
    assert "asking" in sw.load_comparison("s.toml").run().weights
    assert run("calibrate", "s.toml", "--folds", 0, "--json")["rates_resampled"]
    assert run("ask", "s.toml", "--json")["answers"] == 3
    Path("answers.csv").write_text(Path("answers.csv").read_text().replace(",", ";"))
    assert "name a new file" in run("ask", "v.toml", input="a\n", status=2)


def test_a_front_takes_no_price_on_a_maximised_criterion():
    front = sw.Front.approximate(["time", sw.Criterion("rest", maximise=True)], [[4, 9], [5, 12]])
    draws = {"time": [1, 2], "rest": [1, 1]}
    weights = sw.Weights({"time": 2, "rest": 1}, {"time": 1, "rest": 1}, draws=draws)
    with pytest.raises(sw.InputError, match="rest is not a sum to minimise"):
        sw.acceptability(front, weights)


def test_a_front_and_its_chances_keep_the_weights_limits(run):
    Path("v.toml").write_text(VOYAGE)
    weights = replace(uncertain(["time", "fuel"]), limits={"max_engine": 15.0})
    weights.save("w.toml")
    free = run("front", "v.toml", "--json")["points"]
    capped = run("front", "v.toml", "--weights", "w.toml", "--out", "f", "--json")
    # She has 360 nmi to go.
    assert min(p["time"] for p in free) < 24 <= min(p["time"] for p in capped["points"])
    again = run("front", "v.toml", "--weights", "w.toml", "--load", "f", "--json")
    assert again["doubt"] == capped["doubt"]
    with pytest.raises(sw.InputError, match="cannot keep the weights' limit max_engine"):
        sw.acceptability(sw.load_front("f/front.json"), weights)


def test_questions_within_limits_show_routes_of_the_network_that_was_given():
    network = offers(np.random.default_rng(0))
    sea = np.arange(network.n_arcs) % 2 * 6.0
    criteria = (*network.criteria, sw.Criterion("sea", aggregation="max"))
    network = replace(network, criteria=criteria, costs=np.column_stack([network.costs, sea]))
    interview = sw.Interview([network], weights=replace(uncertain(), limits={"sea": 3}))
    for route in interview.question().routes:
        assert network.route(arcs=route.arcs).totals == route.totals
        assert route.totals["sea"] == 0
