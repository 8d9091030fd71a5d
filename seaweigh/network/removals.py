"""Why arcs were removed, and what to say when none is left."""

from __future__ import annotations

from collections import Counter

import numpy as np

from seaweigh.arrays import Ints
from seaweigh.errors import NoRouteError
from seaweigh.network.evaluation import ENGINE_MAX, ENGINE_MIN, LAND
from seaweigh.network.legs import MEASURES, Legs, Sailing
from seaweigh.sea.geodesy import between
from seaweigh.sea.positions import Position
from seaweigh.sea.times import short_time

NO_WEATHER, DEAD_END = "no_weather", "dead_end"

# An arc is counted under the first cause that applies, in this order.
CAUSES = (LAND, NO_WEATHER, *MEASURES, ENGINE_MAX, ENGINE_MIN, DEAD_END)

WORDS = {
    LAND: "land",
    NO_WEATHER: "lack of weather",
    **{key: f"the limit {key}" for key in MEASURES},
    ENGINE_MAX: "the engine's top setting",
    ENGINE_MIN: "the engine's lowest setting",
    DEAD_END: "dead ends",
}


def tally(removed: Counter[str]) -> dict[str, int]:
    """The causes that removed anything, in their order."""
    return {cause: int(removed[cause]) for cause in CAUSES if removed[cause]}


def closed_way(
    sailing: Sailing,
    where: str,
    tried: tuple[Legs, Ints],
    here: Counter[str],
    overall: Counter[str],
) -> NoRouteError:
    """The error for a stage that no arc crosses. ``tried`` is a sample of that stage's arcs."""
    legs, first = tried
    causes = ", ".join(f"{WORDS[c]} ({count:,} arcs)" for c, count in tally(here).items())
    lines = [f"no route: the way is closed {where} by {causes or 'the lack of a time slot'}."]
    if len(first):
        lines[0] = (
            f"{lines[0][:-1]}, between {short_time(legs.depart.min())} and "
            f"{short_time(legs.arrive.max())}."
        )
    for key, limit in sailing.limits.items():
        if not here[key]:
            if overall[key]:
                lines.append(
                    f"The limit {key} = {limit:g} removed {overall[key]:,} arcs before it."
                )
            continue
        peaks = sailing.peaks(legs, key)
        worst = np.maximum.reduceat(peaks.found, first)
        if np.any(worst > limit):
            piece = int(np.argmax(peaks.found == worst[worst > limit].min()))
            fraction = peaks.fraction[piece]
            place = Position(*between(legs.start[piece], legs.end[piece], fraction)[0])
            time = legs.depart[piece] + fraction * (legs.arrive[piece] - legs.depart[piece])
            lines.append(
                f"Against {key} = {limit:g}, even a mild one of those legs meets "
                f"{peaks.found[piece]:.2f} {MEASURES[key].unit} at {place}, {short_time(time)}."
            )
    if any(overall[key] for key in MEASURES):
        lines.append("Raise the limit, leave at another time, or widen [lattice] width_nmi.")
    else:
        lines.append("Leave at another time, widen the engine's range, or raise [lattice] slots.")
    return NoRouteError(" ".join(lines), tally(overall))
