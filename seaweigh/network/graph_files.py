"""The links of a TNTP or a GraphML file, as a table of arcs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seaweigh.errors import InputError, located
from seaweigh.files.cells import Reading
from seaweigh.files.markup import parse_xml
from seaweigh.files.table import Table, find_header, plain_heading, table_under
from seaweigh.files.text import read_text
from seaweigh.network.arc_tables import ENDS


def tntp_table(path: Path, ends: Sequence[str], warnings: list[str]) -> Table:
    """No route passes through a zone, so the links of those that are not ``ends`` are left out."""
    text = read_text(path)
    given = {key.upper(): int(n) for key, n in re.findall(r"(?m)^\W*<([\w ]+)>\W*(\d+)", text)}
    rows = []
    for line, typed in enumerate(text.split("\n"), 1):
        typed = typed.strip().removesuffix(";").strip()
        if typed.startswith("~") and re.search("(?i)init|tail|from", typed):
            typed = typed[1:].strip()
        if not typed.startswith("<"):
            cells = re.split(r"\s*\t\s*" if "\t" in typed else r"\s+", typed)
            rows.append((line, [re.sub("^~", "# ", cell) for cell in cells]))
    table = _table(path, rows)
    if given.get("NUMBER OF LINKS", len(table.lines)) != len(table.lines):
        raise InputError(
            f"{path}: <NUMBER OF LINKS> is {given['NUMBER OF LINKS']:,}, but there are "
            f"{len(table.lines):,}; if the file is whole, correct that line"
        )
    zones = set(map(str, range(1, given.get("FIRST THRU NODE", 1)))) - set(ends)
    pairs = zip(table.columns["tail"], table.columns["head"], strict=True)
    kept = [at for at, pair in enumerate(pairs) if zones.isdisjoint(pair)]
    if count := len(table.lines) - len(kept):
        warnings.append(f"By <FIRST THRU NODE>, {count:,} link(s) of other zones are left out.")
        table.lines[:] = [table.lines[at] for at in kept]
        for cells in table.columns.values():
            cells[:] = [cells[at] for at in kept]
    return table


def graphml_table(path: Path) -> Table:
    """A line of the table is an edge's number. An undirected edge has a line for each way."""
    import networkx as nx

    with located(path):
        text = read_text(path)
        parse_xml(text)  # which refuses entities, as networkx does not
        try:
            graph: Any = nx.parse_graphml(text.lstrip(), force_multigraph=True)
        except (nx.NetworkXError, ValueError, LookupError) as error:
            raise InputError(f"this GraphML cannot be read ({error}); export it again") from None
    usual = graph.graph.get("edge_default", {})
    edges = [(*ends, usual | data) for *ends, data in graph.to_directed().edges(data=True)]
    # The graph itself says which way its edges run.
    taken = (*ENDS["tail"], *ENDS["head"], "oneway", "directed")
    names = dict.fromkeys(key for *_, data in edges for key in data)
    kept = [name for name in names if plain_heading(name) not in taken]
    rows = [["u", "v", *kept]]
    rows += [[*ends, *(str(data.get(key, "")) for key in kept)] for *ends, data in edges]
    table = _table(path, list(enumerate(rows)))
    table.account.columns += [name for name in names if name not in kept]
    return table


def _table(path: Path, rows: list[tuple[int, list[str]]]) -> Table:
    return table_under(path, find_header(path, [Reading(rows.__iter__, "\t")], ENDS, ()), True)
