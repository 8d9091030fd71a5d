"""Arcs that stay at one waypoint: in port before the departure, or hove to."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.costing.costing import Costing
from seaweigh.costing.legs import Legs
from seaweigh.lattice.arcs import try_arcs
from seaweigh.lattice.assembly import Arcs, Row


class Waiting(NamedTuple):
    """In each lane she may wait up to ``until``, from slot to slot or to a time in ``exactly``.

    ``origin`` has each lane's first slot.
    """

    origin: Floats
    slot: int
    until: Floats | float
    exactly: list[float]


def add_waits(
    costing: Costing,
    removed: Counter[str],
    row: Row,
    waypoints: Floats,
    waiting: Waiting,
    in_port: bool = False,
) -> tuple[Row, Arcs, Ints]:
    """The row with the nodes that waiting reaches, the arcs that wait, and its old nodes."""
    origin, slot, until, exactly = waiting
    last = np.broadcast_to(until, len(waypoints))
    if np.all(last[row.lane] <= row.time):
        return row, Arcs.none(costing.criteria), np.arange(len(row.time), dtype=np.int32)
    lanes, times, arrived = [], [], []
    for each in np.unique(row.lane):
        own = row.time[row.lane == each]
        later = np.append(np.arange(origin[each], last[each] + 1, slot), exactly)
        times.append(np.union1d(own, later[(later > own[0]) & (later <= last[each])]))
        lanes.append(np.full(len(times[-1]), each))
        arrived.append(np.isin(times[-1], own))
    lane, time, old = np.concatenate(lanes), np.concatenate(times), np.concatenate(arrived)

    tail = np.flatnonzero(np.diff(lane) == 0)
    lines = costing.lines(waypoints, waypoints)
    legs = Legs(lines, lane[tail], time[tail], time[tail + 1], np.full(len(tail), in_port))
    tried = try_arcs(costing, legs, np.arange(len(tail)), waiting=True)
    removed.update(tried.removed)
    tail = tail[tried.kept]

    # A node is reached if she arrives at it, or at an earlier one with no gap in the waits since.
    index, joined = np.arange(len(time)), np.isin(np.arange(len(time)), tail + 1)
    since = np.maximum.accumulate(np.where(joined, 0, index))
    reached = np.maximum.accumulate(np.where(old, index, -1)) >= since
    number = (np.cumsum(reached) - 1).astype(np.int32)
    used = reached[tail]
    arcs = Arcs(number[tail[used]], number[tail[used] + 1], tried.costs[used])
    return Row(lane[reached], time[reached]), arcs, number[old]
