"""Compiled loops from legs to their samples and back. Each leg has a run of ``counts`` samples."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled


@compiled
def lay_samples(
    counts: Ints, first_point: Ints, depart: Floats, arrive: Floats, speed: Floats
) -> tuple[Ints, Floats, Floats]:
    """Each sample's point, time and speed, at the middles of equal parts of each leg."""
    size = counts.sum()
    points, times, speeds = np.empty(size, dtype=np.int64), np.empty(size), np.empty(size)
    at = 0
    for leg in range(len(counts)):
        step = (arrive[leg] - depart[leg]) / counts[leg]
        for part in range(counts[leg]):
            points[at] = first_point[leg] + part
            times[at] = depart[leg] + (part + 0.5) * step
            speeds[at] = speed[leg]
            at += 1
    return points, times, speeds


@compiled
def means(values: Floats, counts: Ints) -> Floats:
    """The mean of each leg's run of values."""
    out = np.empty(len(counts))
    at = np.uint64(0)
    for leg in range(len(counts)):
        total = 0.0
        for _ in range(counts[leg]):
            total += values[at]
            at += np.uint64(1)
        out[leg] = total / counts[leg]
    return out


@compiled
def maxima(values: Floats, counts: Ints) -> Floats:
    """The maximum of each leg's run of values."""
    out = np.empty(len(counts))
    at = np.uint64(0)
    for leg in range(len(counts)):
        most = -np.inf
        for _ in range(counts[leg]):
            most = max(most, values[at])
            at += np.uint64(1)
        out[leg] = most
    return out
