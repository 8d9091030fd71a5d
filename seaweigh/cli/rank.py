"""``seaweigh rank``."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

import click

from seaweigh.cli import pairs, preferences, terminal
from seaweigh.errors import InputError, located

if TYPE_CHECKING:
    from seaweigh.weighting.weights import Weights

_Repeated = tuple[str, ...]
_ROWS_SHOWN = 10


@click.command()
@click.argument("file", type=terminal.FILE)
@click.option(
    "--method",
    metavar="NAME",
    help="additive (the default), topsis, reference or intervals. --reference and --intervals "
    "imply theirs.",
)
@click.option(
    "--weights", multiple=True, metavar="FILE|NAME=N,...", help="A weights file, or shares."
)
@click.option("--prices", multiple=True, metavar="NAME=N,...", help="Cost per raw unit.")
@click.option(
    "--importance", multiple=True, metavar="NAME=WORDS,...", help="Such as 'time=very important'."
)
@click.option("--reference", multiple=True, metavar="NAME=N,...", help="The point to come near.")
@click.option("--intervals", multiple=True, metavar="NAME=LOW:HIGH,...", help="Bounds on shares.")
@preferences.maximise_option
@preferences.normalisation_option
@click.option(
    "--top", type=click.IntRange(1), metavar="N", help="List N.  [default: 10; JSON: all]"
)
@terminal.out_option("Write ranking.csv here.")
@terminal.json_option
def rank(
    file: Path,
    method: str | None,
    weights: _Repeated,
    prices: _Repeated,
    importance: _Repeated,
    reference: _Repeated,
    intervals: _Repeated,
    maximise: _Repeated,
    normalisation: str | None,
    top: int | None,
    out: Path | None,
    as_json: bool,
) -> None:
    """Rank a saved front, or any table with one row an alternative.

    \b
    seaweigh rank front.json --weights time=0.6,fuel=0.4
    seaweigh rank front.json --reference time=135,fuel=485
    seaweigh rank front.json --intervals time=0.2:0.5,fuel=0.5:0.8
    """
    from seaweigh.report.tables.weighting import ranking_result, ranking_tables, write_ranking
    from seaweigh.weighting import ranking
    from seaweigh.weighting.weights import doubts

    with terminal.reporting_errors(as_json), terminal.writing(out):
        chosen = _weights(weights, prices, importance)
        point = pairs.numbers("--reference", reference) or None
        bounds = pairs.intervals("--intervals", intervals) or None
        with located(file):
            found = ranking.rank(
                file,
                chosen,
                method,
                reference=point,
                intervals=bounds,
                maximise=pairs.names(maximise),
                normalisation=normalisation or "minmax",
            )
        result = ranking_result(found, top or (None if as_json else _ROWS_SHOWN))
        result["warnings"] = [*(doubts(chosen) if chosen else ()), *result.get("warnings", [])]
        if out:
            target = out / "ranking.csv"
            write_ranking(found, target)
            result["files"] = [str(target)]
    terminal.show(result, ranking_tables(result), as_json)


def _weights(weights: _Repeated, prices: _Repeated, importance: _Repeated) -> Weights | None:
    from seaweigh.weighting.judgement import linguistic
    from seaweigh.weighting.weights import Weights
    from seaweigh.weighting.weights_file import load_weights

    if sum(map(bool, (weights, prices, importance))) > 1:
        raise InputError("give only one of --weights, --prices and --importance")
    if prices:
        given = pairs.numbers("--prices", prices)
        return Weights.from_prices(given, dict.fromkeys(given, 1.0))
    if importance:
        return linguistic(pairs.texts("--importance", importance, "'time=very important'"))
    if len(weights) == 1 and ("=" not in weights[0] or os.path.exists(weights[0])):
        return load_weights(weights[0])
    return Weights(pairs.numbers("--weights", weights)) if weights else None
