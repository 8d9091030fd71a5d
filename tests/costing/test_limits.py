from dataclasses import replace

import numpy as np
import pytest

import seaweigh as sw
from seaweigh.vessel.ship_measures import MEASURES
from tests.seas import COARSE, hill, voyage, weather

S175, BULKER = sw.MotorShip.preset("s175"), sw.MotorShip.preset("bulk_carrier")
FAST = sw.MotorShip.preset("s175", top_speed_kn=34, engine_kw=82_000)
HEAD = {"swh": hill(9), "mwd": 90, "pp1d": 12}
BEAM = {"swh": hill(8), "mwd": 0, "pp1d": 12}
GALE = {"u10": 0, "v10": hill(62)}
CASES = {
    "wave_height_m": (5, S175, HEAD),
    "wind_speed_kn": (50, S175, GALE),
    "stability": (True, S175, GALE),
    "slamming": (True, S175, HEAD),
    "green_water": (True, S175, HEAD),
    "slams_per_h": (5, S175, HEAD),
    "green_seas_per_h": (20, S175, HEAD),
    "bow_acceleration_g": (True, S175, HEAD | {"swh": hill(13), "pp1d": 13}),
    "pitch_deg": (True, S175, HEAD),
    "roll_deg": (True, BULKER, BEAM),
    "motion_sickness_pct": (8, S175, BEAM),
    "seakeeping_index": (0.3, S175, HEAD),
    "seakeeping_deficit": (0.7, S175, HEAD),
    "surf_riding": (True, FAST, {"swh": hill(4), "mwd": 270, "pp1d": 12}),
    "high_waves": (True, S175, {"swh": hill(9), "mwd": 270, "pp1d": 15}),
    "synchronous_roll": (True, BULKER, BEAM | {"pp1d": 14.6}),
    "parametric_roll": (True, S175, BEAM | {"pp1d": 11.7}),
    "safety_index": (0.85, S175, BEAM),
    "safety_deficit": (0.15, S175, BEAM),
    "wind_risk": (True, S175, GALE),
    "wave_risk": (True, BULKER, BEAM | {"swh": hill(9), "pp1d": 14.6}),
    "seakeeping_risk": (0.6, S175, HEAD),
    "risk": (0.25, S175, HEAD),
    "speed_ceiling": (True, S175, HEAD),
    "capsizing_per_h": (1e-5, BULKER, BEAM | {"swh": hill(10), "pp1d": 13}),
}
WIDE = replace(COARSE, width_nmi=240)


def off_and_on(off, on):
    """The shortest route with a limit off and with it on, and what each breaks."""
    routes = [
        replace(each, prices={"distance": 1, "time": 1e-3}).best_route() for each in (off, on)
    ]
    assert routes[0].totals != routes[1].totals
    return [on.evaluate(route.track).breaches for route in routes]


def test_every_limit_has_a_case():
    keys = {measure.key for measure in MEASURES.values()} - {""}
    assert set(CASES) == {key for key in keys if not key.startswith("ice_")}  # see test_ice.py


@pytest.mark.parametrize("key", CASES)
def test_a_limit_changes_the_route_and_evaluate_finds_the_breach(key):
    setting, ship, sea = CASES[key]
    off = voyage(vessel=ship, weather=weather(step=0.5, **sea), lattice=WIDE)
    off = replace(off, limits=sw.Limits(defaults=False))
    broken, kept = off_and_on(off, replace(off, limits=sw.Limits(defaults=False, **{key: setting})))
    assert kept == []
    assert {breach.cause for breach in broken} == {key}
    for breach in broken:
        assert abs(breach.lon + 25) < 1.2
        assert 3 < breach.time.hour < 24


def test_standard_limits_hold_unless_lifted():
    def causes(**limits):
        scenario = voyage(weather=weather(**HEAD), limits=sw.Limits(**limits))
        return set(scenario.build_network().removed)

    assert {"slamming", "green_water"} <= causes()
    assert {"slamming", "green_water"} & causes(slamming=False) == {"green_water"}
    assert not {"slamming", "green_water"} & causes(defaults=False)


def test_a_constraint_of_the_users():
    def near_whales(state):
        return state.speed_kn * (np.abs(state.lon + 25) < 0.5)

    whales = sw.Constraint("whales", near_whales, at_most=12)
    broken, kept = off_and_on(voyage(), voyage(limits=sw.Limits(custom=[whales])))
    assert ([breach.cause for breach in broken], kept) == (["whales"], [])


def test_a_criterion_of_the_users():
    south = sw.Criterion("southing", lambda state: np.maximum(1 - state.lat, 0), unit="deg·h")
    scenario = voyage(criteria=[south], prices={"time": 1, "southing": 3})
    route = scenario.best_route()
    assert list(route.totals) == ["time", "fuel", "distance", "southing"]
    assert route.track.points[:, 0].max() > 0.85
    assert scenario.evaluate(route.track).totals == pytest.approx(route.totals)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda s: s.lat, "returns -"),
        (lambda s: s.lat * np.nan, "finite"),
        (lambda s: [1, 2], "each point"),
    ],
)
def test_a_faulty_function_is_named(function, words):
    with pytest.raises(sw.InputError, match=f"function of mine .*{words}"):
        voyage(criteria=[sw.Criterion("mine", function)]).build_network()


def test_every_aggregate_adds_up_alike_in_network_and_evaluation(storms):
    names = [name for name in MEASURES if not name.startswith("ice_") and name != "breach_chance"]
    names += ["max_risk", "mean_roll", "min_safety_index"]
    scenario = voyage(start=(37.2, -26.5), end=(38.2, -24), weather=storms, criteria=names)
    route = scenario.best_route()  # round São Miguel, so that a leg bends
    totals = scenario.evaluate(route.track).totals
    assert totals == pytest.approx(route.totals, rel=1e-9)
    assert totals["course_change"] > 0
    assert totals["co2"] == pytest.approx(3.114 * totals["fuel"])
    assert totals["mean_roll"] == pytest.approx(totals["roll"] / totals["time"])
    assert totals["max_risk"] > totals["risk"] / totals["time"]


def test_only_sums_take_prices():
    with pytest.raises(sw.InputError, match="takes no price"):
        voyage(prices={"max_risk": 1}).best_route()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"slamming": 3}, "not a percentage"),
        ({"surf_riding": 2}, "true or false"),
        ({"wave_height_m": True}, "no usual value"),
        ({"roll": 5}, "did you mean 'roll_deg'"),
    ],
)
def test_bad_limits_are_named(settings, words):
    with pytest.raises(sw.InputError, match=words):
        sw.Limits(**settings)


@pytest.mark.parametrize("ship", [S175, BULKER])
@pytest.mark.parametrize("ends", [[(47, -52), (41, -9)], [(49.3, -6), (40, -69)]])
@pytest.mark.slow
def test_standard_limits_leave_a_real_winter_crossing_open(real_data, ship, ends):
    sea = sw.read_weather(real_data / "weather" / "saildocs_natlantic*")
    keys = {"vessel": ship, "weather": sea, "depart": "2023-03-12T06:00Z", "lattice": sw.Lattice()}
    held = voyage(start=ends[0], end=ends[1], past_forecast="hold", **keys)
    free = replace(held, limits=sw.Limits(defaults=False))
    assert held.best_route().cost < 1.03 * free.best_route().cost
