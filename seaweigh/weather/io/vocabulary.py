"""The codes and names under which each quantity is known."""

from __future__ import annotations

from seaweigh.weather.io.quantities import Quantity

Q = Quantity

# WMO table 2 for GRIB 1. NCEP's "primary wave" period and direction are the spectral peak's.
GRIB_1 = {
    31: Q.WIND_FROM,
    32: Q.WIND_SPEED,
    33: Q.WIND_EAST,
    34: Q.WIND_NORTH,
    47: Q.CURRENT_TO,
    48: Q.CURRENT_SPEED,
    49: Q.CURRENT_EAST,
    50: Q.CURRENT_NORTH,
    91: Q.ICE_CONCENTRATION,
    92: Q.ICE_THICKNESS,
    100: Q.WAVE_HEIGHT,
    107: Q.PEAK_WAVE_FROM,
    108: Q.PEAK_PERIOD,
}
# WMO table 4.2 for GRIB 2: discipline, category, number.
GRIB_2: dict[tuple[int, ...], Quantity] = {
    (0, 2, 0): Q.WIND_FROM,
    (0, 2, 1): Q.WIND_SPEED,
    (0, 2, 2): Q.WIND_EAST,
    (0, 2, 3): Q.WIND_NORTH,
    (10, 0, 3): Q.WAVE_HEIGHT,
    (10, 0, 10): Q.PEAK_WAVE_FROM,
    (10, 0, 11): Q.PEAK_PERIOD,
    (10, 0, 14): Q.WAVE_FROM,
    (10, 0, 15): Q.ENERGY_PERIOD,
    (10, 0, 28): Q.CROSSING_PERIOD,
    (10, 0, 34): Q.PEAK_PERIOD,
    (10, 0, 46): Q.PEAK_WAVE_FROM,
    (10, 1, 0): Q.CURRENT_TO,
    (10, 1, 1): Q.CURRENT_SPEED,
    (10, 1, 2): Q.CURRENT_EAST,
    (10, 1, 3): Q.CURRENT_NORTH,
    (10, 2, 0): Q.ICE_CONCENTRATION,
    (10, 2, 1): Q.ICE_THICKNESS,
    (10, 3, 14): Q.CURRENT_EAST,
    (10, 3, 15): Q.CURRENT_NORTH,
    (10, 4, 23): Q.CURRENT_EAST,
    (10, 4, 24): Q.CURRENT_NORTH,
}
# ecCodes' names, which also cover centres' own tables.
GRIB_NAMES = {
    "10u": Q.WIND_EAST,
    "10v": Q.WIND_NORTH,
    "swh": Q.WAVE_HEIGHT,
    "mwd": Q.WAVE_FROM,
    "pp1d": Q.PEAK_PERIOD,
    "mp1": Q.MEAN_PERIOD,
    "mwp": Q.ENERGY_PERIOD,
    "mp2": Q.CROSSING_PERIOD,
    "ocu": Q.CURRENT_EAST,
    "ocv": Q.CURRENT_NORTH,
    "ci": Q.ICE_CONCENTRATION,
    "siconc": Q.ICE_CONCENTRATION,
    "sithick": Q.ICE_THICKNESS,
}
# ecCodes' words for what was done over time, and ECMWF's types of product, that are not weather.
GRIB_STATISTICS = {
    "max": "a maximum",
    "min": "a minimum",
    "sd": "a standard deviation",
    "rms": "a root mean square",
    "cov": "a covariance",
    "accum": "a sum",
    "diff": "a difference",
    "es": "an ensemble's spread",
    "ses": "an ensemble's spread",
    "taes": "an ensemble's spread",
    "cs": "an ensemble's spread",
    "ep": "a probability",
    "fp": "a probability",
    "pb": "a percentile",
    "efi": "an index of extremes",
    "sot": "an index of extremes",
    "ea": "an error",
    "ef": "an error",
}

_WAVE = "sea_surface_wave_"
_MOMENT = _WAVE + "mean_period_from_variance_spectral_density_"
_PEAK = "_at_variance_spectral_density_maximum"


def _true_current(way: str) -> str:
    name = f"{way}_sea_water_velocity"
    return f"{name} surface_{name} surface_geostrophic_{name} geostrophic_{name}"


def _grid_current(axis: str) -> str:
    return (
        f"sea_water_{axis}_velocity surface_sea_water_{axis}_velocity {axis}_sea_water_velocity "
        f"surface_geostrophic_sea_water_{axis}_velocity"
    )


def _wind(c: str) -> str:
    return (
        f"{c}10 10{c} {c}10m {c}_10m {c}grd10m {c}grd_10maboveground {c}wnd {c}as {c}grdsfc "
        f"{c}grd_surface {c}-component_of_wind_height_above_ground {c}-component_of_wind_surface"
    )


def _current(c: str, way: str) -> str:
    return (
        f"{c}total {c}o water_{c} {c}os ss{c} {c}cur {c}curr {c}_velocity {c}_{way} oc{c} "
        f"{c}ogrd {c}ogrd_surface {c}ogrd_0mbelowsealevel"
    )


# CF standard names, with their former spellings; then providers' variable names, best first.
_NETCDF = {
    Q.WIND_EAST: ("eastward_wind", _wind("u")),
    Q.WIND_NORTH: ("northward_wind", _wind("v")),
    Q.WIND_X: ("x_wind grid_eastward_wind", "x_wind_10m"),
    Q.WIND_Y: ("y_wind grid_northward_wind", "y_wind_10m"),
    Q.WIND_SPEED: ("wind_speed", "si10 wind_speed"),
    Q.WIND_FROM: ("wind_from_direction", "wdir10 wdir"),
    Q.WIND_TO: ("wind_to_direction", ""),
    Q.WAVE_HEIGHT: (f"{_WAVE}significant_height significant_height_of_wind_and_swell_waves",
                    "vhm0 swh hs hm0 htsgw htsgwsfc htsgw_surface"),
    Q.PEAK_PERIOD: (f"{_WAVE}period{_PEAK} {_WAVE}peak_period_from_variance_spectral_density",
                    "vtpk pp1d tp perpw perpwsfc perpw_surface"),
    Q.MEAN_PERIOD: (f"{_MOMENT}first_frequency_moment {_WAVE}mean_period", "vtm01 mp1 t01"),
    Q.ENERGY_PERIOD: (_MOMENT + "inverse_frequency_moment", "vtm10 mwp t0m1"),
    Q.CROSSING_PERIOD: (f"{_MOMENT}second_frequency_moment {_WAVE}zero_upcrossing_period",
                        "vtm02 mp2 t02"),
    Q.WAVE_FROM: (f"{_WAVE}from_direction {_WAVE}mean_from_direction", "vmdr mwd"),
    Q.WAVE_TO: (_WAVE + "to_direction", ""),
    Q.PEAK_WAVE_FROM: (f"{_WAVE}from_direction{_PEAK}", "vped dirpw dirpwsfc dirpw_surface"),
    Q.PEAK_WAVE_TO: (f"{_WAVE}to_direction{_PEAK}", ""),
    Q.CURRENT_EAST: (_true_current("eastward"), _current("u", "eastward") + " sve"),
    Q.CURRENT_NORTH: (_true_current("northward"), _current("v", "northward") + " svn"),
    Q.CURRENT_X: (_grid_current("x"), ""),
    Q.CURRENT_Y: (_grid_current("y"), ""),
    Q.CURRENT_SPEED: ("sea_water_speed", ""),
    Q.CURRENT_TO: ("sea_water_velocity_to_direction direction_of_sea_water_velocity "
                   "sea_water_to_direction", ""),
    Q.CURRENT_FROM: ("sea_water_velocity_from_direction sea_water_from_direction", ""),
    Q.ICE_CONCENTRATION: ("sea_ice_area_fraction",
                          "siconc ice_conc ci sic aice ice_coverage ice icec icecsfc icec_surface"),
    Q.ICE_THICKNESS: ("sea_ice_thickness",
                      "sithick sit ice_thickness icetk icetksfc icetk_surface hice sivol"),
}  # fmt: skip
STANDARD_NAMES = {name: each for each, (names, _) in _NETCDF.items() for name in names.split()}
ALIASES = {name: each for each, (_, names) in _NETCDF.items() for name in names.split()}
