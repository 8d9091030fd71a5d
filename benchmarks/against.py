"""Whole jobs beside another version's, from the same files and with defaults.

    python -m benchmarks.against OTHER/bin/python [ROW...]

OTHER is an environment that has the other version installed. Install this one in the same way,
since xarray imports Dask wherever that is, and an editable install may have no bytecode. The row
``town`` needs SEAWEIGH_TEST_DATA, and the others generate their input.
"""

import argparse
import os
import sys
import tempfile
from datetime import datetime
from pathlib import Path

from benchmarks import workloads
from benchmarks.speed import run

TOWN = """
import sys, pandas as pd, seaweigh as sw
rows = pd.read_csv(sys.argv[1] + "/borlange_routes.csv")
routes = rows.groupby("route")["node"].agg(list).tolist()[::6][: int(sys.argv[2])]
arcs = pd.read_csv(sys.argv[1] + "/borlange_arcs.csv")
town = sw.Network.from_arcs(arcs, routes[0][0], routes[0][-1])
sw.InverseWeights().fit([town.between(each[0], each[-1]) for each in routes], routes)
"""
COMMAND = "-m", "seaweigh"


def town(folder):
    data = Path(os.environ["SEAWEIGH_TEST_DATA"]).resolve() / "choices"
    yield None, ["-c", TOWN, data, 12]
    yield "300 Borlänge trips", ["-c", TOWN, data, 300]


def fleet(folder):
    study = workloads.fleet(folder)
    yield None, [*COMMAND, "calibrate", study(6), "--no-cache"]
    yield "200 voyages", [*COMMAND, "calibrate", study(200)]


def boats(folder):
    study = workloads.boats(folder)
    yield None, [*COMMAND, "calibrate", folder / "coarse.toml"]
    yield "Two boats in a storm", [*COMMAND, "calibrate", study]


def small_route(folder):
    route = [*COMMAND, "route", workloads.small_route(folder)]
    yield "The first small route", route
    yield from [("A later one", route)] * 3


def coasts(folder):
    keys = {"depart": datetime.fromisoformat("2025-07-08T00:00Z"), "vessel": "s175"}
    passages = [("Rotterdam", "Genoa"), ("Santos", "Montevideo"), ("Busan", "Hong Kong")]
    for number, (start, end) in enumerate([("Lisbon", "Tangier"), *passages]):
        voyage = keys | {"from": start, "to": end, "weather": "calm"}
        name = f"{start} to {end}" if number else None
        yield name, [*COMMAND, "route", workloads.toml(folder / "voyage.toml", voyage)]


def demo(folder):
    yield "The first demo", [*COMMAND, "demo"]


ROWS = {each.__name__: each for each in (town, fleet, boats, small_route, coasts, demo)}
COLD = ("small_route", "demo")


def compare(other, row):
    """A job with no name is not timed: it compiles the kernels, unless the row is to start cold."""
    with tempfile.TemporaryDirectory() as name:
        for title, words in ROWS[row](Path(name)):
            found = []
            for side, python in enumerate([sys.executable, other]):
                (home := Path(name, str(side))).mkdir(exist_ok=True)
                caches = {"SEAWEIGH_CACHE": str(home / "cache")}
                caches |= {"NUMBA_CACHE_DIR": str(home / "kernels")} if row in COLD else {}
                found.append(run([python, *words], home, **caches))
            (own, own_peak), (its, its_peak) = found
            if title:
                print(
                    f"| {title} | {own:.1f} s, {own_peak / 1e9:.1f} GB | {its:.1f} s, "
                    f"{its_peak / 1e9:.1f} GB | {own / its:.2f}, {own_peak / its_peak:.2f} |",
                    flush=True,
                )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("python", type=lambda path: Path(path).absolute())
    parser.add_argument("rows", nargs="*", metavar="row", help=", ".join(ROWS))
    given = parser.parse_args()
    print("| Work | This | The other | Ratios |\n|---|---|---|---|")
    for row in given.rows or ROWS:
        compare(given.python, row)
