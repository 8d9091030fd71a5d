"""Generated fields of steady eddies on the equator, and the least time through each."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import seaweigh as sw
from tests.seas import voyage, weather

SPEED_KN, LENGTH_NMI, EDDIES = 10.0, 240.0, 16
NMI_EAST, NMI_NORTH = 60.1077, 59.7054  # in a degree, on the WGS84 ellipsoid


def current_kn(seed, strength, x, y):
    """East and north, at miles from the start. No eddy passes `strength` times her speed."""
    rng, east, north = np.random.default_rng(seed), 0, 0
    for _ in range(EDDIES):
        centre = rng.uniform([0, -100], [LENGTH_NMI, 100])
        radius, peak = rng.uniform(12, 35), rng.choice([-1, 1]) * rng.uniform(0.4, 1) * strength
        dx, dy = (x - centre[0]) / radius, (y - centre[1]) / radius
        swirl = peak * SPEED_KN * np.exp((1 - dx**2 - dy**2) / 2)
        east, north = east - swirl * dy, north + swirl * dx
    return east, north


def through_eddies(seed, strength):
    def part(axis):
        def field(hours, lat, lon):
            flow = current_kn(seed, strength, (lon + 30) * NMI_EAST, lat * NMI_NORTH)
            return flow[axis] * 1852 / 3600 + 0 * hours

        return field

    box = {"lats": (-3, 3), "lons": (-31.5, -24.5), "hours": (0, 96), "step": 0.04, "step_h": 24}
    return voyage(
        start=(0, -30),
        end=(0, -30 + LENGTH_NMI / NMI_EAST),
        vessel=sw.MotorShip.preset("s175", fixed_speed_kn=SPEED_KN),
        weather=weather(**box, uo=part(0), vo=part(1)),
        criteria=[],
        prices={"time": 1},
        lattice=sw.Lattice(),
    )


def least_hours(seed, strength, step_nmi=2.0, reach=4):
    """By Dijkstra on a grid, with a line to each point within `reach` steps: 48 headings."""
    x, y = np.mgrid[-60 : LENGTH_NMI + 61 : step_nmi, -150:151:step_nmi]
    number = np.arange(x.size).reshape(x.shape)
    inner = np.s_[reach:-reach, reach:-reach]
    tails, heads, hours = [], [], []
    for i, j in np.ndindex(2 * reach + 1, 2 * reach + 1):
        if np.gcd(i - reach, j - reach) != 1:
            continue
        way, time = step_nmi * np.array([i - reach, j - reach]), 0
        nmi = np.hypot(*way)
        for share in (0.21, 0.79):  # Gauss's two points
            u, v = current_kn(seed, strength, x[inner] + share * way[0], y[inner] + share * way[1])
            along, across = (u * way[0] + v * way[1]) / nmi, (u * way[1] - v * way[0]) / nmi
            made_good = along + np.sqrt((SPEED_KN**2 - across**2).clip(0))
            able = (made_good > 0) & (np.abs(across) < SPEED_KN)
            time = time + np.where(able, nmi / 2 / made_good.clip(1e-9), np.inf)
        tails.append(number[inner].ravel())
        heads.append(tails[-1] + (i - reach) * x.shape[1] + j - reach)
        hours.append(time.ravel())
    lines = np.concatenate(tails), np.concatenate(heads)
    graph = csr_array((np.concatenate(hours), lines), shape=(x.size, x.size))
    start, end = (number[(x == at) & (y == 0)][0] for at in (0, LENGTH_NMI))
    return dijkstra(graph, indices=start)[end]
