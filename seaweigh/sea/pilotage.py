"""A given track in canals, rivers and harbours, and in the roads off them.

A planned route keeps to a schematic centre line. A logged one follows the true channel, which the
land mask has as land, and slows down or anchors outside it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from seaweigh.arrays import Bools, Floats, group_starts
from seaweigh.errors import Remark
from seaweigh.geo.channels import barrier, channels
from seaweigh.geo.gates import crossings
from seaweigh.geo.geodesy import between, walk
from seaweigh.geo.land import stays_at_sea
from seaweigh.geo.passages import CANAL
from seaweigh.sea.harbours import Harbours
from seaweigh.sea.lines import Lines
from seaweigh.sea.waterways import Waterways

# Anchorages and pilot stations lie within this of a channel.
ROADS_NMI = 12.0
_STEP_NMI = 0.1


@dataclass(frozen=True, eq=False)
class Pilotage:
    """A track's legs, as ``lines`` that are marked where she is in confined water.

    ``grounding`` is the fraction of each leg at which it first meets land that is no channel or
    harbour, or NaN. ``harbour_nmi`` is her way over the land that is taken for harbours.
    In the legs that are ``in_roads`` she may go as slowly as she likes. ``transits`` has the key of
    each passage that she goes through.
    """

    waterways: Waterways
    lines: Lines
    grounding: Floats
    harbour_nmi: float
    in_roads: Bools
    transits: list[str]

    @classmethod
    def of(cls, waterways: Waterways, harbours: Harbours, lines: Lines, anchors: Bools) -> Pilotage:
        """From a track's marked lines. In those that ``anchors`` flags, she does so if in roads."""
        start, end = lines.start, lines.end
        ashore = ~stays_at_sea(start, end)
        grounding, in_harbour = np.full(len(start), np.nan), np.zeros(len(start))
        if ashore.any():
            found = _land_met(harbours, start[ashore], end[ashore])
            grounding[ashore], in_harbour[ashore] = found
        middles = between(start, end, 0.5)
        in_roads = channels().beside(middles, ROADS_NMI)
        confined = (ashore & np.isnan(grounding)) | (anchors & in_roads)
        in_roads |= harbours.hold(middles)
        if lines.set_s is not None:
            confined |= lines.set_s > 0
        # A long leg that only ends in a river is mostly at sea, and meets the weather there.
        confined &= in_roads
        transits = _transits(waterways, lines)
        toll_usd = np.zeros(len(start))
        for line, key in transits:
            toll_usd[line] += waterways.terms[key].toll_usd
        lines = replace(lines, set_s=None, toll_usd=None)
        if confined.any() or toll_usd.any():
            # The track has its own times, so any set time will do.
            lines = replace(lines, set_s=1.0 * confined, toll_usd=toll_usd)
        harbour_nmi = float(in_harbour @ lines.nmi)
        return cls(waterways, lines, grounding, harbour_nmi, in_roads, [key for _, key in transits])

    def sheltering(self, legs: Bools) -> Pilotage:
        """The same, with more legs in confined water."""
        set_s, toll_usd = self.lines.set_s, self.lines.toll_usd
        if set_s is None:
            set_s = toll_usd = np.zeros(len(legs))
        lines = replace(self.lines, set_s=np.maximum(set_s, legs), toll_usd=toll_usd)
        return replace(self, lines=lines)

    @property
    def passages(self) -> list[str]:
        """The names of the canals and straits, each once, in the order of sailing."""
        return list(dict.fromkeys(self.waterways.terms[key].name for key in self.transits))

    def notes(self) -> list[str]:
        """What was assumed of each canal, and of confined water."""
        notes = []
        for key in dict.fromkeys(self.transits):
            passage = self.waterways.terms[key]
            if passage.kind == CANAL or passage.toll_usd or passage.wait_h:
                notes.append(self._terms_in_words(key))
        if self.lines.set_s is not None:
            nmi = self.lines.nmi[self.lines.set_s > 0].sum()
            if nmi >= 1:
                notes.append(
                    Remark(
                        f"For {nmi:,.0f} nmi the route is in canals, rivers, narrows or harbours. "
                        "These are schematic, and are taken to be sheltered and deep enough."
                    )
                )
        if self.harbour_nmi:
            notes.append(
                f"For {max(self.harbour_nmi, _STEP_NMI):,.1f} nmi the track is on the mask's land, "
                "near where it begins, ends or stops. That is taken for a harbour, and no breach."
            )
        return notes

    def _terms_in_words(self, key: str) -> str:
        passage, given = self.waterways.terms[key], self.waterways.canals.terms.get(key, {})
        terms = {"toll_usd": f"a toll of {passage.toll_usd:,.0f} USD"}
        if passage.line:
            terms["wait_h"] = f"a wait of {passage.wait_h:g} h"
            terms["speed_kn"] = f"a speed of {passage.speed_kn:g} kn"
        listed = [words if term in given else f"{words} (assumed)" for term, words in terms.items()]
        note = f"The route passes through {passage.title}, which has {', '.join(listed)}."
        if passage.toll_usd:
            note += " The toll counts only in the criterion money."
        if not given:
            note += f" Set {key} under [canals] to change these."
        if passage.kind == CANAL and len(self.waterways.sizes) == 1:
            note += " The vessel's beam and length are not known, and went unchecked."
        return note


def in_pilot_waters(harbours: Harbours, points: Floats) -> Bools:
    """Whether each point is in a channel or a harbour, whatever the land mask says."""
    return channels().beside(points) | harbours.hold(points)


def _land_met(harbours: Harbours, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """The fraction of each line at which it grounds, or NaN; and its share on harbours' land."""
    lat, lon, counts = walk(start, end, _STEP_NMI)
    points, first = np.column_stack([lat, lon]), group_starts(counts)
    ashore = np.append(~stays_at_sea(points[:-1], points[1:]), False)
    ashore[first + counts - 1] = False  # the steps from one line to the next
    # Steps are shorter chords than the whole line's, and may miss a corner that it clips.
    unplaced = ~np.logical_or.reduceat(ashore, first)
    ashore[first[unplaced]] = True
    ashore[ashore] = ~channels().beside(points[ashore])
    in_harbour = ashore.copy()
    in_harbour[ashore] = harbours.hold(points[ashore])
    ashore &= ~in_harbour
    fraction = (np.arange(len(lat)) - np.repeat(first, counts)) / np.repeat(counts - 1, counts)
    least = np.fmin.reduceat(np.where(ashore, fraction, np.nan), first)
    return least, np.add.reduceat(in_harbour, first) / (counts - 1)


def _transits(waterways: Waterways, lines: Lines) -> list[tuple[int, str]]:
    """The crossings of gates, but for those back and forth of a vessel that lies on one."""
    gated = [key for key, each in waterways.terms.items() if each.gate]
    transits: list[tuple[int, str]] = []
    for line, key in crossings(gated, lines.start, lines.end):
        if transits and transits[-1][1] == key:
            meanwhile = lines.end[transits[-1][0] : line]
            if barrier((key,)).holds(*meanwhile.T).all():
                transits.pop()
                continue
        transits.append((line, key))
    return transits
