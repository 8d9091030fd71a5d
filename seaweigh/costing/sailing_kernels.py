"""Compiled motion of a vessel under sail along great circles.

She keeps to her line at a share of her polar speed through the water, and holds her place where
that makes no headway. The motion is integrated by the trapezoidal rule, in steps that shorten
where the wind or her speed changes. The steps do not depend on when the leg is to end, so
``arrivals`` and ``passages`` agree on whether she can make a given time.
"""

from __future__ import annotations

import math

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled, inlined
from seaweigh.costing.headway_kernels import Table, headway
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.geo.sphere_kernels import turn
from seaweigh.geo.times import HOUR
from seaweigh.weather.field_kernels import Grid
from seaweigh.weather.flow_kernels import contrast, flow, index_near, node_near, nodes_round

# The wind, the current and whether there is one, the times of both, and the longest step.
Air = tuple[Grid, Grid, bool, Floats, float]
# Where a line's points begin, how many it has, its miles, and the most miles in one step.
Line = tuple[int, int, float, float]
# Each leg's column in what ``arrivals`` gave at her full speed, or −1; those rows; and their steps.
Known = tuple[Ints, Floats, Floats]
# What ``_sail`` returns.
Trial = tuple[float, float, float, float, float, int, bool]

# The load of a leg that she cannot sail at all.
NEVER = 1e3
# Under force 2 she is becalmed, and waits for wind whichever way it may come.
LIGHT_AIR_KN = 4.0

# In one step, the wind and her speed may each change by this share, plus so many knots.
_CHANGE, _CHANGE_KN = 0.2, 0.03
_SHORTEST_S = 20.0
# Where the wind differs much across a cell, a long first step could straddle a lull. A short one
# finds how fast it changes.
_FIRST_STEP = 0.15
# The last step may be longer by this share, to leave no sliver. It aims a little past the end.
_LAST_STEP, _PAST_END = 0.2, 0.1
# A trial that misses the end of the leg by a small share of it is stretched to fit. That is exact
# at a steady speed in still water, and errs by about the miss times the spread of her speed.
_MISS, _MOST_MISS, _STRETCH_ERROR = 1e-3, 0.06, 5e-3
_LEAST_SHARE = 1e-6
# Her speed where there is no weather, on a leg that is refused for that.
_UNKNOWN_KN = 5.0


@inlined
def _place(points: Floats, first: int, count: int, way: float) -> tuple[float, float, float, float]:
    """Latitude, longitude and the course's east and north parts, a share of the way on a line."""
    place = min(way, 1.0) * (count - 1)
    i = min(int(place), count - 2)
    f, a = place - i, first + i
    east = points[2, a] + f * (points[2, a + 1] - points[2, a])
    north = points[3, a] + f * (points[3, a + 1] - points[3, a])
    scale = 1 / math.sqrt(east * east + north * north)
    lat = points[0, a] + f * (points[0, a + 1] - points[0, a])
    apart = points[1, a + 1] - points[1, a]
    lon = points[1, a] + f * apart if abs(apart) < 180 else turn(points[1, a] + f * turn(apart))
    return lat, lon, east * scale, north * scale


@inlined
def _sail(
    table: Table,
    air: Air,
    points: Floats,
    line: Line,
    share: float,
    depart: float,
    until: float,
    patience: tuple[float, float],
    steps: Floats,
) -> Trial:
    """Sail until a time, or to the end of the line.

    Returns the time, the miles run and her speed then; the range of her speed plus the strongest
    current, over her best speed; the seconds becalmed; the number of steps, whose last times and
    miles go in ``steps`` while there is room; and whether a breeze headed her.

    ``patience`` has the most seconds in a breeze, and the last time that she waits for one. If the
    first is finite, she also gives up when headed, and where there is no weather.
    """
    wind, current, has_current, times, step_s = air
    first, count, nmi, step_nmi = line
    gives_up = patience[0] < math.inf
    node = nodes_round(times, depart, index_near(times, depart))[0]
    in_wind = node_near(wind, depart, points[0, first], points[1, first])
    in_current = node_near(current, depart, points[0, first], points[1, first])
    time, run, becalmed, taken, was_headed = depart, 0.0, 0.0, 0, False
    speed = slope = east_kn = north_kn = 0.0
    slowest, fastest, strongest = math.inf, 0.0, 0.0
    # The first pass only finds her speed at the start.
    step = 0.0
    while True:
        guess = run + max(speed + 0.5 * slope * step, 0.0) * step / HOUR
        lat, lon, east, north = _place(points, first, count, guess / nmi)
        u, v, trust, in_wind = flow(wind, time + step, lat, lon, in_wind)
        set_u = set_v = 0.0
        if has_current and trust > 0:
            set_u, set_v, trust, in_current = flow(current, time + step, lat, lon, in_current)
        if trust > 0:
            u, v = (u - set_u) / KNOT_MS, (v - set_v) / KNOT_MS
            set_u, set_v = set_u / KNOT_MS, set_v / KNOT_MS
            fair, across = set_u * east + set_v * north, set_u * north - set_v * east
            ahead, abeam = -(u * east + v * north), u * north - v * east
            then, headed = headway(table, share, ahead, abeam, fair, across)
        elif gives_up:
            break
        else:  # she carries on, so that the samples find the gap
            u, v, then, headed = east_kn, north_kn, share * _UNKNOWN_KN, False
        wind_kn = math.sqrt(u * u + v * v)
        slowest, fastest = min(slowest, then), max(fastest, then)
        strongest = max(strongest, set_u * set_u + set_v * set_v)
        if step == 0:
            step = min(step_s, step_nmi / max(then, 1e-9) * HOUR)
            if contrast(wind, in_wind) / KNOT_MS > 2 * _CHANGE * wind_kn:
                step *= _FIRST_STEP
        else:
            shift = math.sqrt((u - east_kn) ** 2 + (v - north_kn) ** 2)
            change = max(
                shift / (_CHANGE * wind_kn + _CHANGE_KN),
                abs(then - speed) / (_CHANGE * max(then, speed) + _CHANGE_KN * share),
            )
            if change > 1.5 and step > _SHORTEST_S:
                step = max(step * max(1 / change, 0.2), _SHORTEST_S)
                continue
            slope, span = (then - speed) / step, min(step, until - time)
            ends = span == until - time
            gain = (speed + 0.5 * slope * span) * span / HOUR
            if run + gain >= nmi:
                left = (nmi - run) * HOUR
                root = math.sqrt(max(speed * speed + 2 * slope * left, 0.0))
                span, ends = min(2 * left / (speed + root), span), True
            time, run = min(time + span, until), min(run + gain, nmi)
            if taken < len(steps):
                steps[taken, 0], steps[taken, 1] = time, run
            taken += 1
            if wind_kn < LIGHT_AIR_KN and time - span < patience[1]:
                becalmed += span
            if ends:
                spread = (fastest - slowest + math.sqrt(strongest)) / fastest
                return time, run, speed + slope * span, spread, becalmed, taken, was_headed
            step = max(step / max(change, 1e-3), _SHORTEST_S)
        was_headed = was_headed or (headed and then == 0 and wind_kn >= LIGHT_AIR_KN)
        if gives_up and (was_headed or time - depart - becalmed > patience[0]):
            break
        speed, east_kn, north_kn = then, u, v
        # A step ends at each time of the weather, where the wind may begin to change.
        while node < len(times) and times[node] < time + 1e-3:
            node += 1
        if node < len(times):
            step = min(step, times[node] - time)
        is_last = nmi - run < (1 + _LAST_STEP) * step_nmi
        reach = nmi - run + _PAST_END * step_nmi if is_last else step_nmi
        step = min(step, step_s, max(reach / max(speed, 1e-9) * HOUR, 1e-3))
    return math.inf, run, 0.0, 0.0, becalmed, taken, was_headed


@compiled
def _line(lines: Floats, number: int) -> Line:
    return int(lines[0, number]), int(lines[1, number]), lines[2, number], lines[3, number]


@compiled
def arrivals(
    table: Table,
    air: Air,
    points: Floats,
    lines: Floats,
    line: Ints,
    share: Floats,
    depart: Floats,
    most_s: Floats,
    waits_until: Floats,
    steps: Floats,
) -> Floats:
    """Rows of each leg's arrival, infinite if she gives up, and of the seconds becalmed on it.

    ``lines`` has a column for each ``Line``, whose ``points`` are rows of ``point_on``. The legs'
    steps fill ``steps`` while there is room. For ``passages``, four more rows have her last speed,
    its spread, and where the leg's steps begin and end; these are equal if they were not kept.
    """
    out, at = np.empty((6, len(line))), 0
    for leg in range(len(line)):
        way, patience = _line(lines, line[leg]), (most_s[leg], waits_until[leg])
        time, _, speed, spread, becalmed, taken, _ = _sail(
            table, air, points, way, share[leg], depart[leg], math.inf, patience, steps[at:]
        )
        in_time = time - depart[leg] - becalmed <= most_s[leg]
        out[0, leg], out[1, leg] = time if in_time else math.inf, becalmed
        out[2, leg], out[3, leg], out[4, leg] = speed, spread, at
        if in_time and at + taken <= len(steps):
            at += taken
        out[5, leg] = at
    return out


@inlined
def _recall(known: Known, leg: int, nmi: float, arrive: float, steps: Floats) -> Trial:
    """A leg's trial at her full speed, if one is known that ends in time; else one of no steps."""
    which, trials, kept = known
    k = which[leg]
    if k < 0 or trials[0, k] >= arrive or trials[5, k] - trials[4, k] > len(steps):
        return 0.0, 0.0, 0.0, 0.0, 0.0, 0, False
    begin, end = int(trials[4, k]), int(trials[5, k])
    for i in range(begin, end):
        steps[i - begin, 0], steps[i - begin, 1] = kept[i, 0], kept[i, 1]
    return trials[0, k], nmi, trials[2, k], trials[3, k], trials[1, k], end - begin, False


@inlined
def _fit(
    table: Table,
    air: Air,
    points: Floats,
    line: Line,
    depart: float,
    arrive: float,
    trial: Trial,
    steps: Floats,
) -> tuple[float, int]:
    """The share of her polar speed that ends a leg at a time, and the number of its steps.

    The search is by secants, and by halving where those leave the bracket. It begins at 1, so the
    share is at most 1 exactly when she can arrive in time. That first ``trial`` is given, unless it
    has no steps.
    """
    nmi, patience = line[2], (math.inf, math.inf)
    low, high, share, last_share, last_done, closed = 0.0, math.inf, 1.0, 0.0, 0.0, False
    rounds = 0
    while True:
        if rounds or not trial[5]:
            trial = _sail(table, air, points, line, share, depart, arrive, patience, steps)
        time, run, speed, spread, _, taken, headed = trial
        # What she would have run in the time left makes this continuous at the end of the line.
        done = (run + speed * (arrive - time) / HOUR) / nmi
        if run >= nmi:
            high = share
        else:
            low = share
        aim = share + (1 - done) * (share - last_share) / (done - last_done)
        miss = abs(done - 1)
        stretches = miss <= _MOST_MISS and miss * spread <= _STRETCH_ERROR and spread < 0.5
        if closed or stretches or miss <= _MISS:
            if headed:
                return NEVER, 0
            if stretches or arrive - time <= 5 * _MISS * (arrive - depart):
                stretch = (arrive - depart) / (time - depart)
                for k in range(min(taken, len(steps))):
                    steps[k, 0] = depart + (steps[k, 0] - depart) * stretch
            return (aim if low < aim <= high else min(high, share / done)), taken
        if low >= NEVER:
            return NEVER, 0
        rounds += 1
        last_share, last_done = share, done
        if high - low <= 1e-5 * low or high <= _LEAST_SHARE:
            share, closed = high, True
        elif high == math.inf:
            share = min(aim if aim > low and rounds <= 4 else 4 * low, 32 * low, NEVER)
        elif low < aim < high and (rounds <= 4 or rounds % 2):
            share = aim
        else:
            share = (low + high) / 2 if low else high / 4


@compiled
def passages(
    table: Table,
    air: Air,
    points: Floats,
    lines: Floats,
    line: Ints,
    depart: Floats,
    arrive: Floats,
    even: Ints,
    steady: Ints,
    known: Known,
) -> tuple[Floats, Ints, Floats]:
    """Each leg's share of her polar speed and number of steps, and rows that describe the steps.

    The rows are the time and the share of the way at each step's beginning, the same at its end,
    and ``point_on`` at its middle. A leg that is ``steady``, or that she cannot sail, is cut into
    ``even`` equal steps, and its share is ``NEVER``.
    """
    shares, counts = np.full(len(line), NEVER), np.empty(len(line), dtype=np.int64)
    out, steps = np.empty((8, even.sum() + 6 * len(line))), np.empty((256, 2))
    at = 0
    for leg in range(len(line)):
        way, taken = _line(lines, line[leg]), 0
        while not steady[leg]:
            trial = _recall(known, leg, way[2], arrive[leg], steps)
            shares[leg], taken = _fit(
                table, air, points, way, depart[leg], arrive[leg], trial, steps
            )
            if taken < len(steps):
                break
            steps = np.empty((2 * taken, 2))
        seconds = arrive[leg] - depart[leg]
        if taken == 0:
            taken = even[leg]
            if taken > len(steps):
                steps = np.empty((taken, 2))
            for k in range(taken):
                steps[k, 0], steps[k, 1] = depart[leg] + (k + 1) / taken * seconds, k + 1
        elif arrive[leg] - steps[taken - 1, 0] > 1e-3:
            # In a calm or a fair current, no share may be slow enough: she waits at the end.
            steps[taken, 1] = steps[taken - 1, 1]
            taken += 1
        steps[taken - 1, 0] = arrive[leg]
        if at + taken > out.shape[1]:
            out = np.concatenate((out, np.empty((8, at + taken))), axis=1)
        time, done, whole, begins = depart[leg], 0.0, steps[taken - 1, 1], at
        for k in range(taken):
            # A step that rounding leaves without duration is joined to the one before.
            if steps[k, 0] - time < 1e-4 and at > begins:
                at -= 1
                time, done = out[0, at], out[1, at]
            out[0, at], out[1, at] = time, done
            time, done = steps[k, 0], steps[k, 1] / whole
            out[2, at], out[3, at] = time, done
            middle = _place(points, way[0], way[1], (out[1, at] + done) / 2)
            out[4, at], out[5, at], out[6, at], out[7, at] = middle
            at += 1
        counts[leg] = at - begins
    return shares, counts, out[:, :at]
