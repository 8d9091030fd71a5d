"""Each weighting method's held-out log likelihood, in one and the same choice model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Floats, Ints
from seaweigh.inverse import evidence
from seaweigh.inverse.logit import NoLikelihoodError
from seaweigh.inverse.validation import by_voyage
from seaweigh.progress import counted
from seaweigh.study.calibration.corrections import as_sailed
from seaweigh.study.calibration.decisions import Decisions


def log_likelihoods(
    decisions: Decisions,
    prices: Mapping[str, Floats],
    fold_of: Ints,
    corrections: Sequence[str],
    seed: int,
) -> dict[str, Floats]:
    """By method, a value for each voyage; empty if the routes have no likelihood.

    ``prices`` are by method, voyage and criterion, all as they were listed. The first method's
    serve to correct the tracks. Each method's prices are the median expert's in a mixed logit with
    one scatter for all. Its scale is fitted to the other folds, so none is favoured by its units.
    """
    raw, rng = decisions.voyages, np.random.default_rng(seed)
    columns = [decisions.criteria.index(name) for name in raw.names]
    ordered = {method: each[raw.index][:, columns] for method, each in prices.items()}
    first, fold_of = next(iter(ordered.values())), fold_of[raw.index]
    voyages = as_sailed(decisions, first, corrections, rng)[0]
    voyages = replace(voyages, live=voyages.live & np.isfinite(voyages.ranges()))
    if not voyages.free.any():
        return {}
    folds = fold_of[np.unique(raw.experts, return_index=True)[1]]
    one_of_each = np.unique(fold_of, return_index=True)[1]
    scores, fitted = {}, dict[bytes, Floats]()
    try:
        common = evidence.at_prices(voyages, first.mean(axis=0), rng)
        for method, each in counted(list(ordered.items())):
            key = (each / each.sum(axis=1, keepdims=True)).round(12).tobytes()
            if key not in fitted:
                fit = evidence.beside(common, each.mean(axis=0), np.random.default_rng(seed))
                by_fold = list(each[one_of_each]) if np.ptp(each, axis=0).any() else None
                fitted[key] = by_voyage(evidence.held_out(fit, folds, by_fold).logs, raw.experts)
            scores[method] = fitted[key][decisions.listed]
    except NoLikelihoodError:
        return {}
    return scores
