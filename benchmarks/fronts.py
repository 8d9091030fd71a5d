"""The time and memory that fronts take. Times are of the processor, with the kernels compiled.

Run from the project's root: python -m benchmarks.fronts [graphs] [exact] [rounded] [ratio] [grid]
With SEAWEIGH_TEST_DATA set, the voyage meets real weather and the NetMaker queries are run.
"""

import os
import resource
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

import seaweigh as sw
from seaweigh.network.arc_files import read_arcs
from tests.graphs import random_network

DATA = os.environ.get("SEAWEIGH_TEST_DATA")
THREE = ["time", "fuel", "risk"]


def timed(function, *arguments, **options):
    start = time.process_time()
    result = function(*arguments, **options)
    return result, time.process_time() - start


def peak_gb():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def atlantic(**lattice):
    depart = "2023-03-12T06:00Z"
    sea = (
        Path(DATA, "weather", "saildocs_natlantic_2023-03_wind_hs.grb")
        if DATA
        else sw.generate_weather((30, -62), (60, -4), depart, 240, random_state=1)
    )
    return sw.Scenario(
        start=(47, -52),
        end=(41, -9),
        depart=depart,
        vessel=sw.MotorShip.preset("s175"),
        weather=sw.read_weather(sea),
        criteria=THREE,
        lattice=sw.Lattice(**lattice),
    ).build_network()


def graphs():
    if not DATA:
        print("NetMaker: skipped, since SEAWEIGH_TEST_DATA is not set")
        return
    queries = pd.read_csv(Path(DATA, "graphs", "netmaker_fronts.csv")).to_numpy().tolist()
    file = Path(DATA, "graphs", "netmaker_3_criteria.gr")
    networks = [read_arcs(file, source, sink) for source, sink, *_ in queries]
    for names, column in ((["c1", "c2", "c3"], 2), (["c1", "c2"], 3)):
        fronts, seconds = zip(*(timed(sw.pareto_front, n, names) for n in networks), strict=True)
        assert [len(front) for front in fronts] == [query[column] for query in queries]
        print(f"NetMaker, ten queries, {len(names)} criteria: {sum(seconds):.2f} s in all")


def exact():
    network = atlantic(stages=13, lanes=21, fan=2, slots=5)
    front, seconds = timed(sw.pareto_front, network, THREE)
    print(f"{network}: {front} in {seconds:.2f} s")


def rounded():
    network = atlantic(stages=16, lanes=19, fan=2, slots=9)
    front, seconds = timed(sw.pareto_front, network, THREE, resolution={"fuel": 0.1, "risk": 0.01})
    print(f"{network}: {front} in {seconds:.2f} s, within {front.error_bound}")
    print(f"  the process has peaked at {peak_gb():.2f} GB, building included")
    whole, longer = timed(sw.pareto_front, network, THREE)
    print(f"  {whole} in {longer:.2f} s, {longer / seconds:.1f} times as long, {peak_gb():.2f} GB")


def ratio():
    network = atlantic(stages=5, lanes=7, fan=2, slots=3)
    labels, fast = timed(sw.pareto_front, network, ["fuel", "risk"])
    epsilon, slow = timed(sw.pareto_front, network, ["fuel", "risk"], "epsilon")
    assert np.allclose(labels.values, epsilon.values, rtol=1e-12)
    print(f"{network}: {labels} by labels in {fast:.4f} s, by epsilon in {slow:.1f} s")
    print(f"  labels are {slow / fast:,.0f} times faster")


def grid():
    network = atlantic()
    front, seconds = timed(sw.pareto_front, network, ["time", "fuel"], "epsilon", grid=20)
    whole = sw.pareto_front(network, ["time", "fuel"])
    on_it = sw.score_front(front, whole, tolerance=0).share_found * len(whole)
    print(f"{network}: {front} in {seconds:.1f} s, {on_it:.0f} of them on {whole}")
    risk = float(np.median(sw.pareto_front(network, ["fuel", "risk"]).values[:, 1]))
    for solver in ("search", "highs"):
        bound = {"at_most": {"risk": risk}, "solver": solver}
        route, seconds = timed(sw.constrained_route, network, {"fuel": 1}, **bound)
        print(f"  least fuel with risk at most {risk:.2f}, by {solver}: {route.cost:.3f} t", end="")
        print(f" in {seconds:.2f} s")


if __name__ == "__main__":
    for criteria, cycles in ((2, False), (3, True)):
        sw.pareto_front(random_network(0, criteria, cycles))
    sw.pareto_front(random_network(0, 2), method="epsilon")
    parts = {part.__name__: part for part in (graphs, exact, ratio, grid, rounded)}
    for name in sys.argv[1:] or parts:
        parts[name]()
