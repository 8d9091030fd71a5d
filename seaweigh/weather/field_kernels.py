"""Compiled interpolation in a field, and a sure bound on its peak along a leg.

A ``Grid`` is (times, latitudes, longitudes, cube). The cube's last channel is the trust put in each
node and the others are the values times that trust, so interpolating and dividing leaves missing
nodes out.
"""

from __future__ import annotations

import math

import numpy as np

from seaweigh.arrays import Floats, Ints, compiled
from seaweigh.geo.sphere_kernels import great_circle, point_on, turn

Grid = tuple[Floats, Floats, Floats, Floats]
Box = tuple[float, float, float, float, float, float]

# A point this close outside the grid is on its edge: axes are often stored in single precision.
EDGE_DEG = 1e-4
_HALVINGS = 10


@compiled
def _cell(axis: Floats, value: float) -> tuple[int, int, float]:
    """The nodes on either side of a value, and how far between them it lies; held at the ends."""
    last = len(axis) - 1
    if value >= axis[last]:
        return last, last, 0.0
    if value <= axis[0]:
        return 0, 0, 0.0
    i = min(int((value - axis[0]) / (axis[last] - axis[0]) * last), last - 1)
    if not axis[i] <= value < axis[i + 1]:  # the axis is uneven, as it is round a storm
        i, span = 0, last
        while span > 1:
            half = span // 2
            i += half if axis[i + half] <= value else 0
            span -= half
    return i, i + 1, (value - axis[i]) / (axis[i + 1] - axis[i])


@compiled
def _east_of(west: float, lon: float) -> float:
    return lon - 360.0 * math.floor((lon - west + EDGE_DEG) / 360.0)


@compiled
def _sums(
    grid: Grid, when: tuple[int, int, float], lat: float, lon: float
) -> tuple[float, float, float]:
    """Both components (the second is 0 for a scalar) times the trust, and the trust."""
    _, lats, lons, cube = grid
    lon = _east_of(lons[0], lon)
    t0, t1, ft = when
    y0, y1, fy = _cell(lats, lat)
    x0, x1, fx = _cell(lons, lon)
    last = cube.shape[3] - 1
    first = second = trust = 0.0
    for t, wt in ((t0, 1 - ft), (t1, ft)):
        for y, wy in ((y0, wt * (1 - fy)), (y1, wt * fy)):
            for x, w in ((x0, wy * (1 - fx)), (x1, wy * fx)):
                first += w * cube[t, y, x, 0]
                second += w * cube[t, y, x, last - 1]
                trust += w * cube[t, y, x, last]
    inside = lats[0] - EDGE_DEG <= lat <= lats[-1] + EDGE_DEG and lon <= lons[-1] + EDGE_DEG
    return (first, second * (last - 1), trust) if inside else (0.0, 0.0, 0.0)


@compiled
def interpolate(grid: Grid, time: Floats, lat: Floats, lon: Floats, point: Ints) -> Floats:
    """Rows of both components and the trust, at the places that ``point`` picks; 0 without data."""
    times = grid[0]
    out = np.empty((3, len(time)))
    if len(time) == 0:
        return out
    earliest = latest = time[0]
    for i in range(len(time)):
        earliest, latest = min(earliest, time[i]), max(latest, time[i])
    begin, end = _cell(times, earliest)[0], _cell(times, latest)[1] + 1
    if len(lat) * (end - begin) > len(time):
        for i in range(len(time)):
            first, second, trust = _sums(grid, _cell(times, time[i]), lat[point[i]], lon[point[i]])
            scale = 1 / trust if trust else 0.0
            out[0, i], out[1, i], out[2, i] = first * scale, second * scale, trust
        return out
    # The time expansion passes the same few places again and again, so each gets a time series.
    series = np.empty((len(lat), end - begin + 1, 3))
    for p in range(len(lat)):
        for t in range(end - begin + 1):
            node = min(begin + t, end - 1)
            sums = _sums(grid, (node, node, 0.0), lat[p], lon[p])
            series[p, t, 0], series[p, t, 1], series[p, t, 2] = sums
    starts, pace = np.empty(end - begin + 1), np.empty(end - begin)
    starts[-1] = np.inf
    for t in range(end - begin - 1, -1, -1):
        starts[t] = times[begin + t]
        pace[t] = 1 / (starts[t + 1] - starts[t])
    t = 0
    for i in range(len(time)):
        now, p = max(time[i], starts[0]), point[i]
        while now < starts[t]:
            t -= 1
        while now >= starts[t + 1]:
            t += 1
        f = (now - starts[t]) * pace[t]
        trust = series[p, t, 2] + f * (series[p, t + 1, 2] - series[p, t, 2])
        scale = 1 / trust if trust else 0.0
        out[0, i] = (series[p, t, 0] + f * (series[p, t + 1, 0] - series[p, t, 0])) * scale
        out[1, i] = (series[p, t, 1] + f * (series[p, t + 1, 1] - series[p, t, 1])) * scale
        out[2, i] = trust
    return out


@compiled
def _size(grid: Grid, time: float, lat: float, lon: float) -> float:
    first, second, trust = _sums(grid, _cell(grid[0], time), lat, lon)
    return math.sqrt(first * first + second * second) / trust if trust else 0.0


@compiled
def _node_bound(grid: Grid, box: Box) -> float:
    """The largest size among the nodes round a box: quick, and loose."""
    times, lats, lons, cube = grid
    west = _east_of(lons[0], box[4])
    east = west + box[5] - box[4]
    if east > lons[-1]:  # over the seam or the edge
        return math.inf
    last = cube.shape[3] - 1
    most = 0.0
    for t in range(_cell(times, box[0])[0], _cell(times, box[1])[1] + 1):
        for y in range(_cell(lats, box[2])[0], _cell(lats, box[3])[1] + 1):
            for x in range(_cell(lons, west)[0], _cell(lons, east)[1] + 1):
                square = cube[t, y, x, 0] ** 2 + (last - 1) * cube[t, y, x, last - 1] ** 2
                if square > most * cube[t, y, x, last] ** 2:
                    most = square / cube[t, y, x, last] ** 2
    return math.sqrt(most)


@compiled
def ceilings(
    grid: Grid, start: Floats, end: Floats, line: Ints, depart: Floats, arrive: Floats
) -> Floats:
    """For passages of some lines, a size that no point exceeds: quick, and loose."""
    times = grid[0]
    out = np.zeros(len(line))
    known = np.full((len(start), len(times)), -1.0)
    for leg in range(len(line)):
        n = line[leg]
        for t in range(_cell(times, depart[leg])[0], _cell(times, arrive[leg])[1] + 1):
            if known[n, t] < 0:
                ends = (start[n, 0], start[n, 1], end[n, 0], end[n, 1])
                known[n, t] = _node_bound(grid, _box_round(times[t], times[t], ends))
            out[leg] = max(out[leg], known[n, t])
    return out


@compiled
def _box_round(first: float, last: float, ends: tuple[float, float, float, float]) -> Box:
    """The box that holds a great circle between two times."""
    lat_a, lon_a, lat_b, lon_b = ends
    east = turn(lon_b - lon_a)
    bulge = math.degrees(math.radians(east) ** 2 / 15) if abs(east) < 30 else 180.0
    south, north = max(min(lat_a, lat_b) - bulge, -90.0), min(max(lat_a, lat_b) + bulge, 90.0)
    return first, last, south, north, lon_a + min(east, 0.0), lon_a + max(east, 0.0)


@compiled
def _next_line(axis: Floats, value: float, period: float) -> float:
    """The first grid line beyond a value; ``period`` is 0 for an axis that does not wrap."""
    shift = _east_of(axis[0], value) - value if period else 0.0
    beyond = value + shift + 1e-9
    if beyond < axis[-1]:
        return float(axis[_cell(axis, beyond)[0] + 1 if beyond >= axis[0] else 0] - shift)
    return float(axis[0] + period - shift) if period else math.inf


@compiled
def _box_bound(grid: Grid, box: Box) -> float:
    """The largest size in a box.

    Along any axis within a cell the value is a mixture of those at the ends, so the largest lies
    where the box's faces and the grid's lines meet.
    """
    most, time = 0.0, box[0]
    while True:
        lat = box[2]
        while True:
            lon = box[4]
            while True:
                size = _size(grid, time, lat, lon)
                if size > most:
                    most = size
                if lon >= box[5]:
                    break
                lon = min(_next_line(grid[2], lon, 360.0), box[5])
            if lat >= box[3]:
                break
            lat = min(_next_line(grid[1], lat, 0.0), box[3])
        if time >= box[1]:
            return most
        time = min(_next_line(grid[0], time, 0.0), box[1])


@compiled
def peaks(
    grid: Grid,
    start: Floats,
    end: Floats,
    depart: Floats,
    arrive: Floats,
    counts: Ints,
    floor: float,
    enough: float,
    tolerance: float,
) -> Floats:
    """Branch and bound on the size of a field along each leg, first cut into ``counts`` parts.

    Returns rows of the largest size found, the fraction of the leg where it is, and a size that
    no point exceeds. Parts that cannot exceed ``floor`` are not searched, and the search of a leg
    ends once it has found more than ``enough``.
    """
    out = np.empty((3, len(start)))
    stack = np.empty((_HALVINGS + 2, 2))
    for leg in range(len(start)):
        circle = great_circle(start[leg, 0], start[leg, 1], end[leg, 0], end[leg, 1])
        duration = arrive[leg] - depart[leg]
        found, where, bound = 0.0, 0.0, 0.0
        whole = 1.0 / counts[leg]
        a, lat_a, lon_a = 0.0, start[leg, 0], start[leg, 1]
        for part in range(counts[leg]):
            # The stack holds the far ends of the intervals still to search, nearest on top.
            stack[0, 0], stack[0, 1] = (part + 1) * whole, 0
            top = 0
            while top >= 0 and found <= enough:
                b, depth = stack[top, 0], stack[top, 1]
                lat_b, lon_b, _, _ = point_on(circle, b)
                ends = (lat_a, lon_a, lat_b, lon_b)
                box = _box_round(depart[leg] + a * duration, depart[leg] + b * duration, ends)
                most = _node_bound(grid, box) if depth == 0 else math.inf
                if most > floor:
                    for f, time, lat, lon in ((a, box[0], lat_a, lon_a), (b, box[1], lat_b, lon_b)):
                        size = _size(grid, time, lat, lon)
                        if size > found:
                            found, where = size, f
                    most = _box_bound(grid, box)
                if most > max(floor, found + tolerance) and depth < _HALVINGS:
                    stack[top, 1] = depth + 1
                    top += 1
                    stack[top, 0], stack[top, 1] = (a + b) / 2, depth + 1
                else:
                    bound = max(bound, most)
                    top -= 1
                    a, lat_a, lon_a = b, lat_b, lon_b
        out[0, leg], out[1, leg] = found, where
        out[2, leg] = math.inf if found > enough else bound
    return out
