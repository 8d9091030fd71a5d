"""One voyage's front on all five criteria, with the masters' routes and each method's choice on it.

Run from the project's root: python -m case_studies.sharif.front
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import seaweigh as sw
from case_studies.running import BaseFindings, main
from case_studies.sharif.fleet import fleet
from case_studies.weighting import study as weighting
from seaweigh.lattice.build import build_network
from seaweigh.lattice.chart import voyage_of
from seaweigh.report.figures.style import COLOURS, tidy

NAMES = ["time", "fuel", "stability", "slamming", "green_water"]
FORMATS = dict.fromkeys(NAMES, ".4g") | {"nearest point": ".1%"}

_TOLERANCE, _COARSE_TOLERANCE = 0.02, 0.1
_LATTICE = sw.Lattice(stages=13, lanes=21, slots=7)
_MASTERS, _NOISE = 12, 0.3


@dataclass
class Findings(BaseFindings):
    """``table`` has the totals of each method's choice, and ``masters`` those of their routes."""

    front: sw.Front
    masters: pd.DataFrame


def run(voyage: str = "front", coarse: bool = False, weather: Sequence[Path] = ()) -> Findings:
    """With the weights of the weighting study, on the stormiest of its first six voyages."""
    networks, hidden = fleet(12 if coarse else 30, coarse, weather)
    compared = weighting.compared(networks, hidden, seed=0)
    network = max(
        networks[:6], key=lambda each: sw.best_route(each, {"time": 1}).totals["slamming"]
    )
    if not coarse:
        network = build_network(replace(voyage_of(network), lattice=_LATTICE))
    front = sw.pareto_front(network, NAMES, tolerance=_COARSE_TOLERANCE if coarse else _TOLERANCE)

    sailed = sw.generate_experts([network] * _MASTERS, hidden, weight_noise=_NOISE).routes
    masters = pd.DataFrame([route.totals for route in sailed])[NAMES]
    chosen = {name: sw.best_route(network, w.prices).totals for name, w in compared.weights.items()}
    table = pd.DataFrame.from_dict(chosen, orient="index")[NAMES].rename_axis("method")
    # By how much of its range the front's best stand-in for each choice is worse on any criterion.
    excess = (front.values - table.to_numpy()[:, None]) / np.ptp(front.values, axis=0)
    table["nearest point"] = excess.max(axis=2).min(axis=1).clip(0)
    summary = (
        f"On {network.n_arcs:,} arcs, {len(front):,} routes come within {front.tolerance:.1%} of "
        "every Pareto-optimal point. The masters are generated and the judgements are made up."
    )
    return Findings(front, masters, table=table, summary=summary, warnings=front.warnings)


def draw(found: Mapping[str, Findings]) -> Figure:
    """Each other criterion against time."""
    each = found["front"]
    figure = Figure(figsize=(11, 7), dpi=100, layout="constrained")
    units = {criterion.name: criterion.unit for criterion in each.front.criteria}
    for ax, name in zip(figure.subplots(2, 2, sharex=True).flat, NAMES[1:], strict=True):
        ax.scatter("time", name, 5, "0.8", data=each.front.table, label="the front")
        ax.scatter("time", name, 70, "k", marker="+", data=each.masters, label="generated masters")
        styles = zip(cycle(COLOURS), cycle("os^Dv"))
        for (method, row), (colour, marker) in zip(each.table.iterrows(), styles, strict=False):
            ax.plot(row["time"], row[name], marker, ms=8, mfc="none", mec=colour, label=method)
        ax.set(xlabel=f"time, {units['time']}", ylabel=f"{name.replace('_', ' ')}, {units[name]}")
        tidy(ax)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


if __name__ == "__main__":
    raise SystemExit(main("sharif.front", ("front",), run, draw, FORMATS))
