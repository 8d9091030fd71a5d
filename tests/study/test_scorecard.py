"""The scorecard against planted waste; irregular tracks; and required arrivals."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import seaweigh as sw
from seaweigh.study.irregular import irregularity
from tests import seas

START = datetime(2025, 1, 6, tzinfo=UTC)
KEYS = {"vessel": sw.MotorShip.preset("s175"), "lattice": sw.Lattice(stages=4, lanes=5, slots=6)}
STUDY = """
tracks = ["tracks/*.csv"]
criteria = ["time", "fuel"]
vessel = "s175"
weather = "calm"
lattice = {stages = 4, lanes = 5, slots = 6}
"""


def track(name, hours, lats, lons):
    return sw.Track([START + timedelta(hours=float(h)) for h in hours], lats, lons, name=name)


def study_of(*tracks, **keys):
    return sw.Study(tracks=tracks, **KEYS | {"criteria": ["time", "fuel"]} | keys)


STRAIGHT = track("straight", [0, 20, 40], [0, 0, 0], [-30, -25, -20])
DOGLEG = track("dogleg", [0, 20, 40], [0, 0.95, 0], [-30, -25, -20])
HURRIED = track("hurried", [0, 17.4, 40], [0, 0, 0], [-30, -25, -20])
FLEET = [STRAIGHT, DOGLEG, HURRIED]


def test_planted_waste_is_found_and_put_down_to_its_cause():
    study = study_of(*FLEET, experts=["a", "a", "b"], groups=["x", "y", "y"])
    fuel = [study.scenario(each).evaluate(each).totals["fuel"] for each in FLEET]
    waste = [0, fuel[1] - fuel[0], fuel[2] - fuel[0]]
    assert np.divide(waste, fuel)[1:] == pytest.approx([0.05, 0.05], abs=0.015)
    card = sw.scorecard(study)
    table = card.table()
    assert table.claimed.tolist() == [False, True, True]
    assert table.fuel_by_route.tolist() == pytest.approx([0, waste[1], 0], abs=0.002 * fuel[0])
    assert table.fuel_by_speed.tolist() == pytest.approx([0, 0, waste[2]], abs=0.002 * fuel[0])
    assert table.co2_saving[1] / table.fuel_saving[1] == pytest.approx(3.114, abs=0.1)
    assert all(each.best.times[-1] == STRAIGHT.times[-1] for each in card.voyages)
    assert card.table("ship").fuel_saving.tolist() == pytest.approx(table.fuel_saving[1:].tolist())
    assert card.table("group").voyages.tolist() == [1, 2]


def test_a_master_who_buys_safety_is_not_charged_for_it():
    gale = seas.weather(swh=seas.hill(6), pp1d=10, mwd=90, u10=seas.hill(-22), v10=0, step=0.5)
    keys = KEYS | {"weather": gale, "criteria": ["time", "fuel", "wind_risk"]}
    wary = seas.voyage(prices={"time": 2, "fuel": 1, "wind_risk": 100}, **keys).best_route().track
    study = sw.Study(tracks=[wary], **keys)
    both = study, replace(study, criteria=["time", "fuel"])
    aware, blind = (sw.scorecard(each).voyages[0] for each in both)
    tracks = wary, aware.best, blind.best
    own, kept, traded = (study.scenario(wary).evaluate(each).totals for each in tracks)
    assert not aware.claimed
    assert traded["fuel"] < 0.99 * own["fuel"]
    assert kept["wind_risk"] <= own["wind_risk"] + 0.01 < traded["wind_risk"]


ANGLES = np.linspace(0, 2 * np.pi, 13)
IRREGULAR = {
    "drifts": track("t", [0, 10, 16, 26], [0, 0, 0.05, 0], [-30, -27.5, -27.5, -25]),
    "turns back": track("t", [0, 12, 16, 28], [0, 0, 0.01, 0], [-30, -27, -28, -25]),
    "loiters": track(
        "t",
        [0, *(10 + ANGLES), 27],
        [0, *(0.25 - 0.25 * np.cos(ANGLES)), 0],
        [-30, *(-27.5 + 0.25 * np.sin(ANGLES)), -25],
    ),
}


@pytest.mark.parametrize("does", IRREGULAR)
def test_an_irregular_track_is_set_aside_with_the_reason(does):
    study = study_of(IRREGULAR[does], STRAIGHT, DOGLEG, groups=[1, 2, 3])
    fleet = study.build(strict=True)
    assert (fleet.study.groups, f"t: she {does}" in fleet.warnings[0]) == ([2, 3], True)
    model = study.calibrate(fleet.networks, folds=0, n_resamples=0)
    assert (len(model.fits_), model.warnings_[0]) == (2, fleet.warnings[0])
    assert not replace(study, keep_irregular=True).build().failures


def test_a_cape_a_via_point_and_a_wait_that_is_allowed_are_regular():
    none = np.empty((0, 2))
    round_florida = track(
        "",
        range(0, 60, 10),
        [29, 25.5, 24.2, 24.6, 26.5, 29],
        [-83.6, -83, -82, -80.2, -79.8, -80.4],
    )
    assert irregularity(round_florida, none, False) is None
    out_and_back = track("", [0, 10, 20], [0, 0, 0.2], [-30, -27.5, -30])
    assert "turns back" in irregularity(out_and_back, none, False)
    assert irregularity(out_and_back, np.array([[0, -27.5]]), False) is None
    assert irregularity(IRREGULAR["drifts"], none, True) is None


def saved(*tracks):
    Path("tracks").mkdir()
    for each in tracks:
        each.to_csv(f"tracks/{each.name}.csv")


def test_required_arrivals_come_from_a_table_and_bound_the_rivals(run):
    saved(STRAIGHT, DOGLEG)
    Path("due.csv").write_text(
        "track,deadline\nstraight,2025-01-07 18:00\ndogleg,2025-01-07 15:00\n"
    )
    Path("s.toml").write_text('arrive_by = "due.csv"' + STUDY)
    late, early = sw.load_study("s.toml").build().networks
    slowest = [sw.best_route(each, {"fuel": 1}).totals["time"] for each in (late, early)]
    assert slowest == pytest.approx([40, 42], abs=0.01)
    assert "1.0 h after arrive_by" in " ".join(late.warnings)
    Path("s.toml").write_text('arrive_by = {"tracks/dogleg.csv" = 2025-01-01T00:00:00Z}' + STUDY)
    assert "before she sails" in run("calibrate", "s.toml", status=2)


def test_deadlines_are_not_taken_for_a_price_of_time():
    hours = [31, 33, 35, 37, 40, 43, 46, 49]
    tracks = [track(f"v{h}", [0, h / 2, h], [h / 10] * 3, [-30, -25, -20]) for h in hours]
    unaware = study_of(*tracks).calibrate(n_resamples=0)
    assert "as arrive_by" in unaware.findings_["deadline_shadow"]
    told = study_of(*tracks, arrive_by={each.name: each.times[-1] for each in tracks})
    aware = told.calibrate(n_resamples=0)
    assert aware.weights_.exchange_rate("time", "fuel") < unaware.rates_["time"] / 2
    assert aware.verdict_ != "supported" or "deadline_shadow" in aware.findings_


def test_a_repeated_passage_does_not_stop_a_calibration(run):
    saved(STRAIGHT, DOGLEG)
    STRAIGHT.to_csv("tracks/z.csv")
    Path("s.toml").write_text(STUDY)
    model = sw.load_study("s.toml").calibrate(folds=0, n_resamples=0)
    assert (len(model.fits_), "same passage" in model.warnings_[0]) == (2, True)


def test_the_command_writes_tables_that_add_up(run):
    saved(*FLEET, IRREGULAR["loiters"])
    Path("s.toml").write_text(STUDY)
    result = run("scorecard", "s.toml", "--out", "out", "--json")
    sums = [
        pd.read_csv(f"out/{each}.csv").fuel_saving.sum() for each in ("voyages", "ships", "groups")
    ]
    assert sums == pytest.approx([result["totals"]["fuel_saving"]] * 3)
    assert ("loiters" in result["warnings"][-1], "rate_time" in result["ships"][0]) == (True, True)
    assert "upper bound" in " ".join(run("scorecard", "s.toml", "--no-prices").split())
