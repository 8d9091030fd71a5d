"""The time and memory that fronts take, by the clock and with the kernels compiled.

Run from the project's root: python -m benchmarks.fronts [PART ...], where the parts are graphs,
exact, five, ratio and grid. With SEAWEIGH_TEST_DATA set, the voyage meets real
weather and the NetMaker queries are run.

python -m benchmarks.fronts against FOLDER times the exact fronts in turn here and in another
checkout, and checks that they are the same.
"""

import os
import pickle
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import seaweigh as sw

DATA = os.environ.get("SEAWEIGH_TEST_DATA")
THREE = ["time", "fuel", "risk"]
FIVE = ["time", "fuel", "stability", "slamming", "green_water"]
LATTICE = {"stages": 13, "lanes": 21, "fan": 2, "slots": 5}


def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - start


def peak_gb():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def atlantic(criteria=THREE, **lattice):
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
        criteria=criteria,
        lattice=sw.Lattice(**lattice),
    ).build_network()


def netmaker():
    queries = pd.read_csv(Path(DATA, "graphs", "netmaker_fronts.csv")).to_numpy().tolist()
    file = Path(DATA, "graphs", "netmaker_3_criteria.gr")
    return queries, [sw.read_arcs(file, source, sink) for source, sink, *_ in queries]


def graphs():
    if not DATA:
        print("NetMaker: skipped, since SEAWEIGH_TEST_DATA is not set")
        return
    queries, networks = netmaker()
    for names, column in ((["c1", "c2", "c3"], 2), (["c1", "c2"], 3)):
        fronts, seconds = zip(*(timed(sw.pareto_front, n, names) for n in networks), strict=True)
        assert [len(front) for front in fronts] == [query[column] for query in queries]
        print(f"NetMaker, ten queries, {len(names)} criteria: {sum(seconds):.2f} s in all")


def exact():
    network = atlantic(**LATTICE)
    front, seconds = timed(sw.pareto_front, network, THREE)
    print(f"{network}: {front} in {seconds:.2f} s")


def five():
    network = atlantic(FIVE, **LATTICE)
    sw.pareto_front(network, FIVE, tolerance=0.3)
    for tolerance in (0.05, 0.02, 0.01):
        front, seconds = timed(sw.pareto_front, network, FIVE, tolerance=tolerance)
        print(f"{network}: {front} in {seconds:.2f} s")
    for limit in (3, 10, 30):
        front, seconds = timed(sw.pareto_front, network, FIVE, time_limit_s=limit)
        print(f"  with a limit of {limit} s: {front} in {seconds:.1f} s")


def against(folder, rounds=3):
    """Each checkout runs this file in a process of its own, and the best times are compared."""
    runs = {Path.cwd(): [], Path(folder).resolve(): []}
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "times")
        # Two checkouts may lay different lattices, so both are given this one's.
        atlantic(**LATTICE).save(file.with_name("voyage.npz"))
        for _ in range(rounds):
            for root, results in runs.items():
                command = [sys.executable, __file__, "record", str(file)]
                subprocess.run(command, env=os.environ | {"PYTHONPATH": str(root)}, check=True)
                results.append(pickle.loads(file.read_bytes()))
    for task in next(iter(runs.values()))[0]:
        ours, theirs = ([run[task] for run in results] for results in runs.values())
        for one, other in zip(ours[0][0], theirs[0][0], strict=True):
            assert one.shape == other.shape, task
            assert np.allclose(one, other, rtol=1e-11, atol=0), task
        here, there = (np.min([run[1] for run in each], axis=0) for each in (ours, theirs))
        print(f"{task}: the same fronts")
        for name, new, old in zip(("clock", "processor"), here, there, strict=True):
            print(f"  {name}: {new:.3f} s here, {old:.3f} s there, {old / new:.2f} times as fast")


def record(file):
    """The fronts, and the best of three times by the clock and of the processor."""
    voyage = sw.load_network(Path(file).with_name("voyage.npz"))
    tasks = {"Voyage, three criteria": ([voyage], THREE)}
    if DATA:
        tasks["NetMaker, ten queries"] = netmaker()[1], ["c1", "c2", "c3"]
    results = {}
    for task, (networks, names) in tasks.items():
        times = []
        for _ in range(4):
            start = np.array([time.perf_counter(), time.process_time()])
            fronts = [sw.pareto_front(network, names).values for network in networks]
            times.append([time.perf_counter(), time.process_time()] - start)
        results[task] = fronts, np.min(times[1:], axis=0)
    Path(file).write_bytes(pickle.dumps(results))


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


def main(names):
    from tests.graphs import random_network

    for criteria, cycles in ((2, False), (3, True)):
        sw.pareto_front(random_network(0, criteria, cycles))
    sw.pareto_front(random_network(0, 2), method="epsilon")
    parts = {part.__name__: part for part in (graphs, exact, five, ratio, grid)}
    for name in names or parts:
        parts[name]()


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["against", folder]:
            against(folder)
        case ["record", file]:
            record(file)
        case names:
            main(names)
