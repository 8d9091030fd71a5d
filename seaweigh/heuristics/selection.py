"""What the papers' population methods share: dominance, distances and first generations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from pymoo.core.sampling import Sampling

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import InputError, unknown_name
from seaweigh.weighting.weights import Weights

# In genes: the spread of a variant's bow to one side, and the least and most spread about that.
# Some variants must zigzag widely, or a boat would have none that beats to windward.
_BOW, _LEAST_JITTER, _MOST_JITTER = 0.25, 0.003, 0.3


def no_worse(values: Floats, faults: Floats) -> Bools:
    """Whether each row dominates or equals each other, under Deb's rules for constraints.

    A feasible row beats an infeasible one, and of two infeasible ones the lesser fault wins.
    """
    covers = np.ones((len(values), len(values)), dtype=bool)
    for column in values.T:
        covers &= column[:, None] <= column
    feasible = faults <= 0
    return np.where(feasible[:, None] & feasible, covers, faults[:, None] <= faults)


def scaled(values: Floats) -> Floats:
    """Each column from 0 to 1, so that hours and tonnes make a distance. Infinity becomes 1."""
    known = np.isfinite(values).all(axis=1)
    unit = np.ones(values.shape)
    if known.any():
        spread = np.ptp(values[known], axis=0)
        unit[known] = (values[known] - values[known].min(axis=0)) / np.where(spread > 0, spread, 1)
    return unit


def by_criterion(key: str, given: Mapping[str, float], names: Sequence[str]) -> Mapping[str, float]:
    """A setting that has a number for some of the criteria."""
    if not isinstance(given, Mapping):
        raise InputError(f"give {key} by criterion, such as {{'time': 1}}")
    for name in given:
        if name not in names:
            raise InputError(f"{key} has an {unknown_name('criterion', name, names)}")
    return given


def shares_of(weights: Mapping[str, float], names: Sequence[str]) -> Floats:
    """In the order of the names, adding up to 1."""
    shares = Weights(by_criterion("weights", weights, names)).shares
    return np.array([shares.get(name, 0.0) for name in names])


class UsualRoutes(Sampling):  # type: ignore[misc]
    """A problem's ``usual_routes`` and variants of them, with a share of uniformly random rows.

    A variant blends two of those routes, bows the blend to one side, takes one engine setting and
    is then shaken. A problem that has no such routes gets random rows alone.
    """

    def __init__(self, random_share: float = 0.0) -> None:
        super().__init__()
        self.random_share = random_share

    def _do(
        self, problem: Any, n_samples: int, *, random_state: np.random.Generator, **_: Any
    ) -> Floats:
        chance = random_state
        x: Floats = chance.uniform(problem.xl, problem.xu, (n_samples, problem.n_var))
        if not hasattr(problem, "usual_routes"):
            return x
        usual, bends = problem.usual_routes(), problem.n_offsets
        count = n_samples - int(self.random_share * n_samples)
        one, other = usual[chance.integers(len(usual), size=(2, count)), :bends]
        bow = np.sin(np.pi * np.arange(1, bends + 1) / (bends + 1))
        x[:count, :bends] = one + chance.random((count, 1)) * (other - one)
        x[:count, :bends] += chance.normal(0, _BOW, (count, 1)) * bow
        # What bows out of bounds is folded back, since a coast may leave only one side open.
        x[:count, :bends] = np.abs((x[:count, :bends] + 1) % 2 - 1)
        x[:count, bends : bends + problem.n_settings] = chance.random((count, 1))
        jitter = np.exp(chance.uniform(np.log(_LEAST_JITTER), np.log(_MOST_JITTER), (count, 1)))
        noise = chance.normal(0, jitter, (count, problem.n_var))
        noise[::2, :bends] = (np.abs(noise[:, :bends]) + jitter)[::2] * (-1) ** np.arange(bends) / 2
        x[:count] += noise * chance.choice([-1, 1], (count, 1))
        x[: min(count, len(usual))] = usual[:count]
        return x.clip(0, 1)
