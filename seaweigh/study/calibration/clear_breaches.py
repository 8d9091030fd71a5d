"""Telling a logged track's real breaches from those that logging alone can cause.

A route that keeps every limit on its own legs breaks some once it is logged. The line between two
fixes cuts a corner, and a short stretch asks more of the engine than the whole leg did.
"""

from __future__ import annotations

import numpy as np

from seaweigh.costing.breaches import Breach
from seaweigh.costing.costing import FIELDS
from seaweigh.costing.evaluation import Evaluation, samples_of
from seaweigh.geo.land import stays_at_sea
from seaweigh.sea.causes import (
    ENGINE_MIN,
    LAND,
    LIMIT_PROBABILITY,
    SEASONAL_ICE,
    SHALLOW_PASSAGE,
    SHUT_PASSAGE,
    TRAFFIC,
    TURNING_RADIUS,
)
from seaweigh.sea.harbours import Harbours
from seaweigh.sea.obstacles import entered
from seaweigh.sea.pilotage import in_pilot_waters
from seaweigh.vessel.state import STATIONARY_KN

# Logs of optimal routes through generated storms, at 10 minutes to a day, went up to 12% outside
# the engine's range, and broke a limit on motion for up to 6% of the voyage.
_MARGIN, _BRIEF_SHARE = 0.15, 0.1
# A limit on the weather itself is kept along the whole of an arc.
_WEATHER_MARGIN = 0.02


def clear_breaches(evaluation: Evaluation) -> list[Breach]:
    """The breaches that are large or lasting, or where a fix itself lies in an obstacle."""
    sailed, points = samples_of(evaluation), evaluation.track.points
    costing, share = sailed.costing, sailed.hours / sailed.hours.sum()
    drive, load = costing.vessel.drive, share @ sailed.load
    if drive.under_sail:  # a boat that drifts through a calm does not outsail her polar
        load = share @ (sailed.load * (evaluation.legs["speed_kn"] >= STATIONARY_KN))
    ashore = points[~stays_at_sea(points, points)]
    waterways = costing.waterways
    afloat = in_pilot_waters(Harbours.of(evaluation.track, waterways), ashore)
    clear: dict[str, object] = {LAND: not afloat.all()}
    clear |= {zone.name: zone.contains(*points.T).any() for zone in costing.zones}
    clear |= {key: fixes.any() for key, fixes in entered(costing.obstacles, points, points).items()}
    # No way of logging carries a track through a canal or a strait.
    names = {waterways.terms[key].name for key in (*waterways.shut, *waterways.unfit)}
    if names.intersection(evaluation.passages):
        clear |= {SHALLOW_PASSAGE: True, SHUT_PASSAGE: True}
    clear |= {drive.too_fast: load > 1, ENGINE_MIN: load < drive.least}
    # Noise in the fixes makes sharp turns, and a share of members is told by each limit's breach.
    clear |= {TURNING_RADIUS: False, LIMIT_PROBABILITY: False}
    # The line between two fixes may cut across a scheme, and she may have had an ice class.
    clear |= {TRAFFIC: False, SEASONAL_ICE: False}
    margins = dict.fromkeys([drive.too_fast, ENGINE_MIN], _MARGIN)
    for limit in costing.constraints:
        clear[limit.name] = share @ sailed.mean(1.0 * (sailed.excess(limit) > 0)) > _BRIEF_SHARE
        margins[limit.name] = _WEATHER_MARGIN if limit.name in FIELDS else _MARGIN

    def is_clear(breach: Breach) -> bool:
        beyond = abs(breach.value / breach.limit - 1) if breach.value and breach.limit else 0
        return bool(clear.get(breach.cause, True) or beyond > margins.get(breach.cause, np.inf))

    return [breach for breach in evaluation.breaches if is_clear(breach)]
