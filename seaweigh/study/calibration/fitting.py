"""One calibration from end to end: the fit, how sure it is, the held-out test and the verdict."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.criteria import FUEL
from seaweigh.inverse import caveats, cuts, evidence, identify
from seaweigh.inverse.answers import about_saying, with_answers
from seaweigh.inverse.findings import verdict_of
from seaweigh.inverse.logit import Fit, NoLikelihoodError
from seaweigh.inverse.rates import rates_of
from seaweigh.inverse.solution import Solution, Specification, leaning
from seaweigh.inverse.uncertainty import goodness_of_fit, ranges_and_intervals
from seaweigh.inverse.validation import Validation, validate
from seaweigh.inverse.verdict import findings_of
from seaweigh.inverse.voyages import NO_GAP
from seaweigh.network.hosted import Hosted
from seaweigh.progress import reached, until
from seaweigh.study.calibration.baseline import shortest_way
from seaweigh.study.calibration.caps import candidates, find_caps
from seaweigh.study.calibration.corrections import Corrected, solve_corrected
from seaweigh.study.calibration.decisions import Decisions
from seaweigh.study.calibration.diagnosis import diagnose, price_for_caps
from seaweigh.study.calibration.fit import voyage_fit
from seaweigh.study.calibration.fuel_error import FuelError
from seaweigh.study.calibration.kinds import Kinds
from seaweigh.study.calibration.notes import (
    about_caps,
    about_deadlines,
    about_groups,
    about_voyages,
)
from seaweigh.vessel.base import COURSE_CHANGE

# A cap needs held-out evidence, even where no verdict is asked for.
_FOLDS = 5
_HARDLY = 0.1
_NOT_ON_A_CLUSTER = "On a cluster, no caps are looked for. To learn of any, calibrate without it."


@dataclass(frozen=True)
class Asked:
    """The settings of ``InverseWeights``, with every default filled in."""

    settings: Specification
    corrections: Sequence[str]
    caps: Sequence[str] | None
    confidence: float
    folds: int
    seed: int | None
    fuel_uncertainty: float | None


def fit_decisions(
    decisions: Decisions, asked: Asked, answers: Sequence[Floats] = ()
) -> dict[str, Any]:
    """The attributes of a fitted ``InverseWeights``. ``answers`` are as in ``belief_of``."""
    # Each part has its own stream, so that the estimate is the same with or without the others.
    fitting, drawing, testing, capping, saying = np.random.default_rng(asked.seed).spawn(5)
    settings, prior = _for_answers(asked.settings, decisions, answers), asked.settings.prior
    maxima = candidates(decisions.networks, asked.caps)
    # These shares of the time are about those of imperfect masters at sea.
    with until(0.35):
        corrected = uncapped = solve_corrected(decisions, settings, asked.corrections, fitting)
    with until(0.45):
        folds, seed = max(asked.folds, _FOLDS), int(capping.integers(2**31))
        caps, decisions = find_caps(
            corrected.solution, decisions, maxima, asked.confidence, folds, seed
        )
    if caps:
        with until(0.6):
            corrected = solve_corrected(decisions, settings, asked.corrections, fitting)
    done, logged = corrected.solution, corrected.logged
    solution = with_answers(leaning(done, settings, fitting), answers, prior, saying)
    corrected = replace(corrected, solution=solution)
    confidence = asked.confidence if settings.resamples or answers else None
    ranges, intervals = ranges_and_intervals(solution, confidence)
    rates = rates_of(solution, sorted(decisions.criteria, key=lambda k: k != FUEL), confidence)
    fuel_error = FuelError.of(decisions.observations, asked.fuel_uncertainty, asked.confidence)
    kinds = Kinds(
        solution,
        decisions,
        rates,
        fuel_error,
        asked.confidence,
        settings.resamples,
        drawing,
        {key: cap.value for key, cap in caps.items()},
    )

    probed, spans = identify.probe(logged), kinds.as_listed(intervals or ranges)
    together = identify.moving_together(logged, probed)
    unknown = caveats.not_identified(solution, together | _hidden(corrected), spans, prior)
    said = dict(caveats.about_weights(solution, unknown, spans, prior))
    if solution.population:
        said |= caveats.about_correlated(identify.correlated(logged, probed), unknown)
    about_weights = {code: " ".join(sentences) for code, sentences in said.items()}

    likelihood = _likelihood(solution, testing)
    reached(0.5)
    with until(0.9):
        validation = _validation(solution, likelihood, decisions, asked, testing)
    hard = dict(about_caps(caps)) | dict(about_deadlines(solution, decisions, unknown))
    hard |= about_saying(done, answers, prior, rates.base, saying)
    causes = dict(diagnose(corrected, decisions))
    if caps:
        causes = dict(price_for_caps(uncapped, corrected, decisions)) | causes
    findings = findings_of(solution, validation, hard | causes | about_weights)
    voyages = _about_each_voyage(corrected, decisions)
    gap, verdict = cuts.least_gap(logged)[0], verdict_of(findings)
    details = {"voyages": len(logged), "experts": len(set(decisions.experts)), "gap": gap}
    details |= {**solution.estimate.details, **corrected.details}
    log_likelihood = coefficients = None
    if population := solution.population:
        log_likelihood = details["log_likelihood"] = population.fit.log_likelihood
        mean = population.sizes @ population.fit.at.weights / population.fit.voyages.scales
        prices = dict(zip(logged.names, mean.tolist(), strict=True))
        coefficients = {name: prices[name] for name in decisions.criteria}
    stated = {
        "verdict": verdict,
        "rate_base": rates.base,
        "rates": fuel_error.widened(rates).as_table(),
    }
    notes = tuple(note for code, text in findings.items() for note in said.get(code, [text]))
    weights = kinds.weights(
        solution.shares, kinds.effects, solution.plausible(saying) if intervals else None
    )
    overall, rate_intervals = kinds.split(rates)
    units = {each.name: each.unit for each in decisions.networks[0].criteria}
    groups = kinds.groups()
    effects, effect_intervals = kinds.effect_table()
    return voyages | {
        "verdict_": verdict,
        "findings_": findings,
        "validation_": validation,
        "weights_": replace(weights, notes=notes, details=details | stated),
        "limits_": caps,
        "master_groups_": groups,
        "experts_": kinds.experts(),
        "effects_": effects,
        "effect_intervals_": effect_intervals,
        "log_likelihood_": log_likelihood,
        "coefficients_": coefficients,
        "estimator_": solution.estimator,
        "reason_": solution.reason,
        "units_": {name: units[name] for name in decisions.criteria},
        "rate_base_": rates.base,
        "rates_": overall,
        "rate_intervals_": rate_intervals,
        "rates_resampled_": rates.resampled,
        "fuel_uncertainty_": fuel_error.deviation,
        "share_ranges_": kinds.as_listed(ranges),
        "share_intervals_": intervals and kinds.as_listed(intervals),
        "not_identified_": unknown,
        "gap_": gap,
        "goodness_of_fit_": goodness_of_fit(logged, solution.shares, probed),
        "warnings_": [
            *[_NOT_ON_A_CLUSTER]
            * (asked.caps is None and isinstance(decisions.networks[0], Hosted)),
            *about_weights.values(),
            *about_groups(groups, rates.base),
            *voyages["warnings_"],
        ],
        "_scorer": likelihood and evidence.Scorer.of(likelihood),
        "_coding": decisions.coding,
        "corrections_": list(asked.corrections)
        if solution.population and any(decisions.logbooks)
        else [],
    }


def _for_answers(
    settings: Specification, decisions: Decisions, answers: Sequence[Floats]
) -> Specification:
    """What the voyages hardly met is stated on the scale of what the answers did."""
    if not answers:
        return settings
    voyages = decisions.voyages
    asked = np.mean([np.ptp(each, axis=0) for each in answers], axis=0)
    rare = np.flatnonzero(voyages.spans()[1] < _HARDLY * asked)
    return replace(
        settings, scales={voyages.names[k]: float(asked[k]) for k in rare} | dict(settings.scales)
    )


def _hidden(corrected: Corrected) -> dict[str, str]:
    """Like routes correct a sparse track's other totals, but their turns are their lattice's."""
    hidden = corrected.sparse.mean() > 1 / 2
    return {COURSE_CHANGE: "fixes so far apart hide most turns"} if hidden else {}


def _likelihood(solution: Solution, rng: np.random.Generator) -> Fit | None:
    """The logit that was fitted, or else one round the estimate."""
    if solution.population:
        return solution.population.fit
    voyages = solution.voyages
    if voyages.free.sum() < 2:
        return None
    try:
        return evidence.at_prices(voyages, solution.shares / voyages.scales, rng)
    except NoLikelihoodError:
        return None


def _validation(
    solution: Solution,
    fit: Fit | None,
    decisions: Decisions,
    asked: Asked,
    rng: np.random.Generator,
) -> Validation | None:
    raw = decisions.voyages
    if min(asked.folds, raw.n_experts) < 2:
        return None
    folds = evidence.folds_of(raw, asked.folds, asked.seed)
    found = validate(solution, fit, raw, partial(shortest_way, decisions), folds, rng)
    listed = {name: found.left_out[name] for name in decisions.criteria if name in found.left_out}
    return replace(found, left_out=listed)


def _about_each_voyage(corrected: Corrected, decisions: Decisions) -> dict[str, Any]:
    solution, back = corrected.solution, decisions.listed
    observations, outliers = (
        [decisions.observations[v] for v in back],
        solution.estimate.outliers[back],
    )
    prices = solution.shares / solution.voyages.scales
    best = decisions.best_routes(prices)
    routes = [best[v] for v in back]
    listed = {name: routes[0].prices[name] for name in decisions.criteria}
    fits = [
        voyage_fit(observation, replace(route, prices=listed), outlier)
        for observation, route, outlier in zip(observations, routes, outliers, strict=True)
    ]
    return {
        "fits_": fits,
        "gaps_": [fit.gap for fit in fits],
        "consistent_": max(fit.gap for fit in fits) <= 10 * NO_GAP,
        "outliers_": np.flatnonzero(outliers).tolist(),
        "warnings_": about_voyages(observations, fits),
    }
