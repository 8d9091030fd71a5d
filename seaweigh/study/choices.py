"""Choices among a few routes that were offered, to learn weights from."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from seaweigh.network.network import Network
from seaweigh.network.route import Route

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

    def __repr__(self) -> str:
        return f"Choices({len(self.routes)} choices, on {', '.join(self.networks[0].names)})"
