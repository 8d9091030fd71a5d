"""What to know before relying on a calibration, in plain words."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from seaweigh.inverse.estimate import FEWEST
from seaweigh.inverse.prior import Prior
from seaweigh.inverse.solution import FEWEST_TO_RESAMPLE, Solution
from seaweigh.inverse.uncertainty import Spans

_TOO_WIDE = 0.6
# Voyages always differ, so their effective number is under the true one. This share is far under.
_FEW = 1 / 3
# An interval from draws reaches 0 if it starts under this share of where it ends.
_NEAR_ZERO = 0.05


def not_identified(
    solution: Solution, entangled: Mapping[str, str], spans: Spans, prior: Prior
) -> dict[str, str]:
    """The criteria whose weight the voyages cannot tell, each with the reason.

    The ``entangled`` ones are among them, unless the prior has all of their prices.
    """
    together = dict(entangled) if set(entangled) - set(prior.prices) else {}
    wide = {
        name: f"any share from {low:.2f} to {high:.2f} fits"
        for name, (low, high) in spans.items()
        if high - low > _TOO_WIDE
    }
    reasons = wide | together | solution.idle
    return {name: reasons[name] for name in spans if name in reasons}


def about_weights(
    solution: Solution, unknown: Mapping[str, str], spans: Spans, prior: Prior
) -> Iterator[tuple[str, list[str]]]:
    """What the voyages do not show: a finding's code, and its sentences. The last is the remedy."""
    for code, idle in (("not_separable", False), ("not_identified", True)):
        said = [
            f"The weight of {name} is not identified: {reason}."
            for name, reason in unknown.items()
            if (name in solution.idle) == idle
        ]
        if said:
            remedy = "Such a share is a stand-in; add voyages that bear on it, or give a prior."
            yield code, [*said, remedy]
    near = 0.0 if solution.draws is None else _NEAR_ZERO
    set_to_zero = [name for name, price in prior.prices.items() if not price]
    zero = [
        name
        for name, (low, high) in spans.items()
        if low <= max(1e-6, near * high) and name not in (*unknown, *set_to_zero)
    ]
    if zero:
        said = [f"The weight of {name} may be zero." for name in zero]
        said.append("The routes do not show that it matters; read its interval, not its share.")
        if solution.voyages.searcher.offered is not None:
            said[-1] += " If more of it is better, name it among the benefits."
        yield "may_be_zero", said
    count = len(solution.kept)
    if count >= FEWEST and (said := _on_few_voyages(solution, unknown)):
        remedy = "Add voyages that met it, ask the experts, or give a prior."
        yield "weakly_identified", [*said, f"Such a price can be far too low. {remedy}"]
    if count >= FEWEST or len(unknown) == len(spans):
        return
    if solution.estimate.corners is not None:
        words = (
            f"Some weights fit {count} route(s) exactly, as they might by chance. The ranges hold "
            "only if the experts were exact."
        )
    elif count < FEWEST_TO_RESAMPLE:
        words = (
            f"No weights fit exactly, and {count} voyage(s) are too few for an interval. The "
            "shares are an estimate whose uncertainty is not measured."
        )
    else:
        words = (
            f"No weights fit exactly, and with {count} voyages chance can put the shares far off."
        )
    yield "few_voyages", [f"{words} Add voyages, or give a prior."]


def _on_few_voyages(solution: Solution, unknown: Collection[str]) -> list[str]:
    """The criteria that a few voyages dominate, as a steep risk is by the worst storms.

    A lattice errs there in proportion to the risk, and a low price hides that error. The number of
    voyages is Kish's effective one, with each weighted by its range of the criterion.
    """
    if solution.estimate.corners is not None:  # the experts are exact, and so are the ranges
        return []
    voyages = solution.kept
    ranges = np.ptp(voyages.searcher.payoffs(voyages.index), axis=1) * voyages.live
    counts = ranges.sum(axis=0) ** 2 / (ranges**2).sum(axis=0).clip(1e-300)
    few = np.minimum(FEWEST, _FEW * voyages.live.sum(axis=0))
    return [
        f"The weight of {name} rests on about {counts[k]:.0f} of the {len(voyages)} voyages."
        for k, name in enumerate(voyages.names)
        if 0 < counts[k] < few[k] and name not in unknown
    ]


def about_correlated(names: Sequence[str], unknown: Collection[str]) -> dict[str, list[str]]:
    """The finding on criteria that rise and fall together, unless worse is said of them all."""
    if set(names) <= set(unknown):
        return {}
    listed = f"{', '.join(names[:-1])} and {names[-1]}"
    return {
        "correlated": [
            f"The totals of {listed} rise and fall together, so the split of weight between them "
            "is unsure. Read their intervals, or weigh only one."
        ]
    }
