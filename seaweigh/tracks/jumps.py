"""Fixes that a ship cannot have reached in the time."""

from __future__ import annotations

import math

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.geo.geodesy import EARTH_NMI
from seaweigh.geo.times import HOUR

# Fixes a second apart may differ by the receiver's error, and by the delay in stamping them.
_FIX_ERROR_NMI = 0.1


def apart_nmi(first: Floats, second: Floats) -> Floats:
    """Along the chord, which over a day's run is the distance to one part in a thousand."""
    return np.asarray(EARTH_NMI * np.linalg.norm(first - second, axis=-1))


def reachable(seconds: Floats, vectors: Floats, max_speed_kn: float) -> Bools:
    """Trust the longest run of possible steps, and from it keep each fix that can be reached."""
    nmi_per_s = max_speed_kn / HOUR
    jumps = apart_nmi(vectors[:-1], vectors[1:]) > nmi_per_s * np.diff(seconds) + _FIX_ERROR_NMI
    keep = np.ones(len(seconds), dtype=bool)
    if not jumps.any():
        return keep
    edges = np.array([0, *np.flatnonzero(jumps) + 1, len(seconds)])
    anchor = int(edges[np.argmax(np.diff(edges))])
    times, positions = seconds.tolist(), (vectors * EARTH_NMI).tolist()
    for way in (range(anchor + 1, len(times)), range(anchor - 1, -1, -1)):
        last = anchor
        for at in way:
            allowed = nmi_per_s * abs(times[at] - times[last]) + _FIX_ERROR_NMI
            if math.dist(positions[at], positions[last]) <= allowed:
                last = at
            else:
                keep[at] = False
    return keep
