"""The files of a saved front: their names and keys, and how they are written from plain data."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seaweigh.arrays import Floats
from seaweigh.files.output import write_csv, write_text
from seaweigh.models.paths import Paths

POINTS, TABLE, ROUTES = "front.json", "front.csv", "routes.csv"

# The fields of a front, and of each of its criteria, that front.json holds under their own names.
FRONT_KEYS = ("method", "complete", "exact", "reason", "error_bound", "tolerance", "scales")
# Those that take some seconds to find.
VETTING_KEYS = ("lattice_error", "breaches")
CRITERION_KEYS = ("name", "unit", "aggregation", "maximise")


def write_front(
    folder: Path, record: Mapping[str, Any], values: Floats, paths: Paths | None
) -> list[Path]:
    """Write the record as JSON, and the values and any paths as CSV. Return the files written."""
    one_object_a_line = json.dumps(record, allow_nan=False).replace('{"', '\n{"').lstrip()
    write_text(folder / POINTS, one_object_a_line + "\n")
    names = [criterion["name"] for criterion in record["criteria"]]
    rows = ([point, *row] for point, row in enumerate(values.tolist()))
    write_csv(folder / TABLE, ["point", *names], rows)
    if not paths:
        return [folder / POINTS, folder / TABLE]
    routes = ([point, " ".join(map(str, paths[point].tolist()))] for point in range(len(values)))
    write_csv(folder / ROUTES, ["point", "arcs"], routes)
    return [folder / POINTS, folder / TABLE, folder / ROUTES]
