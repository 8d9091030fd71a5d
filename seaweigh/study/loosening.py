"""A study's limits, eased for the voyage of a track that broke them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from seaweigh.costing.evaluation import Evaluation
from seaweigh.costing.limits import Limits, limit_keys
from seaweigh.errors import InputError
from seaweigh.sea.causes import SEASONAL_ICE

# A loosened limit leaves this margin, because a network's legs are not the track's.
_MARGIN = 0.02


def thawed(limits: Limits, evaluation: Evaluation) -> Limits:
    """One who got through waters that usually freeze had an ice class, or the winter was mild."""
    if not any(breach.cause == SEASONAL_ICE for breach in evaluation.breaches):
        return limits
    lifted: dict[str, Any] = limits.settings | {SEASONAL_ICE: False}
    return Limits(defaults=limits.defaults, custom=limits.custom, **lifted)


def loosened(limits: Limits, evaluation: Evaluation) -> Limits:
    """With each that was broken moved to what the track met; or lifted, if it has no size."""
    settings = dict(limits.settings)
    for key in {breach.cause for breach in evaluation.breaches}.intersection(limit_keys()):
        if key not in evaluation.limits:  # it is no size, and shuts no way that she took
            continue
        bound, worst = (evaluation.limits[key][part] or 0.0 for part in ("limit", "worst"))
        moved = worst + abs(worst) * (_MARGIN if worst > bound else -_MARGIN)
        try:
            Limits(**{key: moved})  # type: ignore[arg-type]
            settings[key] = moved
        except InputError:
            settings[key] = False
    return Limits(defaults=limits.defaults, custom=limits.custom, **settings)


def about_loosened(eased: Limits, given: Limits) -> Iterator[str]:
    """A warning for each limit that was moved or lifted."""
    for key, setting in eased.settings.items():
        if setting != given.settings.get(key):
            change = "lifted" if setting is False else f"loosened to {setting:.3g}"
            yield f"The track breaks the limit {key}, which is {change} for it."
