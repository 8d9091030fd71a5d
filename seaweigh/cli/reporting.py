"""Writing a command's report, with what is needed to run the command again."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from seaweigh.costing.evaluation import Evaluation
from seaweigh.costing.settings import Settings
from seaweigh.files.output import write_text
from seaweigh.lattice.chart import chart_of
from seaweigh.network.network import Network
from seaweigh.report.figures.map import voyage_map
from seaweigh.report.figures.style import save_figure
from seaweigh.report.pages.page import Page
from seaweigh.report.pages.provenance import repeating
from seaweigh.report.pages.voyage import voyage_page

REPORT = "report.html"


def write_voyage(
    result: dict[str, Any],
    evaluation: Evaluation,
    settings: Settings,
    map_path: Path,
    network: Network | None = None,
    *also_read: Path,
) -> None:
    """Write a voyage's map, and its report beside it. A planned route comes with its network."""
    figure = voyage_map(evaluation, chart_of(network).base_route if network else None)
    save_figure(figure, map_path)
    result.setdefault("files", []).append(str(map_path))
    page = voyage_page(result, evaluation, settings, figure, network)
    write_report(page, result, map_path.parent, also_read)


def write_report(
    page: Page, result: dict[str, Any], out: Path, also_read: Sequence[Path] = ()
) -> None:
    """Write the page of the command that is running, and list it among the result's files."""
    context = click.get_current_context()
    words, inputs = ["seaweigh", str(context.command.name)], []
    for parameter in context.command.params:
        given = context.params.get(str(parameter.name))
        for value in given if isinstance(given, tuple) else [given]:
            if value is None or value is False or parameter.name in ("as_json", "verbose"):
                continue
            if isinstance(parameter, click.Option):
                words.append(parameter.opts[0])
            if value is not True:  # a flag takes no value
                words.append(str(value))
            if isinstance(value, Path) and parameter.name != "out":
                inputs.append(value)
    page.sections["To repeat this run"] = repeating(shlex.join(words), [*inputs, *also_read])
    write_text(out / REPORT, page.html())
    result.setdefault("files", []).append(str(out / REPORT))
