"""Covariates: from a table of each voyage's conditions to the model's columns, and back."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, located, unknown_name
from seaweigh.weighting.effects import Effect, changed_effect, effect_at, level_of

# A column for each covariate, or a row for each voyage.
Covariates = pd.DataFrame | Mapping[str, Sequence[Any]] | Sequence[Mapping[str, Any]]

# A column is collinear if the others leave under this share of its deviation unexplained.
_COLLINEAR = 1e-3
_MISSING = ("", "-", "n/a", "#n/a", "nan", "null")
# Such as "$620" or "12.5 m", which must not pass for a word.
_WITH_UNIT = r"[$€£]\s?[-+\d.,]+|[-+\d.,]*\d(\s\D+|%)"


@dataclass(frozen=True)
class Coding:
    """The model's columns: a number or its logarithm, or a dummy for each level but the first.

    ``kinds`` says how each covariate is read. Its effects there are on the columns themselves, by
    their labels, so that they give a voyage's row less the mean row.
    """

    kinds: dict[str, Effect]
    labels: list[str]
    deviations: Floats

    @classmethod
    def of(cls, table: pd.DataFrame, logged: Collection[str], voyages: Sequence[str]) -> Coding:
        """Raises ``InputError`` for a covariate that is missing, constant or collinear."""
        names = sorted(table.columns)
        for name in sorted(set(logged) - set(names)):
            raise InputError(f"log_covariates names an {unknown_name('covariate', name, names)}")
        kinds = {name: _kind(table[name], name in logged, voyages) for name in names}
        labels = [label for kind in kinds.values() for label in kind.criteria]
        rows = cls(kinds, labels, np.ones(len(labels))).rows(table, voyages)
        coding = cls(kinds, labels, rows.std(axis=0))
        rows /= coding.deviations
        for at in range(1, len(labels)):
            parts = np.linalg.lstsq(rows[:, :at], rows[:, at], rcond=None)[0]
            if (rows[:, at] - rows[:, :at] @ parts).std() < _COLLINEAR:
                others = " and ".join(np.array(labels[:at])[np.abs(parts) > _COLLINEAR])
                raise InputError(
                    f"the covariate {labels[at]} is collinear with {others} on these voyages, so "
                    "their effects cannot be told apart; leave one out"
                )
        return coding

    def rows(self, table: pd.DataFrame, voyages: Sequence[str]) -> Floats:
        """By voyage and column, in standard deviations from the mean."""
        self.require(table)
        if not self.labels:
            return np.empty((len(voyages), 0))
        rows = []
        for voyage, values in zip(voyages, records(table), strict=True):
            with located(voyage):
                row = {
                    k: v
                    for n, kind in self.kinds.items()
                    for k, v in effect_at(kind, n, values[n]).items()
                }
            rows.append([row[label] for label in self.labels])
        return np.asarray(np.reshape(rows, (len(voyages), -1)) / self.deviations)

    def require(self, table: pd.DataFrame) -> None:
        """Refuse a table of other covariates than those that were fitted."""
        if set(table) != set(self.kinds):
            raise InputError(
                f"the covariates that were fitted are {sorted(self.kinds)}, and these are "
                f"{sorted(table.columns)}; give the same"
            )

    def effects(self, slopes: Floats, criteria: Sequence[str]) -> dict[str, Effect]:
        """For a weights file, from the slopes of some criteria's log prices by column."""

        def on_prices(on_columns: Mapping[str, float]) -> dict[str, float]:
            row = np.array([on_columns.get(label, 0) for label in self.labels]) / self.deviations
            return dict(zip(criteria, (row @ slopes).tolist(), strict=True))

        return {name: changed_effect(kind, on_prices) for name, kind in self.kinds.items()}


def table_of(covariates: Covariates | None, count: int) -> pd.DataFrame:
    """With a row for each of so many voyages."""
    if covariates is None:
        return pd.DataFrame(index=range(count))
    form = "as a table with a row for each voyage, or as in {'laden': [1, 0, 1]}"
    try:
        table = pd.DataFrame(covariates)
    except (TypeError, ValueError):
        raise InputError(f"give the covariates {form}") from None
    if not all(isinstance(name, str) for name in table) or table.columns.has_duplicates:
        raise InputError(f"give each covariate a name of its own, {form}")
    if len(table.columns) and len(table) != count:
        raise InputError(
            f"there are {count} voyages and {len(table)} rows of covariates; give one each"
        )
    return table.reset_index(drop=True).reindex(range(count))


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Each voyage's values by name; None for one that is missing."""
    cells = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    return [dict(zip(table.columns, row, strict=True)) for row in cells]


def _kind(column: pd.Series, logged: bool, voyages: Sequence[str]) -> Effect:
    name, texts = str(column.name), column.map(level_of)
    if (missing := np.flatnonzero(column.isna() | texts.isin(_MISSING))).size:
        more = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
        raise InputError(
            f"the covariate {name} is missing for {voyages[missing[0]]}{more}; give it for every "
            "voyage, or leave those out"
        )
    numbers = pd.to_numeric(column.astype(object), errors="coerce").to_numpy(dtype=float)
    wrong = ~np.isfinite(numbers) | (logged & (numbers <= 0))
    if wrong.any() and (
        logged or not np.isnan(numbers).all() or texts.str.fullmatch(_WITH_UNIT).all()
    ):
        at, wanted = wrong.argmax(), "above 0" if logged else "with no unit, or words throughout"
        raise InputError(
            f"the covariate {name} is {column[at]!r} for {voyages[at]}; give numbers {wanted}"
        )
    if texts.nunique() == 1 or np.ptp(numbers) == 0:
        raise InputError(
            f"the covariate {name} is constant: it is {column[0]} on every voyage, so it can show "
            "no effect; leave it out"
        )
    if not wrong.any():
        # Sorted, so that the sum does not depend on the voyages' order.
        mean = float(np.exp(np.log(np.sort(numbers)).mean()) if logged else np.sort(numbers).mean())
        seen = float(numbers.min()), float(numbers.max())
        return Effect({f"log {name}" if logged else name: 1.0}, mean, logged, seen)
    parts = texts.value_counts(normalize=True).sort_index()
    if len(parts) > max(len(texts) / 2, 2):
        raise InputError(
            f"the covariate {name} has {len(parts)} different words on {len(texts)} voyages, which "
            "is too many to show an effect; merge some, or leave it out"
        )
    first, *others = parts.index
    return Effect(
        levels={
            level: {
                f"{name}: {each}, against {first}": (each == level) - parts[each] for each in others
            }
            for level in parts.index
        }
    )
