"""Figures for papers and reports.

Each takes a result and an ``ax``, draws on it and returns it; without one, it makes a pyplot
figure. ``save_figure`` writes PNG, SVG or PDF. Each is imported when it is first used.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from seaweigh.report.comparison_figures import (
        plot_agreement,
        plot_measure,
        plot_routes,
        plot_shares,
    )
    from seaweigh.report.front_figures import plot_front, plot_parallel
    from seaweigh.report.map import plot_map, plot_snapshots
    from seaweigh.report.ship_figures import plot_gz, plot_polar
    from seaweigh.report.style import save_figure
    from seaweigh.report.timeline import plot_timeline
    from seaweigh.report.weight_figures import plot_fit, plot_intervals, plot_triangle

__all__ = [
    "plot_agreement",
    "plot_fit",
    "plot_front",
    "plot_gz",
    "plot_intervals",
    "plot_map",
    "plot_measure",
    "plot_parallel",
    "plot_polar",
    "plot_routes",
    "plot_shares",
    "plot_snapshots",
    "plot_timeline",
    "plot_triangle",
    "save_figure",
]

_HOMES = {
    "comparison_figures": ("plot_agreement", "plot_measure", "plot_routes", "plot_shares"),
    "front_figures": ("plot_front", "plot_parallel"),
    "map": ("plot_map", "plot_snapshots"),
    "ship_figures": ("plot_gz", "plot_polar"),
    "style": ("save_figure",),
    "timeline": ("plot_timeline",),
    "weight_figures": ("plot_fit", "plot_intervals", "plot_triangle"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"seaweigh.report.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
