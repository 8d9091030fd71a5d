"""Land and sea paths, held against the mask as its own package reads it."""

import math

import numpy as np
import pytest
from pyproj import Geod
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

import seaweigh as sw
from seaweigh.geo import land
from seaweigh.geo.geodesy import between
from tests.seas import dense_points, voyage

WGS84 = Geod(ellps="WGS84")


@pytest.fixture(scope="module")
def is_land():
    from global_land_mask import globe

    return lambda lat, lon: globe.is_land(lat, (lon + 180) % 360 - 180)


def test_the_compact_mask_is_the_packages(is_land):
    lat, lon = np.random.default_rng(0).uniform([-89, -180], [89, 180], (500_000, 2)).T
    assert np.array_equal(land.is_land(lat, lon), is_land(lat, lon))


def test_a_leg_is_at_sea_only_if_every_point_is(is_land):
    rng = np.random.default_rng(1)
    start = rng.uniform([36, 24], [38, 27], (400, 2))  # among the Cyclades
    end = start + rng.uniform(-0.4, 0.4, start.shape)
    along = np.linspace(0, 1, 4000)
    touches = [is_land(*between(a, b, along).T).any() for a, b in zip(start, end, strict=True)]
    at_sea = land.stays_at_sea(start, end)
    assert 100 < sum(touches) < 300
    assert not (at_sea & touches).any()
    assert (~at_sea).sum() <= sum(touches) + 2  # a corner can slip between the samples


def grid_search_nmi(is_land, start, end, box, step=0.1, reach=5):
    """Dijkstra on a fine grid with 80 directions, which alone adds under 0.5% to a length."""
    lats, lons = np.arange(*box[:2], step), np.arange(*box[2:], step)
    water = ~is_land(*np.meshgrid(lats, lons, indexing="ij"))
    number = np.arange(water.size, dtype=np.int32).reshape(water.shape)
    padded = np.pad(water, reach)
    tails, heads, lengths = [], [], []
    for up in range(reach + 1):
        for along in range(-reach if up else 1, reach + 1):
            if math.gcd(up, along) > 1:
                continue
            clear = water.copy()
            for i, j in {(round(f * up), round(f * along)) for f in np.linspace(0, 1, 21)}:
                clear &= padded[reach + i :, reach + j :][: len(lats), : len(lons)]
            metres = WGS84.inv(0 * lats, lats, 0 * lats + along * step, lats + up * step)[2]
            tails.append(number[clear])
            heads.append(number[clear] + up * len(lons) + along)
            lengths.append(metres[np.nonzero(clear)[0]] / 1852)
    lengths, tails, heads = map(np.concatenate, (lengths, tails, heads))
    graph = coo_array((lengths, (tails, heads)), shape=(water.size,) * 2)
    rows, columns = np.nonzero(water)
    nodes = []
    for lat, lon in (start, end):
        off = np.hypot(lats[rows] - lat, (lons[columns] - lon + 180) % 360 - 180)
        nodes.append(number[water][off.argmin()])
    return dijkstra(graph, directed=False, indices=nodes[0])[nodes[1]]


@pytest.mark.parametrize(
    ("start", "end", "box"),
    [
        pytest.param((51.95, 4.05), (25.77, -80.13), (24, 54, -81, 5), id="Rotterdam-Miami"),
        pytest.param((-23, 6), (-26, 42), (-38, -21, 5, 43), id="the-Cape"),
        pytest.param((35.45, 139.65), (33.73, -118.26), (33, 51, 139.05, 243), id="Yokohama-LA"),
    ],
)
def test_routes_find_their_own_way_round_land(is_land, start, end, box):
    route = voyage(start=start, end=end, lattice=sw.Lattice()).best_route()
    _, lat, lon = dense_points(route.track, per_leg=5000)
    assert not is_land(lat, lon).any()
    assert np.abs(route.track.points[:, 1]).max() <= 180
    fine = grid_search_nmi(is_land, start, end, box)
    assert route.totals["distance"] == pytest.approx(fine, rel=0.02)
