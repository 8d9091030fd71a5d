"""All that a fit is given, checked and put in an order of its own."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seaweigh.arrays import Ints
from seaweigh.errors import InputError
from seaweigh.inverse.covariates import Coding, Covariates, table_of
from seaweigh.inverse.voyages import Voyages
from seaweigh.network.network import Network
from seaweigh.study.calibration.logbooks import Logbook
from seaweigh.study.calibration.observed import Observation, voyages_of


@dataclass(frozen=True)
class Decisions:
    """The ``voyages`` are in raw units, with criteria by name and voyages by ``Voyages.in_order``.

    So nothing that is fitted depends on how either was listed. ``observations`` and ``logbooks``
    are in that order too. ``criteria``, and the ``experts`` of the voyages, are as they were
    listed.
    """

    voyages: Voyages
    observations: list[Observation]
    logbooks: list[Logbook | None]
    criteria: list[str]
    experts: list[Hashable]
    coding: Coding

    @classmethod
    def of(
        cls,
        networks: Sequence[Network],
        observations: Sequence[Observation],
        criteria: Sequence[str],
        experts: Sequence[Hashable] | None = None,
        covariates: Covariates | None = None,
        coding: Coding | Collection[str] = (),
    ) -> Decisions:
        """``coding`` is that of an earlier fit, or the covariates that enter by their logarithm."""
        names, titles = sorted(criteria), voyage_names(observations)
        raw = voyages_of(networks, observations, names)
        labels: list[Hashable] = list(titles) if experts is None else labels_of(experts, titles)
        numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
        table = table_of(covariates, len(raw))
        coding = coding if isinstance(coding, Coding) else Coding.of(table, coding, titles)
        raw = replace(raw, covariates=coding.rows(table, titles))
        # One expert is no population, so each of his voyages is then taken as a draw from him.
        if len(numbers) > 1:
            raw = replace(raw, experts=np.array([numbers[label] for label in labels]))
        raw = raw.in_order()
        ordered = [observations[v] for v in raw.index]
        logbooks = [Logbook.of(each, names) for each in ordered]
        return cls(raw, ordered, logbooks, list(criteria), labels, coding)

    @property
    def listed(self) -> Ints:
        """The places of the voyages here, in the order in which they were listed."""
        return np.argsort(self.voyages.index)

    @property
    def networks(self) -> Sequence[Network]:
        """As they were listed."""
        return self.voyages.searcher.networks


def labels_of(experts: Sequence[Hashable], voyages: Sequence[str]) -> list[Hashable]:
    """Refuse anything but a label for each voyage."""
    if isinstance(experts, str) or not isinstance(experts, Collection):
        raise InputError("experts takes a list with a label for each voyage, such as its ship's")
    labels: list[Hashable] = pd.Series(list(experts), dtype=object).tolist()
    if len(labels) != len(voyages):
        raise InputError(
            f"there are {len(voyages)} voyages and {len(labels)} experts; give one each"
        )
    for voyage, label in zip(voyages, labels, strict=True):
        if not isinstance(label, Hashable) or pd.isna(label) is True or label == "":
            raise InputError(f"the expert of {voyage} is {label!r}; give a name or a number")
    return labels


def voyage_names(observations: Sequence[Observation]) -> list[str]:
    """Their names, with a number added where two have the same."""
    names = pd.Series([each.name for each in observations])
    twice = names.duplicated(keep=False)
    return [f"{name} ({at + 1})" if twice[at] else name for at, name in enumerate(names)]
