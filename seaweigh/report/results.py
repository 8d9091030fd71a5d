"""Results as plain values: the objects that ``--json`` prints, and that tables are drawn from."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from seaweigh.network.evaluation import Evaluation
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.network.track import Track
from seaweigh.sea.times import iso_time

if TYPE_CHECKING:
    from seaweigh.inverse.estimator import InverseWeights

Result = dict[str, Any]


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
        "limits": evaluation.limits,
        "breaches": [
            {key: getattr(breach, key) for key in ("cause", "lat", "lon", "value", "limit")}
            | {"time": iso_time(breach.time.timestamp()), "message": str(breach)}
            for breach in evaluation.breaches
        ],
        "warnings": list(evaluation.warnings),
    }


def route_result(route: Route, evaluation: Evaluation, network: Network) -> Result:
    """The totals are the network's own; ``evaluation`` supplies what each leg meets."""
    return evaluation_result(evaluation, route.prices) | {
        "totals": route.totals,
        "cost": route.cost,
        "network": {"nodes": network.n_nodes, "arcs": network.n_arcs, "removed": network.removed},
        "warnings": list(route.warnings),
    }


def calibration_result(
    model: InverseWeights, networks: Sequence[Network], tracks: Sequence[Track]
) -> Result:
    """A warning that every voyage has is given once, and any other under its track's name."""
    voyages = []
    notes: dict[str, list[str]] = {}
    for network, track, gap in zip(networks, tracks, model.gaps_, strict=True):
        evaluation = network.evaluate(track)
        voyages.append({"track": track.name, "totals": evaluation.totals, "gap": gap})
        for note in (*network.warnings, *evaluation.warnings):
            notes.setdefault(note, []).append(track.name)
    weights = model.weights_
    return {
        "shares": weights.shares,
        "scales": weights.scales,
        "prices": weights.prices,
        "units": {c.name: c.unit for c in networks[0].criteria if c.name in weights.shares},
        "prices_in_fuel": {name: weights.exchange_rate(name, "fuel") for name in weights.shares}
        if weights.shares.get("fuel", 0) > 1e-6
        else None,
        "share_ranges": model.share_ranges_,
        "gap": model.gap_,
        "voyages": voyages,
        "warnings": [
            *model.warnings_,
            *(
                note if len(names) == len(tracks) else f"{', '.join(names)}: {note}"
                for note, names in notes.items()
            ),
        ],
    }
