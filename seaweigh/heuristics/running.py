"""One call that runs any of the methods."""

from __future__ import annotations

import copy
import inspect
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, checked_choice, located, unknown_name
from seaweigh.heuristics.methods import BASELINES, METHODS, checked_count, require_pymoo
from seaweigh.heuristics.open_sea import measuring
from seaweigh.lattice.expansion import Progress
from seaweigh.models.pareto.dominance import undominated
from seaweigh.models.pareto.front import Front, signs
from seaweigh.network.network import Network
from seaweigh.planning.scenario import Scenario

if TYPE_CHECKING:
    from seaweigh.heuristics.problems import RouteProblem

_GENERATIONS = 100


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    """A heuristic's approximate front, and what it took, as ``run_heuristic`` returns them.

    The parameters are also attributes. A baseline evaluates no whole routes, so it has 0
    ``evaluations`` and an empty ``history``.

    Parameters
    ----------
    front : Front
        The non-dominated routes that the method returned.
    evaluations : int
        How many routes were evaluated.
    cpu_s : float
        Processor time in seconds. It leaves out the building of a network.
    history : list of (int, ndarray)
        After each generation, the evaluations so far, and the totals of the feasible routes that
        the method would have returned then: a row a route, in the criteria's own units.
    """

    front: Front
    evaluations: int
    cpu_s: float
    history: list[tuple[int, Floats]] = field(repr=False)


def run_heuristic(
    voyage: Scenario | Network | RouteProblem,
    criteria: Sequence[str] | None = None,
    method: Any = "nsga2",
    *,
    random_state: int = 0,
    on_network: bool = False,
    generations: int | None = None,
    evaluations: int | None = None,
    keep_all: bool = False,
    progress: Progress | None = None,
    **settings: Any,
) -> Run:
    """Approximate a Pareto front with one of the papers' heuristics, or any pymoo algorithm.

    Parameters
    ----------
    voyage : Scenario, Network, VoyageProblem or NetworkProblem
        What to search. A scenario is searched on the open sea, unless ``on_network``. The
        baselines take only a scenario.
    criteria : sequence of str, optional
        The names of the objectives. By default a voyage's first two, or all of a network that is
        no voyage's. A problem has its own.
    method : str or pymoo Algorithm, default "nsga2"
        One of ``METHODS``: the population methods ``"pso-ga"``, ``"mewra"``, ``"r-spea2"``,
        ``"nsga2"``, ``"ants"`` and ``"random"``, or the baselines ``"isochrone"`` and ``"wu"``,
        which find one route. An algorithm is copied, so it can be used again.
    random_state : int, default 0
        The seed.
    on_network : bool, default False
        Build a scenario's network, and hold the search to it, as ``"ants"`` always does.
    generations : int, optional
        How long the run lasts, counting the first generation. By default 100.
    evaluations : int, optional
        In place of ``generations``: run as many as fit in so many evaluations of a route.
    keep_all : bool, default False
        Return every non-dominated route that was tried, and not the method's own last set.
        ``"ants"`` and ``"random"`` always do.
    progress : callable, optional
        Called as ``progress(done, total)`` after each generation of a pymoo algorithm, if their
        number is known. ``"ants"`` and the baselines do not call it.
    **settings : dict
        For a method given by name, whose defaults are its paper's where that gives any. See
        ``PSOGA``, ``MEWRA`` and ``RSPEA2``, and docs/heuristics.md for the others.

    Returns
    -------
    Run
        The front, which is marked approximate, with the effort and the history.

    Raises
    ------
    InputError
        If a method, setting or criterion is unknown or not valid; if both ``generations`` and
        ``evaluations`` are given; if a baseline is given either, or a network; if a network has a
        cycle; or if a population method is asked for and pymoo is not installed.
    NoRouteError
        If no route that was tried keeps every limit. That does not show that there is none.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": 0, "head": 1, "time": [4, 5, 8], "fuel": [9, 6, 3]})
    >>> network = Network.from_arcs(arcs, 0, 1)
    >>> run = run_heuristic(network, ["time", "fuel"], "mewra", generations=3, population=20)
    >>> run.front.values.tolist()
    [[4.0, 9.0], [5.0, 6.0], [8.0, 3.0]]
    >>> run.evaluations
    60
    """
    seed = checked_count("random_state", random_state, 0)
    name = checked_choice("method", method, METHODS) if isinstance(method, str) else None
    is_scenario = isinstance(voyage, Scenario)
    with located(getattr(voyage, "name", "") if is_scenario else ""):
        if name in BASELINES:
            has_budget = generations is not None or evaluations is not None
            if on_network or isinstance(voyage, Network) or has_budget:
                raise InputError(
                    f"{name} makes one pass over the open sea; give it a scenario, and no network, "
                    "generations or evaluations"
                )
            return _baseline(name, voyage, criteria, settings)
        require_pymoo(f"the method {name}" if name else "a population method")
        algorithm = _algorithm(name, method, settings)
        rounds = _generations(algorithm, generations, evaluations)
        on_network = on_network or name == "ants"
        if on_network and is_scenario:
            scenario, criteria = measuring(voyage, criteria)
            voyage = scenario.build_network()
        began = time.process_time()
        problem = _problem(voyage, criteria, on_network)
        if name == "ants":
            paths, history = algorithm.search(problem, rounds, np.random.default_rng(seed))
            front = problem._front(paths, name)
        else:
            budget = ("n_gen", rounds) if rounds else ("n_eval", evaluations)
            algorithm.setup(problem, termination=budget, seed=seed)
            best, history = _evolve(algorithm, keep_all, progress if rounds else None, rounds or 0)
            front = problem.front(best, name or type(method).__name__)
    totals = [(done, values * signs(problem.criteria)) for done, values in history]
    cpu_s = time.process_time() - began
    return Run(front=front, evaluations=history[-1][0], cpu_s=cpu_s, history=totals)


def _baseline(name: str, voyage: Any, criteria: Sequence[str] | None, settings: Any) -> Run:
    from seaweigh.heuristics.isochrones import isochrone
    from seaweigh.heuristics.wu import stagewise

    method: Callable[..., Front] = isochrone if name == "isochrone" else stagewise
    _check_settings(name, method, settings, skip=2)
    began = time.process_time()
    front = method(*measuring(voyage, criteria), **settings)
    return Run(front=front, evaluations=0, cpu_s=time.process_time() - began, history=[])


def _problem(voyage: Any, criteria: Sequence[str] | None, on_network: bool) -> Any:
    from seaweigh.heuristics.problems import NetworkProblem, RouteProblem, VoyageProblem

    if not isinstance(voyage, RouteProblem):
        if isinstance(voyage, Network):
            return NetworkProblem(voyage, criteria)
        return VoyageProblem(voyage, criteria)
    if criteria is not None and list(criteria) != [each.name for each in voyage.criteria]:
        raise InputError("a problem has its own criteria; leave them out here")
    if on_network and not isinstance(voyage, NetworkProblem):
        raise InputError("a VoyageProblem is on the open sea; give its scenario or a network")
    return voyage


def _algorithm(name: str | None, method: Any, settings: dict[str, Any]) -> Any:
    from pymoo.core.algorithm import Algorithm

    from seaweigh.heuristics.ants import AntColony
    from seaweigh.heuristics.mewra import MEWRA
    from seaweigh.heuristics.nsga2 import nsga2
    from seaweigh.heuristics.pso_ga import PSOGA
    from seaweigh.heuristics.r_spea2 import RSPEA2
    from seaweigh.heuristics.random_search import RandomRoutes

    if name is None:
        if not isinstance(method, Algorithm) or settings:
            raise InputError(
                "give the method by name, or as a pymoo algorithm with its settings already made, "
                "such as NSGA2(pop_size=50)"
            )
        return copy.deepcopy(method)
    makers: dict[str, Callable[..., Any]] = {
        "pso-ga": PSOGA,
        "mewra": MEWRA,
        "r-spea2": RSPEA2,
        "nsga2": nsga2,
        "ants": AntColony,
        "random": RandomRoutes,
    }
    _check_settings(name, makers[name], settings)
    return makers[name](**settings)


def _check_settings(name: str, maker: Callable[..., Any], settings: Any, skip: int = 0) -> None:
    known = list(inspect.signature(maker).parameters)[skip:]
    for key in settings:
        if key not in known:
            raise InputError(
                f"{name} has an {unknown_name('setting', key, [*known, 'random_state'])}"
            )


def _generations(algorithm: Any, generations: int | None, evaluations: int | None) -> int | None:
    """None for an algorithm that does not say how many evaluations a generation takes."""
    if evaluations is None:
        return checked_count("generations", _GENERATIONS if generations is None else generations)
    if generations is not None:
        raise InputError("give generations or evaluations, and not both")
    first, later = (getattr(algorithm, key, None) for key in ("pop_size", "n_offsprings"))
    budget = checked_count("evaluations", evaluations, first or 1)
    return 1 + (budget - first) // later if first and later else None


def _evolve(
    algorithm: Any, keep_all: bool, progress: Progress | None, rounds: int
) -> tuple[Floats | None, list[tuple[int, Floats]]]:
    """The variables of the feasible routes to return, and the history."""
    problem, history = algorithm.problem, []
    best, values = np.empty((0, problem.n_var)), np.empty((0, problem.n_obj))
    tried: list[Any] = []
    if keep_all:
        algorithm.evaluator.callback = tried.append
    while algorithm.has_next():
        algorithm.next()
        if not keep_all:
            best, values, tried = best[:0], values[:0], [algorithm.opt]
        while tried:
            x, objectives, faults = tried.pop().get("X", "F", "CV")
            if len(x):
                good = faults[:, 0] <= 0
                best, values = np.vstack([best, x[good]]), np.vstack([values, objectives[good]])
        kept = undominated(values)
        best, values = best[kept], values[kept]
        history.append((int(algorithm.evaluator.n_eval), values))
        if progress:
            progress(len(history), rounds)
    return (best if len(best) else None), history
