"""The tables of canals, straits, rivers and shallows, which correct the land mask.

They are the files in ``data``. Positions there are written "lat lon, lat lon". In a ``line``, a
semicolon begins a branch, and ``~`` in place of a comma follows the shipping lanes between two
points.
"""

from __future__ import annotations

import functools
import math
import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seaweigh.arrays import Floats

CANAL, STRAIT, RIVER, SHALLOWS = "canal", "strait", "river", "shallows"
_FOLDER = Path(__file__).with_name("data")
TABLES = {
    CANAL: _FOLDER / "canals.toml",
    STRAIT: _FOLDER / "straits.toml",
    RIVER: _FOLDER / "rivers.toml",
    SHALLOWS: _FOLDER / "shallows.toml",
}


@dataclass(frozen=True)
class Passage:
    """A canal, strait, river or shallow place.

    ``line`` is the centre line of confined water, and the true channel lies within
    ``off_line_nmi`` of it. ``banks`` walls it off from water that the mask has beside it. Whatever
    passes through crosses ``gate``, which is where a passage is shut and its toll is paid.
    ``area`` is the outline of a bank, and ``lake`` that of a lake which the line crosses. With
    ``approaches``, no distance off the coast is kept near it. ``toll_usd`` is that of a ship whose
    length, beam and draught multiply to 100,000 m³. ``draught_by_beam`` and ``draught_by_length``
    lower the greatest draught for a large ship; each has pairs of a size and a draught.
    """

    key: str
    kind: str
    name: str
    article: str = "the"
    line: str = ""
    gate: str = ""
    area: str = ""
    lake: str = ""
    banks: bool = False
    approaches: bool = False
    off_line_nmi: float = 3.5
    speed_kn: float = 10.0
    wait_h: float = 0.0
    toll_usd: float = 0.0
    max_draught_m: float = math.inf
    max_beam_m: float = math.inf
    max_length_m: float = math.inf
    draught_by_beam: str = ""
    draught_by_length: str = ""

    @property
    def title(self) -> str:
        """Its name as it stands in a sentence."""
        return f"{self.article} {self.name}".strip()


@functools.cache
def passages() -> dict[str, Passage]:
    """Every passage, by its key."""
    return {
        key: Passage(key, kind, **entry)
        for kind, file in TABLES.items()
        for key, entry in tomllib.loads(file.read_text(encoding="utf-8")).items()
    }


@functools.cache
def points_of(text: str) -> Floats:
    """Rows of (latitude, longitude).

    >>> points_of("9.4 -79.9, 8.9 -79.5").tolist()
    [[9.4, -79.9], [8.9, -79.5]]
    """
    return np.array([pair.split() for pair in text.split(",")], dtype=float)


def branches_of(passage: Passage) -> list[Floats]:
    """The corners of each branch of a centre line."""
    branches = []
    for branch in passage.line.split(";"):
        first, *others = map(points_of, branch.split("~"))
        parts = [first]
        for part in others:
            from seaweigh.geo.lanes import along_lanes

            parts += [along_lanes(parts[-1][-1], part[0]), part]
        branches.append(np.vstack(parts))
    return branches
