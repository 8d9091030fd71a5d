from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from pyproj import Geod

import seaweigh as sw
from seaweigh.costing.avoidance import CostRatio, rule_1_2_3, rule_34_knot, rule_sector
from seaweigh.weather.cyclones.fields import storm_weather
from tests.cyclones import START, T0, steady_storm

SPHERE = Geod(a=6_371_000, f=0)
NORTHBOUND = steady_storm(north_kn=10, east_deg_h=0, hours=96, gale_radius_nmi=120)


def inside(rule, hours, centre, bearing, nmi):
    lon, lat, _ = SPHERE.fwd(*np.broadcast_arrays(centre[1], centre[0], bearing, nmi * 1852.0))
    return rule.function(
        SimpleNamespace(time=np.full(len(lat), T0 + hours * 3600), lat=lat, lon=lon)
    )


@pytest.mark.parametrize(("hours", "added"), [(0, 0), (24, 100), (48, 200), (72, 300), (96, 300)])
def test_the_1_2_3_rule_widens_the_34_knot_circle(hours, added):
    place = ((20 + hours / 6, -50), 70, np.array([50, 119, 500]))
    assert inside(rule_34_knot(NORTHBOUND), hours, *place) == pytest.approx([70, 1, 0])
    wider = inside(rule_1_2_3(NORTHBOUND, START), hours, *place)
    assert wider == pytest.approx([70 + added, 1 + added, 0])


def test_no_rule_outlasts_the_storm_or_binds_a_depression():
    at_centre = ((36, -50), 0, np.array([1.0]))
    assert inside(rule_34_knot(NORTHBOUND), 96, *at_centre) == pytest.approx(119)
    assert inside(rule_34_knot(NORTHBOUND), 97, *at_centre) == 0
    assert inside(rule_1_2_3(steady_storm(wind_kn=30), START), 0, (20, -50), *at_centre[1:]) == 0


def test_the_sector_is_the_one_that_a_navigator_would_draw():
    rng = np.random.default_rng(0)
    bearing, nmi = rng.uniform(-180, 180, 2000), rng.uniform(0, 320, 2000)
    arc = np.radians(np.linspace(-40, 40, 400))
    sector = shapely.Polygon(
        [(0, 0), *zip(240.16 * np.sin(arc), 240.16 * np.cos(arc), strict=True)]
    )
    drawn = shapely.contains_xy(
        sector, nmi * np.sin(np.radians(bearing)), nmi * np.cos(np.radians(bearing))
    )
    rule = rule_sector(NORTHBOUND, START)
    assert ((inside(rule, 13, (21, -50), bearing, nmi) > 0) == drawn).all()  # the 06Z report
    assert 200 < drawn.sum() < 500
    assert not inside(rule, 5, (20, -50), bearing, nmi).any()


def test_each_rule_costs_more_than_the_one_before():
    storm = steady_storm(hours=72, gale_radius_nmi=90)
    free = sw.Scenario(
        start=(20, -58),
        end=(20, -47),
        depart=START,
        vessel=sw.MotorShip.preset(
            "s175", fixed_speed_kn=20, speed_loss="none", hire_usd_day=11_100
        ),
        weather=storm_weather(storm, step_deg=0.5),
        criteria=["money", "capsizing"],
        prices={"time": 1},
        limits=sw.Limits(defaults=False),
        lattice=sw.Lattice(stages=8, lanes=25, width_nmi=600, fan=4, slots=10),
    )
    voyages = [
        replace(free, limits=sw.Limits(defaults=False, custom=rules))
        for rules in ([], [rule_34_knot(storm)], [rule_1_2_3(storm, START)])
    ]
    routes = [voyage.best_route() for voyage in voyages]
    assert np.diff([route.totals["time"] for route in routes]).min() > 0.5
    for route, stricter in zip(routes, voyages[1:], strict=False):
        assert "rule for Test" in stricter.evaluate(route.track).breaches[0].cause
    ratio = CostRatio.of(routes[0], 5e7)
    assert ratio.cost_usd == pytest.approx(871 * routes[0].totals["fuel"] + 462.5 * routes[0].cost)
    assert ratio.safety_probability == pytest.approx(1 - routes[0].totals["capsizing"], abs=1e-9)


@pytest.mark.parametrize(
    ("kusd", "safe", "log10_ra", "within"),
    [
        (81.37, 0.9991, -2.858, 6e-4),
        (76.60, 0.9992, -2.884, 6e-4),
        (79.71, 0.9991, -2.867, 6e-4),
        (78.17, 0.9980, -2.875, 6e-4),
        (79.71, 0.9993, -2.867, 6e-4),
        (78.56, 0.9959, -2.87165, 2e-4),  # recomputed: the paper prints −2.866
    ],
)
def test_wus_table_3(kusd, safe, log10_ra, within):
    assert CostRatio(1000 * kusd, safe, 58.7e6).log10_ra == pytest.approx(log10_ra, abs=within)


def test_bad_arguments():
    with pytest.raises(sw.InputError, match="criteria"):
        CostRatio.of(SimpleNamespace(totals={"money": 1}), 1e6)
    with pytest.raises(sw.InputError, match="0 to 1"):
        CostRatio(1, 99.9, 1e6)
    for rule in (rule_1_2_3, rule_sector):
        with pytest.raises(sw.InputError, match="runs from"):
            rule(NORTHBOUND, "2025-09-01")
