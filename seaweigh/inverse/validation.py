"""Two answers from held-out voyages: whether the weights are real, and whether they plan better."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import t as student

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.inverse import evidence
from seaweigh.inverse.logit import Fit
from seaweigh.inverse.solution import Solution
from seaweigh.inverse.voyages import Voyages
from seaweigh.progress import reached, until

CONFIDENCE = 0.95
SINGLE = "the best single criterion"

# From the voyages that are held out, fold by fold, to a naive way's name and its totals on each.
Baseline = Callable[[list[Bools]], tuple[str, Floats] | None]


@dataclass(frozen=True)
class Gain:
    """By how much one thing beats another on an average voyage, from a paired comparison.

    Parameters
    ----------
    mean : float
        Above 0 where the first is better.
    error : float
        Its standard error, in which the voyages of one expert count as one cluster.
    low, high : float
        Student's 95% interval.
    """

    mean: float
    error: float
    low: float
    high: float

    @property
    def answer(self) -> str:
        """What the interval shows: "better", "worse" or "unclear"."""
        return "better" if self.low > 0 else "worse" if self.high < 0 else "unclear"


@dataclass(frozen=True)
class Validation:
    """How each voyage fares under weights that were fitted without its expert.

    Each list has an entry for each voyage, and each name in the singular is a list's mean.

    Parameters
    ----------
    folds : int
        Their number.
    fold_of : list of int
        Each voyage's fold, from 0.
    prices : list of dict of str to float
        Those that the voyage is planned with.
    log_likelihoods, rival_log_likelihoods : list of float
        Under the model, and under the best model of one criterion. The voyages of one expert have
        one joint likelihood, and each is given an equal part of its logarithm. They are empty if a
        cycle costs nothing.
    rival : str
        That one criterion.
    evidence : Gain or None
        In log likelihood, over the rival. The verdict rests on it.
    left_out : dict of str to Gain
        The log likelihood that is lost by fitting without each criterion.
    errors, equal_errors, baseline_errors : list of float
        Prediction errors: how far the planned route's totals lie from the expert's, as a share of
        each criterion's range, averaged over the criteria. They are for the fitted weights, equal
        shares, and the naive way.
    baseline : str
        What the naive way is.
    over_baseline, over_equal : Gain
        The prediction error that the fitted weights save, as a share of the larger of the two, so
        that no one storm decides it.
    regrets, equal_regrets : list of float
        The expert's extra cost over their cost, at the fitted weights and at equal shares. Each set
        of weights is its own judge there, so regrets cannot say which set is better.
    chance : float or None
        The experts' extra cost over that of routes taken at random; None where there are cycles.
    """

    folds: int
    fold_of: list[int]
    prices: list[dict[str, float]]
    log_likelihoods: list[float]
    rival_log_likelihoods: list[float]
    rival: str
    evidence: Gain | None
    left_out: dict[str, Gain]
    errors: list[float]
    equal_errors: list[float]
    baseline_errors: list[float]
    baseline: str
    over_baseline: Gain
    over_equal: Gain
    regrets: list[float]
    equal_regrets: list[float]
    chance: float | None

    @property
    def log_likelihood(self) -> float | None:
        """The mean held-out log likelihood: what ``InverseWeights.score`` measures."""
        return float(np.mean(self.log_likelihoods)) if self.log_likelihoods else None

    @property
    def error(self) -> float:
        """The mean prediction error of the fitted weights."""
        return float(np.mean(self.errors))

    @property
    def equal_error(self) -> float:
        """The mean prediction error of equal shares."""
        return float(np.mean(self.equal_errors))

    @property
    def baseline_error(self) -> float:
        """The mean prediction error of the baseline."""
        return float(np.mean(self.baseline_errors))

    @property
    def regret(self) -> float:
        """The mean under the fitted weights."""
        return float(np.mean(self.regrets))

    @property
    def equal_regret(self) -> float:
        """The mean under equal shares."""
        return float(np.mean(self.equal_regrets))


def gain_of(values: Floats, experts: Ints) -> Gain:
    """The mean of a value on each voyage, with its error clustered by expert."""
    mean = float(values.mean())
    apart = np.bincount(experts, values - mean)
    count = len(apart)
    error = float(np.sqrt(apart @ apart * count / (count - 1))) / len(values)
    margin = float(student.ppf((1 + CONFIDENCE) / 2, count - 1)) * error
    return Gain(mean, error, mean - margin, mean + margin)


def by_voyage(logs: Floats, experts: Ints) -> Floats:
    """Each expert's log likelihood, in equal parts for his voyages."""
    return np.asarray((logs / np.bincount(experts))[experts])


def prediction_errors(voyages: Voyages, predicted: Floats) -> Floats:
    """For each voyage, how far some predicted totals lie from the expert's.

    No price enters the measure, so no method can lower it except by predicting better.
    """
    ranges = voyages.ranges()
    apart = np.abs(predicted - voyages.totals) / ranges
    return np.asarray(apart.sum(axis=-1) / max(np.isfinite(ranges).sum(), 1)).round(12)


def validate(
    solution: Solution,
    fit: Fit | None,
    raw: Voyages,
    baseline: Baseline,
    folds: Ints,
    rng: np.random.Generator,
) -> Validation:
    """``fit`` is the solution's likelihood, and ``folds`` has each expert's.

    Plans are made on the ``raw`` voyages, which the solution may have seen corrected.
    """
    experts, names, back = raw.experts, raw.names, np.argsort(raw.index)
    held = list(folds[experts] == np.arange(folds.max() + 1)[:, None])
    fitted, own = _fold_prices(solution, fit, folds, held)
    equal = np.where(solution.voyages.free, 1 / solution.voyages.scales, 0)
    prices = np.array([fitted, np.broadcast_to(equal, fitted.shape)])
    predicted = np.array([raw.predicted(each) for each in prices])
    cost, least = ((each * prices * raw.live).sum(axis=2) for each in (raw.totals, predicted))
    extra = (cost - least).clip(0)
    regrets = np.divide(extra, np.abs(cost), out=np.zeros_like(cost), where=cost != 0)
    chance = None
    if raw.searcher.acyclic(raw.index):
        random = raw.searcher.soft(raw.index, np.zeros_like(raw.totals))[1]
        waste = ((random * fitted * raw.live).sum(axis=1) - least[0]).sum()
        chance = float(extra[0].sum() / waste) if waste > 1e-9 * least[0].sum() else None
    naive_way, naive = baseline(held) or _best_single(raw, held)
    errors = prediction_errors(raw, np.array([*predicted, naive]))
    planning = Validation(
        folds=len(held),
        fold_of=folds[experts][back].tolist(),
        prices=[dict(zip(names, row, strict=True)) for row in fitted[back].tolist()],
        log_likelihoods=[],
        rival_log_likelihoods=[],
        rival="",
        evidence=None,
        left_out={},
        errors=errors[0, back].tolist(),
        equal_errors=errors[1, back].tolist(),
        baseline_errors=errors[2, back].tolist(),
        baseline=naive_way,
        over_baseline=gain_of(_saved(errors[0], errors[2]), experts),
        over_equal=gain_of(_saved(errors[0], errors[1]), experts),
        regrets=regrets[0, back].tolist(),
        equal_regrets=regrets[1, back].tolist(),
        chance=chance,
    )
    reached(0.15)
    if fit is None or own is None:
        return planning
    with until(0.5):
        singles = evidence.with_one_criterion(fit, rng)
    if not singles:
        return planning

    def loss(other: Fit) -> Floats:
        return by_voyage(own - evidence.held_out(other, folds).logs, experts)

    # The rival is chosen on all the voyages, which can only favour it.
    rival = max(singles, key=lambda k: singles[k].terms.logs.sum())
    lost, free, left_out = loss(singles[rival]), np.flatnonzero(fit.voyages.free).tolist(), {}
    for done, k in enumerate(free):
        reached(0.5 + done / len(free) / 2)
        others = [each for each in free if each != k]
        if others == [rival]:
            left_out[names[k]] = gain_of(lost, experts)
        elif fewer := (
            singles.get(others[0]) if len(others) == 1 else evidence.without_criterion(fit, k, rng)
        ):
            left_out[names[k]] = gain_of(loss(fewer), experts)
    logs = by_voyage(own, experts)
    return replace(
        planning,
        log_likelihoods=logs[back].tolist(),
        rival_log_likelihoods=(logs - lost)[back].tolist(),
        rival=names[rival],
        evidence=gain_of(lost, experts),
        left_out=left_out,
    )


def _fold_prices(
    solution: Solution, fit: Fit | None, folds: Ints, held: list[Bools]
) -> tuple[Floats, Floats | None]:
    """Each voyage's raw prices without its fold, and each expert's held-out log likelihood."""
    voyages, population, logs = solution.voyages, solution.population, None
    if population:
        logs, parameters = evidence.held_out(population.fit, folds)
        shares = np.array(list(map(population.overall, parameters)))
        effects = np.array([each.effects for each in parameters])
    else:
        refit = solution.estimate.refit or (lambda _: solution.estimate.shares)
        shares = np.array([refit(~each) for each in held])
        effects = np.zeros((len(held), voyages.covariates.shape[1], len(voyages.names)))
    prices, fold_of = solution.adjusted(shares) / voyages.scales, folds[voyages.experts]
    if fit and not population:
        logs = evidence.held_out(fit, folds, list(prices)).logs
    factors = np.exp(voyages.covariates[:, None] @ effects[fold_of])[:, 0]
    return prices[fold_of] * factors, logs


def _saved(own: Floats, other: Floats) -> Floats:
    return np.asarray((other - own) / np.maximum(own, other).clip(1e-9))


def _best_single(raw: Voyages, held: list[Bools]) -> tuple[str, Floats]:
    """The criterion whose best routes lie nearest to the experts' in the other folds."""
    naive, singles = np.empty_like(raw.totals), raw.searcher.payoffs(raw.index).swapaxes(0, 1)
    errors = prediction_errors(raw, singles)
    for each in held:
        naive[each] = singles[errors[:, ~each].mean(axis=1).argmin(), each]
    return f"{SINGLE} ({raw.names[errors.mean(axis=1).argmin()]})", naive
