"""A map of a track, with the coast and the waves that it met."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from seaweigh.arrays import Floats
from seaweigh.files.output import replacing
from seaweigh.network.evaluation import Evaluation
from seaweigh.sea.geodesy import along_nmi, densify
from seaweigh.sea.land import is_land
from seaweigh.sea.times import HOUR, short_time, to_datetime
from seaweigh.sea.weather import WAVE_HEIGHT, Sampler, Weather

_SEA, _LAND, _NO_DATA, _ROUTE = "#eaf3fa", "#cfc8b4", "#f2f2f2", "#d55e00"
_HALO = [withStroke(linewidth=3, foreground="white")]


def write_map(
    path: Path, evaluation: Evaluation, weather: Weather, name: str, spine: Floats | None = None
) -> None:
    """Draw an evaluated track and, if given, the shortest way by sea."""
    track, totals = evaluation.track, evaluation.totals
    sailed = along_nmi(track.points)
    step_nmi = max(sailed[-1] / 300, 0.01)
    line = _unwrapped(densify(track.points, step_nmi))
    seconds = np.interp(along_nmi(line), sailed, track.seconds)
    shortest = line if spine is None else _unwrapped(densify(spine, step_nmi))
    extent, aspect = _frame(np.vstack([line, shortest]))

    tall = aspect * (extent[3] - extent[2]) / (extent[1] - extent[0])
    figure = Figure(figsize=(10, 1.5 + 8.2 * tall), dpi=150, layout="compressed")
    ax = figure.add_subplot(facecolor=_SEA)
    sampler = Sampler.of(weather, track.seconds[0])
    if WAVE_HEIGHT in sampler.fields:
        _draw_waves(ax, sampler, extent, line, seconds)
    land = is_land(*_pixels(extent, 1300))
    ax.imshow(
        np.ma.masked_where(~land, land),
        cmap=ListedColormap([_LAND]),
        extent=extent,
        origin="lower",
        interpolation="nearest",
    )
    if spine is not None:
        ax.plot(*shortest.T[::-1], "--", color="#333333", lw=1, label="shortest way by sea")
    label = "track" if spine is None else "route"
    ax.plot(*line.T[::-1], color=_ROUTE, lw=2, path_effects=_HALO, label=label)
    _mark_times(ax, line, seconds)
    if evaluation.breaches:
        lats, lons = np.array([(breach.lat, breach.lon) for breach in evaluation.breaches]).T
        lons = (lons - extent[0]) % 360 + extent[0]
        ax.plot(lons, lats, "X", color="black", mec="white", ms=11, label="limit broken")

    ax.set(xlim=extent[:2], ylim=extent[2:], aspect=aspect)
    ax.xaxis.set_major_formatter(lambda lon, _: _degrees((lon + 180) % 360 - 180, "EW"))
    ax.yaxis.set_major_formatter(lambda lat, _: _degrees(lat, "NS"))
    ax.grid(color="#777777", alpha=0.25, lw=0.5)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.035 / tall), ncols=5, frameon=False)
    generated = any("is generated" in note for note in sampler.warnings)
    ax.set_title(
        f"{name}, leaving {short_time(track.seconds[0])}{', in generated weather' * generated}\n"
        f"{totals['distance']:,.0f} nmi, {totals['time']:,.1f} h, {totals['fuel']:,.1f} t of fuel",
        parse_math=False,
    )
    with replacing(path) as scratch:
        figure.savefig(scratch, bbox_inches="tight")


def _unwrapped(points: Floats) -> Floats:
    """Longitudes that run on past 180°, so that a Pacific crossing draws in one piece."""
    return np.column_stack([points[:, 0], np.unwrap(points[:, 1], period=360)])


def _frame(points: Floats) -> tuple[tuple[float, float, float, float], float]:
    """West, east, south and north, and the aspect that keeps shapes true in the middle."""
    (lat, lon), (tall, wide) = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0)
    aspect = 1 / max(np.cos(np.radians(lat)), 0.15)
    margin = 0.1 * max(tall, wide / aspect, 0.5)
    tall, wide = tall / 2 + margin, wide / aspect / 2 + margin
    tall, wide = max(tall, 0.5 * wide), max(wide, 1.1 * tall) * aspect
    return (lon - wide, lon + wide, max(lat - tall, -90), min(lat + tall, 90)), aspect


def _pixels(extent: tuple[float, float, float, float], count: int) -> tuple[Floats, Floats]:
    middles = (np.arange(count) + 0.5) / count
    lon, lat = np.meshgrid(*(np.interp(middles, [0, 1], ends) for ends in (extent[:2], extent[2:])))
    return lat, lon


def _draw_waves(
    ax: Axes,
    sampler: Sampler,
    extent: tuple[float, float, float, float],
    line: Floats,
    seconds: Floats,
) -> None:
    """Each place is shown at the time when the ship is abreast of it."""
    from scipy.spatial import KDTree

    lat, lon = _pixels(extent, 260)
    squeeze = np.array([1, np.cos(np.radians(line[:, 0].mean()))])
    # A blend of the nearer points, because the nearest alone jumps on the inside of a turn.
    away, near = KDTree(line * squeeze).query(
        np.column_stack([lat.ravel(), lon.ravel()]) * squeeze, k=80
    )
    away = np.asarray(away)
    pull = ((away[:, :1] + 1e-9) / (away + 1e-9)) ** 12
    when = (seconds[np.minimum(near, len(line) - 1)] * pull).sum(axis=1) / pull.sum(axis=1)
    height = sampler.fields[WAVE_HEIGHT].at(when, lat.ravel(), lon.ravel())[0].reshape(lat.shape)
    ax.set_facecolor(_NO_DATA)
    image = ax.imshow(
        height,
        cmap="GnBu",
        vmin=0,
        vmax=max(float(np.nanmax(height)), 1.0),
        extent=extent,
        origin="lower",
        interpolation="bilinear",
    )
    ax.figure.colorbar(image, ax=ax, pad=0.02, label="wave height as the ship passes (m)")


def _mark_times(ax: Axes, line: Floats, seconds: Floats) -> None:
    hours = (seconds[-1] - seconds[0]) / HOUR
    every = next((h for h in (1, 2, 3, 6, 12, 24, 48, 96) if hours / h <= 8), 240) * HOUR
    marks = np.arange(np.ceil(seconds[0] / every + 0.3), seconds[-1] / every - 0.3) * every
    for mark in marks:
        lat, lon = (float(np.interp(mark, seconds, axis)) for axis in line.T)
        ax.plot(lon, lat, "o", color="white", mec=_ROUTE, ms=5)
        label = (
            f"{to_datetime(mark):%d %b}" if mark % (24 * HOUR) == 0 else f"{to_datetime(mark):%H}Z"
        )
        ax.annotate(
            label, (lon, lat), (4, 6), textcoords="offset points", size=8, path_effects=_HALO
        )
    for point, marker, label in ((line[0], "o", "start"), (line[-1], "s", "end")):
        ax.plot(point[1], point[0], marker, color="black", mec="white", ms=8, label=label)


def _degrees(value: float, letters: str) -> str:
    value = round(value, 4)
    return f"{abs(value):g}°{letters[int(value < 0)] if abs(value) % 180 else ''}"
