"""The logits beside xlogit's, on the Swiss route choices: python -m benchmarks.choices FILE

FILE is apollo_swissRouteChoiceData.csv, from the R package Apollo. It needs the extra
``benchmark``. Each time is from the table to the fit, with no held-out test.
"""

import sys

import numpy as np
import pandas as pd
from xlogit import MixedLogit, MultinomialLogit

import seaweigh as sw
from benchmarks.speed import best_of

CRITERIA = ["tc", "tt", "hw", "ch"]


def ours(file, estimator):
    choices = sw.read_choices(file, CRITERIA, experts="ID")
    return choices.calibrate(estimator=estimator, n_groups=1, folds=0).log_likelihood_


def theirs(file, estimator):
    wide = pd.read_csv(file).rename_axis("task").reset_index()
    table = pd.wide_to_long(wide, CRITERIA, "task", "route").sort_index().reset_index()
    given = {
        "X": -table[CRITERIA],
        "y": table["choice"] == table["route"],
        "varnames": CRITERIA,
        "alts": table["route"],
        "ids": table["task"],
        "verbose": 0,
    }
    if estimator == "logit":
        (model := MultinomialLogit()).fit(**given)
    else:
        given |= {"panels": table["ID"], "randvars": dict.fromkeys(CRITERIA, "ln"), "n_draws": 500}
        # From its own start it does not converge, so it is given the plain logit's answer.
        start = np.append(np.log([0.13, 0.06, 0.037, 1.15]), [0.5] * len(CRITERIA))
        (model := MixedLogit()).fit(**given, init_coeff=start)
    return model.loglikelihood


if __name__ == "__main__":
    for name, count in (("logit", 2), ("mixed_logit", 1)):
        (own, height), (peer, its) = (
            best_of(count, lambda fit=fit, name=name: fit(sys.argv[1], name))
            for fit in (ours, theirs)
        )
        print(
            f"{name}: {own:.2f} s for {height:.1f}; xlogit {peer:.2f} s for {its:.1f}; ratio "
            f"{own / peer:.2g}"
        )
