"""What each variable in a file was taken for, or why it was passed over."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from seaweigh.errors import InputError
from seaweigh.weather.io.levels import off_surface
from seaweigh.weather.io.quantities import FORMS, Quantity
from seaweigh.weather.weather import CURRENT, ICE, WAVE_DIRECTION, WAVE_HEIGHT, WAVE_PERIOD, WIND

_LISTED = 6
_NAME_IT = "in [weather_variables], or with --variable wave_height=NAME"
PART_OF_SEA = "it is a part of the sea, not the whole"


class UnusableError(InputError):
    """One variable cannot be used. This stops its file only if nothing there stands in for it."""


class Rank(NamedTuple):
    """What tells apart the variables that would do for one quantity. The least wins."""

    unnamed: bool = True
    objections: int = 0
    wind_offset: float = 0
    known_by: int = 0
    depth_m: float = 0
    averaged: bool = False
    preference: float = 0


@dataclass(eq=False)
class Finding:
    """One variable of one file.

    It is a candidate for its ``quantity`` unless it has a ``reason`` to be passed over; among
    candidates the least ``rank`` wins. A ``faulty`` one is meant as weather but cannot be read.
    """

    file: str
    variable: str
    description: str = ""
    quantity: Quantity | None = None
    level: str = ""
    reason: str = ""
    rank: Rank = field(default_factory=Rank)
    caveat: str = ""
    faulty: bool = False
    used: bool = False

    @property
    def resembles(self) -> str | None:
        """The field that this is, or sounds like."""
        if self.quantity:
            return self.quantity.field
        return resemblance(f"{self.variable} {self.description}")

    def oppose(self, objection: str, named: bool) -> None:
        """Pass this over, unless the user has named it; then it is used with a warning."""
        if named:
            self.rank = self.rank._replace(objections=self.rank.objections + 1)
            self.caveat = f"{self.file}: {self} is used as named, though {objection}."
        else:
            self.reason = self.reason or objection

    def place(self, offset: float, named: bool) -> None:
        """Rank this by how far its level is from the surface, or object to it."""
        assert self.quantity is not None
        if math.isinf(offset):
            self.oppose(off_surface(self.quantity.field), named)
        # A wind known to be at 10 m beats one whose height is unstated, however each is known.
        wind = self.quantity.field == WIND
        self.rank = self.rank._replace(
            unnamed=not named, wind_offset=offset if wind else 0, depth_m=0 if wind else offset
        )

    def fail(self, error: UnusableError) -> None:
        """Record why this cannot be read."""
        self.reason, self.faulty = str(error), True

    def __str__(self) -> str:
        return f"{self.variable} at {self.level}" if self.level else self.variable


def resemblance(text: str) -> str | None:
    """The field that some words sound like."""
    text = re.sub(r"[\W_]+", " ", text.lower())
    if re.search(r"radiation|(long|short) ?wave|gravity wave|stress|\bice\b", text):
        return None
    if re.search(r"current|(water|sea|ocean|barotropic|baroclinic) (\w+ )?(velocit|speed)", text):
        return CURRENT
    if re.search(r"wave|swell|wind ?sea|\b(hs|hsig|hm0|swh)\b", text):
        if re.search("period|frequency", text):
            return WAVE_PERIOD
        return WAVE_DIRECTION if "direction" in text else WAVE_HEIGHT
    return WIND if re.search(r"wind(?!ow)|gust", text) else None


def unknown_reason(description: str) -> str:
    """Why a variable that holds none of the quantities is passed over."""
    like = resemblance(description)
    if not like:
        return "it is not known as wind, waves, current or ice"
    return PART_OF_SEA if is_partition(description) else f"it is not known as the {like} itself"


def is_partition(description: str) -> bool:
    """Whether some words describe the swell or the wind sea alone."""
    text = re.sub(r"[\W_]+", " ", description.lower())
    whole = re.search(r"combined|and swell|swell and|total (?!swell)", text)
    return not whole and bool(re.search(r"swell|wind ?(wave|sea)|partition", text))


def account(findings: Sequence[Finding]) -> list[dict[str, Any]]:
    """Each variable in plain values, with either ``taken_for`` or the ``reason`` why not."""
    used: dict[str | None, dict[str, None]] = {}
    for each in findings:
        if each.used:
            used.setdefault(each.resembles, {})[each.variable] = None
    return [
        {
            "file": each.file,
            "variable": each.variable,
            "description": each.description or None,
            "level": each.level or None,
            "taken_for": each.quantity.words if each.used and each.quantity else None,
            "reason": None if each.used else each.reason or _outdone(each, used),
        }
        for each in findings
    ]


def _outdone(finding: Finding, used: Mapping[str | None, Collection[str]]) -> str:
    better = used.get(finding.resembles, ())
    if not better:
        return "its other component is missing"
    if finding.variable in better:
        return f"a later run or file, or a better level, has {finding.variable} at the same times"
    return f"the {finding.resembles} comes from {' and '.join(better)}"


def settle_faults(file: str, findings: Sequence[Finding]) -> list[str]:
    """Refuse a file whose faulty variables are needed; otherwise give warnings about it."""
    sound = {each.quantity for each in findings if not each.reason}
    notes = []
    for each in findings:
        # Most voyages meet no ice. The warning of ``omissions`` says that it is passed over.
        if each.faulty and each.quantity and each.quantity.field not in ICE:
            forms = FORMS[each.quantity.field]
            whole = next((form for form in forms if sound.issuperset(form)), None)
            if whole is None:
                raise InputError(each.reason)
            if any(each.quantity in form for form in forms[: forms.index(whole) + 1]):
                notes.append(f"{each.file}: {each.variable} is passed over: {each.reason}.")
    if not sound:
        notes.append(f"Nothing is taken from {file}: {_listed(findings)}.")
    return notes


def assume_used(findings: Sequence[Finding]) -> None:
    """Mark the variables that would be used, in files too large to load."""
    sound = [each for each in findings if not each.reason]
    best: dict[tuple[str, Quantity | None], Rank] = {}
    for each in sound:
        key = each.file, each.quantity
        best[key] = min(each.rank, best.get(key, each.rank))
    present = {each.quantity for each in sound}
    for forms in FORMS.values():
        whole = next((form for form in forms if present.issuperset(form)), ())
        for each in sound:
            if each.quantity in whole and each.rank == best[each.file, each.quantity]:
                each.used = True


def omissions(findings: Sequence[Finding], fields: Collection[str]) -> list[str]:
    """Warnings about what was used with a caveat, or might have filled a missing field."""
    notes = [each.caveat for each in findings if each.used and each.caveat]
    missing = [name for name in FORMS if name not in fields]
    by_file: dict[str, list[Finding]] = {}
    for each in findings if missing else ():
        if each.resembles in missing:
            by_file.setdefault(each.file, []).append(each)
    # A forecast may come as hundreds of files that are all alike.
    lists = {_listed(group): file for file, group in reversed(by_file.items())}
    return notes + [f"Passed over in {file}: {listed}." for listed, file in lists.items()]


def nothing_found(findings: Sequence[Finding]) -> InputError:
    """The error for files that hold no weather."""
    files = list(dict.fromkeys(each.file for each in findings))
    where = ", ".join(files[:_LISTED]) or "the files"
    return InputError(
        f"{where}: no wind, waves or currents found: {_listed(findings)}; fetch those at the "
        f"surface, or name the variables {_NAME_IT}"
    )


def _listed(findings: Sequence[Finding]) -> str:
    """The likeliest few, each with its reason."""
    likeliest = sorted(findings, key=lambda each: (not each.quantity, not each.resembles))
    by_reason: dict[str, list[str]] = {}
    for each in likeliest[:_LISTED]:
        by_reason.setdefault(each.reason or "it is not needed", []).append(str(each))
    parts = [f"{', '.join(dict.fromkeys(names))} ({why})" for why, names in by_reason.items()]
    if len(findings) > _LISTED:
        parts.append(f"and {len(findings) - _LISTED} more")
    return ", ".join(parts) or "there is no variable"
