"""The estimator: weights under which observed routes are as near to optimal as they can be."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, unknown_name
from seaweigh.inverse import cuts, kkt
from seaweigh.inverse.voyages import Observed, Voyages, observe
from seaweigh.models.best import best_route
from seaweigh.models.pricing import hardly_met, ideal_and_range, scales_from
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.weighting.weights import Weights

_FORMS = {"cuts": cuts.least_gap, "kkt": kkt.least_gap}
# A relative gap below this is the solver's tolerance, and not the expert's doing.
_NO_GAP = 1e-8


class InverseWeights(BaseEstimator):  # type: ignore[misc]
    """Recover weights from routes, by minimising the experts' duality gaps.

    ``criteria`` defaults to all of the first network's, and ``scales`` to ``default_scales``.
    ``method="kkt"`` solves the whole programme, with a row for each arc of each voyage; ``"cuts"``
    reaches the same optimum far sooner.

    After ``fit``:

    - ``weights_``: a centre of all the weights that fit best.
    - ``gap_``: the programme's optimum, which is the experts' excess cost over their cost.
    - ``gaps_``: the same for each voyage; negative where a track beats its network.
    - ``share_ranges_``: the least and most of each share under which every route is optimal, or
      None if there are no such weights.
    - ``warnings_``: what the data cannot tell.

    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5, 8], "fuel": [9, 6, 3]})
    >>> network = Network.from_arcs(arcs, source=0, sink=1)
    >>> model = InverseWeights().fit([network], [network.route(arcs=[1])])
    >>> 1 < model.weights_.exchange_rate("time", "fuel") < 3  # the prices that pick that arc
    True
    """

    weights_: Weights
    gap_: float
    gaps_: list[float]
    share_ranges_: dict[str, tuple[float, float]] | None
    warnings_: list[str]

    def __init__(
        self,
        criteria: Sequence[str] | None = None,
        *,
        method: Literal["cuts", "kkt"] = "cuts",
        scales: Mapping[str, float] | None = None,
    ) -> None:
        self.criteria = criteria
        self.method = method
        self.scales = scales

    def fit(self, networks: Sequence[Network], routes: Sequence[Observed]) -> Self:
        """Fit to a route on each network: a ``Route``, a list of nodes, or a ``Track``."""
        if self.method not in _FORMS:
            raise InputError(unknown_name("method", self.method, _FORMS))
        networks = _listed(networks)
        names = [networks[0].names[column] for column in networks[0]._weighable(self.criteria)]
        if len(names) < 2 or len(set(names)) < len(names):
            raise InputError(f"the criteria are {names}; weights need two or more, each named once")
        totals, warnings = observe(networks, routes, names)
        if not totals.any():
            raise InputError("every route costs nothing on every criterion, so no weights follow")
        ideal, spread = ideal_and_range(networks, names)
        scales = scales_from(names, ideal, spread) | dict(self.scales or {})
        networks[0]._columns(scales)
        scales = dict(Weights(dict.fromkeys(names, 1), scales).scales)
        voyages = Voyages(networks, names, np.array(list(scales.values())), totals)

        optimum, corner = _FORMS[self.method](voyages)
        gap = voyages.gaps(corner)[1]
        rare = hardly_met(networks[0], names, spread)
        if len(rare) < len(names):
            voyages, gap = _drop_needless(voyages, gap, rare)
        shares, ranges = cuts.centre(voyages, gap * (1 + 1e-7) + 1e-10 if gap > _NO_GAP else gap)

        fitted = dict(zip(voyages.names, shares.tolist(), strict=True))
        spans = {
            name: (low, high) for name, (low, high) in zip(fitted, ranges.tolist(), strict=True)
        }
        self.weights_ = Weights({name: fitted.get(name, 0.0) for name in names}, scales)
        self.gap_ = max(optimum, 0.0)
        self.gaps_ = voyages.gaps(shares)[0].tolist()
        self.share_ranges_ = (
            {name: spans.get(name, (0.0, 1.0)) for name in names} if gap <= _NO_GAP else None
        )
        self.warnings_ = warnings + self._caveats(rare, list(fitted))
        return self

    def predict(self, networks: Sequence[Network]) -> list[Route]:
        """The best route on each network at the fitted prices."""
        check_is_fitted(self)
        return [best_route(network, weights=self.weights_) for network in _listed(networks)]

    def score(self, networks: Sequence[Network], routes: Sequence[Observed]) -> float:
        """Minus the relative gap of some routes at the fitted prices: 0 is a perfect fit."""
        check_is_fitted(self)
        networks, prices = _listed(networks), self.weights_.prices
        totals, _ = observe(networks, routes, list(prices))
        voyages = Voyages(networks, list(prices), np.ones(len(prices)), totals)
        return -voyages.gaps(np.array(list(prices.values())))[1]

    def _caveats(self, rare: list[str], fitted: list[str]) -> list[str]:
        notes = []
        for name in self.weights_.shares:
            if name not in fitted:
                notes.append(
                    f"The weight of {name} cannot be told from these voyages: it hardly differs "
                    "between their good routes. Its share is set to 0, which is not a finding."
                )
            elif name in rare:
                notes.append(
                    f"These voyages hardly differ in {name}, so its price may not carry over to "
                    "voyages that do."
                )
            elif (
                self.share_ranges_
                and self.share_ranges_[name][0] < 1e-6 < self.share_ranges_[name][1]
            ):
                notes.append(
                    f"The routes do not show that {name} matters: they fit as well with no weight "
                    "on it. Read its range, not its share."
                )
        gaps: Floats = np.array(self.gaps_)
        if self.share_ranges_ is None:
            notes.append(
                f"No weights make every route optimal: at the best fit, {np.sum(gaps > _NO_GAP)} "
                f"of {len(gaps)} cost more than they need, by up to {100 * gaps.max():.2g}%. The "
                "shares are an estimate, and their uncertainty is not measured."
            )
        if beaten := np.sum(gaps < -1e-4):
            notes.append(
                f"{beaten} track(s) beat the best route of their network, by up to "
                f"{-100 * gaps.min():.2g}%, and so say less about the weights than they could. "
                "A finer [lattice] narrows this."
            )
        return notes


def _listed(networks: Sequence[Network]) -> list[Network]:
    listed = [] if isinstance(networks, Network) else list(networks)
    if not listed or not all(isinstance(network, Network) for network in listed):
        raise InputError("give a list of networks, one for each voyage")
    return listed


def _drop_needless(voyages: Voyages, gap: float, rare: list[str]) -> tuple[Voyages, float]:
    """Leave out each criterion that was hardly met, if the fit is as good without it.

    Its scale is tiny, so any share that a centre gave it would be an enormous, arbitrary price.
    """
    for name in rare:
        fewer = voyages.without(name)
        if fewer.totals.any() and (new := fewer.gaps(cuts.least_gap(fewer)[1])[1]) <= gap + _NO_GAP:
            voyages, gap = fewer, new
    return voyages, gap
