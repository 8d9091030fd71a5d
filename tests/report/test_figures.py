import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings, strategies as st
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline

import seaweigh as sw
from seaweigh.geo.land import is_land
from seaweigh.report import figures
from seaweigh.report.figures.chart import Frame, coast
from seaweigh.report.figures.triangle import Slice
from seaweigh.report.thinning import supported_marks, thin, unit_costs
from tests import graphs, seas

ODD = ["$x^$", "_</script><b>", "a$b$c"]
S175 = sw.MotorShip.preset("s175")


def drawn_texts(ax):
    """The texts of an SVG file. Mathematics would be split into letters, or fail to parse."""
    from defusedxml.ElementTree import fromstring

    with rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(content := io.BytesIO(), format="svg")
    return "\n".join(e.text or "" for e in fromstring(content.getvalue()).findall(".//{*}text"))


def labelled(ax):
    legend = ax.get_legend()
    return [text.get_text() for text in legend.get_texts()]


def area(collection):
    return sum(shapely.Polygon(path.vertices).area for path in collection.get_paths())


def choices(seed, count=12, names="abc"):
    rows = np.random.default_rng(seed).uniform(1, 10, (count, len(names)))
    return graphs.options(**dict(zip(names, rows.T, strict=True))), rows


@pytest.fixture(scope="module")
def rough():
    weather = seas.weather(swh=seas.hill(6), pp1d=9, mwd=90, u10=-10, v10=0)
    scenario = seas.voyage(weather=weather, limits=sw.Limits(wave_height_m=4))
    return scenario.evaluate(seas.straight())


def test_importing_the_figures_is_light():
    code = "import sys, seaweigh.report.figures; assert 'matplotlib' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
    assert all(callable(getattr(figures, name)) for name in figures.__all__)


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")]
)
def test_files_repeat_to_the_byte(tmp_path, kind, start):
    for name in "ab":
        figures.save_figure(figures.plot_gz(S175, Figure().gca()), tmp_path / f"{name}.{kind}")
    first, second = (path.read_bytes() for path in tmp_path.iterdir())
    assert first.startswith(start)
    assert first == second


def test_a_pacific_crossing_is_in_one_piece(ax):
    out = seas.straight((34.9, 140.5), (33.6, -118.6), hours=250)
    back = seas.straight((33.6, -118.6), (34.9, 140.5), hours=250)
    figures.plot_map({"out": out, "back": back}, ax)
    west, east = ax.get_xlim()
    assert east - west < 130
    for line in ax.lines:
        assert west < min(line.get_xdata()) <= max(line.get_xdata()) < east
        assert line.get_linestyle() == "None" or np.abs(np.diff(line.get_xdata())).max() < 2
    assert {"160°E", "180°", "140°W"} <= set(drawn_texts(ax).split("\n"))


@pytest.mark.parametrize("frame", [Frame(-12, 4, 48, 60), Frame(165, 200, 50, 70)])
def test_the_coast_encloses_the_land_of_the_mask(frame):
    lat, lon = (each.ravel() for each in frame.pixels(60))
    rings = [Outline(ring).contains_points(np.c_[lon, lat]) for ring in coast(frame)]
    land = is_land(lat, (lon + 180) % 360 - 180)
    assert 0.1 < land.mean() < 0.9
    assert np.mean(np.sum(rings, axis=0) % 2 == land) > 0.99


def test_waves_are_those_of_the_time_asked_for_or_of_passing(ax):
    weather = seas.weather(swh=lambda hour, lat, lon: 1 + hour / 12)
    figures.plot_map(seas.straight(), ax, weather=weather, time="2025-01-06T18:00Z")
    assert np.allclose(ax.images[0].get_array(), 2.5)
    passing = figures.plot_map(seas.straight(), Figure().gca(), weather=weather).images[0]
    west, east = passing.get_extent()[:2]
    middle = passing.get_array()[len(passing.get_array()) // 2]
    lons = np.linspace(west, east, len(middle))
    assert np.interp([-26.5, -23.5], lons, middle) == pytest.approx([1.5, 2.5], abs=0.03)
    panels = figures.plot_snapshots(seas.straight(), Figure().gca(), weather=weather)
    assert [p.images[0].get_array().mean() for p in panels] == pytest.approx(
        [1.25, 1.75, 2.25, 2.75]
    )
    assert len({panel.images[0].get_clim() for panel in panels}) == 1


def test_the_timeline_shows_the_worst_of_each_limit(ax, rough):
    keys = ["wave_height_m", "slamming", "roll_deg"]
    for panel, key in zip(figures.plot_timeline(rough, ax, keys), keys, strict=True):
        values, broken, bound = (line.get_ydata() for line in panel.lines)
        assert max(values) == pytest.approx(rough.limits[key]["worst"], rel=1e-5)
        assert bound[0] == rough.limits[key]["limit"]
        assert bool(len(broken)) == any(breach.cause == key for breach in rough.breaches)


def test_the_polar_puts_surf_riding_down_sea_beyond_the_circulars_speed():
    ship = sw.MotorShip.preset("s175", top_speed_kn=30)
    ax = Figure().add_subplot(projection="polar")
    figures.plot_polar(ship, ax, wave_height_m=2, wave_period_s=8, wave_from_deg=270)
    heading, speed = ax.collections[0].get_paths()[0].vertices.T
    assert speed.min() == pytest.approx(1.8 * 175**0.5, abs=0.15)
    assert np.degrees(heading.min() + heading.max()) / 2 == pytest.approx(90, abs=0.5)
    assert "parametric roll: none" in labelled(ax)


def test_the_shaded_areas_are_a_and_b(ax):
    a, b = map(area, figures.plot_gz(S175, ax).collections)
    assert a / b == pytest.approx(S175.describe()["weather_criterion"]["design_wind"], rel=2e-3)
    assert f"area b, {np.radians(b):.3f} m·rad" in labelled(ax)


def test_a_front_marks_supported_points_and_experts(ax):
    front = sw.Front.approximate(["time", "fuel"], [[10, 90], [13, 80], [14, 40]])
    figures.plot_front(front, ax, experts=[{"time": 15, "fuel": 70}])
    weak, strong = (each.get_offsets().tolist() for each in ax.collections)
    assert (weak, strong) == ([[13, 80]], [[10, 90], [14, 40]])
    assert ax.lines[0].get_xydata().tolist() == [[15, 70]]


def test_parallel_axes_have_the_best_at_the_bottom(ax):
    criteria = [sw.Criterion("time"), sw.Criterion("safety", maximise=True)]
    figures.plot_parallel(sw.Front.approximate(criteria, [[1, 0.2], [3, 0.9]]), ax)
    assert [line[:, 1].tolist() for line in ax.collections[0].get_segments()] == [[0, 1], [1, 0]]


@pytest.mark.parametrize("method", ["labels", "supported"])
def test_regions_tile_the_triangle_and_select_their_routes(ax, method):
    network, rows = choices(3)
    front = sw.pareto_front(network, list("abc"), method)
    tiles = figures.plot_triangle(front, ax).collections[0]
    assert area(tiles) == pytest.approx(3**0.5 / 4)
    scales = list(front.scales.values()) if front.scales else np.ptp(front.values, axis=0)
    for path, total in zip(tiles.get_paths(), tiles.get_array(), strict=True):
        x, y = path.vertices[:-1].mean(axis=0)
        top = y / 0.75**0.5
        shares = np.array([top, 1 - x - top / 2, x - top / 2])
        assert rows[np.argmin(rows / scales @ shares), 0] == pytest.approx(total)


@pytest.mark.parametrize("noise", [0, 0.5])
def test_the_set_that_fits_matches_brute_force(noise):
    rng, (networks, tables) = np.random.default_rng(0), zip(*map(choices, range(8)), strict=True)
    arcs = [int(np.argmin(t @ (1 + rng.uniform(-noise, noise, 3) * 2))) for t in tables]
    routes = [network.route(arcs=[arc]) for network, arc in zip(networks, arcs, strict=True)]
    estimator = "logit" if noise else "kkt"  # which would set the noisiest aside
    model = sw.InverseWeights(estimator=estimator, n_resamples=0).fit(networks, routes)
    polygon, exact = Slice.of(model, "abc").fitting(networks)
    assert exact == (noise == 0)

    def gap(shares):
        costs = np.array(tables) / list(model.weights_.scales.values()) @ shares
        paid = costs[np.arange(8), arcs].sum(axis=0)
        ideal = np.min(tables, axis=1).sum(axis=0) / list(model.weights_.scales.values()) @ shares
        return (paid - costs.min(axis=1).sum(axis=0)) / (paid - ideal)

    blends = rng.dirichlet(np.ones(3), 20_000)
    most = 1.1 * gap(np.array(list(model.weights_.shares.values())))
    inside, gaps = Outline(polygon[:, :2]).contains_points(blends[:, :2]), gap(blends.T)
    assert inside.sum() > 20
    assert inside[gaps <= most + 1e-12].all()
    assert (gaps[inside] <= 1.01 * most + 1e-7).all()


def test_names_show_as_typed(rough):
    network, _ = choices(1, names=ODD)
    front = sw.pareto_front(network, ODD)
    model = sw.InverseWeights().fit([network], [sw.best_route(network, dict.fromkeys(ODD, 1))])
    mark = {"_$y^$": model.weights_}
    zone = sw.Zone({"type": "Point", "coordinates": [-25, 0.5]}, name=ODD[0], buffer_nmi=9)
    ship = sw.MotorShip.preset("s175", name=ODD[0])
    own = sw.Limits(custom=[sw.Constraint(ODD[2], lambda s: s.speed_kn, at_most=30)])
    sailed = seas.voyage(zones=[zone], limits=own).evaluate(seas.straight())
    for plot, names in (
        (
            lambda ax: figures.plot_front(front, ax, experts={"_$y^$": front.route(0)}),
            [*ODD, *mark],
        ),
        (lambda ax: figures.plot_parallel(front, ax), ODD),
        (lambda ax: figures.plot_triangle(front, ax, weights=mark), [*ODD, *mark]),
        (lambda ax: figures.plot_fit(model, [network], ax), ODD),
        (lambda ax: figures.plot_intervals({"m": model} | mark, ax), [*ODD, *mark]),
        (lambda ax: figures.plot_map({ODD[1]: sailed}, ax), ODD[:2]),
        (lambda ax: figures.plot_timeline(sailed, ax, ODD[2:])[0], ODD[2:]),
        (lambda ax: figures.plot_gz(ship, ax), ODD[:1]),
    ):
        texts = drawn_texts(plot(Figure().add_subplot()))
        assert [name for name in names if name not in texts] == []
        assert "\\" not in texts


@settings(max_examples=25)
@given(st.integers(0, 999), st.integers(2, 4), st.integers(10, 150))
def test_thinning_keeps_its_promises(seed, criteria, most):
    rng = np.random.default_rng(seed)
    rows = rng.dirichlet(np.ones(criteria), 400) ** rng.uniform(0.7, 1.5)
    front = sw.Front.approximate(list("abcd"[:criteria]), rows * 10.0 ** np.arange(criteria))
    kept, costs = thin(front, most, front.supported()), unit_costs(front)
    assert len(kept.points) <= most
    assert np.abs(costs[:, None] - costs[kept.points]).max(axis=2).min(axis=1).max() <= kept.gap
    assert costs[kept.points].min(axis=0).tolist() == [0] * criteria
    if kept.all_supported:
        assert set((costs @ rng.random((criteria, 200))).argmin(axis=0)) <= set(kept.points)


@pytest.mark.parametrize("criteria", [2, 3, 4])
def test_sifting_a_large_front_finds_the_same_supported_points(criteria):
    rng = np.random.default_rng(criteria)
    rows = rng.dirichlet(np.ones(criteria), 3000) ** 1.5
    front = sw.Front.approximate(list("abcd"[:criteria]), rows + 0.02 * np.sin(20 * rows))
    assert len(front) > 1000
    assert 0 < front.supported().mean() < 1
    assert (supported_marks(front) == front.supported()).all()


def test_mistakes_are_named(ax, rough, tmp_path):
    network, _ = choices(0)
    front = sw.pareto_front(network, ["a", "b"])
    sea = {"wave_height_m": 3, "wave_period_s": 9}
    for call, words in (
        (lambda: figures.save_figure(ax, tmp_path / "a.gif"), "PNG, SVG or PDF"),
        (lambda: figures.plot_map([], ax), "nothing to map"),
        (lambda: figures.plot_map(front, ax), "a Front cannot be mapped"),
        (lambda: figures.plot_map(front.route(0), ax), "no positions"),
        (lambda: figures.plot_front(front, ax, ["a", "c"]), "criterion 'c'"),
        (lambda: figures.plot_front(front, ax, experts=[seas.straight()]), "network.evaluate"),
        (lambda: figures.plot_triangle(front, ax), "three criteria"),
        (lambda: figures.plot_timeline(rough, ax, ["rol_deg"]), "roll_deg"),
        (lambda: figures.plot_timeline(rough.track, ax), "network.evaluate"),
        (lambda: figures.plot_polar(S175, ax, **sea), "polar axes"),
        (lambda: figures.plot_intervals(sw.InverseWeights(), ax), "fitted"),
        (lambda: figures.plot_front(replace(front, values=front.values[:0]), ax), "no points"),
    ):
        with pytest.raises(sw.InputError, match=words):
            call()
