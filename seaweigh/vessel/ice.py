"""The ice numeral: whether a ship of some class may enter some ice.

It is the sum, over open water and the ice, of the tenths that each covers times a multiplier for
her class. She may go on where it is 0 or more. A forecast gives one thickness and no age, so the
ice's type is taken from its thickness.
"""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Values
from seaweigh.errors import InputError, unknown_name

NO_CLASS = "none"


class Multipliers(NamedTuple):
    """That of open water, and then one for the ice up to each thickness and one beyond."""

    up_to_m: tuple[float, ...]
    open_water: int
    ice: tuple[int, ...]


# The risk index values of POLARIS (IMO, MSC.1/Circ.1519), for new, grey and grey-white ice, thin
# first-year ice in its two stages, medium first-year ice under and over a metre, thick first-year
# ice, and light and heavy multi-year ice. Second-year ice counts as light multi-year, which is as
# thick and no weaker.
_POLARIS_M = (0.1, 0.15, 0.3, 0.5, 0.7, 1.0, 1.2, 2.0, 2.5)
_POLARIS = {
    "PC1": (3, 3, 3, 2, 2, 2, 2, 2, 1, 1),
    "PC2": (3, 3, 3, 2, 2, 2, 2, 2, 1, 0),
    "PC3": (3, 3, 3, 2, 2, 2, 2, 2, 0, -1),
    "PC4": (3, 3, 3, 2, 2, 2, 2, 1, -1, -2),
    "PC5": (3, 3, 3, 2, 2, 1, 1, 0, -2, -2),
    "PC6": (2, 2, 2, 2, 1, 1, 0, -1, -3, -3),
    "PC7": (2, 2, 2, 1, 1, 0, -1, -2, -3, -3),
    "IA Super": (2, 2, 2, 2, 1, 0, -1, -2, -4, -4),
    "IA": (2, 2, 2, 1, 0, -1, -2, -3, -5, -5),
    "IB": (2, 2, 1, 0, -1, -2, -3, -4, -6, -6),
    "IC": (2, 1, 0, -1, -2, -3, -4, -5, -7, -8),
    NO_CLASS: (1, 0, -1, -2, -3, -4, -5, -6, -8, -8),
}
# Canada's Arctic Ice Regime Shipping System (TP 12259), for new, grey and grey-white ice, thin
# first-year ice in its two stages, medium and thick first-year, second-year and multi-year ice.
# These are unconfirmed: the standard's table was not at hand.
_AIRSS_M = (0.1, 0.15, 0.3, 0.5, 0.7, 1.2, 2.0, 2.5)
_AIRSS = {
    "CAC 3": (2, 2, 2, 2, 2, 2, 2, 1, -1),
    "CAC 4": (2, 2, 2, 2, 2, 2, 1, -2, -3),
    "Type A": (2, 2, 2, 2, 2, 1, -1, -3, -4),
    "Type B": (2, 2, 1, 1, 1, -1, -2, -4, -4),
    "Type C": (2, 2, 1, 1, -1, -2, -3, -4, -4),
    "Type D": (2, 2, 1, -1, -1, -2, -3, -4, -4),
    "Type E": (2, 1, -1, -1, -1, -2, -3, -4, -4),
}
MULTIPLIERS = {name: Multipliers(_POLARIS_M, 3, row) for name, row in _POLARIS.items()}
MULTIPLIERS |= {name: Multipliers(_AIRSS_M, 2, row) for name, row in _AIRSS.items()}
UNCONFIRMED = tuple(_AIRSS)
# Weather is stored in single precision: ice of 0.7 m is not thicker than 0.7 m.
_ROUNDING_M = 1e-6


def checked_class(given: object) -> str:
    """An ice class as ``MULTIPLIERS`` spells it.

    >>> checked_class("pc 6"), checked_class("1A super"), checked_class("type-b")
    ('PC6', 'IA Super', 'Type B')
    """

    def plain(name: str) -> str:
        return re.sub(r"[\W_]", "", name.lower())

    typed = re.sub("^1", "i", plain(str(given)))
    for name in MULTIPLIERS:
        if plain(name) == typed:
            return name
    raise InputError(f"ice_class has an {unknown_name('value', given, MULTIPLIERS)}")


def ice_numeral(ice_class: str | None, concentration: Values, thickness_m: Values) -> Values:
    """For a concentration from 0 to 1. Without a class she counts as not strengthened.

    >>> float(ice_numeral("IA", 0.5, 1.1))
    5.0
    """
    table = MULTIPLIERS[ice_class or NO_CLASS]
    in_ice = np.array(table.ice)[np.searchsorted(table.up_to_m, thickness_m - _ROUNDING_M)]
    return 10 * (concentration * in_ice + (1 - concentration) * table.open_water)
