"""A voyage hour by hour: speed, sea, and each risk against its limit."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from seaweigh.arrays import Floats
from seaweigh.costing.costing import FIELDS
from seaweigh.costing.evaluation import Evaluation, samples_of
from seaweigh.criteria import Constraint
from seaweigh.errors import InputError, unknown_name
from seaweigh.geo.times import HOUR, short_time
from seaweigh.report.figures.style import BLUE, GREY, RED, legend, literal, panels, tidy
from seaweigh.report.words import limit_words, unit_words

SPEED, ZONES = "speed", "zones"


def plot_timeline(
    evaluation: Evaluation,
    ax: Axes | Iterable[Axes] | None = None,
    quantities: Sequence[str] | None = None,
) -> list[Axes]:
    """Draw a voyage's speed, sea and risks against time, each beside its limit.

    Parameters
    ----------
    evaluation : Evaluation
        The voyage, as from ``network.evaluate(route.track)``.
    ax : matplotlib.axes.Axes or iterable of them, optional
        Axes for each quantity, or one that is divided into as many panels. By default, a new
        pyplot figure.
    quantities : sequence of str, optional
        What to draw, a panel each: ``"speed"``; ``"wave_height_m"`` and ``"wind_speed_kn"``, if the
        weather has them; the key of any graded limit in force; and ``"zones"`` for the limits that
        are only kept or broken. By default, all of them.

    Returns
    -------
    list of matplotlib.axes.Axes
        The panels, in the order of ``quantities``.

    Raises
    ------
    InputError
        If ``evaluation`` is not one, a quantity is unknown on this voyage, the axes are not as many
        as the quantities, or axes to be divided are not a subplot.
    """
    if not isinstance(evaluation, Evaluation):
        raise InputError("the timeline needs an evaluation; pass network.evaluate(route.track)")
    known = timeline_quantities(evaluation)
    names = list(quantities or known)
    for name in names:
        if name not in known:
            raise InputError(unknown_name("quantity", name, known))
    grid = panels(ax, len(names), 1, timeline_size(len(names)))
    if len(grid) != len(names):
        raise InputError(f"there are {len(grid)} axes; give one each for {', '.join(names)}")
    start = evaluation.track.seconds[0]
    ends = (evaluation.track.seconds - start) / HOUR
    hours = (samples_of(evaluation).state.time - start) / HOUR
    for panel, name in zip(grid, names, strict=True):
        tidy(panel)
        if name == SPEED:
            _speed(panel, evaluation, ends)
        elif name == ZONES:
            _zones(panel, evaluation)
        else:
            _measure(panel, evaluation, name, hours)
        panel.set_xlim(0, ends[-1])
        panel.tick_params(labelsize="small", labelbottom=panel is grid[-1])
    grid[-1].set_xlabel(f"time since {short_time(start)} (h)")
    return grid


def timeline_quantities(evaluation: Evaluation) -> list[str]:
    """What can be drawn of this voyage."""
    costing = samples_of(evaluation).costing
    sea = [key for key, (field, _) in FIELDS.items() if field in costing.weather.fields]
    zones = _on_off_limits(evaluation)
    graded = [each.name for each in costing.constraints if each not in zones]
    quantities = [SPEED, *sea, *graded]
    if zones:
        quantities.append(ZONES)
    return list(dict.fromkeys(quantities))


def timeline_size(count: int) -> tuple[float, float]:
    """Of a figure with so many panels, in inches."""
    return 8.5, 0.7 + 0.85 * count


def _speed(ax: Axes, evaluation: Evaluation, ends: Floats) -> None:
    legs = evaluation.legs
    ground = ax.stairs(legs["speed_kn"], ends, baseline=None, color=BLUE, lw=1.5)
    entries: list[tuple[Artist, str]] = [(ground, "over the ground")]
    if "engine_kn" in legs:
        engine = ax.stairs(legs["engine_kn"], ends, baseline=None, color="black", lw=0.9, zorder=3)
        top_kn = samples_of(evaluation).costing.vessel.drive.top_kn
        entries += [(engine, "engine setting"), (_bound(ax, top_kn), f"its limit, {top_kn:g}")]
    _label(ax, "speed", "kn")
    ax.margins(y=0.15)
    legend(ax, entries, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


def _measure(ax: Axes, evaluation: Evaluation, key: str, hours: Floats) -> None:
    sailed = samples_of(evaluation)
    limit = next((each for each in sailed.costing.constraints if each.name == key), None)
    measure = next((m for m in sailed.costing.vessel.measures.values() if m.key == key), None)
    if measure:
        name, unit = limit_words(key), unit_words(measure.unit)
        values = sailed.state[measure.name]
    else:
        assert limit is not None
        name, unit, values = key, limit.unit, sailed.values_of(limit, -np.inf)
    if key in FIELDS:
        # The peak between two samples is what the limit is held against.
        peak, fraction = sailed.costing.peaks(sailed.legs, key)
        when = sailed.legs.depart + fraction * sailed.hours * HOUR - evaluation.track.seconds[0]
        hours, values = np.append(hours, when / HOUR), np.append(values, peak)
        hours, values = np.sort(hours), values[np.argsort(hours)]
    (line,) = ax.plot(hours, values, color=BLUE, lw=1.3, marker="." if len(hours) < 10 else "")
    floor = limit is not None and limit.at_least is not None
    worst = values.min() if floor else values.max()
    if (logged := evaluation.limits.get(key, {}).get("worst")) is not None:
        worst = logged  # a planned route's is from its dense log
    entries: list[tuple[Artist, str]] = [(line, f"{'least' if floor else 'most'} {worst:.3g}")]
    if limit:
        broken = limit.excess(values) > 1e-6 * abs(limit.bound)
        ax.plot(hours[broken], values[broken], "x", color=RED, ms=4)
        entries.append((_bound(ax, limit.bound), f"limit {limit.bound:.3g}"))
    low, high = min(values.min(), 0), max(values.max(), limit.bound if limit else 0) or 1
    ax.set_ylim(low - 0.04 * (high - low), high + 0.15 * (high - low))
    _label(ax, name, unit)
    legend(ax, entries, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


def _zones(ax: Axes, evaluation: Evaluation) -> None:
    sailed, zones = samples_of(evaluation), _on_off_limits(evaluation)
    spans = sailed.sample_hours
    starts = np.cumsum(spans) - spans
    for row, limit in enumerate(zones):
        inside = sailed.excess(limit) > 0
        bars = list(zip(starts[inside], spans[inside], strict=True))
        ax.axhline(row, color=GREY, lw=0.6)
        ax.broken_barh(bars, (row - 0.3, 0.6), color=RED, zorder=3)
        words = f"entered for {spans[inside].sum():.1f} h" if bars else "clear"
        place: dict[str, Any] = {
            "xycoords": ("axes fraction", "data"),
            "textcoords": "offset points",
        }
        ax.annotate(words, (1, row), (9, 0), va="center", size="small", **place)
    ax.set_yticks(range(len(zones)), [limit_words(each.name) for each in zones])
    ax.set_ylim(len(zones) - 0.5, -0.5)


def _on_off_limits(evaluation: Evaluation) -> list[Constraint]:
    costing = samples_of(evaluation).costing
    keys = {measure.key for measure in costing.vessel.measures.values() if measure.switch}
    return [each for each in costing.constraints if each.name in keys]


def _bound(ax: Axes, value: float) -> Artist:
    return ax.axhline(value, color=RED, lw=1, ls="--")


def _label(ax: Axes, name: str, unit: str) -> None:
    words = textwrap.fill(name, 14, break_long_words=False)
    if unit:
        words += "\n" + textwrap.fill(f"({unit})", 14)
    ax.set_ylabel(literal(words), rotation=0, ha="right", va="center", size="small")
