"""Putting alternatives in order of preference."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.errors import InputError, checked_choice, checked_number
from seaweigh.weighting import interval_weights
from seaweigh.weighting.acceptability import base_of, chances_and_regrets, drawn_prices
from seaweigh.weighting.alternatives import Alternatives
from seaweigh.weighting.alternatives_file import load_alternatives
from seaweigh.weighting.stability import (
    Leeway,
    linear_stability_interval,
    topsis_stability_interval,
)
from seaweigh.weighting.tied_ranks import rank_bounds
from seaweigh.weighting.weights import Weights, unchecked_limits

if TYPE_CHECKING:
    import pandas as pd

# What each method's score is called, and 1 if more is better.
METHODS = {
    "additive": ("score", 1),
    "topsis": ("closeness", 1),
    "reference": ("distance", -1),
    "intervals": ("worst regret", -1),
}


@dataclass(frozen=True, eq=False)
class Ranking:
    """Alternatives in order of preference, as ``rank`` returns them.

    The parameters are also attributes.

    Parameters
    ----------
    method : {"additive", "topsis", "reference", "intervals"}
        How the scores were found.
    normalisation : str
        How the columns were normalised.
    alternatives : Alternatives
        The whole table, with its ``criteria``, ``labels`` and ``values``.
    shares : mapping of str to float
        The shares used, which refer to the normalised columns. With intervals, they are the mean
        of the corners of the set of shares allowed.
    scores : ndarray of float
        For each of the table's rows, the weighted sum or the TOPSIS closeness, of which more is
        better; or the distance or the worst regret, of which less is.
    ranks : ndarray of int
        For each of the table's rows, from 1. Tied rows share the best of their places.
    order : ndarray of int
        The rows' positions in the table, best first.
    leeway : mapping of str to Leeway
        Each criterion's stability interval: the winner stays while that share is from ``low`` to
        ``high`` and the others keep their proportions. ``below`` and ``above`` are the labels
        that win past those ends, or None. Empty with intervals, or with one criterion.
    shortlist : ndarray of bool or None
        With intervals, marks the rows that no other beats under all the shares allowed.
    notes : tuple of str
        What to know before relying on the ranking.
    chances, regrets : ndarray of float, optional
        Under weights that have draws: each row's chance of being best by the weighted sum, and
        what it is expected to cost beyond the best, in units of ``regret_base``.
    regret_base : str, optional
        That criterion.

    Attributes
    ----------
    winner : object
        The label of the best alternative.
    table : pandas.DataFrame
        The alternatives, best first, with their rank and score.
    """

    method: str
    normalisation: str
    alternatives: Alternatives = field(repr=False)
    shares: Mapping[str, float]
    scores: Floats
    ranks: Ints
    order: Ints
    leeway: Mapping[str, Leeway]
    shortlist: Bools | None
    notes: tuple[str, ...]
    chances: Floats | None = None
    regrets: Floats | None = None
    regret_base: str | None = None

    @property
    def winner(self) -> Any:
        """The label of the best alternative."""
        return self.alternatives.labels[self.order[0]]

    @property
    def table(self) -> pd.DataFrame:
        """The alternatives, best first, with their rank and score."""
        import pandas as pd

        data = self.alternatives
        frame = pd.DataFrame(data.values, index=data.labels, columns=data.criteria)
        added: dict[str, Any] = {"rank": self.ranks, METHODS[self.method][0]: self.scores}
        marks = {} if self.shortlist is None else {"shortlist": self.shortlist}
        if self.chances is not None:
            added |= {"chance": self.chances, "expected_regret": self.regrets}
        front = pd.DataFrame(added | marks, index=data.labels)
        return pd.concat([front, frame], axis=1).iloc[self.order]

    def __str__(self) -> str:
        lines = [f"{self.winner} is the best of {len(self.order):,} ({self.method})."]
        lines += [
            f"It stays so while {name}'s share, now {self.shares[name]:.3f}, is from "
            f"{each.low:.3f} to {each.high:.3f}."
            for name, each in self.leeway.items()
        ]
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])


def rank(
    table: Any,
    weights: Weights | Mapping[str, float] | None = None,
    method: str | None = None,
    *,
    reference: Mapping[str, float] | None = None,
    intervals: Mapping[str, tuple[float, float]] | None = None,
    maximise: Sequence[str] = (),
    normalisation: str = "minmax",
) -> Ranking:
    """Rank alternatives by a weighted sum, TOPSIS, a reference point or minimax regret.

    Parameters
    ----------
    table : Front, DataFrame, mapping, array_like or path
        One row an alternative and one column a criterion, each in its own unit. A mapping holds
        columns by name, and an array's columns are named c1, c2, and so on. A file is a saved
        front, or a table in CSV or xlsx. A first column of names labels the rows.
    weights : Weights or mapping of str to float, optional
        Weights with scales keep their prices; bare shares refer to the normalised columns. By
        default the shares are equal, over the criteria of ``reference`` if there is one.
    method : {"additive", "topsis", "reference", "intervals"}, optional
        ``"additive"`` is the weighted sum. ``"topsis"`` is the relative closeness to the ideal.
        ``"reference"`` puts first the nearest to the ``reference`` point [1]_ [2]_, and
        ``"intervals"`` the least worst regret over all shares within ``intervals``. The default
        is ``"additive"``, unless a ``reference`` or ``intervals`` are given.
    reference : mapping of str to float, optional
        The point aimed at, in the criteria's own units. By default it is the ideal, and a
        criterion left out is at its best. Doing better than the point counts as missing it.
    intervals : mapping of str to (float, float), optional
        In place of ``weights``, the least and the most of each share, for up to 12 criteria.
    maximise : sequence of str, default ()
        The criteria in which more is better, besides any that the front or the file marks so.
        In the others, less is better.
    normalisation : {"minmax", "sum", "vector", "max", "none"}, default "minmax"
        ``"minmax"`` runs each column from 0 at its worst to 1 at its best. ``"sum"``,
        ``"vector"`` and ``"max"`` divide it by its sum, its Euclidean length and its largest
        magnitude. ``"none"`` leaves it in its own unit.

    Returns
    -------
    Ranking
        The scores, the order, and the stability interval of each share.

    Raises
    ------
    InputError
        If the table cannot be read or has a cell that is not a finite number; a name is unknown;
        ``weights``, ``reference`` or ``intervals`` are not valid or do not suit the method; or
        the normalisation is ``"sum"`` and a value is negative.

    References
    ----------
    .. [1] Zhao, Wang, Zhang and Wang (2021). J. Mar. Sci. Eng. 9, 357, eq. 41.
    .. [2] Sobecka, Szłapczyński and Życzkowski (2020). Evolutionary multi-objective weather
       routing of sailboats, eq. 5.

    Examples
    --------
    >>> routes = {"time": [100, 104, 120], "fuel": [300, 240, 220]}
    >>> print(rank(routes, {"time": 1, "fuel": 1}))
    1 is the best of 3 (additive).
    It stays so while time's share, now 0.500, is from 0.238 to 0.789.
    It stays so while fuel's share, now 0.500, is from 0.211 to 0.762.
    """
    method = _chosen(method, weights, reference, intervals)
    whole = load_alternatives(table, maximise=maximise)
    notes = list(whole.notes)
    if weights is None and intervals is None:
        weights = dict.fromkeys(reference or whole.criteria, 1.0)
        notes.append("No weights were given, so the shares are equal.")
    if weights is not None and not isinstance(weights, Weights):
        weights = Weights(weights)
    names = list(intervals or {}) if weights is None else _weighed(weights, whole)
    data = whole.only(names)
    merits = data.merits(normalisation)
    if unused := [name for name in whole.criteria if name not in names]:
        notes.append(f"No weight was given to {', '.join(unused)}.")
    if constant := [name for name, v in zip(names, data.varies, strict=True) if not v]:
        notes.append(f"The alternatives do not differ in {', '.join(constant)}.")

    shortlist, gains = None, merits
    if weights is None:
        corners = interval_weights.corners(intervals or {})
        shares, scores = corners.mean(axis=0), interval_weights.worst_regrets(merits, corners)
        shortlist = interval_weights.unbeaten(merits, corners)
    else:
        shares = _shares(weights, data, normalisation, notes)
        if method == "reference":
            gains = -((merits - _target(data, reference, normalisation)) ** 2)
            scores = np.sqrt(np.abs(gains @ shares))
        else:
            scores = merits @ shares if method == "additive" else topsis_closeness(merits * shares)

    _, sign = METHODS[method]
    ranks, _ = rank_bounds(-sign * scores, 1e-12 * float(np.abs(scores).max()))
    # Among equals, an alternative never comes after one that it dominates.
    overall = whole.merits("minmax").sum(axis=1).round(12)
    beaten = np.zeros(len(ranks)) if shortlist is None else ~shortlist
    order = np.lexsort((np.array(data.labels, dtype=str), -overall, beaten, ranks))
    find = topsis_stability_interval if method == "topsis" else linear_stability_interval
    stability = {}
    if shortlist is None and len(names) > 1:
        for column, name in enumerate(names):
            stability[name] = find(gains, shares, int(order[0]), column, data.labels)
    notes += _about_the_winner(data, order, ranks)
    notes[:0] = unchecked_limits(weights) if weights else []
    chances = regrets = base = None
    if weights and weights.draws and method == "additive":
        costs, base = -data.values * data.signs, base_of(weights)
        chances, regrets = chances_and_regrets(costs, drawn_prices(weights, names))
    return Ranking(
        method,
        normalisation.lower(),
        whole,
        dict(zip(names, shares.tolist(), strict=True)),
        scores,
        ranks,
        order,
        stability,
        shortlist,
        tuple(notes),
        chances,
        regrets,
        base,
    )


def _chosen(method: str | None, weights: object, reference: object, intervals: object) -> str:
    for kind, given in (("reference", reference), ("intervals", intervals)):
        if not isinstance(given, Mapping | None):
            raise InputError(f"give the {kind} as a dict, by the criteria's names")
    if intervals is not None:
        implied = "intervals"
    elif reference:
        implied = "reference"
    else:
        implied = "additive"
    method = checked_choice("method", method or implied, METHODS)
    if reference and method != "reference":
        raise InputError(f"the {method} method takes no reference point; remove one or the other")
    if (intervals is not None) != (method == "intervals") or intervals == {}:
        raise InputError("the intervals method, and no other, takes an interval for each criterion")
    if intervals is not None and weights is not None:
        raise InputError("give either weights or intervals, not both")
    return method


def _weighed(weights: Weights, data: Alternatives) -> list[str]:
    """The weights' criteria, less any that has no weight and that the table lacks."""
    return [name for name, share in weights.shares.items() if share or name in data.criteria]


def _shares(weights: Weights, data: Alternatives, normalisation: str, notes: list[str]) -> Floats:
    given = np.array([weights.shares[name] for name in data.criteria])
    if not weights.scales:
        return given
    own = np.array([weights.scales[name] for name in data.criteria])
    shares: Floats = given * np.where(data.varies, data.divisors(normalisation) / own, 1)
    shares /= shares.sum()
    if np.abs(shares - given).max() > 1e-9:
        notes.append("The weights keep their prices; their shares are restated for this table.")
    return shares


def _target(data: Alternatives, reference: Mapping[str, float] | None, kind: str) -> Floats:
    point = {name: best for name, (_, best) in data.swings.items()}
    for name, value in (reference or {}).items():
        if name not in point:
            raise InputError(
                f"the reference point has {name}, but the weighted criteria are {', '.join(point)}"
            )
        point[name] = checked_number(f"the reference for {name}", value, -np.inf)
    return data.merits(kind, np.array(list(point.values())))


def topsis_closeness(weighted: Floats) -> Floats:
    """Each row's d⁻ ÷ (d⁺ + d⁻), from its distances to the ideal (d⁺) and the anti-ideal (d⁻)."""
    to_best = np.linalg.norm(weighted.max(axis=0) - weighted, axis=1)
    to_worst = np.linalg.norm(weighted - weighted.min(axis=0), axis=1)
    both = to_best + to_worst
    return np.array(np.divide(to_worst, both, out=np.full(len(both), 0.5), where=both > 0))


def _about_the_winner(data: Alternatives, order: Ints, ranks: Ints) -> list[str]:
    notes = []
    tied = int((ranks == 1).sum())
    if tied > 1:
        notes.append(f"{tied} alternatives tie for first place.")
    lead = (data.values - data.values[order[0]]) * data.signs * data.varies
    better = (lead >= 0).all(axis=1) & (lead > 0).any(axis=1)
    if better.any():
        row = order[better[order]][0]
        notes.append(
            f"{data.labels[row]} is better than the winner in some criterion and worse in none: "
            "nearness to a reference point counts doing better than it as a miss."
        )
    return notes
