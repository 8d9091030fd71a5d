"""What the commands share: their options, progress bars, output and exit status."""

from __future__ import annotations

import io
import json
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seaweigh.errors import InputError, NoRouteError, Remark, SeaweighError, split_alerts
from seaweigh.files.delivery import Delivery, delivering
from seaweigh.files.formats import FORMAT_VERSION
from seaweigh.files.output import write_text
from seaweigh.progress import watching

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

    from seaweigh.report.tables.content import Content

_STYLES = {"neutral": "bold", "good": "bold green", "caution": "bold yellow", "bad": "bold red"}

_FIRST_LINE_S, _LONGEST_SILENCE_S = 5.0, 60.0
_compiling_told = threading.Event()
# A result, and what is printed of it.
Shown = tuple[dict[str, Any], Iterable["Content"]]

FILE = click.Path(path_type=Path, readable=False)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object and nothing else."
)
verbose_option = click.option(
    "--verbose", is_flag=True, help="Also print the counts of arcs, and minor remarks."
)


def fleet_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """How a study's networks are built: ``--jobs`` and ``--no-cache``."""
    jobs = click.option(
        "--jobs", type=click.IntRange(1), help="Processes to build in; by default up to one a core."
    )
    fresh = click.option("--no-cache", is_flag=True, help="Neither use nor keep built networks.")
    return jobs(fresh(command))


def out_option(help_text: str, default: str | None = None) -> Callable[[Any], Any]:
    """The options ``--out`` and ``--force``."""
    folder = click.Path(file_okay=False, path_type=Path)
    out = click.option(
        "--out", type=folder, metavar="DIR", default=default, show_default=True, help=help_text
    )
    force = click.option(
        "--force",
        is_flag=True,
        expose_value=False,
        callback=lambda context, _, given: context.meta.update(force=given),
        help="Replace files there that seaweigh did not write, or that were changed.",
    )
    return lambda command: out(force(command))


@contextmanager
def writing(out: Path | None, *names: str) -> Iterator[Delivery | None]:
    """Inside, the files for ``out`` are the result of the command that is running.

    Any ``names`` are checked at once, so that long work does not end in a refusal.
    """
    if out is None:
        yield None
        return
    context = click.get_current_context()
    with delivering(out, str(context.command.name), context.meta["force"]) as delivery:
        delivery.require_free(names)
        yield delivery


def _headings(_: object, __: object, given: tuple[str, ...]) -> dict[str, str]:
    pairs = [each.partition("=") for each in given]
    if not all(heading.strip() for _, _, heading in pairs):
        raise click.BadParameter("give a column and its heading, as in time=Received")
    return {key.strip(): heading.strip() for key, _, heading in pairs}


column_option = click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="KEY=HEADING",
    callback=_headings,
    help="The heading of a table's time, date, lat, lon, position, offset or ship. May repeat.",
)


def was_given(value: object) -> bool:
    """Whether an option with no default was used. A value of 0 counts, though it equals False."""
    return value is not False and value not in (None, ())


@contextmanager
def reporting_errors(as_json: bool) -> Iterator[None]:
    """Turn the package's errors into a message and an exit status."""
    try:
        yield
    except SeaweighError as error:
        click.echo(f"Error: {error}", err=True)
        if as_json:
            removed = {"removed": error.removed} if isinstance(error, NoRouteError) else {}
            click.echo(_to_json({"error": str(error), **removed}))
        sys.exit(
            2 if isinstance(error, InputError) else 3 if isinstance(error, NoRouteError) else 1
        )
    except MemoryError:
        click.echo("Error: out of memory; use a coarser [lattice] or less weather", err=True)
        sys.exit(1)


@contextmanager
def progress(task: str) -> Iterator[Callable[[int, int], None]]:
    """On standard error: a bar in a terminal, and in a log a line now and then.

    The time left is known once it is told how much is done, or the work inside says so.
    """
    from rich.progress import BarColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    from seaweigh.arrays import when_compiling

    console, ended = _console(stderr=True), threading.Event()
    columns = "{task.description}", BarColumn(), TimeElapsedColumn(), TimeRemainingColumn()
    live = console.is_terminal
    say = console.print if live else partial(print, file=sys.__stderr__, flush=True)
    with Progress(
        *columns, console=console, transient=True, redirect_stdout=False, disable=not live
    ) as bar:
        line = bar.add_task(task, total=None)

        def tell(share: float) -> None:
            bar.update(line, completed=max(share, bar.tasks[0].completed), total=1)

        def log() -> None:
            pause = _FIRST_LINE_S
            while not (live or ended.wait(pause)):
                state, pause = bar.tasks[0], min(2 * pause, _LONGEST_SILENCE_S)
                say(progress_line(task, state.elapsed or 0, state.completed))

        when_compiling[:] = [partial(_say_once, say)]
        threading.Thread(target=log, daemon=True).start()
        try:
            with watching(tell):
                yield lambda done, total: tell(done / total)
        finally:
            ended.set()
            when_compiling.clear()


def progress_line(task: str, seconds: float, share: float) -> str:
    """For a log.

    >>> progress_line("Building the networks", 50, 0.25)
    'Building the networks: 25% in 50 s, and about 2.5 min left'
    """
    if not 0 < share < 1:
        return f"{task}: {duration(seconds)} so far"
    left = duration(seconds * (1 - share) / share)
    return f"{task}: {share:.0%} in {duration(seconds)}, and about {left} left"


def duration(seconds: float) -> str:
    """In seconds, or if they are many, in minutes."""
    return f"{seconds:.0f} s" if seconds < 100 else f"{seconds / 60:,.1f} min"


def _say_once(say: Callable[[str], None]) -> None:
    if not _compiling_told.is_set():
        _compiling_told.set()
        say("Compiling for this machine. That is done once, and later runs are quicker.")


def save(result: dict[str, Any], path: Path) -> None:
    """Write a result as JSON, and add the file to those that it lists."""
    write_text(path, _to_json({k: v for k, v in result.items() if k != "files"}) + "\n")
    result.setdefault("files", []).append(str(path))


def show(
    result: dict[str, Any], content: Iterable[Content], as_json: bool, remarks: bool = True
) -> None:
    """Print a result: as JSON, or as its alerts, its tables, its other warnings and its files."""
    if as_json:
        click.echo(_to_json(result))
        return
    from rich.text import Text

    from seaweigh.report.tables.content import Verbatim

    console = _console(stderr=False)
    alerts, warnings = split_alerts(result.get("warnings", []))
    for alert in alerts:
        console.print(Text.assemble(("Alert: ", _STYLES["bad"]), str(alert)), soft_wrap=True)
    for each in content:
        console.print(_rendered(each), soft_wrap=isinstance(each, Verbatim))
    for warning in (each for each in warnings if remarks or not isinstance(each, Remark)):
        console.print(Text.assemble(("Warning: ", "yellow"), warning), soft_wrap=True)
    for file in result.get("files", []):
        console.print(f"Wrote {file}", soft_wrap=True)


def _rendered(content: Content) -> RenderableType:
    """All text is wrapped in ``Text``, so that a name with brackets is never read as markup."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    from seaweigh.report.tables.content import Emphasised

    if isinstance(content, str):
        return Text(content)
    if isinstance(content, Emphasised):
        return Text.assemble((content.lead, _STYLES[content.tone]), content.rest)
    if content.compact:
        table = Table(box=None)
    else:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for column, heading in enumerate(content.headings):
        table.add_column(
            Text(heading),
            justify="left" if column in content.left else "right",
            overflow="ellipsis" if content.compact else "fold",
        )
    for row in content.rows:
        table.add_row(*map(Text, row))
    return table


def _to_json(result: dict[str, Any]) -> str:
    first: dict[str, Any] = {"format_version": FORMAT_VERSION}
    alerts, _ = split_alerts(result.get("warnings", []))
    if alerts:
        first["alerts"] = alerts
    return json.dumps(first | result, indent=2, allow_nan=False)


def _console(stderr: bool) -> Console:
    from rich.console import Console

    if isinstance(sys.stdout, io.TextIOWrapper):  # a pipe on Windows has no √
        sys.stdout.reconfigure(errors="replace")
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)
