"""Compiled interpolation in a boat's polar."""

from __future__ import annotations

import math

import numpy as np

from seaweigh.arrays import Bools, Floats, compiled


@compiled
def trims(table: Floats, step_kn: float, ahead: Floats, abeam: Floats, still: Bools) -> Floats:
    """A row for each of a table's values in some winds; 0 where she lies ``still``.

    The table is by wind speed, in even steps from 0, and by angle, in even steps from 0° to 180°.
    """
    winds, angles, size = table.shape
    out = np.zeros((size, len(still)))
    for n in range(len(still)):
        if still[n]:
            continue
        x = min(math.sqrt(ahead[n] ** 2 + abeam[n] ** 2) / step_kn, winds - 1.000001)
        y = min(math.atan2(abeam[n], ahead[n]) / math.pi * (angles - 1), angles - 1.000001)
        i, j = int(x), int(y)
        for c in range(size):
            low = table[i, j, c] + (y - j) * (table[i, j + 1, c] - table[i, j, c])
            high = table[i + 1, j, c] + (y - j) * (table[i + 1, j + 1, c] - table[i + 1, j, c])
            out[c, n] = low + (x - i) * (high - low)
    return out
