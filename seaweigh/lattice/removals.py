"""Why arcs were removed, and what to say when none is left."""

from __future__ import annotations

from collections import Counter

import numpy as np

from seaweigh.arrays import Ints
from seaweigh.costing.costing import Costing
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.errors import NoRouteError
from seaweigh.geo.times import short_time
from seaweigh.sea.causes import (
    ARRIVAL,
    CAUSE_WORDS,
    DEAD_END,
    ENGINE_MIN,
    LAND,
    NO_WEATHER,
    TURNING_RADIUS,
)


def causes(costing: Costing) -> list[str]:
    """Every cause that can remove an arc. An arc is counted under the first that is found."""
    return [
        LAND,
        *(obstacle.key for obstacle in costing.obstacles),
        NO_WEATHER,
        ARRIVAL,
        costing.vessel.drive.too_fast,
        ENGINE_MIN,
        *(zone.name for zone in costing.zones if not zone.charge),
        *(limit.name for limit in costing.constraints),
        TURNING_RADIUS,
        DEAD_END,
    ]


def tally(costing: Costing, removed: Counter[str]) -> dict[str, int]:
    """The causes that removed anything, in their order."""
    return {cause: int(removed[cause]) for cause in causes(costing) if removed[cause]}


def closed_way(
    costing: Costing,
    where: str,
    tried: tuple[Legs, Ints],
    here: Counter[str],
    overall: Counter[str],
) -> NoRouteError:
    """The error for a stage that no arc crosses. ``tried`` is a sample of that stage's arcs."""
    legs, first = tried
    words = CAUSE_WORDS | {zone.name: f"the zone {zone.name}" for zone in costing.zones}
    words |= {risk.name: f"the stand-off from {risk.name}" for risk in costing.risks}
    counts = sorted(tally(costing, here).items(), key=lambda item: -item[1])
    by = ", ".join(f"{words.get(c, f'the limit {c}')} ({count:,} arcs)" for c, count in counts)
    lines = [f"no route: the way is closed {where} by {by or 'the lack of a time slot'}"]
    if len(first):
        lines[0] += f", between {short_time(legs.depart.min())} and {short_time(legs.arrive.max())}"
    for limit in costing.constraints:
        if here[limit.name] and len(first):
            values, fractions = Sailed(costing, legs).worst(limit)
            excess = np.maximum.reduceat(limit.excess(values), first)
            if limit.bound and np.any(excess > 0):
                leg = int(np.argmax(limit.excess(values) == excess[excess > 0].min()))
                place, time = legs.point(leg, fractions[leg])
                lines.append(
                    f"Against {limit.name} = {limit.bound:.3g}, even a mild one of those legs "
                    f"meets {values[leg]:.3g} at {place}, {short_time(time)}"
                )
    earlier = [c for c in tally(costing, overall) if c not in CAUSE_WORDS and not here[c]]
    if earlier:
        lines.append(f"Before that, arcs were removed by {', '.join(earlier)}")
    if costing.members:
        lines.append(
            f"A leg may break a limit in {costing.tolerated} of the ensemble's "
            f"{len(costing.members)} members; a higher limit_probability allows more"
        )
    if here[ARRIVAL]:
        lines.append("Widen the arrival window, or allow waiting with depart_by or heave_to_h")
    elif any(cause not in CAUSE_WORDS for cause in tally(costing, overall)):
        lines.append(
            "Ease the limit, leave at another time, allow waiting with depart_by or heave_to_h, or "
            "widen [lattice] width_nmi"
        )
    elif costing.vessel.drive.under_sail:
        lines.append("Give weather with wind, leave at another time, or raise [lattice] fan")
    else:
        lines.append("Leave at another time, widen the engine's range, or raise [lattice] slots")
    return NoRouteError(". ".join(lines) + ".", tally(costing, overall))
