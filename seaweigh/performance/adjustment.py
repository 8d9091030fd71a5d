"""The numbers that adjust a ship's model, and their robust estimate from a log.

With x the logarithm of the speed over the log's median, the logarithm of the power in a calm is the
prior ship's plus level + tilt·x + bend·x², plus a multiple of whatever detail her own curve has
beyond such a parabola. So the result can be her own curve, or a plain power of the speed. One
number more is for the draught, and two are the logarithms of factors on wind and on waves.

Each has a normal prior about the ship as she was given, and the logarithms of the readings err as
Student's t.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from seaweigh.arrays import Bools, Floats
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.geo.times import HOUR
from seaweigh.performance.rows import Rows
from seaweigh.vessel.engine import consumption_t_h
from seaweigh.vessel.motor_ship import MotorShip
from seaweigh.vessel.particulars import TOP_LOAD
from seaweigh.vessel.powering_kernel import power_ratio
from seaweigh.vessel.ship_physics import powering_of

COUNT = 7
LEVEL, TILT, BEND, DETAIL, DRAUGHT, WIND, WAVES = range(COUNT)
# Assumed. Exponents of speed from 2.3 to 3.7 are common, and formulas for added resistance are
# often out by half.
PRIOR_SD = np.array([0.5, 0.4, 0.5, 0.7, 0.3, 0.5, 0.5])
_DEGREES_OF_FREEDOM = 4
_LEAST_SCATTER = 0.005
_WEEK_S = 7 * 24 * HOUR


@dataclass(frozen=True)
class Estimate:
    """The numbers, and their covariance by Laplace's approximation."""

    values: Floats
    covariance: Floats


class Adjustable:
    """A ship's model on the rows of a log, quick to evaluate for any adjustment."""

    def __init__(self, ship: MotorShip, rows: Rows, sfoc_g_kwh: float) -> None:
        self.ship, self.rows, self.sfoc_g_kwh = ship, rows, sfoc_g_kwh
        self.low_kn, self.middle_kn, self.high_kn = np.quantile(rows.speed_kn, [0.02, 0.5, 0.98])
        self._x = np.log(np.linspace(self.low_kn, self.high_kn, 50) / self.middle_kn)
        own = np.log(ship.engine.power_kw(self.middle_kn * np.exp(self._x)))
        parabola = np.vander(self._x, 3)
        self._detail = own - parabola @ np.linalg.lstsq(parabola, own)[0]
        self._wind_n, self._waves_n = np.empty((2, len(rows.samples.row)))
        for loaded, some, samples in rows.loadings(ship):
            state = samples.state(loaded)
            self._wind_n[some] = powering_of(loaded).wind_n(state)
            self._waves_n[some] = powering_of(loaded).waves_n(state)
        self._draught = np.log(rows.draught_m / ship.particulars.draught_m)[rows.samples.row]

    def calm_kw(self, numbers: Floats, speed_kn: Floats) -> Floats:
        """At the ship's own draught. Beyond the log's speeds, the bend goes on as a tilt."""
        x = np.log(speed_kn / self.middle_kn)
        within = np.log(np.clip(speed_kn, self.low_kn, self.high_kn) / self.middle_kn)
        change = numbers[LEVEL] + numbers[TILT] * x + numbers[BEND] * within * (2 * x - within)
        change += numbers[DETAIL] * np.interp(x, self._x, self._detail)
        return np.asarray(self.ship.engine.power_kw(speed_kn) * np.exp(change))

    def reading(self, numbers: Floats, kw: Floats) -> Floats:
        """What the log would show at some powers."""
        if self.rows.quantity == "power":
            return kw
        ship = self.ship.particulars
        rating_kw = ship.engine_kw
        if "engine_kw" in self.ship.estimates:
            rating_kw = self.calm_kw(numbers, np.array([ship.top_speed_kn]))[0] / TOP_LOAD
        return np.asarray(consumption_t_h(kw, rating_kw, self.sfoc_g_kwh))

    def predicted(self, numbers: Floats) -> Floats:
        """For each row."""
        ship, samples = self.ship.particulars, self.rows.samples
        calm_kw = self.calm_kw(numbers, samples.speed_kn)
        calm_kw *= np.exp((ship.draught_exponent + numbers[DRAUGHT]) * self._draught)
        added_n = np.exp(numbers[WIND]) * self._wind_n + np.exp(numbers[WAVES]) * self._waves_n
        calm_n = 1000 * calm_kw * ship.propulsive_efficiency / (samples.speed_kn * KNOT_MS)
        kw = calm_kw * np.maximum(power_ratio(1 + added_n / calm_n, ship.thrust_loading), 1e-3)
        return samples.mean(self.reading(numbers, kw))

    def estimate(self, free: Bools, used: Bools, start: Floats | None = None) -> Estimate:
        """The most probable adjustment given some rows, with those not ``free`` left at 0.

        The scatter and the rows' dependence are estimated in turn with it.
        """
        numbers = np.zeros(COUNT) if start is None else start.copy()
        logged = np.log(self.rows.observed)
        week = (self.rows.seconds[used] - self.rows.seconds.min()) // _WEEK_S

        def misses(values: Floats) -> Floats:
            numbers[free] = values
            return np.asarray(logged - np.log(self.predicted(numbers)))[used]

        def penalised(values: Floats, scatter: float, alike: float) -> Floats:
            z = misses(values) / scatter
            loss = (_DEGREES_OF_FREEDOM + 1) * np.log1p(z * z / _DEGREES_OF_FREEDOM) / alike
            return np.concatenate([np.sign(z) * np.sqrt(loss), values / PRIOR_SD[free]])

        values = numbers[free]
        if start is None:
            values[LEVEL] = np.median(misses(values))
        for _ in range(3 if start is None else 1):
            found = least_squares(penalised, values, args=_scatter(misses(values), week), ftol=1e-6)
            values = found.x
        numbers[free] = values
        covariance = np.zeros((COUNT, COUNT))
        slopes = np.asarray(found.jac)
        covariance[np.ix_(free, free)] = np.linalg.inv(slopes.T @ slopes)
        return Estimate(numbers, covariance)


def _scatter(misses: Floats, week: Floats) -> tuple[float, float]:
    """A robust standard deviation, and the design effect: how many rows tell as much as one.

    Without it, a sensor that writes every minute would outvote any prior with one day's weather.
    """
    centred = misses - np.median(misses)
    scatter = max(1.4826 * float(np.median(np.abs(centred))), _LEAST_SCATTER)
    score = centred / (_DEGREES_OF_FREEDOM + (centred / scatter) ** 2)
    sums = np.bincount(week.astype(np.int64), score)
    alike = float(sums @ sums / (score @ score + 1e-300))
    weeks = len(np.unique(week))
    # A few weeks cannot show their own dependence, so each day then counts as one row at the most.
    return scatter, max(alike, len(misses) / (7 * weeks) if weeks < 8 else 1, 1)
