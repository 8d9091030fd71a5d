"""``seaweigh scorecard``."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seaweigh.cli import terminal

if TYPE_CHECKING:
    from seaweigh.study.scorecard import Scorecard
    from seaweigh.study.study import Study


@click.command()
@click.argument("study", type=terminal.FILE)
@click.option(
    "--prices/--no-prices",
    default=True,
    help="Whether to calibrate too, for the groups, caps and each ship's own prices.",
)
@terminal.fleet_options
@terminal.out_option("Write report.html, and a CSV file by voyage, by ship and by group here.")
@terminal.json_option
def scorecard(
    study: Path, prices: bool, jobs: int | None, no_cache: bool, out: Path | None, as_json: bool
) -> None:
    """Say what a study's voyages could have saved, with the same arrivals."""
    from seaweigh.cli.building import built
    from seaweigh.config.study_file import load_study
    from seaweigh.report.tables.scorecard import scorecard_result, scorecard_tables
    from seaweigh.study import scorecard as scoring
    from seaweigh.study.study import grouped_warnings

    with terminal.reporting_errors(as_json), terminal.writing(out):
        loaded, model, fleet = load_study(study), None, None
        if prices:
            fleet = built(loaded, not no_cache, jobs)
            with terminal.progress("Fitting the weights"):
                loaded = fleet.study
                model = loaded.calibrate(fleet.networks)
        with terminal.progress("Finding the best routes") as advance:
            card = scoring.scorecard(loaded, model, jobs=jobs, progress=advance)
        result = scorecard_result(card, loaded, model)
        if fleet:
            result["left_out"] = fleet.warnings
            result["warnings"] += grouped_warnings(fleet)
        if out:
            write_scorecard(result, card, loaded, out)
    terminal.show(result, scorecard_tables(result), as_json)


def write_scorecard(result: dict[str, Any], card: Scorecard, study: Study, out: Path) -> None:
    """Write its tables and its page, and list them among the result's files."""
    from seaweigh.cli.reporting import write_report
    from seaweigh.files.output import write_csv
    from seaweigh.report.pages.scorecard import scorecard_page
    from seaweigh.report.tables.scorecard import LEVELS

    terminal.save(result, out / "scorecard.json")
    for by in LEVELS:
        table, file = card.table(by), out / f"{by}s.csv"
        write_csv(file, list(table), table.itertuples(index=False))
        result["files"].append(str(file))
    write_report(scorecard_page(result, card, study), result, out)
