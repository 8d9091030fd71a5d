import hashlib
import html
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import seaweigh as sw
from seaweigh.report.pages.front import front_page
from tests import graphs, seas

ODD = "</script><b>$x^$"
SHARED = f"""
weather = ["sea.nc"]
lattice = {{stages = 4, lanes = 5, slots = 3}}
vessel = {{preset = "s175", name = "{ODD}"}}
"""
SLIDE = """([slider, value]) => {
    const input = document.querySelector(slider);
    input.value = value;
    input.dispatchEvent(new Event("input"));
}"""


@pytest.fixture
def voyage(run):
    """Eastwards over 180°, past a storm that moves north."""

    def storm(hour, lat, lon):
        return 1 + seas.hill(5, lat=hour / 24 - 0.5, lon=180)(hour, lat, lon)

    seas.dataset(
        lats=(-6, 6), lons=(170, 190), swh=storm, pp1d=9, mwd=90, u10=-10, v10=3
    ).to_netcdf("sea.nc")
    Path("voyage.toml").write_text(
        f"from = [0, 177]\nto = [0, -177]\ndepart = {seas.DEPART}{SHARED}"
    )


def text_of(path):
    page = re.sub(
        r"<(style|script).*?</\1>", "", Path(path).read_text(encoding="utf-8"), flags=re.S
    )
    assert "<b>" not in page
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def weigh(page, weights):
    for at, weight in enumerate(weights):
        page.evaluate(SLIDE, [f"#weight-{at}", int(weight)])
    return int(page.inner_text("#point"))


def ranked(run, page, folder):
    """The winner of the command that the page shows."""
    _, command, file, *options = shlex.split(page.inner_text("#command"))
    return int(run(command, Path(folder, file), *options, "--top", 1, "--json")["winner"])


def test_the_front_of_a_voyage_in_a_browser(run, voyage, visit):
    result = run("front", "voyage.toml", "--criteria", "time,fuel,risk", "--out", "f", "--json")
    assert str(Path("f/report.html")) in result["files"]
    page, routes = visit(Path("f/report.html")), {}
    for weights in [
        *np.eye(3) * 100,
        (0, 3, 90),
        *np.random.default_rng(0).integers(101, size=(12, 3)),
    ]:
        point = weigh(page, weights)
        assert point == ranked(run, page, "f")
        totals = [float(x.replace(",", "")) for x in page.locator(".total").all_inner_texts()]
        assert totals == pytest.approx(list(result["points"][point].values()), rel=2e-3)
        routes[point] = np.array(
            re.findall(r"[\d.]+", page.get_attribute("#route", "points")), float
        )
    assert len(routes) > 5
    weigh(page, (60, 20, 10))
    hours, tonnes = (np.ptp([each[name] for each in result["points"]]) for name in ("time", "fuel"))
    rate = re.search(r"an hour at (\S+) t of fuel, and", page.inner_text("#rates"))
    assert float(rate[1]) == pytest.approx(3 * tonnes / hours, rel=0.01)

    # Each line on the map is its point's route, in one piece from west to east.
    scenario = replace(sw.load_scenario("voyage.toml"), criteria=["time", "fuel", "risk"])
    front = sw.load_front("f", scenario.build_network())
    north = [np.abs(front.track(point).points[:, 0]).max() for point in routes]
    lines = [line.reshape(-1, 2) for line in routes.values()]
    assert all((np.diff(line[:, 0]) > 0).all() for line in lines)
    drawn = [6 * np.abs(y - y[0]).max() / (x[-1] - x[0]) for x, y in (line.T for line in lines)]
    assert drawn == pytest.approx(north, abs=0.01)
    assert max(north) > 0.2

    page.locator("#plot circle:not(.supported)").first.click(force=True)
    assert "No weights select it" in page.inner_text("#why")
    point = int(page.inner_text("#point"))
    assert not front.supported()[point]

    seen = []
    for hour in (0, 10, 1000):
        page.evaluate(SLIDE, ["#clock", hour])
        east = float(re.findall(r"[\d.]+", page.get_attribute("#ship", "transform"))[0])
        seen.append((east, page.evaluate("document.querySelector('#waves').toDataURL()")))
        assert page.inner_text("#when").startswith("2025-01-06 10:00Z") == (hour == 10)
    (start, middle, end), waves = zip(*seen, strict=True)
    assert (start, end) == pytest.approx(lines[0][[0, -1], 0], abs=0.1)
    assert (middle - start) / (end - start) == pytest.approx(
        10 / result["points"][point]["time"], abs=0.1
    )
    assert len(set(waves)) == 3
    assert ODD in page.inner_text("main")


def test_odd_names_ties_and_a_criterion_to_maximise(run, visit):
    rows = [(k, 12 - k, 7) for k in range(13)] + [(6, 9, 8), (12, 12, 9)]
    table = pd.DataFrame(rows, columns=[ODD, "it's", "comfort"]).assign(tail="<i>", head="</pre>")
    table.to_csv("arcs.csv", index=False)
    ends = ("--source", "<i>", "--sink", "</pre>")
    run(
        "front",
        "arcs.csv",
        *ends,
        "--aggregate",
        "comfort=min",
        "--maximise",
        "comfort",
        "--out",
        "f",
    )
    page = visit(Path("f/report.html"))
    for weights in [(50, 50, 0), (0, 0, 1), (1, 0, 0), (50, 50, 10), (40, 40, 40), (9, 8, 0)]:
        assert weigh(page, weights) == ranked(run, page, "f")
    weigh(page, (0, 0, 0))
    assert "Give some criterion a weight" in page.inner_text("#why")
    assert page.locator("b, i").count() == 0
    assert page.inner_text("#nodes").startswith("Nodes: <i> → </pre>\n")
    for place in ("h1", "#finding", "#plot", "#choice"):
        assert ODD in page.text_content(place)


@pytest.mark.parametrize("bend", [2.0, 0.5])
def test_a_hundred_thousand_points_are_thinned(bend):
    time = np.linspace(0, 1, 100_000)
    network = graphs.options(time=time, fuel=(1 - time) ** bend)
    front = sw.pareto_front(network, ["time", "fuel"])
    page = front_page({"warnings": []}, front, network)
    assert len(page.html().encode()) < 5e6
    assert re.search(r"thinned to [\d,]+ of its 100,000 points", page.finding[-1])
    # All of a convex front is supported, so that the page cannot keep every winner.
    assert ("may find a point that scores better" in page.finding[-1]) == (bend > 1)


def test_a_route_and_its_evaluation(run, voyage):
    result = run("route", "voyage.toml", "--at-most", "time=30", "--out", "a b", "--json")
    text, html = text_of("a b/report.html"), Path("a b/report.html").read_text(encoding="utf-8")
    assert f"{result['shortest_way']['totals']['time']:.1f}" in text.partition("this route")[2]
    assert f"The best route takes {result['totals']['time']:.1f} h" in text[:250]
    for cause, count in result["network"]["removed"].items():
        assert re.search(rf'"{cause}">[^<]+</span></td><td>{count:,}<', html)
    for words in (
        *result["warnings"],
        f"{ODD} leaves at 2025-01-06 00:00Z",
        "with time at most 30 h",
        "estimated: a box section",
        "seaweigh route voyage.toml --at-most time=30 --solver search --out 'a b'",
        hashlib.sha256(Path("sea.nc").read_bytes()).hexdigest(),
        "to = [0, -177]",
        f"numpy {np.__version__}",
    ):
        assert words in text

    Path("voyage.toml").write_text(Path("voyage.toml").read_text() + "limits = {wave_height_m = 2}")
    result = run("evaluate", "voyage.toml", "a b/route.csv", "--out", "e", "--json")
    text = text_of("e/report.html")
    assert "It breaks 1 limit." in text[:250]
    message = result["breaches"][0]["message"]
    assert message.replace("wave_height_m =", "significant wave height (m) of") in text


def test_a_route_without_a_folder_imports_none_of_this(voyage):
    code = (
        "import sys; from seaweigh.cli import main\n"
        "main(['route', 'voyage.toml'], standalone_mode=False)\n"
        "assert not {'matplotlib', 'seaweigh.report.pages.page'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


@pytest.fixture
def study(run):
    Path("study.toml").write_text(f"""
        vessel = "s175"
        weather = "calm"
        criteria = ["time", "fuel", "green_water"]
        tracks = ["track*.csv"]
        fuel_uncertainty = 0
        lattice = {{stages = 3, lanes = 3, slots = 12}}
        compare = {{"{ODD}" = {{prices = {{time = 9, fuel = 1}}}}}}
    """)
    for k in range(3):
        lattice = sw.Lattice(stages=3, lanes=3, slots=12, refine=False)
        scenario = seas.voyage(end=(k, -22), prices={"time": 2.2, "fuel": 1}, lattice=lattice)
        scenario.best_route().track.to_csv(f"track{k}.csv")


def test_a_calibration(run, study):
    run("calibrate", "study.toml", "--out", "c")
    text = text_of("c/report.html")
    finding = r"value an hour at (\S+) t of fuel \((\S+)–(\S+)\); green water cannot be judged"
    rate, low, high = map(float, re.search(finding, text[:1200]).groups())
    assert "Verdict: doubtful." in text[:100]
    assert 1.5 < low <= min(rate, 2.2) <= max(rate, 2.2) <= high < 3
    assert "track2.csv" in text.partition("To repeat this run")[2]


def test_a_comparison(run, study):
    run("compare", "study.toml", "--out", "m")
    assert re.search(rf"does better than [^.;]*{re.escape(ODD)}", text_of("m/report.html"))


def test_results_in_a_notebook():
    network = graphs.options(**{ODD: np.arange(100.0), "fuel": 1000 - np.arange(100.0) ** 0.5})
    front = sw.pareto_front(network, [ODD, "fuel"])
    evaluation = seas.voyage().evaluate(seas.straight(hours=12))
    weights = sw.Weights({ODD: 3, "fuel": 1}, {ODD: 50, "fuel": 100})
    for result, words in (
        (weights, [f"<td>{html.escape(ODD)}</td><td>0.75</td><td>50</td><td>0.015</td>"]),
        (front, [html.escape(ODD), "100 points", "<td>99</td><td>99</td><td>990.05</td>"]),
        (front.route(4), [f"<td>{html.escape(ODD)}</td><td>4</td>", "<td>998</td>"]),
        (evaluation, ["<td>time</td><td>12</td><td>h</td>", str(evaluation.breaches[0])]),
    ):
        shown = result._repr_html_()
        assert [each for each in words if each not in shown] == []
        assert "<b>" not in shown
        assert shown.count("<tr>") < 20


def test_the_scorecard_leads_with_the_saving_and_its_tables_sort(run, visit):
    Path("tracks").mkdir()
    for name, lat in (("<b>small", 0.8), ("none", 0), ("$large$", 1.4)):
        times = ["2025-01-06T00:00Z", "2025-01-06T20:00Z", "2025-01-07T16:00Z"]
        sw.Track(times, [0, lat, 0], [-30, -25, -20]).to_csv(f"tracks/{name}.csv")
    Path("s.toml").write_text(
        'tracks = ["tracks/*.csv"]\ncriteria = ["time", "fuel"]\nvessel = "s175"\n'
        'weather = "calm"\nlattice = {stages = 4, lanes = 5, slots = 6}'
    )
    saving = run("scorecard", "s.toml", "--no-prices", "--out", "out", "--json")["totals"]
    page = visit(Path("out/report.html"))
    assert f"Up to {saving['fuel_saving']:.3g} t of fuel" in page.inner_text("#finding p")
    assert page.locator("img").count() == 4  # the bars, the fleet and two voyages
    table = page.locator("table.sortable").first

    def ships():
        return table.locator("td:first-child").all_inner_texts()

    assert ships() == ["$large$", "<b>small", "none"]
    for order in (["$large$", "<b>small", "none"], ["none", "<b>small", "$large$"]):
        table.get_by_role("button", name="burnt").click()
        assert ships() == order


def test_the_page_of_questions_finds_a_respondents_price_and_can_be_left(run, visit):
    Path("v.toml").write_text(
        'from = [0, -28]\nto = [0, -22]\ndepart = 2025-01-06T00:00:00Z\nvessel = "s175"\n'
        'weather = "calm"\nlattice = {stages = 3, lanes = 3, slots = 24}'
    )
    run("ask", "v.toml", "--criteria", "time,fuel", "--page")
    page = visit(Path("asked/ask.html"))
    for number in range(8):
        assert page.inner_text("#number") == str(number + 1)
        assert page.locator("polyline.a, polyline.b").count() == 2
        a, b = (page.locator(f".total-{side}").all_inner_texts() for side in "ab")
        extra = 2.5 * (float(a[0]) - float(b[0])) + float(a[1]) - float(b[1])
        page.click("#take-b" if extra > 0 else "#take-a")
        if number == 3:
            page.click("#take-a")
            page.click("#undo")
            page.reload()
    assert "change little" in page.inner_text("#progress")
    with page.expect_download() as download:
        page.click("#save")
    download.value.save_as("answers.csv")
    result = run("ask", "v.toml", "--criteria", "time,fuel", "--json")
    assert (result["answers"], result["settled"]) == (8, True)
    assert result["rates"]["time"] == pytest.approx(2.5, rel=0.15)
