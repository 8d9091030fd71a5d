"""Whether a criterion that was left out would explain the routes better."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Bools, side_by_side
from seaweigh.errors import InputError
from seaweigh.inverse import cuts
from seaweigh.inverse.estimate import FEWEST
from seaweigh.inverse.solution import Solution
from seaweigh.inverse.voyages import Voyages
from seaweigh.network.network import Network
from seaweigh.study.calibration.decisions import Decisions
from seaweigh.study.calibration.logbooks import Logbook
from seaweigh.study.calibration.observed import Observation, voyages_of

# The hazards that are tried even where the networks lack them, on at most so many voyages.
_HAZARDS = ("roll", "slamming", "green_water", "bow_acceleration", "wind_risk", "heel")
_MOST_REPLAYED = 30
# Student's t for the experts' having met less of it than the best routes do.
_CLEAR = 2.0
# It must explain this share of the gap, and the gap must be more than a lattice leaves.
_EXPLAINS, _LEAST_GAP = 0.3, 0.005


class Omitted(NamedTuple):
    """A criterion, and the share of the unexplained cost that it would explain."""

    name: str
    explains: float


def omitted_criterion(voyages: Voyages, solution: Solution, decisions: Decisions) -> Omitted | None:
    """The one that explains most, of those that the experts clearly keep down."""
    # Outliers count too: they may be the very voyages that met it.
    if len(voyages) < FEWEST or voyages.gaps(solution.shares)[1] < _LEAST_GAP:
        return None
    found = []
    for wider in _with_more_criteria(voyages, decisions):
        size = len(voyages.names)
        prices = np.zeros(len(wider.names))
        prices[:size] = solution.estimate.shares / voyages.scales
        less = wider.predicted(prices) - wider.totals
        less = np.sign(less) * np.sqrt(np.abs(less))  # or one storm would swamp the test
        clear = less.mean(axis=0) * np.sqrt(len(less)) > _CLEAR * less.std(axis=0, ddof=1)
        columns, ranges = np.arange(len(prices)), wider.ranges()
        wider = replace(wider, scales=np.where(np.isfinite(ranges), ranges, 1))
        candidates = np.flatnonzero(clear & (columns >= size) & np.isfinite(ranges))
        before = _least_gap(wider, columns < size) if len(candidates) else 0.0
        for k in candidates if before > _LEAST_GAP else ():
            after = _least_gap(wider, (columns < size) | (columns == k))
            found.append(Omitted(wider.names[k], 1 - after / before))
    best = max(found, key=lambda each: each.explains, default=None)
    return best if best and best.explains >= _EXPLAINS else None


def _least_gap(voyages: Voyages, weighed: Bools) -> float:
    rules = np.eye(len(weighed))[~weighed]
    return cuts.least_gap(replace(voyages, live=voyages.live & weighed, rules=rules))[0]


def _with_more_criteria(voyages: Voyages, decisions: Decisions) -> Iterator[Voyages]:
    """With the networks' other criteria; then with the vessel's hazards, on small networks."""
    networks, names = [voyages.searcher.networks[v] for v in voyages.index], voyages.names
    observations = decisions.observations
    shared = set.intersection(*(set(_weighable(network)) for network in networks))
    if others := sorted(shared - set(names)):
        yield _widened(voyages, networks, observations, [*names, *others])
    books = [(v, book) for v, book in enumerate(decisions.logbooks) if book][:_MOST_REPLAYED]
    hazards = [
        name
        for name in _HAZARDS
        if name not in shared and all(name in book.vessel.measures for _, book in books)
    ]
    if not (hazards and any(book.measured.circle is not None for _, book in books)):
        return

    def replayed(numbered: tuple[int, Logbook]) -> tuple[int, Network, Observation] | None:
        v, book = numbered
        with suppress(InputError):  # a hazard that cannot be worked out for this vessel
            wider = book.weighing([*names, *hazards])
            if wider.free:
                costed = replace(observations[v], totals=wider.totals())
                return v, wider.free.network(len(wider.names)), costed
        return None

    if len(found := [each for each in side_by_side(replayed, books) if each]) >= FEWEST:
        rows, small, costed = map(list, zip(*found, strict=True))
        yield _widened(voyages.take(rows), small, costed, [*names, *hazards])


def _widened(
    voyages: Voyages, networks: list[Network], observations: list[Observation], names: list[str]
) -> Voyages:
    wider = voyages_of(networks, observations, names)
    wider.live[:, : len(voyages.names)] = voyages.live
    return wider


def _weighable(network: Network) -> list[str]:
    return [each.name for each in network.criteria if each.weighable]
