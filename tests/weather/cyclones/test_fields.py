import numpy as np
import pytest

import seaweigh as sw
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.geo.times import HOUR
from seaweigh.weather.cyclones import fields as storm_fields
from seaweigh.weather.cyclones.fields import storm_weather
from seaweigh.weather.cyclones.storm import vortex_at
from seaweigh.weather.weather import Sampler
from tests.cyclones import START, T0, steady_storm


def other_weather(**more):
    return sw.generate_weather((5, -75), (35, -30), START, 72, step_deg=2.5, **more)


def scattered(storm, spread_deg, count=4000):
    rng = np.random.default_rng(0)
    time = rng.uniform(storm.seconds[0], storm.seconds[-1], count)
    at = vortex_at(storm, time)
    lat, lon = (x + rng.uniform(-spread_deg, spread_deg, count) for x in (at.lat, at.lon))
    return time, lat, (lon + 180) % 360 - 180


@pytest.mark.parametrize(
    "storm",
    [
        steady_storm(hours=24),
        steady_storm(hours=24, lat=-18, lon=-178, north_kn=-8),
        steady_storm(hours=6, east_deg_h=0.5, wind_kn=130, max_wind_radius_nmi=10),
    ],
    ids=["usual", "across 180", "small and fast"],
)
def test_the_grid_holds_the_eye_at_every_moment(storm):
    sampler, peak = Sampler.of(storm_weather(storm), T0), storm.fixes.wind_ms[0]
    for spread_deg in (storm.fixes.max_wind_radius_m[0] / 70e3, 10):
        time, lat, lon = scattered(storm, spread_deg)
        wind, height, _ = vortex_at(storm, time).fields(lat, lon)
        sea = sampler.sample(time, lat, lon)
        gridded, strong = np.hypot(*sea.wind_ms), np.abs(wind) > 0.95 * peak
        assert np.abs(gridded - np.abs(wind))[strong].max(initial=0) < 0.04 * peak
        assert np.abs(gridded - np.abs(wind)).mean() < 0.02 * peak
        assert np.abs(sea.wave_height_m - height).max() < 0.03 * height.max()
        assert sea.peak_period_s == pytest.approx(4 * np.sqrt(height), rel=0.05)


def test_over_other_weather_the_worse_prevails_and_the_rest_is_untouched():
    storm, other = steady_storm(max_wind_radius_nmi=60), sw.read_weather(other_weather())
    both = storm_weather(storm, other)
    points = scattered(storm, 9)
    sea, under = (Sampler.of(each, T0).sample(*points) for each in (both, other))
    own = vortex_at(storm, points[0]).fields(*points[1:])[1]
    error = np.abs(sea.wave_height_m - np.maximum(own, under.wave_height_m))
    assert error.max() < 0.03 * own.max()
    assert (sea.wave_height_m >= under.wave_height_m - 1e-5).all()
    after = ((20, -59.6), "2024-09-03T13:00Z")
    for key, value in list(other.at(*after).items())[:5]:
        assert both.at(*after)[key] == pytest.approx(value, rel=1e-4)
    said = " ".join(both.warnings)
    assert "generated from a best track" in said
    assert "ends at 2024-09-03 00:00Z" in said


def test_a_gap_in_the_other_weather_stays_a_gap():
    data = other_weather()
    data["swh"] = data.swh.where(data.longitude > -55)
    both = storm_weather(steady_storm(hours=6), sw.read_weather(data))
    with pytest.raises(sw.InputError, match="no wave height"):
        both.at((20, -66), START)


def test_weather_without_waves_says_so():
    both = storm_weather(steady_storm(hours=6), sw.read_weather(other_weather()[["u10", "v10"]]))
    assert both.at((20, -50), START)["wave_height_m"] > 9
    assert "no wave height, so there is none but the storm's" in " ".join(both.warnings)


def test_a_box_may_cross_the_seam_of_a_global_grid():
    world = sw.read_weather(sw.generate_weather((-60, 0), (60, 0), START, 12, step_deg=5))
    both = storm_weather(steady_storm(lon=1, hours=12), world, box=[(10, -10), (30, 10)])
    for lon in (1, -1.4):
        time = START if lon == 1 else "2024-09-01T12:00Z"
        assert both.at((20.5, lon), time)["wind_speed_ms"] == pytest.approx(80 * KNOT_MS, rel=0.04)


def test_two_storms_each_keep_their_winds():
    both = storm_weather([steady_storm(hours=6), steady_storm(hours=6, lon=-40, wind_kn=50)])
    winds = [both.at((20.5, lon), START)["wind_speed_ms"] / KNOT_MS for lon in (-50, -40)]
    assert winds == pytest.approx([80, 50], rel=0.04)


def test_a_grid_too_large_is_coarsened_with_a_warning(monkeypatch):
    monkeypatch.setattr(storm_fields, "_MOST_NODES", 100_000)
    weather = storm_weather(steady_storm())
    assert weather.fields["wind"].cube[..., 0].size <= 100_000
    assert "coarser than its eye" in " ".join(weather.warnings)


def test_a_wind_limit_holds_against_the_formula_itself():
    storm = steady_storm()
    voyage = sw.Scenario(
        start=(20, -56),
        end=(20, -47),
        depart=START,
        vessel=sw.MotorShip.preset("s175", fixed_speed_kn=18),
        weather=storm_weather(storm),
        limits=sw.Limits(defaults=False, wind_speed_kn=40),
        lattice=sw.Lattice(stages=8, lanes=21, width_nmi=400, fan=3, slots=8),
    )
    track = voyage.best_route().track
    time = np.arange(T0, track.seconds[-1], HOUR / 20)
    lat, lon = (np.interp(time, track.seconds, axis) for axis in track.points.T)
    assert 30 < np.abs(vortex_at(storm, time).fields(lat, lon)[0]).max() / KNOT_MS < 40.2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"start": "2025-09-01"}, "Test runs from 2024-09-01"),
        ({"start": "2023-09-01"}, "Test runs from 2024-09-01"),
        ({"end": "2024-08-01"}, "put it after"),
        ({"box": [(30, -60), (10, -40)]}, "south-west corner first"),
        ({"box": [10, -60, 30, -40]}, "two corners"),
        ({"step_deg": 0}, "above 0"),
        ({"over": "file.nc"}, "read_weather"),
    ],
)
def test_bad_settings(options, words):
    with pytest.raises(sw.InputError, match=words):
        storm_weather(steady_storm(), **options)
