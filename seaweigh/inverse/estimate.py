"""What every estimator returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints

Draw = Callable[[int, np.random.Generator], Floats]

# With fewer voyages, neither an outlier nor a kind of error can be told from chance.
FEWEST = 8


@dataclass(frozen=True)
class Estimate:
    """Shares, and how sure they are.

    ``draw(n, rng)`` gives at least n rows of shares that vary as the estimate might have. Where
    every route that is kept is optimal, ``corners`` holds the extremes of the shares that make it
    so instead. ``outliers`` marks the voyages that were set aside. ``refit(some)`` gives the shares
    from some of the voyages, unless a likelihood does that.
    """

    shares: Floats
    outliers: Bools
    draw: Draw | None = None
    corners: Floats | None = None
    details: Mapping[str, float] = field(default_factory=dict)
    refit: Callable[[Bools], Floats] | None = None


def bootstrap(refit: Callable[[Floats], Floats], experts: Ints) -> Draw:
    """Draw by resampling the experts; ``refit`` takes the times that each voyage is drawn."""
    count = int(experts.max()) + 1

    def draw(n: int, rng: np.random.Generator) -> Floats:
        times = rng.multinomial(count, np.full(count, 1 / count), n).astype(float)
        return as_shares(np.array([refit(each[experts]) for each in times]))

    return draw


def as_shares(weights: Floats) -> Floats:
    """Weights, or rows of them, scaled to sum to 1."""
    shares: Floats = weights / weights.sum(axis=-1, keepdims=True)
    return shares
