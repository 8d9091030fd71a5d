"""The estimator: weights under which observed routes are as near to optimal as they can be."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from numbers import Integral
from typing import Literal, Self

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.utils.validation import check_is_fitted

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, checked_number, located, unknown_name
from seaweigh.inverse import caveats, cuts, identify
from seaweigh.inverse.certificate import Certificate, certify
from seaweigh.inverse.choice import ESTIMATORS
from seaweigh.inverse.fit import VoyageFit, voyage_fit
from seaweigh.inverse.observed import Observation, Observed, listed, observe, voyages_of
from seaweigh.inverse.prior import Prior
from seaweigh.inverse.rates import rates_of
from seaweigh.inverse.solution import Solution, scales_of, solve
from seaweigh.inverse.voyages import NO_GAP, Voyages
from seaweigh.models.best import best_route
from seaweigh.network.asking import ask
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.weighting.weights import Weights

Spans = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Validation:
    """Each voyage's regret under weights fitted without it, and under equal shares.

    The regret is the expert's extra cost over their cost at those weights; 0 if they beat the
    network. ``regret`` and ``equal_regret`` are the means.
    """

    folds: int
    regrets: list[float]
    equal_regrets: list[float]

    @property
    def regret(self) -> float:
        """The mean under the fitted weights."""
        return float(np.mean(self.regrets))

    @property
    def equal_regret(self) -> float:
        """The mean under equal shares."""
        return float(np.mean(self.equal_regrets))


class InverseWeights(BaseEstimator):  # type: ignore[misc]
    """Recover weights from routes. See docs/calibration.md.

    ``criteria`` defaults to all of the first network's, and ``scales`` to ``default_scales``.
    ``estimator`` is "auto", "absolute", "relative", "robust", "logit", "varying", "matching" or
    "textbook". ``method="kkt"`` finds ``gap_`` from the whole programme, with a row for each arc of
    each voyage; ``"cuts"`` reaches the same optimum far sooner. ``n_resamples=0`` skips the
    bootstrap.

    After ``fit``:

    - ``weights_``, by the estimator ``estimator_``, which was chosen for ``reason_``.
    - ``share_ranges_``: the least and most of each share among weights that fit as well.
    - ``share_intervals_``: at the level ``confidence``, or None if there is no bootstrap.
    - ``not_identified_``: the criteria whose weight the voyages cannot tell, each with the reason.
    - ``fits_``: a ``VoyageFit`` for each voyage. ``gaps_`` lists their gaps, and ``outliers_`` the
      places of those that were set aside.
    - ``gap_``: the least that any weights make the experts' excess cost, over their cost.
    - ``consistent_``: whether no route of its network beats any expert's at ``weights_``.
    - ``goodness_of_fit_``: 1 if so, and 0 if the experts do no better than arbitrary weights.
    - ``warnings_``: what to know before relying on any of it.

    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5, 8], "fuel": [9, 6, 3]})
    >>> network = Network.from_arcs(arcs, source=0, sink=1)
    >>> model = InverseWeights().fit([network], [network.route(arcs=[1])])
    >>> 1 < model.weights_.exchange_rate("time", "fuel") < 3  # the prices that pick that arc
    True
    """

    weights_: Weights
    estimator_: str
    reason_: str
    share_ranges_: Spans
    share_intervals_: Spans | None
    not_identified_: dict[str, str]
    fits_: list[VoyageFit]
    gaps_: list[float]
    outliers_: list[int]
    gap_: float
    consistent_: bool
    goodness_of_fit_: float | None
    warnings_: list[str]

    def __init__(
        self,
        criteria: Sequence[str] | None = None,
        *,
        estimator: str = "auto",
        method: Literal["cuts", "kkt"] = "cuts",
        prior: Prior | None = None,
        scales: Mapping[str, float] | None = None,
        n_resamples: int = 200,
        confidence: float = 0.9,
        random_state: int | None = 0,
    ) -> None:
        self.criteria = criteria
        self.estimator = estimator
        self.method = method
        self.prior = prior
        self.scales = scales
        self.n_resamples = n_resamples
        self.confidence = confidence
        self.random_state = random_state

    def fit(self, networks: Sequence[Network], routes: Sequence[Observed]) -> Self:
        """Fit to a route on each network: a ``Route``, a list of nodes, or a ``Track``."""
        return self._fit(*self._read(networks, routes))

    def fit_groups(
        self, networks: Sequence[Network], routes: Sequence[Observed], groups: Sequence[Hashable]
    ) -> dict[Hashable, Self]:
        """A fitted copy for each label in ``groups``, all on the scales of the voyages together."""
        raw, observations = self._read(networks, routes)
        labels = list(groups)
        if len(labels) != len(raw):
            raise InputError(f"there are {len(raw)} routes and {len(labels)} groups; give one each")
        scales = scales_of(raw, self.scales or {})
        models = {}
        for label in dict.fromkeys(labels):
            some = [v for v, other in enumerate(labels) if other == label]
            with located(f"group {label}"):
                model = clone(self).set_params(scales=scales)
                models[label] = model._fit(raw.take(some), [observations[v] for v in some])
        return models

    def predict(self, networks: Sequence[Network]) -> list[Route]:
        """The best route on each network at the fitted prices."""
        check_is_fitted(self)
        return ask(best_route, listed(networks), repeat(self.weights_.prices))

    def score(self, networks: Sequence[Network], routes: Sequence[Observed]) -> float:
        """Minus the relative gap of some routes at the fitted prices: 0 is a perfect fit."""
        check_is_fitted(self)
        networks, prices = listed(networks), self.weights_.prices
        voyages = voyages_of(networks, observe(networks, routes), list(prices))
        return -voyages.gaps(np.array(list(prices.values())))[1]

    def cross_validate(
        self, networks: Sequence[Network], routes: Sequence[Observed], folds: int = 5
    ) -> Validation:
        """Fit afresh without each fold, the choice of estimator too, and cost the fold's routes."""
        raw, _ = self._read(networks, routes)
        if not isinstance(folds, Integral) or not 2 <= folds <= len(raw):
            raise InputError(
                f"folds is {folds!r}; give from 2 to the number of voyages, {len(raw)}"
            )
        fold = np.random.default_rng(self.random_state).permutation(len(raw)) % folds
        regrets = np.zeros((2, len(raw)))
        for held in fold == np.arange(folds)[:, None]:
            solution = self._solve(raw.take(~held), 0)
            scales, free = solution.voyages.scales, solution.voyages.free
            for row, shares in zip(regrets, (solution.shares, free), strict=True):
                row[held] = raw.take(held).gaps(shares / scales)[0].clip(0)
        return Validation(folds, *regrets.tolist())

    def certificates(self, networks: Sequence[Network]) -> Iterator[Certificate]:
        """One for each voyage that was fitted, to pass to ``check_certificate``."""
        check_is_fitted(self)
        if len(networks := listed(networks)) != len(self.fits_):
            raise InputError(
                f"give the {len(self.fits_)} networks that were fitted, in their order"
            )
        return (
            certify(network, fit.observed, self.weights_.prices)
            for network, fit in zip(networks, self.fits_, strict=True)
        )

    def _check_settings(self) -> None:
        for key, known in (("estimator", ["auto", *ESTIMATORS]), ("method", ["cuts", "kkt"])):
            if getattr(self, key) not in known:
                raise InputError(f"{key} has an {unknown_name('value', getattr(self, key), known)}")
        if not isinstance(self.prior, Prior | None):
            raise InputError("prior takes a Prior, such as Prior(order=[('slamming', 'time')])")
        if not isinstance(self.n_resamples, Integral) or not (
            self.n_resamples == 0 or self.n_resamples >= 20
        ):
            raise InputError(f"n_resamples is {self.n_resamples!r}; give 20 or more, or 0 for none")
        if checked_number("confidence", self.confidence) >= 1:
            raise InputError(f"confidence is {self.confidence}; give a fraction, such as 0.9")

    def _read(
        self, networks: Sequence[Network], routes: Sequence[Observed]
    ) -> tuple[Voyages, list[Observation]]:
        self._check_settings()
        networks = listed(networks)
        names = [networks[0].names[column] for column in networks[0]._weighable(self.criteria)]
        if len(names) < 2 or len(set(names)) < len(names):
            raise InputError(f"the criteria are {names}; weights need two or more, each named once")
        networks[0]._columns(self.scales or {})
        (self.prior or Prior())._check_names(names)
        observations = observe(networks, routes)
        raw = voyages_of(networks, observations, names)
        if not raw.totals.any():
            raise InputError("every route costs nothing on every criterion, so no weights follow")
        return raw, observations

    def _solve(self, raw: Voyages, resamples: int) -> Solution:
        rng = np.random.default_rng(self.random_state)
        return solve(raw, self.estimator, self.prior or Prior(), self.scales or {}, resamples, rng)

    def _fit(self, raw: Voyages, observations: list[Observation]) -> Self:
        solution = self._solve(raw, self.n_resamples)
        voyages, shares, outliers = solution.voyages, solution.shares, solution.estimate.outliers
        self.estimator_, self.reason_ = solution.estimator, solution.reason
        self.outliers_ = sorted(outliers)
        self.gap_ = self._least_gap(voyages)
        routes = raw.searcher.routes(raw.index, shares / voyages.scales)
        self.fits_ = [
            voyage_fit(each, route, outliers.get(v))
            for v, (each, route) in enumerate(zip(observations, routes, strict=True))
        ]
        self.gaps_ = [fit.gap for fit in self.fits_]
        self.consistent_ = max(self.gaps_) <= 10 * NO_GAP
        probed = identify.probe(voyages)
        self.goodness_of_fit_ = _goodness(voyages, shares, probed)

        corners = solution.corners()
        self.share_ranges_ = _spans(solution, corners.min(axis=0), corners.max(axis=0))
        self.share_intervals_ = None
        if solution.estimate.corners is not None:
            self.share_intervals_ = self.share_ranges_
        elif solution.draws is not None and self.n_resamples:
            tail = (1 - self.confidence) / 2
            low, high = np.quantile(solution.draws, [tail, 1 - tail], axis=0)
            self.share_intervals_ = _spans(solution, low, high)
        spans = self.share_intervals_ or self.share_ranges_
        self.not_identified_ = caveats.not_identified(
            solution, probed, spans, self.prior or Prior()
        )
        confidence = self.confidence if self.n_resamples else None
        self._rates = rates_of(solution, self.not_identified_, confidence)
        notes = caveats.about_weights(solution, self.not_identified_, spans)
        self.warnings_ = notes + caveats.about_voyages(observations, self.fits_)
        self.weights_ = Weights(
            dict(zip(raw.names, shares.tolist(), strict=True)),
            solution.scales,
            method=f"inverse optimisation ({self.estimator_})",
            notes=tuple(notes),
            details={"voyages": len(raw), "gap": self.gap_, **solution.estimate.details},
        )
        return self

    def _least_gap(self, voyages: Voyages) -> float:
        if self.method == "kkt" and voyages.observed.any():
            from seaweigh.inverse import kkt

            return max(kkt.least_gap(voyages)[0], 0.0)
        return cuts.least_gap(voyages)[0]


def _goodness(voyages: Voyages, shares: Floats, probed: Floats) -> float | None:
    """One less the experts' gap over that of routes planned with arbitrary shares."""
    least = voyages.best(shares) @ shares
    arbitrary = float((probed @ shares - least).mean(axis=0).sum())
    if arbitrary <= NO_GAP * least.sum():
        return None
    return 1 - float((voyages.observed @ shares - least).clip(0).sum()) / arbitrary


def _spans(solution: Solution, low: Floats, high: Floats) -> Spans:
    """Widened to hold the estimate. An idle criterion may have any share that the prior allows."""
    unbounded = high == 0
    low, high = np.minimum(low, solution.shares), np.maximum(high, solution.shares)
    return {
        name: (0.0, 1.0)
        if name in solution.idle and unbounded[k]
        else (float(low[k]), float(high[k]))
        for k, name in enumerate(solution.scales)
    }
