"""``seaweigh compare``."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seaweigh.cli import terminal
from seaweigh.cli.calibrate import ESTIMATORS

if TYPE_CHECKING:
    from seaweigh.network.network import Network
    from seaweigh.study.comparison import Comparison
    from seaweigh.study.study import Study


@click.command()
@click.argument("study", type=terminal.FILE)
@click.option(
    "--estimator",
    "estimators",
    type=click.Choice(ESTIMATORS),
    multiple=True,
    help="Compare this one too, beside the study's own. It may be repeated.",
)
@terminal.fleet_options
@terminal.out_option("Write report.html, CSV files, a LaTeX table and figures here.")
@terminal.json_option
def compare(
    study: Path,
    estimators: tuple[str, ...],
    jobs: int | None,
    no_cache: bool,
    out: Path | None,
    as_json: bool,
) -> None:
    """Compare weighting methods on the tracks of a study file.

    Inverse optimisation, equal shares and the methods from data always take part. Name any
    judgements in the study file:

    \b
    [compare]
    ahp = "pairwise.csv"
    ranks = "ranks.csv"
    "Our charterer" = { prices = { time = 3, fuel = 1 } }
    """
    from seaweigh.cli.building import built
    from seaweigh.config.comparison_file import load_comparison
    from seaweigh.report.tables.comparison import comparison_tables, paired_sentence
    from seaweigh.study.study import grouped_warnings

    with (
        terminal.reporting_errors(as_json),
        terminal.writing(out, "comparison.json", "report.html"),
    ):
        with terminal.progress("Reading the study"):
            plan = load_comparison(study)
        fleet = built(plan.study, not no_cache, jobs)
        with terminal.progress("Comparing the methods") as advance:
            comparison = replace(
                plan, study=fleet.study, estimators=[*plan.estimators, *estimators]
            ).run(fleet.networks, advance)
            comparison.warnings[:0] = grouped_warnings(fleet)
            result = reported(comparison, fleet.networks, fleet.study, study, out)
    terminal.show(result, [*comparison_tables(result), paired_sentence(result)], as_json)


def reported(
    comparison: Comparison, networks: Sequence[Network], study: Study, path: Path, out: Path | None
) -> dict[str, Any]:
    """The result, with its files written if there is a folder for them."""
    from seaweigh.report.tables.comparison import comparison_result, save_comparison

    result = comparison_result(comparison)
    if out:
        from seaweigh.cli.reporting import write_report
        from seaweigh.report.pages.comparison import comparison_page

        result["files"] = [str(path) for path in save_comparison(comparison, out)]
        terminal.save(result, out / "comparison.json")
        write_report(comparison_page(result, comparison, networks, study), result, out, [path])
    return result
