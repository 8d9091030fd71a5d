"""Past incidents and point hazards, against sums along the track and against enumeration."""

from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from pyproj import Geod

import seaweigh as sw
from seaweigh.geo.land import is_land
from seaweigh.tracks.track import unchecked_track
from tests.seas import DEPART, dense_points, straight, voyage

SPHERE = Geod(a=3440.065, f=0)  # in nautical miles


def distances(track, points, per_leg=400):
    """From many places along a track to each point, and the miles that each place stands for."""
    _, lat, lon = dense_points(track, per_leg)
    steps = SPHERE.inv(lon[:-1], lat[:-1], lon[1:], lat[1:])[2]
    miles = (np.append(steps, 0) + np.append(0, steps)) / 2
    away = [SPHERE.inv(lon, lat, 0 * lon + x, 0 * lat + y)[2] for y, x in np.array(points)[:, :2]]
    return np.array(away), miles


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.sampled_from([(0, -25), (62, -32), (-55, 180)]))
def test_risks_and_distances_are_those_summed_along_the_track(seed, middle):
    rng = np.random.default_rng(seed)
    rows = np.column_stack([rng.normal(middle, 0.7, (6, 2)), rng.uniform(0, 3, 6)])
    corners = rng.normal(middle, 1.0, (3, 2))
    track = sw.Track([DEPART, "2025-01-06T12:00Z", "2025-01-07T00:00Z"], *corners.T)
    scenario = voyage(
        incidents=[sw.Incidents(rows, bandwidth_nmi=20)],
        hazards=[sw.Hazards(rows, stand_off_nmi=1, range_nmi=20)],
    )
    evaluation = scenario.evaluate(track)
    away, miles = distances(track, rows)
    summed = rows[:, 2] @ np.exp(-(away**2) / 800) @ miles
    assert evaluation.totals["incidents"] == pytest.approx(summed / (2 * np.pi * 400), 0.01, 1e-4)
    assert evaluation.totals["hazards"] == pytest.approx(
        summed / np.sqrt(2 * np.pi * 400), 2e-3, 1e-6
    )
    assert -1e-6 <= away.min() - evaluation.limits["hazards"]["worst"] <= miles.max()


def test_a_stand_off_holds_in_a_canal_too():
    scenario = voyage(start=(32, 32), end=(28.5, 33.2))
    track = sw.best_route(scenario.build_network(), {"time": 1}).track
    in_suez = track.points[np.argmin(np.abs(track.points[:, 0] - 30.7))]
    mined = replace(scenario, hazards=[sw.Hazards([in_suez], name="mines", stand_off_nmi=0.5)])
    (breach,) = mined.evaluate(track).breaches
    assert breach.words == "passes 0.00 nmi from mines (stand-off 0.5)"
    assert (breach.lat, breach.lon) == pytest.approx(tuple(in_suez), abs=1e-3)


def test_an_end_within_a_stand_off_is_named():
    scenario = voyage(hazards=[sw.Hazards([(0.01, -22)], name="mines", stand_off_nmi=1)])
    with pytest.raises(sw.NoRouteError, match=r"'to' .* is 0\.60 nmi from one of mines"):
        scenario.build_network()


def test_a_column_that_may_be_the_severity_is_not_passed_over_in_silence(tmp_path):
    file = tmp_path / "wrecks.csv"
    for heading, severity, warned in (("severity_score", 1, True), ("Severity (1-5)", 4, False)):
        file.write_text(f"lat,lon,{heading}\n0.5,-25,4\n")
        for risk in (sw.Incidents(file), sw.Hazards(file, range_nmi=1)):
            assert risk.severities.tolist() == [severity]
            assert any(heading in each for each in risk.warnings) == warned


def test_incidents_bend_the_route_and_say_that_traffic_is_left_out():
    scenario = voyage(incidents=[sw.Incidents([(0.1, -25)] * 5, bandwidth_nmi=20)])
    network = scenario.build_network()
    direct, wary = (sw.best_route(network, {"distance": 1, "incidents": p}) for p in (0, 1000))
    assert not direct.track.points[:, 0].any()
    assert wary.track.points[:, 0].min() < -0.5
    assert any("not divided by traffic" in each for each in wary.warnings)


def test_evenly_spread_incidents_make_a_coast_no_safer_than_the_open_sea():
    lat, lon = np.meshgrid(np.arange(-30, -16, 0.1), np.arange(4, 18, 0.1))
    afloat = ~is_land(lat.ravel(), lon.ravel())
    everywhere = sw.Incidents(np.column_stack([lat.ravel(), lon.ravel()])[afloat])
    scenario = voyage(incidents=[everywhere])
    inshore, offshore = (
        scenario.evaluate(straight((-24, east), (-23, east))).totals["incidents"]
        for east in (14.3, 9)
    )
    assert inshore == pytest.approx(offshore, rel=0.03)


def test_traffic_turns_counts_into_a_rate_for_each_mile():
    """The busy lane has four times the incidents and ten times the ships, and so is the safer."""
    lon = np.arange(-35, -15, 0.05)

    def lane(lat, each):
        return np.column_stack([0 * lon + lat, lon, 0 * lon + each])

    counts = np.vstack([lane(3, 1)] * 4 + [lane(-3, 1)])
    traffic = np.vstack([lane(3, 1e5), lane(-3, 1e4)])

    def risks(**keys):
        scenario = voyage(incidents=[sw.Incidents(counts, **keys)])
        return [scenario.evaluate(straight((y, -28), (y, -22))).totals for y in (3, -3)]

    busy, quiet = risks()
    assert busy["incidents"] == pytest.approx(4 * quiet["incidents"], rel=1e-3)
    for totals, rate in zip(risks(traffic=traffic), (4e-5, 1e-4), strict=True):
        assert totals["incidents"] == pytest.approx(rate * totals["distance"], rel=0.04)


def test_a_table_is_read_with_its_severities_and_dates(tmp_path):
    path = tmp_path / "wrecks.csv"
    path.write_text(
        "Date;Latitude;Longitude;Severity;Loss\n31/12/2007;1,5 N;25 W;1;9\n"
        "01/01/2008;2,5 S;335;2;8\n31/12/2008;0;-25;0,5;7\n"
    )
    read = sw.Incidents(path, start="2008-01-01", end="2008-12-31")
    assert (read.name, read.points.tolist()) == ("wrecks", [[-2.5, -25], [0, -25]])
    assert read.severities.tolist() == [2, 0.5]
    assert sw.Incidents(path, severity="loss").severities.tolist() == [9, 8, 7]


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("lat,lon\n1,2\n95,2\n", {}, "line 3: latitude 95"),
        ("lat,lon\n1,2\n,2\n", {}, "line 3"),
        ("lat,lon,severity\n1,2,high\n", {}, "line 2: severity is 'high'; give a number"),
        ("lat,lon,severity\n1,2,-1\n", {}, "line 2: severity is -1"),
        ("lat,lon\n1,2\n", {"severity": "loss"}, "unknown column 'loss'"),
        ("lat,lon\n1,2\n", {"start": "2008-01-01"}, "need a column 'date'"),
        ("date,lat,lon\nsoon,1,2\n", {"start": "2008-01-01"}, "line 2"),
        ("date,lat,lon\n2001-01-01,1,2\n", {"start": "2008-01-01"}, "between start and end"),
        ("lat,lon\n", {}, "no rows"),
    ],
)
def test_a_bad_table_names_its_file_and_line(tmp_path, text, keys, words):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(sw.InputError, match=rf"a\.csv.*{words}"):
        sw.Incidents(tmp_path / "a.csv", **keys)


def test_a_stand_off_gives_the_way_round_a_circle():
    scenario = voyage(hazards=[sw.Hazards([(0, -25)], stand_off_nmi=30)], prices={"distance": 1})
    route, half = scenario.best_route(), voyage().evaluate(straight()).totals["distance"] / 2
    tangents = 2 * (np.sqrt(half**2 - 30**2) + 30 * np.arcsin(30 / half))
    assert distances(route.track, [(0, -25)])[0].min() >= 30
    assert route.totals["distance"] == pytest.approx(tangents, rel=1e-3)
    assert [each.cause for each in scenario.evaluate(straight()).breaches] == ["hazards"]


def test_a_gap_narrower_than_the_land_masks_cells_is_found():
    ring = [
        (0.01 * np.sin(a), -25.1 + 0.01 * np.cos(a)) for a in np.radians(np.arange(30, 331, 10))
    ]
    mines = sw.Hazards(ring, stand_off_nmi=0.1)
    route = voyage(start=(0, -25.1), end=(0, -24.9), hazards=[mines]).best_route()
    assert distances(route.track, ring)[0].min() >= 0.1


def minefield(seed):
    points = np.random.default_rng(seed).uniform([-0.045, -25.05], [0.045, -24.95], (7, 2))
    return voyage(
        start=(0, -25.1),
        end=(0, -24.9),
        hazards=[sw.Hazards(points, name="mines", stand_off_nmi=1.2)],
        lattice=sw.Lattice(stages=4, lanes=7, width_nmi=7, fan=3),
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_clearance_front_is_that_of_every_subset_of_mines(seed):
    scenario = minefield(seed)
    found, mines = sw.clearance_front(scenario), scenario.hazards[0].points
    network, arcs = found.network, []
    for arc, (tail, head) in enumerate(zip(network.tail, network.head, strict=True)):
        met = set()
        if head != network.sink:
            stage, (leg,) = network.geography.leg(tail, head)
            lines = stage.first_piece[leg] + np.arange(stage.pieces[leg])
            corners = np.vstack([stage.lines.start[lines[0]], stage.lines.end[lines]])
            track = unchecked_track(np.arange(len(corners), dtype=float), corners, "")
            met = set(np.flatnonzero(distances(track, mines)[0].min(axis=1) < 1.2))
        arcs.append((tail, head, network.costs[arc, network.names.index("distance")], met))
    expected = []
    for count in range(len(mines) + 1):
        least = np.inf
        for cleared in map(set, combinations(range(len(mines)), count)):
            graph = nx.DiGraph([(a, b, {"weight": w}) for a, b, w, met in arcs if met <= cleared])
            reached = nx.single_source_dijkstra_path_length(graph, 0) if 0 in graph else {}
            least = min(least, reached.get(network.sink, np.inf))
        if least < (expected[-1][1] if expected else np.inf) - 1e-9:
            expected.append((count, least))
    assert len(expected) > 1
    assert found.front.values == pytest.approx(np.array(expected))
    for point, labels in enumerate(found.cleared):
        near = distances(found.front.track(point), mines)[0].min(axis=1) < 1.2
        assert labels == [str(number + 1) for number in np.flatnonzero(near)]


def test_the_commands_take_hazards(run, tmp_path):
    (tmp_path / "mines.csv").write_text("name,lat,lon\n=A1,0,-25\nB,0.02,-25.03\n")
    (tmp_path / "v.toml").write_text(
        f'from = [0, -25.1]\nto = [0, -24.9]\ndepart = {DEPART}\nvessel = "s175"\n'
        'weather = "calm"\n[[hazards]]\nfile = "mines.csv"\nstand_off_nmi = 0.5\n'
    )
    result = run("front", "v.toml", "--clear", "mines", "--out", "front", "--json")
    assert (result["cleared"], result["exact"]) == ([[], ["=A1"]], True)
    assert sw.load_front(tmp_path / "front").values[:, 0].tolist() == [0, 1]
    assert "To be cleared: =A1" in run("front", "v.toml", "--clear", "mines", "--point", 1)
    assert "did you mean 'mines'" in run("front", "v.toml", "--clear", "mine", status=2)
    assert run("route", "v.toml", "--out", "plan", "--json")["limits"]["mines"]["worst"] >= 0.5


@pytest.fixture(scope="module")
def piracy(real_data):
    file = real_data / "zones/pirate_attacks.csv"
    attacks = sw.Incidents(file, name="piracy", start="2008-01-01", end="2011-12-31")
    return voyage(start="Mombasa", end="Ras Tanura", incidents=[attacks], lattice=sw.Lattice())


def test_the_front_from_mombasa_to_the_gulf_bends_away_from_somalia(piracy):
    front = sw.pareto_front(piracy.build_network(), ["distance", "piracy"])
    somalia = np.arange(0, 12)  # the latitudes of her east coast
    shapes = [front.track(point).points for point in (0, len(front) // 2, -1)]
    east = [np.interp(somalia, *points[points[:, 0] < 20].T) for points in shapes]
    assert np.all(east[2] > east[0] + 1)
    assert east[0].mean() < east[1].mean() < east[2].mean()
    assert front.values[-1, 1] < 0.8 * front.values[0, 1]


@pytest.mark.slow
def test_calibration_recovers_a_generated_masters_price_of_piracy(piracy):
    """The masters' routes are refined, and so lie off the analyst's lattice."""
    ends = product(("Mombasa", "Dar es Salaam", (-12, 42)), ("Fujairah", "Karachi", "Mumbai"))
    prices = {"distance": 1, "piracy": 1000}
    tracks = [replace(piracy, start=a, end=b, prices=prices).best_route().track for a, b in ends]
    keys = {"vessel": piracy.vessel, "incidents": piracy.incidents, "criteria": list(prices)}
    model = sw.Study(tracks=tracks, **keys).calibrate()
    low, high = model.rate_intervals_["piracy"]
    assert low < 1000 < high < 2 * low
    assert model.rates_["piracy"] == pytest.approx(1000, rel=0.15)


def test_a_narrow_gap_in_a_long_line_of_mines_is_a_way_of_its_own():
    wall = [(lat, -25) for lat in np.arange(-0.2, 0.2001, 0.004) if abs(lat) > 0.003]
    scenario = voyage(
        start=(0, -25.1), end=(0, -24.9), hazards=[sw.Hazards(wall, stand_off_nmi=0.2)]
    )
    assert sw.best_route(scenario.build_network(), {"distance": 1}).totals["distance"] < 12.1
