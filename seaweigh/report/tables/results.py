"""Results as plain values: the objects that ``--json`` prints, and that tables are drawn from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.costing.checks import Check, headline
from seaweigh.costing.evaluation import Evaluation, samples_of
from seaweigh.costing.spread import Spread
from seaweigh.geo.times import iso_time
from seaweigh.lattice.chart import chart_of
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.planning.detour import detour
from seaweigh.report.tables.content import Result
from seaweigh.report.tables.detour import detour_result
from seaweigh.report.tables.log import days_result, points_result
from seaweigh.report.words import DANGERS
from seaweigh.vessel.motor_ship import MotorShip

_GAINS = ("lattice_cost", "gain", "corridors", "settled")


def evaluation_result(evaluation: Evaluation, prices: Mapping[str, float] | None) -> Result:
    """Every point of the track is one of its ``waypoints``."""
    totals = evaluation.totals
    return {
        "headline": headline(evaluation.checks),
        "totals": totals,
        "units": evaluation.units,
        "prices": prices and dict(prices),
        "cost": prices and sum(price * totals[name] for name, price in prices.items()),
        "waypoints": points_result(evaluation),
        "days": days_result(evaluation),
        "passages": evaluation.passages,
        "limits": evaluation.limits,
        "checks": list(map(_check_result, evaluation.checks)),
        "dangers": _dangers_without_limit(evaluation),
        "breaches": [
            {key: getattr(breach, key) for key in ("cause", "lat", "lon", "value", "limit")}
            | {"time": iso_time(breach.time.timestamp()), "message": str(breach)}
            for breach in evaluation.breaches
        ],
        **({"ensemble": spread_result(evaluation.spread)} if evaluation.spread else {}),
        "warnings": list(evaluation.warnings),
    }


def _check_result(check: Check) -> Result:
    stretches = [
        {
            "start": {"time": iso_time(each.start.timestamp()), **each.first._asdict()},
            "end": {"time": iso_time(each.end.timestamp()), **each.last._asdict()},
            "nmi": each.nmi,
        }
        for each in check.stretches
    ]
    return {
        "limit": check.limit,
        "status": check.status,
        "reason": check.reason,
        "stretches": stretches,
    }


def _dangers_without_limit(evaluation: Evaluation) -> dict[str, float]:
    """The hours in each danger zone whose limit is off, which no breach would tell."""
    sailed = samples_of(evaluation)
    if not isinstance(sailed.costing.vessel, MotorShip):
        return {}
    unlimited = [key for key in DANGERS if key not in evaluation.limits]
    hours = {key: float(sailed.mean(sailed.state[key]) @ sailed.hours) for key in unlimited}
    return {key: spent for key, spent in hours.items() if spent}


def route_result(route: Route, evaluation: Evaluation, network: Network) -> Result:
    """``evaluation`` is of the route's track, or of that track thinned, whose totals then count."""
    result: Result = evaluation_result(evaluation, route.prices)
    chart = chart_of(network)
    result |= {
        "waypoints": points_result(evaluation, evaluation.track.waypoints()),
        "schedule": result["waypoints"],
        "shortest_way": detour_result([detour(chart, [evaluation.track])], bool(chart.steady_kn)),
        "network": {"nodes": network.n_nodes, "arcs": network.n_arcs, "removed": network.removed},
        "refinement": route.refinement and {key: getattr(route.refinement, key) for key in _GAINS},
        "warnings": list(route.warnings),
    }
    if evaluation.track is route.track:
        return result | {"totals": route.totals, "cost": route.cost}
    saved = route.cost - result["cost"]
    result["warnings"].append(f"The route is thinned, which lowers its cost by {saved:.3g}.")
    return result


def spread_result(spread: Spread) -> dict[str, Any]:
    """A track's outcome over an ensemble, in plain values."""

    def points(values: Floats) -> dict[str, float]:
        low, median, high = np.quantile(values, [0.05, 0.5, 0.95]).tolist()
        return {"mean": float(values.mean()), "p05": low, "median": median, "p95": high}

    return {
        "members": len(spread.arrivals),
        "totals": {name: points(values) for name, values in spread.totals.items()},
        "arrival": {key: iso_time(round(at)) for key, at in points(spread.arrivals).items()},
        "breach_share": spread.breach_share,
        "breach_interval": list(spread.breach_interval),
        "breach_shares": {k: float(each.mean()) for k, each in spread.broken.items()},
        "late_share": None if spread.late is None else float(spread.late.mean()),
    }
