"""The page for a comparison of weighting methods."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from matplotlib.axes import Axes

from seaweigh.costing.settings import Settings
from seaweigh.network.network import Network
from seaweigh.report.figures.comparison import (
    most_varied_voyage,
    plot_agreement,
    plot_measure,
    plot_routes,
    plot_shares,
)
from seaweigh.report.figures.style import panels
from seaweigh.report.measures import shown_measures
from seaweigh.report.pages.page import Block, Page, Picture
from seaweigh.report.pages.provenance import background
from seaweigh.report.tables.comparison import comparison_tables, paired_sentence
from seaweigh.report.tables.content import Result
from seaweigh.report.words import method_words
from seaweigh.study.comparison import Comparison


def comparison_page(
    result: Result, comparison: Comparison, networks: Sequence[Network], settings: Settings
) -> Page:
    """``networks`` are those that the methods were compared on."""
    shares, *measures = comparison_tables(result)
    tall = 1.6 + 0.3 * len(comparison.weights)
    shown = shown_measures(comparison.measures)

    def plot_measures(ax: Axes) -> None:
        for panel, measure in zip(panels(ax, 1, len(shown), (0, 0)), shown, strict=True):
            plot_measure(comparison, panel, measure).label_outer()

    caption = "Each voyage, and the mean with its interval. Only in log likelihood is more better."
    sections: dict[str, list[Block]] = {
        "How each method fares": [
            Picture.drawn(plot_measures, (2 + 2.4 * len(shown), tall), caption),
            *measures,
        ],
        "Each method's weights": [
            Picture.drawn(
                partial(plot_shares, comparison),
                (2.6 + 1.15 * len(comparison.scales), tall + 0.8),
                "Each row sums to 1.",
            ),
            Picture.drawn(
                partial(plot_agreement, comparison),
                (6.6, tall + 0.8),
                "1 is the same order of routes, and −1 the reverse.",
            ),
            shares,
        ],
    }
    if "distance_nmi" in shown:
        caption = (
            "The voyage on which the methods' routes differ most in length. Routes that differ "
            "only in speed lie on one line."
        )
        draw = partial(plot_routes, comparison, voyage=most_varied_voyage(comparison))
        sections["Routes"] = [Picture.drawn(draw, (11, 4.5), caption)]
    title = f"{len(result['methods'])} weighting methods on {len(result['voyages'])} voyages"
    sections |= background(settings, networks)
    return Page(title, list(_finding(result)), result["warnings"], sections)


def _finding(result: Result) -> Iterator[str]:
    first, *_, last = map(method_words, [*result["methods"]] * 2)
    yield paired_sentence(result)
    yield f"The weights of {first} explain these routes best, and those of {last} worst."
    yield "Inverse optimisation is judged only on voyages that it was not fitted to."
    if result["note"]:
        yield result["note"]
