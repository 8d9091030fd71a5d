"""Each example's ``answer`` says whether it is published, another library's, or worked here.

Published figures were taken from later transcriptions, not from the first printing.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from seaweigh import weighting as w
from seaweigh.weighting.priorities import random_index

LINES = Path(__file__).with_name("worked_examples.jsonl").read_text().splitlines()
EXAMPLES = {each["name"]: each for each in map(json.loads, LINES)}
INDEX_TABLES = {1.35: "saaty-2005"}


def named(values):
    return {f"c{n}": value for n, value in enumerate(values, 1)}


def shares(weights):
    return list(weights.shares.values())


def square(upper):
    rows = [row.split() for row in upper.split(";")] + [[]]
    return [[None] * (len(rows) - len(row)) + row for row in rows]


def maximised(given):
    directions = given.get("directions", [1] * len(given["matrix"][0]))
    return [name for name, sign in named(directions).items() if sign > 0]


def pairwise(given, **options):
    table = INDEX_TABLES.get(given.get("random_index"), "saaty-1980")
    weights = w.ahp(square(given["upper"]), random_index=table, **options)
    details = weights.details
    assert details["random_index"] == given.get("random_index", details["random_index"])
    return {
        "weights": shares(weights),
        "cr": details["consistency_ratio"],
        "ci": details["consistency_index"],
        "lambda_max": details["lambda_max"],
        "missing_upper_row_major": [each["ratio"] for each in details.get("filled", [])],
    }


def tree(given):
    return w.ahp(square(given["upper"]), children=named(map(tree, given.get("children", []))))


def hierarchy(given):
    weights = tree(given)
    top = list(weights.details["local_shares"].values())
    return {"priorities": shares(weights), "top_weights": top}


def ranked(given, method, normalisation):
    weights = named(given["weights"])
    options = {"maximise": maximised(given), "normalisation": normalisation}
    scores = w.rank(given["matrix"], weights, method, **options).scores
    return {"scores": scores, "closeness": scores}


def by_rank(given):
    ranks = named(range(1, given["n"] + 1))
    rules = {"roc": w.rank_centroid, "rank_reciprocal": w.rank_reciprocal, "rank_sum": w.rank_sum}
    return {name: shares(rule(ranks)) for name, rule in rules.items()}


def best_worst(given, model):
    weights = w.best_worst(named(given["best_to_others"]), named(given["others_to_worst"]), model)
    return {"weights": shares(weights), "xi": weights.details["xi"]}


SOLVE = {
    "ahp_eigenvector": pairwise,
    "ahp_min_eigenvalue_completion": pairwise,
    "ahp_harker": lambda given: pairwise(given, incomplete="harker"),
    "ahp_hierarchy": hierarchy,
    "rank_order": by_rank,
    "weighted_sum": lambda given: ranked(given, "additive", "none"),
    "weighted_sum_minmax": lambda given: ranked(given, "additive", "minmax"),
    "topsis_vector": lambda given: ranked(given, "topsis", "vector"),
    "topsis_minmax": lambda given: ranked(given, "topsis", "minmax"),
    "entropy_sum_normalised": lambda given: {"weights": shares(w.entropy(given["matrix"]))},
    "std_raw": lambda given: {
        "weights": shares(w.standard_deviation(given["matrix"], normalisation="none"))
    },
    "critic": lambda given: {
        "weights": shares(w.critic(given["matrix"], maximise=maximised(given)))
    },
    "swing": lambda given: {"weights": shares(w.swing(named(given["points"])))},
    "bwm_ratio": lambda given: best_worst(given, "ratio"),
    "bwm_linear": lambda given: best_worst(given, "linear"),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_worked_example(name):
    example = EXAMPLES[name]
    if example["method"] == "random_index_table":
        table = name.removeprefix("random_index_").replace("_", "-")
        found = {"random_index": [random_index(n, table)[0] for n in example["input"]["n"]]}
    else:
        found = SOLVE[example["method"]](example["input"])
    for key, expected in example["expected"].items():
        # Some printed figures are off by exactly the tolerance.
        np.testing.assert_allclose(found[key], expected, rtol=0, atol=example["tolerance"] + 1e-12)


def test_critic_with_a_cost_among_benefits():
    table = EXAMPLES["critic_tus_adali_2019"]["input"]["matrix"]
    found = w.critic(table, maximise=["c2", "c3", "c4", "c5", "c6"])
    assert shares(found) == pytest.approx([0.184, 0.213, 0.142, 0.158, 0.168, 0.134], abs=1e-3)


def test_the_simulated_index_agrees_with_the_2005_table():
    for size in (3, 5, 9, 15):
        table = random_index(size, "saaty-2005")[0]
        assert random_index(size, "simulated")[0] == pytest.approx(table, abs=0.015)
