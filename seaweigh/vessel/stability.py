"""Righting levers, and the intact and weather criteria of the 2008 IS Code, part A."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats, Values

GRAVITY = 9.81
HEEL_DEG = np.arange(0, 90, 0.5)
# What stands for a/b when the wind leaves no area b at all.
CAPSIZED = 10.0

# IS Code tables 2.3.4-1 to -4. Sharif et al. print 1.05 for k's first entry.
_X1 = (np.arange(24, 36) / 10, [1, 0.98, 0.96, 0.95, 0.93, 0.91, 0.9, 0.88, 0.86, 0.84, 0.82, 0.8])
_X2 = ([0.45, 0.5, 0.55, 0.6, 0.65, 0.7], [0.75, 0.82, 0.89, 0.95, 0.97, 1.0])
_K = ([0, 1, 1.5, 2, 2.5, 3, 3.5, 4], [1.0, 0.98, 0.95, 0.88, 0.79, 0.74, 0.72, 0.7])
_S = ([6, 7, 8, 12, 14, 16, 18, 20], [0.1, 0.098, 0.093, 0.065, 0.053, 0.044, 0.038, 0.035])


@dataclass(frozen=True, eq=False)
class GzCurve:
    """Righting levers at rising angles of heel from upright. The curve is odd in the angle."""

    heel_deg: Floats
    gz_m: Floats

    def at(self, heel_deg: Values) -> Values:
        """The righting lever at each heel, in metres."""
        return np.sign(heel_deg) * np.interp(np.abs(heel_deg), self.heel_deg, self.gz_m)

    def area(self, heel_deg: Values) -> Values:
        """The area under the curve from upright to each heel, in m·rad."""
        size = np.abs(heel_deg)
        node = np.searchsorted(self.heel_deg, size, side="right") - 1
        rest = np.radians(size - self.heel_deg[node]) * (self.gz_m[node] + self.at(size)) / 2
        return self._areas[node] + rest

    def crossings(self, lever_m: Floats) -> tuple[Floats, Floats]:
        """Where the curve first rises above each lever, and then falls back; infinite if never."""
        above = self.gz_m > lever_m[:, None]
        back = ~above & np.logical_or.accumulate(above, axis=1)
        angles = []
        for passed in (above, back):
            after = passed.argmax(axis=1)
            low, high = self.gz_m[after - 1], self.gz_m[after]
            part = (lever_m - low) / np.where(high == low, 1, high - low)
            angle = self.heel_deg[after - 1] * (1 - part) + self.heel_deg[after] * part
            angles.append(np.where(passed.any(axis=1), angle, np.inf))
        return angles[0], angles[1]

    @property
    def vanishing_deg(self) -> float:
        """Where the lever returns to zero; infinite if that is beyond the curve."""
        return float(self.crossings(np.zeros(1))[1][0])

    @cached_property
    def _areas(self) -> Floats:
        strips = np.diff(np.radians(self.heel_deg)) * (self.gz_m[1:] + self.gz_m[:-1]) / 2
        return np.concatenate([[0.0], np.cumsum(strips)])


def box_gz(breadth_m: float, depth_m: float, draught_m: float, gm_m: float) -> GzCurve:
    """An estimate: the levers of a rectangular section whose centre of gravity gives it this GM."""
    heel = np.radians(HEEL_DEG)[:, None]
    slope, half = np.tan(heel) + 1e-6, breadth_m / 2

    def wetted(level: Floats) -> Values:
        return level.clip(0, depth_m) ** 2 / 2 + depth_m * (level - depth_m).clip(0)

    low, high = -half * slope, depth_m + half * slope
    for _ in range(50):
        level = (low + high) / 2
        area = (wetted(level + half * slope) - wetted(level - half * slope)) / slope
        deep = area > breadth_m * draught_m
        low, high = np.where(deep, low, level), np.where(deep, level, high)
    across = (np.arange(1000) + 0.5) / 1000 * breadth_m - half
    column = (level + across * slope).clip(0, depth_m)
    y, z = ((column * arm).sum(axis=1) / column.sum(axis=1) for arm in (across, column / 2))
    kg_m = draught_m / 2 + breadth_m**2 / (12 * draught_m) - gm_m
    gz_m = y * np.cos(heel[:, 0]) + (z - kg_m) * np.sin(heel[:, 0])
    gz_m[0] = 0
    return GzCurve(HEEL_DEG, gz_m)


def midship_coefficient(block_coefficient: float) -> float:
    """CM of a usual merchant hull."""
    return 0.977 + 0.085 * (block_coefficient - 0.6)


def km_estimate_m(breadth_m: float, draught_m: float, block_coefficient: float) -> float:
    """Sharif et al. (2024) appendix A, second branch with C = 1; the first ignores the draught."""
    midship, ratio = midship_coefficient(block_coefficient), breadth_m / draught_m
    return breadth_m * (
        0.08 * ratio / math.sqrt(midship) + (0.9 - 0.3 * midship - 0.1 * block_coefficient) / ratio
    )


class Check(NamedTuple):
    """One intact criterion: it passes if ``value`` is at least ``least``."""

    name: str
    value: float
    least: float
    unit: str


def intact_criteria(gz: GzCurve, gm_m: float, flooding_deg: float) -> list[Check]:
    """IS Code A/2.2. They check a loading, and do not depend on the route."""
    to_30, to_40 = float(gz.area(30.0)), float(gz.area(min(40.0, flooding_deg)))
    return [
        Check("area to 30°", to_30, 0.055, "m·rad"),
        Check("area to 40° or flooding", to_40, 0.09, "m·rad"),
        Check("area from 30° to 40° or flooding", max(to_40 - to_30, 0.0), 0.03, "m·rad"),
        Check("largest GZ at 30° or more", float(gz.gz_m[gz.heel_deg >= 30].max()), 0.2, "m"),
        Check("angle of the largest GZ", float(gz.heel_deg[gz.gz_m.argmax()]), 25.0, "°"),
        Check("GM", gm_m, 0.15, "m"),
    ]


def roll_period_s(length_m: float, breadth_m: float, draught_m: float, gm_m: float) -> float:
    """IS Code A/2.3.4. Sharif et al.'s B.5 omits the breadth."""
    c = 0.373 + 0.023 * breadth_m / draught_m - 0.043 * length_m / 100
    return 2 * c * breadth_m / math.sqrt(gm_m)


def wave_slope_coefficient(kg_m: float, draught_m: float) -> float:
    """The Code's r. Sharif et al.'s B.4 has the sign reversed."""
    return 0.73 + 0.6 * (kg_m - draught_m) / draught_m


def roll_angle_deg(
    breadth_over_draught: float,
    block_coefficient: float,
    bilge_keel_percent: float,
    period_s: float,
    slope_coefficient: float,
) -> float:
    """θ1, the roll to windward. The bilge keels' area is a percentage of length × breadth."""
    x1, x2 = np.interp(breadth_over_draught, *_X1), np.interp(block_coefficient, *_X2)
    k, s = np.interp(bilge_keel_percent, *_K), np.interp(period_s, *_S)
    return float(109 * k * x1 * x2 * np.sqrt(slope_coefficient * s))


def wind_lever_m(beam_wind_ms: Values, area_m2: float, arm_m: float, tonnes: float) -> Values:
    """lw1, with the Code's 504 Pa taken as the pressure of a 26 m/s wind."""
    return 504 * (beam_wind_ms / 26) ** 2 * area_m2 * arm_m / (1000 * GRAVITY * tonnes)


class WeatherCriterion(NamedTuple):
    """Areas in m·rad, and the angles θ0, θg and θ2 in degrees."""

    area_a: Floats
    area_b: Floats
    steady_deg: Floats
    gust_deg: Floats
    last_deg: Floats

    @property
    def ratio(self) -> Floats:
        """a/b, which must not exceed 1."""
        return np.minimum(self.area_a / np.maximum(self.area_b, 1e-12), CAPSIZED)


def weather_criterion(
    gz: GzCurve, steady_lever_m: Floats, roll_deg: float, flooding_deg: float
) -> WeatherCriterion:
    """IS Code A/2.3, for each of some steady heeling levers."""
    gust_lever_m, most = 1.5 * steady_lever_m, min(50.0, flooding_deg)
    steady = np.minimum(gz.crossings(steady_lever_m)[0], most)
    gust, last = (np.minimum(angle, most) for angle in gz.crossings(gust_lever_m))

    def righting(start: Floats, end: Floats) -> Values:
        return gz.area(end) - gz.area(start) - gust_lever_m * np.radians(end - start)

    area_a, area_b = -righting(steady - roll_deg, gust), righting(gust, last)
    return WeatherCriterion(area_a, area_b, steady, gust, last)


def capsizing_lever_m(gz: GzCurve, roll_deg: float, flooding_deg: float) -> float:
    """Lq in Zhao et al. (2021) eq. 5: the least steady lever that capsizes a rolling ship."""
    heel = gz.heel_deg[gz.heel_deg <= min(50.0, flooding_deg)]
    return float(np.max((gz.area(heel) - gz.area(roll_deg)) / np.radians(heel + roll_deg)))
