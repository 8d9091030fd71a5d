"""Ice: its limits, the distance from it, and the polar waters that it opens and shuts."""

from dataclasses import replace

import numpy as np
import pytest

import seaweigh as sw
from seaweigh.vessel.ice import MULTIPLIERS, ice_numeral
from tests.seas import DEPART, dataset, dense_points, hill, straight, voyage, weather

FINE = {"lats": (-4, 4), "lons": (-30, -20), "step": 0.1, "hours": (0, 72), "step_h": 72}
SHORTEST = {"prices": {"distance": 1, "time": 0.01}}


def floe(t, lat, lon):
    """Its concentration falls from 1 in the middle to 0 at one degree."""
    return np.clip(1 - np.hypot(lat, lon + 25), 0, 1)


def nearest_deg(route):
    _, lat, lon = dense_points(route.track)
    return np.hypot(lat, lon + 25).min()


def ship(ice_class):
    return sw.MotorShip.preset("s175", ice_class=ice_class)


def test_numerals_worked_by_hand():
    assert ice_numeral("Type B", 0.7, 0.9) == pytest.approx(7 * -1 + 3 * 2)
    assert ice_numeral("PC6", 0.8, 1.5) == pytest.approx(8 * -1 + 2 * 3)
    assert ice_numeral(None, 1.0, np.float32(0.15)) == pytest.approx(0)
    for table in MULTIPLIERS.values():
        assert len(table.ice) == len(table.up_to_m) + 1
        assert np.all(np.diff([table.open_water, *table.ice]) <= 0)


@pytest.mark.parametrize(
    ("keys", "radius_deg"),
    [
        ({}, 0.85),
        ({"limits": sw.Limits(ice_concentration=0.5)}, 0.5),
        # In ice of 1.1 m, IA's numeral is 30 − 50 c.
        ({"vessel": ship("1A")}, 0.4),
        ({"vessel": ship("IA"), "limits": sw.Limits(ice_numeral=15)}, 0.7),
        ({"limits": sw.Limits(ice_concentration=0.5, ice_distance_nmi=12)}, 0.7),
        ({"vessel": ship("PC4")}, 0),
        ({"limits": sw.Limits(ice_concentration=False)}, 0),
    ],
)
def test_the_route_skirts_the_ice_that_is_shut_to_her(keys, radius_deg):
    scenario = voyage(weather=weather(**FINE, siconc=floe, sithick=1.1), **SHORTEST, **keys)
    route = scenario.best_route()
    assert radius_deg - 0.015 <= nearest_deg(route) <= radius_deg + 0.06
    assert not scenario.evaluate(route.track).breaches


def test_the_distance_from_shut_water_and_its_front():
    names = ["min_ice_distance", "ice_proximity"]
    scenario = voyage(weather=weather(**FINE, siconc=floe), criteria=names)
    passing = scenario.evaluate(straight((1.2, -28), (1.2, -22)))
    assert passing.totals["min_ice_distance"] == pytest.approx((1.2 - 0.85) * 60, abs=0.5)
    through = scenario.evaluate(straight())
    assert through.totals["min_ice_distance"] == 0
    assert [each.cause for each in through.breaches] == ["ice_concentration"]
    assert any("resistance is left out" in each for each in through.warnings)
    front = sw.pareto_front(scenario.build_network(), ["distance", "min_ice_distance"])
    assert len(front) > 2
    assert np.all(np.diff(front.values, axis=0) > 0)


def test_a_limit_on_thickness_moves_the_route():
    sea = weather(siconc=0.1, sithick=hill(2.0), step=0.25)
    free = voyage(weather=sea, prices={"distance": 1})
    limited = replace(free, limits=sw.Limits(ice_thickness_m=1))
    assert {each.cause for each in limited.evaluate(free.best_route().track).breaches} == {
        "ice_thickness_m"
    }
    # The hill falls to half its height at 0.6 √(2 ln 2) = 0.71°.
    assert np.abs(limited.best_route().track.points[:, 0]).max() == pytest.approx(0.71, abs=0.08)


def test_waves_that_are_blank_under_ice_do_not_shut_it():
    def waves(*place):
        return np.where(floe(*place) > 0.3, np.nan, 1.0)

    sea = weather(**FINE | {"step": 0.05}, siconc=floe, sithick=0.2, swh=waves)
    assert nearest_deg(voyage(weather=sea, vessel=ship("PC4"), **SHORTEST).best_route()) < 0.06


def test_a_limit_on_ice_needs_ice():
    with pytest.raises(sw.InputError, match="needs the ice's concentration"):
        voyage(weather=weather(swh=1), limits=sw.Limits(ice_numeral=True)).build_network()
    with pytest.raises(sw.InputError, match="ice_class has an unknown value"):
        ship("PC9")


def test_a_users_own_limit_may_have_a_built_in_name():
    own = sw.Constraint("ice_concentration", lambda s: 1.0 * (s.lat > 3), at_most=0.5)
    scenario = voyage(weather=weather(swh=1), limits=sw.Limits(custom=[own]))
    assert not scenario.evaluate(straight()).breaches


def arctic(edge):
    return {
        "lats": (60, 90),
        "lons": (-180, 179),
        "step_h": 72,
        "siconc": lambda t, y, x: 1.0 * (y >= edge),
    }


@pytest.mark.parametrize(("edge", "open_"), [(82, True), (69, False)])
def test_the_field_decides_whether_the_northern_sea_route_is_open(edge, open_):
    keys = {
        "start": "Rotterdam",
        "end": "Yokohama",
        "lattice": sw.Lattice(stages=8, lanes=1, slots=2, ways=1),
    }
    route = sw.best_route(
        voyage(weather=weather(**arctic(edge)), **keys).build_network(), {"distance": 1}
    )
    assert (route.track.points[:, 0].max() > 75) == open_
    assert route.totals["distance"] == pytest.approx(7000 if open_ else 11200, rel=0.07)


def test_large_files_are_loaded_for_the_way_that_the_ice_opens(tmp_path, monkeypatch):
    monkeypatch.setattr("seaweigh.weather.io.reading.WHOLE_BYTES", 1)
    dataset(**arctic(82)).to_netcdf(tmp_path / "ice.nc")
    (tmp_path / "v.toml").write_text(
        f'from = "Rotterdam"\nto = "Yokohama"\ndepart = {DEPART}\nvessel = "s175"\n'
        'weather = "ice.nc"\nlattice = {stages = 8, lanes = 1, slots = 2, ways = 1}\n'
    )
    network = sw.load_scenario(tmp_path / "v.toml").build_network()
    assert sw.best_route(network, {"distance": 1}).track.points[:, 0].max() > 75


def test_the_field_decides_how_far_south_she_goes():
    keys = {
        "start": (-50, -170),
        "end": (-57, -80),
        "lattice": sw.Lattice(stages=6, lanes=1, slots=2, ways=1),
    }

    def south(**ice):
        sea = weather(lats=(-80, -40), lons=(-180, -60), step_h=72, **ice) if ice else sw.Weather()
        route = sw.best_route(voyage(weather=sea, **keys).build_network(), {"distance": 1})
        return dense_points(route.track)[1].min()

    assert south() == pytest.approx(-60, abs=0.1)
    assert south(siconc=lambda t, y, x: 1.0 * (y <= -70)) < -62
    assert south(siconc=lambda t, y, x: 1.0 * (y <= -59)) > -58.2


def test_a_port_in_the_ice_is_named():
    with pytest.raises(sw.NoRouteError, match=r"the point 'to' .* lies in ice"):
        voyage(weather=weather(**FINE, siconc=floe), end=(0, -25)).build_network()
