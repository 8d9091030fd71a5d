import dataclasses
import inspect

import pytest

import seaweigh as sw
from seaweigh.costing.evaluation import samples_of
from tests.seas import hill, straight, voyage, weather

NMI = 6 * 60.1077


def test_a_calm_passage_by_hand():
    totals = voyage().evaluate(straight(hours=24)).totals
    assert totals["distance"] == pytest.approx(NMI, rel=1e-5)
    assert totals["fuel"] == pytest.approx(24 * 3.4 * (NMI / 24 / 22) ** 3, rel=1e-4)
    assert (totals["time"], totals["slamming"], totals["green_water"]) == (24, 0, 0)


def test_waves_from_the_north_are_head_seas_northbound():
    scenario = voyage(weather=weather(swh=6, mwd=0, pp1d=12))
    north = scenario.evaluate(straight((-3, -25), (3, -25))).totals
    south = scenario.evaluate(straight((3, -25), (-3, -25))).totals
    assert north["fuel"] > south["fuel"]
    assert north["green_water"] > 100 * south["green_water"]


def test_a_cross_current_is_stemmed():
    across = voyage(weather=weather(uo=0, vo=3 * 1852 / 3600)).evaluate(straight(hours=24))
    assert across.legs["engine_kn"][0] == pytest.approx(((NMI / 24) ** 2 + 9) ** 0.5, rel=1e-5)


def test_a_breach_has_its_place_and_time():
    limits = sw.Limits(wave_height_m=6, defaults=False)
    scenario = voyage(weather=weather(swh=hill(8, lon=-26)), limits=limits)
    (breach,) = scenario.evaluate(straight(hours=30)).breaches
    assert (breach.cause, breach.limit, round(breach.time.hour + breach.time.minute / 60)) == (
        "wave_height_m",
        6,
        10,
    )
    assert (breach.lon, breach.value) == pytest.approx((-26, 8), abs=0.01)


def test_land_and_the_engine_are_limits_too():
    over_madeira = voyage().evaluate(straight((32.75, -18), (32.75, -16), hours=3))
    land, engine = over_madeira.breaches
    assert (land.cause, engine.cause) == ("land", "engine_max")
    assert land.lon == pytest.approx(-17.22, abs=0.05)


def test_estimates_are_called_estimates():
    warnings = voyage(weather=weather(swh=3, u10=5, v10=0)).evaluate(straight()).warnings
    assert any("period is missing" in w for w in warnings)
    assert any("direction is missing" in w for w in warnings)
    whole = weather(swh=3, u10=5, v10=0, pp1d=9, mwd=10)
    assert voyage(weather=whole).evaluate(straight()).warnings == []


def test_the_samples_are_optional_and_outlast_a_copy():
    evaluation = voyage().evaluate(straight())
    assert samples_of(dataclasses.replace(evaluation, warnings=[])) is samples_of(evaluation)
    *names, passages = inspect.signature(sw.Evaluation).parameters
    assert passages == "passages"
    assert names == ["track", "totals", "units", "legs", "limits", "breaches", "warnings"]
    by_hand = sw.Evaluation(*(getattr(evaluation, name) for name in names))
    assert repr(by_hand) == repr(evaluation)
    with pytest.raises(sw.InputError, match="has no samples"):
        samples_of(by_hand)
