"""Measured data for a ship: her GZ curve, her fuel and power tables, and her responses."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, checked_choice, checked_number, unknown_name
from seaweigh.files.table import read_table
from seaweigh.vessel.engine import PowerTable
from seaweigh.vessel.fuel import FuelCurve, fit_fuel
from seaweigh.vessel.motions import MeasuredResponses
from seaweigh.vessel.stability import HEEL_DEG, GzCurve

_AXES = ("speed_kn", "off_bow_deg", "omega_rad_s")
_RESPONSES = ("heave_m_m", "heave_phase_deg", "pitch_deg_m", "pitch_phase_deg", "roll_deg_m")


def gz_curve(table: Mapping[str, Any], flooding_deg: float) -> GzCurve:
    """A smooth curve through a stability booklet's points, which adds no hump of its own."""
    from scipy.interpolate import PchipInterpolator

    heel, gz = _two_lists("gz", table, "heel_deg", "gz_m")
    if heel[0] > 0:
        heel, gz = np.append(0, heel), np.append(0, gz)
    needed = max(min(flooding_deg, 50), 30)
    if heel[0] < 0 or gz[0] != 0 or gz[1] <= 0 or heel[-1] < needed:
        raise InputError(
            f"gz must start upright at zero, rise from there, and reach {needed:g}° of heel; "
            "give heel in degrees and levers in metres"
        )
    fine = HEEL_DEG[heel[-1] >= HEEL_DEG]
    return GzCurve(fine, PchipInterpolator(heel, gz)(fine))


def fuel_curve(table: Mapping[str, Any]) -> FuelCurve:
    """The curve fitted to a table of tonnes an hour against speed in a calm."""
    speed, rate = _two_lists("fuel", table, "speed_kn", "fuel_t_h", "curve")
    if min(speed.min(), rate.min()) <= 0:
        raise InputError(
            "fuel needs speeds and rates above 0; leave out the row for a ship at rest"
        )
    form = checked_choice("fuel curve", table.get("curve", "power"), ("power", "exponential"))
    return fit_fuel(speed, rate, form)


def power_table(table: Mapping[str, Any]) -> PowerTable:
    """A table of the engine's power against speed in a calm."""
    speed, kw = _two_lists("power", table, "speed_kn", "power_kw")
    if min(speed.min(), kw.min()) <= 0:
        raise InputError("power needs speeds and kW above 0; leave out the row for a ship at rest")
    if np.any(np.diff(kw) <= 0):
        raise InputError("power_kw must rise with speed; give one draught's curve, in a calm")
    return PowerTable(speed, kw)


def fitted_speeds_kn(fit: Any) -> tuple[float, float] | None:
    """From the record of a fit to a log, the speeds that the log covered."""
    if fit is None:
        return None
    speeds = fit.get("speed_kn") if isinstance(fit, Mapping) else None
    if not isinstance(speeds, list | tuple) or len(speeds) != 2:
        raise InputError("fit needs speed_kn = [lowest, highest]; restore that, or remove [fit]")
    low, high = (checked_number("fit speed_kn", each) for each in speeds)
    return low, high


def read_responses(path: Path) -> MeasuredResponses:
    """From a table with a row for each speed, heading and wave frequency."""
    spellings = {name: [name.replace("_", "")] for name in (*_AXES, *_RESPONSES)}
    table = read_table(path, spellings, optional=["roll_deg_m"])
    columns = {name: table.numbers(name) for name in table.columns}
    axes, places = zip(*(np.unique(columns[a], return_inverse=True) for a in _AXES), strict=True)
    shape = tuple(len(axis) for axis in axes)
    if min(shape[1:]) < 2 or (axes[1][0], axes[1][-1]) != (0, 180):
        raise InputError(
            f"{path}: give two frequencies or more, and off_bow_deg from 0 (head seas) to 180"
        )
    filled = np.zeros(shape, dtype=int)
    np.add.at(filled, places, 1)
    if np.any(filled != 1):
        at = np.argwhere(filled != 1)[0]
        point = ", ".join(f"{n} = {axis[i]:g}" for n, axis, i in zip(_AXES, axes, at, strict=True))
        raise InputError(f"{path}: {filled[tuple(at)]} rows have {point}; give exactly one")
    order = np.argsort(np.ravel_multi_index(places, shape))
    grid = {name: values[order].reshape(shape) for name, values in columns.items()}
    return MeasuredResponses(
        speed_kn=axes[0],
        off_bow_rad=np.radians(axes[1]),
        omega=axes[2],
        heave=grid["heave_m_m"] * np.exp(1j * np.radians(grid["heave_phase_deg"])),
        pitch=np.radians(grid["pitch_deg_m"]) * np.exp(1j * np.radians(grid["pitch_phase_deg"])),
        roll=np.radians(grid["roll_deg_m"]) if "roll_deg_m" in grid else None,
        passed_over=tuple(table.passed_over()),
    )


def _two_lists(name: str, table: Any, x: str, y: str, *others: str) -> tuple[Floats, Floats]:
    remedy = f"{name} needs the lists {x} and {y}, of one length, with three values or more"
    if not isinstance(table, Mapping):
        raise InputError(remedy)
    for key in table:
        if key not in (x, y, *others):
            raise InputError(f"{name} has an {unknown_name('key', key, (x, y, *others))}")
    lists = [table.get(key, ()) for key in (x, y)]
    if any(np.ndim(np.array(each, object)) != 1 for each in lists):
        raise InputError(remedy)
    first, second = (
        np.array([checked_number(f"{name} {key}", value, -np.inf) for value in each])
        for key, each in zip((x, y), lists, strict=True)
    )
    if not 3 <= len(first) == len(second):
        raise InputError(remedy)
    if np.any(np.diff(first) <= 0):
        raise InputError(f"{name} {x} must rise from each value to the next; sort the table")
    return first, second
