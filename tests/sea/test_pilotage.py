"""Logged tracks in canals, rivers and harbours, and tracks that truly cross land."""

import numpy as np
import pandas as pd
import pytest

import seaweigh as sw
from seaweigh.geo.geodesy import along_nmi, densify
from seaweigh.geo.land import stays_at_sea
from seaweigh.study.calibration.clear_breaches import clear_breaches
from seaweigh.study.canal_terms import as_sailed
from tests.seas import DEPART, START, voyage, weather

LATTICE = sw.Lattice(stages=4, lanes=3, slots=10, ways=1, refine=False)
OFF_PORT_SAID, RED_SEA = (33.5, 28.5), (25.5, 35.6)


def timed(seconds, points, name="track"):
    times = START + np.round(seconds).astype("timedelta64[s]")
    return sw.Track(times, *points.T, name=name)


def logged(corners, knots=12, step_nmi=2.0):
    points = densify(np.array(corners, dtype=float), step_nmi)
    return timed(along_nmi(points) / knots * 3600, points)


def evaluated(track, **changes):
    start, end = track.points[[0, -1]].tolist()
    return voyage(start=start, end=end, **changes).evaluate(track)


def causes(evaluation):
    return [breach.cause for breach in evaluation.breaches]


def through_suez(rate, ends=(OFF_PORT_SAID, RED_SEA), wait_h=14, speed_kn=7):
    """A best route, logged every ten minutes, which winds up to 1.3 nmi off the centre line."""
    canals = {"suez": {"wait_h": wait_h, "speed_kn": speed_kn}}
    keys = {"prices": {"time": rate, "fuel": 1}, "lattice": LATTICE, "canals": canals}
    planned = voyage(start=ends[0], end=ends[1], **keys).best_route().track
    elapsed = planned.seconds - planned.seconds[0]
    seconds = np.append(np.arange(0, elapsed[-1] - 300, 600), elapsed[-1])
    lat, lon = (np.interp(seconds, elapsed, each) for each in planned.points.T)
    in_canal = (lat > 30.0) & (lat < 31.2)
    lon += 0.025 * np.sin((lat - 30.0) / 1.2 * 3 * np.pi) * in_canal
    return timed(seconds, np.column_stack([lat, lon]), f"{ends[0]}")


@pytest.fixture(scope="module")
def transit():
    return through_suez(3.0)


def test_a_logged_transit_breaks_no_limit_and_pays_the_toll(transit):
    free, dear = (
        evaluated(transit, criteria=["money"], canals={"suez": {"toll_usd": toll}})
        for toll in (0, 250_000)
    )
    assert (dear.breaches, dear.passages) == ([], ["Suez Canal"])
    assert dear.totals["money"] - free.totals["money"] == pytest.approx(250_000)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"canals": {"suez": False}}, "shut_passage"),
        ({"canals": {"suez": {"max_draught_m": 9}}}, "shut_passage"),
    ],
)
def test_a_transit_is_a_breach_where_the_canal_is_not_open_to_her(transit, changes, cause):
    assert cause in [breach.cause for breach in clear_breaches(evaluated(transit, **changes))]


def test_a_canal_needs_no_weather():
    def waves(t, lat, lon):
        return np.where((lat > 30.0) & (lat < 31.2), np.nan, 1.0)

    sea = weather(lats=(24, 35), lons=(27, 37), step=0.1, step_h=72, swh=waves, pp1d=7, mwd=0)
    assert evaluated(through_suez(3.0), weather=sea).breaches == []


def test_a_study_takes_the_wait_and_speed_from_the_track(transit):
    terms = as_sailed(True, evaluated(transit))["suez"]
    assert terms == pytest.approx({"wait_h": 14, "speed_kn": 7}, rel=0.05)
    assert as_sailed({"suez": {"wait_h": 1}}, evaluated(transit))["suez"]["wait_h"] == 1


def test_logged_transits_calibrate_with_no_breach(transit, run):
    back = through_suez(3.0, (RED_SEA, OFF_PORT_SAID), wait_h=3, speed_kn=9)
    for name, track in (("south", transit), ("north", back)):
        track.to_csv(f"tracks/{name}.csv")
    with open("study.toml", "w") as file:
        file.write(
            'tracks = ["tracks/*.csv"]\ncriteria = ["time", "fuel"]\nvessel = "s175"\n'
            'weather = "calm"\nlattice = {stages = 4, lanes = 3, slots = 10, ways = 1}\n'
        )
    result = run("calibrate", "study.toml", "--json", "--no-cache")
    assert len(result["voyages"]) == 2
    assert result["prices_in_fuel"]["time"] == pytest.approx(3, rel=0.15)
    assert "breaks the limit" not in str(result)
    assert "lies still" not in str(result)


@pytest.mark.parametrize(
    "corners",
    [
        [(31.4, 33.6), (29.2, 32.8)],  # Sinai
        [(31.5, 32.6), (29.8, 32.55)],  # beside the Suez Canal
        [(55.47, 8.42), (55.56, 9.76)],  # Jutland, from a berth in Esbjerg to one in Fredericia
        [(54.2, 8.5), (54.5, 10.3)],  # from end to end of the Kiel Canal, but not along it
        [(43.6, -3.8), (36.5, -4.4)],  # Spain
        [(9.6, -79.6), (8.8, -79.2)],  # Panama
    ],
)
@pytest.mark.parametrize("step_nmi", [2, 1000])
def test_a_line_over_land_is_a_breach(corners, step_nmi):
    assert "land" in causes(evaluated(logged(corners, step_nmi=step_nmi)))


def test_a_track_over_adams_bridge_is_a_breach():
    track = logged([(8.6, 79.3), (9.6, 79.65)])
    assert "shallow_passage" in causes(evaluated(track))


# From the sea to a dock 3 nmi inland on Madeira, where no table has a fairway.
SEA, DOCK = (32.3, -16.9), (32.69, -16.9)


def test_the_land_round_a_berth_is_a_harbour_and_a_warning_says_so():
    for corners in ([SEA, DOCK], [DOCK, SEA]):
        evaluation = evaluated(logged(corners))
        assert evaluation.breaches == []
        assert any("taken for a harbour" in each for each in evaluation.warnings)
        assert as_sailed(True, evaluation) is True


def test_a_call_on_the_way_is_a_harbour_only_if_she_stops():
    points = np.array([SEA, DOCK, DOCK, SEA])
    assert evaluated(timed(np.array([0, 2, 12, 14]) * 3600, points)).breaches == []
    assert causes(evaluated(logged([SEA, DOCK, SEA]))) == ["land"]


def test_a_place_far_inland_is_no_berth():
    assert causes(evaluated(logged([(36.5, -4.4), (37.0, -4.4)]))) == ["land"]


def test_real_ships_in_the_mississippi_and_port_fourchon(real_data):
    fixes = pd.read_csv(real_data / "tracks" / "gulf_2023-08.csv.gz", parse_dates=["time"])
    fixes = fixes.drop_duplicates(["mmsi", "time"]).sort_values(["mmsi", "time"])
    breaks = (fixes["mmsi"].diff() != 0) | (fixes["time"].diff() > pd.Timedelta(hours=1))
    ashore = []
    for _, part in fixes.groupby(breaks.cumsum()):
        points = part[["lat", "lon"]].to_numpy()
        if not stays_at_sea(points[:-1], points[1:]).all():
            ashore.append(part)
    assert len(ashore) > 500
    for part in ashore[::12]:
        assert "land" not in causes(evaluated(sw.Track(part["time"], part["lat"], part["lon"])))


@pytest.mark.parametrize("name", ["DefaultWaypoint", "NCA_Stavanger_Feistein_Out_20240322"])
def test_real_routes_from_a_berth(real_data, name):
    track = sw.read_track(real_data / "routes" / f"{name}.rtz", depart=DEPART, speed_kn=12)
    assert "land" not in causes(evaluated(track))
