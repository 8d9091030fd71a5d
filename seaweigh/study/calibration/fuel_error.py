"""The error of the fuel curve, which all voyages share and no track can show."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import norm

from seaweigh.criteria import FUEL
from seaweigh.inverse.rates import Rates
from seaweigh.study.calibration.observed import Observation
from seaweigh.vessel.motor_ship import MotorShip


@dataclass(frozen=True)
class FuelError:
    """A ship that burns a tenth more than her model makes every rate in fuel a tenth too low.

    ``deviation`` is the curve's error, ``spread`` is the logarithm by which that moves the end of
    an interval, and ``burnt`` are the criteria that come from the curve.
    """

    deviation: float
    spread: float
    burnt: Collection[str]

    @classmethod
    def of(
        cls, observations: Sequence[Observation], given: float | None, confidence: float
    ) -> FuelError:
        """By default the mean of the ships' own, and 0 where there is no ship."""
        voyages = [each.chart.voyage for each in observations if each.chart and each.chart.voyage]
        ships = [each.vessel for each in voyages if isinstance(each.vessel, MotorShip)]
        if given is None:
            given = float(np.mean([each.particulars.fuel_uncertainty for each in ships] or [0]))
        burnt = {FUEL, "co2", *(z.name for each in voyages for z in each.zones if z.charge == FUEL)}
        return cls(given, float(norm.ppf((1 + confidence) / 2)) * given, burnt)

    def widened(self, rates: Rates) -> Rates:
        """With this error in their intervals."""
        spread, found = self.spread, dict(rates.of)
        for name, (rate, low, high) in rates.of.items():
            if (
                spread
                and 0 < rate < math.inf
                and (name in self.burnt) != (rates.base in self.burnt)
            ):
                down, up = (math.log(end / rate) if end else math.inf for end in (low, high))
                # Independent errors add in squares. A range is no error, and is only stretched.
                if rates.resampled:
                    down, up = math.hypot(down, spread), math.hypot(up, spread)
                else:
                    down, up = abs(down) + spread, up + spread
                found[name] = rate, rate * math.exp(-down), rate * math.exp(up)
        return rates._replace(of=found)
