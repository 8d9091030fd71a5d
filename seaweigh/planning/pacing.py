"""Pacing a leg: waypoints along it, timed so that the engine stays in its range all the way.

A leg is sailed at one speed over the ground, and is in range if a steady setting would cover it
in the same time. Pacing writes that steady setting into the track, with few more waypoints.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from seaweigh.arrays import Floats, Ints, group_starts
from seaweigh.costing.compliance import LOAD_TOLERANCE
from seaweigh.costing.costing import Costing
from seaweigh.costing.dense_log import LOG_STEP_S, cut
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.geo.land import DECIMALS, LEAST_MARGIN, stays_at_sea
from seaweigh.geo.times import HOUR
from seaweigh.tracks.track import Track, unchecked_track

_ROUNDS = 6
# The speed is changed by this share to learn how the load follows it.
_NUDGE = 0.01
# The rest of the tolerance is left for what happens within a piece.
_ALLOWANCE = 0.7 * LOAD_TOLERANCE


def paced(track: Track, costing: Costing, legs: Legs, chosen: Ints) -> Track:
    """A track with some of its legs paced. Its own waypoints keep their places and times."""
    whole = legs.take(chosen)
    pieces, leg = cut(whole, LOG_STEP_S / 2)
    pieces, slowest, fastest = _at_steady_settings(costing, whole, pieces, leg)
    places, times, points = list[int](), list[float](), list[Floats]()
    for number, before in enumerate(chosen.tolist()):
        own = np.flatnonzero(leg == number)
        knots = own[_changes_of_speed(pieces.take(own), slowest[own], fastest[own])]
        inner = pieces.lines.start[knots].round(DECIMALS)
        chain = np.vstack([track.points[before], inner, track.points[before + 1]])
        if stays_at_sea(chain[:-1], chain[1:], LEAST_MARGIN, any_line=True).all():
            places += [before + 1] * len(knots)
            times.extend(pieces.depart[knots].round())
            points.extend(inner)
    return unchecked_track(
        np.insert(track.seconds, places, times),
        np.insert(track.points, places, np.reshape(points, (-1, 2)), axis=0),
        track.name,
    )


def _at_steady_settings(
    costing: Costing, whole: Legs, pieces: Legs, leg: Ints
) -> tuple[Legs, Floats, Floats]:
    """The pieces at one load on each leg, and the speeds in knots that are in range on each."""
    nmi, first = pieces.lines.nmi, group_starts(np.bincount(leg))
    drive, seconds = costing.vessel.drive, pieces.arrive - pieces.depart
    for _ in range(_ROUNDS):
        seconds = seconds * ((whole.arrive - whole.depart) / np.bincount(leg, seconds))[leg]
        before = np.cumsum(seconds) - seconds
        depart = whole.depart[leg] + before - before[first][leg]
        pieces, speed = (
            replace(pieces, depart=depart, arrive=depart + seconds),
            nmi / seconds * HOUR,
        )
        load = Sailed(costing, pieces).load
        faster = Sailed(costing, replace(pieces, arrive=depart + seconds / (1 + _NUDGE))).load
        # Knots for a unit of load. A jump in her model must not send this far from a calm's.
        gearing = drive.top_kn / ((faster - load) / (_NUDGE * speed) * drive.top_kn).clip(0.25, 4)
        weight = seconds * gearing
        level = (np.bincount(leg, load * weight) / np.bincount(leg, weight))[leg]
        if np.abs(level - load).max() < _ALLOWANCE / 10:
            break
        seconds = nmi / np.clip(speed + (level - load) * gearing, speed / 2, speed * 2) * HOUR
    least, most = drive.least - _ALLOWANCE - load, 1 + _ALLOWANCE - load
    return pieces, speed + least * gearing, speed + most * gearing


def _changes_of_speed(pieces: Legs, slowest: Floats, fastest: Floats) -> list[int]:
    """The pieces that begin a new leg, each as long as one speed is in range on all of it."""
    nmi, knots, here = pieces.lines.nmi[pieces.line], list[int](), 0
    while True:
        speed = np.cumsum(nmi[here:]) / (pieces.arrive[here:] - pieces.depart[here]) * HOUR
        fits = speed >= np.maximum.accumulate(slowest[here:])
        fits &= speed <= np.minimum.accumulate(fastest[here:])
        here += int(np.flatnonzero(fits).max(initial=0)) + 1
        if here == len(pieces):
            return knots
        knots.append(here)
