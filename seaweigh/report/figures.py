"""Figures for papers and reports.

Each takes a result and an ``ax``, draws on it and returns it; without one, it makes a pyplot
figure. ``save_figure`` writes PNG, SVG or PDF.
"""

from seaweigh.report.front_figures import plot_front, plot_parallel
from seaweigh.report.map import plot_map, plot_snapshots
from seaweigh.report.style import save_figure

__all__ = ["plot_front", "plot_map", "plot_parallel", "plot_snapshots", "save_figure"]
