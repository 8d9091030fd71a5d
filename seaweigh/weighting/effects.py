"""How a covariate, such as the price of fuel, moves the prices of the criteria."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from unicodedata import normalize

from seaweigh.errors import InputError, unknown_name


@dataclass(frozen=True)
class Effect:
    """What a covariate adds to the logarithm of each price: one of ``Weights.effects``.

    Parameters
    ----------
    slopes : mapping of str to float, optional
        For a number: by criterion, what each unit above ``reference`` adds.
    reference : float, default 0
        The value at which the weights' own shares hold.
    log : bool, default False
        Whether the covariate enters by its logarithm, which makes the slopes elasticities.
    seen : (float, float), optional
        The least and the most that it was on the voyages fitted.
    levels : mapping of str to mapping of str to float, optional
        For a word, in place of all those: by level and criterion, what that level adds.
    """

    slopes: Mapping[str, float] = field(default_factory=dict)
    reference: float = 0.0
    log: bool = False
    seen: tuple[float, float] | None = None
    levels: Mapping[str, Mapping[str, float]] = field(default_factory=dict)

    @property
    def criteria(self) -> list[str]:
        """Those whose prices it moves."""
        return list(dict.fromkeys(k for each in (self.slopes, *self.levels.values()) for k in each))

    def at(self, name: str, value: Any) -> dict[str, float]:
        """Internal: what one value of the covariate ``name`` adds."""
        if value is None:
            raise InputError(f"the covariate {name} is missing; give it")
        if self.levels:
            known = {level_of(level): each for level, each in self.levels.items()}
            if level_of(value) not in known:
                raise InputError(f"{name} has an {unknown_name('level', str(value), self.levels)}")
            return dict(known[level_of(value)])
        try:
            number = float(value)
            away = math.log(number / self.reference) if self.log else number - self.reference
        except (TypeError, ValueError):
            away = math.nan
        if not math.isfinite(away):
            raise InputError(f"{name} is {value!r}; give a number{' above 0' * self.log}")
        return {criterion: slope * away for criterion, slope in self.slopes.items()}

    def as_table(self) -> dict[str, Any]:
        """Internal: as a weights file has it."""
        keys = ["levels"] if self.levels else ["reference", "log", "seen", "slopes"]
        return {key: getattr(self, key) for key in keys}

    def mapped(self, change: Callable[[Mapping[str, float]], Mapping[str, float]]) -> Effect:
        """Internal: with a change made to the slopes, or to each level's amounts."""
        if self.levels:
            return replace(self, levels={key: change(each) for key, each in self.levels.items()})
        return replace(self, slopes=change(self.slopes))


def level_of(value: Any) -> str:
    """A word as it is compared, so that "Laden " is "laden"."""
    return normalize("NFKC", str(value)).strip().casefold()
