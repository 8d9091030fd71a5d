"""The result of comparing weighting methods, and the statistics drawn from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from seaweigh.arrays import Floats
from seaweigh.files.notebook import table_html
from seaweigh.inverse.uncertainty import Spans
from seaweigh.inverse.validation import CONFIDENCE, gain_of
from seaweigh.network.route import Route
from seaweigh.tracks.track import Track
from seaweigh.weighting.weights import Weights

INVERSE, EQUAL = "inverse", "equal"
SCORE, ERROR = "log_likelihood", "prediction_error"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Weighting methods side by side: what ``compare_weights`` returns.

    Inverse optimisation picks each route with weights fitted to the other folds; its ``weights``
    are those fitted to all voyages.

    Parameters
    ----------
    weights : dict of str to Weights
        By method, the best first, all on ``scales``.
    scales : dict of str to float
        The raw units of each criterion that its share stands for.
    units : dict of str to str
        Each criterion's unit.
    known : Weights or None
        The experts' true weights, if they were given.
    voyages : list of str
        The voyages' names.
    folds : list of int
        Each voyage's fold, from 1.
    expert_totals : ndarray
        By voyage and criterion, in raw units.
    expert_tracks : list of Track or None
        Each expert's track; None on a plain graph.
    routes : dict of str to list of Route
        By method, the route that it picks on each voyage.
    measures : dict of str to dict of str to ndarray
        By measure and method, a value for each voyage. See the notes.
    tau : ndarray
        The mean over voyages of Kendall's τ-b between two methods' orders of the voyage's
        candidate routes, in the order of ``weights``; NaN where no order exists.
    warnings : list of str
        What to know before relying on the result.
    note : str, default ""
        The study's own remark, which the tables and figures repeat.
    share_intervals : dict of str to dict of str to (float, float), optional
        At 95%, for the methods that work from the voyages. A judgement has none.
    experts : list of int, default ()
        A number for each voyage's expert, by which the intervals are clustered.

    Notes
    -----
    - ``log_likelihood``: of the expert's route, in a mixed logit whose median expert has the
      method's weights and whose errors were fitted to the other folds. More is better, and it
      ranks the methods. It is absent where a cycle costs nothing.
    - ``prediction_error``: how far the picked route's totals lie from the expert's, as a share of
      each criterion's range, averaged over the criteria. No price enters it.
    - ``regret``: the share of the expert's cost that the picked route saves, at the method's own
      prices. Prices at which all routes cost much the same have little, however wrong they are.
    - ``distance_nmi``: how far apart the two ships are, averaged over time. Only for tracks.
    - ``known_regret``: what the picked route costs beyond the best, at the experts' true prices.
      Only where those are known, as for generated experts.
    """

    weights: Mapping[str, Weights]
    scales: Mapping[str, float]
    units: Mapping[str, str]
    known: Weights | None
    voyages: Sequence[str]
    folds: Sequence[int]
    expert_totals: Floats
    expert_tracks: Sequence[Track | None]
    routes: Mapping[str, Sequence[Route]]
    measures: Mapping[str, Mapping[str, Floats]]
    tau: Floats
    warnings: list[str]
    note: str = ""
    share_intervals: Mapping[str, Spans] = field(default_factory=dict)
    experts: Sequence[int] = ()

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each method and measure, in the order of ``weights``.

        ``mean`` is over voyages, and ``low`` and ``high`` bound it with 95% confidence. ``excess``
        is the mean's excess over that of inverse optimisation, with its own paired interval.
        """
        rows = []
        for method in self.weights:
            for measure, by_method in self.measures.items():
                values = by_method[method]
                mean, low, high = self._mean(values)
                if values.min() >= 0:
                    low = max(low, 0)
                excess = self._mean(values - by_method[INVERSE])
                rows.append([method, measure, mean, low, high, *excess])
        columns = ["mean", "low", "high", "excess", "excess_low", "excess_high"]
        return pd.DataFrame(rows, columns=["method", "measure", *columns])

    @property
    def shares(self) -> pd.DataFrame:
        """A row for each method and criterion. ``low`` and ``high`` are NaN for a judgement."""
        rows = [
            [
                method,
                name,
                weights.shares[name],
                scale,
                weights.prices[name],
                self.units[name],
                *self.share_intervals.get(method, {}).get(name, (np.nan, np.nan)),
            ]
            for method, weights in self.weights.items()
            for name, scale in self.scales.items()
        ]
        return pd.DataFrame(
            rows, columns=["method", "criterion", "share", "scale", "price", "unit", "low", "high"]
        )

    @property
    def by_voyage(self) -> pd.DataFrame:
        """A row for each method, voyage and measure."""
        rows = [
            [method, voyage, fold, measure, float(by_method[method][at])]
            for method in self.weights
            for at, (voyage, fold) in enumerate(zip(self.voyages, self.folds, strict=True))
            for measure, by_method in self.measures.items()
        ]
        return pd.DataFrame(rows, columns=["method", "voyage", "fold", "measure", "value"])

    @property
    def totals(self) -> pd.DataFrame:
        """A row for each method, voyage and criterion: the picked route's total, the expert's."""
        rows = [
            [method, voyage, name, route.totals[name], float(total), self.units[name]]
            for method in self.weights
            for voyage, route, totals in zip(
                self.voyages, self.routes[method], self.expert_totals, strict=True
            )
            for name, total in zip(self.scales, totals, strict=True)
        ]
        return pd.DataFrame(
            rows, columns=["method", "voyage", "criterion", "picked", "expert", "unit"]
        )

    @property
    def agreement(self) -> pd.DataFrame:
        """A row for each pair of methods: τ on routes and on criteria, and how often they agree."""
        rows: list[list[Any]] = []
        for (i, one), (j, other) in combinations(enumerate(self.weights), 2):
            shares = np.array([list(self.weights[each].shares.values()) for each in (one, other)])
            pairs = zip(self.routes[one], self.routes[other], strict=True)
            same = float(np.mean([a.arcs == b.arcs for a, b in pairs]))
            rows.append([one, other, float(self.tau[i, j]), float(kendall_tau(shares)[0, 1]), same])
        columns = ["method", "other", "routes_tau", "criteria_tau", "same_route"]
        return pd.DataFrame(rows, columns=columns)

    @property
    def ranked_by(self) -> str:
        """The measure that orders the methods."""
        return SCORE if SCORE in self.measures else ERROR

    def _mean(self, values: Floats) -> tuple[float, float, float]:
        mean = gain_of(values, np.array(self.experts or range(len(values))))
        return mean.mean, mean.low, mean.high

    def __repr__(self) -> str:
        return f"Comparison({len(self.weights)} methods, {len(self.voyages)} voyages)"

    def _repr_html_(self) -> str:
        errors = self.summary.query(f"measure == '{self.ranked_by}'")
        columns = {"method": errors["method"].tolist()}
        for name in self.scales:
            columns[f"share of {name}"] = [
                f"{self.weights[m].shares[name]:.3f}" for m in columns["method"]
            ]
        columns[f"{self.ranked_by.replace('_', ' ')} ({CONFIDENCE:.0%} interval)"] = [
            "{:z.3f} ({:z.3f} to {:z.3f})".format(*row)
            for row in errors[["mean", "low", "high"]].to_numpy()
        ]
        title = f"{len(self.weights)} weighting methods on {len(self.voyages)} voyages"
        return table_html(title, columns, filter(None, [self.note, *self.warnings]))


def kendall_tau(scores: Floats) -> Floats:
    """Kendall's τ-b between every two rows; NaN for a row whose scores are all tied."""
    first, second = np.triu_indices(scores.shape[1], 1)
    steps = scores[:, first] - scores[:, second]
    signs = np.sign(steps) * (np.abs(steps) > 1e-12 * np.abs(scores).max(axis=1, keepdims=True))
    products = signs @ signs.T
    sizes = np.sqrt(np.outer(products.diagonal(), products.diagonal()))
    return np.array(products / np.where(sizes > 0, sizes, np.nan))
