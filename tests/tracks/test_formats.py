import contextlib
import json
import tempfile
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st
from lxml import etree

import seaweigh as sw
from seaweigh.tracks import writers
from tests.files.test_table import saved

TIMES = [f"2025-01-0{day}T06:00:01Z" for day in range(1, 7)]
# It waits in port, and has a waypoint on the antimeridian.
TRACK = sw.Track(TIMES, [1e-7, 1e-7, 1 / 3, 2, 3, 3], [170, 170, 176, 180, -175.1, -175.1])
NAME = '=1+1 <b>&"\x01'


def assert_same(track, other):
    assert track.seconds.tolist() == other.seconds.tolist()
    assert (track.points % 360).tolist() == (other.points % 360).tolist()


def test_every_export_reads_back(tmp_path):
    for suffix in ("csv", "geojson", "gpx", "rtz"):
        TRACK.save(path := tmp_path / f"route.{suffix}", name=NAME, properties={"fuel": 1.0})
        assert_same(sw.read_track(path), TRACK)
    assert etree.parse(tmp_path / "route.rtz").getroot()[0].get("routeName") == NAME[:-1]


@pytest.mark.parametrize("version", ["1.0", "1.1", "1.2"])
def test_rtz_is_valid(tmp_path, real_data, version):
    TRACK.save(path := tmp_path / "a.rtz", name=NAME, rtz_version=version)
    schema = real_data / "routes" / f"RTZ_Schema_{version.replace('.', '_')}.xsd"
    etree.XMLSchema(file=str(schema)).assertValid(etree.parse(path))
    assert_same(sw.read_track(path), TRACK)
    planned = writers.Planned([0, len(TRACK) - 1], "Not checked", ["ice"] * len(TRACK), "Ada")
    writers.write_rtz(path, TRACK.seconds, TRACK.points, NAME, version, None, planned)
    etree.XMLSchema(file=str(schema)).assertValid(etree.parse(path))


@pytest.mark.parametrize(
    "content",
    [
        "Report date,Time,Noon position\n12-Mar-23,1200,47°30'N 052°15'W\n13-Mar-23,1200,46N 40W",
        "Date;Lat;Lon\n12.03.2023;4730.0N;05215.0W\n13.03.2023;46;-40",
        "Date,Lat deg,Lat min,N/S,Lon deg,Lon min,E/W\n20230312,47,30,N,52,15,W\n"
        "20230313,46,0,N,40,0,W",
        'Time (local),ZD,Lat,Lon (W)\n"March 12, 2023 09:00",+3,47.5,52.25\n'
        "13MAR2023 10:00,2,46,40",
        "Time (LT),Time (UTC),lat,lon,ETA\nx,2023-03-12 1200Z,47.5,-52.25,x\n"
        "x,2023-03-13T14:00 UTC+2,46,-40,x",
        "timestamp,lat,lon\n1678622400,47.5,-52.25\n1678708800000,46,-40",
        "time,lat,lon\n44997.5,47.5,-52.25\n44998.5,46,-40",
        [
            ["Date", "Time", "Lat", "Lon"],
            [datetime.fromisoformat("2023-03-12"), "12:00", 47.5, -52.25],
            [datetime.fromisoformat("2023-03-13"), 1200, 46, -40],
        ],
        '<gpx><trk><trkseg><trkpt lat="47.5" lon="-52.25"><time>2023-03-12T12:00:00Z</time></trkpt>'
        '</trkseg><trkseg><trkpt lat="46" lon="-40"><time>2023-03-13T12:00:00Z</time></trkpt>'
        "</trkseg></trk></gpx>",
        json.dumps(
            {
                "properties": {"coordTimes": ["2023-03-12T12:00Z", "2023-03-13T12:00Z"]},
                "geometry": {"type": "LineString", "coordinates": [[-52.25, 47.5], [-40, 46, 0]]},
            }
        ).encode("utf-16"),
    ],
)
def test_noon_reports_and_logs(tmp_path, content):
    track = sw.read_track(saved(tmp_path, content))
    assert track.points.tolist() == [[47.5, -52.25], [46, -40]]
    assert track.seconds.tolist() == [1678622400, 1678708800]


def test_a_rhumb_line_without_times_is_sailed_at_a_given_speed(tmp_path):
    ends = "".join(f'<waypoint><position lat="60" lon="{x}"/></waypoint>' for x in (-40, -20))
    path = saved(tmp_path, f"<route><waypoints>{ends}</waypoints></route>")
    with pytest.raises(sw.InputError, match="speed_kn"):
        sw.read_track(path, depart=TIMES[0])
    track = sw.read_track(path, depart=TIMES[0], speed_kn=10)
    assert len(track) > 20
    assert track.points[:, 0] == pytest.approx(60)
    # A degree of longitude at 60° is 55.80 km on WGS 84.
    assert np.ptp(track.seconds) / 3600 == pytest.approx(20 * 55.80 / 1.852 / 10, rel=1e-3)


def test_real_routes(real_data):
    track = sw.read_track(real_data / "tracks" / "opencpn_route_baltic.gpx")
    assert str(track.times[0]) == "2026-06-06 14:00:25+00:00"
    assert track.points[-1].tolist() == [57.55405, 11.57507]
    for path in (real_data / "routes").glob("*.rtz"):
        points = sw.read_track(path, depart=TIMES[0], speed_kn=12).points.tolist()
        for each in etree.parse(path).iter("{*}position"):
            assert [float(each.get("lat")), float(each.get("lon"))] in points


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('<!DOCTYPE g [<!ENTITY a "b">]><gpx>&a;</gpx>', "entities"),
        ("<gpx><rte>", "cut short"),
        ("<html/>", "<html>"),
        ("<gpx><rte/><rte/></gpx>", "2 tracks or routes"),
        ('{"features": [', "cut short"),
        ('{"features": [1]}', "not a GeoJSON"),
        ("mmsi,time,lat,lon\n1,,,\n2,,,", "seaweigh tracks"),
        ("time (CET),lat,lon\n2023-03-12 06:00,1,1", "not UTC"),
    ],
)
def test_a_wrong_file_gets_one_line(tmp_path, content, words):
    with pytest.raises(sw.InputError, match=f"^[^\n]*table.csv[^\n]*{words}[^\n]*$"):
        sw.read_track(saved(tmp_path, content))


@given(st.sampled_from(["csv", "gpx", "rtz", "geojson"]), st.integers(0, 3000), st.text(max_size=3))
def test_a_damaged_export_raises_only_the_packages_errors(suffix, at, text):
    with tempfile.TemporaryDirectory() as folder, contextlib.suppress(sw.InputError):
        TRACK.save(path := Path(folder) / f"a.{suffix}")
        whole = path.read_text()
        at %= len(whole)
        assert len(sw.read_track(saved(folder, whole[:at] + text + whole[at + 2 :]))) > 1
