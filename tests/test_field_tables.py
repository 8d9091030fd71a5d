"""Files that users hold, each made here from known values, and each with the right reading."""

import json
import sys
import zipfile
from datetime import UTC, datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree

import moocore
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely
from pyais import TagBlock, encode_dict

import seaweigh as sw
from seaweigh.geo.geodesy import densify, distance_nmi
from seaweigh.performance.log import read_log
from seaweigh.tracks import ais_rows
from seaweigh.weighting.alternatives_file import read_alternatives
from seaweigh.weighting.methods import weights_from_file
from tests.seas import voyage

START = datetime(2024, 3, 14, 6, tzinfo=UTC)
TIMES = [START + timedelta(hours=hour) for hour in range(12)]
POINTS = np.array([[-10 - hour / 8, -30 + hour / 8] for hour in range(12)])
FIXES = [(time, *point) for time, point in zip(TIMES, POINTS.tolist(), strict=True)]
VOYAGE = """from = [45, -31]\nto = [45, -29]\ndepart = 2025-01-17T00:00:00Z
vessel = "s175"\nweather = "calm"\n"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, *lines):
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return Path(name)


def reads_whole(path):
    """As one track, and as AIS."""
    track, (cut,) = sw.read_track(path), sw.read_voyages(path)
    for each in (track, cut):
        assert each.times == TIMES
        assert each.points == pytest.approx(POINTS, abs=1e-4)
    assert track.ship == cut.ship
    return track


@pytest.mark.parametrize("name", ["#1", "# 1", "#A1", "Total E&P", "#"])
def test_a_mine_is_kept_off_whatever_its_name(name):
    path = saved("mines.csv", "name,lat,lon,date", "b,45.3,-30,2024-01-01", f"{name},45.004,-30,")
    mines = sw.Hazards(path, stand_off_nmi=1)
    route = voyage(
        start=(45, -31), end=(45, -29), hazards=[mines], lattice=sw.Lattice()
    ).best_route()
    assert distance_nmi(np.array([45.004, -30]), densify(route.track.points, 0.05)).min() > 0.99


def test_a_mine_that_is_commented_out_is_told_first(run):
    saved("mines.csv", "name,lat,lon", "b,45.3,-30", "# swept,45.004,-30")
    saved("v.toml", VOYAGE, "[[hazards]]", 'file = "mines.csv"', "stand_off_nmi = 1")
    assert any("line 3" in each for each in run("route", "v.toml", "--json")["alerts"])


def test_rows_named_by_number_are_data_in_every_table():
    arcs = saved("a.csv", "id,tail,head,time,notes", "#1,a,m,1,", "#2,m,z,1,ok", "#3,a,z,9,ok")
    assert sw.read_arcs(arcs, "a", "z", ["time"]).n_arcs == 3
    rows = [f"#{n},{time},{lat},{lon}," for n, (time, lat, lon) in enumerate(FIXES)]
    reads_whole(saved("t.csv", "WP,time,lat,lon,remarks", *rows))
    options = saved("o.csv", "route,time,fuel", "#1 North,100,300", "#2 Mid,104,240", "Old,130,260")
    assert read_alternatives(options).values[:, 0].tolist() == [100, 104, 130]


@pytest.mark.parametrize(
    ("headings", "form"),
    [
        (
            "Lat_Deg,Lat_Min,Latitude_North_South,Lon_Deg,Lon_Min,Longitude_East_West",
            "{a},{am},S,{o},{om},W",
        ),
        (
            "Latitude_Degree,Latitude_Minutes,Latitude_North_South,"
            "Longitude_Degree,Longitude_Minutes,Longitude_East_West",
            "{a}.0,{am},S,{o},{om},W",
        ),
        ("Lat,Min,N/S,Long,Min,E/W", "{a},{am},S,{o},{om},W"),
        (
            "GPS lat deg,GPS lat min,GPS lat sec,GPS lon deg,GPS lon min,GPS lon sec,N or S,E or W",
            "{a},{aw},{asec},{o},{ow},{osec},south,west",
        ),
        ("lat,,lon,", "{lat},S,{lon},W"),
        ("lat,Breite,lon,Laenge", "{lat},s,{lon},w"),
        ("lat,lon,hemisphere", "{lat},{lon},SW"),
        ("lat,lon,lat_sign,lon_sign", "{lat},{lon},-1,-1"),
        ("lat,lon,lat_hem,lon_hem", "-{lat},-{lon},S,W"),
        ("Latitude South,Longitude West", "{lat},{lon}"),
        ("lat (°S),lon (deg W)", "{lat},{lon}"),
        ("Latitude (signed),Longitude (WGS84)", "-{lat},{east}"),
        ("lat,lon,wind from,lat_min", "-{lat},{east},W,-12"),
    ],
)
def test_south_and_west_are_read_however_they_are_marked(headings, form):
    rows = []
    for time, lat, lon in FIXES:
        (a, am), (o, om) = divmod(-lat * 60, 60), divmod(-lon * 60, 60)
        parts = {"a": int(a), "am": am, "o": int(o), "om": om, "aw": int(am), "ow": int(om)}
        parts |= {
            "asec": am % 1 * 60,
            "osec": om % 1 * 60,
            "lat": -lat,
            "lon": -lon,
            "east": lon + 360,
        }
        rows.append(f"{time}," + form.format(**parts))
    reads_whole(saved("t.csv", f"time,{headings}", *rows))


@pytest.mark.parametrize(
    ("heading", "cell"), [("remark,code", "x,S"), ("is_south", "true"), ("lat_hemisphere", "2")]
)
def test_a_column_that_might_be_a_hemisphere_is_never_passed_over(heading, cell):
    rows = [f"{time},{-lat},{-lon},{cell}" for time, lat, lon in FIXES]
    with pytest.raises(sw.InputError, match="may be the hemisphere"):
        sw.read_track(saved("t.csv", f"time,lat,lon,{heading}", *rows))


def test_a_fix_that_lacks_its_hemisphere_is_not_put_in_the_north():
    rows = [f"{t},{-lat},{'S' * (t != TIMES[0])},{-lon},W" for t, lat, lon in FIXES]
    assert sw.read_track(saved("t.csv", "time,lat,NS,lon,EW", *rows)).points.max() < 0


def test_one_hemisphere_is_not_enough():
    with pytest.raises(sw.InputError, match="'lon' has none"):
        sw.read_track(saved("t.csv", "time,lat,NS,lon", *(f"{t},{-a},S,{-o}" for t, a, o in FIXES)))


def test_dnvs_noon_reports_are_a_track_and_a_log():
    headings = (
        "IMO,Date_UTC,Time_UTC,Date_Local,Time_Local,Event,Time_Since_Previous_Report,"
        "Time_Elapsed_Sailing,Distance,Latitude_Degree,Latitude_Minutes,Latitude_North_South,"
        "Longitude_Degree,Longitude_Minutes,Longitude_East_West,Speed_GPS,Speed_Through_Water,"
        "Wind_Dir,Wind_Dir_Degree,Wind_Force_Kn,Wind_Force_Bft,Sea_state_Dir,Sea_state_Dir_Degree,"
        "Sea_state_Force_Douglas,Swell_Force,Draft_Actual_Fore,Draft_Actual_Aft,"
        "ME_Consumption_HFO,ME_Consumption_MGO,ME_Consumption_LNG,AE_Consumption_MGO,HFO_ROB"
    )
    rows = [
        f"9999991,{t:%Y-%m-%d,%H:%M},{t:%Y-%m-%d},00:00,Noon,1,1,11,"
        f"{-lat // 1:g},{-lat % 1 * 60},S,{-lon // 1:g},{-lon % 1 * 60},W,"
        f"11,12,{n % 8 + 1},200,18,5,3,190,4,2,10,11,0.75,0.25,0,0.1,900"
        for n, (t, lat, lon) in enumerate(FIXES)
    ]
    reads_whole(path := saved("ovd.csv", headings, *rows))
    log = read_log(path, None, True)
    wanted = {"fuel": 1, "water speed": 12, "wind from": 200, "wind force": 18, "wave from": 190}
    wanted |= {"sea state": 1.9, "swell height": 2, "draught": 10.5, "hours": 1}
    assert {key: log.values[key][0] for key in wanted} == pytest.approx(wanted)
    assert log.points() == pytest.approx(POINTS)


@pytest.mark.parametrize("joined", [False, True])
def test_iso_19848s_fuels_of_the_main_engine_are_summed(joined):
    headings = (
        "Time,Speed Over Water Kn,Speed Over Water Kmh,Speed Over Ground Kn,Hfo Consumed Total,"
        "Hfo Consumed By Me,Hfo Consumed By Dg,Lsgo Consumed Total,Lsgo Consumed By Me,"
        "Lng Methane Consumed By Me,Lng Methane Consumed Total"
    )
    headings = headings.replace(" ", "") if joined else headings.replace("By Me", "by M/E")
    log = read_log(
        saved("svd.csv", headings, *(f"{t},13,24.076,14,15,12,3,8,8,0,0" for t in TIMES)),
        None,
        True,
    )
    assert (log.values["fuel"][0], log.get("water speed")[0]) == pytest.approx((20, 13))


def links():
    rng = np.random.default_rng(4)
    ends = [(u + 1, v + 1) for u, v in nx.gnm_random_graph(9, 20, seed=4).edges]
    return [(*pair, int(rng.random() < 0.5), *rng.integers(1, 60, 2).tolist()) for pair in ends]


def brute_front(arcs, source, sink):
    graph = nx.MultiDiGraph([(u, v, {"costs": costs}) for u, v, *costs in arcs])
    paths = nx.all_simple_edge_paths(graph, source, sink)
    totals = np.unique(
        [np.sum([graph.edges[e]["costs"] for e in path], axis=0) for path in paths], axis=0
    )
    return moocore.filter_dominated(totals).tolist()


def front_of(path, source, sink):
    network = sw.read_arcs(path, source, sink)
    return sorted(sw.pareto_front(network, network.names).values.tolist())


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        ("from_node_id,to_node_id,directed", ("0", "1")),
        ("tail,head,directed", ("FALSE", "TRUE")),
        ("u,v,oneway", ("no", "yes")),
        ("from,to,two_way", ("1", "0")),
    ],
)
def test_two_way_links_run_both_ways(headings, words):
    rows = [f"{n},{u},{v},{words[one]},{a},{b},1800" for n, (u, v, one, a, b) in enumerate(links())]
    path = saved("link.csv", f"link_id,{headings},length,toll,capacity", *rows)
    arcs = [(u, v, a, b) for u, v, _, a, b in links()]
    arcs += [(v, u, a, b) for u, v, one, a, b in links() if not one]
    assert front_of(path, 9, 1) == brute_front(arcs, 9, 1)
    saved("link.csv", f"link_id,{headings},length", "1,1,9,,4")
    with pytest.raises(sw.InputError, match=r"line 2: .* give 1 or 0"):
        sw.read_arcs(path, 1, 9)


@pytest.mark.parametrize("thru", [1, 4])
@pytest.mark.parametrize("space", ["\t", "  "])
def test_no_route_in_tntp_passes_through_a_zone(thru, space):
    arcs = [(*ends, a, b) for u, v, _, a, b in links() for ends in ((u, v), (v, u))]
    lines = [f"<FIRST THRU NODE> {thru}", f"<NUMBER OF LINKS> {len(arcs)}", "<END OF METADATA>", ""]
    lines.append(
        "~ init_node term_node capacity length free_flow_time b power toll ;".replace(" ", space)
    )
    lines += [f" {u} {v} 5000 {a} {b} 0.15 4 0 ;".replace(" ", space) for u, v, a, b in arcs]
    open_ = [arc for arc in arcs if not {*arc[:2]} & {*range(2, thru)}]
    assert front_of(saved("net.tntp", *lines), 1, 9) == brute_front(open_, 1, 9)
    with pytest.raises(sw.InputError, match="NUMBER OF LINKS"):
        front_of(saved("net.tntp", *lines[:-1]), 1, 9)


@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.Graph])
def test_graphml_as_networkx_and_osmnx_write_it(kind):
    edges = [
        (u, v, {"length": str(a), "travel_time": b, "name": "A road"}) for u, v, _, a, b in links()
    ]
    nx.write_graphml(graph := kind(edges), "net.graphml")
    arcs = [
        (u, v, int(e["length"]), e["travel_time"])
        for u, v, e in graph.to_directed().edges(data=True)
    ]
    assert front_of("net.graphml", 1, 9) == brute_front(arcs, 1, 9)


@pytest.mark.parametrize("form", ["blank lines", "comments", "column", "files"])
def test_each_run_is_scored_alone(run, form):
    exact = np.array([[n, (12 - n) ** 2] for n in range(12)], dtype=float)
    saved("exact.csv", "time,fuel", *(f"{a},{b}" for a, b in exact))
    runs = [[f"{a} {b}" for a, b in exact[n::3]] for n in range(3)]
    if form == "files":
        files = [saved(f"{n}.dat", *rows) for n, rows in enumerate(runs)]
    elif form == "column":
        rows = (f"{n},{row.replace(' ', ',')}" for n, rows in enumerate(runs) for row in rows)
        files = [saved("runs.csv", "seed,time,fuel", *rows)]
    else:
        files = [
            saved(
                "runs.dat", *(x for rows in runs for x in (*rows, "# next" * (form == "comments")))
            )
        ]
    result, scaled = (
        run("score", *files, "exact.csv", "--json"),
        (exact - exact.min(axis=0)) / np.ptp(exact, axis=0),
    )
    whole = moocore.hypervolume(scaled, ref=[1.1, 1.1])
    ratios = [moocore.hypervolume(scaled[n::3], ref=[1.1, 1.1]) / whole for n in range(3)]
    assert [each["hypervolume_ratio"] for each in result["runs"]] == pytest.approx(ratios)
    assert result["spread"]["hypervolume_ratio"]["sd"] == pytest.approx(np.std(ratios, ddof=1))
    assert "all 3 runs together" in run("score", *files, "exact.csv")


@pytest.mark.parametrize("versus", [" vs ", "_vs_", " / ", "_"])
@pytest.mark.parametrize("method", ["ahp", "ahp-group"])
def test_a_questionnaire_of_pairs(versus, method):
    pairs = ",".join(
        versus.join(pair) for pair in (("time", "fuel"), ("time", "risk"), ("fuel", "risk"))
    )
    path = saved(
        "q.csv", f"Timestamp,respondent,{pairs}", "2024-01-01,A,2,8,4", "2024-01-02,B,1/2,2,4"
    )
    # The geometric means are 1, 4 and 4, which agree with one another.
    assert weights_from_file(method, path).shares == pytest.approx(
        {"time": 4 / 9, "fuel": 4 / 9, "risk": 1 / 9}
    )
    with pytest.raises(sw.InputError, match="line 2: an answer is negative"):
        weights_from_file(method, saved("q.csv", f"respondent,{pairs}", "A,-2,8,4"))


def test_a_questionnaire_of_points_or_ranks():
    path = saved(
        "q.csv", "Timestamp,Name,time,fuel,Age", "2024-01-01,A,1,2,50", "2024-01-01,B,3,1,41"
    )
    found = weights_from_file("point-allocation", path)
    assert found.shares["time"] == pytest.approx((1 / 3 + 3 / 4) / 2)
    assert any("'Age'" in each for each in found.notes)
    ranks = saved("q.csv", "respondent,time,fuel", "A,1,2", "B,1,2", "C,2,1")
    assert weights_from_file("rank-sum", ranks).shares["time"] == pytest.approx(5 / 9)


SHIP = {"mmsi": "219900001", "length_m": 190, "breadth_m": 30, "draught_m": 9.4, "ship_type": "70"}


def test_particulars_in_rows_of_their_own_and_decimetres():
    ends = ",".join(f"Dimension_to_{end}" for end in ("Bow", "stern", "port", "starboard"))
    rows = [f"219900001,{t:%Y%m%d_%H%M%S},,,,,,,{lon},{lat}" for t, lat, lon in FIXES]
    rows += [f"219900001,{t:%Y%m%d_%H}0300,70,150,40,16,14,94,," for t in TIMES[:-1] * 2]
    path = saved("s.csv", f"MMSI,Time,Ship_Type,{ends},Draught,Longitude,Latitude", *rows)
    assert reads_whole(path).ship == SHIP
    assert sw.read_voyages(path).dropped == {"particulars": 22}


def test_no_ship_draws_94_m():
    path = saved("t.csv", "time,lat,lon,draught", *(f"{t},{lat},{lon},94" for t, lat, lon in FIXES))
    track = reads_whole(path)
    assert (track.ship, "(dm)" in track.warnings[0]) == ({}, True)


@pytest.mark.parametrize("stamp", ["tag block", "before", "unix before", "after", "none"])
def test_nmea(stamp):
    def stamped(time, fields):
        unix = int(time.timestamp())
        for text in encode_dict({"mmsi": 219900001} | fields, sentence_type="VDM", talker_id="AI"):
            yield {
                "tag block": f"\\{TagBlock.create_str(receiver_timestamp=unix)}\\{text}",
                "before": f"{time:%Y-%m-%d %H:%M:%S} {text}",
                "unix before": f"{unix}000,{text}",
                "after": f"{text},d-080,r003669945,{unix}",
                "none": text,
            }[stamp]

    lines = [x for t, lat, lon in FIXES for x in stamped(t, {"type": 1, "lat": lat, "lon": lon})]
    size = {"to_bow": 150, "to_stern": 40, "to_port": 16, "to_starboard": 14}
    lines += stamped(TIMES[3], {"type": 5, "draught": 9.4, "ship_type": 70} | size)
    lines += stamped(TIMES[3], {"type": 4, "mmsi": 2190001, "lat": 55, "lon": 10})
    lines += [lines[0].replace(",A,1", ",A,2"), "$GPZDA,060000,14,03,2024,,*4C"]
    path = saved("ais.nmea", *lines)
    if stamp == "none":
        with pytest.raises(sw.InputError, match="have no times"):
            sw.read_voyages(path)
        return
    assert reads_whole(path).ship == SHIP
    assert sw.read_voyages(path).dropped == {"no_message": 3, "not_a_ship": 1, "particulars": 1}


@pytest.mark.parametrize("zone", [None, "UTC", "+09:00"])
@pytest.mark.parametrize("geo", [False, True])
def test_parquet(zone, geo, monkeypatch):
    monkeypatch.setattr(ais_rows, "_BLOCK_ROWS", 5)
    columns = {
        "mmsi": [219900001] * 12,
        "base_date_time": pa.array(TIMES, pa.timestamp("ns", zone)),
    }
    columns["tags"] = [[1, 2]] * 12
    if geo:
        about = {"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB"}}}
        columns["geometry"] = shapely.to_wkb(shapely.points(POINTS[:, ::-1]))
        table = pa.table(columns, metadata={"geo": json.dumps(about)})
    else:
        table = pa.table(columns | {"lat": POINTS[:, 0], "lon": POINTS[:, 1].astype("float32")})
    pq.write_table(table, "ais.parquet")
    assert "'tags'" in reads_whole("ais.parquet").warnings[0]
    Path("cut.parquet").write_bytes(Path("ais.parquet").read_bytes()[:-20])
    with pytest.raises(sw.InputError, match="not a whole Parquet"):
        sw.read_voyages("cut.parquet")


def test_a_format_without_its_library_names_the_extra(monkeypatch):
    pd.DataFrame({"a": [1]}).to_parquet("a.parquet")
    saved("a.nmea", "!AIVDM,1,1,,A,13Ae`HOP22Mnbt0JDTP38001P000,0*62")
    for module, file in (("pyarrow.parquet", "a.parquet"), ("pyais.queue", "a.nmea")):
        monkeypatch.setitem(sys.modules, module, None)
        with pytest.raises(sw.InputError, match=r"\.\[formats\]"):
            sw.read_track(file)


@pytest.mark.parametrize("form", ["track", "points", "line", "kmz"])
def test_kml(form):
    whens = [f"<when>{time:%Y-%m-%dT%H:%M:%SZ}</when>" for time in TIMES]
    coords = "".join(f"<gx:coord>{lon} {lat} 0</gx:coord>" for _, lat, lon in FIXES)
    places = [f"{lon},{lat},0" for _, lat, lon in FIXES]
    line = f"<Placemark><LineString><coordinates>{' '.join(places)}</coordinates>"
    line += "</LineString></Placemark>"
    points = "".join(
        f"<Placemark><TimeStamp>{when}</TimeStamp>"
        f"<Point><coordinates>{place}</coordinates></Point></Placemark>"
        for when, place in zip(whens, places, strict=True)
    )
    track = f"<Placemark><gx:Track>{''.join(whens)}{coords}</gx:Track></Placemark>"
    body = {"points": points + line, "line": line}.get(form, track)
    spaces = 'xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"'
    path = saved("doc.kml", f"<kml {spaces}><Document>{body}</Document></kml>")
    if form == "kmz":
        with zipfile.ZipFile(path := "a.kmz", "w") as archive:
            archive.write("doc.kml")
    if form == "line":
        assert sw.read_track(path, depart=START, speed_kn=10).points == pytest.approx(POINTS)
    else:
        reads_whole(path)


@pytest.mark.parametrize(
    "bad",
    [
        ("0000-03-14T08:30:00Z", -10.3, -29.7),
        ("1970-01-01T00:00:00Z", -10.3, -29.7),
        ("2024-03-14T08:30:00Z", "", ""),
        ("2024-03-14T08:30:00Z", 91, 181),
        ("2024-03-14T08:00:00Z", -10.26, -29.75),
    ],
)
@pytest.mark.parametrize("suffix", ["csv", "gpx"])
def test_one_bad_fix_is_left_out_and_counted(bad, suffix):
    fixes = [(f"{t:%Y-%m-%dT%H:%M:%SZ}", *point) for t, *point in FIXES]
    fixes.insert(3, bad)
    points = "".join(
        '<trkpt lat="{1}" lon="{2}"><time>{0}</time></trkpt>'.format(*x) for x in fixes
    )
    lines = ["time,lat,lon", *("{},{},{}".format(*x) for x in fixes)]
    path = saved(
        f"t.{suffix}",
        *(lines if suffix == "csv" else [f"<gpx><trk><trkseg>{points}</trkseg></trk></gpx>"]),
    )
    (warning,) = reads_whole(path).warnings
    assert warning.startswith("1 row(s)")
    assert warning.endswith("line 5." if suffix == "csv" else "point 4.")


def test_two_ships_with_one_clock_are_not_taken_for_one():
    rows = [f"{t},{lat + more},{lon}" for t, lat, lon in FIXES for more in (0, 1)]
    with pytest.raises(sw.InputError, match="same time and another position"):
        sw.read_track(saved("t.csv", "time,lat,lon", *rows))


@pytest.mark.parametrize(
    "rows",
    [
        ["TWS kn;6;12", "TWA;45°;40°", "VMG;3,0;4,6", "60°;4,5;6,4", "90°;4,8;7", "150°;3,6;6"],
        [
            "Wind Velocity;6 kt;12 kt",
            "Beat Angles;45;40",
            "Beat VMG;3;4,6",
            "60;4,5;6,4",
            "90;4,8;7",
            "Run VMG;3,1;5,2",
            "Gybe Angles;150;150",
        ],
    ],
)
def test_a_polar_with_rows_of_best_angles(rows):
    said = sw.SailingBoat(polar=saved("boat.txt", *rows)).describe()["models"]
    assert said["in 6 kn"].startswith("best 4.8 kn; makes good 3.0 up, 3.1 down")
    assert said["in 12 kn"].startswith("best 7.0 kn; makes good 4.6 up, 5.2 down")


@pytest.mark.parametrize(("lon", "way"), [(179.9, 1), (179.9, -1), (170, 1)])
def test_a_band_round_the_globe_is_never_taken_for_a_sliver(lon, way):
    ring = [[-lon, 50], [lon, 50], [lon, 60], [-lon, 60], [-lon, 50]]
    with pytest.raises(sw.InputError, match="either way round"):
        sw.Zone({"type": "Polygon", "coordinates": [ring[::way]]})
    ring[1:3] = [[0, 50], *ring[1:3], [0, 60]]
    assert sw.Zone({"type": "Polygon", "coordinates": [ring]}).contains(55, -30)


def test_a_study_counts_a_passage_once(run):
    rows = [
        f"{ship},{t},{lat + ship % 2},{lon}"
        for t, lat, lon in FIXES
        for ship in (219900001, 219900002)
    ]
    saved("ais.csv", "mmsi,time,lat,lon", *rows)
    run("tracks", "ais.csv", "--out", "all")
    run("tracks", "ais.csv", "--area", "-11,-31,-8,-29", "--every-min", 120, "--out", "part")
    keys = (
        'tracks = "*/2*.csv"',
        'vessel = "s175"',
        'weather = "calm"',
        'criteria = ["time", "fuel"]',
    )
    study = sw.load_study(saved("study.toml", *keys))
    assert [Path(each.name).parent.name for each in study.tracks] == ["all", "all"]
    assert ["same passage" in str(each) for each in study.unread] == [True, True]


def test_exports_say_what_they_are_and_rtz_has_its_files_name(run):
    run("route", saved("v.toml", VOYAGE), "--out", "out")
    about = ElementTree.parse("out/route.rtz").find("{*}routeInfo")
    assert (about.get("routeName"), about.get("vesselName")) == ("route", "S-175")
    for suffix in ("gpx", "rtz", "geojson"):
        text = Path(f"out/route.{suffix}").read_text(encoding="utf-8")
        assert ("Not for navigation" in text, "under the keel" in text) == (True, True)
        sw.read_track(f"out/route.{suffix}").save(again := Path(f"again.{suffix}"))
        assert "Not for navigation" in again.read_text(encoding="utf-8")


def test_an_endless_wait_is_refused_before_building(run, monkeypatch):
    monkeypatch.delattr("seaweigh.lattice.expansion.add_waits")
    for wait in ("heave_to_h = 2400", "depart_by = 2025-06-01T00:00:00Z"):
        assert "shorten heave_to_h" in run("route", saved("v.toml", VOYAGE, wait), status=2)


def test_an_arrival_later_than_she_can_be_is_no_route(run):
    path = saved("v.toml", VOYAGE, "arrive_after = 2025-03-01T00:00:00Z")
    assert "before the arrival window" in run("route", path, status=3)
