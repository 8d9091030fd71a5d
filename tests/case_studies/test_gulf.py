"""The README's commands on the real tracks."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import case_studies

pytestmark = pytest.mark.slow

FOLDER = Path(case_studies.__file__).with_name("gulf")


@pytest.fixture
def data(real_data, run):
    for file in ("tracks/gulf_2023-08.csv.gz", "zones/eca_gulf.geojson"):
        shutil.copy(real_data / file, ".")
    shutil.copy(FOLDER / "study.toml", ".")
    return real_data


def check(result):
    low, high = result["rate_intervals"]["eca"]
    assert low < result["rates"]["eca"] < high
    assert 1.05 <= 1 + result["rates"]["eca"] <= 1.29
    assert len(result["warnings"]) + len(result["findings"]) <= 8
    assert result["not_identified"] == {}
    assert result["verdict"] != "unsupported"
    nothing, some = sorted(group["rates"]["eca"] or 99 for group in result["master_groups"])[:2]
    assert nothing < 0.03
    assert 0.3 < some < 0.7


def test_from_raw_ais_to_a_price(data, run):
    readme = (FOLDER / "README.md").read_text(encoding="utf-8").replace("\\\n", "")
    tracks, calibrate = map(shlex.split, re.findall(r"^seaweigh (.*)", readme, re.M))
    run(*tracks)
    check(run(*calibrate, "--json"))
    assert Path("fit/experts.png").stat().st_size
    totals = run("scorecard", "study.toml", "--no-prices", "--json")["totals"]
    assert 0.04 < totals["fuel_saving"] / totals["fuel"] < 0.08


def test_voyages_that_cross_once(data, run):
    shutil.copytree(data / "tracks/gulf_crossings", "voyages")
    result = run("calibrate", "study.toml", "--json")
    assert (len(result["voyages"]), len(result["left_out"])) == (26, 1)
    check(result)
