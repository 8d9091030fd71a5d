"""Which columns of a ship's log hold what, and in which units.

A heading is a name and then a unit. The name must have one of a quantity's key words, and no word
that is foreign to it, so "ME fuel consumption" is fuel and "fuel remaining" is not.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from seaweigh.errors import InputError
from seaweigh.files.table import Table
from seaweigh.geo.geodesy import FOOT_M, KNOTS, NMI_M

FUEL_T_M3 = 0.95


def _units(*groups: tuple[str, str]) -> dict[str, str]:
    """From each spelling, without spaces or signs, to the unit's usual one."""
    return {spelling: unit for unit, spellings in groups for spelling in spellings.split()}


_MASSES = _units(
    ("t", "t mt ton tons tonne tonnes mts"),
    ("kg", "kg"),
    ("l", "l lt ltr litre litres liter liters"),
) | {"m3": "m3", "cbm": "m3"}
_PERIODS = _units(("day", "d day 24h 24hr 24hrs"), ("h", "h hr hour"), ("min", "min"), ("s", "s"))
_FUEL = {
    mass + period: f"{_MASSES[mass]}/{_PERIODS[period]}" for mass in _MASSES for period in _PERIODS
}
# Last, so that "tons" is not tonnes a second.
_FUEL |= _MASSES | {"tpd": "t/day", "mtpd": "t/day"}
_SPEED = _units(("kn", "kn kt kts knot knots"), ("m/s", "ms mps ms1"), ("km/h", "kmh kph"))
_WIND = _SPEED | _units(("Bft", "bft bf beaufort bn"), ("mph", "mph"))
_LENGTH = _units(("m", "m metre metres meter meters"), ("ft", "ft feet"), ("cm", "cm"))
_ANGLE = _units(("deg", "deg degs degree degrees degt degtrue t"))
_POWER = _units(("kW", "kw"), ("MW", "mw"), ("W", "w"), ("hp", "hp bhp shp"), ("PS", "ps"))

# What each unit is in the package's own: knots, metres, tonnes, hours and kW.
FACTORS = {
    **KNOTS,
    **{"m": 1, "ft": FOOT_M, "cm": 0.01, "nmi": 1, "km": 1000 / NMI_M},
    **{"t": 1, "kg": 1e-3, "l": FUEL_T_M3 * 1e-3, "m3": FUEL_T_M3},
    **{"day": 24, "h": 1, "min": 1 / 60, "s": 1 / 3600},
    **{"kW": 1, "MW": 1e3, "W": 1e-3, "hp": 0.7457, "PS": 0.7355},
}


@dataclass(frozen=True)
class _Quantity:
    """``needs`` are sets of words, and a name has one from each. ``may`` are its other words.

    Among several columns, one that has an earlier word of ``prefers`` wins.
    """

    needs: tuple[str, ...]
    may: str
    units: Mapping[str, str]
    prefers: str = ""

    def is_named(self, words: list[str]) -> bool:
        allowed = " ".join([*self.needs, self.may, _ANY]).split()
        return all(word in allowed for word in words) and all(
            any(word in words for word in need.split()) for need in self.needs
        )


_RESPELLINGS: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    ("°", " deg "),
    (r"\bmefoc", "me foc"),
    (r"^sea.state.(?=dir.deg)", "sea "),  # as DNV's Operational Vessel Data has it
    (r"(?<![a-z])(m[./]e|f[./]o|d[./]o)(?![a-z])", lambda found: found[1][::2]),
    # A sulphur content, the range of a scale, and a report's period are no part of a unit.
    (r"\d[\d.,]* ?%( ?s\b)?|\d+ ?[-–] ?\d+", " "),
    (r"(?<![/\d])(?<!/ )(?<!per )24 ?(hours|hrs?|h)(?![a-z])", " "),
)
_ANY = "avg average mean actual measured reported estimated by of"
_ENGINE = "me main engine engines propulsion total"
_GRADES = (
    "hfo vlsfo ulsfo lsfo hsfo lshfo lfo ifo mfo mgo mdo lsmgo ulsmgo lsgo ulsgo lsmdo lsdo do "
    "biofuel biodiesel hvo fame"
)
_GASES = "lng lpg lpgp lpgb gas methane propane butane methanol ethanol ammonia hydrogen"
_PERIOD_WORDS = "since last report slr at sea"
_SPEED_WORDS, _WAY = "speed spd velocity", "direction dir from"
_RELATIVE, _WAVES = "relative rel apparent", "wave waves sea seas"
_QUANTITIES = {
    "fuel": _Quantity(
        (f"fuel foc fo bunker bunkers consumption cons {_GRADES} {_GASES}",),
        f"{_ENGINE} {_PERIOD_WORDS} oil rate flow mass consumed used burnt burned daily",
        _FUEL,
    ),
    "power": _Quantity(("power",), f"{_ENGINE} shaft brake delivered", _POWER, "brake me main"),
    "water speed": _Quantity(
        ("stw water log",), f"{_SPEED_WORDS} through thru over the ship", _SPEED
    ),
    "speed": _Quantity((_SPEED_WORDS,), "ship vessel s", _SPEED),
    "ground speed": _Quantity(
        ("sog ground gps observed obs good",), f"{_SPEED_WORDS} over the made", _SPEED
    ),
    "distance": _Quantity(
        ("distance dist miles",),
        "run sailed steamed travelled observed obs log logged made good",
        _units(("nmi", "nm nmi miles"), ("km", "km")),
        "log logged",
    ),
    "hours": _Quantity(
        ("hours hrs duration steaming sailing elapsed running propelling since",),
        f"time run steamed underway under way me main engine {_PERIOD_WORDS}",
        _units(("h", "h hr hrs hours hhmm hmm"), ("min", "min minutes")),
        "steaming sailing propelling",
    ),
    "heading": _Quantity(
        ("heading hdg course cog",), "ship true gyro over ground", _ANGLE, "heading hdg course"
    ),
    "draught": _Quantity(("draught draft",), "mid midship midships", _LENGTH, "mean"),
    "draught forward": _Quantity(("draught draft tf", "fwd forward fore bow f tf"), "", _LENGTH),
    "draught aft": _Quantity(("draught draft ta", "aft after stern a ta"), "", _LENGTH),
    "wind force": _Quantity(("force beaufort bft bf",), "wind true scale number no", _WIND),
    "wind speed": _Quantity(("wind windspeed tws",), f"{_SPEED_WORDS} true", _WIND),
    "apparent wind": _Quantity((f"{_RELATIVE} aws", "wind aws"), _SPEED_WORDS, _WIND),
    "wind from": _Quantity(("wind twd", f"{_WAY} twd"), "true", _ANGLE),
    "apparent angle": _Quantity(
        ("wind awa", f"{_RELATIVE} awa"), f"{_WAY} angle bow off to the", _ANGLE
    ),
    "wind angle": _Quantity(("wind twa", "angle bow twa"), f"{_WAY} true off to the", _ANGLE),
    "wave height": _Quantity(
        (f"{_WAVES} swh hs",), "height ht significant sig total wind", _LENGTH, "significant total"
    ),
    "swell height": _Quantity(("swell",), "height ht wave force", _LENGTH),
    "sea state": _Quantity(("state douglas dss",), "sea scale code force", {}),
    "wave period": _Quantity(("period tp",), f"{_WAVES} peak", _units(("s", "s sec")), "peak tp"),
    "wave from": _Quantity((f"{_WAVES} mwd", f"{_WAY} mwd"), "true", _ANGLE),
    "wave angle": _Quantity((_WAVES, f"{_RELATIVE} angle bow"), f"{_WAY} off to the", _ANGLE),
}


@dataclass(frozen=True)
class Column:
    """A column's heading as typed, the words of its name, and its unit, which may be empty."""

    heading: str
    words: list[str]
    unit: str


def find_columns(table: Table, headings: list[str]) -> dict[str, list[Column] | InputError]:
    """By quantity, the column among some headings that holds it; or why none can be chosen.

    Only fuel may have several, which are its grades.
    """
    candidates: dict[str, list[Column]] = {}
    faults: dict[str, InputError] = {}
    for heading in headings:
        unit = table.units.get(heading)
        typed = f"{heading} ({unit})" if unit else heading
        found, alone = _understood(heading, typed), _understood(heading, heading)
        if unit and alone and alone[1].unit:  # the unit is given twice
            if _QUANTITIES[alone[0]].units.get("".join(_words(unit))) != alone[1].unit:
                raise InputError(
                    f"{table.path}: under {heading!r} the unit is {unit!r}; make the two agree"
                )
            found = alone
        if found:
            candidates.setdefault(found[0], []).append(found[1])
            continue
        name, rest = re.split(r"[(\[]|$", typed, maxsplit=1)
        meant = [key for key, each in _QUANTITIES.items() if each.is_named(_words(name))]
        if meant and rest:
            known = ", ".join(dict.fromkeys(_QUANTITIES[meant[0]].units.values()))
            faults[meant[0]] = InputError(
                f"{table.path}: {typed!r} is in no unit of {meant[0]} that is known; use one of "
                f"{known or 'none'}, or rename the column to have it passed over"
            )
    chosen = {key: _chosen(table, key, columns) for key, columns in candidates.items()}
    return {**faults, **chosen}


def may_be_main_engine_fuel(heading: str) -> bool:
    """Whether a heading that is not understood speaks of the main engine and of a fuel."""
    words = set(_words(heading))
    fuels = [*_QUANTITIES["fuel"].needs[0].split(), "consumed"]
    others = {"rob", "temp", "temperature", "pressure", "density", "viscosity", "cyl", "lub", "lo"}
    others |= {"cylinder", "system", "projected", "bdn", "type", "water"}
    return bool(words & {"me", "main"} and words.intersection(fuels) and not words & others)


def _words(heading: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2}|By|Of)(?=[A-Z])", " ", heading.replace("³", "3")).lower()
    for pattern, plain in _RESPELLINGS:
        text = re.sub(pattern, plain, text)
    words = re.findall(r"[a-z]+|\d+|%", text)
    return [word for word in words if word not in ("per", "in", "metric")]


def _understood(heading: str, typed: str) -> tuple[str, Column] | None:
    """The quantity and the column, by the reading that takes most of the heading for a unit."""
    words = _words(typed)
    for end in range(1, len(words) + 1):
        name, unit = words[:end], "".join(words[end:])
        for key, quantity in _QUANTITIES.items():
            if quantity.is_named(name) and (not unit or unit in quantity.units):
                return key, Column(heading, name, quantity.units.get(unit, ""))
    return None


def _chosen(table: Table, key: str, columns: list[Column]) -> list[Column] | InputError:
    if key == "fuel":
        return _chosen_fuel(table, columns)
    for word in _QUANTITIES[key].prefers.split():
        columns = [each for each in columns if word in each.words] or columns
    # The standard reports give one value in two units. Degrees beat sectors, and knots Beaufort.
    names = {frozenset(each.words) - {"deg", "degree"} for each in columns}
    if len(names) == 1 and len({each.unit for each in columns}) == len(columns):
        return [min(columns, key=lambda each: each.unit in ("", "Bft"))]
    return columns if len(columns) == 1 else _ambiguous(table, key, columns, "rename one")


def _chosen_fuel(table: Table, columns: list[Column]) -> list[Column] | InputError:
    """The main engine's before the whole ship's. Its total, or else all of its grades."""

    def grades(column: Column) -> frozenset[str]:
        return frozenset(column.words) & {*_GRADES.split(), *_GASES.split()}

    main = [each for each in columns if {"me", "main"} & set(each.words)] or columns
    totals = [each for each in main if not grades(each)]
    if len(main) > 1:
        totals = [each for each in totals if "total" in each.words]
    if len(totals) == 1:
        return totals
    remedy = "add a column 'ME total fuel', with its unit, for all that the main engine burnt"
    distinct = {grades(each) for each in main}
    if not all(distinct) or len(distinct) < len(main):
        return _ambiguous(table, "fuel", main, remedy)
    # A grade that the ship burnt and the main engine has no column for may have been hers too.
    unclaimed = [each for each in columns if grades(each) and grades(each) not in distinct]
    if unclaimed:
        return _ambiguous(table, "fuel", [main[0], *unclaimed], remedy)
    if len(main) > 1 and any(each.intersection(_GASES.split()) for each in distinct):
        return _ambiguous(table, "fuel", main, f"{remedy}, as tonnes of oil of the same energy")
    if len({each.unit for each in main}) > 1:
        return _ambiguous(table, "fuel", main, "give every grade in one unit")
    return main


def _ambiguous(table: Table, key: str, columns: list[Column], remedy: str) -> InputError:
    return InputError(
        f"{table.path}: columns {columns[0].heading!r} and {columns[1].heading!r} could both be "
        f"the {key}; {remedy}"
    )
