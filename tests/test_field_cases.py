"""Faults that users of other routers ran into, each with the right answer."""

import json
import os
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from global_land_mask import globe

import seaweigh as sw
from seaweigh.geo.positions import parse_latitude, parse_longitude
from seaweigh.planning.scenario import plan
from seaweigh.report.exports import write_route
from seaweigh.report.tables.results import route_result
from tests.seas import (
    COARSE,
    DEPART,
    NO_ROOM,
    dataset,
    dense_points,
    hill,
    straight,
    voyage,
    weather,
)


def causes(scenario, track):
    return {breach.cause for breach in scenario.evaluate(track).breaches}


@pytest.mark.parametrize("way", [1, -1])
def test_over_the_antimeridian(way):
    route = voyage(start=(-17, -179 * way), end=(-17, 179 * way), limits=NO_ROOM).best_route()
    assert route.totals["distance"] == pytest.approx(115, abs=0.5)


def test_yokohama_to_los_angeles(tmp_path):
    track = voyage(start="Yokohama", end="Los Angeles").best_route().track
    assert np.abs(track.points[:, 1]).max() <= 180
    track.save(tmp_path / "a.geojson")
    line = json.loads((tmp_path / "a.geojson").read_text())["features"][0]["geometry"]
    west, east = map(np.array, line["coordinates"])
    assert (west[-1, 0], east[0, 0], west[-1, 1]) == (180, -180, east[0, 1])
    assert max(np.abs(np.diff(part[:, 0])).max() for part in (west, east)) < 1


def test_spellings_of_positions():
    assert [parse_longitude("0°30'W"), parse_longitude("-0 30")] == [-0.5, -0.5]
    assert [parse_latitude("47N"), parse_latitude("47,5")] == [47, 47.5]


@pytest.mark.parametrize("start", [(-15.96, -7.0), (-15.96, -5.82)])
def test_an_island_narrower_than_a_leg(start):
    scenario = voyage(start=start, end=(-15.96, -4.0), lattice=sw.Lattice(stages=3, lanes=5))
    network = scenario.build_network()
    assert "land" in causes(scenario, straight(start, (-15.96, -4.0), 10))  # St Helena
    _, lat, lon = dense_points(scenario.best_route(network).track, 1000)
    assert not globe.is_land(lat, lon).any()


def test_points_inland():
    route = voyage(start=(38.8, -9.4), end=(38, -12)).best_route()
    assert re.search(r"'from'.* moved \d+\.\d nmi", " ".join(route.warnings))
    with pytest.raises(sw.InputError, match=r"from.*25\.00°N 10\.00°E"):
        voyage(start=(25, 10)).build_network()


def test_a_forecast_shorter_than_the_voyage():
    keys = {"weather": weather(hours=(0, 24), swh=1), "end": (0, -12)}
    warnings = voyage(**keys).evaluate(straight(end=(0, -12), hours=48)).warnings
    assert re.search(r"ends at 2025-01-07 00:00Z.*24\.0 h", " ".join(warnings))
    with pytest.raises(sw.InputError, match="ends at 2025-01-07"):
        voyage(**keys, past_forecast="refuse").best_route()


def test_outside_the_weather_is_never_calm():
    sea = weather(swh=3)
    with pytest.raises(sw.InputError, match="2025-01-06 00:00Z to 2025-01-09"):
        voyage(weather=sea, depart="2025-01-01T00:00Z").build_network()
    with pytest.raises(sw.InputError, match=r"10\.00°S 40\.00°W to 10\.00°N 10\.00°W"):
        voyage(weather=sea, end=(0, -5)).build_network()


def test_one_missing_corner():
    sea = weather(swh=lambda t, y, x: np.where((y == 0) & (x == -25), np.nan, 7))
    assert sea.at((0.3, -24.6), DEPART)["wave_height_m"] == pytest.approx(7)


def test_directions_either_side_of_north():
    sea = weather(swh=2, mwd=lambda t, y, x: np.where(x <= -25, 350, 10))
    assert (sea.at((0, -24.5), DEPART)["wave_from_deg"] + 1) % 360 == pytest.approx(1, abs=1e-3)


def test_one_field_stored_two_ways():
    data = dataset(swh=hill(8, lat=0.3))
    other = data.assign_coords(longitude=data.longitude % 360).isel(latitude=slice(None, None, -1))
    first, second = (voyage(weather=sw.read_weather(each)).best_route() for each in (data, other))
    assert first.nodes == second.nodes
    assert first.totals == pytest.approx(second.totals)


def test_waves_from_the_north_meet_a_northbound_ship():
    scenario, ends = voyage(weather=weather(swh=4, mwd=0)), [(-3, -25), (3, -25)]
    north, south = (scenario.evaluate(straight(*way)).totals["fuel"] for way in (ends, ends[::-1]))
    assert north > 1.05 * south


@pytest.mark.parametrize(("east", "north"), [(0, 0), (-10, 0), (0, 10), (10, 0)])
def test_no_wind_and_wind_on_the_axes(east, north):
    route = voyage(weather=weather(u10=east, v10=north, swh=2)).best_route()
    assert np.isfinite(list(route.totals.values())).all()


def test_the_machines_zone_does_not_count():
    code = (
        "from seaweigh.geo.times import *\n"
        "for t in ('12:00+10:00', '02:00'):\n"
        "    print(iso_time(to_seconds(parse_time('2025-01-06 '+t))))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"TZ": "EST5"})
    assert printed.split() == [b"2025-01-06T02:00:00Z"] * 2


def test_an_exported_route_has_the_same_totals(tmp_path):
    scenario = voyage(weather=weather(swh=hill(7), u10=-8, v10=3))
    network = scenario.build_network()
    route = plan(scenario, network)
    evaluation = scenario.evaluate(route.track)
    for path in write_route(tmp_path, evaluation, route_result(route, evaluation, network), "S")[
        :4
    ]:
        assert scenario.evaluate(sw.read_track(path)).totals == pytest.approx(route.totals, 1e-6)


def test_a_storm_shuts_the_only_way_for_12_hours():
    def wall(t, y, x):
        return np.where((abs(x + 25) <= 1) & (t <= 12), 9, 1)

    keys = {"weather": weather(swh=wall, step_h=1), "limits": sw.Limits(wave_height_m=6)}
    keys["lattice"] = replace(COARSE, slowest_kn=12, ways=1)  # else she sails about until it lifts
    with pytest.raises(sw.NoRouteError, match="wave_height_m"):
        voyage(**keys).best_route()
    for waiting in ({"depart_by": "2025-01-06T18:00Z"}, {"heave_to_h": 18}):
        seconds, _, lon = dense_points(voyage(**keys, **waiting).best_route().track)
        assert (seconds[abs(lon + 25) <= 1] - seconds[0]).min() > 12 * 3600


def test_a_shoal():
    lat, lon = np.arange(-2, 2, 0.02), np.arange(-29, -21, 0.02)
    shoal = (abs(lat[:, None]) < 0.2) & (abs(lon + 25) < 0.2)
    bed = xr.Dataset(
        {"elevation": (("lat", "lon"), np.where(shoal, -1.2, -50))}, {"lat": lat, "lon": lon}
    )
    boat = sw.MotorShip.preset("s175")
    boat.draught_m = 2.0
    scenario = voyage(depth=sw.read_depth(bed), vessel=boat)
    _, y, x = dense_points(scenario.best_route().track)
    assert not ((abs(y) < 0.18) & (abs(x + 25) < 0.18)).any()
    assert any("keel" in cause for cause in causes(scenario, straight()))
