"""What a master should hear first about a track, whether or not it breaks a limit."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.costing.costing import Costing
from seaweigh.costing.leg_costs import Sailed
from seaweigh.costing.legs import Legs
from seaweigh.errors import Alert
from seaweigh.geo.positions import Position
from seaweigh.geo.times import short_time
from seaweigh.vessel.ice import UNCONFIRMED
from seaweigh.vessel.motor_ship import MotorShip
from seaweigh.weather.time_axis import DAY
from seaweigh.weather.weather import ICE_CONCENTRATION, ICE_EDGE

_ICE_NORTH_DEG, _ICE_SOUTH_DEG = 66.0, -60.0

# By field: the unit, and the WMO's thresholds from the highest down, on the Beaufort scale and on
# that of the state of the sea.
_SCALES = {
    "wind_speed_kn": (".0f", "kn", ((64, "hurricane-force wind"), (48, "storm-force wind"))),
    "wave_height_m": (".1f", "m", ((14, "a phenomenal sea"), (9, "a very high sea"))),
}


def heavy_weather(sailed: Sailed) -> list[Alert]:
    """An alert for wind of force 10 or more, and one for a sea of state 8 or more."""
    alerts = []
    for key, (form, unit, scale) in _SCALES.items():
        values, fractions = sailed.peaks[key]
        leg = int(np.argmax(values))
        worst = format(values[leg], form)
        # Judged as printed, since the Beaufort scale is in whole knots.
        words = next((words for least, words in scale if float(worst) >= least), None)
        if words:
            (lat, lon), time = sailed.legs.point(leg, fractions[leg])
            where = f"{Position(lat, lon)}, {short_time(time)}"
            alerts.append(Alert(f"The track meets {words}: {worst} {unit} at {where}."))
    return alerts


def beyond_range(sailed: Sailed) -> list[Alert]:
    """An alert for each of the vessel's models that is used outside its range."""
    caveats = sailed.costing.vessel.caveats
    found, at_peaks = caveats(sailed.state), caveats(_at_peaks(sailed).state)
    brief = [
        words
        for words, used in found.items()
        if np.any(at_peaks.get(words, False)) and not used.any()
    ]
    return [
        *map(Alert, with_hours(sailed, found)),
        *(Alert(f"{words} (briefly).") for words in brief),
    ]


def about_money(costing: Costing) -> list[Alert]:
    """An alert if money is counted at prices that are not the user's."""
    ship = costing.vessel
    if not isinstance(ship, MotorShip) or all(each.name != "money" for each in costing.criteria):
        return []
    words = {"fuel_usd_t": "fuel at {:,.0f} USD a tonne", "hire_usd_day": "{:,.0f} USD a day"}
    assumed = {
        k: v.format(getattr(ship.particulars, k)) for k, v in words.items() if k in ship.estimates
    }
    if not assumed:
        return []
    hire = ", which makes her service speed pay" * ("hire_usd_day" in assumed)
    keys = " and ".join(assumed)
    return [Alert(f"Money assumes {' and '.join(assumed.values())}{hire}. Give her {keys}.")]


def about_ice(points: Floats, sailed: Sailed) -> Iterator[str]:
    """What is not known of the ice along a track through some points, and what is not modelled."""
    ice, sea, state = sailed.costing.weather.ice.get(ICE_CONCENTRATION), sailed.sea, sailed.state
    if ice is None:
        if points[:, 0].max() > _ICE_NORTH_DEG or points[:, 0].min() < _ICE_SOUTH_DEG:
            yield Alert(
                "The route enters polar waters, and sea ice is not modelled. Add a weather file "
                "with the ice's concentration."
            )
        return
    blind = ((state.lat > _ICE_NORTH_DEG) | (state.lat < _ICE_SOUTH_DEG)) & ~sea.ice_known
    in_ice = sea.ice_concentration >= ICE_EDGE
    flagged = {
        "The route enters polar waters of which the ice field does not tell": blind,
        "She is in ice, whose resistance is left out, so time and fuel are too low": in_ice,
    }
    yield from map(Alert, with_hours(sailed, flagged))
    beyond = max(ice.times[0] - state.time.min(), state.time.max() - ice.times[-1])
    if beyond > DAY and ice.nonzero:
        yield f"The ice covers {ice.span}, and is held for {beyond / DAY:.0f} days beyond that."
    if sailed.costing.vessel.ice_class in UNCONFIRMED and sea.ice_concentration.any():
        yield "The ice multipliers of Canada's system are not confirmed against its standard."


def with_hours(sailed: Sailed, flagged: dict[str, Bools]) -> Iterator[str]:
    """Each sentence that holds at some sample, with the hours for which it does."""
    for words, used in flagged.items():
        hours = float(sailed.mean(1.0 * used) @ sailed.hours)
        if hours > 0.999 * sailed.hours.sum():
            yield f"{words}."
        elif hours:
            yield f"{words} ({hours:.1f} h of the voyage)."


def _at_peaks(sailed: Sailed) -> Sailed:
    """A thousandth of a leg at the highest sea and the strongest wind, which samples can miss."""
    legs, ends, worst = sailed.legs, [], []
    for values, fractions in sailed.peaks.values():
        worst.append(int(np.argmax(values)))
        begin = min(fractions[worst[-1]], 0.999)
        ends.append([np.hstack(legs.point(worst[-1], at)) for at in (begin, begin + 0.001)])
    start, end = np.array(ends).transpose(1, 0, 2)
    lines = sailed.costing.lines(start[:, :2].copy(), end[:, :2].copy())
    in_port = None if legs.in_port is None else legs.in_port[worst]
    times = (start[:, 2].copy(), end[:, 2].copy())
    return Sailed(sailed.costing, Legs(lines, np.arange(len(worst)), *times, in_port))
