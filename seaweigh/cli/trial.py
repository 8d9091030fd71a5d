"""``seaweigh trial``."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from seaweigh.cli import pairs, terminal
from seaweigh.errors import InputError
from seaweigh.progress import until

# The keywords of generate_experts that take one number.
_MASTERS = {
    "--weight-noise": ("SD", "Log scatter of each price between voyages.  [default: 0.2]"),
    "--cost-noise": ("SD", "Log scatter of each arc's costs, as a master sees them."),
    "--strangers": ("FRACTION", "Of the voyages: outliers, with random weights."),
    "--finer": ("FACTOR", "Masters plan on a lattice that is this much finer."),
    "--sample-h": ("HOURS", "Between fixes.  [default: 1]"),
    "--position-noise-m": ("METRES", "The standard error of a fix."),
    "--forecast-error": ("SIZE", "Masters plan on a forecast; 1 is an assumed, usual error."),
    "--setting-noise": ("SD", "Log scatter of the one setting between voyages."),
    "--schedule": ("FACTOR", "A schedule holds her at this multiple of the best setting."),
    "--second-group": ("FRACTION", "Of the voyages: with --second-prices.  [default: 0.5]"),
    "--shortest-way": ("FRACTION", "Of the voyages: the shortest way, whatever the weather."),
    "--fuel-factor": ("FACTOR", "The real ship burns this multiple of her model's fuel."),
}


def _master_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for name, (metavar, words) in reversed(_MASTERS.items()):
        command = click.option(name, type=float, metavar=metavar, help=words)(command)
    return command


@click.command()
@click.argument("file", metavar="STUDY_OR_SCENARIO", type=terminal.FILE)
@click.option(
    "--voyages", default="12,24,48", show_default=True, metavar="N,...", help="The numbers to try."
)
@click.option(
    "--precision",
    default="30%",
    show_default=True,
    metavar="PERCENT",
    help="How near each exchange rate must be known.",
)
@click.option(
    "--prices",
    multiple=True,
    metavar="NAME=N,...",
    help="The masters' true prices, as you assume them; by default a scenario's own.",
)
@click.option(
    "--weights", type=terminal.FILE, metavar="FILE", help="The same, from a weights file."
)
@click.option(
    "--criteria",
    multiple=True,
    metavar="NAMES",
    help="Those to weigh; by default the study's, or else those that are priced.",
)
@click.option("--repeats", type=int, default=5, show_default=True, help="Fits for each number.")
@click.option("--seed", type=click.IntRange(0, 2**31), default=0, help="For voyages and masters.")
@click.option("--steady", is_flag=True, help="Masters hold one engine setting a voyage.")
@click.option(
    "--second-prices",
    multiple=True,
    metavar="NAME=N,...",
    help="Those in which a second group of masters differs.",
)
@_master_options
@terminal.fleet_options
@terminal.json_option
def trial(
    file: Path,
    voyages: str,
    precision: str,
    prices: tuple[str, ...],
    weights: Path | None,
    criteria: tuple[str, ...],
    repeats: int,
    seed: int,
    second_prices: tuple[str, ...],
    jobs: int | None,
    no_cache: bool,
    as_json: bool,
    **masters: Any,
) -> None:
    """Estimate how many voyages a calibration needs.

    It draws voyages like those of a study or a scenario file, generates masters of known prices,
    and calibrates on them. The options for the kinds of master combine freely.

    \b
    seaweigh trial study.toml --prices time=2.2,fuel=1 --steady --sample-h 24
    """
    from seaweigh.config.keys import Document
    from seaweigh.config.scenario_file import load_scenario
    from seaweigh.config.study_file import load_study
    from seaweigh.report.tables.trial import trial_result, trial_tables
    from seaweigh.study.trial import run_trial
    from seaweigh.weighting.weights_file import load_weights

    with terminal.reporting_errors(as_json):
        if prices and weights:
            raise InputError("give --prices or --weights, and not both")
        assumed = pairs.numbers("--prices", prices, "time=2.2,fuel=1") or None
        masters["second_prices"] = pairs.numbers("--second-prices", second_prices, "time=1") or None
        sizes, fraction = _sizes(pairs.names([voyages])), _fraction(precision)
        with terminal.progress("Calibrating on generated masters") as advance, until(0):
            load = load_study if "tracks" in Document.read(file).data else load_scenario
            tried = run_trial(
                load(file),
                load_weights(weights) if weights else assumed,
                voyages=sizes,
                precision=fraction,
                repeats=repeats,
                criteria=pairs.names(criteria) or None,
                random_state=seed,
                cache=not no_cache,
                jobs=jobs,
                progress=advance,
                **{key: value for key, value in masters.items() if terminal.was_given(value)},
            )
        result = trial_result(tried)
    terminal.show(result, trial_tables(result), as_json)


def _sizes(words: Sequence[str]) -> list[int]:
    try:
        return [int(word) for word in words]
    except ValueError:
        raise InputError(
            f"--voyages is {','.join(words)!r}; give whole numbers, as in 12,24,48"
        ) from None


def _fraction(text: str) -> float:
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise InputError(f"--precision is {text!r}; give a percentage, as in 20%") from None
