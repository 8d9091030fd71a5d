"""Fuel against the engine setting, whatever speed results: so a storm never saves fuel."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from seaweigh.arrays import Floats, Values
from seaweigh.errors import InputError


@dataclass(frozen=True)
class FuelCurve:
    """Tonnes an hour: a·V^b, or a·exp(b·V) as in Zhao et al. (2021) eq. 21.

    A fitted curve keeps the speeds that its table spans, and its worst relative miss of the table.
    """

    form: str
    a: float
    b: float
    span_kn: tuple[float, float] = (0.0, np.inf)
    miss: float = 0.0

    def __call__(self, setting_kn: Values) -> Values:
        if self.form == "exponential":
            return self.a * np.exp(self.b * np.minimum(setting_kn, 100))
        if self.b == 3:  # several times faster than a power
            return self.a * setting_kn * setting_kn * setting_kn
        return self.a * setting_kn**self.b

    def __str__(self) -> str:
        shape = f"exp({self.b:.4g} V)" if self.form == "exponential" else f"V^{self.b:.4g}"
        return f"{self.a:.4g} {shape} t/h"

    def price_of_time(self, speed_kn: float) -> float:
        """The tonnes that an hour is worth, if this speed is the cheapest per mile in a calm."""
        elasticity = self.b * speed_kn if self.form == "exponential" else self.b
        return float(self(speed_kn)) * max(elasticity - 1, 0.0)


def fit_fuel(speed_kn: Floats, fuel_t_h: Floats, form: str) -> FuelCurve:
    """Least squares on the rates themselves; on their logarithms, low speeds would count most."""
    from scipy.optimize import least_squares

    x = speed_kn if form == "exponential" else np.log(speed_kn)

    def misses(line: Values) -> Values:
        return np.exp(line[0] * x + line[1]) - fuel_t_h

    b, log_a = least_squares(misses, np.polyfit(x, np.log(fuel_t_h), 1)).x
    if b <= 0:
        raise InputError("fuel falls as speed rises; give tonnes an hour, at speeds in a calm")
    miss = float(np.abs(np.exp(b * x + log_a) / fuel_t_h - 1).max())
    span = float(speed_kn.min()), float(speed_kn.max())
    return FuelCurve(form, float(np.exp(log_a)), float(b), span, miss)
