"""Changes of course between the great circles of a chain."""

from __future__ import annotations

import numpy as np

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.geo.geodesy import course_deg, travel
from seaweigh.sea.lines import Lines, confined

# A waypoint that only changes her speed bends the line by less than this, through rounding.
NO_TURN_DEG = 0.05
CHORDS, _LEAST_CUT_NMI = 12, 0.002


def turns_deg(lines: Lines, line: Ints, moving: Bools, first: Ints) -> Floats:
    """The turn onto each of some lines, from the last one of its chain on which the vessel moved.

    The chains follow one another, and begin at ``first``.
    """
    some = np.flatnonzero(moving)
    follows = np.diff(np.searchsorted(first, some, "right")) == 0
    before, after = line[some[:-1][follows]], line[some[1:][follows]]
    turns = np.zeros(len(line))
    if len(before):
        out, into = courses_deg(lines)
        turns[some[1:][follows]] = angle_deg(into[before], out[after])
    return turns


def turning_radii(lines: Lines, moving: Bools, begins: Ints) -> tuple[Floats, Floats]:
    """For each of a chain of lines, the widest radius that its turns leave room for, and where.

    A turn through θ at a radius R takes up R tan(θ/2) of the straight on either side, and the two
    turns at a straight's ends must fit on it. Each chain's first line is among ``begins``.
    """
    turns = turns_deg(lines, np.arange(len(moving)), moving, begins)
    turns[confined(lines) | np.roll(confined(lines), 1)] = 0
    first = np.union1d(begins, np.flatnonzero(turns > NO_TURN_DEG))
    taken = np.tan(np.radians(turns[first]) / 2)
    onward = np.append(taken[1:], 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        room = np.where(
            taken + onward > 0, np.add.reduceat(lines.nmi, first) / (taken + onward), np.inf
        )
    # Each straight is judged at the sharper of its turns.
    at_end = onward > taken
    line = np.where(at_end, np.append(first[1:], len(turns)) - 1, first)
    radii, fractions = np.full(len(turns), np.inf), np.zeros(len(turns))
    radii[line], fractions[line] = room, at_end
    return radii, fractions


def courses_deg(lines: Lines) -> tuple[Floats, Floats]:
    """The course in degrees at the start of each line, and at its end."""
    return course_deg(lines.start, lines.end), course_deg(lines.end, lines.start) + 180


def angle_deg(first: Floats, second: Floats) -> Floats:
    """Between two courses, from 0 to 180."""
    return np.abs((second - first + 180) % 360 - 180)


def turn_chords(
    corners: Floats, into_deg: Floats, out_deg: Floats, radius_nmi: float
) -> tuple[Floats, Floats]:
    """The ends of ``CHORDS`` lines along each turn, which cuts inside its corner at a radius."""
    turn = np.radians((out_deg - into_deg + 180) % 360 - 180)[:, None].clip(-3, 3)
    swept = turn * np.linspace(0, 1, CHORDS + 1)
    # Ahead of the corner, and to starboard.
    ahead = np.abs(np.sin(swept)) - np.abs(np.tan(turn / 2))
    offsets = radius_nmi * (ahead + 1j * np.sign(turn) * (1 - np.cos(swept)))
    courses = into_deg[:, None] + np.angle(offsets, deg=True)
    points = travel(corners.repeat(CHORDS + 1, axis=0), courses.ravel(), np.abs(offsets).ravel())
    points = points.reshape(len(corners), CHORDS + 1, 2)
    return points[:, :-1].reshape(-1, 2), points[:, 1:].reshape(-1, 2)


def cuts_inside(turn_deg: Floats, radius_nmi: float) -> Bools:
    """Whether each turn leaves its two legs by enough to matter."""
    return np.asarray(radius_nmi * (1 - np.cos(np.radians(turn_deg) / 2)) > _LEAST_CUT_NMI)
