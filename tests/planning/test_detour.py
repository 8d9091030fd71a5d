"""A route beside the shortest way, against closed forms and a sum of its own."""

import numpy as np
import pytest
from pyproj import Geod

import seaweigh as sw
from seaweigh.lattice.chart import chart_of
from seaweigh.planning.detour import detour
from tests.seas import DEPART, hill, voyage, weather

WGS84 = Geod(ellps="WGS84")
DOG_LEG = sw.Track([DEPART, "2025-01-06T12:00Z", "2025-01-07T00:00Z"], [0, 1, 0], [-28, -25, -22])


def beside(scenario, track=DOG_LEG):
    return detour(chart_of(scenario.build_network()), [track])


def test_in_a_calm_the_shortest_way_is_sailed_at_the_tracks_speed():
    found = beside(voyage())
    direct = WGS84.line_length([-28, -22], [0, 0]) / 1852
    sailed = WGS84.line_length([-28, -25, -22], [0, 1, 0]) / 1852
    assert found.shortest["distance"] == pytest.approx(direct, rel=1e-4)
    for name in ("time", "fuel"):
        assert found.shortest[name] / found.tracks[0][name] == pytest.approx(direct / sailed, 1e-3)
    assert found.limits_broken == []


def test_in_a_head_sea_she_keeps_the_setting_and_loses_speed():
    sea = weather(swh=hill(7.5), pp1d=11.0, mwd=90.0)
    scenario = voyage(weather=sea, limits=sw.Limits(defaults=False, wave_height_m=6))
    found = beside(scenario)
    ours, theirs = found.tracks[0], found.shortest
    # The same setting burns the same fuel in an hour, whatever the sea.
    assert theirs["fuel"] / theirs["time"] == pytest.approx(ours["fuel"] / ours["time"], rel=0.02)
    assert theirs["distance"] / theirs["time"] < 0.97 * ours["distance"] / ours["time"]
    assert theirs["green_seas"] > 10 * ours["green_seas"]
    assert found.limits_broken == ["wave_height_m"]


def test_a_boat_sails_it_as_fast_as_she_can():
    scenario = voyage(vessel=sw.SailingBoat.preset("yacht"), weather=weather(u10=0.0, v10=7.0))
    route = scenario.best_route(scenario.build_network())
    found = beside(scenario, route.track)
    assert 0.95 * route.totals["time"] < found.shortest["time"] <= 1.005 * route.totals["time"]
    assert "green_seas" not in found.units


def test_there_is_no_answer_without_the_weather(tmp_path):
    voyage().build_network().save(tmp_path / "network.npz")
    assert detour(chart_of(sw.load_network(tmp_path / "network.npz")), [DOG_LEG]) is None


def test_where_only_shapes_count_the_speed_is_the_tracks():
    study = sw.Study(
        tracks=[DOG_LEG], criteria=["distance", "course_change"], vessel=sw.MotorShip.preset("s175")
    )
    found = detour(chart_of(study.build(cache=False, strict=True).networks[0]), [DOG_LEG])
    speeds = [each["distance"] / each["time"] for each in (found.shortest, *found.tracks)]
    assert np.ptp(speeds) < 0.01
    assert found.shortest["course_change"] < 0.1 < found.tracks[0]["course_change"]
