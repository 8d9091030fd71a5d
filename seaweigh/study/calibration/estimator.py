"""The estimator: weights from observed routes, and how far those routes support them."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Literal, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, clone
from sklearn.utils.validation import check_is_fitted

from seaweigh.errors import InputError, checked_choice, checked_number, located
from seaweigh.inverse.covariates import Coding, Covariates, records, table_of
from seaweigh.inverse.estimators import check_name
from seaweigh.inverse.evidence import Scorer
from seaweigh.inverse.findings import Support
from seaweigh.inverse.prior import Prior, check_prior
from seaweigh.inverse.solution import Specification, scales_of
from seaweigh.inverse.uncertainty import Spans
from seaweigh.inverse.validation import Validation
from seaweigh.models.best import best_route
from seaweigh.network.hosted import map_networks
from seaweigh.network.network import Network, weighable_columns
from seaweigh.network.route import Route
from seaweigh.progress import until
from seaweigh.study.calibration.caps import Cap, kept_within
from seaweigh.study.calibration.certificate import Certificate, certify
from seaweigh.study.calibration.corrections import CORRECTIONS, as_sailed
from seaweigh.study.calibration.decisions import Decisions, labels_of
from seaweigh.study.calibration.fit import VoyageFit
from seaweigh.study.calibration.fitting import Asked, fit_decisions
from seaweigh.study.calibration.kinds import Expert, MasterGroup
from seaweigh.study.calibration.observed import Answers, Observed, listed, observe, stated_in
from seaweigh.weighting.weights import Weights

_WITHOUT_LIKELIHOOD = ("kkt", "textbook")


class InverseWeights(BaseEstimator):  # type: ignore[misc]
    """Recover weights from experts' routes, by inverse optimisation.

    A scikit-learn estimator. See docs/calibration.md.

    Parameters
    ----------
    criteria : list of str, optional
        The names to weigh; by default all of the first network's that can take a weight.
    estimator : {"auto", "kkt", "logit", "mixed_logit", "textbook"}, default "auto"
        "auto" is the mixed logit, or the KKT programme where the experts are exact.
    n_groups : int or "auto", optional
        The number of latent classes; "auto" leaves it to the evidence. That is the default, but
        for "logit", which has one. "kkt" and "textbook" can have no more.
    log_covariates : list of str, default ()
        The covariates that enter by their logarithm, so that their effects are elasticities.
    corrections : list of str, optional
        Which of "sparse_fixes", "steady_setting" and "forecast_error" a logit allows for in tracks.
        By default all three under "auto", and none under an estimator that is named.
    caps : list of str, optional
        The maxima to try as the experts' own limits. By default each that the networks have, and
        at sea the waves, wind and motions; but none under "textbook".
    prior : Prior, optional
        Rules that the weights must keep, and weights to lean towards.
    scales : dict of str to float, optional
        The raw units of each criterion that its share stands for; by default ``default_scales``.
    n_resamples : int, default 200
        The draws behind the intervals: 20 or more, or 0 for none.
    confidence : float, default 0.9
        The intervals' level.
    random_state : int or None, default 0
        The seed for the draws and the folds.
    folds : int, default 5
        For the held-out test behind the verdict; 0 skips it.
    fuel_uncertainty : float, optional
        The standard deviation of the fuel curve's error, as a fraction, which widens the rates'
        intervals. By default each ship's own: that of her fit, or 0.15.

    Attributes
    ----------
    verdict_ : {"supported", "doubtful", "unsupported"}
        Whether the weights are real: whether they explain held-out routes better than any one
        criterion does.
    findings_ : dict of str to str
        By a short code, each reason for the verdict, with its remedy.
    validation_ : Validation or None
        The held-out evidence behind the verdict, and how well the weights plan.
    weights_ : Weights
        One set to plan with: the median expert's, or the mean of the groups'. It is at the mean
        covariates, and has their effects.
    limits_ : dict of str to Cap
        The caps that the experts keep. The prices are fitted within them, and ``weights_`` has
        them.
    master_groups_ : list of MasterGroup
        The latent classes, the largest first; empty if there is only one.
    experts_ : dict of label to Expert
        Each expert's own prices. ``expert_table()`` has them as a table.
    effects_, effect_intervals_ : dict of str to dict
        By covariate and criterion, what a unit adds to the logarithm of the rate; and the
        intervals, which are None without draws.
    log_likelihood_ : float or None
        Of a logit's fit, with its groups and covariates; None from other estimators.
    estimator_, reason_ : str
        The estimator that gave it, and why that one.
    corrections_ : list of str
        Those that were in force. ``findings_`` says which the tracks called for.
    rate_base_ : str
        The criterion that rates are in: fuel if that has weight, and else the first that has.
    units_ : dict of str to str
        Each criterion's raw unit.
    rates_ : dict of str to float
        What a raw unit of each other criterion is worth in raw units of the base.
    rate_intervals_ : dict of str to (float, float)
        Their intervals, which take in ``fuel_uncertainty``. An upper end may be infinite.
    rates_resampled_ : bool
        True if those are from draws; if not, they are ranges over all weights that fit as well.
    fuel_uncertainty_ : float
        The one that was used.
    coefficients_ : dict of str to float, or None
        A logit's prices per raw unit, in log odds, averaged over any groups; None from other
        estimators.
    share_intervals_, share_ranges_ : dict of str to (float, float)
        At the level ``confidence``, or None without draws; and over all weights that fit as well.
    not_identified_ : dict of str to str
        The criteria whose weight the voyages cannot tell, each with the reason.
    fits_, gaps_, outliers_ : list
        A ``VoyageFit`` for each voyage, their relative gaps, and the places of those set aside.
    gap_ : float
        The KKT programme's optimum: the least share of the experts' cost, above each voyage's
        ideal, that any weights leave unexplained.
    consistent_ : bool
        Whether no route of its network beats any expert's at ``weights_``.
    goodness_of_fit_ : float or None
        1 if so, and 0 if the experts do no better than routes planned with arbitrary weights.
    warnings_ : list of str
        What else to know, with one entry for each kind.

    References
    ----------
    Fosgerau, Frejinger and Karlström (2013), for the recursive logit; Train (2009), for the mixed
    logit and latent classes.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5, 8], "fuel": [9, 6, 3]})
    >>> network = Network.from_arcs(arcs, source=0, sink=1)
    >>> model = InverseWeights().fit([network], [network.route(arcs=[1])])
    >>> 1 < model.weights_.exchange_rate("time", "fuel") < 3  # the prices that pick that arc
    True
    """

    verdict_: Support
    findings_: dict[str, str]
    validation_: Validation | None
    rates_: dict[str, float]
    rate_intervals_: Spans
    rate_base_: str
    units_: dict[str, str]
    rates_resampled_: bool
    fuel_uncertainty_: float
    coefficients_: dict[str, float] | None
    weights_: Weights
    estimator_: str
    reason_: str
    share_ranges_: Spans
    share_intervals_: Spans | None
    not_identified_: dict[str, str]
    fits_: list[VoyageFit]
    gaps_: list[float]
    outliers_: list[int]
    limits_: dict[str, Cap]
    master_groups_: list[MasterGroup]
    experts_: dict[Hashable, Expert]
    effects_: dict[str, dict[str, float]]
    effect_intervals_: dict[str, Spans] | None
    log_likelihood_: float | None
    gap_: float
    consistent_: bool
    goodness_of_fit_: float | None
    warnings_: list[str]
    corrections_: list[str]
    _scorer: Scorer | None
    _coding: Coding

    def __init__(
        self,
        criteria: Sequence[str] | None = None,
        *,
        estimator: str = "auto",
        n_groups: int | Literal["auto"] | None = None,
        log_covariates: Sequence[str] = (),
        corrections: Sequence[str] | None = None,
        caps: Sequence[str] | None = None,
        prior: Prior | None = None,
        scales: Mapping[str, float] | None = None,
        n_resamples: int = 200,
        confidence: float = 0.9,
        random_state: int | None = 0,
        folds: int = 5,
        fuel_uncertainty: float | None = None,
    ) -> None:
        self.criteria = criteria
        self.estimator = estimator
        self.n_groups = n_groups
        self.log_covariates = log_covariates
        self.corrections = corrections
        self.caps = caps
        self.prior = prior
        self.scales = scales
        self.n_resamples = n_resamples
        self.confidence = confidence
        self.random_state = random_state
        self.folds = folds
        self.fuel_uncertainty = fuel_uncertainty

    def fit(
        self,
        networks: Sequence[Network],
        routes: Sequence[Observed],
        *,
        experts: Sequence[Hashable] | None = None,
        covariates: Covariates | None = None,
        answers: Answers | None = None,
    ) -> Self:
        """Estimate the weights, their intervals and the verdict.

        Parameters
        ----------
        networks : list of Network or Programme
            One for each voyage.
        routes : list of Route, Track, list of nodes or dict
            The expert's route on each network, or a decision as ``Programme.decision`` takes it.
        experts : list, optional
            A label for each voyage. Voyages with one label share their weights, a fold, and a
            cluster in the intervals. By default each voyage has an expert of its own.
        covariates : DataFrame or dict of str to list, optional
            Each voyage's conditions, as numbers or words, which may move the prices.
        answers : Choices, optional
            What the experts said of other routes, as from ``seaweigh ask``. They count beside the
            routes, with a logit scale of their own.

        Returns
        -------
        InverseWeights
            This estimator, fitted.

        Raises
        ------
        InputError
            If a setting is wrong, a route is not of its network, no weights keep the prior, a
            covariate is missing, constant or collinear, or there are too few experts for the
            groups.
        """
        networks = listed(networks)
        names, observations = self._criteria(networks), observe(networks, routes)
        decisions = Decisions.of(
            networks, observations, names, experts, covariates, self.log_covariates
        )
        if not decisions.voyages.totals.any():
            raise InputError("every route costs nothing on every criterion, so no weights follow")
        if decisions.coding.labels and self.estimator in _WITHOUT_LIKELIHOOD:
            raise InputError(
                f"covariates need a logit, and the estimator is {self.estimator!r}; use 'auto'"
            )
        stated = stated_in(answers, decisions.voyages.names) if answers else []
        self.__dict__.update(fit_decisions(decisions, self._asked(), stated))
        self.warnings_ += answers.warnings if answers else []
        return self

    def fit_groups(
        self,
        networks: Sequence[Network],
        routes: Sequence[Observed],
        groups: Sequence[Hashable],
        *,
        experts: Sequence[Hashable] | None = None,
    ) -> dict[Hashable, Self]:
        """Fit each of some known groups of voyages alone, on the scales of them all.

        Parameters
        ----------
        networks : list of Network
            One for each voyage.
        routes : list of Route, Track or list of nodes
            The expert's route on each network.
        groups : list
            A label for each voyage.
        experts : list, optional
            As in ``fit``.

        Returns
        -------
        dict
            For each label, a copy of this estimator that is fitted with no latent classes.

        Raises
        ------
        InputError
            As in ``fit``, or if the labels are not one for each voyage.
        """
        networks, labels = listed(networks), list(groups)
        names, observations = self._criteria(networks), observe(networks, routes)
        if len(labels) != len(networks):
            raise InputError(
                f"there are {len(networks)} routes and {len(labels)} groups; give one each"
            )
        scales = scales_of(
            Decisions.of(networks, observations, names, experts).voyages, self.scales or {}
        )
        who = None if experts is None else labels_of(experts, [each.name for each in observations])
        models = {}
        distinct = dict.fromkeys(labels)
        for done, label in enumerate(distinct, 1):
            some = [v for v, other in enumerate(labels) if other == label]
            model = clone(self).set_params(scales=scales, n_groups=1, log_covariates=())
            with located(f"group {label}"), until(done / len(distinct)):
                decisions = Decisions.of(
                    [networks[v] for v in some],
                    [observations[v] for v in some],
                    names,
                    who and [who[v] for v in some],
                )
                vars(model).update(fit_decisions(decisions, model._asked()))
            models[label] = model
        return models

    def predict(
        self,
        networks: Sequence[Network],
        *,
        experts: Sequence[Hashable] | None = None,
        covariates: Covariates | None = None,
    ) -> list[Route]:
        """Find the best route on each network at the fitted prices, within any caps.

        Parameters
        ----------
        networks : list of Network
            Any that have the fitted criteria.
        experts : list, optional
            A label for each voyage. An expert who was fitted sails at their own prices, and any
            other at ``weights_``.
        covariates : DataFrame or dict of str to list, optional
            Each voyage's conditions. One that is not given is at its mean.

        Returns
        -------
        list of Route
            One for each network.

        Raises
        ------
        InputError
            If a covariate was not fitted, or has a value that is missing or unknown.
        NoRouteError
            If no route of a network keeps the caps.
        """
        check_is_fitted(self)
        networks = listed(networks)
        names = [f"voyage {number + 1}" for number in range(len(networks))]
        labels = [None] * len(names) if experts is None else labels_of(experts, names)
        prices = []
        for name, label, values in zip(
            names, labels, records(table_of(covariates, len(names))), strict=True
        ):
            own = self.experts_[label].weights if label in self.experts_ else self.weights_
            with located(name):
                prices.append(own.given(values))
        return map_networks(best_route, networks, prices)

    def score(
        self,
        networks: Sequence[Network],
        routes: Sequence[Observed],
        *,
        experts: Sequence[Hashable] | None = None,
        covariates: Covariates | None = None,
    ) -> float:
        """Score the fit on routes that it was not fitted to, as those of experts it has not met.

        Parameters
        ----------
        networks : list of Network
            One for each voyage.
        routes : list of Route, Track or list of nodes
            The expert's route on each network.
        experts : list, optional
            As in ``fit``.
        covariates : DataFrame or dict of str to list, optional
            As in ``fit``.

        Returns
        -------
        float
            The mean log likelihood of a voyage, so that 0 is perfect and more is better. The
            weights of "kkt" and "textbook" are scored in a mixed logit whose errors were fitted.

        Raises
        ------
        InputError
            As in ``fit``; or if the fit has no likelihood, for a cycle is free or nothing is
            traded.
        """
        check_is_fitted(self)
        if self._scorer is None:
            raise InputError(f"this fit has no likelihood to score with, because {self.reason_}")
        networks, named = listed(networks), self.weights_.prices
        decisions = Decisions.of(
            networks, observe(networks, routes), list(named), experts, covariates, self._coding
        )
        decisions = kept_within(decisions, self.weights_.limits)
        rng, raw = np.random.default_rng(self.random_state), decisions.voyages
        prices = np.tile([named[name] for name in raw.names], (len(raw), 1))
        return self._scorer(as_sailed(decisions, prices, self.corrections_, rng)[0], rng)

    def cross_validate(
        self,
        networks: Sequence[Network],
        routes: Sequence[Observed],
        folds: int = 5,
        *,
        experts: Sequence[Hashable] | None = None,
        covariates: Covariates | None = None,
    ) -> Validation:
        """Make the held-out test alone. This estimator is left as it is.

        Parameters
        ----------
        networks : list of Network
            One for each voyage.
        routes : list of Route, Track or list of nodes
            The expert's route on each network.
        folds : int, default 5
            From 2 to the number of voyages. There are no more than experts.
        experts : list, optional
            As in ``fit``.
        covariates : DataFrame or dict of str to list, optional
            As in ``fit``.

        Returns
        -------
        Validation
            As ``validation_``.

        Raises
        ------
        InputError
            As in ``fit``, or if ``folds`` is out of range.
        """
        count = len(listed(networks))
        if not isinstance(folds, Integral) or not 2 <= folds <= count:
            raise InputError(f"folds is {folds!r}; give from 2 to the number of voyages, {count}")
        model = clone(self).set_params(folds=folds, n_resamples=0)
        validation: Validation = model.fit(
            networks, routes, experts=experts, covariates=covariates
        ).validation_
        return validation

    def expert_table(self) -> pd.DataFrame:
        """Tabulate each expert's own exchange rates.

        Returns
        -------
        DataFrame
            A row for each expert and criterion, with the ``rate`` in units of ``rate_base_`` and
            its interval from ``low`` to ``high``. Where there are groups, ``group`` is the
            likeliest, counted from 1, and ``chance`` is that of being in it.
        """
        check_is_fitted(self)
        rows = [
            {"expert": label, "voyages": len(each.members)}
            | (
                {}
                if each.group is None
                else {"group": each.group + 1, "chance": max(each.memberships)}
            )
            | {"criterion": name, "rate": each.rates[name], "low": low, "high": high}
            for label, each in self.experts_.items()
            for name, (low, high) in each.rate_intervals.items()
        ]
        return pd.DataFrame(rows)

    def certificates(self, networks: Sequence[Network]) -> Iterator[Certificate]:
        """Certify each fitted route's optimality, or its gap, at the fitted prices.

        Parameters
        ----------
        networks : list of Network
            Those that were fitted, in their order.

        Returns
        -------
        iterator of Certificate
            One for each voyage, to pass to ``check_certificate``.

        Raises
        ------
        InputError
            If the networks are not as many as were fitted.
        """
        check_is_fitted(self)
        networks = listed(networks)
        if len(networks) != len(self.fits_):
            raise InputError(
                f"give the {len(self.fits_)} networks that were fitted, in their order"
            )
        return (
            certify(network, fit.observed, self.weights_.prices, self.weights_.limits)
            for network, fit in zip(networks, self.fits_, strict=True)
        )

    def _criteria(self, networks: Sequence[Network]) -> list[str]:
        check_settings(self)
        first = networks[0]
        names = [first.names[column] for column in weighable_columns(first, self.criteria)]
        if len(names) < 2 or len(set(names)) < len(names):
            raise InputError(f"the criteria are {names}; weights need two or more, each named once")
        first.columns(self.scales or {})
        check_prior(self.prior or Prior(), names)
        return names

    def _asked(self) -> Asked:
        groups = self.n_groups or (1 if self.estimator == "logit" else "auto")
        settings = Specification(
            self.estimator,
            self.prior or Prior(),
            self.scales or {},
            None if groups == "auto" else groups,
            self.n_resamples,
        )
        usual = CORRECTIONS if self.estimator == "auto" else ()
        corrections = usual if self.corrections is None else self.corrections
        return Asked(
            settings,
            corrections,
            () if self.caps is None and self.estimator == "textbook" else self.caps,
            self.confidence,
            self.folds,
            self.random_state,
            self.fuel_uncertainty,
        )


def check_settings(model: InverseWeights) -> None:
    """Refuse a wrong setting before any network is built."""
    check_name(model.estimator)
    groups = model.n_groups
    if groups not in (None, "auto") and not (isinstance(groups, int | np.integer) and groups > 0):
        raise InputError(f'n_groups is {groups!r}; give 1 or more, or "auto"')
    if groups not in (None, 1) and model.estimator in _WITHOUT_LIKELIHOOD:
        raise InputError(
            f"n_groups needs a logit, and the estimator is {model.estimator!r}; use 'auto'"
        )
    for key in ("log_covariates", "corrections", "caps"):
        if isinstance(getattr(model, key), str):
            raise InputError(f"{key} takes a list, such as [{getattr(model, key)!r}]")
    for name in model.corrections or ():
        checked_choice("corrections", name, CORRECTIONS)
    if not isinstance(model.prior, Prior | None):
        raise InputError("prior takes a Prior, such as Prior(order=[('slamming', 'time')])")
    if not isinstance(model.n_resamples, Integral) or not (
        model.n_resamples == 0 or model.n_resamples >= 20
    ):
        raise InputError(f"n_resamples is {model.n_resamples!r}; give 20 or more, or 0 for none")
    if not isinstance(model.folds, Integral) or model.folds < 0:
        raise InputError(f"folds is {model.folds!r}; give 2 or more, or 0 for no held-out test")
    if checked_number("confidence", model.confidence) >= 1:
        raise InputError(f"confidence is {model.confidence}; give a fraction, such as 0.9")
    error = model.fuel_uncertainty
    if error is not None and checked_number("fuel_uncertainty", error, above=False) > 1:
        raise InputError(f"fuel_uncertainty is {error}; give a fraction, such as 0.15")
