"""A study file's ``covariates``: a table with a row for each track, or for each ship."""

from __future__ import annotations

from collections.abc import Hashable
from pathlib import Path

import numpy as np
import pandas as pd

from seaweigh.config.keys import Document, Keys, Names
from seaweigh.config.track_rows import KEYS, rows_of
from seaweigh.errors import InputError, located, unknown_name
from seaweigh.files.table import Table, read_table
from seaweigh.files.text import find_files
from seaweigh.inverse.covariates import Coding
from seaweigh.tracks.track import Track


class CovariateKeys(Keys):
    file: str
    columns: Names | None = None


def covariates_of(
    document: Document, tracks: list[Track], unread: list[Path]
) -> tuple[pd.DataFrame | None, list[Hashable] | None]:
    """A row for each track; and each one's expert, if ``experts`` names a column of the table."""
    given, experts = document.data.get("covariates"), document.data.get("experts")
    if given is None:
        return None, None
    keys = (
        CovariateKeys(file=given)
        if isinstance(given, str)
        else document.check(CovariateKeys, "covariates")
    )
    with document.at("covariates"):
        file = find_files([keys.file], document.path.parent)[0]
    table = read_table(file, KEYS, optional=list(KEYS), others=True)
    if "track" in table.columns:  # then no other column is a key
        table = read_table(file, {"track": KEYS["track"]}, others=True)
    keyed = ["track"] if "track" in table.columns else list(KEYS)
    names = [name for name in table.columns if name not in keyed]
    used = [*(keys.columns or names), str(experts)]
    rows = rows_of(table, tracks, unread, document.data.get("day_first"), "row", used)
    for track in tracks:
        if track.name not in rows:
            raise InputError(
                f"{file}: no row is of {track.name}, so its covariates are missing; add one"
            )
    with document.at("covariates", "columns"):
        for name in set(keys.columns or ()) - set(names):
            raise InputError(unknown_name("column", name, names))
    cells = pd.DataFrame(
        {name: values_of(table, name) for name in names}, index=range(len(table.lines))
    )
    cells = cells.iloc[[rows[track.name] for track in tracks]].reset_index(drop=True)
    labels: list[Hashable] | None = None
    if isinstance(experts, str) and experts in names:
        labels = [table.columns[experts][rows[track.name]] for track in tracks]
    cells = cells[keys.columns or [name for name in names if name != experts]]
    with located(file):
        places = [f"{track.name} on line {table.lines[rows[track.name]]}" for track in tracks]
        Coding.of(cells, set(document.data.get("log_covariates", ())) & set(cells), places)
    return cells, labels


def values_of(table: Table, name: str) -> list[Hashable]:
    """A column's cells: numbers where they are numbers, and else their text."""
    numbers, cells = table.numbers(name, gaps=True).tolist(), table.columns[name]
    return [
        cell if np.isnan(number) else number for number, cell in zip(numbers, cells, strict=True)
    ]
