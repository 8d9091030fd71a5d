"""``seaweigh vessel``."""

from __future__ import annotations

import click

from seaweigh.cli import terminal


@click.command()
@click.argument("file")
@terminal.json_option
def vessel(file: str, as_json: bool) -> None:
    """Show a vessel as understood, with what is estimated, and check her loading.

    FILE is a vessel file, a scenario, a study, or the name of a preset.
    """
    from seaweigh.report.tables import vessel_tables
    from seaweigh.study.vessel_file import load_vessel

    with terminal.reporting_errors(as_json):
        result = load_vessel(file).describe()
    terminal.show(result, vessel_tables(result), as_json)
