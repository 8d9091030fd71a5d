"""``seaweigh front``."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seaweigh.cli import clearing, heuristic, pairs, terminal
from seaweigh.errors import InputError
from seaweigh.heuristics import METHODS

if TYPE_CHECKING:
    from seaweigh.models.pareto.front import Front
    from seaweigh.models.pareto.methods import Method
    from seaweigh.network.network import Network

_ABOVE_ZERO = click.FloatRange(0, min_open=True)
# With so many criteria an exact front may never finish, so by default the search has a limit.
_MANY_CRITERIA, _USUAL_SECONDS = 4, 30.0
criteria_option = click.option(
    "--criteria",
    metavar="A,B,...",
    multiple=True,
    help="By default a scenario's criteria (else time and fuel), or a file's columns.",
)
maximise_option = click.option(
    "--maximise", metavar="NAME", multiple=True, help="A column in which more is better."
)


@click.command()
@click.argument(
    "inputs", metavar="SCENARIO-OR-ARCS...", nargs=-1, required=True, type=terminal.FILE
)
@criteria_option
@click.option(
    "--method",
    type=click.Choice(["labels", "epsilon", "supported", *METHODS]),
    help="Label search (the default); integer programmes; only the points that weights select; "
    "or a heuristic, whose front is approximate.",
)
@click.option(
    "--tolerance",
    type=click.FloatRange(0, 1, max_open=True),
    metavar="SHARE",
    help="A few routes, within this share of each range (0.02 is 2%). 0 is the exact front.",
)
@click.option("--grid", type=click.IntRange(2), metavar="N", help="Epsilon, at N bounds only.")
@click.option("--relax", is_flag=True, help="The grid's LP bounds and mixtures, and no routes.")
@click.option("--points", type=click.IntRange(1), metavar="N", help="Keep N evenly spread points.")
@click.option("--mark-supported", is_flag=True, help="Say which points some weights reach.")
@click.option("--point", type=click.IntRange(0), metavar="N", help="Give this point's route.")
@click.option(
    "--weights",
    type=terminal.FILE,
    metavar="FILE",
    help="Keep these weights' limits, and give each point's chance of being best.",
)
@click.option("--load", type=terminal.FILE, metavar="DIR", help="Take the front saved here.")
@click.option(
    "--time-limit",
    type=_ABOVE_ZERO,
    metavar="SECONDS",
    help="Stop then, with the best guarantee reached. By default none, or "
    f"{_USUAL_SECONDS:g} for an exact search of {_MANY_CRITERIA} criteria or more.",
)
@click.option("--memory-limit", type=_ABOVE_ZERO, metavar="GB", help="By default half of all.")
@click.option(
    "--clear", metavar="NAME", help="Trade length against the number of these hazards cleared."
)
@click.option("--source", metavar="NODE", help="Where routes start, in a file of arcs.")
@click.option("--sink", metavar="NODE", help="Where they end.")
@click.option("--aggregate", metavar="NAME=HOW", multiple=True, help="sum, max, min or mean.")
@maximise_option
@heuristic.options
@terminal.out_option("Write report.html, front.csv, front.json and routes.csv here.")
@terminal.json_option
def front(inputs: tuple[Path, ...], out: Path | None, as_json: bool, **given: Any) -> None:
    """Find the Pareto front, exactly or within a tolerance.

    Give a scenario, a table of arcs (tail, head and a column a criterion), or a network as GMNS,
    TNTP, GraphML or DIMACS.

    \b
    seaweigh front voyage.toml --criteria time,fuel,risk --out front
    seaweigh front voyage.toml --criteria time,fuel,stability,slamming --tolerance 0.02
    seaweigh front voyage.toml --load front --point 12
    seaweigh front voyage.toml --clear mines
    seaweigh front arcs.csv --source a --sink z
    """
    names = () if given["load"] or given["relax"] else ("front.json", "front.csv")
    with terminal.reporting_errors(as_json), terminal.writing(out, *names):
        run = (
            clearing.run
            if given["clear"]
            else heuristic.run
            if heuristic.asked_for(given)
            else _run
        )
        if given["weights"] and run is not _run:
            raise InputError("--weights is for the methods labels, epsilon and supported; drop it")
        result, tables = run(inputs, given, out)
    terminal.show(result, tables, as_json)


def _run(inputs: Sequence[Path], given: dict[str, Any], out: Path | None) -> terminal.Shown:
    with terminal.progress("Building the network") as advance:
        from seaweigh.cli.front_inputs import ArcOptions, front_network, weighed_network
        from seaweigh.cli.front_outputs import network_front_result
        from seaweigh.models.pareto.front_file import load_front, with_routes
        from seaweigh.models.pareto.front_format import ROUTES
        from seaweigh.report.tables.doubt import doubt_sentences, doubt_table
        from seaweigh.report.tables.front import front_tables, relaxation_tables
        from seaweigh.weighting.weights import doubts
        from seaweigh.weighting.weights_file import load_weights

        _refuse_clashes(given)
        saved = load_front(given["load"]) if given["load"] else None
        options = ArcOptions.of(given)
        weights = load_weights(given["weights"]) if given["weights"] else None
        wanted = saved.names if saved else pairs.names(given["criteria"])
        wanted = wanted or [*(weights.shares if weights else ())]
        if saved and options.source:
            kinds = {each.name: each.aggregation for each in saved.criteria}
            options = replace(options, aggregation={**kinds, **options.aggregation})
        if weights:
            network, names, here = weighed_network(inputs, wanted, options, advance, weights)
            weights = replace(here, notes=(*doubts(weights), *here.notes))
        else:
            network, names = front_network(inputs, wanted, options, advance)
    with terminal.progress("Finding the front"):
        if given["relax"]:
            result = _relax(network, names, given, out)
            return result, relaxation_tables(result)
        if saved:
            folder = given["load"] if given["load"].is_dir() else given["load"].parent
            found = with_routes(saved, folder / ROUTES, network)
        else:
            found = _search(network, names, given)
        found, result = network_front_result(found, network, given, out, weights)
        return result, [
            *front_tables(result, found),
            *doubt_sentences(result),
            *doubt_table(result),
        ]


def _search(network: Network, names: list[str], given: dict[str, Any]) -> Front:
    from seaweigh.models.pareto.methods import pareto_front

    method: Method = given["method"] or ("epsilon" if given["grid"] else "labels")
    chosen = any(terminal.was_given(given[key]) for key in ("tolerance", "time_limit"))
    capped = method == "labels" and len(names) >= _MANY_CRITERIA and not chosen
    found = pareto_front(
        network,
        names,
        method,
        tolerance=given["tolerance"],
        grid=given["grid"],
        time_limit_s=_USUAL_SECONDS if capped else given["time_limit"],
        memory_limit_gb=given["memory_limit"],
    )
    if capped and not found.complete:
        found.warnings.append(
            f"The exact front of {len(names)} criteria would not finish within the default limit "
            f"of {_USUAL_SECONDS:g} s, or in the memory allowed, so this is the closest reached. "
            "Give --tolerance 0.02 for fewer routes sooner, --time-limit for another limit, or "
            "--tolerance 0 for no time limit."
        )
    return found


def _relax(
    network: Network, names: list[str], given: dict[str, Any], out: Path | None
) -> dict[str, Any]:
    from seaweigh.models.pareto.epsilon import relaxed_front
    from seaweigh.report.tables.front import relaxation_result

    found = relaxed_front(network, names, given["grid"] or 10, time_limit_s=given["time_limit"])
    result = relaxation_result(found, network)
    if out:
        terminal.save(result, out / "relaxation.json")
    return result


def _refuse_clashes(given: dict[str, Any]) -> None:
    if given["relax"] and given["method"] not in (None, "epsilon"):
        raise InputError("--relax is for the method epsilon; leave out --method")
    for option, others in (
        ("relax", ("tolerance", "points", "mark_supported", "point", "load", "weights")),
        ("load", ("criteria", "method", "tolerance", "grid")),
    ):
        for other in others:
            if given[option] and terminal.was_given(given[other]):
                raise InputError(f"--{other.replace('_', '-')} cannot go with --{option}; drop one")
