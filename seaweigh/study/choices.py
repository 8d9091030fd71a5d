"""Choices among a few routes that were offered, to learn weights from."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.study.calibration.observed import stated_in
from seaweigh.weighting.stated import Belief, belief_of, scales_of
from seaweigh.weighting.weights import Weights, draws_of

if TYPE_CHECKING:
    from seaweigh.study.calibration.estimator import InverseWeights


@dataclass(frozen=True, repr=False)
class Choices:
    """Routes that were offered, and the one taken each time: what ``read_choices`` returns.

    Parameters
    ----------
    networks : list of Network
        One for each choice, with an arc for each route offered. A benefit is stated as the
        shortfall from the most that was offered, so that less is better on every criterion.
    routes : list of Route
        The one that was taken on each.
    experts : list, or None
        Who made each choice.
    covariates : DataFrame or None
        A row for each choice.
    warnings : list of str
        What of the table was not used.
    """

    networks: list[Network]
    routes: list[Route]
    experts: list[Hashable] | None
    covariates: pd.DataFrame | None
    warnings: list[str]

    def calibrate(self, **settings: Any) -> InverseWeights:
        """Recover weights from the choices.

        Parameters
        ----------
        **settings : dict
            Arguments of ``InverseWeights``.

        Returns
        -------
        InverseWeights
            Fitted. Read ``verdict_`` before ``weights_``.

        Raises
        ------
        InputError
            As in ``InverseWeights.fit``.
        """
        from seaweigh.study.calibration.estimator import InverseWeights

        model = InverseWeights(**settings)
        model.fit(self.networks, self.routes, experts=self.experts, covariates=self.covariates)
        model.warnings_ += self.warnings
        return model

    def stated_weights(self) -> Weights:
        """Find the weights of one respondent, or of a few who agree, from a few answers.

        ``calibrate`` needs many choices, and tests them. This is the posterior of ``Interview``.

        Returns
        -------
        Weights
            With their draws.
        """
        names = self.networks[0].names
        choices = stated_in(self, names)
        belief = belief_of(choices, scales_of(choices), None, np.random.default_rng(0))
        return stated_weights(belief, names, len(choices))

    def __repr__(self) -> str:
        return f"Choices({len(self.routes)} choices, on {', '.join(self.networks[0].names)})"


def stated_weights(
    belief: Belief, names: Sequence[str], answers: int, start: Weights | None = None
) -> Weights:
    """Weights that answers have moved keep the limits, the effects and the verdict of the start."""
    prices, scales = (
        dict(zip(names, each.tolist(), strict=True)) for each in (belief.centre, belief.scales)
    )
    kept = {
        key: value for key, value in (start.details if start else {}).items() if key == "verdict"
    }
    return replace(
        Weights.from_prices(prices, scales),
        effects=start.effects if start else {},
        limits=start.limits if start else {},
        draws=draws_of(names, belief.prices),
        method=f"{start.method or 'weights'}, and asking" if start else "asking",
        details=kept | {"answers": answers},
    )
