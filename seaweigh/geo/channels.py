"""The passages, drawn on the cells of the land mask: channels, confined water and barriers."""

from __future__ import annotations

import functools
import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.files.array_cache import cached_arrays
from seaweigh.geo.geodesy import EARTH_NMI, densify, unit_vectors
from seaweigh.geo.land import is_land
from seaweigh.geo.land_mask import CELLS_PER_DEGREE, COLUMNS, LandMask, land_mask
from seaweigh.geo.passages import TABLES, Passage, branches_of, passages, points_of
from seaweigh.geo.patches import Patch

if TYPE_CHECKING:
    from scipy.spatial import KDTree

# Cells on each side of a centre line. One is the least that no diagonal can slip through or block.
_CHANNEL_CELLS, _BARRIER_CELLS, _CONFINED_CELLS = 1.0, 1.0, 3.0
_STEP_NMI, _JUNCTION_NMI = 0.25, 1.0
# A lake's outline is good to about this, and no part of a lake is further from its lines than that.
_SHORE_DEG, _FURTHEST_OFF_NMI = 0.06, 90.0


@dataclass(frozen=True, eq=False)
class Channels:
    """``dug`` is water although the mask may not say so, and ``banks`` is land.

    ``confined`` holds both. ``points`` lie closely along the centre lines, and ``owner`` has the
    place in ``passages()`` of each one's passage.
    """

    dug: Patch
    banks: Patch
    confined: Patch
    points: Floats
    owner: Ints

    def nearest(self, points: Floats) -> Ints:
        """The passage whose centre line is nearest to each point."""
        owner: Ints = self.owner[self._tree.query(unit_vectors(points) * EARTH_NMI)[1]]
        return owner

    def beside(self, points: Floats, more_nmi: float = 0.0) -> Bools:
        """Whether each point is where some true channel may lie, or so many miles further off."""
        found = np.zeros(len(points), dtype=bool)
        near = np.flatnonzero(self.confined.may_touch(points, points, _FURTHEST_OFF_NMI + more_nmi))
        if not len(near):
            return found
        import shapely

        found[near] = shapely.contains_xy(self._lakes, points[near])
        places = unit_vectors(points[near]) * EARTH_NMI
        for off_line_nmi, tree in self._trees_by_width.items():
            nmi = tree.query(places, distance_upper_bound=off_line_nmi + more_nmi)[0]
            found[near] |= np.isfinite(nmi)
        return found

    def approaches(self, ports: Floats, nmi: float) -> Floats:
        """Points along the great canals, and along all that leads from within ``nmi`` of ports."""
        reached = np.empty(0, dtype=np.int64)
        while True:
            near = self._tree.query_ball_point(unit_vectors(ports) * EARTH_NMI, nmi)
            more = np.setdiff1d(self.owner[[at for each in near for at in each]], reached)
            if not len(more):
                break
            reached = np.append(reached, more)
            ports, nmi = self.points[np.isin(self.owner, more)], _JUNCTION_NMI
        always = np.array([each.approaches for each in passages().values()])
        points: Floats = self.points[always[self.owner] | np.isin(self.owner, reached)]
        return points

    @cached_property
    def _lakes(self) -> Any:
        import shapely

        outlines = [points_of(each.lake) for each in passages().values() if each.lake]
        lakes = shapely.union_all([shapely.Polygon(each).buffer(_SHORE_DEG) for each in outlines])
        shapely.prepare(lakes)
        return lakes

    @cached_property
    def _tree(self) -> KDTree:
        return tree_of(self.points)

    @cached_property
    def _trees_by_width(self) -> dict[float, KDTree]:
        widths = np.array([each.off_line_nmi for each in passages().values()])[self.owner]
        return {float(nmi): tree_of(self.points[widths == nmi]) for nmi in np.unique(widths)}


def tree_of(points: Floats) -> KDTree:
    """A tree of positions, in which distances are chords in nautical miles."""
    from scipy.spatial import KDTree

    return KDTree(unit_vectors(points) * EARTH_NMI)


def channels() -> Channels:
    """Every centre line, drawn once and then kept in the cache."""
    return _drawn()[0]


@functools.lru_cache(maxsize=64)
def barrier(keys: tuple[str, ...]) -> Patch:
    """The cells that shut some passages."""
    return Patch.union([_drawn()[1][key] for key in keys])


@functools.lru_cache(maxsize=4)
def dug_mask(shut: tuple[str, ...] = (), south_of_deg: float | None = None) -> LandMask:
    """The land mask with every channel dug, some passages shut, and a wall along a parallel."""
    land = [channels().banks, barrier(shut)]
    mask = channels().dug.laid_on(land_mask(), land=False)
    if south_of_deg is not None:
        row = round((90 - south_of_deg) * CELLS_PER_DEGREE)
        land.append(Patch(row * COLUMNS + np.arange(COLUMNS)))
    return Patch.union(land).laid_on(mask, land=True)


@functools.cache
def _drawn() -> tuple[Channels, dict[str, Patch]]:
    here = Path(__file__)
    sources = [*TABLES.values(), here, here.with_name("patches.py")]
    key = hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()[:16]
    dug, banks, confined, points, owner, sizes, barred = cached_arrays("channels", key, _draw)
    barriers = map(Patch, np.split(barred, np.cumsum(sizes)[:-1]))
    drawn = Channels(Patch(dug), Patch(banks), Patch(confined), points, owner)
    return drawn, dict(zip(passages(), barriers, strict=True))


def _draw() -> list[np.ndarray]:
    dug, banks, confined, points, owner = [], [], [], [], []
    for number, passage in enumerate(passages().values()):
        for branch in branches_of(passage) if passage.line else ():
            points.append(densify(branch, _STEP_NMI))
            owner.append(np.full(len(points[-1]), number))
            dug.append(Patch.along(branch, _CHANNEL_CELLS))
            band = Patch.along(branch, _CONFINED_CELLS)
            # The sea off either end stays open, so that a ship may pass by.
            abreast = tree_of(points[-1]).query(unit_vectors(band.middles) * EARTH_NMI)[1]
            between_ends = (abreast > 0) & (abreast < len(points[-1]) - 1)
            confined += [dug[-1], Patch(band.cells[between_ends | is_land(*band.middles.T)])]
            if passage.banks:
                banks.append(Patch(band.cells[between_ends]))
    barriers = [_barrier(each).cells for each in passages().values()]
    channel = Patch.union(dug).cells
    return [
        channel,
        np.setdiff1d(Patch.union(banks).cells, channel),
        Patch.union(confined).cells,
        np.vstack(points),
        np.concatenate(owner),
        np.array([len(cells) for cells in barriers]),
        np.concatenate(barriers),
    ]


def _barrier(passage: Passage) -> Patch:
    if passage.area:
        return Patch.inside(points_of(passage.area))
    if passage.gate:
        return Patch.along(points_of(passage.gate), _BARRIER_CELLS)
    return Patch.union([])
