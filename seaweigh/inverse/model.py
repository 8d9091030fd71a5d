"""The choice model: its parameters, which of them are free, and their priors.

On voyage v, expert e of group g gives criterion k the weight

    exp(log_scales[g]) · shares[g, k] · exp(covariates[v] · effects[:, k] + scatter[k] · z[e, k])

where z is standard normal. See docs/formulations.md.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag, null_space
from scipy.special import logit

from seaweigh.arrays import Bools, Floats


class Parameters(NamedTuple):
    """The groups' sizes are in proportion to exp(``log_sizes``).

    ``log_scatters`` are of each log weight's standard deviation between experts, and
    ``log_scale_scatter`` of the log scale's between voyages. ``outlier_odds`` are the log odds that
    a voyage is an outlier. A ``Model`` may have no use for those three.
    """

    shares: Floats
    log_scales: Floats
    log_sizes: Floats
    effects: Floats
    log_scatters: Floats
    log_scale_scatter: Floats
    outlier_odds: Floats

    @classmethod
    def start(cls, shares: Floats, log_scale: float, covariates: int) -> Parameters:
        """One group, with the rest at the middle of their priors."""
        return cls(
            shares[None],
            np.array([log_scale]),
            np.zeros(1),
            np.zeros((covariates, len(shares))),
            np.full(len(shares), _SCATTER.mean),
            np.array([_SCALE_SCATTER.mean]),
            np.array([_OUTLIERS.mean]),
        )

    @property
    def weights(self) -> Floats:
        """Each group's median weights."""
        return np.asarray(np.exp(self.log_scales)[:, None] * self.shares)

    def vector(self) -> Floats:
        """All of them, end to end."""
        return np.concatenate([each.ravel() for each in self])

    def at(self, vector: Floats) -> Parameters:
        """Others of the same shapes, from a ``vector``; or stacks of them, from rows."""
        parts = np.split(vector, np.cumsum([each.size for each in self])[:-1], axis=-1)
        shapes = [(*vector.shape[:-1], *each.shape) for each in self]
        return Parameters(*map(np.reshape, parts, shapes))

    def filled(self, *values: float) -> Floats:
        """A vector with one value for each field."""
        return np.repeat(values, [each.size for each in self])


class _Normal(NamedTuple):
    """A normal prior, cut off at two bounds."""

    mean: float
    deviation: float
    least: float
    most: float


# These priors are weak, and keep a parameter finite where the routes say nothing of it. A deviation
# of 1 on a logarithm leaves a factor of seven each way.
_SCATTER = _Normal(np.log(0.15), 1.0, np.log(0.005), np.log(3))
_SCALE_SCATTER = _Normal(np.log(0.5), 1.0, np.log(0.1), np.log(3))
# Outliers are a minority; more of them would be a group.
_OUTLIERS = _Normal(float(logit(0.03)), 1.0, float(logit(1e-4)), float(logit(0.25)))
_EFFECT = _Normal(0.0, 3.0, -10.0, 10.0)
_SIZE = _Normal(0.0, 10.0, -10.0, 10.0)
LEAST_LOG_SCALE = np.log(1e-3)
# The precision of a share that is spread evenly from 0 to 1.
_FLATTEST_SHARE = 12.0


@dataclass(frozen=True)
class Model:
    """The plain logit, or the ``mixed`` one. Its shares keep ``rules`` w ≤ 0, or are ``given``.

    In a ``robust`` one the scale varies between voyages, and some voyages are outliers. Exact
    experts leave the scale no maximum, so it has a bound.

    Given shares that are ``compared`` with others keep their scatter, and have no outliers: wrong
    shares could hide in either.
    """

    mixed: bool
    robust: bool
    rules: Floats
    most_log_scale: float
    given: bool = False
    compared: bool = False

    def weighed(self, at: Parameters) -> Bools:
        """The criteria that may have a share."""
        if self.given:
            return np.asarray(at.shares.any(axis=0))
        alone = self.rules[np.count_nonzero(self.rules, axis=1) == 1]
        return np.asarray(~(alone > 0).any(axis=0))

    def directions(self, at: Parameters) -> Floats:
        """A column for each free parameter: the way in which it moves the vector.

        The mixed logit's groups share one scale, so that they differ in their prices and not
        merely in the size of their errors.
        """
        groups, weighed = len(at.shares), np.eye(at.shares.shape[1])[:, self.weighed(at)]
        simplex = weighed @ null_space(np.ones((1, weighed.shape[1])))
        return np.asarray(
            block_diag(
                *[simplex[:, :0] if self.given else simplex] * groups,
                np.ones((groups, 1)) if self.mixed else np.eye(groups),
                null_space(np.ones((1, groups))),
                *[weighed] * len(at.effects),
                weighed if self.mixed and not self.compared else weighed[:, :0],
                np.eye(2, 2 * self.robust),
            )
        )

    def bounds(self, at: Parameters) -> tuple[Floats, Floats]:
        """The least and the most of each entry of the vector."""
        least, most = zip(*(each[2:] for each in _PRIORS), strict=True)
        return at.filled(0, LEAST_LOG_SCALE, *least), at.filled(np.inf, self.most_log_scale, *most)

    def rule_rows(self, at: Parameters) -> Floats:
        """The rules of every group, as rows over the vector."""
        rows = np.kron(np.eye(len(at.shares)), self.rules[: 0 if self.given else None])
        return np.pad(rows, ((0, 0), (0, len(at.vector()) - at.shares.size)))


_PRIORS = (_SIZE, _EFFECT, _SCATTER, _SCALE_SCATTER, _OUTLIERS)


def log_prior(at: Parameters) -> tuple[float, Floats]:
    """But for a constant; and its slope. It is flat on the shares and the log scales."""
    means, deviations = zip(*(each[:2] for each in _PRIORS), strict=True)
    deviation = at.filled(np.inf, np.inf, *deviations)
    away = (at.vector() - at.filled(0, 0, *means)) / deviation
    return float(-away @ away / 2), -away / deviation


def least_precision(at: Parameters) -> Floats:
    """What is known of each entry of the vector before any route is seen."""
    return at.filled(_FLATTEST_SHARE, 0.1, *(each.deviation**-2 for each in _PRIORS))
