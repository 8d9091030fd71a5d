import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.interpolate import RegularGridInterpolator

from seaweigh.geo.geodesy import between
from seaweigh.weather import field_kernels
from seaweigh.weather.field import Field

AXES = (np.array([0.0, 3600, 10800]), np.array([40.0, 41, 43, 44]), np.arange(177.0, 184))


@given(st.integers(0, 10**6))
def test_interpolation_is_scipys(seed):
    rng = np.random.default_rng(seed)
    values = rng.uniform(-9, 9, (2, 3, 4, 7))
    time, lat, lon = (rng.uniform(axis[0], axis[-1], 50) for axis in AXES)
    found = Field.build("wind", "", AXES, list(values)).at(time, lat, (lon + 180) % 360 - 180)
    for part in (0, 1):
        expected = RegularGridInterpolator(AXES, values[part])((time, lat, lon))
        assert found[part] == pytest.approx(expected, abs=1e-5)


@given(st.integers(0, 10**6), st.sampled_from([1, 2]))
def test_the_peak_on_a_leg_is_bracketed(seed, components):
    rng = np.random.default_rng(seed)
    values = rng.uniform(0, 9, (components, 3, 4, 7))
    start, end = rng.uniform([40.2, 177.2], [43.8, 182.8], (2, 1, 2))
    fraction = np.linspace(0, 1, 20_000)
    lat, lon = between(start, end, fraction).T
    parts = [RegularGridInterpolator(AXES, v)((fraction * 9000, lat, lon % 360)) for v in values]
    truth = np.linalg.norm(parts, axis=0).max()
    grid = Field.build("wind", "", AXES, list(values)).grid
    legs = (start, end, np.zeros(1), np.full(1, 9000.0), np.full(1, 4))
    (found,), _, (bound,) = field_kernels.peaks(grid, *legs, 0.0, np.inf, 1e-3)
    assert truth <= bound + 1e-5
    assert (found, bound) == pytest.approx((truth, truth), abs=0.03)
