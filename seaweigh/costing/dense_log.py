"""A route's own log: its legs cut into pieces of a few minutes, and what fails on those.

An arc is tested at a few samples, and its load is a mean. A search presses the route against
whatever is tested, so the route can break a limit, or leave the engine's range, in between.
Land, depth, zones and limits on the weather itself hold at every point already.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Ints, expand, group_starts
from seaweigh.costing.compliance import Flags, Logged, Standard, broken_limits
from seaweigh.costing.costing import FIELDS, Costing
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.costing.varying_legs import VaryingLegs
from seaweigh.criteria import Constraint
from seaweigh.geo.geodesy import between, distance_nmi
from seaweigh.sea.lines import Lines
from seaweigh.vessel.state import STATIONARY_KN

LOG_STEP_S = 600
# A response is often worst just before she turns, so each end of a leg is a piece this long.
_END_S = 2.0
# Responses change over some tens of degrees of heading. Where the waves turn by more than this from
# sample to sample, the pieces are cut so many times finer, until their step is under the finest.
_SWING_DEG, _FINER, _FINEST_STEP_S = 10.0, 8, 10.0


def varies(costing: Costing) -> bool:
    """Whether anything can change along a leg."""
    return costing.weather.varies or costing.custom


def joined(parts: Sequence[Legs]) -> Legs:
    """Legs on several sets of lines, in one batch. Zones are left out."""

    def column(values: Iterator[np.ndarray]) -> np.ndarray:
        return np.concatenate(list(values))

    start, end, nmi = (
        column(getattr(each.lines, key)[each.line] for each in parts)
        for key in ("start", "end", "nmi")
    )
    set_s = column(
        np.zeros(len(each)) if each.lines.set_s is None else each.lines.set_s[each.line]
        for each in parts
    )
    return Legs(
        Lines(start, end, nmi, {}, set_s if set_s.any() else None),
        np.arange(len(nmi)),
        column(each.depart for each in parts),
        column(each.arrive for each in parts),
        column(
            np.zeros(len(each), bool) if each.in_port is None else each.in_port for each in parts
        ),
    )


def cut(legs: Legs, step_s: float, end_s: float = 0.0) -> tuple[Legs, Ints]:
    """Legs in equal pieces of at most a step, between two of ``end_s``; and each piece's leg."""
    seconds, ends = legs.arrive - legs.depart, int(end_s > 0)
    inner = np.ceil(seconds / step_s).astype(np.int64)
    leg, place = expand(inner + 2 * ends)
    margin = np.minimum(end_s / seconds, 0.25)[leg]
    shares = []
    for knot in (place - ends, place - ends + 1):
        inside = margin + (1 - 2 * margin) * knot / inner[leg]
        shares.append(np.select([knot < 0, knot > inner[leg]], [0.0, 1.0], inside))
    line = legs.line[leg]
    start = between(legs.lines.start[line], legs.lines.end[line], shares[0])
    end = np.roll(start, -1, axis=0)
    end[np.cumsum(inner + 2 * ends) - 1] = legs.lines.end[legs.line]
    nmi = np.where(legs.lines.nmi[line] > 0, distance_nmi(start, end), 0.0)
    set_s = None if legs.lines.set_s is None else legs.lines.set_s[line]
    depart, arrive = (legs.depart[leg] + share * seconds[leg] for share in shares)
    in_port = None if legs.in_port is None else legs.in_port[leg]
    lines = Lines(start, end, nmi, {}, set_s)
    return Legs(lines, np.arange(len(leg)), depart, arrive, in_port), leg


@dataclass(frozen=True, eq=False)
class DenseLog:
    """The ``pieces`` of some legs as sailed, and the ``leg`` that each is part of."""

    pieces: Sailed
    leg: Ints

    @classmethod
    def of(cls, costing: Costing, legs: Legs) -> DenseLog:
        """A boat's log follows her speed as it varies with the wind."""
        owner: Ints = np.arange(len(legs))
        if costing.sailing is not None:
            followed = legs if isinstance(legs, VaryingLegs) else Sailed(costing, legs).legs
            assert isinstance(followed, VaryingLegs)
            legs, owner = followed.in_steps(), np.repeat(owner, followed.counts)
            lasting = np.flatnonzero(legs.arrive > legs.depart)
            legs, owner = legs.take(lasting), owner[lasting]
        pieces, leg = cut(legs, LOG_STEP_S, _END_S)
        return cls(Sailed(costing, pieces), owner[leg])

    @property
    def limits(self) -> list[Constraint]:
        """Those that are tested at samples."""
        return sampled_limits(self.pieces.costing)

    @cached_property
    def driven(self) -> Bools:
        """The pieces to which her range applies. A boat's share of her polar is steady already."""
        pieces = self.pieces
        under_way: Bools = pieces.nmi >= STATIONARY_KN * pieces.hours
        return under_way & (pieces.costing.sailing is None)

    def out_of_range(self) -> Bools:
        """The legs on which she needs more than her best, or less than her least, for a while."""
        return self._failing(Logged((), self.driven, self.driven))

    def breaks(self) -> Bools:
        """The legs on which a limit is broken at a sample."""
        return self._failing(Logged(self.limits))

    def may_break(self) -> Bools:
        """The legs on which a limit is broken at a sample, or would be at a peak between two."""
        return self._failing(_BetweenSamples(self.limits))

    def _failing(self, standard: Standard) -> Bools:
        return ~broken_limits(self.pieces, standard, group_starts(np.bincount(self.leg))).kept


@dataclass(frozen=True)
class _BetweenSamples(Logged):
    """Allows for a peak between any two samples of a run."""

    thorough: ClassVar[bool] = False

    def beyond_limits(self, sailed: Sailed, first: Ints, open_: Callable[[], Bools]) -> Flags:
        run = expand(np.diff(first, append=len(sailed.legs)))[0]
        broken = _may_break(sailed, run, self.limits, LOG_STEP_S)
        return zip((limit.name for limit in self.limits), broken, strict=True)


def sampled_limits(costing: Costing) -> list[Constraint]:
    """The limits that are tested at samples, and not proved along a whole leg."""
    return [each for each in costing.constraints if each.name not in FIELDS]


def _may_break(pieces: Sailed, run: Ints, limits: Sequence[Constraint], step_s: float) -> Bools:
    """By limit, the pieces on which it may be broken. Those of one ``run`` follow each other."""
    chain, broken = np.repeat(run, pieces.counts), np.zeros((len(limits), len(run)), dtype=bool)
    for limit, row in zip(limits, broken, strict=True):
        excess = np.maximum(pieces.excess(limit), np.finfo(float).min / 4)
        flagged = excess > 0
        # Between two samples, a peak lies under the lines through the pair on either side.
        rising, falling = 2 * excess[1:-2] - excess[:-3], 2 * excess[2:-1] - excess[3:]
        flagged[1:-2] |= (np.minimum(rising, falling) > 0) & (chain[:-3] == chain[3:])
        # That fails for a narrow bell, whose flanks flatten out. It is given its lesser fall.
        spike = 2 * excess[1:-1] - np.maximum(excess[:-2], excess[2:])
        flagged[1:-1] |= (spike > 0) & (chain[:-2] == chain[2:])
        row[:] = pieces.anywhere(flagged)
    if not limits or step_s < _FINEST_STEP_S:
        return broken
    # Where the waves swing round, she meets them from every angle in between, however briefly.
    some = np.flatnonzero(pieces.anywhere(_swinging(pieces, chain)) & ~broken.any(axis=0))
    if len(some):
        finer, owner = cut(pieces.given.take(some), step_s / _FINER)
        runs = np.append(0, np.cumsum((np.diff(some) > 1) | (np.diff(run[some]) != 0)))
        found = _may_break(Sailed(pieces.costing, finer), runs[owner], limits, step_s / _FINER)
        which, piece = np.nonzero(found)
        broken[which, some[owner[piece]]] = True
    return broken


def _swinging(pieces: Sailed, chain: Ints) -> Bools:
    """The samples at which the waves' direction is far from that at the one before or after."""
    east, north = pieces.sea.wave_way
    way = (east + 1j * north) * (pieces.sea.wave_height_m > 0)
    turn = way[1:] * way[:-1].conj()
    swings = (turn.real < np.cos(np.radians(_SWING_DEG)) * np.abs(turn)) & (np.diff(chain) == 0)
    return np.asarray(np.append(swings, False) | np.append(False, swings))
