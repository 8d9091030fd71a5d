"""Compiled interpolation in a ship's table of moments."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats, compiled

_MOMENTS = 7


@compiled
def _cell(value: float, first: float, per_step: float, size: int) -> tuple[int, float]:
    place = min(max((value - first) * per_step, 0.0), size - 1.000001)
    return int(place), place - int(place)


@compiled
def look_up(cube: Floats, axes: Floats, x: Floats, y: Floats, z: Floats, scale: Floats) -> Floats:
    """A row for each moment, times ``scale``. ``axes`` has each one's start and steps per unit."""
    nx, ny, nz, _ = cube.shape
    flat = cube.ravel()
    out = np.empty((_MOMENTS, len(x)))
    dz, dy, dx = np.uint64(_MOMENTS), np.uint64(nz * _MOMENTS), np.uint64(ny * nz * _MOMENTS)
    for n in range(len(x)):
        i, fx = _cell(x[n], axes[0, 0], axes[0, 1], nx)
        j, fy = _cell(y[n], axes[1, 0], axes[1, 1], ny)
        k, fz = _cell(z[n], axes[2, 0], axes[2, 1], nz)
        w00, w01, w10, w11 = (1 - fx) * (1 - fy), (1 - fx) * fy, fx * (1 - fy), fx * fy
        # Unsigned indices spare the check for negative ones.
        corner = np.uint64(((i * ny + j) * nz + k) * _MOMENTS)
        for moment in range(_MOMENTS):
            a = corner + np.uint64(moment)
            b = a + dz
            low = w00 * flat[a] + w01 * flat[a + dy] + w10 * flat[a + dx] + w11 * flat[a + dx + dy]
            high = w00 * flat[b] + w01 * flat[b + dy] + w10 * flat[b + dx] + w11 * flat[b + dx + dy]
            out[moment, n] = (low + fz * (high - low)) * scale[n]
    return out
