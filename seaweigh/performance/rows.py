"""The rows of a log that show a ship under way, with a cause for each of the others."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from seaweigh.arrays import Bools, Floats, Ints
from seaweigh.errors import InputError
from seaweigh.files.text import PathLike
from seaweigh.geo.geodesy import FOOT_M, KNOT_MS
from seaweigh.geo.times import HOUR
from seaweigh.performance.exposure import LONGEST_MEAN_H, Samples, exposure_of
from seaweigh.performance.log import SPEEDS, Log, fuel_t_h, read_fuel_as, read_log
from seaweigh.vessel.motor_ship import MotorShip, estimated_sea_share, sailing_draughts_m
from seaweigh.weather.io.crop import Extent
from seaweigh.weather.io.reading import read_needed
from seaweigh.weather.weather import Weather

WeatherSource = Weather | PathLike | Iterable[PathLike] | None

CAUSES = {
    "no_time": "time missing or unreadable",
    "duplicate": "same time as an earlier row",
    "no_speed": "speed missing or unreadable",
    "stopped": "in port, at anchor or drifting",
    "manoeuvring": "well under her least speed",
    "too_fast": "faster than she can go",
    "no_reading": "fuel or power missing, or the hours that it is for",
    "zero_reading": "under way with no fuel or power",
    "bad_draught": "a draught at which she cannot sail",
    "no_weather": "wind or waves missing or impossible",
}
_STOPPED_KN, _MANOEUVRING, _TOO_FAST = 2.0, 0.75, 1.35
_FEWEST_ROWS, _FEWEST_TO_JUDGE = 10, 40
# No estimate from a hull is out by this factor, and the units that are mistaken differ by more.
_IMPLAUSIBLE, _DOUBTFUL = 3.0, 1.6
_LIKELY_UNITS = ("t/day", "t/h", "kg/h")


@dataclass(frozen=True, eq=False)
class Rows:
    """A log's usable rows. ``causes`` has an entry for every row, which is empty for these.

    ``observed`` is of the ``quantity``: "fuel" in tonnes an hour, or else "power" in kW.
    """

    log: Log
    causes: np.ndarray
    quantity: str
    observed: Floats
    seconds: Floats
    draught_m: Floats
    samples: Samples
    has_wind: bool
    has_waves: bool
    notes: list[str]

    @property
    def used(self) -> Bools:
        """Which of the log's rows these are."""
        return np.asarray(self.causes == "")

    @property
    def speed_kn(self) -> Floats:
        """Each row's speed through the water."""
        return self.samples.mean(self.samples.speed_kn)

    def dropped(self) -> dict[str, int]:
        """The number of rows that are left out, by cause."""
        counts = Counter(self.causes.tolist())
        return {cause: counts[cause] for cause in CAUSES if counts[cause]}

    def loadings(self, ship: MotorShip) -> Iterator[tuple[MotorShip, Ints, Samples]]:
        """For each draught: the ship at it, and the numbers and values of its samples."""
        draughts = self.draught_m[self.samples.row]
        for draught_m in np.unique(draughts).tolist():
            some = np.flatnonzero(draughts == draught_m)
            yield ship.at_draught(draught_m), some, self.samples.take(some)

    def predicted(self, ship: MotorShip) -> Floats:
        """What a ship's model gives for each row, just as it would cost a leg."""
        values = np.empty(len(self.samples.row))
        share = 1.0 if self.has_waves else estimated_sea_share(ship)
        for loaded, some, samples in self.loadings(ship.changed(fixed_speed_kn=None)):
            state = replace(samples, wave_m=samples.wave_m * share).state(loaded)
            in_kw = self.quantity == "power"
            values[some] = loaded.engine.power_kw(state["engine"]) if in_kw else state["fuel"]
        # A following gale can leave no power to ask for, and logarithms are taken of these.
        return np.maximum(self.samples.mean(values), 1e-3 * np.median(values))


def usable_rows(
    ship: MotorShip, path: PathLike, weather: WeatherSource, day_first: bool | None
) -> tuple[Rows, Floats]:
    """A log's usable rows, and what the ship's model gives for them.

    The log is refused if its units are implausible for the ship, or too little is left.
    """
    if not isinstance(ship, MotorShip):
        raise InputError("only a motor ship can be held against a log; give one's file or preset")
    log = read_log(Path(path), day_first, needs_utc=bool(weather))
    quantity = "fuel" if "fuel" in log.values else "power"
    speed_kn, reading = log.get(*SPEEDS), log.values[quantity]
    assert speed_kn is not None
    _require_usual_speeds(ship, log, speed_kn)
    draught_m, notes = _draughts(ship, log)
    exposure = exposure_of(log, speed_kn, _loaded(weather, log))
    low_m, high_m = sailing_draughts_m(ship)
    causes = np.full(len(log), "", dtype=object)
    for cause, bad in (
        ("no_time", np.isnan(log.seconds)),
        ("duplicate", pd.Index(log.seconds).duplicated()),
        ("no_speed", np.isnan(speed_kn)),
        ("stopped", speed_kn < _STOPPED_KN),
        ("manoeuvring", speed_kn < _MANOEUVRING * ship.particulars.min_speed_kn),
        ("too_fast", speed_kn > _TOO_FAST * ship.particulars.top_speed_kn),
        ("no_reading", np.isnan(reading)),
        ("zero_reading", reading <= 0),
        ("bad_draught", ~((draught_m >= low_m) & (draught_m <= high_m))),
        ("no_weather", exposure.samples.unusable()),
    ):
        causes[bad & (causes == "")] = cause
    used = causes == ""
    rows = Rows(
        log,
        causes,
        quantity,
        reading[used],
        log.seconds[used],
        draught_m[used],
        exposure.samples.of_rows(used),
        exposure.has_wind,
        exposure.has_waves,
        [*notes, *exposure.notes],
    )
    if used.sum() < _FEWEST_ROWS:
        why = "; ".join(f"{count:,}: {CAUSES[cause]}" for cause, count in rows.dropped().items())
        raise InputError(
            f"{path}: only {used.sum()} of {len(log):,} rows can be used, and {_FEWEST_ROWS} are "
            f"needed ({why or 'none is dropped'}); mend those, or give a longer log"
        )
    predicted = rows.predicted(ship)
    _refuse_a_counter(rows, predicted)
    rows = _in_plausible_units(ship, rows, predicted)
    return replace(rows, notes=[*_doubts(rows, predicted), *rows.notes]), predicted


def _refuse_a_counter(rows: Rows, predicted: Floats) -> None:
    """Errors rise as often as they fall, but a running total only rises until it is reset."""
    if rows.quantity != "fuel" or "/" in rows.log.columns["fuel"].unit:
        return
    order = np.argsort(rows.seconds)
    rises = np.diff(rows.observed[order]) > 0
    over = np.diff(np.log(rows.observed / predicted)[order])
    if len(rises) >= _FEWEST_TO_JUDGE and (rises.all() or np.mean(rises & (over > 0.05)) > 0.62):
        raise InputError(
            f"{rows.log.table.path}: {rows.log.heading_of('fuel')} seems to be a running total; "
            "give what was burnt in each row"
        )


def _doubts(rows: Rows, predicted: Floats) -> Iterator[str]:
    times = float(np.median(rows.observed / predicted))
    if not 1 / _DOUBTFUL < times < _DOUBTFUL:
        yield (
            f"The log's {rows.quantity} is {times:.2g} times the given model's, which is more than "
            "fouling explains. Check its unit, that it is all the main engine's, and the ship."
        )
    faulty = {
        cause: count
        for cause, count in rows.dropped().items()
        if cause not in ("stopped", "manoeuvring", "duplicate")
    }
    if sum(faulty.values()) > len(rows.observed) / 4:
        worst = max(faulty, key=lambda cause: faulty[cause])
        yield (
            f"{sum(faulty.values()):,} rows are dropped as faulty, most for: {CAUSES[worst]}. "
            "Those that are left may not be typical."
        )


def _loaded(weather: WeatherSource, log: Log) -> Weather | None:
    if weather is None or isinstance(weather, Weather):
        return weather
    files = [weather] if isinstance(weather, str | os.PathLike) else list(weather)
    if not files:
        return None
    points = log.points()
    placed = np.isfinite(points[:, 0] + log.seconds)
    if not placed.any():
        raise InputError(f"{log.table.path}: no row has a readable time and position; check them")
    span = (log.seconds[placed].min() - LONGEST_MEAN_H * HOUR, log.seconds[placed].max())
    return read_needed(files, lambda: Extent.around(points[placed], [span]), {})


def _require_usual_speeds(ship: MotorShip, log: Log, speed_kn: Floats) -> None:
    moving, top_kn = speed_kn[speed_kn >= _STOPPED_KN], ship.particulars.top_speed_kn
    if len(moving) and np.quantile(moving, 0.75) > _TOO_FAST * top_kn:
        heading = log.heading_of(*SPEEDS, "distance")
        raise InputError(
            f"{log.table.path}: by {heading} she often makes {np.quantile(moving, 0.75):.3g} kn, "
            f"and her top speed is {top_kn:.3g}; check whether it is in km/h, and the ship's speeds"
        )


def _draughts(ship: MotorShip, log: Log) -> tuple[Floats, list[str]]:
    """To a decimetre, so that rows share a loading. A blank takes the last one noted."""
    given = log.get("draught")
    if given is None or np.isnan(given).all():
        own_m = ship.particulars.draught_m
        note = f"The log has no draught, so the ship's own {own_m:g} m is used throughout."
        return np.full(len(log), own_m), [note]
    (low_m, high_m), usual = sailing_draughts_m(ship), float(np.nanmedian(given))
    if not low_m <= usual <= high_m:
        hint = "whether it is in feet" if low_m <= usual * FOOT_M <= high_m else "its unit"
        raise InputError(
            f"{log.table.path}: {log.heading_of('draught', 'draught aft')} is usually "
            f"{usual:.3g} m, and this ship sails at {low_m:.1f} to {high_m:.1f} m; check {hint}, "
            "and her draught_m"
        )
    in_order = pd.Series(given).iloc[np.argsort(log.seconds, kind="stable")]
    filled = in_order.ffill().bfill().sort_index().to_numpy()
    blank = int(np.isnan(given).sum())
    notes = [f"In {blank:,} rows the draught is blank, and the last one noted is used."]
    return filled.round(1), notes if blank else []


def _in_plausible_units(ship: MotorShip, rows: Rows, predicted: Floats) -> Rows:
    log, used = rows.log, rows.used
    column = log.columns[rows.quantity]

    def times(values: Floats) -> float:
        return float(np.median(values / predicted))

    def is_plausible(values: Floats) -> bool:
        return 1 / _IMPLAUSIBLE < times(values) < _IMPLAUSIBLE

    likely = []
    if rows.quantity == "fuel":
        per_report = ["t"] if "hours" in log.values else []
        units = (*per_report, *_LIKELY_UNITS)
        likely = [unit for unit in units if is_plausible(fuel_t_h(log, unit)[used])]
        if likely and not column.unit:
            read_fuel_as(log, likely[0])
            note = (
                f"{column.heading!r} has no unit; it is read as {likely[0]}, which fits the ship."
            )
            return replace(rows, observed=log.values["fuel"][used], notes=[note, *rows.notes])
    if is_plausible(rows.observed) and (column.unit or rows.quantity == "power"):
        return rows
    speed = next(key for key in (*SPEEDS, "distance") if key in log.columns)
    in_ms = np.quantile(rows.speed_kn, 0.9) / KNOT_MS < _TOO_FAST * ship.particulars.top_speed_kn
    if in_ms and not log.columns[speed].unit and not likely:
        raise InputError(
            f"{log.table.path}: {column.heading!r} does not fit the speeds of "
            f"{log.heading_of(speed)}, which may be in m/s; give both their units"
        )
    if rows.quantity == "fuel" and not column.unit:
        raise InputError(
            f"{log.table.path}: {column.heading!r} has no unit, and no usual one fits this ship; "
            f"give it, as in '{column.heading} (t/day)'"
        )
    remedy = "check its unit and that of the speed, and that the log is this ship's"
    if likely:
        remedy = f"it would fit as {likely[0]}, so check its heading"
    raise InputError(
        f"{log.table.path}: read as {column.unit or 'kW'}, {column.heading!r} is "
        f"{times(rows.observed):.3g} times what this ship should need, which is not plausible; "
        f"{remedy}"
    )
