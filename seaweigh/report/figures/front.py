"""Fronts in two and three criteria, and in parallel coordinates."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, unknown_name
from seaweigh.models.pareto.front import Front, percent_up
from seaweigh.report.figures.style import BLUE, COLOURS, GREY, HALO, axes, axis_label, legend, tidy
from seaweigh.report.phrases import counted
from seaweigh.report.thinning import Thinned, supported_marks, thin

_MOST_POINTS, _MOST_LINES = 5000, 400
_MARKERS = "*D^vPX"
_MARKED = [colour for colour in COLOURS if colour != BLUE]


def plot_front(
    front: Front,
    ax: Axes | None = None,
    criteria: Sequence[str] | None = None,
    *,
    experts: Any = None,
    supported: bool = True,
) -> Axes:
    """Draw a Pareto front in two or three criteria, as a scatter plot.

    The third criterion is the colour, and also the depth on 3-D axes. A front of over 5,000 points
    is thinned, and the title says so.

    Parameters
    ----------
    front : Front
        The front, as from ``pareto_front``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.
    criteria : sequence of str, optional
        Two or three names; on 3-D axes, three. By default the front's first three, or its two.
    experts : Route, Evaluation, mapping or list, optional
        Routes, evaluations or totals by name, in the criteria's units, to mark beside the front:
        one, a list, or a mapping from labels to one or a list.
    supported : bool, default True
        Whether to mark the supported points, which some weights select. They are left unmarked on
        a front so large that finding them would take minutes.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the front is empty, a criterion is unknown, there are too few or too many criteria, or an
        expert lacks a total for one of the axes.
    """
    columns = _columns(front, criteria or front.names[:3])
    shown = thin(front, _MOST_POINTS, supported_marks(front) if supported else None)
    return draw_front(front, axes(ax, (6.4, 4.6)), columns, shown, experts)


def draw_front(
    front: Front, ax: Axes, columns: Sequence[int], shown: Thinned, experts: Any
) -> Axes:
    """``plot_front``, for some columns and points."""
    in_3d = ax.name == "3d"
    if len(columns) not in ((3,) if in_3d else (2, 3)):
        wanted = "three" if in_3d else "two or three"
        raise InputError(f"give {wanted} criteria, or use plot_parallel")
    values, placed = front.values[shown.points][:, columns], 3 if in_3d else 2
    labels = [_label(front, column) for column in columns]
    size = float(np.clip(900 / np.sqrt(len(values)) / 3, 5, 26))
    entries: list[tuple[Artist, str]] = []
    for members, label, strong in _kinds(shown):
        paint: dict[str, Any] = {"color": BLUE if strong else GREY, "lw": 0}
        if len(columns) == 3:
            span = {"vmin": values[:, 2].min(), "vmax": values[:, 2].max()}
            edge = 0.6 if strong and shown.supported is not None else 0.0
            paint = {"c": values[members, 2], "cmap": "viridis", "ec": "black", "lw": edge} | span
        paint["s"] = size * (1.3 if strong else 0.5)
        if in_3d:
            paint["depthshade"] = False
        dots = ax.scatter(*values[members, :placed].T, **paint)
        key = Line2D([], [], ls="", marker="o", ms=6 if strong else 4, mew=0.8 if strong else 0.0)
        key.set_color(BLUE if strong else GREY)
        if len(columns) == 3:
            key.set(mfc="#21918c", mec="black")
        entries.append((key, label))
    for number, (label, totals) in enumerate(_experts(experts, front, columns[:placed]).items()):
        marker, colour = _MARKERS[number % len(_MARKERS)], _MARKED[number % len(_MARKED)]
        look: dict[str, Any] = {
            "color": colour,
            "mec": "white",
            "mew": 0.6,
            "ms": 12 if marker == "*" else 7,
        }
        entries.append((ax.plot(*totals.T, marker, zorder=9, **look)[0], label))
    ax.set(**dict(zip(("xlabel", "ylabel", "zlabel"), labels[:placed], strict=False)))
    if in_3d:
        # From the side of the worst values, a front is seen face on.
        ax.view_init(elev=24, azim=30)  # type: ignore[attr-defined]
        ax.set_box_aspect(None, zoom=0.9)  # type: ignore[call-arg]
        ax.tick_params(labelsize="small", pad=0)
        ax.locator_params(nbins=4)
    else:
        tidy(ax)
        ax.ticklabel_format(useOffset=False)
        if len(columns) == 3:
            ax.figure.colorbar(dots, ax=ax, pad=0.02, label=labels[2])
    legend(ax, entries, below_pt=1 if in_3d else 34)
    ax.set_title(_title(front, shown), size="medium")
    return ax


def plot_parallel(
    front: Front,
    ax: Axes | None = None,
    criteria: Sequence[str] | None = None,
    *,
    experts: Any = None,
    supported: bool = True,
) -> Axes:
    """Draw a Pareto front in parallel coordinates.

    Each point is a line across an axis for each criterion, on which lower is better. A front of
    over 400 points is thinned, and the title says so.

    Parameters
    ----------
    front : Front
        The front, as from ``pareto_front``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.
    criteria : sequence of str, optional
        The names of the axes, from the left. By default all of the front's.
    experts : Route, Evaluation, mapping or list, optional
        Routes, evaluations or totals by name, in the criteria's units, to mark beside the front:
        one, a list, or a mapping from labels to one or a list.
    supported : bool, default True
        Whether to mark the supported points, which some weights select. They are left unmarked on
        a front so large that finding them would take minutes.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the front is empty, a criterion is unknown, or an expert lacks a total for one of the
        axes.
    """
    columns = _columns(front, criteria or front.names)
    ax = axes(ax, (max(6.4, 1.4 * len(columns)), 4.4))
    shown = thin(front, _MOST_LINES, supported_marks(front) if supported else None)
    return draw_parallel(front, ax, columns, shown, experts)


def draw_parallel(
    front: Front, ax: Axes, columns: Sequence[int], shown: Thinned, experts: Any
) -> Axes:
    """``plot_parallel``, for some columns and points."""
    values, marked = front.values[shown.points][:, columns], _experts(experts, front, columns)
    every = np.vstack([front.values[:, columns], *marked.values()])
    more = np.array([front.criteria[column].maximise for column in columns])
    low, high = every.min(axis=0), every.max(axis=0)
    best, worst = np.where(more, high, low), np.where(more, low, high)
    across = np.arange(len(columns))

    def lines(rows: Floats, **look: Any) -> Artist:
        heights = (rows - best) / np.where(best == worst, 1, worst - best)
        return ax.add_collection(LineCollection([np.c_[across, row] for row in heights], **look))

    entries: list[tuple[Artist, str]] = []
    for members, label, strong in _kinds(shown):
        colour, alpha = BLUE if strong else GREY, np.clip(6 / np.sqrt(len(values)), 0.3, 0.9)
        lines(values[members], color=colour, lw=0.9 if strong else 0.5, alpha=alpha)
        entries.append((Line2D([], [], color=colour, lw=1.4 if strong else 0.7), label))
    for number, (label, totals) in enumerate(marked.items()):
        colour = _MARKED[number % len(_MARKED)]
        entries.append((lines(totals, color=colour, lw=1.8, ls="--"), label))
    for at in map(int, across):
        ax.plot([at, at], [0, 1], color="black", lw=0.8)
        for height, value, side in ((-0.02, best[at], "top"), (1.02, worst[at], "bottom")):
            text = f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
            ax.text(at, height, text, ha="center", va=side, size="small", path_effects=HALO)
    names = [textwrap.fill(_label(front, c), 18, break_long_words=False) for c in columns]
    ax.set_xticks(across, names)
    ax.set_yticks([0, 1], ["best", "worst"])
    ax.set(xlim=(-0.25, len(columns) - 0.75), ylim=(-0.09, 1.09))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    legend(ax, entries, below_pt=20 + 12 * max(name.count("\n") for name in names))
    ax.set_title(_title(front, shown), size="medium")
    return ax


def _columns(front: Front, names: Sequence[str]) -> list[int]:
    if not len(front):
        raise InputError("the front has no points to draw")
    for name in names:
        if name not in front.names:
            raise InputError(unknown_name("criterion", name, front.names))
    return [front.names.index(name) for name in names]


def _label(front: Front, column: int) -> str:
    each = front.criteria[column]
    return axis_label(each.name, each.unit, each.maximise)


def _title(front: Front, shown: Thinned) -> str:
    title = f"{front.status.capitalize()} front: {counted(len(front), 'point')}"
    if front.tolerance:
        title += f", within {percent_up(front.tolerance)}"
    if len(shown.points) < len(front):
        title += f" ({len(shown.points):,} drawn)"
    return title


def _kinds(shown: Thinned) -> list[tuple[Any, str, bool]]:
    """The points of each kind, its label, and whether it stands out."""
    marks = shown.supported
    if marks is None:
        return [(slice(None), "point of the front", True)]
    kinds = [(~marks, "no weights select it", False), (marks, "supported: weights select it", True)]
    return [kind for kind in kinds if kind[0].any()]


def _experts(experts: Any, front: Front, columns: Sequence[int]) -> dict[str, Floats]:
    def is_one(given: Any) -> bool:
        totals = isinstance(given, Mapping) and all(map(np.isscalar, given.values()))
        return totals or hasattr(given, "totals")

    if experts is None:
        return {}
    if is_one(experts) or not isinstance(experts, Mapping):
        experts = {"expert" if is_one(experts) else "experts": experts}
    names, found = [front.names[column] for column in columns], {}
    for label, members in experts.items():
        rows = [getattr(one, "totals", one) for one in ([members] if is_one(members) else members)]
        if not all(isinstance(row, Mapping) and set(names) <= set(row) for row in rows):
            raise InputError(
                f"{label}: give totals for {', '.join(names)}; for a track, pass "
                "network.evaluate(track)"
            )
        if rows:
            found[str(label)] = np.array([[row[name] for name in names] for row in rows], float)
    return found
