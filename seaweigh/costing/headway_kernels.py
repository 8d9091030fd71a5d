"""Compiled speed of a vessel under sail who keeps to a line, in a given wind and current."""

from __future__ import annotations

import math

from seaweigh.arrays import Floats, inlined

# Her speed by wind and angle; her best in each wind; the rows to a knot and columns to a radian.
Table = tuple[Floats, Floats, float, float]

_CRAB_STEP = math.radians(3)


@inlined
def _polar(speeds: Floats, row: int, between: float, per_radian: float, angle: float) -> float:
    """Her speed between two rows of the table, at an angle to the wind of either sign."""
    angle = abs(angle)
    place = min(min(angle, 2 * math.pi - angle) * per_radian, speeds.shape[1] - 1.000001)
    j = int(place)
    f = place - j
    low = speeds[row, j] + f * (speeds[row, j + 1] - speeds[row, j])
    high = speeds[row + 1, j] + f * (speeds[row + 1, j + 1] - speeds[row + 1, j])
    return float(low + between * (high - low))


@inlined
def _angle(y: float, x: float) -> float:
    """``atan2`` to 1e-5 rad, by Abramowitz and Stegun's 4.4.47, and several times as fast."""
    z = min(abs(x), abs(y)) / (max(abs(x), abs(y)) + 1e-300)
    q = z * z
    angle = z * (0.9998660 - 0.3302995 * q + q * q * (0.1801410 + q * (0.0208351 * q - 0.0851330)))
    angle = math.pi / 2 - angle if abs(y) > abs(x) else angle
    return math.copysign(math.pi - angle if x < 0 else angle, y)


@inlined
def headway(
    table: Table, share: float, ahead: float, abeam: float, fair: float, across: float
) -> tuple[float, bool]:
    """Her speed along the line, and whether it lies closer to the wind than she can sail.

    The wind over the water comes from ``ahead`` and from port; the current sets to starboard.
    """
    speeds, best, per_kn, per_radian = table
    place = min(math.sqrt(ahead * ahead + abeam * abeam) * per_kn, len(best) - 1.000001)
    row = int(place)
    between = place - row
    # She heads up into the current, so angles are counted towards that side.
    angle, drift = _angle(abeam if across >= 0 else -abeam, ahead), abs(across)
    speed = share * _polar(speeds, row, between, per_radian, angle)
    headed = speed == 0
    if drift == 0:
        return max(fair + speed, 0.0), headed
    for _ in range(5):
        if speed <= drift:
            break
        crab, before = _angle(drift, math.sqrt(speed * speed - drift * drift)), speed
        speed = share * _polar(speeds, row, between, per_radian, angle - crab)
        headed = headed or speed == 0
        if abs(speed - before) <= 2e-3 * (speed - drift):
            return max(fair + math.sqrt(speed * speed - drift * drift), 0.0), False
    if share * max(best[row], best[row + 1]) <= drift:
        return 0.0, headed
    # Slow beside the current, or near her closest angle: find the least crab that holds the line.
    low, high = 0.0, _CRAB_STEP
    while share * _polar(speeds, row, between, per_radian, angle - high) * math.sin(high) < drift:
        low, high = high, high + _CRAB_STEP
        if high > math.pi / 2 + 1e-9:
            return 0.0, headed
    for _ in range(10):
        crab = (low + high) / 2
        if share * _polar(speeds, row, between, per_radian, angle - crab) * math.sin(crab) < drift:
            low = crab
        else:
            high = crab
    speed = share * _polar(speeds, row, between, per_radian, angle - high)
    return max(fair + min(speed * math.cos(high), drift / math.tan(max(low, 1e-9))), 0.0), False
