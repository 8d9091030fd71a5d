"""Where lines cross the gate of a passage."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.geo.geodesy import densify, distance_nmi, unit_vectors
from seaweigh.geo.passages import Passage, passages, points_of


def crossings(keys: Iterable[str], start: Floats, end: Floats) -> list[tuple[int, str]]:
    """Each great circle that crosses a passage's gate, with that key, in the order of sailing.

    A point on a gate counts as on one side, so that a chain which has it crosses only once.
    """
    a, b = unit_vectors(start), unit_vectors(end)
    found = []
    for key in keys:
        for normal, post, other_post in _spans(key):
            before, after = (_dot(ends, normal) for ends in (a, b))
            for line in np.flatnonzero((before > 0) != (after > 0)):
                share = before[line] / (before[line] - after[line])
                place = a[line] + share * (b[line] - a[line])
                if place @ post >= 0 and place @ other_post > 0:
                    found.append((int(line), share, key))
    return [(line, key) for line, _, key in sorted(found)]


def gate_near(point: Floats, within_nmi: float = 30.0) -> Passage | None:
    """The passage whose gate is nearest to a point, if any is near."""
    gated = (each for each in passages().values() if each.gate)
    away = {each: distance_nmi(point, densify(points_of(each.gate), 5)).min() for each in gated}
    return min(
        (each for each in away if away[each] < within_nmi), key=away.__getitem__, default=None
    )


def _dot(rows: Floats, vector: Floats) -> Floats:
    """Unlike a matrix product, this rounds a row the same wherever it stands."""
    product: Floats = rows[:, 0] * vector[0] + rows[:, 1] * vector[1] + rows[:, 2] * vector[2]
    return product


@functools.cache
def _spans(key: str) -> list[Floats]:
    """For each straight part of a gate: its plane's normal, and the way inwards from each end."""
    spans = []
    for post, other_post in pairwise(unit_vectors(points_of(passages()[key].gate))):
        normal = np.cross(post, other_post)
        spans.append(np.array([normal, np.cross(normal, post), np.cross(other_post, normal)]))
    return spans
