import json

import numpy as np
import pytest

import seaweigh as sw
from case_studies.running import main
from case_studies.zhao import study
from case_studies.zhao.study import draw
from seaweigh.geo.geodesy import distance_nmi

pytestmark = pytest.mark.slow


def test_the_great_circle_measures_as_in_the_paper():
    ends = (47, -52), (41, -9)
    assert study.rhumb_legs_nmi(*ends, 7) == pytest.approx(1867.85, abs=0.05)
    assert study.rhumb_legs_nmi(*ends, 2000) == pytest.approx(1867.39, abs=0.02)
    assert distance_nmi(*np.array(ends))[0] == pytest.approx(1872.26, abs=0.02)


@pytest.mark.parametrize("voyage", study.VOYAGES)
def test_findings(voyage):
    found = study.run(voyage, coarse=True)
    table, direct = found.table.iloc[:4], found.table.iloc[4]
    assert found.front.exact
    assert set(table["limits broken"]) == {"none"}
    assert any("generated" in each for each in found.warnings)

    network = found.scenario.build_network()
    for route, column, name in [("fastest", "h", "time"), ("least fuel", "fuel t", "fuel")]:
        best = sw.best_route(network, {name: 1})
        assert table.loc[route, column] == pytest.approx(best.cost, rel=1e-6)
    assert table["max risk"].idxmin() == "safest"
    assert table.loc["safest", "max risk"] < 0.7 * direct["max risk"]
    for column in ("h", "fuel t", "max risk"):
        assert table[column].min() < table.loc["recommended", column] < table[column].max()

    if voyage == "fair":
        assert table.loc["fastest", "nmi"] == pytest.approx(1872.26, abs=0.1)
    elif voyage == "severe":  # the detour beats the great circle on all three
        assert (table.loc["fastest", ["h", "fuel t", "max risk"]] < direct.iloc[1:4]).all()
    else:
        assert all(each.track.points[:, 0].min() < -34.8 for each in found.routes.values())


def test_the_command_takes_other_weather(tmp_path, capsys):
    weather = sw.generate_weather((30, -60), (60, 0), "2019-07-01", 288, step_deg=3)
    for name in ("u10", "v10", "swh"):
        weather[name].values[:] /= 4
    weather.to_netcdf(tmp_path / "mild.nc")
    given = ["--coarse", "--json", "--weather", str(tmp_path / "mild.nc"), "--out", str(tmp_path)]

    def command(voyage):
        status = main("zhao", study.VOYAGES, study.run, draw, {}, [*given, "--voyage", voyage])
        return status, json.loads(capsys.readouterr().out)

    status, found = command("fair")
    assert status == 0
    assert any("seed 0" in each for each in found["voyages"]["fair"]["warnings"])
    assert (tmp_path / "zhao.png").read_bytes().startswith(b"\x89PNG")
    assert "great circle" in (tmp_path / "fair.csv").read_text()
    status, found = command("severe")
    assert status == 2
    assert "2019-07-22 00:00Z is outside" in found["error"]
