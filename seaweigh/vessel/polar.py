"""A boat's polar: her speed, and perhaps her heel, by true wind speed and angle."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Floats, Values
from seaweigh.vessel.windage import apparent_wind

ANGLES_DEG = np.arange(0, 180.25, 0.5)
WINDS_KN = np.arange(0, 80.25, 0.5)


@dataclass(frozen=True, eq=False)
class Polar:
    """For each wind speed, rows of angle, boat speed and, if ``has_heel``, heel; by angle.

    She does not sail outside the angles given. Below the lightest wind her speed falls to nothing,
    and above the strongest it is held.
    """

    curves: Mapping[float, Floats]
    has_heel: bool
    origin: str
    passed_over: tuple[str, ...] = ()

    def tables(self) -> tuple[Floats, Floats]:
        """Speed and heel by ``WINDS_KN`` and ``ANGLES_DEG``."""
        winds = sorted(self.curves.keys() - {0.0})
        mix = np.array([np.interp(WINDS_KN, [0, *winds], unit) for unit in np.eye(len(winds) + 1)])

        def spread(column: int) -> Floats:
            rows = [np.interp(ANGLES_DEG, *self.curves[w][:, [0, column]].T) for w in winds]
            return np.array(rows)

        # Between two winds, she points as high as a blend of what she does in each.
        first, last = (
            np.interp(WINDS_KN, winds, [self.curves[w][end, 0] for w in winds]) for end in (0, -1)
        )
        sailable = (first[:, None] - 0.25 <= ANGLES_DEG) & (last[:, None] + 0.25 >= ANGLES_DEG)
        speed = np.einsum("wW,wa->Wa", mix[1:], spread(1)) * sailable
        if self.has_heel:
            return speed, np.einsum("wW,wa->Wa", mix[1:], spread(2))
        return speed, estimated_heel_deg(WINDS_KN[:, None], ANGLES_DEG, speed)


def estimated_heel_deg(wind_kn: Values, angle_deg: Values, speed_kn: Values) -> Values:
    """Rough, for a keelboat: it grows with the apparent wind's pressure, until she is reefed."""
    angle = np.radians(angle_deg)
    apparent_kn, off_bow = apparent_wind(wind_kn * np.cos(angle), wind_kn * np.sin(angle), speed_kn)
    return 34 * np.tanh(0.0016 * (apparent_kn * np.cos(np.radians(off_bow) / 2)) ** 2)


def generated_polar(waterline_m: float) -> Polar:
    """A plausible cruising yacht, from formulas. It is the polar of no real boat."""
    hull_kn, angles = 2.43 * waterline_m**0.5, np.arange(32.0, 181, 2)
    power = (1 - np.exp(-(angles - 26) / 22)) * (1 - 0.42 * ((angles - 100).clip(0) / 80) ** 2)
    most_kn = 1.05 * hull_kn * np.minimum(0.42 + angles / 130, 1)
    curves = {}
    for wind in (4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 20.0, 25.0, 30.0, 40.0):
        speed = most_kn * np.tanh(0.115 * wind * power)
        curves[wind] = np.column_stack([angles, speed, estimated_heel_deg(wind, angles, speed)])
    return Polar(curves, has_heel=True, origin="generated")
