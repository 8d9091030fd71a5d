"""What follows from a ship's particulars: her engine setting, fuel, motions and stability."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats, Values
from seaweigh.vessel import imo, risk, stability
from seaweigh.vessel.base import Vessel
from seaweigh.vessel.engine import Engine
from seaweigh.vessel.motions import MeasuredResponses, Moments, MomentTable
from seaweigh.vessel.particulars import Particulars
from seaweigh.vessel.powering import RESISTANCE, Powering
from seaweigh.vessel.powering_kernel import interpolated
from seaweigh.vessel.seakeeping import PEAK_OVER_MEAN_PERIOD
from seaweigh.vessel.speed_loss import MODELS
from seaweigh.vessel.state import State
from seaweigh.vessel.state_kernels import quick_arccos

_moment_table = lru_cache(maxsize=16)(MomentTable)


@dataclass(frozen=True, eq=False)
class _Curve:
    """A function tabulated at equal steps from zero, and held beyond the last."""

    step: float
    values: Floats

    def __call__(self, x: Floats) -> Values:
        return interpolated(self.values, 1 / self.step, np.ravel(x)).reshape(np.shape(x))


class ShipPhysics(Vessel):
    """The curves and tables that a ship's measures read, each made when it is first needed.

    ``MotorShip`` checks a user's keys, and sets these attributes from them.
    """

    particulars: Particulars
    speed_loss: tuple[str, ...]
    seakeeping: str
    fixed_speed_kn: float | None
    _gz_table: stability.GzCurve | None
    engine: Engine
    _responses: MeasuredResponses | None

    def _setting_kn(self, state: State[Any]) -> Floats:
        """The setting that holds her speed."""
        speed = state.speed_kn
        if RESISTANCE in self.speed_loss:
            setting = self._powering.setting_kn(state)
            # A following wind saves fuel, but is not counted on to carry her past her best speed.
            np.maximum(setting, speed, out=setting, where=speed > self.drive.top_kn)
        else:
            setting = speed
            for name in self.speed_loss:
                setting = MODELS[name].setting(self.particulars, state, setting)
            setting = np.maximum(setting, speed)
        if state.hove_to.any():
            setting[state.hove_to] = setting[state.hove_to].clip(self.particulars.min_speed_kn)
        return setting

    @cached_property
    def _powering(self) -> Powering:
        """Her added resistance, and the power that it takes."""
        return Powering(self.particulars, self.engine)

    @property
    def _moments(self) -> MomentTable:
        """A table takes 13 MB, so the ships of a large fleet do not each hold one."""
        return _moment_table(self.particulars, self._responses)

    @cached_property
    def _gz_curve(self) -> stability.GzCurve:
        """Her righting levers, as given or else those of a box section."""
        p = self.particulars
        return self._gz_table or stability.box_gz(p.breadth_m, p.depth_m, p.draught_m, p.gm_m)

    @cached_property
    def _intact(self) -> list[stability.Check]:
        ship = self.particulars
        return stability.intact_criteria(self._gz_curve, ship.gm_m, ship.flooding_angle_deg)

    @cached_property
    def _windward_roll_deg(self) -> float:
        """Θ1, the IS Code's roll to windward."""
        p = self.particulars
        keels = 100 * p.bilge_keel_area_m2 / (p.length_m * p.breadth_m)
        slope = stability.wave_slope_coefficient(p.kg_m, p.draught_m)
        form = (p.breadth_m / p.draught_m, p.block_coefficient)
        return stability.roll_angle_deg(*form, keels, p.roll_period_s, slope)

    def _wind_lever_m(self, beam_wind_ms: Floats) -> Values:
        """Lw1, the heeling lever of each steady beam wind."""
        p = self.particulars
        arm_m = p.lateral_centre_height_m + p.draught_m / 2
        return stability.wind_lever_m(beam_wind_ms, p.lateral_area_m2, arm_m, p.displacement_t)

    def _weather_criterion(self, beam_wind_ms: Floats) -> stability.WeatherCriterion:
        """The areas and angles of the IS Code's weather criterion, by beam wind."""
        levers, flooding = self._wind_lever_m(beam_wind_ms), self.particulars.flooding_angle_deg
        return stability.weather_criterion(
            self._gz_curve, levers, self._windward_roll_deg, flooding
        )

    @cached_property
    def _area_ratio(self) -> _Curve:
        """A/b by beam wind; at least steady heel over its limit, where that passes 1."""
        p, step = self.particulars, 0.1
        found = self._weather_criterion(np.arange(0, 100, step))
        deck_edge = math.degrees(math.atan2(p.depth_m - p.draught_m, p.breadth_m / 2))
        heel = found.steady_deg / min(16.0, 0.8 * deck_edge)
        return _Curve(step, np.maximum(found.ratio, np.where(heel > 1, heel, 0.0)))

    @cached_property
    def _crosswind_ms(self) -> float:
        p = self.particulars
        lever = stability.capsizing_lever_m(
            self._gz_curve, self._windward_roll_deg, p.flooding_angle_deg
        )
        exposed = (p.lateral_area_m2, p.lateral_centre_height_m)
        return risk.limiting_crosswind_ms(p.displacement_t, lever, *exposed)

    @cached_property
    def _barrier_rad(self) -> float:
        last = min(self._gz_curve.vanishing_deg, self.particulars.flooding_angle_deg, 50.0)
        return risk.barrier_angle_rad(float(self._gz_curve.area(last)), self.particulars.gm_m)

    @cached_property
    def _dangerous_share(self) -> _Curve:
        p, step = self.particulars, 0.1
        ship = (p.length_m, p.roll_period_s, p.top_speed_kn)
        periods = np.arange(0, 25, step).clip(step)
        return _Curve(step, np.array([imo.dangerous_share(*ship, period) for period in periods]))


def powering_of(ship: ShipPhysics) -> Powering:
    """Her added resistance, and the power that it takes."""
    return ship._powering


class InBeamWind(NamedTuple):
    """The IS Code's weather criterion in one steady wind, with the curves and angles behind it."""

    gz: stability.GzCurve
    gz_given: bool
    found: stability.WeatherCriterion
    lever_m: float
    windward_roll_deg: float
    ratio: float


def in_beam_wind(ship: ShipPhysics, wind_ms: float) -> InBeamWind:
    """Her stability in a beam wind."""
    wind, given = np.array([wind_ms]), ship._gz_table is not None
    lever, ratio = float(ship._wind_lever_m(wind)[0]), float(ship._area_ratio(wind)[0])
    found = ship._weather_criterion(wind)
    return InBeamWind(ship._gz_curve, given, found, lever, ship._windward_roll_deg, ratio)


class ShipState(State[ShipPhysics]):
    """What several of a ship's measures share."""

    @cached_property
    def mean_period_s(self) -> Floats:
        """T1, the mean wave period."""
        return self.wave_period_s / PEAK_OVER_MEAN_PERIOD

    @cached_property
    def moments(self) -> Moments:
        """The variances of her motions."""
        if not self.wave_height_m.any():
            return Moments(*[self.wave_height_m] * len(Moments._fields))
        point = (self.speed_kn, quick_arccos(self._wave_cosine), self._log_period)
        return self.vessel._moments.at(*point, self.wave_height_m)
