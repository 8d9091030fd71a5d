"""``seaweigh weather --for``: the weather that a study or scenario needs, and getting it."""

from __future__ import annotations

import time
from functools import partial
from pathlib import Path

import click

from seaweigh.cli import terminal
from seaweigh.config.weather_needs import weather_needs
from seaweigh.fetch.download import download
from seaweigh.fetch.plan import Plan
from seaweigh.report.tables.requests import requests_result, requests_tables


def fetch(file: Path, folder: Path, every_h: int, downloading: bool, as_json: bool) -> None:
    """Write the requests for a file's voyages into a folder, and perhaps carry them out."""
    with terminal.reporting_errors(as_json):
        with terminal.progress("Finding where the voyages can go") as advance:
            needs, left_out = weather_needs(file, advance)
        plan = Plan.of(needs, folder, time.time(), every_h)
        with terminal.writing(folder):
            written = plan.save()
        if downloading:
            download(plan, partial(click.echo, err=True))
        result = requests_result(plan, file)
    result |= {"warnings": left_out + plan.warnings, "files": [str(written)]}
    terminal.show(result, requests_tables(result), as_json)
