"""Fitting recovers a known ship, says what a log cannot tell, and predicts a real one."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tomli_w

import seaweigh as sw
from tests.performance.logs import GIVEN, HULL, REAL, TRUTH, generated, saved
from tests.seas import straight, voyage
from tests.vessel.states import state

pytestmark = pytest.mark.slow

SPEED, FUEL, DRAUGHT, HEADING, WIND, WIND_FROM, WAVES = generated(rows=1).columns[1:]
KNOWN = {"speed_exponent": TRUTH["fuel_exponent"]}
KNOWN |= {key: TRUTH[key] for key in ("draught_exponent", "wind_factor", "wave_factor")}


def fit(frame, folder, ship=GIVEN):
    return sw.fit_ship(ship, saved(frame, folder))


def fuel_in_trials(ship):
    trials = {"speed": [10, 12, 14, 11, 11], "hs": [0, 0, 0, 3, 2], "wind": [0, 0, 0, 12, 12]}
    trials["off_bow"] = [0, 0, 0, 20, 150]
    return np.array([state(ship.at_draught(each), **trials)["fuel"] for each in (7.5, 12)])


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_known_ship_is_recovered_through_one_bad_row_in_ten(tmp_path, seed):
    frame, rng = generated(seed), np.random.default_rng(seed)
    frame[FUEL] *= np.where(rng.random(len(frame)) < 0.1, rng.uniform(0.1, 5, len(frame)), 1)
    found = fit(frame, tmp_path)
    for name, truth in KNOWN.items():
        each = found.estimates[name]
        assert abs(each["value"] - truth) < 3 * each["sd"] < 0.45 * truth, name
    assert fuel_in_trials(found.ship) == pytest.approx(fuel_in_trials(REAL), rel=0.03)
    assert found.held_out_error < 0.04 < found.regression_error < found.before.median_error


def test_the_standard_deviations_are_about_right(tmp_path):
    fits = [
        fit(generated(seed, rows=120, noise=0.06), tmp_path).estimates for seed in range(10, 22)
    ]
    z = [(each[key]["value"] - KNOWN[key]) / each[key]["sd"] for each in fits for key in KNOWN]
    assert 0.5 < np.sqrt(np.mean(np.square(z))) < 1.3


def test_a_ship_that_is_right_is_left_so(tmp_path):
    ship = sw.MotorShip.preset("product_tanker")
    found = fit(generated(4, noise=0.01, ship=ship), tmp_path, ship)
    assert fuel_in_trials(found.ship) == pytest.approx(fuel_in_trials(ship), rel=0.01)
    assert found.ship.drive.top_kn == pytest.approx(ship.drive.top_kn, rel=0.01)
    found.save(tmp_path / "vessel.toml")
    again = sw.load_vessel(tmp_path / "vessel.toml")
    assert again.describe() == found.ship.describe()
    assert again.describe()["origins"]["gm_m"] == "assumed"


def test_a_narrow_range_of_speeds_keeps_the_prior_exponent(tmp_path):
    found = fit(generated(speeds=(12, 12.8)), tmp_path)
    assert "exponent cannot be fitted" in found.warnings[0]
    assert not found.estimates["speed_exponent"]["fitted"]
    kept = found.ship.engine.power_kw([8, 14]) / GIVEN.engine.power_kw([8, 14])
    assert kept[0] == pytest.approx(kept[1], rel=2e-3)
    assert found.after.median_error < 0.04
    slow = voyage(vessel=found.ship).evaluate(straight(hours=40))
    assert "fitted to a log of 12 to 12.8 kn" in slow.warnings[0]


def test_one_engine_setting_does_not_flatten_the_curve(tmp_path):
    """The speed then varies by what the log does not show, and a regression finds no slope."""
    frame = generated(speeds=(10.5, 13.5))[["time", SPEED]].assign(**{FUEL: 27.0})
    found = fit(frame, tmp_path)
    assert "one engine setting" in found.warnings[0]
    assert found.estimates["speed_exponent"]["value"] > 2.5
    assert any("regression predicts" in note for note in found.warnings)
    assert any("count twice" in note for note in found.warnings)
    assert found.ship.particulars.fuel_uncertainty >= 0.1


def test_estimated_waves_fit_no_wave_factor_and_are_not_charged_to_the_wind(tmp_path):
    path = saved(generated(5).drop(columns=WAVES), tmp_path)
    found = sw.fit_ship(GIVEN, path)
    assert found.ship.particulars.wave_factor == 1
    assert found.ship.particulars.wind_factor < 2
    found.save(tmp_path / "vessel.toml")
    again = sw.check_ship(sw.load_vessel(tmp_path / "vessel.toml"), path)
    assert again.median_error == found.after.median_error
    assert again.median_error == pytest.approx(found.held_out_error, rel=0.1)


@pytest.mark.parametrize("drift", [0.0, 0.12])
def test_drift_is_measured(tmp_path, drift):
    found = fit(generated(6, drift=drift), tmp_path)
    assert found.after.drift["per_year"] == pytest.approx(drift, abs=0.025)
    assert any("drifts" in note for note in found.warnings) == bool(drift)
    assert (found.ship.particulars.fuel_uncertainty > 0.025) == bool(drift)


def test_fuel_and_power_together_give_the_specific_consumption(tmp_path):
    ship = sw.MotorShip(**HULL, engine_kw=9000, sfoc_g_kwh=205)
    frame = generated(noise=0, ship=ship, speeds=(9, 12))
    frame["power (kW)"] = np.interp(frame[FUEL] / 24, ship.engine.t_h, ship.engine.kw)
    found = fit(frame, tmp_path, sw.MotorShip(**HULL, engine_kw=9000))
    assert found.ship.particulars.sfoc_g_kwh == pytest.approx(205, rel=1e-3)
    assert found.ship.engine.power_kw(11) == pytest.approx(ship.engine.power_kw(11), rel=0.01)
    frame["power (kW)"] /= 1000
    with pytest.raises(sw.InputError, match="g/kWh"):
        fit(frame, tmp_path)


@pytest.mark.parametrize(
    "keys",
    [
        {"speed_loss": "kwon"},
        {"fuel": {"speed_kn": [8, 11, 15], "fuel_t_h": [0.3, 0.7, 1.7]}},
        {"sailing_draught_m": 8, "fixed_speed_kn": 12, "engine_kw": 11_000},
        {"power": {"speed_kn": [8, 11, 15], "power_kw": [1500, 3500, 9000]}, "top_fuel_t_h": 1.6},
    ],
)
def test_the_fit_is_the_same_however_the_ship_was_given(tmp_path, keys):
    found = fit(generated(7, noise=0.01), tmp_path, sw.MotorShip(**HULL, **keys))
    free = found.ship.changed(fixed_speed_kn=None)
    assert fuel_in_trials(free) == pytest.approx(fuel_in_trials(REAL), rel=0.02)


def test_the_command_writes_a_ship_that_routes(run):
    Path("ship.toml").write_text(tomli_w.dumps(HULL))
    generated(rows=100).to_csv("log.csv", index=False)
    before = run("vessel", "ship.toml", "--log", "log.csv", "--json")
    result = run("vessel", "ship.toml", "--log", "log.csv", "--fit", "--out", "fit", "--json")
    assert result["fit"]["median_error_before"] == before["log"]["median_error"] > 0.1
    assert result["log"]["median_error"] < 0.035
    assert json.loads(Path("fit/log.json").read_text())["log"] == result["log"]
    assert all(Path(file).stat().st_size for file in result["files"])
    assert len(pd.read_csv("fit/rows.csv")) == 100
    ship = sw.load_vessel("fit/vessel.toml")
    assert ship.particulars.fuel_uncertainty == result["fit"]["fuel_uncertainty"] < 0.05
    fuels = [
        voyage(vessel=each).evaluate(straight(hours=30)).totals["fuel"] for each in (ship, REAL)
    ]
    assert fuels[0] == pytest.approx(fuels[1], rel=0.03)
    assert "not kept" in run("vessel", "ship.toml", "--log", "log.csv", "--fit")
    assert "add --log" in run("vessel", "ship.toml", "--fit", status=2)
    refit = ("vessel", "fit/vessel.toml", "--log", "log.csv", "--fit", "--out", "fit")
    assert "vessel.toml" in run(*refit, status=2)


@pytest.mark.parametrize("seed", range(6))
def test_a_short_log_that_hardly_varies_is_fitted_and_drawn(run, seed):
    rng = np.random.default_rng(seed)
    frame = generated(seed, rows=int(rng.integers(10, 30)), step_h=int(rng.choice([1, 24, 900])))
    for column in frame.columns[1:]:
        if seed == 0 or rng.random() < 0.6:
            frame[column] = frame[column].median() * (1 + 1e-15 * rng.random(len(frame)))
    frame.drop(columns=frame.columns[3:][rng.random(5) < 0.3]).to_csv("log.csv", index=False)
    result = run("vessel", "product_tanker", "--log", "log.csv", "--fit", "--out", "fit", "--json")
    assert result["log"]["used"] == len(frame)
    again = run("vessel", "fit/vessel.toml", "--log", "log.csv", "--json")
    assert again["log"]["median_error"] == result["log"]["median_error"]


def test_a_real_ships_months_are_predicted_better_than_by_regression(real_data):
    path = real_data / "logs" / "gas_carrier_2017-18.csv"
    found = sw.fit_ship(sw.load_vessel(real_data / "logs" / "gas_carrier.toml"), path)
    rows = pd.read_csv(path, parse_dates=["time"])[found.after.table["dropped"] == ""]
    time, fuel, _, speed, heading, wind, wind_from, draught = (rows[each] for each in rows)
    ahead = wind * np.cos(np.radians(wind_from - heading))
    logs = [np.ones(len(rows)), np.log(speed), np.log(draught)]
    for weather_terms in ([wind], [wind, ahead], [wind**2, wind * ahead, wind, ahead]):
        terms, errors = np.column_stack([*logs, *weather_terms]), []
        for month in time.dt.month.unique():
            out = (time.dt.month == month).to_numpy()
            line = np.linalg.lstsq(terms[~out], np.log(fuel[~out]))[0]
            errors += list(np.abs(np.exp(terms[out] @ line) / fuel[out] - 1))
        assert found.held_out_error < np.median(errors)
    assert found.after.used + sum(found.after.dropped.values()) == 8608
