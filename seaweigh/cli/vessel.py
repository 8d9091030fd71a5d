"""``seaweigh vessel``."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from seaweigh.cli import terminal
from seaweigh.errors import InputError


@click.command()
@click.argument("file")
@click.option(
    "--log", type=terminal.FILE, help="Hold the model against noon reports or sensor data."
)
@click.option("--fit", is_flag=True, help="Fit the model to the log.")
@click.option(
    "--weather",
    multiple=True,
    metavar="FILE",
    help="Take wind, waves and currents from here, at the log's positions. May repeat.",
)
@click.option("--day-first/--month-first", default=None, help="How to read 03/04/2023.")
@terminal.out_option("Write residuals.png, rows.csv, log.json and, with --fit, vessel.toml here.")
@terminal.json_option
def vessel(
    file: str, log: Path | None, fit: bool, out: Path | None, as_json: bool, **reading: Any
) -> None:
    """Show a vessel as understood, check her loading, or fit her to her log.

    FILE is a vessel file, a boat's polar, a scenario, a study, or the name of a preset.
    """
    from seaweigh.config.vessel_file import load_vessel
    from seaweigh.report.tables.vessel import vessel_tables

    with terminal.reporting_errors(as_json), terminal.writing(out):
        given = load_vessel(file)
        if log is not None:
            from seaweigh.report.tables.ship_log import log_tables

            with terminal.progress("Reading the log"):
                result = _against_log(given, log, fit, out, reading)
            tables = log_tables(result)
        elif fit or out or reading["weather"] or reading["day_first"] is not None:
            raise InputError(
                "--fit, --weather, --day-first and --out are for a log; add --log FILE"
            )
        else:
            result = given.describe()
            tables = vessel_tables(result)
    terminal.show(result, tables, as_json)


def _against_log(
    ship: Any, log: Path, fit: bool, out: Path | None, reading: dict[str, Any]
) -> dict[str, Any]:
    from seaweigh.performance.check import check_ship
    from seaweigh.performance.fit import fit_ship
    from seaweigh.report.tables.ship_log import check_result, fit_result

    fitted = fit_ship(ship, log, **reading) if fit else None
    check = fitted.after if fitted else check_ship(ship, log, **reading)
    result: dict[str, Any] = (fitted.ship if fitted else ship).describe()
    result["log"] = check_result(check)
    result["warnings"] = [*(fitted or check).warnings, *result["warnings"]]
    if fitted:
        result["fit"] = fit_result(fitted)
    if not out:
        if fitted:
            result["warnings"].append("The fit is not kept; add --out DIR to write vessel.toml.")
        return result
    from matplotlib.figure import Figure

    from seaweigh.files.output import write_csv
    from seaweigh.report.figures.ship_log import SIZE, plot_residuals
    from seaweigh.report.figures.style import save_figure

    ship_file, rows_file, plot_file = out / "vessel.toml", out / "rows.csv", out / "residuals.png"
    files = [rows_file, plot_file]
    if fitted:
        fitted.save(ship_file)
        files.insert(0, ship_file)
    write_csv(rows_file, list(check.table), check.table.itertuples(index=False))
    figure = Figure(figsize=SIZE, layout="constrained")
    plot_residuals(check, figure.add_subplot(), before=fitted.before if fitted else None)
    save_figure(figure, plot_file)
    result["files"] = list(map(str, files))
    terminal.save(result, out / "log.json")
    return result
