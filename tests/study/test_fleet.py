import os
from dataclasses import replace

import numpy as np
import pytest

import seaweigh as sw
from seaweigh.study.fingerprint import Fingerprints
from tests.sea.test_obstacles import bank, box, seabed
from tests.seas import voyage, weather

PRICES = {"time": 2, "fuel": 1}


@pytest.fixture
def fleet(storms):
    return [voyage(start=(45, -40), end=(44 + n, -33), weather=storms) for n in range(3)]


@pytest.fixture
def builds(monkeypatch):
    """The scenarios that are really built."""
    built, build = [], sw.Scenario.build_network
    monkeypatch.setattr(sw.Scenario, "build_network", lambda s, *a: built.append(s) or build(s, *a))
    return built


def totals(networks):
    return [sw.best_route(network, PRICES).totals for network in networks]


def test_a_second_run_builds_only_what_is_missing_or_damaged(tmp_path, fleet, builds):
    first = totals(sw.build_networks(fleet, cache=tmp_path))
    assert totals(sw.build_networks(fleet, cache=tmp_path)) == first
    assert len(builds) == 3
    cut, gone, _ = tmp_path.iterdir()
    cut.write_bytes(cut.read_bytes()[:5000])
    gone.unlink()
    assert totals(sw.build_networks(fleet, cache=tmp_path)) == first
    assert len(builds) == 5


def test_an_interrupted_run_keeps_what_it_finished(tmp_path, fleet, builds):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sw.build_networks(fleet, cache=tmp_path, progress=interrupt)
    sw.build_networks(fleet, cache=tmp_path)
    assert len(builds) == 3


@pytest.mark.parametrize("cached", [True, False])
def test_processes_give_the_same_networks_and_a_failure_stops_no_other(tmp_path, fleet, cached):
    shut = replace(fleet[0], limits=sw.Limits(wave_height_m=0.1), name="shut.csv")
    failed, *built = sw.build_networks([shut, *fleet], cache=cached and tmp_path, jobs=2)
    assert isinstance(failed, sw.NoRouteError)
    assert str(failed).startswith("shut.csv: no route")
    for network, scenario in zip(built, fleet, strict=True):
        assert np.array_equal(network.costs, scenario.build_network().costs)
        route = sw.best_route(network, PRICES)
        assert network.evaluate(route.track).totals == pytest.approx(route.totals)


def test_networks_beyond_the_memory_are_mapped(tmp_path, fleet):
    def holder(network):
        base = network.costs
        while isinstance(base, np.ndarray):
            base = base.base
        return type(base.obj).__name__

    networks = sw.build_networks(fleet, cache=tmp_path, memory_gb=1e-6)
    assert [holder(network) for network in networks] == ["bytes", "mmap", "mmap"]
    assert totals(networks) == totals(scenario.build_network() for scenario in fleet)


def test_a_cache_that_cannot_be_written_does_no_harm(tmp_path, fleet):
    (tmp_path / "file").touch()
    assert totals(sw.build_networks(fleet[:1], cache=tmp_path / "file")) == totals(
        [fleet[0].build_network()]
    )


def test_the_longest_unused_make_room(tmp_path, fleet, monkeypatch):
    sw.build_networks(fleet[:2], cache=tmp_path)
    old = set(tmp_path.iterdir())
    for file in old:
        os.utime(file, (0, 0))
    monkeypatch.setenv("SEAWEIGH_CACHE_GB", "0")
    sw.build_networks(fleet[1:], cache=tmp_path)
    kept = set(tmp_path.iterdir())
    assert (len(kept), len(kept & old)) == (2, 1)


def test_every_input_changes_the_fingerprint_and_nothing_else_does():
    def base():
        return voyage(weather=weather(swh=2), prices=PRICES)

    changes = [
        {},
        {"end": (0, -22.000001)},
        {"arrive_by": "2025-01-08T00:00Z"},
        {"weather": weather(swh=2.001)},
        {"vessel": sw.MotorShip.preset("s175", gm_m=1.1)},
        {"vessel": sw.MotorShip.preset("s175", speed_loss="kwon")},
        {"vessel": sw.SailingBoat.preset("yacht"), "prices": None},
        {"limits": sw.Limits(roll_deg=5)},
        {"lattice": sw.Lattice(stages=7)},
        {"zones": [sw.Zone(box(-26, -1, -25, 1))]},
        {"zones": [sw.Zone(box(-26, -1, -25, 2))]},
        {"depth": sw.read_depth(seabed(bank))},
        {"depth": sw.read_depth(seabed(lambda y, x: bank(y, x) + 1))},
        {"prices": PRICES | {"roll": 1}},
    ]
    prints = [Fingerprints().of(replace(base(), **change)) for change in changes]
    assert len(set(prints)) == len(changes)
    used = replace(base(), prices={"fuel": 1}, name="other")
    used.build_network()
    assert Fingerprints().of(used) == prints[0]
    assert Fingerprints().of(voyage(criteria=[sw.Criterion("mine", lambda s: s.lat**2)])) is None
