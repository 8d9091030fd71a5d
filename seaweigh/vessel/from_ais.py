"""A ship estimated from what AIS tells of her: length, breadth, draught and type."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from seaweigh.errors import InputError
from seaweigh.vessel.calm_water import SEA_WATER_T_M3
from seaweigh.vessel.motor_ship import MotorShip, with_origins


class _Class(NamedTuple):
    """Assumed values for a laden ship of a type. Her service speed grows with her length."""

    block: float
    breadth_over_draught: float
    gm_over_breadth: float
    knots_per_100_m: float
    slowest_kn: float
    fastest_kn: float


_CLASSES = {
    "tanker": _Class(0.81, 2.75, 0.08, 2.6, 9, 14.5),
    "bulker": _Class(0.83, 2.7, 0.1, 2.4, 9, 13.5),
    "container": _Class(0.67, 3.0, 0.04, 2.8, 12, 21),
    "lng": _Class(0.76, 3.8, 0.08, 2.2, 12, 18),
    "passenger": _Class(0.62, 4.2, 0.08, 4.5, 12, 21),
    "other": _Class(0.74, 2.6, 0.06, 3.0, 9, 15),
}
# AIS has one code for all cargo ships, and one for all tankers. Full hulls do not keep this speed.
_FINE_HULL_KN = 16.5
_SHORTEST_BULKER_M = 140
# Over each length, no seagoing bulker is so many times as long as she is broad: a Capesize is
# 292 by 45 m, and the largest ore carriers are 362 by 65.
_SLENDER = ((240, 6.8), (305, 6.2))
_IN_BALLAST = 0.75


def estimate_ship(ais: Mapping[str, Any], sustained_kn: float) -> MotorShip:
    """From the keys of ``Track.ship``, and the best speed that she was seen to keep."""
    overall_m, breadth_m = ais.get("length_m"), ais.get("breadth_m")
    if not overall_m or not breadth_m:
        raise InputError("it has no length and breadth from AIS, to estimate a ship from")
    if not (20 <= overall_m <= 460 and 2.5 <= overall_m / breadth_m <= 12):
        raise InputError(f"its AIS gives {overall_m:g} by {breadth_m:g} m, which is no usual ship")
    kind = _ship_type(str(ais.get("ship_type", "")), overall_m, breadth_m, sustained_kn)
    usual, length_m = _CLASSES[kind], overall_m / 1.04
    laden_m = breadth_m / usual.breadth_over_draught
    reported_m = ais.get("draught_m", 0.0)
    known = 0.35 * laden_m <= reported_m <= 1.6 * laden_m
    draught_m = reported_m if known else laden_m
    ballast, laden_m = bool(draught_m < _IN_BALLAST * laden_m), max(laden_m, draught_m)
    service_kn = min(usual.slowest_kn + usual.knots_per_100_m * overall_m / 100, usual.fastest_kn)
    guesses: dict[str, Any] = {
        "ship_type": kind,
        "ballast": ballast,
        "length_m": length_m,
        "draught_m": laden_m,
        "displacement_t": SEA_WATER_T_M3 * usual.block * length_m * breadth_m * laden_m,
        "gm_m": usual.gm_over_breadth * breadth_m * (1.7 if ballast else 1),
        "service_speed_kn": max(service_kn, round(sustained_kn, 1)),
    }
    name = f"{kind} of {overall_m:g} m, estimated".replace("other", "ship")
    ship = MotorShip(
        name=f"{ais['mmsi']}: {name}" if "mmsi" in ais else name,
        length_overall_m=overall_m,
        breadth_m=breadth_m,
        sailing_draught_m=draught_m if draught_m < laden_m else None,
        **guesses,
    )
    origins = dict.fromkeys(guesses, "estimated: usual for her AIS type and size")
    measured = ["length_overall_m", "breadth_m", *(["draught_m"] if known else [])]
    return with_origins(ship, origins | dict.fromkeys(measured, "AIS"))


def _ship_type(reported: str, overall_m: float, breadth_m: float, sustained_kn: float) -> str:
    """From a code of ITU-R M.1371, or from a word."""
    reported, fine = reported.lower(), sustained_kn >= _FINE_HULL_KN
    for pattern, kind in (
        (r"container", "container"),
        (r"bulk", "bulker"),
        (r"lng|lpg|gas", "lng"),
        (r"^6\d\b|passenger|ferry", "passenger"),
        (r"^8\d\b|tanker", "lng" if fine else "tanker"),
    ):
        if re.search(pattern, reported):
            return kind
    if not re.search(r"^7\d\b|cargo", reported):
        return "other"
    if fine or any(overall_m > m and overall_m > ratio * breadth_m for m, ratio in _SLENDER):
        return "container"
    return "bulker" if overall_m >= _SHORTEST_BULKER_M else "other"
