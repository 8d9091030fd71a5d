"""How far the best route on a lattice is from the true optimum, as the lattice is refined.

Run from the project's root: python -m benchmarks.lattice_error
"""

from dataclasses import replace

import seaweigh as sw
from tests.currents import PROBLEMS, excess_time


def zermelo():
    print("| Stages × lanes | " + " | ".join(PROBLEMS) + " |")
    for stages, lanes in ((4, 13), (8, 37), (12, 73)):
        errors = [excess_time(p, stages=stages, lanes=lanes, fan=lanes // 2)[0] for p in PROBLEMS]
        print(f"| {stages} × {lanes} | " + " | ".join(f"{e:+.2%}" for e in errors) + " |")


def crossing():
    sea = sw.generate_weather((30, -62), (60, -4), "2025-01-06T00:00Z", 240, random_state=1)
    voyage = sw.Scenario(
        start=(47, -52),
        end=(41, -9.5),
        depart="2025-01-06T00:00Z",
        vessel=sw.MotorShip.preset("s175"),
        weather=sw.read_weather(sea),
    )
    prices = [{"time": 1}, {"time": 5, "fuel": 1}, {"time": 2.2, "fuel": 1}, {"fuel": 1}]
    lattices = {
        "finest": sw.Lattice(stages=24, lanes=41, fan=3, slots=8),
        "coarse": sw.Lattice(stages=8, lanes=11, slots=4),
        "default": sw.Lattice(),
        "fine": sw.Lattice(stages=18, lanes=29, fan=3, slots=7),
    }
    print("| Lattice | Arcs | " + " | ".join(map(str, prices)) + " |")
    best = None
    for name, lattice in lattices.items():
        network = replace(voyage, lattice=lattice).build_network()
        costs = [sw.best_route(network, each).cost for each in prices]
        best = best or costs
        cells = [f"{cost / least - 1:+.2%}" for cost, least in zip(costs, best, strict=True)]
        print(f"| {name} | {network.n_arcs:,} | " + " | ".join(cells) + " |")


if __name__ == "__main__":
    zermelo()
    crossing()
