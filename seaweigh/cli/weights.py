"""``seaweigh weights``."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seaweigh.cli import pairs, preferences, terminal
from seaweigh.errors import InputError

if TYPE_CHECKING:
    from seaweigh.weighting.alternatives import Alternatives

_EXAMPLES = {"points": "time=100,fuel=60", "scale": "vital=2", "influence": "Ana=2,Ben=1"}


@click.command()
@click.argument("method")
@click.argument("files", metavar="FILE...", type=terminal.FILE, nargs=-1, required=True)
@click.option("--exponent", type=float, help="rank-exponent: the power.  [default: 2]")
@click.option("--front", type=terminal.FILE, help="swing: the front whose swings were judged.")
@click.option("--points", multiple=True, metavar="NAME=N,...", help="swing: do not ask; use these.")
@click.option("--scale", multiple=True, metavar="WORDS=N,...", help="linguistic: further words.")
@click.option("--model", metavar="NAME", help="best-worst: linear (the default) or ratio.")
@click.option(
    "--priority", metavar="NAME", help="ahp: eigenvector (the default) or geometric-mean."
)
@click.option(
    "--random-index",
    metavar="TABLE",
    help="ahp: saaty-1980 (the default), saaty-2005, donegan-dodd or simulated.",
)
@click.option("--incomplete", metavar="NAME", help="ahp: least-eigenvalue (the default) or harker.")
@click.option(
    "--aggregate", metavar="WHAT", help="ahp-group: judgements (the default) or priorities."
)
@click.option("--influence", multiple=True, metavar="WHO=N,...", help="ahp-group: each one's say.")
@click.option("--answers", metavar="KIND", help="delphi, nominal-group: scores or ranks.")
@click.option("--centre", metavar="NAME", help="delphi: mean (the default) or median.")
@click.option("--agreement", type=float, help="delphi: the least Kendall's W.  [default: 0.7]")
@click.option("--tolerance", type=float, help="delphi: the most a share moves.  [default: 0.05]")
@click.option("--criteria", multiple=True, metavar="NAMES", help="Use only these columns of data.")
@preferences.maximise_option
@preferences.normalisation_option
@terminal.out_option("Write weights.toml here, for 'route --weights' and 'rank --weights'.")
@terminal.json_option
def weights(
    method: str, files: tuple[Path, ...], out: Path | None, as_json: bool, **options: Any
) -> None:
    """Find weights from judgements or data, in CSV or xlsx.

    \b
    METHOD               Columns of FILE
    point-allocation     criterion, points
    direct-rating        criterion, rating
    rank-sum, rank-exponent, rank-reciprocal, rank-centroid
                         criterion, rank (1 is the most important)
    swing                a front, to be asked about its swings; or criterion, points
    linguistic           criterion, importance (such as 'very important')
    best-worst           criterion, best_to_others, others_to_worst
    ahp                  a square table, with names along the top and down the side
    ahp-group            such a table for each expert, in one file or several
    delphi               round, expert, and one for each criterion
    nominal-group        member, and one for each criterion
    entropy, standard-deviation, variance, critic
                         a front, or any table with one row an alternative

    Points, ratings, ranks and AHP's pairs ('time vs fuel') may also have a row for each respondent.
    """
    from seaweigh.report.tables.weighting import weights_result, weights_tables
    from seaweigh.weighting.methods import method_name, weights_from_file

    with terminal.reporting_errors(as_json), terminal.writing(out):
        for key in ("criteria", "maximise"):
            options[key] = pairs.names(options[key])
        for key, example in _EXAMPLES.items():
            options[key] = pairs.numbers(f"--{key}", options[key], example)
        given = {key: value for key, value in options.items() if value not in (None, [], {})}
        if method_name(method) == "swing":
            given.setdefault("points", _ask_swing_points)
        found = weights_from_file(method, files, **given)
        result = weights_result(found)
        if out:
            found.save(out / "weights.toml")
            result["files"] = [str(out / "weights.toml")]
    terminal.show(result, weights_tables(result), as_json)


def _ask_swing_points(front: Alternatives) -> dict[str, float]:
    """Put swing's questions on standard error, so that standard output holds only the result."""
    from seaweigh.report.tables.weighting import swing_in_words

    swings = {
        name: swing_in_words(*ends, front.units.get(name, ""))
        for name, ends in front.swings.items()
        if ends[0] != ends[1]
    }
    points = dict.fromkeys(front.criteria, 0.0)
    if len(swings) < 2:
        return points | dict.fromkeys(swings, 100.0)
    click.echo("Picture a route that is the worst in everything. It could improve so:", err=True)
    for number, (name, words) in enumerate(swings.items(), 1):
        click.echo(f"  {number}. {name}: {words}", err=True)

    def chosen(text: str) -> str:
        if text in swings:
            return text
        if text.isdecimal() and 1 <= int(text) <= len(swings):
            return list(swings)[int(text) - 1]
        raise click.BadParameter(f"give a number from 1 to {len(swings)}, or a name")

    def worth(text: str) -> float:
        value: float = click.FLOAT(text.replace(",", "."))
        if not 0 <= value <= 100:
            raise click.BadParameter("give a number from 0 to 100")
        return value

    try:
        first = click.prompt("Which one would you take first", value_proc=chosen, err=True)
        points[first] = 100.0
        click.echo("Call that 100 points. From 0 to 100, what is each other one worth?", err=True)
        for name, words in swings.items():
            if name != first:
                points[name] = click.prompt(f"  {name}, {words}", value_proc=worth, err=True)
    except click.Abort:
        example = ",".join(f"{name}=N" for name in swings)
        raise InputError(
            f"the questions were not answered; answer, or give --points {example}"
        ) from None
    return points
