"""``seaweigh route``."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Literal

import click

from seaweigh.cli import terminal


@click.command()
@click.argument("scenario", type=terminal.FILE)
@click.option(
    "--solver",
    type=click.Choice(["search", "highs"]),
    default="search",
    show_default=True,
    help="Compiled search, or the flow LP on HiGHS: the same answer, far slower.",
)
@terminal.out_option("Write route.csv, route.png and route.json here.")
@terminal.json_option
def route(
    scenario: Path, solver: Literal["search", "highs"], out: Path | None, as_json: bool
) -> None:
    """Find the best route for a scenario file."""
    from seaweigh.report.tables import voyage_tables

    with terminal.reporting_errors(as_json):
        result = plan(scenario, solver, out)
    terminal.show(result, voyage_tables(result), as_json)


def plan(path: Path, solver: Literal["search", "highs"], out: Path | None) -> dict[str, Any]:
    """Plan a scenario's route, and write its files if there is a folder for them."""
    with terminal.progress("Building the network") as advance:
        from seaweigh.report.results import route_result
        from seaweigh.study.loading import load_scenario

        scenario = load_scenario(path)
        network = scenario.build_network(advance)
    with terminal.progress("Finding the route"):
        best = scenario.best_route(network, solver)
        assert best.track is not None
        assert network._voyage is not None
        evaluation = network.evaluate(best.track)
        result = route_result(best, evaluation, network)
        if out:
            from seaweigh.report.map import write_map

            best.track.to_csv(out / "route.csv")
            spine = network._voyage.spine
            write_map(out / "route.png", evaluation, scenario.weather, scenario.vessel.name, spine)
            result["files"] = [str(out / "route.csv"), str(out / "route.png")]
            terminal.save(result, out / "route.json")
    return result
