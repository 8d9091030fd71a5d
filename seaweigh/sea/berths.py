"""Where a voyage can begin, call and end: the nearest open water that is deep enough for her."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from seaweigh.errors import Alert, InputError, NoRouteError, located
from seaweigh.geo.banks import deep_water_near
from seaweigh.geo.geodesy import distance_nmi
from seaweigh.geo.land import LEAST_MARGIN, nearest_water, stays_at_sea
from seaweigh.geo.passages import SHALLOWS, Passage, branches_of
from seaweigh.geo.positions import Position
from seaweigh.geo.room_kernels import AGROUND_DRAUGHTS
from seaweigh.sea.obstacles import Obstacle, cell_centres, marked
from seaweigh.sea.waterways import Waterways

# A shorter move is within the coastline's error, and is not told.
_TOLD_NMI = 1.0
# An anchorage is this many of the mask's cells from land.
_ROADS_CELLS = 8.0


def afloat(
    points: Mapping[str, Position], shoals: Obstacle | None, waterways: Waterways
) -> tuple[list[Position], list[str]]:
    """Each point, or else the nearest open water that is deep enough; and a note on each move."""
    found, notes = [], list[str]()
    for name, point in points.items():
        with located(name):
            berth = _nearest_berth(point, waterways)
        fault, river = "is not in open water on the land mask", waterways.too_shallow_at(berth)
        if river:
            berth = _off_the_mouth(river, waterways)
            fault = f"is on {waterways.why_closed(river.key)}"
        if shoals and shoals.blocks(*cell_centres(np.array([berth])))[0]:
            near = berth if river else point
            fault = fault if river else "is in water too shallow for the ship"
            try:
                berth = nearest_water(near, marked(waterways.mask, [shoals], [near], 60))
            except InputError:
                raise NoRouteError(
                    f"no route: the point '{name}' ({point}) {fault}, and the water near it is too "
                    f"shallow; move it, or lower {shoals.key}"
                ) from None
        found.append(berth)
        moved = distance_nmi(np.array(point), np.array(berth))[0]
        note = f"The point '{name}' ({point}) {fault}; it is moved {moved:.1f} nmi, to {berth}."
        if river:
            remedy = f"Give her present draught, or set {river.key} = true under [canals]."
            notes.append(Alert(f"She is too deep for that port. {note} {remedy}"))
        elif moved >= _TOLD_NMI:
            notes.append(note)
    return found, notes


def _off_the_mouth(river: Passage, waterways: Waterways) -> Position:
    """The nearest open water to a river's seaward end in which she floats."""
    mouth = branches_of(river)[0][0]
    deep = deep_water_near(mouth, AGROUND_DRAUGHTS * waterways.sizes["draught"])
    deep = deep[stays_at_sea(deep, deep, _ROADS_CELLS)]
    if not len(deep):
        raise NoRouteError(
            f"no route: the way leads through {waterways.why_closed(river.key)}. Change that "
            "under [canals], or choose another vessel or port"
        )
    return Position(*deep[distance_nmi(mouth, deep).argmin()].tolist())


def _nearest_berth(point: Position, waterways: Waterways) -> Position:
    """The nearest open water, even behind a canal that is closed to her.

    Such a port is not moved across the gate, so that the error for it can name the canal.
    """
    closed = (*waterways.shut, *waterways.unfit)
    shallow = tuple(key for key in closed if waterways.terms[key].kind == SHALLOWS)
    found = nearest_water(point, replace(waterways, shut=(), unfit=shallow).mask)
    here = np.array([found])
    if stays_at_sea(here, here, 2 * LEAST_MARGIN, mask=waterways.mask)[0]:
        return found
    return nearest_water(point, waterways.mask)
