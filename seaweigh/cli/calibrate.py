"""``seaweigh calibrate``."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

import click

from seaweigh.cli import terminal


@click.command()
@click.argument("study", type=terminal.FILE)
@click.option(
    "--method",
    type=click.Choice(["cuts", "kkt"]),
    default="cuts",
    show_default=True,
    help="Cutting planes, or the whole KKT LP: the same optimum, for small lattices only.",
)
@terminal.out_option("Write calibration.json here.")
@terminal.json_option
def calibrate(study: Path, method: Literal["cuts", "kkt"], out: Path | None, as_json: bool) -> None:
    """Recover weights from the tracks of a study file."""
    from seaweigh.report.results import calibration_result
    from seaweigh.report.tables import calibration_tables
    from seaweigh.study.study_file import load_study

    with terminal.reporting_errors(as_json):
        with terminal.progress("Building the networks") as advance:
            loaded = load_study(study)
            networks = loaded.build_networks(advance)
        with terminal.progress("Fitting the weights"):
            result = calibration_result(loaded.calibrate(networks, method), networks, loaded.tracks)
        if out:
            terminal.save(result, out / "calibration.json")
    terminal.show(result, calibration_tables(result), as_json)
