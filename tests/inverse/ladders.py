"""Small networks whose experts have a real trade to make."""

import numpy as np
import pandas as pd

import seaweigh as sw
from tests.graphs import options

ESTIMATORS = ["kkt", "logit", "mixed_logit", "textbook"]
NAMES = ["time", "fuel", "risk"]
TRUTH = sw.Weights({"time": 0.5, "fuel": 0.3, "risk": 0.2}, dict.fromkeys(NAMES, 1))


def ladder(seed, stages=3, choices=60, **units):
    """Stages of parallel arcs, with costs near a sphere so that many are best for some weights."""
    rng = np.random.default_rng(seed)
    directions = np.abs(rng.normal(size=(stages * choices, 3)))
    frame = pd.DataFrame(
        1.2 - directions / np.linalg.norm(directions, axis=1, keepdims=True), columns=NAMES
    )
    for name, factor in units.items():
        frame[name] *= factor
    frame["tail"] = np.repeat(np.arange(stages), choices)
    frame["head"] = frame["tail"] + 1
    return sw.Network.from_arcs(frame, 0, stages)


def ladders(count=24, seed=0, **arguments):
    return [ladder(1000 * seed + v, **arguments) for v in range(count)]


def frame_of(network):
    frame = pd.DataFrame(network.costs, columns=network.names)
    return frame.assign(tail=network.tail, head=network.head)


def network_of(frame):
    return sw.Network.from_arcs(frame, 0, int(frame["head"].max()))


def fitted(networks, routes, **settings):
    settings = {"scales": TRUTH.scales, "n_resamples": 0, "folds": 0} | settings
    return sw.InverseWeights(**settings).fit(networks, routes)


def error(model):
    return sum(abs(share - TRUTH.shares[name]) for name, share in model.weights_.shares.items())


def offers(rng, count, routes=4):
    """Totals by choice, route and criterion, and a network for each choice."""
    tables = rng.uniform(0, 3, (count, routes, 3))
    return tables, [options(**dict(zip(NAMES, table.T, strict=True))) for table in tables]


def by_the_logit(rng, tables, networks, prices):
    """The routes that a logit takes, at a row of prices or at one for each choice."""
    costs = (tables * np.reshape(prices, (-1, 1, 3))).sum(axis=2) - rng.gumbel(
        size=tables.shape[:2]
    )
    return [n.route(arcs=[int(arc)]) for n, arc in zip(networks, costs.argmin(axis=1), strict=True)]
