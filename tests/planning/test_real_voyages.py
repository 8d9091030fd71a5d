from pathlib import Path

import eccodes
import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

import seaweigh as sw
from tests.seas import dense_points

pytestmark = pytest.mark.slow

ATLANTIC = "weather/saildocs_natlantic_2023-03_wind_hs.grb"


def wave_heights(path):
    """The file's wave height, by ecCodes' own coordinates and scipy's interpolation."""
    layers = {}
    with path.open("rb") as file:
        while (message := eccodes.codes_grib_new_from_file(file)) is not None:
            if eccodes.codes_get(message, "indicatorOfParameter", int) == 100:
                day, clock = (eccodes.codes_get(message, f"validity{k}") for k in ("Date", "Time"))
                time = np.datetime64(f"{day // 10000}-03-{day % 100}T{clock // 100:02}", "s")
                lat, lon, value = (
                    eccodes.codes_get_array(message, key).reshape(
                        eccodes.codes_get(message, "Nj"), -1
                    )
                    for key in ("latitudes", "longitudes", "values")
                )
                layers[time.astype(float)] = np.where(value > 99, np.nan, value)
            eccodes.codes_release(message)
    axes = (list(layers), lat[:, 0], (lon[0] + 180) % 360 - 180)
    field = RegularGridInterpolator(axes, np.array(list(layers.values())))
    return lambda time, lat, lon: field((np.minimum(time, max(layers)), lat, lon))


def test_the_north_atlantic_under_a_wave_limit(real_data, run):
    Path("voyage.toml").write_text(f"""
        from = [47, -52]
        to = [41, -9]
        depart = 2023-03-12T06:00:00Z
        vessel = "s175"
        weather = ['{real_data / ATLANTIC}']
        limits = {{wave_height_m = 6.0}}
        past_forecast = "hold"
    """)
    heights = wave_heights(real_data / ATLANTIC)
    straight_at_12_kn = np.linspace([1678600800, 47, -52], [1678600800 + 158 * 3600, 41, -9], 2000)
    assert np.nanmax(heights(*straight_at_12_kn.T)) == pytest.approx(8.5, abs=0.2)

    network = sw.load_scenario("voyage.toml").build_network()
    assert network.n_arcs >= 300_000
    mixed = np.random.default_rng(0).dirichlet([0.5] * 5, 20) * [2, 1, 0.1, 500, 500]
    for prices in [*np.eye(5), *mixed]:
        names = ["time", "fuel", "distance", "slamming", "green_water"]
        route = sw.best_route(network, dict(zip(names, prices, strict=True)))
        assert np.nanmax(heights(*dense_points(route.track))) <= 6.0 + 1e-5

    planned = run("route", "voyage.toml", "--out", "plan", "--json")
    again = run("evaluate", "voyage.toml", "plan/route.csv", "--json")
    assert again["totals"] == pytest.approx(planned["totals"], rel=1e-3)
    assert again["breaches"] == []


def test_twelve_routes_off_madagascar_are_optimal_again(real_data, run):
    files = real_data / "weather" / "gmn_ww3_madagascar_*.grb"
    weather, ship = sw.read_weather(files), sw.MotorShip.preset("s175")
    places = [(-30, 32), (-20.2, 57.2), (-36, 24), (-12, 52), (-5, 41), (-34, 56)]
    prices = {"time": 2.2, "fuel": 1, "green_water": 300}
    networks, routes = [], []
    for n in range(12):
        scenario = sw.Scenario(
            start=places[n % 6],
            end=places[(n + (1 if n < 6 else 3)) % 6],
            depart=f"2016-03-0{2 + n % 2}T{n:02}:00Z",
            vessel=ship,
            weather=weather,
        )
        networks.append(scenario.build_network())
        routes.append(sw.best_route(networks[-1], prices))
        routes[-1].track.to_csv(f"tracks/{n:02}.csv")
    Path("study.toml").write_text(f"""
        tracks = ["tracks/*.csv"]
        criteria = {list(prices)}
        vessel = "s175"
        weather = ['{files}']
    """)
    found = run("calibrate", "study.toml", "--json")["prices"]
    for network, route in zip(networks, routes, strict=True):
        cost = sum(price * route.totals[name] for name, price in found.items())
        assert cost == pytest.approx(sw.best_route(network, found).cost, rel=1e-9)
    assert found["time"] / found["fuel"] == pytest.approx(2.2, rel=0.03)
