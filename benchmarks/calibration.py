"""How well weights are recovered from generated experts, and how fast.

    python benchmarks/calibration.py recovery    # ten seeds, five kinds of expert
    python benchmarks/calibration.py speed       # cutting planes against the whole KKT LP

The comparison with invopt's first-order method needs the extra ``benchmark``.
"""

import argparse
import json
import time
import warnings
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from itertools import count, islice, product
from pathlib import Path

import numpy as np

import seaweigh as sw
from seaweigh.inverse import cuts
from seaweigh.study.calibration.observed import Observation, observe, voyages_of

MINDED = ["time", "fuel", "roll", "wind_risk", "green_water"]
# The analyst weighs these too, and the experts ignore them.
IDLE = ["distance", "hazard"]
CRITERIA = MINDED + IDLE
EXPERTS = {
    "Exact": {},
    "Weights vary 20%": {"weight_noise": 0.2},
    "Arc costs misjudged by 10%": {"cost_noise": 0.1},
    "One in five a stranger's": {"strangers": 0.2},
    "Finer lattice, hourly, 100 m": {"finer": 1.5, "sample_h": 1, "position_noise_m": 100},
}
# Each true share is 3% plus a part of the rest, drawn from a Dirichlet distribution.
MIXES = {"commercial": [6, 6, 1, 1, 1], "even": [2] * 5}
LATTICE = sw.Lattice(stages=7, lanes=11, slots=6)
START = datetime(2025, 1, 6, tzinfo=UTC)
VOYAGES = 30


def near_hazard(state):
    """A rare risk: an area in mid-ocean that is dangerous on one day in fifteen."""
    day = (state.time - START.timestamp()) // 86400
    return 1.0 * ((day % 15 == 7) & (np.hypot(state.lat - 46.5, 0.7 * (state.lon + 32)) < 2.5))


def crossings(seed, lattice, criteria=None):
    """Networks of an S-175 crossing generated Atlantic storms, a day apart, in standard limits."""
    rng, ship = np.random.default_rng(seed), sw.MotorShip.preset("s175")
    box = sw.generate_weather(
        (32, -55), (58, -12), START, 24 * 90, random_state=seed, step_deg=1.5, step_h=6
    )
    criteria = criteria or [*MINDED, "distance", sw.Criterion("hazard", near_hazard, unit="h")]
    shared = {"vessel": ship, "weather": sw.read_weather(box), "criteria": criteria}
    for day in count():
        ends = rng.uniform([[42, -46], [42, -24]], [[51, -41], [51, -18]]).round(1).tolist()
        start, end = ends[:: -1 if day % 2 else 1]
        depart = START + timedelta(days=day)
        try:
            yield sw.Scenario(
                start=start, end=end, depart=depart, lattice=lattice, **shared
            ).build_network()
        except sw.NoRouteError:
            continue


@dataclass
class Case:
    """Training and unseen networks, the true weights, and each kind of expert's routes."""

    seen: list
    unseen: list
    truth: sw.Weights
    experts: dict

    @classmethod
    def generate(cls, seed, mix):
        shares = 0.03 + 0.85 * np.random.default_rng(seed).dirichlet(MIXES[mix])
        networks, experts = crossings(seed, LATTICE), {}
        seen = list(islice(networks, VOYAGES))
        scales = sw.default_scales(seen, CRITERIA)
        shares = dict(zip(MINDED, shares, strict=True))
        prices = {name: share / scales[name] for name, share in shares.items()}
        for kind, faults in EXPERTS.items():
            experts[kind] = sw.generate_experts(seen, prices, random_state=seed, **faults)
        truth = sw.Weights(shares | dict.fromkeys(IDLE, 0), scales)
        return cls(seen, list(islice(networks, VOYAGES)), truth, experts)

    def __post_init__(self):
        self.shares = np.array(list(self.truth.shares.values()))
        self.scales = np.array(list(self.truth.scales.values()))
        self.least = self.true_costs(self.shares)

    def true_costs(self, shares):
        """Of the routes that some shares choose on the unseen voyages."""
        return np.array([best_totals(shares, (n, self.scales)) for n in self.unseen]) @ self.shares

    def errors(self, shares):
        """The L1 error of some shares, and their mean regret in per cent."""
        regret = self.true_costs(shares) / self.least - 1
        return np.abs(shares - self.shares).sum(), 100 * regret.mean()


def best_totals(shares, signal):
    """The forward problem: the best route's totals, in scales."""
    from seaweigh.models.search import cheapest_path

    network, scales = signal
    prices = network.price_vector(dict(zip(CRITERIA, shares / scales, strict=True)))
    path = cheapest_path(network, prices if prices.any() else prices + 1, ties=())
    return network.costs[path].sum(axis=0)[network.columns(CRITERIA)] / scales


def first_order(data, solve):
    """The shares of invopt.FOM under each of a grid of settings."""
    import invopt

    found, count = {}, len(data[0][1])
    for step, size in product(("exponentiated", "standard"), (0.3, 1.0, 3.0)):
        np.random.seed(0)  # noqa: NPY002 (invopt draws from the global generator)
        rate = size if step == "exponentiated" else size / 10
        with warnings.catch_warnings(action="ignore"):
            iterates = invopt.FOM(
                data,
                lambda _, row: row,
                np.full(count, 1 / count),
                solve,
                lambda epoch, rate=rate: rate / np.sqrt(epoch + 1),
                T=16,
                Theta="nonnegative",
                step=step,
                batch_type="reshuffled",
                averaged=2,
                callback=np.copy,
            )
        for epochs in (4, 16):
            found[f"{step} {size} {epochs}"] = iterates[epochs] / (iterates[epochs].sum() or 1)
    return found


def trial(case, kind, with_invopt):
    """Errors by method; the estimator chosen; and which true shares lie in their intervals."""
    routes = case.experts[kind].routes
    model = sw.InverseWeights(CRITERIA, folds=0).fit(case.seen, routes)
    voyages = replace(
        voyages_of(
            case.seen,
            [Observation(f.name, f.observed, f.totals, False, []) for f in model.fits_],
            CRITERIA,
        ),
        scales=case.scales,
        ideal=np.zeros((len(case.seen), len(CRITERIA))),
    )
    found = {
        "default": np.array(list(model.weights_.shares.values())),
        "textbook": cuts.textbook(voyages, np.ones(len(voyages))),
        "equal": np.full(len(CRITERIA), 1 / len(CRITERIA)),
    }
    if with_invopt:
        rows = zip(case.seen, voyages.totals / case.scales, strict=True)
        found |= first_order([((network, case.scales), row) for network, row in rows], best_totals)
    low, high = np.array(list(model.share_intervals_.values())).T
    covered = ((low <= case.shares) & (case.shares <= high))[: len(MINDED)]
    errors = {method: case.errors(shares) for method, shares in found.items()}
    return errors, model.estimator_, covered.tolist(), (high - low)[: len(MINDED)].tolist()


def one_seed(seed, arguments):
    """Every trial of a seed, from the folder ``--keep`` if an earlier run left it there."""
    file = arguments.keep and arguments.keep / f"{arguments.mix}_{seed}.json"
    if file and file.exists():
        return json.loads(file.read_text())
    start = time.process_time()
    case = Case.generate(seed, arguments.mix)
    result = {kind: trial(case, kind, not arguments.no_invopt) for kind in EXPERTS}
    result["arcs"] = np.mean([network.n_arcs for network in case.seen])
    result["seconds"] = time.process_time() - start
    print(f"seed {seed}: true shares {case.shares.round(2)}", flush=True)
    if file:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(result))
    return result


def recovery(arguments):
    seeds = [one_seed(arguments.first_seed + n, arguments) for n in range(arguments.seeds)]
    results = {kind: [each[kind] for each in seeds] for kind in EXPERTS}
    arcs = np.mean([each["arcs"] for each in seeds])
    print(f"\nNetworks of {arcs:,.0f} arcs on average. Median L1 error / mean regret, %\n")
    print("| Experts | Default | Textbook LP | Equal | invopt FOM | Covered | Width | Chosen |")
    print("|---" * 8 + "|")
    for kind, trials in results.items():
        errors, chosen, covered, widths = zip(*trials, strict=True)
        scores = {
            method: (
                np.median([e[method][0] for e in errors]),
                np.mean([e[method][1] for e in errors]),
            )
            for method in errors[0]
        }
        shown = [scores.pop(method) for method in ("default", "textbook", "equal")]
        # invopt is given its best setting for each figure, chosen with the truth in hand.
        shown.append(np.min(list(scores.values()) or [(np.nan, np.nan)], axis=0))
        cells = [f"{error:.3f} / {regret:.4f}" for error, regret in shown]
        picks = ", ".join(f"{name} {chosen.count(name)}" for name in sorted(set(chosen)))
        cells += [f"{np.mean(covered):.0%}", f"{np.mean(widths):.2f}", picks]
        print(f"| {kind} | {' | '.join(cells)} |")
    print(f"\n{sum(each['seconds'] for each in seeds) / 60:.1f} CPU-minutes")


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def speed(_):
    def experts_on(networks):
        scales = sw.default_scales(networks, CRITERIA)
        truth = sw.Weights(dict(zip(MINDED, (35, 35, 10, 10, 10), strict=True)), scales)
        return sw.generate_experts(networks, truth, weight_noise=0.2).routes

    networks = list(islice(crossings(0, sw.Lattice(stages=6, lanes=9, slots=4)), 5))
    routes = experts_on(networks)
    fast, quick = timed(cuts.least_gap, voyages_of(networks, observe(networks, routes), CRITERIA))
    whole, slow = timed(lambda: sw.solve_kkt_model(sw.kkt_model(networks, routes, CRITERIA)))
    print(
        f"5 networks, {sum(n.n_arcs for n in networks):,} arcs in all: cuts {quick:.3f} s, whole "
        f"KKT LP {slow:.1f} s, ratio {slow / quick:,.0f}; optima {fast[0]:.9f} and "
        f"{whole.details['gap']:.9f}"
    )
    networks = list(islice(crossings(0, sw.Lattice(stages=11, lanes=17, slots=7)), VOYAGES))
    routes = experts_on(networks)
    print(f"{VOYAGES} networks of {np.mean([n.n_arcs for n in networks]):,.0f} arcs on average:")
    for estimator, resamples in (("kkt", 0), ("kkt", 200), ("auto", 200)):
        model = sw.InverseWeights(CRITERIA, estimator=estimator, n_resamples=resamples)
        seconds = timed(model.fit, networks, routes)[1]
        print(f"  {estimator} ({model.estimator_}), {resamples} resamples: {seconds:.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=["recovery", "speed"])
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--mix", choices=MIXES, default="commercial", help="of the true shares")
    parser.add_argument("--no-invopt", action="store_true")
    parser.add_argument("--keep", type=Path, help="a folder for each seed's results, to resume")
    given = parser.parse_args()
    {"recovery": recovery, "speed": speed}[given.part](given)
