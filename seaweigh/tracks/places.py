"""A table of places that are no track: incidents, hazards, or where ships sailed."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import Alert, InputError, Remark, located, unknown_name
from seaweigh.files.cells import readings
from seaweigh.files.table import Table, matching, plain_heading, table_under
from seaweigh.geo.positions import parse_latitude, parse_longitude
from seaweigh.geo.times import parse_time, seconds_of, settle_day_first
from seaweigh.tracks.columns import DATED_BY, find_fix_columns
from seaweigh.tracks.table import angles_of, position_texts, time_texts

_LAYOUTS = (("lat", "lon"), ("position",))
_LABELS = ("name", "id", "label")


@dataclass(frozen=True, eq=False)
class Places:
    """Rows of (latitude, longitude), the table that they came from, and what was passed over."""

    points: Floats
    table: Table
    warnings: list[str]

    @classmethod
    def read(cls, path: Path, amounts: Sequence[str], required: bool = False) -> Places:
        """With the column of the first of some headings that it has, for ``amounts``."""
        header, _ = find_fix_columns(path, readings(path), None, _LAYOUTS)
        wanted: Mapping[str, Sequence[str]] = {"amount": amounts, "label": _LABELS}
        places = dict(header.places)
        for key, headings in wanted.items():
            found = matching(header.cells, {each: [plain_heading(each)] for each in headings})
            for heading, columns in list(found.items())[:1]:
                if len(columns) > 1:
                    raise InputError(
                        f"{path}, line {header.line}: two columns are {heading!r}; rename one"
                    )
                places[key] = columns[0]
        if required and "amount" not in places:
            unknown = unknown_name("column", amounts[0], header.cells)
            raise InputError(f"{path}, line {header.line}: {unknown}")
        warnings: list[str] = [
            f"In {path} the column {cell!r} is not taken for the {amounts[0]}, so every row counts "
            f"1. To use it, name it {amounts[0]!r}."
            for cell in header.cells
            if "amount" not in places and amounts[0] in cell.lower()
        ]
        table = table_under(path, header._replace(places=places), placed_by=("lat", "position"))
        if not table.lines:
            raise InputError(f"{path}: the table has no rows; check that it was saved whole")
        # A row that is passed over may be a danger that the route does not know.
        warnings += [
            each if isinstance(each, Remark) else Alert(each) for each in table.passed_over()
        ]
        texts = position_texts(table)
        lat, lon = map(angles_of, texts, (parse_latitude, parse_longitude))
        for row in np.flatnonzero(~((np.abs(lat) <= 90) & (lon >= -180) & (lon <= 360)))[:1]:
            with located(f"{path}, line {table.lines[row]}"):
                parse_latitude(texts[0][row])
                parse_longitude(texts[1][row])
                raise InputError("the position cannot be read; give degrees")
        return cls(np.column_stack([lat, np.where(lon > 180, lon - 360, lon)]), table, warnings)

    def amounts(self) -> Floats:
        """Each row's number, or 1 if there is no such column."""
        table = self.table
        if "amount" not in table.columns:
            return np.ones(len(self.points))
        heading = table.headings["amount"]
        table.columns[heading] = table.columns["amount"]  # so that an error has the user's word
        values = table.numbers(heading)
        if values.min() < 0:
            line = table.lines[int(np.argmin(values))]
            raise InputError(
                f"{table.path}, line {line}: {heading} is {values.min():g}; give 0 or more"
            )
        return values

    def labels(self) -> list[str]:
        """Each row's name, or else its line."""
        names = self.table.columns.get("label", [""] * len(self.points))
        return [name or f"line {line}" for name, line in zip(names, self.table.lines, strict=True)]

    def seconds(self, day_first: bool | None) -> Floats:
        """Each row's time."""
        table = self.table
        if table.columns.keys().isdisjoint(DATED_BY):
            raise InputError(f"{table.path}: start and end need a column 'date'; add it")
        texts, _ = time_texts(table)
        day_first = settle_day_first(texts) if day_first is None else day_first
        with located(table.path):
            seconds = seconds_of(texts, day_first)
        for line, text, time in zip(table.lines, texts, seconds.tolist(), strict=True):
            if math.isnan(time):
                with located(f"{table.path}, line {line}"):
                    parse_time(text, day_first)
                    raise InputError(f"{text!r} is no date; write it as 2009-04-08")
        return seconds
