"""All that a fit is given, checked and put in an order of its own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from seaweigh.arrays import Floats, Ints
from seaweigh.errors import InputError
from seaweigh.inverse.covariates import Coding, Covariates, table_of
from seaweigh.inverse.searcher import Searcher
from seaweigh.inverse.voyages import Voyages
from seaweigh.network.caps import with_arcs
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.study.calibration.logbooks import Logbook
from seaweigh.study.calibration.observed import Observation, voyages_of


@dataclass(frozen=True)
class Decisions:
    """The ``voyages`` are in raw units, with criteria by name and voyages by ``Voyages.in_order``.

    So nothing that is fitted depends on how either was listed. ``observations`` and ``logbooks``
    are in that order too. ``criteria``, and the ``experts`` of the voyages, are as they were
    listed. Decisions that are within caps have the ``whole`` ones, and each network's arcs in
    those.
    """

    voyages: Voyages
    observations: list[Observation]
    logbooks: list[Logbook | None]
    criteria: list[str]
    experts: list[Hashable]
    coding: Coding
    whole: tuple[Decisions, Sequence[Ints | None]] | None = None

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

    def within(self, arcs: Sequence[Ints | None], caps: Mapping[str, float]) -> Decisions:
        """With only some arcs of each network, as listed, which keep some caps; None for all."""
        pairs = zip(self.networks, arcs, strict=True)
        networks = [each if own is None else with_arcs(each, own) for each, own in pairs]
        # A route that has lost an arc stands beside its network's, as a track does.
        lost = [
            isinstance(each.route, Route)
            and (own := arcs[v]) is not None
            and not np.isin(each.route.arcs, own).all()
            for v, each in zip(self.voyages.index, self.observations, strict=True)
        ]
        searcher, tracked = Searcher(networks, self.voyages.names), self.voyages.tracked | lost
        voyages = replace(self.voyages, searcher=searcher, tracked=tracked)
        books = [
            book.within(caps) if book and arcs[v] is not None else book
            for v, book in zip(voyages.index, self.logbooks, strict=True)
        ]
        return replace(self, voyages=voyages, logbooks=books, whole=(self, arcs))

    def best_routes(self, prices: Floats) -> list[Route]:
        """At raw prices, in this order, as routes of the networks that the user gave."""
        routes = self.voyages.searcher.routes(self.voyages.index, prices)
        if self.whole is None:
            return routes
        whole, arcs = self.whole
        return [
            route
            if (own := arcs[v]) is None
            else whole.networks[v].route(arcs=own[route.arcs], prices=route.prices)
            for v, route in zip(self.voyages.index, routes, strict=True)
        ]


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
    names = [each.name for each in observations]
    uses = Counter(names)
    return [f"{name} ({at})" if uses[name] > 1 else name for at, name in enumerate(names, 1)]
