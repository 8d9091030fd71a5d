"""The warnings about groups and single voyages, with one for each kind."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from seaweigh.errors import Alert
from seaweigh.study.calibration.fit import VoyageFit
from seaweigh.study.calibration.kinds import MasterGroup
from seaweigh.study.calibration.observed import Observation

# Optimal routes from a finer lattice beat a network by under 1% as a rule.
_CLEARLY_BEATEN = 0.03
_MOST_NAMED = 3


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
