"""Each expert's own prices."""

from __future__ import annotations

from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from seaweigh.errors import InputError, checked_choice
from seaweigh.report.figures.map import ROUTE_COLOURS, Scene
from seaweigh.report.figures.style import axes, legend, literal, tidy
from seaweigh.report.phrases import one
from seaweigh.report.words import criterion_label

if TYPE_CHECKING:
    from seaweigh.study.calibration.estimator import InverseWeights

_MOST_NAMED, _MOST_SHOWN = 45, 400
_MARKERS = "os^v"
# Rates that differ by more than this factor go on a logarithmic axis, unless some may be 0.
_WIDE = 8.0


def plot_experts(
    model: InverseWeights, ax: Axes | None = None, criterion: str | None = None
) -> Axes:
    """Draw each expert's own exchange rate for one criterion, with its interval.

    The experts are sorted by that rate, and marked by their likeliest group. A line is the rate of
    a group, or of all. Of very many experts, 400 are shown at even steps. An arrow is a rate beyond
    the axis.

    Parameters
    ----------
    model : InverseWeights
        A fitted model.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.
    criterion : str, optional
        One of ``model.rates_``; by default the first.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the model is not fitted, or has no rate for the criterion.
    """
    if not hasattr(model, "experts_"):
        raise InputError("give an InverseWeights that has been fitted")
    name = checked_choice("criterion", criterion or next(iter(model.rates_)), model.rates_)
    ax = axes(ax, _size(model, 1))
    legend(ax, _draw(model, ax, name, name), below_pt=46)
    return ax


def experts_figure(model: InverseWeights) -> Figure | None:
    """A panel for each rate that differs between experts, beside a map of any groups' tracks."""
    if not (names := _told_rates(model)):
        return None
    scene, (wide, tall) = _groups_scene(model), _size(model, len(names))
    widths = [6.5] * bool(scene) + [wide / len(names)] * len(names)
    figure = Figure(
        figsize=(sum(widths), max(tall, 5 * bool(scene))), dpi=110, layout="constrained"
    )
    panels = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0].tolist()
    if scene:
        chart = panels.pop(0)
        legend(chart, scene.draw(chart, None)[1], below_pt=18)
    for panel, name in zip(panels, names, strict=True):
        entries = _draw(model, panel, name, names[0])
        if name != names[0]:
            panel.set(yticks=[], ylabel="")
    legend(panels[len(names) // 2], entries, below_pt=46)
    return figure


def _groups_scene(model: InverseWeights) -> Scene | None:
    fits = model.fits_
    if not (model.master_groups_ and all(fit.route.track for fit in fits)):
        return None
    groups = enumerate(model.master_groups_, 1)
    tracks = {
        f"group {number}": [fits[v].observed for v in group.members] for number, group in groups
    }
    return replace(Scene.of(tracks, None), zones=Scene.of(fits[0].route, None).zones)


def _told_rates(model: InverseWeights) -> list[str]:
    """The criteria whose rates are identified and differ between experts."""
    own = [each.rates for each in model.experts_.values()]
    known = [name for name in model.rates_ if name not in model.not_identified_]
    return [name for name in known if len({rates[name] for rates in own}) > 1]


def _size(model: InverseWeights, rates: int) -> tuple[float, float]:
    """In inches."""
    count = len(model.experts_)
    return min(3.6 + 2.8 * rates, 13), 1.9 + (0.13 * count if count <= _MOST_NAMED else 3)


def _draw(model: InverseWeights, ax: Axes, name: str, sorted_by: str) -> list[tuple[Artist, str]]:
    ranked = sorted(model.experts_.items(), key=lambda pair: pair[1].rates[sorted_by])
    places = np.linspace(0, len(ranked) - 1, min(len(ranked), _MOST_SHOWN)).round().astype(int)
    labels, experts = zip(*(ranked[at] for at in places), strict=True)
    values = np.array([(each.rates[name], *each.rate_intervals[name]) for each in experts])
    # A few extreme experts must not squeeze all the others into a corner.
    finite = np.where(np.isfinite(values), values, 0)
    most = min(1.05 * finite.max(), 3 * np.quantile(finite[:, 0], 0.8)) or finite.max() or 1
    least = values[:, 1].min()
    logarithmic = least > most / 1e3 and finite[:, 0].max() > _WIDE * values[:, 0].min()
    most = min(1.05 * finite.max(), _WIDE * most) if logarithmic else most
    rate, low, high = values.clip(max=most).T
    groups, few = np.array([each.group or 0 for each in experts]), len(experts) <= _MOST_NAMED
    centres = [each.rates[name] for each in model.master_groups_] or [model.rates_[name]]
    entries: list[tuple[Artist, str]] = []
    for g, centre in enumerate(centres):
        colour, rows = ROUTE_COLOURS[g % len(ROUTE_COLOURS)], np.flatnonzero(groups == g)
        ax.hlines(
            rows,
            low[rows],
            high[rows],
            color=colour,
            lw=1 if few else 0.5,
            alpha=0.7 if few else 0.3,
        )
        look: dict[str, Any] = {
            "color": colour,
            "ms": 3.5 if few else 1.5,
            "clip_on": False,
            "in_layout": False,
        }
        within, beyond = rows[rate[rows] < most], rows[rate[rows] == most]
        (marks,) = ax.plot(rate[within], within, _MARKERS[g % len(_MARKERS)], **look)
        ax.plot(rate[beyond], beyond, ">", **look)
        line = ax.axvline(min(centre, 2 * most), color=colour, ls="--", lw=1)
        if model.master_groups_:
            entries.append((marks, f"group {g + 1}: {model.master_groups_[g].size:.0%} of experts"))
        else:
            entries += [(marks, "an expert"), (line, "the median expert")]
    if logarithmic:
        ax.set(xscale="log", xlim=(least / 1.05, most))
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(NullFormatter())
    else:
        ax.set_xlim(0, most)
    names = [literal(PurePath(str(label)).name.removesuffix(".csv")[-24:]) for label in labels]
    ax.set_yticks(range(len(names) * few), names[: len(names) * few], size="x-small")
    base, units = model.rate_base_, model.units_
    words = f"{one(name, units[name])},\nin {criterion_label(base, units[base])}"
    ax.set(ylim=(-1, len(experts)), xlabel=literal(words))
    ax.set_title(
        f"Own prices, with {model.confidence:.0%} intervals" * (name == sorted_by), size="medium"
    )
    ax.set_ylabel("" if few else f"{len(ranked):,} experts, in order")
    tidy(ax)
    ax.grid(axis="y", visible=False)
    return entries
