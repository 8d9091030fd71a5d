"""What the figures share: colours, labels that show as typed, and files."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.transforms import ScaledTranslation

from seaweigh.errors import InputError
from seaweigh.files.output import replacing
from seaweigh.files.text import PathLike
from seaweigh.report.words import criterion_label

# Okabe and Ito's colours, without the yellow. Dashes and markers repeat what a hue says.
COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
RED, BLUE, GREEN, PURPLE, ORANGE, SKY, _ = COLOURS
GREY = "#8c8c8c"
DASHES = ("-", "--", "-.", ":")
HALO = [withStroke(linewidth=3, foreground="white")]

_DATELESS: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def save_figure(drawn: Figure | Axes, path: PathLike) -> None:
    """Write a figure as PNG, SVG or PDF.

    Fonts in a PDF are TrueType, as journals ask, and the same figure gives the same bytes. It is
    cropped to what is drawn, and has at least 150 dots per inch.

    Parameters
    ----------
    drawn : matplotlib.figure.Figure or matplotlib.axes.Axes
        The figure, or any axes that belong to it.
    path : str or path-like
        The file, whose suffix chooses the format: ``.png``, ``.svg`` or ``.pdf``. Missing folders
        are made, and a file that exists is replaced.

    Raises
    ------
    InputError
        If the suffix is none of these, or the file cannot be written.
    """
    path = Path(path)
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _DATELESS:
        raise InputError(f"{path}: figures are PNG, SVG or PDF; end the name in .png, .svg or .pdf")
    figure = drawn.figure.figure
    with replacing(path) as scratch:
        write_figure(figure, scratch, kind, max(figure.dpi, 150))


def write_figure(figure: Figure, target: Path | IO[bytes], kind: str, dpi: float) -> None:
    """Cropped to what is drawn, and with no date in it."""
    with rc_context({"pdf.fonttype": 42, "svg.hashsalt": "seaweigh"}):
        figure.savefig(target, format=kind, dpi=dpi, bbox_inches="tight", metadata=_DATELESS[kind])


def axes(ax: Axes | None, size: tuple[float, float], **settings: Any) -> Axes:
    """The axes given, or else those of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    made: Axes = pyplot.figure(figsize=size, layout="compressed").add_subplot(**settings)
    return made


def panels(
    ax: Axes | Iterable[Axes] | None, rows: int, columns: int, size: tuple[float, float]
) -> list[Axes]:
    """The axes given. One alone, or a new figure's, is divided into a grid."""
    if ax is not None and not isinstance(ax, Axes):
        return list(np.ravel(np.array(list(ax), dtype=object)))
    whole = axes(ax, size)
    if rows * columns == 1:
        return [whole]
    figure, place = whole.figure, whole.get_subplotspec()
    if place is None:
        raise InputError("these axes cannot be divided; give a subplot, or a list of axes")
    whole.remove()
    grid = place.subgridspec(rows, columns)
    return [figure.add_subplot(grid[cell]) for cell in range(rows * columns)]


def literal(text: object) -> str:
    """Text that matplotlib will not read as mathematics."""
    return str(text).replace("$", r"\$")


def axis_label(name: str, unit: str = "", maximise: bool = False) -> str:
    """A quantity's name with its unit."""
    return literal(criterion_label(name, unit, "more is better" if maximise else ""))


def legend(
    ax: Axes, entries: Sequence[tuple[Artist, str]], below_pt: float = 0, **more: Any
) -> None:
    """A legend in the axes, or so many points under them, clear of their labels."""
    if not entries:
        return
    handles, labels = zip(*entries, strict=True)
    wrapped = [literal(textwrap.fill(label, 48)) for label in labels]
    if below_pt:
        shift = ScaledTranslation(0, -below_pt / 72, ax.figure.dpi_scale_trans)
        inches = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
        widths = [0.65 + 0.062 * max(map(len, label.split("\n"))) for label in wrapped]
        place = {"bbox_to_anchor": (0.5, 0), "bbox_transform": ax.transAxes + shift}
        columns = (
            len(widths) if sum(widths) < 1.1 * inches else max(int(1.1 * inches / max(widths)), 1)
        )
        more = {"loc": "upper center", "frameon": False, "ncols": columns} | place | more
    # Labels are set afterwards, because a legend hides any that starts with an underscore.
    box = ax.legend(handles, ["-"] * len(labels), fontsize="small", **more)
    for text, label in zip(box.get_texts(), wrapped, strict=True):
        text.set_text(label)


def tidy(ax: Axes) -> None:
    """A light grid, and no frame where there is no scale."""
    ax.grid(alpha=0.25, lw=0.5)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
