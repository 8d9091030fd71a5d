import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
import xarray as xr
from pyproj import Geod

import seaweigh as sw
from seaweigh.geo.land import is_land
from tests.costing.test_limits import off_and_on
from tests.seas import dense_points, straight, voyage

WGS84 = Geod(ellps="WGS84")


def box(west, south, east, north):
    return shapely.geometry.mapping(shapely.box(west, south, east, north))


def seabed(depth, name="elevation", sign=-1):
    lat, lon = np.arange(-2, 2, 0.01) + 0.005, np.arange(-29, -21, 0.01) + 0.005
    values = sign * depth(*np.meshgrid(lat, lon, indexing="ij"))
    return xr.Dataset({name: (("lat", "lon"), values)}, {"lat": lat, "lon": lon})


def bank(lat, lon):
    """A bank across the whole lattice, with a channel narrower than a lane."""
    return np.where((np.abs(lon + 25.3) < 0.1) & (np.abs(lat - 0.77) > 0.03), 10.0, 200.0)


@pytest.mark.parametrize(("name", "sign"), [("elevation", -1), ("deptho", 1)])
def test_a_shoal_is_avoided_by_its_channel(tmp_path, name, sign):
    seabed(bank, name, sign).isel(lat=slice(None, None, sign)).to_netcdf(tmp_path / "depth.nc")
    on = voyage(depth=sw.read_depth(tmp_path / "depth.nc"))
    (breach,), kept = off_and_on(replace(on, limits=sw.Limits(under_keel_m=False)), on)
    assert (breach.cause, breach.value, breach.limit, kept) == ("under_keel_m", 0.5, 0.2 * 9.5, [])
    assert breach.lon == pytest.approx(-25.4, abs=0.02)
    assert bank(*dense_points(on.best_route().track, 5000)[1:]).min() == 200


def test_depths_with_the_wrong_sign_are_refused():
    with pytest.raises(sw.InputError, match="above sea level"):
        sw.read_depth(seabed(bank, "depth", -1))


def test_what_has_no_depths_is_said():
    scenario = voyage(depth=sw.read_depth(seabed(bank)))
    warnings = scenario.evaluate(straight((0, -24), (0, -20))).warnings
    assert any("no depths for 6" in warning for warning in warnings)


def test_the_oresund_by_gebco(real_data):
    path = real_data / "depth" / "gebco2020_oresund.nc"
    ship = sw.MotorShip(
        length_m=80, breadth_m=12, draught_m=5, displacement_t=3700, gm_m=0.8, service_speed_kn=11
    )
    scenario = voyage(start=(56.2, 12.4), end=(55.3, 12.65), vessel=ship, depth=sw.read_depth(path))
    _, lat, lon = dense_points(scenario.best_route().track, 2000)
    with xr.open_dataset(path) as grid:
        under = grid.elevation.load().sel(
            lat=xr.DataArray(lat), lon=xr.DataArray(lon), method="nearest"
        )
    assert under.max() <= -6
    with pytest.raises(sw.NoRouteError, match="under_keel_m"):
        replace(scenario, limits=sw.Limits(under_keel_m=60)).build_network()


def test_distance_off_the_coast():
    off = voyage(start=(32.6, -18.5), end=(33.6, -15.5))  # north of Madeira
    on = replace(off, limits=sw.Limits(coast_distance_nmi=20))
    broken, kept = off_and_on(off, on)
    assert ({breach.cause for breach in broken}, kept) == ({"coast_distance_nmi"}, [])
    lat, lon = (each.ravel() for each in np.mgrid[32:34:0.005, -18:-16:0.005])
    shore = np.column_stack([lon, lat])[is_land(lat, lon)][::5]
    _, *way = dense_points(on.best_route().track, 30)
    pairs = np.broadcast_arrays(*shore.T[:, :, None], way[1], way[0])
    assert 20 <= WGS84.inv(*pairs)[2].min() / 1852 < 24


def test_the_approach_to_a_port_is_exempt():
    funchal = voyage(start=(32.62, -16.9), end=(31, -19), limits=sw.Limits(coast_distance_nmi=12))
    assert funchal.evaluate(funchal.best_route().track).breaches == []
    with pytest.raises(sw.NoRouteError, match="coast_distance_nmi"):
        replace(funchal, limits=sw.Limits(coast_distance_nmi=12, approach_nmi=0)).build_network()


def test_a_forbidden_zone_wider_than_the_lattice():
    on = voyage(zones=[sw.Zone(box(-26, -3, -24, 2), name="mines")])
    (breach,), kept = off_and_on(voyage(), on)
    assert (breach.cause, round(breach.lon, 2), kept) == ("mines", -26, [])
    corners = WGS84.line_length([-28, -26, -24, -22], [0, 2, 2, 0]) / 1852
    assert on.best_route().totals["distance"] == pytest.approx(corners, rel=0.01)


def test_a_buffer_is_in_miles_at_any_latitude_and_over_the_antimeridian():
    wreck = sw.Zone({"type": "Point", "coordinates": [179.9, -55]}, buffer_nmi=30)
    scenario = voyage(start=(-55, 176), end=(-55, -176), zones=[wreck])
    _, lat, lon = dense_points(scenario.best_route().track)
    assert 30 <= WGS84.inv(lon, lat, 0 * lon + 179.9, 0 * lat - 55)[2].min() / 1852 < 32


@pytest.mark.parametrize(
    ("dates", "enters"),
    [
        ({"end": "2025-01-06T07:00Z"}, None),
        ({"start": "2025-01-06T17:00Z"}, None),
        ({"start": "2025-01-06T12:00Z"}, 12),
        ({"end": "2025-01-06"}, 8),
    ],
)
def test_a_zone_counts_only_between_its_dates(dates, enters):
    scenario = voyage(zones=[sw.Zone(box(-26, -1, -24, 1), **dates)])
    hours = [breach.time.hour for breach in scenario.evaluate(straight(hours=24)).breaches]
    assert hours == ([] if enters is None else [enters])


def test_a_route_keeps_out_of_a_zone_until_it_opens():
    exercise = sw.Zone(box(-25, -5, -24.5, 5), end="2025-01-06T14:00Z", name="exercise")
    broken, kept = off_and_on(voyage(), voyage(zones=[exercise]))
    assert ([breach.cause for breach in broken], kept) == (["exercise"], [])


def test_a_charged_zone_from_a_file(run):
    feature = {"type": "Feature", "properties": {}, "geometry": box(-26, -0.2, -24, 5)}
    Path("eca.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    text = """
        from = [0, -28]
        to = [0, -22]
        depart = 2025-01-06T00:00:00Z
        vessel = {preset = "s175", hire_usd_day = 11_100}
        weather = "calm"
        lattice = {stages = 6, lanes = 9, slots = 4}
        prices = {money = 1}
        [[zones]]
        file = "eca.geojson"
        charge = "fuel"
        usd = 300
    """
    Path("voyage.toml").write_text(text)
    straight(hours=24).to_csv("direct.csv")
    direct = run("evaluate", "voyage.toml", "direct.csv", "--json")["totals"]
    assert direct["eca"] == pytest.approx(direct["fuel"] / 3)
    assert direct["money"] == pytest.approx(871 * direct["fuel"] + 11_100 + 300 * direct["eca"])
    assert run("route", "voyage.toml", "--json")["totals"]["eca"] < 0.01 * direct["eca"]
    Path("voyage.toml").write_text(text.replace("slots = 4", "slots = 4, refine = false"))
    assert run("route", "voyage.toml", "--json")["totals"]["eca"] == 0  # no corner is shaved
    Path("voyage.toml").write_text(text.replace("usd = 300", "buffer = 300"))
    assert "line 12" in run("route", "voyage.toml", status=2)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("{", "not GeoJSON"),
        ('{"type": "Polygon"}', "incomplete"),
        ('{"type": "Point", "coordinates": [1, 2]}', "buffer_nmi"),
        (json.dumps(box(500_000, 6e6, 510_000, 6.1e6)), "WGS84"),
    ],
)
def test_a_bad_zone_file_is_named(tmp_path, content, words):
    (tmp_path / "zone.geojson").write_text(content)
    with pytest.raises(sw.InputError, match=f"zone.geojson: .*{words}"):
        sw.Zone(tmp_path / "zone.geojson")
