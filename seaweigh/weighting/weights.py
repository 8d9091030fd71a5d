"""Weights in the three forms that keep hours, tonnes and probabilities apart."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from seaweigh.errors import InputError


@dataclass(frozen=True)
class Weights:
    """How much each criterion matters.

    ``shares`` are rescaled to sum to 1. ``scales`` say how many raw units a whole share stands
    for. Routing uses ``prices``, share ÷ scale. Shares compare only on the same scales.

    >>> weights = Weights({"time": 3, "fuel": 1}, scales={"time": 50, "fuel": 100})
    >>> weights.shares
    {'time': 0.75, 'fuel': 0.25}
    >>> weights.exchange_rate("time", "fuel")  # an hour is worth 6 t of fuel
    6.0
    """

    shares: Mapping[str, float]
    scales: Mapping[str, float]

    def __post_init__(self) -> None:
        shares = checked_amounts(self.shares, "share")
        total = sum(shares.values())
        object.__setattr__(self, "shares", {name: s / total for name, s in shares.items()})
        object.__setattr__(self, "scales", _checked_scales(self.scales, shares))

    @classmethod
    def from_prices(cls, prices: Mapping[str, float], scales: Mapping[str, float]) -> Weights:
        """The weights whose prices are in the given proportions."""
        prices = checked_amounts(prices, "price")
        scales = _checked_scales(scales, prices)
        return cls({name: price * scales[name] for name, price in prices.items()}, scales)

    @property
    def prices(self) -> dict[str, float]:
        """Cost per raw unit of each criterion."""
        return {name: share / self.scales[name] for name, share in self.shares.items()}

    def exchange_rate(self, of: str, to: str) -> float:
        """How many units of ``to`` one unit of ``of`` is worth."""
        prices = self.prices
        for name in (of, to):
            if name not in prices:
                raise InputError(f"these weights cover {', '.join(prices)}, not {name!r}")
        if prices[to] == 0:
            raise InputError(f"{to} has no weight, so nothing can be valued in it")
        return prices[of] / prices[to]

    def __str__(self) -> str:
        width = max(len(name) for name in [*self.shares, "criterion"])
        rows = [
            f"{name:<{width}}  {self.shares[name]:5.3f}  {self.scales[name]:9.4g}  {price:9.4g}"
            for name, price in self.prices.items()
        ]
        return "\n".join([f"{'criterion':<{width}}  share      scale      price", *rows])


def checked_amounts(amounts: Mapping[str, float], kind: str) -> dict[str, float]:
    """Prices, shares or scales as floats: finite, not negative, and not all zero."""
    if not hasattr(amounts, "items"):
        raise InputError(f"give each {kind} by name, as in {{'time': 2, 'fuel': 1}}")
    checked = {}
    for name, amount in amounts.items():
        try:
            checked[name] = float(amount)
        except (TypeError, ValueError):
            checked[name] = math.nan
        if not 0 <= checked[name] < math.inf:
            raise InputError(f"the {kind} of {name} is {amount}; give a finite number, 0 or more")
    if not any(checked.values()):
        raise InputError(f"no {kind} is above 0; give at least one criterion a positive {kind}")
    return checked


def _checked_scales(scales: Mapping[str, float], names: Mapping[str, float]) -> dict[str, float]:
    checked = checked_amounts(scales, "scale")
    for name in names:
        if not checked.get(name):
            raise InputError(f"{name} needs a scale above 0, in its own unit")
    return {name: checked[name] for name in names}
