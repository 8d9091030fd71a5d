"""Compiling on a second core, since numba compiles one kernel at a time in a process.

A first route begins with the kernels of the coast. Meanwhile another process runs those of the
weather, the ship and the search on a trifle, and the route then finds them in numba's cache.
"""

from __future__ import annotations

import atexit
import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np

from seaweigh.arrays import usual_threads, when_compiling


def warm_beside(fitting: bool = False) -> None:
    """Start that process, if kernels are still to be compiled. One small kernel shows that."""
    from seaweigh.costing.leg_kernels import means

    when_compiling.append(partial(_start, fitting))
    means(np.ones(1), np.ones(1, dtype=np.int64))


def _start(fitting: bool) -> None:
    """The process ends with this one, and nothing depends on it."""
    if usual_threads() > 1:
        quiet = subprocess.DEVNULL
        words = [sys.executable, "-P", "-m", __name__, *["fitting"] * fitting]
        other = subprocess.Popen(words, stdin=quiet, stdout=quiet, stderr=quiet)
        atexit.register(other.wait)
        atexit.register(other.kill)


def warm() -> None:
    """In the order in which a route needs them."""
    from seaweigh.costing import leg_kernels
    from seaweigh.criteria import Criterion
    from seaweigh.models.best import best_route
    from seaweigh.network.network import Network, graph_of
    from seaweigh.vessel.motor_ship import MotorShip
    from seaweigh.weather.field import Field
    from seaweigh.weather.field_kernels import peaks
    from seaweigh.weather.weather import WIND, Sampler, Weather

    axis, one, count = np.arange(2.0), np.ones(1), np.ones(1, dtype=np.int64)
    wind = Field.build(WIND, "", (axis, axis, axis), [np.full((2, 2, 2), 15.0)] * 2)
    sea, ship = Sampler.of(Weather({WIND: wind}), 0).sample(one, one, one), MotorShip.preset("s175")
    point, time, speed = leg_kernels.lay_samples(count, 0 * count, 0 * one, one, 15 * one)
    state = ship.state_type(ship, sea, np.ones((4, 1)), point, time, speed)
    leg_kernels.maxima(leg_kernels.means(ship.load(state), count), count)
    for measure in (each for each in ship.measures.values() if each.standard):
        measure.values(state)
    tail, criteria = np.zeros(1, dtype=np.int32), (Criterion("a"), Criterion("b"))
    arcs = Network(
        tail=tail,
        head=tail + 1,
        costs=np.ones((1, 2)),
        criteria=criteria,
        nodes=range(2),
        source=0,
        sink=1,
    )
    best_route(arcs, {"a": 1, "b": 1})
    graph_of(arcs).to_sink(one)
    peaks(wind.grid, np.zeros((1, 2)), np.ones((1, 2)), 0 * one, one, count, 0.0, 1.0, 1.0)


def warm_fitting() -> None:
    """Those of the logit, of a route within bounds, and of a way round land."""
    import pandas as pd

    from seaweigh.geo.land_mask import land_mask
    from seaweigh.geo.positions import Position
    from seaweigh.geo.sea_path import sea_path
    from seaweigh.models.constrained.route import constrained_route
    from seaweigh.network.network import Network
    from seaweigh.study.calibration.estimator import InverseWeights

    arcs = pd.DataFrame({"tail": [0, 0, 0, 1], "head": [1, 1, 1, 2], "a": [1, 2, 4, 1]})
    network = Network.from_arcs(arcs.assign(b=[4, 2, 1, 1]), 0, 2)
    network = replace(network, tail=network.tail.astype("i4"), head=network.head.astype("i4"))
    routes = [network.route(arcs=[each, 3]) for each in range(3)]
    InverseWeights(estimator="logit", folds=0).fit([network] * 3, routes)
    constrained_route(network, {"a": 1}, at_most={"b": 4})
    sea_path(Position(51.5, -8), Position(53, -10.5), land_mask())


if __name__ == "__main__":
    warm()
    if sys.argv[1:]:
        warm_fitting()
