"""The likelihood of each expert's routes, and its slope. ``model.py`` has the parameters."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from propcache import cached_property
from scipy.sparse import csr_array
from scipy.special import expit, log_softmax, logsumexp, softmax

from seaweigh.arrays import Floats, side_by_side, usual_threads
from seaweigh.inverse.choice_sets import ChoiceSets
from seaweigh.inverse.draws import SMALL_SHARE, Draws
from seaweigh.inverse.kernels import choice_terms
from seaweigh.inverse.model import Parameters
from seaweigh.inverse.voyages import Voyages

# In a robust model, each voyage's scale is the median's times e to one of these.
LEVELS = np.log(2) * np.arange(-3, 4)
# A thread is worth starting for so many routes, times their draws.
_WORK_A_THREAD = 40_000


class Terms(NamedTuple):
    """``logs`` has each expert's log likelihood, and ``scores`` its slope in the vector.

    ``posterior`` is the log chance of each draw given the routes, by group, expert and draw. ``z``
    are those draws, with ``slopes`` of the log likelihood there. For each voyage, ``belonging`` is
    its chance of being no outlier, and ``level`` the mean of its entry of ``LEVELS``.
    """

    logs: Floats
    scores: Floats
    posterior: Floats
    z: Floats
    slopes: Floats
    belonging: Floats
    level: Floats

    @property
    def memberships(self) -> Floats:
        """By group, each expert's chance of being in it."""
        return np.asarray(np.exp(self.posterior).sum(axis=2))


@dataclass(frozen=True)
class Likelihood:
    """Of voyages that are sorted by expert, over some choice ``sets`` or else exactly.

    ``background`` has each voyage's log likelihood as an outlier's, if there may be any. The
    scale varies between voyages if it is ``robust``.
    """

    voyages: Voyages
    sets: ChoiceSets | None
    robust: bool
    draws: Draws
    background: Floats | None = None

    def __call__(self, at: Parameters) -> Terms:
        """Raises ``walks.Divergent`` if an exact sum over routes is infinite."""
        draws, experts, covariates = self.draws, self.voyages.experts, self.voyages.covariates
        scatter = np.exp(at.log_scatters)
        moved = draws.moved(at, self._mean_covariates) / scatter
        z = draws.anchored[0] - draws.gain @ moved[..., None]
        # By group, voyage, criterion and draw: the weight over the share.
        common = np.exp(at.log_scales[:, None, None] + covariates @ at.effects)
        factors = np.exp(scatter[:, None] * z)[:, experts]
        factors *= common[..., None]
        squares = (LEVELS / np.exp(at.log_scale_scatter)) ** 2
        chances = softmax(-squares / 2) if self.robust else np.ones(1)
        weights = factors * at.shares[:, None, :, None]
        logs, by_weights, levels = map(
            np.array, zip(*(self._routes(each, chances) for each in weights), strict=True)
        )

        belongs = np.ones_like(logs)
        if self.background is not None:
            odds = at.outlier_odds + self.background[:, None]
            mixed = np.logaddexp(logs, odds)
            belongs, logs = np.exp(logs - mixed), mixed - np.logaddexp(0, at.outlier_odds)
        log_sizes = log_softmax(at.log_sizes)
        joint = self._by_expert(logs) + draws.anchored[1] - (z**2).sum(axis=2) / 2
        joint += log_sizes[:, None, None]
        most = joint.max(axis=(0, 2), keepdims=True)
        total = most + np.log(np.exp(joint - most).sum(axis=(0, 2), keepdims=True))
        posterior = np.exp(joint - total)[..., None]

        by_shares = by_weights  # in place, for these are the largest arrays
        by_shares *= factors
        if self.background is not None:
            by_shares *= belongs[:, :, None]
        mean_by_shares = (by_shares @ posterior[:, experts])[..., 0]
        by_logs = mean_by_shares * at.shares[:, None]
        slopes = self._by_expert(by_shares) * (at.shares * scatter)[:, None, :, None]
        # The slope in ``Draws.moved``, which would be 0 if the draws were endless.
        pull = -(draws.gain @ ((slopes - z) @ posterior))[..., 0] / scatter
        usual = posterior[:, experts] * belongs[..., None]
        belonging, levels = usual.sum(axis=(0, 2, 3)), (levels @ usual)[..., 0].sum(axis=0)
        by_spread = (levels - belonging[:, None] * chances) @ squares[: len(chances)]
        by_effects = self._by_expert(covariates[:, :, None] * by_logs[:, :, None])
        scores = [
            self._by_expert(mean_by_shares) + pull / np.hypot(at.shares, SMALL_SHARE)[:, None],
            (self._by_expert(by_logs) + pull).sum(axis=2),
            posterior.sum(axis=(2, 3)) - np.exp(log_sizes)[:, None],
            (by_effects + self._mean_covariates[:, :, None] * pull[:, :, None]).sum(axis=0)[None],
            (((slopes * z) @ posterior)[..., 0] + pull * scatter * (draws.mean - moved)).sum(
                axis=0
            )[None],
            self._by_expert(by_spread[None]),
            self._by_expert((1 - belonging - expit(at.outlier_odds))[None])
            * (self.background is not None),
        ]
        count = z.shape[1]
        flat = np.hstack(
            [each.swapaxes(0, 1).reshape(count, each.size // count) for each in scores]
        )
        level = levels @ LEVELS / belonging.clip(1e-12) if self.robust else np.zeros(len(experts))
        return Terms(total.ravel(), flat, joint - total, z, slopes, belonging, level)

    def adapted(self, at: Parameters) -> Likelihood:
        """With draws that suit some parameters.

        Exact experts have a likelihood with cliffs, on which a step can lose the peak. So an expert
        keeps his draws unless the new ones are better.
        """
        if self.draws.count == 1:
            return self
        self = replace(self, draws=self.draws.passed_on())
        terms = self(at)
        draws = replace(self.draws, anchor=at, mean=terms.z.mean(axis=3))
        seen: tuple[Floats, ...] = terms.z, terms.slopes, terms.posterior + terms.logs[:, None]
        for bold in (True, False):
            draws, seen = self._better(draws, seen, draws.adapted(seen[0], seen[1], seen[2], bold))
        # A route that passes for an outlier's pulls on no draw, though its peak may be near.
        if terms.belonging.min() < 0.5:
            plain, tried = replace(self, background=None), draws
            for _ in range(2):
                terms = replace(plain, draws=tried)(at)
                tried = tried.adapted(terms.z, terms.slopes, terms.posterior, bold=True)
            draws = self._better(draws, seen, tried)[0]
        return replace(self, draws=draws)

    def _better(
        self, old: Draws, seen: tuple[Floats, ...], new: Draws
    ) -> tuple[Draws, tuple[Floats, ...]]:
        """The new draws and what they see, for the experts on whom they are better."""
        terms = replace(self, draws=new)(new.anchor)
        found = terms.z, terms.slopes, terms.posterior + terms.logs[:, None]
        taken = _quality(found[2]) > _quality(seen[2])

        def merged(newer: Floats, older: Floats) -> Floats:
            return np.where(taken.reshape(taken.shape + (1,) * (newer.ndim - 2)), newer, older)

        mean, precision = merged(new.mean, old.mean), merged(new.precision, old.precision)
        return replace(new, mean=mean, precision=precision), tuple(map(merged, found, seen))

    def _routes(self, weights: Floats, chances: Floats) -> tuple[Floats, Floats, Floats]:
        """As ``choice_terms``."""
        if self.sets is not None:
            lowest = np.exp(LEVELS[0]) if self.robust else 1.0
            return _in_parts(self.sets, np.ascontiguousarray(weights), lowest, chances)
        voyages = self.voyages
        prices = weights[..., 0].clip(0) * voyages.factors
        log_sums, means = voyages.searcher.soft(voyages.index, prices)
        loss = (voyages.attainable * prices).sum(axis=1) + log_sums
        # A track is one more route beside the network's, so that beating them all earns at most 1.
        others = np.where(voyages.tracked, expit(loss), 1.0)[:, None]
        loss = np.where(voyages.tracked, np.logaddexp(0, loss), loss)
        slopes = others * (means - voyages.attainable) * voyages.factors
        return -loss[:, None], slopes[..., None], np.ones((len(voyages), 1, 1))

    @cached_property
    def _sailed(self) -> csr_array:
        """A 1 for each expert and each of his voyages."""
        experts = self.voyages.experts
        return csr_array((np.ones(len(experts)), (experts, np.arange(len(experts)))))

    @cached_property
    def _mean_covariates(self) -> Floats:
        sums = self._by_expert(self.voyages.covariates[None])[0]
        return np.asarray(sums / np.bincount(self.voyages.experts)[:, None])

    def _by_expert(self, values: Floats) -> Floats:
        """Sums over the second axis, which is by voyage."""
        experts, voyages = self._sailed.shape
        if experts == voyages:
            return values
        sums = [self._sailed @ each.reshape(voyages, each.size // voyages) for each in values]
        return np.reshape(sums, (len(values), experts, *values.shape[2:]))


def _in_parts(
    sets: ChoiceSets, weights: Floats, lowest: float, chances: Floats
) -> tuple[Floats, Floats, Floats]:
    """``choice_terms``, with the voyages shared among threads."""
    count = min(usual_threads(), len(sets.extra) * weights.shape[2] // _WORK_A_THREAD)
    if count < 2:
        return choice_terms(*sets, weights, lowest, chances)
    cuts = np.searchsorted(sets.starts, np.linspace(0, len(sets.extra), count + 1))

    def part(ends: tuple[int, int]) -> tuple[Floats, Floats, Floats]:
        starts = sets.starts[ends[0] : ends[1] + 1]
        return choice_terms(starts, *sets[1:], weights[slice(*ends)], lowest, chances)

    logs, slopes, given = map(
        np.concatenate, zip(*side_by_side(part, list(pairwise(cuts))), strict=True)
    )
    return logs, slopes, given


def _quality(logs: Floats) -> Floats:
    """Of draws with these log weights: the mass that they find, and how many of them count.

    By the mass alone, one lucky draw would be kept for ever.
    """
    mass = logsumexp(logs, axis=2)
    return np.asarray(mass + 2 * (2 * mass - logsumexp(2 * logs, axis=2)))
