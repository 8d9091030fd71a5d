"""The size of a lattice, with the defaults filled in for one voyage."""

from __future__ import annotations

import math
from typing import NamedTuple

from seaweigh.costing.resolution import Lattice
from seaweigh.vessel.base import Drive

_SHORTEST_STAGE_NMI = 2.0
_WIDTH_OVER_LENGTH = 0.4
_WIDEST_NMI = 1500.0
_STEADY_STAGES = 12


class Size(NamedTuple):
    """A lattice with nothing left to its defaults."""

    stages: int
    lanes: int
    width_nmi: float
    fan: int
    slots: int

    def wider(self) -> Size:
        """Twice as wide, with its lanes as close, and a fan that can reach more of them."""
        lanes, fan = 2 * self.lanes - 1, self.fan + (self.fan + 1) // 2
        return self._replace(lanes=lanes, width_nmi=2 * self.width_nmi, fan=fan)


def size_for(lattice: Lattice, nmi: float, drive: Drive) -> Size:
    """For a base route of ``nmi``.

    About 9 stages for 100 nmi and 17 for 5,000: arcs grow with the square of the stages. Few
    stages leave arcs for more speeds. With no choice of speed there can be far more waypoints,
    and a boat spends them on headings.
    """
    if drive.under_sail:
        fineness, lanes, fan = 4.2, 31, 9
    elif drive.fixed:
        fineness, lanes, fan = 7, 41, 4
    else:
        fineness, lanes, fan = 4.2, 19, 2
    most_stages = int(nmi / _SHORTEST_STAGE_NMI)
    stages = lattice.stages or max(min(round(fineness * nmi**0.165), most_stages), 1)
    width = _WIDTH_OVER_LENGTH * nmi * (1.25 if drive.under_sail else 1)
    return Size(
        stages,
        lanes=lattice.lanes or lanes,
        width_nmi=lattice.width_nmi or min(width, _WIDEST_NMI),
        fan=lattice.fan or fan,
        slots=lattice.slots or (20 if drive.fixed else min(max(round(90 / stages), 6), 12)),
    )


def steady_size(lattice: Lattice, nmi: float, turns: bool) -> Size:
    """As ``size_for``, for a voyage that is sailed at one steady speed.

    With no times to resolve, the arcs go on headings: 2° apart, up to 45° off the course.
    Costing ``turns`` multiplies the arcs by the headings, so then there are fewer.
    """
    stages = lattice.stages or max(min(_STEADY_STAGES, int(nmi / _SHORTEST_STAGE_NMI)), 1)
    lanes = lattice.lanes or (51 if turns else 141)
    width = lattice.width_nmi or min(_WIDTH_OVER_LENGTH * nmi, _WIDEST_NMI)
    fan = lattice.fan or math.ceil(nmi / stages / width * (lanes - 1))
    return Size(stages, lanes, width, fan=max(fan, 1), slots=1)
