"""Speed loss and fuel. An engine setting is given as the speed that it makes in a calm."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Floats

_SIZE_FACTOR = 2.33e-7
# Beyond this displacement times speed, eq. 22 would have waves push the ship along.
LARGEST_TONNE_KNOTS = 1 / _SIZE_FACTOR


def weather_loss_kn(hs_m: Floats, wave_off_bow_rad: Floats, head_wind_ms: Floats) -> Floats:
    """The first bracket of Zhao et al. (2021) eq. 22, with the angle in radians.

    It is kept from going below zero, as it would by a tenth of a knot in a following wind on a flat
    sea, so that weather never saves fuel.
    """
    return np.maximum(hs_m * (1.08 - 0.126 * wave_off_bow_rad) + 0.00277 * head_wind_ms, 0)


def setting_for_speed_kn(speed_kn: Floats, loss_kn: Floats, displacement_t: float) -> Floats:
    """Zhao et al. (2021) eq. 22, V = V0 − loss (1 − 2.33e-7 Δ V0), solved for V0."""
    setting = (speed_kn + loss_kn) / (1 + loss_kn * (_SIZE_FACTOR * displacement_t))
    return np.maximum(setting, speed_kn)


def fuel_rate_t_h(setting_kn: Floats, top_speed_kn: float, top_fuel_t_h: float) -> Floats:
    """The propeller law: fuel goes with the cube of the setting, whatever speed results."""
    load = setting_kn / top_speed_kn
    rate: Floats = top_fuel_t_h * load * load * load
    return rate
