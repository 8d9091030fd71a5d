"""Weights from exact decisions on generated knapsack and assignment problems, beside invopt.

    python -m benchmarks.programmes    # invopt needs the extra ``benchmark``

Each seed has 25 decisions to fit and 50 unseen problems. The truth comes from brute force.
"""

import argparse
import time
from importlib.util import find_spec

import numpy as np

import seaweigh as sw
from benchmarks.calibration import first_order
from tests.programmes import NAMES, assignment, best_of, knapsack, regret

SEEN, UNSEEN, CRITERIA = 25, 50, 3


def trial(kind, size, seed):
    """The regret and the seconds of each of the two."""
    rng = np.random.default_rng(seed)
    prices, names = rng.dirichlet(np.full(CRITERIA, 2)), NAMES[:CRITERIA]
    programmes, totals = zip(
        *(kind(rng, size, CRITERIA) for _ in range(SEEN + UNSEEN)), strict=True
    )
    decisions = [best_of(each, prices) for each in totals[:SEEN]]

    def lost(found):
        return np.mean([regret(each, best_of(each, found), prices) for each in totals[SEEN:]])

    def solved(shares, programme):
        named = dict(zip(names, np.maximum(shares, 1e-9), strict=True))
        return np.array([*sw.best_route(programme, named).totals.values()])

    start = time.process_time()
    model = sw.InverseWeights(folds=0).fit(programmes[:SEEN], decisions)
    row = [lost([*model.weights_.prices.values()]), time.process_time() - start]
    if not find_spec("invopt"):
        return [*row, np.nan, np.nan]
    # Its steps suit totals of about 1.
    size, start = np.ptp(totals[0]), time.process_time()
    data = [
        (p, np.array([*d.values()]) / size) for p, d in zip(programmes, decisions, strict=False)
    ]
    found = first_order(data, lambda shares, programme: solved(shares, programme) / size)
    return [*row, min(map(lost, found.values())), (time.process_time() - start) / 6]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--first-seed", type=int, default=0)
    given = parser.parse_args()
    for kind, size in ((knapsack, 14), (assignment, 7)):
        rows = np.array([trial(kind, size, given.first_seed + n) for n in range(given.seeds)])
        own, seconds, peer, its_seconds = rows.mean(axis=0)
        print(
            f"{kind.__name__}: regret {own:.3%} (at most {rows[:, 0].max():.3%}) in {seconds:.1f} "
            "s;",
            f"invopt's best setting {peer:.3%} in {its_seconds:.1f} s",
            flush=True,
        )
