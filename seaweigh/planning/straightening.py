"""Straightening a route: fewer changes of course, at the same times and next to no more cost."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from seaweigh.arrays import Bools, Ints
from seaweigh.costing.compliance import in_open_water
from seaweigh.costing.dense_log import DenseLog, varies
from seaweigh.costing.evaluation import Evaluation, evaluate, samples_of
from seaweigh.costing.voyage import Voyage
from seaweigh.errors import InputError
from seaweigh.geo.geodesy import corners_of, distance_nmi, off_chord_nmi, on_chord
from seaweigh.geo.land import DECIMALS
from seaweigh.geo.positions import parse_position
from seaweigh.tracks.track import WAYPOINT_NMI, Track, unchecked_track

# A bend of this share of its length is tried as one leg. It is 0.1% longer than that leg.
_BEND = 0.02
# A straight leg may cost this share more than the bend that it replaces.
_DEARER = 5e-4
_ROUNDS = 4


def straightened(track: Track, voyage: Voyage, prices: Mapping[str, float]) -> Evaluation | None:
    """The track with its gentle bends made straight, or None if it has none that can be.

    A point that is no longer a waypoint keeps its time, as a change of speed on the straight leg.
    """
    points = track.points
    vias = [distance_nmi(np.array(parse_position(via)), points).argmin() for via in voyage.via]
    kept = np.union1d(corners_of(points, WAYPOINT_NMI, _BEND), np.array(vias, dtype=int))
    costs = None
    for number in range(1, _ROUNDS + 1):
        kept = _with_room(track, kept, voyage)
        bends = [each for each in pairwise(kept.tolist()) if _is_bent(track, *each)]
        if not bends:
            return None
        straight = points.copy()
        for first, last in bends:
            straight[first + 1 : last] = on_chord(points[first : last + 1])[1:-1].round(DECIMALS)
        costs = _costs(evaluate(track, voyage), prices) if costs is None else costs
        try:
            trial = evaluate(unchecked_track(track.seconds, straight, track.name), voyage)
        except InputError:  # a straight leg leaves the weather
            return None
        extra, failing = _costs(trial, prices) - (1 + _DEARER) * costs, _failing(trial)
        failed = [(a, b) for a, b in bends if failing[a:b].any() or extra[a:b].sum() > 0]
        if not failed:
            return trial
        # The last round but one gives up on those that still fail.
        more = [
            range(*each) if number >= _ROUNDS - 1 else [_furthest(track, *each)] for each in failed
        ]
        kept = np.union1d(kept, np.concatenate(more))
    return None


def _with_room(track: Track, kept: Ints, voyage: Voyage) -> Ints:
    """Some of a track's points, and as many more as keep the legs between them in open water."""
    found, spans, points = set(kept.tolist()), list(pairwise(kept.tolist())), track.points
    while spans:
        first, last = spans.pop()
        ends, bend = (points[[first]], points[[last]]), points[first : last + 1]
        if _is_bent(track, first, last) and not in_open_water(voyage.costing, *ends, bend)[0]:
            found.add(furthest := _furthest(track, first, last))
            spans += [(first, furthest), (furthest, last)]
    return np.array(sorted(found))


def _is_bent(track: Track, first: int, last: int) -> bool:
    return last > first + 1 and off_chord_nmi(track.points[first : last + 1]).max() > WAYPOINT_NMI


def _furthest(track: Track, first: int, last: int) -> int:
    return first + int(off_chord_nmi(track.points[first : last + 1]).argmax())


def _costs(evaluation: Evaluation, prices: Mapping[str, float]) -> np.ndarray:
    return np.asarray(sum(price * evaluation.legs[name] for name, price in prices.items()))


def _failing(trial: Evaluation) -> Bools:
    """The legs that break a limit or leave the engine's range, and those beside a breach."""
    sailed, seconds = samples_of(trial), trial.track.seconds
    failing = np.zeros(len(seconds) - 1, dtype=bool)
    if varies(sailed.costing):
        log = DenseLog.of(sailed.costing, sailed.legs)
        failing = log.may_break() | log.out_of_range()
    for breach in trial.breaches:
        begins, ends = (each.timestamp() for each in breach.lasts or (breach.time, breach.time))
        failing |= (seconds[:-1] <= ends) & (seconds[1:] >= begins)
    return failing
