"""Reports speak in words, and say what routing bought."""

import pytest

import seaweigh as sw
from seaweigh.planning.detour import Detour
from seaweigh.report.tables.detour import (
    detour_result,
    detour_sentences,
    detour_table,
    events_per_unit,
)
from seaweigh.report.tables.results import evaluation_result
from seaweigh.report.tables.voyage import danger_sentences
from seaweigh.report.words import criterion_label, limit_label
from seaweigh.vessel.base import criterion_of
from tests import seas

UNITS = {"time": "h", "fuel": "t", "distance": "nmi", "green_water": "prob·h"}
UNITS |= {"green_seas": "green seas", "eca": "nmi"}


def voyage(shortest, sailed, broken=()):
    totals = [dict(zip(UNITS, each, strict=True)) for each in (shortest, sailed)]
    return Detour(totals[0], totals[1:], UNITS, list(broken))


@pytest.mark.parametrize("vessel", [sw.MotorShip.preset("s175"), sw.SailingBoat.preset("yacht")])
def test_every_built_in_name_has_words(vessel):
    labels = [criterion_label(name, criterion_of(vessel, name).unit) for name in vessel.measures]
    labels += [criterion_label(f"max_{name}") for name in vessel.measures]
    labels += [limit_label(each.key) for each in vessel.measures.values() if each.key]
    assert [label for label in labels if "_" in label or "·" in label or "prob" in label] == []


def test_a_fleets_sentence_gives_the_means():
    voyages = [
        voyage([100, 200, 1500, 0.1, 50, 0], [104, 190, 1540, 0.02, 10, 0], ["roll_deg"]),
        None,
        voyage([80, 160, 1200, 0.02, 10, 0], [80, 160, 1200, 0.02, 10, 0]),
    ]
    result = {"shortest_way": detour_result(voyages)}
    assert list(detour_sentences(result, ["time", "fuel", "green_water"], masters=True)) == [
        "Beside the shortest way at the same mean engine setting, on an average voyage these "
        "masters sail 20 nmi further, take 2 h longer and burn 5 t less fuel. They meet 10 green "
        "seas in place of 30. The shortest way breaks a limit on 1 of 2 voyages (roll)."
    ]
    *_, key = detour_table(result, ["time", "fuel"], masters=True)
    assert "On 1 other voyage the shortest way cannot be sailed" in key
    assert events_per_unit(result) == {"green_water": pytest.approx(500)}


def test_time_and_fuel_are_left_out_where_only_shapes_count():
    found = detour_result([voyage([10, 20, 150, 0, 0, 80], [11, 22, 165, 0, 0, 45])], True)
    assert list(detour_sentences({"shortest_way": found}, ["distance", "eca"], masters=False)) == [
        "Beside the shortest way, this route sails 15 nmi further. Its total of eca is 45 nmi in "
        "place of 80."
    ]


def test_slight_differences_are_not_listed():
    found = detour_result([voyage([86, 64, 1073, 0, 0, 0], [85.9, 64.4, 1072, 0, 0, 0])])
    (sentence,) = detour_sentences({"shortest_way": found}, ["time", "fuel"], masters=False)
    assert sentence.endswith("this route gains and loses under 1%.")


def test_a_danger_whose_limit_is_off_is_told():
    # On the beam she meets each wave once a period, which here is half her period of roll.
    sea = seas.weather(swh=5.0, mwd=0.0, pp1d=11.7)
    for limit, expected in ((False, {"parametric_roll": pytest.approx(24)}), (True, {})):
        limits = sw.Limits(defaults=False, parametric_roll=limit)
        evaluation = seas.voyage(weather=sea, limits=limits).evaluate(seas.straight(hours=24))
        result = evaluation_result(evaluation, None)
        assert result["dangers"] == expected
        assert any("parametric_roll = true" in each for each in danger_sentences(result)) != limit


def test_no_voyage_gives_no_sentence():
    assert list(detour_sentences({"shortest_way": detour_result([None])}, [], masters=True)) == []
