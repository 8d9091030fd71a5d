"""``seaweigh evaluate``."""

from __future__ import annotations

from pathlib import Path

import click

from seaweigh.cli import terminal
from seaweigh.errors import InputError, NoRouteError

# A route that is timed anew needs some times to be read with. Slow ones leave it enough weather.
_ANY_SPEED_KN = 5.0


@click.command()
@click.argument("scenario", type=terminal.FILE)
@click.argument("track", type=terminal.FILE)
@click.option("--day-first/--month-first", default=None, help="How to read 03/04/2023.")
@click.option(
    "--speed-kn", type=float, help="Sail a route that has no times at this speed, from 'depart'."
)
@click.option(
    "--engine-kn",
    type=float,
    help="Sail it from 'depart' at this setting, in the times that the weather allows.",
)
@click.option(
    "--best-speeds",
    is_flag=True,
    help="Sail it from 'depart' at the speeds that cost least, within any arrival window.",
)
@click.option("--name", help="Of several tracks in the file, the one with this name or number.")
@terminal.column_option
@terminal.out_option("Write report.html, evaluation.png and evaluation.json here.")
@terminal.json_option
def evaluate(
    scenario: Path,
    track: Path,
    day_first: bool | None,
    speed_kn: float | None,
    engine_kn: float | None,
    best_speeds: bool,
    name: str | None,
    columns: dict[str, str],
    out: Path | None,
    as_json: bool,
) -> None:
    """Cost a given track, and list the limits that it breaks.

    TRACK is a GPX, RTZ, KML, GeoJSON or NMEA file, or a table of times and positions.
    """
    from seaweigh.config.scenario_file import departure_in, load_scenario
    from seaweigh.geo.times import to_seconds
    from seaweigh.report.tables.results import evaluation_result
    from seaweigh.report.tables.voyage import voyage_tables
    from seaweigh.tracks.timing import OWN_TIMES
    from seaweigh.tracks.track import read_track

    with (
        terminal.reporting_errors(as_json),
        terminal.writing(out),
        terminal.progress("Sailing the track"),
    ):
        depart = departure_in(scenario)
        if (speed_kn is not None) + (engine_kn is not None) + best_speeds > 1:
            raise InputError("give only one of --speed-kn, --engine-kn and --best-speeds")
        anew = best_speeds or engine_kn is not None
        speed_kn = _ANY_SPEED_KN if anew else speed_kn
        given = read_track(
            track, day_first=day_first, depart=depart, speed_kn=speed_kn, name=name, columns=columns
        )
        given.warnings[:] = [each for each in given.warnings if not (anew and each == OWN_TIMES)]
        voyage = load_scenario(scenario, [given])
        evaluation = voyage.sail(given, engine_kn) if anew else voyage.evaluate(given)
        try:
            result = evaluation_result(evaluation, voyage.resolve_prices())
        except NoRouteError:
            result = evaluation_result(evaluation, None)
            result["warnings"].append(
                "No cost is given: weights take their scales from the scenario's routes, and it "
                "has none. Give [prices] or [scales]."
            )
        except InputError as error:
            fields = voyage.weather.fields.values()
            if all(each.times[0] <= to_seconds(depart) <= each.times[-1] for each in fields):
                raise
            result = evaluation_result(evaluation, None)
            result["warnings"].append(
                f"No cost is given: weights take their scales from the scenario's routes, and "
                f"those lack weather ({error})."
            )
        if out:
            from seaweigh.cli.reporting import write_voyage

            terminal.save(result, out / "evaluation.json")
            write_voyage(result, evaluation, voyage, out / "evaluation.png")
    terminal.show(result, voyage_tables(result), as_json)
