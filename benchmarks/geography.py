"""Hold base routes against published distances, and count the ports that can be sailed from.

    python -m benchmarks.geography --distances distances.csv --ports ports.csv --size Large

The distances have the columns from, from_lat, from_lon, to, to_lat, to_lon and nmi. The ports are
NGA's World Port Index, with Main Port Name, Harbor Size, Latitude and Longitude.
"""

from __future__ import annotations

import argparse
from datetime import UTC, datetime

import numpy as np
import pandas as pd

import seaweigh as sw
from seaweigh.costing.voyage import Voyage, Windows
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.geo.positions import Position
from seaweigh.sea.base_route import BaseRoute, find_base_route
from seaweigh.sea.berths import afloat

# A port can be sailed from if there is a way to the nearest of these points in the open ocean.
OCEANS = np.array(
    [
        *[(47, -12), (33, -70), (14, -75), (0, -20), (-36, -45), (-36, 10), (-15, 55), (10, 65)],
        *[(5, 88), (-25, 105), (-35, 160), (12, 114), (30, 135), (40, -130), (5, -90), (-30, -80)],
    ],
    dtype=float,
)
# When the northern seas have least ice.
SEPTEMBER = datetime(2025, 9, 1, tzinfo=UTC).timestamp()


def base_route(voyage: Voyage) -> BaseRoute:
    costing, start, end = voyage.costing, voyage.start, voyage.end
    points, _ = afloat({"from": start, "to": end}, None, costing.waterways)
    return find_base_route(points, costing.obstacles, costing.waterways)


def between(vessel: sw.Vessel, start: Position, end: Position) -> Voyage:
    return Voyage(vessel=vessel, start=start, end=end, windows=Windows(SEPTEMBER))


def distances(vessel: sw.Vessel, file: str) -> None:
    errors = []
    for row in pd.read_csv(file).to_dict("records"):
        ends = (Position(row[f"{end}_lat"], row[f"{end}_lon"]) for end in ("from", "to"))
        try:
            errors.append(base_route(between(vessel, *ends)).nmi / row["nmi"] - 1)
        except sw.SeaweighError:
            errors.append(np.inf)
        if abs(errors[-1]) > 0.03:
            print(f"  {row['from']} to {row['to']}: {errors[-1]:+.1%}")
    within = np.abs(errors) <= 0.05
    print(f"{within.sum()} of {len(errors)} within 5%; median error {np.median(errors):+.1%}")


def ports(vessel: sw.Vessel, file: str, size: str, every: int) -> None:
    table = pd.read_csv(file)
    table, moves = table[table["Harbor Size"] == size][::every], []
    for name, lat, lon in table[["Main Port Name", "Latitude", "Longitude"]].to_numpy():
        port = np.array([lat, lon])
        ocean = Position(*OCEANS[distance_nmi(port, OCEANS).argmin()])
        try:
            first = base_route(between(vessel, Position(lat, lon), ocean)).corners[0]
        except sw.SeaweighError as error:
            print(f"  {name}: {str(error)[:150]}")
            continue
        moves.append(distance_nmi(port, first)[0])
        if moves[-1] > 5:
            print(f"  {name} ({Position(lat, lon)}) is moved {moves[-1]:.0f} nmi")
    near = sum(nmi <= 5 for nmi in moves)
    print(f"{len(moves)} of {len(table)} {size} ports can be sailed from, {near} from within 5 nmi")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--distances")
    parser.add_argument("--ports")
    parser.add_argument("--size", default="Large")
    parser.add_argument("--every", type=int, default=1, help="take one port in so many")
    parser.add_argument("--vessel", default="s175")
    given = parser.parse_args()
    vessel = sw.MotorShip.preset(given.vessel)
    if given.distances:
        distances(vessel, given.distances)
    if given.ports:
        ports(vessel, given.ports, given.size, given.every)


if __name__ == "__main__":
    main()
