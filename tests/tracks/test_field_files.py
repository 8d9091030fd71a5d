"""Tracks and AIS as other programs write them, each with the right reading."""

import bz2
import gzip
import json
import lzma
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from backports import zstd
from hypothesis import given, strategies as st

import seaweigh as sw
from seaweigh.files import sizes
from seaweigh.files.table import read_table
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.times import parse_time, seconds_of, to_seconds
from tests.files.test_table import saved

START = datetime(2023, 3, 12, tzinfo=UTC)
T0 = START.timestamp()
VOYAGE = """from = [45, -30]\nto = [45, -28]\ndepart = 2023-03-12T00:00:00Z
vessel = "s175"\nweather = "calm"\nprices = {time = 1}\n"""


def at(hours):
    return f"{START + timedelta(hours=hours):%Y-%m-%dT%H:%M:%SZ}"


def hours(track):
    return pytest.approx(((track.seconds - T0) / 3600).tolist(), abs=0.03)


def gpx_line(times, kind="rte", inner="", name="Out", lat=45):
    tag = f"{kind}pt"
    points = "".join(
        f'<{tag} lat="{lat + n}" lon="-30"><time>{at(time)}</time></{tag}>'
        for n, time in enumerate(times)
    )
    return f"<{kind}><name>{name}</name><extensions>{inner}</extensions>{points}</{kind}>"


def gpx(*lines):
    return f'<gpx xmlns:o="http://www.opencpn.org">{"".join(lines)}</gpx>'


SPEED = "<o:planned_speed>12.00</o:planned_speed>"
DEPARTURE = f"<o:planned_departure>{at(6)}</o:planned_departure>"


@pytest.mark.parametrize("drawn", [(-99, -98.999, -98.998), (-99, -70, -20), (-9, -99, -9)])
def test_an_opencpn_route_sails_by_its_plan_whenever_it_was_drawn(tmp_path, drawn):
    track = sw.read_track(saved(tmp_path, gpx(gpx_line(drawn, inner=SPEED + DEPARTURE))))
    assert hours(track) == [6, 11, 16]
    track = sw.read_track(saved(tmp_path, gpx(gpx_line(drawn, inner=SPEED))), depart=at(1))
    assert hours(track) == [1, 6, 11]


def test_a_routers_times_in_an_opencpn_route_are_kept(tmp_path):
    track = sw.read_track(saved(tmp_path, gpx(gpx_line([6, 14, 20], inner=SPEED + DEPARTURE))))
    assert hours(track) == [6, 14, 20]


@pytest.mark.parametrize(
    "content",
    [
        gpx(gpx_line([-9, -8.999, -8.998])),
        gpx(gpx_line([-9, -99, -50])),
        gpx(gpx_line([-9, -9, -9])),
        gpx(gpx_line([-9, -9, -9], "trk")),
        gpx(gpx_line([-9, -8.999, -8.998], "trk")),
        "time,lat,lon\n" + "\n".join(f"{at(n / 100)},{45 + n},-30" for n in range(3)),
    ],
)
def test_times_that_no_vessel_could_keep_are_never_used(tmp_path, content):
    path = saved(tmp_path, content)
    with pytest.raises(sw.InputError, match=r"table.csv: (point|line) \d.*--speed-kn"):
        sw.read_track(path, depart=at(0))
    track = sw.read_track(path, depart=at(0), speed_kn=10)
    assert hours(track) == [0, 6, 12]
    assert "times are not used" in " ".join(track.warnings)


def test_a_stray_fix_is_left_out_and_named(tmp_path):
    rows = [f"{at(n)},{lat},-30" for n, lat in enumerate([45, 45.2, 54.4, 45.6, 45.8])]
    track = sw.read_track(saved(tmp_path, "\n".join(["time,lat,lon", *rows])))
    assert track.points[:, 0].tolist() == [45, 45.2, 45.6, 45.8]
    assert "line 4" in track.warnings[0]


def rtz(*entries):
    waypoints = "".join(
        f'<waypoint id="{n}"><position lat="{40 + n}" lon="-30"/><leg geometryType="Orthodrome"/>'
        "</waypoint>"
        for n in range(len(entries))
    )
    elements = "".join(f'<scheduleElement waypointId="{n}" {e}/>' for n, e in enumerate(entries))
    return (
        f"<route><waypoints>{waypoints}</waypoints>"
        f"<schedules><schedule><manual>{elements}</manual></schedule></schedules></route>"
    )


@pytest.mark.parametrize(
    "last",
    [
        'speed="10"',
        f'eta="{at(24)}"',
        'speed="10" stay="PT5H"',
        f'eta="{at(24)}" etd="{at(40)}"',
        f'eta="{at(24)}" stay="P1D"',
        f'speed="10" etd="{at(40)}"',
        f'etd="{at(40)}" stay="PT16H"',
    ],
)
@pytest.mark.parametrize(
    "wait",
    [
        *(f'speed="10" stay="{each}"' for each in ("PT12H", "P0Y0M0DT11H60M", "12:00:00")),
        f'eta="{at(6)}" etd="{at(18)}"',
        f'eta="{at(6)}" stay="PT43200S"',
        f'etd="{at(18)}" stay="PT12H"',
        f'speed="10" etd="{at(18)}"',
    ],
)
def test_every_wait_in_rtz_counts_but_the_last(tmp_path, wait, last):
    track = sw.read_track(saved(tmp_path, rtz(f'etd="{at(0)}"', wait, last)))
    assert hours(track) == [0, 6, 18, 24]
    assert track.points[:, 0].tolist() == [40, 41, 41, 42]


def test_an_etd_that_leaves_no_time_to_spare_is_no_wait(tmp_path):
    path = saved(tmp_path, rtz(f'etd="{at(0)}"', f'speed="10" etd="{at(6)}"', f'etd="{at(13)}"'))
    assert hours(sw.read_track(path)) == [0, 6, 13]


@pytest.mark.parametrize(
    ("second", "third", "words"),
    [
        ('stay="soon"', "", "waypoint 1: the stay is 'soon'"),
        ('stay="P2D"', f'eta="{at(24)}"', "leave no time"),
        (f'eta="{at(0.1)}"', f'eta="{at(24)}"', "cannot be those of a voyage"),
        (f'eta="{at(9)}"', f'eta="{at(8)}"', "waypoint 2: its time is no later"),
    ],
)
def test_a_schedule_that_cannot_be_kept_is_refused(tmp_path, second, third, words):
    with pytest.raises(sw.InputError, match=words):
        sw.read_track(saved(tmp_path, rtz(f'etd="{at(0)}"', second, third)))


def feature(kind, coordinates, **about):
    return {"properties": about, "geometry": {"type": kind, "coordinates": coordinates}}


WEST, EAST = [[177, 40], [180, 40]], [[-180, 40], [-177, 40]]


@pytest.mark.parametrize(
    "features",
    [
        [feature("MultiLineString", [WEST, EAST], coordTimes=[[at(0), at(12)], [at(12), at(24)]])],
        [feature("MultiLineString", [WEST, EAST], coordTimes=[[at(0), None], [None, at(24)]])],
        [feature("MultiLineString", [WEST, EAST], times=[at(0), at(12), at(24)])],
        [feature("MultiLineString", [WEST, EAST], times=[at(0), at(24)])],
        [feature("LineString", WEST + EAST, times=[at(0), at(12), at(12), at(24)])],
        [
            feature("LineString", WEST, times=[at(0), at(12)]),
            feature("LineString", EAST, times=[at(12), at(24)]),
        ],
    ],
)
def test_a_line_cut_at_the_antimeridian_is_one_track(tmp_path, features):
    track = sw.read_track(saved(tmp_path, json.dumps({"features": features})))
    assert hours(track) == [0, 12, 24]
    assert along_nmi(track.points)[-1] == pytest.approx(276.6, abs=0.5)


def timed_points(key):
    return [
        feature("Point", [-30, lat + n], time=at(6 * n), **{key: name})
        for n in range(2)
        for name, lat in (("Out", 45), ("Home", 20))
    ]


@pytest.mark.parametrize(
    "content",
    [
        gpx(gpx_line([0, 6], "trk"), gpx_line([0, 6], "trk", name="Home", lat=20)),
        gpx(gpx_line([0, 6]), gpx_line([0, 6], name="Home", lat=20)),
        [
            feature("LineString", [[-30, lat], [-30, lat + 1]], name=name, times=[at(0), at(6)])
            for name, lat in (("Out", 45), ("Home", 20))
        ],
        timed_points("track_id"),
        timed_points("name"),
    ],
)
def test_several_tracks_are_listed_chosen_or_split(run, tmp_path, content):
    path = saved(
        tmp_path, content if isinstance(content, str) else json.dumps({"features": content})
    )
    with pytest.raises(sw.InputError, match=r"1 'Out', 2 'Home'.*--name.*seaweigh tracks"):
        sw.read_track(path)
    with pytest.raises(sw.InputError, match="none of them called 'Away'"):
        sw.read_track(path, name="Away")
    assert [sw.read_track(path, name=each).points[0, 0] for each in ("home", 1, "2")] == [
        20,
        45,
        20,
    ]
    voyages = run("tracks", path, "--out", "split", "--json")["voyages"]
    assert {each["ship"]: sw.read_track(each["file"]).points[0, 0] for each in voyages} == {
        "Out": 45,
        "Home": 20,
    }


def test_a_course_does_not_part_points_into_tracks(tmp_path):
    points = [feature("Point", [-30, 45 + n], time=at(6 * n), track=n / 2) for n in range(3)]
    assert hours(sw.read_track(saved(tmp_path, json.dumps({"features": points})))) == [0, 6, 12]


def test_evaluate_takes_a_name_and_headings(run):
    Path("voyage.toml").write_text(VOYAGE)
    Path("two.gpx").write_text(gpx(gpx_line([0, 6], "trk"), gpx_line([0, 4], "trk", name="B")))
    assert run("evaluate", "voyage.toml", "two.gpx", "--name", "B", "--json")["totals"]["time"] == 4
    Path("a.csv").write_text(f"Zeit,y,x\n{at(0)},45,-30\n{at(5)},45,-28")
    assert "--column" in run("evaluate", "voyage.toml", "a.csv", status=2)
    named = ["--column", "time=zeit", "--column", "lat=y", "--column", "lon=x"]
    assert run("evaluate", "voyage.toml", "a.csv", *named, "--json")["totals"]["time"] == 5
    assert run("tracks", "a.csv", *named, "--json")["kept"] == 2


def ais(
    form="%Y-%m-%d %H:%M:%S", header="mmsi,base_date_time,longitude,latitude", ship="367000001"
):
    rows = (f"{ship},{START + timedelta(hours=n):{form}},{-70 + n / 4},35" for n in range(6))
    return "\n".join([header, *rows]) + "\n"


def in_two_frames(data):
    return b"\x50\x2a\x4d\x18\0\0\0\0" + zstd.compress(data[:99]) + zstd.compress(data[99:])


@pytest.mark.parametrize(
    "pack", [zstd.compress, in_two_frames, lzma.compress, bz2.compress, gzip.compress]
)
def test_packed_ais_is_read_and_a_cut_download_is_refused(tmp_path, pack):
    path = saved(tmp_path, whole := pack(ais().encode()))
    assert hours(sw.read_voyages(path)[0]) == hours(sw.read_track(path)).expected == [*range(6)]
    with pytest.raises(sw.InputError, match="fetch it again"):
        sw.read_voyages(saved(tmp_path, whole[:-9]))


@pytest.mark.parametrize(
    ("form", "late_s"),
    [
        ("%Y-%m-%d %H:%M:%S.264157289 +0000 UTC", 0.264157),
        ("%Y-%m-%d %H:%M:%S +0100 CET m=+0.001", -3600),
        ("%Y-%m-%d %H:%M:%S -0300 -03", 10800),
        ("%Y-%m-%dT%H:%M:%S+01:00[Europe/Paris]", -3600),
        ("%a %b %d %Y %H:%M:%S GMT+0100 (Central European Standard Time)", -3600),
        ("%a %b %d %H:%M:%S UTC %Y", 0),
        ("%d/%b/%Y:%H:%M:%S +0000", 0),
        ("%Y%m%dT%H%M%SZ", 0),
        ("%Y\u2011%m\u2011%dT%H:%M:%S−02:00", 7200),
    ],
)
def test_times_as_programs_print_them(tmp_path, form, late_s):
    path = saved(tmp_path, ais(form))
    for track in (sw.read_voyages(path)[0], sw.read_track(path)):
        assert track.seconds - T0 == pytest.approx(3600 * np.arange(6) + late_s, abs=1e-5)
        assert not track.warnings


@given(
    st.datetimes(START.replace(tzinfo=None), START.replace(year=2030, tzinfo=None)),
    st.sampled_from(["%Y-%m-%dT%H:%M:%S.%f+05:30", "%d/%m/%Y %I:%M %p", "%d %b %Y %H:%M:%S UTC"]),
)
def test_many_times_read_as_each_does_alone(time, form):
    text = f"{time:{form}}"
    assert seconds_of([text], True)[0] == pytest.approx(
        to_seconds(parse_time(text, True)), abs=1e-6
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (ais("day %j at %Hh"), "6 of 6 rows have no time.*'day 071 at 00h'"),
        (ais().replace(",35", ",3900000"), "no position.*3900000"),
        (ais(ship=""), "no ship's number"),
        (ais("%Y-%m-%d 00:00:%H"), "too far from the fixes.*max_speed_kn"),
    ],
)
def test_dropping_most_rows_is_an_error_that_names_the_cause(run, tmp_path, content, words):
    with pytest.raises(sw.InputError, match=f"table.csv.*{words}"):
        sw.read_voyages(saved(tmp_path, content))
    run("tracks", "table.csv", status=2)


def test_one_unreadable_file_among_good_ones_is_named(tmp_path):
    for name, form in (("a", "%FT%TZ"), ("b", "%FT%TZ"), ("c", "%Hh")):
        (tmp_path / f"{name}.csv").write_text(ais(form))
    with pytest.raises(sw.InputError, match=r"c\.csv"):
        sw.read_voyages(tmp_path / "*.csv")


@pytest.mark.parametrize("typed", ["023500001", "23500001", "23500001.0"])
def test_leading_zeros_do_not_hide_a_ship(run, tmp_path, typed):
    path = saved(tmp_path, ais(ship=typed))
    assert run("tracks", path, "--ship", "023500001", "--json")["kept"] == 6


CELLS = {
    "iso": lambda n: at(n),
    "epoch": lambda n: int(T0) + 3600 * n,
    "nanos": lambda n: (int(T0) + 3600 * n) * 10**9,
    "later": lambda n: at(n + 30),
    "second": lambda n: 17 + n,
    "blank": lambda n: "",
    "day": lambda n: "2023-03-12",
    "clock": lambda n: f"{n:02}:00",
    "lat": lambda n: 45 + n / 4,
    "lon": lambda n: -30,
    "lon360": lambda n: 330,
}


def table(header, kinds):
    rows = (",".join(str(CELLS[kind](n)) for kind in kinds.split()) for n in range(3))
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("header", "kinds"),
    [
        ("timestamp,epoch,lat,lon", "iso epoch lat lon"),
        ("Timestamp,datetime,lat,lon", "second iso lat lon"),
        ("time_utc,time,lat,lon", "blank nanos lat lon"),
        ("date,time,epoch,lat,lon", "day clock epoch lat lon"),
        ("msg_time,lat,lon", "iso lat lon"),
        ("Time of fix (UTC),Arrival time,ETA,lat,lon", "iso later later lat lon"),
        ("positionTime_ms,Steaming time,lat,lon", "epoch second lat lon"),
        ("Date,Fix time,lat,lon", "day clock lat lon"),
        ("Fix date,Fix time,GPS Latitude,GPS Longitude", "day clock lat lon"),
        ("time,ME LNG,ship_lat,ship_lng", "iso second lat lon"),
        ("time,lat,Latitude,lon,Longitude", "iso lat lat lon lon360"),
    ],
)
def test_columns_are_read_where_they_agree_or_only_one_fits(tmp_path, header, kinds):
    path = saved(tmp_path, table(header, kinds))
    for track in (sw.read_track(path), sw.read_voyages(path)[0]):
        assert hours(track) == [0, 1, 2]
        assert track.points.tolist() == [[45, -30], [45.25, -30], [45.5, -30]]


@pytest.mark.parametrize("header", ["timestamp,epoch", "sent_time,received_time"])
def test_columns_that_differ_must_be_named(tmp_path, header):
    path = saved(tmp_path, table(f"{header},lat,lon", "later epoch lat lon"))
    with pytest.raises(sw.InputError, match=r"line 1: .*they differ.*--column"):
        sw.read_track(path)
    assert hours(sw.read_track(path, columns={"time": header.split(",")[1]})) == [0, 1, 2]
    with pytest.raises(sw.InputError, match="unknown column 'when'"):
        sw.read_track(path, columns={"time": "when"})


def test_a_duration_is_not_taken_for_the_time_of_day(tmp_path):
    content = "Date,Time at sea,lat,lon\n2023-03-12,23:00,45,-30\n2023-03-13,22:00,46,-30"
    assert hours(sw.read_track(saved(tmp_path, content))) == [12, 36]


NOON = """Vessel,Date,Time,UTC offset,Lat,Lon
A,2023-03-12,12:00,-1,45,-30
A,2023-03-13,12:00,-2,46,-31
"""


@pytest.mark.parametrize(
    "content",
    [
        NOON + "Total,,,-3,91,-61",
        NOON + ",Total (2 days),,,,\nAverage:,,,-1.5,45.5,-30.5",
        NOON.replace("-31\n", "-31\nGrand total,,,,,\n").replace("-30\n", "-30\nSubtotal,,,,,\n"),
        NOON.replace("A,", "Total,"),
        *(NOON.replace(",-", f",{sign}") for sign in "−–—\u2011\uff0d"),
        NOON.replace(",45,", ",45°00\u201800\u201cN,"),
        f"ship,time,lat,lon\nMax,{T0 + 13 * 3600:.0f},45,-30\nMax,{T0 + 38 * 3600:.0f},46,-31",
        f"no,time,lat,lon\n1,{T0 + 13 * 3600:.0f},45,-30\n2,{T0 + 38 * 3600:.0f},46,-31\nSum,9,9,9",
    ],
)
def test_totals_and_typographic_signs(tmp_path, content):
    track = sw.read_track(saved(tmp_path, content))
    assert (hours(track), track.points.tolist()) == ([13, 38], [[45, -30], [46, -31]])


@pytest.mark.parametrize(
    ("content", "numbers"),
    [
        ("a;b\n2.500;1\n1.500,5;1", [2500, 1500.5]),
        ("a;b\n2.500;1.500,5", [2500]),
        ('a,b\n2.500,"1.500,5"', [2500]),
        ("a;b\n2.500;1.500.000", [2500]),
        ("a;b\n2,500;1,500.5", [2500]),
        ("a;b\n–2.500;−1.500,5", [-2500]),
        ("a;b\n2.500;1,500.5", [2.5]),
    ],
)
def test_other_cells_settle_a_thousands_separator(tmp_path, content, numbers):
    assert read_table(saved(tmp_path, content), others=True).numbers("a").tolist() == numbers


def test_size_limits_follow_the_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(sizes, "memory_bytes", lambda: 40e6)
    with pytest.raises(sw.InputError, match=r"limit of 2 MB.*SEAWEIGH_MAX_TABLE_MB"):
        sw.read_track(saved(tmp_path, ais() * 10_000))
    monkeypatch.setenv("SEAWEIGH_MAX_MEMORY_MB", "0.001")
    with pytest.raises(sw.InputError, match=r"6 rows.*SEAWEIGH_MAX_MEMORY_MB"):
        sw.read_voyages(saved(tmp_path, ais()))


def test_a_long_track_loses_nothing_between_blocks(tmp_path):
    rows = [f"{at(n / 60)},{45 + n / 1000},-30" for n in range(5000)]
    track = sw.read_track(saved(tmp_path, "\n".join(["time,lat,lon", *rows])))
    assert track.points[:, 0].tolist() == [45 + n / 1000 for n in range(5000)]
    assert (track.seconds - T0).tolist() == [60 * n for n in range(5000)]
