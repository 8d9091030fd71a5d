"""A motor ship: her particulars, and how she fares on a course and speed in given weather."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, unknown_name
from seaweigh.sea.geodesy import KNOT_MS
from seaweigh.sea.weather import Conditions
from seaweigh.vessel import propulsion
from seaweigh.vessel.seakeeping import Hull, bow_risks

_SEA_WATER_T_M3 = 1.025


@dataclass(frozen=True, kw_only=True)
class MotorShip:
    """A displacement monohull. The three speeds are engine settings, as speeds in a calm.

    >>> MotorShip.preset("s175").top_speed_kn
    22.0
    """

    name: str = "ship"
    length_m: float
    breadth_m: float
    draught_m: float
    displacement_t: float
    bow_freeboard_m: float
    min_speed_kn: float
    service_speed_kn: float
    top_speed_kn: float
    top_fuel_t_h: float

    def __post_init__(self) -> None:
        for key in (field.name for field in fields(self) if field.name != "name"):
            value = getattr(self, key)
            if isinstance(value, bool | str) or not 0 < value < math.inf:
                raise InputError(f"{key} is {value!r}; give a number above 0")
        low, service, top = self.min_speed_kn, self.service_speed_kn, self.top_speed_kn
        if not (low <= service <= top and low < top):
            raise InputError(
                f"min_speed_kn, service_speed_kn and top_speed_kn are {low:g}, {service:g} and "
                f"{top:g}; give them in rising order, with the top above the minimum"
            )
        if not 0.2 <= (block := _hull(self).block_coefficient) <= 1:
            raise InputError(
                f"these dimensions and displacement_t give a block coefficient of {block:.2f}, "
                "outside 0.2 to 1; check that they are in metres and tonnes"
            )
        if self.displacement_t * top >= propulsion.LARGEST_TONNE_KNOTS:
            raise InputError(
                "the speed-loss formula holds only while displacement_t × top_speed_kn is under "
                f"{propulsion.LARGEST_TONNE_KNOTS:,.0f}; this ship is too large for it"
            )

    @classmethod
    def preset(cls, name: str) -> MotorShip:
        """``"s175"``, the container ship, or ``"bulk_carrier"``."""
        if name.lower().replace("-", "") not in PRESETS:
            raise InputError(unknown_name("vessel", name, PRESETS))
        return PRESETS[name.lower().replace("-", "")]


@dataclass(frozen=True)
class Performance:
    """The engine setting at many points, and the criteria that accrue there by the hour."""

    setting_kn: Floats
    rates: dict[str, Floats]


def perform(
    ship: MotorShip, sea: Conditions, course: tuple[Floats, Floats], ground_speed_kn: Floats
) -> Performance:
    """What it takes to make good a speed on a course, given as a unit vector (east, north)."""
    east = course[0] * ground_speed_kn - sea.current_ms[0] / KNOT_MS
    north = course[1] * ground_speed_kn - sea.current_ms[1] / KNOT_MS
    speed_kn = np.sqrt(east * east + north * north)
    # The bow points along the motion through the water; a ship adrift keeps her course.
    east, north = east + 1e-9 * course[0], north + 1e-9 * course[1]
    head_wind_ms = -(sea.wind_ms[0] * east + sea.wind_ms[1] * north) / (speed_kn + 1e-9)
    ahead = 0.0 - (sea.wave_way[0] * east + sea.wave_way[1] * north)  # never −0.0, which is astern
    off_bow = np.arctan2(np.abs(sea.wave_way[0] * north - sea.wave_way[1] * east), ahead)

    loss_kn = propulsion.weather_loss_kn(sea.wave_height_m, off_bow, head_wind_ms)
    setting_kn = propulsion.setting_for_speed_kn(speed_kn, loss_kn, ship.displacement_t)
    slamming, green_water = bow_risks(
        _hull(ship), ship.top_speed_kn, speed_kn, off_bow, sea.wave_height_m, sea.peak_period_s
    )
    fuel = propulsion.fuel_rate_t_h(setting_kn, ship.top_speed_kn, ship.top_fuel_t_h)
    return Performance(setting_kn, {"fuel": fuel, "slamming": slamming, "green_water": green_water})


def service_price_of_time(ship: MotorShip) -> float:
    """The tonnes of fuel that an hour is worth, if the service speed is the best in a calm.

    Cost per mile is (price + kV³)/V, which is least where the price is 2kV³.
    """
    setting = np.array(ship.service_speed_kn)
    return 2 * float(propulsion.fuel_rate_t_h(setting, ship.top_speed_kn, ship.top_fuel_t_h))


def _hull(ship: MotorShip) -> Hull:
    box_t = ship.length_m * ship.breadth_m * ship.draught_m * _SEA_WATER_T_M3
    block = ship.displacement_t / box_t
    return Hull(ship.length_m, ship.breadth_m, ship.draught_m, block, ship.bow_freeboard_m)


# docs/ship.md says which of these values are published and which are assumed.
PRESETS = {
    "s175": MotorShip(
        name="S-175",
        length_m=175.0,
        breadth_m=25.4,
        draught_m=9.5,
        displacement_t=24_333.5,
        bow_freeboard_m=9.0,
        min_speed_kn=10.0,
        service_speed_kn=20.0,
        top_speed_kn=22.0,
        top_fuel_t_h=3.4,
    ),
    "bulk_carrier": MotorShip(
        name="Bulk carrier",
        length_m=222.0,
        breadth_m=32.26,
        draught_m=14.0,
        displacement_t=87_337.0,
        bow_freeboard_m=9.0,
        min_speed_kn=7.0,
        service_speed_kn=13.0,
        top_speed_kn=14.5,
        top_fuel_t_h=1.5,
    ),
}
