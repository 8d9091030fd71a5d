"""The time that a whole ocean route takes, beside another checkout's.

python benchmarks/crossings.py FOLDER
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

PRICES = [{"time": 1}, {"time": 5, "fuel": 1}, {"time": 2.2, "fuel": 1}, {"fuel": 1}]
DEPART = "2025-01-06T00:00Z"


def seconds_of(seed):
    """For each price, from the weather to the route. Even seeds sail west."""
    import seaweigh as sw

    sea = sw.read_weather(sw.generate_weather((30, -62), (60, -4), DEPART, 240, random_state=seed))
    start, end = ((47, -52), (41, -9.5))[:: 1 if seed % 2 else -1]
    keys = {"vessel": sw.MotorShip.preset("s175"), "weather": sea, "depart": DEPART}
    seconds = []
    for prices in PRICES:
        began = time.perf_counter()
        try:
            sw.Scenario(start=start, end=end, prices=prices, **keys).best_route()
        except sw.NoRouteError:
            return [np.nan] * len(PRICES)
        seconds.append(time.perf_counter() - began)
    return seconds


def in_checkout(folder):
    """The same seeds, in a process that imports the package from a folder."""
    command = [sys.executable, __file__, *sys.argv[1:], "--here"]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return np.array(json.loads(subprocess.check_output(command, env=environment)))


def compare(folder):
    own, other = in_checkout(Path(__file__).parents[1]), in_checkout(folder)
    both = np.isfinite(own + other).all(axis=1)
    print(f"{both.sum()} crossings have a route in both.")
    print("| Prices | Median, s | Median ratio | Over twice | Worst ratio |")
    for prices, mine, ratio in zip(PRICES, own[both].T, (own / other)[both].T, strict=True):
        cells = f"{np.median(mine):.1f} | {np.median(ratio):.2f} | {(ratio > 2).sum()}"
        print(f"| {prices} | {cells} | {ratio.max():.1f} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="the root of the other checkout")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.here:
        seconds_of(0)  # loads the compiled code
        print(json.dumps([seconds_of(given.first_seed + n) for n in range(given.seeds)]))
    elif (given.folder / "seaweigh").is_dir():
        compare(given.folder)
    else:
        parser.error(f"{given.folder} has no folder seaweigh; give the root of a checkout")
