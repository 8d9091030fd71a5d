from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import seaweigh as sw
from seaweigh.vessel import motions
from seaweigh.vessel.base import criterion_of
from seaweigh.vessel.ship_measures import MEASURES
from tests.seas import straight, voyage, weather
from tests.vessel.states import state

MODELS = ["zhao", "wu", "kwon", "bowditch", "fujiwara", ["bowditch", "fujiwara"]]
SHIPS = [sw.MotorShip.preset(n, speed_loss=m) for n in ("s175", "bulk_carrier") for m in MODELS]
COASTER = {"length_m": 80, "breadth_m": 12, "draught_m": 5, "displacement_t": 3700, "gm_m": 0.8}
COASTER["service_speed_kn"] = 11
ships = st.sampled_from([*SHIPS, sw.MotorShip(**COASTER)])
seas = st.fixed_dictionaries(
    {
        "hs": st.floats(0, 20),
        "period": st.floats(0, 25),
        "wind": st.floats(0, 70),
        "speed": st.floats(0, 30),
    }
)


@given(ships, seas, st.floats(0, 180))
def test_results_are_finite_and_alike_to_port_and_starboard(ship, sea, angle):
    both = state(ship, **sea, off_bow=[angle, -angle])
    for name in MEASURES:
        assert 0 <= both[name][0] < np.inf, name
        assert both[name][0] == pytest.approx(both[name][1], rel=1e-9, abs=1e-12), name


@given(ships, st.floats(1, 30), st.floats(0, 180))
def test_a_calm_costs_only_fuel(ship, speed, angle):
    calm = state(ship, speed=speed, off_bow=angle)
    assert calm["engine"] == pytest.approx(speed)
    assert calm["safety_index"] == calm["seakeeping_index"] == 1
    costed = {"time", "sea_time", "distance", "engine", "fuel", "co2", "money"}
    assert (calm["ice_numeral"], calm["ice_distance"]) == (30, 60)  # those of open water
    benefits = {"safety_index", "seakeeping_index", "ice_numeral", "ice_distance"}
    for name in set(MEASURES) - costed - benefits:
        assert criterion_of(ship, name).function(calm) == pytest.approx(0, abs=1e-12), name


@given(ships, seas, st.floats(0, 180))
def test_a_storm_never_saves_fuel(ship, sea, angle):
    assert (
        state(ship, **sea, off_bow=angle)["fuel"] >= state(ship, speed=sea["speed"])["fuel"] - 1e-9
    )


@given(st.floats(0.6, 25), st.floats(0, 180), st.floats(6, 20))
def test_the_table_of_moments_matches_the_integrals(speed, angle, period):
    ship = SHIPS[0]
    exact = motions.moments(ship.particulars, speed, np.radians([angle]), np.array([period]))
    table = state(ship, hs=1, period=period, off_bow=angle, speed=speed).moments
    for name in ("bow_motion", "bow_velocity", "bow_acceleration", "pitch", "roll"):
        found, truth = (np.sqrt(getattr(each, name)).item() for each in (table, exact))
        assert found == pytest.approx(truth, rel=0.03, abs=3e-4), name


@pytest.mark.parametrize(
    ("model", "within", "beyond"),
    [
        ("zhao", {"swh": 9}, {"swh": 11}),
        ("wu", {"swh": 5}, {"swh": 7}),
        ("bowditch", {"swh": 6}, {"swh": 8}),
        ("kwon", {"u10": 12, "v10": 0}, {"u10": 17, "v10": 0}),
        ("fujiwara", {"u10": 30, "v10": 0}, {"u10": 40, "v10": 0}),
    ],
)
def test_each_speed_loss_warns_outside_its_range(model, within, beyond):
    def warns(sea):
        scenario = voyage(
            vessel=sw.MotorShip.preset("s175", speed_loss=model), weather=weather(**sea)
        )
        return any(f"The {model} speed loss" in w for w in scenario.evaluate(straight()).warnings)

    assert (warns(within), warns(beyond)) == (False, True)


def test_measured_responses_replace_the_estimates(tmp_path):
    ship, rows = SHIPS[0].particulars, []
    for speed in (10, 20):
        for angle in (0, 90, 180):
            for omega in np.arange(0.1, 1.6, 0.01):
                heave, pitch = motions.heave_and_pitch(ship, omega, speed, np.radians(angle))
                turns = np.angle([heave, pitch], deg=True)
                rows.append(
                    [speed, angle, omega, abs(heave), turns[0], np.degrees(abs(pitch)), turns[1], 2]
                )
    header = (
        "speed_kn,off_bow_deg,omega_rad_s,heave_m_m,heave_phase_deg,pitch_deg_m,pitch_phase_deg"
    )
    path = tmp_path / "responses.csv"
    np.savetxt(path, rows[::-1], "%.6f", ",", header=header + ",roll_deg_m", comments="")
    sea = {"hs": 8, "period": 14, "speed": 10.2}
    measured, estimated = (
        state(s, **sea) for s in (sw.MotorShip.preset("s175", responses=path), SHIPS[0])
    )
    for name in ("pitch", "green_water", "bow_acceleration"):
        assert measured[name] == pytest.approx(estimated[name], rel=0.03)
    assert measured["roll"] == pytest.approx(2 * 8 / 4, rel=0.01)  # 2° a metre of a sea's RMS
    np.savetxt(path, rows[1:], "%.6f", ",", header=header + ",roll_deg_m", comments="")
    with pytest.raises(sw.InputError, match="0 rows have speed_kn = 10, off_bow_deg = 0"):
        sw.MotorShip.preset("s175", responses=path)


def test_the_vessel_command_tells_given_from_estimated(run):
    Path("ship.toml").write_text(
        "".join(f"{key} = {value}\n" for key, value in COASTER.items())
        + "[gz]\nheel_deg = [10, 20, 30, 40, 50]\ngz_m = [0.13, 0.18, 0.13, 0.06, 0.0]\n"
        + "[fuel]\nspeed_kn = [5, 10, 15]\nfuel_t_h = [0.025, 0.2, 0.675]\n"
    )
    ship = run("vessel", "ship.toml", "--json")
    assert {"kg_m", "lateral_area_m2"} <= set(ship["estimates"])
    assert (ship["origins"]["gm_m"], ship["models"]["gz"]) == ("given", "given")
    assert ship["particulars"]["top_fuel_t_h"] == pytest.approx(2e-4 * 12.1**3)
    passes = [check["passes"] for check in ship["intact_criteria"]]
    assert passes == [True, False, False, False, False, True]
    assert "FAILS" in run("vessel", "ship.toml")
    assert "published" in run("vessel", "s175")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"draft_m": 9}, "did you mean 'draught_m'"),
        ({"displacement_t": 24_333_500}, "block coefficient"),
        ({"gm_m": -0.2}, "above 0"),
        ({"length_m": "175"}, "give a number"),
        ({"min_speed_kn": 30}, "rising order"),
        ({"fixed_speed_kn": 30}, "outside the engine's"),
        ({"speed_loss": ["zhao", "fujiwara"]}, "wind twice"),
        ({"gz": {"heel_deg": [0, 10, 20], "gz_m": [0, 0.1, 0.2]}}, "reach 50°"),
        ({"fuel": {"speed_kn": [10, 12], "fuel_t_h": [1, 2]}}, "three values"),
    ],
)
def test_bad_particulars_are_named(changes, words):
    with pytest.raises(sw.InputError, match=words):
        sw.MotorShip.preset("s175", **changes)


def test_a_ships_cached_moments_are_her_own(tmp_path, monkeypatch):
    monkeypatch.setenv("SEAWEIGH_CACHE", str(tmp_path))
    usual, tender = (sw.MotorShip.preset("s175", gm_m=gm).particulars for gm in (1.0, 0.5))
    made, other, again = (motions.MomentTable(ship)._cube for ship in (usual, tender, usual))
    assert len(list(tmp_path.iterdir())) == 2
    assert np.array_equal(made, again)
    assert not np.array_equal(made, other)
