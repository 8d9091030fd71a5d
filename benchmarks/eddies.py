"""The default route through generated eddies, beside a dense search on all headings.

    python -m benchmarks.eddies --first-seed 100

The search shares nothing with the planner but the formula of the current.
"""

import argparse

import numpy as np

from tests.eddies import least_hours, through_eddies

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--strength", type=float, default=0.8, help="a current over her speed")
    given = parser.parse_args()
    excess = []
    for seed in range(given.first_seed, given.first_seed + given.seeds):
        route = through_eddies(seed, given.strength).best_route()
        excess.append(route.totals["time"] / least_hours(seed, given.strength) - 1)
        print(f"seed {seed}: {excess[-1]:+.2%}, after {route.refinement.gain:.1%}", flush=True)
    print(f"median {np.median(excess):+.2%}, worst {max(excess):+.2%}")
