"""From voyages in raw units to shares: scales, the prior, the estimator and its uncertainty."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError
from seaweigh.highs.options import InfeasibleError
from seaweigh.inverse import cuts, identify
from seaweigh.inverse.estimate import Estimate, as_shares
from seaweigh.inverse.estimators import Choice, choose, exact_but_for_outliers
from seaweigh.inverse.groups import FEWEST_MEMBERS, with_groups
from seaweigh.inverse.logit import polished
from seaweigh.inverse.population import Population
from seaweigh.inverse.prior import Prior, allowed, nearest_allowed, pull
from seaweigh.inverse.voyages import Voyages
from seaweigh.models.pricing import scales_from
from seaweigh.weighting.weights import Weights

# Resamples of fewer voyages than this are too much alike to show any uncertainty.
FEWEST_TO_RESAMPLE = 5
_DRAWS_TO_PULL = 100
# Blends of a set's corners crowd into its middle, unless each leans on a few of them.
_BLENDS, _BLEND = 1000, 0.2
# Weights fit as well as the estimate if their gap is at most this many times its gap.
AS_WELL = 1.1

# Moves rows of shares after a fit. Given a generator, it adds its own uncertainty to each row.
Adjustment = Callable[[Floats, np.random.Generator | None], Floats]


@dataclass(frozen=True)
class Specification:
    """What to fit. ``groups`` is their number, or None for as many as the evidence bears."""

    estimator: str
    prior: Prior
    scales: Mapping[str, float]
    groups: int | None
    resamples: int


@dataclass(frozen=True)
class Solution:
    """An estimate, the voyages as the estimator saw them, and the criteria left out of it.

    ``shares`` and ``draws`` are the estimate's, moved by the ``adjustments``. A logit has a
    ``population``, and ``for_groups`` is the evidence for its groups, as a fall in BIC.
    """

    voyages: Voyages
    scales: dict[str, float]
    idle: dict[str, str]
    estimator: str
    reason: str
    estimate: Estimate
    population: Population | None
    shares: Floats
    draws: Floats | None = None
    for_groups: float = 0.0
    adjustments: tuple[Adjustment, ...] = ()

    @property
    def kept(self) -> Voyages:
        """The voyages that are not outliers."""
        return self.voyages.take(~self.estimate.outliers)

    def by_voyage(self) -> Floats:
        """The fitted shares of each voyage at its covariates, for a correction to start from.

        They are its group's only where experts have several voyages each. With one each, a group
        that had bad luck looks like a bold one.
        """
        if self.population:
            return self.population.by_voyage(len(self.voyages) >= 2 * self.voyages.n_experts)
        return np.tile(self.estimate.shares, (len(self.voyages), 1))

    def corners(self) -> Floats:
        """The extremes of the shares that fit the kept voyages as well as the estimate."""
        if self.estimate.corners is not None:
            return self.estimate.corners
        shares = self.estimate.shares
        gap = AS_WELL * self.kept.gaps(shares)[1]
        return np.vstack([cuts.extremes(self.kept, gap), shares])

    def plausible(self, rng: np.random.Generator) -> Floats:
        """Rows of shares that vary as the estimate might; or else blends of those that fit."""
        if self.draws is not None:
            return self.draws
        corners = self.corners()
        return self.adjusted(rng.dirichlet(np.full(len(corners), _BLEND), _BLENDS) @ corners, rng)

    def adjusted(self, shares: Floats, rng: np.random.Generator | None = None) -> Floats:
        """Any array of fitted shares, moved as the estimate is."""
        rows = shares.reshape(-1, shares.shape[-1])
        for adjustment in self.adjustments:
            rows = adjustment(rows, rng)
        return rows.reshape(shares.shape)

    def with_adjustment(self, adjustment: Adjustment, rng: np.random.Generator) -> Solution:
        """With its shares and its draws moved."""
        return replace(
            self,
            shares=adjustment(self.shares[None], None)[0],
            draws=None if self.draws is None else adjustment(self.draws, rng),
            adjustments=(*self.adjustments, adjustment),
        )


def scales_of(raw: Voyages, given: Mapping[str, float]) -> dict[str, float]:
    """The scales that are given, and for the other criteria their default."""
    usual = scales_from(raw.names, *raw.spans())
    return dict(Weights(dict.fromkeys(raw.names, 1), usual | dict(given)).scales)


def solve(raw: Voyages, settings: Specification, rng: np.random.Generator) -> Solution:
    """Fit one set of shares. The voyages must be sorted by expert."""
    names, prior, scales = raw.names, settings.prior, scales_of(raw, settings.scales)
    if (settings.groups or 1) > max(raw.n_experts // FEWEST_MEMBERS, 1):
        raise InputError(
            f"n_groups is {settings.groups}, which is more than {raw.n_experts} experts can bear: "
            f"a group needs {FEWEST_MEMBERS} or more. Ask for fewer, or leave it to the evidence"
        )
    sizes = np.array(list(scales.values()))
    rules = prior._rules(names, sizes)
    if not nearest_allowed(np.ones(len(names)), rules).sum() > 1e-6:
        raise InputError("no weights keep all of the prior's bounds, order and prices; loosen one")
    try:
        voyages, idle = identify.without_idle(replace(raw, scales=sizes, rules=rules), prior._ruled)
        if voyages.free.sum() < 2:
            shares, corners = cuts.centre(replace(voyages, live=voyages.live & False), 0)
            estimate = Estimate(shares, np.zeros(len(raw), dtype=bool), corners=corners)
            choice = Choice("kkt", "the routes show no trade between two criteria", estimate)
            idle = {name: idle.get(name, "nothing was traded against it") for name in names}
        else:
            choice = choose(settings.estimator, voyages, _alike(voyages, settings), rng)
    except InfeasibleError:
        raise InputError(
            "the prior leaves no weight for the criteria in which these routes differ; loosen it"
        ) from None
    return Solution(voyages, scales, idle, *choice, choice.estimate.shares)


def completed(solution: Solution, settings: Specification, rng: np.random.Generator) -> Solution:
    """With any groups, and the draws that show how sure the shares are."""
    voyages, leans = solution.voyages, settings.prior.towards is not None
    if one := solution.population:
        fit, evidence = with_groups(one.fit, settings.groups, rng)
        exact = settings.estimator == "auto" and _alike(voyages, settings)
        choice = None
        if len(fit.at.shares) > 1:
            population = Population(polished(fit), voyages.scales)
            choice = Choice(solution.estimator, solution.reason, population.estimate(), population)
        elif exact:
            choice = exact_but_for_outliers(voyages, solution.estimate)
        if choice:
            solution = Solution(
                voyages,
                solution.scales,
                solution.idle,
                *choice,
                choice.estimate.shares,
                for_groups=evidence,
            )
    count, draw = max(settings.resamples, _DRAWS_TO_PULL * leans), solution.estimate.draw
    if count and draw and len(solution.kept) >= FEWEST_TO_RESAMPLE:
        return replace(solution, draws=draw(count, rng))
    return solution


def leaning(solution: Solution, settings: Specification, rng: np.random.Generator) -> Solution:
    """Averaged by precision with the shares that the prior leans towards, if it has any.

    The routes give an idle criterion no scale for a share to stand on. So it takes the target's
    share only if a scale can be borrowed from elsewhere.
    """
    prior, voyages, draws = settings.prior, solution.voyages, solution.draws
    target, free = prior._target(solution.scales), voyages.free
    if target is None:
        return solution
    scaled = {*settings.scales, *getattr(prior.towards, "scales", ())}
    borrowed = ~free & np.isin(voyages.names, list(scaled - set(prior._ruled)))
    rules = prior._rules(voyages.names, voyages.scales)
    spread = np.cov(solution.corners() if draws is None else draws, rowvar=False)
    told, lent = target * free, target * borrowed
    if not told.any():
        told = target
        if free.any():  # the target says nothing of the criteria that the routes bear on
            spread = np.zeros_like(spread)
    lent = lent / (told.sum() + lent.sum()) if free.any() else np.zeros_like(lent)
    told = as_shares(told)

    def move(rows: Floats, rng: np.random.Generator | None) -> Floats:
        targets = rng.normal(told, prior.doubt, rows.shape) if rng else told
        pulled = pull(rows, targets, spread, prior.doubt, voyages.rules)
        return allowed(pulled * (1 - lent.sum()) + lent, rules)

    return solution.with_adjustment(move, rng)


def _alike(voyages: Voyages, settings: Specification) -> bool:
    """Whether all voyages may have had the same weights."""
    return not voyages.covariates.size and (settings.groups or 1) == 1
