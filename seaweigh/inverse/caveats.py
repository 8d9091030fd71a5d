"""What to know before relying on a calibration, in plain words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from seaweigh.arrays import Floats
from seaweigh.inverse.choice import FEWEST
from seaweigh.inverse.fit import VoyageFit
from seaweigh.inverse.identify import moving_together
from seaweigh.inverse.observed import Observation
from seaweigh.inverse.prior import Prior
from seaweigh.inverse.solution import FEWEST_TO_RESAMPLE, Solution
from seaweigh.inverse.voyages import BEATS

Spans = Mapping[str, tuple[float, float]]

_TOO_WIDE = 0.6


def not_identified(
    solution: Solution, probed: Floats, spans: Spans, prior: Prior
) -> dict[str, str]:
    """The criteria whose weight the voyages cannot tell, each with the reason."""
    together = moving_together(solution.voyages, probed)
    if len(set(together) - set(prior.prices)) == 0:  # known prices tell them apart
        together = {}
    wide = {
        name: f"any share from {low:.2f} to {high:.2f} fits"
        for name, (low, high) in spans.items()
        if high - low > _TOO_WIDE
    }
    reasons = wide | together | solution.idle
    return {name: reasons[name] for name in spans if name in reasons}


def about_weights(solution: Solution, unknown: Mapping[str, str], spans: Spans) -> list[str]:
    """What the voyages do not show."""
    notes = []
    for (name, (low, high)), share in zip(spans.items(), solution.shares, strict=True):
        if name in unknown:
            stand_in = f"Its share of {share:.2g} is a stand-in, and not a finding."
            notes.append(f"The weight of {name} is not identified: {unknown[name]}. {stand_in}")
        elif low < 1e-6 < high:
            notes.append(
                f"The routes do not show that {name} matters: they fit as well with no weight on "
                "it. Read its range, not its share."
            )
    if (
        solution.estimate.corners is not None
        and len(solution.kept) < FEWEST
        and len(unknown) < len(spans)
    ):
        notes.append(
            f"Some weights fit {len(solution.kept)} route(s) exactly, as they might by chance. The "
            "ranges hold only if the experts were exact."
        )
    if solution.estimate.draw and len(solution.kept) < FEWEST_TO_RESAMPLE:
        notes.append(
            f"No weights fit exactly, and {len(solution.kept)} voyage(s) are too few for a "
            "bootstrap. The shares are an estimate whose uncertainty is not measured."
        )
    elif solution.estimate.draw and len(solution.kept) < FEWEST:
        notes.append(
            f"No weights fit exactly, and with {len(solution.kept)} voyages chance can put the "
            "shares far off. Add voyages, or give a prior."
        )
    return notes


def about_voyages(observations: Sequence[Observation], fits: Sequence[VoyageFit]) -> list[str]:
    """A note that every voyage has is given once, and any other under the voyages' names."""
    notes = [
        f"{fit.name} is set aside, because {fit.outlier}: it costs {100 * fit.gap:.2g}% more than "
        "it need."
        for fit in fits
        if fit.outlier
    ]
    if beating := [fit.gap for fit in fits if fit.gap < -BEATS]:
        notes.append(
            f"{len(beating)} track(s) beat the best route of their network, by up to "
            f"{-100 * min(beating):.2g}%, and so say less about the weights than they could. "
            "A finer [lattice] narrows this."
        )
    holders: dict[str, list[str]] = {}
    for each in observations:
        for note in dict.fromkeys(each.notes):
            holders.setdefault(note, []).append(each.name)
    return notes + [
        note if len(names) == len(fits) else f"{', '.join(names)}: {note}"
        for note, names in holders.items()
    ]
