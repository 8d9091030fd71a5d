"""From users' files to the reference front and the points that ``score`` compares."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.criteria import Criterion
from seaweigh.errors import InputError, unknown_name
from seaweigh.files.table import account_of, read_table
from seaweigh.files.text import read_text
from seaweigh.models.pareto.front import Front
from seaweigh.models.pareto.front_file import load_front
from seaweigh.models.pareto.front_format import POINTS
from seaweigh.models.pareto.score import Entries
from seaweigh.planning.scenario import Scenario
from seaweigh.tracks.track import read_track

_TABLES = ("", ".csv", ".tsv", ".txt", ".dat", ".pf", ".xlsx", ".parquet")
_RUN_KEY, _RUN = "the run", ("run", "runid", "seed", "set", "trial", "replicate", "repetition")
# Totals, and each row's line and run.
_Points = tuple[Floats, list[int], list[str]]
_POSITION = {"lat": ("lat", "latitude", "latdeg"), "lon": ("lon", "long", "lng", "longitude")}


def reference_front(path: Path, names: Sequence[str], maximise: Sequence[str]) -> Front:
    """A saved front; or any table of points, which is then not known to be exact."""
    if path.is_dir() or path.suffix.lower() == ".json":
        front = load_front(path)
    else:
        front = _table_front(path, names, maximise)
    if names and set(names) != set(front.names):
        raise InputError(
            f"{path}: this front is on {', '.join(front.names)}; leave out --criteria, "
            "or find the front again on those that you want"
        )
    for name in maximise:
        if name not in [each.name for each in front.criteria if each.maximise]:
            raise InputError(f"{path}: this front does not maximise {name!r}; drop that option")
    return front


def read_entries(paths: Sequence[Path], exact: Front, scenario: Scenario | None) -> Entries:
    """The totals in tables of points and saved fronts, and those of tracks once sailed."""
    rows, labels, runs = [], [], []
    warnings: list[str] = []
    notes: dict[str, list[str]] = {}
    for path in _files(paths):
        if _is_track(path):
            if scenario is None:
                raise InputError(f"{path} is a track; to cost it, add --scenario FILE")
            evaluation = scenario.evaluate(read_track(path))
            rows.append(np.array([[evaluation.totals[name] for name in exact.names]]))
            labels.append(str(path))
            runs.append("the tracks")
            breaches = [f"The track {each}." for each in evaluation.breaches]
            for note in [*breaches, *evaluation.warnings]:
                notes.setdefault(note, []).append(str(path))
        elif path.suffix.lower() == ".json":
            front = load_front(path)
            rows.append(_columns_of(path, front, exact))
            labels += [f"{path}, point {point}" for point in range(len(front))]
            runs += [str(path)] * len(front)
        else:
            values, lines, own = _points(path, exact.names, warnings)
            runs += [f"{path}, run {run}" if len(set(own)) > 1 else str(path) for run in own]
            rows.append(values)
            labels += [f"{path}, line {line}" for line in lines]
    for note, files in notes.items():
        others = f" and {len(files) - 1} more" if len(files) > 1 else ""
        warnings.append(f"{files[0]}{others}: {note}")
    return Entries(np.vstack(rows), labels, runs, warnings)


def _table_front(path: Path, names: Sequence[str], maximise: Sequence[str]) -> Front:
    if path.suffix.lower() in (".gr", ".gz", ".npz"):
        raise _not_a_front(path)
    record = path.with_suffix(".json")
    if record.name == POINTS and record.is_file():
        saved = load_front(record)
        values = _points(path, saved.names, [])[0]
        if values.shape == saved.values.shape and np.allclose(values, saved.values, rtol=1e-9):
            return saved
        return Front.approximate(saved.criteria, values)
    names = names or _headings(path)
    if not names:
        raise InputError(f"{path}: there are no criteria; add a column for each")
    criteria = [Criterion(name, maximise=name in maximise) for name in names]
    warnings: list[str] = []
    front = Front.approximate(criteria, _points(path, names, warnings)[0])
    front.warnings.extend(warnings)
    return front


def _headings(path: Path) -> list[str]:
    """The criteria of a table: every column but a label."""
    if (bare := _bare_numbers(path)) is not None:
        return [f"c{k + 1}" for k in range(bare[0].shape[1])]
    names = list(read_table(path, others=True).columns)
    if any(ends <= set(map(_heading_key, names)) for ends in ({"tail", "head"}, {"from", "to"})):
        raise _not_a_front(path)
    return [
        name for name in names if _heading_key(name) not in ("point", "id", "index", "name", *_RUN)
    ]


def _not_a_front(path: Path) -> InputError:
    return InputError(
        f"{path}: this is a network, not a front; "
        "find its front with 'seaweigh front --out DIR', and give that folder"
    )


def _points(path: Path, names: Sequence[str], warnings: list[str]) -> _Points:
    """From a table, or from bare numbers."""
    if (bare := _bare_numbers(path)) is not None:
        if bare[0].shape[1] != len(names):
            raise InputError(
                f"{path}: {bare[0].shape[1]} numbers a line, with no header; "
                f"give {len(names)}, or add a header that names {', '.join(names)}"
            )
        warnings.append(f"{path} has no header, so its columns are taken as {', '.join(names)}.")
        warnings += account_of(path, bare[1]).notes(path.name)
        return bare
    table = read_table(
        path,
        {_RUN_KEY: [each for each in _RUN if each not in names]}
        | {name: (_heading_key(name),) for name in names},
        [_RUN_KEY],
    )
    if not table.lines:
        raise InputError(f"{path}: there are no points under the header; add a row for each")
    warnings += table.passed_over()
    runs = table.columns.get(_RUN_KEY, [""] * len(table.lines))
    return np.column_stack([table.numbers(name) for name in names]), table.lines, runs


def _bare_numbers(path: Path) -> _Points | None:
    """Rows of numbers and nothing else. As in moocore, a blank line or a comment parts two runs."""
    if path.suffix.lower() in (".xlsx", ".parquet"):
        return None
    rows: dict[int, list[float]] = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if text := line.split("#")[0].strip():
            try:
                rows[number] = [float(cell) for cell in _cells(text) if cell]
            except ValueError:
                if not rows:
                    return None
                rows[number] = [np.nan]
            width = len(next(iter(rows.values())))
            if len(rows[number]) != width or not np.isfinite(rows[number]).all():
                raise InputError(f"{path}, line {number}: give {width} finite numbers on each line")
    if not rows:
        return None
    runs = np.cumsum(np.diff(list(rows), prepend=-1) > 1)
    spaced = runs[-1] == len(rows)  # a blank line after each row parts nothing
    return (
        np.array(list(rows.values())),
        list(rows),
        [""] * len(rows) if spaced else list(map(str, runs)),
    )


def _cells(line: str) -> list[str]:
    if ";" in line:  # only between semicolons is a comma surely a decimal mark
        return line.replace(",", ".").split(";")
    return line.split(",") if "," in line else line.split()


def _heading_key(name: str) -> str:
    """A heading without its unit, case or punctuation."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", name.lower())


def _columns_of(path: Path, front: Front, exact: Front) -> Floats:
    for each in exact.criteria:
        if each.name not in front.names:
            raise InputError(f"{path}: {unknown_name('criterion', each.name, front.names)}")
        theirs = front.criteria[front.names.index(each.name)]
        if theirs.unit and each.unit and theirs.unit != each.unit:
            raise InputError(
                f"{path}: {each.name} is in {theirs.unit}, and the exact front's in {each.unit}; "
                "convert one"
            )
    return front.values[:, [front.names.index(name) for name in exact.names]]


def _files(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for its saved front, or else for every file in it."""
    files = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
        elif (path / POINTS).is_file():
            files.append(path / POINTS)
        elif inside := sorted(each for each in path.glob("[!.]*") if each.is_file()):
            files += inside
        else:
            raise InputError(f"{path}: the folder has no files; name a front or some tracks")
    return files


def _is_track(path: Path) -> bool:
    if path.suffix.lower() not in _TABLES:
        return path.suffix.lower() != ".json"
    try:
        read_table(path, _POSITION)
    except InputError:
        return False
    return True
