"""A front in a folder: its points as JSON and as CSV, and the arcs of their routes."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.arrays import Bools
from seaweigh.criteria import Criterion
from seaweigh.errors import InputError, checked_number, located
from seaweigh.files.formats import require_format
from seaweigh.files.retired import RETIRED_IN_FRONTS, migrated
from seaweigh.files.table import read_table
from seaweigh.files.text import PathLike, read_text
from seaweigh.models.pareto.front import Front
from seaweigh.models.pareto.front_format import (
    CRITERION_KEYS,
    FRONT_KEYS,
    POINTS,
    ROUTES,
    VETTING_KEYS,
    write_front,
)
from seaweigh.models.paths import Paths
from seaweigh.network.network import Network

__all__ = ["POINTS", "ROUTES", "front_record", "load_front", "save_front", "with_routes"]


def front_record(
    front: Front, supported: Bools | None = None, vetted: bool = False
) -> dict[str, Any]:
    """What front.json holds. ``supported`` has a mark for each point.

    Its lattice's error and its breaches are null unless it is ``vetted``.
    """
    return front._record(supported, vetted)


def save_front(front: Front, folder: Path, supported: Bools | None = None) -> list[Path]:
    """As ``Front.save``, with a mark in front.json for each point that is ``supported``."""
    return write_front(folder, front._record(supported, True), front.values, front.paths)


def load_front(path: PathLike, network: Network | None = None) -> Front:
    """Read a Pareto front that ``Front.save`` or ``seaweigh front --out`` wrote.

    Parameters
    ----------
    path : str or path-like
        The front's folder, or its front.json.
    network : Network, optional
        The network that the front was found on. With it, the points have their routes again, from
        routes.csv. By default they have none.

    Returns
    -------
    Front
        The saved points, with their method, status and warnings.

    Raises
    ------
    InputError
        If a file cannot be read, is not a saved front or is of another format version, or the
        routes do not give the saved points on ``network``.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     files = Front.approximate(["time", "fuel"], [[10, 9], [12, 4]]).save(folder)
    ...     load_front(folder)
    Front(2 points, approximate; time, fuel)
    """
    file = Path(path) / POINTS if Path(path).is_dir() else Path(path)
    text = read_text(file)
    with located(file):
        try:
            front = _from_record(json.loads(text))
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
            fault = f"it has no {error}" if isinstance(error, KeyError) else error
            raise InputError(
                f"this is not a saved front ({fault}); give the {POINTS} of 'seaweigh front --out'"
            ) from None
    return front if network is None else with_routes(front, file.with_name(ROUTES), network)


def with_routes(front: Front, path: Path, network: Network) -> Front:
    """Give a front the routes in a file, once each is seen to add up to its point."""
    table = read_table(path, {"point": ("point",), "arcs": ("arcs",)})
    wrong = InputError(
        f"{path}: these routes do not give the saved front's points on this network; use the "
        "input that made them, unchanged, or find the front again"
    )
    try:
        paths = Paths.of([np.array(cell.split(), dtype=np.int64) for cell in table.columns["arcs"]])
    except (ValueError, OverflowError):
        raise wrong from None
    if len(paths) != len(front) or not paths.lengths.all():
        raise wrong
    if paths.arcs.min() < 0 or paths.arcs.max() >= network.n_arcs:
        raise wrong
    if not np.allclose(paths.totals(network, front.names), front.values, rtol=1e-6, atol=0):
        raise wrong
    return replace(front, network=network, paths=paths)


def _from_record(record: Any) -> Front:
    require_format(record["format_version"])
    record, retired = migrated(record, RETIRED_IN_FRONTS)
    criteria = [
        Criterion(**{key: each[key] for key in CRITERION_KEYS if key in each})
        for each in record["criteria"]
    ]
    values = np.array([[point[c.name] for c in criteria] for point in record["points"]], float)
    if not values.size or not np.isfinite(values).all():
        raise ValueError("its points must be one or more, of finite numbers")
    flags = [record["complete"], record["exact"], *(each.maximise for each in criteria)]
    if not all(isinstance(flag, bool) for flag in flags):
        raise ValueError("complete, exact and maximise must be true or false")
    if record.get("tolerance") not in (None, 0):
        checked_number("tolerance", record["tolerance"])
    facts: dict[str, Any] = {"method": "given"} | {
        key: record[key] for key in FRONT_KEYS if record.get(key) is not None
    }
    regions = record.get("regions")
    front = Front(
        criteria=tuple(criteria),
        values=values,
        regions=regions and [np.array(region, dtype=float) for region in regions],
        warnings=[*record.get("warnings", []), *retired],
        **facts,
    )
    vars(front).update({key: record.get(key) for key in VETTING_KEYS})
    return front
