import numpy as np
import pytest

from seaweigh.geo.geodesy import between, travel, unit_vectors
from seaweigh.geo.sphere_kernels import may_come_near

MARGIN = 0.02


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("longest_nmi", [0, 300, 9000])
def test_no_line_that_comes_near_a_place_is_missed_and_far_ones_are_spared(seed, longest_nmi):
    rng = np.random.default_rng(seed)
    start = rng.uniform([-85, -180], [85, 180], (200, 2))
    nmi = rng.uniform(0, longest_nmi, len(start))
    end = travel(start, rng.uniform(0, 360, len(start)), nmi)
    places = unit_vectors(rng.uniform([-90, -180], [90, 180], (400, 2)))
    points = np.array([unit_vectors(between(start, end, f)) for f in np.linspace(0, 1, 41)])
    nearest = np.sqrt(2 - 2 * (points @ places.T).max(axis=(0, 2)))
    near = may_come_near(start, np.ascontiguousarray(end), places, MARGIN)
    assert (nearest <= MARGIN).any()
    assert near[nearest <= MARGIN].all()
    assert not near[nearest > MARGIN + 1.01 * np.radians(nmi / 60) / 2].any()


def test_no_lines_or_no_places():
    line = np.zeros((1, 2))
    assert may_come_near(line[:0], line[:0], unit_vectors(line), MARGIN).tolist() == []
    assert may_come_near(line, line, np.zeros((0, 3)), MARGIN).tolist() == [False]
