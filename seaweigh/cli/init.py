"""``seaweigh init``."""

from __future__ import annotations

import shlex
from pathlib import Path

import click

from seaweigh.cli import terminal


@click.command()
@terminal.out_option("Write voyage.toml and study.toml here.", default=".")
@terminal.json_option
def init(out: Path, as_json: bool) -> None:
    """Write a commented starter scenario and study."""
    from seaweigh.config.starter import write_starters

    with terminal.reporting_errors(as_json), terminal.writing(out):
        files = [str(path) for path in write_starters(out)]
    terminal.show({"files": files}, [], as_json)
    if not as_json:
        click.echo(f"Next: seaweigh route {shlex.quote(files[0])}")
