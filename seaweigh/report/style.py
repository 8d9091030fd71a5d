"""What the figures share: colours, labels that show as typed, and files."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from seaweigh.errors import InputError
from seaweigh.files.output import replacing
from seaweigh.files.text import PathLike

# Okabe and Ito's colours, without the yellow. Dashes and markers repeat what a hue says.
COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
RED, BLUE, GREEN, PURPLE, ORANGE, SKY, _ = COLOURS
GREY = "#8c8c8c"
DASHES = ("-", "--", "-.", ":")
HALO = [withStroke(linewidth=3, foreground="white")]

_DATELESS = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def save_figure(drawn: Figure | Axes, path: PathLike) -> None:
    """Write a figure, or the one that some axes belong to, as PNG, SVG or PDF by the file's name.

    Fonts in a PDF are TrueType, as journals ask, and the same figure gives the same bytes.
    """
    path = Path(path)
    if (metadata := _DATELESS.get(path.suffix.lower())) is None:
        raise InputError(f"{path}: figures are PNG, SVG or PDF; end the name in .png, .svg or .pdf")
    figure = drawn.figure.figure
    with replacing(path) as scratch, rc_context({"pdf.fonttype": 42, "svg.hashsalt": "seaweigh"}):
        figure.savefig(scratch, dpi=max(figure.dpi, 150), bbox_inches="tight", metadata=metadata)


def axes(ax: Axes | None, size: tuple[float, float], **settings: Any) -> Axes:
    """The axes given, or else those of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="compressed").add_subplot(**settings)


def literal(text: object) -> str:
    """Text that matplotlib will not read as mathematics."""
    return str(text).replace("$", r"\$")


def axis_label(name: str, unit: str = "", maximise: bool = False) -> str:
    """A quantity's name with its unit."""
    notes = ", ".join(filter(None, [unit, "more is better" * maximise]))
    return literal(f"{name} ({notes})" if notes else name)


def legend(
    ax: Axes, entries: Sequence[tuple[Artist, str]], below_pt: float = 0, **more: Any
) -> None:
    """A legend in the axes, or so many points under them, clear of their labels."""
    if not entries:
        return
    handles, labels = zip(*entries, strict=True)
    wrapped = [literal(textwrap.fill(label, 48)) for label in labels]
    if below_pt:
        from matplotlib.transforms import ScaledTranslation

        shift = ScaledTranslation(0, -below_pt / 72, ax.figure.dpi_scale_trans)
        inches = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
        longest = max(len(line) for label in wrapped for line in label.split("\n"))
        place = {"bbox_to_anchor": (0.5, 0), "bbox_transform": ax.transAxes + shift}
        columns = max(int(1.15 * inches / (0.55 + 0.06 * longest)), 1)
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
