"""What became of each limit on a track: kept, broken or not checked, and on which stretches."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np

from seaweigh.arrays import Bools
from seaweigh.costing.breaches import Breach
from seaweigh.costing.costing import Costing
from seaweigh.costing.sounded import Sounded
from seaweigh.costing.voyage import Voyage
from seaweigh.geo.positions import Position
from seaweigh.geo.schemes import are_known
from seaweigh.geo.times import short_time, to_datetime
from seaweigh.sea.causes import (
    CONCENTRATION,
    ICE_DISTANCE,
    LAND,
    NUMERAL,
    SEASONAL_ICE,
    THICKNESS,
    TRAFFIC,
    UNDER_KEEL,
)
from seaweigh.sea.frozen import Frozen
from seaweigh.sea.obstacles import Shoals
from seaweigh.weather.weather import ICE_CONCENTRATION, WAVE_HEIGHT, WIND, WIND_SEA

KEPT, BROKEN, NOT_CHECKED = "kept", "broken", "not checked"
NO_DEPTHS = "there is no depth grid"
NO_SCHEMES = "no traffic schemes are known there"
_ON_WIND = ("stability", "wind_risk", "wind_speed_kn", "heel_deg")
_ON_ICE = (CONCENTRATION, THICKNESS, NUMERAL, ICE_DISTANCE)
# Stretches with less than this between them are told as one.
_GAP_NMI = 30.0


@dataclass(frozen=True)
class Stretch:
    """A part of a track.

    Parameters
    ----------
    start, end : datetime
        When she is at its two ends, in UTC.
    first, last : (float, float)
        The latitude and longitude of each.
    nmi : float
        Its length.
    """

    start: datetime
    end: datetime
    first: Position
    last: Position
    nmi: float

    def __str__(self) -> str:
        since = short_time(self.start.timestamp())
        return f"{self.nmi:,.0f} nmi from {self.first} ({since}) to {self.last}"


@dataclass(frozen=True)
class Check:
    """What became of one limit. One that is broken in one place and unchecked in another has two.

    Parameters
    ----------
    limit : str
        Its key, as the ``cause`` of a ``Breach``.
    status : {"kept", "broken", "not checked"}
        It is kept only if it was checked all the way.
    reason : str, optional
        Why it is not checked; else empty.
    stretches : tuple of Stretch, optional
        Where it is broken or not checked.
    """

    limit: str
    status: Literal["kept", "broken", "not checked"]
    reason: str = ""
    stretches: tuple[Stretch, ...] = ()


def checks_of(
    voyage: Voyage,
    costing: Costing,
    sounded: Sounded,
    limits: Iterable[str],
    breaches: Sequence[Breach],
) -> list[Check]:
    """Those that are broken, then those not checked, then the rest of some ``limits``."""
    found = []
    for cause in dict.fromkeys(breach.cause for breach in breaches):
        spans = [each.lasts or (each.time, each.time) for each in breaches if each.cause == cause]
        stretches = (_stretch(sounded, a.timestamp(), b.timestamp()) for a, b in spans)
        found.append(Check(cause, "broken", "", tuple(stretches)))
    for key, reason, where in _unchecked(voyage, costing, sounded):
        if where.any():
            found.append(Check(key, "not checked", reason, _stretches(sounded, where)))
    room = costing.waterways.room
    keys = [LAND, *limits, *(zone.name for zone in costing.zones if not zone.charge)]
    keys += [TRAFFIC] if room and room.traffic else []
    return found + [Check(k, "kept") for k in keys if all(each.limit != k for each in found)]


def headline(checks: Sequence[Check]) -> str:
    """A sentence or two that claim no more than was checked."""
    broken, unchecked = (
        {each.limit for each in checks if each.status == status} for status in (BROKEN, NOT_CHECKED)
    )
    said = f"It breaks {len(broken)} limit{'s' * (len(broken) > 1)}."
    if not broken:
        said = "It breaks no limit that was checked." if unchecked else "It keeps every limit."
    named = dict.fromkeys(f"{topic(c)} ({c.reason})" for c in checks if c.status == NOT_CHECKED)
    return f"{said} Not checked: {'; '.join(named)}." if named else said


def topic(check: Check) -> str:
    """What is not checked, in a few words."""
    words = {UNDER_KEEL: "her clearance under the keel", TRAFFIC: "traffic separation"}
    return (words | {SEASONAL_ICE: "ice"}).get(check.limit, "limits on weather and motion")


def _unchecked(voyage: Voyage, costing: Costing, at: Sounded) -> Iterator[tuple[str, str, Bools]]:
    """A limit, a reason, and the points at which it holds."""
    weather, everywhere = costing.weather, np.ones(len(at.nmi), dtype=bool)
    ice, own = weather.ice.get(ICE_CONCENTRATION), {each.name for each in voyage.limits.custom}
    for key in (each.name for each in costing.constraints if each.name not in own):
        needs = WIND if key in _ON_WIND else WAVE_HEIGHT
        if key in _ON_ICE:
            continue
        if needs not in weather.fields:
            lacks = f"the weather has no {needs}" if weather.fields else "it is sailed in a calm"
            yield key, lacks, everywhere
        elif needs == WAVE_HEIGHT and WIND_SEA in weather.warnings:
            yield key, "the sea is an estimate from the wind", everywhere
        elif weather.fields[needs].origin in _climatologies(voyage, at):
            yield key, "a climatology shows no storms", everywhere
        else:
            yield key, "beyond the forecast", at.time > weather.ends[needs]
    shoals = next((each for each in costing.obstacles if isinstance(each, Shoals)), None)
    if shoals:
        unsounded = np.isnan(shoals.depth.depth_m(at.lat, at.lon))
        yield UNDER_KEEL, f"{shoals.depth.name} has no depths there", unsounded
    elif voyage.depth is None:
        # In the open ocean only an unknown seamount could matter, but none is ruled out.
        yield UNDER_KEEL, NO_DEPTHS, at.on_shelf if at.on_shelf.any() else everywhere
    if costing.waterways.room and costing.waterways.room.traffic:
        yield TRAFFIC, NO_SCHEMES, at.on_shelf & ~are_known(at.lat, at.lon, voyage.schemes)
    if not any(isinstance(each, Frozen) for each in costing.obstacles):
        reason = "these waters freeze, and no field tells of the ice"
        frozen = Frozen.in_season(at.lat, at.lon, at.time, ice)
        yield SEASONAL_ICE, reason, np.asarray(frozen.any(axis=0))


def _climatologies(voyage: Voyage, at: Sounded) -> set[str]:
    """The origins of those that stand in for a forecast from the first."""
    fields = voyage.weather.fields.values()
    usual = [each.usual for each in fields if each.usual and each.times[-1] < at.begins]
    return {each.origin for each in (*fields, *usual) if each.yearly}


def _stretches(sounded: Sounded, where: Bools) -> tuple[Stretch, ...]:
    some = np.flatnonzero(where)
    runs = np.split(some, np.flatnonzero(np.diff(sounded.behind_nmi[some]) > _GAP_NMI) + 1)
    times = np.concatenate([[sounded.begins], sounded.time[1:-1], [sounded.ends]])
    last = len(sounded.time) - 1
    return tuple(_stretch(sounded, times[r[0]], times[r[-1] if r[-1] < last else -1]) for r in runs)


def _stretch(sounded: Sounded, start: float, end: float) -> Stretch:
    first, last = np.searchsorted(sounded.time, [start, end]).clip(max=len(sounded.time) - 1)
    near, far = (Position(float(sounded.lat[at]), float(sounded.lon[at])) for at in (first, last))
    nmi = float(sounded.nmi[first : last + 1].sum())
    return Stretch(to_datetime(round(start)), to_datetime(round(end)), near, far, nmi)
