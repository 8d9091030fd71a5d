"""What the studies share: loading a voyage, the command line, and writing out the findings."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

import pandas as pd
from matplotlib.figure import Figure

import seaweigh as sw
from case_studies.depressions import described_weather
from seaweigh.files.formats import FORMAT_VERSION


@dataclass(kw_only=True)
class BaseFindings:
    """What every study finds on one voyage. ``table`` has a row for each route or method."""

    table: pd.DataFrame
    summary: str
    warnings: list[str]


_Findings = TypeVar("_Findings", bound=BaseFindings)


def load_voyage(path: Path, weather: Sequence[Path] = (), **lattice: int) -> sw.Scenario:
    """A scenario in the given files' weather, or else in that of NAME.weather.toml beside it."""
    scenario = sw.load_scenario(path)
    described = path.with_suffix(".weather.toml")
    if weather or described.exists():
        scenario = replace(
            scenario, weather=sw.read_weather(weather or described_weather(described))
        )
    return replace(scenario, lattice=replace(scenario.lattice, **lattice))


def warnings_of(results: Iterable[sw.Route | sw.Evaluation]) -> list[str]:
    """Each warning once."""
    return list(dict.fromkeys(note for result in results for note in result.warnings))


def limits_broken(evaluation: sw.Evaluation) -> str:
    """For a cell of a table."""
    return ", ".join(dict.fromkeys(breach.cause for breach in evaluation.breaches)) or "none"


def markdown(table: pd.DataFrame, formats: Mapping[str, str]) -> str:
    """A table as the READMEs hold it; ``formats`` has a format for each column of numbers."""
    rows = [[str(table.index.name or ""), *table.columns], ["---"] * (1 + len(table.columns))]
    for label, row in table.iterrows():
        cells = ["" if pd.isna(x) else format(x, formats.get(name, "")) for name, x in row.items()]
        rows.append([str(label), *cells])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def main(
    name: str,
    voyages: Sequence[str],
    run: Callable[..., _Findings],
    draw: Callable[[Mapping[str, _Findings]], Figure],
    formats: Mapping[str, str],
    arguments: Sequence[str] | None = None,
    seeded: bool = False,
) -> int:
    """Run a study from the command line, and return the exit status.

    ``run`` takes a voyage, whether to be coarse, and weather files; and if ``seeded``, a count.
    """
    parser = argparse.ArgumentParser(prog=f"python -m case_studies.{name}")
    add = parser.add_argument
    add("--coarse", action="store_true", help="use a small lattice, and finish in seconds")
    add("--out", type=Path, metavar="DIR", help="write the figure and the tables here")
    add("--weather", type=Path, nargs="+", default=[], metavar="FILE", help="GRIB or NetCDF")
    add("--voyage", choices=voyages, help="run only this one")
    add("--json", action="store_true", help="print one JSON object")
    if seeded:
        add("--seeds", type=int, metavar="N", help="repeat on so many fleets, 2 or more")
    options = parser.parse_args(arguments)
    seeds = [options.seeds] if seeded else []
    found = {}
    try:
        if options.out:
            options.out.mkdir(parents=True, exist_ok=True)
        for voyage in [options.voyage] if options.voyage else voyages:
            each = found[voyage] = run(voyage, options.coarse, options.weather, *seeds)
            if not options.json:
                notes = "".join(f"\nNote: {note}" for note in each.warnings)
                print(f"## {voyage}\n\n{markdown(each.table, formats)}\n\n{each.summary}{notes}\n")
        if options.out:
            for voyage, each in found.items():
                each.table.to_csv(options.out / f"{voyage}.csv")
            draw(found).savefig(options.out / f"{name}.png")
    except (sw.SeaweighError, OSError) as error:
        print(
            json.dumps({"error": str(error)}) if options.json else f"Error: {error}",
            file=sys.stdout if options.json else sys.stderr,
        )
        return 3 if isinstance(error, sw.NoRouteError) else 2
    if options.json:
        voyages_found = {
            voyage: {
                "routes": json.loads(each.table.to_json(orient="index")),
                "summary": each.summary,
                "warnings": each.warnings,
            }
            for voyage, each in found.items()
        }
        print(json.dumps({"format_version": FORMAT_VERSION, "voyages": voyages_found}))
    return 0
