"""What a route is judged on."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Criterion:
    """A cost that adds up along a route.

    Routes that differ in it by less than ``negligible`` are alike for any practical purpose.
    """

    name: str
    unit: str = ""
    negligible: float = 0.0


# A risk is a probability per wave, integrated over the hours sailed. The negligible amount is one
# wave in 100,000 for 100 hours: a thousandth of the strictest NORDFORSK limit on slamming.
SHIP_CRITERIA = (
    Criterion("time", "h"),
    Criterion("fuel", "t"),
    Criterion("distance", "nmi"),
    Criterion("slamming", "prob·h", negligible=1e-3),
    Criterion("green_water", "prob·h", negligible=1e-3),
)
SHIP_CRITERION_NAMES = tuple(criterion.name for criterion in SHIP_CRITERIA)
