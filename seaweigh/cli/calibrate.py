"""``seaweigh calibrate``."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seaweigh.cli import terminal
from seaweigh.errors import InputError
from seaweigh.progress import until

if TYPE_CHECKING:
    from seaweigh.study.calibration.estimator import InverseWeights

ESTIMATORS = ["auto", "kkt", "logit", "mixed_logit", "textbook"]
_OF_A_TABLE = {
    "criteria": "The columns to weigh, with commas between.",
    "benefits": "The criteria of which more is better.",
    "covariates": "The columns of each choice's conditions.",
    "experts": "The column that says who chose.",
    "chosen": "The column that marks or names the route taken.",
    "situation": "In long form, the column that one choice's rows share.",
}


def _table_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for name, words in reversed(_OF_A_TABLE.items()):
        command = click.option(f"--{name}", metavar="NAME", help=f"For a table. {words}")(command)
    return command


@click.command()
@click.argument("study", type=terminal.FILE)
@click.option(
    "--estimator",
    type=click.Choice(ESTIMATORS),
    help="In place of the study's. The default, auto, is the mixed logit unless experts are exact.",
)
@click.option(
    "--n-groups",
    metavar="N|auto",
    help="The number of latent classes. By default the evidence chooses, but logit has one.",
)
@_table_options
@click.option(
    "--resamples",
    "n_resamples",
    type=int,
    default=200,
    show_default=True,
    help="For the intervals; 0 skips them.",
)
@click.option(
    "--folds",
    type=click.IntRange(0),
    default=5,
    show_default=True,
    help="For the held-out test behind the verdict; 0 skips it.",
)
@click.option(
    "--seed",
    "random_state",
    type=click.IntRange(0, 2**31),
    default=0,
    help="For the draws and folds.",
)
@terminal.fleet_options
@click.option("--scheduler", metavar="ADDRESS", help="Keep the networks on this Dask cluster.")
@terminal.out_option("Write the weights, experts.csv, calibration.json and report.html here.")
@terminal.json_option
def calibrate(
    study: Path,
    jobs: int | None,
    no_cache: bool,
    scheduler: str | None,
    out: Path | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Recover weights from the tracks of a study file, or from a table of choices.

    A table has a row for each route offered, or for each choice. It needs --criteria.
    """
    from seaweigh.cli.building import built
    from seaweigh.config.choices_file import read_choices
    from seaweigh.config.study_file import load_study
    from seaweigh.report.tables.calibration import (
        calibration_result,
        calibration_tables,
        other_warnings,
        weights_files,
    )
    from seaweigh.study.calibration.estimator import check_settings
    from seaweigh.study.cluster import Cluster
    from seaweigh.study.study import grouped_warnings

    settings = {key: value for key, value in settings.items() if value is not None}
    if settings.get("n_groups", "").isdecimal():
        settings["n_groups"] = int(settings["n_groups"])
    columns = {key: settings.pop(key) for key in _OF_A_TABLE if key in settings}
    loaded, groups = None, {}
    with (
        terminal.reporting_errors(as_json),
        terminal.writing(out, "weights.toml", "experts.csv", "calibration.json", "report.html"),
        Cluster(scheduler) if scheduler else nullcontext() as cluster,
    ):
        if _is_table(study, columns):
            for key in columns.keys() & {"criteria", "benefits", "covariates"}:
                columns[key] = [name.strip() for name in columns[key].split(",")]
            with terminal.progress("Fitting the weights"):
                choices = read_choices(study, **columns)
                model, networks = choices.calibrate(**settings), choices.networks
                result = calibration_result(model, networks)
                result["offered"] = True
        else:
            with terminal.progress("Reading the study"):
                loaded = load_study(study)
                check_settings(loaded.model(**settings))
            fleet = built(loaded, not no_cache, jobs, cluster)
            loaded, networks = fleet.study, fleet.networks
            with terminal.progress("Fitting the weights"):
                with until(0.45 if loaded.groups else 0.9):
                    model = loaded.calibrate(networks, **settings)
                experts = loaded.who_and_when()["experts"]
                if loaded.groups:
                    with until(0.9):
                        groups = model.fit_groups(
                            networks, loaded.tracks, loaded.groups, experts=experts
                        )
                result = calibration_result(model, networks, groups=groups)
            result["left_out"] = fleet.warnings
            result["warnings"][:0] = grouped_warnings(fleet)
        if out:
            from seaweigh.cli.reporting import write_report
            from seaweigh.report.pages.calibration import calibration_page

            terminal.save(result, out / "calibration.json")
            for name, weights in weights_files(model, groups).items():
                weights.save(out / name)
                result["files"].append(str(out / name))
            result["files"] += map(str, _write_experts(model, out))
            write_report(calibration_page(result, model, networks, loaded, groups), result, out)
    shown = result if as_json else result | {"warnings": other_warnings(result)}
    terminal.show(shown, calibration_tables(result), as_json)


def _is_table(path: Path, columns: dict[str, Any]) -> bool:
    if columns and path.suffix.lower() == ".toml":
        raise InputError(
            f"--{min(columns)} is for a table of choices; a study file has its own keys"
        )
    if "criteria" not in columns and (columns or path.suffix.lower() in (".csv", ".tsv", ".xlsx")):
        raise InputError(
            f"{path}: for a table of choices, name the criteria, as in --criteria time,fuel"
        )
    return bool(columns)


def _write_experts(model: InverseWeights, out: Path) -> list[Path]:
    from seaweigh.files.output import write_csv
    from seaweigh.report.figures.experts import experts_figure
    from seaweigh.report.figures.style import save_figure

    table, written = model.expert_table(), [out / "experts.csv"]
    write_csv(written[0], list(table), table.itertuples(index=False))
    if figure := experts_figure(model):
        written.append(out / "experts.png")
        save_figure(figure, written[-1])
    return written
