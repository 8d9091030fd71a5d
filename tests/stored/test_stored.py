"""Files as each format version wrote them. They must open for good: add folders, and edit none."""

from pathlib import Path

import pytest

import seaweigh as sw

FOLDER = Path(__file__).parent / "format_1"


def test_a_scenario_and_its_vessel():
    scenario = sw.load_scenario(FOLDER / "voyage.toml")
    assert (scenario.end, scenario.via, scenario.prices) == (
        (0, -26),
        [(0.2, -27)],
        {"time": 2.2, "fuel": 1},
    )
    assert (scenario.vessel.particulars.gm_m, scenario.lattice.stages) == (1.2, 2)
    assert scenario.limits.settings == {"roll_deg": 8, "high_waves": False}


def test_a_study_and_its_weights():
    study, weights = sw.load_study(FOLDER / "study.toml"), sw.load_weights(FOLDER / "weights.toml")
    assert (len(study.tracks), study.estimator, study.broken_limits) == (1, "kkt", "loosen")
    assert weights.shares == pytest.approx({"time": 0.22, "fuel": 0.78})
    assert weights.exchange_rate("time", "fuel") == pytest.approx(2.2)


def test_a_network_and_its_front():
    network = sw.load_network(FOLDER / "network.npz")
    track = sw.best_route(network, {"time": 2.2, "fuel": 1}).track
    assert track.to_frame().equals(sw.read_track(FOLDER / "route.csv").to_frame())
    stored = sw.load_front(FOLDER / "front.json")
    assert stored.values == pytest.approx(sw.pareto_front(network, ["time", "fuel"]).values)
