"""A ship's dangers: the speeds and headings to avoid, and her righting levers against the wind."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.projections.polar import PolarAxes
from scipy.ndimage import gaussian_filter

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, checked_number
from seaweigh.report.figures.style import (
    BLUE,
    GREEN,
    GREY,
    HALO,
    ORANGE,
    RED,
    axes,
    legend,
    literal,
    tidy,
)
from seaweigh.report.words import DANGERS
from seaweigh.vessel.motor_ship import MotorShip
from seaweigh.vessel.ship_physics import ShipState, in_beam_wind
from seaweigh.weather.weather import WAVE_DIRECTION, WAVE_HEIGHT, WAVE_PERIOD, Conditions

_LOOKS = ((RED, "xx"), (ORANGE, ".."), (BLUE, "//"), (GREEN, "\\\\"))
DANGER_ZONES = {key: (DANGERS[key], *look) for key, look in zip(DANGERS, _LOOKS, strict=True)}


def plot_polar(
    ship: MotorShip,
    ax: Axes | None = None,
    *,
    wave_height_m: float,
    wave_period_s: float,
    wave_from_deg: float = 0.0,
    sailing: tuple[float, float] | None = None,
) -> Axes:
    """Draw a polar diagram of the headings and speeds that are dangerous in a given sea.

    The zones are those of MSC.1/Circ.1228 [1]_: surf-riding and broaching, successive high waves,
    synchronous roll and parametric roll. Each is shown whether or not its limit is on. The radius
    is the speed through the water, in knots.

    Parameters
    ----------
    ship : MotorShip
        The ship, in her loading condition.
    ax : matplotlib.axes.Axes, optional
        Polar axes to draw on. By default, those of a new pyplot figure.
    wave_height_m : float
        The significant wave height, in metres; 0 or more.
    wave_period_s : float
        The period of the spectrum's peak, in seconds; above 0.
    wave_from_deg : float, default 0.0
        The direction that the waves come from, in degrees true.
    sailing : (float, float), optional
        A heading in degrees true and a speed in knots, to mark as the ship's.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the vessel is not a motor ship, the axes are not polar, or a value of the waves is not a
        finite number in its range.

    References
    ----------
    .. [1] IMO, MSC.1/Circ.1228.
    """
    _require_ship(ship)
    height = checked_number("wave_height_m", wave_height_m, above=False)
    period = checked_number("wave_period_s", wave_period_s)
    source = np.radians(checked_number("wave_from_deg", wave_from_deg, -np.inf))
    ax = axes(ax, (5.6, 6.2), projection="polar")
    if not isinstance(ax, PolarAxes):
        raise InputError('the polar needs polar axes; make them with projection="polar"')
    top_kn = max(ship.particulars.top_speed_kn, sailing[1] if sailing else 0)
    heading, speed = np.meshgrid(np.radians(np.arange(721) / 2), np.linspace(0, top_kn, 240))
    state = _state(ship, heading.ravel(), speed.ravel(), height, period, source)
    entries: list[tuple[Artist, str]] = []
    for name, (words, colour, hatch) in DANGER_ZONES.items():
        # Blurring by a cell or two takes the steps out of a zone's edge.
        inside = gaussian_filter(state[name].reshape(heading.shape), 1.5, mode=("nearest", "wrap"))
        present = inside.max() > 0.5
        if present:
            ax.contourf(
                heading, speed, inside, [0.5, 2], colors=colour, alpha=0.45, hatches=[hatch]
            )
            ax.contour(heading, speed, inside, [0.5], colors=colour, linewidths=0.8)
        key = Patch(fc=(colour, 0.45), ec="#555555", hatch=hatch * 2, lw=0.5)
        entries.append((key, words if present else f"{words}: none"))
    if sailing:
        look: dict[str, Any] = {
            "color": "black",
            "mec": "white",
            "ms": 8,
            "clip_on": False,
            "zorder": 5,
        }
        (mark,) = ax.plot(np.radians(sailing[0]), sailing[1], "D", **look)
        entries.append((mark, f"the ship: {sailing[0] % 360:03.0f}°, {sailing[1]:.1f} kn"))
    arrow = {"arrowstyle": "-|>", "color": "black", "lw": 1.5, "shrinkA": 0}
    ax.annotate("", (source, 0.75 * top_kn), (source, top_kn), arrowprops=arrow)
    ax.text(source, 0.63 * top_kn, "waves", ha="center", va="center", path_effects=HALO)
    ax.set(theta_zero_location="N", theta_direction=-1, ylim=(0, top_kn))
    ax.set_thetagrids(range(0, 360, 30), [f"{angle:03}°" for angle in range(0, 360, 30)])
    rings = np.arange(5, top_kn, 5)
    ax.set_rgrids(rings, [""] * len(rings))
    for ring in rings:
        look = {"ha": "center", "va": "center", "size": "small", "path_effects": HALO}
        ax.text(source + np.radians(50), ring, f"{ring:g} kn", **look)
    ax.grid(alpha=0.4, lw=0.5)
    ax.tick_params(axis="x", labelsize="small", pad=5)
    ax.set_title(
        f"{literal(ship.name)}: headings and speeds to avoid\nwaves of {height:.1f} m and "
        f"{period:.1f} s from {np.degrees(source) % 360:03.0f}°",
        size="medium",
        pad=12,
    )
    legend(ax, entries, below_pt=24, ncols=2)
    return ax


def plot_gz(ship: MotorShip, ax: Axes | None = None, *, beam_wind_ms: float = 26.0) -> Axes:
    """Draw a ship's righting lever (GZ) curve, with the weather criterion in a beam wind.

    The areas a and b of the IS Code's weather criterion [1]_ are shaded. The title gives their
    ratio, and says whether she passes.

    Parameters
    ----------
    ship : MotorShip
        The ship, in her loading condition.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.
    beam_wind_ms : float, default 26.0
        The steady wind on the beam, in m/s; 0 or more. The default is the Code's.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the vessel is not a motor ship, or the wind is negative or not a finite number.

    References
    ----------
    .. [1] IMO, 2008 IS Code, part A, 2.3.
    """
    _require_ship(ship)
    heeled = in_beam_wind(ship, checked_number("beam_wind_ms", beam_wind_ms, above=False))
    ax = axes(ax, (6.4, 4.8))
    gz, found = heeled.gz, heeled.found
    area_a, area_b, steady, gust, last = (float(each[0]) for each in found)
    lever, back = heeled.lever_m, steady - heeled.windward_roll_deg
    heel = np.linspace(back - 5, min(max(gz.vanishing_deg, last) + 5, gz.heel_deg[-1]), 400)
    (curve,) = ax.plot(heel, gz.at(heel), color="black", lw=1.6)
    entries: list[tuple[Artist, str]] = [
        (curve, "GZ" if heeled.gz_given else "GZ, estimated from a box section"),
        (ax.axhline(lever, color=GREY, lw=1, ls=":"), f"steady wind's lever, {lever:.3f} m"),
        (ax.axhline(1.5 * lever, color=RED, lw=1, ls="--"), f"gust's lever, {1.5 * lever:.3f} m"),
    ]
    for name, area, ends, colour in (
        ("a", area_a, (back, gust), RED),
        ("b", area_b, (gust, last), BLUE),
    ):
        span = np.linspace(*ends, 200)
        shade = ax.fill_between(span, gz.at(span), 1.5 * lever, fc=(colour, 0.3), ec=colour, lw=0.5)
        entries.append((shade, f"area {name}, {area:.3f} m·rad"))
        if ends[1] - ends[0] > 2:
            middle = float(np.average(span, weights=np.abs(gz.at(span) - 1.5 * lever)))
            level = (float(gz.at(middle)) + 1.5 * lever) / 2
            ax.text(middle, level, name, ha="center", va="center", size=14, path_effects=HALO)
    ax.axhline(0, color="black", lw=0.5)
    ax.set(xlabel="heel to leeward (°)", ylabel="lever (m)", xlim=heel[[0, -1]])
    ratio = heeled.ratio
    verdict = "passes" if ratio <= 1 else "fails"
    if found.ratio[0] <= 1 < ratio:
        verdict += f" on a steady heel of {steady:.0f}°"
    ax.set_title(
        f"{literal(ship.name)} in a beam wind of {beam_wind_ms:.3g} m/s\n"
        f"a/b = {found.ratio[0]:.2f} (limit 1): {verdict}",
        size="medium",
    )
    tidy(ax)
    legend(ax, entries, below_pt=34, ncols=2)
    return ax


def _state(
    ship: MotorShip, heading: Floats, speed: Floats, height: float, period: float, source: float
) -> ShipState:
    """The router's own measures then draw the zones, so that the two cannot differ."""
    count = len(speed)
    fields = {
        WAVE_HEIGHT: (height, 0, 1),
        WAVE_PERIOD: (period, 0, 1),
        WAVE_DIRECTION: (-np.sin(source), -np.cos(source), 1),
    }
    sea = Conditions({k: np.outer(v, np.ones(count)) for k, v in fields.items()}, count)
    nowhere = np.zeros(count)
    points = np.array([nowhere, nowhere, np.sin(heading), np.cos(heading)])
    state = ShipState(ship, sea, points, np.arange(count), nowhere, speed)
    state.hove_to[:] = False
    return state


def _require_ship(ship: object) -> None:
    if not isinstance(ship, MotorShip):
        raise InputError(f"this figure is of a motor ship, not a {type(ship).__name__}")
