"""What repeated calibrations on generated masters show, and how many voyages that calls for."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from seaweigh.weighting.weights import Weights

if TYPE_CHECKING:
    from seaweigh.study.calibration.estimator import InverseWeights

Outlook = Literal["reached", "more", "floor", "biased", "unbounded", "unknown"]

# A precision counts as reached only if the estimate keeps it in this share of the repeats.
_MOSTLY = 0.8
# Further than this many times the voyages tried, the law of 1/√n is not to be trusted.
_FURTHEST = 10


@dataclass(frozen=True)
class RateScore:
    """How one exchange rate came out over the repeats, relative to the true rate.

    ``error`` is the median size of the error, ``bias`` its median with its sign, and
    ``half_width`` the interval's median; each may be infinite. ``covered`` is the share of the
    intervals that hold the truth, and ``within`` that of the estimates that keep the precision.
    """

    error: float
    bias: float
    half_width: float
    covered: float
    within: float


@dataclass(frozen=True)
class TrialScore:
    """The calibrations on one number of voyages.

    ``share_error`` is the median L1 error of the shares, ``share_width`` the median width of their
    intervals, and ``shares_covered`` the share of those that hold the truth.
    """

    voyages: int
    share_error: float
    share_width: float
    shares_covered: float
    rates: dict[str, RateScore]


@dataclass(frozen=True)
class Need:
    """The voyages that one rate needs, if that can be said, and why in a ``sentence``."""

    outlook: Outlook
    voyages: int | None
    sentence: str


@dataclass(frozen=True)
class Trial:
    """How well generated masters' weights were recovered: what ``run_trial`` returns.

    Parameters
    ----------
    truth : Weights
        The masters' weights on the criteria that were weighed.
    rate_base : str
        The criterion that rates are in.
    precision : float
        The precision asked of each rate, as a fraction of it.
    repeats : int
        The calibrations behind each score.
    scores : list of TrialScore
        For each number of ``voyages``, rising: ``share_error``, ``share_width``,
        ``shares_covered``, and in ``rates`` each rate's ``error``, ``bias``, ``half_width``,
        ``covered`` and ``within``. See docs/trials.md.
    masters : dict
        The keywords with which ``generate_experts`` made the masters.
    departures : (str, str)
        The first and the last that could be drawn, in ISO 8601.
    warnings : list of str
        What else to know.

    Attributes
    ----------
    needs : dict of str to Need
        For each rate an ``outlook``, the ``voyages`` that it needs or None, and a ``sentence``.
    voyages_needed : int or None
        The fewest voyages tried from which on every rate has the precision; None if none has.
    answer : str
        The same in a sentence, with whether more voyages would help.
    """

    truth: Weights
    rate_base: str
    precision: float
    repeats: int
    scores: list[TrialScore]
    masters: dict[str, object]
    departures: tuple[str, str]
    warnings: list[str]

    @property
    def needs(self) -> dict[str, Need]:
        """For each rate, the voyages that it needs."""
        return {
            name: need_of({each.voyages: each.rates[name] for each in self.scores}, self.precision)
            for name in self.scores[0].rates
        }

    @property
    def voyages_needed(self) -> int | None:
        """The fewest voyages tried from which on every rate has the precision."""
        needs = self.needs.values()
        if any(need.outlook != "reached" for need in needs):
            return None
        return max(need.voyages or 0 for need in needs)

    @property
    def answer(self) -> str:
        """How many voyages reach the precision; or that none tried does, and if more would."""
        goal = f"every rate to within {100 * self.precision:g}%"
        if self.voyages_needed:
            return f"{self.voyages_needed} voyages give {goal}."
        needs, most = self.needs, self.scores[-1].voyages
        stuck = [name for name, need in needs.items() if need.outlook in ("floor", "biased")]
        if stuck:
            outlook = f"more are unlikely to help with {' or '.join(stuck)}"
        elif all(need.voyages for need in needs.values()):
            outlook = f"about {max(need.voyages or 0 for need in needs.values())} may"
        else:
            outlook = "this trial cannot tell whether more would"
        return f"No number of voyages tried, up to {most}, gives {goal}; {outlook}."


def score_of(
    voyages: int, models: Sequence[InverseWeights], truth: Weights, base: str, precision: float
) -> TrialScore:
    """Hold fitted models against the truth, whose scales they share."""
    true = np.array(list(truth.shares.values()))
    shares = np.array([[model.weights_.shares[name] for name in truth.shares] for model in models])
    spans = [model.share_intervals_ or model.share_ranges_ for model in models]
    low, high = np.array([[each[name] for name in truth.shares] for each in spans]).T
    return TrialScore(
        voyages,
        share_error=float(np.median(np.abs(shares - true).sum(axis=1))),
        share_width=float(np.median(high - low)),
        shares_covered=float(np.mean((true >= low.T - 1e-9) & (true <= high.T + 1e-9))),
        rates={
            name: _rate_score(models, name, base, truth.exchange_rate(name, base), precision)
            for name, share in truth.shares.items()
            if share and name != base
        },
    )


def _rate_score(
    models: Sequence[InverseWeights], name: str, base: str, true: float, precision: float
) -> RateScore:
    # A fit that gives the base no weight values everything else without end.
    found = [
        (model.rates_[name], *model.rate_intervals_[name])
        if model.rate_base_ == base
        else (math.inf, 0.0, math.inf)
        for model in models
    ]
    rate, low, high = np.array(found).T / true
    return RateScore(
        error=float(np.median(np.abs(rate - 1))),
        bias=float(np.median(rate - 1)),
        half_width=float(np.median(high - low) / 2),
        covered=float(np.mean((low <= 1 + 1e-9) & (high >= 1 - 1e-9))),
        within=float(np.mean(np.abs(rate - 1) <= precision)),
    )


def need_of(scores: Mapping[int, RateScore], precision: float) -> Need:
    """From one rate's scores, by the number of voyages."""
    most = max(scores)
    last = scores[most]
    short = [
        n for n, each in scores.items() if each.half_width > precision or each.within < _MOSTLY
    ]
    if most not in short:
        enough = min(n for n in scores if n > max(short, default=0))
        return Need("reached", enough, f"{enough} voyages are enough.")
    if math.isinf(last.half_width):
        why = f"{most} voyages set no upper bound on it. Try more, or voyages on which it matters."
        return Need("unbounded", None, why)
    off = f"it comes out {abs(last.bias):.0%} too {'high' if last.bias > 0 else 'low'}"
    if abs(last.bias) > precision and last.covered < 0.5:
        why = f"{off}, and most intervals miss it. More voyages do not remove an error they share."
        return Need("biased", None, why)
    if last.half_width <= precision:
        why = (
            f"its interval is narrow enough, but only {last.within:.0%} of the estimates are that "
            "near. Try more voyages and repeats."
        )
        return Need("unknown", None, why)
    widths = {n: each.half_width for n, each in scores.items() if math.isfinite(each.half_width)}
    if len(widths) < 2:
        why = f"its interval is ±{last.half_width:.0%}. Try more voyages, to see if it narrows."
        return Need("unknown", None, why)
    need = _extrapolated(widths, precision)
    if need.outlook == "more" and abs(last.bias) > precision:
        why = f"{off}, which more voyages mend only if it is chance. Try more voyages and repeats."
        return Need("unknown", None, why)
    return need


def _extrapolated(half_widths: Mapping[int, float], precision: float) -> Need:
    """By the law half-width² = floor² + c / voyages, laid through the last of them."""
    counts, squares = np.array(list(half_widths)), np.square(list(half_widths.values()))
    most = int(counts.max())
    last = half_widths[most] ** 2
    slope = float(np.clip(np.polyfit(1 / counts, squares, 1)[0], 0, last * most))
    floor = math.sqrt(max(last - slope / most, 0))
    if floor >= precision:
        why = (
            f"its interval levels off near ±{floor:.0%}. More voyages do not remove what they "
            "share, such as the fuel curve's uncertainty, which a fit to the ship's log narrows."
        )
        return Need("floor", None, why)
    needed = slope / (precision**2 - floor**2)
    if needed > _FURTHEST * most:
        why = f"its interval narrows, but would need over {_FURTHEST * most} voyages."
        return Need("more", None, why)
    voyages = max(int(float(f"{needed:.2g}")), most + 1)
    return Need("more", voyages, f"about {voyages} voyages, if its interval narrows as it has.")
