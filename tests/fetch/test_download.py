"""``seaweigh weather --for``, with the providers' real clients and servers on loopback."""

import json
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

import seaweigh as sw
from seaweigh.fetch import data_store, download, open_data
from seaweigh.files.delivery import RECORD
from tests.fetch.services import KEY, as_json, height

SHARED = 'vessel = "s175"\nlattice = {stages = 3, lanes = 3, slots = 3, refine = false}\n'
GET = ("weather", "--for", "v.toml", "--download", "sea", "--every", 6)


def scenario(depart="2025-01-06T00:00:00Z", start=(0, -28), end=(0, -25)):
    ends = f"from = {list(start)}\nto = {list(end)}\n"
    Path("v.toml").write_text(f'{SHARED}{ends}depart = {depart}\nweather = "not yet.grib"\n')


def track(name, depart, lat=0, lon=-28):
    depart = datetime.fromisoformat(depart)
    sw.Track([depart, depart + timedelta(hours=11)], [lat, lat], [lon, lon + 3]).to_csv(name)


def study(*departures):
    for number, depart in enumerate(departures):
        track(f"tracks/{number}.csv", depart)
    Path("v.toml").write_text(f'{SHARED}tracks = "tracks/*.csv"\ncriteria = ["time", "fuel"]\n')


def follow_advice(printed):
    (line,) = [each.strip() for each in printed.splitlines() if "weather = " in each]
    kept = [each for each in Path("v.toml").read_text().splitlines() if "weather = " not in each]
    Path("v.toml").write_text("\n".join([*kept, line]))


def held():
    return sorted(path.name for path in Path("sea").glob("*.grib"))


def test_planning_asks_no_service_and_needs_no_client(run, services, monkeypatch):
    monkeypatch.setitem(sys.modules, "seaweigh.fetch.data_store", None)
    scenario()
    result = run("weather", "--for", "v.toml", "--json")
    written = json.loads(Path("weather/requests.json").read_text())
    assert (written["format_version"], result["weather"]) == (1, ["weather/era5_*.grib"])
    (past,) = written["era5"]
    north, west, south, east = past["request"].pop("area")
    assert south < 0 < north < 10
    assert -40 < west < -28 < -25 < east < -15
    assert past["dataset"] == "reanalysis-era5-single-levels"
    assert past["request"] == {
        "product_type": ["reanalysis"],
        "variable": result["boxes"][0]["variables"],
        "year": ["2025"],
        "month": ["01"],
        "day": ["06", "07"],
        "time": ["00:00", "03:00", "06:00", "09:00", "12:00", "15:00", "18:00", "21:00"],
        "data_format": "grib",
        "download_format": "unarchived",
    }
    assert f"  {written['currents'][0]['command']}\n" in run("weather", "--for", "v.toml")
    assert 'pip install ".[fetch]"' in run(*GET, status=2)
    assert services.asked == []


@pytest.mark.parametrize(
    ("depart", "start", "end"),
    [
        ("2025-01-31T14:00:00Z", (0, -28), (0, -25)),  # two months
        ("2025-01-06T00:00:00Z", (30, 178.5), (30, -178.5)),  # two halves
        ("2026-07-21T01:00:00Z", (0, -28), (0, -25)),  # the forecast
        ("2026-07-14T18:00:00Z", (0, -28), (0, -25)),  # ERA5, and then earlier runs
    ],
)
def test_what_is_downloaded_routes(run, services, depart, start, end):
    scenario(depart, start, end)
    printed = run(*GET)
    follow_advice(printed)
    voyage = sw.load_scenario("v.toml")
    route = voyage.best_route()
    assert not [each for each in route.warnings if "is held" in each or "missing" in each]
    time = datetime.fromisoformat(depart).replace(hour=12, tzinfo=UTC) + timedelta(days=1)
    for place in (start, end):
        here = voyage.weather.at(place, time - timedelta(hours=6))
        assert here["wave_height_m"] == pytest.approx(height(time, place[0]), abs=0.01)
        assert here["wind_speed_ms"] == pytest.approx(5, abs=0.1)
    assert sorted(path.name for path in Path("sea").iterdir()) == [RECORD, *held(), "requests.json"]
    assert KEY not in printed + Path("sea/requests.json").read_text()
    services.asked.clear()
    assert not any(box["missing"] for box in run(*GET, "--json")["boxes"])
    assert services.asked == []


def test_a_study_queues_few_jobs_and_then_only_those_of_a_new_track(run, services):
    study(*(f"2025-{month:02}-06T00:00Z" for month in range(1, 7)))
    Path("tracks/bad.csv").write_text("time,lat,lon\n")
    result = run(*GET, "--json")
    assert (len(held()), services.most_queued) == (6, data_store.QUEUED_AT_ONCE)
    assert "bad.csv" in result["warnings"][0]
    size = sum(path.stat().st_size for path in Path("sea").glob("*.grib"))
    assert result["boxes"][0]["bytes"] == pytest.approx(size, rel=0.15)
    track("tracks/new.csv", "2025-01-06T06:00Z", lat=1)
    follow_advice(run(*GET))
    assert len(services.submitted) == len(held()) == 7
    assert len(sw.load_study("v.toml").build(cache=False).networks) == 7


def test_requests_that_were_never_made_do_not_bind_a_later_plan(run):
    scenario()
    hourly, coarse = (
        run("weather", "--for", "v.toml", "--every", every, "--json")["boxes"][0]["bytes"]
        for every in (1, 6)
    )
    assert hourly == 6 * coarse


def test_a_run_that_is_stopped_takes_up_its_job_in_the_queue(run, services, monkeypatch):
    def ctrl_c(_):
        raise KeyboardInterrupt

    scenario()
    with monkeypatch.context() as patch:
        patch.setattr(data_store, "time", SimpleNamespace(sleep=ctrl_c))
        run(*GET, status=1)
    assert (held(), len(services.submitted)) == ([], 1)
    assert "Taking up" in run(*GET)
    assert (len(held()), len(services.submitted)) == (1, 1)


@pytest.mark.parametrize("expired", [False, True])
def test_a_broken_transfer_leaves_no_file_and_is_resumed(run, services, monkeypatch, expired):
    monkeypatch.setattr(data_store, "_CHUNK_BYTES", 1000)
    scenario()
    services.breaks = 99
    assert "Run this again" in run(*GET, status=1)
    (part,) = Path("sea/.unfinished").glob("*.part")
    assert (held(), (got := part.stat().st_size) > 0) == ([], True)
    services.breaks, services.ranges = 0, []
    if expired:
        services.jobs.clear()
    run(*GET)
    assert (services.ranges, len(services.submitted)) == (([], 2) if expired else ([got], 1))
    assert Path("sea", *held()).read_bytes() == [*services.jobs.values()][-1]["data"]
    assert not part.parent.exists()


def test_it_waits_as_long_as_a_busy_service_asks(run, services):
    scenario()
    services.busy = services.breaks = 1
    run(*GET)
    assert (services.waits[0], len(held())) == (17, 1)
    scenario("2025-03-01T00:00:00Z")
    services.busy = 99
    assert "run this again later" in run(*GET, status=1)


def test_refusals_give_the_remedy_and_never_the_key(run, services, monkeypatch, caplog):
    scenario()
    services.refusal = as_json({"title": "required licences not accepted"}, 403)
    assert "accept its licence" in run(*GET, status=2)
    for key, remedy in (("wrong-secret", "refuses the key"), ("12:wrong-secret", "no user number")):
        monkeypatch.setenv("CDSAPI_KEY", key)
        printed = run(*GET, status=2) + json.dumps(run(*GET, "--json", status=2))
        assert "CDSAPI_KEY: " in printed
        assert remedy in printed
        assert "wrong-secret" not in printed + caplog.text
    monkeypatch.setenv("CDSAPI_KEY", KEY)
    monkeypatch.setenv("CDSAPI_URL", services.url + "/elsewhere")
    assert "give the url" in run(*GET, status=2)
    monkeypatch.delenv("CDSAPI_KEY")
    Path("cdsapirc").unlink()
    assert "free account" in run(*GET, status=2)
    assert held() == []


def test_a_failed_job_stops_no_other_and_is_asked_for_again(run, services):
    study("2025-01-06T00:00Z", "2025-02-06T00:00Z")
    services.failing = {"01"}
    assert "MARS is down" in run(*GET, status=1)
    assert [name[:12] for name in held()] == ["era5_2025-02"]
    services.failing = set()
    run(*GET)
    assert [body["month"] for body in services.submitted] == [["01"], ["02"], ["01"]]


def test_a_file_that_lacks_a_field_is_not_kept(run, services):
    scenario()
    services.garbled = True
    assert "whole fields" in run(*GET, status=1)
    assert {path.name for path in Path("sea").iterdir()} == {RECORD, "requests.json"}


def test_a_forecast_goes_on_after_a_broken_transfer_and_a_late_run(run, services):
    scenario("2026-07-20T12:00:00Z")
    services.breaks = 99
    assert "run this again" in run(*GET, status=1)
    assert {path.name for path in Path("sea").iterdir()} == {RECORD, "requests.json"}
    services.breaks, services.last_step = 2, 15
    assert "not yet all of it" in run(*GET, status=1)
    assert held() == ["forecast_2026072000_012h.grib", "forecast_2026072000_015h.grib"]
    services.last_step, services.asked = 360, []
    assert run(*GET, "--json")["weather"] == ["sea/forecast_2026072000_*.grib"]
    assert services.asked[0] == "/20260720/00z/ifs/0p25/oper/20260720000000-18h-oper-fc.index"


def test_bad_input(run, services, monkeypatch):
    scenario("2026-09-01T00:00:00Z")
    assert "v.toml: she leaves at 2026-09-01" in run(*GET, status=2)
    scenario("1930-01-01T00:00:00Z")
    assert "when ERA5 begins" in run(*GET, status=2)
    scenario()
    for words in (["--download", "sea"], [], ["a.nc", "--for", "v.toml"], [*GET[1:], "--out", "x"]):
        run("weather", *words, status=2)
    monkeypatch.setattr(download.shutil, "disk_usage", lambda _: SimpleNamespace(free=10))
    assert "choose another folder" in run(*GET, status=2)
    Path("sea/requests.json").write_text("[1]")
    assert "requests.json: this is not" in run(*GET, status=2)
    Path("sea/requests.json").write_text('{"format_version": 2}')
    assert "upgrade" in run(*GET, status=2)
    assert services.asked == []


BOTH = ("2025-01-06T00:00Z", "2026-07-20T12:00Z")


@pytest.mark.parametrize("limit", [1, 2, 3])
def test_a_job_that_a_full_queue_rejects_is_asked_for_again(run, services, limit):
    study(*(f"2025-{month:02}-06T00:00Z" for month in range(1, 13)))
    services.queue_limit = limit
    assert "queue is full" in run(*GET)
    assert (len(held()), len(services.submitted) < 20) == (12, True)


def test_a_queue_that_stays_full_is_named(run, services, monkeypatch):
    monkeypatch.setattr(data_store, "_MOST_REJECTIONS", 5)
    scenario()
    services.queue_limit = 0
    assert "stays full" in run(*GET, status=1)
    assert services.waits == sorted(services.waits)


def test_a_stall_in_a_later_range_of_bytes_is_given_up(run, services, monkeypatch):
    monkeypatch.setattr(open_data, "TIMEOUT_S", 0.5)
    scenario("2026-07-20T12:00:00Z")
    services.stalls = 2
    assert not any(box["missing"] for box in run(*GET, "--json")["boxes"])
    assert (services.stalls, len(held()) > 3) == (0, True)


def test_every_file_comes_though_three_replies_in_ten_are_refusals(run, services):
    study(*BOTH)
    services.refused = 0.3
    assert not any(box["missing"] for box in run(*GET, "--json")["boxes"])
    assert {name[:4] for name in held()} == {"era5", "fore"}


def test_a_failed_service_does_not_stop_the_other(run, services):
    study(*BOTH)
    services.no_forecast = True
    assert "is not served now" in run(*GET, status=1)
    assert {name[:4] for name in held()} == {"era5"}


def test_the_forecast_is_asked_for_to_fifteen_days(run):
    scenario("2026-08-02T00:00:00Z")
    run(*GET)
    assert held()[0] == "forecast_2026072000_312h.grib"
