"""The canals, straits and rivers of one vessel's voyage."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats
from seaweigh.geo.channels import barrier, channels, dug_mask
from seaweigh.geo.depth import Depth
from seaweigh.geo.gates import crossings
from seaweigh.geo.geodesy import between, densify
from seaweigh.geo.land import DECIMALS
from seaweigh.geo.land_mask import LandMask
from seaweigh.geo.passages import CANAL, RIVER, SHALLOWS, Passage, branches_of, points_of
from seaweigh.geo.positions import Position
from seaweigh.geo.times import HOUR
from seaweigh.sea.canals import SOUTHERN_OCEAN, Canals, misfit, sizes_of
from seaweigh.sea.causes import SHALLOW_PASSAGE, SHUT_PASSAGE
from seaweigh.sea.lines import Lines
from seaweigh.sea.obstacles import Barred, SouthernOcean
from seaweigh.sea.sea_room import SeaRoom
from seaweigh.vessel.base import Vessel

# Open water ends this far from confined water, so that no rounding can carry a part of it in.
_EDGE_CELLS, _EDGE_STEP_NMI = 0.2, 0.1
# She may wait at that edge.
_ANCHORAGE_CELLS = 1.0


@dataclass(frozen=True, eq=False)
class Waterways:
    """Which waterways a vessel may use, and on what terms.

    ``terms`` has every passage by its key. Those in ``shut`` are shut by choice, and those in
    ``unfit`` by her size. ``south_of_deg`` is the latitude beyond which no route is planned, and
    ``room`` is what she keeps between them.
    """

    canals: Canals
    terms: Mapping[str, Passage]
    sizes: Mapping[str, float]
    top_kn: float
    shut: tuple[str, ...]
    unfit: tuple[str, ...]
    south_of_deg: float | None
    room: SeaRoom | None = None

    @classmethod
    def of(cls, canals: Canals, vessel: Vessel, points: Floats, depth: Depth | None) -> Waterways:
        """For a voyage through some points: its ends and its via points."""
        sizes, top_kn = sizes_of(vessel), vessel.drive.top_kn
        terms, unfit = canals.terms_for(sizes), []
        for key, passage in terms.items():
            if key in canals.shut or passage.kind == RIVER or not misfit(passage, sizes):
                continue
            if passage.kind == SHALLOWS and key not in canals.terms:
                # Soundings know better than the table, and a port on a bank has some way to it.
                if depth is not None and depth.covers(points_of(passage.area or passage.gate)):
                    continue
                if passage.area and barrier((key,)).holds(*points.T).any():
                    continue
            unfit.append(key)
        south: float | None = SouthernOcean.least
        if SOUTHERN_OCEAN in canals.opened or points[:, 0].min() < SouthernOcean.least + 0.05:
            south = None
        return cls(canals, terms, sizes, top_kn, tuple(sorted(canals.shut)), tuple(unfit), south)

    @property
    def mask(self) -> LandMask:
        """The land mask, with the channels dug and whatever is closed to her as land."""
        return dug_mask((*self.shut, *self.unfit), self.south_of_deg)

    def without(self, keys: Iterable[str]) -> Waterways:
        """The same, with some passages shut too."""
        shut = {*self.shut, *keys}
        unfit = tuple(key for key in self.unfit if key not in shut)
        return replace(self, shut=tuple(sorted(shut)), unfit=unfit)

    def obstacles(self, planning: bool) -> list[Barred | SouthernOcean]:
        """What ``mask`` has as land, for lines that are tested against the plain land mask."""
        shallow = tuple(key for key in self.unfit if self.terms[key].kind == SHALLOWS)
        others = (*self.shut, *(key for key in self.unfit if key not in shallow))
        found: list[Barred | SouthernOcean] = [
            Barred(keys, cause)
            for keys, cause in ((shallow, SHALLOW_PASSAGE), (others, SHUT_PASSAGE))
            if keys
        ]
        if planning and self.south_of_deg is not None:
            found.append(SouthernOcean())
        return found

    def why_closed(self, key: str) -> str:
        """A passage's name, and why she cannot use it."""
        passage = self.terms[key]
        if key in self.shut:
            return f"{passage.title}, which is shut under [canals]"
        return f"{passage.title}, which takes at most {misfit(passage, self.sizes)}"

    def have_room(self, start: Floats, end: Floats, guide: Floats) -> Bools:
        """Whether each great circle keeps her sea room, beside a chain of points that does."""
        return self.room.allows(start, end, guide) if self.room else np.ones(len(start), dtype=bool)

    def too_shallow_at(self, berth: Position) -> Passage | None:
        """The river that a berth is on, if she is too deep for it."""
        here = np.array([berth])
        if not self.confines(here, here)[0]:
            return None
        (river,) = self.nearest(here)
        return river if river.kind == RIVER and misfit(river, self.sizes) else None

    def canals_on(self, corners: Floats) -> list[str]:
        """The keys of the canals that a chain passes right through, and of straits with a toll."""
        keys = [
            key
            for key, each in self.terms.items()
            if each.kind == CANAL or each.toll_usd or each.wait_h
        ]
        return list(dict.fromkeys(key for _, key in crossings(keys, corners[:-1], corners[1:])))

    def narrows_on(self, corners: Floats) -> list[str]:
        """The keys of the lesser canals and narrows on a chain, but for those named by the user."""
        named = {*self.canals.opened, *self.canals.terms}
        keys = [
            key
            for key, each in self.terms.items()
            if each.line and each.gate and not each.approaches and key not in named
        ]
        return list(dict.fromkeys(key for _, key in crossings(keys, corners[:-1], corners[1:])))

    def short_cuts(self) -> list[Floats]:
        """The two ends of each canal that she may use."""
        closed = (*self.shut, *self.unfit)
        canals = (each for key, each in self.terms.items() if key not in closed)
        return [branches_of(each)[0][[0, -1]] for each in canals if each.kind == CANAL]

    def confines(self, start: Floats, end: Floats) -> Bools:
        """Whether each great circle touches confined water. A point may also lie at its edge."""
        confined = channels().confined.touched_by(start, end)
        still = (start == end).all(axis=1)
        confined[still] = channels().confined.touched_by(start[still], end[still], _ANCHORAGE_CELLS)
        return confined

    def mark(self, lines: Lines) -> Lines:
        """The lines, with the set time and the toll of those in confined water."""
        confined = self.confines(lines.start, lines.end)
        tolled = [key for key, each in self._tolled.items() if confined.any() or not each.line]
        if not (tolled or confined.any()):
            return lines
        set_s, toll_usd = np.zeros((2, len(confined)))
        if confined.any():
            waterway = self.nearest(between(lines.start[confined], lines.end[confined], 0.5))
            knots = np.minimum([each.speed_kn for each in waterway], self.top_kn or np.inf)
            nmi = lines.nmi[confined]
            hours = np.where(nmi > 0, nmi / knots, [each.wait_h for each in waterway])
            set_s[confined] = np.maximum(np.ceil(hours * HOUR), 1)
        for line, key in crossings(tolled, lines.start, lines.end):
            toll_usd[line] += self.terms[key].toll_usd
        return replace(lines, set_s=set_s, toll_usd=toll_usd)

    def with_waits(self, chain: Floats) -> Floats:
        """A chain of points, with each one repeated at which she waits for a canal.

        That is its first point in the canal, if it goes on to cross the canal's gate.
        """
        inside = self.confines(chain, chain)
        if not inside.any():
            return chain
        owner = np.full(len(chain), "", dtype=object)
        owner[inside] = [each.key for each in self.nearest(chain[inside])]
        repeated = (chain[:-1] == chain[1:]).all(axis=1)
        waits = set()
        keys = [key for key, each in self.terms.items() if each.wait_h]
        for line, key in crossings(keys, chain[:-1], chain[1:]):
            first = last = line if owner[line] == key else line + 1
            while first > 0 and owner[first - 1] == key:
                first -= 1
            if owner[first] == key and not repeated[first : last + 1].any():
                waits.add(first)
        return np.insert(chain, sorted(waits), chain[sorted(waits)], axis=0) if waits else chain

    def with_edges(self, chain: Floats) -> Floats:
        """A chain of points, with one more wherever it enters or leaves confined water."""
        confined, parts = channels().confined, [chain[:1]]
        for line, near in enumerate(confined.touched_by(chain[:-1], chain[1:], _EDGE_CELLS)):
            if near:
                points = densify(chain[line : line + 2], _EDGE_STEP_NMI)
                inside = confined.touched_by(points[:-1], points[1:], _EDGE_CELLS)
                parts.append(points[1:-1][inside[:-1] != inside[1:]].round(DECIMALS))
            parts.append(chain[[line + 1]])
        return np.vstack(parts)

    def nearest(self, points: Floats) -> list[Passage]:
        """The passage whose centre line is nearest to each point."""
        listed = list(self.terms.values())
        return [listed[number] for number in channels().nearest(points)]

    @cached_property
    def _tolled(self) -> dict[str, Passage]:
        return {key: each for key, each in self.terms.items() if each.toll_usd}
