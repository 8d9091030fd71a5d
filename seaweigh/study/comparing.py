"""Weighting methods side by side, on voyages that none of them was fitted to."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement
from math import comb

import numpy as np
from sklearn.base import clone

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, located, unknown_name
from seaweigh.geo.geodesy import between, distance_nmi
from seaweigh.inverse.uncertainty import Spans
from seaweigh.inverse.validation import CONFIDENCE, Validation, gain_of, prediction_errors
from seaweigh.lattice.expansion import Progress
from seaweigh.models.best import best_route
from seaweigh.models.pricing import default_scales
from seaweigh.network.network import Network, weighable_columns
from seaweigh.network.route import Route
from seaweigh.progress import until
from seaweigh.study.calibration.decisions import Decisions, voyage_names
from seaweigh.study.calibration.estimator import InverseWeights, check_settings
from seaweigh.study.calibration.observed import Observed, listed, observe, voyages_of
from seaweigh.study.comparison import EQUAL, ERROR, INVERSE, SCORE, Comparison, kendall_tau
from seaweigh.study.comparison_scores import log_likelihoods
from seaweigh.tracks.track import Track
from seaweigh.weighting.alternatives import Alternatives
from seaweigh.weighting.methods import FROM_DATA, METHODS
from seaweigh.weighting.sheet import plain
from seaweigh.weighting.weights import Weights

# Weights, bare shares, or a method such as ``entropy`` that finds them from a table of routes.
Entrant = Weights | Mapping[str, float] | Callable[[Alternatives], Weights]

_MOST_CANDIDATES = 66
_FEW_VOYAGES = 10


def compare_weights(
    networks: Sequence[Network],
    routes: Sequence[Observed],
    methods: Mapping[str, Entrant | None] | None = None,
    *,
    estimator: InverseWeights | None = None,
    estimators: Sequence[str] | Mapping[str, InverseWeights] = (),
    experts: Sequence[Hashable] | None = None,
    known: Weights | None = None,
    folds: int = 5,
    random_state: int = 0,
    progress: Progress | None = None,
) -> Comparison:
    """Compare weighting methods with inverse optimisation, by how they explain experts' routes.

    Equal shares and the four methods from data take part unasked. Methods are listed by their
    held-out log likelihood, the best first.

    Parameters
    ----------
    networks : list of Network
        One for each voyage.
    routes : list of Route, Track or list of nodes
        The expert's route on each network.
    methods : dict, optional
        By name: ``Weights``, bare shares, or a function such as ``entropy`` that finds weights from
        a table of routes. None leaves out one that takes part unasked.
    estimator : InverseWeights, optional
        Sets the criteria, any scales, and how the inverse fit is made.
    estimators : list of str, or dict of str to InverseWeights, default ()
        Further estimators to compare, such as ``["kkt", "textbook"]``.
    experts : list, optional
        A label for each voyage, as in ``InverseWeights.fit``.
    known : Weights, optional
        The experts' true weights, where a generated study has them.
    folds : int, default 5
        Whatever is fitted is judged on each fold, as fitted to the others.
    random_state : int, default 0
        The seed for the folds and the fits.
    progress : callable, optional
        Called as ``progress(done, total)`` after each fit, and after the scoring.

    Returns
    -------
    Comparison
        Each method's weights, routes and measures.

    Raises
    ------
    InputError
        If there are under two voyages, or a method weighs an unknown criterion or is named
        "inverse".

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5, 8], "fuel": [9, 6, 3]})
    >>> networks = [Network.from_arcs(arcs, source=0, sink=1)] * 3
    >>> experts = [network.route(arcs=[1]) for network in networks]
    >>> found = compare_weights(networks, experts, {"hurry": {"time": 1}})
    >>> errors = found.measures["prediction_error"]
    >>> errors["hurry"].tolist(), errors["inverse"].tolist()
    ([0.375, 0.375, 0.375], [0.0, 0.0, 0.0])
    """
    estimator = InverseWeights() if estimator is None else estimator
    networks, routes = listed(networks), list(routes)
    if len(networks) < 2:
        raise InputError("a comparison needs two voyages or more: some to fit and some to judge")
    if not isinstance(folds, int) or folds < 2:
        raise InputError(f"folds is {folds!r}; give a whole number, 2 or more")
    names = [
        networks[0].names[column] for column in weighable_columns(networks[0], estimator.criteria)
    ]
    scales = default_scales(networks, names)
    scales |= {name: size for name, size in (estimator.scales or {}).items() if name in names}
    entrants: dict[str, Entrant | None] = {EQUAL: dict.fromkeys(names, 1.0)}
    entrants |= {name: METHODS[name].function for name in FROM_DATA} | dict(methods or {})
    models = _models(estimator, estimators, scales, folds, random_state)
    for name in models.keys() & entrants.keys():
        raise InputError(f"the name {name} is taken by inverse optimisation; choose another")

    observations = observe(networks, routes)
    decisions = Decisions.of(networks, observations, names, experts)
    voyages = voyages_of(networks, observations, names)
    expert = voyages.totals
    warnings: list[str] = []
    candidates = [_candidates(network, scales) for network in networks]
    weights, intervals = _entered(entrants, candidates, scales, warnings)
    prices = {m: np.tile(_prices(each, names), (len(networks), 1)) for m, each in weights.items()}
    held_out: dict[str, Validation] = {}
    for done, (method, model) in enumerate(models.items(), 1):
        with until(done / (len(models) + 1)):
            model.fit(networks, routes, experts=experts)
        assert model.validation_ is not None
        held_out[method], weights[method] = (
            model.validation_,
            replace(model.weights_, method=method),
        )
        if model.share_intervals_:
            intervals[method] = model.share_intervals_
        if progress:
            progress(done, len(models) + 1)
    findings = list(models[INVERSE].findings_.values())
    warnings += [f"{INVERSE}: {each}" for each in findings]
    warnings += [each for each in models[INVERSE].warnings_ if each not in findings]
    prices = {
        method: np.array([[each[name] for name in names] for each in validation.prices])
        for method, validation in held_out.items()
    } | prices
    fold_of = np.array(held_out[INVERSE].fold_of)
    with until(1):
        corrections = models[INVERSE].corrections_
        scores = log_likelihoods(decisions, prices, fold_of, corrections, random_state)
    if not scores:
        warnings.append(
            "These routes have no likelihood, so methods are ranked by prediction error."
        )
    if progress:
        progress(len(models) + 1, len(models) + 1)
    picked = {
        method: [
            best_route(network, dict(zip(names, row, strict=True)))
            for network, row in zip(networks, each.tolist(), strict=True)
        ]
        for method, each in prices.items()
    }

    tracks = [o.route if isinstance(o.route, Track) else o.route.track for o in observations]
    known = None if known is None else on_common_scales(known, scales)
    # Where the arrival is fixed, a price on time would only dilute the regret.
    counted = {method: each * voyages.live for method, each in prices.items()}
    errors = prediction_errors(voyages, np.array([_totals(r, names) for r in picked.values()]))
    measures = ({SCORE: scores} if scores else {}) | {ERROR: dict(zip(picked, errors, strict=True))}
    measures |= _measures(picked, counted, expert, tracks, scales)
    if known is not None:
        least = _totals([best_route(network, known.prices) for network in networks], names)
        true = _prices(known, names)
        measures["known_regret"] = {
            method: _fraction((_totals(each, names) - least) @ true, least @ true)
            for method, each in picked.items()
        }
    losses = {m: -scores[m].mean() if scores else measures[ERROR][m].mean() for m in weights}
    order = sorted(weights, key=lambda m: (round(losses[m], 12), m != INVERSE, m))
    return Comparison(
        weights={method: weights[method] for method in order},
        scales=scales,
        units={each.name: each.unit for each in networks[0].criteria if each.name in names},
        known=known,
        share_intervals=intervals,
        voyages=voyage_names(observations),
        experts=decisions.voyages.experts[decisions.listed].tolist(),
        folds=(fold_of + 1).tolist(),
        expert_totals=expert,
        expert_tracks=tracks,
        routes={method: picked[method] for method in order},
        measures=measures,
        tau=_mean_tau(np.array([prices[method] for method in order]), candidates),
        warnings=list(dict.fromkeys(warnings + _caveats(decisions.voyages.n_experts))),
    )


def on_common_scales(weights: Weights, scales: Mapping[str, float]) -> Weights:
    """Over exactly the criteria of ``scales``, whose names may be typed in another case."""
    spelt = {plain(name): name for name in scales}
    own: dict[str, str] = {}
    for typed, share in weights.shares.items():
        name = typed if typed in scales else spelt.get(plain(typed))
        if name in own:
            raise InputError(f"{own[name]} and {typed} both mean {name}; keep one")
        if name is not None:
            own[name] = typed
        elif share:
            raise InputError(f"there is a weight on an {unknown_name('criterion', typed, scales)}")
    absent = [name for name in scales if name not in own]
    notes = weights.notes
    if absent:
        notes += (f"{', '.join(absent)} got no weight.",)
    renamed = replace(
        weights,
        shares={name: weights.shares[own[name]] if name in own else 0.0 for name in scales},
        scales=weights.scales
        and {name: weights.scales[own[name]] if name in own else 1.0 for name in scales},
        notes=notes,
        draws={},
    )
    return renamed.on_scales(scales)


def _models(
    first: InverseWeights,
    others: Sequence[str] | Mapping[str, InverseWeights],
    scales: Mapping[str, float],
    folds: int,
    seed: int,
) -> dict[str, InverseWeights]:
    """Not yet fitted, and with the same scales and folds."""
    if not isinstance(others, Mapping):
        names = [others] if isinstance(others, str) else others
        others = {
            f"{INVERSE} ({name})": clone(first).set_params(estimator=name, n_groups=1)
            for name in names
        }
    if INVERSE in others:
        raise InputError(f"the name {INVERSE} is taken by the first estimator; choose another")
    same = {"criteria": list(scales), "scales": dict(scales), "folds": folds, "random_state": seed}
    # Weights alone are compared, so no method has limits of its own.
    same |= {"caps": (), "log_covariates": (), "confidence": CONFIDENCE}
    models = {
        name: clone(each).set_params(**same) for name, each in {INVERSE: first, **others}.items()
    }
    for model in models.values():
        check_settings(model)
    return models


def _candidates(network: Network, scales: Mapping[str, float]) -> Floats:
    """The distinct totals of the best routes over an even grid of shares: a sample of the front."""
    size = len(scales)
    steps = max(n for n in range(1, 33) if n == 1 or comb(n + size - 1, n) <= _MOST_CANDIDATES)
    found = [
        best_route(network, {name: picks.count(name) / scale for name, scale in scales.items()})
        for picks in combinations_with_replacement(scales, steps)
    ]
    return np.unique(_totals(found, list(scales)), axis=0)


def _entered(
    entrants: Mapping[str, Entrant | None],
    candidates: list[Floats],
    scales: Mapping[str, float],
    warnings: list[str],
) -> tuple[dict[str, Weights], dict[str, Spans]]:
    """Each method's weights; and for those found voyage by voyage, the intervals of their mean."""
    tables = [Alternatives(list(scales), list(range(len(each))), each) for each in candidates]
    tables = [table for table in tables if table.varies.any()]
    weights, intervals = {}, {}
    for method, entrant in entrants.items():
        with located(method):
            if callable(entrant) and not tables:
                warnings.append(f"{method} is left out: no voyage has two routes that trade off.")
                continue
            if callable(entrant):
                found = [entrant(table) for table in tables]
                entrant = _averaged(found)
                if len(found) > 1:
                    intervals[method] = _intervals(found, list(scales))
            if entrant is not None:
                given = entrant if isinstance(entrant, Weights) else Weights(entrant)
                weights[method] = on_common_scales(given, scales)
                warnings += [f"{method}: {note}" for note in weights[method].notes]
    return weights, intervals


def _intervals(found: list[Weights], names: list[str]) -> Spans:
    shares = np.array([[each.shares.get(name, 0.0) for name in names] for each in found])
    means = [gain_of(column, np.arange(len(found))) for column in shares.T]
    return {n: (max(each.low, 0), min(each.high, 1)) for n, each in zip(names, means, strict=True)}


def _averaged(found: list[Weights]) -> Weights:
    shares = {name: sum(each.shares[name] for each in found) for name in found[0].shares}
    always = [note for note in found[0].notes if all(note in each.notes for each in found)]
    return Weights(shares, method=found[0].method, notes=tuple(always))


def _measures(
    picked: Mapping[str, list[Route]],
    prices: Mapping[str, Floats],
    expert: Floats,
    tracks: list[Track | None],
    scales: Mapping[str, float],
) -> dict[str, dict[str, Floats]]:
    saved = {method: expert - _totals(each, list(scales)) for method, each in picked.items()}
    measures = {
        "regret": {
            method: _fraction((saved[method] * price).sum(axis=1), (expert * price).sum(axis=1))
            for method, price in prices.items()
        }
    }
    if all(track is not None for track in tracks):
        measures["distance_nmi"] = {
            method: np.array(
                [
                    separation_nmi(r.track, t)
                    for r, t in zip(each, tracks, strict=True)
                    if r.track and t
                ]
            )
            for method, each in picked.items()
        }
    return measures


def separation_nmi(one: Track, other: Track) -> float:
    """How far apart two ships are, averaged from the first departure to the last arrival."""
    span = min(one.seconds[0], other.seconds[0]), max(one.seconds[-1], other.seconds[-1])
    times = np.interp((np.arange(200) + 0.5) / 200, [0, 1], span)

    def positions(track: Track) -> Floats:
        along = np.interp(times, track.seconds, np.arange(len(track.seconds)))
        leg = np.minimum(along.astype(int), len(track.seconds) - 2)
        return between(track.points[leg], track.points[leg + 1], along - leg)

    return float(distance_nmi(positions(one), positions(other)).mean())


def _mean_tau(prices: Floats, candidates: list[Floats]) -> Floats:
    """``prices`` is by method, voyage and criterion."""
    taus = np.array([kendall_tau(prices[:, at] @ each.T) for at, each in enumerate(candidates)])
    counts = (~np.isnan(taus)).sum(axis=0)
    return np.array(np.nansum(taus, axis=0) / np.where(counts > 0, counts, np.nan))


def _caveats(count: int) -> list[str]:
    return [f"With only {count} experts, the intervals are rough."] if count < _FEW_VOYAGES else []


def _prices(weights: Weights, names: Sequence[str]) -> Floats:
    return np.array([weights.prices[name] for name in names])


def _totals(routes: Sequence[Route], names: Sequence[str]) -> Floats:
    return np.array([[route.totals[name] for name in names] for route in routes])


def _fraction(part: Floats, whole: Floats) -> Floats:
    """Where the whole is 0, any part is counted as all of it."""
    return np.array(
        np.divide(part, np.abs(whole), out=np.sign(part), where=whole != 0).round(12) + 0.0
    )
