"""What a NetCDF variable holds: by what it declares, and by its name as the last resort."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from seaweigh.weather.io import units
from seaweigh.weather.io.findings import (
    PART_OF_SEA,
    Finding,
    is_partition,
    resemblance,
    unknown_reason,
)
from seaweigh.weather.io.quantities import Quantity
from seaweigh.weather.io.vocabulary import ALIASES, GRIB_2, GRIB_STATISTICS, STANDARD_NAMES
from seaweigh.weather.weather import CURRENT, WIND

Q = Quantity
Attributes = Mapping[Any, Any]

# How a quantity was known, best first. A geostrophic current lacks the wind's drift and the tide.
NAMED, DECLARED, ALIASED, DESCRIBED, GEOSTROPHIC = range(5)

# Words that add nothing to the name of a quantity.
_PLAIN = {
    *("sea", "surface", "ocean", "water", "of", "the", "at", "10", "10m", "m", "metre", "meter"),
    *("total", "mean", "component", "significant", "velocity", "speed"),
}
_EAST, _NORTH = {"eastward", "zonal", "east", "u"}, {"northward", "meridional", "north", "v"}
_STATISTIC = re.compile(
    r"\b(spread|sprd|std ?dev|stdev|std|sd|standard deviation|variance|error|err|uncertainty|bias|"
    r"anomaly|percentile|quantile|p\d\d|probability|median|max|maximum|min|minimum|gusts?)\b"
)


def words(text: object) -> list[str]:
    """The words of a name or description, in lower case."""
    return re.findall(r"[a-z0-9]+", str(text).lower())


def standard_name(attributes: Attributes) -> str:
    """A variable's standard name. Converters from GRIB write "unknown" where there is none."""
    name = str(attributes.get("standard_name", "")).strip().lower()
    return "" if name in ("unknown", "none", "~") else name


def identify(finding: Finding, attributes: Attributes) -> int:
    """Give a finding its quantity, or a reason for having none. Returns how it was known."""
    declared = standard_name(attributes)
    code = np.ravel(attributes.get("Grib2_Parameter", ())).tolist()
    finding.quantity = STANDARD_NAMES.get(declared) or GRIB_2.get(tuple(code))
    if finding.quantity:
        return GEOSTROPHIC if "geostrophic" in declared else DECLARED
    long_name, stated = str(attributes.get("long_name", "")), str(attributes.get("units", ""))
    alias = ALIASES.get(finding.variable.lower())
    quantity = alias or _described(long_name)
    if quantity is None or code:
        finding.reason = unknown_reason(f"{finding.variable} {declared} {long_name}")
    elif declared and not _restates(declared, quantity):
        finding.reason = f"it is declared as {declared}"
    elif quantity.field not in (WIND, CURRENT) and is_partition(long_name):
        finding.reason = PART_OF_SEA
    elif stated and units.factor(stated, quantity.unit) is None and units.understood(stated):
        finding.reason = f"it is in {stated!r}, so it is no {quantity.words}"
    elif not stated and finding.variable.lower() == "tp" and not resemblance(long_name):
        finding.reason = "it has no units to tell a peak period from total precipitation"
    else:
        finding.quantity = quantity
    return ALIASED if alias else DESCRIBED


def _restates(declared: str, quantity: Quantity) -> bool:
    """Whether a standard name that CF does not have is only the quantity in other words."""
    own = {*words(quantity.words), *words(quantity.name)}
    if quantity.field in (WIND, CURRENT):
        own |= next((way for way in (_EAST, _NORTH) if way & own), set())
    said = set(words(declared))
    return bool(said & own) and said <= own | _PLAIN


def _described(long_name: str) -> Quantity | None:
    """The component of a wind or current that a long name spells out, with nothing added."""
    field = resemblance(long_name)
    for quantity in (Q.WIND_EAST, Q.WIND_NORTH, Q.CURRENT_EAST, Q.CURRENT_NORTH):
        way = _EAST if quantity.name.endswith("EAST") else _NORTH
        said = set(words(long_name.lower().replace("currents", "current")))
        if quantity.field == field and said & way and said <= way | _PLAIN | {field}:
            return quantity
    return None


def statistic(name: str, attributes: Attributes) -> str | None:
    """What a variable is, if it is neither the quantity itself nor its mean."""
    methods = re.sub(r"\(.*?\)", "", str(attributes.get("cell_methods", "")))
    for method in re.findall(r":\s*([a-z_]+)\b(?!\s*:)", methods.lower()):
        if method not in ("point", "mean", "average", "instantaneous"):
            return f"a statistic ({method.replace('_', ' ')})"
    for key in ("GRIB_stepType", "GRIB_dataType"):
        if str(attributes.get(key)) in GRIB_STATISTICS:
            return GRIB_STATISTICS[attributes[key]]
    text = " ".join(words(f"{name} {attributes.get('long_name', '')}"))
    # Minutes, and the words for a spectrum's peak and moments, name no statistic.
    text = re.sub(r"\b\d+ min\b", "", text)
    text = re.sub(r"variance spectral|(density|spectral|spectrum) max\w*|max\w* energy", "", text)
    found = _STATISTIC.search(text)
    return f"a statistic ({found[0]})" if found else None


def along_grid(finding: Finding, attributes: Attributes, known: int) -> bool | None:
    """Whether an east or north component is really along the grid; None if nothing tells."""
    if "GRIB_uvRelativeToGrid" in attributes:
        return bool(int(attributes["GRIB_uvRelativeToGrid"]))
    said = words(f"{finding.variable} {standard_name(attributes)} {finding.description}")
    if known == NAMED or {"eastward", "northward"} & set(said):
        return False
    return None


def is_cell_mean(thickness: Any) -> bool:
    """Whether a thickness of ice is a mean over open water too, as in ROMS or CICE."""
    methods = str(thickness.attrs.get("cell_methods", "")).lower()
    if "where sea_ice" in methods:
        return False
    words = str(thickness.attrs.get("long_name", "")).lower()
    said = "cell" in words and re.search("mean|average", words)
    named = str(thickness.name).lower() in ("hice", "sivol")
    return bool(said or named or "volume" in words or "area: mean" in methods)
