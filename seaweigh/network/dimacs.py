"""Arcs from files in the DIMACS shortest-path format."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np
import pandas as pd

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, located
from seaweigh.files.packed import unpacked
from seaweigh.files.text import read_bytes, read_text
from seaweigh.network.arc_tables import ENDS, require_costs

_GZIP = b"\x1f\x8b"


def is_dimacs(path: Path) -> bool:
    """By its suffix, or its problem line. A gzip file is taken for one too."""
    start = read_bytes(path, 65536).replace(b"\0", b"")
    return (
        path.suffix.lower() in (".gr", ".dimacs")
        or start.startswith(_GZIP)
        or bool(re.search(rb"(?m)^\W*p[ \t]+sp[ \t]+\d", start))
    )


def dimacs_arcs(paths: list[Path]) -> pd.DataFrame:
    """Tail, head, and each file's costs as c1, c2 and so on."""
    tables = [_dimacs(path) for path in paths]
    for path, table in zip(paths, tables, strict=True):
        if not np.array_equal(table[:, :2], tables[0][:, :2]):
            raise InputError(
                f"{path}: its arcs are not those of {paths[0]}; "
                "every file must list the same arcs in the same order"
            )
    costs = np.hstack([table[:, 2:] for table in tables])
    ends = dict(zip(ENDS, tables[0][:, :2].astype(np.int64).T, strict=True))
    return pd.DataFrame(ends | {f"c{k}": column for k, column in enumerate(costs.T, 1)})


def _dimacs(path: Path) -> Floats:
    """Rows of tail, head and costs."""
    promised, arcs, lines = None, [], []
    for number, line in enumerate(_unpacked(path).split("\n"), 1):
        kind, *rest = line.split(None, 1) or ["c"]
        if kind in "aA" and rest:
            arcs.append(rest[0])
            lines.append(number)
        elif match := re.fullmatch(r"(?i)\s*p\s+\w+\s+\d+\s+(\d+)(\s+\d+)*\s*", line):
            promised = int(match[1])
        elif kind[0] not in "cC#":
            raise InputError(
                f"{path}, line {number}: {line[:40]!r} is not DIMACS; write 'p sp NODES ARCS', "
                "'a TAIL HEAD COST' or 'c COMMENT'"
            )
    if not arcs:
        raise InputError(f"{path}: there are no arcs; add lines such as 'a TAIL HEAD COST'")
    if promised not in (None, len(arcs)):
        raise InputError(
            f"{path}: the 'p' line promises {promised:,} arcs, but there are {len(arcs):,}; "
            "if the file is whole, correct that line"
        )
    try:
        table = np.loadtxt(arcs, ndmin=2, comments=None)
    except ValueError:
        table = np.empty((0, 0))
    width = max(len(arcs[0].split()), 3)
    if table.shape[1] != width or not _are_nodes(table[:, :2]):
        at = next((at for at, arc in enumerate(arcs) if not _is_arc(arc, width)), 0)
        noun = "costs" if width > 3 else "cost"
        raise InputError(
            f"{path}, line {lines[at]}: 'a {arcs[at][:40]}' is not an arc; give two whole node "
            f"numbers and {width - 2} {noun}, with decimal points"
        )
    for column in table[:, 2:].T:
        require_costs(path, column, lines, "a cost")
    return table


def _are_nodes(numbers: Floats) -> bool:
    return bool(np.all((np.abs(numbers) < 2**53) & (numbers == np.round(numbers))))


def _is_arc(text: str, width: int) -> bool:
    try:
        numbers = np.array(text.split(), dtype=float)
    except ValueError:
        return False
    return len(numbers) == width and _are_nodes(numbers[:2])


def _unpacked(path: Path) -> str:
    with located(path), unpacked(path, (".gr",)) as (plain, *others):
        if others:
            raise InputError("the archive holds several graphs; unpack it, and name each")
        return read_text(plain)
