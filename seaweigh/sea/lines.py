"""Great circles, with what lies along each whenever it is sailed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.geo.zones import Zone
from seaweigh.sea.hazards import PointRisk


@dataclass(frozen=True, eq=False)
class Lines:
    """Great circles, and for each zone the fractions between which each of them is inside it.

    In confined water (a canal, a river or a fairway) the speed is not the vessel's to choose.
    ``set_s`` has the whole seconds that each such line takes, and 0 for one in open water.
    ``toll_usd`` is due for sailing each line. Both are None if no line is confined. ``risks``
    remembers what each line adds to a risk round some points, once that has been asked.
    """

    start: Floats
    end: Floats
    nmi: Floats
    spans: Mapping[Zone, Floats]
    set_s: Floats | None = None
    toll_usd: Floats | None = None
    risks: dict[PointRisk, Floats] = field(default_factory=dict)

    def risk(self, source: PointRisk) -> Floats:
        """What each line adds to a risk that does not depend on when or how fast it is sailed."""
        if source not in self.risks:
            self.risks[source] = source._along(self.start, self.end)
        return self.risks[source]


def open_nmi(lines: Lines) -> Floats:
    """The length of each line in open water, and 0 for one that is confined."""
    return lines.nmi if lines.set_s is None else lines.nmi * (lines.set_s == 0)


def confined(lines: Lines) -> Bools:
    """Which lines are in confined water."""
    return np.zeros(len(lines.nmi), dtype=bool) if lines.set_s is None else lines.set_s > 0
