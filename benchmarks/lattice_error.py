"""How far the best route on a lattice is from the true optimum, as the lattice is refined.

Run from the project's root: python -m benchmarks.lattice_error
"""

import argparse
from dataclasses import replace
from functools import partial

import numpy as np

import seaweigh as sw
from case_studies.heuristics.study import problem
from seaweigh import heuristics
from seaweigh.planning.scenario import bound, plan
from seaweigh.planning.vetting import Vetting
from tests.currents import PROBLEMS, above_optimum, zermelo

PRICES = [{"time": 1}, {"time": 5, "fuel": 1}, {"time": 2.2, "fuel": 1}, {"fuel": 1}]
FINEST = sw.Lattice(stages=24, lanes=41, fan=3, slots=8, ways=1)
KINDS = ("The default lattice", "Refined", "Refined, above the best that holds on its dense log")


def currents():
    print("| Current | The default lattice | Refined |")
    for name in PROBLEMS:
        route = zermelo(name).best_route()
        refined = above_optimum(name, route)
        on_lattice = (1 + refined) / (1 - route.refinement.gain) - 1
        print(f"| {name} | {on_lattice:+.2%} | {refined:+.2%} |")


def crossing(seed):
    """For each price, the costs of ``KINDS`` over that of the finest lattice's best route."""
    sea = sw.generate_weather((30, -62), (60, -4), "2025-01-06T00:00Z", 240, random_state=seed)
    voyage = sw.Scenario(
        start=(47, -52),
        end=(41, -9.5),
        depart="2025-01-06T00:00Z",
        vessel=sw.MotorShip.preset("s175"),
        weather=sw.read_weather(sea),
    )
    finest, network = replace(voyage, lattice=FINEST).build_network(), voyage.build_network()
    vetting = Vetting(bound(voyage).costing)
    excess = []
    for prices in PRICES:
        route, least = plan(replace(voyage, prices=prices), network), sw.best_route(finest, prices)
        holding = vetting.best(finest, partial(sw.best_route, prices=prices))
        pairs = (route.refinement.lattice_cost, least), (route.cost, least), (route.cost, holding)
        excess.append([cost / other.cost - 1 for cost, other in pairs])
    print(f"seed {seed}: {network.n_arcs:,} and {finest.n_arcs:,} arcs", flush=True)
    return excess


def crossings(seeds):
    excess = np.array([crossing(seed) for seed in seeds])
    print("| Above the finest lattice | " + " | ".join(map(str, PRICES)) + " |")
    for column, kind in enumerate(KINDS):
        for name, over_seeds in (("median", np.median), ("worst", np.max)):
            cells = [f"{each:+.2%}" for each in over_seeds(excess[..., column], axis=0)]
            print(f"| {kind}, {name} | " + " | ".join(cells) + " |")


def windward():
    print("| Beat | The lattice, h | Refined, h | Isochrones, h |")
    for beat in ("sobecka-3", "sobecka-4"):
        scenario = replace(problem(beat)[0], prices={"time": 1}, weights=None)
        route = scenario.best_route()
        isochrones = heuristics.run_heuristic(scenario, ["time"], "isochrone").front.values.min()
        hours = route.refinement.lattice_cost, route.cost, isochrones
        print(f"| {beat} | " + " | ".join(f"{each:.2f}" for each in hours) + " |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=10)
    given = parser.parse_args()
    currents()
    windward()
    crossings(range(given.first_seed, given.first_seed + given.seeds))
