"""Small voyages on which the limits bind, and the methods' names."""

from functools import cache

import seaweigh as sw
from tests import seas

POPULATION = ["pso-ga", "mewra", "r-spea2", "nsga2"]
CRITERIA = ["time", "fuel", "wave_height"]
WAVE_LIMIT_M = 4.0


def swell(t, lat, lon):
    return 1 + seas.hill(5, lat=0.1, radius=0.45)(t, lat, lon)


@cache
def stormy():
    """A storm that the limit closes lies on the direct line."""
    box = {"lats": (-3, 3), "lons": (-29, -21), "step": 0.25, "step_h": 24}
    return seas.voyage(
        weather=seas.weather(**box, swh=swell, pp1d=9, mwd=90),
        limits=sw.Limits(defaults=False, wave_height_m=WAVE_LIMIT_M),
        criteria=["wave_height"],
        lattice=sw.Lattice(stages=5, lanes=9, slots=4, width_nmi=200),
    )


@cache
def stormy_network():
    return stormy().build_network()


def boat(**changes):
    """The yacht, with the wind 20° off the direct line's bow."""
    keys = {
        "vessel": sw.SailingBoat.preset("yacht", short_tacks=False),
        "weather": seas.weather(u10=-6.6, v10=-2.4, hours=(0, 120)),
        "end": (0, -27),
        "lattice": sw.Lattice(stages=4, lanes=15, width_nmi=56, fan=7, slots=8),
    }
    return seas.voyage(**keys | changes)
