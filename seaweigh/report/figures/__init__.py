"""Figures for papers and reports.

Each takes a result and an ``ax``, draws on it and returns it; without one, it makes a pyplot
figure. ``save_figure`` writes PNG, SVG or PDF. Each is imported when it is first used.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from seaweigh.report.figures.comparison import (
        plot_agreement,
        plot_measure,
        plot_routes,
        plot_shares,
    )
    from seaweigh.report.figures.experts import plot_experts
    from seaweigh.report.figures.front import plot_front, plot_parallel
    from seaweigh.report.figures.map import plot_map, plot_snapshots
    from seaweigh.report.figures.ship import plot_gz, plot_polar
    from seaweigh.report.figures.ship_log import plot_residuals
    from seaweigh.report.figures.style import save_figure
    from seaweigh.report.figures.timeline import plot_timeline
    from seaweigh.report.figures.weights import plot_fit, plot_intervals, plot_triangle

__all__ = [
    "plot_agreement",
    "plot_experts",
    "plot_fit",
    "plot_front",
    "plot_gz",
    "plot_intervals",
    "plot_map",
    "plot_measure",
    "plot_parallel",
    "plot_polar",
    "plot_residuals",
    "plot_routes",
    "plot_shares",
    "plot_snapshots",
    "plot_timeline",
    "plot_triangle",
    "save_figure",
]

_HOMES = {
    "comparison": ("plot_agreement", "plot_measure", "plot_routes", "plot_shares"),
    "experts": ("plot_experts",),
    "front": ("plot_front", "plot_parallel"),
    "map": ("plot_map", "plot_snapshots"),
    "ship": ("plot_gz", "plot_polar"),
    "ship_log": ("plot_residuals",),
    "style": ("save_figure",),
    "timeline": ("plot_timeline",),
    "weights": ("plot_fit", "plot_intervals", "plot_triangle"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
