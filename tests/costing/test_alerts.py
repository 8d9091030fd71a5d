"""Heavy weather and a model beyond its range are told first, though no limit is broken."""

from pathlib import Path

import pytest

import seaweigh as sw
from tests.seas import dataset, hill, straight, voyage, weather

FREE = sw.Limits(defaults=False)
STORM = {"u10": hill(62 * 1852 / 3600), "v10": 0, "swh": hill(8.75), "pp1d": 13, "mwd": 270}


@pytest.mark.parametrize(
    ("sea", "words"),
    [
        ({"u10": 24.8, "v10": 0}, "storm-force wind: 48 kn"),
        ({"u10": 35, "v10": 0}, "hurricane-force wind: 68 kn"),
        ({"swh": 9.2}, "a very high sea: 9.2 m"),
        ({"swh": 15}, "a phenomenal sea"),
        ({"swh": 7.5}, "holds for waves up to 7 m"),
    ],
)
def test_each_comes_before_every_other_warning(sea, words):
    warnings = voyage(weather=weather(**sea), limits=FREE).evaluate(straight(hours=40)).warnings
    assert words in warnings[0]
    assert len(warnings) > 1


def test_a_gale_and_a_high_sea_are_not_alerts():
    gale = weather(u10=24, v10=0, swh=6.9, pp1d=13, mwd=270)
    assert voyage(weather=gale, limits=FREE).evaluate(straight()).warnings == []


def test_the_peak_between_two_fixes_is_found_and_placed():
    first = voyage(weather=weather(**STORM), limits=FREE).evaluate(straight()).warnings[0]
    assert "62 kn at 0.00°N 25.00°W, 2025-01-06 12:00Z" in first


def test_a_route_and_a_front_lead_with_it():
    line = sw.Lattice(stages=3, lanes=1)
    scenario = voyage(
        weather=weather(**STORM), limits=FREE, lattice=line, depart="2025-01-06 00:00"
    )
    network = scenario.build_network()
    assert network.warnings
    assert "storm-force" in scenario.best_route(network).warnings[0]
    assert "storm-force" in sw.pareto_front(network, ["time", "fuel"]).warnings[0]


def test_the_terminal_the_page_and_json_lead_with_it(run):
    dataset(**STORM).to_netcdf("sea.nc")
    straight().to_csv("track.csv")
    Path("voyage.toml").write_text(
        'from = [0, -28]\nto = [0, -22]\ndepart = 2025-01-06T00:00:00Z\nvessel = "s175"\n'
        'weather = "sea.nc"\nlimits = {defaults = false}\n'
    )
    printed = run("evaluate", "voyage.toml", "track.csv", "--out", "out")
    assert printed.startswith("Alert: The track meets storm-force wind")
    assert printed.count("storm-force") == 1
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert page.index("storm-force") < page.index('<section id="finding">')
    result = run("evaluate", "voyage.toml", "track.csv", "--json")
    assert result["alerts"] == result["warnings"][:2]
    assert "added resistance" in result["alerts"][1]
