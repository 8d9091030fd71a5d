"""The default model of a motor ship, against published figures and slow recomputation."""

import json

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.integrate import trapezoid
from scipy.optimize import brentq

import seaweigh as sw
from seaweigh.vessel import added_resistance, calm_water, presets
from seaweigh.vessel.powering import form_of
from seaweigh.vessel.state_kernels import quick_arccos
from seaweigh.vessel.windage import apparent_wind, fujiwara_cx
from tests.seas import straight, voyage, weather
from tests.vessel.states import state

KNOT = 1852 / 3600
PRESETS = {name: sw.MotorShip.preset(name) for name in presets.SHIPS}
TANKER = {"length_m": 174, "breadth_m": 32.2, "draught_m": 12, "displacement_t": 55_000}
TANKER |= {"gm_m": 2.2, "service_speed_kn": 13.5}
POWER = {"speed_kn": [6, 9, 12, 15], "power_kw": [500, 1600, 4000, 8500]}


def extra_fuel(ship, speed, **sea):
    return state(ship, speed=speed, **sea)["fuel"] / state(ship, speed=speed)["fuel"] - 1


def test_holtrop_and_mennens_worked_example():
    hull = calm_water.Hull(205, 32, 10, 37_500 / (205 * 32 * 10), 0.98, 0.75, -0.75, 20, 4)
    parts = calm_water.resistance_parts(hull, 25 * KNOT)
    assert hull.wetted_area_m2 == pytest.approx(7381.45, rel=1e-5)
    assert hull.run_m == pytest.approx(81.385, rel=1e-3)
    assert parts.friction == pytest.approx(869.63e3, rel=1e-3)
    assert parts.correlation == pytest.approx(221.98e3, rel=0.01)
    # Their ship has U-shaped sections aft and a transom, which give these two factors.
    assert 1.03 * hull.form_factor == pytest.approx(1.156, rel=1e-3)
    assert 0.9592 * parts.wave_making == pytest.approx(557.11e3, rel=0.015)


def coefficients(ship, degrees, lengths):
    keys = ("length_m", "breadth_m", "draught_m", "block", "entrance_m", "run_m", "pitch_gyradius")
    form = added_resistance.Form(*(ship[key] for key in keys))
    omega = np.sqrt(2 * np.pi * 9.81 / (np.array(lengths) * form.length_m))
    speed_ms = ship["speed_kn"] * KNOT
    return added_resistance.regular_wave_coefficient(form, speed_ms, np.radians(degrees), omega)


@pytest.mark.parametrize(
    ("degrees", "length", "expected"), [(0, 1.2, 7.188), (30, 0.3, 3.912), (90, 0.5, 3.653)]
)
def test_snnm_gives_what_ship_model_lib_does(degrees, length, expected):
    ship = {"length_m": 178, "breadth_m": 32.26, "draught_m": 11.57, "block": 0.84}
    ship |= {"entrance_m": 28, "run_m": 36, "pitch_gyradius": 0.25, "speed_kn": 12}
    assert coefficients(ship, degrees, length) == pytest.approx(expected, rel=0.002)


def test_snnm_meets_the_whole_reference_table(real_data):
    file = real_data.parent / "reference" / "added_resistance.json"
    if not file.exists():
        pytest.skip("needs the reference table")
    for ship in json.loads(file.read_text())["ships"]:
        for degrees, expected in ship["coefficient_by_degrees_off_bow"].items():
            found = coefficients(ship, float(degrees), ship["wavelength_over_length"])
            assert found == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("name", ["s175", "crude_tanker", "feeder_ballast"])
@given(st.floats(8, 15), st.floats(0, 180), st.floats(6, 16), st.floats(0, 25))
def test_the_compiled_tables_give_the_setting_that_plain_integration_does(
    name, speed, angle, period, wind
):
    ship = PRESETS[name]
    p, speed_ms, hs = ship.particulars, speed * KNOT, 3.0
    omega, turn = np.linspace(0.15, 6, 500), np.radians(np.arange(-89.5, 90))
    folded = np.arccos(np.cos(np.radians(angle) + turn))[:, None]
    regular = added_resistance.regular_wave_coefficient(form_of(p), speed_ms, folded, omega)
    peak = 2 * np.pi / period
    spectrum = 5 / 16 * hs**2 * peak**4 / omega**5 * np.exp(-1.25 * (peak / omega) ** 4)
    mean = np.average(trapezoid(2 * spectrum * regular, omega), weights=np.cos(turn) ** 8)
    waves_n = mean * 1025 * 9.81 * p.breadth_m**2 / p.length_m
    parts = wind * np.cos(np.radians(angle)), wind * np.sin(np.radians(angle))
    apparent, off_bow = apparent_wind(*parts, speed_ms)
    cx, cx_ahead = fujiwara_cx(p.windage, p.length_overall_m, p.breadth_m, np.array([off_bow, 0]))
    wind_n = 0.613 * p.frontal_area_m2 * (cx * apparent**2 - cx_ahead * speed_ms**2)

    def disc_efficiency(loading):
        return 2 / (1 + np.sqrt(1 + loading))

    calm_kw = ship.engine.power_kw(speed)
    ratio = 1 + (waves_n + wind_n) * speed_ms / (1000 * calm_kw * p.propulsive_efficiency)
    lost = disc_efficiency(p.thrust_loading) / disc_efficiency(p.thrust_loading * max(ratio, 1))
    found = state(ship, hs=hs, period=period, wind=wind, off_bow=angle, speed=speed)["engine"]
    assert ship.engine.power_kw(found) == pytest.approx(
        calm_kw * max(ratio, 0) * lost, rel=0.02, abs=0.02 * calm_kw
    )


def test_the_quick_arccosine_is_numpys():
    cosines = np.linspace(-1, 1, 20_001)
    assert quick_arccos(cosines) == pytest.approx(np.arccos(cosines), abs=5e-8)


def test_the_s175_is_near_a_plainer_calculation():
    """That is by SNNM too, with long-crested seas, a constant efficiency and a plain drag law."""
    sea = {"hs": [2, 4, 4], "period": [7.4, 10, 10], "wind": [8, 14, 14], "off_bow": [0, 0, 90]}
    ratios = extra_fuel(PRESETS["s175"], 15, **sea) / [0.19, 0.77, 0.33]
    assert np.all((ratios > 1 / 1.5) & (ratios < 1.5))


@pytest.mark.parametrize("name", PRESETS)
@pytest.mark.parametrize("share", [0.8, 1.0])
def test_a_sea_costs_most_ahead_and_little_astern(name, share):
    ship = PRESETS[name]
    sea = {"hs": 4, "period": 10, "wind": 14, "off_bow": [0, 90, 180]}
    ahead, abeam, astern = extra_fuel(ship, share * ship.particulars.service_speed_kn, **sea)
    assert ahead > abeam > astern
    assert -0.15 < astern < 0.25


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_sound_and_best_at_her_service_speed_by_default(name):
    ship = PRESETS[name]
    described, p = ship.describe(), ship.particulars
    assert described["warnings"] == []
    assert described["weather_criterion"]["passes"]
    assert described["origins"]["service_speed_kn"] == "assumed"
    price = ship.default_prices()[0]["time"]
    speeds = np.linspace(p.min_speed_kn, p.top_speed_kn, 400)
    per_mile = (price + state(ship, speed=speeds)["fuel"]) / speeds
    assert speeds[per_mile.argmin()] == pytest.approx(p.service_speed_kn, rel=0.01)


def test_a_preset_in_ballast_has_two_names():
    by_key, by_name = (
        sw.MotorShip.preset("Capesize", ballast=True),
        sw.load_vessel("capesize-ballast"),
    )
    assert by_key.particulars == by_name.particulars
    assert by_key.draught_m < 0.7 * PRESETS["capesize"].draught_m


@given(
    st.floats(15, 450),
    st.floats(2.5, 12),
    st.floats(1.2, 9),
    st.floats(0.25, 0.99),
    st.floats(0.05, 0.6),
    st.sampled_from(["tanker", "bulker", "container", "lng", "passenger", "other"]),
)
def test_any_hull_has_a_rising_curve_and_finite_fuel(length, slender, flat, block, froude, kind):
    breadth = length / slender
    ship = sw.MotorShip(
        length_m=length,
        breadth_m=breadth,
        draught_m=breadth / flat,
        displacement_t=1.025 * block * length * breadth**2 / flat,
        gm_m=0.03 * breadth,
        service_speed_kn=froude * np.sqrt(9.81 * length) / KNOT,
        ship_type=kind,
    )
    assert np.all(np.diff(ship.engine.kw) > 0)
    speed = ship.particulars.service_speed_kn
    rough = state(ship, hs=5, wind=20, off_bow=np.arange(0, 181, 30), speed=speed)["fuel"]
    assert np.all(np.isfinite(rough) & (rough >= 0))


def test_an_unusual_hull_is_told_so():
    (note,) = sw.MotorShip.preset("ferry", service_speed_kn=35, engine_kw=1e5).notes()
    assert "Froude number" in note


def test_a_power_table_is_followed_and_fuel_goes_by_load():
    ship = sw.MotorShip(**TANKER, power=POWER, engine_kw=10_000, top_speed_kn=15, sfoc_g_kwh=170)
    grams = state(ship, speed=POWER["speed_kn"])["fuel"] / POWER["power_kw"] * 1e6
    load = np.array(POWER["power_kw"]) / 10_000
    relative = 0.455 * load**2 - 0.71 * load + 1.28
    assert grams == pytest.approx(170 * relative / relative[-1], rel=1e-4)


def test_a_fuel_table_sets_the_calm_and_weather_adds_the_same_tonnes():
    estimated = sw.MotorShip(**TANKER)
    speeds = [7, 10, 13, 15]
    ship = sw.MotorShip(
        **TANKER, fuel={"speed_kn": speeds, "fuel_t_h": [6e-4 * v**3 for v in speeds]}
    )
    calm, rough = (state(ship, speed=12, hs=hs)["fuel"] for hs in (0, 2))
    assert calm == pytest.approx(6e-4 * 12**3)
    usual = np.diff(state(estimated, speed=12, hs=[0, 2])["fuel"])
    assert rough - calm == pytest.approx(usual, rel=0.1)


def test_the_engines_rating_sets_the_top_speed_and_slows_her_in_a_sea():
    small, large = (sw.MotorShip(**TANKER, engine_kw=kw) for kw in (8_000, 11_000))
    assert small.engine.power_kw(small.drive.top_kn) == pytest.approx(0.85 * 8_000, rel=1e-3)
    assert small.engine.power_kw(12) == pytest.approx(large.engine.power_kw(12), rel=1e-4)
    sea = {"hs": 4, "period": 10, "wind": 14}
    best = brentq(lambda kn: small.load(state(small, speed=kn, **sea))[0] - 1, 1, 20)
    head_sea = weather(swh=4, pp1d=10, mwd=90, u10=-14, v10=0)
    line = sw.Lattice(stages=4, lanes=1)
    fastest = voyage(vessel=small, weather=head_sea, prices={"time": 1}, lattice=line).best_route()
    assert fastest.totals["distance"] / fastest.totals["time"] == pytest.approx(best, rel=0.002)
    assert best < 0.75 * small.drive.top_kn


@pytest.mark.parametrize(
    ("name", "keys", "top_kn"),
    [
        ("product_tanker", {"top_speed_kn": 13.5}, 13.5),
        ("product_tanker", {"service_speed_kn": 15}, 15),
        ("product_tanker", {"top_speed_kn": 18}, None),
        ("product_tanker", {"engine_kw": 4000}, None),
        ("s175", {"top_speed_kn": 20}, 20),
    ],
)
def test_a_speed_or_a_rating_limits_her_and_leaves_her_curve_alone(name, keys, top_kn):
    ship = sw.MotorShip.preset(name, **keys)
    assert ship.engine.power_kw(11) == pytest.approx(PRESETS[name].engine.power_kw(11), rel=1e-4)
    if top_kn:
        assert (ship.drive.top_kn, ship.notes()) == (top_kn, [])
    else:
        rating = ship.particulars.engine_kw
        assert ship.engine.power_kw(ship.drive.top_kn) == pytest.approx(rating, rel=1e-3)
        assert "cannot make" in ship.notes()[0]


def test_tables_of_power_and_fuel_give_the_specific_consumption():
    speeds = np.array([10, 12, 14, 16])
    power = {"speed_kn": speeds, "power_kw": 2.5 * speeds**3}
    fuel = {"speed_kn": speeds, "fuel_t_h": 2.5 * speeds**3 * 175e-6}
    ship = sw.MotorShip(**TANKER, power=power, fuel=fuel, engine_kw=9000)
    assert ship.particulars.sfoc_g_kwh == pytest.approx(175, rel=1e-3)


def test_a_following_gale_saves_fuel_but_gives_no_speed():
    ship, gale = PRESETS["large_container"], weather(u10=25, v10=0)
    assert extra_fuel(ship, 16, wind=25, off_bow=180) < -0.1
    route = voyage(vessel=ship, weather=gale, prices={"time": 1}).best_route()
    assert route.totals["distance"] / route.totals["time"] <= ship.drive.top_kn


def test_another_draught_changes_her_as_the_formulas_say():
    laden = PRESETS["product_tanker"]
    light, before = laden.at_draught(8), laden.particulars
    after = light.particulars
    assert light.engine.power_kw(12) / laden.engine.power_kw(12) == pytest.approx(
        (8 / 12) ** (2 / 3)
    )
    assert light.engine.power_kw(after.top_speed_kn) == pytest.approx(0.85 * 9_000, rel=1e-3)
    assert 0.6 < after.displacement_t / before.displacement_t < 8 / 12
    assert after.frontal_area_m2 - before.frontal_area_m2 == pytest.approx(4 * 32.2)
    assert after.bow_freeboard_m - before.bow_freeboard_m == pytest.approx(4)
    assert any("GM of another draught" in note for note in light.notes())
    assert light.at_draught(12).engine.power_kw(12) == pytest.approx(laden.engine.power_kw(12))


def test_the_earlier_default_is_had_by_name():
    ship = sw.MotorShip(**TANKER, speed_loss="zhao")
    top_kn, loss = 1.1 * 13.5, 3 * 1.08
    top_t_h = 55_000 ** (2 / 3) * top_kn**3 / 500 * 0.85 * 182e-6
    setting = (12 + loss) / (1 + loss * 2.33e-7 * 55_000)
    assert state(ship, hs=3, speed=12)["fuel"] == pytest.approx(top_t_h * (setting / top_kn) ** 3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"power": POWER | {"power_kw": [5, 4, 3, 2]}}, "must rise with speed"),
        ({"power": {"speed_kn": [1, 2, 3], "kw": [1, 2, 3]}}, "unknown key 'kw'"),
        ({"power": POWER, "top_fuel_t_h": 1, "sfoc_g_kwh": 170}, "so fix sfoc_g_kwh"),
        ({"sfoc_g_kwh": 0.17}, "grams for a kWh"),
        ({"propulsive_efficiency": 70}, "a fraction"),
        ({"sailing_draught_m": 39}, "check that it is in metres"),
        ({"speed_loss": ["resistance", "fujiwara"]}, "give it alone"),
        ({"engine_kw": 9}, "give kilowatts"),
        ({"trim_m": 200}, "more than the draught"),
        ({"fit": {"rows": 5}}, "fit needs speed_kn"),
    ],
)
def test_a_bad_key_is_named(keys, message):
    with pytest.raises(sw.InputError, match=message):
        sw.MotorShip(**TANKER, **keys)


def test_fuel_given_by_the_day_is_doubted():
    assert any("tonnes an hour" in note for note in sw.MotorShip(**TANKER, top_fuel_t_h=30).notes())


def test_green_seas_are_as_many_as_a_simulated_record_has():
    """With ``wave_only`` the water at the bow is the sea itself, which is easy to simulate."""
    ship = sw.MotorShip.preset("s175", seakeeping="wave_only")
    hs, period, freeboard = 11.0, 13.0, 15.4 - 9.5
    step, count = 0.25, 2**22
    omega = 2 * np.pi * np.fft.rfftfreq(count, step)[1:]
    peak = 2 * np.pi / period
    spectrum = 5 / 16 * hs**2 * peak**4 / omega**5 * np.exp(-1.25 * (peak / omega) ** 4)
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(len(omega)))
    sea = np.fft.irfft(np.append(0, np.sqrt(2 * spectrum * omega[0]) * phases)) * count / 2
    per_hour = np.sum((sea[:-1] < freeboard) & (sea[1:] >= freeboard)) / (count * step / 3600)
    assert state(ship, hs=hs, period=period)["green_seas"] == pytest.approx(per_hour, rel=0.04)


def test_counts_are_criteria_and_limits():
    rough = voyage(
        weather=weather(swh=6, pp1d=11, mwd=90),
        criteria=["slams", "green_seas", "slamming"],
        limits=sw.Limits(defaults=False, slams_per_h=0.1),
    )
    evaluation = rough.evaluate(straight(hours=30))
    totals = evaluation.totals
    # She meets a wave every five to ten seconds.
    assert 360 < totals["slams"] / totals["slamming"] < 720
    assert totals["green_seas"] > totals["slams"] > 1
    assert evaluation.units["green_seas"] == "green seas"
    assert "slams_per_h" in {breach.cause for breach in evaluation.breaches}
