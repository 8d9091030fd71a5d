"""``seaweigh tracks``."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from seaweigh.cli import terminal

_F = TypeVar("_F", bound=Callable[..., Any])


def _number(name: str, default: float, words: str) -> Callable[[_F], _F]:
    return click.option(name, type=float, default=default, show_default=True, help=words)


@click.command()
@click.argument("files", nargs=-1, required=True, type=terminal.FILE)
@click.option("--ship", "ships", multiple=True, metavar="MMSI", help="Keep this ship. May repeat.")
@_number("--gap-h", 12, "A longer silence ends a voyage.")
@_number("--stay-h", 2, "So does this long at under half a knot.")
@_number("--max-speed-kn", 50, "A fix that needs more is dropped.")
@_number("--min-nmi", 10, "A shorter voyage is dropped.")
@_number("--every-min", 0, "Keep one fix in each such interval; 0 keeps all.")
@click.option(
    "--area", metavar="AREA", help="Clip voyages to a GeoJSON file, or to SOUTH,WEST,NORTH,EAST."
)
@click.option(
    "--crossing",
    metavar="AREA",
    help="Keep voyages that sail --min-nmi inside this zone, and as far outside it.",
)
@click.option("--day-first/--month-first", default=None, help="How to read 03/04/2023.")
@terminal.column_option
@terminal.out_option("Write a CSV file for each voyage here, and tracks.json.")
@terminal.json_option
def tracks(files: tuple[Path, ...], out: Path | None, as_json: bool, **settings: Any) -> None:
    """Cut raw AIS into voyages, and account for every row.

    FILES are MarineCadastre or Danish AIS files, any table of times and positions, NMEA, or
    GPX, KML or GeoJSON files, in which each track counts as a ship. A table may be Parquet.
    """
    from seaweigh.geo.geodesy import along_nmi
    from seaweigh.geo.times import iso_time
    from seaweigh.report.tables.tracks import tracks_tables
    from seaweigh.tracks.ais import read_voyages

    with (
        terminal.reporting_errors(as_json),
        terminal.writing(out),
        terminal.progress("Cutting voyages"),
    ):
        found = read_voyages(files, **settings)
        voyages: list[dict[str, Any]] = []
        taken: Counter[str] = Counter()
        for track, ship, ends in zip(found.tracks, found.ships, found.ends, strict=True):
            voyages.append(
                {
                    "ship": ship,
                    "depart": iso_time(track.seconds[0]),
                    "arrive": iso_time(track.seconds[-1]),
                    "from": track.points[0].tolist(),
                    "to": track.points[-1].tolist(),
                    "distance_nmi": float(along_nmi(track.points)[-1]),
                    "points": len(track),
                    "bounded_by": list(ends),
                    "ais": track.ship,
                }
            )
            if out:
                key = track.name.lower()  # some file systems ignore case
                taken[key] += 1
                suffix = f"_{taken[key]}" if taken[key] > 1 else ""
                path = out / f"{track.name}{suffix}.csv"
                track.to_csv(path)
                voyages[-1]["file"] = str(path)
        result = {
            "rows": found.rows,
            "kept": sum(map(len, found.tracks)),
            "dropped": found.dropped,
            "voyages": voyages,
            "warnings": found.warnings,
        }
        if out:
            terminal.save(result, out / "tracks.json")
    terminal.show(result, tracks_tables(result, out), as_json)
