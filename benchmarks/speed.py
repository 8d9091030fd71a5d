"""One table of speed and memory, from generated input: python -m benchmarks.speed [ROW...]

Each row runs in a process of its own. Times are the best of a few, with compiled code cached.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil

import seaweigh as sw
from benchmarks import workloads
from benchmarks.workloads import PRICES, START, sea

LARGE = sw.Lattice(stages=17, lanes=35, slots=8)
TINY = sw.Lattice(stages=3, lanes=3)


def crossing(**changes):
    """The S-175 over the North Atlantic, with everything that is done once already done."""
    keys = {"start": (47, -52), "end": (41, -9.5), "depart": START, "prices": PRICES}
    ship, weather = sw.MotorShip.preset("s175"), sw.read_weather(sea())
    scenario = sw.Scenario(**keys, vessel=ship, weather=weather, **changes)
    replace(scenario, lattice=TINY, limits=sw.Limits(wave_height_m=30)).best_route()
    return scenario


def best_of(count, work):
    times = []
    for _ in range(count):
        begun = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - begun)
    return min(times), result


@contextmanager
def peak_bytes(process=None):
    """The most memory that a process and its children come to hold; for this one, above its own."""
    before = 0 if process else psutil.Process().memory_info().rss
    process, peak, done = process or psutil.Process(), [0], threading.Event()

    def watch():
        while not done.wait(0.02 if before else 0.25):
            try:
                family = [process, *(process.children(recursive=True) if not before else ())]
                peak[0] = max(peak[0], sum(each.memory_info().rss for each in family) - before)
            except psutil.Error:
                continue

    threading.Thread(target=watch, daemon=True).start()
    yield peak
    done.set()


def route():
    import networkx as nx
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    network = crossing(lattice=LARGE).build_network()
    vector = np.array([PRICES.get(name, 0) for name in network.names])
    rows = np.searchsorted(network.tail, np.arange(network.n_nodes + 1)).astype(np.int32)
    matrix = csr_array((np.ones(network.n_arcs), network.head.copy(), rows), (network.n_nodes,) * 2)

    def by_scipy():
        matrix.data = network.costs @ vector
        return dijkstra(matrix, indices=0, return_predecessors=True)[0][-1]

    graph = nx.DiGraph()
    ends = network.tail.tolist(), network.head.tolist()
    graph.add_weighted_edges_from(zip(*ends, (network.costs @ vector).tolist(), strict=True))
    ours, cost = best_of(15, lambda: sw.best_route(network, PRICES).cost)
    scipys, scipy_cost = best_of(5, by_scipy)
    theirs, nx_cost = best_of(2, lambda: nx.single_source_dijkstra(graph, 0, network.sink)[0])
    assert np.allclose([scipy_cost, nx_cost], cost)
    yield (
        f"Best route, {network.n_arcs / 1e6:.1f} million arcs",
        f"{ours * 1e3:.0f} ms: {scipys / ours:.1f}× scipy's Dijkstra with re-pricing, "
        f"{theirs / ours:.0f}× networkx without",
    )


def build():
    scenario = crossing(lattice=LARGE)
    with peak_bytes() as peak:
        network = scenario.build_network()
    held = sum(array.nbytes for array in (network.tail, network.head, network.costs))
    held += sum(getattr(network.geography, name).nbytes for name in ("row", "lane", "time"))
    seconds, _ = best_of(3, scenario.build_network)
    yield (
        "Building a network, default criteria and limits",
        f"{network.n_arcs / seconds / 1e6:.2f} million arcs a second; {held / network.n_arcs:.0f} "
        f"bytes an arc held, {peak[0] / network.n_arcs:.0f} at peak",
    )


def everything():
    from seaweigh.vessel.ship_measures import MEASURES

    limits = {each.key: True for each in MEASURES.values() if each.usual is not None}
    # Eased where the usual value would shut a winter crossing.
    limits |= {"pitch_deg": 2.5, "wave_risk": 0.95, "risk": 0.7, "safety_index": 0.5}
    limits |= {"wave_height_m": 9, "wind_speed_kn": 60, "coast_distance_nmi": 12}
    scenario = crossing(
        criteria=[name for name in MEASURES if name != "course_change"],
        limits=sw.Limits(**limits),
        zones=[sw.Zone({"type": "Point", "coordinates": [-30, 50]}, buffer_nmi=60)],
    )
    seconds, network = best_of(3, scenario.build_network)
    tried = network.n_arcs + sum(network.removed.values())
    yield (
        f"The same with {len(network.names)} criteria, {len(limits)} limits and a zone",
        f"{network.n_arcs / seconds:,.0f} arcs kept a second, of {tried / seconds:,.0f} tried",
    )


def one_size(slots):
    scenario = crossing(lattice=sw.Lattice(stages=17, lanes=49, slots=int(slots)))
    with peak_bytes() as peak:
        building, network = best_of(1, scenario.build_network)
    routing, _ = best_of(5, lambda: sw.best_route(network, PRICES))
    yield network.n_arcs, building, peak[0], routing


def scaling():
    def measured(slots):
        return np.min([apart("one_size", slots)[0] for _ in range(1 + (slots < 20))], axis=0)

    small, large = measured(10), measured(34)
    arcs, building, memory, routing = large / small
    yield (
        f"{small[0] / 1e6:.1f} to {large[0] / 1e6:.0f} million arcs",
        f"per ten times the arcs: building {10 * building / arcs:.1f}×, its memory "
        f"{10 * memory / arcs:.1f}×, routing {10 * routing / arcs:.1f}×",
    )


def front():
    from seaweigh.heuristics import run_heuristic

    names = ["time", "fuel", "risk"]
    scenario = crossing(criteria=names)
    sw.pareto_front(replace(scenario, lattice=TINY).build_network(), names)
    exact, found = best_of(2, lambda: sw.pareto_front(scenario.build_network(), names))
    approximate, _ = best_of(2, lambda: run_heuristic(scenario, names, "nsga2", generations=100))
    yield (
        "Exact time–fuel–risk front, network included",
        f"{exact:.1f} s for {len(found.table):,} points; NSGA-II (100 × 100) takes "
        f"{approximate:.1f} s, {approximate / exact:.1f}× as long",
    )


def fleet():
    with tempfile.TemporaryDirectory() as name:
        study, cache = workloads.fleet(Path(name)), f"{name}/cache"
        (whole, peak), (again, _) = (
            command("calibrate", study(200), SEAWEIGH_CACHE=cache) for _ in range(2)
        )
    yield (
        "Calibrating 200 voyages from files",
        f"{whole:.0f} s and {peak / 1e9:.1f} GB; {again:.0f} s from the cache",
    )


def growth():
    """On a small lattice, with masters whose weights vary."""
    with tempfile.TemporaryDirectory() as name:
        lattice = {"stages": 6, "lanes": 7, "slots": 4}
        study = workloads.fleet(Path(name), 2000, lattice, weight_noise=0.2)
        (few, _), (many, peak) = (
            command("calibrate", study(count), "--no-cache") for count in (200, 2000)
        )
    yield (
        "Calibrating 2,000 voyages",
        f"{many:.0f} s and {peak / 1e9:.1f} GB; {many / few:.1f}× the time of 200",
    )


def start_up():
    with tempfile.TemporaryDirectory() as folder:
        scenario = workloads.small_route(Path(folder))
        helps, routes = (
            min(command(*c)[0] for _ in range(3)) for c in (["--help"], ["route", scenario])
        )
    yield "`seaweigh --help`; a 100 nmi `route` in weather", f"{helps:.2f} s; {routes:.1f} s"


def land():
    from seaweigh.geo.land_mask import land_mask

    land_mask()
    land_mask.cache_clear()
    seconds, mask = best_of(1, land_mask)
    size = sum(part.nbytes for part in mask)
    yield "Loading the coastline, warm", f"{seconds:.2f} s and {size / 1e6:.0f} MB"


def command(*arguments, **variables):
    return run([sys.executable, "-m", "seaweigh", *arguments], **variables)


def run(words, folder=None, **variables):
    """A process's seconds and peak memory."""
    begun, words = time.perf_counter(), list(map(str, words))
    process = psutil.Popen(words, stdout=subprocess.DEVNULL, cwd=folder, env=os.environ | variables)
    with peak_bytes(process) as peak:
        if process.wait():
            raise SystemExit(f"failed: {words}")
    return time.perf_counter() - begun, peak[0]


def apart(*arguments):
    words = [sys.executable, "-m", "benchmarks.speed", "--here", *map(str, arguments)]
    return json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)


ROWS = [route, build, everything, scaling, front, fleet, start_up, land]

if __name__ == "__main__":
    if sys.argv[1:2] == ["--here"]:
        print(json.dumps(list(globals()[sys.argv[2]](*sys.argv[3:]))))
    else:
        print("| Work | Measured |\n|---|---|")
        for row in sys.argv[1:] or [row.__name__ for row in ROWS]:
            for work, figures in apart(row):
                print(f"| {work} | {figures} |", flush=True)
