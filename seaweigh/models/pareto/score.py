"""How near a set of points comes to the exact front."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import moocore
import numpy as np
from numpy.typing import ArrayLike

from seaweigh.arrays import Floats, Ints
from seaweigh.errors import InputError, checked_number
from seaweigh.models.pareto.dominance import two_wide, undominated
from seaweigh.models.pareto.front import Front, signs

if TYPE_CHECKING:
    import pandas as pd

_REFERENCE_POINT = 1.1
# Beyond four criteria, an exact hypervolume takes about points ** (criteria - 2) steps.
_MOST_STEPS = 1e11


@dataclass(frozen=True, eq=False)
class Entries:
    """Totals to score, with a label and a run for each row."""

    values: Floats
    labels: list[str]
    runs: list[str]
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class Score:
    """Quality indicators of a set of points against an exact Pareto front.

    For the first three, each criterion is scaled from 0, at the exact front's best, to 1 at its
    worst. ``score_front`` makes these. Each parameter is also an attribute.

    Parameters
    ----------
    hypervolume_ratio : float
        The hypervolume of the given points over that of the exact front, with the reference point
        at 1.1. It is 1 at best, unless some points are ``beating``.
    igd_plus : float
        IGD+: the mean, over the exact points, of the distance by which the nearest given point
        falls short. It is 0 at best.
    epsilon : float
        The additive ε-indicator: the least amount by which all given points must improve to match
        every exact one.
    share_found : float
        The share of the exact points that are given, from 0 to 1.
    points : int
        How many points were given.
    undominated : int
        How many of them are non-dominated among themselves, counting equal ones once.
    exact_points : int
        How many points the exact front has.
    beating : list of int
        The given rows that no exact point equals or dominates, which no route of the same network
        can do.
    warnings : list of str
        The likely causes of ``beating``, and whether the reference front is not exact or the
        hypervolume is an estimate.
    """

    hypervolume_ratio: float
    igd_plus: float
    epsilon: float
    share_found: float
    points: int
    undominated: int
    exact_points: int
    beating: list[int]
    warnings: list[str]


def score_front(
    approximate: Front | pd.DataFrame | ArrayLike, exact: Front, *, tolerance: float = 1e-6
) -> Score:
    """Score an approximate Pareto front against the exact one, by hypervolume, IGD+ and ε.

    Parameters
    ----------
    approximate : Front, pandas.DataFrame or array-like of shape (n_points, n_criteria)
        A front, a table with a column for each criterion, or rows of totals in the order of the
        exact front's criteria, and in their units.
    exact : Front
        The reference front. If it is not exact, the score has a warning.
    tolerance : float, default 1e-6
        Values are equal within this share of their criterion's largest exact value. Less than
        1e-12 counts as 1e-12.

    Returns
    -------
    Score
        The indicators, which ``moocore`` computes. With five criteria or more and many points, the
        hypervolume ratio is an estimate, and a warning says so.

    Raises
    ------
    InputError
        If ``exact`` is not a front with points, ``approximate`` is empty, lacks a criterion or is
        not rows of finite numbers, or ``tolerance`` is negative or not a finite number.

    Examples
    --------
    >>> exact = Front.approximate(["time", "fuel"], [[10, 9], [11, 6], [12, 4]])
    >>> score = score_front([[10, 9], [12, 5]], exact)
    >>> round(score.share_found, 3), round(score.epsilon, 3), score.beating
    (0.333, 0.5, [])
    """
    from scipy.spatial import KDTree

    if not isinstance(exact, Front) or not len(exact):
        raise InputError("the exact front must be a Front with points, from pareto_front")
    tolerance = max(checked_number("tolerance", tolerance, above=False), 1e-12)
    given = _values(approximate, exact) * signs(exact.criteria)
    reference = exact.values * signs(exact.criteria)
    best = undominated(given)
    size = np.abs(reference).max(axis=0)
    size[size == 0] = 1.0
    nearest, _ = KDTree(given / size).query(
        reference / size, p=np.inf, distance_upper_bound=2 * tolerance
    )
    beating = _uncovered(given, reference - tolerance * size)

    warnings = [_likely_causes(given, beating, reference, exact)] if len(beating) else []
    if not exact.exact:
        warnings.append(
            f"The reference front is {exact.status}, not exact; the figures hold against it alone."
        )
    ideal, spread = reference.min(axis=0), np.ptp(reference, axis=0)
    spread = np.where(spread > 1e-9 * size, spread, size)
    ours, theirs = ((points - ideal) / spread for points in (given[best], reference))
    width = len(exact.criteria)
    volume = moocore.hypervolume
    if width > 4 and float(max(len(ours), len(theirs))) ** (width - 2) > _MOST_STEPS:
        volume = moocore.hv_approx
        warnings.append("With so many points and criteria, the hypervolume ratio is an estimate.")
    corner = np.full(width, _REFERENCE_POINT)
    if width == 1:
        # A second criterion that is always 0 lets moocore take a single one.
        ours, theirs = (np.pad(points, [(0, 0), (0, 1)]) for points in (ours, theirs))
        corner = np.full(2, _REFERENCE_POINT)
    return Score(
        hypervolume_ratio=float(volume(ours, ref=corner) / volume(theirs, ref=corner)),
        igd_plus=float(moocore.igd_plus(ours, ref=theirs)),
        epsilon=float(moocore.epsilon_additive(ours, ref=theirs)),
        share_found=float(np.mean(nearest <= tolerance)),
        points=len(given),
        undominated=len(best),
        exact_points=len(reference),
        beating=beating.tolist(),
        warnings=warnings,
    )


def _values(approximate: Front | pd.DataFrame | ArrayLike, exact: Front) -> Floats:
    if isinstance(approximate, Front):
        approximate = approximate.table
    columns = getattr(approximate, "columns", None)
    if columns is not None:
        missing = [name for name in exact.names if name not in columns]
        if missing:
            raise InputError(
                f"the points to score have no {' or '.join(missing)}; give them every criterion "
                f"of the exact front ({', '.join(exact.names)}), or make that on theirs alone"
            )
        approximate = approximate[exact.names]  # type: ignore[index]
    if not len(Front.approximate(exact.criteria, approximate)):
        raise InputError("there are no points to score; give one or more")
    return np.array(approximate, dtype=float)


def _uncovered(given: Floats, reference: Floats) -> Ints:
    """The given rows that no exact point dominates."""
    both = two_wide(np.vstack([reference, given]))
    non_dominated = given[moocore.is_nondominated(both, keep_weakly=True)[len(reference) :]]
    if not len(non_dominated):
        return np.empty(0, dtype=np.int64)
    # A row that another given row dominates may yet be ahead of the exact front.
    columns = np.ascontiguousarray(reference.T)
    return np.flatnonzero([not (columns <= row[:, None]).all(axis=0).any() for row in given])


def _likely_causes(given: Floats, beating: Ints, reference: Floats, exact: Front) -> str:
    causes = [] if exact.exact else [f"the reference front is {exact.status}"]
    size = np.maximum(np.abs(reference).max(axis=0), 1e-300)
    if not len(_uncovered(given[beating], reference - 1e-3 * size)):
        causes.append(
            "the values were rounded, since none is ahead by 0.1% (raise the tolerance to 0.001)"
        )
    ideal = reference.min(axis=0)
    far = given[beating].min(axis=0) < ideal - 0.25 * np.abs(ideal) - 1e-3 * size
    if far.any():
        causes.append(f"the units of {' and '.join(np.array(exact.names)[far])} differ")
    causes += [
        "the routes leave the network, by waypoints, speeds or times that it does not have",
        "they break a limit or join other ends",
        "they were costed with another vessel, weather or formula",
    ]
    return (
        f"{len(beating):,} of the {len(given):,} points beat the reference front, or fill a gap "
        f"in it. Likely causes: {'; '.join(causes)}."
    )
