"""Tracks that are of one passage, as two cuts of the same AIS are."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.geo.geodesy import unit_vectors
from seaweigh.tracks.jumps import apart_nmi
from seaweigh.tracks.track import Track

# One MMSI is one ship if its tracks lie this near. Without one, only rounding may part two copies.
_ONE_SHIP_NMI, _ONE_COPY_NMI = 5.0, 0.05


def repeats(tracks: Sequence[Track]) -> dict[Track, Track]:
    """For each track that is mostly part of a longer one, or else of an earlier, that other."""
    kept: dict[object, list[Track]] = {}
    found = {}
    for track in sorted(tracks, key=lambda each: (-np.ptp(each.seconds), -len(each))):
        hers = kept.setdefault(track.ship.get("mmsi"), [])
        other = next((each for each in hers if _is_part(track, each)), None)
        if other:
            found[track] = other
        else:
            hers.append(track)
    return found


def _is_part(track: Track, other: Track) -> bool:
    start, end = max(track.seconds[0], other.seconds[0]), min(track.seconds[-1], other.seconds[-1])
    if 2 * (end - start) <= track.seconds[-1] - track.seconds[0]:
        return False
    times = np.union1d(track.seconds, other.seconds).clip(start, end)
    nmi = apart_nmi(_at(track, times), _at(other, times))
    return bool(
        np.median(nmi) < _ONE_SHIP_NMI if track.ship.get("mmsi") else nmi.max() < _ONE_COPY_NMI
    )


def _at(track: Track, times: Floats) -> Floats:
    return np.column_stack(
        [np.interp(times, track.seconds, x) for x in unit_vectors(track.points).T]
    )
