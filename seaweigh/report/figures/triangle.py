"""The geometry of three shares: which route each blend selects, and which blends fit experts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.criteria import Criterion
from seaweigh.inverse.solution import AS_WELL
from seaweigh.inverse.voyages import NO_GAP
from seaweigh.models.pareto import envelope
from seaweigh.models.pareto.methods import pareto_front
from seaweigh.network.network import Network
from seaweigh.study.calibration.observed import Observation, voyages_of

if TYPE_CHECKING:
    from seaweigh.study.calibration.estimator import InverseWeights

_MOST_CUTS = 80


@dataclass(frozen=True, eq=False)
class Slice:
    """A model's shares, with three free to trade and any others held at the estimate.

    A blend of the three stands for the shares ``blend @ corners``.
    """

    model: InverseWeights
    names: list[str]
    corners: Floats
    estimate: Floats

    @classmethod
    def of(cls, model: InverseWeights, names: Sequence[str]) -> Slice:
        """Through the estimate."""
        every, shares = list(model.weights_.shares), np.array([*model.weights_.shares.values()])
        free = [every.index(name) for name in names]
        mass, held = shares[free].sum(), shares.copy()
        held[free] = 0
        estimate = shares[free] / mass if mass else np.full(3, 1 / 3)
        return cls(model, list(names), held + mass * np.eye(len(every))[free], estimate)

    @property
    def prices(self) -> Floats:
        """A row for each corner."""
        return np.asarray(self.corners / list(self.model.weights_.scales.values()))

    def fitting(self, networks: Sequence[Network]) -> tuple[Floats, bool]:
        """The corners of the blends that fit as well as the estimate, and whether they fit exactly.

        The experts' gap is convex in the shares. So the triangle is cut down, wherever a corner
        fits too badly, by the routes that beat the experts there.
        """
        model = self.model
        kept = [v for v in range(len(model.fits_)) if v not in model.outliers_]
        seen = [Observation(f.name, f.observed, f.totals, False, []) for f in model.fits_]
        voyages = voyages_of(networks, seen, list(model.weights_.shares)).take(kept)
        gap = voyages.gaps(self.estimate @ self.prices)[1]
        exact = gap <= 10 * NO_GAP
        allowed = (AS_WELL * gap + NO_GAP) * self.prices @ voyages.observed.sum(axis=0)
        polygon: Floats = np.eye(3)
        fits = set()
        for _ in range(_MOST_CUTS):
            untried = [blend for blend in polygon if blend.tobytes() not in fits]
            if not untried:
                break
            blend = max(untried, key=lambda each: np.abs(each - self.estimate).sum())
            excess = (voyages.observed - voyages.best(blend @ self.prices)) @ self.prices.T
            beaten = excess[excess @ blend > 0]
            if (beaten.sum(axis=0) - 1.01 * allowed) @ blend <= 0:
                fits.add(blend.tobytes())
                continue
            for cut in [beaten.sum(axis=0), *beaten]:
                polygon = _clipped(polygon, cut - allowed)
        return polygon, exact

    def regions(self, network: Network) -> tuple[list[Floats], Floats]:
        """The blends that select each route, and its total of the first criterion."""
        costs = network.costs[:, network.columns(list(self.model.weights_.shares))]
        corners = tuple(Criterion(f"corner {k}") for k in range(3))
        blended = replace(network, costs=costs @ self.prices.T, criteria=corners, geography=None)
        front = pareto_front(blended, blended.names, "supported")
        assert front.paths is not None
        return regions_of(front.values), front.paths.totals(network, self.names[:1])[:, 0]


def regions_of(costs: Floats) -> list[Floats]:
    """For each row, the corners of the blends under which it costs least, in order round them."""
    shifted = costs - costs.min(axis=0)
    found = envelope.regions(shifted / (shifted.max() or 1))
    return [_in_order(corners) if len(corners) > 2 else corners for corners in found]


def _in_order(corners: Floats) -> Floats:
    away = corners - corners.mean(axis=0)
    return corners[np.argsort(np.arctan2(away[:, 0], away[:, 1]))]


def _clipped(polygon: Floats, cut: Floats) -> Floats:
    """The part of a polygon in which ``blend @ cut`` is at most 0."""
    side, kept = polygon @ cut, []
    for at in range(len(polygon)):
        if side[at - 1] * side[at] < 0:
            part = side[at - 1] / (side[at - 1] - side[at])
            kept.append(polygon[at - 1] + part * (polygon[at] - polygon[at - 1]))
        if side[at] <= 0:
            kept.append(polygon[at])
    return np.array(kept).reshape(-1, 3).clip(0)
