"""The columns that complete a latitude or a longitude: minutes, seconds and hemisphere.

A hemisphere is known by its cells, whatever its heading, for to miss one would mirror the track.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from seaweigh.errors import InputError
from seaweigh.files.table import Header

AXES = {"lat": r"lat(itude)?", "lon": r"lon(g|gitude)?|lng"}
PARTS = tuple(f"{axis} {part}" for axis in AXES for part in ("minutes", "seconds", "side"))
# For each axis, the letter of each way to write a hemisphere.
SIDES = {
    axis: {spelling: letter for letter, words in sides.items() for spelling in words.split()}
    for axis, sides in {
        "lat": {"N": "n north ne nw + 1 +1", "S": "s south se sw - -1"},
        "lon": {"E": "e east ne se + 1 +1", "W": "w west nw sw - -1"},
    }.items()
}
COMPASS_WORD = re.compile(r"[nsew]|north|south|east|west|deg(ree)?s?")
_FRACTIONS = {"minutes": r"min(ute)?s?", "seconds": r"sec(ond)?s?"}
_OF_A_SIDE = re.compile(
    r"ns|ew|hemi?|hemisphere|sign|side|quadrant|ind(icator)?|dir(ection)?|is|or"
)
_OF_A_BEARING = re.compile(r"winds?|waves?|swell|seas?|current|tide|set|course|heading|\w*bound")
_SAMPLE_ROWS = 2000


def words_of(heading: str) -> list[str]:
    """The words of a heading, however they are joined."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())


def is_a_part(words: list[str]) -> bool:
    """Whether a heading that speaks of an axis is of less than its degrees."""
    letters = {word[0] for word in words if COMPASS_WORD.fullmatch(word)}
    fraction = any(re.fullmatch(each, word) for each in _FRACTIONS.values() for word in words)
    return (
        fraction
        or any(map(_OF_A_SIDE.fullmatch, words))
        or {"n", "s"} <= letters
        or {"e", "w"} <= letters
    )


def with_parts(path: Path, header: Header, notes: list[str]) -> Header:
    """A header that has a position, with the places of its further parts."""
    places = dict(header.places)
    if not ("position" in places or AXES.keys() <= places.keys()):
        return header
    body = (row for line, row in header.reading.rows() if line > header.line and any(row))
    rows = [row for row in islice(body, _SAMPLE_ROWS) if any(map(_has_digit, row))]
    rows = [row for row in rows if 2 * sum(map(bool, row)) > len(places) and row != header.cells]
    columns = [
        {row[at].lower() for row in rows if row[at:]} - {""} for at in range(len(header.cells))
    ]
    for axis in AXES:
        degrees = columns[places.get(axis, places.get("position", 0))]
        for at, heading in enumerate(header.cells):
            own = [each for key, each in places.items() if key.startswith((axis, "position"))]
            if at in header.places.values() or at in own or not columns[at]:
                continue
            main = header.cells[own[0]]
            for part in _parts(
                axis, words_of(heading), words_of(main), columns[at], degrees, at - 1 in own
            ):
                if part == "doubt" and f"{axis} side" not in places:
                    raise InputError(
                        f"{path}, line {header.line}: the column {heading!r} may be the hemisphere "
                        f"of {main!r}; if so, head it '{axis} hemisphere' and write "
                        f"{' or '.join(dict.fromkeys(SIDES[axis].values()))}, and if not, remove it"
                    )
                taken = part != "doubt" and places.setdefault(f"{axis} {part}", at) == at
                if taken and part == "side" and not is_a_part(words_of(heading)):
                    notes.append(f"The column {heading!r} is read as the hemisphere of {main!r}.")
    sided = [axis for axis in AXES if f"{axis} side" in places]
    for axis in AXES.keys() - sided if sided and "position" not in places else ():
        heading = header.cells[places[axis]]
        if _is_unsigned(columns[places[axis]]) and not SIDES[axis].keys() & set(words_of(heading)):
            raise InputError(
                f"{path}, line {header.line}: one part of the position has a column for its "
                f"hemisphere, and {heading!r} has none; add '{axis} hemisphere'"
            )
    return header._replace(places=places)


def _is_unsigned(degrees: set[str]) -> bool:
    return not any(re.search(r"^[-−]|[nsew]", each) for each in degrees)


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _parts(
    axis: str, words: list[str], main: list[str], cells: set[str], degrees: set[str], beside: bool
) -> Iterator[str]:
    """What a column is to an axis, if anything: one of its parts, or a "doubt"."""
    of = {key for key, pattern in AXES.items() for word in words if re.fullmatch(pattern, word)}
    if of - {axis} or any(map(_OF_A_BEARING.fullmatch, words)):
        return
    rest = [word for word in words if word not in main and not re.fullmatch(AXES[axis], word)]
    for part, pattern in _FRACTIONS.items():
        if len(rest) == 1 and re.fullmatch(pattern, rest[0]) and (of or beside):
            whole = sum(bool(re.fullmatch(r"[-+−]?\d+([.,]0*)?\W?", each)) for each in degrees)
            if 2 * whole > len(degrees):
                yield part
            return
    headed = bool(rest) and all(_OF_A_SIDE.fullmatch(w) or COMPASS_WORD.fullmatch(w) for w in rest)
    known = cells & SIDES[axis].keys()
    lettered = any(map(str.isalpha, known))
    unsigned = _is_unsigned(degrees)
    if ((of and headed and known) and 2 * len(known) > len(cells)) or (
        lettered and known == cells and (headed or (beside and unsigned))
    ):
        yield "side"
    elif unsigned:
        mirrors = any(SIDES[axis][each] in "SW" for each in known if each.isalpha())
        meant = of or any(re.fullmatch(r"hemi?|hemisphere|quadrant|is", word) for word in rest)
        other = SIDES["lon" if axis == "lat" else "lat"]
        of_other = not lettered and cells <= set(filter(str.isalpha, other))
        coded = meant and headed and len(cells) <= 4 and not of_other
        if coded or (mirrors and (known == cells or headed)):
            yield "doubt"
