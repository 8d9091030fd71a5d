"""Ensembles and ice, in the layouts of their providers."""

import numpy as np
import pytest

import seaweigh as sw
from tests.seas import DEPART
from tests.weather.io.made import HEIGHT, HERE, HS, cf, code, grib, here, hours, netcdf, saved


def member(number, keys=HEIGHT):
    return {"productDefinitionTemplateNumber": 1, "perturbationNumber": number} | keys


def member_heights(weather):
    return [each.at(HERE, DEPART)["wave_height_m"] for each in weather.members]


def test_grib_members_in_one_file_or_a_file_each(tmp_path):
    fields = [(member(n), 2.0 + n) for n in (10, 0, 2)]
    together = sw.read_weather(grib(tmp_path / "all.grib2", *fields))
    apart = sw.read_weather([grib(tmp_path / f"{n}.grib2", f) for n, f in enumerate(fields)])
    assert member_heights(together) == member_heights(apart) == pytest.approx([2, 4, 12])
    assert together.at(HERE, DEPART)["wave_height_m"] == pytest.approx(6)
    assert not together.mean().members


@pytest.mark.parametrize(
    ("axis", "labels"),
    [
        ("number", [0, 1, 2]),
        ("ens", [1.0, 2.0, 3.0]),
        ("ensemble_member", ["c00", "p01", "p02"]),
        ("run", ([0, 1, 2], {"standard_name": "realization"})),
    ],
)
def test_netcdf_members_on_an_axis_or_a_file_each(tmp_path, axis, labels):
    data = netcdf({axis: labels, "time": hours(0, 6)}, hs=(HS, [[1], [2], [6]]))
    files = [saved(data.isel({axis: n}), tmp_path / f"{n}.nc") for n in range(3)]
    for source in (saved(data, tmp_path / "all.nc"), files):
        assert member_heights(sw.read_weather(source)) == pytest.approx([1, 2, 6])
    assert not sw.read_weather(files[0]).members


def test_a_field_with_one_number_is_shared_by_all_members():
    waves = netcdf({"number": [0, 1], "time": hours(0, 6)}, hs=(HS, [[1], [3]]))
    wind = netcdf(
        scalars={"number": 0}, u=(cf("eastward_wind", "m/s"), 7), v=(cf("northward_wind", "m/s"), 0)
    )
    weather = sw.read_weather([waves, wind])
    assert [each.at(HERE, DEPART)["wind_speed_ms"] for each in weather.members] == [7, 7]
    assert weather.members[0].fields["wind"] is weather.members[1].fields["wind"]


def test_a_single_forecast_does_not_flatten_the_members():
    waves = netcdf({"number": [0, 1], "time": hours(0, 6)}, hs=(HS, [[1], [3]]))
    weather = sw.read_weather([waves, netcdf(hs=(HS, 9))])
    assert member_heights(weather) == [1, 3]
    assert any("of no member" in each for each in weather.warnings)


def test_ecmwfs_single_forecast_is_the_control_of_an_ensemble_that_has_none(tmp_path):
    single = (HEIGHT | {"centre": 98, "typeOfProcessedData": 1}, 7.0)
    for numbers, heights in (((1, 2), [7, 3, 4]), ((0, 1), [2, 3])):
        path = grib(tmp_path / "all.grib2", *((member(n), 2.0 + n) for n in numbers), single)
        assert member_heights(sw.read_weather(path)) == pytest.approx(heights)
    assert not sw.read_weather(grib(tmp_path / "alone.grib2", single)).members


def test_members_that_lack_something_are_refused(tmp_path):
    wind = [(member(n, code(0, 2, part, 103, 10)), 5.0) for n in (0, 1) for part in (2, 3)]
    waves = [(member(n), 2.0) for n in (0, 1, 2)]
    with pytest.raises(sw.InputError, match="no wind for ensemble member 2"):
        sw.read_weather(grib(tmp_path / "a.grib2", *wind, *waves))
    later = (member(1) | {"forecastTime": 6}, 2.0)
    with pytest.raises(sw.InputError, match=r"member 1 .* differs in its times"):
        sw.read_weather(grib(tmp_path / "b.grib2", *waves, later))


def test_the_mean_wind_keeps_the_mean_speed():
    east, north = cf("eastward_wind", "m/s"), cf("northward_wind", "m/s")
    data = netcdf(
        {"number": [0, 1], "time": hours(0, 6)}, u=(east, [[10], [0]]), v=(north, [[0], [10]])
    )
    assert (here(data)["wind_speed_ms"], here(data)["wind_from_deg"]) == pytest.approx((10, 225))


def test_generated_members_err_more_at_a_longer_lead(storms):
    weather = sw.generate_ensemble(storms, DEPART, members=20, random_state=1)
    cubes = np.array([each.fields["wave height"].cube[..., 0] for each in weather.members])
    spread = cubes.std(axis=0).mean(axis=(1, 2))
    assert spread[0] == pytest.approx(0, abs=1e-5)
    assert 0 < spread[8] < spread[32] / 2
    assert any("generated from one forecast" in each for each in weather.warnings)


def test_ice_from_grib(tmp_path):
    found = here(grib(tmp_path / "a.grib2", (code(10, 2, 0), 0.6), (code(10, 2, 1), 1.5)))
    assert (found["ice_concentration"], found["ice_thickness_m"]) == pytest.approx((0.6, 1.5))


@pytest.mark.parametrize(
    ("name", "attributes", "value"),
    [
        ("siconc", {"units": "(0 - 1)"}, 0.6),
        ("ice_conc", cf("sea_ice_area_fraction", "%"), 60),
        ("cover", cf("sea_ice_area_fraction", "1"), 0.6),
    ],
)
def test_ice_from_netcdf_in_any_unit(name, attributes, value):
    weather = sw.read_weather(netcdf(**{name: (attributes, value)}))
    assert weather.at(HERE, DEPART)["ice_concentration"] == pytest.approx(0.6)
    assert any("thickness is missing" in each for each in weather.estimates_at(HERE, DEPART))


def test_percentages_without_a_unit_are_not_taken_for_fractions():
    weather = sw.read_weather(netcdf(hs=(HS, 2), siconc=({}, 60)))
    assert "ice_concentration" not in weather.at(HERE, DEPART)
    assert any("siconc holds 60" in each for each in weather.warnings)


def test_an_ice_chart_serves_for_a_month_and_no_longer():
    chart = netcdf({"time": hours(-240)}, siconc=({"units": "1"}, 0.6))
    found = here([netcdf(hs=(HS, 2)), chart], start=DEPART, end="2025-01-06T06:00Z")
    assert found["ice_concentration"] == pytest.approx(0.6)
    with pytest.raises(sw.InputError, match="over a month from the ice"):
        here(chart, "2025-03-01T00:00Z")
