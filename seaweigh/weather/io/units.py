"""Converting the units that weather files declare."""

from __future__ import annotations

import math
import re
from functools import cache
from typing import Any

from seaweigh.geo.geodesy import KNOT_MS

# What providers write, much of which UDUNITS refuses ("Degree true") or reads otherwise: to it
# "ms-1" is per millisecond, and "mph" a milliphot. Matched without case, spaces or operators.
_METRE = r"(m|met(er|re)s?)"
_PER_SECOND = r"(s-1|(/|per)(s|sec|second))"
_CUSTOMARY = {
    "m/s": {
        _METRE + _PER_SECOND: 1.0,
        "cm" + _PER_SECOND: 0.01,
        "kn|kts?|knots?": KNOT_MS,
        "km/h|kmh-1|kph": 1 / 3.6,
        "mph": 0.44704,
    },
    "m": {_METRE: 1.0, "cm": 0.01, "ft|feet|foot": 0.3048},
    "s": {"s|secs?|seconds?": 1.0, "minutes?": 60.0, "h|hours?": 3600.0, "days?": 86400.0},
    "degrees": {"(deg|degs|degrees?|°)(t|true)?": 1.0, "rad(ians?)?": 180 / math.pi},
    "1": {"1|0-1|fraction|proportion": 1.0, "%|percent(age)?": 0.01, "tenths": 0.1},
    "Pa": {"pa": 1.0, "hpa|mb|mbar|millibars?": 100.0},
}
_SUPERSCRIPTS = str.maketrans("⁻−¹²", "--12")


@cache
def factor(units: str, target: str) -> float | None:
    """What turns ``units`` into ``target``; None if they measure something else, or are unknown."""
    kind, size = _customary(units)
    if kind:
        return size if kind == target else None
    unit = _udunits(units)
    if unit is None or not unit.is_convertible(target):
        return None
    # To UDUNITS a pure number is an angle in radians, and a frequency converts to a period.
    if target == "degrees" and "rad" not in unit.definition:
        return None
    zero, one, two = (unit.convert(value, target) for value in (0.0, 1.0, 2.0))
    return float(one) if zero == 0 and math.isclose(two, 2 * one) else None


def understood(units: str) -> bool:
    """Whether these are the units of anything."""
    return bool(_customary(units)[0]) or _udunits(units) is not None


def _customary(units: str) -> tuple[str, float]:
    plain = re.sub(r"[\s_.*^()]", "", units.lower().translate(_SUPERSCRIPTS))
    for kind, spellings in _CUSTOMARY.items():
        for pattern, size in spellings.items():
            if re.fullmatch(pattern, plain):
                return kind, size
    return "", math.nan


def _udunits(units: str) -> Any:
    try:
        import cf_units
    except ImportError:  # it has no wheels for some machines
        return None
    try:
        with cf_units.suppress_errors():
            unit = cf_units.Unit(units.translate(_SUPERSCRIPTS))
    except ValueError:
        return None
    return None if unit.is_unknown() or unit.is_no_unit() else unit
