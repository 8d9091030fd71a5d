"""``seaweigh ask``."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from seaweigh.cli import pairs, terminal
from seaweigh.errors import InputError, located

if TYPE_CHECKING:
    from seaweigh.network.network import Network
    from seaweigh.study.interview import Interview

_MOST_VOYAGES = 6


@click.command()
@click.argument("voyages", metavar="SCENARIO-OR-STUDY", type=terminal.FILE)
@click.option(
    "--criteria", metavar="A,B,...", multiple=True, help="By default the file's, or the weights'."
)
@click.option(
    "--weights", type=terminal.FILE, metavar="FILE", help="What is known already, from calibrate."
)
@click.option(
    "--answers",
    type=terminal.FILE,
    default="answers.csv",
    show_default=True,
    metavar="FILE",
    help="Each answer is added to this table. If it is there already, the questions go on from it.",
)
@click.option(
    "--page", is_flag=True, help="Ask nothing here, but write ask.html to send to an expert."
)
@click.option(
    "--questions",
    type=click.IntRange(0),
    metavar="N",
    help="Ask so many. By default, until more would change little.",
)
@terminal.out_option("Write weights.toml, and any page, here.", default="asked")
@terminal.json_option
def ask(
    voyages: Path,
    criteria: tuple[str, ...],
    weights: Path | None,
    answers: Path,
    page: bool,
    questions: int | None,
    out: Path,
    as_json: bool,
) -> None:
    """Find weights by asking an expert which of two routes is better."""
    from seaweigh.config.choices_file import read_choices
    from seaweigh.files.output import write_text
    from seaweigh.report.tables.interview import interview_result, interview_tables
    from seaweigh.study.interview import Interview
    from seaweigh.weighting.weights_file import load_weights

    with terminal.reporting_errors(as_json), terminal.writing(out, "weights.toml"):
        known = load_weights(weights) if weights else None
        with terminal.progress("Finding routes to ask about"):
            networks, names = _networks(
                voyages, pairs.names(criteria) or [*(known.shares if known else ())]
            )
            earlier = read_choices(answers, names) if answers.exists() else None
            with located(voyages):
                interview = Interview(networks, names, weights=known, answers=earlier)
        units = {
            name: networks[0].criteria[at].unit
            for name, at in zip(names, networks[0].columns(names), strict=True)
        }
        if not (page or as_json):
            _converse(interview, units, answers, questions)
        result = interview_result(interview, units)
        result["files"] = []
        result["warnings"] += earlier.warnings if earlier else []
        if interview.n_answers:
            interview.weights.save(out / "weights.toml")
            result["files"].append(str(out / "weights.toml"))
        if page:
            from seaweigh.report.pages.interview import interview_page

            write_text(out / "ask.html", interview_page(interview, networks).html())
            result["files"].append(str(out / "ask.html"))
    terminal.show(result, interview_tables(result), as_json)


def _networks(path: Path, names: list[str]) -> tuple[list[Network], list[str]]:
    """A scenario's, or those of an even sample of a study's voyages; and the criteria to weigh."""
    from dataclasses import replace

    from seaweigh.config.keys import Document
    from seaweigh.config.scenario_file import scenario_in
    from seaweigh.config.study_file import study_in
    from seaweigh.planning.scenario import with_criteria
    from seaweigh.study.study import sample_of, weighed_in

    document = Document.read(path)
    if "tracks" in document.data:
        study = study_in(document)
        study = replace(
            sample_of(study, _MOST_VOYAGES),
            criteria=names or study.criteria,
            prior=None,
            answers=None,
            fixed_arrival=False,
        )
        return study.build().networks, weighed_in(study)
    scenario = scenario_in(document, str(path))
    listed = [str(getattr(each, "name", each)) for each in scenario.criteria or ()]
    names = names or list(scenario.prices or scenario.weights or listed)
    if len(names) < 2:
        raise InputError(f"{path}: say what to weigh, as in --criteria time,fuel,green_seas")
    return [with_criteria(scenario, names).build_network()], names


def _converse(interview: Interview, units: dict[str, str], file: Path, most: int | None) -> None:
    """Each answer is in the file before the next question, so leaving at any time loses none."""
    from seaweigh.config.choices_file import answer_writer
    from seaweigh.report.tables.interview import question_tables

    last = None if most is None else interview.n_answers + most
    add = answer_writer(file, list(units)) if most != 0 else None
    while add and (
        not (interview.n_answers and interview.settled)
        if last is None
        else interview.n_answers < last
    ):
        question = interview.question()
        terminal.show({}, question_tables(question, interview.n_answers + 1, units), as_json=False)
        try:
            letter = click.prompt(
                "A or B, or Q to stop",
                type=click.Choice("abq", case_sensitive=False),
                show_choices=False,
            )
        except click.Abort:
            letter = "q"
        if letter == "q":
            click.echo()
            return
        better, worse = question.routes[:: 1 if letter == "a" else -1]
        add(better.totals, worse.totals)
        interview.answer(better)
