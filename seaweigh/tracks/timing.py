"""From the points in a file to a time for each: sorting a log, or else timing a plan.

Times that no vessel could keep are never used. A log loses its stray fixes. If it has no more good
fixes than bad, or is a route, it is timed afresh from a speed, and refused if there is none.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import compress

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, located
from seaweigh.geo.geodesy import distance_nmi, unit_vectors
from seaweigh.geo.positions import parse_latitude, parse_longitude
from seaweigh.geo.times import HOUR, has_zone, parse_time, seconds_of, settle_day_first
from seaweigh.tracks.jumps import reachable
from seaweigh.tracks.raw import RawTrack
from seaweigh.tracks.schedule import has_speeds, time_plan
from seaweigh.tracks.table import ZONELESS, angles_of

# Well above the fastest ferries and racing boats, so that only a wrong time or position needs it.
_IMPOSSIBLE_KN = 100.0
# With this share of faulty fixes, what is left of a log may be another voyage.
_MOST_FAULTY = 0.25
# Fixes stamped to the minute share a time, and lie no further apart than a minute's run.
_SAME_FIX_NMI = _IMPOSSIBLE_KN / 60
_FARTHEST_S = 5 * 365 * 24 * HOUR
OWN_TIMES = "The track has its own times, so speed_kn is not used."


def time_track(
    name: str,
    raw: RawTrack,
    day_first: bool | None,
    depart: datetime | str | None,
    speed_kn: float | None,
) -> tuple[Floats, Floats]:
    """Seconds and positions in order of time. Notes are added to ``raw``."""
    if day_first is None:
        day_first = settle_day_first(raw.times)
    if day_first is None:
        day_first = raw.day_first
    in_table = raw.noun == "line"
    log = not raw.route and (in_table or all(raw.times))
    if log:
        raw = _without_bad_fixes(raw, day_first)
    seconds, points = _seconds(name, raw, day_first, gaps=not log), _points(name, raw)
    written = [*raw.times, *(plan.leaves for plan in raw.plans)]
    if not in_table and not all(map(has_zone, filter(None, written))):
        raw.notes.append(ZONELESS)
    if log:
        order = _in_order(name, raw, seconds, points)
        kept = reachable(seconds[order], unit_vectors(points[order]), _IMPOSSIBLE_KN)
        if 2 * kept.sum() > len(kept):
            if not kept.all():
                raw.notes.append(
                    f"{(~kept).sum():,} fix(es) would need over {_IMPOSSIBLE_KN:g} kn, and are "
                    f"left out; the first is at {raw.where(order[~kept][0])}."
                )
            if speed_kn is not None:
                raw.notes.append(OWN_TIMES)
            return seconds[order[kept]], points[order[kept]]
        fault = _fault(raw, seconds[order], points[order], order)
    else:
        timed = np.flatnonzero(np.isfinite(seconds))
        fault = _fault(raw, seconds[timed], points[timed], timed)
    if not fault:
        if speed_kn is not None and all(raw.times):
            raw.notes.append(OWN_TIMES)
        planned = time_plan(name, raw, seconds, points, depart, speed_kn)
        if speed_kn is not None or not raw.scheduled:
            return _kept_to(name, *planned)
        with suppress(InputError):
            return _kept_to(name, *planned)
        fault = f"the schedule needs over {_IMPOSSIBLE_KN:g} kn"
    if speed_kn is None and not has_speeds(raw):
        raise InputError(
            f"{name}: {fault}, so the times cannot be those of a voyage; correct them, or give "
            "speed_kn (--speed-kn) to sail the route without them"
        )
    raw.notes.append(f"The file's times are not used: {fault}.")
    seconds[1 if raw.scheduled else 0 :] = np.nan
    plans = [*raw.plans[:1], *(plan._replace(leaves="") for plan in raw.plans[1:])]
    retimed = replace(raw, plans=plans)
    return _kept_to(name, *time_plan(name, retimed, seconds, points, depart, speed_kn))


def _without_bad_fixes(raw: RawTrack, day_first: bool | None) -> RawTrack:
    """A log less its rows with no position, and any few faulty ones. Many stay, to be refused."""
    try:
        seconds = seconds_of(raw.times, day_first)
    except InputError:
        return raw
    lat, lon = angles_of(raw.lats, parse_latitude), angles_of(raw.lons, parse_longitude)
    blank = np.array(
        [a in ("", None) and b in ("", None) for a, b in zip(raw.lats, raw.lons, strict=True)]
    )
    placed = (np.abs(lat) <= 90) & (lon >= -180) & (lon <= 360)
    timed = np.isfinite(seconds)
    if timed.any():  # a receiver's clock falls back to 1970, or by 1,024 weeks
        timed &= np.abs(seconds - np.nanquantile(seconds, 0.5, method="lower")) < _FARTHEST_S
    good = np.flatnonzero(placed & timed)
    points = np.column_stack([lat, lon])[good]
    _, first, place = np.unique(seconds[good], return_index=True, return_inverse=True)
    apart, again = np.zeros(len(raw)), np.zeros(len(raw), dtype=bool)
    apart[good] = distance_nmi(points, points[first[place]])
    again[good] = ((points - points[first[place]]) % 360).any(axis=1)
    causes = {
        "no position": blank,
        "a position that cannot be read": ~placed & ~blank,
        "a time that is unreadable or years astray": placed & ~timed,
        "the time of an earlier row and another position": again,
    }
    faulty = ~blank & ~(placed & timed) | (apart > _SAME_FIX_NMI)
    if faulty.sum() >= _MOST_FAULTY * (~blank).sum() or len(first) < 2:
        causes = {} if blank.all() else {"no position": blank}
    left_out = np.zeros(len(raw), dtype=bool)
    for cause, rows in causes.items():
        if rows.any():
            left_out |= rows
            raw.notes.append(
                f"{rows.sum():,} row(s) with {cause} are left out; the first is at "
                f"{raw.where(int(rows.argmax()))}."
            )
    if not left_out.any():
        return raw
    labels = raw.labels or range(1, len(raw) + 1)
    lats, lons, times, labels = (
        list(compress(each, ~left_out)) for each in (raw.lats, raw.lons, raw.times, labels)
    )
    return replace(raw, lats=lats, lons=lons, times=list(map(str, times)), labels=labels)


def _seconds(name: str, raw: RawTrack, day_first: bool | None, gaps: bool) -> Floats:
    """NaN where there is no time, if there may be ``gaps``."""
    try:
        seconds = seconds_of(raw.times, day_first)
    except InputError:
        seconds = np.full(len(raw), np.nan)
    for at in np.flatnonzero(np.isnan(seconds)).tolist():
        if raw.times[at] or not gaps:
            with located(f"{name}, {raw.where(at)}"):
                parse_time(raw.times[at], day_first)  # for its error
    return seconds


def _points(name: str, raw: RawTrack) -> Floats:
    lat, lon = angles_of(raw.lats, parse_latitude), angles_of(raw.lons, parse_longitude)
    for at in np.flatnonzero(~((np.abs(lat) <= 90) & (lon >= -180) & (lon <= 360))).tolist():
        with located(f"{name}, {raw.where(at)}"):
            lat[at], lon[at] = parse_latitude(raw.lats[at]), parse_longitude(raw.lons[at])
    return np.column_stack([lat, np.where(lon > 180, lon - 360, lon)])


def _in_order(name: str, raw: RawTrack, seconds: Floats, points: Floats) -> np.ndarray:
    """The first row with each time, by time."""
    _, order, place = np.unique(seconds, return_index=True, return_inverse=True)
    earlier = order[place]
    moved = np.flatnonzero(((points - points[earlier]) % 360).any(axis=1))
    if 2 * len(moved) > len(raw) and len(order) == 1:  # one time for all: that of an export
        return np.arange(len(raw))
    if len(moved):
        raise InputError(
            f"{name}, {raw.where(moved[0])}: {raw.where(earlier[moved[0]])} has the same time and "
            "another position; keep one of them"
        )
    if (np.diff(order) < 0).any():
        raw.notes.append("The rows are not in order of time, and are sorted.")
    across = (points[:, 1] != points[earlier, 1]).sum()  # the two ends of a cut at 180°
    if repeats := len(raw) - len(order) - across:
        raw.notes.append(f"{repeats} repeated row(s) are counted once.")
    return order


def _fault(raw: RawTrack, seconds: Floats, points: Floats, places: np.ndarray) -> str:
    """Why no vessel could keep the times of some points; nothing if one could."""
    if len(seconds) < 2:
        return ""
    nmi, hours = distance_nmi(points[:-1], points[1:]), np.diff(seconds) / HOUR
    if not raw.scheduled and (hours < 0).any():
        return f"{raw.where(places[np.argmax(hours < 0) + 1])} is earlier than the one before"
    if (hours < 0).any() or reachable(seconds, unit_vectors(points), _IMPOSSIBLE_KN).all():
        return ""
    at = int(np.argmax(nmi - _IMPOSSIBLE_KN * hours))
    return f"{raw.where(places[at + 1])} is {nmi[at]:,.1f} nmi on after {hours[at] * HOUR:,.0f} s"


def _kept_to(name: str, seconds: Floats, points: Floats) -> tuple[Floats, Floats]:
    """A timed plan, unless its departures and waits leave too little time to sail it."""
    if not reachable(seconds, unit_vectors(points), _IMPOSSIBLE_KN).all():
        raise InputError(
            f"{name}: the route would need over {_IMPOSSIBLE_KN:g} kn; check its departure, times "
            "and speeds"
        )
    return seconds, points
