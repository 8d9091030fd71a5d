"""A study of several ships and loadings."""

from pathlib import Path

import pandas as pd
import pytest

import seaweigh as sw
from tests.seas import straight, voyage

LATTICE = sw.Lattice(stages=4, lanes=3, slots=14)
STUDY = """\
tracks = ["tracks/**/*.csv"]
criteria = ["time", "fuel"]
weather = "calm"
lattice = {stages = 4, lanes = 3, slots = 14}
"""
TANKER = {"mmsi": "219000001", "length_m": 183.0, "breadth_m": 32.0, "ship_type": "80"}
BULKER = {"mmsi": "219000002", "length_m": 180.0, "breadth_m": 30.0, "ship_type": "Cargo"}
SAILED = {
    "wet/laden": (TANKER, "product_tanker", 12.0),
    "wet/light": (TANKER, "product_tanker", 7.5),
    "dry/laden": (BULKER, "handysize", 10.4),
    "dry/light": (BULKER, "handysize", 6.5),
}
BY_MMSI = '[vessels]\n219000001 = "product_tanker"\n219000002 = {preset = "handysize"}\n'


@pytest.fixture
def study(run):
    """Four voyages at one price of time. Returns a function that loads the study with more keys."""
    for day, (name, (ais, preset, draught)) in enumerate(SAILED.items(), 1):
        ship, depart = sw.MotorShip.preset(preset).at_draught(draught), f"2025-01-0{2 * day}T00:00Z"
        keys = {"vessel": ship, "lattice": LATTICE, "prices": {"time": 1.1, "fuel": 1}}
        track = voyage(**keys, depart=depart).best_route().track
        track.ship = ais | {"draught_m": draught}
        track.to_csv(f"tracks/{name}.csv")

    def load(more):
        Path("study.toml").write_text(STUDY + more)
        return sw.load_study("study.toml")

    return load


def loadings(study):
    found = {
        Path(track.name).with_suffix("").as_posix().removeprefix("tracks/"): study.vessel_of(track)
        for track in study.tracks
    }
    return [(found[name].name.split()[0], found[name].particulars.draught_m) for name in SAILED]


@pytest.mark.parametrize(
    "keys",
    [
        BY_MMSI,
        '[vessels]\n"tracks/wet" = "product_tanker"\n"tracks/dry/*.csv" = "handysize"',
        '[vessels]\ntracks = "handysize"\n219000001 = "product_tanker"\n219000009 = "ferry"',
        'vessel = "handysize"\n[vessels]\n"tracks/wet/" = "product_tanker"',
    ],
)
def test_a_track_takes_its_vessel_by_mmsi_folder_or_glob_and_its_draught_from_ais(study, keys):
    expected = [("Product", 12), ("Product", 7.5), ("Handysize", 10.4), ("Handysize", 6.5)]
    assert loadings(study(keys)) == expected


def test_one_price_fits_all_only_with_the_right_draughts(run, study):
    study('groups = "vessel"\n' + BY_MMSI)
    right = run("calibrate", "study.toml", "--json", "--out", "fit")
    assert right["consistent"]
    assert right["prices_in_fuel"]["time"] == pytest.approx(1.1, rel=0.05)
    assert len(right["groups"]) == 2
    assert "deepest draught" in Path("fit/report.html").read_text(encoding="utf-8")
    study('draughts = "vessel"\n' + BY_MMSI)
    assert not run("calibrate", "study.toml", "--json")["consistent"]


@pytest.mark.parametrize(
    "table",
    [
        "track;Draft (m)\nwet/laden.csv;11,5\nwet/light;8\n",
        'MMSI,valid from,draught\n"219,000,001",45444,11.5 m\n219000001.0,45661.25,8 m\n',
        "MMSI,from,draught\n219000001,2024-06-01,11.5\n219000001,2025-01-04 06:00,8\n"
        "219000001,2025-02-01,9\n111111111,2025-01-01,5\n",
    ],
)
def test_a_table_of_draughts_comes_before_ais(study, table):
    Path("draughts.csv").write_text(table)
    found = loadings(study('draughts = "draughts.csv"\n' + BY_MMSI))
    assert [draught for _, draught in found] == [11.5, 8, 10.4, 6.5]
    found = loadings(study('draughts = {"tracks/*/light.csv" = 7}\n' + BY_MMSI))
    assert [draught for _, draught in found] == [12, 7, 10.4, 7]


def test_without_a_file_a_ship_is_estimated_and_called_so(study):
    loaded = study("")
    for track in loaded.tracks:
        _, preset, draught = SAILED[Path(track.name).with_suffix("").as_posix()[7:]]
        ship, real = loaded.vessel_of(track), sw.MotorShip.preset(preset).at_draught(draught)
        assert ship.particulars.ship_type == real.particulars.ship_type
        assert ship.draught_m == draught
        assert "estimated" in ship.name
        assert "gm_m" in ship.describe()["estimates"]
        assert ship.engine.power_kw(12) == pytest.approx(real.engine.power_kw(12), rel=0.2)
    model = loaded.calibrate()
    assert model.rates_["time"] == pytest.approx(1.1, rel=0.25)
    assert sum("estimate from her AIS" in note for note in model.warnings_) == 1


def test_an_estimated_ship_with_no_draught_is_said_to_be_laden():
    track = straight(hours=30)
    track.ship = TANKER
    (network,) = (
        sw.Study(tracks=[track], criteria=["time", "fuel"], lattice=LATTICE)
        .build(cache=False, strict=True)
        .networks
    )
    assert "taken as laden" in network.warnings[0]


def test_a_track_with_no_ship_is_left_out_and_a_wild_draught_is_not_used(study):
    straight(hours=30).to_csv("tracks/unknown.csv")
    wild = straight(hours=30)
    wild.ship = TANKER | {"draught_m": 25.5}
    wild.to_csv("tracks/wild.csv")
    fleet = study(BY_MMSI).build(cache=False)
    (left_out,) = fleet.warnings
    assert "unknown.csv: the track has no vessel" in left_out
    assert "25.5 m is outside" in fleet.networks[-1].warnings[0]
    assert fleet.study.calibrate(fleet.networks).rates_["time"] > 0


def test_ships_that_share_a_vessel_or_differ_in_size_are_warned_of(study):
    shared = study('vessel = "handysize"')
    assert {each.draught_m for each in map(shared.vessel_of, shared.tracks)} == {10.1}
    assert "2 ships share one vessel" in shared.build(cache=False).networks[0].warnings[0]
    unlike = (
        study(BY_MMSI.replace("product_tanker", "crude_tanker"))
        .build(cache=False, strict=True)
        .networks
    )
    assert "times what others do" in unlike[0].warnings[0]
    assert "length of 183 m, and the track's vessel has 333" in unlike[-1].warnings[0]
    mistyped = study('[vessels]\ntracks = "handysize"\n291000001 = "product_tanker"')
    assert (
        "No track is of the MMSI 291000001, which [vessels] names."
        in mistyped.calibrate().warnings_
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('[vessels]\n219000003 = "ferry"', "line 6.*no track is of this MMSI"),
        ('[vessels]\n"elsewhere/*" = "ferry"', "no file matches"),
        ('[vessels]\ntracks = "ferry"\n"tracks/wet" = "feeder"', "matched by tracks too"),
        ('[vessels]\n219000001 = "tanker"', "unknown vessel"),
        ('draughts = "AIS data"', 'give "ais", "vessel"'),
        ('draughts = {tracks = "deep"}', "give a number"),
        ("draughts = {tracks = 40}\n" + BY_MMSI, "40 m is outside"),
    ],
)
def test_a_mistake_is_named(study, keys, message):
    with pytest.raises(sw.InputError, match=message):
        study(keys)


def test_in_python_a_vessel_goes_by_mmsi_or_name():
    first, second = straight(), straight(hours=30)
    first.name, second.name = "voyages/219000001_20250106T000000Z.csv", "other"
    ferry, feeder = sw.load_vessel("ferry"), sw.load_vessel("feeder")
    keys = {"tracks": [first, second], "criteria": ["time", "fuel"]}
    study = sw.Study(**keys, vessels={219000001: ferry, "other": feeder}, draughts={"other": 8})
    assert study.scenario(first).vessel is ferry
    assert study.scenario(second).vessel.draught_m == 8
    with pytest.raises(sw.InputError, match="add vessel"):
        sw.Study(**keys)
    with pytest.raises(sw.InputError, match="names typo"):
        sw.Study(**keys, vessel=ferry, vessels={"typo": feeder})


@pytest.mark.parametrize("rows", [60, 30_000])
def test_the_static_data_of_raw_ais_reach_the_voyages_files(run, rows):
    """Two voyages with a silence between; the larger file is read in blocks."""
    half = rows // 2
    times = pd.date_range("2025-01-06", "2025-01-07", periods=half).round("s")
    frame = pd.DataFrame(
        {"MMSI": 219000001, "BaseDateTime": times.append(times + pd.Timedelta("3D"))}
    )
    frame["LAT"], frame["LON"] = 1.0, -30 + 4 * (frame.index % half) / half
    frame = frame.assign(VesselType=80.0, Length=183.0, Width=32.0, Draft=12.0, Status=0)
    frame.loc[half:, ["Length", "Width", "Draft"]] = [0, None, 7.4]
    frame.loc[half : half + 2, "Draft"] = 12.0
    frame.to_csv("ais.csv", index=False)
    voyages = run("tracks", "ais.csv", "--every-min", 60, "--out", "tracks", "--json")["voyages"]
    expected = [TANKER | {"draught_m": draught} for draught in (12.0, 7.4)]
    assert [each["ais"] for each in voyages] == expected
    assert [sw.read_track(each["file"]).ship for each in voyages] == expected


def test_columns_that_only_look_like_a_ships_are_passed_over(tmp_path):
    rows = [f"2025-01-06T0{hour}:00Z,0,{hour - 30},60,7,8" for hour in range(3)]
    text = "\n".join(["time,lat,lon,Length,Draft (fwd),Draft (aft)", *rows])
    (path := tmp_path / "plan.csv").write_text(text)
    assert sw.read_track(path).ship == {}
