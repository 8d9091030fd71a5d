import numpy as np
import pytest
from hypothesis import given, strategies as st
from pyproj import Geod

from seaweigh.weather.cyclones import vortex
from seaweigh.weather.cyclones.vortex import Vortex

SPHERE = Geod(a=6_371_000, f=0)


def ring(lat, lon, radius_m):
    bearings = np.arange(360.0)
    lons, lats, _ = SPHERE.fwd(*np.broadcast_arrays(lon, lat, bearings, float(radius_m)))
    return lats, lons


def test_hollands_gradient_wind():
    wind = vortex.holland_wind_ms(np.array([40e3, 100e3, 200e3]), 5000, 40e3, 1.5, 20)
    assert wind == pytest.approx([47.9943, 33.3853, 18.6402], abs=0.02)


def test_youngs_highest_sea():
    heights = vortex.young_wave_height_m(np.array([25, 40]), 5, 40e3)
    assert heights == pytest.approx([6.16104, 11.3374], abs=0.01)


def test_a_weak_fast_storm_keeps_the_least_fetch():
    assert vortex.young_wave_height_m(15, 20, 40e3) == pytest.approx(
        0.0016 * 15 * (50e3 / 9.81) ** 0.5
    )


@given(st.floats(-80, 80), st.floats(-180, 180), st.floats(0, 360), st.floats(1e3, 5e6))
def test_offsets_agree_with_pyproj(lat, lon, course, metres):
    to_lon, to_lat, back = SPHERE.fwd(lon, lat, course, metres)
    found, way = vortex.offsets(lat, lon, to_lat, to_lon)
    assert found == pytest.approx(metres, rel=1e-6)
    assert way == pytest.approx(-np.sin(np.radians(back)) - 1j * np.cos(np.radians(back)), abs=1e-5)


@given(st.floats(-40, 40), st.floats(10, 80), st.floats(1, 2.5), st.floats(0, 20))
def test_the_strongest_wind_is_the_best_tracks(lat, wind_ms, shape, forward_ms):
    storm = Vortex(lat, 179.9, wind_ms, 40e3, shape, complex(-forward_ms))
    assert np.abs(storm.fields(*ring(lat, 179.9, 40e3))[0]).max() == pytest.approx(
        wind_ms, rel=1e-3
    )
    wind, height, _ = storm.fields(np.array([lat]), np.array([179.9]))
    assert abs(wind[0]) < 1e-3
    assert height[0] == pytest.approx(vortex.young_wave_height_m(wind_ms, forward_ms, 40e3))


@pytest.mark.parametrize(("lat", "from_deg", "strong_side"), [(20, 160, 0), (-20, 20, 180)])
def test_the_wind_turns_inward_and_is_stronger_on_the_poleward_side(lat, from_deg, strong_side):
    at_rest, _, way = Vortex(lat, 0, 40, 40e3, 1.5, 0j).fields(*ring(lat, 0, 60e3))
    assert (270 - np.angle(at_rest[90], deg=True)) % 360 == pytest.approx(from_deg, abs=0.5)
    assert way == pytest.approx(at_rest / np.abs(at_rest))
    westbound = np.abs(Vortex(lat, 0, 40, 40e3, 1.5, -6 + 0j).fields(*ring(lat, 0, 40e3))[0])
    assert abs((westbound.argmax() - strong_side + 180) % 360 - 180) == 20
    assert np.ptp(westbound) == pytest.approx(6, rel=1e-3)


def test_the_reach_of_a_wind_is_where_the_field_falls_to_it():
    storm = Vortex(15, 0, 45, 30e3, 1.3, 4 + 3j)
    assert np.abs(storm.fields(*ring(15, 0, storm.reach_m(17.5)))[0]).max() == pytest.approx(
        17.5, 1e-3
    )
    assert storm.reach_m(46) == 0
