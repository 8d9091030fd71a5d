"""What AIS tells of a ship beside her position: her dimensions, her type and her draught."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.errors import Remark
from seaweigh.files.table import Table, sole_columns
from seaweigh.geo.geodesy import FOOT_M

SPELLINGS = {
    "length_m": ("length", "lengthm", "loa", "lengthoverall", "shiplength"),
    "breadth_m": ("width", "widthm", "breadth", "breadthm", "beam", "beamm"),
    "draught_m": (
        "draught",
        "draughtm",
        "draft",
        "draftm",
        "meandraught",
        "meandraft",
        "maximumstaticdraught",
    ),
    "ship_type": ("shiptype", "vesseltype", "shipandcargotype"),
}
# AIS itself gives her size as the distances from her aerial to the bow, the stern and each side.
_REACHES = {
    f"to {end}": [
        *(f"{start}{end}" for start in ("to", "dimto", "dimensionto", "dim", "dimension")),
        *(f"{start}{letter}" for start in ("", "dim", "dimension", "size")),
    ]
    for end, letter in zip(("bow", "stern", "port", "starboard"), "abcd", strict=True)
}
_SUMS = {"length_m": ("to bow", "to stern"), "breadth_m": ("to port", "to starboard")}
# The deepest ships ever built, the Batillus class, drew 28.5 m.
_DEEPEST_M = 30.0
_UNKNOWN_TYPES = ("", "0", "undefined", "unknown", "nan")


def ship_id(typed: object) -> str:
    """A ship's number or name in one spelling.

    A spreadsheet writes 219000001 as 219000001.0 or 219,000,001, and drops leading zeros.
    """
    text = str(typed).strip()
    if re.fullmatch(r"\d{1,3}([\s,.']\d{3}){2}", text):
        text = re.sub(r"\D", "", text)
    return re.sub(r"^0*(\d+)(\.0)?$", r"\1", text)


def static_places(header: list[str]) -> dict[str, int]:
    """The places of the columns of her size and type."""
    places, reaches = sole_columns(header, SPELLINGS), sole_columns(header, _REACHES)
    return places | (reaches if len(reaches) == len(_REACHES) and "breadth_m" not in places else {})


def ship_of(table: Table, notes: list[str]) -> dict[str, Any]:
    """What one voyage's table tells of its ship, under the keys of ``Track.ship``."""
    mmsi = ship_id(next(filter(None, table.columns.get("ship", ())), ""))
    return ({"mmsi": mmsi} if mmsi else {}) | usual_values(static_columns(table, notes))


def static_columns(table: Table, notes: list[str]) -> dict[str, np.ndarray]:
    """Those that a table has, with NaN for a size that is blank, unreadable or AIS's 0."""
    found = {}
    for key in SPELLINGS.keys() & table.columns.keys():
        if key == "ship_type":
            types = {cell: ship_id(cell) for cell in set(table.columns[key])}
            found[key] = np.array([types[cell] for cell in table.columns[key]], dtype=object)
        else:
            found[key] = _sizes(table, key)
    for key, ends in _SUMS.items() if _REACHES.keys() <= table.columns.keys() else ():
        found[key] = np.nansum([_sizes(table, end) for end in ends], axis=0)
        found[key][found[key] == 0] = np.nan
    if "draught_m" in found:
        _mend_draughts(table, found, notes)
    if "breadth_m" not in found and found.pop("length_m", None) is not None:
        heading = table.headings["length_m"]
        notes.append(Remark(f"With no breadth, {heading!r} is not taken for the ship's length."))
    return found


def _sizes(table: Table, key: str) -> np.ndarray:
    words = set(re.findall(r"[a-z]+", f"{table.headings[key]} {table.units.get(key, '')}".lower()))
    unit_m = FOOT_M if words & {"ft", "feet"} else 0.1 if "dm" in words else 1
    sizes = {cell: unit_m * _size(cell) for cell in set(table.columns[key])}
    return np.array([sizes[cell] for cell in table.columns[key]], dtype=np.float32)


def _mend_draughts(table: Table, found: dict[str, np.ndarray], notes: list[str]) -> None:
    """AIS sends whole decimetres, which some providers pass on. No other depth is guessed."""
    draughts, heading = found["draught_m"], table.headings["draught_m"]
    known = np.isfinite(draughts)
    absurd = draughts > np.fmin(found.get("breadth_m", np.nan), _DEEPEST_M)
    if (
        "ship" in table.columns
        and not (draughts[known] % 1).any()
        and 2 * absurd.sum() > known.sum()
    ):
        draughts /= 10
        notes.append(f"No ship draws so much as {heading!r} in metres; it is read as decimetres.")
    if (absurd := draughts > _DEEPEST_M).any():
        draughts[absurd] = np.nan
        notes.append(
            f"Values of {heading!r} over {_DEEPEST_M:g} m are not used. If they are in another "
            f"unit, head the column '{heading} (ft)' or '{heading} (dm)'."
        )


def usual_values(columns: Mapping[str, np.ndarray], rows: slice = slice(None)) -> dict[str, Any]:
    """The median of each size in some rows, and their commonest type; without the unknown."""
    usual: dict[str, Any] = {}
    for key in (key for key in SPELLINGS if key in columns):
        values = columns[key][rows]
        if key == "ship_type":
            types = (each for each, _ in Counter(values).most_common())
            known = next((each for each in types if str(each).lower() not in _UNKNOWN_TYPES), None)
            if known:
                usual[key] = known
        elif np.isfinite(values).any():
            usual[key] = round(float(np.nanmedian(values)), 2)
    return usual


@dataclass
class Particulars:
    """The static columns of many ships' rows, in order of ``ship`` and then of ``seconds``."""

    ship: Ints
    seconds: Floats
    columns: dict[str, np.ndarray]
    _lasting: dict[int, dict[str, Any]] = field(default_factory=dict)

    def of(self, ship: int, start: float, end: float) -> dict[str, Any]:
        """Her size may be sent outside a voyage, but her draught is that voyage's own."""
        first, last = np.searchsorted(self.ship, [ship, ship + 1])
        if ship not in self._lasting:
            self._lasting[ship] = usual_values(self.columns, slice(first, last))
            self._lasting[ship].pop("draught_m", None)
        during = first + np.searchsorted(
            self.seconds[first:last], [start, np.nextafter(end, np.inf)]
        )
        return self._lasting[ship] | usual_values(self.columns, slice(*during))


def _size(cell: str) -> float:
    try:
        size = float(cell.replace(",", ".").removesuffix("m"))
    except ValueError:
        return np.nan
    return size if 0 < size < 1e4 else np.nan
