"""Calibration on a real Dask cluster: worker processes of the test's own, on loopback."""

import os
import signal
import socket
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import seaweigh as sw
from seaweigh.study import cluster as module
from tests.seas import COARSE, voyage

PRICES = {"time": 3, "fuel": 1, "roll": 0.5}


@pytest.fixture(scope="module")
def scheduler():
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as local:
        yield local.scheduler_address


@pytest.fixture(scope="module")
def study(storms):
    voyages = [
        voyage(start=(42 + 2 * n, -44), end=(50 - n, -30), weather=storms, prices=PRICES)
        for n in range(6)
    ]
    tracks = [each.best_route().track for each in voyages]
    keys = {"vessel": voyages[0].vessel, "weather": storms, "lattice": COARSE}
    return sw.Study(tracks=tracks, criteria=list(PRICES), **keys)


def held_by_worker(address):
    def count():
        from seaweigh.study.cluster import _held

        return os.getpid(), len(_held)

    with Client(address, set_as_default=False) as client:
        return dict(client.run(count).values())


@pytest.mark.parametrize("estimator", ["auto", "logit"])
@pytest.mark.slow
def test_the_weights_are_those_of_one_process(scheduler, study, estimator):
    here = study.calibrate(estimator=estimator, n_resamples=0)
    with sw.Cluster(scheduler) as cluster:
        networks = study.build(cluster=cluster, cache=False).networks
        there = study.calibrate(networks, estimator=estimator, n_resamples=0)
        assert list(held_by_worker(scheduler).values()) == [3, 3]
        assert len(there.predict(networks)[0].track) > 2
        with pytest.raises(sw.InputError, match="on a cluster"):
            sw.best_route(networks[0], PRICES)
    assert there.weights_.shares == here.weights_.shares
    assert set(held_by_worker(scheduler).values()) == {0}


@pytest.mark.slow
def test_so_are_groups_covariates_and_the_held_out_test(scheduler, study):
    study = replace(study, covariates={"price": [5, 7, 6, 9, 4, 8]}, n_groups=2, caps=())
    here = study.calibrate()
    with sw.Cluster(scheduler) as cluster:
        there = study.calibrate(study.build(cluster=cluster, cache=False).networks)
    assert len(here.master_groups_) == 2
    for key in ("master_groups_", "effect_intervals_", "validation_"):
        assert getattr(there, key) == getattr(here, key)


@pytest.mark.slow
def test_the_command_goes_on_past_a_voyage_that_fails(scheduler, study, run):
    sw.generate_weather((35, -50), (58, -15), "2025-01-06T00:00Z", 240, random_state=3).to_netcdf(
        "sea.nc"
    )
    for number, track in enumerate(study.tracks):
        track.to_csv(f"{number}.csv")
    Path("3.csv").write_text("time,lat,lon\n2025-01-06T00:00Z,0,-30\n2025-01-07T00:00Z,0,-25\n")
    Path("study.toml").write_text(f"""
        tracks = "*.csv"
        criteria = {list(PRICES)}
        vessel = "s175"
        weather = "sea.nc"
        lattice = {{stages = 6, lanes = 9, slots = 4}}
    """)
    quick = ["calibrate", "study.toml", "--json", "--folds", "0"]
    here, there = run(*quick), run(*quick, "--scheduler", scheduler, "--out", "found")
    assert there["shares"] == here["shares"]
    assert [each["certificate"]["holds"] for each in there["voyages"]] == [True] * 5
    assert len(there["left_out"]) == 1
    assert "3.csv: there is no wind" in there["warnings"][0]
    assert "3.csv" in Path("found/report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_worker_that_dies_midway_changes_nothing(scheduler, study, monkeypatch):
    ask, asked = module.Cluster.ask, []

    def ask_and_kill(self, question, calls):
        asked.append(question)
        if len(asked) == 3:
            os.kill(min(held_by_worker(scheduler)), getattr(signal, "SIGKILL", signal.SIGTERM))
        return ask(self, question, calls)

    monkeypatch.setattr(module.Cluster, "ask", ask_and_kill)
    with sw.Cluster(scheduler) as cluster:
        there = study.calibrate(study.build(cluster=cluster, cache=False).networks)
        assert sum(cluster._losses.values()) == 3
    assert there.weights_.shares == study.calibrate().weights_.shares


def test_without_dask_the_remedy_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(sw.InputError, match=r"pip install .*\[cluster\]"):
        sw.Cluster("tcp://127.0.0.1:1")


def test_a_study_keeps_its_groups_in_step_with_what_is_left(study):
    outside = sw.Track(["2025-01-06T00:00Z", "2025-01-07T00:00Z"], [0, 0], [-30, -25], name="far")
    mixed = replace(study, tracks=[outside, *study.tracks[:2]], groups=["a", "b", "c"])
    fleet = mixed.build(cache=False)
    assert (list(fleet.failures), fleet.study.groups, len(fleet.networks)) == ([0], ["b", "c"], 2)
    with pytest.raises(sw.InputError, match="far: "):
        mixed.build(cache=False, strict=True)


@pytest.mark.slow
def test_a_worker_that_restarts_on_its_port_changes_nothing(study):
    few = replace(study, tracks=study.tracks[:2])
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, worker_port=port, **options) as local,
        Client(local, set_as_default=False) as client,
        sw.Cluster(local.scheduler_address) as cluster,
    ):
        networks = few.build(cluster=cluster, cache=False).networks
        before = client.run(os.getpid)
        client.restart_workers(list(before))
        after = client.run(os.getpid)
        assert before.keys() == after.keys()
        assert before != after
        there = few.calibrate(networks, n_resamples=0)
    assert there.weights_.shares == few.calibrate(n_resamples=0).weights_.shares
