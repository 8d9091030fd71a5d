"""A command's result arrives whole, and costs the user no file."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from seaweigh.files import delivery, swap
from seaweigh.files.delivery import RECORD, delivering
from seaweigh.files.output import write_text

VOYAGE = """
from = [0, -28]
to = [0, -26]
depart = 2025-01-06T00:00:00Z
vessel = "s175"
weather = "calm"
lattice = {stages = 3, lanes = 3, slots = 3, refine = false}
"""
# A writer that dies, with its whole group, after ever more lines of its work.
KILLED = """
import os, signal, sys
from pathlib import Path
from seaweigh.files.delivery import delivering
from seaweigh.files.output import write_text

def step(*_):
    global steps
    steps -= 1
    if steps < 0:
        os.killpg(0, signal.SIGKILL)

def traced(frame, event, _):
    if "seaweigh" in frame.f_code.co_filename or frame.f_code.co_name == "communicate":
        step()
        return traced

for steps in range(0, 10_000, int(sys.argv[1])):
    print("start", flush=True)
    sys.stdin.readline()
    if not os.fork():
        os.setsid()
        sys.settrace(traced)
        with delivering(Path("out"), "tracks", False):
            for name in ("a", "sub/c", "d"):
                write_text(Path("out", name), "new")
        os._exit(0)
    print(os.wait()[1], flush=True)
"""


def held(folder="out"):
    files = (each for each in Path(folder).rglob("*") if each.is_file())
    named = {each.relative_to(folder).as_posix(): each for each in files}
    return {name: each.read_bytes() for name, each in named.items() if name[0] != "."}


def deliver(text, *names, command="tracks"):
    with delivering(Path("out"), command, False):
        for name in names:
            write_text(Path("out", name), text)


def ais(path="ais.csv"):
    rows = [
        f"{ship},2024-03-14T{hour:02}:00Z,{lat},{-30 + hour / 4}"
        for ship, lat in ((219000001, 40), (219000002, 50))
        for hour in range(9)
    ]
    Path(path).write_text("\n".join(["mmsi,time,lat,lon", *rows]))


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (["route", "v.toml"], "route.gpx"),
        (["weights", "rank-sum", "ranks.csv"], "weights.toml"),
        (["demo"], "voyage.toml"),
        (["init"], "study.toml"),
        (["tracks", "ais.csv"], "tracks.json"),
        (["front", "v.toml"], "report.html"),
    ],
)
def test_the_users_own_file_is_kept_unless_forced(run, words, name):
    ais()
    Path("v.toml").write_text(VOYAGE)
    Path("ranks.csv").write_text("criterion,rank\ntime,1\nfuel,2\n")
    Path("out").mkdir()
    Path("out", name).write_text("mine")
    said = run(*words, "--out", "out", status=2)
    assert (name in said, "--force" in said, os.listdir("out")) == (True, True, [name])
    assert held() == {name: b"mine"}
    if words != ["demo"]:
        run(*words, "--out", "out", "--force")
        assert held()[name] != b"mine"
        run(*words, "--out", "out")


def test_a_result_that_the_user_has_changed_is_kept(run):
    Path("v.toml").write_text(VOYAGE)
    run("route", "v.toml", "--out", "first")
    shutil.move("first", "out")
    Path("v.toml").write_text(VOYAGE.replace("-26", "-25"))
    run("route", "v.toml", "--out", "out")
    Path("out/route.csv").write_text("edited")
    before = held()
    Path("v.toml").write_text(VOYAGE)
    assert "route.csv" in run("route", "v.toml", "--out", "out", status=2)
    assert held() == before


def test_force_does_not_replace_an_input(run):
    ais("tracks.json")
    assert "is an input" in run("tracks", "tracks.json", "--out", ".", "--force", status=2)
    assert os.listdir() == ["tracks.json"]


def test_a_second_cut_leaves_no_stale_voyage_and_no_other_file_goes(run):
    ais()
    run("tracks", "ais.csv", "--out", "out")
    Path("out/notes.csv").write_text("mine")
    deliver("theirs", "weights.toml", command="weights")
    (voyage,) = run("tracks", "ais.csv", "--area", "45,-40,55,-20", "--out", "out", "--json")[
        "voyages"
    ]
    assert set(held()) == {Path(voyage["file"]).name, "tracks.json", "notes.csv", "weights.toml"}


def test_a_point_is_added_to_the_front_that_it_reads_and_goes_with_it(run):
    Path("v.toml").write_text(VOYAGE)
    run("front", "v.toml", "--out", "out")
    front = held()
    run("front", "v.toml", "--load", "out", "--point", 0, "--out", "out")
    assert held().items() > front.items()
    run("front", "v.toml", "--out", "out")
    assert held().keys() == front.keys()


def test_a_write_that_fails_half_way_changes_nothing(run, monkeypatch):
    Path("v.toml").write_text(VOYAGE)
    run("route", "v.toml", "--out", "out")
    before, listed = held(), sorted(os.listdir("out"))
    Path("v.toml").write_text(VOYAGE.replace("-26", "-25"))

    def full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", full)
    for folder in ("out", "new/deep"):
        assert "No space" in run("route", "v.toml", "--out", folder, status=2)
    assert (held(), sorted(os.listdir("out")), Path("new").exists()) == (before, listed, False)


def test_a_file_that_cannot_be_moved_puts_the_others_back(run):
    deliver("old", "a", "b")
    Path("out/sub").write_text("a file, where a folder is needed")
    before = held()
    with pytest.raises(delivery.InputError, match="cannot be written"):
        deliver("new", "a", "sub/c")
    assert held() == before
    deliver("new", "a")
    assert held() == {"a": b"new", "sub": before["sub"]}


@pytest.mark.skipif(os.name == "nt", reason="needs fork")
@pytest.mark.slow
def test_killed_at_any_line_it_leaves_the_earlier_result_or_the_new(run):
    old = dict.fromkeys(["a", "b", "gone/e"], b"old")
    new = dict.fromkeys(["a", "sub/c", "d"], b"new")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    ends, status = [], 1
    with subprocess.Popen([sys.executable, "-c", KILLED, "2"], **pipes) as child:
        while status:
            assert child.stdout.readline() == "start\n"
            if not ends or ends[-1] != old:
                deliver("old", *old)
            print(file=child.stdin, flush=True)
            status = int(child.stdout.readline())
            while any(Path("out").glob(".*unfinished*")) and movers():
                pass
            assert status in (0, signal.SIGKILL)
            ends.append(held())
        child.kill()
    assert all(end in (old, new) for end in ends)
    assert (ends.count(old) > 50, ends.count(new) > 2) == (True, True)
    assert sorted(os.listdir("out")) == [RECORD, "a", "d", "sub"]


def movers():
    import psutil

    return [
        p for p in psutil.process_iter(["cmdline"]) if swap.__file__ in (p.info["cmdline"] or ())
    ]


def test_after_a_power_cut_among_the_moves_the_next_run_mends_the_folder(run, monkeypatch):
    for count in range(1, 7):
        shutil.rmtree("out", ignore_errors=True)
        deliver("old", "a", "b")
        with monkeypatch.context() as patch:
            patch.setattr(
                delivery.Delivery, "_swap", lambda _, moves, n=count: swap.swap(moves[:n])
            )
            deliver("new", "a", "c")
        deliver("newer", "a")
        assert held() == {"a": b"newer"}


def test_a_record_cannot_claim_a_file_outside_its_folder(run):
    deliver("mine", "a")
    record = json.loads(Path("out", RECORD).read_text())
    record["files"]["../mine"] = record["files"]["a"]
    Path("out", RECORD).write_text(json.dumps(record))
    Path("mine").write_text("mine")
    deliver("new", "a")
    assert Path("mine").read_text() == "mine"
