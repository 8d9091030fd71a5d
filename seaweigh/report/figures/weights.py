"""Weights: the triangle of three shares, and shares with their intervals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch, Polygon

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, unknown_name
from seaweigh.models.pareto.front import Front, value_ranges
from seaweigh.network.network import Network
from seaweigh.report.figures.style import (
    COLOURS,
    GREY,
    RED,
    axes,
    axis_label,
    legend,
    literal,
    tidy,
)
from seaweigh.report.words import criterion_words, unit_words
from seaweigh.weighting.weights import Weights

if TYPE_CHECKING:
    from seaweigh.study.calibration.estimator import InverseWeights

# The first criterion is at the top, and the others follow anticlockwise.
_CORNERS = np.array([[0.5, 0.75**0.5], [0, 0], [1, 0]])
_REGIONS = ListedColormap(colormaps["Blues"](np.linspace(0.08, 0.75, 128)))
_MARKERS = "os^vPX*"
_SMALL = 0.08

Regions = tuple[list[Floats], Floats, str]
Marks = Mapping[str, Weights] | None


def plot_triangle(front: Front, ax: Axes | None = None, *, weights: Marks = None) -> Axes:
    """Draw the weight-space decomposition of a Pareto front on three criteria.

    Each patch of the triangle holds the shares that select one supported point, and is coloured by
    its total of the first criterion. Shares are on the front's scales, or else on its ranges.

    Parameters
    ----------
    front : Front
        A front on three criteria, each a sum to minimise.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.
    weights : mapping of str to Weights, optional
        Weights to mark, by label. Those that have scales are restated on the triangle's.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the front is not on three criteria, one of them cannot take a weight, or some ``weights``
        give none to all three.
    """
    from seaweigh.report.figures.triangle import regions_of

    if len(front.criteria) != 3:
        raise InputError(f"the triangle needs a front on three criteria, not {len(front.criteria)}")
    for each in front.criteria:
        each.require_weighable()
    ranges = np.nan_to_num(value_ranges(front.values), posinf=1.0)
    scales = front.scales or dict(zip(front.names, ranges.tolist(), strict=True))
    values = front.values if front.regions else front.values[front.supported()]
    first, ax = front.criteria[0], axes(ax, (6.6, 5.6))
    polygons = regions_of(values / np.array([scales[name] for name in front.names]))
    regions = polygons, values[:, 0], axis_label(first.name, first.unit)
    marks = _blends(weights, front.names, scales)
    _triangle(ax, front.names, scales, {c.name: c.unit for c in front.criteria})
    legend(ax, _fill(ax, regions, None, marks, bar=True), below_pt=2)
    ax.set_title(f"The shares that select each of {len(values):,} routes", size="medium")
    return ax


def plot_fit(
    model: InverseWeights,
    networks: Sequence[Network],
    ax: Axes | None = None,
    criteria: Sequence[str] | None = None,
    *,
    voyage: int | None = 0,
    weights: Marks = None,
) -> Axes:
    """Draw, in a triangle of three shares, all that fit the experts as well as the estimate.

    These are the shares under which every route kept is the best. If there are none, they are
    those whose gap is within 1.1 times the estimate's. Any prior is left out, and criteria other
    than the three are held at the estimate. A small patch is also shown enlarged.

    Parameters
    ----------
    model : InverseWeights
        A fitted model.
    networks : sequence of Network
        The networks that it was fitted on, in the same order.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.
    criteria : sequence of str, optional
        Three of the model's criteria. By default the first three, with any that are not
        identified taken last.
    voyage : int or None, default 0
        The index of a network. The regions that select each of its routes are drawn beneath; None
        leaves them out, which is quicker.
    weights : mapping of str to Weights, optional
        Weights to mark, by label. Those that have scales are restated on the triangle's.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the model is not fitted, the criteria are not three different ones of its own, the
        networks are not as many as were fitted, ``voyage`` is not among them, or some ``weights``
        give none to all three criteria.
    """
    from seaweigh.report.figures.triangle import Slice

    shares, scales = _fitted(model).shares, model.weights_.scales
    names = list(criteria or sorted(shares, key=lambda name: name in model.not_identified_)[:3])
    for name in names:
        if name not in shares:
            raise InputError(unknown_name("criterion", name, shares))
    if len(set(names)) != 3 or len(names) != 3:
        raise InputError("the triangle needs three criteria; use plot_intervals")
    if len(networks) != len(model.fits_) or not 0 <= (voyage or 0) < len(networks):
        raise InputError(f"give the {len(model.fits_)} fitted networks, and a voyage among them")
    ax, cut = axes(ax, (6.6, 5.9)), Slice.of(model, names)
    units = {each.name: each.unit for each in networks[0].criteria}
    regions = None
    if voyage is not None:
        label = f"{axis_label(names[0], units[names[0]])} on one voyage"
        regions = (*cut.regions(networks[voyage]), label)
    polygon, exact = cut.fitting(networks)
    fit = polygon, "shares that fit " + ("every route" if exact else "as well as the estimate")
    marks = {"estimate": cut.estimate} | _blends(weights, names, scales)
    _triangle(ax, names, scales, units)
    legend(ax, _fill(ax, regions, fit, marks, bar=True), below_pt=2)
    flat = polygon @ _CORNERS
    size = np.ptp(flat, axis=0).max() if len(polygon) else np.inf
    if size < _SMALL:
        half = max(0.75 * size, 1e-4)
        x, y = (flat.min(axis=0) + flat.max(axis=0)) / 2
        inset = ax.inset_axes((0, 0.66, 0.27, 0.3), xticks=[], yticks=[], aspect=1)
        _fill(inset, regions, fit, marks, bar=False)
        inset.set(xlim=(x - half, x + half), ylim=(y - half, y + half))
        inset.set_title(f"{0.27 * 1.28 / (2 * half):,.0f} times enlarged", size="x-small", pad=3)
    held = [name for name in shares if name not in names]
    noun = "voyages" if len(networks) > 1 else "voyage"
    title = f"The shares that fit {len(networks)} {noun}"
    if held:
        title += f"\nwith {literal(', '.join(map(criterion_words, held)))} held at the estimate"
    ax.set_title(title)
    ax.title.set_size("medium")  # type: ignore[attr-defined]
    return ax


def plot_intervals(
    models: InverseWeights | Mapping[str, InverseWeights | Weights], ax: Axes | None = None
) -> Axes:
    """Draw fitted shares with their confidence intervals, for one model or several.

    A model without such intervals shows the range of shares that fit. A criterion that is not
    identified is marked so.

    Parameters
    ----------
    models : InverseWeights, or mapping of str to InverseWeights or Weights
        One fitted model, or several by label. Plain weights may stand beside them. All are stated
        on the scales of the first that has any.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If there are no models, one is not fitted, or one has other criteria or was fitted on other
        scales.
    """
    named = dict(models) if isinstance(models, Mapping) else {"estimate": models}
    every = [each if isinstance(each, Weights) else _fitted(each) for each in named.values()]
    if not every:
        raise InputError("there are no weights to draw; give a fitted model")
    scales = next((each.scales for each in every if each.scales), None)
    names = list(scales or every[0].shares)
    ax = axes(ax, (6.4, 1.6 + len(names) * (0.25 + 0.16 * len(named))))
    entries: list[tuple[Artist, str]] = []
    for number, ((label, model), weights) in enumerate(zip(named.items(), every, strict=True)):
        spans, unknown, kind = _uncertainty(model)
        if set(weights.shares) - set(names) or (spans and weights.scales != scales):
            raise InputError(f"{label} has other criteria or scales; fit all with the same scales=")
        shares = (weights.on_scales(scales) if scales else weights).shares
        colour = COLOURS[number % len(COLOURS)]
        look: dict[str, Any] = {
            "color": colour,
            "marker": _MARKERS[number % len(_MARKERS)],
            "ls": "",
            "ms": 5,
        }
        rows = np.arange(len(names)) + 0.7 * ((number + 0.5) / len(named) - 0.5)
        known = [np.nan if name in unknown else shares.get(name, 0) for name in names]
        entries.append((ax.plot(known, rows, clip_on=False, **look)[0], f"{label}{kind}"))
        for name, row in zip(names, rows, strict=True):
            if name in unknown:
                ax.text(0.01, row, "cannot be judged", color=colour, size="small", va="center")
            elif spans:
                low, high = spans[name]
                ax.plot([low, high], [row, row], color=colour, marker="|", ms=6, lw=1.5)
                words = f"{shares[name]:.3f} ({low:.3f}–{high:.3f})"
                if high < 0.7:
                    at, side = high + 0.02, "left"
                elif low >= 0.3:
                    at, side = low - 0.02, "right"
                else:
                    at, side = 1.02, "left"
                ax.text(at, row, words, ha=side, va="center", size="x-small")
    ax.set_yticks(range(len(names)), [literal(criterion_words(name)) for name in names])
    ax.set(xlim=(0, 1), ylim=(len(names) - 0.5, -0.5), xlabel="share (all sum to 1)")
    tidy(ax)
    ax.grid(axis="y", visible=False)
    legend(ax, entries, below_pt=34)
    return ax


def _fitted(model: InverseWeights) -> Weights:
    if not hasattr(model, "weights_"):
        raise InputError("give an InverseWeights that has been fitted")
    return model.weights_


def _uncertainty(
    model: InverseWeights | Weights,
) -> tuple[Mapping[str, tuple[float, float]], Mapping[str, str], str]:
    if isinstance(model, Weights):
        return {}, {}, ""
    if model.share_intervals_ in (None, model.share_ranges_):
        return model.share_ranges_, model.not_identified_, ", with the range that fits"
    kind = f", with its {100 * model.confidence:g}% interval"
    return model.share_intervals_ or {}, model.not_identified_, kind


def _blends(weights: Marks, names: Sequence[str], scales: Mapping[str, float]) -> dict[str, Floats]:
    blends = {}
    for label, each in (weights or {}).items():
        amounts = {n: p * scales.get(n, 0) for n, p in each.prices.items()} if each.scales else None
        blend = np.array([(amounts or each.shares).get(name, 0.0) for name in names])
        if not blend.any():
            raise InputError(f"{label} gives no weight to {', '.join(names)}; leave it out")
        blends[str(label)] = blend / blend.sum()
    return blends


def _triangle(
    ax: Axes, names: Sequence[str], scales: Mapping[str, float], units: Mapping[str, str]
) -> None:
    ax.add_patch(Polygon(_CORNERS, fill=False, lw=0.8, zorder=3))
    for k, name in enumerate(names):
        own, before, after = _CORNERS[k], _CORNERS[k - 1], _CORNERS[k - 2]
        outward = (before - after) / np.linalg.norm(before - after)
        for share in (0.2, 0.4, 0.6, 0.8):
            ends = share * own + (1 - share) * np.array([after, before])
            ends[1] += 0.02 * outward
            ax.plot(*ends.T, color=GREY, lw=0.4, ls=":", zorder=2)
            x, y = ends[1] + 0.035 * outward
            ax.text(x, y, f"{share:g}", ha="center", va="center", size=8)
        beside = (own + before) / 2
        beside += 0.115 * (beside - after) / np.linalg.norm(beside - after)
        along = {"rotation": (-60, 60, 0)[k], "ha": "center", "va": "center", "size": 8}
        label = criterion_words(name)
        short = label if len(label) <= 20 else f"{label[:19]}…"
        ax.text(beside[0], beside[1], literal(f"share of {short}"), color="#555555", fontdict=along)
        words = literal(f"{label}\nper {scales[name]:.3g} {unit_words(units[name])}".strip())
        y, side = (own[1] + 0.02, "bottom") if k == 0 else (-0.07, "top")
        ax.text(own[0], y, words, ha="center", va=side, size="small")
    ax.set(xlim=(-0.14, 1.14), ylim=(-0.17, 0.99), aspect=1)
    ax.set_axis_off()


def _fill(
    ax: Axes,
    regions: Regions | None,
    fit: tuple[Floats, str] | None,
    marks: Mapping[str, Floats],
    bar: bool,
) -> list[tuple[Artist, str]]:
    entries: list[tuple[Artist, str]] = []
    if regions:
        polygons, values, label = regions
        tiles = PolyCollection([p @ _CORNERS for p in polygons], cmap=_REGIONS, ec="white", lw=0.4)
        tiles.set_array(values)
        ax.add_collection(tiles)
        entries.append((Patch(fc=_REGIONS(0.5), ec="white"), "shares that select one route"))
        if bar:
            ax.figure.colorbar(tiles, ax=ax, shrink=0.6, pad=0.01, label=label)
    if fit and len(fit[0]):
        patch = Polygon(fit[0] @ _CORNERS, fc=(RED, 0.45), ec=RED, lw=1.2, zorder=4)
        entries.append((ax.add_patch(patch), fit[1]))
    for number, (label, blend) in enumerate(marks.items()):
        colour = "black" if number == 0 else COLOURS[(number + 1) % len(COLOURS)]
        look: dict[str, Any] = {
            "color": colour,
            "mec": "white",
            "mew": 0.6,
            "ms": 6,
            "zorder": 6 - number / 99,
        }
        entries.append(
            (ax.plot(*blend @ _CORNERS, _MARKERS[number % len(_MARKERS)], **look)[0], label)
        )
    return entries
