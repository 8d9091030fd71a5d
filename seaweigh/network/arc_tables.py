"""Arcs from a table with a row for each, such as the links of GMNS."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from unicodedata import normalize

import numpy as np
import pandas as pd

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, unknown_name
from seaweigh.files.account import NUMERIC
from seaweigh.files.table import Table, plain_heading

ENDS = {
    "tail": (
        "tail",
        "from",
        "source",
        "origin",
        "fromnode",
        "fromnodeid",
        "initnode",
        "anode",
        "u",
    ),
    "head": ("head", "to", "target", "destination", "tonode", "tonodeid", "termnode", "bnode", "v"),
}
_NOT_COSTS = re.compile(r"(?i)(arc|edge|link|osm)?[ _]?(id|no|index|key|name|label)?|unnamed.*|#")
# What GMNS, TNTP and OSMnx say of a road that adds up along no route.
_OF_A_ROAD = re.compile(
    r"capacity|(free)?speed(kph|limit)?|maxspeed|lanes|geometry(id)?|parentlinkid|dirflag|grade"
    r"|(facility|link)type(name)?|(bike|ped)facility|parking|alloweduses|jurisdiction|rowwidth"
    r"|b|power|vdf.*|highway|reversed|ref|junction|bridge|tunnel|access|width"
)
# By the heading of a column of directions, whether a yes in it means one way.
_ONE_WAY = {"directed": True, "isdirected": True, "oneway": True, "isoneway": True} | dict.fromkeys(
    ("undirected", "bidirectional", "twoway", "bothways"), False
)
_ANSWERS = dict.fromkeys(("1", "1.0", "true", "yes", "y", "t"), True) | dict.fromkeys(
    ("0", "0.0", "false", "no", "n", "f"), False
)
_UNIT = re.compile(r"(.+?)\s*[(\[](.*)[)\]]")
_MOST_ALIKE = 5


def table_arcs(
    table: Table, wanted: list[str], warnings: list[str]
) -> tuple[pd.DataFrame, Mapping[str, str]]:
    """Tail, head and the ``wanted`` costs, or all that there are; and the costs' units."""
    path = table.path
    if not table.lines:
        raise InputError(f"{path}: there are no arcs under the header; add a row for each")
    ends = np.array(
        [[normalize("NFC", node) for node in table.columns[end]] for end in ENDS], object
    )
    blank = np.flatnonzero((ends == "").any(axis=0))
    if len(blank):
        line = table.lines[blank[0]]
        raise InputError(f"{path}, line {line}: the arc lacks its tail or head; fill it in")
    # A spreadsheet may save node 7 as 7.0, but 07 may be a name.
    whole = re.compile(r"(0|-?[1-9]\d{0,17})(?:[.,]0{1,2})?")
    found = {label: whole.fullmatch(label) for label in set(ends.flat)}
    frame = pd.DataFrame(dict(zip(ENDS, ends, strict=True)))
    if all(found.values()):
        numbers = {label: int(match[1]) for label, match in found.items() if match}
        frame = pd.DataFrame({end: frame[end].map(numbers) for end in ENDS})
    else:
        warnings += _look_alikes(sorted(found))[:_MOST_ALIKE]

    headings, units = {}, {}
    ways = [key for key in table.columns if plain_heading(key) in _ONE_WAY and key not in wanted]
    for heading in (key for key in table.columns if key not in (*ENDS, *ways)):
        name, unit = heading, ""
        with_unit = _UNIT.fullmatch(heading)
        if with_unit and heading not in wanted:
            name, unit = with_unit.groups()
        # A criterion that is asked for, or the time, may be headed in any case.
        name = next((each for each in (*wanted, "time") if each.lower() == name.lower()), name)
        if name in headings:
            raise InputError(f"{path}: two columns are named {name!r}; rename one")
        headings[name], units[name] = heading, unit
    names = wanted or [name for name in headings if not _NOT_COSTS.fullmatch(name)]
    if not wanted:  # a column of words is no cost
        names = [name for name in names if any(map(NUMERIC.match, table.columns[headings[name]]))]
    of_roads = plain_heading(table.headings["tail"]) in ("fromnodeid", "initnode", "u") or ways
    if of_roads and not wanted:
        names = [name for name in names if not _OF_A_ROAD.fullmatch(plain_heading(name))]
        names = [name for name in names if set(table.columns[headings[name]]) - {"", "0"}]
    if not names:
        raise InputError(f"{path}: the arcs have no costs; add a column for each criterion")
    for name in names:
        if name not in headings:
            raise InputError(f"{path}: {unknown_name('column', name, headings)}")
        try:
            frame[name] = costs = table.numbers(headings[name])
        except InputError as error:
            hint = "" if wanted else ", or name the criteria if this column is not one"
            raise InputError(f"{error}{hint}") from None
        require_costs(path, costs, table.lines, name)
    warnings += table.passed_over([*ENDS, *ways[:1], *(headings[name] for name in names)])
    if ways:
        back = _ways_back(table, ways[0], frame)
        if len(back):
            warnings.append(
                f"By {ways[0]!r}, {len(back):,} link(s) run both ways, as two arcs each."
            )
            frame = pd.concat([frame, back], ignore_index=True)
    return frame, units


def _ways_back(table: Table, heading: str, frame: pd.DataFrame) -> pd.DataFrame:
    """The two-way links reversed. Under "oneway", as in OSMnx, a table may list those itself."""
    answers = [_ANSWERS.get(cell.lower()) for cell in table.columns[heading]]
    if None in answers:
        at = answers.index(None)
        raise InputError(
            f"{table.path}, line {table.lines[at]}: {heading} is {table.columns[heading][at]!r}; "
            "give 1 or 0, for a route depends on it"
        )
    both = frame[np.array(answers) != _ONE_WAY[plain_heading(heading)]]
    back: pd.DataFrame = both.assign(tail=both["head"], head=both["tail"])
    if "oneway" in plain_heading(heading):
        listed, reverse = (pd.MultiIndex.from_frame(each[list(ENDS)]) for each in (both, back))
        back = back.loc[~reverse.isin(listed)]
    return back


def _look_alikes(nodes: list[str]) -> list[str]:
    """A slip in one cell makes a new node, and so cuts an arc off."""
    alike: dict[str, list[str]] = {}
    for node in nodes:
        alike.setdefault(normalize("NFKC", node).casefold().strip(" .*"), []).append(node)
    return [
        f"{' and '.join(map(repr, group))} are different nodes; if they are one, spell them alike."
        for group in alike.values()
        if len(group) > 1
    ]


def require_costs(path: Path, costs: Floats, lines: Sequence[int], name: str) -> None:
    """Refuse one that is negative or not finite."""
    wrong = np.flatnonzero(~((costs >= 0) & np.isfinite(costs)))
    if len(wrong):
        raise InputError(
            f"{path}, line {lines[wrong[0]]}: {name} is {costs[wrong[0]]:g}; costs must be finite "
            "and not negative, so correct it or leave the arc out"
        )
