"""Results as plain values: the objects that ``--json`` prints, and that tables are drawn from."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict

from seaweigh.geo.times import iso_time
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.report.tables.content import Result
from seaweigh.report.tables.detour import detour_result
from seaweigh.report.words import DANGERS
from seaweigh.vessel.motor_ship import MotorShip
from seaweigh.voyage.detour import detour
from seaweigh.voyage.evaluation import Evaluation
from seaweigh.voyage.geography import voyage_of


def evaluation_result(evaluation: Evaluation, prices: Mapping[str, float] | None) -> Result:
    """A waypoint's ``leg`` describes the way from it to the next, and is null on the last."""
    track, totals = evaluation.track, evaluation.totals
    legs = [
        {
            key: None if math.isnan(value) else value
            for key, value in zip(evaluation.legs, row, strict=True)
        }
        for row in zip(*(column.tolist() for column in evaluation.legs.values()), strict=True)
    ]
    return {
        "totals": totals,
        "units": evaluation.units,
        "prices": prices and dict(prices),
        "cost": prices and sum(price * totals[name] for name, price in prices.items()),
        "waypoints": [
            {"lat": lat, "lon": lon, "time": iso_time(seconds), "leg": leg}
            for (lat, lon), seconds, leg in zip(
                track.points.tolist(), track.seconds, [*legs, None], strict=True
            )
        ],
        "passages": evaluation.passages,
        "limits": evaluation.limits,
        "dangers": _dangers_without_limit(evaluation),
        "breaches": [
            {key: getattr(breach, key) for key in ("cause", "lat", "lon", "value", "limit")}
            | {"time": iso_time(breach.time.timestamp()), "message": str(breach)}
            for breach in evaluation.breaches
        ],
        **({"ensemble": evaluation.spread.record()} if evaluation.spread else {}),
        "warnings": list(evaluation.warnings),
    }


def _dangers_without_limit(evaluation: Evaluation) -> dict[str, float]:
    """The hours in each danger zone whose limit is off, which no breach would tell."""
    sailed = evaluation.sailed
    if not isinstance(sailed.costing.vessel, MotorShip):
        return {}
    unlimited = [key for key in DANGERS if key not in evaluation.limits]
    hours = {key: float(sailed.mean(sailed.state[key]) @ sailed.hours) for key in unlimited}
    return {key: spent for key, spent in hours.items() if spent}


def route_result(route: Route, evaluation: Evaluation, network: Network) -> Result:
    """``evaluation`` is of the route's track, or of that track thinned, whose totals then count."""
    result: Result = evaluation_result(evaluation, route.prices)
    voyage = voyage_of(network)
    beside = detour(voyage, [evaluation.track]) if voyage else None
    result |= {
        "shortest_way": detour_result([beside], bool(voyage and voyage.steady_kn)),
        "network": {"nodes": network.n_nodes, "arcs": network.n_arcs, "removed": network.removed},
        "refinement": route.refinement and asdict(route.refinement),
        "warnings": list(route.warnings),
    }
    if evaluation.track is route.track:
        return result | {"totals": route.totals, "cost": route.cost}
    saved = route.cost - result["cost"]
    result["warnings"].append(f"The route is thinned, which lowers its cost by {saved:.3g}.")
    return result
