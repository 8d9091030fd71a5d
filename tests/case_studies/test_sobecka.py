import pytest

from case_studies.sobecka import study

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def found():
    return {voyage: study.run(voyage, coarse=True) for voyage in study.VOYAGES}


def test_every_front_is_exact_and_every_route_keeps_its_limits(found):
    for each in found.values():
        assert each.front.exact
        assert [route.breaches for route in each.routes.values()] == [[]] * len(each.routes)
        assert each.table["max heel °"].max() <= 30


def test_a_third_criterion_changes_no_least_time(found):
    assert found["1"].table.loc["fastest", "h"] == pytest.approx(
        found["2"].table.loc["fastest", "h"]
    )


def test_the_beat_home_is_slower_and_trades_turns_for_time(found):
    out, back = found["2"].table, found["3"].table
    assert back.loc["fastest", "h"] > 1.5 * out.loc["fastest", "h"]
    assert back.loc["fewest turns", "turns °"] < 0.6 * back.loc["fastest", "turns °"]
    assert back.loc["fewest turns", "h"] > back.loc["fastest", "h"]


def test_in_the_strong_wind_the_heel_limit_binds(found):
    assert found["4"].table["max heel °"].min() > 29.5
    assert len(study.draw({"4": found["4"]}).axes) >= 2
