import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import seaweigh as sw
from tests.costing.test_limits import off_and_on
from tests.graphs import all_paths, is_dominated
from tests.seas import straight, voyage, weather
from tests.vessel.states import state

KNOT = 1852 / 3600
ANGLES = [36, 42, 52, 70, 90, 120, 150, 180]
SPEEDS = {8: [4.0, 5.0, 5.6, 6.0, 6.2, 6.0, 4.8, 3.6], 16: [5.4, 6.4, 7.0, 7.5, 7.9, 8.2, 7.6, 6.8]}
TABLE = "TWA\\TWS;8;16\n" + "".join(
    f"{angle};{a};{b}\n" for angle, a, b in zip(ANGLES, *SPEEDS.values(), strict=True)
)


def boat(tmp_path, text=TABLE, **keys):
    (tmp_path / "polar.csv").write_text(text, encoding="utf-8")
    return sw.SailingBoat(polar=tmp_path / "polar.csv", **keys)


def passage(vessel, wind_kn=16, **keys):
    """60 nmi due east, in a steady easterly."""
    sea = keys.pop("weather", None) or weather(u10=-wind_kn * KNOT, v10=0)
    return voyage(vessel=vessel, weather=sea, **{"end": (0, -27), "lattice": sw.Lattice()} | keys)


@pytest.mark.parametrize("short_tacks", [True, False])
def test_dead_upwind_she_makes_her_best_vmg(tmp_path, short_tacks):
    angles = np.linspace(36, 90, 541)
    best = (np.interp(angles, ANGLES, SPEEDS[16]) * np.cos(np.radians(angles))).max()
    scenario = passage(boat(tmp_path, short_tacks=short_tacks))
    route = scenario.best_route()
    assert 0.97 * best < 60.1077 / route.totals["time"] <= best * 1.001
    evaluation = scenario.evaluate(route.track)
    assert evaluation.breaches == []
    assert evaluation.totals == pytest.approx(route.totals)
    if not short_tacks:
        assert np.abs(evaluation.legs["course_deg"] - 90).min() > 35.5


@pytest.mark.parametrize(
    "text",
    [
        TABLE.replace(";", "\t"),
        TABLE.replace(".", ","),
        TABLE.replace(";", "  "),
        re.sub(r";(?=[\d.]+\n)", ";;", TABLE).replace("8;;16", "8;12;16"),
        TABLE.replace("36;", "0;0;0\n36;").replace("52;", "45;0;0\n52;"),
        "TWS\\TWA,"
        + ",".join(map(str, ANGLES))
        + "".join(f"\n{w},{str(s)[1:-1]}" for w, s in SPEEDS.items()),
        "!Expedition\n"
        + "\n".join(
            "\t".join(map(str, [wind, *np.ravel([ANGLES, speeds], order="F")]))
            for wind, speeds in SPEEDS.items()
        ),
        "TWS,TWA,BTV\n"
        + "".join(
            f"{w},{a},{v}\n" for w, s in SPEEDS.items() for a, v in zip(ANGLES, s, strict=True)
        ),
    ],
)
def test_every_layout_gives_the_same_boat(tmp_path, text):
    costing = state(boat(tmp_path, text), wind=np.array([8, 12, 16]) * KNOT, off_bow=[52, 90, 135])
    assert costing.trim.speed_kn == pytest.approx([5.6, 7.05, 7.9], abs=1e-3)


@pytest.mark.parametrize(
    ("file", "wind", "angle", "speed"),
    [
        ("expedition_Cal40.txt", 10, 90, 7.15),
        ("orc_format.csv", 10, 90, 5.64),
        ("orc_speed_guide_with_heel.csv", 10, 90, 7.07),
        ("opencpn_A35.pol", 10, 90, None),
        ("qtvlm_Imoca2008.csv", 10, 90, None),
    ],
)
def test_real_polars(real_data, file, wind, angle, speed):
    path = real_data / "polars" / file
    if speed is None:
        table = np.genfromtxt(path, delimiter=";" if file.endswith("csv") else "\t")
        speed = table[table[:, 0] == angle, table[0] == wind].item()
    trim = state(sw.SailingBoat(polar=path), wind=wind * KNOT, off_bow=angle).trim
    assert trim.speed_kn == pytest.approx(speed, abs=1e-3)
    if "heel" in file:
        assert trim.heel_deg == pytest.approx(13.3, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TABLE.replace("7.5", "fast"), "line 5: 'fast' is not a number"),
        (TABLE.replace("7.5", "750"), "line 5.*knots"),
        (TABLE.replace("TWA\\TWS", "0"), "TWA.TWS in its corner"),
        ("TWA\\TWS;8\n", "three angles"),
    ],
)
def test_a_bad_polar_is_named(tmp_path, text, words):
    with pytest.raises(sw.InputError, match=f"polar.csv.*{words}"):
        boat(tmp_path, text)


def test_the_heel_limit_turns_her_away_from_a_blow():
    def blow(t, y, x):
        return -KNOT * (12 + 22 * np.exp(-((y / 0.1) ** 2) - ((x + 27.5) / 0.2) ** 2))

    sea = weather(lats=(-1, 1), lons=(-29, -26), step=0.05, step_h=72, u10=0, v10=blow)
    off = passage(sw.SailingBoat.preset("yacht"), weather=sea, limits=sw.Limits(heel_deg=False))
    off = replace(off, lattice=sw.Lattice(stages=5, lanes=11, fan=3))
    broken, kept = off_and_on(off, replace(off, limits=sw.Limits(heel_deg=20)))
    assert ({breach.cause for breach in broken}, kept) == ({"heel_deg"}, [])


def test_no_wind_is_no_route_and_too_fast_is_a_breach():
    yacht = sw.SailingBoat.preset("yacht")
    with pytest.raises(sw.NoRouteError, match="lack of wind"):
        voyage(vessel=yacht).build_network()
    assert [b.cause for b in passage(yacht).evaluate(straight(end=(0, -27), hours=6)).breaches] == [
        "polar"
    ]


def small_beat():
    sea = weather(
        step=0.5,
        u10=lambda t, y, x: -7 - 9 * y.clip(-0.5, 0.5),
        v10=lambda t, y, x: t.clip(0, 12) / 3,
    )
    return passage(
        sw.SailingBoat.preset("yacht"),
        weather=sea,
        criteria=["course_change", "mean_heel"],
        lattice=sw.Lattice(stages=4, lanes=5, fan=2, width_nmi=40, slots=5),
    )


def test_turns_in_the_network_are_those_of_each_track():
    scenario = replace(small_beat(), depart_by="2025-01-06T00:30Z", heave_to_h=0.1)
    network = scenario.build_network()
    leaving = np.split(np.arange(network.n_arcs), np.flatnonzero(np.diff(network.tail)) + 1)
    rng = np.random.default_rng(0)
    for _ in range(25):
        arcs = [rng.choice(leaving[0])]
        while network.head[arcs[-1]] != network.sink:
            arcs.append(rng.choice(leaving[network.head[arcs[-1]]]))
        route = network.route(arcs=arcs)
        assert scenario.evaluate(route.track).totals == pytest.approx(route.totals, rel=1e-9)


def test_course_change_by_hand():
    times = ["2025-01-06T00:00Z", "2025-01-06T10:00Z", "2025-01-06T12:00Z", "2025-01-06T22:00Z"]
    dogleg = sw.Track(times, [0, 0, 0, 1], [-28, -27, -27, -27])
    assert voyage(criteria=["course_change"]).evaluate(dogleg).totals[
        "course_change"
    ] == pytest.approx(90)


def test_the_front_on_time_turns_and_heel_is_brute_forces():
    scenario = small_beat()
    scenario = replace(
        scenario,
        vessel=sw.SailingBoat.preset("yacht"),
        lattice=replace(scenario.lattice, width_nmi=44),
    )
    network, names = scenario.build_network(), ["time", "course_change", "mean_heel"]
    tracks = [network.route(arcs=path).track for path in all_paths(network)]
    totals = np.array(
        [[scenario.evaluate(track).totals[name] for name in names] for track in tracks]
    )
    best = {tuple(row.round(6)) for row in totals if not is_dominated(row, totals)}
    assert len(best) > 5
    assert {
        tuple(row) for row in sw.pareto_front(network, names).table[names].to_numpy().round(6)
    } == best


def test_a_boat_in_a_scenario_file(run):
    Path("polar.csv").write_text(TABLE)
    Path("boat.toml").write_text('polar = "polar.csv"\nno_go_deg = 40')
    assert run("vessel", "boat.toml", "--json")["models"]["heel"] == "estimated"
    assert "generated" in run("vessel", "yacht")
