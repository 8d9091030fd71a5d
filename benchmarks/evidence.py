"""Whether the verdict, the comparison of methods and covariates' effects can be trusted.

    python -m benchmarks.evidence verdicts [--town ARCS.csv ROUTES.csv]
    python -m benchmarks.evidence methods
    python -m benchmarks.evidence fuel-price [--weather WIND.nc]

All the routes are generated. Without a file, so are the town and the wind.
"""

import argparse
from collections import Counter
from datetime import UTC, datetime, timedelta
from itertools import islice, product

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, identity
from scipy.sparse.linalg import splu
from scipy.stats import ttest_rel

import seaweigh as sw
from benchmarks.calibration import LATTICE, crossings
from benchmarks.masters import HOUR_T, OWN_LATTICE, THREE

TRIPS = 150
# Fosgerau, Frejinger and Karlström (2013), for Borlänge.
PUBLISHED = {"time": 2.494, "left": 0.933, "links": 0.411, "uturn": 4.459}
# Judgements that are wrong in the ways that people's are: too even, or too keen on one thing.
WRONG = {
    "safety first": {"time": 1, "fuel": 1, "wind_risk": 2},
    "fuel first": {"time": 2, "fuel": 5, "wind_risk": 1},
    "in a hurry": {"time": 8, "fuel": 1, "wind_risk": 1},
    "no risk": {"time": 3, "fuel": 2, "wind_risk": 0},
}


def generated_town(rng, side=12):
    """A grid of two-way streets, and pairs of crossings that lie far apart."""
    steps = [(1, 0), (-1, 0), (0, 1), (0, -1)]
    pairs = [
        (x * side + y, (x + dx) * side + y + dy)
        for x, y, (dx, dy) in product(range(side), range(side), steps)
        if 0 <= x + dx < side and 0 <= y + dy < side
    ]
    count = len(pairs)
    arcs = pd.DataFrame(pairs, columns=["tail", "head"]).assign(
        time=rng.uniform(0.5, 1.5, count),
        left=rng.random(count) < 0.3,
        links=1,
        uturn=rng.random(count) < 0.1,
    )
    ends = rng.integers(side * side, size=(4000, 2))
    return arcs.astype({"left": int, "uturn": int}), ends[
        np.abs(np.diff(ends // side))[:, 0] > side / 2
    ].tolist()


def walks(arcs, prices, trips, rng):
    """A route for each trip by the recursive logit, written apart from the package's own."""
    labels, places = np.unique(arcs[["tail", "head"]], return_inverse=True)
    tail, head = places.reshape(-1, 2).T
    weight = np.exp(-(arcs[list(prices)] @ pd.Series(prices)).to_numpy())
    matrix = csr_array((weight, (tail, head)), (len(labels),) * 2)
    solver, routes = splu((identity(len(labels)) - matrix).tocsc()), []
    for source, sink in np.searchsorted(labels, trips):
        value, path = solver.solve(1.0 * (np.arange(len(labels)) == sink)), [source]
        while path[-1] != sink:
            out = slice(*matrix.indptr[path[-1] : path[-1] + 2])
            chances = matrix.data[out] * value[matrix.indices[out]].clip(0)
            path.append(rng.choice(matrix.indices[out], p=chances / chances.sum()))
        routes.append(labels[path].tolist())
    return routes


def verdicts(given):
    """Samples from a logit on four criteria should be supported, and those on one should not."""
    if given.town:
        arcs, rows = map(pd.read_csv, given.town)
        ends = rows.groupby("route")["node"].agg(["first", "last"]).to_numpy().tolist()
    else:
        arcs, ends = generated_town(np.random.default_rng(0))
    town = sw.Network.from_arcs(arcs, *ends[0])
    for kind in given.kinds:
        found = Counter()
        for seed in range(given.first_seed, given.first_seed + (given.seeds or 40)):
            rng = np.random.default_rng(seed)
            prices = (
                PUBLISHED
                if kind == "all"
                else [{"time": 50.0 if given.town else 3.0}, {"links": 2.5}][seed % 2]
            )
            trips = [ends[at] for at in rng.choice(len(ends), TRIPS, replace=False)]
            networks = [town.between(*trip) for trip in trips]
            model = sw.InverseWeights(n_resamples=20).fit(networks, walks(arcs, prices, trips, rng))
            found[model.verdict_] += 1
            gain = model.validation_.evidence
            print(
                f"seed {seed}: {model.verdict_}, {gain.mean:+.2f} ± {gain.error:.2f}",
                *model.findings_,
                flush=True,
            )
        print(f"Drivers who mind {kind}: {dict(found)}")


def methods(given):
    """How often a wrong method beats the true weights, and how many are told from the inverse."""
    beaten, told, truth_told = 0, [], 0
    seeds = range(given.first_seed, given.first_seed + (given.seeds or 20))
    for seed in seeds:
        seen, own = (
            list(islice(crossings(seed, each, THREE), 40)) for each in (LATTICE, OWN_LATTICE)
        )
        by_day = {each.geography.windows.depart: each for each in own}
        seen = [each for each in seen if each.geography.windows.depart in by_day][:16]
        own = [by_day[each.geography.windows.depart] for each in seen]
        truth = sw.Weights(
            {"time": 0.55, "fuel": 0.3, "wind_risk": 0.15}, sw.default_scales(seen, THREE)
        )
        tracks = sw.generate_experts(
            own, truth, weight_noise=0.2, sample_h=1, random_state=seed
        ).routes
        found = sw.compare_weights(
            seen, tracks, WRONG | {"true": truth}, estimator=sw.InverseWeights(THREE)
        )
        scores, wrong = found.measures["log_likelihood"], set(found.weights) - {"true", "inverse"}

        def beats(one, other, scores=scores):
            return ttest_rel(scores[one], scores[other]).confidence_interval().low > 0

        beaten += any(beats(method, "true") for method in wrong)
        told.append(sum(beats("inverse", method) for method in wrong))
        truth_told += beats("true", "inverse") or beats("inverse", "true")
        print(
            f"seed {seed}: told from {told[-1]} of {len(wrong)};",
            *list(found.weights)[:3],
            flush=True,
        )
    print(f"A wrong method beats the truth on {beaten} of {len(seeds)} seeds.")
    print(
        f"Inverse optimisation beats {np.mean(told):.1f} of {len(wrong)} wrong ones, and at least "
        f"{min(told)}."
    )
    print(f"It is told from the truth on {truth_told}.")


def fuel_price(given):
    """Eight ships, whose price of time goes as one over that of fuel: an elasticity of −1."""
    start = datetime(2026, 3, 24, 12, tzinfo=UTC)
    wind = sw.read_weather(
        given.weather
        or sw.generate_weather((30, -60), (60, -5), start, 24 * 44, step_deg=1.5, step_h=6)
    )
    shared = {"vessel": sw.MotorShip.preset("s175"), "weather": wind, "criteria": THREE}
    covered = []
    for seed in range(given.first_seed, given.first_seed + (given.seeds or 10)):
        rng, rows = np.random.default_rng(seed), []
        tastes = rng.lognormal(0, 0.15, (8, 3))
        for day in range(36):
            ends = (
                rng.uniform([[42, -46], [42, -20]], [[51, -41], [51, -15]])
                .round(1)
                .tolist()[:: (-1) ** day]
            )
            keys = shared | {
                "start": ends[0],
                "end": ends[1],
                "depart": start + timedelta(days=day),
            }
            usd = rng.lognormal(np.log(600), 0.25)
            prices = dict(zip(THREE, tastes[day % 8] * [HOUR_T * 600 / usd, 1, 10], strict=True))
            try:
                seen, own = (
                    sw.Scenario(**keys, lattice=each).build_network()
                    for each in (LATTICE, OWN_LATTICE)
                )
            except sw.NoRouteError:
                continue
            rows.append(
                (seen, sw.generate_experts([own], prices, sample_h=1).routes[0], day % 8, usd)
            )
        networks, tracks, ships, usd = zip(*rows, strict=True)
        model = sw.InverseWeights(THREE, log_covariates=["usd"], folds=0)
        model.fit(networks, tracks, experts=ships, covariates={"usd": usd})
        low, high = model.effect_intervals_["log usd"]["time"]
        covered.append(low <= -1 <= high)
        print(
            f"seed {seed}: {model.effects_['log usd']['time']:.2f} ({low:.2f} to {high:.2f})",
            flush=True,
        )
    print(f"The 90% interval holds −1 on {sum(covered)} of {len(covered)} seeds.")


if __name__ == "__main__":
    parts = {"verdicts": verdicts, "methods": methods, "fuel-price": fuel_price}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--town", nargs=2, metavar="CSV", help="Borlänge's arcs, and its routes")
    parser.add_argument("--kinds", nargs="+", choices=["all", "one"], default=["all", "one"])
    parser.add_argument(
        "--weather", help="wind over the North Atlantic for six weeks from 24 March 2026"
    )
    arguments = parser.parse_args()
    parts[arguments.part](arguments)
