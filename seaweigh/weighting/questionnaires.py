"""Reading judgements that have a row for each respondent."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from seaweigh.errors import InputError, Remark, located
from seaweigh.files.table import Table
from seaweigh.weighting.judgement_files import Square, amounts, row_keys
from seaweigh.weighting.pairwise import as_pairwise
from seaweigh.weighting.sheet import SUMMARIES, as_table, column_of, is_number, plain, read_rows

_PERSON = (
    *("expert", "member", "voter", "participant", "panellist", "panelist", "person", "name"),
    *("respondent", "respondentid", "responseid", "id", "email", "emailaddress"),
)
# What a form adds to each row.
_OF_THE_FORM = re.compile(r"timestamp|date|(start|completion|submission|end)(time|date)|age")
# Between the two criteria of a heading, the plainest first.
_VERSUS = (r"(?i)[\s_]+(?:vs?\.?|versus|over|against)[\s_]+", r"\s*[/:]\s*", r"\s+-\s+", "_")


def by_person(
    path: Path, notes: list[str], rounds: bool = False
) -> dict[str, dict[str, dict[str, float]]]:
    """Answers by round, person and criterion. A blank cell is no answer in a round, and else 0."""
    table, keys = _respondents(path, rounds)
    people = row_keys(table, keys, "name")
    answers: list[dict[str, float]] = [{} for _ in people]
    names = [name for name in _questions(table, keys) if any(map(is_number, table.columns[name]))]
    for name in names:
        cells = table.columns[name]
        filled = replace(table, columns=table.columns | {name: [cell or "0" for cell in cells]})
        for answer, cell, value in zip(answers, cells, amounts(filled, name), strict=True):
            if cell or not rounds:
                answer[name] = value
    notes += table.passed_over([*keys, *names])
    if not rounds and (blanks := sum(table.columns[name].count("") for name in names)):
        notes.append(Remark(f"{blanks} blank answer(s) count as 0."))
    found: dict[str, dict[str, dict[str, float]]] = {}
    for key, answer in zip(people, answers, strict=True):
        found.setdefault(key[0] if len(key) > 1 else "1", {})[key[-1]] = answer
    # Rounds go by their numbers if each label has one, and otherwise by the file's order.
    numbers = [re.findall(r"\d+", label) for label in found]
    if all(len(each) == 1 for each in numbers):
        in_order = sorted(found, key=lambda label: int(re.sub(r"\D", "", label)))
        return {label: found[label] for label in in_order}
    return found


def names_people(path: Path) -> bool:
    """Whether some row of a table could head its respondents and their answers."""
    return any(cells[2:] and column_of(cells, _PERSON) is not None for _, cells in read_rows(path))


def paired_answers(path: Path, notes: list[str]) -> list[Square]:
    """Each respondent's comparisons, from a column for each pair. Empty for any other table."""
    rows = read_rows(path)
    for at, (_, cells) in enumerate(rows):
        # A square table has the same names down its side.
        if (pairs := _pairs(cells)) and not pairs.keys() & {row[0] for _, row in rows[at + 1 :]}:
            break
    else:
        return []
    first = cells.index(next(iter(pairs)))
    body = [row for row in rows[at + 1 :] if row[1][first:] and plain(row[1][0]) not in SUMMARIES]
    table, column = as_table(path, rows[at], body), column_of(cells, _PERSON)
    keys = [] if column is None else [cells[column]]
    people = [key[0] for key in row_keys(table, keys, "name")] or [f"line {n}" for n in table.lines]
    notes += table.passed_over([*keys, *pairs])
    squares = []
    for row, (person, line) in enumerate(zip(people, table.lines, strict=True)):
        with located(place := f"{path}, line {line}"):
            ratios = {pair: table.columns[heading][row] for heading, pair in pairs.items()}
            if any(re.match(r"[-−] ?\d", cell) for cell in ratios.values()):
                raise InputError(
                    "an answer is negative, and surveys differ on which side that favours; write 3 "
                    "where the first matters 3 times as much, and 1/3 where the second does"
                )
            squares.append(Square(person, place, as_pairwise(ratios)))
    return squares


def _pairs(headings: list[str]) -> dict[str, tuple[str, str]]:
    """By heading, its two criteria. Unless a word joins them, each must be in another pair too."""
    for versus in _VERSUS:
        parts = {heading: re.split(versus, heading.strip()) for heading in headings}
        pairs = {key: (each[0], each[1]) for key, each in parts.items() if len(each) == 2}
        names = [name for pair in pairs.values() for name in pair]
        if versus != _VERSUS[0]:
            pairs = {key: pair for key, pair in pairs.items() if min(map(names.count, pair)) > 1}
        if pairs and len(headings) > 1 and not any(map(is_number, [*names, *headings])):
            return pairs
    return {}


def _respondents(path: Path, rounds: bool) -> tuple[Table, list[str]]:
    """The table, and the headings that tell its rows apart."""
    rows = read_rows(path)
    for at, (_, cells) in enumerate(rows):
        column = column_of(cells, _PERSON[:-3])
        column = column_of(cells, _PERSON) if column is None else column
        if len(cells) > 2 and column is not None:
            body = [
                row for row in rows[at + 1 :] if plain([*row[1], *cells][column]) not in SUMMARIES
            ]
            round_at = column_of(cells, ("round",)) if rounds else None
            keys = [cells[column]] if round_at is None else [cells[round_at], cells[column]]
            return as_table(path, rows[at], body), keys
    header = "round,expert,time,fuel" if rounds else "member,time,fuel"
    raise InputError(f"{path}: no column names the people; start with a header like '{header}'")


def _questions(table: Table, keys: list[str]) -> Iterator[str]:
    for name in table.columns:
        word = plain(name)
        if (
            name
            and name not in keys
            and word not in (*SUMMARIES, *_PERSON)
            and not _OF_THE_FORM.fullmatch(word)
        ):
            yield name
