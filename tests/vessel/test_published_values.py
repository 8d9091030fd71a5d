"""Formulas against figures that are printed in the papers, or were recomputed independently."""

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

import seaweigh as sw
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.vessel import imo, motions, risk, seakeeping, speed_loss, stability, windage
from seaweigh.vessel.fuel import FuelCurve, fit_fuel
from tests.vessel.states import state

WINDAGE = {"lateral_area_m2": 2860, "lateral_centre_height_m": 9.1}
S175 = sw.MotorShip.preset("s175", **WINDAGE)
BULKER = sw.MotorShip.preset("bulk_carrier", lateral_area_m2=2006, lateral_centre_height_m=6.9)
WU = sw.MotorShip(
    length_m=171.7,
    breadth_m=16.8,
    draught_m=8,
    displacement_t=8000,
    gm_m=0.871,
    kg_m=8 * (1 - 0.001 / 0.6),  # a wave-slope coefficient of 0.729
    roll_period_s=2 * np.pi / 0.807,
    service_speed_kn=17,
)


def cos(*degrees):
    return np.cos(np.radians(degrees))


def test_green_water_from_the_waves_alone():
    def probability(freeboard, hs):
        return seakeeping.green_water_probability(freeboard, seakeeping.wave_moments(hs, 10)[0])

    assert probability(4.6, 8) == approx(0.071, abs=5e-4)
    assert probability(4.6, 7.975) < 0.07 < probability(4.6, 7.985)
    assert probability(4.39, 8) == approx(0.089904, abs=1e-4)


def test_slamming_from_the_waves_alone():
    def probability(hs, mean_periods):
        moments = seakeeping.wave_moments(np.array(hs), 1.296 * np.array(mean_periods))
        return seakeeping.slamming_probability(177, 9.826, *moments)

    assert probability(14.5, [6.5, 10, 16.5]) == approx([0.015187, 0.00752662, 0.000927386], 5e-3)
    assert probability([13.8265, 17.8554], [6.5, 16.5]) == approx(0.01, 5e-3)


def test_a_ship_can_use_the_wave_only_forms():
    ship = sw.MotorShip.preset("s175", seakeeping="wave_only", depth_m=9.5 + 4.6)
    assert state(ship, hs=8, off_bow=[0, 130])["green_water"] == approx(0.071, abs=5e-4)


def test_righting_levers():
    heel = np.arange(10, 70, 10)
    s175 = [0.192746, 0.477753, 0.872727, 0.990304, 0.738812, 0.235782]
    bulker = [0.640119, 1.36819, 1.90579, 2.09929, 2.13043, 1.90079]
    assert S175._gz_curve.at(heel) == approx(s175, abs=0.002)
    assert BULKER._gz_curve.at(heel) == approx(bulker, abs=0.002)
    assert S175._gz_curve.vanishing_deg == approx(63.9626, abs=0.1)


def test_intact_criteria():
    values = [check["value"] for check in S175.describe()["intact_criteria"]]
    assert values[:3] == approx([0.192277, 0.358535, 0.166258], abs=0.001)
    assert values[4:] == approx([39, 1.022], abs=1)


@pytest.mark.parametrize(
    ("ship", "period", "r", "angle"),
    [(S175, 18.0521, 0.731263, 15.3651), (BULKER, 11.2556, 0.554286, 21.1665)],
)
def test_roll_to_windward(ship, period, r, angle):
    p = ship.particulars
    found = (
        p.roll_period_s,
        stability.wave_slope_coefficient(p.kg_m, p.draught_m),
        ship._windward_roll_deg,
    )
    assert found == approx((period, r, angle), 0.003)


def test_weather_criterion():
    design = S175._weather_criterion(np.array([26.0]))
    found = (S175._wind_lever_m(26), design.steady_deg[0], design.area_a[0], design.area_b[0])
    assert found == approx((0.0836321, 4.61065, 0.0499442, 0.412768), 0.015)
    ratios = [0.078259, 0.100178, 0.120998, 0.180227, 0.328711, 0.733981]
    assert S175._weather_criterion(np.array([0, 20, 26, 35, 45, 55.0])).ratio == approx(
        ratios, 0.015
    )
    assert state(BULKER, wind=21.092, off_bow=90)["stability"] == approx(0.299983, 0.015)


def test_the_steady_heel_binds_before_the_areas():
    assert (state(S175, wind=[52, 54], off_bow=90)["stability"] > 1).tolist() == [False, True]


def test_km():
    assert stability.km_estimate_m(25.4, 9.5, 0.56219) == approx(10.7462, abs=0.01)


def test_apparent_wind():
    found = windage.apparent_wind(15 * cos(40)[0], 15 * cos(50)[0], 12)
    assert found == approx((25.3924, 22.3158), abs=0.01)


def test_kitamura():
    container = [2859.46, -6.77914, 9.08466, 1340.68, 636.15, 25.9592]
    bulker = [2005.72, -11.9621, 6.942, 761.099, 498.633, 16.7744]
    assert sw.MotorShip.preset("s175").particulars.windage == approx(container, 0.002)
    assert sw.MotorShip.preset("bulk_carrier").particulars.windage == approx(bulker, 0.002)


def test_fujiwara():
    shape = windage.Windage(2860, -6.8, 9.1, 1340, 636, 26.0)
    cx = windage.fujiwara_cx(shape, 184, 25.4, np.array([0, 30, 60, 90, 150, 180]))
    assert cx == approx([0.654686, 0.72655, 0.332307, 0.0117517, -0.775755, -0.627396], abs=0.002)


def test_zhaos_fuel():
    law = FuelCurve("exponential", 0.1255, 0.2444)
    assert law(np.array([10, 12, 14, 15])) == approx([1.4, 2.38, 3.85, 4.91], abs=0.05)
    assert law(13) == approx(3.00943, abs=0.002)
    assert law(1867.85 / 155.732) * 155.732 == approx(366.094, abs=0.6)  # at the reduced speed
    rates = np.array([1.4, 1.62, 1.86, 2.11, 2.38, 2.68, 3.0, 3.36, 3.85, 4.34, 4.91])
    fitted = fit_fuel(np.arange(10, 15.1, 0.5), rates, "exponential")
    assert (fitted.a, fitted.b) == approx((0.1255, 0.2444), abs=0.001)


def test_st_johns_to_porto():
    assert distance_nmi(np.array([47, -52]), np.array([41, -9])) == approx(1872.26, abs=0.02)


def test_zhaos_speed_loss():
    ship = sw.MotorShip.preset("s175", speed_loss="zhao")
    sea = state(ship, hs=4, wind=15, off_bow=[0, 90, 180], speed=[11.0094, 11.7717, 12.5341])
    assert sea["engine"] == approx(15, abs=0.002)


def test_kwons_speed_loss():
    force, losses = np.array([4, 6, 7]), np.array([4.01507, 12.9548, 27.2079])
    ship = sw.MotorShip.preset("s175", speed_loss="kwon")
    sea = state(ship, wind=0.836 * force**1.5, speed=15 * (1 - losses / 100))
    assert sea["engine"] == approx(15, abs=0.005)


def test_wus_speed_loss():
    assert speed_loss.wu_loss_percent(171.7, 16.8, 8, 4, 8) == approx(12.6698, abs=0.01)


def test_bowditchs_speed_loss():
    ship = sw.MotorShip.preset("s175", speed_loss="bowditch")
    sea = state(ship, hs=3.048, off_bow=[40, 50, 130, 140], speed=10)
    assert sea["engine"] == approx([12.48, 11.65, 11.65, 10.83])


def test_wind_resistance_takes_power():
    ship = sw.MotorShip.preset("s175", speed_loss="fujiwara")
    speed_ms = 15 * 1852 / 3600
    added_w = 1.226 / 2 * 636 * 0.654686 * ((20 + speed_ms) ** 2 - speed_ms**2) * speed_ms
    setting = state(ship, wind=20)["engine"]
    assert 0.6 * 22e6 * (setting**3 - 15**3) / 22**3 == approx(added_w, 0.005)


def test_speed_ceiling():
    heights, angles = np.array([6, 8, 12, 14, 8, 8]), np.array([0, 0, 0, 0, 30, 45])
    expected = np.array([16.8308, 10.3024, 8, 8, 11.9184, 14.727])
    over = state(S175, hs=heights, off_bow=angles, speed=20)["speed_ceiling"]
    assert 20 - over == approx(expected, abs=0.01)


def test_zhaos_risks():
    assert stability.capsizing_lever_m(S175._gz_curve, S175._windward_roll_deg, 50) == approx(
        0.415839, abs=0.003
    )
    assert risk.limiting_crosswind_ms(24333.5, 0.416, 2860, 9.1) == approx(72.2679, abs=0.05)
    assert state(S175, wind=36.134, off_bow=90)["wind_risk"] == approx(0.5, 0.005)
    resonance = risk.resonance_risk(18.05, 156, 15, cos(0, 90, 180))
    assert resonance == approx([0, 0.193554, 0.913588], abs=0.002)
    assert seakeeping.performance_index((2.25, 1.5), (0, 0.01), (0.1, 0.05)) == 0


def test_forecast_error():
    printed = [0.000759, 0.016, 0.12, 0.34, 0.36, 0.14, 0.02, 0.001]
    errors, chances = risk.forecast_errors(0.48)
    assert errors == approx(np.arange(-1.75, 2, 0.5))
    assert chances == approx(printed, 0.025)


def test_capsizing_of_wus_ship():
    area = 0.871 * 1.39**2 / 2 - 0.450805 * 1.39**4 / 4  # under the cubic GZ curve
    barrier = risk.barrier_angle_rad(area, 0.871)
    assert barrier == approx(0.982878, abs=0.001)
    variance = state(WU, hs=[3, 4, 5, 6, 8], off_bow=90, speed=17).moments.roll
    logs = np.log10(risk.capsizing_per_hour(2 * np.pi / 0.807, barrier, variance))
    assert logs == approx([-7.66408, -4.458, -3.24305, -2.63372, -2.04438], abs=0.05)
    roll = state(WU, hs=5, off_bow=[60, 90, 105, 120], speed=17)["roll"]
    assert roll == approx([4.55515, 10.7965, 8.15314, 2.14877], 0.01)


def test_capsizing_of_the_s175():
    sure = sw.MotorShip.preset("s175", forecast_error_m=0)
    sea = state(sure, hs=[8, 12], off_bow=120)
    assert sea["roll"] == approx([4.85964, 7.3975], 0.02)
    assert np.log10(sea["capsizing"]) == approx([-28.1029, -10.8207], 0.02)
    assert state(S175, hs=12, off_bow=120)["capsizing"] > 1.5 * sea["capsizing"][1]


def test_transfer_functions():
    heave, pitch = motions.heave_and_pitch(S175.particulars, np.array([0.4, 0.5, 0.6]), 15, 0.0)
    assert abs(heave) == approx([0.987381, 0.801215, 0.0182756], 0.002)
    assert abs(pitch) == approx([0.0188235, 0.0335981, 0.00881692], 0.002)


def test_seakeeping():
    sea = state(S175, hs=[4, 6, 6, 8], period=[10, 12, 12, 14], off_bow=[0, 90, 180, 0])
    assert sea["bow_acceleration"][:3] == approx([0.0584313, 0.0607324, 0.00928186], 0.02)
    assert np.sqrt(sea.moments.bow_motion[:3]) == approx([1.63209, 1.12393, 1.55386], 0.02)
    assert sea["seakeeping_index"] == approx([0.395805, 0.451812, 0.553821, 0], 0.02)
    assert sea["pitch"][[0, 2]] == approx([0.660064, 0.62918], 0.02)
    assert sea["motion_sickness"][1] == approx(7.06881, 0.02)
    assert (sea["slamming"][3], sea["green_water"][3]) == approx((0.0423127, 0.105086), 0.03)
    assert seakeeping.slamming_limit(175) == approx(0.0225)
    assert seakeeping.bow_acceleration_limit_g(175) == approx(0.20163, 1e-4)
    assert seakeeping.motion_sickness_percent(1, 1.07) == approx(33.1172, abs=0.05)


def test_imo_zones():
    threshold = np.array([23.8118, 27.4955])
    assert imo.surf_riding(175, threshold + 0.01, cos(180, 150)).all()
    assert not imo.surf_riding(175, threshold - 0.01, cos(180, 150)).any()
    sea = state(S175, hs=8, period=12.96, off_bow=180, speed=[13.32, 13.34, 19.99, 20.01])
    assert sea["high_waves"].tolist() == [0, 1, 1, 0]
    beam = state(S175, hs=[5, 5, 3], period=1.296 * np.array([18, 9, 9]), off_bow=90)
    assert beam["synchronous_roll"].tolist() == [1, 0, 0]
    assert beam["parametric_roll"].tolist() == [0, 1, 0]


def test_safety_index():
    index = state(S175, hs=[0, 2, 4, 6, 12], period=12.96)["safety_index"]
    assert index == approx([1, 0.983031, 0.847283, 0.711535, 0.643661], abs=0.005)


@pytest.mark.parametrize(
    ("exponent", "speeds", "hours", "kusd", "within"),
    [
        (1, [15, 16, 17], [46.6, 41.6, 41.5], [81.37, 76.6, 79.71], 0.015),
        (3, 15, 46.6, 158.539, 1e-4),
    ],
)
def test_wus_voyage_cost(exponent, speeds, hours, kusd, within):
    ship = sw.MotorShip.preset(
        "s175", fuel_exponent=exponent, top_fuel_t_h=2.2**exponent, hire_usd_day=11_100
    )
    assert state(ship, speed=speeds)["money"] * hours / 1000 == approx(kusd, within)
