"""The draws of each expert's tastes, by adaptive importance sampling.

A few voyages can tell an expert's weights far more closely than experts differ, and then nearly all
plain draws would be wasted. So each expert's draws come from a normal approximation to what his own
routes say, and follow it as the parameters move. They are a smooth function of the parameters, so
the simulated likelihood has an exact slope.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from propcache import cached_property
from scipy.special import log_softmax, logit, softmax
from scipy.stats import qmc

from seaweigh.arrays import Bools, Floats
from seaweigh.inverse.model import Parameters

# A logistic distribution of this scale is a little wider than the standard normal, in its tails
# most, so that no weight of a draw is large.
_LOGISTIC_SCALE = 0.6
# Under this size, a share is followed on a linear scale and not a logarithmic one: it may be 0.
SMALL_SHARE = 0.005
# In standard deviations of the population.
_LONGEST_STEP = 1.5


@dataclass(frozen=True)
class Draws:
    """At the parameters ``anchor``, the z of each group and expert is drawn round ``mean``.

    ``precision`` is what the expert's routes add to that of the population. ``nodes``, by expert,
    criterion and draw, and their ``log_weights`` are a quadrature rule for the standard normal.
    """

    anchor: Parameters
    mean: Floats
    precision: Floats
    nodes: Floats
    log_weights: Floats

    @classmethod
    def plain(cls, at: Parameters, experts: int, varied: Bools, count: int) -> Draws:
        """From the population: Sobol points, shifted for each expert, and their opposites.

        With a ``count`` of 1, every expert has the median weights.
        """
        shape = len(at.shares), experts, len(varied)
        nodes, log_weights = np.zeros((experts, len(varied), count)), np.zeros((experts, count))
        if count > 1:
            rng, size = np.random.default_rng(count), int(varied.sum())
            points = qmc.Sobol(size, seed=rng).random(count // 2).T
            chances = ((points + rng.random((experts, size, 1))) % 1).clip(1e-6, 1 - 1e-6)
            half = _LOGISTIC_SCALE * logit(chances)
            odds = (-(half**2) / 2 - np.log(chances * (1 - chances))).sum(axis=1)
            nodes[:, varied] = np.concatenate([half, -half], axis=2)
            log_weights = log_softmax(np.tile(odds, 2), axis=1)
        return cls(at, np.zeros(shape), np.zeros((*shape, len(varied))), nodes, log_weights)

    @property
    def count(self) -> int:
        """The draws for each expert."""
        return int(self.nodes.shape[2])

    @cached_property
    def covariance(self) -> Floats:
        """Of z, given the expert's routes."""
        return np.linalg.inv(np.eye(self.mean.shape[2]) + self.precision)

    @cached_property
    def gain(self) -> Floats:
        """How much of a move of the population's weights the expert's own do not follow."""
        return np.asarray(np.eye(self.mean.shape[2]) - self.covariance)

    @cached_property
    def anchored(self) -> tuple[Floats, Floats]:
        """z at the anchor, by group, expert, criterion and draw; and each draw's log weight.

        The weight lacks the population's density, exp(−z²/2), which moves with z.
        """
        root = np.linalg.cholesky(self.covariance)
        volume = np.log(np.diagonal(root, axis1=2, axis2=3)).sum(axis=2)
        weights = self.log_weights + (self.nodes**2).sum(axis=1) / 2 + volume[..., None]
        return self.mean[..., None] + root @ self.nodes, weights

    def passed_on(self) -> Draws:
        """With each expert's nodes given to the next: a maximum flatters those it was found on."""
        nodes, log_weights = (np.roll(each, 1, axis=0) for each in (self.nodes, self.log_weights))
        return replace(self, nodes=nodes, log_weights=log_weights)

    def more(self, times: int) -> Draws:
        """With fresh nodes, and so many times as many."""
        fresh = Draws.plain(
            self.anchor,
            len(self.nodes),
            np.asarray(self.nodes.any(axis=(0, 2))),
            times * self.count,
        )
        return replace(self, nodes=fresh.nodes, log_weights=fresh.log_weights)

    def moved(self, at: Parameters, covariates: Floats) -> Floats:
        """How far the log weights at each ``mean`` have moved since the anchor.

        ``covariates`` are each expert's mean.
        """
        old = self.anchor
        shares = np.arcsinh(at.shares / SMALL_SHARE) - np.arcsinh(old.shares / SMALL_SHARE)
        groups = shares + (at.log_scales - old.log_scales)[:, None]
        scatter = np.exp(at.log_scatters) - np.exp(old.log_scatters)
        return np.asarray(
            groups[:, None] + covariates @ (at.effects - old.effects) + scatter * self.mean
        )

    def adapted(self, z: Floats, slopes: Floats, logs: Floats, bold: bool) -> Draws:
        """Moved, from the log likelihood's ``slopes`` at some z with weights ``logs``.

        Cautiously, that is to the weighted moments of the draws. Boldly, the precision is the
        regression of the slopes on z, which is exact for a normal likelihood however few the draws,
        and the mean takes a Newton step. Both lean on the last covariance where few draws count.
        """
        weights, unit = softmax(logs, axis=2)[..., None], np.eye(z.shape[2])
        tempered = softmax(logs / 2, axis=2)[..., None] if bold else weights
        apart = z - z @ tempered
        weighted = apart.swapaxes(2, 3) * tempered
        few = (tempered**2).sum(axis=2, keepdims=True)
        inverse = np.linalg.inv(apart @ weighted + few * self.covariance)
        fitted = (self.precision @ self.covariance * few - slopes @ weighted) @ inverse
        values, vectors = np.linalg.eigh(
            (fitted + fitted.swapaxes(2, 3)) / 2 if bold else inverse - unit
        )
        precision = (vectors * values.clip(0)[:, :, None]) @ vectors.swapaxes(2, 3)
        step = bold * np.linalg.solve(unit + precision, (slopes - z) @ weights)
        step /= np.maximum(np.abs(step).max(axis=2, keepdims=True) / _LONGEST_STEP, 1)
        return replace(self, mean=(z @ weights + step)[..., 0], precision=precision)
