"""Changes of course at waypoints. They depend on the leg before, so the nodes must remember it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints, distinct, expand
from seaweigh.costing.compliance import turns_in_obstacles
from seaweigh.costing.costing import Costing
from seaweigh.costing.turns import NO_TURN_DEG, angle_deg, courses_deg
from seaweigh.errors import InputError, NoRouteError
from seaweigh.lattice.assembly import Expansion
from seaweigh.lattice.stage import Stage
from seaweigh.network.graph import first_arcs, on_a_path
from seaweigh.sea.causes import DEAD_END, TURNING_RADIUS
from seaweigh.sea.lines import confined
from seaweigh.vessel.base import COURSE_CHANGE

# Rows, the lanes left and the lanes reached.
_Leg = tuple[Ints, Ints, Ints]


@dataclass(frozen=True, eq=False)
class _Ends:
    """By row, the lane left and the lane reached: each leg's first and last course and straight.

    ``widest`` is the radius that the turns within a leg allow. A turn may take up the whole of a
    voyage's first or last straight and half of any other, so that it does not depend on the turn
    before. Confined water allows any turn. ``fouls`` has the keys of the turns that cut into an
    obstacle.
    """

    out: Floats
    into: Floats
    ahead_nmi: Floats
    behind_nmi: Floats
    widest: Floats
    fouls: set[int]

    @classmethod
    def of(cls, stages: Sequence[Stage], costing: Costing) -> _Ends:
        lanes = len(stages[0].near)
        ends = cls(*np.zeros((5, len(stages) + 1, lanes, lanes)), fouls=set())  # type: ignore[misc]
        ends.widest[:] = np.inf
        for number, stage in enumerate(stages):
            lines, (first, final) = stage.lines, courses_deg(stage.lines)
            begin, end = stage.first_piece, stage.first_piece + stage.pieces - 1
            room = np.where(confined(lines), np.nan, lines.nmi / 2)
            room[begin] *= 2 if number == 0 else 1
            room[end] *= 2 if number == len(stages) - 1 else 1
            legs = number, stage.from_lane, stage.to_lane
            ends.out[legs], ends.into[legs] = first[begin], final[end]
            ends.ahead_nmi[legs], ends.behind_nmi[legs] = room[begin], room[end]
            inner = np.setdiff1d(np.arange(len(room)), end)
            owner = np.searchsorted(begin, inner, "right") - 1
            widest = _widest(
                angle_deg(final[inner], first[inner + 1]), room[inner], room[inner + 1]
            )
            foul = turns_in_obstacles(costing, lines.end[inner], final[inner], first[inner + 1])
            widest[foul & ~np.isnan(room[inner] + room[inner + 1])] = 0
            np.minimum.at(
                ends.widest[number], (stage.from_lane[owner], stage.to_lane[owner]), widest
            )
        for before, after in _meetings(stages) if costing.turning_radius_nmi else ():
            at_sea = ~np.isnan(ends.behind_nmi[before] + ends.ahead_nmi[after])
            corners = stages[after[0][0]].near[after[1]]
            foul = turns_in_obstacles(costing, corners, ends.into[before], ends.out[after])
            ends.fouls.update(ends._key(before, after)[foul & at_sea].tolist())
        return ends

    def turn(self, before: _Leg, after: _Leg) -> tuple[Floats, Floats]:
        """The degrees turned onto some legs, and the widest radius that they allow."""
        onto = np.where(after[0] > 0, angle_deg(self.into[before], self.out[after]), 0.0)
        widest = _widest(onto, self.behind_nmi[before], self.ahead_nmi[after])
        if self.fouls:
            widest[np.isin(self._key(before, after), list(self.fouls)) & (after[0] > 0)] = 0
        return onto, np.minimum(widest, self.widest[after])

    def tightest(self, stages: Sequence[Stage]) -> float:
        """The least such radius, over every pair of legs that meet."""
        radii = (self.turn(*pair)[1].min() for pair in _meetings(stages))
        return float(min([self.widest.min(), *radii]))

    def _key(self, before: _Leg, after: _Leg) -> Ints:
        lanes = self.out.shape[1]
        return np.asarray(((after[0] * lanes + before[1]) * lanes + after[1]) * lanes + after[2])


def _meetings(stages: Sequence[Stage]) -> Iterator[tuple[_Leg, _Leg]]:
    """For each row between two stages, every pair of legs that meet there."""
    for number, (behind, stage) in enumerate(pairwise(stages)):
        first, last = (
            np.searchsorted(stage.from_lane, behind.to_lane, s) for s in ("left", "right")
        )
        leg, place = expand(last - first)
        row, lane = np.full(len(leg), number), behind.to_lane[leg]
        if len(leg):
            yield (
                (row, behind.from_lane[leg], lane),
                (row + 1, lane, stage.to_lane[first[leg] + place]),
            )


def with_turns(
    built: Expansion,
    stages: Sequence[Stage],
    costing: Costing,
    max_arcs: int,
) -> Expansion:
    """Add the turns between arcs to their costs, and remove any that a radius forbids.

    For either, each node is split by the lane that it was reached from. That is spared where no
    turn is costed and none could be too tight, as on the open sea.
    """
    names, radius_nmi = [each.name for each in costing.criteria], costing.turning_radius_nmi
    column = names.index(COURSE_CHANGE) if COURSE_CHANGE in names else None
    if column is None and not radius_nmi:
        return built
    lanes, last, ends = len(stages[0].near), len(stages), _Ends.of(stages, costing)
    if column is None and ends.tightest(stages) >= (radius_nmi or 0):
        return built

    # A new node's key is its old number times ``span``, plus one more than the lane it came from.
    span, sink = lanes + 1, len(built.time) - 1
    waits = built.row[built.tail] == built.row[built.head]
    came_from = np.where(built.head == sink, 0, built.lane[built.tail] + 1)
    reached = built.head.astype(np.int64) * span + came_from
    keys = distinct(np.append(0, reached[~waits]))
    after_waiting = np.full(sink + 1, -1)
    after_waiting[built.tail[waits]] = built.head[waits]
    # A wait keeps the lane that she came from, so each new key is carried along its waits.
    new = keys[after_waiting[keys // span] >= 0]
    while len(new):
        new = np.setdiff1d(after_waiting[new // span] * span + new % span, keys)
        keys = np.union1d(keys, new)
        new = new[after_waiting[new // span] >= 0]

    node, behind = np.divmod(keys, span)
    starts = first_arcs(built.tail, sink + 1)
    size = int(np.diff(starts)[node].sum())
    if size > max_arcs:
        cause = TURNING_RADIUS if column is None else "course_change"
        raise InputError(
            f"with {cause} this lattice would have {size:,} arcs, over max_arcs = "
            f"{max_arcs:,}; in [lattice], lower fan, lanes or slots, or raise max_arcs"
        )
    tail, place = expand(np.diff(starts)[node])
    arc = starts[node][tail] + place
    head = np.where(
        waits[arc], built.head[arc].astype(np.int64) * span + behind[tail], reached[arc]
    )
    row, lane, onward = built.row[node][tail], built.lane[node][tail], built.lane[built.head[arc]]
    before = row - 1, behind[tail] - 1, lane
    turn, widest = ends.turn(before, (row, lane, onward))
    sails, costs = ~waits[arc] & (row < last), built.costs[arc]
    if column is not None:
        costs[:, column] += np.where(sails, turn, 0.0)
    split = replace(
        built,
        tail=tail.astype(np.int32),
        head=np.searchsorted(keys, head).astype(np.int32),
        costs=costs,
        row=built.row[node],
        lane=built.lane[node],
        time=built.time[node],
    )
    tight = sails & (widest < (radius_nmi or 0))
    return _without(split, tight) if tight.any() else split


def _without(built: Expansion, tight: Bools) -> Expansion:
    """Without some arcs, or those that they leave on no route."""
    left, sink = np.flatnonzero(~tight), len(built.time) - 1
    kept = left[on_a_path(built.tail[left], built.head[left], sink + 1, 0, sink)]
    more = Counter({TURNING_RADIUS: int(tight.sum()), DEAD_END: len(left) - len(kept)})
    removed = dict(Counter(built.removed) + more)
    if not len(kept):
        raise NoRouteError(
            f"no route: every way has a turn that is tighter than {TURNING_RADIUS} allows, or that "
            "cuts into a stand-off or a shoal. Lower it, move any via point, or give [lattice] "
            "fewer stages or more lanes.",
            removed,
        )
    nodes = np.union1d(built.tail[kept], [sink])
    tail, head = (
        np.searchsorted(nodes, end[kept]).astype(np.int32) for end in (built.tail, built.head)
    )
    places = built.row[nodes], built.lane[nodes], built.time[nodes]
    return Expansion(tail, head, built.costs[kept], *places, removed)


def _widest(turn_deg: Floats, behind_nmi: Floats, ahead_nmi: Floats) -> Floats:
    """The radius at which each turn fills the room on one side. Room that is NaN is unlimited."""
    room = np.minimum(behind_nmi, ahead_nmi)
    turning = (turn_deg > NO_TURN_DEG) & ~np.isnan(room)
    tangent = np.tan(np.radians(turn_deg) / 2)
    return np.where(turning, room / np.where(turning, tangent, 1), np.inf)
