"""Which weights the voyages cannot tell, and why."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.highs.options import InfeasibleError
from seaweigh.inverse import cuts
from seaweigh.inverse.voyages import NO_GAP, Voyages

_PROBES = 12
# Totals that differ by less, over their size, differ by the rounding of a track's times.
_CONSTANT = 1e-5
# Criteria move together if some blend of them varies by under this share of what each does.
_TOGETHER = 0.01
# A correlation this high inflates a coefficient's variance five times, the usual alarm.
_CORRELATED = 0.9


def probe(voyages: Voyages) -> Floats:
    """The totals, in scales, of the best routes for arbitrary shares: by shares, then voyage."""
    shares = np.random.default_rng(0).dirichlet(np.ones(len(voyages.names)), _PROBES)
    return np.array([voyages.best(row) for row in shares])


def _undominated(totals: Floats) -> Floats:
    """A route that was offered may be worse on every count, and that is no trade."""
    beaten = [((totals <= row).all(axis=1) & (totals < row).any(axis=1)).any() for row in totals]
    return np.asarray(totals[~np.array(beaten, dtype=bool)])


def without_idle(voyages: Voyages, ruled: Collection[str]) -> tuple[Voyages, dict[str, str]]:
    """Leave out the criteria that had no bearing on the routes, and say so of each."""
    voyages, alike = _without_alike(voyages, ruled)
    voyages, avoided = _without_avoided(voyages, ruled)
    return voyages, alike | avoided


def _without_avoided(voyages: Voyages, ruled: Collection[str]) -> tuple[Voyages, dict[str, str]]:
    """Criteria that every expert kept to the least, as routes chosen without them do too.

    Any weight on one fits, and more always seems a little better, for it rules out other routes.
    """
    idle = np.zeros(len(voyages.names), dtype=bool)
    unmet = voyages.free & ~voyages.observed.any(axis=0) & ~np.isin(voyages.names, list(ruled))
    for k in np.flatnonzero(unmet):
        trial = idle | (np.arange(len(idle)) == k)
        others = _leave(voyages, trial, ruled)
        if others.free.sum() < 2 or not others.observed.any():
            continue
        with suppress(InfeasibleError):
            gap, weights = cuts.least_gap(others)
            excess = (voyages.best(weights) - voyages.observed)[:, trial]
            if gap <= NO_GAP or excess.max() <= _CONSTANT:
                idle = trial
    reason = "no expert met more of it than they had to, nor went out of their way for that"
    return _leave(voyages, idle, ruled), dict.fromkeys(
        np.array(voyages.names)[idle].tolist(), reason
    )


def _without_alike(voyages: Voyages, ruled: Collection[str]) -> tuple[Voyages, dict[str, str]]:
    """Criteria in which the routes do not differ.

    A criterion that is the same on every route makes every expert look optimal, and one that was
    hardly met has so small a scale that any share of it would be an enormous, arbitrary price.
    """
    fixed, spread, negligible = ~voyages.free, voyages.spans()[1], voyages.negligible
    rare = (spread <= negligible) | fixed
    if not rare.any():
        return voyages, {}
    probe(voyages)
    among = [
        np.ptp(np.vstack([_undominated(voyages.searcher.found[v]), totals]), axis=0)
        for v, totals in zip(voyages.index, voyages.totals, strict=True)
    ]
    differs = np.mean(among * voyages.live, axis=0)
    constant = differs <= _CONSTANT * np.abs(voyages.totals).mean(axis=0)
    idle = rare & (constant | (differs <= negligible))
    if not idle.all() and (idle & ~constant).any():
        # Exact experts can reveal a price even on a trace.
        gaps = [cuts.least_gap(_leave(voyages, some, ruled))[0] for some in (idle, idle & constant)]
        if gaps[0] > NO_GAP >= gaps[1]:
            idle &= constant
    reasons = np.select(
        [fixed, np.abs(voyages.totals).max(axis=0) <= negligible],
        ["the arrival times are fixed", "no voyage met it"],
        "it hardly differs between the routes that could be sailed",
    )
    names = np.array(voyages.names)
    said = dict(zip(names[idle].tolist(), reasons[idle].tolist(), strict=True))
    return _leave(voyages, idle, ruled), said


def moving_together(voyages: Voyages, probed: Floats) -> dict[str, str]:
    """The criteria that can stand in for one another on every route seen, each with its reason."""
    free = voyages.free
    differences = (probed - voyages.observed).reshape(-1, len(free))[:, free]
    sizes = np.linalg.norm(differences, axis=0)
    if free.sum() < 2 or not sizes.all():
        return {}
    values, vectors = np.linalg.eigh((differences / sizes).T @ (differences / sizes))
    flat = vectors[:, values < _TOGETHER**2]
    involved = np.linalg.norm(flat, axis=1) > 0.1
    # A blend with no minus sign is a set of weights at which routes tie, which is no fault.
    if flat.shape[1] == 1 and len(set(np.sign(flat[involved, 0]))) == 1:
        return {}
    names = np.array(voyages.names)[free][involved].tolist()
    return {
        name: f"it moves together with {' and '.join(n for n in names if n != name)} on these "
        "voyages, so only their joint price is known"
        for name in names
    }


def correlated(voyages: Voyages, probed: Floats) -> list[str]:
    """The criteria that rise and fall closely with another, from one route to the next."""
    differences = (probed - voyages.observed).reshape(-1, len(voyages.names))
    unit = differences / np.linalg.norm(differences, axis=0).clip(1e-12)
    correlations = unit.T @ unit
    np.fill_diagonal(correlations, 0)
    highest = correlations.max(axis=0)
    return [name for name, r in zip(voyages.names, highest, strict=True) if r > _CORRELATED]


def _leave(voyages: Voyages, idle: Bools, ruled: Collection[str]) -> Voyages:
    """An idle criterion has no share, unless a rule of the prior bears on it or all are idle."""
    zero = idle & ~np.isin(voyages.names, list(ruled)) & ~idle.all()
    rules = np.vstack([voyages.rules, np.eye(len(idle))[zero]])
    return replace(voyages, live=voyages.live & ~idle, rules=rules)
