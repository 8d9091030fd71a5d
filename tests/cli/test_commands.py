import json
import re
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import numpy as np
import pandas as pd
import pytest

import seaweigh as sw
from seaweigh.cli import terminal
from seaweigh.cli.building import built
from seaweigh.progress import watching
from tests.seas import dataset

VOYAGE = """\
from = [0, -28]
to = [0, -22]
depart = 2025-01-06T00:00:00Z
vessel = "s175"
weather = "sea.nc"
lattice = {stages = 5, lanes = 5}
"""


@pytest.fixture
def scenario(run):
    dataset(swh=5, u10=-10, v10=0).to_netcdf("sea.nc")
    Path("voyage.toml").write_text(VOYAGE)
    return Path("voyage.toml")


def test_the_starter_files_work_as_they_say(run):
    run("init")
    assert "best route" in run("route", "voyage.toml", "--out", "tracks/first", "--verbose")
    assert Path("tracks/first/route.png").read_bytes().startswith(b"\x89PNG")
    result = run("calibrate", "study.toml", "--json")
    assert result["prices_in_fuel"]["time"] == pytest.approx(2.2, rel=0.25)
    Path("voyage.toml").write_text("# mine")
    assert "voyage.toml: changed" in run("init", status=2)


def test_route_then_evaluate(run, scenario):
    planned = run("route", scenario, "--json", "--out", "plan")
    again = run("evaluate", scenario, "plan/route.csv", "--json", "--out", "plan")
    assert again["totals"] == pytest.approx(planned["totals"])
    assert {"lat", "lon", "time"} <= set(planned["waypoints"][0])
    assert json.loads(Path("plan/route.json").read_text())["format_version"] == 1
    assert "breaks no limit" in run("evaluate", scenario, "plan/route.csv")


def test_a_thinned_route_in_every_format_and_no_input_is_replaced(run, scenario):
    whole, thin = (
        run("route", scenario, "--json"),
        run("route", scenario, "--json", "--thin", "--out", "."),
    )
    assert len(thin["schedule"]) < len(whole["schedule"])
    assert thin["cost"] <= whole["cost"] * (1 + 1e-9)
    for suffix in ("csv", "geojson", "gpx", "rtz"):
        again = run("evaluate", scenario, f"route.{suffix}", "--json")
        assert again["totals"] == pytest.approx(thin["totals"])
    Path("evaluation.json").write_bytes(kept := Path("route.geojson").read_bytes())
    assert "is an input" in run("evaluate", scenario, "evaluation.json", "--out", ".", status=2)
    assert Path("evaluation.json").read_bytes() == kept


def test_a_cap_and_a_weights_file(run, scenario):
    sw.Weights({"fuel": 1}).save("thrifty.toml")
    free = run("route", scenario, "--weights", "thrifty.toml", "--json")["totals"]
    caps = ["--at-most", "time=24", "--at-most", "max_roll=5"]
    capped = run("route", scenario, "--weights", "thrifty.toml", *caps, "--json")["totals"]
    assert capped["time"] <= 24 < free["time"]
    assert capped["fuel"] > free["fuel"]
    assert "time" in run("route", scenario, "--at-most", "time=2", status=3)
    assert "NAME=VALUE" in run("route", scenario, "--at-most", "time", status=2)


def test_no_route_exits_with_3(run, scenario):
    scenario.write_text(VOYAGE + "[limits]\nwave_height_m = 4")
    assert "the limit wave_height_m" in run("route", scenario, status=3)
    assert run("route", scenario, "--json", status=3)["removed"]["wave_height_m"] > 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["route", "gone.toml"], "gone.toml: no such file"),
        (["route", "sea.nc"], "not a text file"),
        (["evaluate", "voyage.toml", "voyage.toml"], "needs a header"),
        (["calibrate", "voyage.toml"], "each track brings its own"),
        (["weather", "voyage.toml"], "neither GRIB nor NetCDF"),
        (["weather", "sea.nc", "--at", "60,0,2025-01-06T00:00Z"], "whose grid covers"),
    ],
)
def test_bad_input_exits_with_2(run, scenario, arguments, words):
    assert words in run(*arguments, status=2)


def test_weather_at_a_point(run, scenario):
    here = run("weather", "sea.nc", "--at", "0,-25,2025-01-06T03:00Z", "--json")
    assert (here["wind_speed_ms"], here["wind_from_deg"], here["wave_height_m"]) == (10, 90, 5)
    assert "wave height, from sea.nc" in run("weather", "sea.nc")


def test_help_loads_nothing_heavy():
    code = (
        "import sys, seaweigh.cli; print(*{'numpy', 'numba', 'pyomo', 'rich'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=True, stdout=-1).stdout.strip() == b""


def test_every_public_name_can_be_imported():
    assert [getattr(sw, name).__name__ for name in sw.__all__] == sw.__all__


def test_a_long_step_tells_a_log_how_long_is_left(monkeypatch, capfd):
    monkeypatch.setattr(terminal, "_FIRST_LINE_S", 0.01)
    told = ""
    with terminal.progress("Building") as advance:
        advance(1, 4)
        while "left" not in told:
            told += capfd.readouterr().err
    assert "Building: 25% in" in told


def test_a_fit_tells_how_far_it_has_come():
    rng = np.random.default_rng(0)
    arcs = [pd.DataFrame(rng.random((3, 2)), columns=["a", "b"]) for _ in range(30)]
    networks = [sw.Network.from_arcs(each.assign(tail=0, head=1), 0, 1) for each in arcs]
    routes = [n.route(arcs=[(n.costs.sum(axis=1) + rng.random(3)).argmin()]) for n in networks]
    told = []
    with watching(told.append):
        sw.InverseWeights().fit(networks, routes)
    assert told == sorted(told)
    assert np.diff([0, *told, 1]).max() < 1 / 3


def test_a_study_first_says_what_its_networks_will_cost(capfd):
    times = ["2025-01-06T00:00Z", "2025-01-07T00:00Z"]
    tracks = [sw.Track(times, [n / 9, 0], [-28, -22], name=str(n)) for n in range(12)]
    keys = {"vessel": sw.MotorShip.preset("s175"), "lattice": sw.Lattice(stages=9, lanes=9)}
    fleet = built(sw.Study(tracks=tracks, criteria=["time", "fuel"], **keys), False, 1)
    millions = re.search(r"these 12 voyages will have about (\S+) million", capfd.readouterr().err)
    assert float(millions[1]) == pytest.approx(sum(n.n_arcs for n in fleet.networks) / 1e6, rel=0.1)


def test_the_second_core_compiles_the_kernels_that_a_route_needs():
    kernels = "field_kernels.interpolate, field_kernels.peaks, look_up, to_go, lay_samples"
    script = f"""
        import seaweigh as sw
        from seaweigh.cli.warming import warm
        from seaweigh.costing.leg_kernels import lay_samples
        from seaweigh.network.graph_kernels import to_go
        from seaweigh.vessel.motion_kernel import look_up
        from seaweigh.weather import field_kernels
        warm()
        print([len(each.signatures) for each in ({kernels})])
        sea = sw.read_weather(sw.generate_weather((44, -22), (49, -16), "2025-01-06", 48))
        keys = dict(vessel=sw.MotorShip.preset("s175"), weather=sea, depart="2025-01-06T00:00Z")
        sw.Scenario(start=(47, -20), end=(46, -18), **keys).best_route().warnings
        print([len(each.signatures) for each in ({kernels})])
    """
    printed = subprocess.check_output([sys.executable, "-c", dedent(script)], text=True)
    assert printed.splitlines() == [str([1] * 5)] * 2
