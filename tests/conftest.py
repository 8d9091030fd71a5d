import _thread
import json
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

import seaweigh as sw
from seaweigh.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Tests neither read nor fill the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SEAWEIGH_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def ctrl_c():
    """Press Ctrl-C after some seconds. A job in the background starts with that signal ignored."""
    timers, before = [], signal.signal(signal.SIGINT, signal.default_int_handler)

    def press(seconds):
        timers.append(threading.Timer(seconds, _thread.interrupt_main))
        timers[-1].start()

    yield press
    for timer in timers:
        timer.cancel()
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The folder that the demo was run in, and the object that it printed."""
    if kept := os.environ.get("SEAWEIGH_TEST_DEMO"):  # .ci/check_wheel has run it
        printed = Path(kept, "demo.json").read_bytes()
        return SimpleNamespace(folder=Path(kept), result=json.loads(printed))
    folder = tmp_path_factory.mktemp("demo")
    command = [sys.executable, "-m", "seaweigh", "demo", "--json"]
    printed = subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout
    return SimpleNamespace(folder=folder, result=json.loads(printed))


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("SEAWEIGH_TEST_DATA")
    if not folder:
        pytest.skip("needs real data: set SEAWEIGH_TEST_DATA to its folder")
    return Path(folder)


@pytest.fixture(scope="session")
def storms():
    """Generated depressions over the open North Atlantic, for ten days from 2025-01-06."""
    box = sw.generate_weather((35, -50), (58, -15), "2025-01-06T00:00Z", 240, random_state=3)
    return sw.read_weather(box)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a command in an empty folder. With --json, return the object that it prints."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0, input=None):
        words = [str(argument) for argument in arguments]
        result = CliRunner().invoke(main, words, catch_exceptions=False, input=input)
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) if "--json" in words else result.output

    return run
