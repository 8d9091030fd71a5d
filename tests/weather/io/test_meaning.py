"""A field is chosen by its declared quantity, level and statistic."""

import zipfile

import numpy as np
import pytest

import seaweigh as sw
from seaweigh.weather.io import reading
from tests.seas import DEPART
from tests.weather.io.made import HEIGHT, HERE, HS, WAVE, cf, code, grib, here, hours, netcdf, saved

MS = {"units": "m s-1"}
EAST, NORTH = cf("eastward_wind", "m s-1"), cf("northward_wind", "m s-1")
UO, VO = (cf(f"{way}_sea_water_velocity", "m s-1") for way in ("eastward", "northward"))


def said(sources):
    return " ".join(sw.read_weather(sources).warnings)


def currents(speed, category=1, first=2, **level):
    return [(code(10, category, first + i, **level), speed * v) for i, v in enumerate((0.6, 0.8))]


@pytest.mark.parametrize(
    "fields",
    [
        currents(1, surface=160, level=0),  # RTOFS
        currents(1, surface=160, level=494, scale=3),
        currents(1, surface=101),
        currents(1, category=3, first=14),  # ECMWF open data
        currents(1, category=4, first=23, surface=160, level=1),
        currents(3, surface=160, level=4) + currents(1, surface=160, level=2),
        currents(1, surface=160, level=0) + currents(3, surface=160, level=100),
        [(code(10, 1, 1), 1), (code(10, 1, 0), 36.8699)],
    ],
)
def test_surface_currents_in_grib(tmp_path, fields):
    found = here(grib(tmp_path / "a.grib2", (HEIGHT, 3), *fields))
    assert (found["current_speed_ms"], found["current_to_deg"]) == pytest.approx((1, 36.87), 1e-4)


@pytest.mark.parametrize(
    ("east", "north", "attributes"),
    [
        ("a", "b", lambda way, x: cf(f"surface_{way}_sea_water_velocity", "m/s")),
        ("a", "b", lambda way, x: cf(f"surface_sea_water_{x}_velocity", "m/s")),
        ("u", "v", lambda way, x: cf(f"{x}_sea_water_velocity", "meter second-1")),  # MET Norway
        ("ugos", "vgos", lambda way, x: cf(f"surface_geostrophic_{way}_sea_water_velocity", "m/s")),
        ("u", "v", lambda way, x: MS | {"long_name": f"{way.title()} Surface Current"}),
        ("ssu", "ssv", lambda way, x: MS),
        ("UOGRD_0mbelowsealevel", "VOGRD_0mbelowsealevel", lambda way, x: MS),
    ],
)
def test_surface_currents_in_netcdf(east, north, attributes):
    parts = {east: (attributes("eastward", "x"), 0.6), north: (attributes("northward", "y"), 0.8)}
    found = here(netcdf(**parts))
    assert (found["current_speed_ms"], found["current_to_deg"]) == pytest.approx((1, 36.87), 1e-4)


def test_copernicus_total_current_beats_its_parts():
    total, tide = (
        [cf(f"surface_sea_water_{x}_velocity{cause}", "m s-1") for x in "xy"]
        for cause in ("", "_due_to_tide")
    )
    parts = {"uo": (UO, 1), "vo": (VO, 0), "utide": (tide[0], 0.5), "vtide": (tide[1], 0)}
    data = netcdf(**parts, utotal=(total[0], 1.5), vtotal=(total[1], 0))
    assert here(data)["current_speed_ms"] == 1.5


def test_what_might_have_filled_a_missing_field_is_named(tmp_path):
    path = grib(tmp_path / "a.grib2", (HEIGHT, 3), *currents(1, surface=160, level=100))
    assert here(path)["current_speed_ms"] is None
    assert "eastward current at 100 m depth" in said(path)
    assert "ubar" in said(netcdf(hs=(HS, 2), ubar=(cf("barotropic_sea_water_x_velocity", ""), 1)))
    assert "Passed over" not in said(netcdf(hs=(HS, 2), sst=({"units": "K"}, 280)))


@pytest.mark.parametrize(
    "swell",
    [
        cf("sea_surface_swell_wave_significant_height", "m"),
        cf("sea_surface_wind_wave_significant_height", "m"),
        cf(WAVE + "maximum_height", "m"),
        cf(WAVE + "significant_height standard_error", "m"),
        {"units": "m", "long_name": "Significant height of total swell"},
    ],
)
def test_a_declared_name_beats_an_alias(tmp_path, swell):
    path = saved(netcdf(hs=(swell, 1), total=(HS, 4)), tmp_path / "a.nc")
    assert here(path)["wave_height_m"] == 4
    with pytest.raises(sw.InputError, match=r"no wind, waves or currents found: hs \(it is"):
        sw.read_weather(netcdf(hs=(swell, 1)))


def test_an_alias_stands_where_nothing_contradicts_it():
    for name in ("unknown", "significant_wave_height"):
        assert here(netcdf(swh=(cf(name, "m"), 3)))["wave_height_m"] == 3
    assert here(netcdf(hs=({"units": "m"}, 1), total=(HS, 4)))["wave_height_m"] == 4


@pytest.mark.parametrize(
    "directions",
    [
        {"mwd": (cf(WAVE + "to_direction", "degree"), 90)},
        {"vped": (cf(WAVE + "to_direction_at_variance_spectral_density_maximum", "degree"), 90)},
        {
            "mwd": (cf("sea_surface_swell_wave_from_direction", "degree"), 10),
            "thq": (cf(WAVE + "to_direction", "degree"), 90),
        },
    ],
)
def test_directions_are_as_declared(directions):
    wind = {"ff": (cf("wind_speed", "m/s"), 5), "wdir": (cf("wind_to_direction", "degree"), 30)}
    found = here(netcdf(hs=(HS, 2), **wind, **directions))
    assert (found["wave_from_deg"], found["wind_from_deg"]) == pytest.approx((270, 210))


def template(number, **keys):
    return {"productDefinitionTemplateNumber": number} | HEIGHT | keys


@pytest.mark.parametrize(
    "other",
    [
        *(template(2, derivedForecast=kind) for kind in (2, 4, 7, 8, 9)),
        template(12, derivedForecast=4, typeOfStatisticalProcessing=0),
        template(5),
        template(6, percentileValue=90),
        template(8, typeOfStatisticalProcessing=2),
        template(0, typeOfGeneratingProcess=7),
        {"shortName": "h1012"},
        code(10, 0, 3, surface=241, level=1),
    ],
)
def test_only_the_mean_is_weather_in_grib(tmp_path, other):
    with pytest.raises(sw.InputError, match=r"a\.grib2: no wind, waves or currents.*\(it is an? "):
        sw.read_weather(grib(tmp_path / "a.grib2", (other, 0.5)))
    mean = (template(2, derivedForecast=0), 3)
    assert here(grib(tmp_path / "b.grib2", (other, 0.5), mean))["wave_height_m"] == 3
    assert here([grib(tmp_path / "c.grib2", mean), tmp_path / "a.grib2"])["wave_height_m"] == 3


def test_the_spread_of_nceps_ensemble_in_grib_1(tmp_path):
    keys = {"centre": 7, "table2Version": 2, "indicatorOfParameter": 100, "setLocalDefinition": 1}
    keys |= {"localDefinitionNumber": 1, "type": 5}
    fields = [(keys | {"productIdentifier": kind}, v) for kind, v in ((11, 0.5), (1, 3))]
    path = grib(tmp_path / "a.grb", *fields, sample="regular_ll_sfc_grib1")
    assert here(path)["wave_height_m"] == 3


def test_the_spread_of_era5_in_grib_1(tmp_path):
    fields = [({"shortName": "swh", "marsType": kind}, v) for kind, v in (("em", 3), ("es", 0.5))]
    path = grib(tmp_path / "a.grb", *fields, sample="regular_ll_sfc_grib1")
    assert here(path)["wave_height_m"] == 3


@pytest.mark.parametrize(
    ("name", "attributes"),
    [
        ("swh", {"cell_methods": "time: point realization: standard_deviation"}),
        ("swh", {"cell_methods": "area: mean time: maximum (interval: 1 hour)"}),
        ("swh", {"GRIB_dataType": "es"}),
        ("swh", {"long_name": "Ensemble spread of wave height"}),
        ("hs_p90", {}),
    ],
)
def test_only_the_mean_is_weather_in_netcdf(name, attributes):
    mean = HS | {"cell_methods": "lat: lon: realization: mean"}
    assert here(netcdf(**{name: (HS | attributes, 0.5)}, all=(mean, 3)))["wave_height_m"] == 3
    with pytest.raises(sw.InputError, match="no wind, waves or currents"):
        sw.read_weather(netcdf(**{name: (HS | attributes, 0.5)}))


def test_words_that_only_sound_like_statistics():
    peak = WAVE + "period_at_variance_spectral_density_maximum"
    data = netcdf(
        hs=(HS | {"long_name": "Wave height, 20 min mean"}, 2), p=(cf(peak, "s", long_name=peak), 9)
    )
    assert here(data)["wave_period_s"] == 9


def test_two_fields_of_one_member_are_refused(tmp_path):
    twice = [(template(1, perturbationNumber=1), 2 + n) for n in (0, 1)]
    with pytest.raises(sw.InputError, match="give each ensemble member its number"):
        sw.read_weather(grib(tmp_path / "a.grib2", *twice))


@pytest.mark.parametrize(
    ("name", "value", "attributes"),
    [
        ("level", 250, {"units": "millibars"}),
        ("level", 250, {}),
        ("plev", 100000, {"units": "Pa"}),
        ("isobaricInhPa", 10, {"units": "hPa"}),
        ("height", 100, {"units": "m"}),
        ("z", 10, {"units": "km", "positive": "up"}),
        ("hybrid", 1, {}),
    ],
)
@pytest.mark.parametrize("scalar", [False, True])
def test_wind_aloft_is_not_the_surfaces(tmp_path, name, value, attributes, scalar):
    data = netcdf({"time": hours(0), name: ([value], attributes)}, u=(EAST, 30), v=(NORTH, 0))
    path = saved(data.squeeze(name) if scalar else data, tmp_path / "a.nc")
    with pytest.raises(sw.InputError, match=rf"a\.nc: .*u at .*{value // 100 or ''}.*not the wind"):
        sw.read_weather(path)
    named = sw.read_weather(path, variables={"wind_east": "u", "wind_north": "v"})
    assert "though it is not the wind at 10 m" in named.warnings[0]


def test_the_surface_is_found_among_levels(tmp_path):
    up = {"time": hours(0), "height": ([100, 10, 2], {"units": "m"})}
    assert here(netcdf(up, u=(EAST, [9, 7, 5]), v=(NORTH, 0)))["wind_speed_ms"] == 7
    down = {"time": hours(0), "z_t": ([1500, 500], {"units": "cm", "positive": "down"})}
    assert here(netcdf(down, u=(UO, [2, 1]), v=(VO, 0)))["current_speed_ms"] == 1
    with pytest.raises(sw.InputError, match="u at 50 m depth"):
        sw.read_weather(netcdf({"time": hours(0), "depth": [50, 90]}, u=(UO, 1), v=(VO, 0)))
    era5 = netcdf(u100=(EAST, 9), v100=(NORTH, 0), u10=(MS, 7), v10=(MS, 0), t2m=({}, 280))
    assert here(era5.assign_coords(heightAboveGround=2))["wind_speed_ms"] == 7
    with pytest.raises(sw.InputError, match="u100 at 100 m height"):
        sw.read_weather(era5[["u100", "v100"]])
    levels = [(100, 25000, 40), (103, 80, 9), (103, 10, 7), (220, 0, 8), (1, 0, 6)]
    gfs = [(code(0, 2, n, kind, z), v * (n == 2)) for kind, z, v in levels for n in (2, 3)]
    assert here(grib(tmp_path / "gfs.grib2", *gfs))["wind_speed_ms"] == 7


def test_era5_with_rain(tmp_path):
    members = {
        "accum.nc": netcdf(tp=(cf("unknown", "m"), 0.001)),
        "wave.nc": netcdf(swh=(cf("unknown", "m"), 3), mwp=(cf("unknown", "s"), 6)),
    }
    with zipfile.ZipFile(tmp_path / "era5.zip", "w") as archive:
        for name, data in members.items():
            archive.write(saved(data, tmp_path / name), name)
    for source in ("era5.zip", "*.nc"):
        assert here(tmp_path / source)["wave_period_s"] == pytest.approx(6 * 1.167)
    assert "Nothing is taken from accum.nc: tp" in said(tmp_path / "*.nc")


@pytest.mark.parametrize(
    "extra",
    [
        {"vo": ({"units": "s**-1"}, 1e-5)},
        {"tp": ({}, 0.001)},
        {"mwp": ({"units": "fortnights or so"}, 6)},
        {"mp2": ({"units": "s"}, -999)},
        {"si10": (MS, 8)},
        {"lead": ({"units": "hours since analysis"}, 8)},
    ],
)
def test_a_variable_that_is_not_needed_never_stops_a_file(tmp_path, extra):
    path = saved(netcdf(hs=(HS, 2), pp1d=({"units": "s"}, 9), **extra), tmp_path / "a.nc")
    assert here(path)["wave_period_s"] == 9


def test_a_fault_in_the_better_variable_is_told():
    data = netcdf(hs=(HS, 2), pp1d=({"units": "s"}, -999), mwp=({"units": "s"}, 6))
    assert "pp1d holds -999" in said(data)
    with pytest.raises(sw.InputError, match="pp1d holds -999"):
        sw.read_weather(data.drop_vars("mwp"))


@pytest.mark.parametrize(
    ("units", "metres_a_second"),
    [
        *((same, 1) for same in ("m.s-1", "ms-1", "meter second^-1", "m·s⁻¹", "M/S", "m s**-1")),
        ("kilometres per hour", 1 / 3.6),
        ("nautical_mile/hour", 1852 / 3600),
        ("0.01 m/s", 0.01),
        ("mm s-1", 0.001),
        ("ft/s", 0.3048),
        ("mph", 1609.344 / 3600),
    ],
)
def test_spellings_of_speed(units, metres_a_second):
    pytest.importorskip("cf_units")
    found = here(netcdf(u10=({"units": units}, 10), v10=({"units": units}, 0)))
    assert found["wind_speed_ms"] == pytest.approx(10 * metres_a_second)


def test_spellings_of_other_units():
    pytest.importorskip("cf_units")
    period, direction = (
        WAVE + "period_at_variance_spectral_density_maximum",
        WAVE + "from_direction",
    )
    data = netcdf(
        a=(HS | {"units": "decimeter"}, 25),
        b=(cf(period, "milliseconds"), 9000),
        c=(cf(direction, "arc_degree"), 45),
    )
    assert list(here(data).values())[2:5] == pytest.approx([2.5, 9, 45])
    for name, units in (("a", "K"), ("b", "Hz"), ("c", "1"), ("a", "cubits?")):
        wrong = data.copy()
        wrong[name] = data[name].assign_attrs(units=units)
        with pytest.raises(sw.InputError, match=f"{name} is in .*; convert it to"):
            sw.read_weather(wrong)


def test_a_period_that_xarray_has_decoded():
    data = netcdf(hs=(HS, 2), tp=({}, 9))
    data["pp1d"] = data.tp.astype("timedelta64[s]")
    assert here(data)["wave_period_s"] == 9


@pytest.mark.parametrize("large", [False, True])
def test_the_command_accounts_for_every_variable(run, tmp_path, monkeypatch, large):
    periods = {"pp1d": ({"units": "s"}, 9), "mwp": ({"units": "s"}, 7)}
    swell = cf("sea_surface_swell_wave_significant_height", "m")
    saved(netcdf(hs=(swell, 1), hm0=(HS, 4), sst=({}, 280), **periods), "a.nc")
    winds = [(code(0, 2, n, *level), 5) for level in ((103, 10), (100, 50000)) for n in (2, 3)]
    grib(tmp_path / "b.grib2", *winds, *((code(0, 0, 0, 100, p), 250) for p in (50000, 85000)))
    if large:
        monkeypatch.setattr(reading, "WHOLE_BYTES", 1)
    listed = run("weather", "a.nc", "b.grib2", "--json")["variables"]
    assert {each["variable"]: each["taken_for"] or each["reason"] for each in listed} == {
        "hs": "it is declared as sea_surface_swell_wave_significant_height",
        "hm0": "wave height",
        "sst": "it is not known as wind, waves, current or ice",
        "pp1d": "peak wave period",
        "mwp": "the wave period comes from pp1d",
        "t": "it is not known as wind, waves, current or ice",
        "10u": "eastward wind",
        "10v": "northward wind",
        "u": "it is not the wind at 10 m",
        "v": "it is not the wind at 10 m",
    }
    printed = run("weather", "a.nc", "b.grib2")
    assert "taken for the wave height" in printed
    assert "500 hPa" in printed


def test_rtofs_in_netcdf(tmp_path):
    data = netcdf(
        {"MT": hours(0), "Layer": ([1], {"units": "layer", "positive": "down"})}, u=(UO, 1)
    )
    data["v"] = (0 * data.u).assign_attrs(VO)
    lon, lat = np.meshgrid(data.lon % 360, data.lat)
    data = data.rename(lat="Y", lon="X").drop_vars(["X", "Y"])
    data = data.assign_coords(
        Latitude=(("Y", "X"), lat),
        Longitude=(("Y", "X"), lon),
        Date=("MT", [20250106.0], {"units": "day as %Y%m%d.%f"}),
    )
    found = sw.read_weather(saved(data, tmp_path / "a.nc")).at(HERE, DEPART)
    assert (found["current_speed_ms"], found["current_to_deg"]) == (1, 90)
