"""Studies whose weather is read voyage by voyage, and studies with files that cannot be read."""

import pickle
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from distributed import LocalCluster

import seaweigh as sw
from seaweigh.config import study_weather
from seaweigh.lattice.chart import voyage_of
from seaweigh.study import cluster
from seaweigh.study.fingerprint import Fingerprints
from seaweigh.weather.io import deferred, reading
from tests.seas import dataset

STUDY = """tracks = "tracks/*.csv"\ncriteria = ["time", "fuel"]\nvessel = "s175"
lattice = {stages = 3, lanes = 3, slots = 4}\n"""
# Each ocean's longitude, and the hours until its voyage.
OCEANS = {"atlantic": (-28, 0), "indian": (80, 600), "pacific": (178, 1200)}


def write_track(name, lon, hours, lat=-10):
    depart = datetime.fromisoformat("2025-01-06T00:00Z") + timedelta(hours=hours)
    times = [depart, depart + timedelta(hours=15)]
    sw.Track(times, [lat, lat], [lon, (lon + 184) % 360 - 180]).to_csv(f"tracks/{name}.csv")


def write_sea(name, more=0):
    lon, hours = OCEANS[name]

    def waves(t, y, x):
        return 3 + more + np.sin(t / 30) + np.cos(y + x)

    box = (-25, 5), (lon - 15, lon + 20), (hours - 24, hours + 240)
    dataset(*box, swh=waves, u10=5, v10=1).to_netcdf(f"{name}.nc")


@pytest.fixture
def study(run, monkeypatch):
    """Voyages in three oceans, whose weather counts as large."""
    for name, place in OCEANS.items():
        write_track(name, *place)
        write_sea(name)
    Path("study.toml").write_text(STUDY + 'weather = "*.nc"\n')
    monkeypatch.setattr(reading, "WHOLE_BYTES", 1000)
    monkeypatch.setattr(study_weather, "ONE_BOX_BYTES", 1000)
    monkeypatch.setattr(deferred, "KEPT_BYTES", 0)
    return sw.load_study("study.toml")


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.slow
def test_networks_are_those_of_the_whole_weather_and_hold_none(study, jobs):
    networks = study.build(cache=False, jobs=jobs).networks
    for name, track, network in zip(OCEANS, study.tracks, networks, strict=True):
        whole = replace(study, weather=sw.read_weather(f"{name}.nc")).scenario(track)
        assert network.costs == pytest.approx(whole.build_network().costs)
        totals = network.geography.evaluate(track).totals
        assert totals == pytest.approx(whole.evaluate(track).totals)
        part = voyage_of(network).weather
        assert [path.name for path in part.paths()] == [f"{name}.nc"]
        assert len(pickle.dumps(part)) < 2000
    assert len(deferred._loaded) == 1


def test_the_studys_weather_still_answers(study, run, monkeypatch):
    place, time = (-10, 81), study.tracks[1].times[0]
    assert study.weather.at(place, time) == sw.read_weather("indian.nc").at(place, time)
    assert study.weather.estimates_at(place, time)
    assert {each["source"] for each in study.weather.describe()} == {"atlantic.nc and 2 more"}
    assert set(study.weather.fields) == {"wind", "wave height"}
    assert (
        len(run("calibrate", "study.toml", "--json", "--out", "fit", "--resamples", 0)["voyages"])
        == 3
    )
    monkeypatch.setattr(study_weather, "ONE_BOX_BYTES", 1e9)
    assert type(sw.load_study("study.toml").weather) is sw.Weather


def test_small_files_in_distant_seas_are_not_joined_into_one_large_grid(study, monkeypatch):
    monkeypatch.setattr(reading, "WHOLE_BYTES", 1e9)
    # The files hold 1.8 MB of values, which on one grid are 5.4 MB.
    for most, whole in ((6e6, True), (5e6, False)):
        monkeypatch.setattr(study_weather, "ONE_BOX_BYTES", most)
        warnings = sw.load_study("study.toml").weather.warnings
        assert any("loaded only for" in each for each in warnings) != whole


def test_a_voyages_key_changes_only_with_its_own_weather(study):
    def keys():
        again = sw.load_study("study.toml")
        return [Fingerprints().of(again.scenario(track)) for track in again.tracks]

    before = keys()
    write_sea("atlantic")
    write_sea("indian", more=0.1)
    assert [a == b for a, b in zip(before, keys(), strict=True)] == [True, False, True]
    assert None not in before


def test_a_voyage_without_weather_or_a_way_fails_alone(study, monkeypatch):
    write_track("x_late", -28, 5000)
    write_track("y_elsewhere", -140, 0)
    write_track("z_inland", 15, 0, lat=20)
    for most in (1000, 1e9):
        monkeypatch.setattr(study_weather, "ONE_BOX_BYTES", most)
        fleet = sw.load_study("study.toml").build(cache=False)
        assert list(fleet.failures) == [3, 4, 5]
        for name, warning in zip(
            ("x_late", "y_elsewhere", "z_inland"), fleet.warnings, strict=True
        ):
            assert name in warning


@pytest.mark.slow
def test_workers_read_the_files_or_else_are_sent_the_weather(study, monkeypatch):
    expected = [network.n_arcs for network in study.build(cache=False).networks]
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with LocalCluster(n_workers=1, processes=True, **options) as local:
        for shared in (True, False):
            with sw.Cluster(local.scheduler_address) as workers:
                if not shared:  # only this process sees other stamps
                    monkeypatch.setattr(workers._client, "run", lambda *_, **__: {"worker": None})
                part = study.scenario(study.tracks[0]).weather
                assert (workers._as_sent(part) is part) == shared
                networks = study.build(cluster=workers, cache=False).networks
                assert [network.n_arcs for network in networks] == expected
    assert cluster._stamps([Path("gone.nc")]) is None


def test_an_unreadable_track_is_left_out_whatever_names_it(run):
    write_track("a", -28, 0)
    write_track("c", -30, 0)
    Path("tracks/b.csv").write_text("time,lat,lon\n2025-01-06,north,-28\n2025-01-07,0,-25\n")
    Path("draughts.csv").write_text("track,draught\na,9\nb,8\n")
    Path("study.toml").write_text(
        STUDY + 'weather = "calm"\nfixed_arrival = "tracks/b.csv"\ndraughts = "draughts.csv"\n'
        'groups = {one = "tracks/[ab].csv", two = "tracks/c.csv"}\n'
        'vessels = {"tracks/b.csv" = "feeder", 219000001 = "feeder"}'
    )
    study = sw.load_study("study.toml")
    fleet = study.build(cache=False)
    assert (fleet.study.groups, fleet.study.unread, list(fleet.failures)) == (
        ["one", "two"],
        (),
        [2],
    )
    (left_out,) = run("calibrate", "study.toml", "--json", "--resamples", 0)["left_out"]
    assert "b.csv, line 2" in left_out
    with pytest.raises(sw.InputError, match=r"b\.csv"):
        study.build(cache=False, strict=True)


def test_day_first(run):
    Path("tracks").mkdir()
    Path("tracks/a.csv").write_text(
        "time,lat,lon\n02/01/2025 00:00,0,-28\n02/01/2025 12:00,0,-25\n"
    )
    text = STUDY + 'weather = "calm"\n'
    Path("study.toml").write_text(text)
    assert "set day_first = true or false" in run("calibrate", "study.toml", status=2)
    for word, month in (("true", 1), ("false", 2)):
        Path("study.toml").write_text(f"{text}day_first = {word}")
        assert sw.load_study("study.toml").tracks[0].times[0].month == month
