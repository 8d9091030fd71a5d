"""Routes through canals, straits and rivers, and the setting ``canals``."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from global_land_mask import globe

import seaweigh as sw
from benchmarks.geography import base_route
from seaweigh.costing.evaluation import DEPTH_UNCHECKED
from seaweigh.geo.gates import crossings
from seaweigh.geo.geodesy import densify, distance_nmi
from seaweigh.geo.passages import passages
from seaweigh.planning.scenario import bound
from tests.seas import DEPART, NO_ROOM, dense_points, voyage, weather

ROTTERDAM, SINGAPORE, JEDDAH = (51.90, 4.48), (1.26, 103.83), (21.48, 39.17)
NEW_YORK, LOS_ANGELES, SYDNEY = (40.70, -74.02), (33.73, -118.26), (-33.85, 151.20)
HAMBURG, GDANSK = (53.54, 9.97), (54.40, 18.67)
COLOMBO, CHENNAI = (6.95, 79.84), (13.10, 80.30)
OFF_PORT_SAID, OFF_SUEZ = (32.2, 32.0), (29.2, 32.75)
GERMAN_BIGHT, KIEL_BAY = (54.0, 7.9), (54.55, 10.6)
COARSE = sw.Lattice(stages=4, lanes=3, slots=4, ways=1, refine=False)


def passage(start, end, **changes):
    """In the northern summer, and with Kiel dredged to take the laden S-175."""
    canals = changes.pop("canals", {})
    if isinstance(canals, dict) and canals.get("kiel") is not False:
        canals = canals | {"kiel": {"max_draught_m": 9.5} | canals.get("kiel", {})}
    usual = {"lattice": COARSE} | ({} if "weather" in changes else {"depart": "2025-09-01T00:00Z"})
    return voyage(start=start, end=end, canals=canals, **usual | changes)


def shortest(start, end, **changes):
    """The base route, and the keys of the gates that it crosses."""
    way = base_route(bound(passage(start, end, **changes)))
    gated = [key for key, each in passages().items() if each.gate]
    return way, [key for _, key in crossings(gated, way.corners[:-1], way.corners[1:])]


def sailed(scenario):
    """The best route, and its evaluation."""
    route = scenario.best_route()
    evaluation = scenario.evaluate(route.track)
    assert evaluation.breaches == []
    return route, evaluation


def passes(corners, point, nmi):
    return distance_nmi(np.array(point), densify(corners, 0.5)).min() < nmi


@pytest.mark.parametrize(
    ("start", "end", "nmi", "key"),
    [
        (ROTTERDAM, SINGAPORE, 8300, "suez"),
        (NEW_YORK, LOS_ANGELES, 4950, "panama"),
        (HAMBURG, GDANSK, 440, "kiel"),
    ],
)
def test_well_known_distances(start, end, nmi, key):
    way, gates = shortest(start, end)
    assert way.nmi == pytest.approx(nmi, rel=0.04, abs=25)
    assert key in gates


def test_among_islands_the_offing_costs_miles():
    kobe, busan = (34.67, 135.20), (35.10, 129.05)
    (close, gates), (wide, same) = (
        shortest(kobe, busan, limits=each) for each in (NO_ROOM, sw.Limits())
    )
    assert close.nmi == pytest.approx(360, abs=25)
    assert gates == same == ["kanmon"]
    assert close.nmi < wide.nmi < 1.12 * close.nmi


def test_a_route_names_its_passages_and_what_it_assumed():
    route, evaluation = sailed(passage(HAMBURG, GDANSK))
    assert route.totals["distance"] == pytest.approx(440, abs=25)
    assert evaluation.passages == ["Kiel Canal"]
    assert any("Kiel Canal" in each and "2 h (assumed)" in each for each in route.warnings)


@pytest.mark.parametrize("means", ["canals", "zone"])
def test_jeddah_with_bab_el_mandeb_shut(means, tmp_path):
    changes = {"canals": {"bab_el_mandeb": False}}
    if means == "zone":
        ring = [[42.5, 12], [44, 12], [44, 13.5], [42.5, 13.5], [42.5, 12]]
        file = tmp_path / "war.geojson"
        file.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
        changes = {"zones": [sw.Zone(file)]}
    route, evaluation = sailed(passage(SINGAPORE, JEDDAH, **changes))
    assert route.track.points[:, 0].min() < -34.8
    assert evaluation.passages[-2:] == ["Strait of Gibraltar", "Suez Canal"]


def test_no_route_names_the_passage_that_would_give_one():
    with pytest.raises(sw.NoRouteError, match=r"Bosporus, which is shut under \[canals\]"):
        shortest((43, 31), (39, 25), canals={"bosporus": False})


@pytest.mark.parametrize(
    ("port", "changes", "words"),
    [
        (
            (52.38, 4.90),
            {"vessel": sw.MotorShip.preset("capesize")},
            "North Sea Canal, which takes",
        ),
        ((52.38, 4.90), {"canals": False}, "North Sea Canal, which is shut"),
        ((59.62, 16.55), {}, "Södertälje Canal, which takes at most a draught of 7 m"),
    ],
)
def test_a_port_behind_a_closed_canal_is_not_moved_across_it(port, changes, words):
    with pytest.raises(sw.NoRouteError, match=words):
        shortest(port, GERMAN_BIGHT, **changes)


def test_a_point_on_a_closed_gate_is_moved_off_it():
    way, _ = shortest((35.95, -5.575), (35.95, -5.0), canals={"suez": False})
    assert way.corners[0].tolist() == [35.95, -5.575]
    way, gates = shortest((35.95, -5.57), (35.95, -5.0), canals={"gibraltar": False})
    assert (gates, way.corners[0, 1] > -5.57) == ([], True)


def test_a_ship_goes_round_sri_lanka_and_is_told_that_depth_went_unchecked():
    scenario = passage(COLOMBO, CHENNAI)
    assert scenario.vessel.draught_m == 9.5
    route, _ = sailed(scenario)
    assert route.track.points[:, 0].min() < 5.95
    assert DEPTH_UNCHECKED in route.warnings


def test_shallows_can_be_opened():
    way, gates = shortest(COLOMBO, CHENNAI, canals={"adams_bridge": True})
    assert (gates, way.nmi < 420) == (["adams_bridge"], True)


@pytest.mark.slow
def test_routes_keep_north_of_60_south_unless_asked():
    way, gates = shortest(NEW_YORK, SYDNEY)
    assert "panama" in gates
    way, _ = shortest(NEW_YORK, SYDNEY, canals=False)
    assert -60 <= densify(way.corners, 10)[:, 0].min() < -59
    way, _ = shortest(
        NEW_YORK, SYDNEY, canals={"panama": False, "southern_ocean": True}, depart=DEPART
    )
    assert densify(way.corners, 10)[:, 0].min() < -65


def test_no_lane_dips_south_of_60_either():
    route, _ = sailed(passage((-56, -80), (-50, 170)))
    assert dense_points(route.track)[1].min() >= -60


def test_pevek_to_murmansk_is_along_siberia():
    route, _ = sailed(passage((69.70, 170.25), (68.98, 33.05)))
    assert route.totals["distance"] < 3000
    assert any("sea ice is not modelled" in each for each in route.warnings)


@pytest.mark.parametrize(
    ("port", "sea", "on_the_way"),
    [
        ((45.50, -73.55), (49.3, -66.0), (46.81, -71.19)),  # Montreal, by Quebec
        ((45.55, -122.70), (46.2, -125.0), (46.10, -122.95)),  # Portland, by Longview
        ((-32.94, -60.63), (-35.5, -55.0), (-33.33, -60.20)),  # Rosario, by San Nicolás
        (ROTTERDAM, (52.1, 3.0), (51.98, 4.11)),  # by the Hook of Holland
    ],
)
def test_a_river_port_is_left_down_its_river(port, sea, on_the_way):
    route, _ = sailed(passage(port, sea))
    assert distance_nmi(np.array(port), route.track.points[0])[0] < 1.5
    assert passes(route.track.points, on_the_way, 2)


def test_a_small_ship_sails_from_duluth_to_the_sea():
    coaster = sw.MotorShip(
        length_m=80, breadth_m=12, draught_m=5, displacement_t=3700, gm_m=0.8, service_speed_kn=11
    )
    _, gates = shortest((46.77, -92.09), (49.3, -66.0), vessel=coaster)
    assert gates == ["welland", "st_lawrence_seaway"]


def test_rotterdam_is_not_left_through_the_haringvliet_dam():
    assert shortest(ROTTERDAM, (51.5, 2.5))[1] == []


# Terms


@pytest.mark.parametrize("engine", [{}, {"fixed_speed_kn": 18}])
def test_speed_wait_and_toll_by_hand(engine):
    """From end to end of the Kiel Canal, so that every mile is on its terms."""
    terms = {"speed_kn": 6, "wait_h": 3, "toll_usd": 20_000}
    keys = {"vessel": sw.MotorShip.preset("s175", **engine), "criteria": ["money"]}
    scenario = passage((53.935, 9.20), (54.36, 10.04), canals={"kiel": terms}, **keys)
    route, evaluation = sailed(scenario)
    nmi, ship = route.totals["distance"], scenario.vessel.particulars
    assert nmi == pytest.approx(43, abs=2)
    assert route.totals["time"] == pytest.approx(3 + nmi / 6, abs=0.02)
    # She burns nothing at anchor, and 3.4 t an hour at 22 kn.
    assert route.totals["fuel"] == pytest.approx(nmi / 6 * 3.4 * (6 / 22) ** 3, rel=0.01)
    running = route.totals["fuel"] * ship.fuel_usd_t + route.totals["time"] * ship.hire_usd_day / 24
    assert route.totals["money"] == pytest.approx(running + 20_000)
    assert evaluation.totals == pytest.approx(route.totals)
    assert evaluation.legs["engine_kn"] == pytest.approx(evaluation.legs["speed_kn"])
    assert evaluation.limits["roll_deg"]["worst"] == 0


@pytest.mark.parametrize("ends", [(OFF_PORT_SAID, OFF_SUEZ), (OFF_SUEZ, OFF_PORT_SAID)])
def test_the_usual_toll_grows_with_the_hull_and_is_paid_once(ends):
    scenario = passage(*ends, criteria=["money"])
    route, evaluation = sailed(scenario)
    totals, ship = route.totals, scenario.vessel.particulars
    running = totals["fuel"] * ship.fuel_usd_t + totals["time"] * ship.hire_usd_day / 24
    assert totals["money"] - running == pytest.approx(3 * 184 * 25.4 * 9.5, rel=0.005)
    still = evaluation.legs["speed_kn"] == 0
    assert np.diff(route.track.seconds)[still].tolist() == [8 * 3600]


def test_a_toll_decides_between_a_canal_and_the_way_round():
    lattice = replace(COARSE, ways=2)
    for toll, through in ((0, True), (1e6, False)):
        keys = {"canals": {"kiel": {"toll_usd": toll}}, "prices": {"money": 1}, "lattice": lattice}
        _, evaluation = sailed(passage(GERMAN_BIGHT, (54.9, 13.5), **keys))
        assert ("Kiel Canal" in evaluation.passages) == through


def test_a_canal_is_sheltered_from_the_sea():
    gale = weather(lats=(52, 57), lons=(6, 13), swh=9, pp1d=11, mwd=60)
    ends, limits = ((53.935, 9.20), (54.36, 10.04)), sw.Limits(wave_height_m=3)
    route, _ = sailed(passage(*ends, weather=gale, limits=limits))
    assert route.totals == pytest.approx(passage(*ends).best_route().totals)
    through = passage(GERMAN_BIGHT, KIEL_BAY, depart=DEPART)
    breaches = replace(through, weather=gale, limits=limits).evaluate(through.best_route().track)
    outside = [each.lon for each in breaches.breaches if each.cause == "wave_height_m"]
    assert min(outside) < 9.1 < 10.2 < max(outside)
    assert not any(9.1 < lon < 10.2 for lon in outside)


@pytest.mark.parametrize(
    ("key", "hers"), [("max_draught_m", 9.5), ("max_beam_m", 25.4), ("max_length_m", 184)]
)
def test_each_size_is_a_limit(key, hers):
    assert "kiel" in shortest(GERMAN_BIGHT, KIEL_BAY, canals={"kiel": {key: hers}})[1]
    way, gates = shortest(GERMAN_BIGHT, KIEL_BAY, canals={"kiel": {key: hers - 0.1}})
    assert gates == ["great_belt"]
    assert f"too large for the Kiel Canal, which takes at most a {key[4:-2]}" in way.notes[0]


def test_a_crude_tanker_takes_suez_only_in_ballast():
    for name, through in (("crude_tanker", False), ("crude_tanker_ballast", True)):
        _, gates = shortest(OFF_PORT_SAID, OFF_SUEZ, vessel=sw.MotorShip.preset(name))
        assert ("suez" in gates) == through


def test_with_no_canals_she_goes_round():
    assert "kiel" not in shortest(HAMBURG, GDANSK, canals=False)[1]
    way, _ = shortest(ROTTERDAM, SINGAPORE, canals=False, limits=NO_ROOM)
    assert way.nmi == pytest.approx(11_684, rel=0.01)
    route, evaluation = sailed(passage(GERMAN_BIGHT, KIEL_BAY, canals=False))
    assert not globe.is_land(*dense_points(route.track)[1:]).any()
    assert "Kiel Canal" not in evaluation.passages


# The file

FILE = """\
from = [54.0, 7.9]
to = [54.55, 10.6]
depart = 2025-01-06T00:00:00Z
vessel = {preset = "s175", sailing_draught_m = 8.5}
weather = "calm"
criteria = ["money"]
lattice = {stages = 4, lanes = 3, ways = 1, refine = false}
"""


def routed(run, more, status=0):
    Path("voyage.toml").write_text(FILE + more)
    return run("route", "voyage.toml", "--json", status=status)


def test_a_file_prices_and_shuts_a_canal(run):
    free = routed(run, "[canals]\nkiel = {toll_usd = 0}")["totals"]
    dear = routed(run, "[canals.kiel]\ntoll_usd = 5_000")["totals"]
    assert dear == pytest.approx(free | {"money": free["money"] + 5000})
    for shut in ("[canals]\nkiel = false", "canals = false", 'canals = "land_mask"'):
        assert routed(run, shut)["totals"]["distance"] > 3 * free["distance"]


def test_a_retired_setting_is_migrated_in_a_file_and_refused_in_python(run):
    warnings = routed(run, 'canals = "land_mask"')["warnings"]
    assert any("voyage.toml: canals = 'land_mask' is retired" in each for each in warnings)
    with pytest.raises(sw.InputError, match="retired; use false"):
        passage(GERMAN_BIGHT, KIEL_BAY, canals="land_mask")


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("[canals]\nsuze = false", "did you mean 'suez'"),
        ('[canals]\n"Suez Canal" = false', "did you mean 'suez'"),
        ('[canals]\nsuez = "shut"', "give true or false"),
        ("[canals]\nsuez = 400000", "{toll_usd = 400000}"),
        ("[canals]\nsuez = {toll = 1}", "did you mean 'toll_usd'"),
        ("[canals]\nsuez = {toll_usd = -1}", "suez toll_usd"),
        ("[canals]\nsuez = {wait_h = nan}", "suez wait_h"),
        ("[canals]\nsuez = {speed_kn = 0}", "1 or more"),
        ("[canals]\ndover = {wait_h = 1}", "unknown key 'wait_h'"),
        ("[canals]\nelbe = false", "forbid a zone"),
        ("[canals]\nsouthern_ocean = {toll_usd = 1}", "give true or false"),
        ("[canals]\nheave_to_h = 3", "heave_to_h"),
        ('canals = ["suez"]', "{suez = false}"),
    ],
)
def test_a_bad_setting_is_named_with_its_remedy(run, more, words):
    error = routed(run, more, status=2)["error"]
    assert "voyage.toml" in error
    assert words in error


@pytest.mark.slow
def test_published_distances(real_data):
    """Every sixth of them; benchmarks/geography.py has them all."""
    file = real_data.parent / "reference" / "distances.csv"
    if not file.exists():
        pytest.skip("needs reference/distances.csv beside the real data")
    for row in pd.read_csv(file)[::6].itertuples():
        way, _ = shortest((row.from_lat, row.from_lon), (row.to_lat, row.to_lon))
        assert way.nmi == pytest.approx(row.nmi, rel=0.05)
