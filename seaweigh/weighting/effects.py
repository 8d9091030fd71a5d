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


def level_of(value: Any) -> str:
    """A word as it is compared, so that "Laden " is "laden"."""
    return normalize("NFKC", str(value)).strip().casefold()


def effect_at(effect: Effect, name: str, value: Any) -> dict[str, float]:
    """What one value of the covariate ``name`` adds."""
    if value is None:
        raise InputError(f"the covariate {name} is missing; give it")
    if effect.levels:
        known = {level_of(level): each for level, each in effect.levels.items()}
        if level_of(value) not in known:
            raise InputError(f"{name} has an {unknown_name('level', str(value), effect.levels)}")
        return dict(known[level_of(value)])
    try:
        number = float(value)
        away = math.log(number / effect.reference) if effect.log else number - effect.reference
    except (TypeError, ValueError):
        away = math.nan
    if not math.isfinite(away):
        raise InputError(f"{name} is {value!r}; give a number{' above 0' * effect.log}")
    return {criterion: slope * away for criterion, slope in effect.slopes.items()}


def effect_keys(effect: Effect) -> dict[str, Any]:
    """As a weights file has it."""
    keys = ["levels"] if effect.levels else ["reference", "log", "seen", "slopes"]
    return {key: getattr(effect, key) for key in keys}


def changed_effect(
    effect: Effect, change: Callable[[Mapping[str, float]], Mapping[str, float]]
) -> Effect:
    """With a change made to the slopes, or to each level's amounts."""
    if effect.levels:
        return replace(effect, levels={key: change(each) for key, each in effect.levels.items()})
    return replace(effect, slopes=change(effect.slopes))
