"""The routes round Nock-ten, with the storm as they pass it."""

from __future__ import annotations

from collections.abc import Mapping

from matplotlib.figure import Figure

from case_studies.wu.study import Findings
from seaweigh.report.figures import plot_map

_SHOWN = ("experiment 3", "experiment 1", "sector method", "34-knot rule", "1-2-3 rule")
_TITLES = {"left": "On the storm's left, as in the paper", "either": "On either side"}


def draw(found: Mapping[str, Findings]) -> Figure:
    """A map for each voyage."""
    figure = Figure(figsize=(6.5 * len(found), 5.2), dpi=80, layout="constrained")
    panels = figure.subplots(1, len(found), squeeze=False)[0]
    for ax, (voyage, each) in zip(panels, found.items(), strict=True):
        routes = {name: each.routes[name] for name in _SHOWN if name in each.routes}
        plot_map(routes or each.routes, ax, time="2011-07-28T15:00Z").set_title(_TITLES[voyage])
        fixes = each.storm.to_frame()
        ax.plot(fixes.lon, fixes.lat, ".-", color="#555555", lw=0.8, scalex=False, scaley=False)
        for fix in fixes[fixes.time.dt.hour == 0].itertuples():
            label = f"{fix.time:%d %b}"
            ax.annotate(label, (fix.lon, fix.lat), (3, 4), textcoords="offset points", size=8)
    return figure
