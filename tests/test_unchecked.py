"""Nothing unchecked is called safe, and what is missing or assumed is said first."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner

import seaweigh as sw
from seaweigh.cli import main
from seaweigh.errors import Alert
from seaweigh.geo.ports import find_port
from seaweigh.vessel.from_ais import estimate_ship
from tests.seas import START, dataset, hill, straight, voyage, weather

PRICES = {"time": 2.2, "fuel": 1}


def statuses(evaluation):
    return {each.limit: each.status for each in evaluation.checks}


def run(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)))
    assert result.exit_code == 0, result.output
    return result.stdout


def test_a_voyage_that_is_mostly_beyond_the_forecast_is_refused():
    short = voyage(weather=weather(hours=(0, 3), step_h=3, swh=2.0))
    for act in (short.best_route, lambda: short.evaluate(straight())):
        with pytest.raises(sw.InputError, match=r"most of the voyage.*climatology"):
            act()
    held = replace(short, past_forecast="hold")
    assert statuses(held.evaluate(held.best_route().track))["slamming"] == "not checked"


def test_beyond_the_forecast_no_frozen_storm_is_dodged_and_nothing_is_checked():
    sea = weather(lons=(-45, -10), hours=(0, 36), swh=lambda *at: 1 + hill(9, lon=-20)(*at))
    scenario = voyage(start=(0, -34), end=(0, -18), weather=sea, limits=sw.Limits(wave_height_m=6))
    scenario = replace(scenario, vessel=scenario.vessel.at_setting(16))
    route = scenario.best_route()
    assert np.abs(route.track.points[:, 0]).max() < 0.05
    assert isinstance(route.warnings[0], Alert)
    assert "to its own mean" in route.warnings[0]
    (check,) = (c for c in scenario.evaluate(route.track).checks if c.limit == "wave_height_m")
    (stretch,) = check.stretches
    assert (check.status, stretch.end) == ("not checked", route.track.times[-1])
    assert stretch.start.timestamp() - route.track.seconds[0] == pytest.approx(36 * 3600, abs=200)
    held = replace(scenario, past_forecast="hold").best_route()
    assert np.abs(held.track.points[:, 0]).max() > 0.5


def test_a_forecast_fades_to_a_climatology():
    usual = (
        dataset(hours=(0, 0), swh=3.0).squeeze("time", drop=True).expand_dims(month=range(1, 13))
    )
    sea = sw.read_weather([dataset(hours=(0, 6), swh=1.0), usual])
    times = [START + np.timedelta64(hours, "h") for hours in (0, 6, 12, 18, 24)]
    track = sw.Track(times, [0] * 5, [-28, -26.5, -25, -23.5, -22])
    evaluation = voyage(weather=sea).evaluate(track)
    assert evaluation.legs["wave_height_m"] == pytest.approx([1, 2, 3, 3], abs=0.01)
    assert any("to the climatology" in each for each in evaluation.warnings)
    assert sea.at((0, -25), "2025-06-01T00:00Z")["wave_height_m"] == pytest.approx(3)


def test_wind_alone_gives_a_sea_that_is_called_an_estimate():
    gale = weather(u10=-52 * 1852 / 3600, v10=0.0)
    evaluation = voyage(weather=gale).evaluate(straight(hours=60))
    assert evaluation.legs["wave_height_m"][0] == pytest.approx(
        9, abs=0.3
    )  # the WMO's, in force 10
    assert evaluation.totals["green_water"] > 0.01
    assert any(isinstance(w, Alert) and "estimate from the wind" in w for w in evaluation.warnings)
    assert statuses(evaluation)["stability"] == "kept"
    assert statuses(evaluation)["surf_riding"] == "not checked"


@pytest.mark.parametrize(("values", "share"), [(0.9, 0.9), (90.0, 0.9)])
def test_ice_in_per_cent_that_never_passes_one_is_a_fraction(values, share):
    data = dataset(siconc=values).rename(siconc="ice")
    data["ice"].attrs = {"units": "percent", "long_name": "Sea ice concentration"}
    sea = sw.read_weather(data)
    assert sea.at((0, -25), "2025-01-06T06:00Z")["ice_concentration"] == pytest.approx(share)
    assert any("read as a fraction" in each for each in sea.warnings) == (values < 1)


def test_a_thickness_over_the_cell_is_divided_by_the_concentration():
    own = dataset(siconc=0.2, sithick=0.3)
    roms = own.rename(siconc="aice", sithick="hice")
    roms["hice"].attrs["long_name"] = "average ice thickness in cell"
    found = [sw.read_weather(each).at((0, -25), "2025-01-06T06:00Z") for each in (own, roms)]
    assert [each["ice_thickness_m"] for each in found] == pytest.approx([0.3, 1.5])


@pytest.mark.parametrize("hours", [20, 60])
def test_a_track_that_is_not_at_her_one_setting_burns_what_it_needs(hours):
    free = voyage(weather=weather(swh=6.0, mwd=90.0))
    fixed = replace(free, vessel=free.vessel.at_setting(16))
    burnt = [each.evaluate(straight(hours=hours)).totals["fuel"] for each in (free, fixed)]
    assert burnt[1] == pytest.approx(burnt[0], rel=1e-6)


def test_a_turn_is_tested_against_a_stand_off():
    # A right angle at a radius of 1 passes 0.41 inside its corner, on the way to this mine.
    mine = np.array([0.45, -0.45]) / 60 + (0, -25)
    scenario = voyage(
        start=(0, -25.2),
        end=(0.2, -25),
        via=[(0, -25)],
        hazards=[sw.Hazards([mine], stand_off_nmi=0.4)],
        limits=sw.Limits(turning_radius_nmi=1),
        lattice=sw.Lattice(stages=6, lanes=9, slots=4),
    )
    times = [START + np.timedelta64(hours, "h") for hours in range(3)]
    (breach,) = scenario.evaluate(sw.Track(times, [0, 0, 0.2], [-25.2, -25, -25])).breaches
    assert breach.value == pytest.approx(0.45 * 2**0.5 - (2**0.5 - 1), abs=0.01)
    assert not scenario.evaluate(scenario.best_route().track).breaches


@pytest.mark.parametrize(
    ("details", "words"),
    [({"verdict": "unsupported"}, '"unsupported"'), ({"consistency_ratio": 6.1}, "ratio of 6.1")],
)
def test_unsound_weights_are_the_first_thing_said(details, words):
    sound = sw.Weights({"time": 1, "fuel": 1})
    doubted = voyage().with_weights(replace(sound, details=details))
    assert words in doubted.best_route().warnings[0]
    assert not any(words in each for each in doubted.with_weights(sound).best_route().warnings)


def test_where_speed_has_no_price_she_keeps_her_service_speed():
    scenario = voyage(prices={"distance": 1}, lattice=sw.Lattice())
    route = scenario.best_route()
    knots = route.totals["distance"] / route.totals["time"]
    assert knots == pytest.approx(scenario.vessel.particulars.service_speed_kn, rel=0.04)
    assert any("service speed" in each for each in route.warnings)


def test_money_has_prices_that_suit_her_and_says_so_first():
    ship = sw.MotorShip.preset("large_container")
    route = voyage(vessel=ship, prices={"money": 1}).best_route()
    knots = route.totals["distance"] / route.totals["time"]
    assert knots == pytest.approx(ship.particulars.service_speed_kn, rel=0.02)
    assert route.warnings[0].startswith("Money assumes")
    own = voyage(vessel=ship.changed(fuel_usd_t=500, hire_usd_day=60_000), prices={"money": 1})
    assert not any("Money assumes" in each for each in own.best_route().warnings)


@pytest.mark.parametrize(
    ("length_m", "breadth_m", "kind"),
    [(366, 51, "container"), (294, 32, "container"), (292, 45, "bulker"), (362, 65, "bulker")],
)
def test_a_cargo_ships_proportions_tell_her_type(length_m, breadth_m, kind):
    ship = estimate_ship({"ship_type": "70", "length_m": length_m, "breadth_m": breadth_m}, 16.4)
    assert ship.particulars.ship_type == kind


def test_dunkirk_is_asked_about():
    with pytest.raises(sw.InputError, match=r"could be .*France.* or .*United States"):
        find_port("Dunkirk")
    assert find_port("Dunkirk, France").country == "France"


def test_the_lattice_reaches_her_slow_speeds_and_a_saved_front_keeps_its_error(tmp_path):
    head_sea = weather(hours=(0, 240), swh=6.0, mwd=90.0)
    scenario = voyage(end=(0, -26), weather=head_sea, limits=sw.Limits(defaults=False))
    scenario = replace(scenario, lattice=sw.Lattice(lanes=1))
    front = sw.pareto_front(scenario.build_network(), ["time", "fuel"])
    least = replace(scenario, prices={"fuel": 1}).best_route().totals["fuel"]
    assert front.values[:, 1].min() == pytest.approx(least, rel=0.05)
    front.save(tmp_path)
    saved = sw.load_front(tmp_path)
    assert (saved.lattice_error, saved.breaches) == (front.lattice_error, [])
    assert saved.lattice_error is not None


def test_a_front_lists_the_points_that_break_a_limit_between_samples():
    narrow = sw.Constraint(
        "race", lambda s: s.speed_kn * (np.abs(s.lon + 25.01) < 0.04), at_most=15
    )
    scenario = voyage(limits=sw.Limits(custom=[narrow]), lattice=sw.Lattice(stages=2, lanes=1))
    front = sw.pareto_front(scenario.build_network(), ["time", "fuel"])
    alerted = [p for p in range(len(front)) if any("race" in w for w in front.route(p).warnings)]
    assert 0 < len(alerted) < len(front)
    assert front.breaches == alerted


@pytest.fixture(scope="module")
def stormy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stormy")
    dataset(swh=lambda *at: 1 + hill(5)(*at), mwd=90.0).to_netcdf(folder / "sea.nc")
    (folder / "voyage.toml").write_text(
        'from = [0, -28]\nto = [0, -22]\ndepart = 2025-01-06T12:00:00Z\nvessel = "s175"\n'
        'weather = "sea.nc"\nprices = {time = 30, fuel = 1}\n'
    )
    printed = run("route", folder / "voyage.toml", "--out", folder)
    return folder, printed, json.loads((folder / "route.json").read_text())


def test_a_route_has_few_waypoints_and_a_table_by_day(stormy):
    folder, printed, result = stormy
    assert len(result["waypoints"]) <= 10 < len(result["schedule"])
    legs = [each["leg"] for each in result["waypoints"][:-1]]
    assert sum(leg["fuel"] for leg in legs) == pytest.approx(result["totals"]["fuel"])
    days = list(csv.DictReader((folder / "days.csv").read_text().splitlines()))
    assert [day["date"] for day in days] == ["2025-01-06", "2025-01-07"]
    assert sum(float(day["fuel_t"]) for day in days) == pytest.approx(
        result["totals"]["fuel"], abs=0.02
    )
    worst = max(leg["wave_height_m"] for leg in legs)
    assert max(float(day["wave_height_m"]) for day in days) == pytest.approx(worst, abs=0.01)
    assert "Arcs removed" not in printed
    assert "Arcs removed" in run("route", folder / "voyage.toml", "--verbose")


def test_every_output_says_what_was_not_checked(stormy):
    folder, printed, result = stormy
    assert printed.startswith("It breaks no limit that was checked. Not checked:")
    unchecked = {each["limit"] for each in result["checks"] if each["status"] == "not checked"}
    assert unchecked == {"stability", "under_keel_m"}
    for name in ("route.gpx", "route.rtz", "route.geojson", "report.html"):
        assert result["headline"] in (folder / name).read_text()
    assert "not checked: stability under_keel_m" in (folder / "route.csv").read_text()


@pytest.mark.parametrize("suffix", ["csv", "gpx", "rtz", "geojson"])
def test_an_export_reads_back_with_its_changes_of_speed(stormy, suffix):
    folder, _, result = stormy
    track = sw.read_track(folder / f"route.{suffix}")
    assert track.points.tolist() == [[each["lat"], each["lon"]] for each in result["schedule"]]
    assert ["'leg_fuel_t'" in each for each in track.warnings] == [True] * (suffix == "csv")


def test_changes_of_speed_are_dropped_from_a_route_that_was_edited(stormy, tmp_path):
    folder, _, result = stormy
    text, end = (folder / "route.gpx").read_text(), result["waypoints"][-1]
    assert text.count("<rtept") == len(result["waypoints"])
    for point in result["waypoints"]:
        text = text.replace(f'<rtept lat="{point["lat"]}"', f'<rtept lat="{point["lat"] + 0.1}"')
    (tmp_path / "edited.gpx").write_text(text)
    track = sw.read_track(tmp_path / "edited.gpx")
    assert (len(track), track.points[-1, 1]) == (len(result["waypoints"]), end["lon"])
    assert "has been edited" in track.warnings[0]


def test_the_request_for_depths_holds_the_voyage(stormy):
    folder, _, result = stormy
    box = json.loads(run("weather", "--for", folder / "voyage.toml", "--json"))["depths"]
    for point in result["waypoints"]:
        assert box["south"] < point["lat"] < box["north"]
        assert box["west"] <= point["lon"] <= box["east"]
