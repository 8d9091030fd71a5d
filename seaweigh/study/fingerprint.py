"""A digest of everything that a voyage's network depends on, the code that builds it included."""

from __future__ import annotations

import functools
import hashlib
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.costing.settings import network_criteria, own_criteria
from seaweigh.files.state import given_state
from seaweigh.geo.depth import Depth
from seaweigh.planning.scenario import Scenario
from seaweigh.weather.io.deferred import Archive, Part

# These choose among a network's routes, and change none of its arcs.
_AFTER_BUILDING = ("prices", "weights", "scales", "name", "criteria", "planned")
# A grid with more cells takes longer to read than a network does to build.
_MOST_CELLS = 100_000_000
PACKAGE = Path(__file__).parent.parent


class _NoDigest(Exception):
    """A scenario holds a class or a function from outside the package, or too large a grid."""


class Fingerprints:
    """Digests scenarios, going only once through the weather and whatever else they share."""

    def __init__(self) -> None:
        self._seen: dict[int, tuple[object, bytes]] = {}

    def of(self, scenario: Scenario) -> str | None:
        """None if it holds code of the user's, since nothing tells when that has changed."""
        if own_criteria(scenario) or scenario.limits.custom:
            return None
        inputs = {key: value for key, value in vars(scenario).items() if key not in _AFTER_BUILDING}
        priced = scenario.prices or scenario.weights or ()
        names = [each.name for each in network_criteria(scenario, scenario.vessel, priced)]
        try:
            _require_own(scenario)
            return self._digest([code_digest(PACKAGE), names, inputs]).hex()
        except _NoDigest:
            return None

    def _digest(self, value: Any) -> bytes:
        if id(value) not in self._seen:
            digest = hashlib.sha256(type(value).__name__.encode())
            for part in self._parts(value):
                digest.update(part)
            # The value is held, so that its id is not reused.
            self._seen[id(value)] = value, digest.digest()[:20]
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        if value is None or isinstance(value, str | bytes | int | float | date | np.generic | Path):
            return [repr(value).encode()]
        if isinstance(value, np.ndarray):
            return [f"{value.dtype}{value.shape}".encode(), np.ascontiguousarray(value).data]
        if isinstance(value, Archive | Part):
            return [(value.whole() if isinstance(value, Archive) else value).digest]
        if isinstance(value, Mapping):
            return [self._digest(part) for pair in value.items() for part in pair]
        if isinstance(value, set | frozenset):
            return sorted(map(self._digest, value))
        if isinstance(value, list | tuple):
            return [self._digest(part) for part in value]
        if hasattr(value, "wkb"):  # a zone's area
            return [value.wkb]
        if isinstance(value, Depth) and value.whole_file and value.whole_file.is_file():
            _require_own(value)
            status = value.whole_file.stat()  # the grid may be far too large to read
            return [self._digest([value.whole_file, status.st_size, status.st_mtime_ns])]
        if hasattr(value, "coords"):
            return [_grid_digest(value)]
        _require_own(value)
        return [self._digest(given_state(value))]


def _grid_digest(grid: Any) -> bytes:
    """Of the values themselves: nothing else tells one selection from a file from another."""
    if grid.size > _MOST_CELLS:
        raise _NoDigest
    digest, rows = hashlib.sha256(f"{grid.dtype}{grid.shape}".encode()), 256
    for first in range(0, len(grid), rows):
        digest.update(np.ascontiguousarray(grid[first : first + rows].to_numpy()).data)
    return digest.digest()


def _require_own(value: object) -> None:
    if not type(value).__module__.startswith("seaweigh."):
        raise _NoDigest


@functools.cache
def code_digest(package: Path) -> str:
    """Of every module and table at any depth, so that none can escape by moving."""
    digest = hashlib.sha256()
    for file in sorted([*package.rglob("*.py"), *package.rglob("data/*.*")]):
        digest.update(file.relative_to(package).as_posix().encode() + file.read_bytes())
    return digest.hexdigest()
