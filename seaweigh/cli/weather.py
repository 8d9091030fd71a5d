"""``seaweigh weather``."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from seaweigh.cli import terminal
from seaweigh.errors import InputError, located


@click.command()
@click.argument("files", nargs=-1, required=True, type=terminal.FILE)
@click.option("--at", metavar="LAT,LON,TIME", help="Interpolate, as at 47,-30,2023-03-13T06:00Z.")
@terminal.json_option
def weather(files: tuple[Path, ...], at: str | None, as_json: bool) -> None:
    """Show what GRIB or NetCDF files hold, as understood."""
    from seaweigh.report.tables import weather_tables
    from seaweigh.sea.positions import parse_position
    from seaweigh.sea.times import iso_time, parse_time, to_seconds
    from seaweigh.sea.weather_files import read_weather

    with terminal.reporting_errors(as_json), terminal.progress("Reading the weather"):
        sea = read_weather(files)
        result: dict[str, Any] = {"fields": sea.describe(), "warnings": sea.warnings}
        if at is not None:
            with located("--at"):
                if len(parts := at.split(",")) != 3:
                    raise InputError("give LAT,LON,TIME, such as 47,-30,2023-03-13T06:00Z")
                place, time = parse_position(parts[:2]), parse_time(parts[2])
                result["at"] = place._asdict() | {"time": iso_time(to_seconds(time))}
                result |= sea.at(place, time)
                result["warnings"] += sea.estimates_at(place, time)
    terminal.show(result, weather_tables(result), as_json)
