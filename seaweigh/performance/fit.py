"""Fitting a ship's model to her log, and testing the fit on months that it has not seen."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.arrays import Bools, Floats
from seaweigh.errors import InputError, located
from seaweigh.files.formats import FORMAT_VERSION
from seaweigh.files.output import write_text
from seaweigh.files.text import PathLike
from seaweigh.geo.times import iso_time
from seaweigh.performance.adjustment import (
    BEND,
    COUNT,
    DETAIL,
    DRAUGHT,
    LEVEL,
    PRIOR_SD,
    TILT,
    WAVES,
    WIND,
    Adjustable,
)
from seaweigh.performance.check import LogCheck, checked, median_error
from seaweigh.performance.held_out import folds_of, regression
from seaweigh.performance.rows import Rows, WeatherSource, usable_rows
from seaweigh.vessel.engine import consumption_t_h
from seaweigh.vessel.motor_ship import MotorShip, file_keys
from seaweigh.vessel.powering import RESISTANCE

# The least ratio of the 90th to the 10th percentile from which an effect is fitted. Over less, the
# errors of the speed log and the weather that no column shows would pass for it.
_SPEED_RANGE, _READING_RANGE, _BEND_RANGE, _DRAUGHT_RANGE = 1.15, 1.25, 1.3, 1.1
# Assumed standard deviations: of the meters' own bias, of a specific consumption that no log
# confirms, and of a sea margin.
_METER_SD, _SFOC_SD, _MARGIN_SD = 0.02, 0.05, 0.1
_POOR_FIT = 0.2
_HEADING = "# Fitted to the ship's log. [power] is for a calm, at draught_m.\n"


@dataclass(frozen=True, eq=False)
class ShipFit:
    """A ship's model fitted to her log: what ``fit_ship`` returns.

    Parameters
    ----------
    ship : MotorShip
        The fitted ship. Her ``fuel_uncertainty`` is that of one month's fuel.
    before, after : LogCheck
        The ship as given, and the fitted one, against the whole log.
    estimates : dict of str to dict
        For ``level``, ``speed_exponent``, ``draught_exponent``, ``wind_factor`` and
        ``wave_factor``: the ``prior``, the ``value``, its standard deviation ``sd``, and whether
        it could be ``fitted``. The level is that in a calm at the log's median speed, over the
        given ship's.
    held_out_error : float
        The median error on each part of the log, of a fit to the rest.
    regression_error : float
        The same for a regression of the logarithm on speed, draught, wind and waves.
    held_out_by : {"month", "fifth"}
        What the parts are. A log of under three months is cut in five.
    warnings : list of str
        What the log could not tell, and what was assumed.
    """

    ship: MotorShip
    before: LogCheck
    after: LogCheck
    estimates: dict[str, dict[str, Any]]
    held_out_error: float
    regression_error: float
    held_out_by: str
    warnings: list[str]

    def save(self, path: PathLike) -> None:
        """Write the fitted ship as a vessel file.

        Parameters
        ----------
        path : str or path-like
            The ``.toml`` file, which is written whole or not at all.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        import tomli_w

        path, keys = Path(path), file_keys(self.ship)
        if "responses" in keys:
            keys["responses"] = Path(os.path.relpath(keys["responses"], path.parent)).as_posix()
        write_text(
            path, _HEADING + tomli_w.dumps({"format_version": FORMAT_VERSION} | _plain(keys))
        )

    def __repr__(self) -> str:
        return (
            f"ShipFit(median error {self.before.median_error:.1%} before, "
            f"{self.after.median_error:.1%} after, {self.held_out_error:.1%} held out)"
        )


def fit_ship(
    ship: MotorShip, log: PathLike, *, weather: WeatherSource = None, day_first: bool | None = None
) -> ShipFit:
    """Fit a ship's level, speed exponent, and effects of draught and weather to her log.

    The fit is robust to bad rows, and stays near the given ship where the log says little. An
    effect that the log's range cannot show keeps its prior, with a warning.

    Parameters
    ----------
    ship : MotorShip
        The ship as she is known. The fitted one has the default ``speed_loss``.
    log : str or path-like
        Noon reports or sensor data, as for ``check_ship``.
    weather : Weather, or files to read it from, optional
        Gives wind, waves and currents along the log's positions. By default its columns do.
    day_first : bool, optional
        Whether 03/04/2023 is the 3rd of April. By default the log's other dates must settle it.

    Returns
    -------
    ShipFit
        The fitted ship, the estimates, and the error on months that were left out.

    Raises
    ------
    InputError
        As ``check_ship`` does, or if the log has her need less power the faster she goes.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> speeds = [9 + day % 6 for day in range(28)]
    >>> rows = [f"2025-02-{at:02},{kn},{0.02 * kn**2.8}" for at, kn in enumerate(speeds, 1)]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "noon.csv")
    ...     _ = file.write_text("\\n".join(["date,speed (kn),fuel (t/day)", *rows]))
    ...     fit = fit_ship(MotorShip.preset("product_tanker"), file)
    >>> round(fit.estimates["speed_exponent"]["value"], 1)
    2.8
    """
    rows, as_given = usable_rows(ship, log, weather, day_first)
    prior = ship.changed(speed_loss=RESISTANCE, sailing_draught_m=None, fixed_speed_kn=None)
    model = Adjustable(prior, rows, _sfoc_g_kwh(prior, rows))
    free, warnings = _what_can_be_fitted(rows)
    if ship.speed_loss != prior.speed_loss:
        warnings.append(f'The fitted ship has speed_loss = "{RESISTANCE}", in place of her own.')
    whole = model.estimate(free, np.ones(len(rows.observed), dtype=bool))

    held_out_by, fold = folds_of(rows.seconds)
    held_out, refits, biases = np.empty(len(fold)), [], []
    for out in (fold == each for each in np.unique(fold)):
        refits.append(model.estimate(free, ~out, whole.values).values)
        held_out[out] = model.predicted(refits[-1])[out]
        biases.append(np.median(np.log(rows.observed[out] / held_out[out])))
    jackknife = (len(refits) - 1) * np.cov(np.transpose(refits), bias=True)
    estimates = _estimates(model, free, whole.values, (whole.covariance, jackknife))
    variance = np.average(np.square(biases), weights=np.unique(fold, return_counts=True)[1])
    variance = max(variance, (estimates["level"]["sd"] / estimates["level"]["value"]) ** 2)
    variance += _METER_SD**2
    if rows.quantity == "power":
        variance += _SFOC_SD**2
    if not (rows.has_wind or rows.has_waves):
        variance += _MARGIN_SD**2

    error = median_error(held_out, rows.observed)
    regression_error = median_error(regression(rows, fold), rows.observed)
    if error > 1.5 * regression_error + _METER_SD:
        warnings.append(
            "A regression predicts this log much better than the ship's physics can. Check that "
            "its values are measured, and that the particulars are hers."
        )
    if error > _POOR_FIT:
        variance = max(variance, error**2)
        warnings.insert(0, "Even fitted, the model does not explain this log. Do not rely on it.")
    record = {
        "log": Path(log).name,
        "rows": len(fold),
        "first": iso_time(rows.seconds.min()),
        "last": iso_time(rows.seconds.max()),
        "speed_kn": [round(float(kn), 1) for kn in (model.low_kn, model.high_kn)],
        "held_out_error": _rounded(error),
    }
    for name, each in estimates.items():
        if each["fitted"]:
            record |= {name: _rounded(each["value"]), f"{name}_sd": _rounded(each["sd"], 2)}
    if rows.has_wind and not rows.has_waves:
        # Resistance grows as the square of the height.
        record["estimated_sea_share"] = _rounded(math.exp(whole.values[WAVES] / 2))
    with located(log):
        fitted = _adjusted(ship, model, whole.values, estimates, record, math.sqrt(variance))
    after = checked(rows, rows.predicted(fitted))
    warnings += _far_from_prior(whole.values, rows)
    return ShipFit(
        ship=fitted,
        before=checked(rows, as_given),
        after=after,
        estimates=estimates,
        held_out_error=error,
        regression_error=regression_error,
        held_out_by=held_out_by,
        warnings=[*warnings, *after.warnings],
    )


def _sfoc_g_kwh(ship: MotorShip, rows: Rows) -> float:
    """The ship's own, unless the log has both fuel and power."""
    own, log = ship.particulars.sfoc_g_kwh, rows.log
    if rows.quantity == "power" or "power" not in log.values:
        return own
    kw = log.values["power"][rows.used]
    if not np.any(kw > 0):
        return own
    expected = consumption_t_h(kw[kw > 0], ship.particulars.engine_kw, own)
    found = own * float(np.median(rows.observed[kw > 0] / expected))
    if not 145 <= found <= 350:
        raise InputError(
            f"{log.table.path}: {log.heading_of('fuel')} and {log.heading_of('power')} make "
            f"{found:.3g} g/kWh, and engines burn 160 to 250; check the units of both"
        )
    return _rounded(found)


def _what_can_be_fitted(rows: Rows) -> tuple[Bools, list[str]]:
    def spread(values: Floats) -> float:
        return float(np.quantile(values, 0.9) / np.quantile(values, 0.1))

    free, warnings = np.ones(COUNT, dtype=bool), []
    low, high = np.quantile(rows.speed_kn, [0.1, 0.9])
    cannot = "so the speed exponent cannot be fitted, and keeps its prior"
    free[[BEND, DETAIL]] = high / low >= _BEND_RANGE
    if high / low < _SPEED_RANGE:
        warnings.append(
            f"The log's range of speeds is too narrow, at {low:.1f} to {high:.1f} kn, {cannot}. "
            "Add voyages at other speeds."
        )
    elif spread(rows.observed) < _READING_RANGE:
        warnings.append(
            f"She held nearly one engine setting, {cannot}. Add voyages at other settings."
        )
    if warnings:
        free[[TILT, BEND, DETAIL]] = False
    if spread(rows.draught_m) < _DRAUGHT_RANGE:
        free[DRAUGHT] = False
        warnings.append("The log is all at about one draught, so its effect keeps its prior.")
    if not (rows.has_wind or rows.has_waves):
        free[[WIND, WAVES]] = False
        warnings.append(
            "The fitted level includes the weather that she met, which a voyage would then count "
            "twice. That is commonly 10 to 20% of the fuel."
        )
    elif not rows.has_waves:
        warnings.append("Waves that are estimated cannot fit wave_factor, which keeps its prior.")
    elif not rows.has_wind:
        free[WIND] = False
        warnings.append("Wind that is estimated cannot fit wind_factor, which keeps its prior.")
    return free, warnings


def _estimates(
    model: Adjustable, free: Bools, numbers: Floats, covariances: tuple[Floats, Floats]
) -> dict[str, dict[str, Any]]:
    """In a user's terms. Each standard deviation is the larger that two covariances give."""
    ship, none = model.ship.particulars, np.zeros(COUNT)
    speeds = np.append(model.middle_kn, np.linspace(model.low_kn / 1.01, model.high_kn * 1.01, 20))

    def calm(at: Floats) -> Floats:
        return model.reading(at, model.calm_kw(at, speeds))

    def exponent(at: Floats) -> float:
        return float(np.polyfit(np.log(speeds), np.log(calm(at)), 1)[0])

    given = model.ship.engine
    as_given = (given.fuel_t_h if model.rows.quantity == "fuel" else given.power_kw)(speeds)[0]
    terms: dict[str, tuple[int, Callable[[Floats], float]]] = {
        "level": (LEVEL, lambda at: float(calm(at)[0] / as_given)),
        "speed_exponent": (TILT, exponent),
        "draught_exponent": (DRAUGHT, lambda at: ship.draught_exponent + float(at[DRAUGHT])),
        "wind_factor": (WIND, lambda at: ship.wind_factor * math.exp(at[WIND])),
        "wave_factor": (WAVES, lambda at: ship.wave_factor * math.exp(at[WAVES])),
    }
    estimates = {}
    for name, (place, term) in terms.items():
        fitted = bool(free[place]) and (place != WAVES or model.rows.has_waves)
        at = numbers if fitted else none
        slope = np.array([term(at + 1e-4 * step) - term(at) for step in np.eye(COUNT)]) / 1e-4
        sd = abs(slope[place]) * PRIOR_SD[place]
        if fitted:
            sd = math.sqrt(max(slope @ each @ slope for each in covariances))
        prior = 1.0 if place == LEVEL else term(none)
        estimates[name] = {"prior": prior, "value": term(at), "sd": float(sd), "fitted": fitted}
    return estimates


def _adjusted(
    ship: MotorShip,
    model: Adjustable,
    numbers: Floats,
    estimates: dict[str, dict[str, Any]],
    record: dict[str, Any],
    uncertainty: float,
) -> MotorShip:
    """The given ship, with a table of power in place of whatever set her curves."""
    prior = model.ship.particulars
    keys: dict[str, Any] = dict.fromkeys(["fuel", "top_fuel_t_h", "fuel_exponent"])
    keys |= {"speed_loss": RESISTANCE, "fit": record}
    keys["fuel_uncertainty"] = _rounded(min(uncertainty, 1), 2)
    if model.sfoc_g_kwh != prior.sfoc_g_kwh or "power" in file_keys(ship):
        keys["sfoc_g_kwh"] = model.sfoc_g_kwh
    for name in ("draught_exponent", "wind_factor", "wave_factor"):
        if estimates[name]["fitted"]:
            keys[name] = _rounded(estimates[name]["value"])
    if "draught_exponent" in keys:
        keys["draught_exponent"] = min(max(keys["draught_exponent"], 0.0), 2.0)

    def table(low_kn: float, high_kn: float) -> dict[str, list[float]]:
        speeds = np.arange(max(math.floor(low_kn), 1), math.ceil(high_kn) + 2, dtype=float)
        kw = model.calm_kw(numbers, speeds)
        if np.any(np.diff(kw) <= 0):
            raise InputError(
                "by this log she needs less power the faster she goes; check the columns of speed "
                "and fuel"
            )
        return {"speed_kn": speeds.tolist(), "power_kw": [_rounded(each) for each in kw]}

    # Her top speed may follow from the table, which must then reach it.
    low_kn, high_kn = min(prior.min_speed_kn, model.low_kn), max(prior.top_speed_kn, model.high_kn)
    unloaded = keys | {"sailing_draught_m": None, "fixed_speed_kn": None}
    first = ship.changed(**unloaded, power=table(low_kn, high_kn)).particulars
    power = table(min(low_kn, first.min_speed_kn), max(high_kn, first.top_speed_kn))
    return ship.changed(**keys, power=power)


def _far_from_prior(numbers: Floats, rows: Rows) -> list[str]:
    causes = {
        TILT: ("speed exponent", "A noisy speed, or fuel that includes the generators, lowers it"),
        DRAUGHT: ("effect of draught", "Check the draughts, and whether trim or fouling changed"),
        WIND: ("effect of wind", "Check the wind's unit, and whether it is true or apparent"),
    }
    if rows.has_waves:
        causes[WAVES] = ("effect of waves", "Check the waves' unit, and their direction")
    return [
        f"The fitted {what} is far from what is usual. {remedy}."
        for place, (what, remedy) in causes.items()
        if abs(numbers[place]) > 2 * PRIOR_SD[place]
    ]


def _rounded(value: float, figures: int = 4) -> float:
    return float(f"{value:.{figures}g}")


def _plain(value: Any) -> Any:
    """Arrays as lists and numpy's numbers as Python's, which is all that TOML takes."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return value.tolist() if hasattr(value, "tolist") else value
