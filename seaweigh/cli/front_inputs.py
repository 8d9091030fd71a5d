"""From users' files to the network or scenario on which a front is found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from seaweigh.cli import pairs
from seaweigh.criteria import TIME
from seaweigh.errors import InputError, checked_choice, located
from seaweigh.lattice.expansion import Progress
from seaweigh.network.caps import within
from seaweigh.network.network import Network
from seaweigh.planning.scenario import Scenario, at_covariates
from seaweigh.weighting.weights import Weights


@dataclass(frozen=True, kw_only=True)
class ArcOptions:
    """What a file of arcs does not say of itself."""

    source: str | None = None
    sink: str | None = None
    aggregation: Mapping[str, str] = field(default_factory=dict)
    maximise: Sequence[str] = ()

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> ArcOptions:
        """From the options of ``seaweigh front``."""
        return cls(
            source=given["source"],
            sink=given["sink"],
            aggregation=pairs.texts("--aggregate", given["aggregate"], "risk=max"),
            maximise=tuple(pairs.names(given["maximise"])),
        )


def is_scenario(path: Path) -> bool:
    """Whether a file is a scenario, judged by its suffix alone."""
    return path.suffix.lower() == ".toml"


def weighed_network(
    paths: Sequence[Path],
    names: Sequence[str],
    options: ArcOptions,
    progress: Progress | None,
    weights: Weights,
) -> tuple[Network, list[str], Weights]:
    """``front_network`` within some weights' limits, and those weights as they apply to it."""
    if is_scenario(paths[0]) and len(paths) == 1 and options == ArcOptions():
        scenario, names = front_scenario(paths[0], names)
        scenario = replace(scenario, limits=scenario.with_weights(weights).limits)
        network, here = scenario.build_network(progress), at_covariates(scenario, weights)
    else:
        network, names = front_network(paths, names, options, progress)
        network, _ = within(network, weights.limits)
        here = replace(weights, notes=())
    return network, names, replace(here, limits={})


def front_network(
    paths: Sequence[Path], names: Sequence[str], options: ArcOptions, progress: Progress | None
) -> tuple[Network, list[str]]:
    """The network of a scenario, a saved network or files of arcs, and the front's criteria."""
    first = paths[0]
    if not is_scenario(first) and first.suffix.lower() != ".npz":
        return _from_arcs(paths, names, options)
    if len(paths) > 1:
        raise InputError(f"{first} describes the whole network; give it alone")
    if options != ArcOptions():
        raise InputError(
            f"{first} has its own ends and criteria; "
            "--source, --sink, --aggregate and --maximise are for files of arcs"
        )
    if not is_scenario(first):
        from seaweigh.lattice.network_file import load_network

        network = load_network(first)
        usual = network.names[:2] if network.geography else network.names
        return network, list(names or usual)
    scenario, names = front_scenario(first, names)
    return scenario.build_network(progress), names


def front_scenario(path: Path, names: Sequence[str]) -> tuple[Scenario, list[str]]:
    """A scenario that measures some criteria: by default its own, or else time and fuel."""
    from seaweigh.config.scenario_file import load_scenario
    from seaweigh.costing.settings import network_criteria
    from seaweigh.planning.scenario import bound

    scenario = load_scenario(path)
    own = list(scenario.criteria or ())
    listed = [each if isinstance(each, str) else each.name for each in own]
    usual = [] if len(listed) > 1 else scenario.vessel.required_criteria[:2]
    names = list(names or dict.fromkeys([*usual, *listed]))
    measured = [each.name for each in network_criteria(bound(scenario), scenario.vessel)]
    if more := [name for name in names if name not in measured]:
        scenario = replace(scenario, criteria=[*own, *more])
    return scenario, names


def _from_arcs(
    paths: Sequence[Path], names: Sequence[str], options: ArcOptions
) -> tuple[Network, list[str]]:
    from seaweigh.network.arc_files import read_arcs

    if options.source is None or options.sink is None:
        raise InputError(f"{paths[0]}: give the route's ends, with --source NODE and --sink NODE")
    kinds = {
        name: checked_choice("--aggregate", kind, ("sum", "max", "min", "mean"))
        for name, kind in options.aggregation.items()
    }
    clock = [TIME] if names and "mean" in kinds.values() else []
    network = read_arcs(list(paths), options.source, options.sink, [*names, *clock])
    with located(paths[0]):
        network.columns([*kinds, *options.maximise])
        criteria = tuple(
            replace(c, aggregation=kinds.get(c.name, "sum"), maximise=c.name in options.maximise)  # type: ignore[arg-type]
            for c in network.criteria
        )
        return replace(network, criteria=criteria), list(names) or network.names
