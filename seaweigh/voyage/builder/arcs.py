"""Trying arcs: their costs, and the first cause that removes each."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, group_starts
from seaweigh.voyage.builder.removals import ENGINE_MIN, NO_WEATHER
from seaweigh.voyage.builder.schedule import load_rounding
from seaweigh.voyage.costing import FIELDS, Costing
from seaweigh.voyage.leg_costs import Sailed
from seaweigh.voyage.legs import Legs


@dataclass(frozen=True, eq=False)
class Tried:
    """Which arcs are kept, a row of costs for each of those, and the others by cause."""

    kept: Bools
    costs: Floats
    removed: Counter[str]


def try_arcs(
    costing: Costing, legs: Legs, first: Ints, waiting: bool = False, any_speed: bool = False
) -> Tried:
    """Cost some arcs, and remove those that break a limit.

    Each arc is a run of legs, and ``first`` says where each run begins. Arcs that are ``waiting``
    may go under the engine's minimum. With ``any_speed``, its range removes no arc at all.
    """
    legs = costing.round_corners(legs, first)
    sailed, drive = Sailed(costing, legs), costing.vessel.drive
    single = len(first) == len(legs)
    kept, removed = np.ones(len(first), dtype=bool), Counter[str]()

    def remove(cause: str, broken: Bools) -> None:
        if broken.any():
            lost = kept & (broken if single else np.logical_or.reduceat(broken, first))
            removed[cause] += int(np.count_nonzero(lost))
            kept[lost] = False

    remove(NO_WEATHER, sailed.anywhere(~sailed.sea.known))
    if not any_speed:
        remove(drive.too_fast, sailed.load - load_rounding(legs, first) > 1)
    if not (waiting or any_speed):
        remove(ENGINE_MIN, sailed.load + load_rounding(legs, first) < drive.least)
    if single and not costing.custom:
        sailed.flatten_sea(~kept)
    for zone in costing.zones:
        if not zone.charge:
            remove(zone.name, sailed.legs.share_inside(zone) > 0)
    if costing.members:
        return _in_members(costing, legs, first, kept, removed)
    for limit in costing.constraints:
        remove(limit.name, sailed.breaks(limit))
    for limit in (limit for limit in costing.constraints if limit.name in FIELDS):
        unsure = kept.copy() if single else np.repeat(kept, np.diff(first, append=len(legs)))
        unsure[unsure] = costing.may_break(sailed.legs.take(np.flatnonzero(unsure)), limit)
        remove(limit.name, unsure)
    return Tried(kept, np.compress(kept, _costs(sailed, first).T, axis=0), removed)


def _in_members(
    costing: Costing, legs: Legs, first: Ints, kept: Bools, removed: Counter[str]
) -> Tried:
    """The arcs still ``kept``, at their mean costs, less those that too many members would remove.

    Such an arc is counted under the limit that it breaks in the most members.
    """
    sizes = np.diff(first, append=len(legs))
    legs, first = legs.take(np.flatnonzero(np.repeat(kept, sizes))), group_starts(sizes[kept])
    limits, costs = costing.constraints, np.zeros((len(costing.criteria), len(first)))
    counts, by_limit = np.zeros(len(first), dtype=int), np.zeros((len(limits), len(first)), int)
    for member in costing.members if len(first) else ():
        sailed, clear = Sailed(member, legs), np.ones(len(legs), dtype=bool)
        for limit, count in zip(limits, by_limit, strict=True):
            broken = sailed.breaks(limit)
            if limit.name in FIELDS:
                unsure = np.flatnonzero(clear & ~broken)
                broken[unsure] = member.may_break(sailed.legs.take(unsure), limit)
            clear &= ~broken
            count += np.logical_or.reduceat(broken, first)
        counts += np.logical_or.reduceat(~clear, first)
        costs += _costs(sailed, first)
    safe = counts <= costing.tolerated
    if not safe.all():
        removed.update(limits[at].name for at in by_limit[:, ~safe].argmax(axis=0).tolist())
    kept[kept] = safe
    return Tried(kept, np.compress(safe, costs.T, axis=0) / len(costing.members), removed)


def _costs(sailed: Sailed, first: Ints) -> Floats:
    """A row for each criterion, with a value for each run of legs."""
    costs = sailed.costs()
    if len(first) == len(sailed.legs):
        return costs
    hours = np.add.reduceat(sailed.hours, first)
    return np.array(
        [
            np.add.reduceat(row * sailed.hours, first) / hours
            if criterion.aggregation == "mean"
            else _REDUCERS[criterion.aggregation].reduceat(row, first)
            for criterion, row in zip(sailed.costing.criteria, costs, strict=True)
        ]
    )


_REDUCERS: dict[str, np.ufunc] = {"sum": np.add, "max": np.maximum, "min": np.minimum}
