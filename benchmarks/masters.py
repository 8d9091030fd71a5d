"""Calibration on generated masters of every kind: the table in docs/validation.md.

    python -m benchmarks.masters    # seven seeds, about half an hour

The masters plan on a lattice of their own, and the analyst sees only their tracks.
"""

import argparse
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np

import seaweigh as sw
from benchmarks.calibration import LATTICE, crossings
from seaweigh.lattice.build import build_network

THREE, FIVE = ["time", "fuel", "wind_risk"], ["time", "fuel", "wind_risk", "roll", "green_water"]
VOYAGES, HOUR_T = 24, 3.0
OWN_LATTICE = sw.Lattice(stages=8, lanes=13, slots=7)
# The share of the weight that is on the risks, and the share of one that the analyst leaves out.
RISKS, HIDDEN = 0.17, 0.15
CORRECTIONS = {"sparse_fixes", "steady_setting", "forecast_error"}
KINDS = {
    "Exact, a fix an hour": {},
    "The same, with five criteria": {"criteria": FIVE},
    "A fix a day": {"sample_h": 24},
    "A fix a day, uncorrected": {"sample_h": 24, "without": "sparse_fixes"},
    "One setting a voyage": {"setting_noise": 0.08},
    "One setting, uncorrected": {"setting_noise": 0.08, "without": "steady_setting"},
    "One forecast, not given": {"forecast_error": 1},
    "One forecast, uncorrected": {"forecast_error": 1, "without": "forecast_error"},
    "Weights vary, costs are misjudged, a tenth are outliers": {
        "weight_noise": 0.2,
        "cost_noise": 0.1,
        "strangers": 0.1,
        "position_noise_m": 100,
    },
    "The shortest way": {"shortest_way": 1, "risks": 0},
    "Two groups, by a factor of two on time": {"second_prices": {"time": HOUR_T / 2}},
    "The ship burns 15% more": {"fuel_factor": 1.15},
    "A schedule holds her 12% slower": {"setting_noise": 0.08, "schedule": 0.88},
    "They also avoid roll": {"hidden": "roll"},
}


def trial(seen, own, seed, without=None, criteria=THREE, risks=RISKS, hidden=None, **masters):
    """The L1 error, which shares are covered, the risk's interval, the verdict and the findings."""
    scales = sw.default_scales(seen, FIVE)
    prices = {"time": HOUR_T, "fuel": 1.0}
    whole = (HOUR_T * scales["time"] + scales["fuel"]) / (1 - risks)
    prices |= {name: whole * risks / len(criteria[2:]) / scales[name] for name in criteria[2:]}
    more = {hidden: whole * HIDDEN / (1 - HIDDEN) / scales[hidden]} if hidden else {}
    experts = sw.generate_experts(
        own, prices | more, random_state=seed, **{"sample_h": 1} | masters
    )
    scales = {name: scales[name] for name in criteria}
    model = sw.InverseWeights(criteria, scales=scales, corrections=sorted(CORRECTIONS - {without}))
    model.fit(seen, experts.routes)
    groups = [prices, prices | masters.get("second_prices", {})]
    truth = np.mean(
        [[*sw.Weights.from_prices(each, scales).shares.values()] for each in groups], axis=0
    )
    low, high = np.array([*model.share_intervals_.values()]).T
    shares = np.array([*model.weights_.shares.values()])
    return {
        "l1": np.abs(shares - truth).sum(),
        "risk": shares[2:].sum(),
        "covered": np.mean((low - 1e-6 <= truth) & (truth <= high + 1e-6)),
        "width": (high - low)[2],
        "verdict": model.verdict_,
        "findings": list(model.findings_),
    }


def main(seeds):
    results = {kind: [] for kind in KINDS}
    for seed in seeds:
        seen = list(islice(crossings(seed, LATTICE, FIVE), VOYAGES))
        own = []
        for network in list(seen):
            try:
                own.append(build_network(replace(network.geography.voyage, lattice=OWN_LATTICE)))
            except sw.NoRouteError:  # no master would have sailed
                seen.remove(network)
        for kind in KINDS:
            results[kind].append(trial(seen, own, seed, **KINDS[kind]))
        print(f"seed {seed}:", *(f"{each[-1]['l1']:.3f}" for each in results.values()), flush=True)
    print(
        '\n| Masters | Median L1 | Risk share | Covered | Its interval | "Supported" | Findings |'
    )
    print("|---" * 7 + "|")
    for kind, trials in results.items():
        l1, risk, width = (
            np.median([each[key] for each in trials]) for key in ("l1", "risk", "width")
        )
        found = Counter(code for each in trials for code in each["findings"])
        print(
            f"| {kind} | {l1:.3f} | {risk:.2f} | "
            f"{np.mean([each['covered'] for each in trials]):.0%} "
            f"| {width:.2f} | {sum(each['verdict'] == 'supported' for each in trials)} "
            f"| {', '.join(f'`{code}` {count}' for code, count in found.most_common())} |"
        )
    usual = (trials for kind, trials in results.items() if "without" not in KINDS[kind])
    bad = [each["verdict"] for trials in usual for each in trials if each["l1"] > 0.1]
    print(f"\nOf {len(bad)} fits with an L1 over 0.1, {bad.count('supported')} are supported.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=7)
    parser.add_argument("--first-seed", type=int, default=0)
    given = parser.parse_args()
    main(range(given.first_seed, given.first_seed + given.seeds))
