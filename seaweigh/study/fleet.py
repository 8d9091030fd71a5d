"""Building the networks of many voyages: in parallel, once, and without filling the memory."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, TypeVar

from seaweigh.errors import InputError, NoRouteError
from seaweigh.files.text import PathLike
from seaweigh.lattice.chart import chart_of
from seaweigh.lattice.expansion import Progress, threads
from seaweigh.network.network import Network
from seaweigh.planning.lattice_error import rejoined
from seaweigh.planning.scenario import Scenario, bound
from seaweigh.progress import reached, until
from seaweigh.study.fingerprint import Fingerprints
from seaweigh.study.network_cache import NetworkCache

Built = Network | InputError | NoRouteError
_Done = TypeVar("_Done")

# Starting a process takes about as long as building this many networks.
_VOYAGES_A_PROCESS = 12


class Workers(Protocol):
    """Other machines, which build networks and keep them: a ``Cluster``."""

    def _host_networks(
        self, scenarios: Sequence[Scenario], cache: bool | PathLike, progress: Progress | None
    ) -> list[Built]:
        """Each scenario's network, of which only the outline is here; or its error."""


def build_networks(
    scenarios: Sequence[Scenario],
    *,
    cache: bool | PathLike = True,
    jobs: int | None = None,
    memory_gb: float | None = None,
    progress: Progress | None = None,
    cluster: Workers | None = None,
) -> list[Built]:
    """Build the networks of many voyages. One that fails stops no other.

    Parameters
    ----------
    scenarios : list of Scenario
        The voyages.
    cache : bool or path, default True
        A folder to keep networks in, or True for the user's own. A scenario that holds a function
        or a class of your own is never cached.
    jobs : int, optional
        The number of processes; by default one for each 12 voyages, up to one a core.
    memory_gb : float, optional
        So many gigabytes of cached networks are copied into memory. The rest, and by default all,
        are mapped from disk, so that the system can take their memory back.
    progress : callable, optional
        Called as ``progress(done, total)`` after each network.
    cluster : Cluster, optional
        Build on its workers, where the networks stay. ``jobs`` and ``memory_gb`` then do not apply.

    Returns
    -------
    list of Network, InputError or NoRouteError
        For each scenario its network, or the error that stopped it.
    """
    if cluster:
        return cluster._host_networks(scenarios, cache, progress)
    started = time.time() - 2  # file systems round their times
    store = None
    if cache:
        store = NetworkCache.usual() if cache is True else NetworkCache(Path(cache))
    fingerprints = Fingerprints()
    keys = [fingerprints.of(scenario) if store else None for scenario in scenarios]
    bytes_left = (memory_gb or 0) * 1e9
    _allow_open_files(len(scenarios))
    results: dict[int, Built] = {}

    def stored(at: int) -> Network | None:
        key = keys[at]
        return store.get(key, mapped=bytes_left <= 0) if store and key else None

    def keep(at: int, built: Built) -> None:
        nonlocal bytes_left
        results[at] = built
        if isinstance(built, Network):
            results[at] = replace(built, geography=rejoined(chart_of(built), bound(scenarios[at])))
            bytes_left -= built.costs.nbytes + 2 * built.tail.nbytes

    def tell(done: int) -> None:
        if progress:
            progress(done, len(scenarios))

    for at in range(len(scenarios)):
        if network := stored(at):
            keep(at, network)
            tell(len(results))
    missing = [at for at in range(len(scenarios)) if at not in results]
    tasks = [(scenarios[at], store, keys[at]) for at in missing]
    found = in_parallel(_build, tasks, jobs, _VOYAGES_A_PROCESS)
    reached(len(results) / max(len(scenarios), 1))
    for done, at in enumerate(missing, len(results) + 1):
        with until(done / len(scenarios)):
            if outcome := next(found):
                keep(at, outcome)
        tell(done)
    next(found, None)  # which lets the processes go, and their memory
    for at in (at for at in missing if at not in results):
        # A network that went into the store is read back, or built again if that fails.
        outcome = stored(at) or _build(scenarios[at], None, None)
        assert outcome is not None
        keep(at, outcome)
    if store:
        store.trim(used_since=started)
    return [results[at] for at in range(len(scenarios))]


def in_parallel(
    work: Callable[..., _Done],
    tasks: Sequence[tuple[Any, ...]],
    jobs: int | None,
    each_process: int,
) -> Iterator[_Done]:
    """``work(*task)`` for each in order. By default a process is started for so many tasks."""
    import joblib
    from joblib.externals.loky import get_reusable_executor

    jobs = jobs or min(joblib.cpu_count(), len(tasks) // each_process)
    if jobs <= 1 or len(tasks) <= 1:
        yield from (work(*task) for task in tasks)
        return
    # joblib writes the weather's arrays to disk once, and each process maps them.
    parallel = joblib.Parallel(jobs, return_as="generator", mmap_mode="c")
    each = max(joblib.cpu_count() // jobs, 1)
    yield from parallel(joblib.delayed(_on_threads)(each, work, task) for task in tasks)
    # joblib would keep the processes for five minutes, and each holds half a gigabyte.
    get_reusable_executor(reuse=True).shutdown()


def _on_threads(count: int, work: Callable[..., _Done], task: tuple[Any, ...]) -> _Done:
    with threads(count):
        return work(*task)


def _build(scenario: Scenario, store: NetworkCache | None, key: str | None) -> Built | None:
    """None once the network is in the store. Otherwise it travels, but without its weather."""
    try:
        network = scenario.build_network(lambda done, total: reached(done / total))
    except (InputError, NoRouteError) as error:
        return error.with_traceback(None)
    if store and key and store.put(key, network):
        return None
    return replace(network, geography=replace(chart_of(network), voyage=None))


def _allow_open_files(count: int) -> None:
    """Each mapped network holds a file open."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < count + 256:
            resource.setrlimit(resource.RLIMIT_NOFILE, (count + 256, hard))
