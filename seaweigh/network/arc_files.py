"""Networks from files of arcs."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from unicodedata import normalize

from seaweigh.criteria import Criterion
from seaweigh.errors import InputError, located
from seaweigh.files.table import Table, read_table
from seaweigh.files.text import PathLike, read_bytes
from seaweigh.network.arc_tables import ENDS, table_arcs
from seaweigh.network.dimacs import dimacs_arcs, is_dimacs
from seaweigh.network.graph_files import graphml_table, tntp_table
from seaweigh.network.network import Network


def read_arcs(
    files: PathLike | Sequence[PathLike],
    source: Hashable,
    sink: Hashable,
    criteria: Sequence[str | Criterion] | None = None,
) -> Network:
    """Read a network from a table of arcs, or from GMNS, TNTP, GraphML or DIMACS.

    A table has the columns ``tail`` and ``head``, or the like, such as ``from`` and ``to``. A unit
    may follow a criterion's name in brackets. Where a column ``directed`` or ``oneway`` is 0, the
    link runs both ways. The costs of DIMACS files, which must list the same
    arcs in the same order, are named c1, c2 and so on.

    Parameters
    ----------
    files : str, path-like or sequence of them
        One table (CSV, xlsx or Parquet), TNTP or GraphML file; or one DIMACS file or more (.gr, or
        .gr.gz).
    source, sink : hashable
        The labels of the two ends. If every node is a whole number, ``"7"`` and ``7`` are the same.
    criteria : sequence of str or Criterion, optional
        The columns to use. A name stands for a sum to minimise. By default every column but the
        ends and an identifier is a criterion.

    Returns
    -------
    Network
        With the arcs in the order of the table, and then the ways back. Its ``warnings`` name what
        is passed over, and nodes that are spelt nearly alike.

    Raises
    ------
    InputError
        If a file cannot be read or is malformed, a column is missing, a cost is negative or not a
        finite number, or the source and the sink are not two of the nodes.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     file = Path(folder, "arcs.csv")
    ...     _ = file.write_text("tail,head,time (h),fuel (t)\\na,m,7,10\\nm,z,7,30\\n")
    ...     read_arcs(file, source="a", sink="z")
    Network(3 nodes, 2 arcs; time, fuel)
    """
    paths = [Path(each) for each in ([files] if isinstance(files, str | os.PathLike) else files)]
    wanted = {c if isinstance(c, str) else c.name: c for c in criteria or ()}
    warnings: list[str] = []
    units: Mapping[str, str] = {}
    labels = [normalize("NFC", str(end).strip()) for end in (source, sink)]
    if paths and all(map(is_dimacs, paths)):
        frame = dimacs_arcs(paths)
    elif len(paths) == 1:
        frame, units = table_arcs(_table(paths[0], labels, warnings), list(wanted), warnings)
    else:
        raise InputError("give one table of arcs, or one DIMACS file or more")
    with located(paths[0]):
        listed = [wanted.get(name, name) for name in wanted or frame.columns[2:]]
        chosen = [Criterion(each) if isinstance(each, str) else each for each in listed]
        chosen = [replace(each, unit=each.unit or units.get(each.name, "")) for each in chosen]
        numbered = frame["tail"].dtype.kind == "i"
        ends = [_node(label, numbered) for label in labels]
        network = Network.from_arcs(frame, ends[0], ends[1], chosen)
    network.warnings.extend(warnings)
    return network


def _table(path: Path, ends: list[str], warnings: list[str]) -> Table:
    start = read_bytes(path, 4096).replace(b"\0", b"")
    if b"<graphml" in start:
        return graphml_table(path)
    if re.search(rb"(?i)<(number of \w+|end of metadata)>", start):
        return tntp_table(path, ends, warnings)
    return read_table(path, ENDS, others=True)


def _node(label: str, numbered: bool) -> Hashable:
    return int(label) if numbered and re.fullmatch(r"[+-]?\d+", label) else label
