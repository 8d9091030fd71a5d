"""What a GRIB message holds: its quantity, level and statistic, by their codes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import eccodes

from seaweigh.weather.io.findings import PART_OF_SEA, Finding, unknown_reason
from seaweigh.weather.io.layers import CONTROL
from seaweigh.weather.io.levels import SURFACE, UNSTATED, Level
from seaweigh.weather.io.quantities import Quantity
from seaweigh.weather.io.vocabulary import GRIB_1, GRIB_2, GRIB_NAMES, GRIB_STATISTICS
from seaweigh.weather.weather import CURRENT, WIND

_MISSING, _NCEP = 255, 7
# The keys that tell one variable from another, in each edition. None of them is slow to get.
_IDENTITY = {
    1: "table2Version indicatorOfParameter centre indicatorOfTypeOfLevel level timeRangeIndicator "
    "marsType productIdentifier",
    2: "discipline parameterCategory parameterNumber centre productDefinitionTemplateNumber "
    "typeOfFirstFixedSurface scaledValueOfFirstFixedSurface scaleFactorOfFirstFixedSurface "
    "scaledValueOfSecondFixedSurface typeOfGeneratingProcess derivedForecast "
    "typeOfStatisticalProcessing statisticalProcess typeOfWavePeriodInterval marsType "
    "scaledValueOfLowerWavePeriodLimit",
}
# Types of level: WMO table 3 for edition 1, and 4.5 for edition 2.
_LEVELS = {
    1: {1: "surface", 102: "surface", 103: "height", 105: "height", 160: "depth"},
    2: {1: "surface", 101: "surface", 102: "height", 103: "height", 160: "depth", 161: "depth"},
}
_LEVEL_TYPE = {1: "indicatorOfTypeOfLevel", 2: "typeOfFirstFixedSurface"}
_PARAMETER = {
    1: ("table2Version", "indicatorOfParameter"),
    2: ("discipline", "parameterCategory", "parameterNumber"),
}
_ISOBARIC, _PARTITIONS = 100, 241
# Keys that only the templates for something other than a plain value have.
_TEMPLATES = {
    "probabilityType": "a probability",
    "percentileValue": "a percentile",
    "quantileValue": "a percentile",
    "partitionNumber": "a part of the sea",
    "waveDirectionNumber": "a part of the sea",
    "typeOfRelationToReferenceDataset": "a departure from a reference",
}
# Tables 4.7 (derived forecasts), whose means are 0, 1 and 6, and 4.3 (generating processes).
_MEANS = (0, 1, 6)
_DERIVED = {2: "spread", 3: "spread", 4: "spread", 8: "minimum", 9: "maximum", 10: "variance"}
_PROCESSES = {5: "a probability", 6: "an error", 7: "an error", 18: "a difference"}


def get(message: int, key: str, kind: type = int) -> Any:
    """A key's value, or None if the message has no such key."""
    defined = eccodes.codes_is_defined(message, key)
    return eccodes.codes_get(message, key, kind) if defined else None


def identity(message: int) -> tuple[int | None, ...]:
    """What the messages of one variable have in common."""
    edition = eccodes.codes_get_long(message, "edition")
    return edition, *(get(message, key) for key in _IDENTITY.get(edition, "").split())


def member_of(message: int) -> str | None:
    """The number of the ensemble member that a message belongs to, if it gives one."""
    number = get(message, "perturbationNumber")
    # ECMWF's own header numbers every message, even an ensemble's mean.
    derived = get(message, "derivedForecast") is not None or get(message, "marsType", str) == "em"
    if derived:
        return None
    if number is None:
        is_forecast = get(message, "typeOfProcessedData", str) == "fc"
        return CONTROL if is_forecast and get(message, "centre", str) == "ecmf" else None
    return str(number)


def parameter_aloft(message: int) -> tuple[int | None, ...] | None:
    """What the pressure levels of one parameter have in common; None at any other level."""
    edition = eccodes.codes_get_long(message, "edition")
    if edition not in _PARAMETER or get(message, _LEVEL_TYPE[edition]) != _ISOBARIC:
        return None
    return tuple(get(message, key) for key in _PARAMETER[edition])


def examine(message: int, file: str, variables: Mapping[Quantity, str]) -> Finding:
    """What a message's variable is, and whether it will do."""
    short_name, description = get(message, "shortName", str), ""
    edition = get(message, "edition")
    code = tuple(get(message, key) for key in _PARAMETER[edition])
    if edition == 1:
        quantity = GRIB_1.get(code[1]) if code[0] < 128 else None
    else:
        quantity = GRIB_2.get(code)
        # WMO's words. ecCodes' own also cover local tables, but are slow to find.
        description = get(message, "parameterName", str)
    if not description[:1].isalpha() or description.lower() == "unknown":
        description = get(message, "name", str).replace("unknown", "")
    quantity = quantity or GRIB_NAMES.get(short_name)
    if short_name == "unknown":
        number = ".".join(map(str, code))
        short_name = quantity.words if quantity else f"parameter {number}"
    named = next((each for each, name in variables.items() if name == short_name), None)
    quantity = named or quantity

    level = _level(message)
    finding = Finding(file, short_name, description, quantity, str(level))
    if quantity is None:
        finding.reason = unknown_reason(description)
        return finding
    statistic = _statistic(message)
    if statistic:
        finding.oppose(f"it is {statistic}", bool(named))
    if quantity.field not in (WIND, CURRENT):
        band = get(message, "typeOfWavePeriodInterval") not in (None, _MISSING)
        if band or get(message, "typeOfFirstFixedSurface") == _PARTITIONS:
            finding.oppose(PART_OF_SEA, bool(named))
    # These parameters are the surface's by definition, whichever layer of a model they are from.
    finding.place(0 if code[:2] == (10, 3) else level.offset(quantity.field), bool(named))
    # NCEP's primary wave stands in for the peak only where the peak itself is not given.
    finding.rank = finding.rank._replace(
        averaged=get(message, "stepType", str) != "instant",
        preference=code in ((10, 0, 10), (10, 0, 11)),
    )
    return finding


def _level(message: int) -> Level:
    edition = get(message, "edition")
    if edition == 1:
        code, value = get(message, "indicatorOfTypeOfLevel"), get(message, "level", float)
    else:
        code = get(message, "typeOfFirstFixedSurface")
        value = _surface_value(message, "First")
    if code in (None, 0, _MISSING):
        return UNSTATED
    kind = _LEVELS[edition].get(code)
    if edition == 2 and get(message, "typeOfSecondFixedSurface") not in (None, _MISSING):
        # A layer counts as its far side.
        below = _LEVELS[2].get(get(message, "typeOfSecondFixedSurface"))
        value = max(value, _surface_value(message, "Second"))
        kind = below if kind in (below, "surface") else None
    if kind == "height":
        return Level("height", value)
    if kind == "depth":
        return Level("depth", value)
    if kind == "surface":
        return SURFACE
    name, number = get(message, "typeOfLevel", str), get(message, "level")
    return Level("other", words=f"{number} hPa" if name == "isobaricInhPa" else f"{name} {number}")


def _surface_value(message: int, which: str) -> float:
    """The key ``level`` rounds to whole metres."""
    keys = f"scaledValueOf{which}FixedSurface", f"scaleFactorOf{which}FixedSurface"
    value, scale = (
        0
        if get(message, key) is None or eccodes.codes_is_missing(message, key)
        else get(message, key)
        for key in keys
    )
    return float(value / 10**scale)


def _statistic(message: int) -> str | None:
    """What a message is, if it is neither the quantity itself nor its mean."""
    derived = get(message, "derivedForecast")
    if derived is not None and derived not in _MEANS:
        return f"an ensemble's {_DERIVED.get(derived, 'statistic, other than its mean')}"
    for key, words in _TEMPLATES.items():
        if eccodes.codes_is_defined(message, key):
            return words
    for key in ("stepType", "marsType"):
        if get(message, key, str) in GRIB_STATISTICS:
            return GRIB_STATISTICS[get(message, key, str)]
    if get(message, "edition") == 1:
        # NCEP's extension for ensembles: 11 and 12 are standard deviations.
        spread = get(message, "centre") == _NCEP and get(message, "productIdentifier") in (11, 12)
        return "an ensemble's spread" if spread else None
    for key in ("typeOfStatisticalProcessing", "statisticalProcess"):
        if get(message, key) not in (None, 0, _MISSING):
            return "a statistic, other than a mean"
    if get(message, "productDefinitionTemplateNumber") == 7:
        return "an error"
    return _PROCESSES.get(get(message, "typeOfGeneratingProcess"))
