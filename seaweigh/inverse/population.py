"""What a fitted logit says of the experts: their groups, their own weights, and how surely."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from propcache import cached_property
from scipy.special import expit, softmax

from seaweigh.arrays import Bools, Floats
from seaweigh.inverse.estimate import Estimate, as_shares
from seaweigh.inverse.logit import Fit, own_weights
from seaweigh.inverse.maximum import covariance_root
from seaweigh.inverse.model import Parameters
from seaweigh.inverse.prior import allowed
from seaweigh.inverse.voyages import NO_GAP

# A draw from a covariance is far cheaper than a resample, so this many stand for each.
_DRAWS_A_RESAMPLE = 20
# An expert's own weights are drawn so many times at each of as many draws of the parameters.
_OWN_DRAWS = 20


@dataclass(frozen=True)
class Population:
    """A fit, whose shares are stated on some ``scales``."""

    fit: Fit
    scales: Floats

    @property
    def shares(self) -> Floats:
        """Of each group's median expert."""
        return self.stated(self.fit.at.shares)

    @property
    def sizes(self) -> Floats:
        """Each group's part of the population."""
        return np.asarray(softmax(self.fit.at.log_sizes))

    @property
    def uniform(self) -> bool:
        """Whether the model gives every expert the same weights."""
        return not self.fit.model.mixed and len(self.shares) == 1

    def stated(self, weights: Floats) -> Floats:
        """Weights of the fit, as shares on ``scales``."""
        return as_shares(weights * self.scales / self.fit.voyages.scales)

    def by_voyage(self, grouped: bool = True) -> Floats:
        """The shares of each voyage at its covariates: its likeliest group's, or the overall."""
        at, voyages = self.fit.at, self.fit.voyages
        groups = self.fit.terms.memberships.argmax(axis=0)[voyages.experts]
        shares = at.shares[groups] if grouped else self.sizes @ at.shares
        return self.stated(shares * np.exp(voyages.covariates @ at.effects))

    def overall(self, at: Parameters) -> Floats:
        """The groups' shares, averaged by their sizes; ``at`` may be a stack of parameters.

        Of all single sets of weights, this one leaves the population the least regret.
        """
        return self.stated((softmax(at.log_sizes, axis=-1)[..., None] * at.shares).sum(axis=-2))

    def estimate(self) -> Estimate:
        """One set of shares for them all."""
        fit, details = self.fit, {}
        if fit.model.mixed:
            details["weight_scatter"] = fit.scatter
        if fit.model.robust:
            details["outlier_share"] = float(expit(fit.at.outlier_odds[0]))
        return Estimate(
            self.overall(fit.at),
            self.outliers(),
            lambda resamples, rng: self.overall(self.draws(resamples, rng)),
            details=details,
        )

    def outliers(self) -> Bools:
        """An expert who keeps closer to the best route than most do is unusual, but does fit."""
        voyages, unusual = self.fit.voyages, self.fit.terms.belonging < 0.5
        if not unusual.any():
            return unusual
        gaps = voyages.gaps(self.by_voyage() * voyages.scales / self.scales)[0]
        return np.asarray(unusual & (gaps > max(float(np.median(gaps)), NO_GAP)))

    def draws(self, resamples: int, rng: np.random.Generator) -> Parameters:
        """Parameters that vary as the estimate might have, stacked along a first axis.

        They have a t distribution, for their covariance is known only from the experts.
        """
        at, model, root = self.fit.at, self.fit.model, self._root
        half, freedom = _DRAWS_A_RESAMPLE * resamples // 2, max(self.fit.voyages.n_experts - 1, 1)
        steps = rng.normal(size=(half, root.shape[1])) @ root.T
        steps /= np.sqrt(rng.chisquare(freedom, (half, 1)) / freedom)
        vectors = at.vector() + np.stack([steps, -steps], axis=1).reshape(2 * half, -1)
        drawn = at.at(vectors.clip(*model.bounds(at)))
        shares = at.at(vectors).shares.copy()
        for group, own in enumerate(at.at(root.T).shares.swapaxes(0, 1)):
            # A share that leaves its bounds goes back the way that the routes resist least.
            spread = own.T @ own
            if model.robust:
                shares[:, group] = _skewed(
                    at.shares[group], shares[:, group], np.diag(spread) ** 0.5
                )
            ridge = (1e-4 * np.trace(spread) + 1e-12) * np.eye(len(spread))
            shares[:, group] *= model.weighed(at)
            shares[:, group] = allowed(
                shares[:, group], model.rules, np.linalg.cholesky(spread + ridge)
            )
        return drawn._replace(shares=as_shares(shares))

    def own_shares(self, uncertain: bool, rng: np.random.Generator) -> Floats:
        """By draw and expert, shares that he may hold: the posterior, given his own routes.

        If the parameters are ``uncertain``, the draws take that in too.
        """
        fit, count = self.fit, self.fit.voyages.n_experts
        if not uncertain:
            picks = [own_weights(fit.at, fit.terms, np.arange(count), rng) for _ in range(100)]
            return self.stated(np.array(picks))
        drawn, picks = self.draws(1, rng), []
        for number in range(_OWN_DRAWS):
            at = Parameters(*(each[number] for each in drawn))
            terms = fit.likelihood.adapted(at)(at)
            picks += [own_weights(at, terms, np.arange(count), rng) for _ in range(_OWN_DRAWS)]
        return self.stated(np.array(picks))

    @cached_property
    def _root(self) -> Floats:
        return covariance_root(self.fit.likelihood, self.fit.model, self.fit.at)


def _skewed(centre: Floats, draws: Floats, errors: Floats) -> Floats:
    """Draws of shares, made on a logarithmic scale but for within a standard error of 0.

    Among many routes a weight acts by its ratio to the others, so the routes bound it less closely
    from above than from below. The prior is flat on the shares, which on that scale moves the draws
    up by their variance.
    """
    knee = errors + 1e-12
    size = np.hypot(centre, knee)
    steps = ((draws - centre) / size).clip(-10, 10) + (errors / size) ** 2 * centre / size
    return np.asarray(knee * np.sinh(np.arcsinh(centre / knee) + steps))
