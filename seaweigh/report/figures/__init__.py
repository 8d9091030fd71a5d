"""Figures for papers and reports.

Each takes a result and an ``ax``, draws on it and returns it; without one, it makes a pyplot
figure. ``save_figure`` writes PNG, SVG or PDF. Each is imported when it is first used.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
