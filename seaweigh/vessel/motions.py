"""A ship's motions in waves, by linear theory: indicative only in extreme seas.

Spectral moments are integrated once, over speed, heading and period, for a sea with Hs = 1 m.
"""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from seaweigh.arrays import Floats, Values
from seaweigh.files.array_cache import cached_arrays
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.vessel.motion_kernel import CHANNELS, look_up
from seaweigh.vessel.particulars import Particulars
from seaweigh.vessel.seakeeping import unit_spectrum
from seaweigh.vessel.stability import GRAVITY, wave_slope_coefficient

# The range is part of the model: at forward speed the relative velocity does not converge.
_OMEGA_STEP = 0.005
OMEGA = np.arange(0.1, 2.5 + _OMEGA_STEP / 2, _OMEGA_STEP)
_ANGLES = np.linspace(0, np.pi, 91)
_PERIODS = np.geomspace(2, 30, 120)
_SPEEDS = 36
_SOURCES = ("motions.py", "seakeeping.py", "stability.py")


class Moments(NamedTuple):
    """Variances in SI units and radians. Those of the bow's motion are relative to the water."""

    bow_motion: Floats
    bow_velocity: Floats
    bow_acceleration: Floats
    pitch: Floats
    heave_velocity: Floats
    heave_acceleration: Floats
    roll: Floats


def encounter_frequency(omega: Values, speed_kn: float, off_bow_rad: Values) -> Values:
    """In rad/s; negative where the ship overtakes the waves."""
    return omega + omega**2 / GRAVITY * speed_kn * KNOT_MS * np.cos(off_bow_rad)


def heave_and_pitch(
    ship: Particulars, omega: Values, speed_kn: float, off_bow_rad: Values
) -> tuple[Values, Values]:
    """Complex transfer functions in m/m and rad/m, after Jensen, Mansour and Olsen (2004)."""
    k = omega**2 / GRAVITY
    alpha = encounter_frequency(omega, speed_kn, off_bow_rad) / omega
    kb, kd = k * ship.block_coefficient * ship.breadth_m, k * ship.draught_m
    decay = np.exp(-np.minimum(2 * kd * alpha**2, 200))
    q = kb * np.abs(alpha) * np.sinc(kb * alpha**2 / 2 / np.pi) ** 2 * decay
    response = np.exp(-kd) * (1 - kd + 1j * q) / (1 - 2 * kd * alpha**2 + 1j * alpha * q)
    u = k * ship.length_m * np.cos(off_bow_rad) / 2
    small = np.abs(u) < 1e-3
    moment = np.where(small, u / 3, (np.sin(u) - u * np.cos(u)) / np.where(small, 1, u**2))
    return response * np.sinc(u / np.pi), response * (6j / ship.length_m * moment)


def roll(ship: Particulars, omega: Values, speed_kn: float, off_bow_rad: Values) -> Values:
    """The amplitude in rad/m of a damped oscillator, driven by the slope of the waves.

    Oblique waves average out along the hull, and those shorter than the breadth do not roll her.
    """
    k, natural = omega**2 / GRAVITY, 2 * np.pi / ship.roll_period_s
    tuning = encounter_frequency(omega, speed_kn, off_bow_rad) / natural
    slope = wave_slope_coefficient(ship.kg_m, ship.draught_m) * k * np.sin(off_bow_rad)
    along = 1 + (k * ship.length_m * np.cos(off_bow_rad)) ** 2 / 12
    resonance = (1 - tuning**2) ** 2 + (2 * ship.roll_damping * tuning) ** 2
    longer_than_breadth = k * ship.breadth_m <= 2 * np.pi
    return np.where(longer_than_breadth, slope / np.sqrt(along * resonance), 0.0)


def moments(
    ship: Particulars,
    speed_kn: float,
    off_bow_rad: Floats,
    peak_period_s: Floats,
    responses: tuple[Values, Values, Values] | None = None,
) -> Moments:
    """By angle and period, for Hs = 1 m; from given heave, pitch and roll, or else estimated."""
    angle, bow_m = off_bow_rad[:, None], ship.length_m / 2
    heave, pitch, rolling = responses or (
        *heave_and_pitch(ship, OMEGA, speed_kn, angle),
        roll(ship, OMEGA, speed_kn, angle),
    )
    bow = heave + bow_m * pitch
    wave = np.exp(1j * OMEGA**2 / GRAVITY * bow_m * np.cos(angle))
    relative, bow, pitch, heave, rolling = (
        (z * z.conj()).real for z in (bow - wave, bow, pitch, heave, rolling)
    )
    met = encounter_frequency(OMEGA, speed_kn, angle) ** 2
    squares = (relative, relative * met, bow * met**2, pitch, heave * met, heave * met**2, rolling)
    energy = unit_spectrum(OMEGA[:, None], peak_period_s) * _OMEGA_STEP
    energy[energy < 1e-100] = 0  # denormal numbers are slow
    return Moments(*(square @ energy for square in squares))


@dataclass(frozen=True, eq=False)
class MeasuredResponses:
    """Complex heave and pitch, and the amplitude of roll, by speed, angle and frequency."""

    speed_kn: Floats
    off_bow_rad: Floats
    omega: Floats
    heave: Values
    pitch: Values
    roll: Values | None
    passed_over: tuple[str, ...] = ()

    def moments(self, ship: Particulars, at: int) -> Moments:
        """At one of the table's speeds. Waves shorter than it covers are taken to move nothing."""

        def spread(table: Values) -> Values:
            return np.array([np.interp(OMEGA, self.omega, row, right=0) for row in table[at]])

        speed, angles = self.speed_kn[at], self.off_bow_rad
        rolling = (
            roll(ship, OMEGA, speed, angles[:, None]) if self.roll is None else spread(self.roll)
        )
        return moments(
            ship, speed, angles, _PERIODS, (spread(self.heave), spread(self.pitch), rolling)
        )


class MomentTable:
    """The moments of one ship, to be interpolated."""

    def __init__(self, ship: Particulars, measured: MeasuredResponses | None = None) -> None:
        speeds = np.linspace(0, 1.25 * ship.top_speed_kn, _SPEEDS)
        if measured is None:
            sources = (Path(__file__).with_name(name) for name in _SOURCES)
            made_from = repr(ship).encode() + b"".join(file.read_bytes() for file in sources)
            key = hashlib.sha256(made_from).hexdigest()[:24]
            (self._cube,) = cached_arrays("moments", key, lambda: [_estimated(ship, speeds)])
        else:
            coarse = np.array([measured.moments(ship, at) for at in range(len(measured.speed_kn))])
            by_speed, by_angle = (
                np.array([np.interp(fine, given, unit) for unit in np.eye(len(given))])
                for fine, given in ((speeds, measured.speed_kn), (_ANGLES, measured.off_bow_rad))
            )
            self._cube = _packed(
                np.einsum("smap,sS,aA->SmAp", coarse, by_speed, by_angle, optimize=True)
            )
        axes = (speeds, _ANGLES, np.log(_PERIODS))
        self._axes = np.array([(axis[0], 1 / (axis[1] - axis[0])) for axis in axes])

    def at(
        self, speed_kn: Floats, off_bow_rad: Floats, log_period: Floats, hs_m: Floats
    ) -> Moments:
        """The moments at each point, by interpolation; held at the table's edges."""
        point = (speed_kn, off_bow_rad, log_period)
        return Moments(*look_up(self._cube, self._axes, *point, hs_m * hs_m))


def _estimated(ship: Particulars, speeds: Floats) -> Floats:
    # On a busy machine, BLAS threads would spend seconds waiting for each other.
    with threadpool_limits(1, "blas"):
        return _packed(np.array([moments(ship, speed, _ANGLES, _PERIODS) for speed in speeds]))


def _packed(by_moment: Floats) -> Floats:
    """From speed, moment, angle and period to the layout of ``look_up``."""
    cube = np.zeros((_SPEEDS, len(_ANGLES), len(_PERIODS), CHANNELS), dtype=np.float32)
    cube[..., :-1] = np.moveaxis(by_moment.clip(1e-30), 1, -1)
    return cube
