"""Tracks that are no passage from one place to another: they drift, loiter or turn back."""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import pdist

from seaweigh.arrays import Floats
from seaweigh.geo.channels import channels
from seaweigh.geo.geodesy import EARTH_NMI, along_nmi, distance_nmi, points_along, unit_vectors
from seaweigh.geo.land import stays_at_sea
from seaweigh.geo.positions import Position
from seaweigh.geo.times import HOUR, short_time
from seaweigh.tracks.cleaning import steadied
from seaweigh.tracks.track import Track

# A ship has no steerage under this speed, and so long is no passing manoeuvre.
_DRIFT_KN, _DRIFT_H = 2.0, 2.0
# So near to a canal or a river, she may be waiting for her turn.
_ROADS_NMI = 15.0
# No weather, and no tacking, makes a route three times as long as the open water between two of its
# points. Shorter loops than this, or than this share of the voyage, are for traffic or a pilot.
_WINDING, _LOOP_NMI, _LOOP_SHARE = 3.0, 5.0, 0.01
_POINTS = 400


def irregularity(track: Track, vias: Floats, may_wait: bool) -> str | None:
    """What she does that no planned route would, with the time and the place."""
    track = steadied(track)
    return (None if may_wait else _drift(track)) or _loop(track, vias)


def _drift(track: Track) -> str | None:
    hours = np.diff(track.seconds) / HOUR
    slow = np.diff(along_nmi(track.points)) < _DRIFT_KN * hours
    if slow.any():
        slow[slow] = ~channels().beside(track.points[:-1][slow], _ROADS_NMI)
    for first, last in np.flatnonzero(np.diff(slow, prepend=False, append=False)).reshape(-1, 2):
        if (still := hours[first:last].sum()) >= _DRIFT_H:
            return (
                f"she drifts or lies still for {still:.1f} h "
                f"{_where(track.seconds[first], track.points[first])}. Cut the track "
                "in two there, or if she waited for weather, set heave_to_h"
            )
    return None


def _loop(track: Track, vias: Floats) -> str | None:
    marks = along_nmi(track.points)
    along = np.linspace(0, marks[-1], _POINTS)
    points = points_along(track.points, along)
    first, last = np.triu_indices(len(points), 1)
    # Chords rule out most pairs quickly. The sphere errs by under 1% of them.
    least = pdist(EARTH_NMI * unit_vectors(points)) * 0.99
    winding = along[last] - along[first] > _WINDING * least
    first, last = first[winding], last[winding]
    sailed, direct = along[last] - along[first], distance_nmi(points[first], points[last])
    wasted = sailed - _WINDING * direct
    found = (wasted > max(_LOOP_NMI, _LOOP_SHARE * along[-1])) & (last - first > 1)
    for via in vias:
        nearest = distance_nmi(np.tile(via, (len(points), 1)), points).argmin()
        found &= (last <= nearest) | (first >= nearest)
    # She may have gone round an island or a cape.
    found[found] = stays_at_sea(points[first[found]], points[last[found]])
    if not found.any():
        return None
    at = np.argmax(np.where(found, wasted, -np.inf))
    loop = points[first[at] : last[at] + 1]
    out = distance_nmi(np.tile(loop[0], (len(loop), 1)), loop)
    # Out and back along one line reaches half of the distance sailed, and a circle a third.
    does = "turns back" if out.max() > 0.4 * sailed[at] else "loiters"
    where = _where(np.interp(along[first[at]], marks, track.seconds), loop[0])
    return (
        f"she {does} {where}, and sails {sailed[at]:,.0f} nmi to make good "
        f"{direct[at]:,.0f}. Cut the track in two there"
    )


def _where(seconds: float, point: Floats) -> str:
    return f"from {short_time(seconds)}, at {Position(*point)}"
