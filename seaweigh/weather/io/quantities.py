"""The quantities that a weather file may hold, and the fields that are made from them."""

from __future__ import annotations

from enum import Enum

from seaweigh.weather.weather import (
    CURRENT,
    ICE_CONCENTRATION,
    ICE_THICKNESS,
    WAVE_DIRECTION,
    WAVE_HEIGHT,
    WAVE_PERIOD,
    WIND,
)


class Quantity(Enum):
    """What a variable holds: its words, its unit, and the range of values that can be real."""

    WIND_EAST = ("eastward wind", "m/s", -150, 150)
    WIND_NORTH = ("northward wind", "m/s", -150, 150)
    WIND_X = ("wind along the grid's x axis", "m/s", -150, 150)
    WIND_Y = ("wind along the grid's y axis", "m/s", -150, 150)
    WIND_SPEED = ("wind speed", "m/s", 0, 150)
    WIND_FROM = ("wind direction", "degrees", -360, 360)
    WIND_TO = ("direction that wind goes to", "degrees", -360, 360)
    WAVE_HEIGHT = ("wave height", "m", 0, 40)
    PEAK_PERIOD = ("peak wave period", "s", 0, 60)
    MEAN_PERIOD = ("mean wave period T1", "s", 0, 60)
    ENERGY_PERIOD = ("mean wave period Te", "s", 0, 60)
    CROSSING_PERIOD = ("mean wave period Tz", "s", 0, 60)
    WAVE_FROM = ("mean wave direction", "degrees", -360, 360)
    WAVE_TO = ("direction that waves go to", "degrees", -360, 360)
    PEAK_WAVE_FROM = ("peak wave direction", "degrees", -360, 360)
    PEAK_WAVE_TO = ("direction that peak waves go to", "degrees", -360, 360)
    CURRENT_EAST = ("eastward current", "m/s", -15, 15)
    CURRENT_NORTH = ("northward current", "m/s", -15, 15)
    CURRENT_X = ("current along the grid's x axis", "m/s", -15, 15)
    CURRENT_Y = ("current along the grid's y axis", "m/s", -15, 15)
    CURRENT_SPEED = ("current speed", "m/s", 0, 15)
    CURRENT_TO = ("current direction", "degrees", -360, 360)
    CURRENT_FROM = ("direction that current comes from", "degrees", -360, 360)
    ICE_CONCENTRATION = ("ice concentration", "1", 0, 1)
    ICE_THICKNESS = ("ice thickness", "m", 0, 100)
    CELL_ICE_THICKNESS = ("mean ice thickness over the cell", "m", 0, 100)

    def __init__(self, words: str, unit: str, least: float, most: float) -> None:
        self.words, self.unit, self.least, self.most = words, unit, least, most

    @property
    def field(self) -> str:
        """The name of the field that this goes to make."""
        return _FIELDS[self]


Q = Quantity

# The sets of quantities that each make a whole field; best first.
FORMS: dict[str, tuple[tuple[Quantity, ...], ...]] = {
    WIND: (
        (Q.WIND_EAST, Q.WIND_NORTH),
        (Q.WIND_X, Q.WIND_Y),
        (Q.WIND_SPEED, Q.WIND_FROM),
        (Q.WIND_SPEED, Q.WIND_TO),
    ),
    CURRENT: (
        (Q.CURRENT_EAST, Q.CURRENT_NORTH),
        (Q.CURRENT_X, Q.CURRENT_Y),
        (Q.CURRENT_SPEED, Q.CURRENT_TO),
        (Q.CURRENT_SPEED, Q.CURRENT_FROM),
    ),
    WAVE_HEIGHT: ((Q.WAVE_HEIGHT,),),
    WAVE_PERIOD: ((Q.PEAK_PERIOD,), (Q.MEAN_PERIOD,), (Q.ENERGY_PERIOD,), (Q.CROSSING_PERIOD,)),
    WAVE_DIRECTION: ((Q.WAVE_FROM,), (Q.WAVE_TO,), (Q.PEAK_WAVE_FROM,), (Q.PEAK_WAVE_TO,)),
    ICE_CONCENTRATION: ((Q.ICE_CONCENTRATION,),),
    ICE_THICKNESS: ((Q.ICE_THICKNESS,), (Q.CELL_ICE_THICKNESS,)),
}
_FIELDS = {part: name for name, forms in FORMS.items() for form in forms for part in form}

# Each true component, and its counterpart along the axes of a grid.
ALONG_GRID = {
    Q.WIND_EAST: Q.WIND_X,
    Q.WIND_NORTH: Q.WIND_Y,
    Q.CURRENT_EAST: Q.CURRENT_X,
    Q.CURRENT_NORTH: Q.CURRENT_Y,
}
TRUE_COMPONENT = {along: true for true, along in ALONG_GRID.items()}
