"""What a chance limit buys in generated ensembles, and what the members cost to build.

python -m benchmarks.ensembles            # six crossings, planned on the mean and with a chance
python -m benchmarks.ensembles --size     # thirty members against one
"""

import argparse
import time
import tracemalloc
from dataclasses import replace

import numpy as np

import seaweigh as sw

DEPART = "2025-01-06T00:00Z"
MEMBERS, FRESH, CHANCE = 30, 200, 0.1


def crossing(seed):
    """About 1,000 nmi through generated storms, under the standard limits and 5 m of sea."""
    box = sw.generate_weather((36, -50), (56, -16), DEPART, 132, random_state=seed, step_h=6)
    return sw.Scenario(
        start=(46, -45),
        end=(46, -21),
        depart=DEPART,
        vessel=sw.MotorShip.preset("s175"),
        weather=sw.read_weather(box),
        limits=sw.Limits(wave_height_m=5),
        prices={"time": 2.2, "fuel": 1},
        lattice=sw.Lattice(stages=8, lanes=15, slots=5, width_nmi=700, fan=3),
    )


def with_members(scenario, count, seed, **keys):
    weather = sw.generate_ensemble(scenario.weather, DEPART, members=count, random_state=seed)
    return replace(scenario, weather=weather, **keys)


def chances(first_seed, count):
    """Seeds whose route on the mean never nears a limit, or that have no route, are passed over."""
    print(
        "| Seed | Plan | Cost | Reported | Its interval | In fresh members |\n" + "|---" * 6 + "|"
    )
    seed, rows = first_seed - 1, {"mean": [], "chance": []}
    while len(rows["mean"]) < count:
        seed += 1
        single = crossing(seed)
        known = with_members(single, MEMBERS, seed, limit_probability=CHANCE)
        fresh = with_members(single, FRESH, 10_000 + seed)
        try:
            routes = {"mean": single.best_route()}
            if known.evaluate(routes["mean"].track).spread.breach_share <= CHANCE:
                continue
            routes["chance"] = known.best_route()
        except sw.NoRouteError:
            continue
        for plan, route in routes.items():
            told, met = (each.evaluate(route.track) for each in (known, fresh))
            cost = sum(price * met.totals[name] for name, price in single.prices.items())
            (low, high), share = told.spread.breach_interval, met.spread.breach_share
            rows[plan].append((cost, told.spread.breach_share, share, low <= share <= high))
            cells = f"{cost:.1f} | {rows[plan][-1][1]:.0%} | {low:.0%}–{high:.0%} | {share:.0%}"
            print(f"| {seed} | {plan} | {cells} |", flush=True)
    for plan, found in rows.items():
        cost, told, met, covered = np.mean(found, axis=0)
        print(f"| All | {plan} | {cost:.1f} | {told:.0%} | covers {covered:.0%} | {met:.0%} |")


def size():
    single = replace(crossing(0), lattice=sw.Lattice())
    single.build_network()  # so that neither run compiles or loads anything
    found = []
    for scenario in (single, with_members(single, MEMBERS, 0, limit_probability=CHANCE)):
        start = time.process_time()
        arcs = scenario.build_network().n_arcs
        seconds = time.process_time() - start
        tracemalloc.start()
        scenario.build_network()
        found.append((seconds, tracemalloc.get_traced_memory()[1] / 1e6))
        tracemalloc.stop()
        print(f"{arcs:,} arcs: {found[-1][0]:.2f} s, and {found[-1][1]:.0f} MB at the peak")
    print("Ratios: {:.1f} in time, {:.2f} in memory".format(*np.divide(found[1], found[0])))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--size", action="store_true")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--crossings", type=int, default=6)
    given = parser.parse_args()
    if given.size:
        size()
    else:
        chances(given.first_seed, given.crossings)
