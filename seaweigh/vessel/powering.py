"""The default model of a motor ship in weather: from added resistance to power, and to a setting.

P = (R_calm + R_wind + R_waves)·U/η. The engine setting is the calm speed that draws the same power.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np
from propcache import cached_property
from threadpoolctl import threadpool_limits

from seaweigh.arrays import Bools, Floats
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.vessel import powering_kernel as kernel
from seaweigh.vessel.added_resistance import Form, sea_resistance_n
from seaweigh.vessel.calm_water import MOST_FROUDE
from seaweigh.vessel.engine import Engine
from seaweigh.vessel.particulars import Particulars
from seaweigh.vessel.stability import GRAVITY
from seaweigh.vessel.state import State
from seaweigh.vessel.windage import AIR_KG_M3, fujiwara_cx

RESISTANCE = "resistance"

_SPEEDS = 24
_COSINES = np.linspace(-1, 1, 33)
_PERIODS = np.geomspace(2, 30, 64)
# Resistance grows as Hs² only while the waves are low for the ship, and no source says how low.
# The IMO calls waves high from 4% of her length.
_HIGHEST_SEA_M, _HIGHEST_SEA_OVER_LENGTH = 8.0, 0.04
_STRONGEST_WIND_MS = 33.0


class Powering:
    """A ship's tables of added resistance, each made when it is first needed."""

    def __init__(self, ship: Particulars, engine: Engine) -> None:
        self.ship, self.engine = ship, engine

    def wind_n(self, state: State[Any]) -> Floats:
        """What the wind adds to her resistance at each point, in newtons."""
        speed_ms = state.speed_kn * KNOT_MS
        return kernel.wind_resistance(self._drag, speed_ms, state.head_wind_ms, state.beam_wind_ms)

    def waves_n(self, state: State[Any]) -> Floats:
        """What the waves add."""
        if not state.wave_height_m.any():
            return np.zeros(len(state))
        point = (state.speed_kn, state._wave_cosine, state._log_period)
        return kernel.wave_resistance(*self._waves, *point, state.wave_height_m)

    def setting_kn(self, state: State[Any]) -> Floats:
        """The engine setting that holds her speed. A following wind may make it the lower."""
        speed, added = state.speed_kn, self.wind_n(state)
        added += self.waves_n(state)
        setting = self.engine.setting_kn(self.power_kw(speed, added))
        # In a calm the two are equal, and not only to the tables' accuracy.
        np.copyto(setting, speed, where=added == 0)
        return setting

    def power_kw(self, speed_kn: Floats, added_n: Floats) -> Floats:
        """The power that holds each speed against some added resistance."""
        push = 1000 * self.ship.propulsive_efficiency / KNOT_MS
        calm = (self.engine.kw, self.engine.per_kn)
        return kernel.power_needed(*calm, push, self.ship.thrust_loading, speed_kn, added_n)

    def beyond_range(self, state: State[Any]) -> dict[str, Bools]:
        """The points at which the weather is more than the model is meant for."""
        highest = min(_HIGHEST_SEA_M, _HIGHEST_SEA_OVER_LENGTH * self.ship.length_m)
        waves = f"The added resistance holds for waves up to {highest:.2g} m on this ship"
        wind = f"The wind's resistance holds up to {_STRONGEST_WIND_MS / KNOT_MS:.0f} kn"
        beyond = ", and is used beyond that, so time and fuel are less certain"
        return {
            waves + beyond: state.wave_height_m > highest,
            wind + beyond: state.wind_speed_ms > _STRONGEST_WIND_MS,
        }

    def notes(self) -> list[str]:
        """A warning if she is unlike the merchant hulls that the regressions come from."""
        ship = self.ship
        froude = ship.top_speed_kn * KNOT_MS / math.sqrt(GRAVITY * ship.length_m)
        unusual = [
            f"{name} is {value:.3g}"
            for name, value, low, high in (
                ("her length in metres", ship.length_m, 50, 450),
                ("length ÷ breadth", ship.length_m / ship.breadth_m, 3.9, 9.5),
                ("breadth ÷ draught", ship.breadth_m / ship.draught_m, 1.8, 6.5),
                ("the block coefficient", ship.block_coefficient, 0.5, 0.89),
                ("the Froude number at top speed", froude, 0, MOST_FROUDE),
            )
            if not low <= value <= high
        ]
        if not unusual:
            return []
        return [
            "The ship is unlike those that the resistance formulas were fitted to, so her fuel is "
            f"a rough guess: {', and '.join(unusual)}. Check her against a log."
        ]

    @cached_property
    def _drag(self) -> Floats:
        ship, ahead = self.ship, np.linspace(1, -1, 361)
        degrees = np.degrees(np.arctan2(1 - np.abs(ahead), ahead))
        cx = fujiwara_cx(ship.windage, ship.length_overall_m, ship.breadth_m, degrees)
        return np.asarray(ship.wind_factor * AIR_KG_M3 / 2 * ship.frontal_area_m2 * cx)

    @cached_property
    def _waves(self) -> tuple[Floats, Floats]:
        cube, axes = _wave_table(form_of(self.ship), self.ship.top_speed_kn)
        return cube * self.ship.wave_factor, axes


@lru_cache(maxsize=16)  # in a fleet's processes, each voyage brings its own copy of the ship
def _wave_table(form: Form, top_kn: float) -> tuple[Floats, Floats]:
    """The table by speed, cosine of the angle and log of the period; and its axes."""
    speeds, angles = np.linspace(0, 1.25 * top_kn, _SPEEDS), np.arccos(_COSINES)
    with threadpool_limits(1, "blas"):
        cube = [sea_resistance_n(form, kn * KNOT_MS, angles, _PERIODS) for kn in speeds]
    axes = [(each[0], 1 / (each[1] - each[0])) for each in (speeds, _COSINES, np.log(_PERIODS))]
    return np.array(cube, np.float32), np.array(axes)


def form_of(ship: Particulars) -> Form:
    """Her hull as the SNNM method takes it, held where its logarithms and powers are sound."""
    return Form(
        ship.length_m,
        ship.breadth_m,
        float(np.clip(ship.deepest_draught_m, ship.breadth_m / 8, ship.breadth_m / 1.5)),
        float(np.clip(ship.block_coefficient, 0.45, 0.9)),
        ship.entrance_m,
        ship.run_m,
        ship.pitch_gyradius,
        math.atan(abs(ship.trim_m) / ship.length_m),
    )
