"""Figures of a comparison. Each draws on the axes given, or on a new figure, and returns them.

Numbers are printed in the cells and lines differ in dash, so nothing depends on hue alone.
"""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from seaweigh.arrays import Floats
from seaweigh.criteria import DISTANCE
from seaweigh.errors import InputError, checked_choice, unknown_name
from seaweigh.geo.land import is_land
from seaweigh.inverse.validation import CONFIDENCE
from seaweigh.report.figures.chart import Frame, degrees, lines_of
from seaweigh.report.figures.map import LAND
from seaweigh.report.figures.style import BLUE, COLOURS, DASHES, RED, axes, legend, save_figure
from seaweigh.report.measures import MEASURES, shown_measures
from seaweigh.report.words import criterion_words, method_words
from seaweigh.study.comparison import INVERSE, SCORE, Comparison


def plot_shares(comparison: Comparison, ax: Axes | None = None) -> Axes:
    """Draw each weighting method's shares, on the common scales, as a heat map.

    The true shares are a last row, if they are known.

    Parameters
    ----------
    comparison : Comparison
        The result of ``compare_weights``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    ax = axes(ax, (7, 2.4 + 0.35 * len(comparison.weights)))
    rows = list(comparison.weights.items())
    if comparison.known:
        rows.append(("(true)", comparison.known))
    shares = np.array([list(weights.shares.values()) for _, weights in rows])
    columns = list(map(criterion_words, comparison.scales))
    _heat_map(ax, shares, [method_words(name) for name, _ in rows], columns, "Blues", 0)
    for text, (method, name) in zip(ax.texts, product(dict(rows), comparison.scales), strict=False):
        if method in comparison.share_intervals:
            low, high = comparison.share_intervals[method][name]
            text.set(text=f"{text.get_text()}\n{low:.2f}–{high:.2f}", size=7)
    ax.set_title(f"Shares on common scales, with {CONFIDENCE:.0%} intervals")
    return ax


def plot_measure(comparison: Comparison, ax: Axes | None = None, measure: str = "regret") -> Axes:
    """Draw one measure of each weighting method, on each voyage and as a mean.

    A bar through the mean is its 95% confidence interval.

    Parameters
    ----------
    comparison : Comparison
        The result of ``compare_weights``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.
    measure : str, default "regret"
        One of ``comparison.measures``: ``"log_likelihood"`` (less inverse optimisation's),
        ``"prediction_error"`` (in criteria's ranges), ``"regret"`` (%), ``"distance_nmi"`` (nmi;
        only for tracks) or ``"known_regret"`` (%; only where the true weights are known).

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the comparison has no such measure.
    """
    ax = axes(ax, (7, 2.4 + 0.35 * len(comparison.weights)))
    measure = checked_choice("measure", measure, comparison.measures)
    name, unit, factor, _ = MEASURES[measure]
    summary = comparison.summary.set_index(["measure", "method"])
    for row, method in enumerate(comparison.weights):
        values, keys = factor * comparison.measures[measure][method], ("mean", "low", "high")
        if measure == SCORE:
            values = values - comparison.measures[SCORE][INVERSE]
            keys = ("excess", "excess_low", "excess_high")
        mean, low, high = (factor * summary[k][measure, method] for k in keys)
        colour = RED if method == INVERSE else BLUE
        ax.plot(values, row + np.linspace(-0.22, 0.22, len(values)), ".", color="#aaaaaa", ms=3.5)
        ax.plot([low, high], [row, row], color=colour, lw=2)
        ax.plot(mean, row, "D" if method == INVERSE else "o", color=colour, ms=5)
    count = len(comparison.weights)
    if measure == SCORE:
        unit = "less inverse's"
        ax.axvline(0, color=RED, lw=0.6)
    ax.set_yticks(range(count), list(map(method_words, comparison.weights)), parse_math=False)
    ax.set(ylim=(count - 0.5, -0.5), xlabel=f"{name} ({unit})")
    ax.grid(axis="x", alpha=0.3)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def plot_agreement(comparison: Comparison, ax: Axes | None = None) -> Axes:
    """Draw the rank correlation between each two weighting methods, as a heat map.

    A cell is Kendall's τ between their orders of the candidate routes, averaged over the voyages:
    1 for the same order and −1 for the reverse. It is blank where no order exists.

    Parameters
    ----------
    comparison : Comparison
        The result of ``compare_weights``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    ax = axes(ax, (7, 2.4 + 0.35 * len(comparison.weights)))
    methods = list(map(method_words, comparison.weights))
    _heat_map(ax, comparison.tau, methods, methods, "RdBu", -1)
    ax.set_title("Rank agreement on candidate routes (Kendall's τ)")
    return ax


def plot_routes(comparison: Comparison, ax: Axes | None = None, voyage: str | None = None) -> Axes:
    """Map the expert's track and each weighting method's route, on one voyage.

    Methods that pick the same route share a line.

    Parameters
    ----------
    comparison : Comparison
        The result of ``compare_weights``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.
    voyage : str, optional
        One of ``comparison.voyages``. By default, that on which the methods' routes lie furthest
        from the expert's, on average.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the networks have no positions, or the voyage is unknown.
    """
    ax = axes(ax, (11, 4.5))
    if "distance_nmi" not in comparison.measures:
        raise InputError("these networks have no positions, so their routes cannot be mapped")
    if voyage is None:
        at = int(np.mean(list(comparison.measures["distance_nmi"].values()), axis=0).argmax())
    elif voyage in comparison.voyages:
        at = comparison.voyages.index(voyage)
    else:
        raise InputError(unknown_name("voyage", voyage, comparison.voyages))
    alike: dict[tuple[int, ...], list[str]] = {}
    for method in sorted(comparison.routes, key=lambda method: method != INVERSE):
        alike.setdefault(tuple(comparison.routes[method][at].arcs), []).append(method)

    picked = [comparison.routes[methods[0]][at].track for methods in alike.values()]
    tracks = [track for track in (comparison.expert_tracks[at], *picked) if track is not None]
    lines = [line[:, :2] for line in lines_of(tracks)]
    handles = ax.plot(*lines[0].T[::-1], color="#bbbbbb", lw=7, solid_capstyle="round")
    for number, line in enumerate(lines[1:]):
        colour, dash = COLOURS[number % len(COLOURS)], DASHES[number % len(DASHES)]
        handles += ax.plot(*line.T[::-1], color=colour, ls=dash, lw=1.6, zorder=3 - number / 99)
    frame = Frame.around(np.vstack(lines))
    land = is_land(*frame.pixels(700))
    shore = np.ma.masked_where(~land, land)
    ax.imshow(shore, cmap=ListedColormap([LAND]), extent=frame, origin="lower")
    ax.set(xlim=frame[:2], ylim=frame[2:], aspect=frame.aspect)
    ax.xaxis.set_major_formatter(lambda lon, _: degrees(lon, "EW"))
    ax.yaxis.set_major_formatter(lambda lat, _: degrees(lat, "NS"))
    ax.grid(alpha=0.3)
    labels = [
        f"{', '.join(map(method_words, names))}: {np.ptp(track.seconds) / 3600:.1f} h"
        for names, track in zip([["expert"], *alike.values()], tracks, strict=True)
    ]
    entries = list(zip(handles, labels, strict=True))
    legend(ax, entries, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    ax.set_title(f"Routes picked for {Path(comparison.voyages[at]).name}", parse_math=False)
    return ax


def most_varied_voyage(comparison: Comparison) -> str:
    """That on which the methods' routes differ most in length; speed alone shows on no map."""
    nmi = [[route.totals[DISTANCE] for route in own] for own in comparison.routes.values()]
    return comparison.voyages[int(np.ptp(nmi, axis=0).argmax())]


def write_figures(comparison: Comparison, folder: Path) -> list[Path]:
    """Write each figure as PNG and as PDF."""
    count, measures = len(comparison.weights), shown_measures(comparison.measures)
    tall = 1.6 + 0.3 * count
    figures = {
        name: Figure(figsize=size, dpi=150, layout="constrained")
        for name, size in (
            ("shares", (2.6 + 1.15 * len(comparison.scales), tall)),
            ("measures", (1.8 + 2.9 * len(measures), tall)),
            ("agreement", (2.6 + 0.42 * count, tall + 0.8)),
        )
    }
    plot_shares(comparison, figures["shares"].add_subplot())
    panels = figures["measures"].subplots(1, len(measures), sharey=True)
    for ax, measure in zip(panels, measures, strict=True):
        plot_measure(comparison, ax, measure)
    figures["measures"].suptitle(f"Each voyage, and the mean with its {CONFIDENCE:.0%} interval")
    plot_agreement(comparison, figures["agreement"].add_subplot())
    if "distance_nmi" in measures:
        figures["routes"] = Figure(figsize=(11, 4.5), dpi=150, layout="compressed")
        plot_routes(comparison, figures["routes"].add_subplot(), most_varied_voyage(comparison))
    if comparison.note:
        for figure in figures.values():
            footnote = textwrap.fill(comparison.note, int(14 * figure.get_figwidth()))
            figure.supxlabel(footnote, size="small", color="#555555", parse_math=False)
    written = [folder / f"{name}.{kind}" for name in figures for kind in ("png", "pdf")]
    for path in written:
        save_figure(figures[path.stem], path)
    return written


def _heat_map(
    ax: Axes, values: Floats, rows: Sequence[str], columns: Sequence[str], colours: str, least: int
) -> None:
    image = ax.imshow(values, cmap=colours, vmin=least, vmax=1, aspect="auto")
    for (row, column), value in np.ndenumerate(values):
        if not np.isnan(value):
            light = np.dot(image.to_rgba(np.array([value]))[0, :3], [0.3, 0.6, 0.1]) > 0.55
            colour = "black" if light else "white"
            ax.text(column, row, f"{value:z.2f}", ha="center", va="center", color=colour, size=8)
    ax.set_yticks(range(len(rows)), rows, parse_math=False)
    ax.set_xticks(
        range(len(columns)),
        columns,
        parse_math=False,
        rotation=40,
        ha="right",
        rotation_mode="anchor",
    )
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
