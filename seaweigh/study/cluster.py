"""Networks on a Dask cluster. Each is built on a worker and stays there.

A network is not the result of a task, because Dask would move such results about to balance its
load. It is kept in the worker's process, and calls are pinned to that worker. If the worker is
lost or restarted, its networks are built again.
"""

from __future__ import annotations

import uuid
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, Self

from seaweigh.errors import InputError, SeaweighError
from seaweigh.files.text import PathLike
from seaweigh.lattice.chart import chart_of
from seaweigh.lattice.expansion import Progress
from seaweigh.network.hosted import Hosted, map_networks
from seaweigh.network.network import Network
from seaweigh.network.route import Route
from seaweigh.planning.lattice_error import rejoined
from seaweigh.planning.scenario import Scenario, bound
from seaweigh.study.fleet import Built, build_networks
from seaweigh.weather.io.deferred import Part
from seaweigh.weather.weather import Weather

_PATIENCE_S, _GLANCE_S = 30, 0.5
_LOSSES_ALLOWED = 3

# In a worker: its networks, by key.
_held: dict[str, Network] = {}


class _NotHeld(Exception):
    """The worker at a network's address is not the process that built it."""


class Cluster:
    """A connection to a Dask scheduler, whose workers build and hold networks.

    Give it to ``Study.build`` or ``build_networks``, in a ``with`` block whose end frees the
    workers. The networks serve only ``InverseWeights``, and only inside that block.

    Parameters
    ----------
    address : str
        The scheduler's, as Dask prints it.

    Raises
    ------
    InputError
        If the extra ``cluster`` is not installed, or no scheduler answers.
    """

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                'a scheduler needs Dask; in the folder of seaweigh, run: pip install ".[cluster]"'
            ) from None
        try:
            self._client = Client(address, timeout=_PATIENCE_S / 3, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"no Dask scheduler answers at {address} ({error}); check it"
            ) from None
        self._tasks: dict[str, tuple[Scenario, Any, bool | PathLike]] = {}
        self._homes: dict[str, str] = {}
        self._losses: Counter[str] = Counter()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._client.run(_release, list(self._tasks), on_error="ignore")
        self._client.close()

    def _host_networks(
        self, scenarios: Sequence[Scenario], cache: bool | PathLike, progress: Progress | None
    ) -> list[Built]:
        """Build each network on a worker, and keep it there."""
        weathers = {id(each.weather): each.weather for each in scenarios}
        sent = {
            key: self._client.submit(_same, self._as_sent(each), pure=False)
            for key, each in weathers.items()
        }
        keys = [uuid.uuid4().hex for _ in scenarios]
        for key, each in zip(keys, scenarios, strict=True):
            self._tasks[key] = replace(each, weather=Weather()), sent[id(each.weather)], cache
        outlines, built = self._build(keys, progress), list[Built]()
        for key, scenario in zip(keys, scenarios, strict=True):
            outline = outlines[key]
            if isinstance(outline, dict):
                outline["geography"] = rejoined(outline["geography"], bound(scenario))
                outline = Hosted(**outline, host=self, key=key)
            built.append(outline)
        return built

    def ask(self, question: Callable[..., Any], calls: list[tuple[Any, ...]]) -> list[Any]:
        """Call a function on hosted networks, with one task for each worker.

        Parameters
        ----------
        question : callable
            Takes a network, and the other arguments of its call.
        calls : list of tuple
            Each is a network from ``build_networks``, and then the other arguments.

        Returns
        -------
        list
            The result of each call.
        """
        answers: dict[int, Any] = {}
        while waiting := [at for at in range(len(calls)) if at not in answers]:
            self._build([calls[at][0].key for at in waiting])
            batches: dict[str, list[int]] = {}
            for at in waiting:
                batches.setdefault(self._homes[calls[at][0].key], []).append(at)
            futures = {
                worker: self._pinned(
                    worker, _answer, question, [(calls[at][0].key, *calls[at][1:]) for at in batch]
                )
                for worker, batch in batches.items()
            }
            for worker, future in futures.items():
                if (found := self._result(worker, future)) is not None:
                    answers.update(zip(batches[worker], found, strict=True))
        return [
            replace(answer, geography=call[0].geography) if isinstance(answer, Route) else answer
            for call, answer in zip(calls, map(answers.get, range(len(calls))), strict=True)
        ]

    def _as_sent(self, weather: Weather) -> Weather:
        """Weather that is still in its files is read here, unless every worker sees them."""
        if not isinstance(weather, Part):
            return weather
        self._workers(wait=True)
        here, there = _stamps(weather.paths()), self._client.run(_stamps, weather.paths())
        return weather if all(each == here for each in there.values()) else weather.loaded()

    def _build(self, keys: list[str], progress: Progress | None = None) -> dict[str, Any]:
        outlines: dict[str, Any] = {}
        while homeless := [key for key in dict.fromkeys(keys) if key not in self._homes]:
            load, futures = Counter(self._homes.values()), {}
            workers = self._workers(wait=True)
            for key in homeless:
                worker = self._homes[key] = min(workers, key=lambda each: load[each])
                load[worker] += 1
                futures[key] = worker, self._pinned(worker, _hold, key, *self._tasks[key])
            for key, (worker, future) in futures.items():
                if (outline := self._result(worker, future)) is not None:
                    outlines[key] = outline
                    if progress:
                        progress(len(outlines), len(keys))
        return outlines

    def _pinned(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._client.submit(function, *arguments, workers=[worker], pure=False)

    def _result(self, worker: str, future: Any) -> Any:
        """None if the worker is lost or has started afresh, and then its networks have no home."""
        from distributed import KilledWorker

        while True:
            try:
                return future.result(timeout=_GLANCE_S)
            except (_NotHeld, KilledWorker):
                break
            except TimeoutError:
                if worker not in self._workers():
                    break
        future.cancel()
        for key in [key for key, home in self._homes.items() if home == worker]:
            del self._homes[key]
            self._losses[key] += 1
            if self._losses[key] > _LOSSES_ALLOWED:
                raise SeaweighError(
                    f"workers keep dying with {self._tasks[key][0].name or 'a voyage'} on them; "
                    "give them more memory, or use a coarser [lattice]"
                )
        return None

    def _workers(self, wait: bool = False) -> list[str]:
        try:
            if wait:
                self._client.wait_for_workers(1, timeout=_PATIENCE_S)
            return sorted(self._client.nthreads())
        except OSError:
            raise SeaweighError(
                "the cluster has no workers left; start some, and run again"
            ) from None


def _stamps(paths: list[Path]) -> list[tuple[int, int]] | None:
    with suppress(OSError):
        return [(status.st_size, int(status.st_mtime)) for status in map(Path.stat, paths)]
    return None


def _same(weather: Weather) -> Weather:
    return weather


def _hold(key: str, scenario: Scenario, weather: Weather, cache: bool | PathLike) -> Any:
    """Build a network and keep it. Return its error, or all of it but its arcs and weather."""
    (built,) = build_networks([replace(scenario, weather=weather)], cache=cache)
    if not isinstance(built, Network):
        return built
    _held[key] = replace(built, geography=None)
    outline = {each.name: getattr(built, each.name) for each in fields(built)}
    return outline | {
        "tail": None,
        "head": None,
        "costs": None,
        "criteria": tuple(replace(each, function=None) for each in built.criteria),
        "geography": replace(chart_of(built), voyage=None),
        "arc_count": built.n_arcs,
    }


def _answer(question: Callable[..., Any], calls: list[tuple[Any, ...]]) -> list[Any]:
    keys, *columns = zip(*calls, strict=True)
    if not all(key in _held for key in keys):
        raise _NotHeld
    return map_networks(question, [_held[key] for key in keys], *columns)


def _release(keys: list[str]) -> None:
    for key in keys:
        _held.pop(key, None)
