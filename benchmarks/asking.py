"""Chosen questions, and the doubt in weights, on generated experts: figures in docs/validation.md.

python -m benchmarks.asking questions
"""

import argparse
import time
from itertools import islice

import numpy as np
import pandas as pd
from scipy.special import expit

import seaweigh as sw
from benchmarks.calibration import LATTICE, crossings
from benchmarks.masters import FIVE, HOUR_T, THREE
from seaweigh.models.pricing import payoff_table
from seaweigh.study.interview import material_of

# A respondent takes the worse of two routes one time in four if they differ by 2% of the ranges,
# and answers one question in twenty at random.
LOGIT_SCALE, SLIPS = 55.0, 0.05


def said(routes, truth, rng):
    """Two routes, with the one that a generated respondent takes first."""
    extra = sum(p * (routes[1].totals[k] - routes[0].totals[k]) for k, p in truth.prices.items())
    chance = SLIPS / 2 + (1 - SLIPS) * expit(LOGIT_SCALE * extra)
    return routes if rng.random() < chance else routes[::-1]


def as_choices(pairs, names):
    rows = [
        {"situation": number, "chosen": place == 0} | {name: route.totals[name] for name in names}
        for number, pair in enumerate(pairs)
        for place, route in enumerate(pair)
    ]
    return sw.read_choices(pd.DataFrame(rows), names)


def asked(interview, truth, count, rng):
    """The answers to so many questions, and the longest wait for one."""
    pairs, waits = [], []
    for _ in range(count):
        start = time.perf_counter()
        routes = interview.question().routes
        waits.append(time.perf_counter() - start)
        pairs.append(said(routes, truth, rng))
        interview.answer(pairs[-1][0])
    return pairs, max(waits)


def differs_in_all(network):
    """Only a voyage whose routes differ in a criterion can be asked about it."""
    ranges = np.ptp(payoff_table(network, FIVE), axis=0)
    return all(ranges > [network.criteria[at].negligible for at in network.columns(FIVE)])


def questions(seeds):
    """Five weights from 12 chosen questions, and from 12 or 24 drawn from the same pairs."""
    every, rows = crossings(seeds[0], LATTICE, FIVE), []
    networks = list(islice(filter(differs_in_all, every), 4))
    scales = sw.default_scales(networks, FIVE)
    for seed in seeds:
        rng = np.random.default_rng(seed)
        truth = sw.Weights(dict(zip(FIVE, rng.dirichlet(np.full(5, 2)), strict=True)), scales)
        interview = sw.Interview(networks, FIVE, random_state=seed)
        routes, pairs, _ = material_of(interview)
        wait = asked(interview, truth, 12, rng)[1]
        random = [said((routes[v][a], routes[v][b]), truth, rng) for v, a, b in pairs[:24]]
        others = (
            sw.Interview(networks, FIVE, answers=as_choices(random[:n], FIVE)) for n in (12, 24)
        )
        shares = np.array([[*each.weights.shares.values()] for each in (interview, *others)])
        rows.append([*np.abs(shares - [*truth.shares.values()]).sum(axis=1), wait])
    means, errors = np.mean(rows, axis=0), np.std(rows, axis=0, ddof=1) / np.sqrt(len(rows))
    for label, mean, error in zip(
        ("12 chosen", "12 random", "24 random"), means, errors, strict=False
    ):
        print(f"{label}: L1 {mean:.3f} ± {error:.3f}")
    print(f"The longest wait for a question was {np.max(rows, axis=0)[3]:.2f} s.")


def doubt(seeds):
    """How often the likely routes include the one that is best at the true weights."""
    networks, rows = list(islice(crossings(seeds[0], LATTICE, THREE), 60)), []
    for seed in seeds:
        rng = np.random.default_rng(seed)
        prices = dict(zip(THREE, [HOUR_T, 1, 8] * rng.lognormal(0, 0.2, 3), strict=True))
        some = [networks[at] for at in rng.permutation(len(networks))]
        masters = sw.generate_experts(some[:16], prices, weight_noise=0.25, random_state=seed)
        weights = sw.InverseWeights(THREE, folds=0).fit(some[:16], masters.routes).weights_
        for network in some[16:26]:
            found, best = sw.acceptability(network, weights), sw.best_route(network, prices)
            named = [each.arcs for each in found.routes[: found.likely]]
            rows.append([best.arcs in named, found.coverage, found.likely])
    held, stated, count = np.mean(rows, axis=0)
    print(
        f"{count:.1f} routes are named, at {stated:.0%}; they include the best on {held:.0%} of "
        f"{len(rows)} voyages."
    )


def unmet(seeds):
    """A risk that calm voyages never met, priced by six answers about a stormy one."""
    ship, held = sw.MotorShip.preset("s175"), []
    keys = {"vessel": ship, "criteria": THREE, "depart": "2025-01-06T00:00Z", "lattice": LATTICE}
    calm = [
        sw.Scenario(start=(0, -35), end=(n / 4, -20 - n / 2), **keys).build_network()
        for n in range(12)
    ]
    stormy = list(islice(crossings(seeds[0], LATTICE, THREE), 2))
    for seed in seeds:
        rng = np.random.default_rng(seed)
        prices = {"time": HOUR_T, "fuel": 1, "wind_risk": rng.lognormal(np.log(8), 0.5)}
        truth = sw.Weights.from_prices(prices, sw.default_scales(stormy, THREE))
        routes = sw.generate_experts(calm, prices, weight_noise=0.15, random_state=seed).routes
        model = sw.InverseWeights(THREE, folds=0, fuel_uncertainty=0).fit(calm, routes)
        pairs = asked(sw.Interview(stormy, weights=model.weights_), truth, 6, rng)[0]
        low, high = model.fit(calm, routes, answers=as_choices(pairs, THREE)).rate_intervals_[
            "wind_risk"
        ]
        held.append([low <= prices["wind_risk"] <= high, high / low])
    print(
        f"The 90% interval holds the price for {np.sum(held, axis=0)[0]:.0f} of {len(held)}, and "
        f"spans a factor of {np.median(held, axis=0)[1]:.1f}."
    )


if __name__ == "__main__":
    parts = {"questions": questions, "doubt": doubt, "unmet": unmet}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("--first-seed", type=int, default=0)
    given = parser.parse_args()
    parts[given.part](range(given.first_seed, given.first_seed + given.seeds))
