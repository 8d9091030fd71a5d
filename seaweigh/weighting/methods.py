"""Every weighting method by name, with the file that it reads and the options that it takes."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean
from typing import Any

from seaweigh.errors import InputError, located, unknown_name
from seaweigh.files.text import PathLike
from seaweigh.weighting import dispersion, judgement
from seaweigh.weighting.alternatives import Alternatives
from seaweigh.weighting.alternatives_file import load_alternatives
from seaweigh.weighting.analytic_hierarchy import ahp, ahp_group
from seaweigh.weighting.best_worst_method import best_worst
from seaweigh.weighting.judgement_files import (
    CRITERION,
    Square,
    by_criterion,
    names_criteria,
    square_tables,
)
from seaweigh.weighting.panels import delphi, nominal_group
from seaweigh.weighting.questionnaires import by_person, names_people, paired_answers
from seaweigh.weighting.sheet import column_of, plain, read_rows
from seaweigh.weighting.weights import Weights

_Function = Callable[..., Weights]


@dataclass(frozen=True)
class Method:
    """``function`` takes Python's values, and ``from_files`` takes it, paths and notes."""

    function: _Function
    from_files: _Function
    options: tuple[str, ...] = ()
    several_files: bool = False


def weights_from_file(method: str, files: PathLike | Sequence[PathLike], **options: Any) -> Weights:
    """What ``seaweigh weights METHOD FILE`` finds. ``ahp`` and ``ahp-group`` take several files."""
    name = method_name(method)
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else list(map(Path, files))
    check_options(name, options)
    chosen = METHODS[name]
    if len(paths) != 1 and not (paths and chosen.several_files):
        raise InputError(f"{name} reads one file, not {len(paths)}")
    with located(paths[0] if len(paths) == 1 else ""):
        notes: list[str] = []
        weights = chosen.from_files(chosen.function, paths, notes, **options)
    return replace(weights, notes=(*weights.notes, *notes))


def method_name(typed: str) -> str:
    """The method's own name, from that or a short form, in any case."""
    name = str(typed).strip().lower().replace("_", "-").replace(" ", "-")
    name = _SHORT_FORMS.get(name, name)
    if name not in METHODS:
        raise InputError(unknown_name("method", typed, METHODS))
    return name


def check_options(name: str, options: Mapping[str, Any]) -> None:
    """Refuse an option that the method would ignore."""
    known = METHODS[name].options
    for key in options:
        if key not in known:
            takes = f"its options are {', '.join(known)}" if known else "it has none"
            raise InputError(f"{key} is not an option of {name}; {takes}")


def _columns(*wanted: str) -> _Function:
    def from_files(
        function: _Function, paths: list[Path], notes: list[str], **options: Any
    ) -> Weights:
        (path,) = paths
        if (
            wanted[0] not in ("points", "rating", "rank")
            or names_criteria(path)
            or not names_people(path)
        ):
            return function(*by_criterion(path, notes, wanted).values(), **options)
        each = []
        for person, answers in by_person(path, notes)["1"].items():
            with located(person):
                each.append(function(answers, **options))
        notes.append(f"These are the mean shares of {len(each)} respondents.")
        shares = {name: fmean(own.shares[name] for own in each) for name in each[0].shares}
        return Weights(shares, method=each[0].method)

    return from_files


def _data(
    function: _Function,
    paths: list[Path],
    notes: list[str],
    criteria: Sequence[str] | None = None,
    maximise: Sequence[str] = (),
    **options: Any,
) -> Weights:
    return function(load_alternatives(paths[0], criteria, maximise), **options)


def _swing(
    function: _Function,
    paths: list[Path],
    notes: list[str],
    front: PathLike | None = None,
    points: Mapping[str, float] | Callable[[Alternatives], Mapping[str, float]] | None = None,
    criteria: Sequence[str] | None = None,
    maximise: Sequence[str] = (),
) -> Weights:
    """The file holds the points, or else is the front: then ``points`` gives or asks for them."""
    path = paths[0]
    is_table = path.suffix.lower() != ".json" and not path.is_dir()
    if is_table and any(
        column_of(cells, CRITERION) is not None or (len(cells) == 2 and plain(cells[1]) == "points")
        for _, cells in read_rows(path)
    ):
        if isinstance(points, Mapping) or criteria:
            raise InputError("the file holds the criteria and their points; give them only there")
        columns = by_criterion(path, notes, ["points"], ["worst", "best"])
        if len(columns) == 2:
            raise InputError("a swing has two ends; give both a worst and a best column")
        worsts = columns.get("worst", {})
        ends = {name: (worst, columns["best"][name]) for name, worst in worsts.items()}
        return function(columns["points"], front, swings=ends or None, maximise=maximise)
    if front is not None or points is None:
        raise InputError("this file has no points; give a table headed 'criterion,points'")
    data = load_alternatives(path, criteria, maximise)
    weights = function(points(data) if callable(points) else points, data)
    return replace(weights, notes=data.notes + weights.notes)


def _hierarchy(function: _Function, paths: list[Path], notes: list[str], **options: Any) -> Weights:
    """The first table is the top. Each other's corner cell names the criterion that it divides."""
    if any(paired_answers(path, []) for path in paths):
        return _group(ahp_group, paths, notes, **options)
    top, *others = [square for path in paths for square in square_tables(path, notes)]
    unused = list(others)

    def weigh(square: Square) -> Weights:
        mine = {}
        for name in square.comparisons.names:
            matching = [each for each in unused if each.corner.casefold() == name.casefold()]
            if matching:
                mine[name] = matching[0]
                unused.remove(matching[0])
        children = {name: weigh(child) for name, child in mine.items()}
        with located(square.place):
            return function(square.comparisons, children=children, **options)

    weights = weigh(top)
    if unused:
        square = unused[0]
        raise InputError(
            f"{square.place}: this table's corner cell is {square.corner!r}; name there a "
            "criterion of another table that no other divides, or use ahp-group for several experts"
        )
    return weights


def _group(function: _Function, paths: list[Path], notes: list[str], **options: Any) -> Weights:
    """An expert is known by the table's corner cell, or else by the file's name, or by number."""
    found = [
        (path, square)
        for path in paths
        for square in paired_answers(path, notes) or square_tables(path, notes)
    ]
    for labels in (
        [square.corner for _, square in found],
        [path.stem for path, _ in found],
        [f"expert {number + 1}" for number in range(len(found))],
    ):
        if all(labels) and len(set(labels)) == len(found):
            break
    tables = [square.comparisons for _, square in found]
    return function(dict(zip(labels, tables, strict=True)), **options)


def _rounds(function: _Function, paths: list[Path], notes: list[str], **options: Any) -> Weights:
    return function(by_person(paths[0], notes, rounds=True), **options)


def _votes(function: _Function, paths: list[Path], notes: list[str], **options: Any) -> Weights:
    return function(by_person(paths[0], notes).get("1", {}), **options)


_AHP = ("priority", "random_index", "incomplete")
_DATA = ("criteria", "maximise", "normalisation")
METHODS = {
    "point-allocation": Method(judgement.point_allocation, _columns("points")),
    "direct-rating": Method(judgement.direct_rating, _columns("rating")),
    "rank-sum": Method(judgement.rank_sum, _columns("rank")),
    "rank-exponent": Method(judgement.rank_exponent, _columns("rank"), ("exponent",)),
    "rank-reciprocal": Method(judgement.rank_reciprocal, _columns("rank")),
    "rank-centroid": Method(judgement.rank_centroid, _columns("rank")),
    "swing": Method(judgement.swing, _swing, ("front", "points", "criteria", "maximise")),
    "linguistic": Method(judgement.linguistic, _columns("importance"), ("scale",)),
    "best-worst": Method(best_worst, _columns("best_to_others", "others_to_worst"), ("model",)),
    "ahp": Method(ahp, _hierarchy, _AHP, several_files=True),
    "ahp-group": Method(ahp_group, _group, (*_AHP, "aggregate", "influence"), several_files=True),
    "delphi": Method(delphi, _rounds, ("answers", "centre", "agreement", "tolerance")),
    "nominal-group": Method(nominal_group, _votes, ("answers",)),
    "entropy": Method(dispersion.entropy, _data, _DATA),
    "standard-deviation": Method(dispersion.standard_deviation, _data, _DATA),
    "variance": Method(dispersion.variance, _data, _DATA),
    "critic": Method(dispersion.critic, _data, _DATA),
}
FROM_DATA = tuple(name for name, method in METHODS.items() if method.from_files is _data)
_SHORT_FORMS = {
    "points": "point-allocation",
    "rating": "direct-rating",
    "roc": "rank-centroid",
    "bwm": "best-worst",
    "group-ahp": "ahp-group",
    "std": "standard-deviation",
}
