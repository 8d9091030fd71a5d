"""Reading choices among offered routes from a table, in long or wide form."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import count, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from seaweigh.arrays import Floats, group_starts
from seaweigh.config.covariate_keys import values_of
from seaweigh.criteria import Criterion
from seaweigh.errors import InputError, located, unknown_name
from seaweigh.files.output import append_csv
from seaweigh.files.table import Table, plain_heading, read_table
from seaweigh.files.text import PathLike, read_bytes
from seaweigh.inverse.covariates import Coding
from seaweigh.network.network import Network, part_of
from seaweigh.study.choices import Choices
from seaweigh.weighting.effects import level_of

_CHOSEN = ("chosen", "taken", "selected", "choice")
_SITUATION = ["situation", "choice", "choiceid", "chid", "task", "obs", "observation", "case"]
_SITUATION += ["request", "query", "voyage", "trip", "id"]
_AVAILABLE = ("available", "availability", "avail", "av", "offered")
_YES, _NO = ("1", "true", "yes", "y", "x"), ("0", "false", "no", "n", "")


class _Offer(NamedTuple):
    """One choice: its rows of the table, the totals of each route offered, and the one taken."""

    rows: list[int]
    totals: Floats
    taken: int


def read_choices(
    source: PathLike | pd.DataFrame,
    criteria: Sequence[str],
    *,
    experts: str | None = None,
    covariates: Sequence[str] = (),
    benefits: Sequence[str] = (),
    chosen: str | None = None,
    situation: str | None = None,
) -> Choices:
    """Read choices among offered routes.

    In long form, a row is a route and each criterion is a column. In wide form, a row is a choice,
    and the columns are such as ``time1`` and ``time2``, or ``north_time`` and ``south_time``.

    Parameters
    ----------
    source : str, path-like or DataFrame
        A CSV file or a workbook, or the table itself.
    criteria : list of str
        Two or more to weigh.
    experts : str, optional
        The column that says who chose.
    covariates : list of str, default ()
        The columns of each choice's conditions.
    benefits : list of str, default ()
        The criteria of which more is better.
    chosen : str, optional
        The column that marks the route taken with a 1 (long), or names it (wide). By default the
        one headed "chosen", "taken", "selected" or "choice".
    situation : str, optional
        In long form, the column that the routes of one choice have in common, with ``experts``.
        By default those with headings such as "situation", "task", "request" or "id".

    Returns
    -------
    Choices
        Ready to ``calibrate``.

    Raises
    ------
    InputError
        If a column is missing, a cell is no number, or a choice has not exactly one route taken.

    Examples
    --------
    >>> offers = {"time1": [4, 6], "fuel1": [9, 5], "time2": [5, 9], "fuel2": [6, 4]}
    >>> read_choices(pd.DataFrame(offers).assign(choice=[2, 1]), ["time", "fuel"])
    Choices(2 choices, on time, fuel)
    """
    criteria, covariates, benefits = (
        [x] if isinstance(x, str) else list(x) for x in (criteria, covariates, benefits)
    )
    if len(criteria) < 2 or len(set(criteria)) < len(criteria):
        raise InputError(f"the criteria are {criteria}; weights need two or more, each named once")
    for name in set(benefits) - set(criteria):
        raise InputError(f"benefits names an {unknown_name('criterion', name, criteria)}")
    columns = _Columns(
        _from_frame(source)
        if isinstance(source, pd.DataFrame)
        else read_table(Path(source), others=True)
    )
    table, marks = columns.table, columns.need(chosen or columns.first(_CHOSEN, "chosen"))
    if not table.lines:
        raise InputError(f"{table.path}: there are no rows under the header")
    who = [columns.need(experts)] if experts else []
    for name in who:  # "IDA" is Ida
        cells, spelt = table.columns[name], dict[str, str]()
        cells[:] = [spelt.setdefault(level_of(cell), cell) for cell in cells]
    if any(map(columns.find, criteria)):
        keys = (
            [columns.need(situation)]
            if situation
            else columns.all_of(_SITUATION, [*criteria, *covariates])
        )
        if not keys:
            raise InputError(
                f"{table.path}: no column says which rows are one choice; add one headed "
                "'situation', or name it as situation"
            )
        offers = list(_long(columns, list(map(columns.need, criteria)), marks, [*who, *keys]))
    else:
        offers = list(_wide(columns, criteria, marks))
    labels = _of_each(table, who[0], table.columns[who[0]], offers) if who else None
    conditions = pd.DataFrame(
        {
            name: _of_each(table, name, values_of(table, columns.need(name)), offers)
            for name in covariates
        }
    )
    with located(table.path):
        if covariates:
            Coding.of(conditions, (), [f"line {table.lines[each.rows[0]]}" for each in offers])
    named, better = tuple(map(Criterion, criteria)), np.isin(criteria, benefits)
    networks = _networks([offer.totals for offer in offers], named, better)
    routes = [network.route(arcs=[o.taken]) for network, o in zip(networks, offers, strict=True)]
    warnings = table.passed_over(columns.used)
    return Choices(networks, routes, labels, conditions if covariates else None, warnings)


def read_answers(files: Sequence[Path], criteria: Sequence[str]) -> Choices:
    """The choices of some tables, as one."""
    parts = [read_choices(each, criteria) for each in files]
    networks, routes, warnings = (
        [item for part in parts for item in getattr(part, key)]
        for key in ("networks", "routes", "warnings")
    )
    return Choices(networks, routes, None, None, warnings)


def answer_writer(
    path: Path, criteria: Sequence[str]
) -> Callable[[Mapping[str, float], Mapping[str, float]], None]:
    """What adds a choice to a table, from the totals of the route taken and of the other."""
    headings, last = ["situation", "chosen", *criteria], 0
    if path.exists():
        table = read_table(path, others=True)
        # Text in UTF-16 or a workbook would be spoilt by what is added.
        plain = table.delimiter == "," and read_bytes(path).endswith(b"\n")
        if list(table.headings.values()) != headings or not plain:
            raise InputError(
                f"{path}: answers can be added only to a plain CSV file with the columns "
                f"{','.join(headings)}; name a new file with --answers"
            )
        last = int(table.numbers(next(iter(table.columns))).max())
    numbers = count(last + 1)

    def add(taken: Mapping[str, float], other: Mapping[str, float]) -> None:
        number = next(numbers)
        rows = [
            [number, int(each is taken), *(each[k] for k in criteria)] for each in (taken, other)
        ]
        append_csv(path, headings, rows)

    return add


class _Columns:
    """Finds a table's columns whatever their case and punctuation, and notes those used."""

    def __init__(self, table: Table) -> None:
        self.table, self.used = table, set[str]()

    def find(self, name: str) -> str | None:
        alike = [each for each in self.table.columns if plain_heading(each) == plain_heading(name)]
        if len(alike) > 1 and name not in alike:
            raise InputError(
                f"{self.table.path}: columns {alike[0]!r} and {alike[1]!r} could both be {name}; "
                "rename one"
            )
        return name if name in alike else next(iter(alike), None)

    def need(self, name: str) -> str:
        if (found := self.find(name)) is None:
            raise InputError(
                f"{self.table.path}: {unknown_name('column', name, self.table.columns)}"
            )
        self.used.add(found)
        return found

    def first(self, names: Sequence[str], key: str) -> str:
        if (found := next(filter(None, map(self.find, names)), None)) is None:
            raise InputError(
                f"{self.table.path}: no column says which route was taken; add one headed {key!r}, "
                f"or name it as {key}"
            )
        return found

    def all_of(self, names: Sequence[str], others: Sequence[str]) -> list[str]:
        taken = self.used | set(map(self.find, others))
        return [self.need(each) for each in map(self.find, names) if each and each not in taken]

    def flags(self, name: str) -> list[bool]:
        cells = list(map(_label, self.table.columns[name]))
        for line, cell in zip(self.table.lines, cells, strict=True):
            if cell not in _YES + _NO:
                raise InputError(f"{self.table.path}, line {line}: {name} is {cell!r}; give 1 or 0")
        return [cell in _YES for cell in cells]

    def totals(self, names: Sequence[str], offered: Sequence[bool]) -> Floats:
        """By row and criterion; NaN where the route was not offered."""
        table = self.table
        values = np.column_stack([table.numbers(name, gaps=True) for name in names])
        for row, k in np.argwhere(np.isnan(values) & np.array(offered)[:, None])[:1]:
            raise InputError(
                f"{table.path}, line {table.lines[row]}: {names[k]} is "
                f"{table.columns[names[k]][row]!r}; give a number"
            )
        return np.where(np.array(offered)[:, None], values, np.nan)


def _long(columns: _Columns, criteria: list[str], marks: str, keys: list[str]) -> Iterator[_Offer]:
    table, available = columns.table, columns.all_of(_AVAILABLE, criteria)
    offered = columns.flags(available[0]) if available else [True] * len(table.lines)
    totals, taken = columns.totals(criteria, offered), columns.flags(marks)
    choices: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*(table.columns[each] for each in keys), strict=True)):
        if "" in key:
            raise InputError(
                f"{table.path}, line {table.lines[row]}: {keys[key.index('')]} is empty; fill it "
                "in on every row"
            )
        choices.setdefault(key, []).append(row)
    for key, rows in choices.items():
        picks = [row for row in rows if taken[row]]
        if len(picks) != 1:
            name = " and ".join(
                f"{column} {value}" for column, value in zip(keys, key, strict=True)
            )
            raise InputError(
                f"{table.path}, line {table.lines[rows[0]]}: the choice with {name} has "
                f"{len(picks) or 'no'} "
                f"chosen row{'s' * bool(picks)}; mark one with a 1 under {marks}, or name the "
                "column that tells the choices apart as situation"
            )
        yield _offer(table, rows, totals[rows], rows.index(picks[0]))


def _wide(columns: _Columns, criteria: list[str], marks: str) -> Iterator[_Offer]:
    table, taken = columns.table, list(map(_label, columns.table.columns[marks]))
    stems = sorted([*map(plain_heading, criteria), *_AVAILABLE], key=len, reverse=True)
    routes: dict[str, dict[str, str]] = {}
    for heading in (each for each in table.columns if each not in columns.used):
        plain = plain_heading(heading)
        if stem := next((s for s in stems if plain.startswith(s) or plain.endswith(s)), None):
            route = plain.removeprefix(stem) if plain.startswith(stem) else plain.removesuffix(stem)
            if (other := routes.setdefault(route, {}).setdefault(stem, heading)) != heading:
                raise InputError(
                    f"{table.path}: columns {other!r} and {heading!r} say the same; rename one"
                )
    wanted, every = list(map(plain_heading, criteria)), {}
    for route, own in routes.items():
        missing = [name for name, stem in zip(criteria, wanted, strict=True) if stem not in own]
        if missing and (route in map(plain_heading, taken) or route.isdigit()):
            raise InputError(
                f"{table.path}: route {route} has no column for {missing[0]}; add one such as "
                f"{missing[0]}_{route}"
            )
        if not missing:
            names = [columns.need(own[stem]) for stem in wanted]
            flags = [
                columns.flags(columns.need(own[s]))
                for s in _AVAILABLE
                if s in own and s not in wanted
            ]
            filled = list(map(any, zip(*(table.columns[name] for name in names), strict=True)))
            every[route] = columns.totals(names, flags[0] if flags else filled)
    if len(every) < 2:
        raise InputError(
            f"{table.path}: there are no columns for {criteria[0]}; give one so headed and a row "
            f"for each route, or {criteria[0]}1, {criteria[0]}2 and a row for each choice"
        )
    totals, order = np.stack(list(every.values()), axis=1), list(every)
    named = {cell: plain_heading(cell) for cell in set(taken)}
    for row, cell in enumerate(taken):
        if cell.startswith("-") or named[cell] not in every:
            raise InputError(
                f"{table.path}, line {table.lines[row]}: {marks} is {cell!r}, so no route is "
                f"chosen; give one of {', '.join(order)}"
            )
        yield _offer(table, [row], totals[row], order.index(named[cell]))


def _offer(table: Table, rows: list[int], totals: Floats, taken: int) -> _Offer:
    offered = [not math.isnan(each) for each in totals[:, 0].tolist()]
    if not offered[taken] or sum(offered) < 2:
        fault = (
            "only one route was offered" if offered[taken] else "the route taken was not offered"
        )
        raise InputError(
            f"{table.path}, line {table.lines[rows[0]]}: {fault}; mend this choice, or remove it"
        )
    return _Offer(rows, totals if all(offered) else totals[offered], sum(offered[:taken]))


def _of_each(
    table: Table, name: str, cells: Sequence[Hashable], offers: list[_Offer]
) -> list[Hashable]:
    """A column's one value in each choice. It may be written on just one of its rows."""
    found = []
    for offer in offers:
        values = {cells[row] for row in offer.rows} - {""}
        if len(values) != 1:
            fault = "differs between the routes of" if values else "is missing for"
            raise InputError(
                f"{table.path}, line {table.lines[offer.rows[0]]}: {name} {fault} this choice; "
                "give one value"
            )
        found.append(values.pop())
    return found


def _networks(
    offered: list[Floats], criteria: tuple[Criterion, ...], better: np.ndarray
) -> list[Network]:
    """Only differences between routes count, so any amount may be added to make costs of them."""
    totals, counts = np.concatenate(offered), np.array(list(map(len, offered)))
    starts = group_starts(counts)
    least, most = (
        each.reduceat(totals, starts).repeat(counts, axis=0) for each in (np.minimum, np.maximum)
    )
    costs = np.where(better, most - totals, totals - least.clip(max=0))
    tail = np.zeros(len(costs), dtype=np.int64)
    every = Network(
        tail=tail, head=tail + 1, costs=costs, criteria=criteria, nodes=range(2), source=0, sink=1
    )
    return [part_of(every, slice(*ends)) for ends in pairwise([*starts.tolist(), len(costs)])]


@lru_cache(maxsize=64)  # a column has few, on thousands of rows
def _label(cell: str) -> str:
    return re.sub(r"^(\d+)[.,]0+$", r"\1", cell.casefold())


def _from_frame(frame: pd.DataFrame) -> Table:
    """Its rows are numbered as in a file with a header."""
    if frame.columns.has_duplicates:
        raise InputError("two columns of the table have one name; rename one")
    cells = frame.astype(str).where(frame.notna(), "")
    columns = {str(name): cells[name].str.strip().tolist() for name in cells}
    return Table(
        Path("the table"), columns, {n: n for n in columns}, list(range(2, len(frame) + 2)), ""
    )
