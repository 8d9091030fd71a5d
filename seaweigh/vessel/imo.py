"""The dangerous speeds and headings of MSC.1/Circ.1228, and the safety index made from them.

``cosine`` is that of the waves' angle off the bow, and ``period_s`` is the mean wave period.
"""

from __future__ import annotations

import math

import numpy as np

from seaweigh.arrays import Values

_ASTERN = math.cos(math.radians(135))
# The circular gives no width for resonance, and no height below which it is harmless.
_BAND = 0.1
RESONANT_HS_OVER_LENGTH = 0.02
HIGH_HS_OVER_LENGTH = 0.04


def surf_riding(length_m: float, speed_kn: Values, cosine: Values) -> Values:
    """Surf-riding and broaching-to."""
    return (cosine < _ASTERN) & (-speed_kn * cosine > 1.8 * math.sqrt(length_m))


def high_wave_groups(length_m: float, speed_kn: Values, cosine: Values, period_s: Values) -> Values:
    """Keeping pace with the groups of long waves: 1.8 ≤ TE/Tw ≤ 3. Dangerous if they are high."""
    closing = 1 + speed_kn * cosine / (3 * period_s)
    long = 1.56 * period_s * period_s > 0.8 * length_m
    return (cosine < _ASTERN) & long & (closing >= 1 / 3) & (closing <= 1 / 1.8)


def resonance(natural_s: float, speed_kn: Values, cosine: Values, period_s: Values) -> Values:
    """Whether the encounter period, 3Tw²/|3Tw + V cos χ|, is near a given one."""
    tuned = natural_s * np.abs(3 * period_s + speed_kn * cosine)
    return np.abs(3 * period_s * period_s - tuned) <= _BAND * tuned


def dangerous_share(length_m: float, roll_s: float, top_speed_kn: float, period_s: float) -> float:
    """The share of the speed–heading polar's area that is in any zone, whatever the height."""
    speed = (np.arange(100)[:, None] + 0.5) / 100 * top_speed_kn
    cosine = np.cos(np.radians(np.arange(180) + 0.5))
    danger = surf_riding(length_m, speed, cosine) | high_wave_groups(
        length_m, speed, cosine, period_s
    )
    for natural_s in (roll_s, roll_s / 2):
        danger |= resonance(natural_s, speed, cosine, period_s)
    return float((danger * speed).mean() / speed.mean())


def height_weight(length_m: float, hs_m: Values) -> Values:
    """From 0 in waves of 1% of the length to 1 at 4%: a ripple at resonance is no danger."""
    return np.clip((hs_m / length_m - 0.01) / 0.03, 0, 1)
