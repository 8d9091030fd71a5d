"""The figure that the studies of fronts share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from seaweigh.report.figures import plot_front, plot_map


def maps_and_fronts(found: Mapping[str, Any], criteria: list[str], title: str) -> Figure:
    """A row for each voyage: its routes on a map, and on its front."""
    figure = Figure(figsize=(12, 4.1 * len(found)), dpi=80, layout="constrained")
    rows = figure.subplots(len(found), 2, squeeze=False, width_ratios=[1.5, 1])
    for (voyage, each), (chart, plane) in zip(found.items(), rows, strict=True):
        plot_map(each.routes, chart).set_title(f"{title}: {voyage}")
        plot_front(each.front, plane, criteria, experts=each.routes, supported=False)
    return figure
