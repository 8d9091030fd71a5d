"""``seaweigh score``."""

from __future__ import annotations

from pathlib import Path

import click

from seaweigh.cli import pairs, terminal
from seaweigh.cli.front import criteria_option, maximise_option


@click.command()
@click.argument("approximate", nargs=-1, required=True, type=terminal.FILE)
@click.argument("exact", type=terminal.FILE)
@click.option("--scenario", type=terminal.FILE, help="The voyage on which to cost tracks.")
@criteria_option
@maximise_option
@click.option(
    "--tolerance",
    type=click.FloatRange(0),
    default=1e-6,
    show_default=True,
    help="Values are equal within this share of their criterion's largest exact value.",
)
@terminal.out_option("Write score.json here.")
@terminal.json_option
def score(
    approximate: tuple[Path, ...],
    exact: Path,
    scenario: Path | None,
    criteria: tuple[str, ...],
    maximise: tuple[str, ...],
    tolerance: float,
    out: Path | None,
    as_json: bool,
) -> None:
    """Score a front, or some tracks, against the exact front.

    APPROXIMATE is tables with a column a criterion, saved fronts, or tracks. Each table, or each
    run in one, is also scored alone. EXACT is what
    'seaweigh front --out' wrote, or a scenario whose front is then found.

    \b
    seaweigh score nsga2.csv front
    seaweigh score tracks/*.csv front --scenario voyage.toml
    """
    with (
        terminal.reporting_errors(as_json),
        terminal.writing(out),
        terminal.progress("Scoring") as advance,
    ):
        from seaweigh.cli.front_inputs import front_scenario, is_scenario
        from seaweigh.cli.score_inputs import read_entries, reference_front
        from seaweigh.models.pareto.methods import pareto_front
        from seaweigh.models.pareto.score import score_front
        from seaweigh.report.tables.front import score_result, score_tables

        if is_scenario(exact):
            voyage, names = front_scenario(exact, pairs.names(criteria))
            reference = pareto_front(voyage.build_network(advance), names)
        else:
            voyage = None
            reference = reference_front(exact, pairs.names(criteria), pairs.names(maximise))
        if scenario:
            voyage, _ = front_scenario(scenario, reference.names)
        entries = read_entries(approximate, reference, voyage)
        found = score_front(entries.values, reference, tolerance=tolerance)
        labels = dict.fromkeys(entries.runs) if len(set(entries.runs)) > 1 else {}
        runs = {
            name: score_front(
                entries.values[[run == name for run in entries.runs]],
                reference,
                tolerance=tolerance,
            )
            for name in labels
        }
        result = score_result(found, runs, entries, reference)
        if out:
            terminal.save(result, out / "score.json")
    terminal.show(result, score_tables(result), as_json)
