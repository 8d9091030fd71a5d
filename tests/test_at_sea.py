"""Routes that a master would accept: off land and banks, with the traffic, and out of the ice."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import seaweigh as sw
from seaweigh.geo.channels import channels
from seaweigh.geo.geodesy import along_nmi, course_deg, densify, distance_nmi
from seaweigh.geo.land import cell_of, coast_distance_nmi, is_land
from seaweigh.planning.scenario import bound
from tests.eddies import least_hours, through_eddies
from tests.seas import COARSE, straight, voyage, weather

JULY = "2025-07-01T00:00Z"
HEADLANDS = {
    "Dungeness": (50.913, 0.976),
    "Ushant": (48.46, -5.13),
    "Touriñán": (43.053, -9.298),
    "Roca": (38.78, -9.5),
    "St Vincent": (37.023, -8.996),
}


def passage(start, end, ship="s175", **keys):
    vessel = sw.MotorShip.preset(ship) if isinstance(ship, str) else ship
    keys = {"depart": JULY, "lattice": replace(COARSE, ways=1)} | keys
    return sw.Scenario(start=start, end=end, vessel=vessel, **keys)


def off(route, place):
    return distance_nmi(np.array(place), densify(route.track.points, 0.25)).min()


def crosses_at(route, lon, south, north):
    points = densify(route.track.points, 0.25)
    points = points[(south < points[:, 0]) & (points[:, 0] < north)]
    return points[np.abs(points[:, 1] - lon).argmin(), 0]


def lane(*points, kind="separation_lane"):
    line = {"type": "LineString", "coordinates": [[lon, lat] for lat, lon in points]}
    return {"type": "Feature", "properties": {"seamark:type": kind}, "geometry": line}


@pytest.fixture(scope="module")
def to_genoa():
    return passage("Rotterdam", "Genoa", "product_tanker")


def test_a_tanker_keeps_off_the_headlands_and_to_the_starboard_lanes(to_genoa):
    out, home = (
        replace(to_genoa, start=a, end=b).best_route()
        for a, b in (("Rotterdam", "Genoa"), ("Genoa", "Rotterdam"))
    )
    for route in (out, home):
        assert min(off(route, place) for place in HEADLANDS.values()) > 5
        assert off(route, HEADLANDS["Ushant"]) > 20
        assert off(route, (36.001, -5.609)) > 2.5  # Tarifa, in a strait of 8 nmi
        assert not to_genoa.evaluate(route.track).breaches
    # Each has the separation zone to port: at Greenwich, and off Tangier.
    assert crosses_at(out, 0.2, 50, 51) > 50.5 > crosses_at(home, 0.2, 50, 51)
    assert crosses_at(out, -5.7, 35, 37) < 35.935 < crosses_at(home, -5.7, 35, 37)
    assert any("Strait of Gibraltar" in each for each in out.warnings)


def test_no_route_runs_against_a_lane_of_the_real_map(real_data, to_genoa):
    features = json.loads((real_data / "zones/osm_separation_schemes.geojson").read_bytes())
    points = densify(to_genoa.best_route().track.points, 0.5)
    courses, passed = course_deg(points[:-1], points[1:]), 0
    for each in features["features"]:
        line = np.array(each["geometry"]["coordinates"])[:, ::-1]
        if each["properties"]["seamark:type"] == "separation_lane" and 35 < line[0, 0] < 52:
            for start, end in zip(line[:-1], line[1:], strict=True):  # noqa: RUF007
                near = distance_nmi((start + end) / 2, points[:-1]) < 1.5
                passed += near.any()
                assert (np.cos(np.radians(courses[near] - course_deg(start, end))) > -0.5).all()
    assert passed >= 5


def test_a_distance_off_the_coast_that_a_strait_allows_does_not_shut_it(to_genoa):
    scenario = replace(to_genoa, limits=sw.Limits(coast_distance_nmi=3))
    route = scenario.best_route()
    assert route.totals["distance"] < 2350
    assert not scenario.evaluate(route.track).breaches


@pytest.mark.slow
def test_a_strait_that_a_limit_shuts_is_named():
    limits = sw.Limits(coast_distance_nmi=5)
    with pytest.raises(sw.NoRouteError, match=r"= 5 shuts the Strait of Gibraltar at 35.9"):
        passage((36, -8), (36, -3), limits=limits).build_network()
    route = passage("Naples", (37.5, 17), limits=limits).best_route()
    assert "shuts the Strait of Messina" in route.warnings[0]


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.floats(36, 60), st.floats(-6, 26), st.integers(0, 2**16))
def test_the_distance_off_land_is_that_to_the_nearest_cell(lat, lon, seed):
    room = bound(voyage()).costing.waterways.room
    lats, lons = np.array([[lat], [lon]]) + np.random.default_rng(seed).uniform(-3, 3, (2, 200))
    dug = is_land(lats, lons) | bound(voyage()).costing.waterways.mask.cells(*cell_of(lats, lons))
    found, exact = room.at(lats, lons).shore_nmi, coast_distance_nmi(lats, lons, 5)
    near = (exact < 5) & ~dug & ~channels().beside(np.column_stack([lats, lons]), 8)
    assert found[near] == pytest.approx(exact[near], abs=0.26)


def test_she_stays_outside_the_barrier_islands():
    route = passage("Norfolk, VA", (33.5, -77.5)).best_route()
    points = densify(route.track.points, 0.5)
    at_sea = points[along_nmi(points) > 40]
    assert coast_distance_nmi(*at_sea.T, 6).min() >= 5


def test_legs_fan_out_beyond_a_ports_approach():
    scenario = passage("Savannah", (30, -65), lattice=replace(COARSE, ways=1, refine=False))
    network = scenario.build_network()
    assert network.geography.stages[0].at_sea[1:].all()  # the first lane ends on Cape Fear
    for seed in range(3):
        costs = np.random.default_rng(seed).random(network.costs.shape)
        arcs = sw.best_route(replace(network, costs=costs), {"time": 1}).arcs
        route = network.route(arcs=arcs)
        evaluation = scenario.evaluate(route.track)
        assert not evaluation.breaches
        assert evaluation.totals == pytest.approx(route.totals)


def test_the_offing_can_be_lifted_or_widened():
    def nearest(**limits):
        route = passage((47.2, -50), (46.2, -56), limits=sw.Limits(**limits)).best_route()
        return coast_distance_nmi(*densify(route.track.points, 0.25).T, 20).min()

    assert nearest(offing_nmi=False, deep_water=False) < 1
    assert 5 <= nearest(deep_water=False) < 6.5
    assert 12 <= nearest(offing_nmi=12) < 14
    with pytest.raises(sw.InputError, match="up to 20"):
        sw.Limits(offing_nmi=50)


def test_a_large_ship_keeps_off_cape_race_and_georges_bank():
    route = passage((49, -40), "New York", "large_container").best_route()
    assert off(route, (46.66, -53.07)) > 5
    assert off(route, (41.69, -67.76)) > 20


def test_a_ship_too_deep_for_her_ports_is_told_and_keeps_outside_the_reef():
    route = passage("Houston", "Hamburg", "crude_tanker").best_route()
    told = [each for each in route.warnings[:3] if each.startswith("She is too deep")]
    assert ["Houston Ship Channel" in told[0], "Elbe" in told[1]] == [True, True]
    assert min(off(route, (29.6, -94.95)), off(route, (53.85, 8.9))) > 30
    assert crosses_at(route, -81.11, 23, 26) < 24.6  # the light on Sombrero Reef is at 24.63
    named = passage("Kemi", (64, 22), "crude_tanker").build_network()
    assert any(each.startswith("She may be too deep for Kemi") for each in named.warnings)


def test_with_no_fine_grid_her_clearance_is_not_checked():
    scenario = passage((37.75, 10.3), (37.8, 11.5), "crude_tanker")
    route = scenario.best_route()
    (check,) = (c for c in scenario.evaluate(route.track).checks if c.limit == "under_keel_m")
    assert check.status == "not checked"
    assert sum(each.nmi for each in check.stretches) == pytest.approx(
        route.totals["distance"], abs=1
    )
    assert "clearance under the keel is not checked" in route.warnings[0]


@pytest.mark.parametrize(
    ("canal", "length_m", "beam_m", "draught_m", "fits"),
    [
        ("kiel", 184, 25.4, 9.5, False),
        ("kiel", 158, 25, 9.5, True),
        ("kiel", 230, 32, 7, True),
        ("panama", 368, 51, 15.24, True),
        ("panama", 371, 51, 14, False),
        ("corinth", 100, 13, 7.3, False),
        ("corinth", 100, 13, 7.2, True),
        ("corinth", 100, 16.5, 6.5, False),
        ("suez", 333, 60, 20, False),
        ("suez", 275, 48, 17, True),
    ],
)
def test_canals_trade_draught_against_size(canal, length_m, beam_m, draught_m, fits):
    ship = sw.MotorShip(
        length_m=length_m / 1.04,
        length_overall_m=length_m,
        breadth_m=beam_m,
        draught_m=draught_m,
        displacement_t=0.7 * length_m * beam_m * draught_m,
        gm_m=2,
        service_speed_kn=14,
    )
    assert (canal not in bound(voyage(vessel=ship)).costing.waterways.unfit) == fits


@pytest.mark.parametrize(
    ("start", "end", "depart", "sea"),
    [
        ("Stockholm", "Kemi", "2025-02-20T00:00Z", "Bay of Bothnia"),
        ((47, 147), (58.5, 151), "2025-03-01T00:00Z", "Sea of Okhotsk"),
    ],
)
def test_waters_that_freeze_are_shut_until_something_says_otherwise(start, end, depart, sea):
    winter = passage(
        start, end, depart=depart, lattice=sw.Lattice(stages=4, lanes=3, ways=1, refine=False)
    )
    with pytest.raises(sw.NoRouteError, match=f"{sea}, which has ice from .*ice_class"):
        winter.best_route()
    assert replace(winter, depart=JULY).best_route()
    classed = replace(winter, vessel=winter.vessel.changed(ice_class="IA"))
    track = classed.best_route().track
    assert ("seasonal_ice", "not checked") in {
        (c.limit, c.status) for c in classed.evaluate(track).checks
    }
    assert "seasonal_ice" in {each.cause for each in winter.evaluate(track).breaches}
    assert replace(winter, limits=sw.Limits(seasonal_ice=False)).best_route()


def test_a_field_of_ice_opens_a_sea_and_a_route_goes_round_one_that_is_frozen():
    clear = weather(lats=(44, 62), lons=(138, 165), hours=(0, 240), step_h=24, siconc=0.0)
    assert passage((47, 147), (58.5, 151), depart="2025-01-06T00:00Z", weather=clear).best_route()
    by_month = {
        month: passage((56, -50), (46.5, -58.5), depart=f"2025-{month}-10T00:00Z").best_route()
        for month in ("02", "08")
    }
    # In summer she passes west of Newfoundland, by Belle Isle.
    assert off(by_month["02"], (51.5, -56.5)) > 100


def test_a_file_adds_a_scheme_and_a_track_against_it_is_a_breach():
    zone = [(0.01, -26), (0.01, -24), (-0.01, -24), (-0.01, -26), (0.01, -26)]
    features = [lane((0.04, -24), (0.04, -26)), lane((-0.04, -26), (-0.04, -24))]
    schemes = sw.Schemes({"features": [*features, lane(*zone, kind="separation_zone")]})
    east = voyage(start=(0.03, -28), end=(0.03, -22), schemes=schemes)
    track = east.best_route().track
    assert not -0.01 < crosses_at(east.best_route(), -25, -1, 1) < 0.07
    assert not east.evaluate(track).breaches
    (breach,) = east.evaluate(straight(east.start, east.end)).breaches
    assert str(breach).startswith("runs 12")
    assert not east.evaluate(straight((0.5, -25), (-0.5, -25), 4)).breaches
    west = replace(east, start=east.end, end=east.start)
    assert len(west.best_route().track.waypoints()) == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{", "not a GeoJSON collection"),
        ('{"features": []}', "no feature has the tag"),
        (json.dumps({"features": [lane((100, 0), (101, 0))]}), "feature 1 is not a line of long"),
        (json.dumps({"features": [lane((1, 0))]}), "feature 1 is not a line of long"),
    ],
)
def test_a_bad_file_of_schemes_is_named(tmp_path, text, words):
    (file := tmp_path / "tss.geojson").write_text(text)
    with pytest.raises(sw.InputError, match=f"tss.geojson.*{words}"):
        sw.Schemes(file)


def test_a_track_inside_the_offing_is_no_breach_and_still_calibrates():
    close = sw.Limits(offing_nmi=1.5, deep_water=False)
    ends = [((47.2, -50 + east), (46.2, -56)) for east in (0, 0.5, 1, 1.5)]
    voyages = [passage(*each, prices={"time": 2.2, "fuel": 1}) for each in ends]
    tracks = [replace(each, limits=close).best_route().track for each in voyages]
    evaluation = voyages[0].evaluate(tracks[0])
    assert not evaluation.breaches
    assert any("inside an offing of 5 nmi" in each for each in evaluation.warnings)
    study = sw.Study(
        tracks=tracks, vessel=voyages[0].vessel, criteria=["time", "fuel"], lattice=COARSE
    )
    assert study.calibrate().weights_.exchange_rate("time", "fuel") == pytest.approx(2.2, rel=0.25)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [4, 8])
def test_she_takes_the_right_side_of_each_eddy(seed):
    hours = through_eddies(seed, 0.8).best_route().totals["time"]
    assert hours == pytest.approx(least_hours(seed, 0.8), rel=0.02)
