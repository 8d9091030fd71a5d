"""What to know before relying on a calibration, in plain words."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import Alert
from seaweigh.inverse.estimate import FEWEST
from seaweigh.inverse.fit import VoyageFit
from seaweigh.inverse.identify import moving_together
from seaweigh.inverse.observed import Observation
from seaweigh.inverse.prior import Prior
from seaweigh.inverse.solution import FEWEST_TO_RESAMPLE, Solution
from seaweigh.vessel.base import COURSE_CHANGE

Spans = Mapping[str, tuple[float, float]]

_TOO_WIDE = 0.6
# An interval from draws reaches 0 if it starts under this share of where it ends.
_NEAR_ZERO = 0.05
# Optimal routes from a finer lattice beat a network by under 1% as a rule.
_CLEARLY_BEATEN = 0.03
_MOST_NAMED = 3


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
    # Like routes correct a sparse track's other totals, but their turns are their lattice's.
    sparse = solution.estimate.details.get("sparse_voyages", 0) > len(solution.voyages) / 2
    hidden = {COURSE_CHANGE: "fixes so far apart hide most turns"} if sparse else {}
    reasons = wide | hidden | together | solution.idle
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
        yield (
            "may_be_zero",
            [*said, "The routes do not show that it matters; read its interval, not its share."],
        )
    count = len(solution.kept)
    if count >= FEWEST or len(unknown) == len(spans):
        return
    if solution.estimate.corners is not None:
        words = (
            f"Some weights fit {count} route(s) exactly, as they might by chance. The ranges hold "
            "only if the experts were exact."
        )
    elif count < FEWEST_TO_RESAMPLE:
        words = (
            f"No weights fit exactly, and {count} voyage(s) are too few for a bootstrap. The "
            "shares are an estimate whose uncertainty is not measured."
        )
    else:
        words = (
            f"No weights fit exactly, and with {count} voyages chance can put the shares far off."
        )
    yield "few_voyages", [f"{words} Add voyages, or give a prior."]


def about_correlated(names: Sequence[str], unknown: Collection[str]) -> dict[str, list[str]]:
    """The finding on criteria whose intervals are widened, unless worse is said of them all."""
    if set(names) <= set(unknown):
        return {}
    listed = f"{', '.join(names[:-1])} and {names[-1]}"
    return {
        "correlated": [
            f"The totals of {listed} rise and fall together, so the split of weight between them "
            "is unsure. Read their intervals, which take in all weights that fit about as well, or "
            "weigh only one."
        ]
    }


def about_voyages(observations: Sequence[Observation], fits: Sequence[VoyageFit]) -> list[str]:
    """One warning for each kind of note, however many voyages have it."""
    notes = []
    for reason in dict.fromkeys(fit.outlier for fit in fits if fit.outlier):
        first, *others = (fit for fit in fits if fit.outlier == reason)
        notes.append(
            f"{first.name} is set aside, because {reason}: it costs {100 * first.gap:.2g}% more "
            f"than it need.{_likewise([fit.name for fit in others])}"
        )
    beaten = -float(np.median([fit.gap for fit in fits]))
    if beaten > _CLEARLY_BEATEN:
        notes.append(
            f"Half of the tracks beat the best route of their network by {beaten:.1%} or more, so "
            "the networks lack routes that the experts had. Refine the [lattice], or ease a limit."
        )
    named = [(each.name, note) for each in observations for note in dict.fromkeys(each.notes)]
    # The verdict leads a calibration, so alerts only lead its warnings.
    alerts = [each for each in named if isinstance(each[1], Alert)]
    rest = [each for each in named if not isinstance(each[1], Alert)]
    count = len(observations)
    return [*map(str, grouped(alerts, count)), *notes, *grouped(rest, count)]


def grouped(notes: Iterable[tuple[str, str]], voyages: int) -> list[str]:
    """From voyages' names and notes. Notes of a kind differ only in figures or in brackets."""
    kinds: dict[str, list[tuple[str, str]]] = {}
    for name, note in notes:
        kind = re.sub(r"\(.*\)|\d[\d.,:T-]*(°\s?[NSEW])?|\W", "", note)
        kinds.setdefault(kind, []).append((name, note))
    said = []
    for (name, note), *others in kinds.values():
        if len(others) + 1 == voyages and all(other == note for _, other in others):
            said.append(note)
        else:
            names = [
                other for other in dict.fromkeys(other for other, _ in others) if other != name
            ]
            said.append(f"{name}: {note}{_likewise(names)}")
    return said


def _likewise(names: list[str]) -> str:
    if not names:
        return ""
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return f" Likewise {', '.join(names[:_MOST_NAMED])}{more}."
