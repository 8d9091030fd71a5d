"""``seaweigh evaluate``."""

from __future__ import annotations

from pathlib import Path

import click

from seaweigh.cli import terminal
from seaweigh.errors import NoRouteError


@click.command()
@click.argument("scenario", type=terminal.FILE)
@click.argument("track", type=terminal.FILE)
@terminal.out_option("Write evaluation.png and evaluation.json here.")
@terminal.json_option
def evaluate(scenario: Path, track: Path, out: Path | None, as_json: bool) -> None:
    """Cost a given track, and list the limits that it breaks.

    TRACK is a CSV file with the columns time, lat and lon.
    """
    from seaweigh.network.track import read_track
    from seaweigh.report.results import evaluation_result
    from seaweigh.report.tables import voyage_tables
    from seaweigh.study.loading import load_scenario

    with terminal.reporting_errors(as_json), terminal.progress("Sailing the track"):
        voyage = load_scenario(scenario)
        evaluation = voyage.evaluate(read_track(track))
        try:
            result = evaluation_result(evaluation, voyage.resolve_prices())
        except NoRouteError:
            result = evaluation_result(evaluation, None)
            result["warnings"].append(
                "No cost is given: weights take their scales from the scenario's routes, and it "
                "has none. Give [prices] or [scales]."
            )
        if out:
            from seaweigh.report.map import write_map

            write_map(out / "evaluation.png", evaluation, voyage.weather, voyage.vessel.name)
            result["files"] = [str(out / "evaluation.png")]
            terminal.save(result, out / "evaluation.json")
    terminal.show(result, voyage_tables(result), as_json)
