"""What ``seaweigh front`` does when its method is one of the papers' algorithms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seaweigh.cli import pairs, terminal
from seaweigh.errors import InputError
from seaweigh.heuristics.methods import BASELINES, METHODS, require_pymoo

if TYPE_CHECKING:
    from seaweigh.models.pareto.front import Front
    from seaweigh.network.network import Network
    from seaweigh.planning.scenario import Scenario

_OPTIONS = (
    click.option("--seed", type=click.IntRange(0), metavar="N", help="A heuristic's; else 0."),
    click.option(
        "--evaluations", type=click.IntRange(1), metavar="N", help="Its budget of routes."
    ),
    click.option("--on-network", is_flag=True, help="Hold it to the network's routes."),
    click.option("--setting", metavar="NAME=VALUE", multiple=True, help="Such as population=50."),
    click.option("--score", is_flag=True, help="Score it, beside the lattice's own error."),
)
_HEURISTIC_ONLY = ("seed", "evaluations", "on_network", "setting", "score")
_EXACT_ONLY = ("tolerance", "grid", "relax", "load", "time_limit", "memory_limit")
_NOT_SETTINGS = ("voyage", "criteria", "method", "random_state", "progress", *_HEURISTIC_ONLY)
_FINER = 1.5


def options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the heuristics' options to a command."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def asked_for(given: dict[str, Any]) -> bool:
    """Whether the method is a heuristic. Options for the other kind are refused."""
    asked = given["method"] in METHODS
    for key in _EXACT_ONLY if asked else _HEURISTIC_ONLY:
        if terminal.was_given(given[key]):
            kind = "the exact methods" if asked else f"--method {', '.join(METHODS)}"
            raise InputError(f"--{key.replace('_', '-')} is for {kind}; leave it out")
    return asked


def run(inputs: Sequence[Path], given: dict[str, Any], out: Path | None) -> terminal.Shown:
    """Search, and write the files."""
    from seaweigh.cli.front_inputs import ArcOptions, front_network, front_scenario, is_scenario
    from seaweigh.cli.front_outputs import network_front_result, open_sea_front_result
    from seaweigh.heuristics import run_heuristic
    from seaweigh.network.network import Network
    from seaweigh.report.tables.front import heuristic_tables

    method, seed = given["method"], given["seed"] or 0
    if method not in BASELINES:
        require_pymoo(f"the method {method}")
    settings = _settings(pairs.texts("--setting", given["setting"], "population=50"))
    arcs = ArcOptions.of(given)
    wanted = pairs.names(given["criteria"])
    alone = len(inputs) == 1 and is_scenario(inputs[0]) and arcs == ArcOptions()
    voyage: Scenario | Network
    if alone and not given["on_network"] and method != "ants":
        voyage, names = front_scenario(inputs[0], wanted)
    else:
        with terminal.progress("Building the network") as advance:
            voyage, names = front_network(inputs, wanted, arcs, advance)
    with terminal.progress(f"Running {method}") as advance:
        budget = {"evaluations": given["evaluations"], "progress": advance}
        done = run_heuristic(voyage, names, method, random_state=seed, **budget, **settings)
    with terminal.progress("Scoring"):
        scores = _scores(done.front, voyage) if given["score"] else {}
    if isinstance(voyage, Network):
        found, result = network_front_result(done.front, voyage, given, out)
    else:
        found, result = open_sea_front_result(done.front, voyage, given, out)
    result["heuristic"] = {
        "seed": None if method in BASELINES else seed,
        "evaluations": done.evaluations,
        "found": len(done.front),
        "cpu_s": done.cpu_s,
        "on_network": isinstance(voyage, Network),
        **scores,
    }
    return result, heuristic_tables(result, found, _FINER)


def _settings(texts: dict[str, str]) -> dict[str, Any]:
    """A name with a dot, as in reference.time, is one criterion's part of a setting."""
    settings: dict[str, Any] = {}
    for name, text in texts.items():
        key, dot, part = name.partition(".")
        if key in _NOT_SETTINGS:
            raise InputError(f"--setting has {key!r}, which has an option of its own; see --help")
        if key in settings and not (dot and isinstance(settings[key], dict)):
            raise InputError(f"--setting has {key!r} both whole and by criterion; give one")
        if dot:
            settings.setdefault(key, {})[part] = _value(text)
        else:
            settings[key] = _value(text)
    return settings


def _value(text: str) -> object:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text.lower(), text)


def _scores(found: Front, voyage: Scenario | Network) -> dict[str, Any]:
    from seaweigh.heuristics import lattice_error
    from seaweigh.models.pareto.methods import pareto_front
    from seaweigh.models.pareto.score import score_front
    from seaweigh.network.network import Network

    network = voyage if isinstance(voyage, Network) else voyage.build_network()
    exact = pareto_front(network, found.names)
    scores = {"score": score_front(found, exact)}
    if network is not voyage:
        scores["finer_lattice"] = lattice_error(exact, _FINER)
    kept = ("hypervolume_ratio", "igd_plus", "share_found")
    return {"reference": exact.status} | {
        name: {key: getattr(score, key) for key in kept} | {"beating": len(score.beating)}
        for name, score in scores.items()
    }
