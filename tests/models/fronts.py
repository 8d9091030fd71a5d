"""Fronts by brute force, in exact fractions, and networks with every kind of criterion."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import seaweigh as sw
from tests.graphs import all_paths, random_network

KINDS = [(how, up) for how in ("sum", "max", "min", "mean") for up in (False, True)]
NO_DETOURS = [("sum", False), ("max", False), ("min", True)]


def mixed_network(seed, kinds, cycles=False, **sizes):
    """A column of time, then one criterion of each kind."""
    network = random_network(seed, len(kinds) + 1, cycles, **sizes)
    rest = [
        sw.Criterion(f"c{k}", aggregation=how, maximise=up) for k, (how, up) in enumerate(kinds)
    ]
    return replace(network, criteria=(sw.Criterion("time"), *rest))


def ladder(steps, criteria):
    """Two arcs a step, so that each of the 2 ** steps routes is on the front."""
    size = np.repeat(2.0 ** np.arange(steps), 2)
    costs = {f"c{k}": size * ((np.arange(2 * steps) + k) % 2) for k in range(criteria)}
    tail = np.repeat(np.arange(steps), 2)
    return pd.DataFrame({"tail": tail, "head": tail + 1, **costs})


def totals_of(network, arcs, names=None):
    costs = {
        name: [Fraction(network.costs[arc, k]).limit_denominator(10**9) for arc in arcs]
        for k, name in enumerate(network.names)
    }
    totals = []
    for name in names or network.names:
        how = network.criteria[network.names.index(name)].aggregation
        if how == "mean":
            weighted = sum(v * h for v, h in zip(costs[name], costs["time"], strict=True))
            totals.append(weighted / (sum(costs["time"]) or 1))
        else:
            totals.append({"sum": sum, "max": max, "min": min}[how](costs[name]))
    return tuple(totals)


def brute_front(network, names=None):
    names = names or network.names
    signs = [-1 if network.criteria[network.names.index(name)].maximise else 1 for name in names]
    points = {
        tuple(s * x for s, x in zip(signs, totals_of(network, path, names), strict=True))
        for path in all_paths(network)
    }
    front = []
    for point in sorted(points):
        if not any(all(a <= b for a, b in zip(kept, point, strict=True)) for kept in front):
            front.append(point)
    return np.array(front, dtype=float) * signs


def assert_is_the_front(front, network):
    expected = brute_front(network, front.names)
    assert (front.complete, front.exact) == (True, True)
    assert front.values.shape == expected.shape
    assert front.values == pytest.approx(expected, abs=1e-7)
    for point, values in enumerate(front.values):
        route = front.route(point)
        assert len(set(route.nodes)) == len(route.nodes)
        assert [*map(float, totals_of(network, route.arcs, front.names))] == pytest.approx(values)
