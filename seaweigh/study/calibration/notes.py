"""The warnings about groups and single voyages, with one for each kind."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

import numpy as np

from seaweigh.criteria import TIME
from seaweigh.errors import Alert
from seaweigh.inverse.estimate import FEWEST
from seaweigh.inverse.solution import Solution
from seaweigh.inverse.voyages import NO_GAP
from seaweigh.study.calibration.caps import Cap
from seaweigh.study.calibration.decisions import Decisions
from seaweigh.study.calibration.fit import VoyageFit
from seaweigh.study.calibration.kinds import MasterGroup
from seaweigh.study.calibration.observed import Observation

# Optimal routes from a finer lattice beat a network by under 1% as a rule.
_CLEARLY_BEATEN = 0.03
_MOST_NAMED = 3
# The share of a voyage's duration within which an arrival is at its deadline.
_JUST_IN_TIME = 0.02
# The logarithms by which time's price is moved. Masters whose tastes differ by a quarter stay
# within this ratio of quartiles.
_MOVES, _WIDE_SPREAD = np.linspace(-1.5, 1.5, 21), 1.75


def about_caps(caps: Mapping[str, Cap]) -> Iterator[tuple[str, str]]:
    """The finding that the experts keep limits of their own."""
    said = []
    for key, cap in caps.items():
        top = f"{cap.high:.3g}" if np.isfinite(cap.high) else "no limit"
        caught = f" It was passed on {len(cap.passed_by)} of them." * bool(cap.passed_by)
        said.append(
            f"The experts keep {key} at or under {cap.value:.3g} ({cap.low:.3g} to {top}), though "
            f"it would have paid to pass that on {cap.binds:.0%} of the voyages.{caught}"
        )
    if said:
        several = " One such limit may stand in for another that goes with it." * bool(said[1:])
        yield (
            "private_limits",
            f"{' '.join(said)}{several} The prices hold within that, and plans that are made with "
            "these weights keep it.",
        )


def about_deadlines(
    solution: Solution, decisions: Decisions, unknown: Container[str]
) -> Iterator[tuple[str, str]]:
    """The finding that the price of time may be the shadow price of deadlines."""
    voyages, books = solution.voyages, [each for each in decisions.logbooks if each]
    if not books or TIME not in voyages.names or TIME in unknown:
        return
    windows = [(each.chart.windows.arrival, each.track.seconds) for each in books]
    spare = [(by - at[-1]) / np.ptp(at) for (after, by), at in windows if after < by < np.inf]
    if (pressed := sum(each < _JUST_IN_TIME for each in spare)) > len(books) / 2:
        yield (
            "deadline_shadow",
            f"On {pressed} of the {len(books)} voyages she arrives just when she is required to. "
            "Those show only that time is worth no more than her hurry cost, so its price rests on "
            "the others. Add voyages with time to spare, or give the price in [prior].",
        )
    elif not spare and len(books) >= FEWEST and _spread_of_time(solution) > _WIDE_SPREAD:
        yield (
            "deadline_shadow",
            "The price of time differs much between voyages, as it does when each has a deadline. "
            "It is then the deadlines' shadow price, and no preference. If they had deadlines, "
            "give them as arrive_by.",
        )


def _spread_of_time(solution: Solution) -> float:
    """The ratio of the quartiles of the prices of time nearest to the fit that suit each voyage."""
    at = solution.voyages.names.index(TIME)
    some = solution.voyages.live[:, at]
    gaps = solution.voyages.take(some).gap_profile(solution.by_voyage()[some], at, _MOVES)
    # A track that beats its lattice is explained, and beating it by more tells nothing.
    best = gaps <= gaps.min(axis=1, keepdims=True).clip(0) + NO_GAP
    moves = _MOVES[np.where(best, np.abs(_MOVES), np.inf).argmin(axis=1)]
    return float(np.exp(np.ptp(np.quantile(moves, [0.25, 0.75]))))


def about_groups(groups: Sequence[MasterGroup], base: str) -> list[str]:
    """A warning for each group whose rates have no limit."""
    return [
        f"Group {number} gives {base} no price, so the routes say only that its rates are very "
        "high. Look at its voyages before you plan with it: tracks that wander, or that go beyond "
        "their lattice, look the same."
        for number, group in enumerate(groups, 1)
        if np.inf in group.rates.values()
    ]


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
