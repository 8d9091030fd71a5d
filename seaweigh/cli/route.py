"""``seaweigh route``."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import click

from seaweigh.cli import pairs, terminal
from seaweigh.errors import alerts_first, located


@click.command()
@click.argument("scenario", type=terminal.FILE)
@click.option(
    "--weights",
    type=terminal.FILE,
    metavar="FILE",
    help="Use a weights file, from calibrate or weights, in place of the scenario's own.",
)
@click.option(
    "--sailed",
    type=terminal.FILE,
    metavar="TRACK",
    help="Plan the rest of the voyage from this track's last fix, such as the noon position.",
)
@click.option(
    "--at-most", multiple=True, metavar="NAME=VALUE", help="Cap a total. May be given again."
)
@click.option("--at-least", multiple=True, metavar="NAME=VALUE", help="Put a floor under a total.")
@click.option("--thin", is_flag=True, help="Drop the waypoints that a direct leg can replace.")
@click.option(
    "--solver",
    type=click.Choice(["search", "highs"]),
    default="search",
    show_default=True,
    help="Compiled search, or the flow LP on HiGHS: the same answer, far slower.",
)
@terminal.out_option("Write report.html, a map, and the route as CSV, GeoJSON, GPX and RTZ here.")
@terminal.verbose_option
@terminal.json_option
def route(
    scenario: Path,
    weights: Path | None,
    sailed: Path | None,
    at_most: tuple[str, ...],
    at_least: tuple[str, ...],
    thin: bool,
    solver: Literal["search", "highs"],
    out: Path | None,
    verbose: bool,
    as_json: bool,
) -> None:
    """Find the best route for a scenario file."""
    from seaweigh.report.tables.voyage import voyage_tables

    with terminal.reporting_errors(as_json), terminal.writing(out):
        bounds = {
            "at_most": pairs.numbers("--at-most", at_most, "time=120"),
            "at_least": pairs.numbers("--at-least", at_least, "time=120"),
        }
        result = plan(scenario, solver, out, weights, bounds, thin, sailed)
    terminal.show(result, voyage_tables(result, verbose), as_json, remarks=verbose)


def plan(
    path: Path,
    solver: Literal["search", "highs"],
    out: Path | None,
    weights: Path | None = None,
    bounds: dict[str, dict[str, float]] | None = None,
    thin: bool = False,
    sailed: Path | None = None,
) -> dict[str, Any]:
    """Plan a scenario's route, and write its files if there is a folder for them."""
    with terminal.progress("Building the network") as advance:
        from seaweigh.cli.warming import warm_beside

        warm_beside()
        from seaweigh.config.scenario_file import load_scenario
        from seaweigh.costing.evaluation import as_logged
        from seaweigh.models.acceptability import acceptability
        from seaweigh.planning.scenario import at_covariates, plan, with_criteria
        from seaweigh.planning.thinning import thin_track
        from seaweigh.report.tables.doubt import doubt_result
        from seaweigh.report.tables.results import route_result
        from seaweigh.tracks.track import read_track
        from seaweigh.weighting.weights_file import load_weights

        so_far = [read_track(sailed)] if sailed else []
        scenario, bounds = load_scenario(path, so_far), bounds or {}
        if sailed:
            with located(sailed):
                scenario = scenario.resumed(*so_far)
        scenario = with_criteria(scenario, [name for each in bounds.values() for name in each])
        notes = ["Without --weights, [covariates] is not used."] * bool(scenario.covariates)
        given = None
        if weights:
            with located(weights):
                loaded = load_weights(weights)
                scenario, given = scenario.with_weights(loaded), at_covariates(scenario, loaded)
                notes = [*given.notes]
        network = scenario.build_network(advance)
    with terminal.progress("Finding the route"):
        best = plan(scenario, network, solver, **bounds)
        assert best.track is not None
        track = thin_track(best, network, **bounds) if thin else best.track
        evaluation = as_logged(network.evaluate(track))
        result: dict[str, Any] = route_result(best, evaluation, network) | bounds
        result["warnings"] = alerts_first([*result["warnings"], *notes])
        if given and given.draws and not any(bounds.values()):
            # The network keeps the weights' limits already.
            found = acceptability(network, replace(given, limits={}))
            result["doubt"] = doubt_result(found, evaluation.units)
        if out:
            from seaweigh.cli.reporting import write_voyage
            from seaweigh.report.exports import write_route

            files = write_route(out, evaluation, result, scenario.vessel.name)
            result["files"] = [str(file) for file in files]
            terminal.save(result, out / "route.json")
            write_voyage(result, evaluation, scenario, out / "route.png", network, path)
    return result
