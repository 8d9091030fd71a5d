"""Slamming and green water, from the motion of the bow relative to the waves.

Linear theory for displacement monohulls: indicative only in extreme seas.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from seaweigh.arrays import Floats
from seaweigh.sea.field_kernels import Grid, interpolate
from seaweigh.sea.geodesy import KNOT_MS

GRAVITY = 9.81
# The range is part of the model: at forward speed the relative velocity does not converge.
_OMEGA_STEP = 0.005
OMEGA = np.arange(0.1, 2.5 + _OMEGA_STEP / 2, _OMEGA_STEP)

Complex = NDArray[np.complex128]


@dataclass(frozen=True)
class Hull:
    """The particulars that a hull's motions depend on."""

    length_m: float
    breadth_m: float
    draught_m: float
    block_coefficient: float
    bow_freeboard_m: float


def unit_spectrum(omega: Floats, peak_period_s: Floats) -> Floats:
    """The Bretschneider spectrum of a sea with Hs = 1 m."""
    ratio = (2 * np.pi / peak_period_s / omega) ** 4
    spectrum: Floats = 5 / 16 * ratio / omega * np.exp(-1.25 * ratio)
    return spectrum


def encounter_frequency(omega: Floats, speed_kn: float, off_bow_rad: Floats) -> Floats:
    """In rad/s; negative where the ship overtakes the waves."""
    return omega + omega**2 / GRAVITY * speed_kn * KNOT_MS * np.cos(off_bow_rad)


def heave_and_pitch(
    hull: Hull, omega: Floats, speed_kn: float, off_bow_rad: Floats
) -> tuple[Complex, Complex]:
    """Transfer functions in m/m and rad/m, after Jensen, Mansour and Olsen (2004)."""
    k = omega**2 / GRAVITY
    alpha = encounter_frequency(omega, speed_kn, off_bow_rad) / omega
    kb, kd = k * hull.block_coefficient * hull.breadth_m, k * hull.draught_m
    q = kb * np.abs(alpha) * np.sinc(kb * alpha**2 / 2 / np.pi) ** 2 * np.exp(-2 * kd * alpha**2)
    response = np.exp(-kd) * (1 - kd + 1j * q) / (1 - 2 * kd * alpha**2 + 1j * alpha * q)
    u = k * hull.length_m * np.cos(off_bow_rad) / 2
    small = np.abs(u) < 1e-3
    moment = np.where(small, u / 3, (np.sin(u) - u * np.cos(u)) / np.where(small, 1, u**2))
    return response * np.sinc(u / np.pi), 1j * response * 6 / hull.length_m * moment


def bow_moments(
    hull: Hull, speed_kn: float, off_bow_rad: Floats, peak_period_s: Floats
) -> tuple[Floats, Floats]:
    """Variances of the bow's relative motion and velocity for Hs = 1 m, by angle and period."""
    angle, bow_m = off_bow_rad[:, None], hull.length_m / 2
    heave, pitch = heave_and_pitch(hull, OMEGA, speed_kn, angle)
    wave = np.exp(1j * OMEGA**2 / GRAVITY * bow_m * np.cos(angle))
    motion = np.abs(heave + bow_m * pitch - wave) ** 2
    velocity = motion * encounter_frequency(OMEGA, speed_kn, angle) ** 2
    energy = unit_spectrum(OMEGA[:, None], peak_period_s) * _OMEGA_STEP
    return motion @ energy, velocity @ energy


def slamming_probability(hull: Hull, motion_m2: Floats, velocity_m2_s2: Floats) -> Floats:
    """Per wave, that the forefoot emerges and re-enters above Ochi's threshold velocity."""
    threshold_squared = 0.093**2 * GRAVITY * hull.length_m
    return _exceedance(hull.draught_m**2, motion_m2) * _exceedance(
        threshold_squared, velocity_m2_s2
    )


def green_water_probability(hull: Hull, motion_m2: Floats) -> Floats:
    """Per wave, that the water rises above the bow's freeboard."""
    return _exceedance(hull.bow_freeboard_m**2, motion_m2)


def bow_risks(
    hull: Hull,
    top_speed_kn: float,
    speed_kn: Floats,
    off_bow_rad: Floats,
    hs_m: Floats,
    peak_period_s: Floats,
) -> tuple[Floats, Floats]:
    """Probabilities of slamming and of green water, from the hull's table of moments."""
    if not hs_m.any():
        return np.zeros_like(hs_m), np.zeros_like(hs_m)
    table = _response_table(hull, top_speed_kn)
    periods = table[2]
    log_period = np.log(np.maximum(peak_period_s, 1)).clip(periods[0], periods[-1])
    motion, velocity, _ = interpolate(table, speed_kn, off_bow_rad, log_period) * (hs_m * hs_m)
    return slamming_probability(hull, motion, velocity), green_water_probability(hull, motion)


def _exceedance(level_squared: float, variance: Floats) -> Floats:
    # Capping the exponent keeps a calm finite, and spares the processor its slow denormals.
    exponent = level_squared / 2 / np.maximum(variance, level_squared / 600)
    return np.where(exponent < 299, np.exp(-exponent), 0.0)


@lru_cache(maxsize=16)
def _response_table(hull: Hull, top_speed_kn: float) -> Grid:
    """Moments by speed, angle and log period, laid out for the weather's own interpolation."""
    speeds = np.linspace(0, 1.25 * top_speed_kn, 36)
    angles = np.linspace(0, np.pi, 73)
    periods = np.geomspace(2, 30, 120)
    cube = np.ones((len(speeds), len(angles), len(periods), 3), dtype=np.float32)
    for layer, speed in zip(cube, speeds, strict=True):
        layer[..., 0], layer[..., 1] = bow_moments(hull, speed, angles, periods)
    return speeds, angles, np.log(periods), cube
